"""The kernel that computes front after front, until a node needs help from Python.

A node is a set of given points, or a step: the union of some ways, each of which adds the fronts of
two earlier nodes (see `planning/plan.py`). For each node the kernel lists candidates, drops the
dominated ones, and stores the rest with links to their summands (see `links.py`). The bounds prune
the candidates before that filter, or after it where two columns make the filter the cheaper test.

Indices are cast to unsigned in hot loops, which spares numba's test for negative ones.
"""

from typing import Any

import numpy as np

from paretobench.algorithms.sparse.candidates import keep_front, sweep_into
from paretobench.models.bounds.pruning import Bounds
from paretobench.models.bounds.reach import regions_reached
from paretobench.models.engine.planar import (
    SCRATCH_TOO_SMALL,
    SUM_TOO_LARGE,
    Box,
    box_of,
    list_unbeaten,
    merge_runs,
    pairs_in,
    shorter_side,
    sum_at,
)
from paretobench.models.engine.scratch import LANES, Scratch, Thresholds
from paretobench.models.planning.plan import ZERO, Plan
from paretobench.models.store import ALL_REGIONS, Fronts
from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing, borrowing_kernel
from paretobench.primitives.types import Array, Floats, Ints, Points

UNFILTERED_PAIRS = 64
"""In a step of two columns with up to so many pairs, all are listed without a first filter."""
MERGED_RUNS = 4
"""The same for up to so many sorted runs of pairs, which are then merged."""
NEEDS_NOTHING, NEEDS_ARRAYS, NEEDS_SCRATCH, NEEDS_STORE_SPACE, NEEDS_FILTER, NEEDS_THINNING = range(
    6
)
"""Why the kernel has returned. It needs nothing if it has done all nodes or its share of work."""


@borrowing
def _value(plan: Plan, points: Points, step: int, way: int, i: int, j: int, axis: int) -> Any:
    """One column of a candidate. The step is negative for a set."""
    if step < 0:
        return points[np.uint64(i), axis]
    total = sum_at(plan, points, way, i, j, axis)
    if plan.scalings[step] < 0:
        return total
    product = total * plan.factors[plan.scalings[step], axis]
    return product + plan.rounders[axis] - plan.rounders[axis]  # rounds to a whole number, or not


@borrowing
def _box(plan: Plan, fronts: Fronts, node: int, way: int) -> Box:
    """`box_of`, where a set counts as a step with one way."""
    if node >= plan.sets:
        return box_of(plan, fronts, way)
    first, zero = fronts.starts[node], fronts.starts[ZERO]
    return Box(way, first, first + fronts.sizes[node], zero, zero + 1)


@borrowing
def _ways(plan: Plan, node: int) -> tuple[int, int]:
    step = node - plan.sets
    return (plan.firsts[step], plan.firsts[step + 1]) if step >= 0 else (0, 1)


@borrowing
def _bounds_of(bounds: Bounds, node: int, scratch: Scratch) -> tuple[Floats, Floats, int]:
    excess = bounds.excess[node] if len(bounds.excess) else scratch.no_bounds
    if not len(bounds.slots):
        return excess, scratch.no_bounds, ALL_REGIONS
    return excess, bounds.outside[bounds.slots[node]], bounds.regions[bounds.slots[node]]


@borrowing
def _list_all(plan: Plan, fronts: Fronts, node: int, sources: Array) -> None:
    """List all pairs. In a step, each point of a way's shorter front gives a run sorted by x."""
    count, (first, end) = 0, _ways(plan, node)
    for way in range(first, end):
        _, first_i, end_i, first_j, end_j = _box(plan, fronts, node, way)
        is_left_longer = end_i - first_i > end_j - first_j
        for short in range(min(end_i - first_i, end_j - first_j)):
            for long in range(max(end_i - first_i, end_j - first_j)):
                own = sources[np.uint64(count)]
                own[0] = way
                own[1] = first_i + (long if is_left_longer else short)
                own[2] = first_j + (short if is_left_longer else long)
                count += 1


@borrowing
def _list_useful(plan: Plan, fronts: Fronts, node: int, bounds: Bounds, scratch: Scratch) -> int:
    """List the pairs that pass the bounds, with their columns and regions, and count them."""
    excess, outside, of_node = _bounds_of(bounds, node, scratch)
    sources, point, room = scratch.sources, scratch.point, len(scratch.sources)
    count, step, (first, end) = 0, node - plan.sets, _ways(plan, node)
    for way in range(first, end):
        box = _box(plan, fronts, node, way)
        for j in range(box.first_right, box.end_right):
            for i in range(box.first_left, box.end_left):
                regions = of_node
                if len(fronts.regions):
                    regions &= fronts.regions[np.uint64(i)] & fronts.regions[np.uint64(j)]
                if not regions:
                    continue
                for axis in range(plan.compared):
                    point[0, axis] = _value(plan, fronts.points, step, way, i, j, axis)
                regions = regions_reached(point, 0, excess, outside, regions, bounds.targets)
                if not regions:
                    continue
                if count == room:
                    return SCRATCH_TOO_SMALL
                sources[count, 0], sources[count, 1], sources[count, 2] = way, i, j
                scratch.regions[count] = regions
                for axis in range(plan.compared):
                    scratch.columns[np.uint64(axis * room + count)] = point[0, axis]
                count += 1
    return count


