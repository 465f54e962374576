"""Bellman's table for larger sets, in which each stretch of cells tries only a few of their points.

The lower hull of a sum takes the edges of its sets' hulls in order of slope, so it is cheap to
keep. Where it has slope -s, call y + s * x a point's *tilt*. No cell of the old table has a lower
tilt than its hull's vertex there. So a point is tried only if its tilt and that vertex's add up to
less than the highest tilt in the stretch. A sum of several sets hugs its hull, and leaves few.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.base.job import DENSE_CELLS_PER_POINT
from paretobench.algorithms.many import table as tables
from paretobench.algorithms.many.layout import TablePlan
from paretobench.algorithms.many.terms import Terms
from paretobench.algorithms.many.trails import Partial, Trail
from paretobench.primitives import lanes
from paretobench.primitives.bits import list_bits
from paretobench.primitives.hulls import lower_hull, merge_convex
from paretobench.primitives.jit import borrowing, kernel
from paretobench.primitives.types import Array, Floats, Ints, as_int

STRETCH = 256
LANES = 64
WIDTH = 32
SHARES = (1 / 16, 1 / 4, 1.0)
"""The points are tried in rounds, up to these shares of the room that is left, the lowest first."""
_LEAST_GAIN = 0.5
"""An improvement is at least 1, and tilts of values below 2^28 lose far less than the rest."""
_COUNTING = np.arange(STRETCH, dtype=np.float64)


class _Set(NamedTuple):
    """Cells to the right of its first point, and values below it."""

    shifts: Ints
    gains: Ints


@kernel
def _merged(hull: Ints, own: _Set) -> Ints:
    """The sum's hull: a row for each vertex, of its cell, its value, and its two summands' rows."""
    rows = lower_hull(own.shifts, -own.gains)
    xs, ys = own.shifts[rows], -own.gains[rows]
    merged = np.empty((len(hull) + len(rows) - 1, 4), np.int64)
    merge_convex(hull[:, 1], ys, (hull[:, 0].copy(), xs), merged[:, 1], merged[:, 2])
    for k, vertex in enumerate(merged):
        vertex[0], vertex[3] = hull[vertex[2], 0] + xs[k - vertex[2]], rows[k - vertex[2]]
    return merged


@borrowing
def _relax(old: Array, new: Array, at: int, own: _Set, rows: Ints, count: int, chosen: Any) -> None:
    """Lower the stretch that starts at `at` in both tables. `chosen` starts where it does."""
    for offset in range(0, STRETCH, LANES):
        best = lanes.load(new, at + offset, LANES)
        for row in range(np.uint64(count)):
            j = np.uint64(rows[row])
            sums = lanes.load(old, at + offset - own.shifts[j], LANES) - own.gains[j]
            if chosen is not None:
                lanes.store(
                    chosen, offset, lanes.if_less(sums, best, j, lanes.load(chosen, offset, LANES))
                )
            best = lanes.least(best, sums)
        lanes.store(new, at + offset, best)


@borrowing
def _highest_tilt(new: Array, at: int, slope: float, counting: Floats) -> float:
    """With x counted from the stretch's first cell."""
    most = lanes.filled(lanes.load(counting, 0, WIDTH), -np.inf)
    for offset in range(0, STRETCH, WIDTH):
        values = lanes.converted(lanes.load(new, at + offset, WIDTH), counting.dtype)
        most = lanes.greatest(most, values + lanes.load(counting, offset, WIDTH) * slope)
    return float(lanes.highest(most))


@borrowing
def _list_between(tilts: Floats, low: float, high: float, rows: Ints) -> int:
    end = np.uint64(0)
    for start in range(0, len(tilts), WIDTH):
        some = lanes.load(tilts, start, WIDTH)
        bits = lanes.bits_less(some, high)
        if bits:
            end = list_bits(bits & ~lanes.bits_less(some, low), start, rows, end)
    return as_int(end)


