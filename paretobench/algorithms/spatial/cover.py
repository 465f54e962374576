"""Few points of a front that cover all of it, found greedily. Loads no numba.

The first point that is still uncovered must be covered by something. Of those that would do, the
one that covers most of what is left is taken. At the end, any that the others make needless go.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from paretobench.primitives.fronts import unsigned
from paretobench.primitives.loops import loop
from paretobench.primitives.types import Array, Ints, Points

LEAST_CANDIDATES = 24
TRIALS = 1_000_000
"""The candidates tried for each choice, times the size of the front."""


@loop
def _reaches(values: Array, tolerance: Any) -> Array:
    """For each of some rising values, the last one that is at most the tolerance above it."""
    reaches, last = np.empty(len(values), np.int32), 0
    for at in range(len(values)):
        last = max(last, at)
        while last + 1 < len(values) and values[last + 1] - values[at] <= tolerance:
            last += 1
        reaches[at] = last
    return reaches


class Coverer(NamedTuple):
    """Covers one front, with any tolerances. A point covers those within whose reach it lies."""

    keys: Array
    """For each objective, the rank of each point among the distinct `values`."""
    values: Sequence[Array]
    choose: Callable[[Array, int, int], Ints]
    """Takes the reaches, the candidates to try for each choice, and the most choices to make.

    Gives the rows that are needed; none if the choices did not suffice."""

    def cover(self, tolerances: Sequence[Any], most: int) -> Ints | None:
        """The rising rows of a cover; None if it takes more than `most`."""
        each = zip(self.values, tolerances, self.keys, strict=True)
        with np.errstate(over="ignore"):
            reaches = np.array([_reaches(v, v.dtype.type(slack))[keys] for v, slack, keys in each])
        return self._chosen(reaches, most)

    def serve(self, needs: Points, most: int) -> Ints | None:
        """The same, where each point gives the most that what covers it may be."""
        each = zip(
            self.values, (needs if needs.dtype.kind == "f" else unsigned(needs)).T, strict=True
        )
        return self._chosen(
            np.array([v.searchsorted(own, "right") - 1 for v, own in each], np.int32), most
        )

    def _chosen(self, reaches: Array, most: int) -> Ints | None:
        size = self.keys.shape[1]
        tries = max(LEAST_CANDIDATES, TRIALS // size)
        rows = self.choose(reaches, tries, min(size, most + most // 4 + 2))
        return np.sort(rows) if 0 < len(rows) <= most else None
