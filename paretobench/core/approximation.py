"""The paper's approximations: round to multiples of t, add exactly, and come back.

Each set is rounded once, so the sum of m sets is off by at most m * t in each coordinate.
"""

import math
from typing import Any

import numpy as np

from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.registry import Algorithm
from paretobench.core.exact import exact_sum
from paretobench.core.inputs import INT_MAX
from paretobench.errors import InputError
from paretobench.primitives.fronts import front_rows, is_front, take
from paretobench.primitives.jit import inlined, kernel
from paretobench.primitives.types import Ints, Points, as_int


@inlined
def _cell(value: Any, t: Any, up: bool) -> int:
    """A coordinate divided by t, rounded up or down."""
    if isinstance(value, float):
        return as_int(np.ceil(value / t) if up else np.floor(value / t))
    return as_int(value // t + (up and value % t != 0))


@kernel
def _rounded(front: Points, t: Any, up: bool) -> tuple[Ints, Ints]:
    """The non-dominated cells and a row for each: of those in the cell, the least in x + y."""
    cells, rows = np.empty(front.shape, np.int64), np.empty(len(front), np.int64)
    last = -1
    for row in range(len(front)):
        x, y = _cell(front[row, 0], t, up), _cell(front[row, 1], t, up)
        if last < 0 or (x > cells[last, 0] and y < cells[last, 1]):
            last += 1
        elif y == cells[last, 1] and (
            x > cells[last, 0]
            or front[row, 0] - front[rows[last], 0] >= front[rows[last], 1] - front[row, 1]
        ):
            continue
        cells[last, 0], cells[last, 1], rows[last] = x, y, row
    return cells[: last + 1], rows[: last + 1]


@kernel
def _trace_back(front: Points, rows: Ints, witnesses: Ints, index: int, sums: Points) -> None:
    """Turn one set's witnesses from cells into rows, and add those rows to the true sums."""
    for point in range(len(witnesses)):
        row = witnesses[point, index] = rows[witnesses[point, index]]
        sums[point, 0] += front[row, 0]
        sums[point, 1] += front[row, 1]


def _checked_step(fronts: list[Points], t: float, weak: bool) -> Any:
    """The side of a cell, once it is sure that no rounded sum overflows."""
    if fronts[0].dtype.kind == "f":
        ends = [(-f.item(0), -f.item(-1), f.item(1), f.item(-2)) for f in fronts]
        reach = max(sum(max(0.0, end) for end in side) for side in zip(*ends, strict=True))
        if reach / t >= 2**62:
            raise InputError(f"t = {t} is too small for coordinates of {reach:.3g}: leave it out")
        if weak and not math.isfinite(reach + len(fronts) * float(t)):
            raise InputError(f"the coordinates are too large once rounded up to t = {t}")
        return float(t)
    step = min(math.ceil(t), INT_MAX)  # moves an integer by at most ceil(t) - 1 < t
    for corner in (1, -2) if weak else ():
        if sum(max(0, -(-front.item(corner) // step)) for front in fronts) * step > INT_MAX:
            raise InputError(f"the coordinates are too large once rounded up to t = {t}")
    return step


def approximate_sum(
    algorithm: Algorithm, fronts: list[Points], t: float, weak: bool, job: Job
) -> Sum:
    """The strong approximation (Algorithm 1), whose points are true sums, or the weak one."""
    step = _checked_step(fronts, t, weak)
    rounded = [_rounded(front, step, weak) for front in fronts]
    job.witnesses |= not weak
    points, witnesses = exact_sum(algorithm, [cells for cells, _ in rounded], job)
    if witnesses is not None:
        witnesses, sums = np.ascontiguousarray(witnesses), np.zeros(points.shape, fronts[0].dtype)
        for index, (_, rows) in enumerate(rounded):
            _trace_back(fronts[index], rows, witnesses, index, sums)
    points = points * step if weak else sums
    if is_front(points):
        return points, witnesses
    rows = front_rows(points)
    return take(points, rows), None if witnesses is None else take(witnesses, rows)
