"""Large sums of any coordinates: a coarse sum on a grid first, then the few pairs that come near.

It is the idea of `sieve.py`, with `envelopes` for the coarse sum. Both fronts are rounded down to
one grid, so a sum lies less than 2 cells right of and above its rounded self. A pair is dropped if
the coarse sum is at least 2 lower, 2 cells to its left. That shifted sum is the *ceiling*. The
same descent that found the coarse sum then finds the pairs below the ceiling.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.base.method import Forecast, Method, Pausable, Problem
from paretobench.algorithms.base.output import output_limit
from paretobench.algorithms.base.output_size import refuse
from paretobench.algorithms.base.staircases import table_for
from paretobench.algorithms.dense import envelopes
from paretobench.algorithms.dense.descent import Descent, Leaves
from paretobench.algorithms.dense.leaves import ceiling_of, lower_ends, new_scratch, rows_below
from paretobench.algorithms.dense.lines import COUNTING, LEAVES, WIDTH, Sides, sides_of, with_slack
from paretobench.algorithms.sparse.candidates import ROW_SHIFT, Sums, new_sums, sweep_into, unpacked
from paretobench.algorithms.sparse.sieve import COLUMNS_PER_POINT, grid_scale
from paretobench.primitives import lanes
from paretobench.primitives.bits import list_bits
from paretobench.primitives.jit import borrowing, borrowing_kernel, kernel
from paretobench.primitives.memory import fits
from paretobench.primitives.types import Array, Ints, Points

LEVELS_PER_CELL = 8
MOST_LEVELS = 1 << 27
BYTES_PER_CELL = 40
CANDIDATES = 1 << 15
"""The pairs that are sorted at a time: few enough to stay in the cache."""
MOST_CANDIDATES = 1 << 21
"""The most pairs from one leaf. With more, too many points share a cell, and the grid declines."""
TIED_SHARE = 1 / 8
"""Most sums are taken to tie if this share of all pairs is left to sort."""
COST_FACTOR, COST_FACTOR_WITH_TIES = 2.5, 12
"""The expected cost of the whole sum as a multiple of the coarse sum's, without and with ties."""
SAMPLES = 16
_EMPTY = 1 << 29


class GridFront(NamedTuple):
    """A front on the grid."""

    levels: Array
    """The rounded y of each point."""
    stairs: Array
    lowest: Array
    """The staircase where a cell has points, and _EMPTY elsewhere; from `padding` on."""
    later: Array
    """From 1 on: minus the number of points up to each cell, so it drops at those that have any."""


@kernel
def _rounded(front: Points, scale_x: float, scale_y: float, padding: int) -> GridFront:
    left, floor = math.floor(front[0, 0] * scale_x), math.floor(front[-1, 1] * scale_y)
    length = math.floor(front[-1, 0] * scale_x) - left + 1
    levels, stairs = np.empty(len(front), np.int32), np.empty(length, np.int32)
    lowest = np.empty(length + 4 * padding, np.int32)
    later = np.empty(1 + length + padding, np.int32)
    lowest[:], later[:] = _EMPTY, 0
    for i in range(len(front)):
        cell = math.floor(front[i, 0] * scale_x) - left
        levels[i] = lowest[np.uint64(padding + cell)] = math.floor(front[i, 1] * scale_y) - floor
        later[np.uint64(cell + 1)] = -1 - i
    level, count = _EMPTY, 0
    for cell in range(length):
        level = stairs[cell] = min(level, lowest[padding + cell])
        count = later[1 + cell] = min(count, later[1 + cell])
    later[1 + length :] = count
    return GridFront(levels, stairs, lowest, later)


@borrowing
def _list_pairs(
    p: GridFront, q: GridFront, i: int, j: int, room: int, found: Ints, count: int
) -> int:
    """List the pairs of points in two cells whose levels add up to less than `room`."""
    for row in range(-p.later[np.uint64(i + 1)] - 1, -p.later[np.uint64(i)] - 1, -1):
        left = room - p.levels[np.uint64(row)]
        for column in range(-q.later[np.uint64(j + 1)] - 1, -q.later[np.uint64(j)] - 1, -1):
            if q.levels[np.uint64(column)] >= left:
                break
            if count == len(found):
                return count
            found[np.uint64(count)] = (row << ROW_SHIFT) + column
            count += 1
    return count


