"""Route instances: P is the front of all paths from s to v, and Q that from v to t."""

import math
from collections.abc import Iterator

import numpy as np

from paretobench.primitives.types import Ints, Points
from paretobench.roads.contraction import contract
from paretobench.roads.network import Network
from paretobench.roads.search import Search

NAMED_SHARE = 0.02
"""Nodes of triples cannot be contracted. Batches keep them to about this share of a network."""


def route_groups(network: Network, triples: Ints) -> Iterator[list[tuple[int, Points, Points]]]:
    """For each distinct v, (row, P, Q) of its rows (s, v, t) in `triples`, which holds indices.

    One backward and one forward search from v serve all of them.
    """
    numbers = network.numbers[triples]
    core = contract(network, np.isin(network.numbers, numbers))
    rows_through: dict[int, list[int]] = {}
    for row, via in enumerate(numbers[:, 1].tolist()):
        rows_through.setdefault(via, []).append(row)
    groups = list(rows_through.values())
    step = math.ceil(len(groups) * NAMED_SHARE * core.nodes / len(np.unique(numbers)))
    for start in range(0, len(groups), step):
        batch = groups[start : start + step]
        small = contract(core, np.isin(core.numbers, numbers[np.concatenate(batch)]))
        backward, forward = Search(small.reversed()), Search(small)
        for rows in batch:
            sources, (via, *_), targets = np.searchsorted(small.numbers, numbers[rows]).T
            to_via, from_via = backward.fronts(via, sources), forward.fronts(via, targets)
            yield list(zip(rows, to_via, from_via, strict=True))
