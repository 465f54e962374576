"""The size limit for a sum of two fronts, which can have a point for every pair."""

import functools

import numpy as np

from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.base.output_size import most_points, refuse, refuse_by_sample
from paretobench.primitives.fronts import spans, take
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Ints, Points


@kernel
def _rows_tried(p: Points, q: Points, i: int, j: int) -> int:
    """The `rows_tried` of `refuse_by_sample`: a binary search in q for each other row of p."""
    x, y = p[i, 0] + q[j, 0], p[i, 1] + q[j, 1]
    for turn in range(1, len(p)):
        row = (i + turn * 2_147_483_647) % len(p)  # a prime stride meets a better row early
        low, high = 0, len(q)
        while low < high:
            middle = (low + high) // 2
            if p[row, 0] + q[middle, 0] <= x:
                low = middle + 1
            else:
                high = middle
        if low and p[row, 1] + q[low - 1, 1] <= y:
            return turn
    return len(p)


def output_limit(p: Points, q: Points) -> int:
    """The most points that the sum may have. Raises at once if a sample shows far more."""
    most = len(p) * len(q)
    if p.dtype.kind == "i":
        for span_p, span_q in zip(spans(p), spans(q), strict=True):
            most = min(most, span_p + span_q + 1)
    limit = most_points(most)
    if limit >= most:
        return most
    rows, columns = (p, q) if len(p) <= len(q) else (q, p)
    refuse_by_sample(len(rows), len(columns), limit, functools.partial(_rows_tried, rows, columns))
    return limit


@kernel
def doubled(pairs: Ints) -> Ints:
    """A copy of `pairs` in an array of twice the length."""
    larger = np.empty((2 * len(pairs), 2), np.int64)
    for row in range(len(pairs)):
        larger[row, 0], larger[row, 1] = pairs[row, 0], pairs[row, 1]
    return larger


def from_pairs(p: Points, q: Points, pairs: Ints, limit: int, job: Job) -> Sum:
    """The sum whose witnesses are `pairs`. Raises if there are more than `limit`."""
    if len(pairs) > limit:
        refuse(limit)
    return take(p, pairs[:, 0]) + take(q, pairs[:, 1]), pairs if job.witnesses else None
