"""Compare the fronts of a real network with those of synthetic ones with as many nodes.

Usage: python scripts/route_fronts.py COST1 COST2

Prints a Markdown table over 300 independent random triples on each side. The synthetic triples
are spread over ten seeds, since one network is only one landscape.
"""

import sys
from pathlib import Path

import numpy as np
from scipy.spatial import ConvexHull

from paretobench import pareto_sum
from paretobench.generators.route import route_groups
from paretobench.primitives.types import Points
from paretobench.roads.network import Network
from paretobench.roads.sources import DimacsPair, Synthetic

TRIPLES = 300
SEEDS = 10

Pair = tuple[Points, Points]


def instances(network: Network, count: int, seed: int) -> list[Pair]:
    nodes = np.flatnonzero(network.largest_component())
    triples = np.random.default_rng(seed).choice(nodes, (count, 3))
    return [(p, q) for group in route_groups(network, triples) for _, p, q in group]


def convexity(front: Points) -> tuple[float, float]:
    """The share of points that are corners of the lower hull, and the deepest dent in that hull."""
    corners = np.sort(ConvexHull(np.vstack((front, front.max(axis=0) + 1))).vertices)[:-1]
    dent = (front[:, 1] - np.interp(front[:, 0], *front[corners].T)).max()
    return len(corners) / len(front), dent / np.ptp(front[:, 1])


def summary(pairs: list[Pair]) -> dict[str, str]:
    fronts = [front for pair in pairs for front in pair]
    sizes = [len(front) for front in fronts]
    x_span, y_span = np.median([np.ptp(front, axis=0) for front in fronts], axis=0)
    on_hull, dent = np.median([convexity(front) for front in fronts if len(front) > 2], axis=0)
    return {
        "points in a front": f"{np.median(sizes):,.0f}",
        "points, 90th percentile": f"{np.percentile(sizes, 90):,.0f}",
        "span of x": f"{x_span:,.0f}",
        "span of y": f"{y_span:,.0f}",
        "points on the convex hull": f"{on_hull:.0%}",
        "deepest dent / span of y": f"{dent:.0%}",
        "points in the sum": f"{np.median([len(pareto_sum(p, q)) for p, q in pairs]):,.0f}",
    }


def main(first: str, second: str) -> None:
    source = DimacsPair((Path(first), Path(second)))
    network = source.load()
    real = summary(instances(network, TRIPLES, 0))
    pairs: list[Pair] = []
    for seed in range(SEEDS):
        pairs += instances(Synthetic(network.nodes, seed).load(), TRIPLES // SEEDS, seed)
    print(f"| median | {source.name} | synthetic, {network.nodes:,} nodes |\n| --- | ---: | ---: |")
    for measure, value in summary(pairs).items():
        print(f"| {measure} | {real[measure]} | {value} |")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
