"""Sums and fronts of arrays as a Python user computes them without paretobench."""

import moocore
import numpy as np


def all_sums(p: np.ndarray, q: np.ndarray) -> np.ndarray:
    """The sum of every pair of points, by broadcasting. Row i * len(q) + j is p[i] + q[j]."""
    sums: np.ndarray = p[:, None] + q
    return sums.reshape(-1, p.shape[1])


def with_moocore(first: np.ndarray, *others: np.ndarray) -> np.ndarray:
    """The Pareto sum, one set at a time: all sums, then moocore's filter. One set is filtered."""
    total = first if others else moocore.filter_dominated(first)
    for points in others:
        total = moocore.filter_dominated(all_sums(total, points))
    return np.asarray(total)


def with_paretoset(points: np.ndarray) -> np.ndarray:
    """The front of one set by paretoset's default, a block-nested loop that numba compiles."""
    from paretoset import paretoset

    return np.asarray(points[paretoset(points)])


def knapsack_table(
    weights: list[int], profits: list[int], limit: tuple[int, None] | None = None
) -> np.ndarray:
    """A knapsack's front of (weight, -profit), by Bellman's table. It names no items.

    Without a limit, the table grows with the total weight of the items so far.
    """
    capacity = limit[0] if limit else sum(weights)
    best = np.zeros(capacity + 1, np.int64)  # the most profit within each weight up to `reach`
    reach = 0
    for weight, profit in zip(weights, profits, strict=True):
        if weight > capacity:
            continue
        end = min(reach + weight, capacity) + 1
        best[reach + 1 : end] = best[reach]
        np.maximum(best[weight:end], best[: end - weight] + profit, out=best[weight:end])
        reach = end - 1
    corners = np.flatnonzero(np.diff(best[: reach + 1], prepend=-1))
    return np.column_stack((corners, -best[corners]))


def min_plus_loop(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The min-plus convolution of integer arrays: a NumPy step for each entry of the shorter."""
    shorter, longer = sorted((a, b), key=len)
    least = np.full(len(a) + len(b) - 1, np.iinfo(np.int64).max)
    for start, value in enumerate(shorter.tolist()):
        window = least[start : start + len(longer)]
        np.minimum(window, longer + value, out=window)
    return least
