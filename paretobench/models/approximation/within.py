"""Solving a model within an error, or for a number of points."""

import numpy as np

from paretobench.models.approximation.selection import Choice, Selection
from paretobench.models.engine.evaluation import solve_plan
from paretobench.models.engine.goal import Found, Goal
from paretobench.models.planning.plan import Plan
from paretobench.models.store import Store
from paretobench.models.thinning.allowances import Errors, extents_of
from paretobench.primitives.types import Floats, Ints, Points

FINER_TRIES = (1, 1 / 4, 1 / 16, 1 / 64)
"""If every solution found just misses a limit, its column gets these shares of its error."""
OFFERS_PER_POINT, LEAST_OFFERS = 5, 100
"""With only a number of points given, the error falls until it needs so many solutions."""
FIRST_POINTS, LEAST_GROWTH, MOST_GROWTH = 2, 2, 16
"""How many an even front would need at the first error, and by what each fall multiplies that."""
LARGE_FRONT = 10_000
"""It also stops falling once a part has so many points, as it may under narrow limits."""
LAST_SHARE = 1e-12


def _with_bounds(plan: Plan, nodes: Ints, points: Points, sizes: Ints, goal: Goal) -> Found:
    """`solve_plan`, with each point of a set as its own bound."""
    twice = [*range(points.shape[1]), *range(goal.objectives)]
    plan = plan._replace(factors=plan.factors.take(twice, axis=1))
    return solve_plan(plan, nodes, points.take(twice, axis=1), sizes, goal)


def _answer(found: Found, goal: Goal, choice: Choice) -> tuple[Found, Floats]:
    points, tags, store = found.at(choice.rows)
    points[:, : goal.objectives] = points[:, -goal.objectives :]
    return Found(points[:, : -goal.objectives].copy(), tags, store), choice.error


def solve_within(
    plan: Plan, nodes: Ints, points: Points, sizes: Ints, goal: Goal, errors: Errors
) -> tuple[Found, Floats]:
    """Few solutions that stand for all, and the error that is proved for each objective."""
    is_gain = points.min(axis=0)[: plan.compared] < 0  # to lose all of one is the worst there is
    errors = errors._replace(rates=np.where(is_gain, errors.rates.clip(0, 1), errors.rates))
    is_limited = np.array(goal.limit or np.inf, float) < 2.0**63
    for share in FINER_TRIES:
        goal = goal._replace(errors=errors.times(np.where(is_limited, share, 1)))
        found = _with_bounds(plan, nodes, points, sizes, goal)
        selection = Selection(found.points, goal)
        if len(selection.offers) or not len(found.points):
            break
    return _answer(found, goal, selection.within(errors.first(goal.objectives)))


def _with_extremes(
    found: Found, plan: Plan, nodes: Ints, points: Points, sizes: Ints, goal: Goal
) -> Found:
    """Adds the best solution in each objective, where that meets the limit and was merged away."""
    for axis in range(goal.objectives):
        order = np.arange(points.shape[1])
        order[[0, axis]] = axis, 0
        alone = plan._replace(compared=1, factors=plan.factors.take(order, axis=1))
        own = solve_plan(alone, nodes, points.take(order, axis=1), sizes, Goal(1, None, False))
        best = own.points.take([*order, *order[: goal.objectives]], axis=1)
        is_better = best[0, axis] < goal.reals(found.points)[:, axis].min()
        if is_better and len(goal.meeting_rows(best[:, : plan.compared])):
            tags = np.append(found.tags, found.store.adopt(own.store, own.tags))
            found = Found(np.vstack((found.points, best)), tags, found.store)
    return found


def solve_for_few(
    plan: Plan, nodes: Ints, points: Points, sizes: Ints, goal: Goal, most: int
) -> tuple[Found, Floats]:
    """At most so many solutions, and their proved error. There are several objectives."""
    lows, highs = extents_of(plan, Store.of_sets(plan, points, sizes, nodes), nodes)
    spans = (np.minimum(highs[-2], np.array(goal.limit or np.inf, float)) - lows[-2]).clip(0)
    spans[goal.objectives :] = 0
    wanted, power = max(OFFERS_PER_POINT * most, LEAST_OFFERS), 1 / (goal.objectives - 1)
    fixed = spans / FIRST_POINTS**power
    shown, largest = goal.progress, 0

    def watch(done: int, total: int, size: int) -> None:
        nonlocal largest
        largest = max(largest, size * (done + 1 < total))  # the last front is not thinned
        if shown:
            shown(done, total, size)

    while True:
        errors = Errors(0 * fixed, fixed * (fixed > LAST_SHARE * spans))
        goal = goal._replace(errors=errors, progress=watch)
        found = _with_bounds(plan, nodes, points, sizes, goal)
        selection = Selection(found.points, goal)
        count = max(len(selection.within(errors.first(goal.objectives)).rows), 1)
        if selection.is_exact or count >= wanted or largest >= max(LARGE_FRONT, 4 * wanted):
            break
        # The solutions found often span far less than all solutions do.
        own, seen = fixed[: goal.objectives], selection.spans
        share = (own / np.maximum(seen, own).clip(1e-300)).min(where=own > 0, initial=1)
        share *= (count / wanted / 2) ** power
        own[:] = np.clip(share * seen, own / MOST_GROWTH**power, own / LEAST_GROWTH**power)
    if not selection.is_exact:
        found = _with_extremes(found, plan, nodes, points, sizes, goal)
        selection = Selection(found.points, goal)
    return _answer(found, goal, selection.best_few(most))
