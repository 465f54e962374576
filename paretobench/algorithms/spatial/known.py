"""A second test for sums that pass the grid: against the front so far, and against repeats.

It is exact where the grid is too coarse, as on curves, clusters, skewed scales and lattices, and
costs some ten times as much.
"""

from typing import NamedTuple

import numpy as np

from paretobench.algorithms.spatial import tree as trees
from paretobench.algorithms.spatial.boxes import boxed
from paretobench.algorithms.spatial.keys import keys_of
from paretobench.algorithms.spatial.tree import WIDE, Tree
from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing
from paretobench.primitives.types import Array, Floats

RECENT = 4
SLOTS_PER_POINT = 16
MOST_SLOT_BITS = 20
_MIX = np.uint64(0x9E37_79B9_7F4A_7C15)


class Known(NamedTuple):
    front: Tree
    recent: Floats
    """The last points of the front that dominated something. Neighbours tend to share them."""
    seen: Floats
    """A hash table of sums that have been judged. A newer one evicts an older one."""
    total: Floats
    total_bits: Array
    """Room for one sum, and the same memory as integers."""


def known(front: Floats, margins: Floats) -> Known:
    """`margins` are those of the grid. Where they show rounding, equal floats prove nothing."""
    with np.errstate(over="ignore"):
        front = front + np.maximum(margins, 0)
    tree, total = trees.tree_of(front.T, boxed(*keys_of(front))), np.empty(len(margins))
    slots = 1 << min(MOST_SLOT_BITS, (SLOTS_PER_POINT * len(front)).bit_length())
    seen = np.full((0 if margins.max() > 0 else slots, len(margins)), np.nan)
    return Known(tree, np.tile(front[0], (RECENT, 1)), seen, total, total.view(np.uint64))


def nothing_known(objectives: int) -> Known:
    """It has the types of the real thing, so that the kernels are compiled only once."""
    floats = np.empty((0, objectives))
    indices = np.empty(0, np.int32)
    tree = Tree(floats.ravel(), indices, indices, objectives, np.empty(0, np.int64))
    return Known(tree, floats, floats, floats.ravel(), np.empty(0, np.uint64))


@borrowing
def _escaping(tree: Tree, block: int, point: Floats, rival: Floats) -> int:
    """A bit for each entry whose sum with the point is somewhere below the rival."""
    bits = 0
    for axis in range(tree.objectives):
        bits |= lanes.bits_less(trees.entries(tree, block, axis) + point[axis], rival[axis])
    return bits


@borrowing
def _is_repeat(known: Known) -> bool:
    """Whether `total` is in the hash table. It is afterwards."""
    word = np.uint64(0)
    for bits in known.total_bits:
        word = (word ^ bits) * _MIX
        word ^= word >> np.uint64(32)
    slot, same = known.seen[word & np.uint64(len(known.seen) - 1)], True
    for axis in range(len(slot)):
        same &= slot[axis] == known.total[axis]
        slot[axis] = known.total[axis]
    return same


@borrowing
def still_open(known: Known, tree: Tree, block: int, point: Floats, bits: int) -> int:
    """Of the marked entries of a block, those whose sum with the point is new and not covered."""
    for turn in range(RECENT):
        bits &= _escaping(tree, block, point, known.recent[turn])
    untested, objectives = bits, tree.objectives
    while untested:
        lane, untested = lanes.first_bit(untested), untested & (untested - 1)
        for axis in range(objectives):
            known.total[axis] = tree.values[(block * objectives + axis) * WIDE + lane] + point[axis]
        if tree.children[block] < 0 and len(known.seen) and _is_repeat(known):
            bits &= ~(1 << lane)
            continue
        place = trees.place_covering(known.front, known.total)
        if place >= 0:
            rival, at = known.recent[place % RECENT], place // WIDE * objectives * WIDE
            for axis in range(objectives):
                rival[axis] = known.front.values[at + axis * WIDE + place % WIDE]
            bits &= _escaping(tree, block, point, rival)
            untested &= bits
    return bits
