"""The front of a step with two compared columns.

A few sorted runs of sums are merged. Otherwise the ways go best first: buckets over x keep the
lowest sum so far, and a block of pairs is skipped if those sums dominate its lower corner.
"""

from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.sparse.candidates import (
    Buckets,
    Sums,
    buckets_over,
    cell_of,
    keep_front,
)
from paretobench.models.planning.plan import Plan
from paretobench.models.store import Fronts
from paretobench.primitives.jit import borrowing, kernel
from paretobench.primitives.types import Array, Ints, Points, as_int

BLOCK = 8
MOST_BUCKETS = 2048
SUM_TOO_LARGE, SCRATCH_TOO_SMALL = -1, -2
"""In place of a number of candidates."""


class Box(NamedTuple):
    """All pairs of one way: the rows of its left and of its right node."""

    way: int
    first_left: int
    end_left: int
    first_right: int
    end_right: int


class _Staircase(NamedTuple):
    """The lowest sums so far."""

    table: Points
    """For each bucket the x and y of its lowest sum, and the lowest y of all earlier buckets."""
    buckets: Buckets
    last_x: Any
    """The x of the lowest sum of all. Whatever lies beyond it is dominated."""


@borrowing
def box_of(plan: Plan, fronts: Fronts, way: int) -> Box:
    left, right = plan.lefts[way], plan.rights[way]
    i, j = fronts.starts[left], fronts.starts[right]
    return Box(way, i, i + fronts.sizes[left], j, j + fronts.sizes[right])


@borrowing
def pairs_in(box: Box) -> int:
    return (box.end_left - box.first_left) * (box.end_right - box.first_right)


@borrowing
def shorter_side(box: Box) -> int:
    return min(box.end_left - box.first_left, box.end_right - box.first_right)


@borrowing
def sum_at(plan: Plan, points: Points, way: int, i: int, j: int, axis: int) -> Any:
    """One column of the sum of a way's offset and two rows."""
    left = points[np.uint64(i), axis]
    if len(plan.offsets):
        left += plan.offsets[np.uint64(way), axis]
    return left + points[np.uint64(j), axis]


@borrowing
def _merge(front: Sums, size: int, sums: Sums, start: int, end: int, merged: Sums) -> int:
    """Write the front of a front and of some sums that are sorted by x. Returns its size."""
    i, j, count = np.uint64(0), np.uint64(start), np.uint64(0)
    while i < size and j < end:
        is_first = front.xs[i] <= sums.xs[j]
        merged.xs[count] = min(front.xs[i], sums.xs[j])
        y, other_y, origin, other_origin = (
            front.ys[i],
            sums.ys[j],
            front.origins[i],
            sums.origins[j],
        )
        merged.ys[count] = y if is_first else other_y
        merged.origins[count] = origin if is_first else other_origin
        i, j, count = i + np.uint64(is_first), j + np.uint64(not is_first), count + np.uint64(1)
    rest, first, last = (front, i, np.uint64(size)) if i < size else (sums, j, np.uint64(end))
    for at in range(first, last):
        merged.xs[count], merged.ys[count] = rest.xs[at], rest.ys[at]
        merged.origins[count] = rest.origins[at]
        count += np.uint64(1)
    return keep_front(merged, as_int(count))


@borrowing
def merge_runs(sums: Sums, count: int, front: Sums, spare: Sums) -> tuple[int, Sums]:
    """The size of the front of some runs of sums, and which of the two buffers holds it."""
    size = start = 0
    for end in range(1, count + 1):
        if end == count or sums.xs[end] < sums.xs[end - 1]:
            size, start = _merge(front, size, sums, start, end, spare), end
            front, spare = spare, front
    return size, front


@borrowing
def _corner(plan: Plan, points: Points, box: Box) -> tuple[Any, Any]:
    """The least x and the least y of the sums in a box."""
    x = sum_at(plan, points, box.way, box.first_left, box.first_right, 0)
    return x, sum_at(plan, points, box.way, box.end_left - 1, box.end_right - 1, 1)


@borrowing
def _is_beaten(stairs: _Staircase, x: Any, y: Any) -> bool:
    if x > stairs.last_x:
        return True
    table, bucket = stairs.table, cell_of(x, stairs.buckets)
    return bool(y >= (table[bucket, 1] if x >= table[bucket, 0] else table[bucket, 2]))


@borrowing
def _spread_minima(table: Points) -> None:
    """Tell each bucket the lowest y before it."""
    least = table[0, 1]
    for bucket in range(1, len(table)):
        table[bucket, 2] = least
        least = table[bucket, 1] = min(least, table[bucket, 1])


