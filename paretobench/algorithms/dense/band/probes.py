"""One more layer of `band` for few open entries, by trying rows on those entries alone.

A layer of many pairs reaches most entries many times over, and an entry needs only its first hit.
"""

import numpy as np

from paretobench.algorithms.base.job import Convolution
from paretobench.algorithms.dense.band.layers import Corners
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints

FIRST_ROWS = 8


@kernel
def _try_rows(
    own: Array,
    other: Array,
    rows: Ints,
    in_a: bool,
    entries: Ints,
    values: Array,
    witness: Array | None,
) -> int:
    """Lower the entries by these cells of one array with any of the other; count the tries."""
    tries = 0
    for i in rows:
        reached = entries[np.searchsorted(entries, i) : np.searchsorted(entries, i + len(other))]
        tries += len(reached)
        for k in reached:
            total = own[i] + other[np.uint64(k - i)]
            if total < values[np.uint64(k)]:
                values[k] = total
                if witness is not None:
                    witness[k] = i if in_a else k - i
    return tries


def _shallowest_first(corners: Corners, depth: int) -> Ints:
    """The cells down to `depth`, shuffled within each depth so that any few of them spread well."""
    rows = np.random.default_rng(0).permutation(np.flatnonzero(corners.depths <= depth))
    cells: Ints = corners.cells[rows[corners.depths[rows].argsort(kind="stable")]]
    return cells


def add_layer(
    a: Array,
    b: Array,
    corners: tuple[Corners, Corners],
    depth: int,
    entries: Ints,
    goals: Ints,
    budget: float,
    table: Convolution,
) -> bool:
    """Give each entry its goal or every sum down to `depth`; False after `budget` tries.

    One of the two corners of such a sum is at most half as deep, so only those are rows.
    """
    rows_a, rows_b = (_shallowest_first(side, depth // 2) for side in corners)
    start = 0
    while start < max(len(rows_a), len(rows_b)):
        if budget < 0:
            return False
        some = slice(start, start + FIRST_ROWS + start // 4)
        budget -= _try_rows(a, b, rows_a[some], True, entries, *table)
        budget -= _try_rows(b, a, rows_b[some], False, entries, *table)
        unmet = table[0][entries] > goals
        entries, goals, start = entries[unmet], goals[unmet], some.stop
    return True
