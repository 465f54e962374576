"""A tree like that of `tree.py`, to which points are added one at a time.

A new point goes down to the nearest lower corner. A full block that it meets is first split in
halves along its widest objective, as in a B-tree, so all leaves stay at one depth.
"""

from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.spatial import tree as trees
from paretobench.algorithms.spatial.tree import ALL, WIDE, Tree
from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing, borrowing_kernel
from paretobench.primitives.types import Array, Floats, Ints, as_int

HALF = WIDE // 2
MOST_DEPTH = 16
_BLOCKS, _LAST_FOUND = range(2)


class GrowingTree(NamedTuple):
    blocks: Tree
    """Block 0 is the root. Each entry has its own child: a block, or ~(the number of a point)."""
    weights: Floats
    """What a step in each objective counts in a distance."""
    state: Ints
    """The blocks in use, and the leaf in which the last search succeeded."""


def growing_tree(points: int, weights: Floats, dtype: Any, old: GrowingTree | None) -> GrowingTree:
    """A tree with room for so many points, and with those of `old`."""
    room = points // (HALF - 1) + MOST_DEPTH
    values, children = (
        np.zeros(room * len(weights) * WIDE, dtype),
        np.full(room * WIDE, -1, np.int32),
    )
    stack = np.empty(WIDE * MOST_DEPTH, np.int64)
    blocks = Tree(values, np.zeros(room, np.int32), children, len(weights), stack)
    for own, earlier in zip(blocks[:3], old.blocks[:3] if old else (), strict=False):
        own[: len(earlier)] = earlier
    return GrowingTree(blocks, weights, old.state if old else np.array([1, 0]))


@borrowing
def _child(blocks: Tree, block: int, lane: int) -> int:
    return as_int(blocks.children[np.uint64(block * WIDE + lane)])


@borrowing
def one_covering(tree: GrowingTree, point: Array) -> int:
    """The number of a point of the tree that is nowhere above this one, or -1."""
    blocks = tree.blocks
    blocks.stack[0], blocks.stack[1], depth = 0, tree.state[_LAST_FOUND], 2
    while depth:
        block, depth = blocks.stack[np.uint64(depth - 1)], depth - 1
        bits = trees.at_most(blocks, block, point)
        while bits:
            child, bits = _child(blocks, block, lanes.first_bit(bits)), bits & (bits - 1)
            if child < 0:
                tree.state[_LAST_FOUND] = block
                return ~child
            blocks.stack[np.uint64(depth)], depth = child, depth + 1
    return -1


@borrowing
def _place(blocks: Tree, block: int, axis: int) -> int:
    return (block * blocks.objectives + axis) * WIDE


@borrowing
def _copy(blocks: Tree, block: int, lane: int, to: int, to_lane: int) -> None:
    blocks.children[to * WIDE + to_lane] = _child(blocks, block, lane)
    for axis in range(blocks.objectives):
        value = blocks.values[_place(blocks, block, axis) + lane]
        blocks.values[_place(blocks, to, axis) + to_lane] = value


@borrowing
def _hang(blocks: Tree, child: int, block: int, lane: int) -> None:
    """Make a half-full block an entry of another."""
    blocks.children[block * WIDE + lane] = child
    blocks.filled[block] |= 1 << lane
    for axis in range(blocks.objectives):
        own = lanes.load(blocks.values, _place(blocks, child, axis), HALF)
        blocks.values[_place(blocks, block, axis) + lane] = lanes.lowest(own)


@borrowing_kernel
def _split(tree: GrowingTree, block: int, parent: int, lane: int) -> None:
    """Replace a full block, this entry of its parent, by two. The root is its own parent."""
    blocks, along, widest = tree.blocks, 0, -1.0
    for axis in range(blocks.objectives):
        own = trees.entries(blocks, block, axis)
        width = (float(lanes.highest(own)) - float(lanes.lowest(own))) * tree.weights[axis]
        if width > widest:
            along, widest = axis, width
    upper, lower = tree.state[_BLOCKS], block or tree.state[_BLOCKS] + 1
    tree.state[_BLOCKS] += 1 + (block == 0)
    keys, is_lower = trees.entries(blocks, block, along), 0
    for at in range(WIDE):
        key = blocks.values[_place(blocks, block, along) + at]
        ties = ~lanes.bits_less(lanes.filled(keys, key), keys) & ((1 << at) - 1)
        is_lower |= (lanes.count_bits(lanes.bits_less(keys, key) | ties) < HALF) << at
    for half, bits in ((upper, ALL ^ is_lower), (lower, is_lower)):
        for at in range(HALF):
            _copy(blocks, block, lanes.first_bit(bits), half, at)
            bits &= bits - 1
        blocks.filled[half] = (1 << HALF) - 1
    if block == 0:
        blocks.filled[0] = 0
    _hang(blocks, lower, parent, lane)
    _hang(blocks, upper, parent, lanes.count_bits(blocks.filled[parent]))


@borrowing
def _nearest(tree: GrowingTree, block: int, point: Array, bits: int) -> int:
    """Among the marked entries."""
    blocks, nearest, least = tree.blocks, lanes.first_bit(bits), np.inf
    while bits:
        lane, bits, distance = lanes.first_bit(bits), bits & (bits - 1), 0.0
        for axis in range(len(point)):
            own = blocks.values[np.uint64(_place(blocks, block, axis) + lane)]
            step = (float(own) - float(point[axis])) * tree.weights[axis]
            distance += step * step
        nearest, least = lane if distance < least else nearest, min(least, distance)
    return as_int(nearest)


@borrowing_kernel
def add(tree: GrowingTree, point: Array, number: int) -> None:
    blocks, block = tree.blocks, 0
    if blocks.filled[0] == ALL:
        _split(tree, 0, 0, 0)
    while _child(blocks, block, 0) >= 0:
        lane = _nearest(tree, block, point, as_int(blocks.filled[block]))
        if blocks.filled[_child(blocks, block, lane)] == ALL:
            _split(tree, _child(blocks, block, lane), block, lane)
            other = lanes.count_bits(blocks.filled[block]) - 1
            lane = _nearest(tree, block, point, 1 << lane | 1 << other)
        for axis in range(len(point)):
            at = _place(blocks, block, axis) + lane
            blocks.values[at] = min(blocks.values[at], point[axis])
        block = _child(blocks, block, lane)
    lane = lanes.count_bits(blocks.filled[block])
    blocks.children[block * WIDE + lane], tree.state[_LAST_FOUND] = ~number, block
    blocks.filled[block] |= 1 << lane
    for axis in range(len(point)):
        blocks.values[_place(blocks, block, axis) + lane] = point[axis]
