"""Lower convex hulls of monotone arrays, in exact arithmetic."""

import numpy as np

from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints


@kernel
def steeper(drop: int, run: int, other_drop: int, other_run: int) -> bool:
    """Whether drop / run > other_drop / other_run, for drops below 2^63 and runs below 2^31."""
    if max(drop, other_drop) >= 1 << 31:  # the products could overflow: whole parts first
        if drop // run != other_drop // other_run:
            return drop // run > other_drop // other_run
        drop, other_drop = drop % run, other_drop % other_run
    return drop * other_run > other_drop * run


@kernel
def lower_hull(a: Array, cells: Ints) -> Ints:
    """The vertices of the lower hull of (i, a[i]) over the rising `cells`, by Graham's scan."""
    hull = np.empty(len(cells), np.int64)
    size = 0
    for i in cells:
        while size > 1:
            left, middle = hull[size - 2], hull[size - 1]
            if steeper(a[left] - a[middle], middle - left, a[middle] - a[i], i - middle):
                break
            size -= 1
        hull[size] = i
        size += 1
    return hull[:size]


@kernel
def convex_path(a: Array, hull_a: Ints, b: Array, hull_b: Ints) -> Ints:
    """For each k, an i at which the two hulls attain their min-plus convolution.

    The convolution of convex functions takes their edges in order of slope.
    """
    path = np.zeros(len(a) + len(b) - 1, np.int64)
    u = v = 0
    while u + 1 < len(hull_a) or v + 1 < len(hull_b):
        i, j = hull_a[u], hull_b[v]
        along_a = v + 1 == len(hull_b)
        if not along_a and u + 1 < len(hull_a):
            next_i, next_j = hull_a[u + 1], hull_b[v + 1]
            along_a = steeper(a[i] - a[next_i], next_i - i, b[j] - b[next_j], next_j - j)
        u += along_a
        v += not along_a
        for k in range(i + j + 1, hull_a[u] + hull_b[v] + 1):
            path[k] = path[k - 1] + along_a
    return path
