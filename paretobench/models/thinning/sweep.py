"""Thinning a front whose points have bounds, in one sweep along the first column.

A point is *served* by a kept solution that is nowhere above the point's need, and that solution's
bound then drops to the point's. For a point that none serves, the sweep looks ahead for the
solution that serves it and is lowest in the other columns. With two columns that keeps the fewest.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from paretobench.algorithms.base.output_size import check_size
from paretobench.algorithms.spatial import growing
from paretobench.algorithms.spatial.growing import GrowingTree
from paretobench.models.thinning.allowances import Mergeable
from paretobench.primitives.jit import borrowing, borrowing_kernel
from paretobench.primitives.types import Array, Floats, Ints, Points

MOST_AHEAD = 512
FINEST_STEP = 1 / 256
"""A column with no slack is weighted as if it had this share of its span."""
POINTS_AT_ONCE = 1 << 15


class Kept(NamedTuple):
    reals: Points
    bounds: Points
    pairs: Ints
    """Where each solution comes from."""
    tree: GrowingTree


def weights_of(sides: Sequence[Mergeable], spans: Floats) -> Floats:
    """For each column, one over the usual distance between kept solutions."""
    slack = sum((side.needs[::8] / 2 - side.reals[::8] / 2).mean(axis=0) for side in sides)
    return np.asarray(1 / np.maximum(slack, FINEST_STEP / 2 * spans).clip(1e-300))


def nothing_kept(like: Mergeable, weights: Floats) -> Kept:
    none = like.bounds[:0]
    return Kept(
        none, none, np.empty((0, 2), np.int64), growing.growing_tree(0, weights, none.dtype, None)
    )


def larger(array: Array, rows: int) -> Array:
    result = np.empty((rows, array.shape[1]), array.dtype)
    result[: len(array)] = array
    return result


def with_room(kept: Kept, room: int) -> Kept:
    check_size(room, kept.reals.shape[1])
    tree = growing.growing_tree(room, kept.tree.weights, kept.reals.dtype, kept.tree)
    return Kept(larger(kept.reals, room), larger(kept.bounds, room), larger(kept.pairs, room), tree)


@borrowing
def _best_ahead(side: Mergeable, row: int) -> int:
    need, real, best, least = side.needs[row], side.reals[row], row, 0.0
    for other in range(row + 1, min(len(side.reals), row + MOST_AHEAD)):
        own = side.reals[np.uint64(other)]
        if side.bounds[np.uint64(other), 0] > need[0]:
            break
        serves = True
        for axis in range(len(need)):
            serves &= own[axis] <= need[axis]
        if serves:
            change = 0.0
            for axis in range(1, len(need)):
                allowance = float(need[axis]) - float(side.bounds[row, axis])
                change += (float(own[axis]) - float(real[axis])) / max(allowance, 1e-100)
            if change < least:
                best, least = other, change
    return best


@borrowing_kernel
def _advance(side: Mergeable, kept: Kept, first: int, count: int) -> tuple[int, int]:
    """Go on from a row, with so many solutions kept. Returns the same two numbers."""
    end = min(first + POINTS_AT_ONCE, len(side.reals))
    for row in range(first, end):
        server = growing.one_covering(kept.tree, side.needs[row])
        if server < 0:
            if count == len(kept.pairs):
                return row, count
            server, best, count = count, _best_ahead(side, row), count + 1
            kept.pairs[server, 0] = best
            for axis in range(side.reals.shape[1]):
                kept.reals[server, axis] = kept.bounds[server, axis] = side.reals[best, axis]
            growing.add(kept.tree, kept.reals[server], server)
        bound = kept.bounds[np.uint64(server)]
        for axis in range(len(bound)):
            bound[axis] = min(bound[axis], side.bounds[row, axis])
    return end, count


def swept(side: Mergeable, tick: Callable[[int], object]) -> tuple[Points, Ints]:
    """The bounds and the rows of the kept solutions, for points that rise in the first bound.

    `tick` is told their number now and then.
    """
    spans = np.ptp(side.bounds[::8].astype(np.float64), axis=0)
    kept, row, count = nothing_kept(side, weights_of([side], spans)), 0, 0
    while row < len(side.reals):
        if count == len(kept.pairs):
            kept = with_room(kept, min(len(side.reals), 2 * count + len(side.reals) // 8 + 256))
        row, count = _advance(side, kept, row, count)
        tick(count)
    return kept.bounds[:count], kept.pairs[:count, 0]
