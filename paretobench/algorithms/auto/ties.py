"""Which pair is the witness where several give one point. Loads no numba.

Up to some size, NumPy and the kernels follow one rule, so a caller cannot tell them apart. The rule
is that of the quickest kernel: the first row of the shorter front wins, but on dense integers the
row that `simd` meets first. With more objectives, the first row of the first front wins.
"""

from paretobench.algorithms.base.frames import ROW_OVERHEAD, WIDE_HEIGHT, compact_frame
from paretobench.algorithms.base.job import DENSE_CELLS_PER_POINT, Job
from paretobench.primitives.fronts import spans
from paretobench.primitives.types import Points

PROMISED_PAIRS = 1 << 20
"""The rule holds for the witnesses of two objectives up to so many pairs."""
DECIDING_PAIRS = 1 << 24
"""And up to so many where ties decide the points. Larger sums of that kind are never NumPy's."""
DECIDING_SPATIAL_PAIRS = 1 << 22
SIMD_FROM_PAIRS = 32
"""With fewer pairs for each point, the sieve is quicker than `simd` on small fronts."""
SHORTCUT_POINTS = 1 << 15
"""Two fronts with more points are not small."""


def ruled_pairs(job: Job) -> int:
    """The most pairs for which the kernels must follow the rule."""
    return DECIDING_PAIRS if job.ties_decide else PROMISED_PAIRS if job.witnesses else 0


def wants_simd(p: Points, q: Points) -> bool:
    """Whether the fronts are dense integers, and not so few that the sieve would be quicker."""
    points, pairs = len(p) + len(q), len(p) * len(q)
    if p.dtype.kind == "f" or (points <= SHORTCUT_POINTS and pairs <= SIMD_FROM_PAIRS * points):
        return False
    if pairs > PROMISED_PAIRS or points > SHORTCUT_POINTS:  # worth looking for a common step
        frame = compact_frame(p, q)
        return frame.length <= DENSE_CELLS_PER_POINT * points and frame.height < WIDE_HEIGHT
    (width_p, height_p), (width_q, height_q) = spans(p), spans(q)
    dense = width_p + width_q < DENSE_CELLS_PER_POINT * points
    return bool(dense and height_p + height_q < WIDE_HEIGHT)


def winner(p: Points, q: Points) -> tuple[bool, bool]:
    """Whether the rows of q decide rather than those of p, and whether the last of them wins."""
    if not wants_simd(p, q):
        return len(q) < len(p), False
    frame = compact_frame(p, q)
    by_q = len(q) * (frame.length_a + ROW_OVERHEAD) < len(p) * (frame.length_b + ROW_OVERHEAD)
    return by_q, frame.axis == 1
