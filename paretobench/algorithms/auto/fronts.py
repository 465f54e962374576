"""The choice of method for work on one set: its front, its order, its cover, and its error."""

import functools
from typing import Any

import numpy as np

from paretobench.algorithms import plain
from paretobench.algorithms.spatial.boxes import LEAF_POINTS, boxed
from paretobench.algorithms.spatial.cover import Coverer
from paretobench.primitives import fronts
from paretobench.primitives.switch import is_plain, spend
from paretobench.primitives.types import Ints, Points

PIVOTS_FROM_POINTS = 256
"""The fewest points of two objectives that are filtered by a few good pivots before sorting."""
KEYS_FROM_POINTS = 3000
"""Above this many points, sorting by packed keys is quicker than NumPy's `lexsort`."""
_SAMPLES = 64


def _looks_sorted(points: Points) -> bool:
    """Whether a sample of the points nearly always rises in x, or nearly always falls."""
    xs = points[:: len(points) // _SAMPLES, 0]
    falling_share = np.count_nonzero(xs[1:] < xs[:-1]) / len(xs)
    return bool(falling_share <= 1 / 8 or falling_share >= 7 / 8)


def is_sorted_front(points: Points) -> bool:
    """Whether points of two objectives are a front as they stand."""
    return plain.is_front(points) if is_plain() else fronts.is_front.compiled(points)


def front_rows(points: Points) -> Ints:
    """The rows of the front, in rising lexicographic order. Of equal points, the first."""
    if is_plain() or not len(points):
        return plain.unbeaten_rows(points)
    if points.shape[1] > 2:
        from paretobench.algorithms.spatial.filter import spatial_front_rows

        return spatial_front_rows(points)
    if len(points) < PIVOTS_FROM_POINTS or _looks_sorted(points):
        return fronts.swept_rows(points)
    from paretobench.primitives.pivots import unbeaten_by_pivots

    survivors = unbeaten_by_pivots(points)
    if survivors is None:
        return fronts.swept_rows(points, stable=False)
    return survivors[fronts.swept_rows(fronts.take(points, survivors), stable=False)]


def rising_rows(points: Points) -> Ints:
    """The rows of distinct points in lexicographic order."""
    if len(points) <= KEYS_FROM_POINTS or is_plain():
        spend(1e-7 * points.size)
        return np.lexsort(points.T[::-1])
    from paretobench.algorithms.spatial.keys import keys_of, lexicographic

    return lexicographic(*keys_of(points))


def spatial_gap(approx: Points, exact: Points) -> Any:
    """Δ of two non-empty sets of one dtype."""
    if is_plain():
        return plain.gap_by_pairs(approx, exact)
    from paretobench.algorithms.spatial.gaps import largest_gap

    return largest_gap(approx, exact)


def spatial_coverer(front: Points) -> Coverer:
    """The `Coverer` that thins a front. NumPy and the kernels choose the same points."""
    numbers = front if front.dtype.kind == "f" else fronts.unsigned(front)
    values, ranks = zip(*(np.unique(c, return_inverse=True) for c in numbers.T), strict=True)
    keys = np.array(ranks, np.int32)
    order = boxed(keys, [*map(len, values)])
    if is_plain():
        # A search of the tree meets its leaves from last to first.
        met = order[(-(np.arange(len(order)) // LEAF_POINTS)).argsort(kind="stable")]
        return Coverer(keys, values, functools.partial(plain.choose_cover, keys, met))
    from paretobench.algorithms.spatial.cover_by_tree import ByTree

    return Coverer(keys, values, ByTree(keys, order))
