"""Fronts as the sieve takes them: in float64, and one of them in a k-d tree."""

import numpy as np

from paretobench.algorithms.spatial import tree as trees
from paretobench.algorithms.spatial.boxes import boxed
from paretobench.algorithms.spatial.history import reach_of
from paretobench.algorithms.spatial.keys import keys_of
from paretobench.algorithms.spatial.tree import WIDE, Tree
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Floats, Ints, Points


def as_floats(points: Points) -> tuple[Floats, list[int]]:
    """Floats as they are. Integers as floats from 0 on, and what was taken from them."""
    if points.dtype.kind == "f":
        return points, [0] * points.shape[1]
    lows = np.ascontiguousarray(points.T).min(axis=1)
    return (points - lows).view(np.uint64).astype(np.float64), lows.tolist()


class Columns:
    """The front in whose tree the other's rows descend."""

    def __init__(self, points: Points) -> None:
        self.points, self.order = points, boxed(*keys_of(points))
        self.floats, self.lows = as_floats(points)
        self.tree: Tree = trees.tree_of(self.floats.T, self.order)
        self.reach = reach_of(self.floats)
        self.leaves = -(-len(points) // WIDE)


@kernel
def sums_of(p: Points, q: Points, pairs: Array, order: Ints) -> Points:
    """The sums of pairs whose second index is a place in `order`."""
    sums = np.empty((len(pairs), p.shape[1]), p.dtype)
    for at in range(len(pairs)):
        i, j = np.uint64(pairs[at, 0]), np.uint64(order[np.uint64(pairs[at, 1])])
        for axis in range(p.shape[1]):
            sums[at, axis] = p[i, axis] + q[j, axis]
    return sums
