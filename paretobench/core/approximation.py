"""The paper's approximations: round to multiples of t, add exactly, and come back.

Each set is rounded once, so the sum of m sets is off by at most m * t in each coordinate.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from paretobench.algorithms.base.job import Caps, Job, Sum
from paretobench.algorithms.dispatch import solve
from paretobench.algorithms.registry import Algorithm
from paretobench.core.exact import SMALL_TABLE, Traced, exact_sum, within
from paretobench.core.fronts import front_rows
from paretobench.core.witnesses import Witnesses, blocks, picked, renumbered
from paretobench.errors import InputError
from paretobench.primitives.fronts import is_front, nearly_sorted_front, take
from paretobench.primitives.loops import loop
from paretobench.primitives.packed import FEW_SETS, ends_of
from paretobench.primitives.types import INT_MAX, Ints, Points, as_int

FEW_POINTS = 4000
_FAR = 1 << 60


@loop
def _rounded(front: Points, step_x: Any, step_y: Any, up: bool) -> tuple[Ints, Ints]:
    """The non-dominated cells and a row for each: of those in the cell, the least in x + y."""

    def cell(value: Any, t: Any) -> int:
        if isinstance(value, float):
            return as_int(np.ceil(value / t) if up else np.floor(value / t))
        return as_int(value // t + (1 if up and value % t != 0 else 0))

    cells, rows = np.empty(front.shape, np.int64), np.empty(len(front), np.int64)
    last = -1
    for row in range(len(front)):
        x, y = cell(front[row, 0], step_x), cell(front[row, 1], step_y)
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
        for axis in range(front.shape[1]):
            sums[point, axis] += front[row, axis]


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
    cells_p, rows_p = _rounded(p if plain else p[:0], step, step, up)
    cells_q, rows_q = _rounded(q if plain else q[:0], step, step, up)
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


def _reaches(fronts: Sequence[Points]) -> list[tuple[list[Any], list[Any]]]:
    """For each objective, the least and the greatest value of each front."""
    if len(fronts) == 2 and fronts[0].shape[1] == 2:
        p, q = fronts
        xs = [p.item(0), q.item(0)], [p.item(-2), q.item(-2)]
        return [xs, ([p.item(-1), q.item(-1)], [p.item(1), q.item(1)])]
    return list(zip(*(ends.T.tolist() for ends in ends_of(fronts)), strict=True))


def _checked_step(lows: list[Any], highs: list[Any], t: Any, weak: bool) -> tuple[Any, int]:
    """A side of the cells, once it is sure that no rounded sum overflows.

    Second, by how many cells the rounding of floats could move a sum.
    """
    if isinstance(lows[0], float):
        if not t:
            raise InputError("a delta of 0 needs integers; for floats give a small one")
        reach = max(-sum([end for end in lows if end < 0]), sum([end for end in highs if end > 0]))
        if reach / t >= 2**62:
            raise InputError(f"t = {t} is too small for coordinates of {reach:.3g}: leave it out")
        if weak and not math.isfinite(reach + len(lows) * float(t)):
            raise InputError(f"the coordinates are too large once rounded up to t = {t}")
        return float(t), 1 + math.ceil((len(lows) + 4) * (reach / t) * 2.0**-49)
    step = min(max(1, math.ceil(t)), INT_MAX)  # moves an integer by at most ceil(t) - 1 < t
    if weak and sum(max(0, -(-end // step)) for end in highs) * step > INT_MAX:
        raise InputError(f"the coordinates are too large once rounded up to t = {step}")
    return step, 0


def _cells_of(front: Points, sides: list[Any], up: bool) -> tuple[Ints, Ints]:
    """`_rounded`, for any number of objectives."""
    if len(sides) == 2:
        return _rounded(front, sides[0], sides[1], up)
    if front.dtype.kind == "f":
        cells = (np.ceil if up else np.floor)(front / sides).astype(np.int64)
    else:
        cells = front // sides + (up & (front % sides != 0))
    order = (front / sides - cells).sum(axis=1).argsort(kind="stable")
    rows = order[front_rows(take(cells, order))]
    return take(cells, rows), rows


def _in_cells(most: Any, step: Any, doubt: int) -> int:
    """The last cell whose sums may meet a limit."""
    cell = most / step if isinstance(step, float) else most // step
    return min(math.floor(min(max(cell, -INT_MAX - 2), INT_MAX)) + doubt, INT_MAX)


def _strong(witnesses: Witnesses, fronts: Sequence[Points], rows: Sequence[Ints]) -> Traced:
    """The true sums behind some cells, and their witnesses as rows of the fronts."""
    sums, start = np.zeros((len(witnesses), fronts[0].shape[1]), fronts[0].dtype), 0
    if len(fronts) <= SMALL_TABLE:
        witnesses = np.ascontiguousarray(witnesses)
    for block in blocks(witnesses):
        own, start = sums[start : start + len(block)], start + len(block)
        for index, front in enumerate(fronts):
            _trace_back(block, front, rows[index], index, own)
    return sums, witnesses if len(fronts) <= SMALL_TABLE else renumbered(witnesses, rows)


def approximate_sum(
    algorithm: Algorithm,
    fronts: Sequence[Points],
    steps: list[Any],
    weak: bool,
    job: Job,
    limit: Caps | None = None,
) -> Traced:
    """The strong approximation (Algorithm 1), whose points are true sums, or the weak one.

    Which true sum stands for a cell depends on how ties fall, and so on the way of adding. So
    that a limit only filters the strong result, it has no say in that way.
    """
    sides, doubts = [], []
    for (lows, highs), t in zip(_reaches(fronts), steps, strict=True):
        side, doubt = _checked_step(lows, highs, t, weak)
        sides.append(side)
        doubts.append(doubt)
    cells, rows = zip(*[_cells_of(front, sides, weak) for front in fronts], strict=True)
    caps = limit and tuple(map(_in_cells, limit, sides, doubts))
    job.witnesses |= not weak
    if weak:
        points, witnesses = exact_sum(algorithm, cells, job, caps)
        points = points * (sides[0] if len(set(sides)) == 1 else np.array(sides))
        witnesses = renumbered(witnesses, rows)
    else:
        total = exact_sum(algorithm, cells, job, in_turn=len(fronts) <= FEW_SETS)
        witnesses = within(total, caps)[1]
        assert witnesses is not None
        points, witnesses = _strong(witnesses, fronts, rows)
    if not ((weak and isinstance(sides[0], int)) or (len(sides) == 2 and is_front(points))):
        kept = front_rows(points)
        points, witnesses = take(points, kept), picked(witnesses, kept)
    return within((points, witnesses), limit)
