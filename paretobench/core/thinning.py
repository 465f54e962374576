"""The fewest points of a front that stand for all of it.

A point *covers* those that it is at most the tolerance worse than, in every objective. With two
objectives these are neighbours on the front, so taking the last point that covers the first
uncovered one is optimal. With more, `spatial/cover.py` is greedy.
"""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from paretobench.algorithms.auto.fronts import spatial_coverer
from paretobench.primitives.fronts import unsigned
from paretobench.primitives.loops import inner_loop, loop
from paretobench.primitives.types import Ints, Points

Cover = Callable[[tuple[Any, ...], int], Ints | None]
"""The rows that cover a front with these tolerances; None if it takes more than so many."""


@inner_loop
def _last_within(front: Points, origin: int, axis: int, slack: Any) -> int:
    """The last row that is at most `slack` from row `origin` along an axis.

    The steps double and then halve, so a far row takes logarithmic time.
    """
    row, step, growing = origin, 1, True
    while step:
        near = row + step < len(front)
        if near:
            own, other = front[origin, axis], front[row + step, axis]
            near = (own - other if axis else other - own) <= slack
        row, growing = row + step * near, growing and near
        step = 2 * step if growing else step // 2
    return row


@loop
def _cover(chosen: Ints, front: Points, slack_x: Any, slack_y: Any) -> int:
    """Fill `chosen` and count its rows; 0 if there is no room for them."""
    uncovered = 0
    for size in range(len(chosen)):
        row = chosen[size] = _last_within(front, uncovered, 0, slack_x)
        uncovered = _last_within(front, row, 1, slack_y) + 1
        if uncovered == len(front):
            return size + 1
    return 0


def _coverer(front: Points) -> Cover:
    if front.shape[1] > 2:
        return spatial_coverer(front).cover
    values = front if front.dtype.kind == "f" else unsigned(front)

    def cover(tolerances: tuple[Any, ...], most: int) -> Ints | None:
        chosen = np.empty(most, np.int64)
        with np.errstate(over="ignore"):
            slack_x, slack_y = map(values.dtype.type, tolerances)
            size = _cover(chosen, values, slack_x, slack_y)
        return chosen[:size] if size else None

    return cover


def _scale(front: Points) -> tuple[int, Callable[[int], tuple[Any, ...]]]:
    """A whole number for each share of the front's spans that could matter.

    Returns the greatest such number, and a function from each to its tolerances.
    """
    ends = [(column.min().item(), column.max().item()) for column in front.T]
    if front.dtype.kind == "f":  # positive floats are in the order of their bits
        halves = [high / 2 - low / 2 for low, high in ends]
        last = np.float64(4).view(np.int64).item()
        return last, lambda at: tuple(np.int64(at).view(np.float64).item() * h for h in halves)
    spans = [high - low for low, high in ends]
    last = max(1, spans[0] * spans[1]) if len(spans) == 2 else max(1, *spans) << 8
    return last, lambda at: tuple(at * span // last for span in spans)


def _best_few(front: Points, most: int) -> Ints:
    """The rising rows of at most so many points, whose error is the least share of the spans.

    It searches by halving for the least share at which the cover is small enough.
    """
    if len(front) <= most:
        return np.arange(len(front))
    cover = functools.lru_cache(4)(_coverer(front))
    low, (high, tolerances) = -1, _scale(front)
    best = np.zeros(1, np.int64)
    near_enough = 1 << 45 if front.dtype.kind == "f" else None  # a hundredth of the share
    while high - low > (1 if front.shape[1] == 2 else max(1, near_enough or high >> 7)):
        middle = (low + high) // 2
        rows = cover(tolerances(middle), most)
        low, high, best = (middle, high, best) if rows is None else (low, middle, rows)
    return best


def thinned_rows(front: Points, tolerances: Sequence[Any], most: int) -> Ints:
    """The rising rows of the fewest points that cover a front; or else of the best `most`."""
    rows = _coverer(front)(tuple(tolerances), len(front)) if tolerances else _best_few(front, most)
    assert rows is not None
    return rows