@kernel
def _add_set(
    both: tuple[Array, Array], pad: int, length: int, hull: Ints, own: _Set, chosen: Array | None
) -> tuple[Ints, int]:
    """Fill the second table from the first. Returns the new hull, and the points tried in all."""
    (old, new), merged, points = both, _merged(hull, own), len(own.shifts)
    tilts, rows = np.full(-(-points // WIDTH) * WIDTH, np.inf), np.empty(points + WIDTH, np.int64)
    xs, ys = own.shifts.astype(np.float64), -own.gains.astype(np.float64)
    edge, slope, tried = -1, 0.0, 0
    for cell in range(0, length, STRETCH):
        before, at = edge, pad + cell
        while edge < 0 or (edge + 2 < len(merged) and merged[edge + 1, 0] < cell + STRETCH // 2):
            edge += 1
        left, right = merged[edge], merged[min(edge + 1, len(merged) - 1)]
        if edge > before:
            slope = (left[1] - right[1]) / max(1, right[0] - left[0])
            for j in range(points):
                tilts[j] = ys[j] + slope * xs[j]
        floor = hull[left[2], 1] + slope * (hull[left[2], 0] - cell)
        for offset in range(0, STRETCH, LANES):
            lanes.store(new, at + offset, lanes.load(old, at + offset, LANES))
        rows[0], rows[1], count, low, least = left[3], right[3], 2, -np.inf, tilts[left[3]]
        for turn in range(len(SHARES) + 1):
            if chosen is None:
                _relax(old, new, at, own, rows, count, None)
            else:
                _relax(old, new, at, own, rows, count, chosen[cell:])
            tried += count
            if turn < len(SHARES):
                room = _highest_tilt(new, at, slope, _COUNTING) - _LEAST_GAIN - floor - least
                high = max(low, least + min(room, max(SHARES[turn] * room, 2)))
                count, low = _list_between(tilts, low, high, rows), high
                if not count and high >= least + room:
                    break
    return merged, tried


class _Step(NamedTuple):
    """The trail through one set. Its rows are the cells of corners."""

    before: Trail
    number: int
    shifts: Ints
    chosen: Array
    axis: int

    def step_back(self, rows: Ints, chosen: Ints) -> Iterable[tuple[Trail, Ints]]:
        own = self.chosen[rows]
        chosen[self.number] = len(self.shifts) - 1 - own if self.axis else own
        return [(self.before, rows - self.shifts[own])]


def add(
    terms: Terms, total: Partial, start: int, first: int, end: int, plan: TablePlan, budget: float
) -> Partial | None:
    """`table.add` for narrow values. None if more than `budget` points and cells would be tried."""
    points, starts = terms.packed.points, terms.packed.starts[first : end + 1]
    shifts, gains = tables.moves(points, starts, plan.axis, plan.step)
    own = _Set(*tables.moves(total.points, np.array([0, len(total.points)]), plan.axis, plan.step))
    if max(shifts.max(), own.shifts[-1]) > DENSE_CELLS_PER_POINT * (len(shifts) + len(own.shifts)):
        return None  # only a limit has made the table short
    begun, trail = tables.begin(terms, total, first, end, plan)
    pad, filled = int(shifts.max()), plan.begins_with
    old, new = np.empty((2, pad + plan.lengths[-1] + STRETCH), begun.dtype)
    old[:pad], new[:pad], old[pad : pad + filled] = (
        begun[0],
        begun[0],
        begun[tables.CHUNK :][:filled],
    )
    hull = np.zeros((1, 4), np.int64)
    hull[0, 1] = old[pad]
    hull, ends = _merged(hull, own), (starts - starts[0]).tolist()
    for index, length in enumerate(plan.lengths.tolist()):
        own = _Set(shifts[ends[index] : ends[index + 1]], gains[ends[index] : ends[index + 1]])
        old[pad + filled : pad + length + STRETCH] = old[pad + filled - 1]
        chosen = np.zeros(length + STRETCH, np.uint16) if terms.job.witnesses else None
        hull, tried = _add_set((old, new), pad, length, hull, own, chosen)
        if tried * STRETCH * (len(plan.lengths) - index) > budget:
            return None
        old, new, filled, budget = new, old, length, budget - tried * STRETCH
        if chosen is not None:
            trail = _Step(trail, terms.order.item(first + index), own.shifts, chosen, plan.axis)
    terms.count(end - first, filled)
    return tables.finish(terms, total, (start, first, end), plan, old[pad : pad + filled], trail)
