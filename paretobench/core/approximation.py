"""The paper's approximations: round to multiples of t, add exactly, and come back.

Each set is rounded once, so the sum of m sets is off by at most m * t in each coordinate.
"""

import math
from typing import Any

import numpy as np

from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.dispatch import solve
from paretobench.algorithms.registry import Algorithm
from paretobench.core.exact import exact_sum
from paretobench.core.inputs import INT_MAX
from paretobench.errors import InputError
from paretobench.primitives.fronts import front_rows, is_front, nearly_sorted_front, take
from paretobench.primitives.loops import loop
from paretobench.primitives.types import Ints, Points, as_int

FEW_POINTS = 4000
_FAR = 1 << 60


@loop
def _rounded(front: Points, t: Any, up: bool) -> tuple[Ints, Ints]:
    """The non-dominated cells and a row for each: of those in the cell, the least in x + y."""

    def cell(value: Any) -> int:
        if isinstance(value, float):
            return as_int(np.ceil(value / t) if up else np.floor(value / t))
        return as_int(value // t + (1 if up and value % t != 0 else 0))

    cells, rows = np.empty(front.shape, np.int64), np.empty(len(front), np.int64)
    last = -1
    for row in range(len(front)):
        x, y = cell(front[row, 0]), cell(front[row, 1])
        if last < 0 or (x > cells[last, 0] and y < cells[last, 1]):
            last += 1
        elif y == cells[last, 1] and (
            x > cells[last, 0]
            or front[row, 0] - front[rows[last], 0] >= front[rows[last], 1] - front[row, 1]
        ):
            continue
        cells[last, 0], cells[last, 1], rows[last] = x, y, row
    return cells[: last + 1], rows[: last + 1]


@loop
def _trace_back(witnesses: Ints, front: Points, rows: Ints, index: int, sums: Points) -> None:
    """Turn one set's witnesses from cells into rows, and add those rows to the true sums."""
    for point in range(len(witnesses)):
        row = witnesses[point, index] = rows[witnesses[point, index]]
        sums[point, 0] += front[row, 0]
        sums[point, 1] += front[row, 1]


@loop
def _true_sums(
    witnesses: Ints, p: Points, q: Points, rows: Ints, split: int
) -> tuple[Points, Ints]:
    """The end of the strong approximation for `_rounded_pair`."""
    sums = np.zeros(witnesses.shape, p.dtype)
    _trace_back(witnesses, p, rows, as_int(0), sums)
    _trace_back(witnesses, q, rows[split:], as_int(1), sums)
    return nearly_sorted_front(sums, witnesses)


@loop
def _rounded_pair(p: Points, q: Points, step: int, up: bool) -> tuple[Ints, Ints, Ints]:
    """The cells of two integer sets, and the rows of both in one array.

    There are none unless the sets are fronts, so far from overflowing that no check could fail.
    """
    plain = len(p) > 0 and len(q) > 0 and is_front(p) and is_front(q)
    for front in (p, q):
        plain = plain and min(front[0, 0], front[-1, 1]) > -_FAR
        plain = plain and max(front[-1, 0], front[0, 1]) < _FAR
    cells_p, rows_p = _rounded(p if plain else p[:0], step, up)
    cells_q, rows_q = _rounded(q if plain else q[:0], step, up)
    return cells_p, cells_q, np.concatenate((rows_p, rows_q))


def approximate_pair(
    algorithm: Algorithm, p: Points, q: Points, t: float, weak: bool, job: Job
) -> Sum | None:
    """`approximate_sum` for the usual small call, in three kernels; None for any other.

    The sets are int64 arrays that need not be fronts. On routes, Python's share of a call would
    otherwise decide which algorithm wins.
    """
    if t >= _FAR or len(p) + len(q) > FEW_POINTS or (weak and job.witnesses):
        return None
    step = math.ceil(t)
    cells_p, cells_q, rows = _rounded_pair(p, q, step, weak)
    if not len(rows):
        return None
    job.witnesses = not weak
    points, witnesses = solve(algorithm, cells_p, cells_q, job)
    if witnesses is None:
        points *= step
        return points, None
    return _true_sums(np.ascontiguousarray(witnesses), p, q, rows, len(cells_p))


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
        witnesses = np.ascontiguousarray(witnesses)
        sums = np.zeros(points.shape, fronts[0].dtype)
        for index, (_, rows) in enumerate(rounded):
            _trace_back(witnesses, fronts[index], rows, index, sums)
    points = points * step if weak else sums
    if (weak and isinstance(step, int)) or is_front(points):
        return points, witnesses
    rows = front_rows(points)
    return take(points, rows), None if witnesses is None else take(witnesses, rows)
