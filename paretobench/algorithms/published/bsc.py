"""BucketSort & Compare: every pair of points lowers the bucket of its x.

O(nm + W) time and O(W) memory, for integer x spanning W.
"""

import numpy as np

from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.base.reduction import from_table, plain_frame
from paretobench.algorithms.base.staircases import new_table
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Points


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


def solve(p: Points, q: Points, job: Job) -> Sum:
    frame = plain_frame(p, q)
    frame.check(entries_per_cell=1)
    table = new_table(frame.length, frame.dtype, frame.height, job)
    lower_buckets(*_from_origin(p, table[0]), *_from_origin(q, table[0]), *table)
    return from_table(table, p, q, frame)
