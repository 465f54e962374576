"""Many sets in one array. With thousands of tiny ones, a call for each would cost the most."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from paretobench.primitives.fronts import is_front, sweep, take
from paretobench.primitives.loops import loop
from paretobench.primitives.types import Array, Ints, Points

FEW_SETS = 32
"""Up to so many sets are handled one by one."""
POINTS_PER_CALL = 128
_INSERTION_SORT_POINTS = 16


class Packed(Sequence[Points]):
    """Set s is `points[starts[s] : starts[s + 1]]`."""

    def __init__(self, points: Points, starts: Ints) -> None:
        self.points, self.starts = points, starts

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, index: Any) -> Any:
        index = range(len(self))[index]
        return self.points[self.starts[index] : self.starts[index + 1]]

    def __iter__(self) -> Iterator[Points]:
        ends = self.starts.tolist()
        return (self.points[start:end] for start, end in itertools.pairwise(ends))

    @property
    def sizes(self) -> Ints:
        return np.diff(self.starts)

    def reordered(self, order: Ints) -> "Packed":
        sizes = self.sizes[order]
        starts = starts_of(sizes)
        rows = np.repeat(self.starts[order] - starts[:-1], sizes) + np.arange(starts[-1])
        return Packed(take(self.points, rows), starts)


def starts_of(sizes: Sequence[int] | Ints) -> Ints:
    starts = np.zeros(len(sizes) + 1, np.int64)
    np.add.accumulate(sizes, dtype=np.int64, out=starts[1:])
    return starts


def worth_packing(sets: Sequence[Any]) -> bool:
    """Whether the sets are so many and so small that copying them costs less than a call each."""
    if isinstance(sets, Packed) or len(sets) <= FEW_SETS:
        return isinstance(sets, Packed)
    return sum(map(len, sets)) <= POINTS_PER_CALL * len(sets)


def sizes_of(sets: Sequence[Points]) -> Ints:
    return sets.sizes if isinstance(sets, Packed) else np.array([*map(len, sets)])


def ends_of(fronts: Sequence[Points]) -> tuple[Points, Points]:
    """The least and the greatest value of each objective in each of some non-empty fronts."""
    if fronts[0].shape[1] > 2:
        sets = pack(fronts)
        return (
            np.minimum.reduceat(sets.points, sets.starts[:-1]),
            np.maximum.reduceat(sets.points, sets.starts[:-1]),
        )
    if isinstance(fronts, Packed):
        lows, highs = (
            take(fronts.points, at) for at in (fronts.starts[:-1], fronts.starts[1:] - 1)
        )
    else:
        lows, highs = np.array([f[0] for f in fronts]), np.array([f[-1] for f in fronts])
    lows[:, 1], highs[:, 1] = highs[:, 1], lows[:, 1].copy()
    return lows, highs


def pack(sets: Sequence[Points]) -> Packed:
    """Sets of one dtype and width."""
    if isinstance(sets, Packed):
        return sets
    return Packed(np.concatenate(sets), starts_of([*map(len, sets)]))


@loop
def _sort_short_sets(points: Points, starts: Ints, order: Ints) -> Array:
    """Sort each short set's rows by x, stably. Marks the other sets that are not sorted yet."""
    unsorted = np.zeros(len(starts) - 1, np.bool_)
    for index in range(len(unsorted)):
        start, end = starts[index], starts[index + 1]
        for row in range(start + 1, end):
            if end - start > _INSERTION_SORT_POINTS:
                unsorted[index] |= points[row - 1, 0] > points[row, 0]
                continue
            place = row
            while place > start and points[order[place - 1], 0] > points[row, 0]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = row
    return unsorted


@loop
def _sweep_each(points: Points, starts: Ints, order: Ints) -> Ints:
    """Move the rows of each set's front to the start of `order`, and say where each begins."""
    begins = np.zeros(len(starts), np.int64)
    for index in range(len(starts) - 1):
        own = order[starts[index] : starts[index + 1]]
        size = sweep(points, own)
        for place in range(size):
            order[begins[index] + place] = own[place]
        begins[index + 1] = begins[index] + size
    return begins


@loop
def _are_fronts(points: Points, starts: Ints) -> bool:
    ordered = True
    for index in range(len(starts) - 1):
        ordered = ordered and is_front(points[starts[index] : starts[index + 1]])
    return ordered


def fronts_of(sets: Packed) -> tuple[Packed, Sequence[Ints]]:
    """The fronts of non-empty sets of two objectives, and the rows that they keep unless all."""
    points, starts = sets.points, sets.starts
    if _are_fronts(points, starts):
        return sets, ()
    order = np.arange(len(points))
    for index in np.flatnonzero(_sort_short_sets(points, starts, order)):
        start, end = starts[index : index + 2]
        order[start:end] = start + points[start:end, 0].argsort(kind="stable")
    begins = _sweep_each(points, starts, order)
    rows = order[: begins[-1]]
    own_rows = rows - np.repeat(starts[:-1], np.diff(begins))
    return Packed(take(points, rows), begins), Packed(own_rows, begins)
