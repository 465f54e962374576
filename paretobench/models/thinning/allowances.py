"""How the error that a model may have is shared among its nodes. Loads no numba.

A point's *allowance* is a rate times what it has beyond its node's *floor*, the least size that any
of the node's points has, plus a fixed *spare*. The spare of the root is delta, or epsilon times its
floor, and each sum splits its spare between its two sides. So no two summands are allowed more than
their sum, and a part that is small beside what every solution has may be very rough. A node uses
only a share of its allowance, and leaves the rest to those above it.
"""

import math
from typing import NamedTuple

import numpy as np

from paretobench.models.bounds.multipliers import priced
from paretobench.models.bounds.passes import Passes
from paretobench.models.errors import AMPLE, SAFETY
from paretobench.models.goal import ModelProblem
from paretobench.models.planning.plan import ZERO, Plan
from paretobench.primitives.loops import loop
from paretobench.primitives.types import ROUNDING, Floats, Ints, Points

FEW_SOLUTIONS = 400
"""A node with up to so many stays exact. Each squaring of their number then adds the same share."""
MOST_BELOW_ROOT = 0.8
"""The root keeps the rest at least, since the number of its points is what the caller sees."""
MOVED_TO_SPARE = 0.5
"""Where limits force a column far above its floor, so much of its rate goes into the spare."""


class Mergeable(NamedTuple):
    """Labels to be merged. Each array has a row for each label, and the compared columns."""

    bounds: Points
    needs: Points
    """The worst that a real solution may be if it is to stand for the label."""
    reals: Points


@loop
def _count_solutions(steps: Ints, plan: Plan, logs: Floats) -> None:
    """Fill in the logarithm of their number for each step, from those of the sets."""
    for node in steps:
        first, end = plan.firsts[node - plan.sets], plan.firsts[node - plan.sets + 1]
        for way in range(first, end):
            own = logs[plan.lefts[way]] + logs[plan.rights[way]]
            low, high = min(own, logs[node]), max(own, logs[node])
            logs[node] = own if way == first else high + math.log1p(math.exp(low - high))


@loop
def _split_spares(
    steps: Ints, plan: Plan, rates: Floats, floors: Floats, claims: Floats, spares: Floats
) -> None:
    """From the root down. A node that is used in several places gets the least of its spares."""
    for turn in range(len(steps) - 1, -1, -1):
        node = steps[turn]
        step = node - plan.sets
        for way in range(plan.firsts[step], plan.firsts[step + 1]):
            left, right = plan.lefts[way], plan.rights[way]
            for axis in range(len(rates)):
                spare = spares[node, axis]
                if plan.scalings[step] < 0:
                    beyond = floors[left, axis] + floors[right, axis] - floors[node, axis]
                    if len(plan.offsets):
                        beyond += abs(plan.offsets[way, axis])
                    spare += rates[axis] * max(beyond, 0.0)
                else:
                    factor = plan.factors[plan.scalings[step], axis]
                    spare = spare / factor if factor else AMPLE
                spare = min(spare, AMPLE)
                both = claims[left, axis] + claims[right, axis]
                for side in (left, right):
                    own = spare * (claims[side, axis] / both) if both else 0.0
                    spares[side, axis] = min(spares[side, axis], own)


class Extents(NamedTuple):
    """The least and the greatest value of each compared column in each node, and then in ZERO."""

    lows: Floats
    highs: Floats


def extents_of(problem: ModelProblem) -> Extents:
    """A node without solutions gets zeros."""
    plan, passes = problem.plan, Passes(problem.plan, problem.new_store().fronts, problem.nodes)
    lows, highs = (
        sign * np.column_stack([passes.leasts(sign * own).copy() for own in np.eye(plan.compared)])
        for sign in (1, -1)
    )
    return Extents(*(np.where(np.isfinite(each), each, 0) for each in (lows, highs)))


