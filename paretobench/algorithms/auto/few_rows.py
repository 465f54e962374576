"""When Sort & Compare is the method to take: for a short front beside a long one.

It looks at every pair, but only those sums go through its heap at which a row comes below the front
so far. That may be one in a hundred or all of them, so a sample decides.
"""

import math

import numpy as np

from paretobench.algorithms.base.method import Method, Problem
from paretobench.algorithms.dense.straight import SCATTER
from paretobench.algorithms.published import sc
from paretobench.algorithms.sparse.slabs import MOST_ROWS, first_below
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Points

SAMPLES = 32
COLUMNS_PER_ROW = 400
"""With fewer points in the long front for each of the short one, the sample is too dear."""


@kernel
def heap_share(p: Points, q: Points) -> float:
    """About what share of the sums goes through the heap, if the rows are those of p."""
    columns, total = np.empty(len(p), np.int64), 0.0
    for sample in range(SAMPLES):
        middle = (2 * sample + 1) * len(q) // (2 * SAMPLES)
        x, lowest = p[sample * SCATTER % len(p), 0] + q[middle, 0], p[0, 1] + q[0, 1]
        for i in range(len(p)):
            j, end = 0, len(q)
            while j < end:  # to the row's first sum beyond x
                middle = (j + end) >> 1
                j, end = (middle + 1, end) if p[i, 0] + q[middle, 0] <= x else (j, middle)
            columns[i], lowest = j, min(lowest, p[i, 1] + q[j - 1, 1]) if j else lowest
        share, under_way = 0.0, 0
        for i in range(len(p)):
            if 0 < columns[i] < len(q):
                share += 1 / (first_below(p[i, 1], q, columns[i], lowest) - columns[i] + 1)
                under_way += 1
        total += share / under_way if under_way else 1
    return total / SAMPLES


def _cost(problem: Problem) -> float:
    p, q = sorted((problem.p, problem.q), key=len)
    if len(p) > MOST_ROWS:
        return math.inf
    share = 1 if problem.dense or len(q) < COLUMNS_PER_ROW * len(p) else heap_share(p, q)
    in_heap = problem.costs["sc: level of the heap"] * (1 + math.log2(len(p)))
    return problem.pairs * (problem.costs["sc: pair"] + share * in_heap)


METHOD = Method(
    "sc", _cost, lambda problem, _: sc.solve(problem.p, problem.q, problem.job), is_sure=True
)
