"""The order in which `auto` adds many sets of two objectives, and the method for each addition.

Integer sets are added in a balanced tree. The left half of a node is summed first, which shows how
large such sums get. The right half is then added in the way with the least expected cost: in a
table, one set at a time, or as a sum of its own in a *join* of two partial sums. Floats must keep
their order, and so form a chain.

`start`, `first` and `end` are positions in the order of `Terms`: a partial sum holds the sets from
`start` to `first`, and those from `first` to `end` are added to it.
"""

import bisect
import functools
import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from paretobench.algorithms import plain
from paretobench.algorithms.auto import ties
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.auto.pair import AbandonedError, AlternativeCost, add_pair
from paretobench.algorithms.base.frames import NARROW_HEIGHT
from paretobench.algorithms.base.job import DENSE_CELLS_PER_POINT, Job, Sum, note_step
from paretobench.algorithms.many.layout import TablePlan, plan_table
from paretobench.algorithms.many.terms import MOST_MERGED, Terms
from paretobench.algorithms.many.trails import Partial
from paretobench.algorithms.many.windows import sum_within
from paretobench.primitives.packed import ends_of, sizes_of
from paretobench.primitives.switch import is_plain
from paretobench.primitives.types import Ints, Points

GROWTH = 2.5
"""The mean size of a partial sum while its number of sets doubles, relative to its first size."""
UNSPLIT_POINTS = 32
"""Sets with at most this many points in all are not split: Python's overhead would dominate."""
CHAINED_POINTS = 200
"""Floats in a free order are added one set at a time up to this many points in all."""
MIN_TREE_WORK = 100_000
"""Below this product of sets and points, planning a tree costs more than it saves."""
CALLS_PER_SET = 4
"""The Python overhead of a tree for each set, in kernel calls."""
TANGENT_SETS = range(6, 65)
"""The numbers of sets on which `tangents` is tried."""
JOIN_PENALTY, MAX_JOIN_PENALTY = 4, 16
"""Each abandoned join raises the expected cost of later joins by a factor, up to a maximum."""
FEW_SETS_PENALTY = 5
"""A factor on a table's fixed cost where the sets are few, and so may not need its kernels."""
_GOLDEN_RATIO = (5**0.5 - 1) / 2


def is_worth_a_tree(fronts: Sequence[Points]) -> bool:
    """Whether a tree could save more than planning it costs."""
    return len(fronts) > 3 and len(fronts) * sum(map(len, fronts)) > MIN_TREE_WORK


def mixed(fronts: Sequence[Points]) -> Ints:
    """An order of integer sets: small and narrow ones first, and similar ones shuffled.

    Sets sorted by slope would give partial sums that are nearly straight, and far larger.
    """
    lows, highs = ends_of(fronts)
    spans = highs.astype(float) - lows
    relative = spans / (np.median(spans, axis=0) + 1)
    span_class = np.floor(np.log2(np.maximum(relative[:, 0], relative[:, 1]) + 1) / 4)
    size_class = np.log2(sizes_of(fronts)) // 2
    shuffle = np.arange(len(spans)) * _GOLDEN_RATIO % 1
    return np.lexsort((shuffle, span_class, size_class))


def _by_numpy(
    terms: Terms, total: Partial, start: int, first: int, end: int, last_row_wins: bool
) -> Partial:
    """What `table` or `merges` would give. In both, the rows of the added set break ties."""

    def add(p: Points, q: Points, job: Job) -> Sum:
        points, pairs = plain.add_in_order(p, q, job.caps, True, last_row_wins)
        return points, pairs if job.witnesses else None

    started = time.perf_counter()
    total = terms.one_at_a_time(total, start, first, end, add)
    note_step(terms.job.route, "NumPy", started)
    return total


def _in_a_table(
    terms: Terms, total: Partial, start: int, first: int, end: int, plan: TablePlan
) -> Partial:
    if is_plain():
        return _by_numpy(terms, total, start, first, end, last_row_wins=plan.axis == 1)
    from paretobench.algorithms.many import table

    started = time.perf_counter()
    total = table.add(terms, total, start, first, end, plan)
    note_step(terms.job.route, "table", started)
    return total


def _by_merges(terms: Terms, total: Partial, start: int, first: int, end: int) -> Partial:
    if is_plain():
        return _by_numpy(terms, total, start, first, end, last_row_wins=False)
    from paretobench.algorithms.many import merges

    started = time.perf_counter()
    total = merges.add(terms, total, start, first, end)
    note_step(terms.job.route, "merges", started)
    return total


