"""The quadratic floor for any coordinates: all sums from left to right, a slab of x at a time.

Each row has a run of columns in a slab, less those that are no lower than the sum so far. The slab
is cut into cells, and each cell remembers a few of its best sums, which drop the ties among the
others. What is left is sorted, and is final. Memory is linear in input plus output.
"""

import math
import sys
from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.base.job import DENSE_CELLS_PER_POINT, Sum
from paretobench.algorithms.base.method import Method, Problem, without_pauses
from paretobench.algorithms.base.output import output_limit
from paretobench.algorithms.base.output_size import refuse
from paretobench.algorithms.sparse.candidates import (
    ROW_SHIFT,
    Buckets,
    Sums,
    buckets_over,
    cell_of,
    new_sums,
    sweep_into,
    unpack,
)
from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing, kernel
from paretobench.primitives.types import Array, Ints, Points, as_int

PAIRS_PER_POINT = 400
"""A sum counts as large if more than 1 / PAIRS_PER_POINT of its pairs are non-dominated."""
MOST_ROWS = 400
"""A front is short up to this many points. With more, pruning should beat adding all pairs."""
CELLS, REMEMBERED = 512, 4
_EVERYONE = (1 << REMEMBERED) - 1
NEW_SUMS, NEW_SUMS_PER_ROW = 2048, 2
"""The target number of sums that a slab leaves to sort: a constant, and more for each row."""
PAIRS_PER_NEW_SUM = 16
"""The most pairs that a slab should test per target sum, since a narrower slab skips more."""
ROOM = 4
"""A slab that leaves this multiple of the target is restarted with a smaller width."""
RUN = 16
"""The pairs that a row adds between two attempts to skip columns."""
SKIP = 10
"""The cost of starting a row or of skipping columns, in pairs."""
ROW_ORDER = (0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15)
"""Every 16th row goes first, so that the ceilings are nearly final early."""


class RowCursors(NamedTuple):
    """For each row, its first column beyond the slabs so far, and the x of that sum."""

    columns: Ints
    xs: Array


@borrowing
def first_below(own: Any, q: Points, j: int, lowest: Any) -> int:
    """The first column from j on whose sum is lower than this, by steps that double."""
    end, step = j, 1
    while end < len(q) and own + q[np.uint64(end), 1] >= lowest:
        j, end, step = end + 1, min(end + step, len(q)), 2 * step
    while j < end:
        middle = (j + end) >> 1
        j, end = (middle + 1, end) if own + q[np.uint64(middle), 1] >= lowest else (j, middle)
    return j


class Cells(NamedTuple):
    """Equal parts of a slab."""

    buckets: Buckets
    best: Array
    """For each cell, the x of REMEMBERED of its best sums, and then their y."""
    lowest: Array
    ceilings: Array
    """The least y in the cells before, as last brought up to date."""


@borrowing
def _is_new(cells: Cells, cell: Any, x: Any, y: Any) -> bool:
    """Whether no sum that the cell knows is as good."""
    at = 2 * REMEMBERED * as_int(cell)
    xs = lanes.load(cells.best, at, REMEMBERED)
    ys = lanes.load(cells.best, at + REMEMBERED, REMEMBERED)
    further = lanes.bits_less(lanes.filled(xs, x), xs)
    lower = lanes.bits_less(lanes.filled(ys, y), ys)
    return bool((further | lower) + (y < cells.ceilings[cell]) > _EVERYONE)  # in one branch


@borrowing
def _remember(cells: Cells, cell: Any, x: Any, y: Any, turn: int) -> None:
    """The sum takes the place of one that it beats, or else of any."""
    at = 2 * REMEMBERED * as_int(cell)
    xs = lanes.load(cells.best, at, REMEMBERED)
    ys = lanes.load(cells.best, at + REMEMBERED, REMEMBERED)
    beaten = ~(lanes.bits_less(xs, x) | lanes.bits_less(ys, y)) & _EVERYONE
    at += lanes.first_bit(beaten) if beaten else turn % REMEMBERED
    cells.best[np.uint64(at)], cells.best[np.uint64(at + REMEMBERED)] = x, y


