"""The Pareto sum of two fronts with three objectives or more: sieve the pairs, filter the rest.

In a sum of several sets, a choice from all can be non-dominated only if the choice from any two of
them is. So where one front is itself a sum, the small sums of its parts with the other front rule
out most pairs beforehand.
"""

import functools
import math

import numpy as np

from paretobench.algorithms.base.job import Caps, Job, Sum
from paretobench.algorithms.base.output_size import (
    check_size,
    most_points,
    refuse,
    refuse_by_sample,
)
from paretobench.algorithms.spatial import sieve
from paretobench.algorithms.spatial import tree as trees
from paretobench.algorithms.spatial.boxes import boxed
from paretobench.algorithms.spatial.columns import Columns, as_floats, sums_of
from paretobench.algorithms.spatial.filter import spatial_front_rows
from paretobench.algorithms.spatial.grid import Grid, grid_for
from paretobench.algorithms.spatial.history import History, reach_of
from paretobench.algorithms.spatial.keys import keys_of
from paretobench.algorithms.spatial.sieve import Masks
from paretobench.algorithms.spatial.tree import WIDE, Tree
from paretobench.primitives.fronts import rows_within, take
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import ROUNDING, SAFE_WHOLE_FLOAT, Array, Floats, Ints, Points

MOST_CELLS = 1 << 21
PAIRS_PER_CELL = 8
CEILINGS_PER_POINT = 256
LARGER_THAN_PART = 6
"""A part's own sum pays only if the whole front has so many times its points."""