class _Tree:
    """The balanced tree over integer sets. Its lists are prefix sums over the sets in order."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._rows = [0, *terms.sizes.cumsum().tolist()]
        self._widths, self._heights = ([0, *each] for each in terms.spans.cumsum(axis=0).T.tolist())
        self._unmergeable = [0, *(terms.sizes > MOST_MERGED).cumsum().tolist()]
        self._table_setup = COSTS["table: a start"] * (1 if terms.are_many else FEW_SETS_PENALTY)
        self._try_tangents = True
        self._join_penalty = 1

    def total(self, start: int, end: int) -> Partial:
        """The sum of the sets from `start` to `end`."""
        if end - start == 1:
            return self._terms.one(start)
        if total := self._all_in_a_table(start, end) or self._along_tangents(start, end):
            return total
        before, after = self._rows[start], self._rows[end]
        if after - before <= UNSPLIT_POINTS:
            middle = start + 1
        else:
            middle = bisect.bisect(self._rows, (before + after) / 2, start + 2, end) - 1
        return self._add_right_half(self.total(start, middle), start, middle, end)

    def _all_in_a_table(self, start: int, end: int) -> Partial | None:
        """The sum in one table, if that costs less than a tree's Python overhead alone."""
        terms, rows = self._terms, self._rows[end] - self._rows[start] - (end - start)
        cells = min(self._cells(start, end) / 2, terms.least_room)
        cost = COSTS["table: a start"] + COSTS["table: point and cell"] * rows * cells
        cost += COSTS["table: cell"] * cells
        if not terms.are_many or cost > CALLS_PER_SET * COSTS["many: a call"] * (end - start):
            return None
        first_set = terms.one(start)
        if not (plan := plan_table(terms, first_set, start, start + 1, end)):
            return None
        total = _in_a_table(terms, first_set, start, start + 1, end, plan)
        return replace(total, cost=cost)

    def _along_tangents(self, start: int, end: int) -> Partial | None:
        """The sum by `tangents`, if the sets suit it and it finishes quicker than a tree would."""
        terms, count, cells = self._terms, end - start, self._cells(start, end)
        rows = self._rows[end] - self._rows[start]
        suits = count in TANGENT_SETS and rows > MOST_MERGED * count
        if not (self._try_tangents and suits and cells <= DENSE_CELLS_PER_POINT * rows):
            return None
        tree_cost = (COSTS["many: cell of a pair"] * cells + COSTS["a start"]) * math.log2(count)
        fixed_cost = COSTS["tangents: cell"] * cells * count / 2 + COSTS["many: a call"] * count
        if tree_cost < fixed_cost + self._table_setup:
            return None
        # `tangents` does not follow the tie rule of ties.py.
        needs_tie_rule = terms.job.ties_decide or not terms.are_many
        if needs_tie_rule and cells * rows / count <= ties.rule_limit(terms.job):
            return None
        first_set = terms.one(start)
        plan = plan_table(terms, first_set, start, start + 1, end)
        if not plan or plan.height >= NARROW_HEIGHT or (is_plain() and not terms.job.ties_decide):
            return None
        from paretobench.algorithms.many import tangents

        budget = (tree_cost - fixed_cost) / COSTS["tangents: point and cell"]
        started = time.perf_counter()
        total = tangents.add(terms, first_set, start, start + 1, end, plan, budget)
        note_step(terms.job.route, "tangents", started)
        if total is None:
            self._try_tangents = False
            return None
        return replace(total, cost=2 * fixed_cost)

    def _cells(self, start: int, end: int) -> float:
        """The length of a table for the sum of some sets, over its shorter axis."""
        width = self._widths[end] - self._widths[start]
        return float(min(width, self._heights[end] - self._heights[start]))

    def _can_merge(self, first: int, end: int) -> bool:
        return self._terms.are_many and self._unmergeable[first] == self._unmergeable[end]

    def _chain_cost(self, size: float, start: int, first: int, end: int) -> float:
        """The most that adding the sets one at a time costs, if the partial sums have this size."""
        rows = self._rows[end] - self._rows[first]
        cost = COSTS["merges: sum"] * rows * size
        cells = (self._cells(start, first) + self._cells(start, end)) / 2
        if cells <= DENSE_CELLS_PER_POINT * size:
            per_cell = COSTS["simd: row and cell"] * rows + COSTS["table: cell"] * (end - first)
            cost = min(cost, per_cell * cells)
        return cost + (0 if self._can_merge(first, end) else COSTS["many: a call"] * (end - first))

    def _add_right_half(self, left: Partial, start: int, first: int, end: int) -> Partial:
        """Add the sets from `first` to `end` to `left`, by a join, a table or a chain."""
        terms, size, cells = self._terms, len(left.points), self._cells(start, end)
        usual = min(COSTS["many: point of a pair"] * size, COSTS["many: cell of a pair"] * cells)
        right_cost = left.cost if end - first > 1 else 0
        join_cost = COSTS["a start"] + self._join_penalty * usual + right_cost
        chain_cost = self._chain_cost(GROWTH * size, start, first, end)
        plan, table_cost = self._plan_table(left, start, first, end, min(join_cost, chain_cost))

        def direct_cost(front_size: int) -> float:
            """The cost without a join. A join under way may show that the sum is larger."""
            nonlocal chain_cost
            chain_cost = self._chain_cost(max(front_size, GROWTH * size), start, first, end)
            return min(table_cost, chain_cost)

        if join_cost < min(chain_cost, table_cost):
            if total := self._join(left, start, first, end, direct_cost):
                return replace(total, cost=left.cost + join_cost)
            self._join_penalty = min(JOIN_PENALTY * self._join_penalty, MAX_JOIN_PENALTY)
        if plan and table_cost < chain_cost:
            total = _in_a_table(terms, left, start, first, end, plan)
        elif self._can_merge(first, end):
            total = in_a_chain(terms, left, start, first, end)
        else:
            total = terms.one_at_a_time(left, start, first, end)
        return replace(total, cost=left.cost + min(chain_cost, table_cost))

    def _join(
        self, left: Partial, start: int, first: int, end: int, direct_cost: AlternativeCost
    ) -> Partial | None:
        """Sum the right half and add it to `left`. None if the chooser prefers `direct_cost`.

        A join costs far more than usual where the partial sums are nearly straight, and that shows
        only while it runs.
        """
        terms, right = self._terms, self.total(first, end)
        alternative = direct_cost if end - first > 1 else None
        add = functools.partial(add_pair, alternative=alternative)

        def add_within_caps(p: Points, q: Points, job: Job) -> Sum:
            return sum_within(add, p, q, job) if job.caps else add(p, q, job)

        try:
            return terms.joined(left, right, start, end, add_within_caps)
        except AbandonedError:
            terms.count(first + 1 - end, len(left.points))  # take back the right half's progress
            return None

    def _plan_table(
        self, left: Partial, start: int, first: int, end: int, rival_cost: float
    ) -> tuple[TablePlan | None, float]:
        """The plan and cost of a table; None and infinity if it cannot beat `rival_cost`."""
        terms, rows = self._terms, self._rows[end] - self._rows[first] - (end - first)
        cells = self._cells(start, first)
        least_cost = COSTS["table: point and cell"] * rows * min(cells, terms.least_room)
        # A sparse table may yet shrink by a common step, so `least_cost` bounds only a dense one.
        is_dense = cells <= DENSE_CELLS_PER_POINT * len(left.points)
        if rival_cost <= self._table_setup or (is_dense and least_cost > rival_cost):
            return None, math.inf
        if not (plan := plan_table(terms, left, start, first, end)):
            return None, math.inf
        cost = COSTS["table: point and cell"] * plan.work + COSTS["table: cell"] * plan.lengths[-1]
        return plan, COSTS["table: a start"] + cost


