"""The sum of small integer fronts in a single kernel: calls from Python would cost the most.

The table is filled from left to right, a chunk at a time, as in `simd`. A group of rows is left out
of a chunk if its lowest sum there is no lower than the last corner before it.
"""

import numpy as np

from paretobench.algorithms.base.frames import NARROW_HEIGHT, Frame
from paretobench.algorithms.dense.leaves import REACH, relax_leaf
from paretobench.algorithms.dense.simd import CHUNK
from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing_kernel, kernel
from paretobench.primitives.types import Array, Ints, Points, as_int

GROUP = 8
FUTILE_SHARE, LEAST_FUTILE, UNTESTED_CHUNKS = 0.9, 64, 8
"""Where such a share of at least so many rows stays, all are one group for the next chunks."""
WIDTH = 32


@borrowing_kernel
def _fill(
    a: Array,
    rows: Ints,
    chosen: Ints,
    b: Array,
    b_short: Array,
    values: Array,
    witness: Array | None,
) -> None:
    """`a` starts at 1 and `b` at CHUNK. `rows` are the corners of a, and then GROUP more."""
    first, last, count, lowest = 0, 0, len(rows) - GROUP, values[0]
    length_b, next_test = len(b) - 2 * CHUNK - WIDTH, 0
    for k in range(0, len(values) - CHUNK, CHUNK):
        while last < count and rows[last] < k + CHUNK:
            last += 1
        while first < last and rows[first] + length_b <= k:
            first += 1
        size, base, top = 0, lowest, 0
        group = GROUP if k >= next_test else max(1, last - first)
        for start in range(first, last, group):
            end = min(start + group, last)
            left, right = rows[np.uint64(start)], rows[np.uint64(end - 1)]
            least = a[np.uint64(1 + right)] + b[np.uint64(2 * CHUNK - 1 + k - left)]
            if least < lowest:
                lanes.store(chosen, size, lanes.load(rows, start, GROUP))
                size, base = size + end - start, min(base, least)
                top = max(top, a[np.uint64(1 + left)] + b[np.uint64(CHUNK + k - right)])
        if not size:
            continue
        listed = chosen if size < last - first else rows[first:last]
        if k >= next_test and last - first > LEAST_FUTILE and size > FUTILE_SHARE * (last - first):
            next_test = k + UNTESTED_CHUNKS * CHUNK
        if top - base < 1 << 16 and (witness is None or listed[size - 1] - listed[0] < REACH):
            relax_leaf(base, a, listed, size, b_short, k, as_int(CHUNK), values, witness)
        else:
            relax_leaf(base, a, listed, size, b, k, as_int(CHUNK), values, witness)
        lowest = min(lowest, lanes.lowest(lanes.load(values, k, CHUNK)))


@kernel
def sum_table(p: Points, q: Points, witness: Array | None) -> Array:
    """A table whose running minimum is the sum of fronts from 0, with 1 + CHUNK cells to spare.

    x may repeat and y stay level. The heights add up to less than NARROW_HEIGHT. `witness` is as
    long as the table, and gets the first cell of p that gives each corner.
    """
    length_a, length_b, unknown = p[-1, 0] + 1, q[-1, 0] + 1, p[0, 1] + q[0, 1] + 1
    a, rows, count = np.empty(1 + length_a, np.int32), np.empty(2 * (len(p) + GROUP), np.int64), 0
    for i in range(len(p)):
        rows[count], a[np.uint64(1 + p[i, 0])] = p[i, 0], p[i, 1]
        count += i + 1 == len(p) or p[i + 1, 0] > p[i, 0]
    b = np.empty(length_b + 2 * CHUNK + WIDTH, np.int32)
    b[:CHUNK] = unknown
    like = lanes.load(b, 0, WIDTH)
    for j in range(len(q)):  # each step overwrites what the last one wrote too far
        end = q[j + 1, 0] if j + 1 < len(q) else length_b + CHUNK
        for cell in range(q[j, 0], end, WIDTH):
            lanes.store(b, CHUNK + cell, lanes.filled(like, q[j, 1]))
    b_short = np.empty(len(b), np.uint16)
    for cell in range(len(b)):
        b_short[cell] = b[cell]
    values = np.empty(length_a + length_b + CHUNK, np.int32)
    for k in range(len(values)):
        values[k] = unknown
    _fill(a, rows[: count + GROUP], rows[count + GROUP :], b, b_short, values, witness)
    return values


