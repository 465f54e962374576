"""Limits pushed down to every node of a plan, with margins for rounding. Loads no numba."""

from typing import NamedTuple

import numpy as np

from paretobench.algorithms.base.job import Caps
from paretobench.models.bounds.passes import Passes
from paretobench.models.planning.plan import Plan
from paretobench.models.store import Store
from paretobench.primitives.types import ROUNDING, Floats, Ints


class Margins:
    """What rounding can take from the sums of a solution, and from the bounds on them.

    It is a share of the sizes of their terms. Those add up to the total plus twice the negative
    ones, so a huge penalty that no good solution pays makes no margin wider.
    """

    def __init__(self, plan: Plan, store: Store, nodes: Ints) -> None:
        self._share, self._negative = ROUNDING * (plan.nodes + 8), np.zeros(plan.compared)
        below_zero = np.minimum(store.shelves.points, 0)
        if below_zero.any():
            passes = Passes(plan, store.shelves._replace(points=below_zero), nodes, plan.sets)
            for axis, weights in enumerate(np.eye(plan.compared)):
                self._negative[axis] = (
                    -min(passes.up(weights)[0], 0) if below_zero[:, axis].any() else 0
                )

    def of_columns(self, totals: Floats) -> Floats:
        return self._share * (abs(totals) + 2 * self._negative)

    def of_sums(self, totals: Floats, weights: Floats) -> Floats:
        return self._share * (abs(totals) + 2 * weights @ self._negative) + 1e-300


class Limits(NamedTuple):
    """The limit of each compared column, pushed down."""

    most: Floats
    lows: Floats
    """The least that each column can be."""
    excess: Floats
    margins: Margins


def pushed_down(plan: Plan, store: Store, nodes: Ints, limit: Caps) -> Limits:
    most, margins = np.array(limit, float), Margins(plan, store, nodes)
    passes = Passes(plan, store.shelves, nodes, plan.sets)
    room = most + margins.of_columns(most.clip(-1e308, 1e308))
    return Limits(most, *passes.outsides(np.eye(plan.compared), -room), margins)
