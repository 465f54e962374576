"""The error that each column of a model is allowed. Loads no numba."""

from typing import NamedTuple

import numpy as np

from paretobench.primitives.types import INT_MAX, Array, Floats, Points

SAFETY = 1 - 1e-9
"""Rounding cannot turn this share of an error into more than the whole."""
AMPLE = 1e300
"""An amount that is as good as infinite, and can still be added to."""


class Errors(NamedTuple):
    """What each compared column is allowed: `rates` times the size of a value, plus `fixed`."""

    rates: Floats
    fixed: Floats

    def times(self, shares: Array | float) -> "Errors":
        return Errors(self.rates * shares, self.fixed * shares)

    def of_columns(self, columns: list[int] | slice) -> "Errors":
        return Errors(self.rates[columns], self.fixed[columns])

    def first(self, count: int) -> "Errors":
        return self.of_columns(slice(count))

    def at(self, points: Points) -> Floats:
        with np.errstate(over="ignore"):
            return self.rates * SAFETY * abs(points) + self.fixed

    def least_served(self, reals: Points) -> Points:
        """For each solution, the least values that it is within the errors of."""
        growth = (1 + self.rates * np.sign(reals)).clip(1e-6)
        with np.errstate(over="ignore"):
            return -raised(-reals, self.at(reals) / growth)


def raised(points: Points, amounts: Floats, most: Points | int = INT_MAX) -> Points:
    """The points plus some amounts of at least 0, rounded down. Integers stop at `most`."""
    if points.dtype.kind == "f":
        sums = points + np.minimum(amounts, AMPLE)
        np.nextafter(sums, -np.inf, out=sums, where=sums - points > amounts)
        return np.asarray(sums)
    room = most - points.clip(0)
    return np.asarray(points + np.minimum(np.minimum(amounts, 2.0**62).astype(np.int64), room))