@borrowing_kernel
def _near_pairs(
    sides: Sides,
    p: GridFront,
    q: GridFront,
    ceilings: Array,
    leaves: Leaves,
    start: int,
    enough: int,
    scratch: tuple[Ints, Ints],
    found: Ints,
) -> tuple[int, int, int]:
    """List the pairs below the ceiling, leaf by leaf from `start`, until there are `enough`.

    Returns the next leaf's place, the number of pairs, and the number of rows tested.
    """
    side, counting, (rows, entries) = sides.leaf, lanes.load(COUNTING, 0, WIDTH), scratch
    count = tested = 0
    padding = (len(q.lowest) - len(q.stairs)) // 4
    for at in range(start, len(leaves.ends) - 1):
        leaf = leaves.first + at
        k, ceiling = leaf * side, ceiling_of(ceilings, leaf * side, side, counting)
        for block in leaves.blocks[leaves.ends[at] : leaves.ends[at + 1]]:
            meets = sides.starts[0] + max(leaf - block, -1)
            left, right = lower_ends(sides, block, meets)
            if not (left < ceiling[0] or right < ceiling[1]):
                continue
            passing = rows_below(sides, p.later, block, meets, ceiling, counting, rows, 0)
            tested += passing
            for i in rows[:passing]:
                own, end = p.stairs[np.uint64(i)], np.uint64(0)
                for first in range(k, k + side, WIDTH):
                    sums = lanes.load(q.lowest, padding + first - i, WIDTH) + own
                    bits = lanes.bits_less(sums, lanes.load(ceilings, first, WIDTH))
                    if bits:
                        end = list_bits(bits, first, entries, end)
                for entry in entries[:end]:
                    count = _list_pairs(
                        p, q, i, entry - i, ceilings[np.uint64(entry)], found, count
                    )
        if count >= enough:
            return at + 1, count, tested
    return len(leaves.ends) - 1, count, tested


@kernel
def _gather(
    p: Points, q: Points, origins: Ints, front: Sums, size: int, spare: Sums
) -> tuple[int, int, Any, Any]:
    """Write the sums of these pairs to `spare`, and move there the front's points among them.

    They lie at most a cell left of earlier sums, so only the front's last points can be affected.
    Returns the points left in the front, those in `spare`, and the ends of their x.
    """
    count, xs, ys = len(origins), spare.xs, spare.ys
    left, right = p[-1, 0] + q[-1, 0], p[0, 0] + q[0, 0]
    for place in range(count):
        i, j = np.uint64(origins[place] >> ROW_SHIFT), np.uint64(np.uint32(origins[place]))
        x = xs[place] = p[i, 0] + q[j, 0]
        ys[place], spare.origins[place] = p[i, 1] + q[j, 1], origins[place]
        left, right = min(left, x), max(right, x)
    while size:  # up to the first point that lies further left, which may dominate some
        size -= 1
        xs[count], ys[count] = front.xs[size], front.ys[size]
        spare.origins[count] = front.origins[size]
        count, right = count + 1, max(right, xs[count])
        if front.xs[size] < left:
            return size, count, front.xs[size], right
    return size, count, left, right


def _with_room(sums: Sums, kept: int, room: int) -> Sums:
    if room <= len(sums.xs):
        return sums
    larger = new_sums(2 * room, sums.xs.dtype)
    for new, old in zip(larger, sums, strict=True):
        new[:kept] = old[:kept]
    return larger


def _ceilings(values: Array, top: int) -> Array:
    """For each cell, the level from which a sum there is surely dominated. None is above `top`."""
    return np.concatenate(([top + 3] * 2, np.minimum.accumulate(values) + 2), dtype=np.int32)


