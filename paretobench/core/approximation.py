"""The paper's approximations: round to multiples of t, add exactly, and come back.

Each set is rounded once, so the sum of m sets is off by at most m * t in each coordinate.
"""

import math
from typing import Any

import numpy as np

from paretobench.algorithms.job import Job, Sum
from paretobench.algorithms.registry import Algorithm
from paretobench.core.exact import exact_sum
from paretobench.core.inputs import INT_MAX
from paretobench.errors import InputError
from paretobench.primitives.fronts import front_rows, is_front, take
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Ints, Points


@kernel
def _representatives(front: Points, cells: Ints) -> Ints:
    """One row for each non-dominated cell: of those in the cell, the one with the least x + y."""
    rows = np.zeros(len(front), np.int64)
    size = 1
    for row in range(1, len(front)):
        last = rows[size - 1]
        if cells[row, 0] > cells[last, 0]:
            if cells[row, 1] < cells[last, 1]:
                rows[size] = row
                size += 1
        elif cells[row, 1] < cells[last, 1] or (
            front[row, 0] - front[last, 0] < front[last, 1] - front[row, 1]
        ):
            rows[size - 1] = row
    return rows[:size]


def _cells(front: Points, t: Any, up: bool) -> Any:
    """The coordinates divided by t, rounded up or down, as int64."""
    if front.dtype.kind == "f":
        cells = (np.ceil if up else np.floor)(front / t).astype(np.int64)
    else:
        cells = front // t
        if up:
            cells += cells * t != front
    return cells


def _checked_step(fronts: list[Points], t: float, weak: bool) -> Any:
    """The side of a cell, once it is sure that no rounded sum overflows."""
    if fronts[0].dtype.kind == "f":
        reach = sum(max(-min(f.item(0), f.item(-1)), f.item(1), f.item(-2)) for f in fronts)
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
    kept, rounded = [], []
    for front in fronts:
        cells = _cells(front, step, up=weak)
        kept.append(_representatives(front, cells))
        rounded.append(take(cells, kept[-1]))
    job.witnesses |= not weak
    points, witnesses = exact_sum(algorithm, rounded, job)
    if witnesses is not None:
        for index, rows in enumerate(kept):
            witnesses[:, index] = rows[witnesses[:, index]]
    if weak or witnesses is None:
        points = points * step
    else:
        points = take(fronts[0], witnesses[:, 0])
        for index in range(1, len(fronts)):
            points += take(fronts[index], witnesses[:, index])
    if is_front(points):
        return points, witnesses
    rows = front_rows(points)
    return take(points, rows), None if witnesses is None else take(witnesses, rows)
