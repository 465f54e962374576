"""The paper's approximations: round to multiples of t, add exactly, and come back.

Each set is rounded once, so the sum of m sets is off by at most m * t in each coordinate.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from paretobench.algorithms.auto.fronts import front_rows, is_sorted_front
from paretobench.algorithms.base.job import Caps, Job
from paretobench.algorithms.dispatch import exact_sum
from paretobench.algorithms.many.witnesses import (
    SMALL_TABLE,
    Traced,
    Witnesses,
    blocks,
    concatenated,
    picked,
    renumbered,
    within,
)
from paretobench.algorithms.registry import find
from paretobench.core.minimizing import FAR, are_sorted_fronts
from paretobench.core.near_limits import Labels, find_servers
from paretobench.core.request import Request
from paretobench.errors import InputError
from paretobench.primitives.fronts import nearly_sorted_front, take
from paretobench.primitives.loops import loop
from paretobench.primitives.packed import ends_of
from paretobench.primitives.switch import is_plain, spend
from paretobench.primitives.types import INT_MAX, Ints, Points, as_int

SMALL_PAIR_POINTS = 4000
"""Up to so many points in two sets, their true sums are sorted by insertion."""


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
def _true_front(
    witnesses: Ints, p: Points, q: Points, of_p: Ints, of_q: Ints
) -> tuple[Points, Ints]:
    """`_true_sums` of a small pair and their front, in one kernel."""
    sums = np.zeros(witnesses.shape, p.dtype)
    _trace_back(witnesses, p, of_p, as_int(0), sums)
    _trace_back(witnesses, q, of_q, as_int(1), sums)
    return nearly_sorted_front(sums, witnesses)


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
            raise InputError(
                f"a grid of t = {t} is too small for coordinates of {reach:.3g}: "
                "leave out t or delta, or drop the rows that are so large"
            )
        if weak and not math.isfinite(reach + len(lows) * float(t)):
            raise InputError(f"the coordinates are too large once rounded up to t = {t}")
        return float(t), 1 + math.ceil((len(lows) + 4) * (reach / t) * 2.0**-49)
    step = min(max(1, math.ceil(t)), INT_MAX)  # moves an integer by at most ceil(t) - 1 < t
    if weak and sum(max(0, -(-end // step)) for end in highs) * step > INT_MAX:
        raise InputError(f"the coordinates are too large once rounded up to t = {step}")
    return step, 0


def _cells_of(front: Points, sides: list[Any], up: bool) -> tuple[Points, Ints]:
    """`_rounded`, for any number of objectives. A side of 0 keeps a column of floats as it is."""
    if len(sides) == 2 and all(sides):
        return _rounded(front, sides[0], sides[1], up)
    units = [side or 1 for side in sides]
    if front.dtype.kind == "i":
        cells = front // sides + (up & (front % sides != 0))
    else:
        cells = (np.ceil if up else np.floor)(front / units)
        cells = cells.astype(np.int64) if all(sides) else np.where(sides, cells, front)
    order = (front / units - cells).sum(axis=1).argsort(kind="stable")
    rows = order[front_rows(take(cells, order))]
    return take(cells, rows), rows


def _in_cells(most: Any, step: Any, doubt: int) -> Any:
    """The last cell whose sums may meet a limit."""
    if not step:
        return most
    cell = most / step if isinstance(step, float) else most // step
    return min(math.floor(min(max(cell, -INT_MAX - 2), INT_MAX)) + doubt, INT_MAX)


def _true_sums(witnesses: Witnesses, fronts: Sequence[Points], rows: Sequence[Ints]) -> Traced:
    """The true sums behind some cells, and their witnesses as rows of the fronts."""
    sums, start = np.zeros((len(witnesses), fronts[0].shape[1]), fronts[0].dtype), 0
    if len(fronts) <= SMALL_TABLE:
        witnesses = np.ascontiguousarray(witnesses)
    for block in blocks(witnesses):
        own, start = sums[start : start + len(block)], start + len(block)
        for index, front in enumerate(fronts):
            if is_plain():
                spend(3e-8 * len(block))
                block[:, index] = rows[index].take(block[:, index])
                own += take(front, block[:, index])
            else:
                _trace_back.compiled(block, front, rows[index], index, own)
    return sums, witnesses if len(fronts) <= SMALL_TABLE else renumbered(witnesses, rows)


Rounded = tuple[Sequence[Any], Sequence[Points], Sequence[Ints]]
"""The sides of a cell, each front's cells, and its row behind each of them."""


def _checked_steps(fronts: Sequence[Points], request: Request) -> list[tuple[Any, int]]:
    each = zip(_reaches(fronts), request.steps or (), strict=True)
    return [_checked_step(lows, highs, t, request.weak) for (lows, highs), t in each]


def _rounded_fronts(fronts: Sequence[Points], sides: list[Any], up: bool) -> Rounded:
    cells, rows = zip(*[_cells_of(front, sides, up) for front in fronts], strict=True)
    return sides, cells, rows


