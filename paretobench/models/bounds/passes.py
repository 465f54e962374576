"""What a node's points must be below to matter to the whole model. Loads no numba.

For fixed weights, the least weighted sum of each node takes one pass up the plan. One pass down
then gives each node the least that the rest of a solution can add: its *outside*. A point's own
weighted sum plus that bounds every solution that it is a part of. This is in float64, with margins.
"""

from typing import Any, NamedTuple

import numpy as np

from paretobench.models.planning.plan import ALONE, Plan
from paretobench.models.store import Shelves
from paretobench.primitives.loops import inner_loop, loop
from paretobench.primitives.switch import spend
from paretobench.primitives.types import Array, Floats, Ints, Points

_SECONDS_PER_PRODUCT = 5e-7


class Targets(NamedTuple):
    """A solution matters only if all its weighted sums are at most those in one row of `tops`."""

    weights: Floats
    """A row for each compared column, and a column for each weighting."""
    tops: Floats
    tightest: Ints
    """For each row of `tops`, the weighting that rules out most."""


class Bounds(NamedTuple):
    """Both arrays have a row for each node, or no rows if there is no such bound."""

    excess: Floats
    """The outside of each compared column, less its limit. With a point's, it must not pass 0."""
    outside: Floats
    targets: Targets


Around = tuple[Floats, Floats]
"""A node's rows of `Bounds.excess` and `Bounds.outside`."""


def no_targets(compared: int) -> Targets:
    return Targets(np.empty((compared, 0)), np.empty((0, 0)), np.empty(0, np.int64))


@inner_loop
def is_useful(
    point: Array, excess: Floats, outside: Floats, targets: Targets, sums: Floats
) -> bool:
    """Whether a point passes the bounds of its node. `sums` is room for its weighted sums."""
    for axis in range(len(excess)):
        if not point[axis] + excess[axis] <= 0:
            return False
    if len(targets.tops) <= 1:  # the first weighting, or the second, rules out nearly all
        for k in range(len(outside)):
            total = outside[k]
            for axis in range(len(targets.weights)):
                total += float(point[axis]) * targets.weights[axis, k]
            if not total <= targets.tops[0, k]:
                return False
        return True
    for k in range(len(outside)):
        sums[k] = outside[k]
    for axis in range(len(targets.weights)):
        value, weights = float(point[axis]), targets.weights[axis]
        for k in range(len(outside)):
            sums[k] += value * weights[k]
    for row in range(len(targets.tops)):
        tops, first = targets.tops[row], np.uint64(targets.tightest[row])
        if sums[first] <= tops[first]:
            beyond = False
            for k in range(len(outside)):
                beyond |= sums[k] > tops[k]
            if not beyond:
                return True
    return False


@loop
def useful_rows(points: Points, excess: Floats, outside: Floats, targets: Targets) -> Ints:
    rows, sums, count = np.empty(len(points), np.int64), np.empty(len(outside)), 0
    for row in range(len(points)):
        rows[count] = row
        count += is_useful(points[row], excess, outside, targets, sums)
    return rows[:count]


@loop
def _weigh_fronts(
    nodes: Ints, shelves: Shelves, weights: Floats, least: Floats, best: Floats
) -> None:
    """For one weighting, the least sum in each of some fronts, and a point that has it."""
    points, width = shelves.points, np.uint64(len(weights))
    for node in nodes:
        at = np.uint64(node)
        lowest, place = np.inf, np.uint64(shelves.starts[at] if shelves.sizes[at] else 0)
        for row in range(place, place + np.uint64(shelves.sizes[at])):
            total = weights[0] * points[row, 0]
            for axis in range(np.uint64(1), width):
                total += weights[axis] * points[row, axis]
            place, lowest = np.uint64(row) if total < lowest else place, min(lowest, total)
        least[at] = lowest
        for axis in range(width):
            best[axis, at] = points[place, axis]


