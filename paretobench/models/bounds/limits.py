"""Limits pushed down to every node of a plan, with margins for rounding. Loads no numba."""

import numpy as np

from paretobench.algorithms.base.job import Caps
from paretobench.models.bounds.passes import Passes
from paretobench.models.planning.plan import Plan
from paretobench.models.store import Fronts
from paretobench.primitives.loops import borrowing_loop
from paretobench.primitives.types import ROUNDING, Floats, Ints


@borrowing_loop
def _fill_depths(steps: Ints, plan: Plan, depths: Ints) -> None:
    """For each step, the most steps that one term passes. A long step counts once for each part."""
    for node in steps:
        first, end = plan.firsts[node - plan.sets], plan.firsts[node - plan.sets + 1]
        deepest = 0
        for way in range(first, end):
            deepest = max(deepest, depths[plan.lefts[way]], depths[plan.rights[way]])
        depths[node] = deepest + (end - first if plan.is_long[node - plan.sets] else 1)


class Margins:
    """How much rounding can change the sums of a solution, and the bounds on them.

    That is a share of the absolute values of the terms. Those add up to the total plus twice the
    negative terms, so a huge penalty that no good solution pays makes no margin wider.
    """

    def __init__(self, plan: Plan, fronts: Fronts, nodes: Ints) -> None:
        depths = np.zeros(plan.nodes + 1, np.int64)
        _fill_depths(nodes[plan.sets :], plan, depths)
        self._share = ROUNDING * (depths.item(-2) + plan.compared + 8)
        self._negative = np.zeros(plan.compared)
        points = fronts.points[: fronts.used.item()]
        if min(points.min(), plan.offsets.min(initial=0)) < 0:
            below_zero = plan._replace(offsets=np.minimum(plan.offsets, 0))
            passes = Passes(below_zero, fronts._replace(points=np.minimum(points, 0)), nodes)
            leasts = [passes.least(weights) for weights in np.eye(plan.compared)]
            self._negative = -np.minimum(leasts, 0)

    def of_columns(self, totals: Floats) -> Floats:
        return self._share * (abs(totals) + 2 * self._negative)

    def of_sums(self, totals: Floats, weights: Floats) -> Floats:
        """For weighted sums. `weights` has a row for each weighting."""
        return self._share * (abs(totals) + 2 * weights @ self._negative) + 1e-300


def excess_of(plan: Plan, fronts: Fronts, nodes: Ints, limit: Caps, margins: Margins) -> Floats:
    """For each node and compared column, the outside less the limit.

    A point can meet the limit only if its sum with this is at most 0.
    """
    most, passes = np.array(limit, float), Passes(plan, fronts, nodes)
    room = most + margins.of_columns(most.clip(-1e308, 1e308))
    return np.column_stack([passes.outsides(axis, -own) for axis, own in enumerate(room)])
