"""Two convex staircases, whose convolution takes their steps in order of size. Linear time."""

import math

import numpy as np

from paretobench.algorithms.base.job import Sum
from paretobench.algorithms.base.method import Method, Problem, without_pauses
from paretobench.primitives.hulls import is_convex, merge_convex
from paretobench.primitives.types import Array


def _solve(problem: Problem) -> Sum:
    a, b = problem.staircases
    values = np.empty(len(a) + len(b) - 1, a.dtype)
    in_b = np.empty(len(values), np.int32) if problem.job.witnesses else None
    merge_convex(b, a, None, values, in_b)
    in_a = None if in_b is None else np.arange(len(values), dtype=np.int32) - in_b
    return problem.sum_of((values, in_a))


def _bulges_early(stairs: Array) -> bool:
    """Whether the first cells are not convex. Most staircases thus avoid compiling `is_convex`."""
    first = stairs[:32].tolist()
    return any(first[i - 1] + first[i + 1] < 2 * first[i] for i in range(1, len(first) - 1))


def _cost(problem: Problem) -> float:
    if not problem.dense or _bulges_early(problem.staircases[0]):
        return math.inf
    if not all(map(is_convex, problem.staircases)):
        return math.inf
    return problem.costs["convex: cell"] * problem.dense.length


METHOD = Method("convex", _cost, without_pauses(_solve), is_predictable=True)
