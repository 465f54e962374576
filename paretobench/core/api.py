"""The four public functions."""

from collections.abc import Sequence
from typing import Any, Literal, overload

from numpy.typing import ArrayLike

from paretobench.algorithms.base.job import Job
from paretobench.algorithms.parameters import check_parameters
from paretobench.algorithms.registry import find
from paretobench.core import convolution
from paretobench.core.given import read_sets
from paretobench.core.quality import additive_error
from paretobench.core.sums import compute
from paretobench.primitives.fronts import front_rows, is_front, take
from paretobench.primitives.types import Ints, Pairs, Points


@overload
def pareto_sum(
    *sets: Pairs,
    algo: str = ...,
    t: float | None = ...,
    delta: float | None = ...,
    weak: bool = ...,
    maximize: bool | Sequence[bool] = ...,
    return_witnesses: Literal[False] = ...,
    **params: Any,
) -> Points: ...
@overload
def pareto_sum(
    *sets: Pairs, return_witnesses: Literal[True], **options: Any
) -> tuple[Points, Ints]: ...
@overload
def pareto_sum(
    *sets: Pairs, return_witnesses: bool, **options: Any
) -> Points | tuple[Points, Ints]: ...
def pareto_sum(
    *sets: Pairs,
    algo: str = "auto",
    t: float | None = None,
    delta: float | None = None,
    weak: bool = False,
    maximize: bool | Sequence[bool] = False,
    return_witnesses: bool = False,
    **params: Any,
) -> Any:
    """The non-dominated points among all sums that take one point from each set.

    Args:
        sets: Arrays of shape (n, 2), iterables of pairs, or DataFrames, whose columns are matched
            by name. In any order, dominated points allowed. Never modified.
        algo: `auto`, or one of `sc`, `sss`, `bsc`, `naive`, `enhanced`, `cp`, `cdxz` (Gokaj,
            Künnemann, Storandt and Truschel), `simd`, `bnb`, `band`.
        t: Approximate by rounding to multiples of t. For m sets, every sum then has a result
            point that is at most m * t worse in each coordinate.
        delta: That allowed error itself, in place of t.
        weak: Return the rounded sums, each within the error of a true one, instead of true sums.
        maximize: For both coordinates, or a pair for x and y.
        return_witnesses: Also return, with shape (k, m), the row of each set behind each point.
        params: `scale` or `alpha`, `prime` or `beta`, and `seed` for `cdxz`; `inner` for `cp`.

    Returns:
        Shape (k, 2), x rising. int64 if every set is integer; otherwise float64, the front of
        the float64 sums taken from left to right. Decimals are added exactly, and rounded once.

    Raises:
        ValueError: For a wrong shape, a value that is not finite, a sum beyond int64 or float64,
            or work that would not fit in memory.

    Complexity: `auto` takes near-linear time on most input, and O(n²) up to a logarithm at worst.
    Its memory is linear in input plus output.

    >>> points, rows = pareto_sum([(0, 8), (6, 7)], [(3, 8), (4, 1), (7, 0)], return_witnesses=True)
    >>> points.tolist()
    [[3, 16], [4, 9], [7, 8], [13, 7]]
    >>> rows.tolist()
    [[0, 0], [0, 1], [0, 2], [1, 2]]
    """
    points, witnesses, *_ = compute(
        sets,
        algo=algo,
        t=t,
        delta=delta,
        weak=weak,
        maximize=maximize,
        witnesses=return_witnesses,
        params=params,
    )
    return (points, witnesses) if return_witnesses else points


def pareto_front(points: Pairs, *, maximize: bool | Sequence[bool] = False) -> Points:
    """The points that no other point equals or beats in both coordinates, each once, x rising.

    `points` has shape (n, 2) and finite values; `maximize` is as for `pareto_sum`. O(n log n).

    >>> pareto_front([(2, 9), (5, 1), (3, 4), (2, 4)]).tolist()
    [[2, 4], [5, 1]]
    """
    return compute([points], maximize=maximize).points


@overload
def min_plus(
    a: ArrayLike,
    b: ArrayLike,
    *,
    algo: str = ...,
    return_witnesses: Literal[False] = ...,
    **params: Any,
) -> Ints: ...
@overload
def min_plus(
    a: ArrayLike, b: ArrayLike, *, return_witnesses: Literal[True], **options: Any
) -> tuple[Ints, Ints]: ...
@overload
def min_plus(
    a: ArrayLike, b: ArrayLike, *, return_witnesses: bool, **options: Any
) -> Ints | tuple[Ints, Ints]: ...
def min_plus(
    a: ArrayLike, b: ArrayLike, *, algo: str = "auto", return_witnesses: bool = False, **params: Any
) -> Any:
    """The min-plus convolution c[k] = min over i of a[i] + b[k - i], of length n + m - 1.

    `a` and `b` are one-dimensional integer arrays, monotone or not, whose sums fit in int64. If
    either is empty, so is the result. `algo` and `params` are as for `pareto_sum`. With
    `return_witnesses`, an i that attains each entry is returned second.

    Complexity: that of the Pareto sum of the arrays' corners; O(nm) at worst.

    >>> min_plus([0, 1, 3, 6], [50, 50, 0]).tolist()
    [50, 50, 0, 1, 3, 6]
    """
    algorithm = find(algo)
    job = Job(bool(return_witnesses), check_parameters(algorithm, params) if params else {})
    first, second = convolution.as_integers(a, "a"), convolution.as_integers(b, "b")
    values, witnesses = convolution.convolve(algorithm, first, second, job)
    return (values, witnesses) if return_witnesses else values


def approximation_error(approx: Pairs, exact: Pairs) -> float:
    """The least Δ ≥ 0 such that each exact point s has an approximate one at most s + (Δ, Δ).

    Both are sets of shape (n, 2), to be minimised; negate a maximised coordinate in both. The
    result is an int for integer sets, and infinite if only `approx` is empty. O(n log n), and
    linear for sorted fronts.

    >>> approximation_error([(0, 9), (6, 2)], [(0, 9), (3, 4), (6, 2)])
    3
    """
    sets, places = read_sets([approx, exact], ["approx", "exact"], 0, added=False)
    error = additive_error(*(s if is_front(s) else take(s, front_rows(s)) for s in sets))
    return float(error / 10 ** places[0]) if places else error
