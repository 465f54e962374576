"""Labels that cover the feasible solutions near the limits. `core/near_limits.py` has the idea.

Making a limited column exact is cheap where weighted sums prune well, and can be very dear where
they do not. A smaller error everywhere often leaves no label to replace. So the two take turns,
each with fronts up to a size that grows until one of them succeeds.
"""

import contextlib

import numpy as np

from paretobench.core.near_limits import REPLACED, Labels, find_servers
from paretobench.models.approximation.selection import needs_of
from paretobench.models.evaluation import solve_plan
from paretobench.models.goal import (
    Found,
    Goal,
    ModelProblem,
    TooMuchWorkError,
    joined,
    unbeaten_rows,
)
from paretobench.primitives.fronts import take
from paretobench.primitives.types import INT_MAX, Ints, Points

FIRST_MOST_POINTS, MOST_POINTS_GROWTH = 30_000, 3
FINER_IF_LIMITED, FINER_OTHERWISE = 0.25, 0.7
"""The factors by which the errors fall in each turn."""


def root_labels(problem: ModelProblem) -> Found:
    """The labels of the root, starting with each point of a set as its own bound."""
    twice = [*range(problem.points.shape[1]), *range(problem.goal.objectives)]
    return solve_plan(problem.with_columns(twice))


def _up_to(problem: ModelProblem, most_points: int) -> ModelProblem:
    """The problem, to be given up once a front has more points."""

    def watch(done: int, total: int, points: int) -> None:
        if points > most_points and done + 1 < total:
            raise TooMuchWorkError
        if problem.goal.progress:
            problem.goal.progress(done, total, points)

    return problem._replace(goal=problem.goal._replace(progress=watch))


def _with_constraints(problem: ModelProblem, exact_axes: list[int]) -> Found:
    """The labels when some objectives only have to meet their limits, with columns as before."""
    goal, width = problem.goal, problem.points.shape[1]
    assert goal.errors
    assert goal.limit
    # If no objective is left, any feasible solution will do; the engine needs one to aim for.
    free = [axis for axis in range(goal.objectives) if axis not in exact_axes] or exact_axes[:1]
    order = free + [axis for axis in range(width) if axis not in free]
    compared = order[: problem.plan.compared]
    own = Goal(
        objectives=len(free),
        limit=tuple(goal.limit[axis] for axis in compared),
        is_whole=[goal.is_whole[axis] for axis in compared],
        progress=goal.progress,
        errors=goal.errors.of_columns(compared).times(~np.isin(compared, exact_axes)),
    )
    found = root_labels(problem.with_columns(order)._replace(goal=own))
    places = np.argsort(order).tolist()
    reals = [width + at if at < len(free) else at for at in places[: goal.objectives]]
    return found._replace(points=found.points.take(places + reals, axis=1))


def _served(problem: ModelProblem, found: Found, solved: dict[tuple[int, ...], Found]) -> Found:
    """Each label with a feasible real solution, or replaced. `solved` keeps the replacements."""
    goal, count = problem.goal, problem.goal.objectives

    def as_labels(points: Points) -> Labels:
        assert goal.errors
        reals = np.ascontiguousarray(goal.reals(points))
        return Labels(reals, needs_of(points[:, :count], reals, goal.errors.first(count)))

    def refine(exact_axes: list[int], replaced: Ints) -> Labels:
        nonlocal found
        if (key := tuple(exact_axes)) not in solved:
            solved[key] = _with_constraints(problem, exact_axes)
        points = solved[key].points.copy()
        # The new labels need only stand for what the replaced ones stood for.
        floor = take(found.points, replaced)[:, :count].min(axis=0)
        np.maximum(points[:, :count], floor, out=points[:, :count])
        points[:, exact_axes] = floor[exact_axes]
        more = Found(points, solved[key].tags).at(unbeaten_rows(points[:, :count]))
        found = joined([found, more])
        return as_labels(more.points)

    assert goal.limit
    servers = find_servers(as_labels(found.points), goal.limit, refine)
    rows = np.flatnonzero(servers != REPLACED)
    served = found.at(servers[rows])
    served.points[:, :count] = take(found.points, rows)[:, :count]
    return served


def feasible_labels(problem: ModelProblem, found: Found) -> Found:
    """Labels for the same feasible solutions, whose real solutions are all feasible too."""
    goal = problem.goal
    if len(goal.meeting_rows(goal.reals(found.points))) == len(found.points):
        return found
    assert goal.errors
    factors = np.where(np.array(goal.limit, float) < INT_MAX, FINER_IF_LIMITED, FINER_OTHERWISE)
    errors, most_points = goal.errors, FIRST_MOST_POINTS
    solved: dict[tuple[int, ...], Found] = {}
    while True:
        with contextlib.suppress(TooMuchWorkError):
            return _served(_up_to(problem, most_points), found, solved)
        try:
            finer = problem._replace(goal=goal._replace(errors=errors.times(factors)))
            found, errors = root_labels(_up_to(finer, most_points)), errors.times(factors)
        except TooMuchWorkError:
            most_points *= MOST_POINTS_GROWTH
