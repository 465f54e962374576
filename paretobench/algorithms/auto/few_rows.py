"""Two methods for a short front beside a long one: merges of shifted copies, and Sort & Compare.

Both look at every pair. But only those sums go through the heap of Sort & Compare at which a row
comes below the front so far. That may be one in a hundred or all of them, so a sample decides.
"""

import math
from typing import Any

import numpy as np

from paretobench.algorithms.base.method import Method, Problem, at_once
from paretobench.algorithms.dense.straight import SCATTER
from paretobench.algorithms.many import merges
from paretobench.algorithms.many.terms import MOST_MERGED
from paretobench.algorithms.published import sc
from paretobench.algorithms.sparse.slabs import first_below, suits
from paretobench.primitives.jit import borrowing, kernel
from paretobench.primitives.memory import fits
from paretobench.primitives.types import Points

SAMPLES = 12
FEW_BY = 20
"""A sample is too dear unless its rows are so many times fewer than the root of all pairs."""


@borrowing
def _count_up_to(front: Points, shift: Any, x: Any) -> int:
    """How many points lie no further right than x when they are shifted."""
    count, end = 0, len(front)
    while count < end:
        middle = (count + end) >> 1
        count, end = (middle + 1, end) if shift + front[middle, 0] <= x else (count, middle)
    return count


@kernel
def heap_levels(p: Points, q: Points) -> float:
    """About how many levels of the heap a sum passes on average, if the rows are those of p."""
    columns, total = np.empty(len(p), np.int64), 0.0
    for sample in range(SAMPLES):
        middle = (2 * sample + 1) * len(q) // (2 * SAMPLES)
        x = p[sample * SCATTER % len(p), 0] + q[middle, 0]
        first, end = _count_up_to(p, q[-1, 0], x), _count_up_to(p, q[0, 0], x)
        under_way, share = max(end - first, 1), 1.0  # only those rows are in each other's way
        if first < end and (FEW_BY * under_way) ** 2 <= len(p) * len(q):
            share, lowest = 0.0, p[first - 1, 1] + q[-1, 1] if first else p[0, 1] + q[0, 1]
            for i in range(first, end):
                columns[i] = _count_up_to(q, p[i, 0], x)
                lowest = min(lowest, p[i, 1] + q[columns[i] - 1, 1])
            for i in range(first, end):
                passed = first_below(p[i, 1], q, columns[i], lowest) - columns[i] + 1
                share += 1 / (passed * under_way)
        total += share * (1 + math.log2(under_way))
    return total / SAMPLES


def _cost_of_merges(problem: Problem) -> float:
    """Each copy is merged into the front of the earlier ones, which grows with their number."""
    rows = min(len(problem.p), len(problem.q))
    if rows > MOST_MERGED or not fits(merges.BYTES_PER_SUM * problem.pairs):
        return math.inf
    return problem.costs["merges: sum"] * problem.pairs * math.sqrt(rows)


def _cost_of_sc(problem: Problem) -> float:
    """Infinite unless it beats merges, since the chooser takes the first method that is cheap."""
    p, q = sorted((problem.p, problem.q), key=len)
    if not suits(problem):
        return math.inf
    levels = 1 + math.log2(len(p)) if problem.dense else heap_levels(p, q)
    costs = problem.costs
    cost = problem.pairs * (costs["sc: pair"] + levels * costs["sc: level of the heap"])
    return cost if cost < _cost_of_merges(problem) else math.inf


METHODS = (
    Method("sc", _cost_of_sc, at_once(sc.solve), is_sure=True),
    Method("merges", _cost_of_merges, at_once(merges.add_pair), is_sure=True),
)
