"""Branch and bound on staircases, with slanted bounds in exact integer arithmetic.

For any slope, *tilt* a, b and the table by adding the slope times the index. A pair (i, j) can
improve entry i + j only if tilted a[i] + tilted b[j] <= tilted (table[i + j] - 1). So the least
tilted values of two blocks, and the greatest of their part of the table, bound the whole pair.
All three are kept by index modulo CLASSES, which costs nothing in vectors and sees through
lattices whose best points cannot add up to every k.
"""

import math
from typing import Any

import numpy as np

from paretobench.algorithms.base.blocks import block_pairs
from paretobench.algorithms.base.job import Convolution, Job, Sum
from paretobench.algorithms.base.method import Method, Problem, without_pauses
from paretobench.algorithms.base.staircases import count_drops, table_for
from paretobench.algorithms.dense import simd
from paretobench.algorithms.dense.chunks import CHUNK, shortened
from paretobench.algorithms.dense.simd import (
    TILE,
    has_fewer_rows,
    padded,
    relax_rows,
    trimmed,
)
from paretobench.primitives import lanes
from paretobench.primitives.jit import inlined, kernel
from paretobench.primitives.types import Array, Ints

CLASSES = 16
LEAF = 512
"""Blocks of this side, which is at least CLASSES, are not split further."""
FEW_ROWS = 32
"""A larger pair is finished at once if no more rows than this can still improve the table."""
FUTILE_SHARE = 0.6
BATCH = 1 << 8

Tilt = tuple[int, int, Any]
"""The slope as `step / unit`, then step times the lane number. Values are multiplied by unit."""


@inlined
def _tilt_for(values: Array, k0: int, k1: int, height: int, counting: Any) -> Tilt:
    """The slope of the table's chord, as precise as the dtype allows without overflow."""
    run = k1 - k0 - CLASSES
    drop = max(0, values[k0] - values[k0 + run])
    unit = 1 << max(0, 8 * values.itemsize - 5 - int(np.log2(max(height, drop) + 1.0)))
    step = drop * unit // run
    return unit, step, counting * step


@inlined
def _least_tilted(stairs: Array, start: int, end: int, tilt: Tilt) -> Any:
    """By class, the block's least tilted value, measured from its lower left corner."""
    unit, step, ramp = tilt
    ramp = ramp - stairs[end - 1] * unit
    least = lanes.load(stairs, start, CLASSES) * unit + ramp
    for i in range(start + CLASSES, end, CLASSES):
        ramp = ramp + step * CLASSES
        least = lanes.least(least, lanes.load(stairs, i, CLASSES) * unit + ramp)
    return least


@inlined
def _highest_improvement(
    values: Array, k0: int, k1: int, floor: int, height: int, tilt: Tilt
) -> Any:
    """By class, the highest tilted sum from `floor` to `floor + height` that beats the table."""
    unit, step, ramp = tilt
    highest = lanes.filled(ramp, -1)
    for k in range(k0, k1, CLASSES):
        room = lanes.least(lanes.load(values, k, CLASSES) - (floor + 1), height)
        raised = lanes.greatest(highest, room * unit + ramp)
        highest = lanes.if_less(room, 0, highest, raised)
        ramp = ramp + step * CLASSES
    return highest


@inlined
def _row_limits(highest: Any, least_b: Any, scratch: Array) -> Any:
    """By class, the tilted value that a row must be below to improve anything."""
    lanes.store(scratch, 0, highest)
    lanes.store(scratch, CLASSES, highest)
    lanes.store(scratch, 2 * CLASSES, least_b)
    limits = highest - scratch[2 * CLASSES]
    for shift in range(1, CLASSES):
        rotated = lanes.load(scratch, shift, CLASSES)
        limits = lanes.greatest(limits, rotated - scratch[2 * CLASSES + shift])
    return limits + 1


@inlined
def _corners_below(
    stairs: Array, start: int, end: int, tilt: Tilt, limits: Any, found: Ints, most: int
) -> int:
    """List the corners tilted below their limit, as unpadded cells. Stop after `most`."""
    unit, step, ramp = tilt
    ramp, count = ramp - stairs[end - 1] * unit, 0
    for i in range(start, end, CLASSES):
        here = lanes.load(stairs, i, CLASSES)
        bits = lanes.bits_less(here * unit + ramp, limits)
        bits &= lanes.bits_less(here, lanes.load(stairs, i - 1, CLASSES))
        while bits:
            found[np.uint64(count)] = i + lanes.first_bit(bits) - CHUNK
            count += 1
            bits &= bits - 1
        if count > most:
            break
        ramp = ramp + step * CLASSES
    return count


