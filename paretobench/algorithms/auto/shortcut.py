"""The choice for small fronts, where comparing all methods would take longer than the sum."""

import time

from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.base.method import CELLS_PER_POINT
from paretobench.algorithms.base.staircases import NARROW_HEIGHT
from paretobench.algorithms.dense import small
from paretobench.algorithms.sparse import sieve
from paretobench.primitives.fronts import spans
from paretobench.primitives.types import Points

MOST_POINTS = 1 << 15
SIEVE_PAIRS_PER_POINT = 1500
"""Up to this the sieve's cost for each pair stays below branch and bound's for each point."""
SMALL_CELLS_PER_POINT = 40


def small_sum(p: Points, q: Points, job: Job) -> Sum | None:
    """The sum by a single kernel, if one suits these few points."""
    points, started = len(p) + len(q), time.perf_counter()
    if points > MOST_POINTS:
        return None
    if p.dtype.kind == "i":
        (width_p, height_p), (width_q, height_q) = spans(p), spans(q)
        cells, forward, backward = width_p + width_q, len(p) * width_q, len(q) * width_p
        if job.witnesses:
            if cells <= CELLS_PER_POINT * points and len(p) * len(q) > 32 * points:
                return None
        elif cells <= SMALL_CELLS_PER_POINT * points and height_p + height_q < NARROW_HEIGHT:
            quadratic = COSTS["simd: row and cell"] * min(forward, backward)
            if quadratic > COSTS["bnb on arrays: cell"] * cells:
                return None
            result = small.add(p, q) if forward <= backward else small.add(q, p)
            job.route.append(("simd", time.perf_counter() - started))
            return result, None
    if len(p) * len(q) > SIEVE_PAIRS_PER_POINT * points:
        return None
    swap = len(q) < len(p)
    result, pairs = sieve.add(q, p) if swap else sieve.add(p, q)
    job.route.append(("sieve", time.perf_counter() - started))
    if not len(result):
        return None
    return result, (pairs[:, ::-1] if swap else pairs) if job.witnesses else None
