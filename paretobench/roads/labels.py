"""The kernels of the bi-criteria search. A label is the cost (x, y) of a path to a node.

A graph is given as `first` (see Network.first_arcs) and `arcs`, whose rows are (head, x, y).
"""

import heapq

import numpy as np

from paretobench.primitives.jit import kernel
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


@kernel
def _push(labels: Ints, x: int, tops: Ints, pool: Ints, free: Ints) -> int:
    """Put rows (x, y, node) in their buckets. `free` is a stack of unused chunks, its height first.

    Labels too far beyond `x` move to the front of `labels` instead; returns their number.
    """
    far = 0
    for i in range(len(labels)):
        next_x, y, node = labels[i, 0], labels[i, 1], labels[i, 2]
        if next_x - x >= WHEEL:
            labels[far, 0], labels[far, 1], labels[far, 2] = next_x, y, node
            far += 1
            continue
        top = tops[next_x & (WHEEL - 1)]
        if top & (CHUNK - 1) == 0:
            chunk = free[free[0]]
            free[0] -= 1
            pool[chunk, 0] = top
            top = chunk + 1
        pool[top, 0], pool[top, 1] = node, y
        tops[next_x & (WHEEL - 1)] = top + 1
    return far


@kernel
def _extend(
    first: Ints, arcs: Ints, nodes: Ints, x: int, lowest: Ints, max_x: Ints, labels: Ints
) -> int:
    """Follow the arcs out of `nodes`; list the labels that may be of use, and count them."""
    count = 0
    for node in nodes:
        y = lowest[node]
        for arc in range(first[node], first[node + 1]):
            head, next_x, next_y = arcs[arc, 0], x + arcs[arc, 1], y + arcs[arc, 2]
            if next_y < lowest[head] and next_x <= max_x[head]:
                labels[count, 0], labels[count, 1], labels[count, 2] = next_x, next_y, head
                count += 1
    return count


@kernel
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
    labels = np.empty((len(arcs) + 1, 3), np.int64)
    tops = np.full(WHEEL, EMPTY)
    far = [(0, 0, source)]
    all_free, count, x = free[0], 0, 0
    while far or free[0] < all_free:
        if free[0] == all_free:
            x = far[0][0]
        top = tops[x & (WHEEL - 1)]
        if top != EMPTY:
            tops[x & (WHEEL - 1)] = EMPTY
            nodes = improved[: _drain(top, pool, free, lowest, settled, improved)]
            if count + len(nodes) > len(found):
                return OUT_OF_ROOM
            for node in nodes:
                settled[node] = lowest[node]
                if wanted[node]:
                    found[count, 0], found[count, 1], found[count, 2] = node, x, lowest[node]
                    count += 1
            new = _extend(first, arcs, nodes, x, lowest, max_x, labels)
        elif far and far[0][0] == x:
            labels[0, 0], labels[0, 1], labels[0, 2] = heapq.heappop(far)
            new = 1
        else:
            x += 1
            continue
        if new > free[0]:  # at worst each needs a chunk
            return OUT_OF_ROOM
        for i in range(_push(labels[:new], x, tops, pool, free)):
            heapq.heappush(far, (labels[i, 0], labels[i, 1], labels[i, 2]))
    return count