@inlined
def _place_of_least(stairs: Array, start: int, end: int, tilt: Tilt, least: Any) -> int:
    unit, step, ramp = tilt
    ramp, above = ramp - stairs[end - 1] * unit, lanes.lowest(least) + 1
    for i in range(start, end, CLASSES):
        bits = lanes.bits_less(lanes.load(stairs, i, CLASSES) * unit + ramp, above)
        if bits:
            return int(i + lanes.first_bit(bits))
        ramp = ramp + step * CLASSES
    return start


@inlined
def _relax(k: int, sums: Any, cells: Any, values: Array, witness: Array | None) -> None:
    known = lanes.load(values, k, CLASSES)
    if witness is not None:  # in the order of `chunks.py`, for its reason
        others = lanes.load(witness, k, CLASSES)
    lanes.store(values, k, lanes.least(sums, known))
    if witness is not None:
        lanes.store(witness, k, lanes.if_less(sums, known, cells, others))


@kernel
def _visit(
    a: Array,
    b: Array,
    b_short: Array,
    ends: tuple[int, int],
    pairs: Ints,
    side: int,
    most_rows: int,
    alive: Array,
    values: Array,
    witness: Array | None,
) -> int:
    """Drop each pair, finish it, or mark it alive; return the number of rows finished.

    Indices into a and b include their padding.
    """
    finished = 0
    scratch, rows = np.empty(3 * CLASSES, a.dtype), np.empty(most_rows + CLASSES, np.int64)
    for lane in range(CLASSES):
        scratch[lane] = lane
    counting = lanes.load(scratch, 0, CLASSES)
    cells = lanes.converted(counting, np.int32) - CHUNK
    for pair in range(len(pairs)):
        i0, j0 = CHUNK + pairs[pair, 0], CHUNK + pairs[pair, 1]
        i1, j1 = min(i0 + side, CHUNK + ends[0]), min(j0 + side, CHUNK + ends[1])
        k0, k1 = i0 + j0 - 2 * CHUNK, i1 + j1 - 2 * CHUNK
        floor = a[i1 - 1] + b[j1 - 1]
        height = a[i0] + b[j0] - floor
        tilt = _tilt_for(values, k0, k1, height, counting)
        highest = _highest_improvement(values, k0, k1, floor, height, tilt)
        least_a, least_b = _least_tilted(a, i0, i1, tilt), _least_tilted(b, j0, j1, tilt)
        limits = _row_limits(highest, least_b, scratch)
        if not lanes.bits_less(least_a, limits):
            continue
        count = _corners_below(a, i0, i1, tilt, limits, rows, most_rows)
        if count > most_rows:
            # The best row and the best column make the table nearly final long before the leaves.
            alive[pair] = True
            row = _place_of_least(a, i0, i1, tilt, least_a)
            column = _place_of_least(b, j0, j1, tilt, least_b)
            own = lanes.filled(cells, row - CHUNK)
            for j in range(j0, j1, CLASSES):
                _relax(
                    row + j - 2 * CHUNK, lanes.load(b, j, CLASSES) + a[row], own, values, witness
                )
            for i in range(i0, i1, CLASSES):
                sums = lanes.load(a, i, CLASSES) + b[column]
                _relax(i + column - 2 * CHUNK, sums, cells + i, values, witness)
        elif count:
            relax_rows(a[CHUNK:], rows[:count], b, b_short, j0 - CHUNK, j1 - CHUNK, values, witness)
            finished += count
    return finished


def convolve(a: Array, b: Array, job: Job) -> Convolution:
    if swap := has_fewer_rows(b, a):
        a, b = b, a
    ends = -(-len(a) // CLASSES) * CLASSES, -(-len(b) // CLASSES) * CLASSES
    table = table_for(a, b, job, 2 * CHUNK)
    table[0][len(a) + len(b) - 1 :] = 0  # nothing to improve past the end
    wide_a, wide_b = padded(a, b), padded(b, a)
    b_short = shortened(wide_b)
    leaf, rows_per_cell = LEAF, count_drops(a) / len(a)
    for pairs, side, alive in block_pairs(*ends, BATCH):
        most_rows = side if side <= leaf else FEW_ROWS
        rows = _visit(wide_a, wide_b, b_short, ends, pairs, side, most_rows, alive, *table)
        if side <= leaf:  # where the last split pruned little, stop earlier next time
            futile = rows > FUTILE_SHARE * rows_per_cell * side * len(pairs)
            leaf = min(4 * side, TILE) if futile else LEAF
    return trimmed(table, len(a) + len(b) - 1, swap)


def _cost(problem: Problem) -> float:
    """Includes half the cost of `simd`, which the search falls back on where it cannot prune."""
    if not problem.dense:
        return math.inf
    unpruned = simd.cost_in_short_lanes(problem, problem.dense) / 2
    return problem.costs["bnb on arrays: cell"] * problem.dense.length + unpruned


def _solve(problem: Problem) -> Sum:
    return problem.sum_of(convolve(*problem.staircases, problem.job))


METHOD = Method("bnb on arrays", _cost, without_pauses(_solve))
