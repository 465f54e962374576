"""The least weighted sum of each node of a plan, for one weighting. Loads no numba.

One pass up the plan finds these sums. One pass down then gives each node its *outside*: the least
that the rest of a solution adds to it. A point's own weighted sum plus the outside of its node is a
lower bound on every solution that the point is part of.
"""

import numpy as np

from paretobench.models.planning.plan import Plan
from paretobench.models.store import Fronts
from paretobench.primitives.loops import borrowing_loop, inner_loop, loop
from paretobench.primitives.switch import spend
from paretobench.primitives.types import Floats, Ints, Points

SECONDS_PER_PRODUCT = 5e-7
"""What a pass takes for each number that it weighs, when it runs as Python."""


@inner_loop
def weighted(points: Points, row: int, weights: Floats) -> float:
    """The weighted sum of the first columns of a row; 0 if there are no rows."""
    total = 0.0
    if len(points):
        for axis in range(len(weights)):
            total += weights[axis] * points[np.uint64(row), np.uint64(axis)]
    return total


@borrowing_loop
def _pass_up(
    nodes: Ints, plan: Plan, fronts: Fronts, weights: Floats, least: Floats, best: Ints
) -> None:
    """Fill in each node's least sum, and the row or the way that has it.

    A scaling is right only for the weights of a single column.
    """
    for node in nodes[: plan.sets]:
        lowest, chosen = np.inf, 0
        for row in range(fronts.starts[node], fronts.starts[node] + fronts.sizes[node]):
            total = weighted(fronts.points, row, weights)
            lowest, chosen = min(lowest, total), row if total < lowest else chosen
        least[node], best[node] = lowest, chosen
    for node in nodes[plan.sets :]:
        step = node - plan.sets
        first, end = plan.firsts[step], plan.firsts[step + 1]
        lefts, rights = plan.lefts[first:end], plan.rights[first:end]
        lowest, chosen = np.inf, 0
        if plan.is_long[step]:
            lowest = 0.0
            for left in lefts:
                lowest += least[left]
        else:
            for at in range(len(lefts)):
                total = weighted(plan.offsets, first + at, weights)
                total += least[lefts[at]] + least[rights[at]]
                lowest, chosen = min(lowest, total), at if total < lowest else chosen
        if plan.scalings[step] >= 0 and lowest < np.inf:
            for axis in range(len(weights)):
                if weights[axis]:
                    lowest *= plan.factors[plan.scalings[step], axis]
        least[node], best[node] = lowest, first + chosen


@loop
def _add_up_best(nodes: Ints, plan: Plan, points: Points, best: Ints, total: Floats) -> None:
    """Add up the solution that takes the best row or way at every node. Nothing is scaled."""
    uses = np.zeros(len(best))
    uses[nodes[-1]] = 1
    for node in nodes[plan.sets :][::-1]:
        times, step, chosen = uses[node], node - plan.sets, best[node]
        if not times:
            continue
        if plan.is_long[step]:
            for way in range(plan.firsts[step], plan.firsts[step + 1]):
                uses[plan.lefts[way]] += times
            continue
        uses[plan.lefts[chosen]] += times
        uses[plan.rights[chosen]] += times
        for axis in range(len(total) if len(plan.offsets) else 0):
            total[axis] += times * plan.offsets[chosen, axis]
    for axis in range(len(total)):
        of_sets = 0.0
        for node in range(plan.sets):
            of_sets += uses[node] * points[np.uint64(best[node]), axis]
        total[axis] += of_sets


@borrowing_loop
def _pass_down(steps: Ints, plan: Plan, axis: int, least: Floats, outside: Floats) -> None:
    """The outsides in one column. A node that can be in no solution keeps an infinite one."""
    for node in steps[::-1]:
        step, around = node - plan.sets, outside[node]
        if around == np.inf or least[node] == np.inf:
            continue
        if plan.scalings[step] >= 0:
            factor = plan.factors[plan.scalings[step], axis]
            around = around / factor if factor else -np.inf
        for way in range(plan.firsts[step], plan.firsts[step + 1]):
            left, right = plan.lefts[way], plan.rights[way]
            if least[left] + least[right] < np.inf:
                own = around + plan.offsets[way, axis] if len(plan.offsets) else around
                beside = least[node] - least[left] if plan.is_long[step] else least[right]
                outside[left] = min(outside[left], own + beside)
                outside[right] = min(outside[right], own + least[left])


class Passes:
    """Passes over some nodes of a plan in their order, starting with all its sets."""

    def __init__(self, plan: Plan, fronts: Fronts, nodes: Ints) -> None:
        self._plan, self._fronts, self._nodes = plan, fronts, nodes
        self._least, self._best = np.zeros(plan.nodes + 1), np.zeros(plan.nodes + 1, np.int64)
        self._weights = b""
        self.products = plan.compared * (fronts.used.item() + len(plan.lefts))
        """The multiplications in one pass."""

    def leasts(self, weights: Floats) -> Floats:
        """The least weighted sum of each node, and then of ZERO. The next pass overwrites them."""
        if weights.tobytes() != self._weights:
            spend(SECONDS_PER_PRODUCT * self.products)
            _pass_up(self._nodes, self._plan, self._fronts, weights, self._least, self._best)
            self._weights = weights.tobytes()
        return self._least

    def least(self, weights: Floats) -> float:
        """The least weighted sum of the whole model; infinite if it has no solution."""
        return float(self.leasts(weights)[-2])

    def solution(self, weights: Floats) -> Floats:
        """A solution with the least weighted sum, in a plan that has one and scales nothing."""
        self.leasts(weights)
        total = np.zeros(len(weights))
        _add_up_best(self._nodes, self._plan, self._fronts.points, self._best, total)
        return total

    def outsides(self, axis: int, of_root: float) -> Floats:
        """The outside of each node in one column."""
        least = self.leasts(np.eye(self._plan.compared)[axis])
        outside = np.full(len(least), np.inf)
        outside[-2] = of_root
        with np.errstate(over="ignore"):
            _pass_down(self._nodes[self._plan.sets :], self._plan, axis, least, outside)
        return outside[:-1]
