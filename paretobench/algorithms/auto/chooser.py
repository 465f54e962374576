"""The loop that decides which method adds two fronts, and for how long it may try.

The method with the least expected cost runs until it finishes, passes its budget, or finds out
something that changes the other methods' costs. Then the choice is made again, and a paused method
may resume. So an attempt that fails costs a small share of the method that succeeds.
"""

import math
import time
from collections.abc import Sequence

from paretobench.algorithms.auto import shortcut
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.base.job import Job, Sum, note_step
from paretobench.algorithms.base.method import Forecast, Method, Pausable, Problem
from paretobench.primitives.types import Ints, Points

FIRST_BUDGET_FACTOR = 1.5
"""A method's first budget is at least this multiple of its own estimate."""
OVERRUN_FACTOR = 12
"""A method without a reliable forecast is expected to need this multiple of what it has spent."""
MAX_RISK_STARTS = 20
"""The estimate of a method that may fail is doubled, but raised by at most this many starts."""
RISK_WITH_TIES = 2
"""A further factor on such a method once most sums are known to tie, since most then fail."""
CHEAP_STARTS = 4
"""A predictable method that costs fewer starts than this is taken without asking later ones."""
NOTABLE_GROWTH = 1.25
"""A method is paused when its front has grown by this factor, which may admit other methods."""


class _Chooser:
    """The state of all methods on one problem."""

    def __init__(self, problem: Problem, methods: Sequence[Method]) -> None:
        self._problem, self._methods = problem, methods
        self._estimates: dict[Method, float] = {}
        """The cached results of `Method.cost`, for methods that have not started."""
        self._started: dict[Method, Pausable[Sum | None]] = {}
        self._forecasts: dict[Method, Forecast] = {}

    def solve(self) -> Sum:
        clock = time.perf_counter()
        while True:
            method, runner_up_cost = self._cheapest()
            total = self._run(method, self._budget(method, runner_up_cost))
            clock = note_step(self._problem.job.route, method.name, clock)
            if total is not None:
                return total

    def _expected_cost(self, method: Method) -> float:
        """The cost of finishing by this method, raised by the risk that it fails."""
        risk = RISK_WITH_TIES if self._problem.many_ties else 1
        if forecast := self._forecasts.get(method):
            if forecast.is_reliable:
                return forecast.remaining
            guess = min(risk * OVERRUN_FACTOR * forecast.spent, forecast.remaining_at_most)
            return max(forecast.remaining, guess)
        if method not in self._estimates:
            self._estimates[method] = method.cost(self._problem)
        cost = self._estimates[method]
        if method.is_predictable:
            return cost
        return risk * (cost + min(cost, MAX_RISK_STARTS * COSTS["a start"]))

    def _cheapest(self) -> tuple[Method, float]:
        """The method with the least expected cost, and the second least cost."""
        costs = []
        for method in self._methods:
            costs.append(self._expected_cost(method))
            if method.is_predictable and costs[-1] < CHEAP_STARTS * COSTS["a start"]:
                break
        best = costs.index(min(costs))
        del costs[best]
        return self._methods[best], min(costs, default=math.inf)

    def _budget(self, method: Method, runner_up_cost: float) -> float:
        """The total cost that a method may reach before the choice is made again."""
        share = runner_up_cost / OVERRUN_FACTOR
        if forecast := self._forecasts.get(method):
            return forecast.spent + max(forecast.remaining, share)
        return max(FIRST_BUDGET_FACTOR * self._estimates[method], share)

    def _run(self, method: Method, budget: float) -> Sum | None:
        """Start or resume a method. Returns None if it was paused, or has declined the problem."""
        problem = self._problem
        if method not in self._started:
            self._started[method] = method.run(problem)
        notable_size = NOTABLE_GROWTH * max(problem.front_size, problem.points)
        while True:
            try:
                forecast = next(self._started[method])
            except StopIteration as end:
                self._forecasts[method] = Forecast(0, math.inf)
                total: Sum | None = end.value
                return total
            found_ties = forecast.many_ties and not problem.many_ties
            is_over_budget = forecast.spent + forecast.remaining > budget
            if is_over_budget or found_ties or forecast.front_size > notable_size:
                break
        if found_ties or forecast.front_size > problem.front_size:
            self._estimates.clear()
        self._forecasts[method] = forecast
        problem.learn(forecast.front_size, forecast.many_ties)
        return None


def solve(
    p: Points,
    q: Points,
    job: Job,
    methods: Sequence[Method],
    *,
    front_size: int = 0,
    many_ties: bool = False,
    allow_arrays: bool = False,
) -> Sum:
    """The sum of two fronts by the cheapest of `methods`, one of which must be able to finish.

    `front_size` and `many_ties` say what is known of the sum beforehand. `allow_arrays` admits the
    methods on staircases even if the fronts are not dense.
    """

    def solve_part(part_p: Points, part_q: Points) -> tuple[Points, Ints]:
        part_job = Job(witnesses=True)
        found = shortcut.small_sum(part_p, part_q, part_job)
        if isinstance(found, shortcut.Hints):
            # A subproblem's arrays need only be linear in the size of the whole problem.
            found = solve(part_p, part_q, part_job, methods, front_size=2 * (len(p) + len(q)))
        points, pairs = found
        assert pairs is not None
        return points, pairs

    problem = Problem(p, q, job, COSTS, solve_part)
    problem.learn(front_size, many_ties)
    if allow_arrays and problem.frame:
        problem.allow_arrays(problem.frame.length)
    return _Chooser(problem, methods).solve()
