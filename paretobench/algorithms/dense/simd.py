"""The quadratic floor: each corner of a lowers the table by a shifted copy of b, in vectors.

O(nW) time.
"""

import math

import numpy as np

from paretobench.algorithms.base.frames import ROW_OVERHEAD, Frame
from paretobench.algorithms.base.job import Convolution, Job, Sum
from paretobench.algorithms.base.method import Method, Problem, without_pauses
from paretobench.algorithms.base.staircases import count_drops, drops, table_for
from paretobench.algorithms.dense.chunks import CHUNK, lower_cells, shortened
from paretobench.primitives.jit import borrowing_kernel, kernel
from paretobench.primitives.types import Array, Ints, as_int

TILE = 4096
"""Cells of each array that are paired in one go, so that both stay in the first-level cache."""
ROWS_PER_TILE = 24
"""The cost of loading and storing a chunk for one tile, in rows added to the chunk."""
WIDEST_LANES = 6
"""The cost of 64-bit sums relative to 16-bit ones. Most CPUs lack a 64-bit vector minimum."""


def padded(b: Array, other: Array) -> Array:
    """b from index CHUNK on: before it a value too high to matter, after it more of its last."""
    result = np.zeros(len(b) + 3 * CHUNK, b.dtype)
    result[:CHUNK] = b.item(0) + other.item(0) + 1
    result[CHUNK : CHUNK + len(b)] = b
    return result


@borrowing_kernel
def relax_rows(
    a: Array,
    rows: Ints,
    b: Array,
    b_short: Array,
    j0: int,
    j1: int,
    values: Array,
    witness: Array | None,
) -> None:
    """Lower the table by the rising cells `rows` of a, each with at least cells j0 to j1 of b.

    b is `padded`, b_short is b `shortened`, and the table has CHUNK cells to spare.
    """
    extent = a[rows[-1]] + b[j1 + 2 * CHUNK - 1], a[rows[0]] + b[j0], rows[-1] - rows[0]
    first = last = 0
    for k in range(rows[0] + j0, rows[-1] + j1, CHUNK):
        while last < len(rows) and rows[last] + j0 < k + CHUNK:
            last += 1
        while rows[first] + j1 <= k:
            first += 1
        if first < last:
            some = rows[first:last]
            lower_cells(a, some, b, b_short, CHUNK + k, extent, k, CHUNK, values, witness)


@kernel
def tile_starts(corners: Ints, longest_gap: int) -> Ints:
    """Cut rising cells into runs shorter than TILE and without a longer gap; then their number."""
    starts = [0]
    for end in range(1, len(corners)):
        if (
            corners[end] - corners[starts[-1]] >= TILE
            or corners[end] - corners[end - 1] > longest_gap
        ):
            starts.append(end)
    starts.append(len(corners))
    return np.array(starts)


@kernel
def _column_tiles(b: Array) -> Ints:
    """Where each tile of a `padded` b starts and ends. It looks at one cell in each chunk."""
    with_corners = drops(b[CHUNK - 1 :: CHUNK].copy())[1:]
    for at in range(len(with_corners)):
        with_corners[at] = (with_corners[at] - 1) * CHUNK
    starts = tile_starts(with_corners, as_int(2 * CHUNK))
    tiles = np.empty((len(starts) - 1, 2), np.int64)
    for tile in range(len(tiles)):
        first, last = with_corners[starts[tile]], with_corners[starts[tile + 1] - 1] + CHUNK - 1
        while b[CHUNK + first] == b[CHUNK + first - 1]:
            first += 1
        while b[CHUNK + last] == b[CHUNK + last - 1]:
            last -= 1
        tiles[tile, 0], tiles[tile, 1] = first, last + 1
    return tiles


@kernel
def _all_tiles(a: Array, b: Array, b_short: Array, values: Array, witness: Array | None) -> None:
    rows, of_b = drops(a), _column_tiles(b)
    of_a = tile_starts(rows, as_int(TILE))
    for u in range(1, len(of_a)):
        for v in range(len(of_b) - 1, -1, -1):  # so that each entry meets its rows in order
            j0, j1 = of_b[v, 0], of_b[v, 1]
            relax_rows(a, rows[of_a[u - 1] : of_a[u]], b, b_short, j0, j1, values, witness)


def has_fewer_rows(b: Array, a: Array) -> bool:
    """Whether it is cheaper to take the rows from b."""
    return count_drops(b) * (len(a) + ROW_OVERHEAD) < count_drops(a) * (len(b) + ROW_OVERHEAD)


def trimmed(table: Convolution, length: int, swapped: bool) -> Convolution:
    """A table without its padding, and with witnesses into the other array if they were swapped."""
    values, witness = table
    if witness is not None:
        witness = witness[:length]
        witness = np.arange(length, dtype=np.int32) - witness if swapped else witness
    return values[:length], witness


def convolve(a: Array, b: Array, job: Job) -> Convolution:
    if swap := has_fewer_rows(b, a):
        a, b = b, a
    table, wide = table_for(a, b, job, CHUNK), padded(b, a)
    _all_tiles(a, wide, shortened(wide), *table)
    return trimmed(table, len(a) + len(b) - 1, swap)


def cost_in_short_lanes(problem: Problem, frame: Frame) -> float:
    cells = min(len(problem.p) * frame.length_b, len(problem.q) * frame.length_a)
    cells += ROWS_PER_TILE * (frame.length_a // TILE) * frame.length_b
    return problem.costs["simd: row and cell"] * cells


def _cost(problem: Problem) -> float:
    if not (frame := problem.dense):
        return math.inf
    span = frame.height * min(1.5, 2 * TILE / frame.length)  # b's padding is as high as any sum
    is_short = span < 1 << 16 and frame.dtype is np.int32
    width = 1 if is_short else 2 if span < 1 << 32 else WIDEST_LANES
    return cost_in_short_lanes(problem, frame) * width


def _solve(problem: Problem) -> Sum:
    return problem.sum_of(convolve(*problem.staircases, problem.job))


METHOD = Method("simd", _cost, without_pauses(_solve), is_predictable=True)
