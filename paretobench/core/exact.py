"""The exact Pareto sum of any number of fronts, two at a time."""

import numpy as np

from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.dispatch import solve
from paretobench.algorithms.registry import Algorithm
from paretobench.primitives.fronts import take
from paretobench.primitives.types import Points


def exact_sum(algorithm: Algorithm, fronts: list[Points], job: Job) -> Sum:
    """The sum of non-empty fronts, with a row of each as the witness.

    Integer fronts are added smallest first: each step then pairs the growing sum with one input,
    never two large sums with each other. Floats keep their order, on which their rounding depends.
    """
    if len(fronts) == 2:
        return solve(algorithm, fronts[0], fronts[1], job)
    order = list(range(len(fronts)))
    if fronts[0].dtype.kind == "i":
        order.sort(key=lambda index: len(fronts[index]))
    total, steps = fronts[order[0]].copy(), []
    for index in order[1:]:
        total, pairs = solve(algorithm, total, fronts[index], job)
        if pairs is not None:
            steps.append((index, pairs))
    if not job.witnesses:
        return total, None
    witnesses = np.empty((len(total), len(fronts)), np.int64)
    rows = np.arange(len(total))
    for index, pairs in reversed(steps):
        rows, witnesses[:, index] = take(pairs, rows).T
    witnesses[:, order[0]] = rows
    return total, witnesses
