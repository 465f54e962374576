"""The last step of `envelopes`: one leaf of the table, from the blocks of a that matter to it.

The best blocks go first. After each, a line is laid over the table's entries, and the next block
adds only those rows that could get below it. Heights in a block are float32, with a margin.
"""

from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.dense.chunks import lower_cells
from paretobench.algorithms.dense.descent import Leaves
from paretobench.algorithms.dense.lines import COUNTING, FLOAT32_ROUNDING, GAIN, WIDTH, Sides, above
from paretobench.primitives import lanes
from paretobench.primitives.bits import list_bits
from paretobench.primitives.jit import borrowing, borrowing_kernel
from paretobench.primitives.types import Array, Floats, Ints, as_int

SEED_BLOCKS = 8
"""The number of blocks whose deepest rows give the first upper line."""
WAITING_ROWS = 24
"""The rows that are added in one batch; up to eight times as many once the line has settled."""
BEST_FIRST = 12
"""The most blocks that are sorted by their bounds. With more, the order gains little."""


class Scratch(NamedTuple):
    bounds: Floats
    rows: Ints


def new_scratch(sides: Sides) -> Scratch:
    return Scratch(
        np.empty(BEST_FIRST + 1), np.empty(sides.leaf + 8 * WAITING_ROWS + WIDTH, np.int64)
    )


@borrowing
def _relax(
    sides: Sides, b_short: Array, rows: Ints, count: int, k: int, values: Array, witness: Any
) -> None:
    """Lower the leaf that starts at k by some rows."""
    a, b, leaf = sides.a, sides.b, sides.leaf
    base, top, reach = 1 << 62, 0, 0
    for row in range(np.uint64(count)):
        i = rows[row]
        own, j = a[np.uint64(1 + i)], np.uint64(leaf + k - i)
        base, top = min(base, own + b[j + np.uint64(leaf)]), max(top, own + b[j])
        reach = reach if witness is None else max(reach, abs(i - rows[0]))
    extent = base, top, reach
    lower_cells(a[1:], rows[:count], b, b_short, leaf + k, extent, k, leaf, values, witness)


@borrowing
def ceiling_of(values: Array, k: int, leaf: int, counting: Any) -> tuple[float, float]:
    """The ends of a line that every improvement on the leaf lies below."""
    origin = values[np.uint64(k)]
    drop = origin - values[np.uint64(k + leaf - 1)]
    slope, most = np.float32(-drop / (leaf - 1)), lanes.filled(counting, 0)
    for offset in range(0, leaf, WIDTH):
        most = lanes.greatest(most, above(values, k + offset, origin) - (counting + offset) * slope)
    height = float(lanes.highest(most))
    left = origin + height + FLOAT32_ROUNDING * (abs(drop) + height) - GAIN
    return left, left + float(slope) * leaf


@borrowing
def rows_below(
    sides: Sides,
    steps: Array,
    block: int,
    meets: int,
    ceiling: tuple[float, float],
    counting: Any,
    rows: Ints,
    count: int,
) -> int:
    """List after `count` the cells of a block that may get below the ceiling, where `steps` drops.

    A row meets two of b's lower lines. How high it may lie is convex in its place, so the limits
    for the block's first and last row give a line above all the others.
    """
    a, of_b, leaf, (left, right) = sides.a, sides.of_b, sides.leaf, ceiling
    start, at, before = 1 + block * leaf, np.uint64(meets), np.uint64(meets - 1)
    origin = a[np.uint64(start)]
    drop = origin - a[np.uint64(start + leaf - 1)]
    left, right = left - origin, right - origin
    joint = min(of_b.low_left[at], of_b.low_right[before])
    first = max(left - joint, right - of_b.low_right[at])
    last = max(left - of_b.low_left[before], right - joint)
    margin = FLOAT32_ROUNDING * (abs(first) + abs(last) + drop)
    slope, end = np.float32((last - first) / leaf), np.uint64(count)
    limit = counting * slope + (first + margin)
    for offset in range(0, leaf, WIDTH):
        here = lanes.load(steps, start + offset, WIDTH)
        bits = lanes.bits_less(above(a, start + offset, origin), limit + slope * offset)
        bits &= lanes.bits_less(here, lanes.load(steps, start + offset - 1, WIDTH))
        end = list_bits(bits, start - 1 + offset, rows, end)
    return as_int(end)


@borrowing
def lower_ends(sides: Sides, block: int, meets: int) -> tuple[float, float]:
    """The ends of a line under all sums of a block in a leaf, as in `envelopes`."""
    of_b, own = sides.of_b, np.uint64(sides.starts[0] + block)
    at, before = np.uint64(meets), np.uint64(meets - 1)
    left, right = sides.of_a.low_left[own], sides.of_a.low_right[own]
    joint = min(of_b.low_left[at], of_b.low_right[before])
    return min(joint + left, of_b.low_left[before] + right), min(
        joint + right, of_b.low_right[at] + left
    )


@borrowing
def _put_best_first(sides: Sides, leaf: int, blocks: Ints, bounds: Floats) -> int:
    """Order the blocks by their bounds, leave out those that reach nothing, and count the rest."""
    size = 0
    for place in range(len(blocks)):
        block = blocks[place]
        if block > leaf:
            continue
        left, right = lower_ends(sides, block, sides.starts[0] + leaf - block)
        if not left + right < np.inf:
            continue
        hole = min(size, BEST_FIRST)
        blocks[size] = blocks[hole]
        while hole and bounds[hole - 1] > left + right:
            blocks[hole], bounds[hole] = blocks[hole - 1], bounds[hole - 1]
            hole -= 1
        blocks[hole], bounds[hole] = block, left + right
        size += 1
    return size


@borrowing_kernel
def finish(
    sides: Sides,
    b_short: Array,
    leaves: Leaves,
    scratch: Scratch,
    values: Array,
    witness: Array | None,
) -> int:
    """Make the leaves final, and count the rows added. `b_short` is b `shortened`."""
    counting, rows, in_all = lanes.load(COUNTING, 0, WIDTH), scratch.rows, 0
    for at in range(len(leaves.ends) - 1):
        leaf, blocks = leaves.first + at, leaves.blocks[leaves.ends[at] : leaves.ends[at + 1]]
        k, count = leaf * sides.leaf, _put_best_first(sides, leaf, blocks, scratch.bounds)
        added, waiting, ceiling = 0, min(count, SEED_BLOCKS), (0.0, 0.0)
        for place in range(waiting):
            rows[place] = sides.of_a.deepest[sides.starts[0] + blocks[place]]
        for place in range(count + 1):
            enough = min(max(WAITING_ROWS, added), 8 * WAITING_ROWS) if 0 < place < count else 1
            if waiting >= enough:
                _relax(sides, b_short, rows, waiting, k, values, witness)
                added, waiting = added + waiting, 0
                ceiling = ceiling_of(values, k, sides.leaf, counting) if place < count else ceiling
            if place == count:
                break
            block = blocks[place]
            meets = sides.starts[0] + leaf - block
            left, right = lower_ends(sides, block, meets)
            if left < ceiling[0] or right < ceiling[1]:
                waiting = rows_below(sides, sides.a, block, meets, ceiling, counting, rows, waiting)
        in_all += added
    return in_all
