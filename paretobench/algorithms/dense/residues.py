"""The residue bound, for staircases whose steps repeat.

Let both arrays fall by `drop` over `period` cells. Add that drop back for each full period, and
take the least value of each class modulo the period. The convolution of those two short arrays
bounds every entry from below, whatever the arrays are. An entry is final once one pair reaches
its bound, and in a pattern that repeats the first pair tried does.
"""

import math

import numpy as np

from paretobench.algorithms.base.job import Convolution, Sum
from paretobench.algorithms.base.method import Forecast, Method, Pausable, Problem
from paretobench.algorithms.base.staircases import corners, count_drops, table_for
from paretobench.algorithms.dense import diagonals
from paretobench.algorithms.dense.straight import SCATTER, is_straight
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints

LONGEST_PERIOD = 1 << 18
SAMPLES = 24
MOST_CHANGES = 4
MOST_MISSES = 0.05
ROUNDS = 6
TRIES = 8


@kernel
def _count_changes(a: Array, b: Array, changes: Array, last: Array) -> None:
    """For each lag, count how often the drop over it differs from one sampled place to the next."""
    lags = len(changes)
    for sample in range(SAMPLES):
        stairs = b if sample % 2 else a
        start = (sample + 1) ** 2 * SCATTER % (len(stairs) - lags)
        later, own = stairs[start + 1 :], stairs[start]
        for lag in range(lags):
            drop = a.dtype.type(own - later[lag])
            changes[lag] += (drop != last[lag]) & (sample > 0)
            last[lag] = drop


def _usual_drop(a: Array, lags: Ints) -> Array:
    """The median of the drops over each lag at three places."""
    starts = (len(a) - lags.max() - 1) * np.array([[1], [2], [3]]) // 4
    drops: Array = np.sort(a[starts] - a[starts + lags], axis=0)[1]
    return drops


def find_period(a: Array, b: Array) -> tuple[int, int] | None:
    """The lag over which both arrays nearly always fall by the same amount, and that amount.

    A rare step can hide from the samples. So the shortest lag is tested everywhere, and a place
    where it fails then rules out the other lags that fail there.
    """
    longest = min(LONGEST_PERIOD, len(a) // 3, len(b) // 3)
    changes = np.zeros(longest, np.int32)
    _count_changes(a, b, changes, np.empty(longest, a.dtype))
    if changes.min(initial=SAMPLES) > MOST_CHANGES:
        return None
    lags = 1 + np.flatnonzero(changes == changes.min())
    drops, tested = _usual_drop(a, lags), list[tuple[int, int, int]]()
    while len(lags) and len(tested) < ROUNDS:
        lag, drop = int(lags[0]), int(drops[0])
        misses = [stairs[:-lag] - stairs[lag:] != drop for stairs in (a, b)]
        tested.append((sum(map(np.count_nonzero, misses)), lag, drop))
        stairs, miss = (a, misses[0]) if misses[0].any() else (b, misses[1])
        start, room = int(miss.argmax()), len(stairs) - 1 - lags
        starts = np.minimum(start, room)
        holds = (stairs[starts] - stairs[starts + lags] == drops) & miss[start]
        lags, drops = lags[holds], drops[holds]
    fewest = min(tested)[0]
    if fewest > MOST_MISSES * (count_drops(a) + count_drops(b)):
        return None
    return next((lag, drop) for missed, lag, drop in tested if missed <= 2 * fewest)


@kernel
def _least_by_class(stairs: Array, period: int, drop: int) -> Ints:
    """A staircase under the classes' least values."""
    least = stairs[:period].astype(np.int64)
    for turn in range(1, -(-len(stairs) // period)):
        values = stairs[turn * period : (turn + 1) * period]
        for cell in range(len(values)):
            least[cell] = min(least[cell], values[cell] + turn * drop)
    for cell in range(1, period):
        least[cell] = min(least[cell], least[cell - 1])
    return least


@kernel
def _try_classes(
    a: Array,
    b: Array,
    drop: int,
    bounds: Ints,
    classes: Ints,
    values: Array,
    witness: Array | None,
) -> tuple[Ints, Ints]:
    """Try pairs of each entry's best class.

    Returns the entries that no pair has brought down to their bound, and those bounds.
    `bounds` is the convolution of the classes over two periods, and `classes` has its witnesses.
    """
    period, length = len(bounds) // 2, len(a) + len(b) - 1
    entries, goals = np.empty(length, np.int64), np.empty(length, np.int64)
    count, lowest = 0, values[0]
    for turn in range(-(-length // period)):
        middle = period * (turn * len(a) // length)
        for own in range(min(period, length - turn * period)):
            k, wraps = turn * period + own, turn > 0 and bounds[own + period] + drop < bounds[own]
            goal = bounds[own + period * wraps] - (turn - wraps) * drop
            i = classes[own + period * wraps] + middle
            for attempt in range(TRIES):
                if lowest <= goal:
                    break
                if 0 <= i < len(a) and 0 <= k - i < len(b):
                    total = a[np.uint64(i)] + b[np.uint64(k - i)]
                    if witness is not None and total < lowest:
                        witness[k] = i
                    lowest = min(lowest, total)
                i += period * (attempt + 1) * (1 if attempt % 2 else -1)
            values[k] = lowest
            if lowest > goal:
                entries[count], goals[count] = k, goal
                count += 1
    return entries[:count], goals[:count]


def _convolved(problem: Problem, a: Array, b: Array, length: int) -> tuple[Ints, Ints]:
    """`length` entries of the convolution of shorter staircases, with witnesses for its drops."""
    p = corners(a)
    points, pairs = problem.solve_part(p, corners(b))
    widths = np.diff(points[:, 0], append=length)
    return np.repeat(points[:, 1], widths), np.repeat(p[pairs[:, 0], 0], widths)


def _finish_tail(problem: Problem, tail: int, table: Convolution) -> None:
    """The last entries reach too few periods for their bounds, but need only the arrays' ends."""
    (a, b), (values, witness) = problem.staircases, table
    found, behind = _convolved(problem, a[-tail:], b[-tail:], 2 * tail - 1)
    better = np.flatnonzero(found < values[-len(found) :])
    places = len(values) - len(found) + better
    values[places] = found[better]
    if witness is not None:
        witness[places] = len(a) - tail + behind[better]


def _run(problem: Problem) -> Pausable[Sum | None]:
    a, b = problem.staircases
    if not (found := find_period(a, b)):
        return None
    period, drop = found
    if drop * (len(a) + len(b)) // period >= 1 << 61:  # the bounds could overflow
        return None
    of_a, of_b = (_least_by_class(stairs, period, drop) for stairs in (a, b))
    table = table_for(a, b, problem.job)
    entries, goals = _try_classes(a, b, drop, *_convolved(problem, of_a, of_b, 2 * period), *table)
    inner = entries < len(table[0]) - 2 * period
    cells = diagonals.cells(entries[inner], len(a), len(b))
    yield Forecast(_cost(problem), problem.costs["diagonals: cell"] * cells, is_reliable=True)
    if not inner.all():
        _finish_tail(problem, len(table[0]) - int(entries[~inner][0]), table)
    if cells:
        diagonals.scanner(a, b)(entries[inner], goals[inner], *table)
    return problem.sum_of(table)


def _cost(problem: Problem) -> float:
    """The cost of looking for a period. If one is found, the rest is cheaper than any rival."""
    if not problem.dense or not is_straight(problem):
        return math.inf
    return problem.costs["residues: cell"] * problem.dense.length + 4 * problem.costs["a start"]


METHOD = Method("residues", _cost, _run)
