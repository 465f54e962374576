"""What an algorithm is asked for, and what it hands back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from paretobench.algorithms.parameters import DEFAULTS
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints, Points


@dataclass(slots=True)
class Job:
    """One request: whether witnesses are wanted, checked parameters, and room for statistics."""

    witnesses: bool = False
    params: dict[str, Any] = field(default_factory=dict)
    stats: dict[str, float] = field(default_factory=dict)

    def parameter(self, name: str) -> Any:
        return self.params.get(name, DEFAULTS[name])


Sum = tuple[Points, Ints | None]
"""The Pareto sum of two non-empty fronts and, if wanted, a row of each behind every point."""

Table = tuple[Array, Array | None]
"""Values whose running minimum is the min-plus convolution of a and b and, if wanted, an index
into a for each place where that minimum drops. Nothing need be right at the other places."""

Convolve = Callable[[Array, Array, Job], Table]
"""An algorithm on *staircases*: arrays that never rise and end in 0. They are int32 if their
heights add up to less than NARROW_HEIGHT, otherwise int64 and below WIDE_HEIGHT."""

NARROW_HEIGHT = 1 << 28
WIDE_HEIGHT = 1 << 60


def new_table(length: int, dtype: Any, height: int, job: Job) -> Table:
    """A table in which nothing is known yet: every entry lies above all sums."""
    values = np.empty(length, dtype)
    values.fill(height + 1)
    return values, np.zeros(length, np.int32) if job.witnesses else None


def table_for(a: Array, b: Array, job: Job, padding: int = 0) -> Table:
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
    """How many places `drops` finds."""
    size, lowest = 1, values[0]
    for k in range(len(values)):
        size += values[k] < lowest
        lowest = min(lowest, values[k])
    return size


@kernel
def count_corners(stairs: Array) -> int:
    """`count_drops` for a staircase, in a loop that the compiler vectorises."""
    size, later = 1, stairs[1:]
    for cell in range(len(later)):
        size += later[cell] < stairs[cell]
    return size
