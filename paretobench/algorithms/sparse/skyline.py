"""The best sums found so far, for branch and bound on points.

New sums are tested against a frozen front and wait in a buffer until `merge` takes them in. So
the front that the bounds read is always sorted, and memory stays linear in its size.
"""

from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.base.job import Sum
from paretobench.algorithms.base.output_size import refuse
from paretobench.algorithms.sparse.candidates import (
    ROW_SHIFT,
    Buckets,
    Sums,
    buckets_over,
    cell_of,
    keep_front,
    new_sums,
    sweep_into,
    unpacked,
)
from paretobench.primitives.jit import inlined, kernel
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array, Ints, as_int

BYTES_PER_SUM = 56
INDEX_SLOTS_PER_POINT = 2
PADDING = 16
"""Copies of the last outer corner after the front, for vectors that read past its end."""


class Coordinates(NamedTuple):
    """An input front, by columns."""

    xs: Array
    ys: Array


class Front(NamedTuple):
    """A front that includes the leftmost sum, indexed by buckets over x."""

    xs: Array
    ys: Array
    buckets: Buckets
    starts: Array
    """For each cell, the first point in or after it."""
    ceilings: Array
    """For each cell, a y from which every sum in it is dominated."""


@inlined
def last_up_to(front: Front, x: Any) -> Any:
    """The last point whose x is at most this one."""
    cell, one = cell_of(x, front.buckets), np.uint64(1)
    low, high = np.uint64(front.starts[cell]), np.uint64(front.starts[cell + one])
    while high - low > 3:
        middle = (low + high) >> one
        low, high = (middle + one, high) if front.xs[middle] <= x else (low, middle)
    beyond = low  # counted without a branch: points of later cells lie to the right of x
    for step in range(3):
        beyond += np.uint64(front.xs[low + np.uint64(step)] <= x)
    return min(beyond, high) - one


@inlined
def keep_undominated(
    p: Coordinates, q: Coordinates, front: Front, sums: Sums, start: int, end: int
) -> int:
    """Add up the origins from start to end, keep those that the front lacks, return the new end."""
    low = count = np.uint64(start)
    for place in range(np.uint64(start), np.uint64(end)):
        origin = sums.origins[place]
        i, j = np.uint64(origin >> ROW_SHIFT), np.uint64(origin & ((1 << ROW_SHIFT) - 1))
        x, y = p.xs[i] + q.xs[j], p.ys[i] + q.ys[j]
        sums.xs[low], sums.ys[low], sums.origins[low] = x, y, origin
        low += np.uint64(y < front.ceilings[cell_of(x, front.buckets)])
    for place in range(np.uint64(start), low):
        x, y = sums.xs[place], sums.ys[place]
        sums.xs[count], sums.ys[count], sums.origins[count] = x, y, sums.origins[place]
        count += np.uint64(y < front.ys[last_up_to(front, x)])
    return as_int(count)


@kernel
def _pad_and_index(sums: Sums, size: int, right: Any, starts: Array, ceilings: Array) -> Buckets:
    xs, ys, origins = sums
    for point in range(size, size + PADDING):
        xs[point], ys[point], origins[point] = right, ys[size - 1], origins[size - 1]
    buckets = buckets_over(xs[0], right, len(starts) - 2)
    for point in range(size):
        starts[cell_of(xs[point], buckets) + np.uint64(1)] += 1
    before = 0
    for cell in range(len(starts)):
        before += starts[cell]
        starts[cell], ceilings[cell] = before, ys[np.uint64(max(before - 1, 0))]
    return buckets


@kernel
def _merge_fronts(old: Front, origins: Ints, size: int, new: Sums, end: int) -> int:
    """Write to the start of `new` the front of `old` and of its own points from `size` to `end`.

    Each point's place in the merged order is counted first: comparing as we go would mispredict.
    """
    ahead = np.zeros(size + 1, np.int32)
    for point in range(end - size):
        at, after = np.uint64(size + point), last_up_to(old, new.xs[size + point]) + np.uint64(1)
        place = after + np.uint64(point)
        new.xs[place], new.ys[place], new.origins[place] = new.xs[at], new.ys[at], new.origins[at]
        ahead[after] += 1
    shift = 0
    for point in range(size):
        shift += ahead[point]
        to = np.uint64(point + shift)
        new.xs[to], new.ys[to], new.origins[to] = old.xs[point], old.ys[point], origins[point]
    return keep_front(new, end)


def _buffer(size: int, dtype: Any) -> Sums:
    """A buffer for `size` sums. Raises unless its index fits in memory as well."""
    require_memory(size * BYTES_PER_SUM, "the search")
    return new_sums(size, dtype)


class Skyline:
    """The first `count` of `sums`: a front of `size` points, its padding, then the waiting sums."""

    def __init__(self, first: Array, right: Any, room: int, limit: int) -> None:
        """Start from the leftmost sum, and keep space for `room` more after each merge."""
        self._right, self._room, self._limit = right, room, limit
        self.sums, self._spare = (_buffer(2 * (PADDING + room), first.dtype) for _ in range(2))
        self.sums.xs[0], self.sums.ys[0], self.sums.origins[0] = *first, 0
        self._index(1)

    @property
    def waiting(self) -> int:
        return self.count - self.size - PADDING

    @property
    def due(self) -> int:
        """The count at which to merge. Sums that tie with a missing point would all pile up."""
        return min(len(self.sums.xs), 2 * self.size + PADDING + self._room)

    def merge(self) -> None:
        """Take the waiting sums into the front."""
        if not self.waiting:
            return
        needed = self.count + max(self._room, self.count // 2)  # a merge takes O(size) time
        if len(self._spare.xs) < needed:
            self._spare = _buffer(needed + needed // 2, self.sums.xs.dtype)
        waiting = Sums(*(column[self.size + PADDING :] for column in self.sums))
        behind = Sums(*(column[self.size :] for column in self._spare))
        end = self.size + sweep_into(behind, waiting, self.waiting, self.sums.xs[0], self._right)
        size = _merge_fronts(self.front, self.sums.origins, self.size, self._spare, end)
        self.sums, self._spare = self._spare, self.sums
        self._index(size)

    def _index(self, size: int) -> None:
        if size > self._limit:
            refuse(self._limit)
        self.size, self.count = size, size + PADDING
        starts = np.zeros(INDEX_SLOTS_PER_POINT * size + 2, np.int32)
        ceilings = np.empty(len(starts), self.sums.ys.dtype)
        buckets = _pad_and_index(self.sums, size, self._right, starts, ceilings)
        self.front = Front(self.sums.xs, self.sums.ys, buckets, starts, ceilings)

    def result(self, rows: int, columns: int, witnesses: bool) -> Sum:
        """The front as points, with their witnesses in fronts of these sizes if wanted."""
        points, pairs = unpacked(self.sums, self.size, witnesses)
        if pairs is not None:  # a row of the padding stands for the last point
            np.minimum(pairs, (rows - 1, columns - 1), out=pairs)
        return points, pairs