def _grid(rows: Floats, columns: Columns, margins: Floats, caps: Floats) -> Grid:
    pairs, points = len(rows) * len(columns.points), len(rows) + len(columns.points)
    cells = max(1, min(MOST_CELLS, pairs // PAIRS_PER_CELL, CEILINGS_PER_POINT * points))
    return grid_for(rows, columns.floats, cells, margins, caps)


def _mask(part: Points, columns: Columns, rounding: Floats) -> Array:
    """A bit for each pair, unless another is better in every objective whatever the rounding."""
    rows = as_floats(part)[0]
    margins = ROUNDING * reach_of(rows) + ROUNDING * columns.reach + rounding + 1e-300

    def needed(pairs: Array) -> Ints:
        sums = sums_of(rows, columns.floats, pairs, columns.order)
        front = take(sums, spatial_front_rows(sums, thinned=True))
        tree = trees.tree_of(front.T, boxed(*keys_of(front)))
        with np.errstate(over="ignore"):
            return np.flatnonzero(~trees.covered(tree, sums - margins))

    no_caps = np.full(len(margins), math.inf)
    grid = _grid(rows, columns, margins, no_caps)
    pairs = sieve.survivors(rows, columns, grid, None, needed)
    flags = np.zeros((len(part), columns.leaves * WIDE), bool)
    flags[tuple(take(pairs, needed(pairs)).T)] = True
    return np.packbits(flags, axis=1, bitorder="little").view("<u2").astype(np.uint16)


def _masks(parts: list[tuple[Points, Ints]], columns: Columns, rounding: Floats) -> Masks:
    starts = np.cumsum([0, *(len(part) for part, _ in parts)])
    return Masks(
        np.concatenate([_mask(part, columns, rounding) for part, _ in parts]),
        np.column_stack([rows + start for (_, rows), start in zip(parts, starts, strict=False)]),
    )


def _front_within(sums: Points, caps: Caps | None) -> Ints:
    inside = rows_within(sums, caps) if caps else None
    if inside is None:
        return spatial_front_rows(sums, thinned=True) if len(sums) else np.empty(0, np.int64)
    return inside[_front_within(take(sums, inside), None)]


@kernel
def _rows_tried(
    p: Floats, q: Floats, tree: Tree, error: Floats, caps: Floats, i: int, j: int
) -> int:
    """For `refuse_by_sample`. `tree` holds q. A pair beyond the caps takes no rows."""
    rest = np.empty(len(error))
    for turn in range(1, len(p)):
        row = (i + turn * 2_147_483_647) % len(p)  # a prime stride meets a better row early
        for axis in range(len(rest)):
            if p[i, axis] + q[j, axis] > caps[axis]:
                return 0
            rest[axis] = p[i, axis] + q[j, axis] + error[axis] - p[row, axis]
        if trees.covers(tree, rest):
            return turn
    return len(p)


def _sieved(
    p: Points, columns: Columns, masks: Masks | None, caps: Caps | None, first_of: int | None
) -> tuple[Points, Ints]:
    """Among equal sums, the first row wins of side `first_of`: 0 for p, 1 for the columns."""
    q, (rows, lows), objectives = columns.points, as_floats(p), p.shape[1]
    error = ROUNDING * reach_of(rows) + ROUNDING * columns.reach
    margins = np.zeros(objectives)
    if p.dtype.kind == "i":
        margins = np.where(
            error < ROUNDING * SAFE_WHOLE_FLOAT, [*[-1] * (objectives - 1), 0], error
        )
    if first_of is not None:  # so that an equal sum rules none out
        margins[-1] = max(margins[-1], 0.5)
    most = np.full(objectives, math.inf)
    if caps:
        shifted = [cap - a - b for cap, a, b in zip(caps, lows, columns.lows, strict=True)]
        most = np.array(shifted, np.float64) + np.maximum(margins, 0)
    limit = most_points(len(p) * len(q), objectives)
    search = functools.partial(_rows_tried, rows, columns.floats, columns.tree, error, most)
    refuse_by_sample(len(p), len(q), limit, search)

    def front_of(pairs: Array) -> tuple[Points, Ints]:
        sums = sums_of(p, q, pairs, columns.order)
        if first_of is None:
            kept = _front_within(sums, caps)
        else:
            turns = (columns.order[pairs[:, 1]] if first_of else pairs[:, 0]).argsort()
            kept = turns[_front_within(take(sums, turns), caps)]
        if len(kept) > limit:
            refuse(limit)
        return sums, kept

    grid = _grid(rows, columns, margins, most)
    pairs = sieve.survivors(rows, columns, grid, masks, lambda some: front_of(some)[1])
    sums, kept = front_of(pairs)
    pairs = take(pairs, kept).astype(np.int64)
    pairs[:, 1] = columns.order[pairs[:, 1]]
    return take(sums, kept), pairs


def by_all_pairs(p: Points, q: Points, job: Job) -> Sum:
    """For sums with few pairs for each point. Of equal sums it keeps the first row of p."""
    sums = (p[:, None] + q[None]).reshape(-1, p.shape[1])
    kept = _front_within(sums, job.caps)
    check_size(len(kept), p.shape[1])
    return take(sums, kept), np.column_stack(np.divmod(kept, len(q)))


def by_sieve(p: Points, q: Points, history: History | None, job: Job, *, first_wins: bool) -> Sum:
    """`history` is that of p, if it is a sum.

    `first_wins` breaks ties as `by_all_pairs` does, which takes longer. It is for integers.
    """
    parts = history.parts if history else []
    parts = [(part, rows) for part, rows in parts if len(p) >= LARGER_THAN_PART * len(part)]
    if history and parts and len(q) <= len(p):
        columns = Columns(q)
        rounding = history.rounding + (ROUNDING * reach_of(p) if p.dtype.kind == "f" else 0)
        return _sieved(
            p, columns, _masks(parts, columns, rounding), job.caps, 0 if first_wins else None
        )
    swap = len(p) > len(q)
    rows, columns = (q, Columns(p)) if swap else (p, Columns(q))
    points, pairs = _sieved(rows, columns, None, job.caps, int(swap) if first_wins else None)
    return points, pairs[:, ::-1] if swap else pairs
