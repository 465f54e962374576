"""The sets of one sum in their order of adding, and what a limit leaves for a run of them.

Loads no numba.
"""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from paretobench.algorithms.base.growth import Growth
from paretobench.algorithms.base.job import Caps, Job, Solve
from paretobench.algorithms.many.trails import UNTRACED, Joined, Partial, Whole, follow
from paretobench.algorithms.many.windows import sum_within
from paretobench.algorithms.many.witnesses import (
    SMALL_TABLE,
    LazyWitnesses,
    Traced,
    Witnesses,
    nothing,
    within,
)
from paretobench.primitives.fronts import take
from paretobench.primitives.packed import FEW_SETS, Packed, ends_of, pack, sizes_of
from paretobench.primitives.types import INT_MAX, Floats, Ints, Points

MOST_MERGED = 8
"""The largest set that `merges.py` takes."""
MOST_PACKED = 4096
_LOSS_PER_SET = 2.0**-50


class NothingFitsError(Exception):
    """No sum meets the limit."""


def smallest_first(fronts: Sequence[Points]) -> list[int]:
    """An order in which no step pairs two large sums. Floats must keep their own."""
    places = list(range(len(fronts)))
    if len(fronts) > 2 and fronts[0].dtype.kind == "i":
        places.sort(key=[*map(len, fronts)].__getitem__)
    return places


class Terms:
    """Non-empty fronts whose sums fit their dtype. Places count in the order of adding."""

    def __init__(
        self,
        fronts: Sequence[Points],
        order: Sequence[int] | Ints,
        limit: Caps | None,
        solve: Solve,
        job: Job,
    ) -> None:
        self._fronts, self._limit, self._solve = fronts, limit, solve
        self.are_many = len(order) > FEW_SETS
        """Whether to use the methods for many sets, which take longer to start."""
        self._numbers, self._count, self._added, self.job = order, len(order), 0, job

    def __len__(self) -> int:
        return self._count

    @functools.cached_property
    def order(self) -> Ints:
        """The number of the set at each place."""
        return np.asarray(self._numbers)

    def total(self, add: "Callable[[Terms], Partial] | None" = None) -> Traced:
        """The whole sum within the limit, by `add` or else one set at a time."""
        try:
            if self._limit and min(self._rooms) < 0:
                raise NothingFitsError
            found = add(self) if add else self.one_at_a_time(self.one(0), 0, 1, self._count)
        except NothingFitsError:
            return nothing(self._fronts[0], len(self))
        witnesses: Witnesses | None = None
        if self.job.witnesses:
            traced = found.trail, np.arange(len(found.points)), self._count
            witnesses = follow(*traced).T if self._count <= SMALL_TABLE else LazyWitnesses(*traced)
        return within((found.points, witnesses), self._limit)

    @property
    def least_room(self) -> float:
        """How far a partial sum can extend in the objective that is limited most."""
        return float(min(self._rooms)) if self._limit else math.inf

    @functools.cached_property
    def sizes(self) -> Ints:
        return sizes_of(self._fronts)[self.order]

    @functools.cached_property
    def spans(self) -> Floats:
        """The width and height of each set, roughly."""
        lows, highs = self._ends
        return highs.astype(np.float64) - lows

    @functools.cached_property
    def _ends(self) -> tuple[Points, Points]:
        lows, highs = ends_of(self._fronts)
        return take(lows, self.order), take(highs, self.order)

    @functools.cached_property
    def packed(self) -> Packed:
        """The sets for the kernels that take many. Those above MOST_PACKED are left empty."""
        if isinstance(self._fronts, Packed) and self.sizes.max() <= MOST_PACKED:
            return self._fronts.reordered(self.order)
        ordered = (self._fronts[number] for number in self.order.tolist())
        return pack([each if len(each) <= MOST_PACKED else each[:0] for each in ordered])

    @functools.cached_property
    def _floors(self) -> Points:
        """Row i is what the sets before place i add at the least."""
        lows = self._ends[0]
        return np.concatenate((np.zeros_like(lows[:1]), lows.cumsum(axis=0)))

    @functools.cached_property
    def _rooms(self) -> list[Any]:
        """How far above its own floor a partial sum may lie, in each objective.

        For floats that includes all that rounding could make up for, so it cuts too little.
        """
        assert self._limit
        rooms = [
            most - low for most, low in zip(self._limit, self._floors[-1].tolist(), strict=True)
        ]
        if self._floors.dtype.kind == "i":
            return rooms
        reach = (_LOSS_PER_SET * np.maximum(-self._ends[0], self._ends[1])).sum(axis=0).tolist()
        return [room + (len(self) + 4) * each for room, each in zip(rooms, reach, strict=True)]

    def caps(self, start: int, end: int) -> Caps | None:
        """The most that the sets from `start` to `end` may add up to, in each objective."""
        if not self._limit:
            return None
        if end - start == len(self):
            return self._limit
        most = INT_MAX if self._floors.dtype.kind == "i" else math.inf
        columns = zip(*self._floors[[start, end]].tolist(), self._rooms, strict=True)
        return tuple(min(most, after - before + room) for before, after, room in columns)

    def running_caps(self, start: int, first: int, end: int) -> Points:
        """`caps(start, place + 1)` for each place from `first` to `end`, or a little more."""
        dtype = self.packed.points.dtype
        caps = np.full((end - first, 2), INT_MAX if dtype.kind == "i" else math.inf, dtype)
        for axis, room in enumerate(self._rooms if self._limit else ()):
            floors = self._floors[first + 1 : end + 1, axis] - self._floors[start, axis]
            if dtype.kind == "f":
                with np.errstate(over="ignore"):
                    caps[:, axis] = floors + room
            elif room <= INT_MAX:
                caps[:, axis] = np.minimum(floors, INT_MAX - room) + room
        return caps

    def one(self, place: int) -> Partial:
        """A set as a partial sum."""
        number = int(self._numbers[place])
        return Partial(self._fronts[number], Whole(number))

    def joined(
        self, left: Partial, right: Partial, start: int, end: int, by: Solve | None = None
    ) -> Partial:
        """The sum of two partial sums that together hold the sets from `start` to `end`.

        `by` stands in for the usual way of adding, and sees to `job.caps` itself.
        """
        caps = self.job.caps = self._limit and self.caps(start, end)
        if caps and len(caps) == 2 and not by:
            points, pairs = sum_within(self._solve, left.points, right.points, self.job)
        else:
            points, pairs = (by or self._solve)(left.points, right.points, self.job)
        if not len(points):
            raise NothingFitsError
        self.count(1, len(points))
        trail = UNTRACED if pairs is None else Joined((left.trail, right.trail), pairs)
        return Partial(points, trail)

    def one_at_a_time(
        self, total: Partial, start: int, first: int, end: int, by: Solve | None = None
    ) -> Partial:
        """`total`, which holds the sets from `start` to `first`, with those up to `end` added."""
        foresees = total.points.shape[1] > 2 and not self._limit and end > first + 1
        growth = Growth(len(total.points)) if foresees else None
        for place in range(first, end):
            added = self.one(place)
            total = self.joined(total, added, start, place + 1, by)
            if growth:
                coming = (len(self.one(later).points) for later in range(place + 1, end))
                growth.check(len(added.points), total.points, coming)
        return total

    def count(self, additions: int, points: int) -> None:
        """Report progress. A whole sum takes one addition less than it has sets."""
        self._added += additions
        if self.job.progress:
            self.job.progress(self._added, len(self) - 1, points)
