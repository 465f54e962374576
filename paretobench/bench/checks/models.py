"""The oracles for models. They evaluate a model by their own simple means, not by `solve`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from paretobench.bench.checks.oracle import Oracle, shown
from paretobench.bench.checks.weighted_sums import best_solutions, nearly_best_solutions, ranges_of
from paretobench.bench.planning.tasks import Setting
from paretobench.bench.solvers.calls import Answer
from paretobench.formats.instance import NO_STATE, Instance
from paretobench.primitives.types import ROUNDING, Array, Floats, Points

WEIGHTINGS = 1024
RECURRENCE_WEIGHTINGS = (64, 256)
"""The fewest and the most."""
TRACED_POINTS = 16
ROWS_IN_SAMPLE = 1 << 26
"""The most rows of a recurrence, times the weightings that they are evaluated with."""
SOLUTIONS_IN_SAMPLE = 1 << 20
_TINY = 1e-300


class ModelOracle(Oracle):
    """For a model made of steps. Its t is a share: of a solution's size, or of the ranges."""

    def __init__(self, instance: Instance, setting: Setting, answer: Answer) -> None:
        super().__init__(instance, setting, answer)
        assert instance.layout.model
        self._model = model = instance.layout.model
        self._sets, self._stated = instance.sets, instance.layout.stated
        self._steps = model.steps_over(len(self._sets))
        self.objectives = model.is_objective(instance.p.shape[1])
        self._ranges = ranges_of(self._sets, model).clip(_TINY)
        self._sizes, terms = self._magnitudes()
        is_scaled = any(kind == "scaled" for kind, _, _ in self._steps)
        if setting.t or is_scaled or self.points.dtype.kind == "f":
            self.rounding = ROUNDING * terms * self._sizes + _TINY
        self._allowed_share = 1 if setting.mode == "points" else setting.t or 0
        self._stated_share: Any = self._allowed_share
        if self.origins is not None:  # `solve` is held to the error that it states
            is_relative = setting.mode == "relative"
            self._stated_share = self.origins.error / (1 if is_relative else self._ranges)

    def error_at(self, share: Any, solutions: Points) -> Any:
        """The error that a share stands for at each of these solutions, with rounding."""
        if not self.setting.t:
            return self.rounding
        scale = abs(solutions) if self.setting.mode == "relative" else self._ranges
        return self.objectives * share * scale + self.rounding

    def allowed_error(self, solutions: Points) -> Any:
        return self.error_at(self._stated_share, solutions)

    def soundness_fault(self) -> str:
        if self.setting.mode == "points" and len(self.points) > (self.setting.t or 0):
            return f"it has more than {self.setting.t} points"
        if np.any(self._stated_share > self._allowed_share * (1 + 1e-9)):
            return "it states a larger error than is allowed"
        found = self.origins
        for row in range(0, len(found), len(found) // TRACED_POINTS + 1) if found else ():
            total = self._total(found.choices(row))
            if total is None or (abs(total - found.points[row]) > self.rounding).any():
                return f"{shown(found.points[row])} is not the sum of its choices"
        return "" if self.setting.t else self._differs_from_stated()

    def sample(self) -> Iterator[Points]:
        yield best_solutions(self._sets, self._model, self._weightings(WEIGHTINGS))

    def _differs_from_stated(self) -> str:
        size, optimum = self._stated
        if size is not None and len(self.points) != size:
            return f"it has {len(self.points)} points, but the stated front has {size}"
        if optimum is not None and self.front.shape[1] == 1:
            best = self.front[0, 0] if len(self.front) else np.inf
            if abs(best - optimum) > np.max(self.rounding):
                return f"its best value is {best}, but the stated optimum is {optimum}"
        return ""

    def _magnitudes(self) -> tuple[Floats, int]:
        """Bounds on each column's absolute values in a solution, and on its number of terms."""
        sizes = np.sum([abs(each).max(axis=0) for each in self._sets], axis=0, dtype=float)
        return sizes, len(self._sets) + len(self._steps)

    def _weightings(self, count: int) -> Floats:
        """Random weights. Half lean to a few columns, as budgets and extreme solutions do."""
        rng, ones = np.random.default_rng(0), np.ones(len(self._sizes))
        weights = np.vstack([rng.dirichlet(alpha * ones, count // 2) for alpha in (1, 0.3)])
        return np.asarray(weights / (self._sizes + _TINY))

    def _total(self, choices: dict[Any, Any]) -> Array | None:
        """The sum of some choices, or None if they are no solution. A nameless set has one row."""
        sets, total = self._sets, np.zeros_like(self._sets[0][0])
        waiting: list[tuple[int, Any, Any]] = [(len(sets) + len(self._steps) - 1, None, 1)]
        while waiting:
            part, name, factors = waiting.pop()
            if part < len(sets):
                total = total + factors * sets[part][choices.get(name, 0)]
                continue
            kind, numbers, argument = self._steps[part - len(sets)]
            if kind == "all_of":
                names = argument or [None] * len(numbers)
                waiting += [(*each, factors) for each in zip(numbers, names, strict=True)]
            elif kind == "one_of":
                waiting.append((numbers[choices[argument]], None, factors))
            else:
                waiting.append((numbers[0], name, factors * np.array(argument)))
        return np.asarray(total)


class RecurrenceOracle(ModelOracle):
    """For the table of a dynamic programme."""

    def sample(self) -> Iterator[Points]:
        """For each weighting, the best solution and many that are nearly as good."""
        costs, states = self._sets
        weightings = int(np.clip(ROWS_IN_SAMPLE // len(costs), *RECURRENCE_WEIGHTINGS))
        for weights in self._weightings(weightings):
            yield nearly_best_solutions(costs, states, weights, SOLUTIONS_IN_SAMPLE // weightings)

    def _magnitudes(self) -> tuple[Floats, int]:
        costs, states = self._sets
        sizes = np.column_stack((abs(costs), np.ones(len(costs))))
        greatest = best_solutions([sizes, states], self._model, -np.eye(sizes.shape[1])).diagonal()
        return greatest[:-1], int(greatest[-1])

    def _total(self, choices: dict[Any, Any]) -> Array | None:
        """Rows are a solution if the states that they reach are the goal and those they use."""
        (costs, states), rows = self._sets, list(choices.values())
        reached, used = states[rows, 0], states[rows, 1:]
        needed = [*used[used != NO_STATE], states[-1, 0]]
        return costs[rows].sum(axis=0) if sorted(reached) == sorted(needed) else None
