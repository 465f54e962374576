"""The choice for small fronts, where comparing all methods would take longer than the sum."""

from time import perf_counter

import numpy as np

from paretobench.algorithms.auto import ties
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.base.frames import NARROW_HEIGHT, compact_frame
from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.base.reduction import solve_on_arrays
from paretobench.algorithms.dense import simd, small
from paretobench.algorithms.published import bsc
from paretobench.algorithms.sparse import sieve
from paretobench.primitives.fronts import spans
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Ints, Points

SIEVE_PAIRS_PER_POINT = 1500
"""Up to this the sieve's cost for each pair stays below the grid's for each point."""
BUCKET_PAIRS = 400
SIEVE_ROOM_PER_POINT = 24
SMALL_CELLS_PER_POINT = 40


@kernel
def _by_buckets(p: Points, q: Points) -> tuple[Points, Ints]:
    """The sum of tiny integer fronts, with the witnesses of the sieve; none if they are wide."""
    if float(p[-1, 0]) - float(p[0, 0]) + float(q[-1, 0]) - float(q[0, 0]) > 4 * BUCKET_PAIRS:
        return np.empty((0, 2), np.int64), np.empty((0, 2), np.int64)
    swap = len(q) < len(p)
    total, rows = bsc.add_short(q if swap else p, p if swap else q, len(p) > 0)
    for row in range(len(rows) * swap):
        rows[row, 0], rows[row, 1] = rows[row, 1], rows[row, 0]
    return total, rows


def _in_one_table(p: Points, q: Points) -> Points | None:
    """The sum of integer fronts that are dense and low, unless pruning would pay."""
    (width_p, height_p), (width_q, height_q) = spans(p), spans(q)
    cells, forward, backward = width_p + width_q, len(p) * width_q, len(q) * width_p
    if cells > SMALL_CELLS_PER_POINT * (len(p) + len(q)) or height_p + height_q >= NARROW_HEIGHT:
        return None
    pruned = COSTS["envelopes: cell"] * cells + 2 * COSTS["a start"]  # one is the chooser's own
    if COSTS["simd: row and cell"] * min(forward, backward) > pruned:
        return None
    return small.add(p, q) if forward <= backward else small.add(q, p)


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
    result: Sum | None = None
    if p.dtype.kind == "f":
        pass
    elif not job.witnesses:
        total = _in_one_table(p, q)
        if total is None and ties.wants_simd(p, q):  # dense, and large enough to prune
            return None
        name, result = "simd", None if total is None else (total, None)
    elif pairs <= BUCKET_PAIRS:
        name, result = "bsc", _by_buckets(p, q)
    elif ties.wants_simd(p, q):
        if not ruled:
            return None
        name, result = "simd", solve_on_arrays(simd.convolve, p, q, compact_frame(p, q), job)
    if result is None or not len(result[0]):
        if pairs > SIEVE_PAIRS_PER_POINT * points and not ruled:
            return None
        name, result = "sieve", _sieved(p, q, job, ruled)
    job.route.append((name, perf_counter() - started))
    return result
