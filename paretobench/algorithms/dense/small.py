"""`simd` on small integer fronts in a single kernel: calls from Python would cost the most."""

import numpy as np

from paretobench.algorithms.dense.simd import CHUNK, relax_rows
from paretobench.primitives import lanes
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Points, as_int

ROWS_AT_ONCE = 64
WIDTH = 32


@kernel
def sum_table(p: Points, q: Points) -> Array:
    """A table of the sums over x, from the fronts' lower left corner, with cells to spare.

    x may repeat and y stay level. The heights add up to less than NARROW_HEIGHT.
    """
    left_p, left_q, floor_p, floor_q = p[0, 0], q[0, 0], p[-1, 1], q[-1, 1]
    length_a, length_b = p[-1, 0] - left_p + 1, q[-1, 0] - left_q + 1
    unknown = p[0, 1] - floor_p + q[0, 1] - floor_q + 1
    a, rows, count = np.empty(length_a, np.int32), np.empty(len(p), np.int64), 0
    for i in range(len(p)):
        rows[count], a[p[i, 0] - left_p] = p[i, 0] - left_p, p[i, 1] - floor_p
        count += i + 1 == len(p) or p[i + 1, 0] > p[i, 0]
    b = np.empty(length_b + 3 * CHUNK + WIDTH, np.int32)
    b[:CHUNK] = unknown
    like = lanes.load(b, 0, WIDTH)
    for j in range(len(q)):  # each step overwrites what the last one wrote too far
        end = q[j + 1, 0] - left_q if j + 1 < len(q) else length_b + 2 * CHUNK
        for cell in range(q[j, 0] - left_q, end, WIDTH):
            lanes.store(b, CHUNK + cell, lanes.filled(like, q[j, 1] - floor_q))
    b_short = np.empty(len(b), np.uint16)
    for cell in range(len(b)):
        b_short[cell] = b[cell]
    values = np.empty(length_a + length_b + CHUNK, np.int32)
    for k in range(len(values)):
        values[k] = unknown
    for first in range(0, count, ROWS_AT_ONCE):
        some = rows[first : min(first + ROWS_AT_ONCE, count)]
        relax_rows(a, some, b, b_short, as_int(0), length_b, values, None)
    return values


@kernel
def add(p: Points, q: Points) -> Points:
    """The Pareto sum of two fronts that `sum_table` takes."""
    values = sum_table(p, q)
    length = len(values) - CHUNK - 1
    cells, size, lowest = np.empty(length + WIDTH, np.int32), 1, values[0]
    cells[0] = 0
    for start in range(1, length, WIDTH):
        bits = lanes.bits_less(
            lanes.load(values, start, WIDTH), lanes.load(values, start - 1, WIDTH)
        )
        while bits:
            k = np.uint64(start + lanes.first_bit(bits))
            cells[np.uint64(size)] = k
            size += values[k] < lowest
            lowest = min(lowest, values[k])
            bits &= bits - 1
    points = np.empty((size, 2), np.int64)
    left, floor = p[0, 0] + q[0, 0], p[-1, 1] + q[-1, 1]
    for row in range(size):
        points[row, 0], points[row, 1] = left + cells[row], floor + values[np.uint64(cells[row])]
    return points
