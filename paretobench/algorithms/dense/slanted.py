"""One chunk of a small table, from only those rows that can get below a line over it.

For any slope, *tilt* a, b and the table by adding the slope times the index. A row can improve the
chunk only if its tilt, plus the least tilt of the part of b that it meets there, is below the
chunk's highest. The least tilts are kept by blocks, and found again when the slope has changed.
All of it is exact in int32.

Two more tests help. A block of a is left out if its least value, plus the least that it meets in b,
is no lower than the entry before the chunk. And a cell that has met the bound of `residues.py` with
the period BLOCK is final, so it does not count towards the chunk's highest tilt.
"""

from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.base.frames import NARROW_HEIGHT
from paretobench.algorithms.dense.chunks import CHUNK, lower_cells
from paretobench.primitives import lanes
from paretobench.primitives.bits import list_many_bits
from paretobench.primitives.jit import borrowing, borrowing_kernel, inlined
from paretobench.primitives.types import Array, Ints, as_int

BLOCK, BLOCKS = 32, 8
GROUP = BLOCK * BLOCKS
"""The cells of the blocks that are tested together."""
BEFORE, AFTER = GROUP, 2 * GROUP
"""Cells around b, so that every group of a meets whole groups of b."""
FINE_HEIGHT = 1 << 24
"""Lower values are multiplied up to this, so that a whole number can stand for the slope."""
STEEPEST = 1 << 29
"""The most that a slope may add over the whole table. Values add less than half of that."""
NO_ROW, NEVER = 3 << 28, (1 << 31) - 1
WAITING_ROWS = 32
"""The rows that are added in one batch; up to eight times as many once the line has settled."""
ROWS_PER_TILTING = 6
"""The cost of finding a group's least tilts, in rows added to a chunk."""
COUNTING = np.arange(BLOCK, dtype=np.int32)


class Blocks(NamedTuple):
    """A staircase in whole groups. The blocks of b are listed backwards, as a's meet them."""

    cells: Array
    lows: Array
    """The least value of each block."""
    tilts: Array
    """The least tilt of each block."""
    steps: Array
    """For each group, the slope for which `tilts` was computed."""


class Workspace(NamedTuple):
    """Two staircases, and room for what is known about the groups of a that are left for a chunk.

    Only its corners count for a; its other cells are NO_ROW once they are multiplied by `unit`.
    """

    a: Blocks
    b: Blocks
    b_short: Array
    unit: int
    floors: Array
    """No sum in block n of the table is below the first BLOCK of these less n times the last."""
    blocks: Array
    """The blocks of the groups of a that may still improve the chunk."""
    partners: Array
    """For each listed block, the least tilt of the part of b that it meets in the chunk."""
    bounds: Array
    """Each listed block's least tilt plus its partner's: a lower bound on their sums' tilts."""
    rows: Ints


