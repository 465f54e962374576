"""Where a call of `auto` starts: with NumPy or with the kernels. Loads no numba."""

import functools
import time
from collections.abc import Callable

from paretobench.algorithms.auto.first import MOST_PAIRS, plain_sum
from paretobench.algorithms.base.job import Job, Sum, note_step
from paretobench.primitives import warmup
from paretobench.primitives.types import Points


@functools.cache
def _compiled() -> Callable[[Points, Points, Job], Sum]:
    from paretobench.algorithms.auto.named import auto

    return auto


def auto(p: Points, q: Points, job: Job) -> Sum:
    """The fastest route for the data at hand, loading included."""
    if warmup.state.warm or len(p) * len(q) > MOST_PAIRS or len(p) + len(q) > warmup.MOST_ROWS:
        return _compiled()(p, q, job)
    started = time.perf_counter()
    result = plain_sum(p, q, job)
    note_step(job.route, "NumPy", started)
    warmup.charge(started)
    return result
