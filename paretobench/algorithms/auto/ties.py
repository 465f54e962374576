"""Which pair is the witness where several give one point. Loads no numba.

Up to some size, NumPy and the kernels follow one rule, so a caller cannot tell them apart. The rule
is that of the quickest kernel: the first row of the shorter front wins, but in a table the
row that comes first there. With more objectives, the first row of the first front wins.
"""

from paretobench.algorithms.base.frames import ROW_OVERHEAD, WIDE_HEIGHT, compact_frame
from paretobench.algorithms.base.job import Job
from paretobench.primitives.loops import inner_loop
from paretobench.primitives.types import Points

PROMISED_PAIRS = 1 << 20
"""The rule holds for the witnesses of two objectives up to so many pairs."""
DECIDING_PAIRS = 1 << 24
"""And up to so many where ties decide the points. Larger sums of that kind are never NumPy's."""
DECIDING_SPATIAL_PAIRS = 1 << 22
TABLE_CELLS_PER_POINT, FREE_CELLS = 40, 3000
"""With a longer table, the sieve is quicker on small fronts."""
CACHED_CELLS_PER_POINT, CACHED_CELLS = 150, 1 << 16
"""But cells cost less in a table that stays in the cache."""
SHORTCUT_POINTS = 1 << 15
"""Two fronts with more points are not small."""


def ruled_pairs(job: Job) -> int:
    """The most pairs for which the kernels must follow the rule."""
    return DECIDING_PAIRS if job.ties_decide else PROMISED_PAIRS if job.witnesses else 0


@inner_loop
def suits_a_table(points: int, cells: int, height: int) -> bool:
    cached = min(CACHED_CELLS_PER_POINT * points, CACHED_CELLS)
    return (
        cells <= max(TABLE_CELLS_PER_POINT * points + FREE_CELLS, cached) and height < WIDE_HEIGHT
    )


@inner_loop
def rows_are_of_q(p: Points, q: Points, length_a: int, length_b: int) -> bool:
    return len(q) * (length_a + ROW_OVERHEAD) < len(p) * (length_b + ROW_OVERHEAD)


def winner(p: Points, q: Points) -> tuple[bool, bool]:
    """Whether the rows of q decide rather than those of p, and whether the last of them wins."""
    frame = compact_frame(p, q) if p.dtype.kind == "i" else None
    if not frame or not suits_a_table.py_func(len(p) + len(q), frame.length, frame.height):
        return len(q) < len(p), False
    return rows_are_of_q.py_func(p, q, frame.length_a, frame.length_b), frame.axis == 1
