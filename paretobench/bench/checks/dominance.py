"""Plain dominance tests for the checker. They share no code with the algorithms that it checks."""

import numpy as np

from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints, Points

COMPARISONS = 1 << 29
"""The most comparisons of two points that a sampled test may take."""


@kernel
def _first_target(points: Points, targets: Points, ends: Ints, is_covered: bool) -> int:
    """The first target i that is covered, or else is not, by one of `points[: ends[i]]`; or -1.

    The first column is not compared.
    """
    for target in range(len(targets)):
        row, covers = ends[target], False
        while row and not covers:
            row, covers = row - 1, True
            for axis in range(1, points.shape[1]):
                covers &= points[row, axis] <= targets[target, axis]
        if covers == is_covered:
            return target
    return -1


def in_order(points: Array) -> Points:
    """The points in lexicographic order."""
    is_sorted = (points[1:, 0] > points[:-1, 0]).all()
    return np.ascontiguousarray(points if is_sorted else points[np.lexsort(points.T[::-1])])


def first_uncovered(points: Points, targets: Points) -> int | None:
    """The first target that none of the sorted points weakly dominates."""
    dtype = np.result_type(points, targets)
    points, targets = np.ascontiguousarray(points, dtype), np.ascontiguousarray(targets, dtype)
    row = _first_target(points, targets, points[:, 0].searchsorted(targets[:, 0], "right"), False)
    return None if row < 0 else row


def has_dominated(points: Points) -> bool:
    """Whether one of the sorted points repeats or dominates another.

    With more than two columns and many points, only evenly spaced ones are tested.
    """
    if points.shape[1] == 2:
        return bool((points[1:, 1] >= points[:-1, 1]).any())
    rows = np.arange(0, len(points), len(points) ** 2 // COMPARISONS + 1)
    return bool(_first_target(points, points[rows], rows, True) >= 0)
