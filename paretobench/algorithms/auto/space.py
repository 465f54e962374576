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
"""Up to either size, filtering all pairs is quicker than sieving them first."""


def _sum(p: Points, q: Points, before: History | None, job: Job) -> tuple[str, Sum]:
    """The name of the method chosen, and the sum that it gives."""
    pairs = len(p) * len(q)
    needs_tie_rule = job.ties_decide and pairs <= ties.MAX_SPATIAL_PAIRS
    if is_plain() and (needs_tie_rule or not job.ties_decide):
        return "NumPy", plain.add(p, q, job.caps)
    from paretobench.algorithms.spatial import sums

    if pairs <= max(UNSIEVED_PAIRS, UNSIEVED_PAIRS_PER_POINT * (len(p) + len(q))):
        return "all pairs", sums.by_all_pairs(p, q, job)
    return "ceilings", sums.by_sieve(p, q, before, job, first_wins=needs_tie_rule)


def add_in_space(p: Points, q: Points, job: Job) -> Sum:
    """The points of the sum that are within `job.caps`.

    Every method updates `job.history`, since the next sum's choice among equal witnesses uses it.
    """
    started = time.perf_counter()
    before = job.history if job.history and job.history.total is p else None
    name, (points, rows) = _sum(p, q, before, job)
    note_step(job.route, name, started)
    assert rows is not None
    job.history = history_of(points, rows, p, q, before)
    return points, rows if job.witnesses else None
