"""The sum of two fronts with bounds, thinned while it is added.

A pair of rows is *served* by a kept solution that is nowhere above the pair's need, and that
solution's bound then drops to the pair's. A pair that none serves is kept. Each row of one side
descends a k-d tree of the other, and a box whose lower corner is served goes whole. All of that
waits in one queue, by a weighted sum, so what could serve a pair has mostly been kept before it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from paretobench.algorithms.spatial import growing
from paretobench.algorithms.spatial import tree as trees
from paretobench.algorithms.spatial.boxes import kd_order
from paretobench.algorithms.spatial.tree import WIDE, Tree
from paretobench.models.bounds.pruning import NodeBounds, Targets
from paretobench.models.bounds.reach import regions_reached
from paretobench.models.thinning.allowances import Mergeable
from paretobench.models.thinning.sweep import Kept, larger, nothing_kept, weights_of, with_room
from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing, borrowing_kernel
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array, Floats, Ints, Points, as_int

TURNS = 256
"""The weighted sums of all pairs are put into so many classes."""
VISITS_AT_ONCE = 1 << 13
_KEYS = 1 << 30
_NOW, _FREE, _KEPT = range(3)
_END = -1


class _Queue(NamedTuple):
    visits: Array
    """A row, a block, the bits of its open entries, and the next visit in the same list."""
    heads: Ints
    """The first visit of each turn."""
    state: Ints
    """The turn, the first unused visit, and the number of solutions kept."""


class _Work(NamedTuple):
    rows: Points
    tree: Tree
    """Both hold the bounds, the needs, the turn and the reals, side by side."""
    excess: Floats
    outside: Floats
    regions: int
    targets: Targets
    point: Array
    as_row: Points
    """The same memory as `point`."""


@borrowing
def _wait(queue: _Queue, turn: int, row: int, block: int, bits: int) -> None:
    visits, at = queue.visits, np.uint64(queue.state[_FREE])
    queue.state[_FREE] = visits[at, 3]
    visits[at, 0], visits[at, 1], visits[at, 2] = row, block, bits
    visits[at, 3], queue.heads[np.uint64(turn)] = queue.heads[np.uint64(turn)], at


@borrowing
def _value(work: _Work, row: int, block: int, lane: int, column: int) -> int:
    place = (block * work.tree.objectives + column) * WIDE + lane
    return work.rows[np.uint64(row), np.uint64(column)] + work.tree.values[np.uint64(place)]  # type: ignore[no-any-return]


@borrowing
def _load(work: _Work, row: int, block: int, lane: int, first: int) -> None:
    for axis in range(len(work.point)):
        work.point[axis] = _value(work, row, block, lane, first + axis)


@borrowing
def _serve(work: _Work, kept: Kept, server: int, row: int, block: int, bits: int) -> int:
    """Let a kept solution stand for the entries that it serves. Returns the bits of the others."""
    width, own, served = len(work.point), work.rows[np.uint64(row)], bits
    for axis in range(width):
        needs = trees.entries(work.tree, block, width + axis) + own[width + axis]
        served &= ~lanes.bits_less(needs, kept.reals[np.uint64(server), axis])
    for axis in range(width):
        bound = kept.bounds[np.uint64(server), axis]
        lower = served & lanes.bits_less(trees.entries(work.tree, block, axis) + own[axis], bound)
        while lower:
            bound = min(bound, _value(work, row, block, lanes.first_bit(lower), axis))
            kept.bounds[np.uint64(server), axis], lower = bound, lower & (lower - 1)
    return bits ^ served


@borrowing
def _keep(work: _Work, kept: Kept, number: int, row: int, block: int, lane: int) -> None:
    width = len(work.point)
    for axis in range(width):
        kept.bounds[number, axis] = _value(work, row, block, lane, axis)
        kept.reals[number, axis] = _value(work, row, block, lane, 2 * width + 1 + axis)
    kept.pairs[number, 0], kept.pairs[number, 1] = row, block * WIDE + lane
    growing.add(kept.tree, kept.reals[number], number)


@borrowing
def _is_useful(work: _Work) -> bool:
    """Whether the loaded point passes the bounds."""
    reached = regions_reached(work.as_row, 0, work.excess, work.outside, work.regions, work.targets)
    return reached != 0


@borrowing
def _visit(work: _Work, kept: Kept, queue: _Queue, row: int, block: int, bits: int) -> None:
    """See to the entries whose turn has come, and let the others wait for theirs."""
    tree, width, now = work.tree, len(work.point), queue.state[_NOW]
    for axis in range(len(work.excess)):
        own = trees.entries(tree, block, axis) + work.rows[np.uint64(row), axis]
        over = lanes.converted(own, np.float64) + work.excess[axis]
        bits &= ~lanes.bits_less(lanes.filled(over, 0), over)
    turns = trees.entries(tree, block, 2 * width) + work.rows[np.uint64(row), 2 * width]
    due, below = lanes.bits_less(turns, now + 1), tree.children[np.uint64(block)]
    while due & bits:
        lane = lanes.first_bit(due & bits)
        _load(work, row, block, lane, width)
        server = growing.one_covering(kept.tree, work.point)
        if server < 0:
            bits ^= 1 << lane
            if len(work.outside):
                _load(work, row, block, lane, 0)
                if not _is_useful(work):
                    continue
            if below >= 0:
                _wait(queue, now, row, below + lane, tree.filled[np.uint64(below + lane)])
                continue
            server = queue.state[_KEPT]
            queue.state[_KEPT] += 1
            _keep(work, kept, server, row, block, lane)
        bits = _serve(work, kept, server, row, block, bits)
    turn, left = TURNS, bits
    while left:
        own_turn = as_int(_value(work, row, block, lanes.first_bit(left), 2 * width))
        turn, left = min(turn, own_turn), left & (left - 1)
    if bits:
        _wait(queue, turn, row, block, bits)


@borrowing_kernel
def _advance(work: _Work, kept: Kept, queue: _Queue) -> None:
    """Visit until all turns are over, room runs short, or it is time to look for an interrupt."""
    visits, state = queue.visits, queue.state
    for _ in range(VISITS_AT_ONCE):
        while state[_NOW] <= TURNS and queue.heads[state[_NOW]] == _END:
            state[_NOW] += 1
        if state[_NOW] > TURNS or state[_KEPT] + WIDE > len(kept.pairs):
            return
        if state[_FREE] + WIDE >= len(visits):
            return
        at = np.uint64(queue.heads[state[_NOW]])
        queue.heads[state[_NOW]], visits[at, 3], state[_FREE] = visits[at, 3], state[_FREE], at
        _visit(
            work, kept, queue, as_int(visits[at, 0]), as_int(visits[at, 1]), as_int(visits[at, 2])
        )


def _more_visits(queue: _Queue, room: int) -> _Queue:
    """The unused visits form a list. It ends in those that were never used, in their order."""
    require_memory(16 * room, "the sum")
    visits = larger(queue.visits, room)
    visits[len(queue.visits) :, 3] = np.arange(len(queue.visits), room) + 1
    return queue._replace(visits=visits)


def _laid_out(rows: Mergeable, columns: Mergeable) -> tuple[Points, Tree, Ints, Floats]:
    """The arrays of `_Work`, the row at each place of the tree, and the weight of each column."""
    sides = rows, columns
    values = [np.array(side.bounds.T, np.float64, order="C") for side in sides]
    for own in values:
        own -= own.min(axis=1)[:, None]
    spans = values[0].max(axis=1) + values[1].max(axis=1)
    weights = weights_of(sides, spans)
    scores = [(own * weights[:, None]).sum(axis=0) for own in values]
    top = max(scores[0].max() + scores[1].max(), 1e-300)
    turns = [(own / top * (TURNS - 1)).astype(rows.bounds.dtype) // 1 for own in scores]
    keys = (values[1] / spans.clip(1e-300)[:, None] * _KEYS).astype(np.int32)
    order = kd_order(keys, weights * spans)
    first, second = (
        [s.bounds.T, s.needs.T, t, s.reals.T] for s, t in zip(sides, turns, strict=True)
    )
    return np.vstack(first).T.copy(), trees.tree_of(np.vstack(second), order), order, weights


def merged_sum(
    p: Mergeable, q: Mergeable, bounds: NodeBounds, targets: Targets, tick: Callable[[int], object]
) -> tuple[Points, Ints]:
    """The bounds of the kept solutions, and their rows in two non-empty sides.

    `tick` is told their number now and then.
    """
    if len(p.bounds) > len(q.bounds):
        merged, pairs = merged_sum(q, p, bounds, targets, tick)
        return merged, pairs[:, ::-1]
    rows, tree, order, weights = _laid_out(p, q)
    as_row = p.bounds[:1].copy()
    work = _Work(rows, tree, *bounds, targets, as_row[0], as_row)

    queue = _Queue(
        np.empty((0, 4), np.int32), np.full(TURNS + 1, _END), np.array([0, len(rows), 0])
    )
    queue = _more_visits(queue, 8 * len(rows) + 256)
    queue.visits[: len(rows), 0] = np.arange(len(rows))
    queue.visits[: len(rows), 1:3] = len(tree.filled) - 1, tree.filled[-1]
    queue.heads[0], queue.visits[len(rows) - 1, 3] = 0, _END

    kept = nothing_kept(p, weights)
    while queue.state[_NOW] <= TURNS:
        if queue.state[_KEPT] + WIDE > len(kept.pairs):
            kept = with_room(kept, max(len(kept.pairs), len(order)) * 3 // 2 + 2 * WIDE)
        if queue.state[_FREE] + WIDE >= len(queue.visits):
            queue = _more_visits(queue, 2 * len(queue.visits))
        _advance(work, kept, queue)
        tick(queue.state.item(_KEPT))
    pairs = kept.pairs[: queue.state[_KEPT]]
    pairs[:, 1] = order[pairs[:, 1]]
    return kept.bounds[: len(pairs)], pairs
