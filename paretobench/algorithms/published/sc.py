"""Sort & Compare (Funke et al.): all sums in lexicographic order, through a heap of rows.

O(nm log min(n, m)) time; memory linear in input plus output.
"""

from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.base.output import doubled, from_pairs, output_limit
from paretobench.primitives.jit import inlined, kernel
from paretobench.primitives.types import Array, Ints, Points

WORK_AT_ONCE = 1 << 28
_STEPS_PER_SIFT = 64


class _Heap(NamedTuple):
    """The next sum of each row that has one left, and the column that each row has come to."""

    xs: Array
    ys: Array
    rows: Ints
    columns: Ints


@inlined
def _replace_top(xs: Array, ys: Array, rows: Ints, size: int, x: Any, y: Any, row: int) -> None:
    """Put (x, y, row) in place of the heap's least entry."""
    hole, child = 0, 1
    while child < size:
        left, right = np.uint64(child), np.uint64(min(child + 1, size - 1))
        child += (xs[right] < xs[left]) | ((xs[right] == xs[left]) & (ys[right] < ys[left]))
        least, above = np.uint64(child), np.uint64(hole)
        if x < xs[least] or (x == xs[least] and y <= ys[least]):
            break
        xs[above], ys[above], rows[above] = xs[least], ys[least], rows[least]
        hole, child = child, 2 * child + 1
    xs[hole], ys[hole], rows[hole] = x, y, row


@kernel
def _sort_and_compare(
    p: Points, q: Points, heap: _Heap, size: int, pairs: Ints, found: int
) -> tuple[int, int]:
    """Go on until `pairs` is full or it is time to look for an interrupt. Returns both counts."""
    xs, ys, rows, columns = heap
    last_x = p[pairs[found - 1, 0], 0] + q[pairs[found - 1, 1], 0]
    last_y, work = p[pairs[found - 1, 0], 1] + q[pairs[found - 1, 1], 1], 0
    while size and found < len(pairs) and work < WORK_AT_ONCE:
        i = rows[0]
        j = columns[i]
        if ys[0] < last_y:
            found += xs[0] > last_x  # rounding can give two float sums of a row the same x
            pairs[found - 1, 0], pairs[found - 1, 1] = i, j
            last_x, last_y = xs[0], ys[0]
        # A dominated successor does not end its row: later sums of the row lie lower.
        own_y = p[i, 1]
        while j < len(q) and own_y + q[np.uint64(j), 1] >= last_y:
            j += 1
        work += _STEPS_PER_SIFT + j - columns[i]
        if j < len(q):
            columns[i] = j
            _replace_top(xs, ys, rows, size, p[i, 0] + q[j, 0], p[i, 1] + q[j, 1], i)
        else:
            size -= 1
            _replace_top(xs, ys, rows, size, xs[size], ys[size], rows[size])
    return size, found


def _pairs(p: Points, q: Points, limit: int) -> Ints:
    """The first sums of the rows are sorted by x, so already a heap."""
    heap = _Heap(
        p[:, 0] + q[0, 0], p[:, 1] + q[0, 1], np.arange(len(p)), np.zeros(len(p), np.int64)
    )
    pairs, size, found = np.zeros((len(p) + len(q), 2), np.int64), len(p), 1
    while size and found <= limit:
        pairs = doubled(pairs) if found == len(pairs) else pairs
        size, found = _sort_and_compare(p, q, heap, size, pairs, found)
    return pairs[:found]


def solve(p: Points, q: Points, job: Job) -> Sum:
    limit = output_limit(p, q)
    if len(p) <= len(q):
        return from_pairs(p, q, _pairs(p, q, limit), limit, job)
    return from_pairs(p, q, _pairs(q, p, limit)[:, ::-1], limit, job)
