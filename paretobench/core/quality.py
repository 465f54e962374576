"""Δ, the additive error of one front against another."""

import math
from typing import Any

import numpy as np

from paretobench.algorithms.auto.fronts import front_rows, is_sorted_front, spatial_gap
from paretobench.primitives.fronts import take, unsigned
from paretobench.primitives.loops import loop
from paretobench.primitives.types import Points


@loop
def _largest_gap(exact: Points, approx: Points) -> Any:
    """Along `approx` the x excess over a point grows and the y excess shrinks, so the best match
    is beside their crossing, and the crossing only moves right from one exact point to the next.
    """

    def excess(value: Any, over: Any) -> Any:
        return max(value, over) - over

    largest = excess(exact[0, 0], exact[0, 0])
    j = 0
    for i in range(len(exact)):
        x, y = exact[i, 0], exact[i, 1]
        while j + 1 < len(approx) and excess(approx[j, 0], x) < excess(approx[j, 1], y):
            j += 1
        gap = max(excess(approx[j, 0], x), excess(approx[j, 1], y))
        if j:
            gap = min(gap, max(excess(approx[j - 1, 0], x), excess(approx[j - 1, 1], y)))
        largest = max(largest, gap)
    return largest


def additive_error(approx: Points, exact: Points) -> float:
    """Δ for two sets of one dtype; in linear time if they are fronts of two objectives."""
    if not len(exact) or not len(approx):
        return math.inf if len(exact) else 0
    if exact.shape[1] > 2:
        gap = spatial_gap(approx, exact)
        return float(gap) if exact.dtype.kind == "f" else int(gap)
    approx, exact = (s if is_sorted_front(s) else take(s, front_rows(s)) for s in (approx, exact))
    if exact.dtype.kind == "f":
        with np.errstate(over="ignore"):
            return float(_largest_gap(exact, approx))
    return int(_largest_gap(unsigned(exact), unsigned(approx)))
