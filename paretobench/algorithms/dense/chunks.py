"""The inner loop of the dense methods: a chunk of the table, lowered by some rows.

A *row* is a cell of a, added to all of b. The chunk stays in registers while the rows pass by, in
lanes of half the width wherever their sums span little enough.
"""

from typing import Any

import numpy as np

from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing
from paretobench.primitives.types import Array, Ints

CHUNK = 128


def shortened(b: Array) -> Array:
    """The lower half of each value's bits, of which a vector holds twice as many."""
    return b.astype(np.int16 if b.itemsize == 4 else np.int32)


@borrowing
def _lower_around(
    middle: int,
    a: Array,
    rows: Ints,
    b: Array,
    meets: int,
    k: int,
    cells: int,
    values: Array,
    witness: Array | None,
) -> None:
    """Work on sum - middle in b's own type. b may have wrapped around: the difference has not."""
    first, start = rows[0], 0
    while start < cells:
        best = lanes.load_batch(b, meets + start - first, CHUNK, witness)
        best = best + (a[np.uint64(first)] - middle)
        behind = lanes.filled(best, first)
        for row in range(np.uint64(1), np.uint64(len(rows))):
            i = rows[row]
            sums = lanes.load_like(b, meets + start - i, best) + (a[np.uint64(i)] - middle)
            if witness is not None:
                behind = lanes.if_less(sums, best, i, behind)
            best = lanes.least(best, sums)
        found = lanes.converted(best, values.dtype) + middle
        known = lanes.load_like(values, k + start, best)
        if witness is not None:  # loaded early, or LLVM makes a masked store, which is slow on AMD
            others = lanes.load_like(witness, k + start, best)
        lanes.store(values, k + start, lanes.least(found, known))
        if witness is not None:
            own = lanes.converted(behind - first, witness.dtype) + first
            lanes.store(witness, k + start, lanes.if_less(found, known, own, others))
        start += lanes.count(best)


@borrowing
def lower_cells(
    a: Array,
    rows: Ints,
    b: Array,
    b_short: Array,
    meets: int,
    extent: tuple[Any, Any, int],
    k: int,
    cells: int,
    values: Array,
    witness: Array | None,
) -> None:
    """Lower whole chunks from entry k on. Of equal sums, the row listed first is the witness.

    Row 0 would take b[meets] into entry k. `extent` has a bound under all the sums, one over them,
    and how far the rows lie apart at most.
    """
    least, most, reach = extent
    half = 1 << 8 * b_short.itemsize - 1
    if most - least < 2 * half and (witness is None or reach < half):
        _lower_around(least + half, a, rows, b_short, meets, k, cells, values, witness)
    else:
        _lower_around(least, a, rows, b, meets, k, cells, values, witness)
