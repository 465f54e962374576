"""The order in which branch and bound visits pairs of blocks."""

from collections.abc import Iterator

import numpy as np

from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints


@kernel
def quarters(pairs: Ints, alive: Array, half: int, rows: int, columns: int) -> Ints:
    """Split each live pair of blocks into four of side `half`, keeping the order of i + j."""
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
    """Yield batches of pairs of blocks: their first indices (i, j), their side, and `alive` flags.

    The caller sets the flags of the pairs to split. The order is breadth first, so that the best
    known sums are nearly final before the leaves. A level of more than `batch` pairs is cut into
    ranges of i + j, and each is searched to its leaves in turn. That bounds the memory when nothing
    is pruned, and keeps the data of a range in the cache.
    """
    todo = [(np.zeros((1, 2), np.int64), 1 << (max(rows, columns) - 1).bit_length())]
    while todo:
        pairs, side = todo.pop()
        alive = np.zeros(len(pairs), np.bool_)
        yield pairs, side, alive
        children = quarters(pairs, alive, side // 2, rows, columns)
        parts = -(-len(children) // batch)
        for part in reversed(range(parts)):
            start, end = len(children) * part // parts, len(children) * (part + 1) // parts
            todo.append((children[start:end], side // 2))
