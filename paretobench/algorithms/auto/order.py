"""The order in which `auto` adds many sets of two objectives, and by which means.

Integer sets are added in a balanced tree, down to runs of them that one table takes whole. The
left half is summed first, which shows how large such sums get. The right half is then added to it
in the way that promises to be cheapest: in a table, by merges, or as a sum of its own. Should that
last step prove dearer than adding its sets one at a time, the chooser gives it up. Floats must keep
their order, and so form a chain.
"""

import bisect
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from paretobench.algorithms import plain
from paretobench.algorithms.auto import ties
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.base.frames import NARROW_HEIGHT
from paretobench.algorithms.base.job import DENSE_CELLS_PER_POINT, Job, Sum, TooDearError, note_step
from paretobench.algorithms.many.layout import TablePlan, plan_table
from paretobench.algorithms.many.terms import MOST_MERGED, Terms
from paretobench.algorithms.many.trails import Partial
from paretobench.primitives.packed import ends_of, sizes_of
from paretobench.primitives.switch import is_plain
from paretobench.primitives.types import Ints, Points

Result = TypeVar("Result")

GROWTH = 2.5
"""While a sum takes as many sets again, it has on average so many times its points."""
UNSPLIT_POINTS = 32
"""Sets with so few points in all are not split: Python would take longer than they do."""
CHAINED_POINTS = 200
"""Floats in any order are added one set at a time while they have no more points in all."""
WORTH_A_PLAN = 100_000
"""Below this product of sets and points, choosing an order costs more than it saves."""
CALLS_PER_SET = 4
"""What a tree spends in Python for each set, in calls of a kernel."""
USUAL_STEPS = 3
"""A pair that takes more steps than this has gone badly, and makes later pairs look dearer."""
TANGENT_SETS = range(6, 65)
MOST_DOUBT = 16
"""A pair is never expected to take more than so many times what it usually does."""
FEW_SETS_PENALTY = 5
"""For few sets a table must promise so many times its start: they may not need its kernels."""
_GOLDEN = (5**0.5 - 1) / 2


def has_a_choice(fronts: Sequence[Points]) -> bool:
    """Whether a tree could save more than planning it costs."""
    return len(fronts) > 3 and len(fronts) * sum(map(len, fronts)) > WORTH_A_PLAN


