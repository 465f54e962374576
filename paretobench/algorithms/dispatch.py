"""Running any registered algorithm on any input. Loads no numba until an algorithm does."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from paretobench.algorithms.base.job import Caps, Convolution, Job, Sum
from paretobench.algorithms.many.terms import Terms, smallest_first
from paretobench.algorithms.many.witnesses import Traced, within
from paretobench.algorithms.parameters import DEFAULTS
from paretobench.algorithms.registry import ALGORITHMS, Algorithm, load
from paretobench.errors import UnsupportedError
from paretobench.primitives.types import Array, Points


@functools.cache
def _on_points(name: str) -> Callable[[Points, Points, Job], Sum]:
    """An algorithm as a function of two fronts."""
    algorithm = ALGORITHMS[name]
    if algorithm.kind == "points":
        return algorithm.function
    from paretobench.algorithms.base.frames import compact_frame, plain_frame
    from paretobench.algorithms.base.reduction import solve_on_arrays

    def through_arrays(p: Points, q: Points, job: Job) -> Sum:
        frame = compact_frame(p, q) if algorithm.ours else plain_frame(p, q)
        frame.check(algorithm.entries_per_cell)
        return solve_on_arrays(algorithm.function, p, q, frame, job)

    return through_arrays


def _add_pair(algorithm: Algorithm, p: Points, q: Points, job: Job) -> Sum:
    if not algorithm.floats and p.dtype.kind == "f":
        raise UnsupportedError(
            f"{algorithm.name} adds only integers exactly; for real coordinates use the "
            "algorithm 'auto', or approximate with t (--t)"
        )
    if job.params and job.parameter("inner") != DEFAULTS["inner"]:
        job.inner = ALGORITHMS[job.params["inner"]].function
    return _on_points(algorithm.name)(p, q, job)


def exact_sum(
    algorithm: Algorithm, fronts: Sequence[Points], job: Job, limit: Caps | None = None
) -> Traced:
    """The points within the limit of the sum of non-empty fronts, with a row of each behind them.

    The fronts have one dtype, in which their sums do not overflow. A lone one may come back itself.
    """
    if len(fronts) == 2 and limit is None and fronts[0].shape[1] == 2:
        if algorithm.floats and not job.params:  # nothing to check
            return _on_points(algorithm.name)(fronts[0], fronts[1], job)
        return _add_pair(algorithm, fronts[0], fronts[1], job)
    if len(fronts) == 1:
        rows = np.arange(len(fronts[0]))[:, None] if job.witnesses else None
        return within((fronts[0], rows), limit)
    if algorithm.any_sum:
        total: Traced = load(algorithm.any_sum)(fronts, job, limit)
        return total
    add_pair = functools.partial(_add_pair, algorithm)
    return Terms(fronts, smallest_first(fronts), limit, add_pair, job).total()


def convolution(algorithm: Algorithm, a: Array, b: Array, job: Job) -> Convolution:
    """Every entry of the min-plus convolution and, if wanted, an index into `a` for each.

    The arrays are not empty, and have one dtype, in which their finite sums fit.
    """
    if algorithm.any_min_plus:
        found: Convolution = load(algorithm.any_min_plus)(a, b, job)
        return found
    from paretobench.algorithms.arrays import definition, simplify, tilting

    def as_a_sum(a: Array, b: Array, ceiling: Any) -> Convolution:
        real = a.dtype.kind == "f"
        if ceiling is not None and not (real and algorithm.is_the_definition):
            run, _ = tilting.as_sum(functools.partial(_add_pair, algorithm), a, b, job)
            if run:
                return run()
        if algorithm.is_the_definition:
            return definition.convolve(a, b, job.witnesses)
        cause = (
            "floats that are not monotone cannot be tilted without rounding, as"
            if real
            else "made monotone, these arrays could span 2^60 or more, more than"
        )
        raise UnsupportedError(f"{cause} {algorithm.name} needs; use the algorithm 'auto'")

    return simplify.convolve(as_a_sum, a, b)
