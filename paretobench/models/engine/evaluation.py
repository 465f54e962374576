"""Where `auto` starts on a model: the order of its nodes, and which bounds to use."""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from paretobench.models.bounds.limits import pushed_down
from paretobench.models.bounds.passes import Bounds, no_targets
from paretobench.models.engine.goal import Found, Goal, best_of
from paretobench.models.engine.merging_steps import MergingSteps
from paretobench.models.engine.rounds import Rounds
from paretobench.models.engine.steps import Steps
from paretobench.models.planning.plan import Plan
from paretobench.models.store import Store
from paretobench.models.thinning.allowances import Allowances
from paretobench.primitives.loops import loop
from paretobench.primitives.types import Array, Ints, Points


class Task(NamedTuple):
    plan: Plan
    nodes: Ints
    """The nodes to evaluate, in their order."""
    points: Points
    """The rows of all sets, followed by some room."""
    sizes: Ints
    """The number of rows in each set."""
    goal: Goal

    def with_columns(self, columns: Sequence[int] | Ints) -> "Task":
        """A copy whose points have these of the present columns. The goal stays as it is."""
        points = self.points.take(columns, axis=1)
        return self._replace(plan=self.plan.with_columns(columns), points=points)


@loop
def _mark_scaled(nodes: Ints, plan: Plan, marks: Array) -> None:
    for node in nodes[::-1]:
        step = node - plan.sets
        marks[node] |= step < 0 or plan.scalings[step] >= 0
        if step >= 0 and marks[node]:
            for way in range(plan.firsts[step], plan.firsts[step + 1]):
                marks[plan.lefts[way]] = marks[plan.rights[way]] = True


def _scaled_first(plan: Plan, nodes: Ints) -> tuple[Ints, int]:
    """The sets and all that is scaled, then the rest; and how many the first are.

    A scaling changes the weights on the way down, so what is below one is solved beforehand.
    """
    if not len(plan.factors):
        return nodes, plan.sets
    marks = np.zeros(plan.nodes + 1, bool)
    _mark_scaled(nodes, plan, marks)
    early = marks[nodes]
    return np.concatenate((nodes[early], nodes[~early])), int(early.sum())


def solve_plan(task: Task) -> Found:
    """The solutions of a plan that meet the limit and are not dominated in the objectives.

    The points of the task are overwritten. With errors, they and the result are labels, laid out
    as `merging_steps.py` says.
    """
    plan, nodes, points, sizes, goal = task
    in_rounds = goal.objectives < plan.compared
    turns, done = _scaled_first(plan, nodes) if in_rounds else (nodes, len(nodes))
    store, none = Store.of_sets(plan, points, sizes, turns), np.empty((0, 0))
    limits = pushed_down(plan, store, nodes, goal.limit) if goal.limit else None
    bounds = Bounds(limits.excess if limits else none, none, no_targets(plan.compared))
    steps: Callable[[Store, Bounds], Steps] = functools.partial(Steps, plan, progress=goal.progress)
    if goal.errors:
        allowances = Allowances(plan, store, nodes, goal.errors, goal.limit)
        steps = functools.partial(
            MergingSteps,
            plan,
            progress=goal.progress,
            allowances=allowances,
            objectives=goal.objectives,
        )
    steps(store, bounds).run(turns[:done], 0)
    if not limits or done == len(turns):
        found = best_of(store, plan, goal)
    else:
        found = Rounds(plan, goal, store, turns, done, limits).solve(steps)
    if goal.errors:
        allowances.tighten(found.points)
    return found