def in_a_tree(terms: Terms) -> Partial:
    """The sum of integer sets."""
    return _Tree(terms).total(0, len(terms))


def in_a_chain(terms: Terms, total: Partial, start: int, first: int, end: int) -> Partial:
    """`Terms.one_at_a_time`, with each run of tiny sets added by `merges`."""
    if not terms.are_many:
        return terms.one_at_a_time(total, start, first, end)
    large_sets = first + np.flatnonzero(terms.sizes[first:end] > MOST_MERGED)
    for position in (*large_sets.tolist(), end):
        if first < position:
            total = _by_merges(terms, total, start, first, position)
        total = terms.one_at_a_time(total, start, position, min(position + 1, end))
        first = position + 1
    return total


def in_halves(terms: Terms, start: int, end: int) -> Partial:
    """The sum of float sets whose order is free. The order, and so the rounding, ignores costs."""
    rows = terms.sizes[start:end].cumsum()
    if end - start == 1 or rows[-1] <= CHAINED_POINTS:
        return in_a_chain(terms, terms.one(start), start, start + 1, end)
    middle = start + min(max(1, int(rows.searchsorted(rows[-1] / 2))), end - start - 1)
    return terms.joined(in_halves(terms, start, middle), in_halves(terms, middle, end), start, end)