@kernel
def _pair_by_pair(p: Points, q: Points, witness: Array | None) -> Array:
    """The same for fronts from 0 with few points in many cells. A cell without a sum stays high."""
    values = np.empty(p[-1, 0] + q[-1, 0] + 2 + CHUNK, np.int32)
    for k in range(len(values)):
        values[k] = NARROW_HEIGHT
    for i in range(len(p)):
        x, y = p[i, 0], p[i, 1]
        for j in range(len(q)):
            cell, total = np.uint64(x + q[j, 0]), y + q[j, 1]
            known = values[cell]
            if witness is not None:
                witness[cell] = x if total < known else witness[cell]
            values[cell] = min(known, total)
    return values


@kernel
def _in_frame(front: Points, frame: Frame) -> Points:
    """The cell and the value of each point, by rising cells."""
    along, across = (
        front[:: 1 - 2 * frame.axis, frame.axis],
        front[:: 1 - 2 * frame.axis, 1 - frame.axis],
    )
    first, floor, moved = along[0], across[-1], np.empty(front.shape, np.int64)
    for row in range(len(front)):
        cell, value = along[row] - first, across[row] - floor
        if frame.step > 1 or frame.unit > 1:
            cell, value = cell // frame.step, value // frame.unit
        moved[row, 0], moved[row, 1] = cell, value
    return moved


@kernel
def _corners(values: Array) -> Array:
    """`drops`, in vectors, for a table with few of them."""
    length = len(values) - CHUNK - 1
    cells, size, lowest = np.empty(length + WIDTH, np.int32), 1, values[0]
    cells[0] = 0
    for start in range(1, length, WIDTH):
        own = lanes.load(values, start, WIDTH)
        bits = lanes.bits_less(own, lanes.least(lanes.load(values, start - 1, WIDTH), lowest))
        while bits:
            k = np.uint64(start + lanes.first_bit(bits))
            cells[np.uint64(size)] = k
            size += values[k] < lowest
            lowest, bits = min(lowest, values[k]), bits & (bits - 1)
    return cells[:size]


@kernel
def _points(values: Array, cells: Array, p: Points, q: Points, frame: Frame) -> Points:
    axis, size = frame.axis, len(cells)
    points = np.empty((size, 2), np.int64)
    left, floor = p[-axis, axis] + q[-axis, axis], p[axis - 1, 1 - axis] + q[axis - 1, 1 - axis]
    along, across = points[:: 1 - 2 * axis, axis], points[:: 1 - 2 * axis, 1 - axis]
    for row in range(size):
        along[row] = left + cells[row] * frame.step
        across[row] = floor + values[np.uint64(cells[row])] * frame.unit
    return points


@kernel
def _pairs(witness: Array, cells: Array, a: Points, b: Points, axis: int, swap: bool) -> Ints:
    first_b, pairs = a[-1, 0] + 1, np.empty((len(cells), 2), np.int64)
    rows = np.empty(len(witness), np.int32)  # by cell: those of a, and after them those of b
    for front, first in ((a, 0), (b, first_b)):
        for row in range(len(front)):
            rows[np.uint64(first + front[row, 0])] = len(front) - 1 - row if axis else row
    in_a, in_b = pairs[:: 1 - 2 * axis, as_int(swap)], pairs[:: 1 - 2 * axis, 1 - swap]
    for row in range(len(cells)):
        cell = witness[np.uint64(cells[row])]
        in_a[row], in_b[row] = rows[np.uint64(cell)], rows[np.uint64(first_b + cells[row] - cell)]
    return pairs


@kernel
def add(
    p: Points, q: Points, frame: Frame, by_pairs: bool, swap: bool, witnesses: bool | None
) -> tuple[Points, Ints | None]:
    """The Pareto sum in a narrow frame. `swap` puts the row of q first in a witness."""
    a, b = _in_frame(p, frame), _in_frame(q, frame)
    if witnesses is None:
        values = _pair_by_pair(a, b, None) if by_pairs else sum_table(a, b, None)
        return _points(values, _corners(values), p, q, frame), None
    witness = np.empty(frame.length_a + frame.length_b + CHUNK, np.int32)
    values = _pair_by_pair(a, b, witness) if by_pairs else sum_table(a, b, witness)
    cells = _corners(values)
    return _points(values, cells, p, q, frame), _pairs(witness, cells, a, b, frame.axis, swap)
