"""Checking a sum of any number of sets and objectives, under any limit.

Without an independent reference, a sample is checked by brute force. Our own run only proposes
which choices to look at: each is added up here.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from paretobench.bench.checks.verify import difference, in_type_of, shown
from paretobench.core.api import approximation_error
from paretobench.core.reading.values import as_points
from paretobench.core.sums import compute
from paretobench.errors import InputError
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import INT_MAX, ROUNDING, Array, Ints, Points

SAMPLED_POINTS = 32
COMPARISONS = 1 << 29
"""The sampled sums, times the points of the result."""
MOST_SUMS = 1 << 16


@kernel
def _covering(points: Points, sums: Points, most: int) -> Ints:
    """For each sum, how many of the sorted points are nowhere above it, counted up to `most`."""
    counts = np.zeros(len(sums), np.int64)
    for at in range(len(sums)):
        for row in range(np.searchsorted(points[:, 0], sums[at, 0], "right") - 1, -1, -1):
            covers = True
            for axis in range(1, points.shape[1]):
                covers &= points[row, axis] <= sums[at, axis]
            counts[at] += covers
            if counts[at] == most:
                break
    return counts


def _added(sets: Sequence[Points], choices: Ints) -> Points:
    """From left to right."""
    total = sets[0][choices[:, 0]]
    for points, rows in zip(sets[1:], choices.T[1:], strict=True):
        total = total + points[rows]
    return total


def _meeting(points: Points, limit: Sequence[Any] | None, margin: Any = 0) -> Array:
    fits = np.ones(len(points), bool)
    for column, most in zip(points.T, limit or (), strict=False):
        fits &= most is None or column <= most - margin
    return fits


def _missed(
    sets: Sequence[Points], limit: Any, points: Points, good: Ints, allowed: Any, margin: Any
) -> str | None:
    """Try the good choices with up to two sets changed, and some random ones."""
    rng, sizes = np.random.default_rng(len(points)), np.array([*map(len, sets)])
    count = max(256, min(MOST_SUMS, COMPARISONS // max(1, len(points)), (1 << 22) // len(sets)))
    choices = rng.integers(sizes, size=(count, len(sets)))
    near = np.arange(count * 3 // 4 if len(good) else 0)
    choices[near] = good[near % max(1, len(good))]
    for rows in (near[len(good) :], near[len(near) // 2 :]):
        changed = rng.integers(len(sets), size=len(rows))
        choices[rows, changed] = rng.integers(sizes[changed])
    sums = _added(sets, choices)
    sums = sums[_meeting(sums, limit, margin)]
    reach = (
        sums + allowed if sums.dtype.kind == "f" else np.minimum(sums, INT_MAX - allowed) + allowed
    )
    missed = np.flatnonzero(_covering(points, reach, 1) == 0)
    return f"it misses the sum {shown(sums[missed[0]])}" if len(missed) else None


def _by_sample(
    sets: Sequence[Points],
    limit: Any,
    points: Points,
    t: Any,
    weak: bool,
    allowed: Any,
    slack: float,
) -> str | None:
    found = compute(sets, limit=limit, t=t, weak=weak, witnesses="lazy")
    own, witnesses = found.points, found.witnesses
    rows = np.unique(np.linspace(0, len(own) - 1, SAMPLED_POINTS).astype(int))[: len(own)]
    if reason := difference(points, own):
        return f"it does not repeat: {reason}"
    good = witnesses[rows]
    above = points[rows] - _added(sets, good)
    wrong = np.flatnonzero(((above < -weak * slack) | (above > weak * allowed)).any(axis=1))
    if len(wrong):
        return f"{shown(points[rows[wrong[0]]])} is not the sum of its witness"
    return _missed(sets, limit, points, good, allowed, 0)


def violation(
    sets: Sequence[Points],
    limit: Sequence[Any] | None,
    result: ArrayLike,
    exact: Points | None,
    *,
    t: float | None = None,
    weak: bool = False,
    ours: bool = False,
) -> str | None:
    """Why `result` is not the sum, or not within m * t of it; None if no fault is found.

    With `ours`, it is what `auto` returns, which has witnesses to go by.
    """
    try:
        points = as_points(result, "the result")
    except InputError as error:
        return str(error)
    if not len(points):
        points = np.empty((0, sets[0].shape[1]), sets[0].dtype)
    if points.shape[1] != sets[0].shape[1]:
        return f"it has {points.shape[1]} objectives, not {sets[0].shape[1]}"
    points = in_type_of(sets[0], points)
    if points.dtype != sets[0].dtype and not weak:
        return "it has a coordinate that is no sum of integers"
    points = points[np.lexsort(points.T[::-1])]
    if t is None and exact is not None:
        return difference(points, exact)

    allowed: Any = math.floor(len(sets) * (t or 0))
    rounding: float = 0
    if points.dtype.kind == "f":
        rounding = len(sets) * ROUNDING * (sum(abs(each).max() for each in sets) + (t or 0))
        allowed = len(sets) * t + rounding if t else 0
    # The usual approximation schemes promise nothing for sums within their error of a limit.
    margin = 0 if ours else allowed
    sample = np.ascontiguousarray(points[:: len(points) ** 2 // COMPARISONS + 1])
    if not _meeting(points, limit, -rounding).all():
        return "one of its points is beyond the limit"
    if (_covering(points, sample, 2) > 1).any():
        return "one of its points repeats or dominates another"
    if exact is not None:
        needed = exact[_meeting(exact, limit, margin)]
        if (gap := approximation_error(points, needed)) > allowed:
            return f"its error is {gap}, above the bound m * t = {allowed}"
        if approximation_error(exact, points) > weak * rounding:
            return "one of its points is better than any sum"
    if ours:
        return _by_sample(sets, limit, points, t, weak, allowed, rounding)
    no_choices = np.empty((0, len(sets)), np.int64)
    return _missed(
        [each.astype(points.dtype) for each in sets], limit, points, no_choices, allowed, margin
    )
