"""The paper's reduction: from fronts to staircases over x, and from a table back to points."""

import math
from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.base.job import Convolve, Job, Sum, Table
from paretobench.algorithms.base.staircases import NARROW_HEIGHT, WIDE_HEIGHT, count_drops, drops
from paretobench.errors import TooLargeError, UnsupportedError
from paretobench.primitives.fronts import spans
from paretobench.primitives.jit import kernel
from paretobench.primitives.memory import fits, require_memory
from paretobench.primitives.types import Array, Ints, Points

LONGEST_TABLE = 1 << 30
ADVICE = "use the algorithm 'auto', or approximate with a larger t (--t)"


class Frame(NamedTuple):
    """How two fronts lie on arrays: a cell is `step` along `axis`, a value `unit` across it."""

    axis: int
    step: int
    unit: int
    length_a: int
    length_b: int
    height: int
    """The largest sum of two values."""

    @property
    def length(self) -> int:
        return self.length_a + self.length_b - 1

    @property
    def dtype(self) -> Any:
        return np.int32 if self.height < NARROW_HEIGHT else np.int64

    def _bytes(self, entries_per_cell: int) -> int:
        return self.length * ((4 if self.height < NARROW_HEIGHT else 8) * entries_per_cell + 12)

    def fits(self, entries_per_cell: int) -> bool:
        """Whether an algorithm with so many table entries a cell can work in this frame."""
        in_range = self.length <= LONGEST_TABLE and self.height < WIDE_HEIGHT
        return in_range and fits(self._bytes(entries_per_cell))

    def check(self, entries_per_cell: int) -> None:
        """Refuse, with the reason, a frame that does not fit."""
        if self.length > LONGEST_TABLE:
            raise TooLargeError(
                f"an array over x would have {self.length:,} cells, and the limit is "
                f"{LONGEST_TABLE:,}; {ADVICE}"
            )
        if self.height >= WIDE_HEIGHT:
            raise UnsupportedError(
                f"the coordinates span 2^60 or more, too much for arrays; {ADVICE}"
            )
        require_memory(self._bytes(entries_per_cell), "an array over x", ADVICE)


def plain_frame(p: Points, q: Points) -> Frame:
    """The paper's frame: one cell for each x in a front's span."""
    (width_p, height_p), (width_q, height_q) = spans(p), spans(q)
    return Frame(0, 1, 1, width_p + 1, width_q + 1, height_p + height_q)


@kernel
def _common_step(p: Points, q: Points, axis: int) -> int:
    step = 0
    for front in (p, q):
        for i in range(1, len(front)):
            step = math.gcd(step, front[i, axis] - front[i - 1, axis])
            if step == 1:
                return 1
    return max(step, 1)


def compact_frame(p: Points, q: Points) -> Frame:
    """Our frame: coordinates divided by their common step, and the shorter one on the array."""
    of_p, of_q = spans(p), spans(q)
    if max(of_p[0] + of_q[0], of_p[1] + of_q[1]) >= 1 << 63:  # differences would overflow
        return plain_frame(p, q)
    steps = _common_step(p, q, 0), _common_step(p, q, 1)
    cells = (of_p[0] + of_q[0]) // steps[0], (of_p[1] + of_q[1]) // steps[1]
    axis = int(cells[1] < cells[0])
    step = steps[axis]
    return Frame(
        axis, step, steps[1 - axis], of_p[axis] // step + 1, of_q[axis] // step + 1, cells[1 - axis]
    )


@kernel
def _fill_staircase(stairs: Array, front: Points, axis: int, step: int, unit: int) -> None:
    last = len(front) - 1
    first_cell, floor = front[last * axis, axis], front[last * (1 - axis), 1 - axis]
    stairs[:] = np.iinfo(stairs.dtype).max
    for i in range(len(front)):
        cell, value = front[i, axis] - first_cell, front[i, 1 - axis] - floor
        if step > 1 or unit > 1:
            cell, value = cell // step, value // unit
        stairs[cell] = value
    lowest = stairs[0]
    for cell in range(len(stairs)):
        lowest = stairs[cell] = min(lowest, stairs[cell])


@kernel
def _fill_corners(
    points: Points, values: Array, p: Points, q: Points, axis: int, step: int, unit: int
) -> None:
    first_cell = p[-axis, axis] + q[-axis, axis]
    floor = p[axis - 1, 1 - axis] + q[axis - 1, 1 - axis]
    along, across = points[:: 1 - 2 * axis, axis], points[:: 1 - 2 * axis, 1 - axis]
    row, lowest, cell = 0, values[0] + 1, 0
    while row < len(points):  # every cell is written, and kept only if it is a corner
        value = values[np.uint64(cell)]
        along[np.uint64(row)] = first_cell + cell * step
        across[np.uint64(row)] = floor + value * unit
        row += value < lowest
        lowest = min(lowest, value)
        cell += 1


@kernel
def _rows_by_cell(front: Points, axis: int, step: int) -> Array:
    first = front[-axis, axis]
    rows = np.empty((front[axis - 1, axis] - first) // step + 1, np.int32)
    for row in range(len(front)):
        cell = front[row, axis] - first
        rows[cell // step if step > 1 else cell] = row
    return rows


@kernel
def _fill_pairs(
    pairs: Ints, values: Array, witness: Array, p: Points, q: Points, axis: int, step: int
) -> None:
    """Both cells of a witness hold a point, or else the same value would stand at an earlier k."""
    in_p, in_q = _rows_by_cell(p, axis, step), _rows_by_cell(q, axis, step)
    for corner, k in enumerate(drops(values)):
        row = len(pairs) - 1 - corner if axis else corner
        pairs[row, 0], pairs[row, 1] = in_p[witness[k]], in_q[k - witness[k]]


def staircase(front: Points, length: int, frame: Frame) -> Array:
    """For each cell, the best value of a point at or before it."""
    stairs = np.empty(length, frame.dtype)
    _fill_staircase(stairs, front, frame.axis, frame.step, frame.unit)
    return stairs


def from_table(table: Table, p: Points, q: Points, frame: Frame) -> Sum:
    """The way back: the corners of the table's running minimum, in the fronts' coordinates."""
    values, witness = table
    size = count_drops(values)
    require_memory(size * (16 if witness is None else 64), "the result", ADVICE)
    points = np.empty((size, 2), np.int64)
    _fill_corners(points, values, p, q, frame.axis, frame.step, frame.unit)
    if witness is None:
        return points, None
    pairs = np.empty_like(points)
    _fill_pairs(pairs, values, witness, p, q, frame.axis, frame.step)
    return points, pairs


def solve_on_arrays(convolve: Convolve, p: Points, q: Points, frame: Frame, job: Job) -> Sum:
    """A Pareto sum by an algorithm on staircases, in a frame that has passed its check."""
    table = convolve(staircase(p, frame.length_a, frame), staircase(q, frame.length_b, frame), job)
    return from_table(table, p, q, frame)
