"""Staircases, and the tables that their convolutions fill."""

from typing import Any

import numpy as np

from paretobench.algorithms.base.job import Convolution, Job
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints, Points


def new_table(length: int, dtype: Any, height: int, job: Job) -> Convolution:
    """A table in which nothing is known yet: every entry lies above all sums."""
    values = np.empty(length, dtype)
    values.fill(height + 1)
    return values, np.zeros(length, np.int32) if job.witnesses else None


def table_for(a: Array, b: Array, job: Job, padding: int = 0) -> Convolution:
    """A new table for two staircases."""
    return new_table(len(a) + len(b) - 1 + padding, a.dtype, a.item(0) + b.item(0), job)


@kernel
def drops(values: Array) -> Ints:
    """The places where the running minimum drops, and place 0: the corners of a staircase."""
    places = np.empty(len(values) + 1, np.int64)
    places[0] = 0
    size, lowest = 1, values[0]
    for k in range(len(values)):
        places[np.uint64(size)] = k  # written always and kept sometimes: no branch to mispredict
        size += values[k] < lowest
        lowest = min(lowest, values[k])
    return places[:size]


@kernel
def count_drops(values: Array) -> int:
    """The length of `drops(values)`."""
    falls, rises, later = 1, False, values[1:]
    for k in range(len(later)):  # in vectors, which is enough if the values never rise
        falls += later[k] < values[k]
        rises |= later[k] > values[k]
    if not rises:
        return falls
    size, lowest = 1, values[0]
    for k in range(len(values)):
        size += values[k] < lowest
        lowest = min(lowest, values[k])
    return size


def corners(stairs: Array) -> Points:
    """The front that a staircase stands for."""
    cells = drops(stairs)
    return np.column_stack((cells, stairs[cells]))