def _run(problem: Problem) -> Pausable[Sum | None]:
    p, q, costs = problem.p, problem.q, problem.costs
    cells = COLUMNS_PER_POINT * problem.points
    scales = (
        grid_scale(p, q, 0, cells),
        grid_scale(p, q, 1, min(LEVELS_PER_CELL * cells, MOST_LEVELS)),
    )
    if not all(scales) or not fits(BYTES_PER_CELL * cells):
        return None
    if swap := len(q) < len(p):
        p, q = q, p
    of_p, of_q = (_rounded(front, *scales, max(LEAVES)) for front in (p, q))
    sides, length = sides_of(of_p.stairs, of_q.stairs), len(of_p.stairs) + len(of_q.stairs) - 1
    table = table_for(of_p.stairs, of_q.stairs, Job(), sides.leaf)
    spent = costs["grid: point"] * problem.points / 8
    for coarse in envelopes.fill(sides, table, length, costs):
        yield Forecast(spent, COST_FACTOR * coarse.remaining, is_reliable=True)
        if problem.many_ties:  # pairs that nearly tie will crowd the cells too
            yield Forecast(spent, COST_FACTOR_WITH_TIES * coarse.remaining, is_reliable=True)
        spent += coarse.remaining

    ceilings = _ceilings(table[0], int(of_p.levels[0] + of_q.levels[0]))
    descent = Descent(with_slack(sides, len(of_q.stairs)), length)
    scratch = new_scratch(sides).rows, new_scratch(sides).rows
    found = np.empty(MOST_CANDIDATES, np.int64)

    def near_pairs(first: int, last: int) -> Iterator[tuple[Ints, int, int]]:
        for batch in descent.leaves(first, last):
            at = 0
            while at < len(batch.ends) - 1:
                start = at
                at, count, rows = _near_pairs(
                    sides, of_p, of_q, ceilings, batch, at, CANDIDATES, scratch, found
                )
                yield found[:count], rows, at - start

    def cost_of(pairs: Ints, rows: int, leaves: int) -> float:
        if len(pairs) == len(found):  # the buffer is full, so pairs may be missing
            return math.inf
        crowding = math.log2(2 + len(pairs) / (4 * sides.leaf * leaves))  # a cell's sums are sorted
        each_row = 3 * costs["simd: row and cell"] * sides.leaf
        return costs["grid: pair"] * crowding * len(pairs) + each_row * rows

    sampled = descent.sample()
    sample = sum(cost_of(*each) for leaf in sampled for each in near_pairs(leaf, leaf + 1))
    expected = sample * descent.count / len(sampled)
    many_ties = expected > costs["grid: pair"] * TIED_SHARE * problem.pairs
    yield Forecast(spent, expected, many_ties=many_ties, is_reliable=True)

    limit, size, since = output_limit(p, q), 0, 0.0
    front, spare = new_sums(4 * problem.points, p.dtype), new_sums(0, p.dtype)
    for pairs, *work in near_pairs(0, descent.count):
        since += cost_of(pairs, *work)
        if since == math.inf:
            return None
        if since > 2 * expected:  # the sample has missed something
            yield Forecast(spent + since, front_size=size)
        if len(pairs):
            front = _with_room(front, size, size + len(pairs) + 1)
            spare = _with_room(spare, 0, len(front.xs))
            size, *gathered = _gather(p, q, pairs, front, size, spare)
            size += sweep_into(Sums(*(column[size:] for column in front)), spare, *gathered)
        if size > 2 * limit:
            refuse(limit)
    if size > limit:
        refuse(limit)
    points, witnesses = unpacked(front, size, problem.job.witnesses)
    return points, witnesses[:, ::-1] if swap and witnesses is not None else witnesses


@kernel
def _crowding(p: Points, q: Points, cells: int) -> float:
    """About how many points share a cell, and at least 1."""
    width = float(p[-1, 0]) - float(p[0, 0]) + float(q[-1, 0]) - float(q[0, 0])
    cell, shared = width / cells, 0
    for front in (p, q):
        for sample in range(SAMPLES):
            start = end = len(front) * sample // SAMPLES
            while end < min(len(front), start + 64) and front[end, 0] <= front[start, 0] + cell:
                end += 1
            shared += end - start
    return max(1.0, shared / (2 * SAMPLES) - 1)


def _cost(problem: Problem) -> float:
    if problem.dense:
        return math.inf
    crowding = _crowding(problem.p, problem.q, COLUMNS_PER_POINT * problem.points)
    return problem.costs["grid: point"] * problem.points * crowding + 3 * problem.costs["a start"]


METHOD = Method("grid", _cost, _run)
