"""For fronts whose points are spaced alike, as `numpy.linspace` makes them.

Then the pairs (i, j) with one i + j, a *site*, add up to nearly the same place, and a few of
their sums dominate all the others. Rounding decides which, so no bound can drop the rest. A table
keeps three sums for each site, and pairs are tested against them in vectors, a site in each lane.
A sum is dropped only if a true sum dominates it, and what the table cannot hold goes to the
skyline. So the result is exact for any fronts; only the time depends on their spacing.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.base.job import Sum
from paretobench.algorithms.base.method import Method, Pausable, Problem
from paretobench.algorithms.base.output import output_limit
from paretobench.algorithms.sparse.bounds import (
    MOST_CORNERS,
    bound,
    padded_coordinates,
    places_below,
)
from paretobench.algorithms.sparse.candidates import ROW_SHIFT, Sums
from paretobench.algorithms.sparse.search import BlockSearch
from paretobench.algorithms.sparse.skyline import Coordinates, Front, Skyline, keep_undominated
from paretobench.primitives import lanes
from paretobench.primitives.hulls import merge_convex
from paretobench.primitives.jit import borrowing, borrowing_kernel, kernel
from paretobench.primitives.types import Array, Ints, Points

SLOTS = 3
LANES = 4
LEAF = 128
"""Pairs of blocks of this side are not split further."""
NEAR = 2
"""The rows on either side of the convex path that seed each site."""
COARSE_POINTS = 1000
LEAST_STRIDE = 16
"""The coarse sum only seeds the search, so it must cost little even if it cannot be pruned."""
BATCH = 1 << 12
SAMPLES = 16
SAMPLED_ROWS = 48


class SiteSums(NamedTuple):
    """For each slot and site, a sum. A site's x never fall from slot to slot, nor its y rise."""

    xs: Array
    ys: Array
    origins: Ints


@borrowing
def _enter(table: SiteSums, k: int, x: Any, y: Any, origin: int) -> int:
    """Take a sum into its site, unless it is dominated there. Returns one pushed out, or -1."""
    xs, ys, origins = table
    site, before, after = np.uint64(k), 0, 0
    for slot in range(SLOTS):
        if xs[slot, site] <= x and ys[slot, site] <= y:
            return -1
        before += xs[slot, site] < x
        after += ys[slot, site] < y
    pushed_out, end = -1, SLOTS - after
    if before == end:  # it dominates none, so a repeated slot gives way, or else an outer one
        free = 0 if before > 1 else SLOTS - 1
        pushed_out = origins[free, site]
        for slot in range(SLOTS - 1):
            if origins[slot, site] == origins[slot + 1, site]:
                free, pushed_out = slot, -1
        step = 1 if free < before else -1
        before -= step > 0
        for slot in range(free, before, step):
            xs[slot, site], ys[slot, site] = xs[slot + step, site], ys[slot + step, site]
            origins[slot, site] = origins[slot + step, site]
        end = before + 1
    for slot in range(before, end):
        xs[slot, site], ys[slot, site], origins[slot, site] = x, y, origin
    return pushed_out


def _convex_path(p: Points, q: Points) -> Ints:
    """For each site, the row that taking the steeper edge first leads to."""
    (xs_p, ys_p), (xs_q, ys_q) = (front.T.astype(np.float64, order="C") for front in (p, q))
    path = np.empty(len(p) + len(q) - 1, np.int64)
    merge_convex(ys_p, ys_q, (xs_p, xs_q), None, path)
    return path


