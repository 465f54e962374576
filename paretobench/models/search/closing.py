"""Running rounds until no solution can be better than the known ones. Loads no numba.

The *open region* is what the known solutions do not dominate. Its *corners* are its local upper
bounds: every solution that is still to be found is at most one of them in all columns, and so also
in every weighted sum. A corner whose sum is below the plan's least sum therefore hides nothing.

The *gap* of a corner is how far its sum lies above the least sum, under the weighting for which
that is least. A round searches below the corners only up to some gap. What it finds shrinks the
open region, and the gap grows. A round whose gap reaches that of every corner is exhaustive.

With an allowed error, a known solution also removes from the open region what it is nearly as good
as.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from paretobench.models.bounds.pruning import Targets, is_within
from paretobench.models.search.rounds import Directions, Search
from paretobench.primitives.fronts import take
from paretobench.primitives.loops import borrowing_loop
from paretobench.primitives.types import Floats, Ints

CHEAP_WORK = 20_000
"""A round with fewer pairs costs less than its overhead."""
QUICK_GROWTH = 2.0
"""The factor by which the gap grows after a cheap round."""
WORK_GROWTH = 8.0
"""After any other, the gap grows so that the next round takes about this many times the work."""
LEAST_GROWTH, MOST_GROWTH = 1.4, 1e6
EXTRAPOLATION_MARGIN = 1.1
"""A round that is meant to close all corners has this times the gap that is expected to do so."""
EXHAUSTIVE_FROM = 0.55
"""A round with this part of the widest gap costs nearly as much as an exhaustive one."""
HOPELESS_IF_STUCK, HOPELESS = 1e3, 1e6
"""If the widest gap is so many times that of an expensive round, then the bounds are too weak for
further rounds to pay before the exhaustive one. The first holds if the round hardly narrowed it."""
ERROR_FRACTION = 1 / 3
"""With several objectives, the open region shrinks by this fraction of the allowed error. The rest
is left for the final selection. With one objective, it shrinks by all of it."""
ERROR_USED_FROM_WORK = 5000
"""A search that takes fewer pairs stays exact, and so proves a smaller error."""
TIGHTER_FACTORS = (0.5, 0.1, 0.01, 0.001, 0)
"""Afterwards that fraction is tried times each of these, to prove a smaller error."""

Corners = Callable[[Floats, Floats], Floats]
"""From the known points and each objective's greatest value to the corners of an open region, or of
a part of it. `bounds/corners.py` has such functions."""


class Closed(NamedTuple):
    widest_gap: float
    """Among the corners between the solutions found."""
    work: int


class _Open(NamedTuple):
    """A row for each corner that no round has searched."""

    sums: Floats
    """Under all weightings."""
    gaps: Floats
    """Under the main weightings."""
    widest_gap: float
    """Of all corners, searched or not."""


@borrowing_loop
def _list_unsearched(sums: Floats, tightest: Ints, tops: Floats, out_rows: Ints) -> int:
    """List and count the corners that lie in no searched region, which is a row of `tops`."""
    count = 0
    for row in range(len(sums)):
        own, k, is_inside = sums[row], tightest[row], False
        for region in range(len(tops)):
            if own[k] <= tops[region, k] and is_within(own, tops[region]):
                is_inside = True
                break
        out_rows[count] = row
        count += not is_inside
    return count


def _next_growth(growth: float, work: int, work_before: int) -> float:
    """The next factor for the gap, given the effect of the last one on the work."""
    if work < CHEAP_WORK:
        return QUICK_GROWTH
    if work_before < CHEAP_WORK:
        return LEAST_GROWTH
    exponent = math.log(max(work / work_before, 1.01), growth)  # work ∝ gap ** exponent
    wanted = math.exp(min(math.log(WORK_GROWTH) / exponent, math.log(MOST_GROWTH)))
    return max(LEAST_GROWTH, wanted)


def _sufficient_gap(gap_before: float, gap: float, widest_before: float, widest: float) -> float:
    """A gap that would close all corners, if they go on narrowing as they did in the last round."""
    narrowing = max(widest_before - widest, 0) / (gap - gap_before)
    meeting = gap + (widest - gap) / (1 + narrowing)
    return max(EXTRAPOLATION_MARGIN * meeting, LEAST_GROWTH * gap)


class OpenPart:
    """A part of the open region, to be searched with one set of directions."""

    def __init__(self, search: Search, directions: Directions, corners: Corners) -> None:
        self._search, self._directions, self._corners = search, directions, corners
        self._searched: list[Floats] = []

    @property
    def _fraction(self) -> float:
        """The fraction of the allowed error by which the open region shrinks now."""
        if self._search.work < ERROR_USED_FROM_WORK:
            return 0
        return 1 if self._search.goal.objectives == 1 else ERROR_FRACTION

    def _open(self, error_fraction: float) -> _Open:
        search, goal, weightings = self._search, self._search.goal, self._directions.weightings
        count, known, highs = goal.objectives, search.known_objectives(), search.columns.highs
        if goal.errors and error_fraction:
            known = goal.errors.first(count).times(error_fraction).least_served(known)
        known = known.astype(float)
        is_whole = np.array(goal.is_whole[:count])
        known[:, is_whole] = np.ceil(known[:, is_whole]) - 1  # there, below v means at most this
        sums = np.einsum(
            "ij,kj->ik", self._corners(known, highs[:count]), weightings.weights[:, :count]
        )
        sums += weightings.weights[:, count:] @ highs[count:]
        sums = search.with_margins(sums, weightings)
        sums = sums[(sums >= weightings.least_totals).all(axis=1)]
        gaps = (sums - weightings.least_totals)[:, : self._directions.main_count]
        widest_gap = float(gaps.min(axis=1).max(initial=0))
        if not self._searched:
            return _Open(sums, gaps, widest_gap)
        rows, tops = np.empty(len(sums), np.int64), np.concatenate(self._searched[::-1])
        rows = rows[: _list_unsearched(sums, gaps.argmin(axis=1), tops, rows)]
        return _Open(take(sums, rows), take(gaps, rows), widest_gap)

    def _targets(self, corners: _Open, gap: float) -> Targets:
        """Each corner is lowered to the gap. Corners with one tightest weighting share a region."""
        weightings, tightest = self._directions.weightings, corners.gaps.argmin(axis=1)
        sums = corners.sums - np.maximum(corners.gaps.min(axis=1) - gap, 0)[:, None]
        order = tightest.argsort(kind="stable")
        tightest, starts = np.unique(tightest[order], return_index=True)
        tops = np.maximum.reduceat(sums[order], starts)
        # A distant corner loses digits as it is lowered, and must not end below the least sum.
        own = range(len(tops)), tightest
        tops[own] = np.maximum(tops[own], weightings.least_totals[tightest])
        return Targets.of(weightings.weights, self._search.with_margins(tops, weightings), tightest)

    def needs_rounds(self) -> bool:
        """Whether a corner may hide a solution. If none does, the part is as good as closed."""
        if len(self._open(self._fraction).sums):
            return True
        self._record_error_used()
        return False

    def close(self, gap: float) -> Closed:
        """Run rounds, from this gap above 0 on, until the part holds no unknown wanted solution."""
        growth, work, total_work, widest = QUICK_GROWTH, 0, 0, math.inf
        corners, gap_before, last_gap = self._open(self._fraction), 0.0, 0.0
        while len(corners.sums):
            widest, widest_before = corners.gaps.min(axis=1).max(), widest
            is_expensive = work >= CHEAP_WORK and len(self._search.known_objectives()) > 0
            if is_expensive:
                sufficient = _sufficient_gap(gap_before, last_gap, widest_before, widest)
                if gap >= EXHAUSTIVE_FROM * sufficient:
                    gap, growth = sufficient, sufficient / last_gap
            gap_before, last_gap = last_gap, gap
            ratio = HOPELESS_IF_STUCK if widest >= 0.9 * widest_before else HOPELESS
            is_hopeless = is_expensive and widest >= ratio * gap
            is_exhaustive = is_hopeless or gap >= EXHAUSTIVE_FROM * widest
            targets = self._targets(corners, math.inf if is_exhaustive else gap)
            self._searched.append(targets.tops)
            work_before, work = work, self._search.run_round(self._directions, targets)
            total_work += work
            corners = self._open(self._fraction)
            if is_exhaustive:
                break
            growth = _next_growth(growth, work, work_before)
            gap *= growth
        self._record_error_used()
        return Closed(corners.widest_gap, total_work)

    def _record_error_used(self) -> None:
        """Tell the search the least fraction of the error that leaves nothing open here."""
        search, needed = self._search, self._fraction
        if not search.goal.errors:
            return
        for factor in TIGHTER_FACTORS:
            if needed <= search.error_fraction_used or len(
                self._open(factor * self._fraction).sums
            ):
                break
            needed = factor * self._fraction
        search.error_fraction_used = max(search.error_fraction_used, needed)
