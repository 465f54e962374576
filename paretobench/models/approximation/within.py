"""Solving a model within an error, or for a number of points.

The points here are labels, laid out as `thinning/labels.py` says: a lower bound in the
compared columns, and the objectives of a real solution in the last ones.
"""

import numpy as np

from paretobench.core.near_limits import REPLACED, Labels, find_servers
from paretobench.models.approximation.selection import Choice, Selection, needs_of
from paretobench.models.errors import Errors
from paretobench.models.evaluation import solve_plan
from paretobench.models.goal import Found, Goal, Task, joined, unbeaten_rows
from paretobench.models.thinning.allowances import extents_of
from paretobench.primitives.fronts import take
from paretobench.primitives.types import Floats, Ints

SHARES_TRIED = (1, 1 / 2, 0)
"""Shares of the allowed error. The next is tried if rounding puts the proved error above it."""
OFFERS_PER_POINT, LEAST_OFFERS = 5, 100
"""With only a number of points given, the error falls until it needs so many solutions."""
FIRST_POINTS, LEAST_GROWTH, MOST_GROWTH = 2, 2, 16
"""How many an even front would need at the first error, and by what each fall multiplies that."""
LARGE_FRONT = 10_000
"""The error also stops falling once a part has so many points, as it may under narrow limits."""
LAST_SHARE = 1e-12


def _labels(task: Task) -> Found:
    """The labels of the root, starting with each point of a set as its own bound."""
    twice = [*range(task.points.shape[1]), *range(task.goal.objectives)]
    return solve_plan(task.with_columns(twice))


def _with_constraints(task: Task, exact_axes: list[int]) -> Found:
    """The labels when some objectives only have to meet their limits, in the layout of `task`."""
    goal, width = task.goal, task.points.shape[1]
    assert goal.errors
    assert goal.limit
    # If no objective is left, any feasible solution will do; the engine needs one to aim for.
    free = [axis for axis in range(goal.objectives) if axis not in exact_axes] or exact_axes[:1]
    order = free + [axis for axis in range(width) if axis not in free]
    compared = order[: task.plan.compared]
    errors = goal.errors.times(~np.isin(range(len(compared)), exact_axes)).of_columns(compared)
    limit = tuple(goal.limit[axis] for axis in compared)
    own = Goal(len(free), limit, [goal.is_whole[axis] for axis in compared], goal.progress, errors)
    found = _labels(task.with_columns(order)._replace(goal=own))
    places = np.argsort(order).tolist()
    reals = [width + at if at < len(free) else at for at in places[: goal.objectives]]
    return found._replace(points=found.points.take(places + reals, axis=1))


def _feasible(task: Task, found: Found) -> Found:
    """Labels for the same feasible solutions, whose real solutions are all feasible too."""
    goal, count = task.goal, task.goal.objectives
    if len(goal.meeting_rows(goal.reals(found.points))) == len(found.points):
        return found

    def as_labels(points: Floats) -> Labels:
        assert goal.errors
        reals = np.ascontiguousarray(goal.reals(points))
        return Labels(reals, needs_of(points[:, :count], reals, goal.errors.first(count)))

    def refine(exact_axes: list[int], replaced: Ints, _: Ints) -> Labels:
        nonlocal found
        more = _with_constraints(task, exact_axes)
        # The new labels need only stand for what the replaced ones stood for.
        floor = take(found.points, replaced)[:, :count].min(axis=0)
        np.maximum(more.points[:, :count], floor, out=more.points[:, :count])
        more.points[:, exact_axes] = floor[exact_axes]
        more = more.at(unbeaten_rows(more.points[:, :count]))
        found = joined([found, more])
        return as_labels(more.points)

    assert goal.limit
    servers = find_servers(as_labels(found.points), goal.limit, refine)
    rows = np.flatnonzero(servers != REPLACED)
    served = found.at(servers[rows])
    served.points[:, :count] = take(found.points, rows)[:, :count]
    return served


