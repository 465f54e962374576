"""The choice for small fronts, where comparing all methods would take longer than the sum."""

import math
import sys
from dataclasses import dataclass
from time import perf_counter

import numpy as np

from paretobench.algorithms.auto import ties
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.auto.ties import rows_are_of_q, suits_a_table
from paretobench.algorithms.base.frames import (
    NARROW_HEIGHT,
    ROW_OVERHEAD,
    Frame,
    compact_fields,
    compact_frame,
)
from paretobench.algorithms.base.job import Job, Sum, note_step
from paretobench.algorithms.base.method import Method, Problem, without_pauses
from paretobench.algorithms.base.reduction import solve_on_arrays
from paretobench.algorithms.dense import simd, small
from paretobench.algorithms.dense.small_table import TableOptions
from paretobench.algorithms.many.terms import MOST_MERGED
from paretobench.algorithms.sparse import sieve
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Ints, Points

MAX_POINTS = 1 << 15
"""The most points in both fronts for which a single kernel is tried."""
SIEVE_PAIRS_PER_POINT = 1500
"""The most pairs per point for the sieve. With more, the grid is quicker."""
SIEVE_ROOM_PER_POINT = 24
"""The candidate sums per point that the sieve keeps before it gives up."""
SIEVE_FEW_ROWS_PAIRS = 6000
"""The most pairs for the sieve where one front is short enough for `merges`."""
CELLS_PER_PAIR = 30
"""The cost of adding one pair by itself, in cells of a vectorised row."""
CELLS_TO_START = 32_000
"""The fixed cost of laying the fronts out for vectors, in the same unit."""
CHOOSER_STARTS, CHOOSER_STARTS_WITH_TIES = 8, 12
"""The chooser's fixed cost in starts: on dense fronts, and after the sieve has met many ties."""
POINTS_WITH_TIES = 1 << 16
"""After the sieve has met many ties, a table may be as long as for fronts of this many points."""
LONG_TABLE_CELLS, UNCACHED_FACTOR = 1 << 15, 1.5
"""Rows cost more by this factor in a table longer than this, which is not cut into tiles."""
_TOO_WIDE, _TOO_TALL = -1.0, -2.0
"""Returned in place of a cost if the table has too many cells, or values too large for int32."""


@dataclass(frozen=True)
class Hints:
    """What the chooser should know when no single kernel has found the sum."""

    many_ties: bool = False
    """Whether the sieve gave up because too many sums tie."""
    table: Method | None = None
    """The small table as a method, if it stopped because it expected to cost too much."""


_NO_HINTS = Hints()


@kernel
def _in_one_table(
    p: Points, q: Points, witnesses: bool | None, per_cell: float, fixed: float, many_ties: bool
) -> tuple[Points, Ints | None, float]:
    """Add integer fronts in a table, within a budget of `fixed` plus `per_cell` for each cell.

    Returns the sum and 0. If it does not finish, it returns no points, and _TOO_WIDE, _TOO_TALL or
    the cost that it expects. Costs are counted in cells of a vectorised row.
    """
    frame = Frame(*compact_fields(p, q))
    cells = frame.length_a + frame.length_b - 1
    swap = rows_are_of_q(p, q, frame.length_a, frame.length_b)
    rows, columns = (q, p) if swap else (p, q)
    by_rows = len(rows) * float((frame.length_a if swap else frame.length_b) + ROW_OVERHEAD)
    by_pairs = CELLS_PER_PAIR * float(len(p) * len(q))
    prefers_pairs = by_pairs < by_rows + CELLS_PER_PAIR * cells + CELLS_TO_START
    budget = per_cell * cells + fixed
    long_table_cost = CELLS_PER_PAIR * cells if many_ties else 0
    size = POINTS_WITH_TIES if many_ties else len(p) + len(q)
    cost = 0.0
    if not frame.step or not suits_a_table(size, cells, frame.height):
        cost = _TOO_WIDE
    elif frame.height >= NARROW_HEIGHT:
        cost = _TOO_TALL
    elif long_table_cost + (by_pairs if prefers_pairs else 0.0) > budget:
        cost = long_table_cost + min(by_rows, by_pairs)
    if cost:
        return np.empty((0, 2), np.int64), None, cost
    if prefers_pairs:
        points, pairs = small.add_by_pairs(rows, columns, frame, swap, np.int32, witnesses)
        return points, pairs, 0.0
    options = TableOptions(budget == math.inf, budget)
    return small.add_by_rows(rows, columns, frame, swap, options, witnesses)


