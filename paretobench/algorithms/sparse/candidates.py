"""Candidate sums, and their front by a bucket sort on x."""

from typing import Any, NamedTuple

import numpy as np

from paretobench.primitives.jit import borrowing, inlined, kernel
from paretobench.primitives.types import Array, Ints

ROW_SHIFT = 32


class Sums(NamedTuple):
    """Points, each with the rows i and j that add up to it, as `i << ROW_SHIFT | j`."""

    xs: Array
    ys: Array
    origins: Ints


def new_sums(size: int, dtype: Any) -> Sums:
    return Sums(np.empty(size, dtype), np.empty(size, dtype), np.empty(size, np.int64))


Buckets = tuple[float, float]
"""Equal cells over a range of x: its left end, and the cells per unit of x."""


@inlined
def buckets_over(left: Any, right: Any, cells: int) -> Buckets:
    """Buckets in which every x from left to right falls in a cell from 0 to `cells`."""
    width = float(right) - float(left)
    return (float(left), cells / width) if 1e-290 < width < np.inf else (0.0, 0.0)


@inlined
def cell_of(x: Any, buckets: Buckets) -> Any:
    """Never falls as x rises, whatever the rounding. That is all that its users rely on."""
    return np.uint64(np.int64((x - buckets[0]) * buckets[1]))


@borrowing
def _shell_sort(sums: Sums, start: int, end: int) -> None:
    """By x, and then by origin, so that of equal sums the first pair is the witness."""
    xs, ys, origins = sums
    gap, rising = end - start, start + 1
    while rising < end and xs[rising - 1] < xs[rising]:  # as they are if one row has made them
        rising += 1
    if rising >= end:
        return
    while gap > 1:
        gap = 1 if gap < 12 else gap * 3 // 8 | 1
        for place in range(start + gap, end):
            x, y, origin = xs[place], ys[place], origins[place]
            while place >= start + gap:
                earlier = place - gap
                if xs[earlier] < x or (xs[earlier] == x and origins[earlier] <= origin):
                    break
                xs[place], ys[place], origins[place] = xs[earlier], ys[earlier], origins[earlier]
                place = earlier
            xs[place], ys[place], origins[place] = x, y, origin


@kernel
def keep_front(sums: Sums, count: int) -> int:
    """Move the front of `count` sums, sorted by x alone, to the start, and return its size."""
    xs, ys, origins = sums
    size, last_x, last_y, taken = 1, xs[0], ys[0], True
    for point in range(1, count):  # every sum is written, and a dominated one overwritten
        x, y = xs[point], ys[point]
        lower = y < last_y
        place = np.uint64(size - (lower & taken & (x == last_x)))
        xs[place], ys[place], origins[place] = x, y, origins[point]
        taken = lower | (taken & (x == last_x))  # a point at this x is in, for a lower to replace
        size, last_x, last_y = np.int64(place) + lower, x, min(last_y, y)
    return size


@kernel
def sweep_into(front: Sums, sums: Sums, count: int, left: Any, right: Any) -> int:
    """Write the front of the first `count` sums, whose x lie from left to right; return its size.

    A sum at or above the lowest y of an earlier cell is dropped unsorted. The few that remain
    in each cell are sorted there. `front` needs room for count + 1.
    """
    xs, ys, origins = sums
    cells = count // 2 + 1
    buckets = buckets_over(left, right, cells)
    highest = ys[0]
    for point in range(count):
        highest = max(highest, ys[point])
    ceilings, ends = np.empty(cells + 2, ys.dtype), np.empty(cells + 2, np.int64)
    for cell in range(cells + 2):
        ceilings[cell], ends[cell] = highest, 0
    for point in range(count):
        after = cell_of(xs[point], buckets) + np.uint64(1)
        ceilings[after] = min(ceilings[after], ys[point])
    for cell in range(1, cells + 2):
        ceilings[cell] = min(ceilings[cell], ceilings[cell - 1])
    for point in range(count):
        home = cell_of(xs[point], buckets)
        ends[home + np.uint64(1)] += ys[point] <= ceilings[home]
    for cell in range(1, cells + 2):
        ends[cell] += ends[cell - 1]
    kept = ends[-1]
    for point in range(count):
        home = cell_of(xs[point], buckets)
        stays = ys[point] <= ceilings[home]
        place = np.uint64(ends[home] if stays else kept)
        front.xs[place], front.ys[place] = xs[point], ys[point]
        front.origins[place] = origins[point]
        ends[home] += stays
    for cell in range(cells + 1):
        _shell_sort(front, ends[cell - 1] if cell else 0, ends[cell])
    return keep_front(front, kept)


@kernel
def unpack(front: Sums, points: Array, pairs: Ints | None) -> None:
    """Fill `points`, and `pairs` with their rows, from the first sums."""
    for point in range(len(points)):
        points[point, 0], points[point, 1] = front.xs[point], front.ys[point]
        if pairs is not None:
            pairs[point, 0], pairs[point, 1] = (
                front.origins[point] >> ROW_SHIFT,
                np.uint32(front.origins[point]),
            )


def unpacked(front: Sums, size: int, witnesses: bool) -> tuple[Array, Ints | None]:
    """The first sums as points and, if wanted, their rows."""
    points = np.empty((size, 2), front.xs.dtype)
    pairs = np.empty((size, 2), np.int64) if witnesses else None
    unpack(front, points, pairs)
    return points, pairs
