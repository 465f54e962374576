"""The paper's reduction: from fronts to staircases over x, and from a table back to points."""

import numpy as np

from paretobench.algorithms.base.frames import NARROW_HEIGHT, SHORT, Frame, plain_frame
from paretobench.algorithms.base.job import Convolution, Convolve, Job, Sum
from paretobench.algorithms.base.staircases import count_drops
from paretobench.primitives import lanes
from paretobench.primitives.bits import divided, divisor
from paretobench.primitives.jit import kernel
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array, Ints, Points, as_int

SPARE = 8
"""The cells that one vector store writes, and so the padding after a staircase."""
CELLS_AT_ONCE = 1024


@kernel
def fill_staircase(stairs: Array, front: Points, axis: int, step: int, unit: int) -> None:
    """Write a front's staircase to `stairs`, which must have SPARE cells of padding."""
    along, across = front[:: 1 - 2 * axis, axis], front[:: 1 - 2 * axis, 1 - axis]
    first, floor, like, cell = along[0], across[-1], lanes.load(stairs, 0, SPARE), 0
    by_step, by_unit = divisor(step), divisor(unit)
    for i in range(1, len(front)):
        end, value = along[np.uint64(i)] - first, across[np.uint64(i - 1)] - floor
        if step > 1 or unit > 1:
            end, value = divided(end, by_step), divided(value, by_unit)
        lanes.store(stairs, cell, lanes.filled(like, value))
        for later in range(cell + SPARE, end, SPARE):
            lanes.store(stairs, later, lanes.filled(like, value))
        cell = end
    stairs[cell] = 0


@kernel
def _note_rows(rows: Array, front: Points, axis: int, step: int) -> None:
    """Write the row of each point to its cell in `rows`."""
    first, by_step = front[-axis, axis], divisor(step)
    for row in range(len(front)):
        rows[np.uint64(divided(front[row, axis] - first, by_step))] = row


