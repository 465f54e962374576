"""The best sums found so far, for branch and bound on points.

New sums are tested against a frozen front and wait in a buffer until `merge` takes them in. So
the front that the bounds read is always sorted, and memory stays linear in its size.
"""

from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.candidates import (
    ROW_SHIFT,
    Grid,
    Sums,
    cell_of,
    grid_over,
    new_sums,
    sweep_into,
)
from paretobench.algorithms.output import refuse
from paretobench.primitives.jit import inlined, kernel
from paretobench.primitives.types import Array

CELLS_PER_POINT = 2
PADDING = 16
"""Copies of the last outer corner after the front, for vectors that read past its end."""


class Side(NamedTuple):
    """An input front, by columns."""

    xs: Array
    ys: Array


class Front(NamedTuple):
    """A front that includes the leftmost sum, indexed by a grid over x."""

    xs: Array
    ys: Array
    grid: Grid
    starts: Array
    """For each cell, the first point in or after it."""


@inlined
def last_up_to(front: Front, x: Any) -> Any:
    """The last point whose x is at most this one."""
    cell, one = cell_of(x, front.grid), np.uint64(1)
    low, high = np.uint64(front.starts[cell]), np.uint64(front.starts[cell + one])
    while high - low > 3:
        middle = (low + high) >> one
        low, high = (middle + one, high) if front.xs[middle] <= x else (low, middle)
    beyond = low  # counted without a branch: points of later cells lie to the right of x
    for step in range(3):
        beyond += np.uint64(front.xs[low + np.uint64(step)] <= x)
    return min(beyond, high) - one


@inlined
def keep_undominated(p: Side, q: Side, front: Front, sums: Sums, start: int, end: int) -> int:
    """Add up the origins from start to end, keep those that the front lacks, return the new end."""
    count = np.uint64(start)
    for place in range(np.uint64(start), np.uint64(end)):
        origin = sums.origins[place]
        i, j = np.uint64(origin >> ROW_SHIFT), np.uint64(origin & ((1 << ROW_SHIFT) - 1))
        x, y = p.xs[i] + q.xs[j], p.ys[i] + q.ys[j]
        sums.xs[count], sums.ys[count], sums.origins[count] = x, y, origin
        count += np.uint64(y < front.ys[last_up_to(front, x)])
    return int(np.int64(count))


@kernel
def _pad_and_index(sums: Sums, size: int, right: Any, starts: Array) -> Grid:
    xs, ys, origins = sums
    for point in range(size, size + PADDING):
        xs[point], ys[point], origins[point] = right, ys[size - 1], origins[size - 1]
    grid = grid_over(xs[0], right, len(starts) - 2)
    for point in range(size):
        starts[cell_of(xs[point], grid) + np.uint64(1)] += 1
    for cell in range(1, len(starts)):
        starts[cell] += starts[cell - 1]
    return grid


class Skyline:
    """The first `count` of `sums`: a front of `size` points, its padding, then the waiting sums."""

    def __init__(self, first: Array, right: Any, room: int, limit: int) -> None:
        """Start from the leftmost sum, and keep space for `room` more after each merge."""
        self._right, self._room, self._limit = right, room, limit
        self.sums = self._spare = new_sums(1, first.dtype)
        self.sums.xs[0], self.sums.ys[0], self.sums.origins[0] = *first, 0
        self.size, self.count = 0, 1
        self.merge()

    @property
    def waiting(self) -> int:
        return self.count - self.size - PADDING

    def merge(self) -> None:
        """Take the waiting sums into the front."""
        if len(self._spare.xs) < self.count + PADDING + self._room:
            self._spare = new_sums(
                self.count + self.size + 2 * (PADDING + self._room), self.sums.xs.dtype
            )
        self.size = sweep_into(self._spare, self.sums, self.count, self.sums.xs[0], self._right)
        if self.size > self._limit:
            refuse(self._limit)
        self.sums, self._spare, self.count = self._spare, self.sums, self.size + PADDING
        starts = np.zeros(CELLS_PER_POINT * self.size + 2, np.int32)
        grid = _pad_and_index(self.sums, self.size, self._right, starts)
        self.front = Front(self.sums.xs, self.sums.ys, grid, starts)