def _by_sieve(p: Points, q: Points, job: Job, must_finish: bool) -> Sum | None:
    """The sum by the sieve; None if it meets too many ties and need not finish."""
    swap = len(q) < len(p)
    shorter, longer = (q, p) if swap else (p, q)
    points, pairs = sieve.add(shorter, longer, SIEVE_ROOM_PER_POINT * (len(p) + len(q)))
    if not len(points) and must_finish:
        points, pairs = sieve.add(shorter, longer, len(p) * len(q))
    if not len(points):
        return None
    if not job.witnesses:
        return points, None
    return points, pairs[:, ::-1] if swap else pairs


def _by_table(p: Points, q: Points, job: Job, starts: float, many_ties: bool) -> Sum | float:
    """The sum by `_in_one_table`, or the number that it returns if it does not finish.

    Its budget is what the chooser would cost: `starts` starts and, without ties, `envelopes`.
    """
    if p.dtype.kind != "i":
        return _TOO_WIDE
    unit, started = COSTS["simd: row and cell"], perf_counter()
    per_cell = 0.0 if many_ties else COSTS["envelopes: cell"] / unit
    fixed = starts * COSTS["a start"] / unit
    points, pairs, cost = _in_one_table(p, q, job.witnesses or None, per_cell, fixed, many_ties)
    if cost >= 0:
        job.route.append(("simd", perf_counter() - started))
    return cost or (points, pairs)


def _table_method(cells: float) -> Method:
    """`_in_one_table` without a budget, as a method that costs `cells` cells."""

    def solve(problem: Problem) -> Sum:
        p, q, witnesses = problem.p, problem.q, problem.job.witnesses or None
        return _in_one_table(p, q, witnesses, 0.0, sys.float_info.max, False)[:2]

    def cost(problem: Problem) -> float:
        is_long = problem.frame and problem.frame.length > LONG_TABLE_CELLS
        return cells * problem.costs["simd: row and cell"] * (UNCACHED_FACTOR if is_long else 1)

    return Method("simd", cost, without_pauses(solve), is_predictable=True)


def small_sum(p: Points, q: Points, job: Job) -> Sum | Hints:
    """The sum by a single kernel, if the fronts are small or the tie rule requires one."""
    points, pairs = len(p) + len(q), len(p) * len(q)
    needs_tie_rule = job.witnesses and pairs <= ties.rule_limit(job)
    if points > MAX_POINTS and not needs_tie_rule:
        return _NO_HINTS
    found = _by_table(p, q, job, math.inf if needs_tie_rule else CHOOSER_STARTS, False)
    if isinstance(found, tuple):
        return found
    if found > 0:
        return Hints(table=_table_method(found))
    started = perf_counter()
    if found == _TOO_TALL:
        if not needs_tie_rule:
            return _NO_HINTS
        total = solve_on_arrays(simd.convolve, p, q, compact_frame(p, q), job)
        note_step(job.route, "simd", started)
        return total
    can_merge = min(len(p), len(q)) <= MOST_MERGED
    max_pairs = SIEVE_FEW_ROWS_PAIRS if can_merge else SIEVE_PAIRS_PER_POINT * points
    if pairs > max_pairs and not needs_tie_rule:
        return _NO_HINTS
    sieved = _by_sieve(p, q, job, needs_tie_rule)
    note_step(job.route, "sieve", started)
    found = sieved or _by_table(p, q, job, CHOOSER_STARTS_WITH_TIES, True)
    return found if isinstance(found, tuple) else Hints(many_ties=True)
