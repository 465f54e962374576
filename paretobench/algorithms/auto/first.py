"""`auto` before its kernels are loaded: small sums by NumPy alone. Loads no numba.

Where several pairs give one point, the witness is the one that the kernels would name. The points
of a strong approximation depend on that choice.
"""

import numpy as np

from paretobench.algorithms.base.job import Job, Sum
from paretobench.primitives.fronts import spans
from paretobench.primitives.types import Ints, Points

MOST_PAIRS = 1 << 20
STRIDE = 7
"""The sums of every so many rows and columns rule out most others before they are sorted."""
FEW_PAIRS = 1 << 12


def wants_simd(p: Points, q: Points) -> bool:
    """Whether the witnesses of small fronts come from `simd`, and not from the sieve."""
    points = len(p) + len(q)
    if p.dtype.kind == "f" or len(p) * len(q) <= 32 * points:
        return False
    (width_p, height_p), (width_q, height_q) = spans(p), spans(q)
    return bool(width_p + width_q <= 16 * points - 1 and height_p + height_q < 1 << 60)


def _front(sums: Points) -> Ints:
    """The rows of the front. Of equal points, the first."""
    order = np.lexsort(sums.T[::-1])
    ys = sums[order, 1]
    return order.compress(np.append(True, ys[1:] < np.minimum.accumulate(ys)[:-1]))


def _by_first_rows(p: Points, q: Points) -> tuple[Points, Ints]:
    """The sum, each point with the first row of p that gives it."""
    xs, ys = (np.add.outer(p[:, axis], q[:, axis]) for axis in (0, 1))
    places = np.arange(xs.size)
    if xs.size > FEW_PAIRS:
        some = np.column_stack([each[::STRIDE, ::STRIDE].ravel() for each in (xs, ys)])
        known_xs, known_ys = some[_front(some)].T
        left = known_xs.searchsorted(xs.ravel()) - 1
        places = np.flatnonzero((left < 0) | (ys.ravel() < known_ys[left]))
    sums = np.column_stack((xs.take(places), ys.take(places)))
    rows = _front(sums)
    return sums[rows], np.column_stack(np.divmod(places[rows], len(q)))


def _order_of_simd(p: Points, q: Points) -> tuple[bool, int]:
    """Whether `simd` would take its rows from q, and in which direction. See `compact_frame`."""
    steps = np.maximum(np.gcd.reduce(np.vstack([np.diff(f, axis=0) for f in (p, q)])), 1)
    of_p, of_q = (np.array(spans(front)) // steps + 1 for front in (p, q))
    axis = int(of_p[1] + of_q[1] < of_p[0] + of_q[0])
    return len(q) * (of_p[axis] + 128) < len(p) * (of_q[axis] + 128), 1 - 2 * axis


def plain_sum(p: Points, q: Points, job: Job) -> Sum:
    swap, way = _order_of_simd(p, q) if wants_simd(p, q) else (len(q) < len(p), 1)
    rows, columns = (q, p) if swap else (p, q)
    points, pairs = _by_first_rows(rows[::way], columns)
    if way < 0:
        pairs[:, 0] = len(rows) - 1 - pairs[:, 0]
    return points, (pairs[:, ::-1] if swap else pairs) if job.witnesses else None