@kernel
def fill_corners(
    points: Points,
    pairs: Ints,
    values: Array,
    witness: Array | None,
    rows: Array,
    p: Points,
    q: Points,
    axis: int,
    step: int,
    unit: int,
) -> None:
    """Write the corners of the table's running minimum to `points`, which has a row for each.

    With witnesses, `pairs` is filled too, and `rows` is scratch space of len(values) + 1 entries.
    Both cells of a witness hold a point, or else the same value would stand in an earlier cell.
    """
    place = p[-axis, axis] + q[-axis, axis]
    floor = p[axis - 1, 1 - axis] + q[axis - 1, 1 - axis]
    in_q = rows[(p[axis - 1, axis] - p[-axis, axis]) // step + 1 :]
    if witness is not None:
        _note_rows(rows, p, axis, step)
        _note_rows(in_q, q, axis, step)
    along, across = points[:: 1 - 2 * axis, axis], points[:: 1 - 2 * axis, 1 - axis]
    of_p, of_q = pairs[:: 1 - 2 * axis, 0], pairs[:: 1 - 2 * axis, 1]
    cells, lowest, done = np.empty(CELLS_AT_ONCE + 1, np.int32), values[0] + 1, np.uint64(0)
    for start in range(0, len(values), CELLS_AT_ONCE):
        count = np.uint64(0)
        for cell in range(np.uint64(start), np.uint64(min(start + CELLS_AT_ONCE, len(values)))):
            cells[count] = cell  # written always and kept sometimes: no branch to mispredict
            count += np.uint64(values[cell] < lowest)
            lowest = min(lowest, values[cell])
        for at in range(count):
            k = cells[at]
            along[done + at] = place + k * step
            across[done + at] = floor + values[np.uint64(k)] * unit
            if witness is not None:
                own = witness[np.uint64(k)]
                of_p[done + at], of_q[done + at] = rows[np.uint64(own)], in_q[np.uint64(k - own)]
        done += count


@kernel
def _from_short_table(
    values: Array, witness: Array | None, p: Points, q: Points, axis: int, step: int, unit: int
) -> tuple[Points, Ints]:
    """`from_table` in one kernel, for a table that needs no memory check."""
    points = pairs = np.empty((count_drops(values), 2), np.int64)
    rows = np.empty(0 if witness is None else len(values) + 1, np.int32)
    if witness is not None:
        pairs = np.empty_like(points)
    fill_corners(points, pairs, values, witness, rows, p, q, axis, step, unit)
    return points, pairs


@kernel
def plain_staircase(front: Points, like: Array) -> Array:
    """`staircase` in the paper's frame, for a kernel, with the dtype of `like`."""
    stairs = np.empty(front[-1, 0] - front[0, 0] + 1 + SPARE, like.dtype)
    fill_staircase(stairs, front, as_int(0), as_int(1), as_int(1))
    return stairs[:-SPARE]


def staircase(front: Points, length: int, frame: Frame) -> Array:
    """For each cell, the best value of a point at or before it."""
    stairs = np.empty(length + SPARE, frame.dtype)
    fill_staircase(stairs, front, frame.axis, frame.step, frame.unit)
    return stairs[:length]


def from_table(table: Convolution, p: Points, q: Points, frame: Frame) -> Sum:
    """The corners of the table's running minimum, in the fronts' coordinates."""
    values, witness = table
    if len(values) <= SHORT:
        points, pairs = _from_short_table(values, witness, p, q, *frame[:3])
        return points, None if witness is None else pairs
    size = count_drops(values)
    require_memory(size * (16 if witness is None else 64), "the result")
    points = np.empty((size, 2), np.int64)
    pairs = points if witness is None else np.empty_like(points)
    rows = np.empty(0 if witness is None else len(values) + 1, np.int32)
    fill_corners(points, pairs, values, witness, rows, p, q, *frame[:3])
    return points, None if witness is None else pairs


def solve_on_arrays(convolve: Convolve, p: Points, q: Points, frame: Frame, job: Job) -> Sum:
    """A Pareto sum by an algorithm on staircases, in a frame that has passed its check."""
    table = convolve(staircase(p, frame.length_a, frame), staircase(q, frame.length_b, frame), job)
    return from_table(table, p, q, frame)


def plain_table(p: Points, q: Points, job: Job, entries_per_cell: int) -> tuple[Frame, Convolution]:
    """The paper's frame, checked, and a table in it for a kernel to `clear` and fill."""
    frame = plain_frame(p, q)
    frame.check(entries_per_cell)
    length = frame.length
    witness = np.empty(length, np.int32) if job.witnesses else None
    return frame, (np.empty(length, frame.dtype), witness)


@kernel
def clear(values: Array, witness: Array | None, p: Points, q: Points) -> None:
    """Set every entry of a table in the paper's frame above all sums."""
    values[:] = p[0, 1] - p[-1, 1] + q[0, 1] - q[-1, 1] + 1
    if witness is not None:
        witness[:] = 0


@kernel
def short_table(p: Points, q: Points) -> Array:
    """An uninitialised int32 table in the paper's frame; empty if too long or tall for that."""
    width = float(p[-1, 0]) - float(p[0, 0]) + float(q[-1, 0]) - float(q[0, 0])
    height = float(p[0, 1]) - float(p[-1, 1]) + float(q[0, 1]) - float(q[-1, 1])
    if width > 2**20 or height > 2**40:  # now the integers cannot overflow
        return np.empty(0, np.int32)
    length = p[-1, 0] - p[0, 0] + (q[-1, 0] - q[0, 0]) + 1
    narrow = p[0, 1] - p[-1, 1] + (q[0, 1] - q[-1, 1]) < NARROW_HEIGHT
    return np.empty(length if length <= SHORT and narrow else 0, np.int32)


@kernel
def plain_way_back(
    values: Array, witness: Array | None, p: Points, q: Points
) -> tuple[Points, Ints]:
    """`from_table` in the paper's frame, for a kernel. An empty table gives no points."""
    if not len(values):
        return np.empty((0, 2), np.int64), np.empty((0, 2), np.int64)
    return _from_short_table(values, witness, p, q, as_int(0), as_int(1), as_int(1))
