"""Δ, the additive error of one front against another."""

import math
from typing import Any

import numpy as np

from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Points


@kernel
def _excess(value: Any, over: Any) -> Any:
    return max(value, over) - over


@kernel
def _largest_gap(approx: Points, exact: Points) -> Any:
    """Along `approx` the x excess over a point grows and the y excess shrinks, so the best match
    is beside their crossing, and the crossing only moves right from one exact point to the next.
    """
    largest = _excess(exact[0, 0], exact[0, 0])
    j = 0
    for i in range(len(exact)):
        x, y = exact[i, 0], exact[i, 1]
        while j + 1 < len(approx) and _excess(approx[j, 0], x) < _excess(approx[j, 1], y):
            j += 1
        gap = max(_excess(approx[j, 0], x), _excess(approx[j, 1], y))
        if j:
            gap = min(gap, max(_excess(approx[j - 1, 0], x), _excess(approx[j - 1, 1], y)))
        largest = max(largest, gap)
    return largest


def additive_error(approx: Points, exact: Points) -> float:
    """Δ for two fronts of one dtype, in linear time."""
    if not len(exact) or not len(approx):
        return math.inf if len(exact) else 0
    if exact.dtype.kind == "f":
        return float(_largest_gap(approx, exact))
    offset = np.uint64(1 << 63)  # unsigned, so that every difference fits
    return int(_largest_gap(approx.view(np.uint64) ^ offset, exact.view(np.uint64) ^ offset))