@loop
def _pass_up(steps: Ints, plan: Plan, weights: Floats, least: Floats, best: Floats) -> None:
    """The same for steps that are not done yet. The last entries stand for ALONE.

    A scaling is right only for the weights of a single column.
    """
    for node in steps:
        step = node - plan.sets
        first, end = plan.firsts[step], plan.firsts[step + 1]
        if plan.is_long[step]:
            least[node] = _sum_at(least, plan.lefts[first:end])
            for axis in range(len(weights)):
                best[axis, node] = _sum_at(best[axis], plan.lefts[first:end])
            continue
        lowest, left, right = np.inf, ALONE, ALONE
        for way in range(first, end):
            if least[plan.lefts[way]] + least[plan.rights[way]] < lowest:
                left, right = plan.lefts[way], plan.rights[way]
                lowest = least[left] + least[right]
        for axis in range(len(weights)):
            best[axis, node] = best[axis, left] + best[axis, right]
            if plan.scalings[step] >= 0 and weights[axis] and lowest < np.inf:
                lowest *= plan.factors[plan.scalings[step], axis]
        least[node] = lowest


@inner_loop
def _sum_at(values: Floats, places: Ints) -> float:
    total = 0.0
    for place in places:
        total += values[np.uint64(place)]
    return total


@loop
def _pass_down(steps: Ints, plan: Plan, axis: int, least: Floats, outside: Floats) -> None:
    """For one weighting, which under a scaling is that of `axis` alone.

    A node that can be in no solution keeps an infinite outside.
    """
    for turn in range(len(steps) - 1, -1, -1):
        node, step = steps[turn], steps[turn] - plan.sets
        around = outside[node]
        if around == np.inf or least[node] == np.inf:
            continue
        if plan.scalings[step] >= 0:
            factor = plan.factors[plan.scalings[step], axis]
            around = around / factor if factor else -np.inf
        for way in range(plan.firsts[step], plan.firsts[step + 1]):
            left, right = plan.lefts[way], plan.rights[way]
            if least[left] + least[right] < np.inf:
                beside = least[node] - least[left] if plan.is_long[step] else least[right]
                outside[left] = min(outside[left], around + beside)
                outside[right] = min(outside[right], around + least[left])


class Passes:
    """Passes over some nodes in their order, of which the first `done` have their fronts."""

    def __init__(self, plan: Plan, shelves: Shelves, nodes: Ints, done: int) -> None:
        self._plan, self._shelves, self._fronts, self._steps = (
            plan,
            shelves,
            nodes[:done],
            nodes[done:],
        )
        self._least, self._best = (
            np.zeros(plan.nodes + 1),
            np.zeros((plan.compared, plan.nodes + 1)),
        )
        self._products = plan.compared * (shelves.used.item(0) + len(plan.lefts))

    def up(self, weights: Floats) -> tuple[float, Floats]:
        """The least weighted sum of the whole model, and a solution that has it."""
        spend(_SECONDS_PER_PRODUCT * self._products)
        _weigh_fronts(self._fronts, self._shelves, weights, self._least, self._best)
        _pass_up(self._steps, self._plan, weights, self._least, self._best)
        return self._least.item(-2), self._best[:, -2].copy()

    def leasts(self, weights: Floats) -> Floats:
        """The least weighted sum of each node, and then of ALONE."""
        self.up(weights)
        return self._least.copy()

    def outsides(self, weightings: Floats, of_root: Any) -> tuple[Floats, Floats]:
        """For each weighting, the least sum of the model, and a column with each node's outside.

        Under a scaling, weighting k must be that of column k alone.
        """
        leasts, outsides = (
            np.empty(len(weightings)),
            np.full((len(weightings), len(self._least)), np.inf),
        )
        outsides[:, -2] = of_root
        for k, weights in enumerate(weightings):
            leasts[k] = self.up(weights)[0]
            with np.errstate(over="ignore"):
                _pass_down(self._steps, self._plan, k, self._least, outsides[k])
        return leasts, np.ascontiguousarray(outsides[:, :-1].T)
