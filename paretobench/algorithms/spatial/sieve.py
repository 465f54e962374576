"""The pairs of two fronts that a grid of ceilings cannot rule out.

Each row of one front descends the k-d tree of the other, and a box is dropped whole where the sum
with its lower corner is under no ceiling. The rows come in rounds, each a larger even sample, so
the ceilings are good long before most rows are tried. Pairs that pass wait in a buffer, which is
sieved again after each round and thinned exactly whenever it is full. If thinning shows that
the grid lets too much through, the test of `known.py` is added.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from paretobench.algorithms.spatial import grid as grids
from paretobench.algorithms.spatial import tree as trees
from paretobench.algorithms.spatial.columns import Columns, sums_of
from paretobench.algorithms.spatial.grid import Grid
from paretobench.algorithms.spatial.known import Known, known, nothing_known, still_open
from paretobench.algorithms.spatial.tree import WIDE, Tree
from paretobench.primitives import lanes
from paretobench.primitives.jit import kernel
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array, Floats, Ints, as_int

ROUND_GROWTH = 4
LEAST_TRIAL = 10_000
POOR_YIELD = 3
LEAST_ROOM = 1 << 22
BLOCKS_AT_ONCE = 1 << 22


class Masks(NamedTuple):
    """Row i is tried only with the places whose bits are set in all of `bits[rows[i]]`."""

    bits: Array
    rows: Ints


class _Waiting(NamedTuple):
    pairs: Array
    """A row, and a place in the tree."""
    cells: Array
    zs: Floats


@kernel
def _visit(
    p: Floats,
    rows: Ints,
    tree: Tree,
    grid: Grid,
    second: Known,
    masks: Masks,
    waiting: _Waiting,
    count: int,
) -> tuple[int, int]:
    """Try rows while there is room for all of one. Returns how many, and the pairs now waiting."""
    allowed = np.full(masks.bits.shape[1], trees.ALL, np.uint16)
    visited = 0
    for done, i in enumerate(rows):
        if count + WIDE * len(allowed) > len(waiting.zs) or visited > BLOCKS_AT_ONCE:
            return done, count
        for table in range(masks.rows.shape[1]):
            own = masks.bits[masks.rows[i, table]]
            for leaf in range(len(allowed)):
                allowed[leaf] = own[leaf] & (allowed[leaf] if table else trees.ALL)
        point, tree.stack[0], depth = p[i], len(tree.filled) - 1, 1
        while depth:
            block, depth = tree.stack[np.uint64(depth - 1)], depth - 1
            is_leaf = block < len(allowed)
            bits = as_int(allowed[np.uint64(block)]) if is_leaf else trees.ALL
            if bits:
                bits, visited = bits & grids.open_entries(grid, tree, block, point), visited + 1
            if bits and len(second.recent):
                bits = still_open(second, tree, block, point, bits)
            if not is_leaf:
                bits, depth = 0, trees.push(tree, block, bits, depth)
            while bits:
                lane, bits, at = lanes.first_bit(bits), bits & (bits - 1), np.uint64(count)
                waiting.pairs[at, 0], waiting.pairs[at, 1] = i, block * WIDE + lane
                waiting.cells[at] = grid.cells[np.uint64(lane)]
                waiting.zs[at] = grids.lower(grid, tree, block, lane, point)
                count += 1
    return len(rows), count


@kernel
def _sieve_again(ceilings: Floats, waiting: _Waiting, count: int) -> int:
    """Drop the pairs above a ceiling. One that is at it may be the very sum that set it."""
    pairs, cells, zs = waiting
    kept = np.uint64(0)
    for at in range(count):
        pairs[kept, 0], pairs[kept, 1] = pairs[at, 0], pairs[at, 1]
        cells[kept], zs[kept] = cells[at], zs[at]
        kept += np.uint64(zs[at] <= ceilings[np.uint64(cells[at])])
    return as_int(kept)


def _rounds(rows: int) -> Iterator[Ints]:
    """All rows, each once: after any round, those so far are evenly spaced."""
    stride = ROUND_GROWTH ** max(0, (rows.bit_length() - 2) // 2)
    yield np.arange(0, rows, stride)
    while stride := stride // ROUND_GROWTH:
        finer = np.arange(0, rows, stride)
        yield finer[finer % (stride * ROUND_GROWTH) > 0]


def _new_buffer(room: int, old: _Waiting | None = None, count: int = 0) -> _Waiting:
    require_memory(20 * room, "the sum")
    new = _Waiting(np.empty((room, 2), np.int32), np.empty(room, np.int32), np.empty(room))
    for target, source in zip(new, old or (), strict=False):
        target[:count] = source[:count]
    return new


def survivors(
    p: Floats, columns: Columns, grid: Grid, masks: Masks | None, thin: Callable[[Array], Ints]
) -> Array:
    """Pairs of a row and a place, among which are all that the sum needs.

    `thin` is given pairs, and says which of them are needed as far as they alone show.
    """
    masks = masks or Masks(np.empty((0, columns.leaves), np.uint16), np.empty((len(p), 0), int))
    one_row, second = WIDE * columns.leaves, nothing_known(p.shape[1])
    room = min(len(p) * one_row, max(LEAST_ROOM, 4 * len(p))) + 2 * one_row
    waiting, count, left = _new_buffer(room), 0, len(p)
    for rows in _rounds(len(p)):
        while len(rows):
            done, count = _visit(p, rows, columns.tree, grid, second, masks, waiting, count)
            rows, left, room = rows[done:], left - done, len(waiting.zs) - one_row
            if count <= room and len(rows):
                continue
            grids.spread(grid.ceilings, grid.sides)
            count = _sieve_again(grid.ceilings, waiting, count)
            on_trial = count > LEAST_TRIAL and 1 / 128 < 1 - left / len(p) < 1 / 8
            if not (left and count and (count > room // 2 or on_trial or len(second.recent))):
                continue
            kept = thin(waiting.pairs[:count])
            for column in waiting:
                column[: len(kept)] = column.take(kept, axis=0)
            if len(kept) and (count > POOR_YIELD * len(kept) or len(second.recent)):
                front = sums_of(p, columns.floats, waiting.pairs[: len(kept)], columns.order)
                second = known(front, grid.margins)
            count = len(kept)
            if count > room // 3:
                waiting = _new_buffer(3 * count + 2 * one_row, waiting, count)
    return waiting.pairs[:count]
