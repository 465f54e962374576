"""Small sums in one pass, where setting up branch and bound would cost more than it saves.

The sums along the hulls' witness path give each cell of a grid over x a ceiling. Only blocks of
pairs, and then pairs, that reach under their cell's ceiling become candidates.
"""

import numpy as np

from paretobench.algorithms.candidates import (
    ROW_SHIFT,
    Sums,
    as_result,
    cell_of,
    grid_over,
    new_sums,
    sweep_into,
)
from paretobench.algorithms.job import Job, Sum
from paretobench.primitives.jit import inlined, kernel
from paretobench.primitives.types import Ints, Points

BLOCK = 8


@inlined
def _steeper(u: Points, u0: int, u1: int, v: Points, v0: int, v1: int) -> bool:
    """Whether u falls faster from row u0 to u1 than v does. Rounding here costs only time."""
    drop_u, run_u = float(u[u0, 1]) - float(u[u1, 1]), float(u[u1, 0]) - float(u[u0, 0])
    drop_v, run_v = float(v[v0, 1]) - float(v[v1, 1]), float(v[v1, 0]) - float(v[v0, 0])
    return drop_u * run_v > drop_v * run_u


@kernel
def _next_vertices(front: Points) -> Ints:
    """For each row, the next vertex of the lower hull of the points from that row on."""
    last = len(front) - 1
    following = np.empty(len(front), np.int64)
    following[last] = last
    for row in range(last - 1, -1, -1):
        vertex = row + 1
        while vertex < last and not _steeper(front, row, vertex, front, vertex, following[vertex]):
            vertex = following[vertex]
        following[row] = vertex
    return following


@inlined
def _put(sums: Sums, place: int, p: Points, i: int, q: Points, j: int) -> None:
    at, row, column = np.uint64(place), np.uint64(i), np.uint64(j)
    sums.xs[at], sums.ys[at] = p[row, 0] + q[column, 0], p[row, 1] + q[column, 1]
    sums.origins[at] = (i << ROW_SHIFT) + j


@kernel
def _hull_path(p: Points, q: Points, sums: Sums) -> int:
    next_p, next_q = _next_vertices(p), _next_vertices(q)
    i = j = 0
    _put(sums, 0, p, 0, q, 0)
    while i + j < len(p) + len(q) - 2:
        along_p = j == len(q) - 1 or (i < len(p) - 1 and _steeper(p, i, next_p[i], q, j, next_q[j]))
        for _ in range(next_p[i] - i if along_p else next_q[j] - j):
            i += along_p
            j += not along_p
            _put(sums, i + j, p, i, q, j)
    return i + j + 1


@kernel
def _sift(p: Points, q: Points, sums: Sums) -> int:
    """Fill `sums` with a superset of the Pareto sum, the leftmost sum first; return its size."""
    count = _hull_path(p, q, sums)
    cells = 4 * count
    grid = grid_over(sums.xs[0], sums.xs[count - 1], cells)
    ceilings = np.empty(cells + 2, p.dtype)  # the lowest y of a candidate in an earlier cell
    for cell in range(cells + 2):
        ceilings[cell] = sums.ys[0]
    for point in range(count):
        ceilings[cell_of(sums.xs[point], grid) + np.uint64(1)] = sums.ys[point]
    for cell in range(1, cells + 2):
        ceilings[cell] = min(ceilings[cell], ceilings[cell - 1])
    for i0 in range(0, len(p), BLOCK):
        i1 = min(i0 + BLOCK, len(p))
        for j0 in range(0, len(q), BLOCK):
            j1 = min(j0 + BLOCK, len(q))
            if p[i1 - 1, 1] + q[j1 - 1, 1] >= ceilings[cell_of(p[i0, 0] + q[j0, 0], grid)]:
                continue
            for i in range(i0, i1):
                if p[i, 1] + q[j1 - 1, 1] >= ceilings[cell_of(p[i, 0] + q[j0, 0], grid)]:
                    continue
                for j in range(j0, j1):
                    _put(sums, count, p, i, q, j)
                    at = np.uint64(count)
                    count += sums.ys[at] < ceilings[cell_of(sums.xs[at], grid)]
    return count


def solve(p: Points, q: Points, job: Job) -> Sum:
    sums = new_sums((len(p) + 1) * (len(q) + 1), p.dtype)
    count = _sift(p, q, sums)
    front = new_sums(count + 1, p.dtype)
    return as_result(front, sweep_into(front, sums, count, sums.xs[0], p[-1, 0] + q[-1, 0]), job)
