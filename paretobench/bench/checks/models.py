"""Checking the solutions of a model. The check has its own, simple, ways through the steps."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from paretobench.bench.checks.verify import shown
from paretobench.bench.solvers.models import spans_of, steps_or_one_sum
from paretobench.core.api import approximation_error, pareto_front
from paretobench.formats.instance import Structure
from paretobench.models.solutions import Solutions
from paretobench.primitives.types import ROUNDING, Array, Floats, Points

WEIGHTINGS = 1024
TRACED_POINTS = 16


def _weightings(sizes: Floats) -> Floats:
    """Half are spread evenly, and half lean to a few columns, as budgets and extremes do."""
    rng, even = np.random.default_rng(0), np.ones(len(sizes))
    drawn = np.vstack([rng.dirichlet(each * even, WEIGHTINGS // 2) for each in (1, 0.3)])
    return drawn / (sizes + 1e-300)


def _some_solutions(sets: Sequence[Points], model: Structure, weights: Floats) -> Floats:
    """For each row of weights, the solution that takes the least weighted sum at every choice."""
    every = np.arange(len(weights))
    found = [points[(weights @ points.T).argmin(axis=1)].astype(float) for points in sets]
    for kind, numbers, extra in steps_or_one_sum(sets, model.steps):
        own = np.array([found[number] for number in numbers])
        if kind == "one_of":
            found.append(own[(own * weights).sum(axis=2).argmin(axis=0), every])
        else:
            found.append(own.sum(axis=0) * (extra if kind == "scaled" else 1))
    return np.asarray(found[-1])


def _total(sets: Sequence[Points], model: Structure, choices: dict[Any, Any]) -> Array:
    """What some choices add up to. A set without a name has one row."""
    steps, total = steps_or_one_sum(sets, model.steps), np.zeros(sets[0].shape[1])
    todo: list[tuple[int, Any, Any]] = [(len(sets) + len(steps) - 1, None, 1.0)]
    while todo:
        number, key, factors = todo.pop()
        if number < len(sets):
            total += factors * sets[number][choices.get(key, 0)]
            continue
        kind, numbers, extra = steps[number - len(sets)]
        if kind == "all_of":
            keys = extra or [None] * len(numbers)
            todo += [(each, own, factors) for each, own in zip(numbers, keys, strict=True)]
        elif kind == "one_of":
            todo.append((numbers[choices[extra]], None, factors))
        else:
            todo.append((numbers[0], key, factors * np.array(extra)))
    return total


def _uncovered(points: Array, others: Array, slack: Floats) -> bool:
    """Whether one of the others is better than all the points by more than the slack."""
    ours, theirs = (
        np.tile(each / slack, 2 if each.shape[1] == 1 else 1) for each in (points, others)
    )
    return approximation_error(ours, theirs) > 1


class Cover:
    """Whether some points stand for some solutions of a model, up to rounding."""

    def __init__(
        self, sets: Sequence[Points], model: Structure, limit: Any, mode: str, is_ours: bool = False
    ) -> None:
        self._is_ours = is_ours
        width = sets[0].shape[1]
        self.axes = model.objectives or [*range(width)]
        self.sizes = np.sum([abs(each).max(axis=0) for each in sets], axis=0, dtype=float)
        self.slack = ROUNDING * (len(sets) + len(model.steps)) * self.sizes + 1e-300
        self.most = np.array([np.inf if each is None else each for each in limit or [None] * width])
        self.spans = spans_of(sets, model.steps).clip(1e-300)
        self._is_relative, self._is_objective = mode == "relative", np.isin(range(width), self.axes)

    def misses(self, points: Array, solutions: Array, shares: Any) -> bool:
        """With an error of these shares: of a solution's own size, or else of the spans."""
        scales = abs(solutions) if self._is_relative else self.spans
        needs = solutions + self._is_objective * shares * scales
        # The usual approximation schemes promise nothing for solutions this close to a limit.
        judged = solutions if self._is_ours else needs
        needs = needs[(judged <= self.most - self.slack).all(axis=1)]
        return _uncovered(points[:, self.axes], needs[:, self.axes], self.slack[self.axes])

    def true_error(self, points: Array, exact: Points) -> float:
        """The least such share, to a percent of itself."""
        if not self.misses(points, exact, 0):
            return 0
        low, high = 1e-9, 1e3
        while high > 1.01 * low:
            middle = (low * high) ** 0.5
            low, high = (middle, high) if self.misses(points, exact, middle) else (low, middle)
        return float(f"{low:.3g}")


def violation(
    sets: Sequence[Points],
    model: Structure,
    limit: Any,
    points: Array,
    exact: Points | None,
    own: Solutions | None,
    mode: str = "exact",
    t: float = 0,
) -> str | None:
    """Why `points` are not what the mode asks for, up to rounding; None if no fault is found.

    They are compared with the `exact` ones if there are any, and with those of many weighted sums.
    If they are our `own`, they are held to the error that they state, and the choices behind some
    of them are added up.
    """
    width, cover = sets[0].shape[1], Cover(sets, model, limit, mode, own is not None)
    if len(points) and points.shape[1] != width:
        return f"it has {points.shape[1]} columns, not {width}"
    points, axes, slack = points.reshape(-1, width), cover.axes, cover.slack
    if (points > cover.most + slack).any():
        return "one of its points is beyond the limit"
    best = points[:, axes]
    if (own or not t) and len(best) > (len(pareto_front(best)) if len(axes) > 1 else 1):
        return "one of its points repeats or dominates another"
    if mode == "points" and len(points) > t:
        return f"it has more than {t} points"
    allowed = 1 if mode == "points" else t
    stated = allowed if own is None else own.error / (1 if mode == "relative" else cover.spans)
    if np.any(stated > allowed * (1 + 1e-9)):
        return "it states a larger error than is allowed"
    if exact is not None and not t and _uncovered(best, exact[:, axes], slack[axes]):
        return "it misses one of the best solutions"
    if exact is not None and t and cover.misses(points, exact, stated):
        return "it misses one of the best solutions by more than its error"
    if exact is not None and _uncovered(exact[:, axes], best, slack[axes]):
        return "one of its points is better than any solution"
    if cover.misses(points, _some_solutions(sets, model, _weightings(cover.sizes)), stated):
        return "it misses the best solution of a weighted sum"
    for row in range(0, len(points) if own else 0, len(points) // TRACED_POINTS + 1):
        assert own is not None
        if (abs(_total(sets, model, own.choices(row)) - points[row]) > slack).any():
            return f"{shown(points[row])} is not the sum of its choices"
    return None