def _least_within(passes: Passes, extents: Extents, rates: Floats, limits: Floats) -> Floats:
    """For each positive column with a rate, a value that no solution within the limits is below."""
    lows, highs = extents.lows[-2], extents.highs[-2]
    least, spans = (
        np.full(len(lows), -np.inf),
        np.maximum(highs - lows, ROUNDING * abs(highs)).clip(1e-200),
    )
    for axis in np.flatnonzero((rates > 0) & (lows >= 0)):
        alone, room = np.eye(len(lows))[axis] / spans, limits.clip(lows, highs)
        weights, _ = priced(passes, alone, lows, spans, room)
        bound = passes.least(weights) - (weights - alone) @ room
        least[axis] = (bound - (1 - SAFETY) * weights @ np.maximum(-lows, highs)) * spans[axis]
    return np.asarray(np.minimum(least, SAFETY * highs))


class Allowances:
    """Nodes are numbered as in the plan of the whole model."""

    def __init__(self, problem: ModelProblem) -> None:
        """The plan has no long step."""
        plan, nodes, errors, limit = (
            problem.plan,
            problem.nodes,
            problem.goal.errors,
            problem.goal.limit,
        )
        assert errors
        extents = extents_of(problem)
        self._floors, self._least = np.minimum(*map(abs, extents)), np.full(plan.compared, -np.inf)
        has_solutions = extents.highs[-2].any() or extents.lows[-2].any()
        if limit and has_solutions and not len(plan.factors):  # mixed weights pass no scaling
            passes = Passes(plan, problem.new_store().fronts, nodes)
            self._least = _least_within(passes, extents, errors.rates, np.array(limit, float))
        floor = self._floors[-2]
        least = np.maximum(self._least, floor)
        moved = MOVED_TO_SPARE * (1 - floor / least.clip(1e-300)) * (least > floor)
        steps, logs = nodes[plan.sets :], np.zeros(plan.nodes + 1)
        logs[: plan.sets] = np.log(problem.sizes.clip(1))
        _count_solutions(steps, plan, logs)
        levels = np.log(np.maximum(logs / math.log(FEW_SOLUTIONS), 1))
        below = levels[levels < levels[-2]].max(initial=0)
        self._shares = SAFETY * levels / max(levels[-2], below / MOST_BELOW_ROOT, 1e-9)
        self._shares[levels >= levels[-2]] = SAFETY
        self._rates = errors.rates * (1 - moved)
        self._spares = np.full(self._floors.shape, AMPLE)
        self._spares[-2], self._spares[ZERO] = (
            errors.at(floor + moved * (least - floor)).clip(0, AMPLE),
            0,
        )
        claims = np.sqrt(extents.highs - extents.lows) * np.sqrt(logs)[:, None]
        with np.errstate(over="ignore"):
            _split_spares(steps, plan, self._rates, self._floors, claims, self._spares)

    def tighten(self, points: Points) -> None:
        """Raise the bounds of the root's points to what the limits imply."""
        for axis in np.flatnonzero(self._least > 0):
            least = points.dtype.type(self._least[axis])
            points[:, axis] = np.maximum(points[:, axis], least)

    def is_top(self, node: int) -> bool:
        """Whether it may use all of its allowance."""
        return bool(self._shares[node] == SAFETY)

    def _used(self, node: int, side: int, bounds: Points, more: Floats | float = 0.0) -> Floats:
        """The node's share of the allowance of a side, which gets some more spare."""
        share = self._shares[node]
        with np.errstate(over="ignore"):
            rates, amounts = share * self._rates, abs(bounds) - self._floors[side]
            amounts *= rates
            amounts += share * (self._spares[side] + more)
        return np.asarray(np.maximum(amounts, 0, out=amounts))

    def of_node(self, node: int, bounds: Points) -> Floats:
        """What the node may use for each of these points."""
        return self._used(node, node, bounds)

    def of_sides(self, node: int, sides: list[int], p: Points, q: Points) -> list[Floats]:
        """The same for its two summands. The first also gets what neither was given."""
        beyond = (self._floors[sides].sum(axis=0) - self._floors[node]).clip(0)
        with np.errstate(over="ignore"):
            more = self._spares[node] + self._rates * beyond - self._spares[sides].sum(axis=0)
        return [self._used(node, sides[0], p, more.clip(0, AMPLE)), self._used(node, sides[1], q)]
