"""The table of small integer fronts, filled from left to right, a chunk at a time.

A chunk that many rows reach gets only those that pass the test of `slanted.py`. The most promising
go first, since they lower the line that the others must get below.
"""

from typing import NamedTuple

import numpy as np

from paretobench.algorithms.dense import slanted
from paretobench.algorithms.dense.chunks import CHUNK, lower_cells
from paretobench.algorithms.dense.slanted import (
    AFTER,
    BEFORE,
    BLOCK,
    GROUP,
    NEVER,
    Blocks,
    Workspace,
)
from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing, borrowing_kernel, inlined, kernel
from paretobench.primitives.types import Array, Ints, Points

FEW_ROWS = 64
"""Up to this many rows are added to a chunk untested, which is quicker."""
ROWS_AT_ONCE = 256
"""Untested rows go in runs of this length, whose sums are likely to fit narrow lanes."""
FUTILE_SHARE, UNTESTED_CHUNKS = 0.55, 8
"""If more than this share of the rows passes the tests, the next chunks go untested.

Their number starts at UNTESTED_CHUNKS, and doubles each time that the tests fail again.
"""
SPARSE_CELLS = 12
"""Rows that lie further apart seldom share a block, and cost as much to find as to add."""
FEWEST_SEEDS, MOST_SEEDS = 16, 48
"""The rows with the least bounds go first. Their range follows their number in the last chunk."""
WORK_PER_TILTING = 4
"""The slope may change once the rows have cost this multiple of the last change's cost."""
TRIAL_SHARE = 16
"""The total cost is extrapolated once 1 / TRIAL_SHARE of the budget is spent."""
WIDTH = 32


class TableOptions(NamedTuple):
    """What the caller asks of the table."""

    in_order: bool
    """Whether the first row must be the witness among equal sums."""
    budget: float
    """The most that the table should cost, in pairs of a row and a cell."""


@borrowing
def _slope(values: Array, k: int, unit: int, overall: int, gap: int) -> int:
    """The slope of the last two chunks; or `overall` if that is close, to drop ties on a line."""
    drop = (values[k - 2 * CHUNK - 1] - values[k - 1]) * unit
    return overall if abs(drop - 2 * CHUNK * overall) <= gap else drop // (2 * CHUNK)


@borrowing
def _add_tested(
    space: Workspace,
    groups: int,
    for_seeds: int,
    in_order: bool,
    k: int,
    step: int,
    values: Array,
    witness: Array | None,
) -> tuple[int, int]:
    """Lower the chunk by the rows with a bound below `for_seeds`, then by all. Counts both."""
    lowest, seeds, added, done = values[k], 0, 0, -NEVER
    for limit in (for_seeds, NEVER):
        if in_order and added:  # the seeds only show how low a sum must be
            lanes.store(values, k, lanes.least(lanes.load(values, k, CHUNK) + 1, lowest))
            done = -NEVER
        seeds = added
        added += slanted.add_rows(space, groups, (done, limit), k, step, values, witness)
        done = limit
    return seeds, added


@borrowing
def _add_untested(
    space: Workspace, rows: Ints, k: int, values: Array, witness: Array | None
) -> int:
    """Lower the chunk by each run of rows that gets below its first entry. Counts those rows."""
    a, b, added = space.a.cells, space.b.cells, 0
    for start in range(0, len(rows), ROWS_AT_ONCE):
        run = rows[start : start + ROWS_AT_ONCE]
        least = a[run[-1]] + b[BEFORE + k + CHUNK - 1 - run[0]]
        if least < values[k]:
            extent = least, a[run[0]] + b[BEFORE + k - run[-1]], run[-1] - run[0]
            lower_cells(a, run, b, space.b_short, BEFORE + k, extent, k, CHUNK, values, witness)
            added += len(run)
    return added