@borrowing
def _planar_front(
    plan: Plan, points: Points, node: int, count: int, bounds: Bounds, scratch: Scratch
) -> int:
    """Choose the candidates that are not dominated and pass the bounds, by rising x."""
    (xs, ys, origins), step, front = scratch.sums, node - plan.sets, scratch.front
    way, i, j = scratch.sources[0, 0], scratch.sources[0, 1], scratch.sources[0, 2]
    min_x = max_x = _value(plan, points, step, way, i, j, 0)
    runs, last = 1, min_x
    for at in range(count):
        way, i, j = scratch.sources[at, 0], scratch.sources[at, 1], scratch.sources[at, 2]
        x = xs[at] = _value(plan, points, step, way, i, j, 0)
        ys[at], origins[at] = _value(plan, points, step, way, i, j, 1), at
        runs, last = runs + (x < last), x
        min_x, max_x = min(min_x, x), max(max_x, x)
    if runs == 1:
        size, front = keep_front(scratch.sums, count), scratch.sums
    elif runs <= MERGED_RUNS:
        size, front = merge_runs(scratch.sums, count, scratch.front, scratch.spare)
    else:
        size = sweep_into(front, scratch.sums, count, min_x, max_x)
    excess, outside, regions = _bounds_of(bounds, node, scratch)
    kept, point = 0, scratch.point
    for at in range(size):
        point[0, 0], point[0, 1] = front.xs[at], front.ys[at]
        scratch.front.origins[kept] = front.origins[at]
        reached = regions_reached(point, 0, excess, outside, regions, bounds.targets)
        kept += reached != 0
    return kept


@borrowing
def _is_dominated(columns: Array, room: int, compared: int, count: int, at: int) -> bool:
    """Whether another candidate dominates this one, or is equal and comes first."""
    for first in range(0, count, LANES):
        no_worse = (1 << min(LANES, count - first)) - 1
        for axis in range(compared):
            others = lanes.load(columns, axis * room + first, LANES)
            no_worse &= ~lanes.bits_less(lanes.filled(others, columns[axis * room + at]), others)
        while no_worse:
            other = first + lanes.first_bit(no_worse)
            if other < at:
                return True
            for axis in range(compared):
                if columns[axis * room + other] < columns[axis * room + at]:
                    return True
            no_worse &= no_worse - 1
    return False


@borrowing
def _store_front(
    plan: Plan,
    fronts: Fronts,
    links: Array,
    links_used: Ints,
    node: int,
    size: int,
    scratch: Scratch,
) -> None:
    """Store the chosen candidates as the front of a node. There is room for them."""
    points, tags = fronts.points, fronts.tags
    step, start, link = node - plan.sets, fronts.used[0], links_used[0]
    for at in range(size):
        chosen, row = np.uint64(scratch.front.origins[at]), np.uint64(start + at)
        way, i, j = (
            scratch.sources[chosen, 0],
            scratch.sources[chosen, 1],
            scratch.sources[chosen, 2],
        )
        for axis in range(points.shape[1]):
            points[row, axis] = _value(plan, points, step, way, i, j, axis)
        if len(fronts.regions):
            fronts.regions[row] = scratch.regions[chosen]
        if step < 0:
            tags[row] = tags[np.uint64(i)]
        else:
            own = np.uint64(link + at)
            tags[row], links[own, 0] = own, plan.way_origins[np.uint64(way)]
            links[own, 1], links[own, 2] = tags[np.uint64(i)], tags[np.uint64(j)]
    fronts.starts[node], fronts.sizes[node] = start, size
    fronts.used[0] += size
    links_used[0] += size if step >= 0 else 0


@borrowing_kernel
def store_front(
    plan: Plan,
    fronts: Fronts,
    links: Array,
    links_used: Ints,
    node: int,
    size: int,
    scratch: Scratch,
) -> None:
    """For Python. In `advance`, passing so many arrays would cost more than a small node does."""
    _store_front(plan, fronts, links, links_used, node, size, scratch)


@borrowing
def _prune_set(fronts: Fronts, node: int, bounds: Bounds, scratch: Scratch) -> None:
    """Drop the rows of a set that fail its bounds, in place."""
    excess, outside, regions = _bounds_of(bounds, node, scratch)
    points, first = fronts.points, fronts.starts[node]
    end = first
    for row in range(first, first + fronts.sizes[node]):
        if regions_reached(points, row, excess, outside, regions, bounds.targets):
            if row > end:
                fronts.tags[end] = fronts.tags[row]
                for axis in range(points.shape[1]):
                    points[end, axis] = points[row, axis]
            end += 1
    fronts.sizes[node] = end - first


