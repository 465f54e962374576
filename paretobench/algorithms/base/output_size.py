"""The limit on the size of a result, and early refusal of a larger one. Loads no numba."""

import math
from collections.abc import Callable
from typing import NoReturn

import numpy as np

from paretobench.errors import TooLargeError
from paretobench.primitives import memory

MOST_POINTS = 200_000_000
BYTES_PER_POINT = 128
"""A point of two objectives, its witness, and the copies made while the result grows."""
SAMPLED_PAIRS = 4096
MOST_QUERIES = 10_000_000
EVIDENCE = 30.0
"""A sum within the limit is refused with a chance below SAMPLED_PAIRS / e^EVIDENCE, or 10^-9."""


def refuse(limit: int) -> NoReturn:
    """Raise the error for a sum of more than `limit` points."""
    cause = "the limit" if limit >= MOST_POINTS else "all that fits in the free memory"
    raise TooLargeError(f"the Pareto sum has more than {limit:,} points, which is {cause}")


def most_points(possible: int, objectives: int = 2) -> int:
    """The size limit for a sum that can have up to `possible` points."""
    each = BYTES_PER_POINT * objectives // 2
    if possible <= MOST_POINTS and memory.fits(possible * each):
        return possible
    return min(MOST_POINTS, memory.available_bytes() // each)


def check_size(points: int, objectives: int = 2) -> None:
    """Refuse a sum that has grown past the limit."""
    if points > (limit := most_points(points, objectives)):
        refuse(limit)


def _evidence(hits: int, samples: int, share: float) -> float:
    """Chernoff's exponent for `hits` successes in `samples` trials of chance `share`."""
    if hits <= share * samples:
        return 0
    misses = samples - hits
    from_misses = misses * math.log(misses / samples / (1 - share)) if misses else 0
    return hits * math.log(hits / samples / share) + from_misses


def refuse_by_sample(
    rows: int, columns: int, limit: int, rows_tried: Callable[[int, int], int]
) -> None:
    """Refuse a sum if so many random pairs are non-dominated that it must exceed the limit.

    `rows_tried(i, j)` searches the other rows for a sum at least as good as that of the pair
    (i, j). It returns the number of rows searched, which is `rows` if there is no such sum.
    """
    share = max(limit, 1) / (rows * columns)
    if share >= 1:
        return
    drawn = np.random.default_rng(0).integers((rows, columns), size=(SAMPLED_PAIRS, 2))
    hits = queries = 0
    for samples, (i, j) in enumerate(drawn.tolist(), 1):
        tried = rows_tried(i, j)
        hits, queries = hits + (tried == rows), queries + tried
        if _evidence(hits, samples, share) > EVIDENCE:
            refuse(limit)
        if queries > MOST_QUERIES or hits < share * samples - 5:
            return
