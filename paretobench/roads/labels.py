"""The kernels of the bi-criteria search. A label is the cost (x, y) of a path to a node.

A graph is given as `first` (see Network.first_arcs) and `arcs`, whose rows are (head, x, y).
"""

import heapq

import numpy as np

from paretobench.primitives.jit import inlined, kernel
from paretobench.primitives.types import Array, Ints

UNREACHED = 1 << 61
WHEEL = 1 << 16
"""Labels less than this far ahead in x wait in a bucket of their own x; the rest in a heap."""
CHUNK = 32
"""A bucket is a stack of chunks of this many rows: a link to the chunk below, then labels."""
EMPTY = 0
"""The top of an empty bucket. Like the top of a full chunk it is a multiple of CHUNK."""
OUT_OF_ROOM = -1


@kernel
def cheapest_paths(first: Ints, arcs: Ints, by: int, starts: Ints, start_costs: Ints) -> Ints:
    """Dijkstra's algorithm on cost `by` (0 for x, 1 for y), from several starts at once.

    Row u of the result is that cost of a cheapest path to u, then the same path's other cost.
    """
    best = np.full((len(first) - 1, 2), UNREACHED)
    heap = [(start_costs[i], 0, starts[i]) for i in range(0)]
    for i in range(len(starts)):
        heapq.heappush(heap, (start_costs[i], 0, starts[i]))
    while heap:
        cost, other, node = heapq.heappop(heap)
        if best[node, 1] != UNREACHED:
            continue
        best[node, 0], best[node, 1] = cost, other
        for arc in range(first[node], first[node + 1]):
            head, onward = arcs[arc, 0], cost + arcs[arc, 1 + by]
            if onward < best[head, 0]:
                best[head, 0] = onward
                heapq.heappush(heap, (onward, other + arcs[arc, 2 - by], head))
    return best


@inlined
def _push(tops: Ints, pool: Ints, free: Ints, x: int, node: int, y: int) -> None:
    """Put a label in the bucket of x. `free` is a stack of unused chunks, its height first."""
    top = tops[x & (WHEEL - 1)]
    if top & (CHUNK - 1) == 0:
        chunk = free[free[0]]
        free[0] -= 1
        pool[chunk, 0] = top
        top = chunk + 1
    pool[top, 0], pool[top, 1] = node, y
    tops[x & (WHEEL - 1)] = top + 1


@inlined
def _drain(top: int, pool: Ints, free: Ints, lowest: Ints, settled: Ints, improved: Ints) -> int:
    """Empty a bucket into `lowest`, list each node that it improves once, and count those."""
    count = 0
    while top != EMPTY:
        chunk = (top - 1) & -CHUNK
        for row in range(chunk + 1, top):
            node, y = pool[row, 0], pool[row, 1]
            improved[count] = node
            count += (y < lowest[node]) & (lowest[node] == settled[node])
            lowest[node] = min(lowest[node], y)
        free[0] += 1
        free[free[0]] = chunk
        top = pool[chunk, 0]
    return count


@kernel
def settle_labels(
    first: Ints,
    arcs: Ints,
    source: int,
    max_x: Ints,
    max_y: Ints,
    wanted: Array,
    pool: Ints,
    free: Ints,
    found: Ints,
) -> int:
    """Label setting in order of x, keeping only labels within (`max_x`, `max_y`) of their node.

    As x never falls, a label is dominated exactly if its node has seen a y as low, so no label
    need be stored. Those of `wanted` nodes go to `found` as (node, x, y); over arcs with x = 0 a
    later one may have the same x and supersede it. Returns their count, or OUT_OF_ROOM if `free`
    or `found` ran out.
    """
    lowest, settled = max_y + 1, max_y + 1
    improved = np.empty(len(first), np.int64)
    tops = np.full(WHEEL, EMPTY)
    far = [(0, 0, source)]
    all_free, count, x = free[0], 0, 0
    while far or free[0] < all_free:
        if free[0] == all_free:
            x = far[0][0]
        while far and far[0][0] == x:
            _, y, node = heapq.heappop(far)
            if free[0] == 0:
                return OUT_OF_ROOM
            _push(tops, pool, free, x, node, y)
        top = tops[x & (WHEEL - 1)]
        if top == EMPTY:
            x += 1
            continue
        tops[x & (WHEEL - 1)] = EMPTY
        for i in range(_drain(top, pool, free, lowest, settled, improved)):
            node = improved[i]
            y = settled[node] = lowest[node]
            if free[0] < first[node + 1] - first[node] or count == len(found):
                return OUT_OF_ROOM
            if wanted[node]:
                found[count, 0], found[count, 1], found[count, 2] = node, x, y
                count += 1
            for arc in range(first[node], first[node + 1]):
                head, next_x, next_y = arcs[arc, 0], x + arcs[arc, 1], y + arcs[arc, 2]
                if (next_y < lowest[head]) & (next_x <= max_x[head]):
                    if next_x - x < WHEEL:
                        _push(tops, pool, free, next_x, head, next_y)
                    else:
                        heapq.heappush(far, (next_x, next_y, head))
    return count
