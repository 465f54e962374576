"""The non-dominated points of a set with three objectives or more.

In lexicographic order a point can be beaten only by earlier ones. For three objectives, a sweep
keeps the least third coordinate up to each second one: O(n log n). For more, each point asks a
k-d tree, in which its place in that order is the first coordinate.
"""

import numpy as np

from paretobench.algorithms.spatial import tree as trees
from paretobench.algorithms.spatial.boxes import boxed
from paretobench.algorithms.spatial.keys import keys_of, lexicographic
from paretobench.algorithms.spatial.tree import WIDE, Tree
from paretobench.primitives import lanes
from paretobench.primitives.fronts import take
from paretobench.primitives.jit import borrowing, kernel
from paretobench.primitives.memory import require_memory
from paretobench.primitives.pivots import unbeaten_by_pivots
from paretobench.primitives.types import Array, Ints, Points

TINY = 400
"""Up to this, one kernel on the coordinates themselves is quicker than making keys."""
FEW_POINTS = 1500
"""Up to this, comparing with every earlier point is quicker than a tree."""
ASKED_AT_ONCE = 1 << 16
_HIGH = 2**31 - 1
_FROM_LANE = np.where(np.arange(2 * WIDE) < WIDE, _HIGH, 0).astype(np.int32)


@kernel
def _sweep(ys: Array, zs: Array, order: Ints, bound: int, from_lane: Array) -> int:
    """Move the front's rows to the start of `order`, and count them.

    Each level of `least` holds prefix minima within groups of WIDE: of single keys on level 0,
    and above that of the whole groups before an entry. So a query reads one number a level.
    """
    starts = [0]
    while bound > 1 or len(starts) == 1:
        bound = (bound + WIDE - 1) // WIDE
        starts.append(starts[-1] + bound * WIDE)
    least, levels, size = np.full(starts[-1], _HIGH, np.int32), np.array(starts[:-1]), 0
    for row in order:
        y, z = ys[np.uint64(row)], zs[np.uint64(row)]
        lowest = _HIGH
        for level in range(len(levels)):
            lowest = min(lowest, least[np.uint64(levels[level] + (y >> 4 * level))])
        if z < lowest:
            order[np.uint64(size)], size = row, size + 1
            for level in range(len(levels)):
                entry = y >> 4 * level
                group, first = levels[level] + (entry & -WIDE), entry % WIDE + (level > 0)
                news = lanes.greatest(lanes.load(from_lane, WIDE - first, WIDE), z)
                lanes.store(least, group, lanes.least(lanes.load(least, group, WIDE), news))
    return size


@kernel
def _scan(columns: Array, order: Ints) -> int:
    """`_sweep` for any number of objectives, by comparing with all of the front so far.

    The front is stored after WIDE copies of its first point, so that every vector is full.
    """
    room, size = len(order) + WIDE, 0
    front = np.empty(len(columns) * room, columns.dtype)
    for row in order:
        beaten = False
        for end in range(size + WIDE, WIDE, -WIDE):
            own = lanes.load(front, room + end - WIDE, WIDE)
            worse = lanes.if_less(lanes.filled(own, columns[1, row]), own, 1, lanes.filled(own, 0))
            for axis in range(2, len(columns)):
                own = lanes.load(front, axis * room + end - WIDE, WIDE)
                worse = lanes.if_less(lanes.filled(own, columns[axis, row]), own, 1, worse)
            if lanes.bits_less(worse, 1):
                beaten = True
                break
        if not beaten:
            for axis in range(1, len(columns)):
                for place in range(WIDE + size if size else 0, WIDE + size + 1):
                    front[axis * room + place] = columns[axis, row]
            order[size], size = row, size + 1
    return size


@borrowing
def _comes_after(points: Points, row: int, other: int) -> bool:
    for axis in range(points.shape[1]):
        if points[row, axis] != points[other, axis]:
            return bool(points[row, axis] > points[other, axis])
    return row > other


@kernel
def _tiny(points: Points, order: Ints) -> Ints:
    """The front's rows, from an order by the first objective alone."""
    for place in range(1, len(order)):
        while place and _comes_after(points, order[place - 1], order[place]):
            order[place - 1], order[place], place = order[place], order[place - 1], place - 1
    return order[: _scan(points.T, order)]


@kernel
def _ask(tree: Tree, first: int, end: int, alive: Array) -> None:
    """Mark, by their first coordinate, the points at these places that no earlier one covers."""
    point = np.empty(tree.objectives, np.int32)
    for place in range(first, end):
        for axis in range(tree.objectives):
            point[axis] = tree.values[
                (place // WIDE * tree.objectives + axis) * WIDE + place % WIDE
            ]
        point[0] -= 1
        alive[point[0] + 1] = not trees.covers(tree, point)


def _by_tree(keys: Array, bounds: list[int], order: Ints) -> Ints:
    keys = keys.take(order, axis=1)
    keys[0] = np.arange(len(order))
    tree = trees.tree_of(keys, boxed(keys, [len(order), *bounds[1:]]))
    alive = np.empty(len(order), bool)
    for first in range(0, len(order), ASKED_AT_ONCE):
        _ask(tree, first, min(first + ASKED_AT_ONCE, len(order)), alive)
    return order[alive]


def spatial_front_rows(points: Points, *, thinned: bool = False) -> Ints:
    """The rows of the front, in its order. Of equal points, the first.

    `thinned` says that the points which are easily beaten are gone already.
    """
    left = None if thinned else unbeaten_by_pivots(points)
    if left is not None:
        return left[spatial_front_rows(take(points, left), thinned=True)]
    if len(points) <= TINY:
        return _tiny(points, points[:, 0].argsort())
    require_memory(len(points) * (16 * points.shape[1] + 48), "finding the front")
    keys, bounds = keys_of(points)
    order = lexicographic(keys, bounds)
    if 1 in bounds:  # constant objectives have no say
        axes = sorted(range(len(keys)), key=lambda axis: bounds[axis] == 1)
        axes = axes[: max(3, len(bounds) - bounds.count(1))]
        keys, bounds = keys[axes], [bounds[axis] for axis in axes]
    if len(keys) == 3:
        return order[: _sweep(keys[1], keys[2], order, bounds[1], _FROM_LANE)]
    if len(order) <= FEW_POINTS:
        return order[: _scan(keys, order)]
    return _by_tree(keys, bounds, order)
