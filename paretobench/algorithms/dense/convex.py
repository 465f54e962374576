"""Two convex staircases, whose convolution takes their steps in order of size. Linear time."""

import math

import numpy as np

from paretobench.algorithms.base.job import Sum
from paretobench.algorithms.base.method import Method, Problem
from paretobench.algorithms.base.staircases import table_for
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array

_AT_ONCE = 1024


@kernel
def _is_convex(stairs: Array) -> bool:
    for start in range(0, len(stairs) - 2, _AT_ONCE):
        left, middle, right = stairs[start:], stairs[start + 1 :], stairs[start + 2 :]
        bulges = False
        for i in range(min(_AT_ONCE, len(right))):
            bulges |= left[i] - middle[i] < middle[i] - right[i]
        if bulges:
            return False
    return True


@kernel
def _merge_steps(a: Array, b: Array, values: Array, witness: Array | None) -> None:
    i = j = np.uint64(0)
    one, last_i, last_j = np.uint64(1), np.uint64(len(a) - 1), np.uint64(len(b) - 1)
    for k in range(len(values)):
        values[k] = a[i] + b[j]
        if witness is not None:
            witness[k] = i
        if j == last_j or (i < last_i and a[i] - a[i + one] >= b[j] - b[j + one]):
            i += one
        else:
            j += one


def _run(problem: Problem, budget: float) -> Sum:
    table = table_for(*problem.staircases, problem.job)
    _merge_steps(*problem.staircases, *table)
    return problem.sum_of(table)


def _cost(problem: Problem) -> float:
    if not problem.dense or not all(map(_is_convex, problem.staircases)):
        return math.inf
    return problem.costs["convex: cell"] * problem.dense.length


METHOD = Method("convex", _cost, _run)
