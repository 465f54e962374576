"""The candidates for the front of a small node: all its pairs, or those that are not beaten early.

With two columns, the alternatives of a step go best first. Buckets over x keep the lowest sum so
far, and blocks of pairs whose lower corner those dominate are skipped.
"""

from typing import Any

import numpy as np

from paretobench.algorithms.sparse.candidates import buckets_over, cell_of
from paretobench.models.planning.plan import ALONE, Plan
from paretobench.models.store import Shelves
from paretobench.primitives.jit import borrowing, kernel
from paretobench.primitives.types import Array, Ints, Points

BLOCK = 8
MOST_BUCKETS = 2048
TOO_LARGE = -1

Box = tuple[int, int, int, int]
"""The rows of an alternative's two nodes, each from and to. ALONE counts as one row."""
Lowest = tuple[Points, tuple[float, float], Any]
"""For each bucket the x and y of its lowest sum, and the lowest y of all earlier ones; how x falls
into buckets; and the x of the lowest sum of all, beyond which nothing matters."""


@borrowing
def box_of(plan: Plan, shelves: Shelves, way: int) -> Box:
    left, right = plan.lefts[way], plan.rights[way]
    first, end = shelves.starts[left], shelves.starts[left] + shelves.sizes[left]
    if right == ALONE:
        return first, end, ALONE, ALONE + 1
    return first, end, shelves.starts[right], shelves.starts[right] + shelves.sizes[right]


@borrowing
def pairs_in(box: Box) -> int:
    return (box[1] - box[0]) * (box[3] - box[2])


@borrowing
def _sum(points: Points, i: int, j: int, axis: int) -> Any:
    own = points[np.uint64(i), axis]
    return own if j == ALONE else own + points[np.uint64(j), axis]


@borrowing
def list_box(way: int, box: Box, sources: Array, count: int) -> int:
    """Append all its pairs to `sources`, each as an alternative and two rows. Returns the count."""
    for i in range(box[0], box[1]):
        for j in range(box[2], box[3]):
            sources[count, 0], sources[count, 1], sources[count, 2] = way, i, j
            count += 1
    return count


@borrowing
def _is_beaten(lowest: Lowest, x: Any, y: Any) -> bool:
    table, buckets, right = lowest
    if x > right:
        return True
    bucket = cell_of(x, buckets)
    return bool(y >= (table[bucket, 1] if x >= table[bucket, 0] else table[bucket, 2]))


@borrowing
def _hand_on(table: Points) -> None:
    """Let each bucket know of the lowest sum before it."""
    least = table[0, 1]
    for bucket in range(1, len(table)):
        table[bucket, 2] = least
        least = table[bucket, 1] = min(least, table[bucket, 1])


@borrowing
def _list_unbeaten_in(
    points: Points, way: int, box: Box, stride: int, lowest: Lowest, sources: Array, count: int
) -> int:
    """`list_box` for every so many rows and columns. TOO_LARGE if they do not fit."""
    side, table = BLOCK * stride, lowest[0]
    for i0 in range(box[0], box[1], side):
        for j0 in range(box[2], box[3], side):
            i1, j1 = min(i0 + side, box[1]), min(j0 + side, box[3])
            if _is_beaten(lowest, _sum(points, i0, j0, 0), _sum(points, i1 - 1, j1 - 1, 1)):
                continue
            if count + BLOCK * BLOCK > len(sources):
                return TOO_LARGE
            for i in range(i0, i1, stride):
                for j in range(j0, j1, stride):
                    x, y = _sum(points, i, j, 0), _sum(points, i, j, 1)
                    if not _is_beaten(lowest, x, y):
                        bucket, at = cell_of(x, lowest[1]), np.uint64(count)
                        if y <= table[bucket, 1]:
                            table[bucket, 0], table[bucket, 1] = x, y
                        sources[at, 0], sources[at, 1], sources[at, 2] = way, i, j
                        count += 1
    return count


@borrowing
def _ends(plan: Plan, shelves: Shelves, ways: Ints, sources: Array) -> tuple[Any, Any, Any, Any]:
    """The leftmost sum of some alternatives, which becomes the first candidate, and the lowest."""
    points = shelves.points
    left = top = right = bottom = points[0, 0]
    for at in range(len(ways)):
        i, end, j, end_j = box_of(plan, shelves, ways[at])
        x, y = _sum(points, i, j, 0), _sum(points, i, j, 1)
        if not at or x < left or (x == left and y < top):
            left, top = x, y
            sources[0, 0], sources[0, 1], sources[0, 2] = ways[at], i, j
        x, y = _sum(points, end - 1, end_j - 1, 0), _sum(points, end - 1, end_j - 1, 1)
        if not at or y < bottom or (y == bottom and x < right):
            right, bottom = x, y
    return left, top, right, bottom


@borrowing
def _keep_promising(plan: Plan, shelves: Shelves, ways: Ints, lowest: Lowest, slope: float) -> int:
    """Drop the alternatives whose corner is beaten, and count the others. The best goes last."""
    kept, best, least = 0, 0, np.inf
    for way in ways:
        i, end, j, end_j = box_of(plan, shelves, way)
        x, y = _sum(shelves.points, i, j, 0), _sum(shelves.points, end - 1, end_j - 1, 1)
        if not _is_beaten(lowest, x, y):
            if slope * x + y < least:
                best, least = kept, slope * x + y
            ways[kept], kept = way, kept + 1
    if kept:
        ways[best], ways[kept - 1] = ways[kept - 1], ways[best]
    return kept


@kernel
def list_unbeaten(
    plan: Plan, shelves: Shelves, step: int, pairs: int, most_pairs: int, sources: Array
) -> int:
    """The candidates of an unscaled step with two columns and so many pairs, at least one.

    TOO_LARGE if they do not fit, or an alternative that matters has more than `most_pairs`.
    """
    ways, waiting = np.empty(plan.firsts[step + 1] - plan.firsts[step], np.int64), 0
    for way in range(plan.firsts[step], plan.firsts[step + 1]):
        ways[waiting] = way
        waiting += pairs_in(box_of(plan, shelves, way)) > 0
    left, top, right, bottom = _ends(plan, shelves, ways[:waiting], sources)
    table = np.empty((min(MOST_BUCKETS, pairs // 8 + 2), 3), shelves.points.dtype)
    for bucket in range(len(table)):
        table[bucket, 0], table[bucket, 1], table[bucket, 2] = left, top, top
    lowest = table, buckets_over(left, right, len(table) - 1), right
    slope, count, handed_on = (float(top) - float(bottom)) / (float(right) - float(left)), 1, 1
    while waiting:
        waiting = _keep_promising(plan, shelves, ways[:waiting], lowest, slope)
        for _ in range(min(waiting, waiting // 64 + 1)):  # of very many, several at a time
            waiting -= 1
            way, box = ways[waiting], box_of(plan, shelves, ways[waiting])
            if pairs_in(box) > most_pairs:
                return TOO_LARGE
            for stride in (BLOCK // 2, 1):  # a coarse sum first, which rules out much of the fine
                count = _list_unbeaten_in(shelves.points, way, box, stride, lowest, sources, count)
                if count == TOO_LARGE:
                    return TOO_LARGE
                if count > handed_on + len(table) // 256:
                    _hand_on(table)
                    handed_on = count
    return count
