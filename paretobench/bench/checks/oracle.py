"""The interface between the checker and what is particular to each kind of instance."""

import abc
import functools
from collections.abc import Iterator
from typing import Any

import numpy as np

from paretobench.bench.checks.dominance import in_order
from paretobench.bench.planning.tasks import Setting
from paretobench.bench.solvers.calls import Answer
from paretobench.formats.instance import Instance
from paretobench.primitives.types import Array, Points


def shown(point: Array) -> str:
    return str(tuple(point.tolist()))


class Oracle(abc.ABC):
    """What can be known about the solutions of an instance without trusting the solver.

    The answer's points are sorted, and are integers only if the instance's are.
    """

    rounding: Any = 0
    """The most by which rounding can change a solution: a number, or one for each column."""
    objectives: Any = slice(None)
    """An index for the columns that are objectives."""

    def __init__(self, instance: Instance, setting: Setting, answer: Answer) -> None:
        self.points, self.origins, self.setting = answer.points, answer.origins, setting
        self.limit = instance.layout.limit

    @functools.cached_property
    def front(self) -> Points:
        """The answer's points in the objectives alone, sorted."""
        return in_order(self.points[:, self.objectives])

    @abc.abstractmethod
    def allowed_error(self, solutions: Points) -> Any:
        """By how much the answer may be worse than each of these solutions, with rounding."""

    @abc.abstractmethod
    def sample(self) -> Iterator[Points]:
        """Some true solutions, in blocks. They may be beyond the limit."""

    @abc.abstractmethod
    def soundness_fault(self) -> str:
        """Trace the answer's points to true solutions, and test any promised size or error.

        Returns the first fault in words, or "".
        """

    def meets_limit(self, points: Points, tolerance: Any = 0) -> Array:
        meets = np.ones(len(points), bool)
        for axis, most in enumerate(self.limit or ()):
            if most is not None:
                slack = tolerance[axis] if np.ndim(tolerance) else tolerance
                meets &= points[:, axis] <= most + slack
        return meets