@borrowing
def _is_sorted_set(plan: Plan, fronts: Fronts, node: int) -> bool:
    """Whether a node is a set that is a front as it stands."""
    if node >= plan.sets:
        return False
    if plan.compared != 2:
        return bool(fronts.sizes[node] < 2)
    points, is_front = fronts.points[fronts.starts[node] :], True
    for row in range(fronts.sizes[node] - 1):
        is_front &= (points[row, 0] < points[row + 1, 0]) & (points[row, 1] > points[row + 1, 1])
    return is_front


@borrowing
def _is_only_moved(plan: Plan, fronts: Fronts, node: int) -> bool:
    """Whether a step only adds a constant to one front, and so needs no filter.

    Rounding can make one sum of floats dominate another, so the root is always filtered.
    """
    step, root = node - plan.sets, len(plan.node_origins) - 1
    if step < 0 or node == root or plan.firsts[step + 1] != plan.firsts[step] + 1:
        return False
    return plan.scalings[step] < 0 and shorter_side(box_of(plan, fronts, plan.firsts[step])) == 1


@borrowing
def _list_candidates(
    plan: Plan, fronts: Fronts, node: int, bounds: Bounds, most: Thresholds, scratch: Scratch
) -> tuple[int, int]:
    """The number of candidates, or a negative code from `planar.py`; and the number of pairs."""
    step, (first, end) = node - plan.sets, _ways(plan, node)
    pairs, runs, has_large_sum = 0, 0, False
    short_side = most.short_side_if_pruned if len(bounds.slots) else 1
    for way in range(first, end):
        box = _box(plan, fronts, node, way)
        pairs += pairs_in(box)
        runs += shorter_side(box)
        has_large_sum |= pairs_in(box) > most.sum_pairs and shorter_side(box) > short_side
    if (step >= 0 and plan.is_long[step]) or (step < 0 and pairs > most.set_rows):
        return SUM_TOO_LARGE, 0
    if plan.compared != 2:
        if has_large_sum:
            return SUM_TOO_LARGE, 0
        count = _list_useful(plan, fronts, node, bounds, scratch) if pairs else 0
        return count, pairs
    if pairs > UNFILTERED_PAIRS and runs > MERGED_RUNS:
        return list_unbeaten(plan, fronts, step, pairs, most.sum_pairs, scratch.sources), pairs
    if pairs > len(scratch.sources):
        return SCRATCH_TOO_SMALL, 0
    _list_all(plan, fronts, node, scratch.sources)
    return pairs, pairs


@borrowing_kernel
def advance(
    plan: Plan,
    fronts: Fronts,
    links: Array,
    links_used: Ints,
    bounds: Bounds,
    nodes: Ints,
    most: Thresholds,
    scratch: Scratch,
) -> tuple[int, int, int, int]:
    """Compute the fronts of some nodes, in their order.

    Returns the number of nodes done, the reason for stopping, the next node's candidates or the
    rows to reserve for it, and the pairs in the nodes done. NEEDS_THINNING is about the last node
    done.
    """
    work = 0
    for done in range(len(nodes)):
        node = nodes[done]
        if work > most.work:
            return done, NEEDS_NOTHING, 0, work
        if _is_sorted_set(plan, fronts, node):
            if len(bounds.excess) or len(bounds.slots):
                _prune_set(fronts, node, bounds, scratch)
        else:
            space = min(len(fronts.points) - fronts.used[0], len(links) - links_used[0])
            # A guess from the node before, so that candidates are seldom listed twice.
            expected = 2 * fronts.sizes[node - 1] if node > plan.sets else 0
            if space < expected:
                return done, NEEDS_STORE_SPACE, expected, work
            count, pairs = _list_candidates(plan, fronts, node, bounds, most, scratch)
            if count < 0:
                return done, NEEDS_ARRAYS if count == SUM_TOO_LARGE else NEEDS_SCRATCH, 0, work
            if count > space:
                return done, NEEDS_STORE_SPACE, count, work
            size = 0
            if plan.compared == 2 and count:
                size = _planar_front(plan, fronts.points, node, count, bounds, scratch)
            elif count:
                keeps_all = count == 1 or _is_only_moved(plan, fronts, node)
                if count > most.filtered_candidates and not keeps_all:
                    return done, NEEDS_FILTER, count, work
                room = len(scratch.sources)
                for at in range(count):
                    scratch.front.origins[size] = at
                    size += keeps_all or not _is_dominated(
                        scratch.columns, room, plan.compared, count, at
                    )
            _store_front(plan, fronts, links, links_used, node, size, scratch)
            work += pairs if node >= plan.sets else 0
        if fronts.sizes[node] > most.unthinned_points:
            return done + 1, NEEDS_THINNING, 0, work
    return len(nodes), NEEDS_NOTHING, 0, work
