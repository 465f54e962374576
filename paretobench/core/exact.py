"""The exact Pareto sum of any number of fronts."""

import functools
from collections.abc import Sequence

import numpy as np

from paretobench.algorithms.auto import order
from paretobench.algorithms.base.job import Caps, Job
from paretobench.algorithms.dispatch import solve, solve_within
from paretobench.algorithms.many.terms import NothingFitsError, Terms
from paretobench.algorithms.many.trails import Partial
from paretobench.algorithms.registry import Algorithm
from paretobench.core.witnesses import LazyWitnesses, Witnesses, picked
from paretobench.primitives.fronts import no_points, take
from paretobench.primitives.packed import FEW_SETS, Packed, ends_of, pack
from paretobench.primitives.types import SAFE_WHOLE_FLOAT, Points

Traced = tuple[Points, Witnesses | None]
SMALL_TABLE = 8
"""For so many sets, a table of witnesses takes little more room than its points."""
FEW_POINTS = 1000


def nothing(like: Points, sets: int) -> Traced:
    """The empty sum."""
    return no_points(like.dtype, like.shape[1]), no_points(np.int64, sets)


def within(total: Traced, limit: Caps | None) -> Traced:
    """The points that are at most the limit."""
    points, witnesses = total
    if limit is None or not len(points):
        return total
    fits = [column <= most for column, most in zip(points.T, limit, strict=True)]
    rows = np.flatnonzero(functools.reduce(np.logical_and, fits))
    return total if len(rows) == len(points) else (take(points, rows), picked(witnesses, rows))


def _as_integers(fronts: Sequence[Points]) -> Packed | None:
    """Floats that are whole and add up without rounding, so that their order does not matter."""
    if not fronts[0].item(-1).is_integer():
        return None
    sets, (lows, highs) = pack(fronts), ends_of(fronts)
    with np.errstate(over="ignore"):
        reach = np.maximum(-lows, highs).sum(axis=0).max()
    if reach > SAFE_WHOLE_FLOAT or (np.floor(sets.points) != sets.points).any():
        return None
    return Packed(sets.points.astype(np.int64), sets.starts)


def _sources(fronts: Sequence[Points]) -> list[int | None]:
    """For each objective, the first that equals it in every set; None if it is constant in each."""
    floors, tops = (ends.T.tolist() for ends in ends_of(fronts))

    def source(axis: int) -> int:
        alike = (other for other in range(axis) if floors[other] == floors[axis])
        return next((o for o in alike if all((f[:, o] == f[:, axis]).all() for f in fronts)), axis)

    return [None if low == tops[axis] else source(axis) for axis, low in enumerate(floors)]


def _in_fewer_objectives(
    algorithm: Algorithm, fronts: Sequence[Points], job: Job, limit: Caps | None, in_turn: bool
) -> Traced | None:
    """The sum without the objectives that have no say in it, which are then put back."""
    sources = _sources(fronts)
    axes = [axis for axis, source in enumerate(sources) if source == axis]
    if not 2 <= len(axes) < len(sources):
        return None
    caps = limit and tuple(
        min(c for c, s in zip(limit, sources, strict=True) if s == a) for a in axes
    )
    narrow = [front.take(axes, axis=1) for front in fronts]
    found, witnesses = exact_sum(algorithm, narrow, job, caps, in_turn=in_turn)
    points = np.tile(functools.reduce(np.add, (front[0] for front in fronts)), (len(found), 1))
    for axis, source in enumerate(sources):
        if source is not None:
            points[:, axis] = found[:, axes.index(source)]
    return within((points, witnesses), limit)


def _in_turn(fronts: Sequence[Points]) -> list[int]:
    places = list(range(len(fronts)))
    if fronts[0].dtype.kind == "i" and len(fronts) > 2:
        places.sort(key=lambda index: len(fronts[index]))
    return places


def _small_sum(algorithm: Algorithm, fronts: Sequence[Points], job: Job) -> Traced:
    """One set at a time, without trails: on a few points they would take longer than the sum."""
    first, *others = _in_turn(fronts)
    total, steps = fronts[first], []
    for index in others:
        total, pairs = solve(algorithm, total, fronts[index], job)
        if pairs is not None:
            steps.append((index, pairs))
    if not job.witnesses:
        return total, None
    witnesses, rows = np.empty((len(total), len(fronts)), np.int64), np.arange(len(total))
    for index, pairs in reversed(steps):
        rows, witnesses[:, index] = take(pairs, rows).T
    witnesses[:, first] = rows
    return total, witnesses


def _total(
    algorithm: Algorithm, fronts: Sequence[Points], limit: Caps | None, job: Job, in_turn: bool
) -> Partial:
    integers, ours = fronts[0].dtype.kind == "i", algorithm.name == "auto" and not in_turn
    flat = fronts[0].shape[1] == 2
    mixed = integers and ours and flat and len(fronts) > FEW_SETS
    places = order.mixed(fronts) if mixed else np.array(_in_turn(fronts))
    terms = Terms(fronts, places, limit, functools.partial(solve_within, algorithm), job)
    if ours and flat and integers and (len(fronts) > FEW_SETS or order.has_a_choice(fronts)):
        return order.in_a_tree(terms)
    if ours and flat:
        return order.in_a_chain(terms, terms.one(0), 0, 1, len(terms))
    return terms.one_at_a_time(terms.one(0), 0, 1, len(terms))


def exact_sum(
    algorithm: Algorithm,
    fronts: Sequence[Points],
    job: Job,
    limit: Caps | None = None,
    *,
    in_turn: bool = False,
) -> Traced:
    """The points within the limit of the sum of non-empty fronts, with a row of each behind them.

    `auto` chooses its order, unless `in_turn`. Otherwise integer fronts are added smallest first,
    so that no step pairs two large sums. Floats keep their order, on which their rounding depends.
    A lone front may come back itself.
    """
    if len(fronts) == 1:
        rows = np.arange(len(fronts[0]))[:, None] if job.witnesses else None
        return within((fronts[0], rows), limit)
    if len(fronts) == 2 and limit is None and fronts[0].shape[1] == 2:
        return solve(algorithm, fronts[0], fronts[1], job)
    spatial = fronts[0].shape[1] > 2
    if spatial and (total := _in_fewer_objectives(algorithm, fronts, job, limit, in_turn)):
        return total
    if limit is None and len(fronts) <= SMALL_TABLE and sum(map(len, fronts)) <= FEW_POINTS:
        return _small_sum(algorithm, fronts, job)
    real = fronts[0].dtype.kind == "f" and algorithm.name == "auto" and len(fronts) > 2
    if real and (whole := _as_integers(fronts)):
        most = limit and tuple(int(np.floor(np.clip(each, -(2**53), 2**53))) for each in limit)
        points, witnesses = exact_sum(algorithm, whole, job, most)
        return points.astype(np.float64), witnesses
    try:
        points, trail, _ = _total(algorithm, fronts, limit, job, in_turn)
    except NothingFitsError:
        return nothing(fronts[0], len(fronts))
    lazy = LazyWitnesses(trail, np.arange(len(points)), len(fronts)) if job.witnesses else None
    return within((points, lazy), limit)
