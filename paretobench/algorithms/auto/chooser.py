"""The one loop that decides which method runs next, and for how long.

The method that expects to be cheapest runs until it is done, has news, or has spent half of what
its nearest rival expects. One that has not finished is taken to need twice as much again. So a
hope that fails costs a constant share of the route that works.
"""

import math
import time
from collections.abc import Sequence

from paretobench.algorithms.base.job import Job, Sum, note_step
from paretobench.algorithms.base.method import Learnt, Method, Problem, Reduced

PATIENCE = 3
"""Whatever its rivals expect, a method may spend so many times what it expects itself."""


def expectations(
    problem: Problem, methods: Sequence[Method], learnt: dict[Method, Learnt]
) -> list[tuple[float, Method]]:
    """What each method would still cost, the cheapest first."""
    costs = []
    for method in methods:
        spent, ahead, *_ = learnt.get(method, (0, 0))
        cost = ahead if ahead == math.inf else max(method.cost(problem), ahead or 2 * spent)
        costs.append((cost, method))
    return sorted(costs, key=lambda each: each[0])


def solve(problem: Problem, methods: Sequence[Method]) -> Sum:
    """The sum, by whichever of the methods pay. One of them must be able to finish."""
    learnt: dict[Method, Learnt] = {}
    clock = time.perf_counter()
    while True:
        (cost, method), *others = expectations(problem, methods, learnt)
        rival = others[0][0] if others else math.inf
        if method in learnt:
            budget = max(learnt[method].spent + cost / 2, rival / 2, sum(learnt[method][:2]))
        else:
            budget = max(PATIENCE * cost, rival / 2)
        outcome = method.run(problem, budget)
        clock = note_step(problem.job.route, method.name, clock)
        if isinstance(outcome, Reduced):
            job = Job(witnesses=True, route=problem.job.route)
            easier = Problem(outcome.p, outcome.q, job, problem.costs)
            easier.learn(Learnt(0, points=2 * easier.points))
            _, pairs = solve(easier, [each for each in methods if each != method])
            assert pairs is not None
            return outcome.lift(pairs)
        if not isinstance(outcome, Learnt):
            return outcome
        learnt[method] = outcome
        problem.learn(outcome)
