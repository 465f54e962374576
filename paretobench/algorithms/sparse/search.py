"""The search over pairs of blocks of points, which `bnb on points` and `sites` share."""

from collections.abc import Callable

from paretobench.algorithms.base.blocks import block_pairs
from paretobench.algorithms.base.method import Costs, Learnt, Steps
from paretobench.algorithms.sparse.skyline import Side, Skyline
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints

CROWDED = 16
"""Pairs are crowded once a block is live with so many others on average."""
LATER_MERGES = 3
"""While the front grows, merging is expected to cost so many times more what it has so far."""
MERGE_SHARE = 0.1
"""The waiting sums go into the front once they are this share of it."""

Visit = Callable[[Ints, int, int, Array], tuple[int, float, bool]]
"""Takes pairs of blocks, the first of them to visit, their side, and flags for those to split.

It drops, finishes or flags pairs while the skyline has room. It returns the first pair that it has
not visited, what it has cost, and whether the search should go on whatever the other methods cost.
"""


@kernel
def _settled(pairs: Ints, alive: Array, side: int, rows: int, columns: int) -> int:
    """How many pairs of points lie in the pairs of blocks that are not split."""
    count = 0
    for pair in range(len(pairs)):
        area = min(side, rows - pairs[pair, 0]) * min(side, columns - pairs[pair, 1])
        count += 0 if alive[pair] else area
    return count


def search(
    sides: tuple[Side, Side], skyline: Skyline, batch: int, visit: Visit, costs: Costs
) -> Steps[None]:
    """Complete the skyline. At most `batch` pairs are split at a time."""
    rows, columns = len(sides[0].xs), len(sides[1].xs)
    left, spent, for_merging = rows * columns, 0.0, 0.0
    for pairs, side, alive in block_pairs(rows, columns, batch):
        end, crowded = 0, len(pairs) * side > CROWDED * (rows + columns)
        while (start := end) < len(pairs):
            end, cost, firm = visit(pairs, start, side, alive)
            spent += cost + (end - start) * (costs["bnb on points: pair of blocks"] + side)
            left -= _settled(pairs[start:end], alive[start:end], side, rows, columns)
            if end < len(pairs) or skyline.waiting > MERGE_SHARE * skyline.size:
                for_merging += costs["bnb on points: merged sum"] * skyline.count
                skyline.merge()
            at_most = costs["bnb on points: tested sum"] * left + LATER_MERGES * for_merging
            yield Learnt(spent + for_merging, 0, skyline.size, crowded, firm, at_most)
    skyline.merge()
