"""The tie rule: which pair is the witness where several give the same point. Loads no numba.

Up to a size, NumPy and the kernels follow one rule, so that their results are identical. The rule
is what the quickest kernel does. In the sieve, the first row of the shorter front wins. In a table,
the row with the first cell wins. With more objectives, the first row of the first front wins.
"""

from paretobench.algorithms.base.frames import ROW_OVERHEAD, WIDE_HEIGHT, compact_frame
from paretobench.algorithms.base.job import Job
from paretobench.primitives.loops import inner_loop
from paretobench.primitives.types import Points

MAX_PAIRS_FOR_WITNESSES = 1 << 20
"""The most pairs for which the tie rule is applied when ties change only the witnesses."""
MAX_PAIRS_FOR_POINTS = 1 << 24
"""The most pairs for which it is applied when ties change the result. Beyond, only kernels run."""
MAX_SPATIAL_PAIRS = 1 << 22
"""MAX_PAIRS_FOR_POINTS for three objectives and more."""
TABLE_CELLS_PER_POINT, FREE_CELLS = 40, 3000
"""The longest table for small fronts, per point and in addition. Beyond, the sieve is quicker."""
CACHED_CELLS_PER_POINT, CACHED_CELLS = 150, 1 << 16
"""A table that stays in the cache may be longer, per point and in all."""


def rule_limit(job: Job) -> int:
    """The most pairs for which the kernels must follow the tie rule in this job."""
    if job.ties_decide:
        return MAX_PAIRS_FOR_POINTS
    return MAX_PAIRS_FOR_WITNESSES if job.witnesses and not job.any_witness else 0


@inner_loop
def suits_a_table(points: int, cells: int, height: int) -> bool:
    """Whether small integer fronts are added in a table, and not by the sieve."""
    uncached = TABLE_CELLS_PER_POINT * points + FREE_CELLS
    cached = min(CACHED_CELLS_PER_POINT * points, CACHED_CELLS)
    return cells <= max(uncached, cached) and height < WIDE_HEIGHT


@inner_loop
def rows_are_of_q(p: Points, q: Points, length_a: int, length_b: int) -> bool:
    """Whether a table is filled quicker by a row for each point of q than for each point of p."""
    return len(q) * (length_a + ROW_OVERHEAD) < len(p) * (length_b + ROW_OVERHEAD)


def tie_breaker(p: Points, q: Points) -> tuple[bool, bool]:
    """Whether ties are broken by the row of q, not of p, and whether the last such row wins."""
    frame = compact_frame(p, q) if p.dtype.kind == "i" else None
    if not frame or not suits_a_table.py_func(len(p) + len(q), frame.length, frame.height):
        return len(q) < len(p), False
    return rows_are_of_q.py_func(p, q, frame.length_a, frame.length_b), frame.axis == 1
