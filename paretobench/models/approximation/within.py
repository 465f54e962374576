"""Solving a model within an error, or for a number of points.

The points here are labels, laid out as `thinning/labels.py` says: a lower bound in the
compared columns, and the objectives of a real solution in the last ones.
"""

import contextlib

import numpy as np

from paretobench.models.approximation.refining import feasible_labels, root_labels
from paretobench.models.approximation.selection import Choice, Selection
from paretobench.models.errors import Errors
from paretobench.models.evaluation import solve_plan
from paretobench.models.goal import Found, Goal, ModelProblem, TooMuchWorkError, joined
from paretobench.models.thinning.allowances import extents_of
from paretobench.primitives.types import Floats

SHARES_TRIED = (1, 1 / 2, 0)
"""Shares of the allowed error. The next is tried if rounding puts the proved error above it."""
EXACT_WORK = 150_000
"""Up to so many pairs, the exact front is quicker to find than a suitable error."""
OFFERS_PER_POINT, LEAST_OFFERS = 5, 100
"""With only a number of points given, the error falls until it needs so many solutions."""
FIRST_POINTS, LEAST_GROWTH, MOST_GROWTH = 2, 2, 16
"""How many an even front would need at the first error, and by what each fall multiplies that."""
LARGE_FRONT = 10_000
"""The error also stops falling once a part has so many points, as it may under narrow limits."""
LAST_SHARE = 1e-12


def _selection(found: Found, goal: Goal) -> Selection:
    return Selection(found.points[:, : goal.objectives], goal.reals(found.points))


def _answer(found: Found, goal: Goal, choice: Choice) -> tuple[Found, Floats]:
    points, tags = found.at(choice.rows)
    points[:, : goal.objectives] = points[:, -goal.objectives :]
    return Found(points[:, : -goal.objectives].copy(), tags), choice.error


def solve_within(problem: ModelProblem, errors: Errors) -> tuple[Found, Floats]:
    """Few solutions that stand for all, and the error that is proved for each objective."""
    count = problem.goal.objectives
    values = problem.points, problem.plan.offsets
    lows = np.array(
        [
            min(each[:, axis].min(initial=0) for each in values)
            for axis in range(problem.plan.compared)
        ]
    )
    is_gain = lows < 0  # no more than all of a gain can be lost
    errors = errors._replace(rates=np.where(is_gain, errors.rates.clip(0, 1), errors.rates))
    for share in SHARES_TRIED:
        allowed = errors.times(share)
        problem = problem._replace(goal=problem.goal._replace(errors=allowed))
        found = feasible_labels(problem, root_labels(problem))
        choice = _selection(found, problem.goal).within(allowed.first(count))
        if (choice.error <= (errors.rates + errors.fixed)[:count]).all():
            break
    return _answer(found, problem.goal, choice)


def _extremes(problem: ModelProblem) -> Found:
    """The best solution in each objective, whatever the limits, as labels. There may be none."""
    found, count = [], problem.goal.objectives
    for axis in range(count):
        order = np.arange(problem.points.shape[1])
        order[[0, axis]] = axis, 0
        alone = problem.with_columns(order)
        best = solve_plan(
            alone._replace(plan=alone.plan._replace(compared=1), goal=Goal(1, None, [False]))
        )
        found.append(best._replace(points=best.points.take([*order, *order[:count]], axis=1)))
    return joined(found)


def _first_spans(problem: ModelProblem, extremes: Found) -> Floats:
    """A guess at the span of the front in each compared column. It is 0 beyond the objectives."""
    goal, count = problem.goal, problem.goal.objectives
    lows, highs = (ends[-2] for ends in extents_of(problem))
    if len(extremes.points):
        among_best = extremes.points[:, :count].max(axis=0)
        highs[:count] = np.where(among_best > lows[:count], among_best, highs[:count])
    spans = (np.minimum(highs, np.array(goal.limit or np.inf, float)) - lows).clip(0)
    spans[count:] = 0
    return np.asarray(spans)


def solve_for_few(problem: ModelProblem, most: int) -> tuple[Found, Floats]:
    """At most so many solutions, and their proved error. There are several objectives."""
    goal, count = problem.goal, problem.goal.objectives
    with contextlib.suppress(TooMuchWorkError):
        exact = solve_plan(problem._replace(goal=goal._replace(most_work=EXACT_WORK)))
        objectives = exact.points[:, :count]
        choice = Selection(objectives, objectives).best_few(most)
        return exact.at(choice.rows), choice.error
    extremes = _extremes(problem)
    spans = _first_spans(problem, extremes)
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
        problem = problem._replace(goal=goal._replace(errors=errors, progress=watch))
        found = root_labels(problem)
        reals = problem.goal.reals(found.points)
        is_exact = (reals <= found.points[:, :count]).all()
        selection = _selection(found.at(goal.meeting_rows(reals)), problem.goal)
        needed = max(len(selection.within(errors.first(count)).rows), 1)
        if is_exact or needed >= wanted or largest >= max(LARGE_FRONT, 4 * wanted):
            break
        # The solutions found often span far less than all solutions do.
        own, seen = fixed[:count], selection.spans
        share = (own / np.maximum(seen, own).clip(1e-300)).min(where=own > 0, initial=1)
        share *= (needed / wanted / 2) ** power
        own[:] = np.clip(share * seen, own / MOST_GROWTH**power, own / LEAST_GROWTH**power)
    of_result = errors.times(max(1, needed / most) ** power)  # roughly
    problem = problem._replace(goal=goal._replace(errors=of_result))
    found = feasible_labels(problem, found)
    if not is_exact:  # the extremes may have been merged away
        feasible = goal.meeting_rows(extremes.points[:, : problem.plan.compared])
        found = joined([found, extremes.at(feasible)])
    return _answer(found, problem.goal, _selection(found, problem.goal).best_few(most))