@inlined
def new_blocks(cells: Array) -> Blocks:
    blocks = len(cells) // BLOCK
    numbers = np.empty(2 * blocks + blocks // BLOCKS, np.int32)
    for at in range(2 * blocks, len(numbers)):
        numbers[at] = -1
    return Blocks(cells, numbers[:blocks], numbers[blocks : 2 * blocks], numbers[2 * blocks :])


@inlined
def new_workspace(a: Blocks, b: Blocks, b_short: Array, unit: int) -> Workspace:
    size = len(a.lows) + BLOCK
    rows = np.empty(8 * WAITING_ROWS + 2 * BLOCK, np.int64)
    room = np.empty(3 * size + 3 * BLOCK, np.int32)
    blocks, partners, bounds = room[:size], room[size : 2 * size], room[2 * size : 3 * size]
    return Workspace(a, b, b_short, unit, room[3 * size :], blocks, partners, bounds, rows)


@borrowing
def _least_by_class(cells: Array, origin: int, last: int, drop: int) -> Any:
    least = lanes.least(lanes.load(cells, origin, BLOCK), NARROW_HEIGHT)
    for block in range(1, last // BLOCK + 1):
        least = lanes.least(least, lanes.load(cells, origin + BLOCK * block, BLOCK) + drop * block)
    return least


@borrowing
def find_floors(space: Workspace, last_a: int, last_b: int) -> None:
    """The bound of `residues.py` with the period BLOCK, for staircases that end at these cells."""
    floors, length = space.floors, max(BLOCK, last_a + last_b)
    drop = (as_int(space.b.cells[0]) * BLOCK + length // 2) // length
    of_b = _least_by_class(space.b.cells, BEFORE, last_b, drop)
    lanes.store(floors, 0, of_b + drop)  # two classes may add up to one of the next block
    lanes.store(floors, BLOCK, of_b)
    lanes.store(floors, 2 * BLOCK, _least_by_class(space.a.cells, 0, last_a, drop))
    least = of_b + floors[2 * BLOCK]
    for own in range(1, BLOCK):
        least = lanes.least(least, lanes.load(floors, BLOCK - own, BLOCK) + floors[2 * BLOCK + own])
    lanes.store(floors, 0, least)
    floors[-1] = drop


@borrowing
def _tilted(cells: Array, start: int, origin: int, unit: int, step: int) -> Any:
    ramp = lanes.load(COUNTING, 0, BLOCK) * step
    return lanes.load(cells, start, BLOCK) * unit + ramp + (start - origin) * step


@borrowing
def _tilt_group(side: Blocks, group: int, origin: int, unit: int, step: int) -> int:
    """Bring a group's tilts up to date, and count the work. Only b has an `origin`."""
    if side.steps[np.uint64(group)] == step:
        return 0
    side.steps[np.uint64(group)] = step
    for block in range(BLOCKS * group, BLOCKS * (group + 1)):
        least = lanes.lowest(_tilted(side.cells, BLOCK * block, origin, unit, step))
        side.tilts[np.uint64(len(side.tilts) - 1 - block if origin else block)] = least
    return ROWS_PER_TILTING


@borrowing
def bound_blocks(space: Workspace, k: int, lowest: int, step: int) -> tuple[int, int, int]:
    """List the groups that get below `lowest`, the entry before the chunk.

    Returns their number, their least bound, and the work of tilting.
    """
    a, b, unit, count, work = space.a, space.b, space.unit, 0, 0
    least = lanes.filled(lanes.load(COUNTING, 0, BLOCKS), NEVER)
    first = max(0, (k + BEFORE + AFTER - len(b.cells)) // GROUP)
    for group in range(first, min(len(a.steps), k // GROUP + 1)):
        meets = BEFORE + k - GROUP * group
        at = len(b.lows) - (meets + CHUNK) // BLOCK
        lows = lanes.load(a.lows, BLOCKS * group, BLOCKS) + lanes.load(b.lows, at, BLOCKS)
        if not lanes.bits_less(lows, lowest):
            continue
        work += _tilt_group(a, group, 0, unit, step)
        work += _tilt_group(b, meets // GROUP - 1, BEFORE, unit, step)
        work += _tilt_group(b, meets // GROUP, BEFORE, unit, step)
        partners = lanes.load(b.tilts, at, BLOCKS)
        for later in range(1, CHUNK // BLOCK + 1):
            partners = lanes.least(partners, lanes.load(b.tilts, at + later, BLOCKS))
        bounds = partners + lanes.load(a.tilts, BLOCKS * group, BLOCKS)
        bounds = lanes.if_less(lows, lowest, bounds, lanes.filled(bounds, NEVER))
        lanes.store(space.blocks, BLOCKS * count, lanes.load(COUNTING, 0, BLOCKS) + BLOCKS * group)
        lanes.store(space.partners, BLOCKS * count, partners)
        lanes.store(space.bounds, BLOCKS * count, bounds)
        count, least = count + 1, lanes.least(least, bounds)
    lanes.store(space.bounds, BLOCKS * count, lanes.filled(lanes.load(COUNTING, 0, BLOCK), NEVER))
    return count, lanes.lowest(least), work


@borrowing
def ceiling_of(space: Workspace, values: Array, k: int, step: int) -> int:
    """Every sum that improves on the chunk has a lower tilt than this."""
    floors = lanes.load(space.floors, 0, BLOCK)
    most = lanes.filled(floors, -1)
    for start in range(k, k + CHUNK, BLOCK):
        raised = lanes.greatest(most, _tilted(values, start, 0, space.unit, step))
        own = floors - space.floors[-1] * (start // BLOCK)
        most = lanes.if_less(own, lanes.load(values, start, BLOCK), raised, most)
    return as_int(lanes.highest(most)) - space.unit + 1


@borrowing_kernel
def _add_waiting(
    space: Workspace,
    count: int,
    least: int,
    most: int,
    k: int,
    values: Array,
    witness: Array | None,
) -> int:
    """Lower the chunk by the first `count` listed rows, whose sums lie from `least` to `most`."""
    a, b, rows = space.a.cells, space.b.cells, space.rows[:count]
    extent = least, most, rows[-1] - rows[0]
    lower_cells(a, rows, b, space.b_short, BEFORE + k, extent, k, CHUNK, values, witness)
    return count


@borrowing
def add_rows(
    space: Workspace,
    groups: int,
    span: tuple[int, int],
    k: int,
    step: int,
    values: Array,
    witness: Array | None,
) -> int:
    """Lower the chunk by the rows with a bound in this span, in their order, and count them."""
    a, b, unit = space.a, space.b, space.unit
    limit = min(span[1], ceiling_of(space, values, k, step))
    added, waiting, least, most = 0, np.uint64(0), NEVER, 0
    turn = -NEVER - 1 - span[0]  # makes the bounds below the span wrap around to the top
    listed = BLOCKS * groups if limit > span[0] else 0
    for first in range(0, listed, BLOCK):  # many blocks at a time: each loop's end is mispredicted
        blocks = lanes.bits_less(lanes.load(space.bounds, first, BLOCK), limit)
        while blocks:
            place, blocks = np.uint64(first + lanes.first_bit(blocks)), blocks & (blocks - 1)
            block = np.uint64(space.blocks[place])
            start = BLOCK * as_int(block)
            bounds = _tilted(a.cells, start, 0, unit, step) + space.partners[place]
            chosen = lanes.bits_less(bounds + turn, limit + turn)
            waiting = list_many_bits(chosen, start, space.rows, waiting)
            meets = BEFORE + k - start
            least = min(least, a.lows[block] + b.cells[np.uint64(meets + CHUNK - 1)])
            highest = a.lows[block - np.uint64(1)] if block else a.cells[0]
            most = max(most, highest + b.cells[np.uint64(meets - BLOCK)])
            if as_int(waiting) >= min(max(WAITING_ROWS, added), 8 * WAITING_ROWS):
                added += _add_waiting(space, as_int(waiting), least, most, k, values, witness)
                waiting, least, most = np.uint64(0), NEVER, 0
                limit = min(limit, ceiling_of(space, values, k, step))
                if limit <= span[0]:
                    return added
                blocks &= lanes.bits_less(lanes.load(space.bounds, first, BLOCK), limit)
    if waiting:
        added += _add_waiting(space, as_int(waiting), least, most, k, values, witness)
    return added
