"""The entry of `auto` for two fronts of two objectives: NumPy or the kernels. Loads no numba."""

import time
from collections.abc import Callable

from paretobench.algorithms import plain
from paretobench.algorithms.auto import ties
from paretobench.algorithms.base.job import Job, Sum, note_step
from paretobench.algorithms.registry import load
from paretobench.primitives.switch import is_plain
from paretobench.primitives.types import Points

AlternativeCost = Callable[[int], float]
"""What the caller would pay without a sum, given the number of points that the sum has so far."""


class AbandonedError(Exception):
    """The caller's alternative has become cheaper than finishing the sum."""


def add_pair(p: Points, q: Points, job: Job, alternative: AlternativeCost | None = None) -> Sum:
    """The sum of two fronts. With an `alternative`, it may raise AbandonedError instead."""
    if not is_plain() or (job.ties_decide and len(p) * len(q) > ties.MAX_PAIRS_FOR_POINTS):
        found = load("auto.shortcut:small_sum")(p, q, job)
        if type(found) is not tuple:
            found = load("auto.named:by_chooser")(p, q, job, found, alternative)
        total: Sum = found
        return total
    started = time.perf_counter()
    by_q, backwards = ties.tie_breaker(p, q) if job.witnesses else (len(q) < len(p), False)
    points, pairs = plain.add_in_order(p, q, None, by_q, backwards)
    note_step(job.route, "NumPy", started)
    return points, pairs if job.witnesses else None