def mixed(fronts: Sequence[Points]) -> Ints:
    """Small and narrow integer sets first. Those that are alike are mixed, however they came.

    Sets sorted by slope would give partial sums that are nearly straight, and far larger.
    """
    lows, highs = ends_of(fronts)
    spans = highs.astype(float) - lows
    usual = np.median(spans, axis=0) + 1
    wide = np.floor(np.log2(np.maximum(spans[:, 0] / usual[0], spans[:, 1] / usual[1]) + 1) / 4)
    return np.lexsort((np.arange(len(spans)) * _GOLDEN % 1, wide, np.log2(sizes_of(fronts)) // 2))


def _noted(name: str, add: Callable[..., Result], terms: Terms, *given: Any) -> Result:
    started = time.perf_counter()
    result = add(terms, *given)
    note_step(terms.job.route, name, started)
    return result


def _by_numpy(terms: Terms, total: Partial, *places: int, last_row_wins: bool) -> Partial:
    """Stands in for `table` and `merges`, in which the rows of the new set decide ties."""

    def add(p: Points, q: Points, job: Job) -> Sum:
        points, pairs = plain.add_in_order(p, q, job.caps, True, last_row_wins)
        return points, pairs if job.witnesses else None

    return _noted("NumPy", Terms.one_at_a_time, terms, total, *places, add)


def _in_a_table(
    terms: Terms, total: Partial, start: int, first: int, end: int, plan: TablePlan
) -> Partial:
    if is_plain():
        return _by_numpy(terms, total, start, first, end, last_row_wins=plan.axis == 1)
    from paretobench.algorithms.many import table

    return _noted("table", table.add, terms, total, start, first, end, plan)


def _by_merges(terms: Terms, total: Partial, start: int, first: int, end: int) -> Partial:
    if is_plain():
        return _by_numpy(terms, total, start, first, end, last_row_wins=False)
    from paretobench.algorithms.many import merges

    return _noted("merges", merges.add, terms, total, start, first, end)


class _Tree:
    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._rows = [0, *terms.sizes.cumsum().tolist()]
        self._widths, self._heights = ([0, *each] for each in terms.spans.cumsum(axis=0).T.tolist())
        self._large = [0, *(terms.sizes > MOST_MERGED).cumsum().tolist()]
        """For each place, how many sets before it are too large to merge."""
        self._setup = COSTS["table: a start"] * (1 if terms.are_many else FEW_SETS_PENALTY)
        self._try_tangents = True
        """False once `tangents` has been given up."""
        self._doubt = 1.0
        """Grows whenever a pair took many attempts, or had to be given up."""

    def total(self, start: int, end: int) -> Partial:
        """The sum of the sets from `start` to `end`."""
        if end - start == 1:
            return self._terms.one(start)
        before, after = self._rows[start], self._rows[end]
        if total := self._all_in_a_table(start, end) or self._along_tangents(start, end):
            return total
        middle = bisect.bisect(self._rows, (before + after) / 2, start + 2, end) - 1
        if after - before <= UNSPLIT_POINTS:
            middle = start + 1
        return self._onto(self.total(start, middle), start, middle, end)

    def _all_in_a_table(self, start: int, end: int) -> Partial | None:
        """The sum, if a table takes less than the mere calls of a tree would."""
        terms, rows = self._terms, self._rows[end] - self._rows[start] - (end - start)
        cells = min(self._cells(start, end) / 2, terms.least_room)
        cost = COSTS["table: a start"] + COSTS["table: point and cell"] * rows * cells
        cost += COSTS["table: cell"] * cells
        if not terms.are_many or cost > CALLS_PER_SET * COSTS["many: a call"] * (end - start):
            return None
        first = terms.one(start)
        if not (plan := plan_table(terms, first, start, start + 1, end)):
            return None
        total = _in_a_table(terms, first, start, start + 1, end, plan)
        return replace(total, cost=cost)

    def _along_tangents(self, start: int, end: int) -> Partial | None:
        """The sum of a moderate number of dense sets, unless too many of their points matter."""
        terms, count, cells = self._terms, end - start, self._cells(start, end)
        rows = self._rows[end] - self._rows[start]
        suits = count in TANGENT_SETS and rows > MOST_MERGED * count
        if not (self._try_tangents and suits and cells <= DENSE_CELLS_PER_POINT * rows):
            return None
        tree = (COSTS["many: cell of a pair"] * cells + COSTS["a start"]) * math.log2(count)
        fixed = COSTS["tangents: cell"] * cells * count / 2 + COSTS["many: a call"] * count
        if tree < fixed + self._setup:
            return None
        # It breaks ties in its own way, which NumPy cannot follow.
        promised = terms.job.ties_decide or not terms.are_many
        if promised and cells * rows / count <= ties.ruled_pairs(terms.job):
            return None
        first = terms.one(start)
        plan = plan_table(terms, first, start, start + 1, end)
        if not plan or plan.height >= NARROW_HEIGHT or (is_plain() and not terms.job.ties_decide):
            return None
        from paretobench.algorithms.many import tangents

        budget = (tree - fixed) / COSTS["tangents: point and cell"]
        total = _noted("tangents", tangents.add, terms, first, start, start + 1, end, plan, budget)
        self._try_tangents = total is not None
        return total and replace(total, cost=2 * fixed)

    def _cells(self, start: int, end: int) -> float:
        """The length of an array over the shorter axis."""
        width = self._widths[end] - self._widths[start]
        return float(min(width, self._heights[end] - self._heights[start]))

    def _in_turn(self, size: float, start: int, first: int, end: int) -> float:
        """What it surely takes at most to add the sets one at a time to a sum of this size."""
        rows = self._rows[end] - self._rows[first]
        cost = COSTS["merges: sum"] * rows * size
        cells = (self._cells(start, first) + self._cells(start, end)) / 2
        if cells <= DENSE_CELLS_PER_POINT * size:
            each = COSTS["simd: row and cell"] * rows + COSTS["table: cell"] * (end - first)
            cost = min(cost, each * cells)
        return cost + (0 if self._merges(first, end) else COSTS["many: a call"] * (end - first))

    def _merges(self, first: int, end: int) -> bool:
        return self._terms.are_many and self._large[first] == self._large[end]

    def _onto(self, left: Partial, start: int, first: int, end: int) -> Partial:
        """The left sum, of the sets from `start` to `first`, with those up to `end` added."""
        terms, size, cells = self._terms, len(left.points), self._cells(start, end)
        pair = min(COSTS["many: point of a pair"] * size, COSTS["many: cell of a pair"] * cells)
        pair = COSTS["a start"] + self._doubt * pair + (left.cost if end - first > 1 else 0)
        in_turn = self._in_turn(GROWTH * size, start, first, end)
        plan, in_table = self._table(left, start, first, end, min(pair, in_turn))
        if pair < min(in_turn, in_table):
            right = self.total(first, end)

            def cost_apart(points: int) -> float:
                nonlocal in_turn
                in_turn = self._in_turn(max(points, GROWTH * size), start, first, end)
                return min(in_table, in_turn)

            terms.job.cost_apart = cost_apart if end - first > 1 else None
            steps = len(terms.job.route)
            try:
                total = terms.joined(left, right, start, end)
                if len(terms.job.route) > steps + USUAL_STEPS:
                    self._doubt = min(2 * self._doubt, MOST_DOUBT)
                return replace(total, cost=left.cost + pair)
            except TooDearError:
                self._doubt = min(4 * self._doubt, MOST_DOUBT)
                terms.count(first + 1 - end, len(left.points))
            finally:
                terms.job.cost_apart = None
        if plan and in_table < in_turn:
            total = _in_a_table(terms, left, start, first, end, plan)
        elif self._merges(first, end):
            total = in_a_chain(terms, left, start, first, end)
        else:
            total = terms.one_at_a_time(left, start, first, end)
        return replace(total, cost=left.cost + min(in_turn, in_table))

    def _table(
        self, left: Partial, start: int, first: int, end: int, rival: float
    ) -> tuple[TablePlan | None, float]:
        """A table and its cost. None is looked for unless it could be worth its own planning."""
        terms, rows = self._terms, self._rows[end] - self._rows[first] - (end - first)
        cells = self._cells(start, first)
        least = COSTS["table: point and cell"] * rows * min(cells, terms.least_room)
        dense = cells <= DENSE_CELLS_PER_POINT * len(left.points)  # or a common step may shorten it
        if rival <= self._setup or (dense and least > rival):
            return None, math.inf
        if not (plan := plan_table(terms, left, start, first, end)):
            return None, math.inf
        cost = COSTS["table: point and cell"] * plan.work + COSTS["table: cell"] * plan.lengths[-1]
        return plan, COSTS["table: a start"] + cost


def in_a_tree(terms: Terms) -> Partial:
    """The sum of integer sets."""
    return _Tree(terms).total(0, len(terms))


def in_a_chain(terms: Terms, total: Partial, start: int, first: int, end: int) -> Partial:
    """`Terms.one_at_a_time`, with each run of tiny sets added by merges."""
    if not terms.are_many:
        return terms.one_at_a_time(total, start, first, end)
    large = first + np.flatnonzero(terms.sizes[first:end] > MOST_MERGED)
    for place in (*large.tolist(), end):
        if first < place:
            total = _by_merges(terms, total, start, first, place)
        total = terms.one_at_a_time(total, start, place, min(place + 1, end))
        first = place + 1
    return total


def in_halves(terms: Terms, start: int, end: int) -> Partial:
    """The sum of some sets of floats whose order is free. It does not depend on any cost."""
    rows = terms.sizes[start:end].cumsum()
    if end - start == 1 or rows[-1] <= CHAINED_POINTS:
        return in_a_chain(terms, terms.one(start), start, start + 1, end)
    middle = start + min(max(1, int(rows.searchsorted(rows[-1] / 2))), end - start - 1)
    return terms.joined(in_halves(terms, start, middle), in_halves(terms, middle, end), start, end)
