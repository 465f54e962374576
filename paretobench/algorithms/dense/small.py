"""The sum of small integer fronts in a single kernel: calls from Python would cost the most."""

from typing import Any

import numpy as np

from paretobench.algorithms.base.frames import Frame
from paretobench.algorithms.dense.chunks import CHUNK
from paretobench.algorithms.dense.small_table import WIDTH, TableOptions, sum_table
from paretobench.primitives import lanes
from paretobench.primitives.bits import divided, divisor, list_many_bits
from paretobench.primitives.jit import borrowing, inlined, kernel
from paretobench.primitives.types import Array, Ints, Points, as_int

FramedFronts = tuple[Points, Points, Points, Points]
"""p and q, and the same `_in_frame`."""
ROWS_AT_ONCE, COLUMNS_AT_ONCE = 1024, 128
"""The points of p and of q that are paired in one block, whose cells stay in the caches."""


@borrowing
def _add_block(p: Points, q: Points, values: Array, witness: Array | None) -> None:
    for i in range(len(p)):
        x, y = p[i, 0], p[i, 1]
        own = values[x:]
        for j in range(len(q)):
            cell, total = np.uint64(q[j, 0]), values.dtype.type(y + q[j, 1])
            known = own[cell]
            if witness is not None:
                place = cell + np.uint64(x)
                witness[place] = x if total < known else witness[place]
            own[cell] = min(known, total)


@kernel
def _pair_by_pair(p: Points, q: Points, dtype: Any, witness: Array | None) -> Array:
    """`sum_table` for fronts with few points in many cells. A cell without a sum stays high."""
    values, unknown = np.empty(p[-1, 0] + q[-1, 0] + 2 + CHUNK, dtype), p[0, 1] + q[0, 1] + 1
    for k in range(len(values)):
        values[k] = unknown
    for start in range(0, len(p), ROWS_AT_ONCE):
        for end in range(len(q), 0, -COLUMNS_AT_ONCE):  # so that each cell meets its rows in order
            columns = q[max(0, end - COLUMNS_AT_ONCE) : end]
            _add_block(p[start : start + ROWS_AT_ONCE], columns, values, witness)
    return values


@kernel
def _in_frame(front: Points, frame: Frame) -> Points:
    """The cell and the value of each point, by rising cells."""
    moved = np.empty((len(front), 2), np.int64)
    old, new, last = front.ravel(), moved.ravel(), 2 * len(front) - 1  # flat, to run in vectors
    if frame.axis:  # backwards, both the rows and their two numbers
        first, floor = old[last], old[0]
        for at in range(len(new)):
            new[at] = old[np.uint64(last - at)] - (floor if at & 1 else first)
    else:
        first, floor = old[0], old[last]
        for at in range(len(new)):
            new[at] = old[at] - (floor if at & 1 else first)
    if frame.step > 1 or frame.unit > 1:
        by_step, by_unit = divisor(frame.step), divisor(frame.unit)
        for row in range(len(front)):
            moved[row, 0] = divided(moved[row, 0], by_step)
            moved[row, 1] = divided(moved[row, 1], by_unit)
    return moved


@kernel
def _corners(values: Array) -> Array:
    """`drops`, in vectors. They are among the cells that lie below the last and all far back."""
    if not len(values):
        return np.empty(0, np.int32)
    length = len(values) - CHUNK - 1
    cells, count, lowest = np.empty(length + 2 * WIDTH, np.int32), np.uint64(1), values[0]
    cells[0] = 0
    for start in range(1, length, WIDTH):
        own = lanes.load(values, start, WIDTH)
        bits = lanes.bits_less(own, lanes.least(lanes.load(values, start - 1, WIDTH), lowest))
        count, lowest = list_many_bits(bits, start, cells, count), min(lowest, lanes.lowest(own))
    size, lowest = np.uint64(1), values[0]
    for at in range(np.uint64(1), count):
        cell = cells[size] = cells[at]
        value = values[np.uint64(cell)]
        size, lowest = size + np.uint64(value < lowest), min(lowest, value)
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


@inlined
def _way_back(
    values: Array, witness: Array | None, fronts: FramedFronts, frame: Frame, swap: bool
) -> tuple[Points, Ints | None]:
    (p, q, a, b), cells = fronts, _corners(values)
    points = _points(values, cells, p, q, frame)
    if witness is None:
        return points, None
    return points, _pairs(witness, cells, a, b, frame.axis, swap)


@kernel
def add_by_pairs(
    p: Points, q: Points, frame: Frame, swap: bool, dtype: Any, witnesses: bool | None
) -> tuple[Points, Ints | None]:
    """The Pareto sum, in a table of this type. `swap` puts the row of q first in a witness."""
    a, b = _in_frame(p, frame), _in_frame(q, frame)
    if witnesses is None:
        return _way_back(_pair_by_pair(a, b, dtype, None), None, (p, q, a, b), frame, swap)
    witness = np.empty(frame.length_a + frame.length_b + CHUNK, np.int32)
    return _way_back(_pair_by_pair(a, b, dtype, witness), witness, (p, q, a, b), frame, swap)


@kernel
def add_by_rows(
    p: Points, q: Points, frame: Frame, swap: bool, options: TableOptions, witnesses: bool | None
) -> tuple[Points, Ints | None, float]:
    """The sum in an int32 frame and 0; or no points and the cost that `sum_table` expects."""
    a, b = _in_frame(p, frame), _in_frame(q, frame)
    if witnesses is None:
        values, cost = sum_table(a, b, options, None)
        return *_way_back(values, None, (p, q, a, b), frame, swap), cost
    witness = np.empty(frame.length_a + frame.length_b + CHUNK, np.int32)
    values, cost = sum_table(a, b, options, witness)
    return *_way_back(values, witness, (p, q, a, b), frame, swap), cost
