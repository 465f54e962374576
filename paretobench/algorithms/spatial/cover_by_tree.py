"""The greedy choice of `cover.py`, with k-d trees of the points and of their reaches."""

import numpy as np

from paretobench.algorithms.spatial import tree as trees
from paretobench.algorithms.spatial.tree import WIDE, Tree
from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing, kernel
from paretobench.primitives.types import Array, Ints


@borrowing
def _report(tree: Tree, point: Array, places: Ints) -> int:
    """List the places of the tree's points that are nowhere above this one, and count them."""
    tree.stack[0], depth, count = len(tree.filled) - 1, 1, 0
    while depth:
        block, depth = tree.stack[depth - 1], depth - 1
        bits = trees.at_most(tree, block, point)
        if tree.children[block] >= 0:
            depth, bits = trees.push(tree, block, bits, depth), 0
        while bits:
            places[np.uint64(count)] = block * WIDE + lanes.first_bit(bits)
            bits, count = bits & (bits - 1), count + 1
    return count


@kernel
def _choose(
    offers: Tree, needs: Tree, keys: Array, reaches: Array, turns: Ints, tries: int, chosen: Ints
) -> int:
    """Fill `chosen` with places and count them; 0 if there is no room for them.

    A point covers another if its keys are within the other's reach. `offers` holds the keys, and
    `needs` the negated reaches of the uncovered points: the bits of the others are cleared.
    """
    candidates, found, size = np.empty(len(keys), np.int64), np.empty(len(keys), np.int64), 0
    for place in turns:
        if not needs.filled[place // WIDE] >> place % WIDE & 1:
            continue
        if size == len(chosen):
            return 0
        count, most = _report(offers, reaches[place], candidates), 0
        for candidate in candidates[: count : (count + tries - 1) // tries]:
            gain = _report(needs, -keys[candidate], found)
            if gain > most:
                most, chosen[size] = gain, candidate
        for covered in found[: _report(needs, -keys[chosen[size]], found)]:
            needs.filled[covered // WIDE] &= ~(1 << covered % WIDE)
        size += 1
    return size


@kernel
def _needed(needs: Tree, keys: Array, chosen: Ints) -> Array:
    found, covers = np.empty(len(keys), np.int64), np.zeros(len(keys), np.int32)
    for place in chosen:
        for covered in found[: _report(needs, -keys[place], found)]:
            covers[covered] += 1
    needed = np.zeros(len(chosen), np.bool_)
    for at in range(len(chosen) - 1, -1, -1):
        own = found[: _report(needs, -keys[chosen[at]], found)]
        for covered in own:
            needed[at] |= covers[covered] == 1
        for covered in own:
            covers[covered] -= not needed[at]
    return needed


class ByTree:
    """`Coverer.choose` for a front with these keys, which `order` puts into boxes."""

    def __init__(self, keys: Array, order: Ints) -> None:
        self._order, self._offers = order, trees.tree_of(keys, order)
        self._keys = np.ascontiguousarray(keys.take(order, axis=1).T)

    def __call__(self, reaches: Array, tries: int, most: int) -> Ints:
        needs, chosen = trees.tree_of(-reaches, self._order), np.empty(most, np.int64)
        uncovered = needs._replace(filled=needs.filled.copy())
        by_place = np.ascontiguousarray(reaches.take(self._order, axis=1).T)
        turns = self._order.argsort()
        size = _choose(self._offers, uncovered, self._keys, by_place, turns, tries, chosen)
        return self._order[chosen[:size][_needed(needs, self._keys, chosen[:size])]]
