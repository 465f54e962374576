"""The paper's instances of bounded range: n random coordinates each in x and y, out of 0 to W."""

import math

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array, Points

WIDEST = 2**53


def check_size(n: int) -> None:
    """Refuse a number of points that cannot be generated."""
    if n < 1:
        raise InputError(f"n must be at least 1, not {n}")
    require_memory(96 * n, f"a front of {n:,} points")


def pushed_apart(ordered: Array) -> Array:
    """Sorted integers made distinct: each that is taken moves up to the next free one."""
    ranks = np.arange(len(ordered))
    distinct: Array = np.maximum.accumulate(ordered - ranks) + ranks
    return distinct


def pass_on_surplus(draws: Array, counters: int) -> Array:
    """The paper's sweep: a counter above 1 hands its surplus to the next, the last to the first.

    It works on the draws instead of the counters, so a range far above n costs nothing.
    """
    once = pushed_apart(np.sort(draws))
    inside = once[once < counters]
    return pushed_apart(np.concatenate((np.zeros(len(once) - len(inside), np.int64), inside)))


def range_front(
    n: int, rng: np.random.Generator, *, spread: float = 2.0, real: bool = False
) -> Points:
    """A front of n points in [0, W]², W = spread * n. `real` moves each within its unit cell."""
    check_size(n)
    if not 1 <= spread <= WIDEST / n:
        raise InputError(f"spread must be at least 1, and spread * n at most 2^53, not {spread}")
    counters = math.floor(spread * n) + (not real)
    xs, ys = (pass_on_surplus(rng.integers(counters, size=n), counters) for _ in range(2))
    front = np.column_stack((xs, ys[::-1]))
    return front + rng.random((n, 2)) if real else front
