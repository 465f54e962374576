"""Branch and bound on points, for real coordinates and for integers spread far apart.

With any slope λ >= 0, call y + λx a point's *tilt*. A sum that the best known front does not
dominate lies below and left of one of that front's outer corners, so its tilt is at most the
corner's. The least tilts of two blocks therefore bound their pair. Tilts are floats and carry a
margin for their rounding; whether a sum is kept is decided on the coordinates themselves.
"""

from typing import Any

import numpy as np

from paretobench.algorithms.base.blocks import block_pairs
from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.base.method import Costs, Learnt, Method, Problem, Steps, pausing
from paretobench.algorithms.base.output import output_limit
from paretobench.algorithms.sparse.candidates import ROW_SHIFT, Sums, unpack
from paretobench.algorithms.sparse.skyline import Front, Side, Skyline, keep_undominated, last_up_to
from paretobench.primitives import lanes
from paretobench.primitives.fronts import spans
from paretobench.primitives.jit import inlined, kernel
from paretobench.primitives.types import Array, Floats, Ints, Points, as_int

WIDTH = 8
LEAF = 16
"""Blocks of this many points, at least WIDTH, are not split further."""
FEW_SUMS = 8
"""A larger pair is finished at once if it leaves at most this many sums a point to test."""
MOST_SUMS = 1 << 19
MOST_CORNERS = 32
"""A bound reads the front corner by corner if it has at most this many for each point."""
SAMPLING = 0.25
"""The best row and column are sampled in steps of this share of the blocks' own roughness."""
MERGE_SHARE = 0.1
BATCH = 1 << 16
CROWDED = 16
"""Pairs are crowded once a block is live with so many others on average."""


def _side(front: Points) -> Side:
    """The columns, with the last point repeated up to a multiple of WIDTH."""
    return Side(*(np.pad(column, (0, -len(front) % WIDTH), "edge") for column in front.T))


@inlined
def _tilts(xs: Any, ys: Any, slope: float) -> Any:
    return lanes.converted(xs, np.float64) * slope + lanes.converted(ys, np.float64)


@inlined
def _tilt_range(
    side: Side, start: int, end: int, slope: float, tilts: Floats
) -> tuple[float, float]:
    """Write a block's tilts, and return the least and the greatest."""
    least = most = _tilts(
        lanes.load(side.xs, start, WIDTH), lanes.load(side.ys, start, WIDTH), slope
    )
    for i in range(start, end, WIDTH):
        here = _tilts(lanes.load(side.xs, i, WIDTH), lanes.load(side.ys, i, WIDTH), slope)
        lanes.store(tilts, i - start, here)
        least, most = lanes.least(least, here), lanes.greatest(most, here)
    return lanes.lowest(least), -lanes.lowest(most * -1.0)


@inlined
def _highest_corner(
    front: Front, first: int, last: int, right: Any, bottom: Any, top: Any, slope: float
) -> float:
    """The greatest tilt among the outer corners, cut to a box. Extra corners can only raise it."""
    highest = lanes.filled(lanes.converted(lanes.load(front.xs, first, WIDTH), np.float64), -np.inf)
    for point in range(first, last + 1, WIDTH):
        xs, ys = lanes.load(front.xs, point + 1, WIDTH), lanes.load(front.ys, point, WIDTH)
        corners = _tilts(lanes.least(xs, right), lanes.least(ys, top), slope)
        raised = lanes.greatest(highest, corners)
        highest = lanes.if_less(lanes.filled(ys, bottom), ys, raised, highest)
    return float(-lanes.lowest(highest * -1.0))


@inlined
def _coarse_corner(
    front: Front, first: int, last: int, right: Any, bottom: Any, top: Any, slope: float, steps: int
) -> float:
    """At least `_highest_corner`, in so many steps: one corner stands for a whole run of them."""
    highest, stride = -np.inf, (last - first) // steps + 1
    for point in range(first, last + 1, stride):
        x, y = min(front.xs[min(point + stride, last + 1)], right), front.ys[point]
        if y > bottom:
            highest = max(highest, float(x) * slope + float(min(y, top)))
    return highest


@inlined
def _places_below(tilts: Floats, size: int, limit: float, places: Ints) -> int:
    """List the places whose tilt is not above the limit."""
    count = 0
    for start in range(0, size, WIDTH):
        here = lanes.load(tilts, start, WIDTH)
        bits = lanes.bits_less(lanes.filled(here, limit), here) ^ ((1 << WIDTH) - 1)
        while bits:
            places[np.uint64(count)] = start + lanes.first_bit(bits)
            count += 1
            bits &= bits - 1
    return count


@inlined
def _magnitude(p_column: Array, i0: int, i1: int, q_column: Array, j0: int, j1: int) -> float:
    of_p = max(abs(float(p_column[i0])), abs(float(p_column[i1 - 1])))
    return of_p + max(abs(float(q_column[j0])), abs(float(q_column[j1 - 1])))


