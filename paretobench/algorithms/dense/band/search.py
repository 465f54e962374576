"""The thin-band sumset, for staircases near two lines of one slope, where nothing can be pruned.

Once all sums up to some depth above the common line are in the table, an entry is *settled* if
a better value would lie within that depth. The depth grows while that is cheaper than scanning
the diagonals of the entries still open. Õ(ΓW) time for arrays within Γ of the lines, and never
much more than the O(W²) of scanning every diagonal.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from paretobench.algorithms.base.job import Job, Table
from paretobench.algorithms.base.method import Costs, Learnt, Method, Problem, Steps, on_staircases
from paretobench.algorithms.base.staircases import drops, table_for
from paretobench.algorithms.dense.band import layers, probes
from paretobench.algorithms.dense.band.layers import UNKNOWN, Line
from paretobench.primitives import lanes
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints

SAMPLES = 24
PROBES_WORTH_TRYING = 500
"""For each open entry. A layer is probed if any other step would cost more."""
SHAPE_SAMPLES = 64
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


def diagonal_scanner(a: Array, b: Array) -> Callable[..., int]:
    """`_scan_diagonals` for these staircases."""
    wall = np.full(STRIDE, a[0] + b[0] + 1)
    return functools.partial(_scan_diagonals, np.append(a, wall), np.append(b[::-1], wall))


def steps(a: Array, b: Array, job: Job, costs: Costs) -> Steps[Table]:
    """Reports before each step what that will cost."""
    table = values, witness = table_for(a, b, job)
    scan = diagonal_scanner(a, b)
    entries = np.arange(len(values))
    if int(values[0]) * len(values) >= 2**60:  # depths could overflow
        yield Learnt(0, math.inf)
        scan(entries, np.zeros_like(entries), *table)
        return table

    line = layers.fit_line(a, b)
    rng, done, probing, spent = np.random.default_rng(0), -1, True, 0.0
    while len(entries):
        sample = np.sort(rng.choice(entries, SAMPLES))
        looked = scan(sample, _goals(line, done, sample), *table)
        scan_cost = costs["band: scanned cell"] * looked / SAMPLES * len(entries)
        depths = np.sort(
            values[sample].astype(np.int64) * line.run + sample * line.drop - line.base
        )
        # Pairs are added a shell at a time; an FFT starts afresh, so it should reach nearly all.
        shallow, deep = (max(int(depths[i]), done + 1) for i in (SAMPLES // 3, -3))
        corners = layers.corners_within(a, line, shallow), layers.corners_within(b, line, shallow)
        pairs_cost = layers.pairs_cost(*corners, done, shallow, costs)
        fft_cost = layers.fft_cost(line, deep, len(values), costs)
        cheapest = min(scan_cost, pairs_cost, fft_cost)
        tries = cheapest / costs["band: probe"]
        if probing and shallow - done <= line.run and tries > PROBES_WORTH_TRYING * len(entries):
            goals, limit = _goals(line, done, entries), min(tries / 4, 40 * len(values))
            probing = probes.add_layer(a, b, corners, shallow, entries, goals, limit, table)
            done = shallow if probing else done
            entries = _still_open(values, line, done, entries)
            continue
        yield Learnt(spent, cheapest)
        spent += cheapest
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


@kernel
def _roughness(stairs: Array, slope: float) -> tuple[float, float]:
    """How far samples stray from a line of this slope: all of them, and each from the last."""
    least = most = last = float(stairs[0])
    step = 0.0
    for sample in range(1, SHAPE_SAMPLES + 1):
        i = (len(stairs) - 1) * sample // SHAPE_SAMPLES
        tilted = stairs[i] + slope * i
        least, most, step = min(least, tilted), max(most, tilted), max(step, abs(tilted - last))
        last = tilted
    return most - least, step


def looks_straight(a: Array, b: Array) -> bool:
    """Whether both arrays stay in a band around one line, instead of bending or drifting off."""
    slope = (a.item(0) + b.item(0)) / max(1, len(a) + len(b) - 2)
    return all(
        whole <= 2 * step + 1 for whole, step in (_roughness(a, slope), _roughness(b, slope))
    )


def _cost(problem: Problem) -> float:
    if not problem.dense or not looks_straight(*problem.staircases):
        return math.inf
    return problem.costs["band: cell"] * problem.dense.length


METHOD = Method("band", _cost, on_staircases(steps))
