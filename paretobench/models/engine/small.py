"""One kernel that does node after node, until one is large enough for a call from Python."""

from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.sparse.candidates import Sums, new_sums, sweep_into
from paretobench.models.bounds.passes import Bounds, is_useful
from paretobench.models.engine.pairs import TOO_LARGE, box_of, list_box, list_unbeaten, pairs_in
from paretobench.models.planning.plan import ALONE, Plan
from paretobench.models.store import Shelves
from paretobench.primitives.jit import borrowing, borrowing_kernel, kernel
from paretobench.primitives.types import Array, Floats, Ints, Points

UNBUCKETED_PAIRS = 64
"""Up to so many pairs in a step, all are candidates."""
PAIRS_AT_ONCE = 1 << 24
"""After so many, the kernel returns, so that a call can be interrupted."""


class Scratch(NamedTuple):
    sources: Array
    """For each candidate, an alternative and two rows. A node with more is too large."""
    sums: Sums
    front: Sums
    """The origin of each sum is its place in `sources`."""
    weighted: Floats


def new_scratch(room: int, dtype: Any, weightings: int) -> Scratch:
    sums, front = new_sums(room + 1, dtype), new_sums(room + 1, dtype)
    return Scratch(np.empty((room, 3), np.int64), sums, front, np.empty(weightings))


@borrowing
def _value(plan: Plan, points: Points, step: int, source: Ints, axis: int) -> Any:
    """One column of a candidate. The step is negative for a set."""
    own = points[np.uint64(source[1]), axis]
    if source[2] != ALONE:
        return own + points[np.uint64(source[2]), axis]
    if step >= 0 and plan.scalings[step] >= 0:
        product = own * plan.factors[plan.scalings[step], axis]
        return product + plan.rounders[axis] - plan.rounders[axis]
    return own


@borrowing
def _candidates(plan: Plan, shelves: Shelves, node: int, most_pairs: int, sources: Array) -> int:
    """List them and return their number, or TOO_LARGE."""
    step, start, pairs = node - plan.sets, shelves.starts[node], 0
    if step < 0:
        box = start, start + shelves.sizes[node], ALONE, ALONE + 1
        return list_box(0, box, sources, 0) if pairs_in(box) <= len(sources) else TOO_LARGE
    if plan.is_long[step]:
        return TOO_LARGE
    for way in range(plan.firsts[step], plan.firsts[step + 1]):
        pairs += pairs_in(box_of(plan, shelves, way))
    if plan.compared == 2 and pairs > UNBUCKETED_PAIRS and plan.scalings[step] < 0:
        return list_unbeaten(plan, shelves, step, pairs, most_pairs, sources)
    if pairs > len(sources):
        return TOO_LARGE
    count = 0
    for way in range(plan.firsts[step], plan.firsts[step + 1]):
        count = list_box(way, box_of(plan, shelves, way), sources, count)
    return count


@kernel
def _planar_front(plan: Plan, points: Points, step: int, count: int, scratch: Scratch) -> int:
    xs, ys, origins = scratch.sums
    left = right = _value(plan, points, step, scratch.sources[0], 0)
    for at in range(count):
        source = scratch.sources[at]
        xs[at], ys[at] = (
            _value(plan, points, step, source, 0),
            _value(plan, points, step, source, 1),
        )
        origins[at], left, right = at, min(left, xs[at]), max(right, xs[at])
    return sweep_into(scratch.front, scratch.sums, count, left, right)


@borrowing
def _any_front(plan: Plan, shelves: Shelves, step: int, count: int, scratch: Scratch) -> int:
    """Compares each candidate with the front so far, which it keeps in the store's free room."""
    front, origins, size = shelves.points[shelves.used[0] :], scratch.front.origins, 0
    for at in range(count):
        for axis in range(plan.compared):
            front[size, axis] = _value(plan, shelves.points, step, scratch.sources[at], axis)
        is_beaten = False
        for other in range(size - 1, -1, -1):
            better = worse = False
            for axis in range(plan.compared):
                better |= front[size, axis] < front[other, axis]
                worse |= front[size, axis] > front[other, axis]
            if not better:
                is_beaten = True
                break
            if not worse:  # the last of the front takes its place, and the candidate moves down
                size -= 1
                origins[other] = origins[size]
                for axis in range(plan.compared):
                    front[other, axis], front[size, axis] = front[size, axis], front[size + 1, axis]
        origins[size] = at
        size += not is_beaten
    return size


