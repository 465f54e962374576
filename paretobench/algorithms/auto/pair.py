"""Where `auto` starts on two fronts of two objectives: NumPy or the kernels. Loads no numba."""

import time

from paretobench.algorithms import plain
from paretobench.algorithms.auto import ties
from paretobench.algorithms.base.job import Job, Sum, note_step
from paretobench.algorithms.registry import load
from paretobench.primitives.switch import is_plain
from paretobench.primitives.types import Points


def add_pair(p: Points, q: Points, job: Job) -> Sum:
    """The fastest route for the data at hand."""
    if not is_plain() or (job.ties_decide and len(p) * len(q) > ties.DECIDING_PAIRS):
        found = load("auto.shortcut:small_sum")(p, q, job)
        if type(found) is not tuple:
            found = load("auto.named:by_chooser")(p, q, job, found)
        total: Sum = found
        return total
    started = time.perf_counter()
    by_q, backwards = ties.winner(p, q) if job.witnesses else (len(q) < len(p), False)
    points, pairs = plain.add_in_order(p, q, None, by_q, backwards)
    note_step(job.route, "NumPy", started)
    return points, pairs if job.witnesses else None