def _coarse_path(problem: Problem) -> Ints:
    """For each site, a row interpolated between the witnesses of a sum of subsampled fronts."""
    p, q = problem.p, problem.q
    stride = max(LEAST_STRIDE, problem.points // COARSE_POINTS)
    rows, columns = (np.append(np.arange(0, len(f) - 1, stride), len(f) - 1) for f in (p, q))
    _, pairs = problem.solve_part(p[rows], q[columns])
    sites, first = np.unique(rows[pairs[:, 0]] + columns[pairs[:, 1]], return_index=True)
    path: Ints = np.interp(np.arange(problem.points - 1), sites, rows[pairs[first, 0]]).round()
    return path.astype(np.int64)


@borrowing_kernel
def _seed(p: Points, q: Points, convex: Ints, coarse: Ints, table: SiteSums) -> None:
    """Start each site on both paths. A sum that is pushed out here is met again by the search."""
    for k in range(table.xs.shape[1]):
        site = min(k, len(convex) - 1)
        i = min(max(coarse[site], site + 1 - len(q)), site, len(p) - 1)
        for slot in range(SLOTS):
            table.xs[slot, k] = p[i, 0] + q[site - i, 0]
            table.ys[slot, k] = p[i, 1] + q[site - i, 1]
            table.origins[slot, k] = (i << ROW_SHIFT) + site - i
        first = max(convex[site] - NEAR, site + 1 - len(q), 0)
        last = min(convex[site] + NEAR, site, len(p) - 1)
        for i in range(first, last + 1):
            x, y = p[i, 0] + q[site - i, 0], p[i, 1] + q[site - i, 1]
            _enter(table, k, x, y, (i << ROW_SHIFT) + site - i)


@borrowing
def _first_new_sum(
    p: Coordinates, wide: Coordinates, table: SiteSums, k: int, start: int, end: int, top: Any
) -> Any:
    """The first row from `start` with a sum that its site lacks, and a bit for each such site."""
    xs, ys = table.xs, table.ys
    x0, y0 = lanes.load(xs[0], k, LANES), lanes.load(ys[0], k, LANES)
    x1, y1 = lanes.load(xs[1], k, LANES), lanes.load(ys[1], k, LANES)
    x2, y2 = lanes.load(xs[2], k, LANES), lanes.load(ys[2], k, LANES)
    for i in range(start, end):
        x = lanes.load(wide.xs, LANES + k - i, LANES) + p.xs[np.uint64(i)]
        y = lanes.load(wide.ys, LANES + k - i, LANES) + p.ys[np.uint64(i)]
        ceiling = lanes.if_less(x, x1, lanes.if_less(x, x0, top, y0), lanes.if_less(x, x2, y1, y2))
        bits = lanes.bits_less(y, ceiling)
        if bits:
            return i, bits
    return end, 0


@borrowing
def _test_pairs(
    p: Coordinates,
    wide: Coordinates,
    box: tuple[int, int, int, int],
    table: SiteSums,
    top: Any,
    out: Ints,
    count: int,
) -> tuple[int, int]:
    """Enter the sums of rows i0 to i1 and columns j0 to j1. Lists after `count` those pushed out.

    Returns the new count, and how many sums were new.
    """
    i0, i1, j0, j1 = box
    new_sums, columns = 0, len(wide.xs) - 2 * LANES
    for k in range(i0 + j0, i1 + j1 - 1, LANES):
        i, end = max(i0, k - j1 + 1), min(i1, k + LANES - j0)
        while i < end:
            i, bits = _first_new_sum(p, wide, table, k, i, end, top)
            while bits:
                site = k + lanes.first_bit(bits)
                bits &= bits - 1
                j = site - i
                if j0 <= j < min(j1, columns):
                    x, y = p.xs[i] + wide.xs[LANES + j], p.ys[i] + wide.ys[LANES + j]
                    out[count] = _enter(table, site, x, y, (i << ROW_SHIFT) + j)
                    count, new_sums = count + (out[count] >= 0), new_sums + 1
            i += 1
    return count, new_sums


@kernel
def _visit(
    p: Coordinates,
    q: Coordinates,
    wide: Coordinates,
    sizes: tuple[int, int],
    pairs: Ints,
    start: int,
    side: int,
    leaf: bool,
    alive: Array,
    table: SiteSums,
    top: Any,
    front: Front,
    sums: Sums,
    count: int,
) -> tuple[int, int, int, int]:
    """Drop, finish or mark alive the pairs from `start` on, while `sums` has room after `count`.

    Returns the first pair not visited, the new count, and how many sums were tested and were new.
    """
    tested = new_sums = 0
    tilts_p, tilts_q = np.empty(min(side, len(p.xs))), np.empty(min(side, len(q.xs)))
    rows, columns = np.empty(len(tilts_p), np.int64), np.empty(len(tilts_q), np.int64)
    for pair in range(start, len(pairs)):
        if leaf and count + side * side >= len(sums.xs):
            return pair, count, tested, new_sums
        i0, j0 = pairs[pair, 0], pairs[pair, 1]
        i1, j1 = min(i0 + side, len(p.xs)), min(j0 + side, len(q.xs))
        limit, least_p, least_q, _ = bound(
            p, q, (i0, i1, j0, j1), side, MOST_CORNERS, front, tilts_p, tilts_q
        )
        if least_p + least_q > limit:
            continue
        alive[pair] = not leaf
        if leaf:
            last_row = places_below(tilts_p, i1 - i0, limit - least_q, rows) - 1
            last_column = places_below(tilts_q, j1 - j0, limit - least_p, columns) - 1
            if min(last_row, last_column) < 0:
                continue
            i0, i1 = min(i0 + rows[0], sizes[0] - 1), min(i0 + rows[last_row] + 1, sizes[0])
            j1 = min(j0 + columns[last_column] + 1, sizes[1])
            j0 = min(j0 + columns[0], sizes[1] - 1)
            end, found = _test_pairs(p, wide, (i0, i1, j0, j1), table, top, sums.origins, count)
            count = keep_undominated(p, q, front, sums, count, end)
            tested, new_sums = tested + (i1 - i0) * (j1 - j0), new_sums + found
    return len(pairs), count, tested, new_sums


@kernel
def _hand_in(
    p: Coordinates, q: Coordinates, table: SiteSums, front: Front, sums: Sums, count: int
) -> int:
    """Add the table's sums that the front lacks to the waiting ones, and return the new count."""
    end, last = count, -1
    for site in range(table.origins.shape[1]):
        for slot in range(SLOTS):
            origin = sums.origins[np.uint64(end)] = table.origins[slot, site]
            end, last = end + (origin != last), origin
    return keep_undominated(p, q, front, sums, count, end)


def _run(problem: Problem) -> Pausable[Sum]:
    p, q, costs = problem.p, problem.q, problem.costs
    sides, sites = (padded_coordinates(p), padded_coordinates(q)), problem.points + LANES
    wide = Coordinates(*(np.pad(column, LANES, "edge") for column in q.T))
    xs, ys = np.empty((2, SLOTS, sites), p.dtype)
    table = SiteSums(xs, ys, np.empty((SLOTS, sites), np.int64))
    _seed(p, q, _convex_path(p, q), _coarse_path(problem), table)
    room = SLOTS * sites + LEAF * LEAF + 2
    skyline = Skyline(p[0] + q[0], p[-1, 0] + q[-1, 0], room, output_limit(p, q))
    top = p.dtype.type(np.inf if p.dtype.kind == "f" else p[0, 1] + q[0, 1] + 1)

    def hand_in() -> None:
        skyline.merge()
        skyline.count = _hand_in(*sides, table, skyline.front, skyline.sums, skyline.count)
        skyline.merge()

    def visit(pairs: Ints, start: int, side: int, alive: Array) -> tuple[int, float, bool]:
        start, skyline.count, tested, new_sums = _visit(
            *(*sides, wide, (len(p), len(q)), pairs, start, side, side <= LEAF, alive),
            *(table, top, skyline.front, skyline.sums, skyline.count),
        )
        for_new_sums = costs["sites: new sum"] * new_sums
        helps = (
            for_new_sums <= costs["bnb on points: tested sum"] * tested
        )  # the cost without a table
        # While the table helps, no other method would be quicker on floats.
        return (
            start,
            costs["sites: tested sum"] * tested + for_new_sums,
            helps and p.dtype.kind == "f",
        )

    hand_in()
    yield from BlockSearch(*sides, skyline, visit, costs).run(BATCH)
    hand_in()
    return skyline.result(len(p), len(q), problem.job.witnesses)


@kernel
def _spaced_alike(p: Points, q: Points) -> bool:
    """Whether the sums of most sampled sites are dominated by a few of their own.

    Each is sampled where the two fronts have the same slope, if they are convex, and with rows at
    growing distances from there.
    """
    few = 0
    xs, ys = np.empty(SAMPLED_ROWS, p.dtype), np.empty(SAMPLED_ROWS, p.dtype)
    for sample in range(SAMPLES):
        k = (len(p) + len(q) - 2) * (2 * sample + 1) // (2 * SAMPLES)
        first, last = max(0, k - len(q) + 1), min(k, len(p) - 1)
        middle = first + (last - first) // 2
        size = 0
        for turn in range(SAMPLED_ROWS):
            i = middle + (turn * turn // 8 + turn // 2) * (1 if turn % 2 else -1)
            if first <= i <= last:
                xs[size], ys[size] = p[i, 0] + q[k - i, 0], p[i, 1] + q[k - i, 1]
                size += 1
        kept = 0
        for own in range(size):
            beaten = False
            for other in range(size):
                better = xs[other] < xs[own] or ys[other] < ys[own] or other < own
                beaten |= xs[other] <= xs[own] and ys[other] <= ys[own] and better
            kept += not beaten
        few += kept <= SLOTS and _within_a_step(p, q, middle, k - middle)
    return 4 * few >= 3 * SAMPLES


@borrowing
def _within_a_step(p: Points, q: Points, i: int, j: int) -> bool:
    """Whether a few steps forward in p and back in q move a sum far less than one step does."""
    steps = min(SLOTS + 1, len(p) - 1 - i, j)
    for axis in range(2):
        forward = abs(float(p[i + steps, axis]) - float(p[i, axis]))
        back = abs(float(q[j, axis]) - float(q[j - steps, axis]))
        if 2 * SLOTS * SLOTS * abs(forward - back) <= forward:
            return True
    return False


def _cost(problem: Problem) -> float:
    if problem.dense:
        return math.inf
    p, q = problem.p, problem.q
    largest = max(abs(front.item(at)) for front in (p, q) for at in (0, 1, -2, -1))
    exact_tilts = p.dtype.kind == "f" or largest < 2**40
    if not exact_tilts or min(len(p), len(q)) < LEAF or not _spaced_alike(p, q):
        return math.inf
    tested = problem.pairs if problem.many_ties and problem.frame else 0
    costs = problem.costs
    return costs["sites: point"] * problem.points + costs["sites: tested sum"] * tested


METHOD = Method("sites", _cost, _run)
