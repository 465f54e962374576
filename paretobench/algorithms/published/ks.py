"""Kirkpatrick and Seidel's maxima, over all sums: O(nm log k) expected time, and nm memory.

Split the sums at a median x. The lowest one on the left is on the front. Drop all that it
dominates, on both sides, and go on with what is left of each. The median is that of a sample.
"""

from typing import Any

import numpy as np

from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.base.output import from_pairs, output_limit
from paretobench.primitives.jit import borrowing, kernel
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array, Ints, Points, as_int

SAMPLE = 15
_GOLDEN = 0.6180339887498949


@borrowing
def _median(xs: Array, start: int, end: int, sample: Array) -> Any:
    count = min(SAMPLE, end - start)
    for size in range(count):
        x, place = xs[start + as_int(size * _GOLDEN % 1 * (end - start))], size
        while place and sample[place - 1] > x:
            sample[place], place = sample[place - 1], place - 1
        sample[place] = x
    return sample[(count - 1) // 2]


@borrowing
def _lowest_up_to(xs: Array, ys: Array, start: int, end: int, middle: Any) -> Any:
    """The place of the lowest sum whose x is at most `middle`; of those, the leftmost."""
    best: Any = np.uint64(start)
    while xs[best] > middle:
        best += np.uint64(1)
    x, y = xs[best], ys[best]
    for at in range(best, np.uint64(end)):
        if (xs[at] <= middle) & (ys[at] <= y) & ((ys[at] < y) | (xs[at] < x)):
            best, x, y = at, xs[at], ys[at]
    return best


@borrowing
def _partition(
    xs: Array, ys: Array, origins: Ints, start: int, end: int, x: Any, y: Any
) -> tuple[int, int]:
    """Keep the sums left of (x, y), and after them those below it. Returns where each part ends."""
    left = kept = np.uint64(start)
    for at in range(np.uint64(start), np.uint64(end)):
        own_x, own_y, origin = xs[at], ys[at], origins[at]
        xs[kept], ys[kept], origins[kept] = own_x, own_y, origin
        kept += np.uint64((own_x < x) | (own_y < y))
    for at in range(np.uint64(start), kept):
        own_x, own_y, origin = xs[at], ys[at], origins[at]
        xs[at], ys[at], origins[at] = xs[left], ys[left], origins[left]
        xs[left], ys[left], origins[left] = own_x, own_y, origin
        left += np.uint64(own_x < x)
    return as_int(left), as_int(kept)


@kernel
def _maxima(xs: Array, ys: Array, origins: Ints) -> int:
    """Move the front's origins to the start, by rising x, and count them.

    A task is a range of sums, and the point of the front that comes after them, or -1.
    """
    tasks, sample, size = [(0, len(xs), -1)], np.empty(SAMPLE, xs.dtype), 0
    while tasks:
        start, end, after = tasks.pop()
        if start == end:
            if after >= 0:
                origins[size], size = after, size + 1
            continue
        best = _lowest_up_to(xs, ys, start, end, _median(xs, start, end, sample))
        origin = origins[best]
        left, kept = _partition(xs, ys, origins, start, end, xs[best], ys[best])
        # Leave a gap for the new point, so that the front never overwrites a sum that waits.
        xs[kept], ys[kept], origins[kept] = xs[left], ys[left], origins[left]
        tasks.append((left + 1, kept + 1, after))
        tasks.append((start, left, origin))
    return size


def solve(p: Points, q: Points, job: Job) -> Sum:
    require_memory(
        24 * len(p) * len(q), "the list of all sums", "use the algorithm 'auto', or a t (--t)"
    )
    limit = output_limit(p, q)
    xs, ys = (np.add.outer(p[:, axis], q[:, axis]).ravel() for axis in (0, 1))
    origins = np.arange(len(xs))
    pairs = np.column_stack(np.divmod(origins[: _maxima(xs, ys, origins)], len(q)))
    return from_pairs(p, q, pairs, limit, job)
