"""The choice of method for two fronts of three objectives and more."""

import time

from paretobench.algorithms import plain
from paretobench.algorithms.auto import ties
from paretobench.algorithms.base.job import Job, Sum, note_step
from paretobench.algorithms.spatial.history import History, history_of
from paretobench.primitives.switch import is_plain
from paretobench.primitives.types import Points

UNSIEVED_PAIRS = 3000
UNSIEVED_PAIRS_PER_POINT = 4
"""Up to either of these, filtering all pairs is quicker than sieving them first."""


def _sum(p: Points, q: Points, before: History | None, job: Job) -> tuple[str, Sum]:
    pairs = len(p) * len(q)
    ruled = job.ties_decide and pairs <= ties.DECIDING_SPATIAL_PAIRS
    if is_plain() and (ruled or not job.ties_decide):
        return "NumPy", plain.add(p, q, job.caps)
    from paretobench.algorithms.spatial import sums

    if pairs <= max(UNSIEVED_PAIRS, UNSIEVED_PAIRS_PER_POINT * (len(p) + len(q))):
        return "all pairs", sums.by_all_pairs(p, q, job)
    return "ceilings", sums.by_sieve(p, q, before, job, first_wins=ruled)


def add_in_space(p: Points, q: Points, job: Job) -> Sum:
    """The part of the sum that is within `job.caps`.

    Every method leaves a history, since the next sum's choice among equal witnesses depends on it.
    """
    started = time.perf_counter()
    before = job.history if job.history and job.history.total is p else None
    name, (points, rows) = _sum(p, q, before, job)
    note_step(job.route, name, started)
    assert rows is not None
    job.history = history_of(points, rows, p, q, before)
    return points, rows if job.witnesses else None