def _selection(found: Found, goal: Goal) -> Selection:
    return Selection(found.points[:, : goal.objectives], goal.reals(found.points))


def _answer(found: Found, goal: Goal, choice: Choice) -> tuple[Found, Floats]:
    points, tags = found.at(choice.rows)
    points[:, : goal.objectives] = points[:, -goal.objectives :]
    return Found(points[:, : -goal.objectives].copy(), tags), choice.error


def solve_within(task: Task, errors: Errors) -> tuple[Found, Floats]:
    """Few solutions that stand for all, and the error that is proved for each objective."""
    count = task.goal.objectives
    values = task.points, task.plan.offsets
    lows = np.array(
        [min(each[:, axis].min(initial=0) for each in values) for axis in range(task.plan.compared)]
    )
    is_gain = lows < 0  # no more than all of a gain can be lost
    errors = errors._replace(rates=np.where(is_gain, errors.rates.clip(0, 1), errors.rates))
    for share in SHARES_TRIED:
        allowed = errors.times(share)
        task = task._replace(goal=task.goal._replace(errors=allowed))
        found = _feasible(task, _labels(task))
        choice = _selection(found, task.goal).within(allowed.first(count))
        if (choice.error <= (errors.rates + errors.fixed)[:count]).all():
            break
    return _answer(found, task.goal, choice)


def _with_extremes(task: Task, found: Found) -> Found:
    """Adds the best solution in each objective, where that meets the limit and was merged away."""
    goal = task.goal
    for axis in range(goal.objectives):
        order = np.arange(task.points.shape[1])
        order[[0, axis]] = axis, 0
        alone = task.with_columns(order)
        own = solve_plan(
            alone._replace(plan=alone.plan._replace(compared=1), goal=Goal(1, None, [False]))
        )
        best = own.points.take([*order, *order[: goal.objectives]], axis=1)
        is_better = best[0, axis] < goal.reals(found.points)[:, axis].min()
        if is_better and len(goal.meeting_rows(best[:, : task.plan.compared])):
            found = joined([found, own._replace(points=best)])
    return found


def solve_for_few(task: Task, most: int) -> tuple[Found, Floats]:
    """At most so many solutions, and their proved error. There are several objectives."""
    goal, count = task.goal, task.goal.objectives
    lows, highs = extents_of(task)
    spans = (np.minimum(highs[-2], np.array(goal.limit or np.inf, float)) - lows[-2]).clip(0)
    spans[count:] = 0
    wanted, power = max(OFFERS_PER_POINT * most, LEAST_OFFERS), 1 / (count - 1)
    fixed = spans / FIRST_POINTS**power
    largest = 0

    def watch(done: int, total: int, size: int) -> None:
        nonlocal largest
        if done + 1 < total:  # the last front is not thinned
            largest = max(largest, size)
        if goal.progress:
            goal.progress(done, total, size)

    while True:
        errors = Errors(0 * fixed, fixed * (fixed > LAST_SHARE * spans))
        task = task._replace(goal=goal._replace(errors=errors, progress=watch))
        found = _labels(task)
        reals = task.goal.reals(found.points)
        is_exact = (reals <= found.points[:, :count]).all()
        selection = _selection(found.at(goal.meeting_rows(reals)), task.goal)
        needed = max(len(selection.within(errors.first(count)).rows), 1)
        if is_exact or needed >= wanted or largest >= max(LARGE_FRONT, 4 * wanted):
            break
        # The solutions found often span far less than all solutions do.
        own, seen = fixed[:count], selection.spans
        share = (own / np.maximum(seen, own).clip(1e-300)).min(where=own > 0, initial=1)
        share *= (needed / wanted / 2) ** power
        own[:] = np.clip(share * seen, own / MOST_GROWTH**power, own / LEAST_GROWTH**power)
    found = _feasible(task, found)
    if len(found.points) and not is_exact:
        found = _with_extremes(task, found)
    return _answer(found, task.goal, _selection(found, task.goal).best_few(most))