@kernel
def _visit(
    p: Side,
    q: Side,
    pairs: Ints,
    start: int,
    side: int,
    most_sums: int,
    sampling: float,
    most_corners: int,
    alive: Array,
    front: Front,
    sums: Sums,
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
        left, right = p.xs[i0] + q.xs[j0], p.xs[i1 - 1] + q.xs[j1 - 1]
        top, bottom = p.ys[i0] + q.ys[j0], p.ys[i1 - 1] + q.ys[j1 - 1]
        first, last = as_int(last_up_to(front, left)), as_int(last_up_to(front, right))
        if front.ys[first] <= bottom:
            continue
        drop = float(top) - float(bottom)
        slope = drop / (float(right) - float(left))
        # Each tilt, and each sum of two, is off by a few roundings of this magnitude at most.
        margin = _magnitude(p.ys, i0, i1, q.ys, j0, j1) + slope * _magnitude(
            p.xs, i0, i1, q.xs, j0, j1
        )
        margin = margin * 2.0**-48 + 1e-300
        if not margin < 1e290:  # the tilts could overflow: keep everything
            slope, margin = 0.0, np.inf
        least_p, most_p = _tilt_range(p, i0, i1, slope, tilts_p)
        least_q, most_q = _tilt_range(q, j0, j1, slope, tilts_q)
        if last - first <= most_corners * side:
            limit = margin + _highest_corner(front, first, last, right, bottom, top, slope)
        else:  # sparse blocks over a dense front: the bound must not cost more than their pairs
            limit = margin + _coarse_corner(front, first, last, right, bottom, top, slope, side)
        if least_p + least_q > limit:
            continue
        row_count = _places_below(tilts_p, i1 - i0, limit - least_q, rows)
        column_count = _places_below(tilts_q, j1 - j0, limit - least_p, columns)
        if count + min(row_count * column_count, most_sums) + i1 - i0 + j1 - j0 >= len(sums.xs):
            return pair, count, tested
        end = np.uint64(count)
        if row_count * column_count <= most_sums:
            for r in range(row_count):
                origin, room = (i0 + rows[r] << ROW_SHIFT) + j0, limit - tilts_p[rows[r]]
                for c in range(column_count):
                    sums.origins[end] = origin + columns[c]
                    end += np.uint64(tilts_q[np.uint64(columns[c])] <= room)
        else:
            # The best row and the best column make the front nearly final long before the leaves.
            alive[pair] = True
            roughness = (most_p - least_p + most_q - least_q) / (2 * drop) * (i1 - i0 + j1 - j0)
            stride = int(sampling * roughness) if 1 <= sampling * roughness < side else 1
            _places_below(tilts_p, i1 - i0, least_p, rows)
            _places_below(tilts_q, j1 - j0, least_q, columns)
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
    room = _most_sums(2 * (max(len(p), len(q)) + WIDTH)) + LEAF**2 + 2 * (len(p) + len(q) + WIDTH)
    return Skyline(p[0] + q[0], p[-1, 0] + q[-1, 0], room, output_limit(p, q))


def _search(p: Points, q: Points, skyline: Skyline, costs: Costs) -> Steps[None]:
    """Complete the skyline."""
    sides, spent = (_side(p), _side(q)), 0.0
    rows, columns = len(sides[0].xs), len(sides[1].xs)
    for pairs, side, alive in block_pairs(rows, columns, BATCH + rows + columns):
        most_sums = _most_sums(side)
        spent += len(pairs) * (costs["bnb on points: pair of blocks"] + side)
        start = 0
        while start < len(pairs):
            front, sums, count = skyline.front, skyline.sums, skyline.count
            start, skyline.count, tested = _visit(
                *sides,
                pairs,
                start,
                side,
                most_sums,
                SAMPLING,
                MOST_CORNERS,
                alive,
                front,
                sums,
                count,
            )
            spent += costs["bnb on points: tested sum"] * tested
            if start < len(pairs) or skyline.waiting > MERGE_SHARE * skyline.size:
                spent += costs["bnb on points: merged sum"] * skyline.count
                skyline.merge()
            yield Learnt(spent, 0, skyline.size, len(pairs) * side > CROWDED * (rows + columns))
    skyline.merge()


def _result(p: Points, q: Points, skyline: Skyline, job: Job) -> Sum:
    """The complete skyline as points, with their witnesses if wanted."""
    points = np.empty((skyline.size, 2), p.dtype)
    pairs = np.empty((skyline.size, 2), np.int64) if job.witnesses else None
    unpack(skyline.sums, points, pairs)
    if pairs is not None:  # a row of the padding stands for the last point
        np.minimum(pairs, (len(p) - 1, len(q) - 1), out=pairs)
    return points, pairs


def _far_corners(p: Points, q: Points) -> Points | None:
    """The lower left corners of integer fronts so far out that floats would blur their tilts."""
    corners = [(front.item(0), front.item(-1)) for front in (p, q)]
    far = p.dtype.kind == "i" and max(abs(value) for each in corners for value in each) >= 2**40
    return np.array(corners) if far and max(*spans(p), *spans(q)) < 2**62 else None


def _steps(problem: Problem) -> Steps[Sum]:
    p, q = problem.p, problem.q
    if (corners := _far_corners(p, q)) is not None:
        p, q = p - corners[0], q - corners[1]
    skyline = _new_skyline(p, q)
    yield from _search(p, q, skyline, problem.costs)
    points, pairs = _result(p, q, skyline, problem.job)
    return points if corners is None else points + corners.sum(axis=0), pairs


def _cost(problem: Problem) -> float:
    if problem.dense:
        return np.inf
    return problem.costs["bnb on points: point"] * max(problem.points, problem.known_points)


METHOD = Method("bnb on points", _cost, pausing(_steps))
