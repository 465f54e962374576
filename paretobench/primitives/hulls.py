"""Lower convex hulls of falling chains of points, and the merge of two convex chains."""

from typing import Any

import numpy as np

from paretobench.primitives.jit import inlined, kernel
from paretobench.primitives.types import Array, Ints


@inlined
def _steeper(drop: Any, run: Any, other_drop: Any, other_run: Any) -> bool:
    """Whether drop / run > other_drop / other_run. Exact for integers with runs below 2^31."""
    if max(drop, other_drop) >= 1 << 31:  # the products could overflow: whole parts first
        if drop // run != other_drop // other_run:
            return bool(drop // run > other_drop // other_run)
        drop, other_drop = drop % run, other_drop % other_run
    return bool(drop * other_run > other_drop * run)


@inlined
def sum_is_less(a: Any, b: Any, c: Any, d: Any) -> bool:
    """Whether a + b < c + d, without rounding: Knuth's two-sum tells what each side has lost."""
    left, right = a + b, c + d
    lost_left = (a - (left - (left - a))) + (b - (left - a))
    lost_right = (c - (right - (right - c))) + (d - (right - c))
    return bool((left < right) | ((left == right) & (lost_left < lost_right)))


@kernel
def lower_hull(xs: Ints, ys: Array) -> Ints:
    """The rows that are vertices of the lower hull, by Graham's scan. x rises, and y never does."""
    rows, size = np.empty(len(xs), np.int64), 0
    for row in range(len(xs)):
        while size > 1:
            a, b = rows[size - 2], rows[size - 1]
            if _steeper(ys[a] - ys[b], xs[b] - xs[a], ys[b] - ys[row], xs[row] - xs[b]):
                break
            size -= 1
        rows[size], size = row, size + 1
    return rows[:size]


@kernel
def is_convex(values: Array) -> bool:
    """Whether the steps never get smaller. Twice any value must be finite, and fit."""
    for start in range(0, len(values) - 2, 1024):  # in vectors, and yet with an early end
        left, middle, right = values[start:], values[start + 1 :], values[start + 2 :]
        bulges = False
        for i in range(min(1024, len(right))):
            bulges |= sum_is_less(left[i], right[i], middle[i], middle[i])
        if bulges:
            return False
    return True


@kernel
def merge_convex(
    a: Array, b: Array, xs: tuple[Array, Array] | None, heights: Array | None, path: Array | None
) -> None:
    """The sum of two convex chains, which takes their edges in order of slope. Linear time.

    `a` and `b` are the heights of the vertices, and `xs` their places unless those count 0, 1, ...
    Vertex k of the sum is vertex `path[k]` of the first plus vertex `k - path[k]` of the second.
    """
    i = j = np.uint64(0)
    one, last_i, last_j = np.uint64(1), np.uint64(len(a) - 1), np.uint64(len(b) - 1)
    for k in range(len(a) + len(b) - 1):
        if heights is not None:
            heights[k] = a[i] + b[j]
        if path is not None:
            path[k] = i
        along_a = j == last_j
        if (i < last_i) & (j < last_j):
            if xs is None:
                along_a = sum_is_less(a[i + one], b[j], a[i], b[j + one])
            else:
                run_a, run_b = xs[0][i + one] - xs[0][i], xs[1][j + one] - xs[1][j]
                along_a = _steeper(a[i] - a[i + one], run_a, b[j] - b[j + one], run_b)
        if along_a:
            i += one
        else:
            j += one
