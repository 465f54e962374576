"""The choice for small fronts, where comparing all methods would take longer than the sum."""

import math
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
from paretobench.algorithms.base.reduction import solve_on_arrays
from paretobench.algorithms.dense import simd, small
from paretobench.algorithms.sparse import sieve
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Ints, Points

SIEVE_PAIRS_PER_POINT = 1500
"""Up to this the sieve's cost for each pair stays below the grid's for each point."""
SIEVE_ROOM_PER_POINT = 24
CELLS_PER_PAIR = 30
"""A pair that is added by itself costs as much as so many cells in a vector."""
STARTS_TO_PRUNE, STARTS_TO_UNTIE = 3, 40
"""What the chooser costs beyond its work: on dense fronts, and after the sieve has met ties."""
CROWDED_POINTS = 1 << 16
"""In that case, a table may be as long as for so many points."""
_DONE, _WIDE, _TALL, _PRUNABLE = range(4)


@kernel
def _in_one_table(
    p: Points, q: Points, witnesses: bool | None, per_cell: float, at_first: float, is_crowded: bool
) -> tuple[int, Points, Ints | None]:
    """The sum of integer fronts, or why not. Pruning would cost so many cells in vectors."""
    frame = Frame(*compact_fields(p, q))
    cells, swap = (
        frame.length_a + frame.length_b - 1,
        rows_are_of_q(p, q, frame.length_a, frame.length_b),
    )
    rows, columns = (q, p) if swap else (p, q)
    in_vectors = len(rows) * float((frame.length_a if swap else frame.length_b) + ROW_OVERHEAD)
    by_pairs, outcome = CELLS_PER_PAIR * float(len(p) * len(q)), _DONE
    if not (
        frame.step
        and suits_a_table(CROWDED_POINTS if is_crowded else len(p) + len(q), cells, frame.height)
    ):
        outcome = _WIDE
    elif frame.height >= NARROW_HEIGHT:
        outcome = _TALL
    elif (
        min(in_vectors, by_pairs) + CELLS_PER_PAIR * cells * is_crowded
        > per_cell * cells + at_first
    ):
        outcome = _PRUNABLE
    if outcome != _DONE:
        return outcome, np.empty((0, 2), np.int64), None
    points, pairs = small.add(
        rows, columns, frame, by_pairs < in_vectors + CELLS_PER_PAIR * cells, swap, witnesses
    )
    return outcome, points, pairs


def _sieved(p: Points, q: Points, job: Job, must_finish: bool) -> Sum | None:
    swap = len(q) < len(p)
    shorter, longer = (q, p) if swap else (p, q)
    total, rows = sieve.add(shorter, longer, SIEVE_ROOM_PER_POINT * (len(p) + len(q)))
    if not len(total) and must_finish:
        total, rows = sieve.add(shorter, longer, len(p) * len(q))
    if not len(total):
        return None
    return total, (rows[:, ::-1] if swap else rows) if job.witnesses else None


def _by_table(
    p: Points, q: Points, job: Job, starts: float, is_crowded: bool
) -> tuple[int, Sum | None]:
    """The outcome and the sum, unless that costs more than pruning with so many starts."""
    unit, started = COSTS["simd: row and cell"], perf_counter()
    per_cell = 0.0 if is_crowded else COSTS["envelopes: cell"] / unit
    outcome, total, rows = _in_one_table(
        p, q, job.witnesses or None, per_cell, starts * COSTS["a start"] / unit, is_crowded
    )
    if outcome != _DONE:
        return outcome, None
    job.route.append(("simd", perf_counter() - started))
    return outcome, (total, rows)


def small_sum(p: Points, q: Points, job: Job) -> Sum | None:
    """The sum by a single kernel, if one suits these few points or `ties.py` needs it."""
    points, pairs = len(p) + len(q), len(p) * len(q)
    ruled, is_whole = job.witnesses and pairs <= ties.ruled_pairs(job), p.dtype.kind == "i"
    if points > ties.SHORTCUT_POINTS and not ruled:
        return None
    starts = math.inf if ruled else STARTS_TO_PRUNE
    outcome, result = _by_table(p, q, job, starts, False) if is_whole else (_WIDE, None)
    if result:
        return result
    started = perf_counter()
    if outcome == _TALL and ruled:
        result = solve_on_arrays(simd.convolve, p, q, compact_frame(p, q), job)
        note_step(job.route, "simd", started)
    elif outcome == _WIDE and (ruled or pairs <= SIEVE_PAIRS_PER_POINT * points):
        result = _sieved(p, q, job, ruled)
        note_step(job.route, "sieve", started)
        if not result and is_whole:
            result = _by_table(p, q, job, STARTS_TO_UNTIE, True)[1]
    return result
