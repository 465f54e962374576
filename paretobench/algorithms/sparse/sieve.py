"""Small sums of any coordinates: a coarse sum in vectors first, then the few pairs that come near.

Both fronts are rounded down to one grid, so a sum lies less than 2 cells right of and above its
rounded self. A pair is dropped if another's rounded sum is at least 2 better in both coordinates.
The grid's steps are powers of two, which makes the rounding exact.
"""

import math

import numpy as np

from paretobench.algorithms.dense.small_table import WIDTH, TableOptions, sum_table
from paretobench.algorithms.sparse.candidates import ROW_SHIFT, Sums, sweep_into, unpack
from paretobench.primitives import lanes
from paretobench.primitives.jit import inlined, kernel
from paretobench.primitives.types import Array, Ints, Points, as_int

COLUMNS_PER_POINT = 8
"""Values of x on the grid, for each point of input."""
PAIRS_PER_COLUMN = 8
SURELY_CHEAP_COLUMNS = 1 << 15
"""Above this many columns, the grid has at most one for every PAIRS_PER_COLUMN pairs."""
LEVELS = 2**15 - 8
"""Values of y on the grid. Twice as many still fit in 16 bits."""


@kernel
def grid_scale(p: Points, q: Points, axis: int, cells: int) -> float:
    """A power of two that makes the sums span half of `cells` to all; 0 if none is exact."""
    ends = float(p[0, axis]), float(p[-1, axis]), float(q[0, axis]), float(q[-1, axis])
    span = abs(ends[1] - ends[0]) + abs(ends[3] - ends[2])
    largest = max(abs(ends[0]), abs(ends[1]), abs(ends[2]), abs(ends[3]))
    if not (span > 1e-290 and largest < 2**53):
        return 0.0
    scale = math.ldexp(0.5, math.frexp(cells / span)[1])
    return scale if largest * scale < 2**61 else 0.0


@kernel
def _rounded(front: Points, scale_x: float, scale_y: float) -> Ints:
    cells = np.empty(front.shape, np.int64)
    left, floor = math.floor(front[0, 0] * scale_x), math.floor(front[-1, 1] * scale_y)
    for i in range(len(front)):
        cells[i, 0] = math.floor(front[i, 0] * scale_x) - left
        cells[i, 1] = math.floor(front[i, 1] * scale_y) - floor
    return cells


@kernel
def _ceilings(values: Array) -> Array:
    """For each cell, the rounded y from which a sum there is surely dominated."""
    ceilings = np.empty(len(values) + 2, np.uint16)
    ceilings[0] = ceilings[1] = lowest = 2**15 - 1
    for k in range(len(values)):
        lowest = min(lowest, values[k])
        ceilings[k + 2] = lowest + 2
    return ceilings


@kernel
def _near_pairs(p: Ints, q: Ints, found: Ints) -> int:
    """List the pairs of rounded points that stay, and count them; -1 if they do not fit."""
    ceilings, length = (
        _ceilings(sum_table(p, q, TableOptions(False, math.inf), None)[0]),
        q[-1, 0] + 1,
    )
    lowest, last = np.empty(length + WIDTH, np.uint16), np.empty(length, np.int32)
    lowest[:] = 2**15  # an empty cell is above every ceiling
    for j in range(len(q)):
        lowest[q[j, 0]], last[q[j, 0]] = q[j, 1], j
    count = 0
    for i in range(len(p)):
        if count + len(q) > len(found):
            return -1
        x, y = p[i, 0], p[i, 1]
        for start in range(0, length, WIDTH):
            sums = lanes.load(lowest, start, WIDTH) + y
            bits = lanes.bits_less(sums, lanes.load(ceilings, x + start, WIDTH))
            while bits:
                cell = start + lanes.first_bit(bits)
                j, room = last[np.uint64(cell)], ceilings[np.uint64(x + cell)] - y
                while True:
                    found[np.uint64(count)] = (i << ROW_SHIFT) + j
                    count += 1
                    j -= 1
                    if j < 0 or (q[np.uint64(j), 0] < cell) | (q[np.uint64(j), 1] >= room):
                        break
                bits &= bits - 1
    return count


@inlined
def _new_sums(size: int, like: Points) -> Sums:
    return Sums(np.empty(size, like.dtype), np.empty(size, like.dtype), np.empty(size, np.int64))


@kernel
def add(p: Points, q: Points, room: int) -> tuple[Points, Ints]:
    """The Pareto sum and its witnesses; both empty if more than `room` pairs come near."""
    worth_having = max(SURELY_CHEAP_COLUMNS, len(p) * len(q) // PAIRS_PER_COLUMN)
    scale_x = grid_scale(p, q, as_int(0), min(COLUMNS_PER_POINT * (len(p) + len(q)), worth_having))
    scale_y = grid_scale(p, q, as_int(1), as_int(LEVELS))
    origins = np.empty(room + len(q), np.int64)
    count = _near_pairs(_rounded(p, scale_x, scale_y), _rounded(q, scale_x, scale_y), origins)
    if count < 0:
        return np.empty((0, 2), p.dtype), np.empty((0, 2), np.int64)
    xs, ys = np.empty(count, p.dtype), np.empty(count, p.dtype)
    for place in range(count):
        i, j = np.uint64(origins[place] >> ROW_SHIFT), np.uint64(np.uint32(origins[place]))
        xs[place], ys[place] = p[i, 0] + q[j, 0], p[i, 1] + q[j, 1]
    front = _new_sums(count + 1, p)
    size = sweep_into(front, Sums(xs, ys, origins), count, p[0, 0] + q[0, 0], p[-1, 0] + q[-1, 0])
    points, pairs = np.empty((size, 2), p.dtype), np.empty((size, 2), np.int64)
    unpack(front, points, pairs)
    return points, pairs
