"""The thin-band sumset, for staircases near two lines of one slope, where nothing can be pruned.

Once all sums up to some depth above the common line are in the table, an entry is *settled* if
a better value would lie within that depth. The depth grows while that is cheaper than scanning
the diagonals of the entries still open. Õ(ΓW) time for arrays within Γ of the lines, and never
much more than the O(W²) of scanning every diagonal.
"""

import math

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
from paretobench.algorithms.base.staircases import drops, table_for
from paretobench.algorithms.dense import diagonals
from paretobench.algorithms.dense.band import layers
from paretobench.algorithms.dense.band.layers import UNKNOWN
from paretobench.algorithms.dense.straight import Line, is_straight
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints

SAMPLES = 24
SHELLS = 3
"""The depth of the next shell of pairs is chosen to settle 1 / SHELLS of the open entries."""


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


def steps(a: Array, b: Array, job: Job, costs: Costs) -> Pausable[Convolution]:
    """The convolution. Before each step, it yields what finishing is expected to cost."""
    table = values, witness = table_for(a, b, job)
    scan = diagonals.scanner(a, b)
    entries = np.arange(len(values))
    if int(values[0]) * len(values) >= 2**60:  # depths could overflow
        yield Forecast(0, math.inf)
        scan(entries, np.zeros_like(entries), *table)
        return table

    line, per_cell = layers.fit_line(a, b), costs["diagonals: cell"] * a.itemsize / 4
    rng, done, spent = np.random.default_rng(0), -1, 0.0
    while len(entries):
        sample = np.sort(rng.choice(entries, SAMPLES))
        looked = scan(sample, line.goals(done, sample), *table)
        scan_cost = per_cell * looked / SAMPLES * len(entries)
        depths = np.sort(
            values[sample].astype(np.int64) * line.run + sample * line.drop - line.base
        )
        # Pairs are added a shell at a time; an FFT starts afresh, so it should reach nearly all.
        shallow = max(int(depths[SAMPLES // SHELLS]), done + 1)
        deep = max(int(depths[-3]), done + 1)
        corners = layers.corners_within(a, line, shallow), layers.corners_within(b, line, shallow)
        pairs_cost = layers.pairs_cost(*corners, done, shallow, costs)
        fft_cost = layers.fft_cost(line, deep, len(values), costs, scan_cost)
        cheapest = min(scan_cost, pairs_cost, fft_cost)
        yield Forecast(
            spent, min(scan_cost, fft_cost, SHELLS * pairs_cost + spent), is_reliable=True
        )
        spent += cheapest
        if cheapest == scan_cost:
            scan(entries, line.goals(done, entries), *table)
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


def _cost(problem: Problem) -> float:
    if not problem.dense or not is_straight(problem):
        return math.inf
    return problem.costs["band: cell"] * problem.dense.length + 5 * problem.costs["a start"]


METHOD = Method("band", _cost, on_staircases(steps))
