"""Two methods for a short front beside a long one: merging shifted copies, and Sort & Compare.

Both visit every pair. In Sort & Compare, a sum passes through the heap only where its row drops
below the front so far. That can be one sum in a hundred or all of them, so its cost is sampled.
"""

import math
from typing import Any

import numpy as np

from paretobench.algorithms.base.job import Sum
from paretobench.algorithms.base.method import Method, Problem, without_pauses
from paretobench.algorithms.dense.straight import SCATTER
from paretobench.algorithms.many import merges
from paretobench.algorithms.many.terms import MOST_MERGED
from paretobench.algorithms.published import sc
from paretobench.algorithms.sparse.slabs import first_below, is_not_worth_pruning
from paretobench.primitives.jit import borrowing, kernel
from paretobench.primitives.memory import fits
from paretobench.primitives.types import Points

SAMPLES = 12
SAMPLE_DIVISOR = 20
"""A sample is taken only where the active rows are at most the root of all pairs over this."""


@borrowing
def _count_up_to(front: Points, shift: Any, x: Any) -> int:
    """The number of points whose x plus `shift` is at most `x`."""
    count, end = 0, len(front)
    while count < end:
        middle = (count + end) >> 1
        if shift + front[middle, 0] <= x:
            count = middle + 1
        else:
            end = middle
    return count


@kernel
def heap_levels(p: Points, q: Points) -> float:
    """Estimate the mean number of heap levels that a sum passes, with a row for each point of p."""
    columns, total = np.empty(len(p), np.int64), 0.0
    for sample in range(SAMPLES):
        middle = (2 * sample + 1) * len(q) // (2 * SAMPLES)
        x = p[sample * SCATTER % len(p), 0] + q[middle, 0]
        first, end = _count_up_to(p, q[-1, 0], x), _count_up_to(p, q[0, 0], x)
        active = max(end - first, 1)  # the rows whose sums span x
        share = 1.0  # of their sums, those that enter the heap
        if first < end and (SAMPLE_DIVISOR * active) ** 2 <= len(p) * len(q):
            share, lowest = 0.0, p[first - 1, 1] + q[-1, 1] if first else p[0, 1] + q[0, 1]
            for i in range(first, end):
                columns[i] = _count_up_to(q, p[i, 0], x)
                lowest = min(lowest, p[i, 1] + q[columns[i] - 1, 1])
            for i in range(first, end):
                skipped = first_below(p[i, 1], q, columns[i], lowest) - columns[i] + 1
                share += 1 / (skipped * active)
        total += share * (1 + math.log2(active))
    return total / SAMPLES


def _cost_of_merges(problem: Problem) -> float:
    """Each copy is merged into the front of the earlier ones, which grows with their number."""
    rows = min(len(problem.p), len(problem.q))
    if rows > MOST_MERGED or not fits(merges.BYTES_PER_SUM * problem.pairs):
        return math.inf
    return problem.costs["merges: sum"] * problem.pairs * math.sqrt(rows)


def _cost_of_sc(problem: Problem) -> float:
    """Infinite where `merges` is cheaper, since the chooser stops at the first cheap method."""
    p, q = sorted((problem.p, problem.q), key=len)
    if not is_not_worth_pruning(problem):
        return math.inf
    levels = 1 + math.log2(len(p)) if problem.dense else heap_levels(p, q)
    costs = problem.costs
    cost = problem.pairs * (costs["sc: pair"] + levels * costs["sc: level of the heap"])
    return cost if cost < _cost_of_merges(problem) else math.inf


def _by_sc(problem: Problem) -> Sum:
    return sc.solve(problem.p, problem.q, problem.job)


def _by_merges(problem: Problem) -> Sum:
    return merges.add_pair(problem.p, problem.q, problem.job)


SC = Method("sc", _cost_of_sc, without_pauses(_by_sc), is_predictable=True)
MERGES = Method("merges", _cost_of_merges, without_pauses(_by_merges), is_predictable=True)
