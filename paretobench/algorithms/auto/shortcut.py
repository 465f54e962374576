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
from paretobench.algorithms.base.method import Method, Problem
from paretobench.algorithms.base.reduction import solve_on_arrays
from paretobench.algorithms.dense import simd, small
from paretobench.algorithms.dense.small_table import Wishes
from paretobench.algorithms.many.terms import MOST_MERGED
from paretobench.algorithms.sparse import sieve
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Ints, Points

SIEVE_PAIRS_PER_POINT = 1500
"""Up to this the sieve's cost for each pair stays below the grid's for each point."""
SIEVE_ROOM_PER_POINT = 24
SIEVE_FEW_ROWS_PAIRS = 6000
"""With so few rows that they can be merged, the sieve is quicker only up to so many pairs."""
CELLS_PER_PAIR = 30
"""A pair that is added by itself costs as much as so many cells in a vector."""
CELLS_TO_START = 32_000
"""Laying the fronts out for vectors costs as much as so many cells, however small they are."""
STARTS_TO_PRUNE, STARTS_TO_UNTIE = 8, 12
"""What the chooser costs beyond its work: on dense fronts, and after the sieve has met ties."""
CROWDED_POINTS = 1 << 16
"""In that case, a table may be as long as for so many points."""
UNCACHED_CELLS, UNCACHED = 1 << 15, 1.5
"""In a longer table, a row costs so many times more, since it is not cut into tiles."""
_WIDE, _TALL = -1.0, -2.0


@dataclass(frozen=True)
class Hints:
    """What the chooser should know where no single kernel has found the sum."""

    crowded: bool = False
    """Whether the sieve has met too many ties."""
    table: Method | None = None
    """The single table, if it was given up, with the cost that it then expected."""


_NO_HINTS = Hints()


@kernel
def _in_one_table(
    p: Points, q: Points, witnesses: bool | None, per_cell: float, at_first: float, is_crowded: bool
) -> tuple[Points, Ints | None, float]:
    """The sum of integer fronts and 0; or no points, and _WIDE, _TALL or what it would cost.

    Costs are counted in cells of a vector. The chooser would take so many per cell and at first.
    """
    frame = Frame(*compact_fields(p, q))
    cells, swap = (
        frame.length_a + frame.length_b - 1,
        rows_are_of_q(p, q, frame.length_a, frame.length_b),
    )
    rows, columns = (q, p) if swap else (p, q)
    in_vectors = len(rows) * float((frame.length_a if swap else frame.length_b) + ROW_OVERHEAD)
    by_pairs, cost = CELLS_PER_PAIR * float(len(p) * len(q)), 0.0
    suits_pairs = by_pairs < in_vectors + CELLS_PER_PAIR * cells + CELLS_TO_START
    budget, fixed = per_cell * cells + at_first, CELLS_PER_PAIR * cells * is_crowded
    if not (
        frame.step
        and suits_a_table(CROWDED_POINTS if is_crowded else len(p) + len(q), cells, frame.height)
    ):
        cost = _WIDE
    elif frame.height >= NARROW_HEIGHT:
        cost = _TALL
    elif by_pairs * suits_pairs + fixed > budget:
        cost = min(in_vectors, by_pairs) + fixed
    if cost:
        return np.empty((0, 2), np.int64), None, cost
    if suits_pairs:
        points, pairs = small.add_by_pairs(rows, columns, frame, swap, np.int32, witnesses)
        return points, pairs, 0.0
    wishes = Wishes(budget == math.inf, budget)
    return small.add_by_rows(rows, columns, frame, swap, wishes, witnesses)


def _sieved(p: Points, q: Points, job: Job, must_finish: bool) -> Sum | None:
    swap = len(q) < len(p)
    shorter, longer = (q, p) if swap else (p, q)
    total, rows = sieve.add(shorter, longer, SIEVE_ROOM_PER_POINT * (len(p) + len(q)))
    if not len(total) and must_finish:
        total, rows = sieve.add(shorter, longer, len(p) * len(q))
    if not len(total):
        return None
    return total, (rows[:, ::-1] if swap else rows) if job.witnesses else None


def _by_table(p: Points, q: Points, job: Job, starts: float, is_crowded: bool) -> Sum | float:
    """The sum, unless it costs more than pruning with so many starts; or why there is none."""
    unit, started = COSTS["simd: row and cell"], perf_counter()
    per_cell = 0.0 if is_crowded else COSTS["envelopes: cell"] / unit
    total, rows, cost = _in_one_table(
        p, q, job.witnesses or None, per_cell, starts * COSTS["a start"] / unit, is_crowded
    )
    if cost >= 0:
        job.route.append(("simd", perf_counter() - started))
    return cost or (total, rows)


def _table_method(cost: float) -> Method | None:
    def run(problem: Problem, _: float) -> Sum:
        p, q, witnesses = problem.p, problem.q, problem.job.witnesses or None
        return _in_one_table(p, q, witnesses, 0.0, sys.float_info.max, False)[:2]

    def nanoseconds(problem: Problem) -> float:
        is_long = problem.frame and problem.frame.length > UNCACHED_CELLS
        return cost * problem.costs["simd: row and cell"] * (UNCACHED if is_long else 1)

    return Method("simd", nanoseconds, run, is_sure=True) if cost > 0 else None


def small_sum(p: Points, q: Points, job: Job) -> Sum | Hints:
    """The sum by a single kernel, if one suits these few points or `ties.py` needs it."""
    points, pairs = len(p) + len(q), len(p) * len(q)
    ruled, is_whole = job.witnesses and pairs <= ties.ruled_pairs(job), p.dtype.kind == "i"
    if points > ties.SHORTCUT_POINTS and not ruled:
        return _NO_HINTS
    starts = math.inf if ruled else STARTS_TO_PRUNE
    found = _by_table(p, q, job, starts, False) if is_whole else _WIDE
    if isinstance(found, tuple):
        return found
    started = perf_counter()
    if found == _TALL and ruled:
        total = solve_on_arrays(simd.convolve, p, q, compact_frame(p, q), job)
        note_step(job.route, "simd", started)
        return total
    can_merge = min(len(p), len(q)) <= MOST_MERGED
    most_sieved = SIEVE_FEW_ROWS_PAIRS if can_merge else SIEVE_PAIRS_PER_POINT * points
    if found != _WIDE or not (ruled or pairs <= most_sieved):
        return Hints(table=_table_method(found))
    sieved = _sieved(p, q, job, ruled)
    note_step(job.route, "sieve", started)
    found = sieved or (_by_table(p, q, job, STARTS_TO_UNTIE, True) if is_whole else _WIDE)
    return found if isinstance(found, tuple) else Hints(crowded=True)
