"""The public functions on sets and arrays. Those on models are in `models/`."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, overload

from numpy.typing import ArrayLike

from paretobench.algorithms.many.witnesses import LazyWitnesses
from paretobench.algorithms.parameters import check_parameters
from paretobench.algorithms.registry import find
from paretobench.core.minimizing import mirrored
from paretobench.core.quality import additive_error
from paretobench.core.reading.sets import read_sets, with_column_names
from paretobench.core.request import by_position, directions, flag, is_labelled
from paretobench.core.sums import compute, convolve
from paretobench.primitives import switch
from paretobench.primitives.types import Array, Ints, Pairs, Points

Lengths = float | Sequence[float] | Mapping[Any, float] | None
Directions = bool | Sequence[bool] | Mapping[Any, bool]
Limit = Sequence[float | None] | Mapping[Any, float | None] | None


@overload
def pareto_sum(
    *sets: Pairs,
    algo: str = ...,
    t: Lengths = ...,
    delta: Lengths = ...,
    weak: bool = ...,
    maximize: Directions = ...,
    limit: Limit = ...,
    return_witnesses: Literal[False] = ...,
    **params: Any,
) -> Points: ...
@overload
def pareto_sum(
    *sets: Pairs, return_witnesses: Literal[True], **options: Any
) -> tuple[Points, Ints]: ...
@overload
def pareto_sum(
    *sets: Pairs, return_witnesses: Literal["lazy"], **options: Any
) -> tuple[Points, LazyWitnesses]: ...
@overload
def pareto_sum(
    *sets: Pairs, return_witnesses: bool, **options: Any
) -> Points | tuple[Points, Ints]: ...
def pareto_sum(
    *sets: Pairs,
    algo: str = "auto",
    t: Lengths = None,
    delta: Lengths = None,
    weak: bool = False,
    maximize: Directions = False,
    limit: Limit = None,
    return_witnesses: bool | Literal["lazy"] = False,
    **params: Any,
) -> Any:
    """The non-dominated points among all sums that take one point from each set.

    Args:
        sets: Arrays of shape (n, d) for d ≥ 2 objectives, iterables of points, or DataFrames,
            whose columns are matched by name. In any order, dominated points allowed. Never
            modified.
        algo: `auto`, or one of `sc`, `sss`, `bsc`, `naive`, `enhanced`, `cp`, `cdxz` (Gokaj,
            Künnemann, Storandt and Truschel), `cdxz15`, `merge`, `ks`, `simd`, `bnb`, `band`.
            Only `auto` takes more than two objectives.
        t: Approximate by rounding to multiples of t. For m sets, every sum then has a result
            point that is at most m * t worse in each objective. One for all, or one for each.
        delta: That allowed error itself, in place of t.
        weak: Return the rounded sums, each within the error of a true one, instead of true sums.
        maximize: For all objectives, or one flag for each. Like `t`, `delta` and `limit`, it may
            also go by column name, in a mapping or Series.
        limit: The worst acceptable value of each objective, or None, as in `(50, None)`. Only
            the sums that meet it count, and the result is empty if there are none. A sum of floats
            may exceed it by its own rounding.
        return_witnesses: Also return, with shape (k, m), the row of each set behind each point.
            With "lazy" it is an object whose `[i]` works out row i, for tables too large to hold.
        params: `scale` or `alpha`, `prime` or `beta`, `terms` and `seed` for `cdxz`; `prime` or
            `beta`, and `seed` for `cdxz15`; `inner` for `cp`.

    Returns:
        Shape (k, d), in rising lexicographic order. int64 if every set is integer; otherwise
        float64, the front of the float64 sums taken from left to right. Decimals are added
        exactly, and rounded once.

    Raises:
        ValueError: For a wrong shape, a value that is not finite, a sum beyond int64 or float64,
            or work that would not fit in memory.

    Complexity: for two objectives, `auto` takes near-linear time on most input. At worst a pair
    of sets takes O(n²) up to logarithms. Memory is linear in input plus output.

    >>> points, rows = pareto_sum([(0, 8), (6, 7)], [(3, 8), (4, 1), (7, 0)], return_witnesses=True)
    >>> points.tolist()
    [[3, 16], [4, 9], [7, 8], [13, 7]]
    >>> rows.tolist()
    [[0, 0], [0, 1], [0, 2], [1, 2]]
    >>> pareto_sum([(0, 8), (6, 7)], [(3, 8), (4, 1), (7, 0)], limit=(10, 12)).tolist()
    [[4, 9], [7, 8]]
    """
    found = compute(
        sets,
        algo=algo,
        t=t,
        delta=delta,
        weak=weak,
        maximize=maximize,
        limit=limit,
        witnesses=return_witnesses,
        params=params,
    )
    return (found.points, found.witnesses) if return_witnesses else found.points


@overload
def pareto_front(
    points: Pairs,
    *,
    maximize: Directions = ...,
    delta: Lengths = ...,
    max_points: int | None = ...,
    return_index: Literal[False] = ...,
) -> Points: ...
@overload
def pareto_front(
    points: Pairs,
    *,
    maximize: Directions = ...,
    delta: Lengths = ...,
    max_points: int | None = ...,
    return_index: Literal[True],
) -> tuple[Points, Ints]: ...
def pareto_front(
    points: Pairs,
    *,
    maximize: Directions = False,
    delta: Lengths = None,
    max_points: int | None = None,
    return_index: bool = False,
) -> Any:
    """The points that no other point equals or beats in every objective, each once.

    Args:
        points: Shape (n, d), with finite values.
        maximize: As for `pareto_sum`, whose order the result has too.
        delta: Keep just the fewest points such that each point of the front has one that is at
            most this much worse in every objective. One for all, or one for each.
        max_points: Keep at most so many, with the least such error, measured in each objective
            as a share of the front's span.
        return_index: Also return the row of `points` that each result is; of equal ones the first.

    `delta` and `max_points` are optimal for two objectives, and greedy for more.

    Complexity: O(n log n) for two and three objectives; for more, that on most input.

    >>> pareto_front([(2, 9), (5, 1), (3, 4), (2, 4)]).tolist()
    [[2, 4], [5, 1]]
    >>> few, rows = pareto_front([(x, 9 - x) for x in range(10)], delta=2, return_index=True)
    >>> few.tolist(), rows.tolist()
    ([[2, 7], [7, 2]], [2, 7])
    """
    found = compute(
        [points],
        maximize=maximize,
        witnesses=bool(return_index),
        fewest=delta,
        max_points=max_points,
    )
    return (found.points, found.witnesses[:, 0]) if return_index else found.points


@overload
def min_plus(
    a: ArrayLike,
    b: ArrayLike,
    *,
    algo: str = ...,
    maximize: bool = ...,
    return_witnesses: Literal[False] = ...,
    **params: Any,
) -> Array: ...
@overload
def min_plus(
    a: ArrayLike, b: ArrayLike, *, return_witnesses: Literal[True], **options: Any
) -> tuple[Array, Ints]: ...
@overload
def min_plus(
    a: ArrayLike, b: ArrayLike, *, return_witnesses: bool, **options: Any
) -> Array | tuple[Array, Ints]: ...
def min_plus(
    a: ArrayLike,
    b: ArrayLike,
    *,
    algo: str = "auto",
    maximize: bool = False,
    return_witnesses: bool = False,
    **params: Any,
) -> Any:
    """The min-plus convolution c[k] = min over i of a[i] + b[k - i], of length n + m - 1.

    `a` and `b` are one-dimensional, of any shape as curves. Integers give int64. Floats give
    float64, and may be infinity for "impossible". `maximize` takes the greatest sums, and minus
    infinity for that. If either array is empty, so is the result. `algo` and `params` are as for
    `pareto_sum`. With `return_witnesses`, an i that attains each entry is returned second.

    Complexity: linear if both are convex, and O(n log n) if one is or if they have few distinct
    values. Monotone arrays take about what the Pareto sum of their corners takes. O(nm) at worst,
    as for floats along a line, which rounding makes not quite convex.

    >>> min_plus([0, 1, 3, 6], [50, 50, 0]).tolist()
    [50, 50, 0, 1, 3, 6]
    >>> min_plus([0, -float("inf"), 3], [0, 2.5], maximize=True).tolist()
    [0.0, 2.5, 3.0, 5.5]
    """
    algorithm = find(algo)
    checked = check_parameters(algorithm, params) if params else None
    flip = maximize if type(maximize) is bool else flag("maximize", maximize)
    values, witnesses = switch.run(convolve, a, b, algorithm, checked, bool(return_witnesses), flip)
    return (values, witnesses) if return_witnesses else values


def approximation_error(approx: Pairs, exact: Pairs, *, maximize: Directions = False) -> float:
    """The least Δ ≥ 0 such that each exact point has an approximate one at most Δ worse.

    Both are sets of shape (n, d), and `maximize` is as for `pareto_sum`. The result is an int for
    integer sets, and infinite if only `approx` is empty. O(n log n) for two objectives, and on
    most input for more.

    >>> approximation_error([(0, 9), (6, 2)], [(0, 9), (3, 4), (6, 2)])
    3
    """
    names = ["approx", "exact"]
    if maximize is not False and is_labelled(maximize):
        (approx, exact), columns, width = with_column_names([approx, exact])
        maximize = by_position("maximize", maximize, columns, width, False)
    sets, places, _ = read_sets(
        [approx, exact], names, 0, added=False, maximize=maximize, options=[maximize]
    )
    flips = directions(maximize, sets[0].shape[1])
    minimized = [mirrored(each, flips) if True in flips else each for each in sets]
    error = switch.run(additive_error, *minimized)
    return float(error / 10 ** places[0]) if places else error
