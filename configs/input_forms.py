"""Functions for the key `prepare`. Each turns an instance's sets into a solver's arguments.

The harness checks points. So where a call returns something else, the last argument is a function
that turns the result into the instance's front, provided that the result is right.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

ToPoints = Callable[[Any], np.ndarray]
THINNING = 10
"""`as_approximation` keeps one point in so many."""


def as_lists(*sets: np.ndarray) -> tuple[list[tuple[float, ...]], ...]:
    """Each set as a list of tuples."""
    return tuple([tuple(point) for point in points.tolist()] for points in sets)


def as_frames(*sets: np.ndarray) -> tuple[pd.DataFrame, ...]:
    """Each set as a pandas frame with the columns f1, f2 and so on."""
    return tuple(
        pd.DataFrame({f"f{axis + 1}": column for axis, column in enumerate(points.T)})
        for points in sets
    )


def as_long_table(*sets: np.ndarray) -> tuple[pd.DataFrame]:
    """All sets in one pandas frame, whose column `part` has each row's set."""
    (table,) = as_frames(np.concatenate(sets))
    table["part"] = np.repeat(np.arange(len(sets)), [len(points) for points in sets])
    return (table,)


def shuffled(*sets: np.ndarray) -> tuple[np.ndarray, ...]:
    """Each set in random order. The generated fronts are sorted, which spares a solver the sort."""
    rng = np.random.default_rng(0)
    return tuple(rng.permutation(points) for points in sets)


def stacked(*sets: np.ndarray) -> tuple[np.ndarray]:
    """Sets of one size as an array of shape (sets, points, columns), as `solve` gets them."""
    return (np.array(sets),)


def as_items(*sets: np.ndarray) -> tuple[list[int], list[int]]:
    """The weights and the profits of a knapsack whose sets are (0, 0) and (weight, -profit)."""
    taken = np.array(sets)[:, 1]
    return taken[:, 0].tolist(), (-taken[:, 1]).tolist()


def _as_staircases(
    p: np.ndarray, q: np.ndarray, slope: int
) -> tuple[np.ndarray, np.ndarray, ToPoints]:
    """Each integer front's least y for every x, plus a line with this slope.

    The min-plus convolution of the two arrays is the staircase of the Pareto sum, plus the line.
    """

    def staircase(front: np.ndarray) -> np.ndarray:
        widths = np.diff(front[:, 0], append=front[-1, 0] + 1)
        heights = np.repeat(front[:, 1], widths)
        return np.asarray(heights + slope * np.arange(len(heights)))

    def corners(convolution: np.ndarray) -> np.ndarray:
        heights = convolution - slope * np.arange(len(convolution))
        steps = np.flatnonzero(np.diff(heights, prepend=heights[0] + 1))
        return np.column_stack((steps + p[0, 0] + q[0, 0], heights[steps]))

    return staircase(p), staircase(q), corners


def as_falling_arrays(p: np.ndarray, q: np.ndarray) -> tuple[np.ndarray, np.ndarray, ToPoints]:
    """Two monotone arrays, whose min-plus convolution has the Pareto sum as its corners."""
    return _as_staircases(p, q, slope=0)


def as_unordered_arrays(p: np.ndarray, q: np.ndarray) -> tuple[np.ndarray, np.ndarray, ToPoints]:
    """The arrays of `as_falling_arrays` without their trend, so that they go up and down."""
    width, height = np.ptp(p, axis=0)
    return _as_staircases(p, q, slope=max(1, round(height / max(1, width))))


def as_approximation(front: np.ndarray) -> tuple[np.ndarray, np.ndarray, ToPoints]:
    """A part of a front, and the whole front, for measuring the additive error between them.

    A result is checked against the definition: the front is moved by their difference.
    """
    part = front[::THINNING].copy()

    @functools.cache
    def error_by_definition() -> Any:
        columns = np.ascontiguousarray(part.T)
        return max((columns - point[:, None]).max(axis=0).min() for point in front)

    def moved_front(error: float) -> np.ndarray:
        return np.asarray(front + (error - error_by_definition()))

    return part, front, moved_front
