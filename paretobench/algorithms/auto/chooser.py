"""The one loop that decides which method runs next, and for how long.

The method that expects to be cheapest runs until it is done, has news, or has used its budget.
Where it can tell what is left to do, that is its new cost. Where it cannot, it is taken to need
DOUBT times what it has spent. So a hope that fails costs a small share of the route that works.
"""

import math
import time
from collections.abc import Sequence

from paretobench.algorithms.auto import shortcut
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.base.job import Job, Sum, note_step
from paretobench.algorithms.base.method import NO_NEWS, Learnt, Method, Problem
from paretobench.primitives.types import Ints, Points

PATIENCE = 1.5
"""Whatever its rivals expect, a method may at first spend so many times what it expects itself."""
STARTS_AT_RISK = 20
"""A hope that fails is paid for on top. So its cost counts twice, up to so many starts more."""
RISK_AMONG_TIES = 2
"""Once most pairs are known to tie, most hopes fail. They then count so many times again."""
DOUBT = 12
"""A method that cannot tell how far it has come is expected to need so many times its past cost."""
STARTS_TO_ASK = 4
"""If a method is sure to cost less than so many starts, those after it are not even asked."""


def _stated(problem: Problem, method: Method) -> float:
    if method not in problem.stated_costs:
        problem.stated_costs[method] = method.cost(problem)
    cost = problem.stated_costs[method]
    return cost if method.is_sure else cost + min(cost, STARTS_AT_RISK * problem.costs["a start"])


def expectations(
    problem: Problem, methods: Sequence[Method], learnt: dict[Method, Learnt]
) -> list[tuple[float, Method]]:
    """What each method would still cost, the cheapest first."""
    costs = []
    for method in methods:
        cost, firm = 0.0, False
        if learnt and (own := learnt.get(method)):
            firm = own.firm
            cost = own.ahead if firm else max(own.ahead, min(DOUBT * own.spent, own.at_most))
        cost = cost or _stated(problem, method)
        if problem.crowded and not (firm or method.is_sure):
            cost *= RISK_AMONG_TIES
        costs.append((cost, method))
        if method.is_sure and cost < STARTS_TO_ASK * problem.costs["a start"]:
            break
    return sorted(costs, key=lambda each: each[0])


def solve(
    p: Points, q: Points, job: Job, methods: Sequence[Method], known: Learnt = NO_NEWS
) -> Sum:
    """The sum, by whichever of the methods pay. One of them must be able to finish."""

    def solve_part(p: Points, q: Points) -> tuple[Points, Ints]:
        part = Job(witnesses=True)
        found, room = shortcut.small_sum(p, q, part), Learnt(0, points=2 * size)
        points, pairs = found if isinstance(found, tuple) else solve(p, q, part, methods, room)
        assert pairs is not None
        return points, pairs

    clock, size = time.perf_counter(), len(p) + len(q)
    problem = Problem(p, q, job, COSTS, solve_part)
    problem.learn(known)
    learnt: dict[Method, Learnt] = {}
    try:
        while True:
            (_, method), *others = expectations(problem, methods, learnt)
            rival = others[0][0] if others else math.inf
            before = learnt.get(method, NO_NEWS)
            budget = before.spent + max(before.ahead, rival / DOUBT)
            if method not in learnt:
                budget = max(budget, PATIENCE * problem.stated_costs[method])
            outcome = method.run(problem, budget)
            clock = note_step(job.route, method.name, clock)
            if not isinstance(outcome, Learnt):
                return outcome
            learnt[method] = outcome
            problem.learn(outcome)
    finally:
        problem.paused.clear()  # they refer back to the problem, and hold its largest arrays
