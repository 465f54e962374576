"""BucketSort & Compare: every pair of points lowers the bucket of its x.

O(nm + W) time and O(W) memory, for integer x spanning W.
"""

import numpy as np

from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.base.reduction import (
    clear,
    from_table,
    plain_table,
    plain_way_back,
    short_table,
)
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints, Points


@kernel
def lower_buckets(
    xs_p: Array, ys_p: Array, xs_q: Array, ys_q: Array, buckets: Array, witness: Array | None
) -> None:
    """Lower buckets[x] to y for each sum (x, y), noting the x of its first point."""
    for i in range(len(xs_p)):
        x, y = xs_p[i], ys_p[i]
        for j in range(len(xs_q)):
            k = np.uint64(x + xs_q[j])
            if y + ys_q[j] < buckets[k]:
                buckets[k] = y + ys_q[j]
                if witness is not None:
                    witness[k] = x


@kernel
def _from_origin(front: Points, like: Array) -> tuple[Array, Array]:
    xs, ys = np.empty(len(front), np.int64), np.empty(len(front), like.dtype)
    for row in range(len(front)):
        xs[row], ys[row] = front[row, 0] - front[0, 0], front[row, 1] - front[-1, 1]
    return xs, ys


@kernel
def _fill(p: Points, q: Points, buckets: Array, witness: Array | None) -> None:
    clear(buckets, witness, p, q)
    (xs_p, ys_p), (xs_q, ys_q) = _from_origin(p, buckets), _from_origin(q, buckets)
    lower_buckets(xs_p, ys_p, xs_q, ys_q, buckets, witness)


@kernel
def add_short(p: Points, q: Points, witnesses: bool) -> tuple[Points, Ints]:
    """The whole of `solve` in one call. No points if the table is not short."""
    buckets = short_table(p, q)
    if witnesses and len(buckets):
        witness = np.empty_like(buckets)
        _fill(p, q, buckets, witness)
        return plain_way_back(buckets, witness, p, q)
    if len(buckets):
        _fill(p, q, buckets, None)
    return plain_way_back(buckets, None, p, q)


def solve(p: Points, q: Points, job: Job) -> Sum:
    points, pairs = add_short(p, q, job.witnesses)
    if len(points):
        return points, pairs if job.witnesses else None
    frame, table = plain_table(p, q, job, entries_per_cell=1)
    _fill(p, q, *table)
    return from_table(table, p, q, frame)
