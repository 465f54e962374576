"""The thin-band sumset, for staircases near two lines of one slope, where nothing can be pruned.

Once all sums up to some depth above the common line are in the table, an entry is *settled* if
a better value would lie within that depth. The depth grows while that is cheaper than scanning
the diagonals of the entries still open. Õ(ΓW) time for arrays within Γ of the lines, and never
much more than the O(W²) of scanning every diagonal.
"""

import functools
import math

import numpy as np

from paretobench.algorithms import band_layers as layers
from paretobench.algorithms import band_probes
from paretobench.algorithms.band_layers import UNKNOWN, Line
from paretobench.algorithms.job import Job, Table, drops, table_for
from paretobench.primitives import lanes
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints

SAMPLES = 24
NS_PER_SCANNED_CELL = 0.06
NS_WORTH_PROBING = 1000
STRIDE = 128


@kernel
def _scan_diagonals(
    a: Array, b_reversed: Array, entries: Ints, goals: Ints, values: Array, witness: Array | None
) -> int:
    """Find each entry on its diagonal, stopping at its goal, and count the cells looked at.

    Both arrays end in STRIDE values too high to matter. Each scan starts where the last one hit.
    """
    last_a, last_b = len(a) - STRIDE - 1, len(b_reversed) - STRIDE - 1
    looked = hit = 0
    for entry, k in enumerate(entries):
        first, last = max(0, k - last_b), min(k, last_a)
        i = hit = min(max(hit, first), last)
        best = a[i] + b_reversed[last_b - k + i]
        for _ in range((last - first) // STRIDE + 2):
            sums = lanes.load(a, i, STRIDE) + lanes.load(b_reversed, last_b - k + i, STRIDE)
            looked += STRIDE
            if lanes.lowest(sums) < best:
                best, hit = lanes.lowest(sums), i
            if best <= goals[entry]:
                break
            i = i + STRIDE if i + STRIDE <= last else first
        if best <= values[k]:
            values[k] = best
            if witness is not None:
                while a[hit] + b_reversed[last_b - k + hit] != best:
                    hit += 1
                witness[k] = hit
    return looked


@kernel
def _still_open(values: Array, line: Line, depth: int, entries: Ints) -> Ints:
    """Spread the table's running minimum, and keep the entries that could be lower."""
    lowest = values[0]
    for k in range(len(values)):
        lowest = values[k] = min(lowest, values[k])
    size = 0
    for k in entries:
        entries[size] = k
        size += (values[k] - 1) * line.run + k * line.drop - line.base > depth
    return entries[:size]


def _goals(line: Line, depth: int, entries: Ints) -> Ints:
    """For each entry, the least value deeper than `depth`."""
    return (depth + line.base - entries * line.drop) // line.run + 1


def convolve_within(budget: float, a: Array, b: Array, job: Job) -> Table | None:
    """The convolution; or None, early on, if a step is expected to take over `budget` ns."""
    table = values, witness = table_for(a, b, job)
    wall = np.full(STRIDE, values[0])
    scan = functools.partial(_scan_diagonals, np.append(a, wall), np.append(b[::-1], wall))
    entries = np.arange(len(values))
    if int(values[0]) * len(values) >= 2**60:  # depths could overflow
        if budget < math.inf:
            return None
        scan(entries, np.zeros_like(entries), *table)
        return table

    line = layers.fit_line(a, b)
    rng, done, probing = np.random.default_rng(0), -1, True
    while len(entries):
        sample = np.sort(rng.choice(entries, SAMPLES))
        looked = scan(sample, _goals(line, done, sample), *table)
        scan_cost = NS_PER_SCANNED_CELL * looked / SAMPLES * len(entries)
        depths = np.sort(
            values[sample].astype(np.int64) * line.run + sample * line.drop - line.base
        )
        # Pairs are added a shell at a time; an FFT starts afresh, so it should reach nearly all.
        shallow, deep = (max(int(depths[i]), done + 1) for i in (SAMPLES // 3, -3))
        corners = layers.corners_within(a, line, shallow), layers.corners_within(b, line, shallow)
        pairs_cost = layers.pairs_cost(*corners, done, shallow)
        fft_cost = layers.fft_cost(line, deep, len(values))
        cheapest = min(scan_cost, pairs_cost, fft_cost)
        if probing and shallow - done <= line.run and cheapest > NS_WORTH_PROBING * len(entries):
            goals, limit = _goals(line, done, entries), min(cheapest, budget) / 4
            probing = band_probes.add_layer(a, b, corners, shallow, entries, goals, limit, table)
            done = shallow if probing else done
            entries = _still_open(values, line, done, entries)
            continue
        if cheapest > budget:
            return None
        budget -= cheapest
        if cheapest == scan_cost:
            scan(entries, _goals(line, done, entries), *table)
            break
        if cheapest == pairs_cost:
            layers.add_by_pairs(*corners, done, shallow, table)
        else:
            corners = layers.corners_within(a, line, deep), layers.corners_within(b, line, deep)
            layers.add_by_fft(*corners, line, deep, table)
        done = shallow if cheapest == pairs_cost else deep
        entries = _still_open(values, line, done, entries)

    if witness is not None:
        entries = drops(values)
        entries = entries[witness[entries] == UNKNOWN]
        scan(entries, values[entries].astype(np.int64), *table)
    return table


def convolve(a: Array, b: Array, job: Job) -> Table:
    table = convolve_within(math.inf, a, b, job)
    assert table is not None
    return table
