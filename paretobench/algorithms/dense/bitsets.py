"""Sumsets of bitsets, for staircases a few units above one line of simple slope.

A cell's *depth* is its height above the line, in units that make it whole. Depths add, and the
cells of one depth make a *layer*. For depth 0, 1, 2, ..., the sums of that depth are marked, a
thousand entries at a time, by shifting one layer's bits by each cell of another. The first mark
on an entry is its value. A stretch is left as soon as all is marked that the two layers' classes
modulo some period can reach, which for thick layers takes a few shifts.
"""

import bisect
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from paretobench.algorithms.base.job import Convolution, Job
from paretobench.algorithms.base.method import (
    Costs,
    Forecast,
    Method,
    Pausable,
    Problem,
    on_staircases,
)
from paretobench.algorithms.base.staircases import table_for
from paretobench.algorithms.dense import diagonals
from paretobench.algorithms.dense.layers import BITS, BYTES, DEEP, Layers
from paretobench.algorithms.dense.straight import Line, is_straight
from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing, borrowing_kernel, kernel
from paretobench.primitives.types import Array, Ints

LONGEST_RUN = 16
STRETCHES_PER_SAMPLE = 16
"""One of this many stretches is marked first, as a sample of the cost."""
SHIFTS_AT_ONCE = 16
WORDS = BITS // 64
PLANES = 31


class Marks(NamedTuple):
    """The state of the table. Each array of bytes comes with its view as 64-bit words."""

    unmarked: Array
    unmarked_words: Array
    news: Array
    news_words: Array
    tally: Array
    """For each entry of a stretch, how many rows have missed it: a Gray code, in planes of bits."""
    tally_words: Array
    depths: Array


@borrowing
def _note(marks: Marks, k: int, depth: int, rows: Ints, in_a: bool, witness: Array | None) -> None:
    """Write the depth of each bit of the news, which stand for the entries from k on.

    The witness is the row that the tally names; as -1 - row if it is a cell of b.
    """
    words, planes = lanes.load(marks.news_words, 0, WORDS), 0
    while len(rows) >> planes:
        planes += 1
    filled = lanes.bits_less(lanes.filled(words, 0), words)
    while filled:
        word, filled = lanes.first_bit(filled), filled & (filled - 1)
        bits, first = marks.news_words[np.uint64(word)], np.uint64(k + 64 * word)
        while bits:
            bit, bits = lanes.first_bit(bits), bits & (bits - np.uint64(1))
            marks.depths[first + bit] = depth
            if witness is not None:
                place = np.uint64(0)
                for plane in range(planes - 1, -1, -1):
                    digit = marks.tally_words[np.uint64(WORDS * plane + word)] >> bit ^ place
                    place += place + (digit & np.uint64(1))
                witness[first + bit] = rows[place] if in_a else -1 - rows[place]


@borrowing_kernel
def _mark(
    rows: Ints,
    in_a: bool,
    gaps: Array,
    length: int,
    reachable: Array,
    depth: int,
    stretches: Ints,
    marks: Marks,
    witness: Array | None,
) -> int:
    """Mark the sums of `rows` with a layer of `length` cells, given by `Layers.gaps`.

    Returns the number of shifts.
    """
    shifts = first = last = 0
    copy = len(gaps) // 8
    for stretch in stretches:
        k, byte = BITS * stretch, BYTES * stretch
        unmarked = lanes.load(marks.unmarked, byte, BYTES)
        wanted = left = unmarked & lanes.load(reachable, byte % (len(reachable) - BYTES), BYTES)
        if not lanes.highest(wanted):
            continue
        while first < len(rows) and rows[first] + length <= k:
            first += 1
        while last < len(rows) and rows[last] < k + BITS:
            last += 1
        if witness is not None:
            for plane in range(PLANES):
                if last - first >> plane:
                    lanes.store(marks.tally, BYTES * plane, lanes.filled(left, 0))
        end = first
        while end < last and lanes.highest(left):
            start, end = end, min(end + SHIFTS_AT_ONCE, last)
            for row in range(start, end):
                j = BITS + k - rows[np.uint64(row)]
                left = left & lanes.load(gaps, (j & 7) * copy + (j >> 3), BYTES)
                if witness is not None:
                    at = BYTES * lanes.first_bit(row + 1 - first)
                    lanes.store(marks.tally, at, lanes.load(marks.tally, at, BYTES) ^ left)
            shifts += SHIFTS_AT_ONCE
        lanes.store(marks.news, 0, wanted - left)
        _note(marks, k, depth, rows[first:end], in_a, witness)
        lanes.store(marks.unmarked, byte, unmarked - (wanted - left))
    return shifts


