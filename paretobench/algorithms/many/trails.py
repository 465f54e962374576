"""How a partial sum came about, kept so that any of its points can be traced to its sets.

Loads no numba.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from paretobench.primitives.types import Ints, Points

_WORTH_SHRINKING = 1 << 12


class Trail(Protocol):
    def step_back(self, rows: Ints, chosen: Ints) -> Iterable[tuple["Trail", Ints]]:
        """Trace some rows of this sum one step: to rows of sets, or of earlier partial sums.

        The former are written to `chosen[set]`, and the latter returned.
        """


@dataclass(slots=True)
class Partial:
    """The sum of some sets, as a front that is not empty."""

    points: Points
    trail: Trail
    cost: float = 0.0
    """Roughly, the nanoseconds that it took."""


class Untraced:
    """In place of a trail that nobody will follow."""

    def step_back(self, rows: Ints, chosen: Ints) -> Iterable[tuple[Trail, Ints]]:
        raise AssertionError("no witnesses were asked for")


UNTRACED = Untraced()


@dataclass(slots=True)
class Whole:
    """One set by itself."""

    number: int

    def step_back(self, rows: Ints, chosen: Ints) -> Iterable[tuple[Trail, Ints]]:
        chosen[self.number] = rows
        return ()


class Joined:
    """Each point is a sum of one row of each of some partial sums: `rows` has a column for each."""

    def __init__(self, parts: tuple[Trail, ...], rows: Ints) -> None:
        self._parts, self._rows = parts, rows
        if len(rows) > _WORTH_SHRINKING:
            self._columns = [each.astype(np.min_scalar_type(each.max())) for each in rows.T]
            self._rows = rows[:0].copy()

    def step_back(self, rows: Ints, chosen: Ints) -> Iterable[tuple[Trail, Ints]]:
        if len(self._rows):
            earlier = self._rows.take(rows, axis=0)
            return [(part, earlier[:, at]) for at, part in enumerate(self._parts)]
        return zip(
            self._parts, (each[rows].astype(np.int64) for each in self._columns), strict=True
        )


def follow(trail: Trail, rows: Ints, sets: int) -> Ints:
    """The row of each set behind these rows of a sum, with shape (sets, len(rows))."""
    chosen = np.empty((sets, len(rows)), np.int64)
    open_ends = [(trail, rows)]
    while open_ends:
        trail, rows = open_ends.pop()
        open_ends += trail.step_back(rows, chosen)
    return chosen
