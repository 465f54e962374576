"""A k-d tree that finds the points at or below a given one, WIDE children at a time.

Level 0 holds the points in blocks of WIDE. An entry of a higher level is the lower corner of one
block below it. A block stores each objective's values side by side, so one comparison of vectors
tests all its entries.
"""

from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.spatial.boxes import LEAF_POINTS
from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing, kernel
from paretobench.primitives.types import Array, Ints

WIDE = LEAF_POINTS
ALL = (1 << WIDE) - 1


class Tree(NamedTuple):
    values: Array
    """Objective k of a block's entries starts at (block * objectives + k) * WIDE."""
    filled: Array
    """For each block, a bit for each entry in use. The others repeat one of these."""
    children: Array
    """For each block the first of those below it; for a leaf, ~(the place of its first point)."""
    objectives: int
    stack: Ints


@kernel
def _fill(columns: Array, order: Ints, values: Array, filled: Array, children: Array) -> None:
    count, below, block = len(order), -1, 0
    while block < len(filled):
        first = block
        for start in range(0, count, WIDE):
            used = min(WIDE, count - start)
            filled[block], children[block] = (1 << used) - 1, ~start if below < 0 else below + start
            for axis in range(len(columns)):
                for lane in range(WIDE):
                    entry = start + min(lane, used - 1)
                    if below < 0:
                        value = columns[axis, np.uint64(order[entry])]
                    else:
                        at = ((below + entry) * len(columns) + axis) * WIDE
                        value = lanes.lowest(lanes.load(values, at, WIDE))
                    values[(block * len(columns) + axis) * WIDE + lane] = value
            block += 1
        count, below = block - first, first


def tree_of(columns: Array, order: Ints) -> Tree:
    """The tree of points that are given by a row for each objective. Its root is its last block."""
    sizes = [-(-len(order) // WIDE)]
    while sizes[-1] > 1:
        sizes.append(-(-sizes[-1] // WIDE))
    values = np.empty(sum(sizes) * len(columns) * WIDE, columns.dtype)
    filled, children = np.empty((2, sum(sizes)), np.int32)
    _fill(np.ascontiguousarray(columns), order, values, filled, children)
    return Tree(values, filled, children, len(columns), np.empty(WIDE * len(sizes) + 1, np.int64))


@borrowing
def entries(tree: Tree, block: int, axis: int) -> Any:
    return lanes.load(tree.values, (block * tree.objectives + axis) * WIDE, WIDE)


@borrowing
def at_most(tree: Tree, block: int, point: Array) -> int:
    """A bit for each entry of a block that is nowhere above the point."""
    own = entries(tree, block, 0)
    above = lanes.if_less(lanes.filled(own, point[0]), own, 1, lanes.filled(own, 0))
    for axis in range(1, tree.objectives):
        above = lanes.if_less(lanes.filled(own, point[axis]), entries(tree, block, axis), 1, above)
    return int(tree.filled[np.uint64(block)] & lanes.bits_less(above, 1))


@borrowing
def push(tree: Tree, block: int, bits: int, depth: int) -> int:
    """Put the marked children of a block on the stack, and return its new depth."""
    first = tree.children[np.uint64(block)]
    while bits:
        tree.stack[np.uint64(depth)] = first + lanes.first_bit(bits)
        bits, depth = bits & (bits - 1), depth + 1
    return depth


@borrowing
def place_covering(tree: Tree, point: Array) -> int:
    """The place of a point of the tree that is nowhere above this one, or -1."""
    tree.stack[0], depth = len(tree.filled) - 1, 1
    while depth:
        block = tree.stack[np.uint64(depth - 1)]
        bits = at_most(tree, block, point)
        if bits and tree.children[np.uint64(block)] < 0:
            return int(block * WIDE + lanes.first_bit(bits))
        depth = push(tree, block, bits, depth - 1)
    return -1


@borrowing
def covers(tree: Tree, point: Array) -> bool:
    return place_covering(tree, point) >= 0


@kernel
def covered(tree: Tree, points: Array) -> Array:
    """`covers` for each of some points."""
    found = np.empty(len(points), np.bool_)
    for row in range(len(points)):
        found[row] = covers(tree, points[row])
    return found
