"""The contract of our own methods, among which `auto/` chooses.

A method says what it would cost, runs under a budget, and hands back the sum or what it has learnt.
It never picks the next method. Costs and budgets are nanoseconds, counted from the work and never
read from a clock, so that the load of the machine has no say in the route.
"""

import functools
import math
from collections.abc import Callable, Generator, Mapping
from typing import NamedTuple, TypeVar

from paretobench.algorithms.base.frames import Frame, compact_frame
from paretobench.algorithms.base.job import DENSE_CELLS_PER_POINT, Convolution, Job, Sum
from paretobench.algorithms.base.reduction import from_table, staircase
from paretobench.primitives.types import Array, Ints, Points

ENTRIES_PER_CELL = 8

Costs = Mapping[str, float]
"""Nanoseconds for each unit of work, by its name."""


class Learnt(NamedTuple):
    """What a method knows when it stops short of the sum."""

    spent: float
    """What it has cost so far."""
    ahead: float = 0.0
    """What it will at least cost to go on; infinite if it cannot."""
    points: int = 0
    """The size of the best front so far."""
    crowded: bool = False
    """Whether most pairs nearly tie, so that little can be pruned."""
    firm: bool = False
    """Whether `ahead` is all that is left to do, and not just the next step."""
    at_most: float = math.inf
    """What is left to do at worst, if it can tell."""
    tabled: bool = False
    """Whether an array over the whole frame has been taken, so that others may take one too."""


Result = TypeVar("Result")
Steps = Generator[Learnt, None, Result]
"""Work that can be paused: it reports after each step, and returns its result."""
Outcome = Sum | Learnt
SolvePart = Callable[[Points, Points], tuple[Points, Ints]]
"""Gives the sum and the witnesses of a smaller problem that a method has reduced its own to."""
NO_NEWS = Learnt(0)
DECLINED = Learnt(0, math.inf)


def is_dense(frame: Frame, points: int) -> bool:
    """Whether an array in this frame may be taken for so many points."""
    return frame.length <= DENSE_CELLS_PER_POINT * points and frame.fits(ENTRIES_PER_CELL)


class Problem:
    """Two non-empty fronts of one dtype, and all that is known about their sum so far."""

    def __init__(self, p: Points, q: Points, job: Job, costs: Costs, solve_part: SolvePart) -> None:
        self.solve_part = solve_part
        self.p, self.q, self.job, self.costs = p, q, job, costs
        self.points, self.pairs = len(p) + len(q), len(p) * len(q)
        self.frame = compact_frame(p, q) if p.dtype.kind == "i" else None
        self.known_points, self.crowded = 0, False
        self.dense = self.frame if self.frame and is_dense(self.frame, self.points) else None
        """The frame, once methods may take arrays in it."""
        self.stated_costs: dict[Method, float] = {}
        """What the methods have said since the last news."""
        self.straight: bool | None = None
        self.paused: dict[object, Steps[Sum]] = {}

    def learn(self, learnt: Learnt) -> None:
        if learnt.points > self.known_points or learnt.crowded > self.crowded:
            self.stated_costs.clear()
        self.known_points = max(self.known_points, learnt.points)
        self.crowded |= learnt.crowded
        if not self.dense and self.frame:
            points = self.frame.length if learnt.tabled else self.known_points
            self.dense = self.frame if is_dense(self.frame, points) else None

    @functools.cached_property
    def staircases(self) -> tuple[Array, Array]:
        frame = self.dense
        assert frame
        return staircase(self.p, frame.length_a, frame), staircase(self.q, frame.length_b, frame)

    def sum_of(self, table: Convolution) -> Sum:
        """The sum that a convolution of the staircases stands for."""
        assert self.dense
        return from_table(table, self.p, self.q, self.dense)


class Method(NamedTuple):
    """One way to add two fronts."""

    name: str
    cost: Callable[[Problem], float]
    """What it takes if all goes well; infinite where it does not apply."""
    run: Callable[[Problem, float], Outcome]
    """It may overrun the budget only if it is sure to finish at about its stated cost."""
    is_sure: bool = False
    """Whether it always finishes at about its stated cost."""


def at_once(solve: Callable[[Points, Points, Job], Sum]) -> Callable[[Problem, float], Outcome]:
    """The `run` of a method that goes to its end, whatever the budget."""
    return lambda problem, _: solve(problem.p, problem.q, problem.job)


def pausing(steps: Callable[[Problem], Steps[Sum]]) -> Callable[[Problem, float], Outcome]:
    """A `run` that pauses when the budget is used up or there is news, and goes on from there."""

    def run(problem: Problem, budget: float) -> Outcome:
        work = problem.paused.setdefault(steps, steps(problem))
        try:
            while True:
                learnt = next(work)
                grown = learnt.points > 1.25 * max(problem.known_points, problem.points)
                if (
                    learnt.spent + learnt.ahead > budget
                    or grown
                    or learnt.crowded > problem.crowded
                ):
                    return learnt
        except StopIteration as end:
            result: Sum = end.value
            return result

    return run


def on_staircases(
    steps: Callable[[Array, Array, Job, Costs], Steps[Convolution]],
) -> Callable[[Problem, float], Outcome]:
    """The `run` of a convolution that can be paused."""

    def whole(problem: Problem) -> Steps[Sum]:
        return problem.sum_of((yield from steps(*problem.staircases, problem.job, problem.costs)))

    return pausing(whole)


def finished(steps: Steps[Result]) -> Result:
    """The result, whatever it costs."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        result: Result = end.value
        return result