@loop
def _rounded_pair(p: Points, q: Points, step: int, up: bool) -> tuple[Ints, Ints, Ints, Ints]:
    ready = are_sorted_fronts(p, q)
    cells_p, rows_p = _rounded(p if ready else p[:0], step, step, up)
    cells_q, rows_q = _rounded(q if ready else q[:0], step, step, up)
    return cells_p, cells_q, rows_p, rows_q


def rounded_if_sorted_fronts(p: Points, q: Points, t: float, up: bool) -> Rounded | None:
    """Two integer sets, checked and rounded in one kernel. On routes, calls cost the most."""
    if t >= FAR or len(p) + len(q) > SMALL_PAIR_POINTS or is_plain():
        return None
    step = math.ceil(t)
    found = _rounded_pair.compiled(p, q, step, up)
    return ((step, step), found[:2], found[2:]) if len(found[0]) else None


def _weak_points(total: Traced, rounded: Rounded) -> Traced:
    """A sum of cells in the caller's units, with its witnesses as rows of the fronts."""
    (cells, witnesses), (sides, _, rows) = total, rounded
    units = (
        sides[0] if sides[0] and len({*sides}) == 1 else np.array([side or 1.0 for side in sides])
    )
    return cells * units, witnesses if witnesses is None else renumbered(witnesses, rows)


def _front_of(total: Traced) -> Traced:
    if total[0].shape[1] == 2 and is_sorted_front(total[0]):
        return total
    kept = front_rows(total[0])
    return take(total[0], kept), picked(total[1], kept)


def approximate_sum(
    fronts: Sequence[Points], request: Request, job: Job, small_pair: Rounded | None
) -> Traced:
    """The strong approximation (Algorithm 1), whose points are true sums, or the weak one."""
    rounded = small_pair or _rounded_fronts(
        fronts, [side for side, _ in _checked_steps(fronts, request)], request.weak
    )
    sides, cells, rows = rounded
    if request.weak:
        total = _weak_points(exact_sum(request.algorithm, cells, job), rounded)
        return total if type(sides[0]) is int else _front_of(total)
    job.witnesses = job.ties_decide = True
    _, witnesses = exact_sum(request.algorithm, cells, job)
    assert witnesses is not None
    if small_pair:
        table = np.ascontiguousarray(witnesses)
        return _true_front.compiled(table, fronts[0], fronts[1], rows[0], rows[1])
    return _front_of(_true_sums(witnesses, fronts, rows))


def _labels_within(
    fronts: Sequence[Points], request: Request, job: Job, limit: Caps, exact_axes: list[int]
) -> tuple[Traced, Points]:
    """A point for each sum of cells that may hold a feasible sum, and the need of each.

    The given objectives are not rounded. `near_limits.py` explains needs.
    """
    real, sides, caps = fronts[0].dtype.kind == "f", [], []
    for axis, (side, doubt) in enumerate(_checked_steps(fronts, request)):
        if axis in exact_axes or (side == 1 and not real):
            side, doubt = 0.0 if real else 1, 0
        elif request.weak:
            doubt += len(fronts)  # rounding up moves each term by less than a cell
        sides.append(side)
        caps.append(_in_cells(limit[axis], side, doubt))
    rounded = _, cells, rows = _rounded_fronts(fronts, sides, request.weak)
    algorithm = find("auto") if exact_axes else request.algorithm  # no other takes every input
    job.ties_decide = not request.weak or bool(exact_axes)
    if request.weak:
        total = _weak_points(exact_sum(algorithm, cells, job, tuple(caps)), rounded)
        return total, total[0].copy()
    # Which true sum stands for a cell depends on how ties fall, and so on the way of adding.
    # Without caps, that way is the same as for the sum without a limit.
    job.witnesses = True
    sums, witnesses = within(
        exact_sum(algorithm, cells, job, tuple(caps) if exact_axes else None), tuple(caps)
    )
    assert witnesses is not None
    total = _true_sums(witnesses, fronts, rows)
    with np.errstate(over="ignore"):  # an integer that wraps around is replaced by the true sum
        most_lost = np.array(sides) - (not real)
        needs = sums * np.array([side or 1 for side in sides]) + len(fronts) * most_lost
    return total, np.maximum(needs, total[0])


def approximate_sum_within(
    fronts: Sequence[Points], request: Request, job: Job, limit: Caps
) -> Traced:
    """Points that meet the limit, and that cover every sum that meets it within the error."""
    first, first_needs = _labels_within(fronts, request, job, limit, [])
    totals = [first]

    def refine(exact_axes: list[int], _: Ints) -> Labels:
        own_job = Job(job.witnesses, None, job.progress)
        (points, witnesses), needs = _labels_within(fronts, request, own_job, limit, exact_axes)
        if len(needs):
            needs[:, exact_axes] = [limit[axis] for axis in exact_axes]
        kept = front_rows(needs)
        totals.append((take(points, kept), picked(witnesses, kept)))
        return Labels(totals[-1][0], take(needs, kept))

    find_servers(Labels(first[0], first_needs), limit, refine)
    return _front_of(concatenated([within(total, limit) for total in totals], job.witnesses))
