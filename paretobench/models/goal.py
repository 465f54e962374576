"""What is wanted of a plan, and which points of its root are wanted. Loads no numba."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from paretobench.algorithms.auto.fronts import front_rows
from paretobench.algorithms.base.job import Caps, Progress
from paretobench.models.errors import Errors
from paretobench.models.links import Links
from paretobench.models.planning.plan import Plan
from paretobench.models.store import Store
from paretobench.primitives.fronts import rows_within, take
from paretobench.primitives.types import Array, Ints, Points


class TooMuchWorkError(Exception):
    """An attempt to solve a plan has outgrown what it was allowed."""


class Goal(NamedTuple):
    objectives: int
    """The number of leading columns to minimise. The other compared columns only have limits."""
    limit: Caps | None
    is_whole: Sequence[bool]
    """For each compared column, whether it has only whole values and adds exactly."""
    progress: Progress = None
    errors: Errors | None = None
    """With these, points are labels as `thinning/labels.py` describes."""
    most_work: float = math.inf
    """After more pairs than this, evaluating raises TooMuchWorkError."""

    def meeting_rows(self, values: Points) -> Ints:
        """The rows that meet the limits on the first columns, as many as `values` has."""
        rows = rows_within(values, self.limit[: values.shape[1]]) if self.limit else None
        return np.arange(len(values)) if rows is None else rows

    def reals(self, points: Points) -> Points:
        """The objectives of the real solutions."""
        return points[:, -self.objectives :] if self.errors else points[:, : self.objectives]

    def best_rows(self, points: Points, compared: int) -> Ints:
        """The rows that no other dominates in the objectives. Of labels, in bound or solution."""
        # Among equal objectives, the least in the other compared columns wins.
        order = np.arange(len(points))
        if self.objectives < compared:
            order = np.lexsort(points.T[:compared][::-1])
            points = take(points, order)
        rows = unbeaten_rows(points[:, : self.objectives])
        if self.errors:
            rows = np.union1d(rows, unbeaten_rows(self.reals(points)))
        return order.take(rows)


class ModelProblem(NamedTuple):
    plan: Plan
    nodes: Ints
    """The nodes to evaluate, in rising order. They include all sets."""
    points: Points
    """The rows of all sets."""
    sizes: Ints
    """The number of rows in each set."""
    goal: Goal
    links: Links

    def with_columns(self, columns: Sequence[int] | Ints) -> "ModelProblem":
        """A copy whose points have these of the present columns. The goal stays as it is."""
        points = self.points.take(columns, axis=1)
        return self._replace(plan=self.plan.with_columns(columns), points=points)

    def new_store(self) -> Store:
        store = Store(self.plan, self.points, self.sizes, self.links)
        store.users = self.nodes
        return store


class Found(NamedTuple):
    """Some solutions, with their tags in the links of the problem."""

    points: Points
    tags: Array

    def at(self, rows: Ints) -> "Found":
        return Found(take(self.points, rows), self.tags.take(rows))


def joined(parts: Sequence[Found]) -> Found:
    return Found(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def feasible_at_root(store: Store, goal: Goal) -> Found:
    found = Found(*store.front(store.plan.nodes - 1))
    return found.at(goal.meeting_rows(found.points[:, : store.plan.compared]))


def unbeaten_rows(values: Points) -> Ints:
    """`front_rows` for any number of columns."""
    if values.shape[1] == 1:
        return np.array([values[:, 0].argmin()] if len(values) else [], np.int64)
    return front_rows(np.ascontiguousarray(values))