@kernel
def _unmarked_cells(words: Array, length: int, shorter: int) -> float:
    """About how many cells the diagonals of the unmarked entries have."""
    cells = 0.0
    for word in range(len(words)):
        diagonal = min(64 * word + 64, length - 64 * word, shorter) + diagonals.SCANNED_AT_ONCE
        cells += np.int64(lanes.count_bits(words[word])) * diagonal
    return cells


@kernel
def _read_marks(depths: Array, line: Line, values: Array, witness: Array | None) -> Ints:
    """Turn depths into values, and cells of b into cells of a. Returns the unmarked entries."""
    entries, count = np.empty(len(values), np.int64), 0
    for k in range(len(values)):
        if depths[k] == DEEP:
            entries[count] = k
            count += 1
            continue
        scaled = depths[k] + line.base - k * line.drop
        values[k] = scaled if line.run == 1 else scaled // line.run
        if witness is not None:
            witness[k] += (k + 1) * (witness[k] < 0)
    return entries[:count]


def _new_marks(length: int) -> Marks:
    unmarked = np.zeros(-(-length // BITS) * BYTES, np.uint8)
    unmarked[: length // 8] = 255
    unmarked[length // 8 :][:1] = (1 << length % 8) - 1
    news, tally = np.empty(BYTES, np.uint8), np.empty(PLANES * BYTES, np.uint8)
    views = (each.view(kind) for each in (unmarked, news, tally) for kind in ("u1", "<u8"))
    return Marks._make([*views, np.full(length, DEEP, np.uint8)])


@kernel
def _reachable(first: Array, second: Array) -> Array:
    """A bit for each entry that two sets of classes can add up to, for whole periods and more."""
    period = len(first)
    sums, bits = np.zeros(2 * period + 8, np.int32), np.empty(period + BYTES, np.uint8)
    for own in range(period):
        later = sums[own:]
        for other in range(period if first[own] else 0):
            later[other] |= second[other]
    for own in range(period + 8):
        sums[own] = sums[own] | sums[own + period] if own < period else sums[own - period]
    for byte in range(len(bits)):
        eight = lanes.load(sums, 8 * byte % period, 8)
        bits[byte] = lanes.bits_less(lanes.filled(eight, 0), eight)
    return bits


def simple_slope(a: Array, b: Array) -> Fraction | None:
    """The slope of both arrays, if it is simple and they end less than DEEP off its line."""
    cells = len(a) + len(b) - 2
    slope = Fraction(a.item(0) + b.item(0), max(1, cells)).limit_denominator(LONGEST_RUN)
    drop, run = slope.as_integer_ratio()
    ends = (abs(run * stairs.item(0) - drop * (len(stairs) - 1)) for stairs in (a, b))
    return slope if max(ends) < DEEP and drop * cells < run << 56 and drop < run * DEEP else None


@kernel
def _sampled_depth(a: Array, b: Array, line: Line) -> int:
    """A depth that the table's entries will reach at least, by a few of them."""
    deepest = 0
    for place in (3, 5, 7, 11, 13):
        k = (len(a) + len(b) - 1) * place // 97
        least = a[0] + b[0]
        for i in range(max(0, k - len(b) + 1), min(k + 1, len(a))):
            least = min(least, a[np.uint64(i)] + b[np.uint64(k - i)])
        deepest = max(deepest, least * line.run + k * line.drop - line.base)
    return deepest


def _shifts(of_a: Layers, u: int, of_b: Layers, v: int) -> float:
    """Shifts for each stretch: half of the smaller layer, unless fewer are likely to fill it."""
    (rows, _), (size, length) = sorted([(of_a.sizes[u], of_a.length), (of_b.sizes[v], of_b.length)])
    return min(rows / 2, math.log(BITS) * length / size)


def steps(a: Array, b: Array, job: Job, costs: Costs) -> Pausable[Convolution]:
    """The convolution. For each pair of layers, it yields what finishing is expected to cost."""
    slope, length = simple_slope(a, b), len(a) + len(b) - 1
    assert slope is not None
    of_a, of_b = Layers.of_both(a, b, slope)
    line = Line(*slope.as_integer_ratio(), of_a.base + of_b.base)
    marks, table = _new_marks(length), table_for(a, b, job)
    stretches = np.arange(-(-length // BITS))
    sampled = stretches % STRETCHES_PER_SAMPLE == min(STRETCHES_PER_SAMPLE, len(stretches)) // 2
    parts, spent = (stretches[sampled], stretches[~sampled]), costs["bitsets: cell"] * length
    each_pair = costs["bitsets: cell of a layer"] * length + costs["a start"] / 3
    deepest, in_order = _sampled_depth(a, b, line), sorted(of_b.filled)
    layer_pairs = sum(bisect.bisect(in_order, deepest - u) for u in of_a.filled)
    yield Forecast(0, spent + each_pair * layer_pairs, is_reliable=True)
    expected = {
        (u, v): each_pair + costs["bitsets: shift"] * len(stretches) * _shifts(of_a, u, of_b, v)
        for u in of_a.filled
        for v in of_b.filled
        if u + v <= deepest
    }
    left = sum(expected.values())
    yield Forecast(0, spent + left, is_reliable=True)
    for depth in range(DEEP + 1):
        pairs = [(u, depth - u) for u in of_a.filled if depth - u in of_b.filled]
        open_cells = _unmarked_cells(marks.unmarked_words, length, min(len(a), len(b)))
        scan_cost = costs["diagonals: cell"] * open_cells
        if depth == DEEP or scan_cost <= each_pair * len(pairs):
            break
        for u, v in sorted(pairs, key=lambda pair: -max(of_a.sizes[pair[0]], of_b.sizes[pair[1]])):
            in_a = of_a.sizes[u] <= of_b.sizes[v]
            rows, gaps = (of_a.cells(u), of_b.gaps(v)) if in_a else (of_b.cells(v), of_a.gaps(u))
            reachable = _reachable(of_a.classes[u], of_b.classes[v])
            layers = rows, in_a, gaps, len(b if in_a else a), reachable, depth
            sample_cost = costs["bitsets: shift"] * _mark(*layers, parts[0], marks, table[1])
            spent += each_pair + sample_cost
            left -= expected.get((u, v), 0)
            ahead = each_pair + max(left, sample_cost * len(parts[1]) / len(parts[0]) * len(pairs))
            yield Forecast(
                spent, ahead, is_reliable=depth <= 2 * deepest + 2, remaining_at_most=scan_cost
            )
            spent += costs["bitsets: shift"] * _mark(*layers, parts[1], marks, table[1])
    yield Forecast(spent, scan_cost, is_reliable=True)
    entries = _read_marks(marks.depths, line, *table)
    if len(entries):
        diagonals.scanner(a, b)(entries, line.goals(depth - 1, entries), *table)
    return table


def _cost(problem: Problem) -> float:
    if not problem.dense or not is_straight(problem):
        return math.inf
    if simple_slope(*problem.staircases) is None:
        return math.inf
    return problem.costs["bitsets: cell"] * problem.dense.length + 14 * problem.costs["a start"]


METHOD = Method("bitsets", _cost, on_staircases(steps))
