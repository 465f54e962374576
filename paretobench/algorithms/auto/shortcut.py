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
from paretobench.algorithms.base.job import Job, Sum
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
_DONE, _WIDE, _TALL, _PRUNABLE = range(4)


@kernel
def _in_one_table(
    p: Points, q: Points, witnesses: bool | None, per_cell: float, at_first: float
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
    if not (frame.step and suits_a_table(len(p) + len(q), cells, frame.height)):
        outcome = _WIDE
    elif frame.height >= NARROW_HEIGHT:
        outcome = _TALL
    elif min(in_vectors, by_pairs) > per_cell * cells + at_first:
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


def small_sum(p: Points, q: Points, job: Job) -> Sum | None:
    """The sum by a single kernel, if one suits these few points or `ties.py` needs it."""
    points, pairs, started = len(p) + len(q), len(p) * len(q), perf_counter()
    ruled = job.witnesses and pairs <= ties.ruled_pairs(job)
    if points > ties.SHORTCUT_POINTS and not ruled:
        return None
    outcome, result = _WIDE, None
    if p.dtype.kind == "i":
        unit = COSTS["simd: row and cell"]
        at_first = math.inf if ruled else 2 * COSTS["a start"] / unit  # one is the chooser's own
        outcome, total, rows = _in_one_table(
            p, q, job.witnesses or None, COSTS["envelopes: cell"] / unit, at_first
        )
        if outcome == _DONE:
            job.route.append(("simd", perf_counter() - started))
            return total, rows
    if outcome == _TALL and ruled:
        name, result = "simd", solve_on_arrays(simd.convolve, p, q, compact_frame(p, q), job)
    elif outcome == _WIDE and (ruled or pairs <= SIEVE_PAIRS_PER_POINT * points):
        name, result = "sieve", _sieved(p, q, job, ruled)
    else:
        return None
    job.route.append((name, perf_counter() - started))
    return result
