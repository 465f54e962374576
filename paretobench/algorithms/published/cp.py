"""Convex pruning (Bringmann and Cassis): solve only the boxes near the hulls' witness path.

With Γ the largest gap between an array and its lower hull, a pair (i, j) is *relevant* if the
hulls' sum there is within 2Γ of the hulls' convolution. No other pair is a witness. O(W²) time
with the paper's inner solver, and Õ(ΓW) with `band`.
"""

import numpy as np

from paretobench.algorithms.base.job import Convolution, Convolve, Job, Sum
from paretobench.algorithms.base.reduction import (
    clear,
    from_table,
    plain_staircase,
    plain_table,
    plain_way_back,
    short_table,
)
from paretobench.algorithms.base.staircases import drops
from paretobench.algorithms.published.bsc import lower_buckets
from paretobench.primitives.hulls import lower_hull, merge_convex
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Floats, Ints, Points

SMALLEST_SPLIT = 32
"""A box with no longer side is solved whole, even if part of it is irrelevant."""
SMALLEST_INNER = 256
"""A box with a shorter side goes to `enhanced`: calling another solver would cost more."""


@kernel
def _interpolated(a: Array, hull: Ints) -> tuple[Floats, float]:
    """The hull's height in every cell (the paper's A'), and the array's largest gap above it."""
    convex, gap = np.zeros(len(a)), 0.0
    for edge in range(1, len(hull)):
        left, right = hull[edge - 1], hull[edge]
        slope = (a[left] - a[right]) / (right - left)
        for i in range(left, right):
            convex[i] = a[right] + slope * (right - i)
            gap = max(gap, a[i] - convex[i])
    return convex, gap


@kernel
def _witness_path(a: Array, hull_a: Ints, b: Array, hull_b: Ints) -> Ints:
    """For each k, an i at which the two hulls attain their min-plus convolution."""
    vertices = np.empty(len(hull_a) + len(hull_b) - 1, np.int64)
    merge_convex(a[hull_a], b[hull_b], (hull_a, hull_b), None, vertices)
    path, k = np.zeros(len(a) + len(b) - 1, np.int64), 0
    for vertex in range(1, len(vertices)):
        u = vertices[vertex]
        while k < hull_a[u] + hull_b[vertex - u]:
            path[k + 1], k = path[k] + u - vertices[vertex - 1], k + 1
    return path


@kernel
def _side(convex_a: Floats, convex_b: Floats, path: Ints, reach: float, i: int, j: int) -> int:
    """0 for a relevant pair; otherwise 1 above the witness path (j too large) and -1 below."""
    best = path[i + j]
    if convex_a[i] + convex_b[j] <= convex_a[best] + convex_b[i + j - best] + reach:
        return 0
    return 1 if i < best else -1


