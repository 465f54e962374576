"""Δ, the additive error of one set against another, by a scan or a search in a k-d tree."""

from typing import Any

import numpy as np

from paretobench.algorithms.spatial import tree as trees
from paretobench.algorithms.spatial.boxes import boxed
from paretobench.algorithms.spatial.keys import keys_of
from paretobench.algorithms.spatial.tree import WIDE, Tree
from paretobench.primitives import lanes
from paretobench.primitives.fronts import unsigned
from paretobench.primitives.jit import borrowing, kernel
from paretobench.primitives.types import Array, Points

PAIRS_PER_TREE = 25_000
PAIRS_PER_SEARCH = 20
"""Comparing so many pairs takes about as long as building a small tree, and as searching it."""
_AT_ONCE = 1 << 16


@borrowing
def _excesses(tree: Tree, block: int, point: Array) -> Any:
    """For each entry, by how much it is above the point at most."""
    excess = lanes.greatest(trees.entries(tree, block, 0), point[0]) - point[0]
    for axis in range(1, tree.objectives):
        own = lanes.greatest(trees.entries(tree, block, axis), point[axis]) - point[axis]
        excess = lanes.greatest(excess, own)
    return excess


@kernel
def _largest_gap(tree: Tree, points: Points, largest: Any) -> Any:
    """A point's search ends as soon as it cannot raise the largest gap so far."""
    excesses, leaf = np.empty(WIDE, points.dtype), 0
    for point in points:
        best = lanes.lowest(_excesses(tree, leaf, point))
        tree.stack[0], depth = len(tree.filled) - 1, 1
        while depth and best > largest:
            block, depth = tree.stack[depth - 1], depth - 1
            found = _excesses(tree, block, point)
            bits, least = tree.filled[block] & lanes.bits_less(found, best), lanes.lowest(found)
            if bits and tree.children[block] < 0:
                best, leaf = least, block
            elif bits:
                lanes.store(excesses, 0, found)
                nearest = 1 << int(excesses.argmin())
                depth = trees.push(
                    tree, block, nearest, trees.push(tree, block, bits ^ nearest, depth)
                )
        largest = max(largest, best)
    return largest


@kernel
def _scan(approx: Points, exact: Points, per_tree: int, per_search: int) -> tuple[Any, int]:
    """The largest gap of the first exact points, and how many are scanned before a tree pays.

    The search for a point's best match starts at that of the point before, and ends as soon as it
    cannot raise the largest gap.
    """
    zero = exact[0, 0] - exact[0, 0]
    largest, match, pairs = zero, 0, 0
    for row in range(len(exact)):
        if pairs >= per_tree + per_search * row:
            return largest, row
        best = zero
        for tried in range(len(approx)):
            excess = zero
            for axis in range(exact.shape[1]):
                own = exact[row, axis]
                excess = max(excess, max(approx[match, axis], own) - own)
            best = min(best, excess) if tried else excess
            pairs += 1
            if best <= largest:
                break
            match = match + 1 if match + 1 < len(approx) else 0
        largest = max(largest, best)
    return largest, len(exact)


def largest_gap(approx: Points, exact: Points) -> Any:
    """For non-empty sets of one dtype. The tree is built only for what a short scan leaves."""
    given = approx
    if approx.dtype.kind == "i":
        approx, exact = unsigned(approx), unsigned(exact)
    largest, done = _scan(approx, exact, PAIRS_PER_TREE, PAIRS_PER_SEARCH)
    if done == len(exact):
        return largest
    exact, number = exact[done:], exact.dtype.type
    tree = trees.tree_of(approx.T, boxed(*keys_of(given)))
    largest = _largest_gap(tree, exact[:: len(exact) // 1024 + 1].copy(), number(largest))
    for start in range(0, len(exact), _AT_ONCE):
        largest = _largest_gap(tree, exact[start : start + _AT_ONCE], number(largest))
    return largest
