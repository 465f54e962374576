"""Whole models as a skilled user solves them by hand, with `pareto_sum` and `pareto_front` alone.

docs/solvers.md describes the arguments `steps`, `limit` and `objectives`.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numba
import numpy as np

from paretobench import pareto_front, pareto_sum

SHARE_EXPONENT = 0.3
"""A part with a share s of all decisions may use up s ** SHARE_EXPONENT of the allowed error."""


def hub_by_hub(*sets: np.ndarray, steps: object) -> np.ndarray:
    """The front of the trips through any hub. Sets 2h and 2h + 1 are the legs of hub h.

    The most promising hubs come first, and a hub is skipped once the front so far dominates its
    ideal point. The hub and the two rows behind each point are kept, as `solve` keeps its choices.
    """
    ups, downs = sets[::2], sets[1::2]
    ideal_x = np.array([up[0, 0] + down[0, 0] for up, down in zip(ups, downs, strict=True)])
    ideal_y = np.array([up[-1, 1] + down[-1, 1] for up, down in zip(ups, downs, strict=True)])
    waiting = (10 * ideal_x + ideal_y).argsort()
    front = sets[0][:0]
    choices = np.empty((0, 3), np.int64)
    while len(waiting):
        hub, waiting = waiting[0], waiting[1:]
        trips, rows = pareto_sum(ups[hub], downs[hub], return_witnesses=True)
        front, kept = pareto_front(np.concatenate((front, trips)), return_index=True)
        choices = np.concatenate((choices, np.insert(rows, 0, hub, axis=1)))[kept]
        to_the_left = front[:, 0].searchsorted(ideal_x[waiting], "right")
        waiting = waiting[(to_the_left == 0) | (ideal_y[waiting] < front[to_the_left - 1, 1])]
    return front


def sums_and_unions(*sets: np.ndarray, steps: Sequence[Any]) -> np.ndarray:
    """A model's front, by a sum for each `all_of` and a union for each `one_of`. No choices."""
    parts = list(sets)
    is_front = False
    for kind, numbers, argument in steps:
        inputs = [parts[number] for number in numbers]
        is_front = False
        if kind == "scaled":
            parts.append(inputs[0] * argument)
        elif kind == "one_of":
            parts.append(np.concatenate(inputs))
        elif len(inputs) == 2 and len(inputs[1]) == 1 and numbers[1] < len(sets):
            parts.append(inputs[0] + inputs[1])  # the next true sum drops what is dominated
        else:
            parts.append(pareto_sum(*sorted(inputs, key=len)))
            is_front = True
    return parts[-1] if is_front else pareto_front(parts[-1])


def sum_then_filter(
    *sets: np.ndarray, limit: Any = None, objectives: Sequence[int] = ()
) -> np.ndarray:
    """The sum in all columns within the limit, and then its front in the objectives.

    On a knapsack, this is Nemhauser and Ullmann's algorithm.
    """
    total = pareto_sum(*sets, limit=limit)
    if not objectives:
        return total
    if len(objectives) == 1:
        return np.asarray(total[total[:, objectives].argmin(axis=0)])
    _, rows = pareto_front(total[:, objectives], return_index=True)
    return total[rows]


@numba.njit  # type: ignore[untyped-decorator]
def _first_fit(points: np.ndarray, bounds: np.ndarray, worst: np.ndarray) -> int:
    """Keep few rows, so that each row has a kept point that is no worse than its `worst`.

    The kept rows move to the start, and their number is returned. A kept row's bound is lowered to
    those of the rows that it covers.
    """
    count = 0
    for row in range(len(points)):
        cover = count - 1
        while cover >= 0:
            misses = False
            for axis in range(points.shape[1]):
                misses |= points[cover, axis] > worst[row, axis]
            if not misses:
                break
            cover -= 1
        if cover < 0:
            points[count] = points[row]
            bounds[count] = bounds[row]
            count += 1
        else:
            for axis in range(points.shape[1]):
                bounds[cover, axis] = min(bounds[cover, axis], bounds[row, axis])
    return count


