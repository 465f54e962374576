"""The oracle for models. It walks through the steps by its own simple means, not by `solve`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from paretobench.bench.checks.oracle import Oracle, shown
from paretobench.bench.planning.tasks import Setting
from paretobench.bench.solvers.builtin import ranges_of
from paretobench.bench.solvers.calls import Answer
from paretobench.formats.instance import Instance
from paretobench.primitives.types import ROUNDING, Array, Floats, Points

WEIGHTINGS = 1024
TRACED_POINTS = 16
_TINY = 1e-300


class ModelOracle(Oracle):
    """For a model made of steps. Its t is a share: of a solution's size, or of the ranges."""

    def __init__(self, instance: Instance, setting: Setting, answer: Answer) -> None:
        super().__init__(instance, setting, answer)
        model, self._sets = instance.layout.model, instance.sets
        assert model
        self._steps = model.steps_over(len(self._sets))
        self.objectives = model.is_objective(instance.p.shape[1])
        self._ranges = ranges_of(self._sets, model).clip(_TINY)
        self._sizes = np.sum([abs(each).max(axis=0) for each in self._sets], axis=0, dtype=float)
        is_scaled = any(kind == "scaled" for kind, _, _ in self._steps)
        if setting.t or is_scaled or self.points.dtype.kind == "f":
            self.rounding = ROUNDING * (len(self._sets) + len(self._steps)) * self._sizes + _TINY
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

    def false_claim(self) -> str:
        if self.setting.mode == "points" and len(self.points) > (self.setting.t or 0):
            return f"it has more than {self.setting.t} points"
        if np.any(self._stated_share > self._allowed_share * (1 + 1e-9)):
            return "it states a larger error than is allowed"
        found = self.origins
        for row in range(0, len(found), len(found) // TRACED_POINTS + 1) if found else ():
            if (abs(self._total(found.choices(row)) - found.points[row]) > self.rounding).any():
                return f"{shown(found.points[row])} is not the sum of its choices"
        return ""

    def _weightings(self, count: int) -> Floats:
        """Random weights. Half lean to a few columns, as budgets and extreme solutions do."""
        rng, ones = np.random.default_rng(0), np.ones(len(self._sizes))
        weights = np.vstack([rng.dirichlet(alpha * ones, count // 2) for alpha in (1, 0.3)])
        return np.asarray(weights / (self._sizes + _TINY))

    def sample(self) -> Iterator[Points]:
        """For each weighting, the solution with the least weighted sum at every choice."""
        weights, every = self._weightings(WEIGHTINGS), np.arange(WEIGHTINGS)
        best = [points[(weights @ points.T).argmin(axis=1)] for points in self._sets]
        for kind, numbers, argument in self._steps:
            inputs = np.array([best[number] for number in numbers])
            if kind == "one_of":
                best.append(inputs[(inputs * weights).sum(axis=2).argmin(axis=0), every])
            else:
                best.append(inputs.sum(axis=0) * (argument if kind == "scaled" else 1))
        yield best[-1]

    def _total(self, choices: dict[Any, Any]) -> Array:
        """The sum of a solution's choices. A set without a name has one row."""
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
