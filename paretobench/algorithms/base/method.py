"""The contract of our own methods, among which `auto/chooser.py` picks.

A method estimates its cost, and runs as a generator: it yields a forecast wherever it can be
paused, and returns the sum. Only the chooser decides which method runs next. Costs are nanoseconds,
counted from the work and never read from a clock, so the machine's load cannot change the choice.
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
"""The memory that a method on staircases may need, in table entries for each cell."""

Costs = Mapping[str, float]
"""Nanoseconds for each unit of work, by the unit's name."""


class Forecast(NamedTuple):
    """What an unfinished method tells the chooser."""

    spent: float
    """The cost of the work so far."""
    remaining: float = 0.0
    """The least cost of going on; infinite if the method should not go on."""
    is_reliable: bool = False
    """Whether `remaining` estimates all the work that is left, and not only the next step."""
    remaining_at_most: float = math.inf
    """A pessimistic estimate of the work that is left."""
    front_size: int = 0
    """The number of points in the best front found so far."""
    many_ties: bool = False
    """Whether most sums nearly tie, so that bounds prune little."""


T = TypeVar("T")
Pausable = Generator[Forecast, None, T]
"""Work that yields a forecast after each step, and returns its result."""
SolvePart = Callable[[Points, Points], tuple[Points, Ints]]
"""Returns the sum and witnesses of a subproblem, to which a method has reduced its own."""


def is_dense(frame: Frame, points: int) -> bool:
    """Whether arrays in `frame` fit in memory, and are of a size linear in `points`."""
    return frame.length <= DENSE_CELLS_PER_POINT * points and frame.fits(ENTRIES_PER_CELL)


class Problem:
    """Two non-empty fronts of one dtype, and what the methods have found out about their sum."""

    def __init__(self, p: Points, q: Points, job: Job, costs: Costs, solve_part: SolvePart) -> None:
        self.p, self.q, self.job, self.costs, self.solve_part = p, q, job, costs, solve_part
        self.points, self.pairs = len(p) + len(q), len(p) * len(q)
        self.frame = compact_frame(p, q) if p.dtype.kind == "i" else None
        self.front_size, self.many_ties = 0, False
        """The largest `front_size` of any forecast, and whether any reported `many_ties`."""
        self.dense: Frame | None = None
        """The frame, once the input or the sum has enough points to justify arrays in it."""
        self.straight: bool | None = None
        """The cached result of `is_straight` in dense/straight.py."""
        self.allow_arrays(self.points)

    def allow_arrays(self, points: int) -> None:
        """Admit the methods on staircases, if their arrays are of a size linear in `points`."""
        if not self.dense and self.frame and is_dense(self.frame, points):
            self.dense = self.frame

    def learn(self, front_size: int, many_ties: bool) -> None:
        """Take in what a method has found out about the sum."""
        self.front_size = max(self.front_size, front_size)
        self.many_ties |= many_ties
        self.allow_arrays(self.front_size)

    @functools.cached_property
    def staircases(self) -> tuple[Array, Array]:
        """Both fronts as arrays in the dense frame."""
        frame = self.dense
        assert frame
        return staircase(self.p, frame.length_a, frame), staircase(self.q, frame.length_b, frame)

    def sum_of(self, table: Convolution) -> Sum:
        """Turn the convolution of the staircases into the sum of the fronts."""
        assert self.dense
        return from_table(table, self.p, self.q, self.dense)


Run = Callable[[Problem], Pausable[Sum | None]]
"""Starts a method. Its result is None if the method turns out not to suit the problem."""


class Method(NamedTuple):
    """One way to add two fronts."""

    name: str
    cost: Callable[[Problem], float]
    """The cost if all goes well; infinite where the method does not apply."""
    run: Run
    is_predictable: bool = False
    """Whether the method always finishes at about that cost."""


def without_pauses(solve: Callable[[Problem], Sum | None]) -> Run:
    """The `run` of a method that cannot be paused."""

    def run(problem: Problem) -> Pausable[Sum | None]:
        yield from ()
        return solve(problem)

    return run


def on_staircases(convolve: Callable[[Array, Array, Job, Costs], Pausable[Convolution]]) -> Run:
    """The `run` of a method that convolves the problem's staircases."""

    def run(problem: Problem) -> Pausable[Sum]:
        table = yield from convolve(*problem.staircases, problem.job, problem.costs)
        return problem.sum_of(table)

    return run


def run_to_end(work: Pausable[T]) -> T:
    """The result of pausable work, whatever it costs."""
    try:
        while True:
            next(work)
    except StopIteration as end:
        result: T = end.value
        return result
