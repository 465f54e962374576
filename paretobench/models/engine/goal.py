"""What is wanted of a plan, and which points of its root are that. Loads no numba."""

from typing import NamedTuple

import numpy as np

from paretobench.algorithms.auto.fronts import front_rows
from paretobench.algorithms.base.job import Caps, Progress
from paretobench.models.planning.plan import Plan
from paretobench.models.store import Store
from paretobench.models.thinning.allowances import Errors
from paretobench.primitives.fronts import rows_within, take
from paretobench.primitives.types import Array, Ints, Points


class Goal(NamedTuple):
    """The compared columns after the objectives only have limits."""

    objectives: int
    limit: Caps | None
    is_whole: bool
    """Whether the first column has only whole values, and adds exactly."""
    progress: Progress = None
    errors: Errors | None = None

    def meeting_rows(self, values: Points) -> Ints:
        """Those that meet the limits on the first columns, as many as `values` has."""
        rows = rows_within(values, self.limit[: values.shape[1]]) if self.limit else None
        return np.arange(len(values)) if rows is None else rows

    def reals(self, points: Points) -> Points:
        """The objectives of the real solutions."""
        return points[:, -self.objectives :] if self.errors else points[:, : self.objectives]


class Found(NamedTuple):
    """The best points, with their tags in a store. If exact in two columns, they are in order."""

    points: Points
    tags: Array
    store: Store

    def at(self, rows: Ints) -> "Found":
        return Found(take(self.points, rows), self.tags.take(rows), self.store)


def unbeaten_rows(values: Points) -> Ints:
    """`front_rows` for any number of columns."""
    if values.shape[1] == 1:
        return np.array([values[:, 0].argmin()] if len(values) else [], np.int64)
    return front_rows(np.ascontiguousarray(values))


def best_of(store: Store, plan: Plan, goal: Goal) -> Found:
    """With errors, these are the points that have the best bounds or the best real solutions."""
    found = Found(*store.front(plan.nodes - 1), store)
    found = found.at(goal.meeting_rows(found.points[:, : plan.compared]))
    if goal.objectives == plan.compared:
        return found
    # Among equals, the least in the other columns wins.
    found = found.at(np.lexsort(found.points.T[: plan.compared][::-1]))
    rows = unbeaten_rows(found.points[:, : goal.objectives])
    if goal.errors:
        reals = goal.reals(found.points)
        rows = np.union1d(rows, unbeaten_rows(reals))
    return found.at(rows)