@borrowing_kernel
def _fill(
    space: Workspace, rows: Ints, options: TableOptions, values: Array, witness: Array | None
) -> float:
    """Returns as `sum_table` does. `rows` are the corners of a, and work is counted in rows."""
    length, lowest, unit = len(values) - CHUNK, space.b.cells[0], space.unit
    length_b = length - rows[-1] - 1
    steepest = slanted.STEEPEST // (len(space.a.cells) + len(space.b.cells))
    step = overall = min(((lowest - 1) * unit + length // 2) // max(1, length - 2), steepest)
    budget, in_all = options.budget / CHUNK, len(rows) * (length_b / CHUNK + 1)
    first = last = next_test = gap = credit = spent = passed = 0
    reach, untested = unit, UNTESTED_CHUNKS
    per_row = 2 if rows[-1] > SPARSE_CELLS * len(rows) else 1
    for k in range(0, length, CHUNK):
        while last < len(rows) and rows[last] < k + CHUNK:
            last += 1
        while first < last and rows[first] + length_b <= k:
            first += 1
        lanes.store(values, k, lanes.filled(lanes.load(values, k, CHUNK), lowest))
        if last - first <= FEW_ROWS or k < next_test:
            work = _add_untested(space, rows[first:last], k, values, witness)
        else:
            if credit > 0 and k > 2 * CHUNK:
                step, credit = min(_slope(values, k, unit, overall, gap), steepest), 0
            groups, least, tilting = slanted.bound_blocks(space, k, lowest, step)
            seeds, work = _add_tested(
                space, groups, least + reach, options.in_order, k, step, values, witness
            )
            gap = max(0, slanted.ceiling_of(space, values, k, step) - least) if work else gap
            if seeds < FEWEST_SEEDS:
                reach = min(reach + reach // 2 + 1, gap // 2 + unit)
            elif seeds > MOST_SEEDS:
                reach -= reach // 4
            work *= per_row
            credit += work - WORK_PER_TILTING * tilting
            if work > FUTILE_SHARE * (last - first):
                next_test, untested = k + untested * CHUNK, 2 * untested
            else:
                untested = UNTESTED_CHUNKS
            work += tilting + (rows[last - 1] - rows[first]) // GROUP
        lowest, spent, passed = values[k + CHUNK - 1], spent + work, passed + last - first
        if TRIAL_SHARE * spent > budget and spent * (in_all - passed) > budget * passed:
            return float(CHUNK * spent * in_all / max(passed, 1))
    return 0.0


@inlined
def _filled(length: int, value: int) -> Array:
    cells = np.empty(length, np.int32)
    for cell in range(length):
        cells[cell] = value
    return cells


@inlined
def _rows_of(p: Points, absent: int) -> tuple[Blocks, Ints]:
    """The values of the corners in their cells, and the list of those cells."""
    cells = _filled((p[-1, 0] // GROUP + 1) * GROUP, absent)
    a, rows, count = slanted.new_blocks(cells), np.empty(len(p), np.int64), 0
    for block in range(len(a.lows)):
        a.lows[block] = absent
    for i in range(len(p)):
        cell = np.uint64(p[i, 0])
        rows[count], cells[cell], a.lows[cell // np.uint64(BLOCK)] = cell, p[i, 1], p[i, 1]
        count += i + 1 == len(p) or p[i + 1, 0] > p[i, 0]
    for block in range(1, len(a.lows)):
        a.lows[block] = min(a.lows[block], a.lows[block - 1])
    return a, rows[:count]


@inlined
def _columns_of(q: Points, unknown: int) -> tuple[Blocks, Array]:
    """The staircase from cell BEFORE on, and the same `shortened`."""
    length = BEFORE + (q[-1, 0] // GROUP + 1) * GROUP + AFTER
    cells, short = np.empty(length + WIDTH, np.int32), np.empty(length, np.int16)
    like, start, value = lanes.load(cells, 0, WIDTH), 0, unknown
    for j in range(len(q) + 1):  # each step overwrites what the last one wrote too far
        end = BEFORE + q[j, 0] if j < len(q) else length
        for cell in range(start, end, WIDTH):
            lanes.store(cells, cell, lanes.filled(like, value))
        start, value = end, q[min(j, len(q) - 1), 1]
    for cell in range(length):
        short[cell] = cells[cell]
    b = slanted.new_blocks(cells[:length])
    for block in range(len(b.lows)):
        b.lows[block] = cells[length - 1 - BLOCK * block]
    return b, short


@kernel
def sum_table(
    p: Points, q: Points, options: TableOptions, witness: Array | None
) -> tuple[Array, float]:
    """A table whose running minimum is the sum of fronts from 0, with 1 + CHUNK cells to spare.

    x may repeat and y stay level. The heights add up to less than NARROW_HEIGHT. `witness` is as
    long as the table, and gets a cell of p that gives each corner. The number is 0, unless the
    work is given up since what is left looks too dear: then it is what all of it would cost.
    """
    unknown = p[0, 1] + q[0, 1] + 1
    unit = max(1, slanted.FINE_HEIGHT // unknown)
    (a, rows), (b, b_short) = _rows_of(p, slanted.NO_ROW // unit), _columns_of(q, unknown)
    values = np.empty(p[-1, 0] + q[-1, 0] + 2 + CHUNK, np.int32)
    lanes.store(values, len(values) - CHUNK, lanes.filled(lanes.load(values, 0, CHUNK), unknown))
    space = slanted.new_workspace(a, b, b_short, unit)
    if len(rows) > FEW_ROWS:
        slanted.find_floors(space, p[-1, 0], q[-1, 0])
    cost = _fill(space, rows, options, values, witness)
    return values[:0] if cost else values, cost