@borrowing
def _add_row(
    p: Points, q: Points, i: int, j: int, right: Any, cells: Cells, found: Sums, count: int
) -> tuple[int, int, int]:
    """List a row's new sums from column j on. Returns the next column, the count and the work."""
    own_x, own_y, work = p[i, 0], p[i, 1], 0
    last_cell, streak = np.uint64(CELLS), 0
    while j < len(q) and own_x + q[np.uint64(j), 0] <= right and count + RUN <= len(found.xs):
        end = min(j + RUN, len(q))
        ceiling = cells.ceilings[cell_of(own_x + q[np.uint64(j), 0], cells.buckets)]
        if own_y + q[np.uint64(min(j + RUN // 4, end - 1)), 1] >= ceiling:
            j, work = first_below(own_y, q, j + 1, ceiling), work + SKIP
            continue
        for column in range(np.uint64(j), np.uint64(end)):
            x, y = own_x + q[column, 0], own_y + q[column, 1]
            if x > right:
                return as_int(column), count, work + as_int(column) - j
            cell = cell_of(x, cells.buckets)
            if _is_new(cells, cell, x, y):
                last_cell, streak = cell, (streak + 1) * (cell == last_cell)
                if streak < REMEMBERED:  # more would push out the row's own, and stall each load
                    _remember(cells, cell, x, y, count)
                cells.lowest[cell] = min(cells.lowest[cell], y)
                place, count = np.uint64(count), count + 1
                found.xs[place], found.ys[place] = x, y
                found.origins[place] = (i << ROW_SHIFT) + as_int(column)
        j, work = end, work + RUN
    return j, count, work


@kernel
def _gather(
    p: Points,
    q: Points,
    rows: RowCursors,
    later: RowCursors,
    left: Any,
    right: Any,
    lowest: Any,
    found: Sums,
) -> tuple[int, int, int, Any]:
    """List the sums up to `right` that may be new, and fill `later`, unless `found` gets full.

    Returns their number, the work, the pairs in all slabs so far, and the next slab's least x.
    """
    room = np.empty((2 + 2 * REMEMBERED) * CELLS, p.dtype)
    for at in range(len(room)):
        room[at] = lowest  # a sum is remembered only if it is lower
    buckets = buckets_over(left, right, CELLS - 2)
    cells = Cells(buckets, room[2 * CELLS :], room[:CELLS], room[CELLS : 2 * CELLS])
    count = work = passed = known = 0
    following = p[-1, 0] + q[-1, 0]
    for first in ROW_ORDER:
        for i in range(first, len(p), len(ROW_ORDER)):
            j, x = rows.columns[i], rows.xs[i]
            if x <= right and j < len(q):
                j, count, more = _add_row(p, q, i, j, right, cells, found, count)
                x, work = p[i, 0] + q[min(j, len(q) - 1), 0], work + more + SKIP
                if count > known + CELLS // 2:
                    known, least = count, lowest
                    for cell in range(CELLS):
                        cells.ceilings[cell], least = least, min(least, cells.lowest[cell])
            later.columns[i], later.xs[i], passed = j, x, passed + j
            following = min(following, x) if j < len(q) else following
    return count, work, passed, following


def _solve(problem: Problem) -> Sum:
    p, q, job = problem.p, problem.q, problem.job
    if swap := len(q) < len(p):
        p, q = q, p
    limit, number = output_limit(p, q), int if p.dtype.kind == "i" else float
    # Room for the limit costs addresses only: pages are taken as they are written.
    points = np.empty((limit + 1, 2), p.dtype)
    pairs = np.empty((limit + 1, 2), np.int64) if job.witnesses else None
    rows, later = (RowCursors(np.zeros(len(p), np.int64), p[:, 0] + q[0, 0]) for _ in range(2))
    wanted, all_pairs = NEW_SUMS + NEW_SUMS_PER_ROW * len(p), len(p) * len(q)
    found, front = (new_sums(ROOM * wanted + RUN, p.dtype) for _ in range(2))
    first = p[0] + q[0]
    unpack(Sums(first[:1], first[1:], np.zeros(1, np.int64)), points[:1], pairs)
    (left, lowest), last = first.tolist(), p.item(-2) + q.item(-2)
    width, size, passed = (last / 2 - left / 2) * min(1, wanted / all_pairs), 1, 0
    while passed < all_pairs:
        right = min(left + number(width), last)
        count, work, so_far, following = _gather(p, q, rows, later, left, right, lowest, found)
        if count + RUN > len(found.xs):
            if right == left:
                found, front = (new_sums(2 * len(found.xs), p.dtype) for _ in range(2))
            width = (right / 2 - left / 2) / 4
            continue
        if count:
            new = sweep_into(front, found, count, left, right)
            size -= front.xs.item(0) == points.item(size - 1, 0)  # floats may tie with the first
            if size + new > limit:
                refuse(limit)
            unpack(front, points[size : size + new], None if pairs is None else pairs[size:])
            size, lowest = size + new, front.ys.item(new - 1)
        fullness = max(count / wanted, work / wanted / PAIRS_PER_NEW_SUM, 1 / 2)
        width = min(max(width, (following / 2 - left / 2) / CELLS) / fullness, sys.float_info.max)
        rows, later, left, passed = later, rows, following, so_far
    points.resize((size, 2), refcheck=False)
    if pairs is None:
        return points, None
    pairs.resize((size, 2), refcheck=False)
    return points, pairs[:, ::-1] if swap else pairs


def is_not_worth_pruning(problem: Problem) -> bool:
    """Whether most sums tie, or many are non-dominated, or one front is short."""
    large = max(DENSE_CELLS_PER_POINT * problem.points, problem.pairs / PAIRS_PER_POINT)
    are_few = min(len(problem.p), len(problem.q)) <= MOST_ROWS
    return problem.many_ties or problem.front_size > large or are_few


def _cost(problem: Problem) -> float:
    """The sums that are sorted grow with the points, and slowly with the rows."""
    sorted_sums = problem.points * math.log2(1 + min(len(problem.p), len(problem.q)))
    cost = problem.costs["slabs: pair"] * problem.pairs + problem.costs["slabs: sum"] * sorted_sums
    return cost if is_not_worth_pruning(problem) and not problem.dense else math.inf


METHOD = Method("slabs", _cost, without_pauses(_solve), is_predictable=True)
