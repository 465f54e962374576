"""Successive Sweep Search (Funke et al.): one sweep over the matrix of sums for each output point.

O((n + m) k) time for k output points; memory linear in input plus output.
"""

from typing import Any

import numpy as np

from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.base.output import doubled, from_pairs, output_limit
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Ints, Points


@kernel
def _least_below(p: Points, q: Points, ceiling: Any) -> tuple[int, int]:
    """The range-minimum oracle: the lexicographically least sum with y < ceiling, or (-1, -1).

    Each column's first such row is its best, and that row only moves up from column to column.
    """
    best_i = best_j = -1
    best_x, best_y = p[-1, 0] + q[-1, 0], ceiling
    i = len(p)
    for j in range(len(q)):
        while i > 0 and p[np.uint64(i - 1), 1] + q[j, 1] < ceiling:
            i -= 1
        if i < len(p):
            x, y = p[np.uint64(i), 0] + q[j, 0], p[np.uint64(i), 1] + q[j, 1]
            if x < best_x or (x == best_x and y < best_y):
                best_i, best_j, best_x, best_y = i, j, x, y
            if i == 0:
                break
    return best_i, best_j


@kernel
def _sweep_search(p: Points, q: Points, limit: int) -> Ints:
    pairs = np.zeros((len(p) + len(q), 2), np.int64)
    found, last_x, last_y = 1, p[0, 0] + q[0, 0], p[0, 1] + q[0, 1]
    while found <= limit:
        i, j = _least_below(p, q, last_y)
        if i < 0:
            break
        if found == len(pairs):
            pairs = doubled(pairs)
        found += p[i, 0] + q[j, 0] > last_x  # rounding can give two float sums the same x
        pairs[found - 1, 0], pairs[found - 1, 1] = i, j
        last_x, last_y = p[i, 0] + q[j, 0], p[i, 1] + q[j, 1]
    return pairs[:found]


def solve(p: Points, q: Points, job: Job) -> Sum:
    limit = output_limit(p, q)
    return from_pairs(p, q, _sweep_search(p, q, limit), limit, job)
