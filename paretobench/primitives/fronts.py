"""The non-dominated points of a set of two objectives, limits, and the extent of a front."""

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from paretobench.primitives.loops import loop
from paretobench.primitives.types import Ints, Points

_STEPS_TRIED_FIRST = 8


@loop
def is_front(points: Points) -> bool:
    """Whether x rises and y falls, both strictly."""
    ordered, flat = True, points.ravel()  # with a known stride, the loop runs in vectors
    for i in range(len(points) - 1):
        ordered &= (flat[2 * i] < flat[2 * i + 2]) & (flat[2 * i + 1] > flat[2 * i + 3])
    return ordered


@loop
def sweep(points: Points, order: Ints) -> int:
    """Move the front's rows to the start of `order`, which sorts by x alone, and count them."""
    size = 1
    last_x, last_y = points[order[0], 0], points[order[0], 1]
    for row in order[1:]:
        x, y = points[row, 0], points[row, 1]
        if y < last_y:
            size += 1 if x > last_x else 0  # at equal x the new point replaces the last
            order[size - 1] = row
            last_x, last_y = x, y
        elif x == last_x and y == last_y:
            order[size - 1] = min(row, order[size - 1])
    return size


def swept_rows(points: Points, *, stable: bool = True) -> Ints:
    """The rows of the non-dominated points, by rising x. Of equal points, the first.

    NumPy's `stable` sort is the quicker one only where the points are nearly in order.
    """
    order = points[:, 0].argsort(kind="stable" if stable else None)
    return order[: sweep(points, order)] if len(order) else order


@loop
def nearly_sorted_front(points: Points, tags: Ints) -> tuple[Points, Ints]:
    """The front that `swept_rows` gives, and its rows of `tags`. Sorts by insertion."""
    order = np.arange(len(points))
    for row in range(1, len(points)):
        place = row
        while place and points[order[place - 1], 0] > points[row, 0]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = row
    size = sweep(points, order)
    front, kept = np.empty((size, 2), points.dtype), np.empty((size, 2), np.int64)
    for row in range(size):
        for axis in range(2):
            front[row, axis], kept[row, axis] = points[order[row], axis], tags[order[row], axis]
    return front, kept


def rows_within(points: Points, limit: Sequence[Any]) -> Ints | None:
    """The rows that are nowhere above the limit; None if all are."""
    fits = (column <= most for column, most in zip(points.T, limit, strict=True))
    rows = functools.reduce(np.logical_and, fits).nonzero()[0]
    return None if len(rows) == len(points) else rows


def common_step(*columns: Ints) -> int:
    """The greatest divisor of all distances within each column; 0 if all are 0.

    The distances must fit int64. Nearly always the first few of them show that it is 1.
    """
    step = 0
    for column in columns:
        if step == 1:
            break
        first, *others = column[:_STEPS_TRIED_FIRST].tolist()
        step = math.gcd(step, *[each - first for each in others])
        while step != 1 and len(column) > _STEPS_TRIED_FIRST:
            distances = column - first
            misfits = distances - distances // step * step if step else distances
            if not misfits.any():
                break
            step = math.gcd(step, misfits.item(misfits.nonzero()[0][0]))
    return step


def take(rows_of: Points, rows: Ints) -> Points:
    """`rows_of[rows]`, which numpy does several times faster this way."""
    return rows_of.take(rows, axis=0)


def spans(front: Points) -> tuple[Any, Any]:
    """Width and height of a front, as Python numbers, which cannot overflow."""
    return front.item(-2) - front.item(0), front.item(1) - front.item(-1)


def no_points(dtype: Any, columns: int = 2) -> Points:
    """An empty set."""
    return np.empty((0, columns), dtype)


def unsigned(points: Points) -> Points:
    """Integers moved up by 2^63, so that every difference of a greater and a lesser fits."""
    return points.view(np.uint64) ^ np.uint64(1 << 63)
