"""Branch and bound on points, for real coordinates and for integers spread far apart.

Pairs of blocks are halved level by level, and dropped by the bound of `bounds.py`.
"""

import numpy as np

from paretobench.algorithms.base.job import Sum
from paretobench.algorithms.base.method import Method, Pausable, Problem
from paretobench.algorithms.base.output import output_limit
from paretobench.algorithms.sparse.bounds import (
    MOST_CORNERS,
    WIDTH,
    bound,
    padded_coordinates,
    places_below,
)
from paretobench.algorithms.sparse.candidates import ROW_SHIFT, Sums
from paretobench.algorithms.sparse.search import TIED_PARTNERS, BlockSearch
from paretobench.algorithms.sparse.skyline import Coordinates, Front, Skyline, keep_undominated
from paretobench.primitives.fronts import spans
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints, Points, as_int

LEAF = 16
"""Blocks of this many points, at least WIDTH, are not split further."""
FEW_SUMS = 8
"""A pair of larger blocks is finished at once if it leaves at most this many sums per point."""
MOST_SUMS = 1 << 19
SAMPLING = 0.25
"""The best row and column are sampled in steps of this share of the blocks' own roughness."""
BATCH = 1 << 16
TESTED_AT_ONCE = 4
"""A step ends after this many tests per place in the skyline's buffer, to keep near its budget."""


@kernel
def _visit(
    p: Coordinates,
    q: Coordinates,
    pairs: Ints,
    start: int,
    side: int,
    most_sums: int,
    sampling: float,
    most_corners: int,
    alive: Array,
    front: Front,
    sums: Sums,
    due: int,
    count: int,
) -> tuple[int, int, int]:
    """Drop, finish or mark alive the pairs from `start` on, while `sums` has room after `count`.

    Returns the first pair not visited, the new count, and how many sums were tested.
    """
    tested = 0
    tilts_p, tilts_q = np.empty(min(side, len(p.xs))), np.empty(min(side, len(q.xs)))
    rows, columns = np.empty(len(tilts_p), np.int64), np.empty(len(tilts_q), np.int64)
    for pair in range(start, len(pairs)):
        i0, j0 = pairs[pair, 0], pairs[pair, 1]
        i1, j1 = min(i0 + side, len(p.xs)), min(j0 + side, len(q.xs))
        limit, least_p, least_q, roughness = bound(
            p, q, (i0, i1, j0, j1), side, most_corners, front, tilts_p, tilts_q
        )
        if least_p + least_q > limit:
            continue
        row_count = places_below(tilts_p, i1 - i0, limit - least_q, rows)
        column_count = places_below(tilts_q, j1 - j0, limit - least_p, columns)
        sums_left = row_count * column_count
        is_finished = sums_left <= most_sums
        needed = sums_left if is_finished else i1 - i0 + j1 - j0
        if count + needed >= due or tested > TESTED_AT_ONCE * due:
            return pair, count, tested
        end = np.uint64(count)
        if is_finished:
            for r in range(row_count):
                origin, room = (i0 + rows[r] << ROW_SHIFT) + j0, limit - tilts_p[rows[r]]
                for c in range(column_count):
                    sums.origins[end] = origin + columns[c]
                    end += np.uint64(tilts_q[np.uint64(columns[c])] <= room)
        else:
            # The best row and the best column make the front nearly final long before the leaves.
            alive[pair] = True
            stride = int(sampling * roughness) if 1 <= sampling * roughness < side else 1
            places_below(tilts_p, i1 - i0, least_p, rows)
            places_below(tilts_q, j1 - j0, least_q, columns)
            for j in range(j0, j1, stride):
                sums.origins[end] = (i0 + rows[0] << ROW_SHIFT) + j
                end += np.uint64(1)
            for i in range(i0, i1, stride):
                sums.origins[end] = (i << ROW_SHIFT) + j0 + columns[0]
                end += np.uint64(1)
        tested += as_int(end) - count
        count = keep_undominated(p, q, front, sums, count, as_int(end))
    return len(pairs), count, tested


def _most_sums(side: int) -> int:
    return side * side if side <= LEAF else min(FEW_SUMS * side, MOST_SUMS)


def _new_skyline(p: Points, q: Points) -> Skyline:
    """A skyline with room for the sums of any one pair of blocks."""
    largest_side = 2 * (max(len(p), len(q)) + WIDTH)
    room = _most_sums(largest_side) + LEAF**2 + 2 * (len(p) + len(q) + WIDTH)
    return Skyline(p[0] + q[0], p[-1, 0] + q[-1, 0], room, output_limit(p, q))


def _far_corners(p: Points, q: Points) -> Points | None:
    """The lower left corners of integer fronts so far out that floats would blur their tilts."""
    corners = [(front.item(0), front.item(-1)) for front in (p, q)]
    far = p.dtype.kind == "i" and max(abs(value) for each in corners for value in each) >= 2**40
    return np.array(corners) if far and max(*spans(p), *spans(q)) < 2**62 else None


def _run(problem: Problem) -> Pausable[Sum]:
    p, q = problem.p, problem.q
    if (corners := _far_corners(p, q)) is not None:
        p, q = p - corners[0], q - corners[1]
    skyline = _new_skyline(p, q)
    sides = padded_coordinates(p), padded_coordinates(q)

    def visit(pairs: Ints, start: int, side: int, alive: Array) -> tuple[int, float, bool]:
        start, skyline.count, tested = _visit(
            *(*sides, pairs, start, side, _most_sums(side), SAMPLING, MOST_CORNERS, alive),
            *(skyline.front, skyline.sums, skyline.due, skyline.count),
        )
        return start, problem.costs["bnb on points: tested sum"] * tested, False

    yield from BlockSearch(*sides, skyline, visit, problem.costs).run(BATCH + problem.points)
    points, pairs = skyline.result(len(p), len(q), problem.job.witnesses)
    return points if corners is None else points + corners.sum(axis=0), pairs


def _cost(problem: Problem) -> float:
    if problem.dense:
        return np.inf
    tests = TIED_PARTNERS * LEAF * problem.points if problem.many_ties else 0
    points, costs = max(problem.points, problem.front_size), problem.costs
    return costs["bnb on points: point"] * points + costs["bnb on points: tested sum"] * tests


METHOD = Method("bnb on points", _cost, _run)
