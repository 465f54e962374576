"""The order in which branch and bound visits pairs of blocks."""

from collections.abc import Iterator

import numpy as np

from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints


@kernel
def _quarters(pairs: Ints, alive: Array, half: int, rows: int, columns: int) -> Ints:
    """The live pairs split in four, still in order of i + j."""
    children = np.empty((4 * alive.sum(), 2), np.int64)
    size = start = 0
    while start < len(pairs):
        end, diagonal = start, pairs[start, 0] + pairs[start, 1]
        while end < len(pairs) and pairs[end, 0] + pairs[end, 1] == diagonal:
            end += 1
        for quarter in range(4):
            for pair in range(start, end):
                i, j = pairs[pair, 0] + quarter // 2 * half, pairs[pair, 1] + quarter % 2 * half
                if alive[pair] and i < rows and j < columns:
                    children[size, 0], children[size, 1] = i, j
                    size += 1
        start = end
    return children[:size]


def block_pairs(rows: int, columns: int, batch: int) -> Iterator[tuple[Ints, int, Array]]:
    """Yield first cells (i, j) of square blocks, their side, and flags to set for those to split.

    A level goes before the next, so that the best known sums are nearly final by the leaves. But
    at most `batch` pairs are taken down at a time, neighbours in i + j: that bounds the memory
    when nothing is pruned, and keeps their part of the data in the cache.
    """
    todo = [(np.zeros((1, 2), np.int64), 1 << (max(rows, columns) - 1).bit_length())]
    while todo:
        pairs, side = todo.pop()
        alive = np.zeros(len(pairs), np.bool_)
        yield pairs, side, alive
        children = _quarters(pairs, alive, side // 2, rows, columns)
        parts = -(-len(children) // batch)
        for part in reversed(range(parts)):
            start, end = len(children) * part // parts, len(children) * (part + 1) // parts
            todo.append((children[start:end], side // 2))
