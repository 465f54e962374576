"""The search over pairs of blocks of points, which `bnb on points` and `sites` share."""

from collections.abc import Callable

from paretobench.algorithms.base.blocks import block_pairs
from paretobench.algorithms.base.method import Costs, Learnt, Steps
from paretobench.algorithms.sparse.skyline import Side, Skyline
from paretobench.primitives.types import Array, Ints

CROWDED = 16
"""Pairs are crowded once a block is live with so many others on average."""
MERGE_SHARE = 0.1
"""The waiting sums go into the front once they are this share of it."""

Visit = Callable[[Ints, int, int, Array], tuple[int, float, bool]]
"""Takes pairs of blocks, the first of them to visit, their side, and flags for those to split.

It drops, finishes or flags pairs while the skyline has room. It returns the first pair that it has
not visited, what it has cost, and whether the search should go on whatever the other methods cost.
"""


def search(
    sides: tuple[Side, Side], skyline: Skyline, batch: int, visit: Visit, costs: Costs
) -> Steps[None]:
    """Complete the skyline. At most `batch` pairs are split at a time."""
    rows, columns, spent = len(sides[0].xs), len(sides[1].xs), 0.0
    for pairs, side, alive in block_pairs(rows, columns, batch):
        spent += len(pairs) * (costs["bnb on points: pair of blocks"] + side)
        start, crowded = 0, len(pairs) * side > CROWDED * (rows + columns)
        while start < len(pairs):
            start, cost, firm = visit(pairs, start, side, alive)
            spent += cost
            if start < len(pairs) or skyline.waiting > MERGE_SHARE * skyline.size:
                spent += costs["bnb on points: merged sum"] * skyline.count
                skyline.merge()
            yield Learnt(spent, 0, skyline.size, crowded, firm)
    skyline.merge()
