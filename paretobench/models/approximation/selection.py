"""Choosing few real solutions at the root of a plan, and proving their error. Loads no numba."""

import functools
from typing import NamedTuple

import numpy as np

from paretobench.algorithms.auto.fronts import rising_rows, spatial_coverer
from paretobench.algorithms.spatial.cover import Coverer
from paretobench.models.errors import Errors, raised
from paretobench.models.goal import unbeaten_rows
from paretobench.primitives.types import LAST_EXACT_FLOAT, Floats, Ints, Points

MOST_MATCHED = 1 << 17
"""Up to so many pairs of a chosen and a dropped point, the error is found pair by pair."""
HALVINGS = 12
LEAST_SHARE = 1e-9
_ROUNDED_UP = 1 + 2.0**-40


class Choice(NamedTuple):
    rows: Ints
    error: Floats
    """For each objective: a share of the value where it has a rate, and otherwise absolute."""


def _gaps(reals: Points, bounds: Points) -> Floats:
    """How far the first lie above the second, or 0. Integers are not rounded before that."""
    lows = np.minimum(reals, bounds)
    if lows.dtype.kind == "f":
        return reals - lows
    gaps = (reals - lows).view(np.uint64).astype(float)
    return np.where(gaps < LAST_EXACT_FLOAT, gaps, gaps * _ROUNDED_UP)


def needs_of(bounds: Points, reals: Points, errors: Errors) -> Points:
    """For each label, the worst that a solution may be if it is to stand in for the label's own."""
    return np.asarray(np.maximum(raised(bounds, errors.at(bounds)), reals))


def _shares(gaps: Floats, sizes: Floats) -> Floats:
    """The quotients, where no gap is no share even of a size of 0."""
    with np.errstate(over="ignore", divide="ignore"):
        return np.asarray(np.divide(gaps, sizes, out=np.zeros(gaps.shape), where=gaps > 0))


class Selection:
    """Chooses among labels whose real solutions are feasible.

    Every feasible solution must be nowhere below the bound of one of the labels.
    """

    def __init__(self, bounds: Points, reals: Points) -> None:
        self._order = rising_rows(reals)
        self._bounds, self._reals = bounds[self._order], reals[self._order]
        self._gaps = _gaps(self._reals, self._bounds)
        self.spans = np.zeros(reals.shape[1])
        """For each objective, from the least bound to the greatest real solution."""
        if len(reals):
            self.spans = _gaps(reals.max(axis=0), bounds.min(axis=0))

    @functools.cached_property
    def _coverer(self) -> Coverer:
        return spatial_coverer(self._reals)

    def _cover(self, errors: Errors, most: int, given: Ints) -> Ints | None:
        """At most so many labels, with the given ones, that serve all others within the errors."""
        needs = needs_of(self._bounds, self._reals, errors)
        is_served = (self._reals[given, None] <= needs).all(axis=2).any(axis=0)
        if is_served.all() or len(given) == most:
            return given if is_served.all() else None
        needs[is_served] = self._reals.max(axis=0)
        rows = self._coverer.serve(needs, most - len(given))
        return None if rows is None else np.union1d(rows, given)

    def _choice(self, rows: Ints, errors: Errors) -> Choice:
        """For rows that are a cover within these errors."""
        gaps, allowed = self._gaps, np.maximum(self._gaps, errors.at(self._bounds))
        if 0 < len(rows) * len(self._bounds) <= MOST_MATCHED:
            each = _gaps(self._reals[rows, None], self._bounds)
            nearest = _shares(each, allowed).max(axis=2).argmin(axis=0)
            gaps = each[nearest, np.arange(len(self._bounds))]
        elif len(rows) < len(self._bounds):
            gaps = allowed
        is_relative = errors.rates > 0
        sizes = np.where(is_relative, abs(self._bounds.astype(float)), 1)
        error = _shares(gaps, sizes).max(axis=0, initial=0) * np.where(is_relative, _ROUNDED_UP, 1)
        return Choice(self._order[rows[unbeaten_rows(self._reals[rows])]], error)

    def within(self, errors: Errors) -> Choice:
        """Few solutions. The errors must allow each point's own gap."""
        rows = np.arange(min(len(self._reals), 1))
        if len(self._reals) > 1 and len(errors.rates) > 1:
            found = self._cover(errors, len(self._reals), rows[:0])
            assert found is not None
            rows = found
        return self._choice(rows, errors)

    def best_few(self, most: int) -> Choice:
        """At most so many, whose error is the least share of the spans that halving finds."""
        rows, none = unbeaten_rows(self._reals), np.zeros(self._reals.shape[1])
        if len(rows) <= most:
            return self._choice(rows, Errors(none, self._gaps.max(axis=0, initial=0)))
        extremes = np.unique(self._reals.argmin(axis=0))
        given = extremes if len(extremes) <= most else extremes[:0]
        whole, low, high = Errors(none, self.spans), LEAST_SHARE, 1.0
        rows = given if len(given) else rows[:1]
        for _ in range(HALVINGS):
            middle = (low * high) ** 0.5
            found = self._cover(whole.times(middle), most, given)
            low, high, rows = (middle, high, rows) if found is None else (low, middle, found)
        return self._choice(rows, whole.times(high))
