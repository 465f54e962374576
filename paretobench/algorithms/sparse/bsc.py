"""The method `bsc`: each pair lowers its own cell of a table over one objective. O(nm + W) time."""

import math

from paretobench.algorithms.base.job import Sum
from paretobench.algorithms.base.method import Method, Problem, without_pauses
from paretobench.algorithms.dense import small
from paretobench.algorithms.sparse.slabs import is_not_worth_pruning

MAX_CELLS = 1 << 24
"""A table up to this length counts as constant memory."""


def _cost(problem: Problem) -> float:
    frame, costs = problem.frame, problem.costs
    if not frame or not is_not_worth_pruning(problem):
        return math.inf
    if frame.length > MAX_CELLS or not frame.fits(1):
        return math.inf
    return costs["bsc: pair"] * problem.pairs + costs["table: cell"] * frame.length


def _solve(problem: Problem) -> Sum:
    assert problem.frame
    frame, witnesses = problem.frame, problem.job.witnesses or None
    return small.add_by_pairs(problem.p, problem.q, frame, False, frame.dtype, witnesses)


METHOD = Method("bsc", _cost, without_pauses(_solve), is_predictable=True)