@borrowing
def _write(plan: Plan, shelves: Shelves, node: int, size: int, scratch: Scratch) -> None:
    """Store the chosen candidates as the node's front. A set's goes back to where the set is."""
    points, tags, links = shelves.points, shelves.tags, shelves.links
    step, to, link = node - plan.sets, shelves.used[0], shelves.used[1]
    for at in range(size):
        source = scratch.sources[np.uint64(scratch.front.origins[at])]
        for axis in range(points.shape[1]):
            points[to + at, axis] = _value(plan, points, step, source, axis)
        tags[to + at] = link + at if step >= 0 else tags[source[1]]
        links[link + at, 0], links[link + at, 1] = source[0], tags[source[1]]
        links[link + at, 2] = ALONE if source[2] == ALONE else tags[source[2]]
    shelves.sizes[node] = size
    if step >= 0:
        shelves.starts[node], shelves.used[0], shelves.used[1] = to, to + size, link + size
    for at in range(size if step < 0 else 0):
        _move(shelves, to + at, shelves.starts[node] + at)


@borrowing
def _move(shelves: Shelves, row: int, to: int) -> None:
    shelves.tags[to] = shelves.tags[row]
    for axis in range(shelves.points.shape[1]):
        shelves.points[to, axis] = shelves.points[row, axis]


@borrowing
def _keep_useful(shelves: Shelves, node: int, bounds: Bounds, weighted: Floats) -> None:
    start = end = shelves.starts[node]
    outside = bounds.outside[node] if len(bounds.outside) else weighted[:0]
    for row in range(start, start + shelves.sizes[node]):
        if is_useful(shelves.points[row], bounds.excess[node], outside, bounds.targets, weighted):
            if row > end:
                _move(shelves, row, end)
            end += 1
    shelves.sizes[node] = end - start


@borrowing
def _tag_set(shelves: Shelves, node: int, compared: int) -> bool:
    """Tag the rows of a set, and tell whether they are a front as they stand."""
    start, size = shelves.starts[node], shelves.sizes[node]
    tags, points, ordered = shelves.tags[start:], shelves.points[start:], compared == 2
    for row in range(size):
        tags[row] = ~row
    for row in range(size - 1 if ordered else 0):
        ordered &= (points[row, 0] < points[row + 1, 0]) & (points[row, 1] > points[row + 1, 1])
    return ordered or size < 2


@borrowing
def _is_only_moved(plan: Plan, shelves: Shelves, node: int) -> bool:
    """Such a front stays one, but for rounding, which the last step sees to."""
    step = node - plan.sets
    if step < 0 or node == len(shelves.sizes) - 1 or plan.firsts[step + 1] != plan.firsts[step] + 1:
        return False
    first, end, other, other_end = box_of(plan, shelves, plan.firsts[step])
    return plan.scalings[step] < 0 and min(end - first, other_end - other) == 1


@borrowing
def _do(
    plan: Plan, shelves: Shelves, node: int, most_pairs: int, scratch: Scratch
) -> tuple[int, bool]:
    """The number of the node's candidates, or TOO_LARGE; and whether there was room to do it."""
    count = _candidates(plan, shelves, node, most_pairs, scratch.sources)
    room = min(len(shelves.points) - shelves.used[0], len(shelves.links) - shelves.used[1])
    if count == TOO_LARGE or count >= room:
        return count, False
    if plan.compared == 2 and count:
        size = _planar_front(plan, shelves.points, node - plan.sets, count, scratch)
    elif plan.compared > 2 and _is_only_moved(plan, shelves, node):
        size = count
        for at in range(count):
            scratch.front.origins[at] = at
    else:
        size = _any_front(plan, shelves, node - plan.sets, count, scratch)
    _write(plan, shelves, node, size, scratch)
    return count, True


@borrowing_kernel
def advance(
    plan: Plan,
    shelves: Shelves,
    bounds: Bounds,
    nodes: Ints,
    turn: int,
    done: int,
    most_pairs: int,
    scratch: Scratch,
) -> tuple[int, int]:
    """Do the nodes from `turn` on. The first `done` have fronts already, and are only pruned.

    Returns the next turn, and the room that it needs: TOO_LARGE if it is not for this kernel.
    """
    work = 0
    while turn < len(nodes) and work < PAIRS_AT_ONCE:
        node = nodes[turn]
        if turn >= done and (node >= plan.sets or not _tag_set(shelves, node, plan.compared)):
            count, is_done = _do(plan, shelves, node, most_pairs, scratch)
            if not is_done:
                return turn, count if count == TOO_LARGE else count + 1
            work += count
        if len(bounds.excess):
            _keep_useful(shelves, node, bounds, scratch.weighted)
        turn += 1
    return turn, 0