@kernel
def _relevant_boxes(
    convex_a: Floats, convex_b: Floats, path: Ints, reach: float, smallest: int
) -> Ints:
    """Rows (i0, i1, j0, j1), ends excluded, that cover every relevant pair once."""
    todo = [(0, len(convex_a), 0, len(convex_b))]
    kept = todo[:0]
    while todo:
        i0, i1, j0, j1 = todo.pop()
        upper_left = _side(convex_a, convex_b, path, reach, i0, j1 - 1)
        lower_right = _side(convex_a, convex_b, path, reach, i1 - 1, j0)
        if lower_right > 0 or upper_left < 0:  # the corner nearest to the path is outside
            continue
        if upper_left == lower_right == 0 or max(i1 - i0, j1 - j0) <= smallest:
            kept.append((i0, i1, j0, j1))
        elif i1 - i0 >= j1 - j0:
            todo.append(((i0 + i1) // 2, i1, j0, j1))
            todo.append((i0, (i0 + i1) // 2, j0, j1))
        else:
            todo.append((i0, i1, (j0 + j1) // 2, j1))
            todo.append((i0, i1, j0, (j0 + j1) // 2))
    return np.array(kept)


@kernel
def _run_ranks(starts: Ints, length: int) -> Ints:
    """For each cell, and for the end, how many runs start before it."""
    ranks = np.zeros(length + 1, np.int64)
    for cell in range(length):
        seen = ranks[cell]
        ranks[cell + 1] = seen + (seen < len(starts) and starts[seen] == cell)
    return ranks


@kernel
def _solve_enhanced(a: Array, b: Array, boxes: Ints, values: Array, witness: Array | None) -> None:
    """The enhanced convolution in each box, on runs found once for the whole arrays."""
    starts_a, starts_b = drops(a), drops(b)
    runs_a, runs_b = a[starts_a], b[starts_b]
    ranks_a, ranks_b = _run_ranks(starts_a, len(a)), _run_ranks(starts_b, len(b))
    for box in range(len(boxes)):
        u0, u1 = ranks_a[boxes[box, 0]], ranks_a[boxes[box, 1]]
        v0, v1 = ranks_b[boxes[box, 2]], ranks_b[boxes[box, 3]]
        lower_buckets(
            starts_a[u0:u1], runs_a[u0:u1], starts_b[v0:v1], runs_b[v0:v1], values, witness
        )


def _solve_with(
    inner: Convolve, a: Array, b: Array, box: list[int], table: Convolution, job: Job
) -> None:
    i0, i1, j0, j1 = box
    found, behind = inner(a[i0:i1] - a[i1 - 1], b[j0:j1] - b[j1 - 1], Job(job.witnesses))
    cells = drops(found)
    sums = found[cells] + (a[i1 - 1] + b[j1 - 1])
    values, witness = table
    better = sums < values[i0 + j0 + cells]
    values[i0 + j0 + cells[better]] = sums[better]
    if witness is not None and behind is not None:
        witness[i0 + j0 + cells[better]] = i0 + behind[cells[better]]


@kernel
def _pruned(a: Array, b: Array, smallest: int) -> tuple[Ints, float, float]:
    """The relevant boxes, Γ, and the share of all pairs that lie outside the boxes."""
    hull_a, hull_b = lower_hull(np.arange(len(a)), a), lower_hull(np.arange(len(b)), b)
    (convex_a, gap_a), (convex_b, gap_b) = _interpolated(a, hull_a), _interpolated(b, hull_b)
    gamma = max(1.0, gap_a, gap_b)
    # The hulls are exact, their heights rounded: the margin keeps every relevant pair.
    reach = 2 * gamma + (a[0] + b[0]) * 2.0**-46
    boxes = _relevant_boxes(
        convex_a, convex_b, _witness_path(a, hull_a, b, hull_b), reach, smallest
    )
    kept = 0
    for box in range(len(boxes)):
        kept += (boxes[box, 1] - boxes[box, 0]) * (boxes[box, 3] - boxes[box, 2])
    return boxes, gamma, 1 - kept / (len(a) * len(b))


@kernel
def _fill(
    p: Points, q: Points, smallest: int, values: Array, witness: Array | None
) -> tuple[float, float]:
    clear(values, witness, p, q)
    a, b = plain_staircase(p, values), plain_staircase(q, values)
    boxes, gamma, pruned = _pruned(a, b, smallest)
    _solve_enhanced(a, b, boxes, values, witness)
    return gamma, pruned


def _fill_with(
    inner: Convolve, p: Points, q: Points, table: Convolution, job: Job
) -> tuple[float, float]:
    clear(*table, p, q)
    a, b = plain_staircase(p, table[0]), plain_staircase(q, table[0])
    boxes, gamma, pruned = _pruned(a, b, SMALLEST_SPLIT)
    large = np.minimum(boxes[:, 1] - boxes[:, 0], boxes[:, 3] - boxes[:, 2]) >= SMALLEST_INNER
    for box in boxes[large].tolist():
        _solve_with(inner, a, b, box, table, job)
    _solve_enhanced(a, b, boxes[~large], *table)
    return gamma, pruned


@kernel
def _add_short(
    p: Points, q: Points, witnesses: bool, smallest: int
) -> tuple[Points, Ints, float, float]:
    """The whole of `solve` in one call, as for BSC, so that small input compares the algorithms."""
    values, gamma, pruned = short_table(p, q), 0.0, 0.0
    if witnesses and len(values):
        witness = np.empty_like(values)
        gamma, pruned = _fill(p, q, smallest, values, witness)
        points, pairs = plain_way_back(values, witness, p, q)
    else:
        if len(values):
            gamma, pruned = _fill(p, q, smallest, values, None)
        points, pairs = plain_way_back(values, None, p, q)
    return points, pairs, gamma, pruned


def solve(p: Points, q: Points, job: Job) -> Sum:
    stats = job.stats
    if not job.inner:
        points, pairs, stats["gamma"], stats["pruned_ratio"] = _add_short(
            p, q, job.witnesses, SMALLEST_SPLIT
        )
        if len(points):
            return points, pairs if job.witnesses else None
    frame, table = plain_table(p, q, job, entries_per_cell=16)
    stats["gamma"], stats["pruned_ratio"] = (
        _fill_with(job.inner, p, q, table, job)
        if job.inner
        else _fill(p, q, SMALLEST_SPLIT, *table)
    )
    return from_table(table, p, q, frame)
