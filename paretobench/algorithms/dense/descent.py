"""For each leaf of the table, the blocks of a that may matter to it.

The table is cut into blocks like the arrays. Each block of the table keeps a list of the blocks
of a that may still matter to it, and hands the list down to its FAN parts. The lines of `lines.py`
give, for each block of a, a line under all its sums there, and a line over the sums of its first
row. A block is dropped if its lower line is nowhere 1 below the best upper line. Two lines are
compared at their ends, so a test takes constant time.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from paretobench.algorithms.dense.lines import FAN, GAIN, Sides
from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing, borrowing_kernel
from paretobench.primitives.types import Ints

LEAVES_AT_ONCE = 256
SAMPLES = 12
_FAN_BITS = FAN.bit_length() - 1


class Leaves(NamedTuple):
    """Leaf `first + l` has the blocks from `ends[l]` to `ends[l + 1]`."""

    first: int
    ends: Ints
    blocks: Ints


class Lists(NamedTuple):
    """For each level, from `starts[level]` on, the blocks of a that one parent hands down."""

    blocks: Ints
    parts: Ints
    """For each listed block, a bit for every part of the parent that the block matters to."""
    counts: Ints


@borrowing
def _hand_down(sides: Sides, lists: Lists, level: int, first_part: int, count: int) -> None:
    """Mark the parts that each of `count` listed blocks matters to. A lane stands for a part."""
    start, side = sides.starts[level], sides.leaf << _FAN_BITS * level
    of_a, of_b = sides.of_a, sides.of_b
    upper_left = upper_right = best = lanes.filled(lanes.load(of_b.low_left, 0, FAN), np.inf)
    seeds = lanes.filled(best, -1)
    for place in range(start, start + count):
        block = lists.blocks[place]
        meets, row = start + max(first_part - block, -FAN), sides.a[1 + block * side]
        left = lanes.load(of_b.high_left, meets, FAN) + row
        right = lanes.load(of_b.high_right, meets, FAN) + row
        upper_left = lanes.if_less(left + right, best, left, upper_left)
        upper_right = lanes.if_less(left + right, best, right, upper_right)
        seeds, best = (
            lanes.if_less(left + right, best, block, seeds),
            lanes.least(left + right, best),
        )
    upper_left, upper_right = upper_left - GAIN, upper_right - GAIN
    for place in range(start, start + count):
        block = lists.blocks[place]
        meets = start + max(first_part - block, -FAN)
        # The pairs of cells fill two triangles, whose corners lie at the ends of the table's block.
        own_left, own_right = of_a.low_left[start + block], of_a.low_right[start + block]
        joint = lanes.load(of_b.low_left, meets, FAN)
        joint = lanes.least(joint, lanes.load(of_b.low_right, meets - 1, FAN))
        left = lanes.least(joint + own_left, lanes.load(of_b.low_left, meets - 1, FAN) + own_right)
        right = lanes.least(joint + own_right, lanes.load(of_b.low_right, meets, FAN) + own_left)
        off = seeds - block
        parts = lanes.bits_less(left, upper_left) | lanes.bits_less(right, upper_right)
        lists.parts[place] = parts | lanes.bits_less(off * off, 0.5)
    lists.counts[level] = count


@borrowing
def _list_children(sides: Sides, lists: Lists, level: int, part: int, rows: int) -> int:
    """List on `level` the children of the blocks above that matter to their `part`."""
    parents, start, count = sides.starts[level + 1], sides.starts[level], 0
    for place in range(parents, parents + lists.counts[level + 1]):
        if lists.parts[place] >> part & 1:
            first = FAN * lists.blocks[place]
            for child in range(FAN):
                lists.blocks[start + count + child] = first + child
            count += min(FAN, rows - first)
    return count


@borrowing_kernel
def _descend(sides: Sides, lists: Lists, leaves: Leaves, last: int) -> int:
    """List the leaves up to `last`, or as many as there is room for. Returns their number."""
    top, end = len(sides.starts) - 2, 0
    for leaf in range(leaves.first, last):
        for level in range(top, -1, -1):
            parent, offset = divmod(leaf, 1 << _FAN_BITS * (level + 1))
            if offset and leaf > leaves.first:
                continue  # this level's list still holds
            count = -(-sides.rows // (sides.leaf << _FAN_BITS * level))
            if level == top:
                for block in range(count):
                    lists.blocks[sides.starts[top] + block] = block
            else:
                count = _list_children(sides, lists, level, parent % FAN, count)
            _hand_down(sides, lists, level, FAN * parent, count)
        if end + lists.counts[0] >= len(leaves.blocks):
            return leaf - leaves.first
        for place in range(sides.starts[0], sides.starts[0] + lists.counts[0]):
            leaves.blocks[np.uint64(end)] = lists.blocks[place]
            end += lists.parts[place] >> leaf % FAN & 1
        leaves.ends[leaf - leaves.first + 1] = end
    return last - leaves.first


class Descent:
    """The leaves of one table."""

    def __init__(self, sides: Sides, cells: int) -> None:
        self._sides, self.count = sides, -(-cells // sides.leaf)
        blocks, parts = np.empty((2, sides.starts[-1]), np.int64)
        self._lists = Lists(blocks, parts, np.empty_like(sides.starts))
        self._ends = np.zeros(LEAVES_AT_ONCE + 1, np.int64)
        self._blocks = np.empty(FAN * (LEAVES_AT_ONCE + sides.starts[1]), np.int64)

    def leaves(self, first: int, last: int) -> Iterator[Leaves]:
        """The leaves from `first` to `last`, some at a time. Each batch overwrites the last."""
        while first < last:
            batch = Leaves(first, self._ends, self._blocks)
            count = _descend(self._sides, self._lists, batch, min(last, first + LEAVES_AT_ONCE))
            yield batch._replace(ends=self._ends[: count + 1])
            first += count

    def sample(self) -> list[int]:
        """A few leaves, evenly spread."""
        samples = min(SAMPLES, self.count // 48 + 1)
        return [self.count * (2 * each + 1) // (2 * samples) for each in range(samples)]