@borrowing
def _list_unbeaten_in(
    plan: Plan,
    points: Points,
    box: Box,
    stride: int,
    stairs: _Staircase,
    sources: Array,
    count: int,
) -> int:
    """Append the unbeaten pairs of every so many rows to `sources`. Returns the new count."""
    side, table, way = BLOCK * stride, stairs.table, box.way
    for i0 in range(box.first_left, box.end_left, side):
        for j0 in range(box.first_right, box.end_right, side):
            i1, j1 = min(i0 + side, box.end_left), min(j0 + side, box.end_right)
            x, y = _corner(plan, points, Box(way, i0, i1, j0, j1))
            if _is_beaten(stairs, x, y):
                continue
            if count + BLOCK * BLOCK > len(sources):
                return SCRATCH_TOO_SMALL
            for i in range(i0, i1, stride):
                for j in range(j0, j1, stride):
                    x, y = sum_at(plan, points, way, i, j, 0), sum_at(plan, points, way, i, j, 1)
                    if not _is_beaten(stairs, x, y):
                        bucket, at = cell_of(x, stairs.buckets), np.uint64(count)
                        if y <= table[bucket, 1]:
                            table[bucket, 0], table[bucket, 1] = x, y
                        sources[at, 0], sources[at, 1], sources[at, 2] = way, i, j
                        count += 1
    return count


@borrowing
def _ends(plan: Plan, fronts: Fronts, ways: Ints, sources: Array) -> tuple[Any, Any, Any, Any]:
    """The leftmost sum of some ways, which becomes the first candidate, and the lowest sum."""
    points = fronts.points
    left = top = right = bottom = points[0, 0]
    for at in range(len(ways)):
        way, i, end_i, j, end_j = box_of(plan, fronts, ways[at])
        x, y = sum_at(plan, points, way, i, j, 0), sum_at(plan, points, way, i, j, 1)
        if not at or x < left or (x == left and y < top):
            left, top = x, y
            sources[0, 0], sources[0, 1], sources[0, 2] = way, i, j
        i, j = end_i - 1, end_j - 1
        x, y = sum_at(plan, points, way, i, j, 0), sum_at(plan, points, way, i, j, 1)
        if not at or y < bottom or (y == bottom and x < right):
            right, bottom = x, y
    return left, top, right, bottom


@borrowing
def _keep_promising(
    plan: Plan, fronts: Fronts, ways: Ints, stairs: _Staircase, slope: float
) -> int:
    """Drop the ways whose corner is beaten, and count the others. The best goes last."""
    kept, best, least = 0, 0, np.inf
    for way in ways:
        x, y = _corner(plan, fronts.points, box_of(plan, fronts, way))
        if not _is_beaten(stairs, x, y):
            if slope * x + y < least:
                best, least = kept, slope * x + y
            ways[kept] = way
            kept += 1
    if kept:
        ways[best], ways[kept - 1] = ways[kept - 1], ways[best]
    return kept


@kernel
def list_unbeaten(
    plan: Plan, fronts: Fronts, step: int, pairs: int, most_pairs: int, sources: Array
) -> int:
    """List the candidates of an unscaled step with so many pairs, at least one, and count them.

    Gives SUM_TOO_LARGE if a sum of two fronts that matters has more than `most_pairs`.
    """
    ways = np.empty(plan.firsts[step + 1] - plan.firsts[step], np.int64)
    table = np.empty((min(MOST_BUCKETS, pairs // 8 + 2), 3), fronts.points.dtype)
    return _list_best_first(plan, fronts, step, most_pairs, ways, table, sources)


@borrowing
def _list_best_first(
    plan: Plan,
    fronts: Fronts,
    step: int,
    most_pairs: int,
    ways: Ints,
    table: Points,
    sources: Array,
) -> int:
    waiting = 0
    for way in range(plan.firsts[step], plan.firsts[step + 1]):
        ways[waiting] = way
        waiting += pairs_in(box_of(plan, fronts, way)) > 0
    left, top, right, bottom = _ends(plan, fronts, ways[:waiting], sources)
    for bucket in range(len(table)):
        table[bucket, 0], table[bucket, 1], table[bucket, 2] = left, top, top
    stairs = _Staircase(table, buckets_over(left, right, len(table) - 1), right)
    slope = (float(top) - float(bottom)) / (float(right) - float(left))
    count = count_when_spread = 1
    while waiting:
        waiting = _keep_promising(plan, fronts, ways[:waiting], stairs, slope)
        for _ in range(min(waiting, waiting // 64 + 1)):  # of very many ways, several at a time
            waiting -= 1
            box = box_of(plan, fronts, ways[waiting])
            if pairs_in(box) > most_pairs and shorter_side(box) > 1:
                return SUM_TOO_LARGE
            for stride in (BLOCK // 2, 1):  # a coarse sum first, which rules out much of the fine
                count = _list_unbeaten_in(plan, fronts.points, box, stride, stairs, sources, count)
                if count == SCRATCH_TOO_SMALL:
                    return count
                if count > count_when_spread + len(table) // 256:
                    _spread_minima(table)
                    count_when_spread = count
    return count
