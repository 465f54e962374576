"""A Pareto sum from the caller's sets to the caller's coordinates and rows."""

import functools
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.base.job import Job, Route
from paretobench.algorithms.parameters import check_parameters
from paretobench.algorithms.registry import Algorithm, find
from paretobench.core import inputs
from paretobench.core.approximation import approximate_pair, approximate_sum
from paretobench.core.exact import exact_sum
from paretobench.core.given import are_ready, read_sets
from paretobench.core.tables.decimals import unscaled
from paretobench.errors import InputError
from paretobench.primitives.fronts import front_rows, is_front, no_points, take
from paretobench.primitives.types import Ints, Pairs, Points


class Solution(NamedTuple):
    """A sum, its witnesses (if asked for, or in strong mode) and the algorithm's figures."""

    points: Points
    witnesses: Ints | None
    stats: dict[str, float]
    route: Route


def _scaling_factor(t: object, delta: object, weak: bool, sets: int) -> Any:
    if t is not None and delta is not None:
        raise InputError("give t or delta, not both")
    if t is not None:
        return inputs.positive("t", t)
    if delta is not None:
        allowed = inputs.positive("delta", delta)
        return (
            inputs.positive("delta", allowed / sets)
            if allowed < 2**53
            else Fraction(allowed) / sets
        )
    if weak:
        raise InputError("a weak approximation needs t or delta")
    return None


def compute(
    sets: Sequence[Pairs],
    *,
    algo: str = "auto",
    t: float | None = None,
    delta: float | None = None,
    weak: bool = False,
    maximize: Any = False,
    witnesses: bool = False,
    params: Mapping[str, Any] | None = None,
) -> Solution:
    """The body of `pareto_sum`, which describes the arguments."""
    algorithm = find(algo)
    job = Job(bool(witnesses), check_parameters(algorithm, params) if params else {})
    if not sets:
        raise InputError("a Pareto sum needs at least one set")
    factor = _scaling_factor(t, delta, weak, len(sets))
    flips = inputs.directions(maximize)
    if are_ready(sets):
        (p, q), usual = sets, factor and True not in flips
        if usual and (found := approximate_pair(algorithm, p, q, factor, bool(weak), job)):
            return Solution(*found, job.stats, job.route)
        return _add(algorithm, [p, q], factor, bool(weak), flips, job)
    fronts, places = read_sets(sets, _names(len(sets)), None if factor is None else _places(factor))
    if not places:
        return _add(algorithm, fronts, factor, bool(weak), flips, job)
    factor = factor and Fraction(str(factor)) * 10 ** places[0]
    solution = _add(algorithm, fronts, factor, bool(weak), flips, job)
    points = unscaled(solution.points, places)
    if not np.diff(points, axis=0).all():
        raise InputError(
            "the exact sum has points that float64 cannot tell apart; scale the sets to integers"
        )
    return solution._replace(points=points)


@functools.lru_cache(maxsize=8)
def _names(count: int) -> list[str]:
    return [f"set {number}" for number in range(1, count + 1)]


@functools.lru_cache(maxsize=8)
def _places(factor: float) -> int:
    """The decimals that a grid of this step needs, if they are few."""
    return next((p for p in range(7) if (Fraction(str(factor)) * 10**p).denominator == 1), 0)


def _add(
    algorithm: Algorithm,
    fronts: list[Points],
    factor: Any,
    weak: bool,
    flips: tuple[bool, bool],
    job: Job,
) -> Solution:
    own_rows = {}
    for index, points in enumerate(fronts):
        if not len(points):
            return Solution(no_points(points.dtype), no_points(np.int64, len(fronts)), {}, [])
        if True in flips:
            points = fronts[index] = inputs.mirrored(points, flips)
        if not is_front(points):
            own_rows[index] = front_rows(points)
            fronts[index] = take(points, own_rows[index])
    inputs.check_sum_fits(fronts)

    if factor is None:
        points, rows = exact_sum(algorithm, fronts, job)
    else:
        points, rows = approximate_sum(algorithm, fronts, factor, weak, job)

    if rows is not None:
        for index, own in own_rows.items():
            rows[:, index] = own[rows[:, index]]
        rows = np.ascontiguousarray(rows[::-1] if flips[0] else rows)
    if True in flips:
        points = inputs.mirrored(points[::-1] if flips[0] else points, flips)
    return Solution(points, rows, job.stats, job.route)
