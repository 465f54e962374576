"""The quadratic floor for integer fronts with long gaps, without an array over x.

Each front is cut at its gaps into short, dense *tiles*. Pairs of tiles come off a heap from left
to right and lower a window of the table by `simd`'s kernel. What lies left of a pair is final.
"""

import heapq
from typing import NamedTuple

import numpy as np

from paretobench.algorithms.base.frames import LONGEST_TABLE, WIDE_HEIGHT, Frame
from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.base.method import Method, Problem, is_dense, without_pauses
from paretobench.algorithms.base.output import output_limit
from paretobench.algorithms.base.output_size import refuse
from paretobench.algorithms.base.reduction import staircase
from paretobench.algorithms.dense.chunks import CHUNK, shortened
from paretobench.algorithms.dense.simd import (
    TILE,
    padded,
    relax_rows,
    tile_starts,
)
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints, Points, as_int

WINDOW = 8 * TILE
MOST_CELLS_PER_POINT = 64


class Tiles(NamedTuple):
    """A front in the units of a frame, from 0. A gap between tiles is cut to CHUNK + 1 cells."""

    places: Ints
    values: Ints
    cells: Ints
    starts: Ints
    """The first point of each tile, and then the number of points."""


def _tiles(front: Points, frame: Frame) -> Tiles:
    along, across = front[:: 1 - 2 * frame.axis].T[:: 1 - 2 * frame.axis]
    places = (along - along[0]) // frame.step
    cells = np.minimum(np.diff(places, prepend=0), CHUNK + 1).cumsum()
    return Tiles(places, (across - across[-1]) // frame.unit, cells, tile_starts(cells, CHUNK))


@kernel
def _extent(front: Points, axis: int, step: int) -> tuple[float, int]:
    """The cells and the number of the tiles that `_tiles` would make, about."""
    cells, start, count, scale = 0.0, 0.0, 1, 1 / step
    for row in range(1, len(front)):
        gap = min(abs(front[row, axis] - front[row - 1, axis]) * scale, CHUNK + 1)
        cells += gap
        is_first = (cells - start >= TILE) | (gap > CHUNK)
        start, count = cells if is_first else start, count + is_first
    return cells, count


@kernel
def _emit(
    values: Array, witness: Array | None, origin: int, points: Points, rows: Ints, size: int
) -> int:
    """Append the corners of a final part of the table. `points` ends in a row to spare."""
    lowest = points[size - 1, 1]
    for k in range(len(values)):
        at = np.uint64(size)
        points[at, 0], points[at, 1] = origin + k, values[k]
        if witness is not None:
            rows[at] = witness[k]
        size = min(size + (values[k] < lowest), len(points) - 1)
        lowest = min(lowest, values[k])
    return size


@kernel
def _sweep(
    p: Tiles,
    q: Tiles,
    a: Array,
    b: Array,
    b_short: Array,
    values: Array,
    witness: Array | None,
    points: Points,
    rows: Ints,
) -> int:
    """Fill `points`, and `rows` with cells of a; return their number.

    The window starts at len(a) in the table, so that a view can put any cell of a at its start.
    """
    zero, unknown = len(a), b[0]
    window = values[zero:]
    window[:] = unknown
    heap = [(p.places[p.starts[u]], u, 0) for u in range(len(p.starts) - 1)]
    points[0, 0], points[0, 1], rows[0] = 0, unknown - 1, 0
    size, origin, reach = 1, 0, 0
    while size < len(points) - 1:
        left = heap[0][0] if heap else origin + reach
        if left - origin >= min(reach, WINDOW):
            done = min(left - origin, reach)
            if witness is None:
                size = _emit(window[:done], None, origin, points, rows, size)
            else:
                size = _emit(window[:done], witness[zero:], origin, points, rows, size)
                for k in range(zero, zero + reach - done):
                    witness[k] = witness[k + done]
            for k in range(reach):
                window[k] = window[k + done] if k + done < reach else unknown
            origin, reach = left, reach - done
        if not heap:
            break
        _, u, v = heapq.heappop(heap)
        i0, i1, j0, j1 = p.starts[u], p.starts[u + 1], q.starts[v], q.starts[v + 1]
        if j1 < len(q.places):
            heapq.heappush(heap, (p.places[i0] + q.places[j1], u, v + 1))
        if p.values[i1 - 1] + q.values[j1 - 1] < points[size - 1, 1]:
            cells, first = p.cells[i0:i1], q.cells[j0]
            width, shift = q.cells[j1 - 1] - first + 1, zero + left - origin - cells[0]
            tile, short, table = b[first:], b_short[first:], values[shift:]
            if witness is None:
                relax_rows(a, cells, tile, short, as_int(0), width, table, None)
            else:
                relax_rows(a, cells, tile, short, as_int(0), width, table, witness[shift:])
            reach = max(reach, left - origin + cells[-1] - cells[0] + width + CHUNK)
    return size


def _staircase(tiles: Tiles, frame: Frame) -> Array:
    points = np.column_stack((tiles.cells, tiles.values))
    return staircase(points, int(tiles.cells[-1]) + 1, frame._replace(axis=0, step=1, unit=1))


def solve(p: Points, q: Points, frame: Frame, job: Job) -> Sum:
    """The sum of fronts whose `_cost` is finite."""
    limit, way = output_limit(p, q), 1 - 2 * frame.axis
    of_p, of_q = _tiles(p, frame), _tiles(q, frame)
    a, b = _staircase(of_p, frame), _staircase(of_q, frame)
    values = np.empty(len(a) + WINDOW + 2 * TILE + 2 * CHUNK, a.dtype)
    witness = np.zeros(len(values), np.int32) if job.witnesses else None
    # Room for the limit costs addresses only: pages are taken as they are written.
    points, rows = np.empty((limit + 2, 2), np.int64), np.empty(limit + 2, np.int64)
    wide = padded(b, a)
    size = _sweep(of_p, of_q, a, wide, shortened(wide), values, witness, points, rows)
    if size > limit:
        refuse(limit)
    points.resize((size, 2), refcheck=False)
    pairs = None
    if job.witnesses:
        in_p = np.searchsorted(of_p.cells, rows[:size])
        pairs = np.column_stack((in_p, of_q.places.searchsorted(points[:, 0] - of_p.places[in_p])))
        pairs = (len(p) - 1, len(q) - 1) - pairs[::-1] if frame.axis else pairs
    points = np.ascontiguousarray(points[::way, ::way])
    for axis, scale in enumerate((frame.step, frame.unit)[::way]):
        if scale > 1:
            points[:, axis] *= scale
        points[:, axis] += p[-axis, axis] + q[-axis, axis]
    return points, pairs


def _cost(problem: Problem) -> float:
    p, q, frame, costs = problem.p, problem.q, problem.frame, problem.costs
    if not frame or is_dense(frame, problem.points):
        return np.inf
    if max(frame.length * frame.step, frame.height * frame.unit) >= WIDE_HEIGHT:
        return np.inf
    (cells_p, tiles_p), (cells_q, tiles_q) = (_extent(f, frame.axis, frame.step) for f in (p, q))
    if cells_p + cells_q > min(MOST_CELLS_PER_POINT * problem.points, LONGEST_TABLE):
        return np.inf
    in_vectors = costs["simd: row and cell"] * len(p) * (cells_q + CHUNK)
    around = costs["table: cell"] * (cells_p + cells_q) + 3 * costs["a start"]
    return in_vectors + costs["tiles: pair of tiles"] * tiles_p * tiles_q + around


def _solve(problem: Problem) -> Sum:
    assert problem.frame
    return solve(problem.p, problem.q, problem.frame, problem.job)


METHOD = Method("tiles", _cost, without_pauses(_solve), is_predictable=True)