class _Labels(NamedTuple):
    """Solutions of a part of a model, each with a lower bound on the solutions that it covers."""

    points: np.ndarray
    bounds: np.ndarray
    decisions: int
    """The number of decisions in the part."""

    def thinned(self, rows: np.ndarray, epsilon: float, all_decisions: int) -> "_Labels":
        """Few of these rows, which cover the others within the part's share of the error."""
        rows = np.random.default_rng(0).permutation(rows)
        points, bounds = self.points[rows], self.bounds[rows]
        error = epsilon * (self.decisions / all_decisions) ** SHARE_EXPONENT
        count = _first_fit(points, bounds, np.maximum(bounds + error * abs(bounds), points))
        return _Labels(points[:count], bounds[:count], self.decisions)

    def plus(self, other: "_Labels") -> "_Labels":
        """The exact sum of the bounds, with the solutions that belong to them."""
        bounds, rows = pareto_sum(self.bounds, other.bounds, return_witnesses=True)
        points = self.points[rows[:, 0]] + other.points[rows[:, 1]]
        return _Labels(points, bounds, self.decisions + other.decisions)


def _thinned_union(parts: list[_Labels], epsilon: float, all_decisions: int) -> _Labels:
    points, bounds, decisions = zip(*parts, strict=True)
    union = _Labels(np.vstack(points), np.vstack(bounds), max(decisions) + 1)
    _, rows = pareto_front(union.bounds, return_index=True)
    return union.thinned(rows, epsilon, all_decisions)


def _thinned_sum(parts: list[_Labels], epsilon: float, all_decisions: int) -> _Labels:
    """Add the two parts with the fewest decisions, until one part is left."""
    while len(parts) > 1:
        small, large, *parts = sorted(parts, key=lambda part: part.decisions)
        if small.decisions:
            total = small.plus(large)
            parts.append(total.thinned(np.arange(len(total.points)), epsilon, all_decisions))
        else:  # a single point
            points, bounds = large.points + small.points, large.bounds + small.bounds
            parts.append(_Labels(points, bounds, large.decisions))
    return parts[0]


def thinned_steps(*sets: np.ndarray, steps: Sequence[Any], t: float) -> np.ndarray:
    """A model of single points within the relative error t, thinned after each sum and union."""
    all_decisions = sum(kind == "one_of" for kind, _, _ in steps)
    parts = [_Labels(points, points, 0) for points in sets]
    for kind, numbers, argument in steps:
        inputs = [parts[number] for number in numbers]
        if kind == "scaled":
            points, bounds, decisions = inputs[0]
            parts.append(_Labels(points * argument, bounds * argument, decisions))
        elif kind == "one_of":
            parts.append(_thinned_union(inputs, t, all_decisions))
        else:
            parts.append(_thinned_sum(inputs, t, all_decisions))
    return parts[-1].points


def thinned_halves(
    *sets: np.ndarray, limit: Sequence[Any], objectives: object, t: float
) -> np.ndarray:
    """A sum under budgets within the relative error t, by halving. All columns are objectives."""
    budgets = np.array([np.inf if each is None else each for each in limit])
    floors = np.array([points.min(axis=0) for points in sets])

    def total(start: int, end: int) -> _Labels:
        if end == start + 1:
            return _Labels(sets[start], sets[start], 1)
        middle = (start + end) // 2
        whole = total(start, middle).plus(total(middle, end))
        room = budgets - floors.sum(axis=0) + floors[start:end].sum(axis=0)
        feasible = np.flatnonzero((whole.bounds <= room).all(axis=1))
        return whole.thinned(feasible, t, len(sets))

    points = total(0, len(sets)).points
    return np.asarray(points[(points <= budgets).all(axis=1)])
