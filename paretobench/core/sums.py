"""The way of a sum: read the sets, check the request, evaluate it, and answer."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from paretobench.algorithms.base.job import Caps, Convolution, Job, Progress
from paretobench.algorithms.dispatch import convolution, exact_sum
from paretobench.algorithms.many.witnesses import Traced, blocks, nothing, picked
from paretobench.algorithms.registry import Algorithm
from paretobench.core import limits, thinning
from paretobench.core.answer import Solution, answer
from paretobench.core.minimizing import are_sorted_fronts, minimized_fronts
from paretobench.core.reading.arrays import read_arrays, unmirrored
from paretobench.core.reading.sets import is_small_pair, read_sets, with_column_names
from paretobench.core.request import Request, by_position, is_labelled
from paretobench.core.rounding import (
    approximate_sum,
    approximate_sum_within,
    rounded_if_sorted_fronts,
)
from paretobench.errors import TooLargeError, refusal_with
from paretobench.primitives import switch
from paretobench.primitives.fronts import take
from paretobench.primitives.packed import pack
from paretobench.primitives.types import Ints, Pairs, Points

_SINGLE = (type(None), int, float)
_SIMPLE = {str, int, float}


@functools.lru_cache(64, typed=True)
def _remembered_request(sets: int, algo: str, /, *options: Any, **params: Any) -> Request:
    return Request(sets, algo, params or None, *options)


def compute(
    sets: Sequence[Pairs],
    *,
    algo: str = "auto",
    t: Any = None,
    delta: Any = None,
    weak: bool = False,
    maximize: Any = False,
    limit: Any = None,
    witnesses: bool | str = False,
    params: Mapping[str, Any] | None = None,
    fewest: Any = None,
    max_points: Any = None,
    progress: Progress = None,
) -> Solution:
    """The body of `pareto_sum`. `fewest` and `max_points` thin the sum as `pareto_front` does."""
    has_usual_options = (
        maximize is False and limit is fewest is max_points is None
        and (not params or _SIMPLE.issuperset(map(type, params.values())))
        and type(algo) is str and type(witnesses) is type(weak) is bool
        and type(t) in _SINGLE and type(delta) in _SINGLE
    )  # fmt: skip
    if not has_usual_options and any(map(is_labelled, (maximize, limit, t, delta, fewest))):
        sets, names, width = with_column_names(sets)
        maximize = by_position("maximize", maximize, names, width, False)
        limit = by_position("limit", limit, names, width, None)
        t = by_position("t", t, names, width, None)
        delta, fewest = (by_position("delta", each, names, width, 0) for each in (delta, fewest))
    if has_usual_options and not params:  # even an empty ** is slow on tiny sets
        request = _remembered_request(len(sets), algo, witnesses, t, delta, weak)
    elif has_usual_options and params:
        request = _remembered_request(len(sets), algo, witnesses, t, delta, weak, **params)
    else:
        request = Request(len(sets), algo, params or None, witnesses, t, delta, weak)
    small_pair = has_usual_options and is_small_pair(sets)  # then there is nothing to read or fit
    arrays: Any = sets
    if not small_pair:
        listed = () if has_usual_options else (maximize, limit, t, delta, fewest)
        arrays, places, precisions = read_sets(
            sets, None, request.places_needed, maximize=maximize, options=listed
        )
        if not has_usual_options or places or arrays[0].shape[1] > 2:
            request = request.fitted_to(
                arrays[0], places, precisions, maximize, limit, fewest, max_points
            )
    try:
        return switch.run(_evaluate, arrays, request, progress, small_pair)
    except (TooLargeError, MemoryError) as error:
        if len(arrays) == 1:  # no option makes the front of one set cheaper
            raise
        raise refusal_with(error, _ways_to_shrink(request)) from None


def _ways_to_shrink(request: Request) -> str:
    limit = "tighten the limit" if request.limits else "ask for a part of it with limit (--limit)"
    error = (
        "allow a larger error" if request.steps else "approximate it with t or delta (--t, --delta)"
    )
    return (
        f"{limit}, or {error}; for many sets or objectives, use solve with epsilon or max_points "
        "(--epsilon, --max-points)"
    )


def _evaluate(
    sets: Sequence[Points], request: Request, progress: Progress, small_pair: bool
) -> Solution:
    job, rounded = Job(request.witnesses, request.params, progress), None
    own_rows: Sequence[Ints] = ()
    if small_pair and request.steps:
        rounded = rounded_if_sorted_fronts(sets[0], sets[1], request.steps[0], request.weak)
    if rounded or (small_pair and are_sorted_fronts(sets[0], sets[1])):
        fronts = sets
    else:
        fronts, own_rows = minimized_fronts(sets, request.flips)
    if not fronts:
        total = nothing(sets[0], len(sets))
    elif request.limits:
        total = _sum_within_limits(fronts, request, job)
    elif request.steps is None:
        total = exact_sum(request.algorithm, fronts, job)
    else:
        total = approximate_sum(fronts, request, job, rounded)
    if (request.tolerances or request.most_points) and len(total[0]):
        kept = thinning.thinned_rows(total[0], request.tolerances, request.most_points)
        total = take(total[0], kept), picked(total[1], kept)
    if total[0] is sets[0]:
        total = total[0].copy(), total[1]
    return answer(total, own_rows, request, job)


def _sum_within_limits(fronts: Sequence[Points], request: Request, job: Job) -> Traced:
    def evaluate(caps: Caps, measure: bool) -> tuple[Traced, Points, Points | None]:
        job.witnesses |= measure
        limit = caps if limits.excludes_anything(caps, fronts[0].dtype.kind == "f") else None
        if request.steps is None:
            total = exact_sum(request.algorithm, fronts, job, limit)
        elif limit is None:
            total = approximate_sum(fronts, request, job, None)
        else:
            total = approximate_sum_within(fronts, request, job, limit)
        return total, total[0], sizes_of_terms(total, fronts) if measure else None

    columns = limits.arithmetic_of(fronts, request.places, request.precisions)
    return limits.evaluate_within(request.limits, columns, evaluate)


def sizes_of_terms(total: Traced, fronts: Sequence[Points]) -> Points:
    """For each point, the sum of the absolute values of its terms."""
    points, witnesses = total
    assert witnesses is not None
    sets = pack(fronts)
    sizes = [
        abs(take(sets.points, block + sets.starts[:-1])).sum(axis=1) for block in blocks(witnesses)
    ]
    return np.concatenate([points[:0], *sizes])


def convolve(
    first: ArrayLike,
    second: ArrayLike,
    algorithm: Algorithm,
    params: Any,
    witnesses: bool,
    maximize: bool,
) -> Convolution:
    """The same way for `min_plus`. Reading changes nothing, so the switch may start it again."""
    a, b = read_arrays(first, second, maximize)
    if not len(a):
        return a, np.empty(0, np.int64)
    values, witness = convolution(algorithm, a, b, Job(witnesses, params))
    if witness is not None:
        witness = witness.astype(np.int64, copy=False)
    return unmirrored(values) if maximize else values, witness
