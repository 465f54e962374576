"""The choice of method for the min-plus convolution of long arrays."""

import functools
import math
from typing import Any

import numpy as np

from paretobench.algorithms.arrays import convex, definition, levels, minima, simplify, tilting
from paretobench.algorithms.arrays.simplify import valid_witnesses
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.auto.pair import add_pair
from paretobench.algorithms.base.frames import NARROW_HEIGHT
from paretobench.algorithms.base.job import Convolution, Job
from paretobench.primitives.hulls import is_convex, merge_convex
from paretobench.primitives.types import Array

SEEDING_FACTOR = 2.5
"""A search is seeded with the least values only if it costs this multiple of the seeding."""
SAMPLED_CHUNKS = 24
CHUNKS_AT_ONCE = 1 << 10
_SLOPE_ROUNDS = 3
_SAFE_FLOAT = 2.0**1020


def _if_convex(a: Array, b: Array) -> Convolution | None:
    """The convolution, if at least one array is convex."""
    convex_a, convex_b = is_convex(a), is_convex(b)
    if not (convex_a or convex_b):
        return None
    if a.dtype.kind == "f" and max(abs(a).max(), abs(b).max()) > _SAFE_FLOAT:
        return None
    values = np.empty(len(a) + len(b) - 1, a.dtype)
    witness = np.empty(len(values), np.int64)
    if not convex_b:
        convex.second_convex(b, a, values, witness)
        return values, np.arange(len(values)) - witness
    if convex_a:
        merge_convex(a, b, None, values, witness)
    else:
        convex.second_convex(a, b, values, witness)
    return values, witness


def _if_opposed(a: Array, b: Array) -> Convolution | None:
    """Where one array falls and the other rises, the best pair is at an end of its diagonal."""
    for falling, rising in ((a, b), (b, a)):
        if (falling[1:] <= falling[:-1]).all() and (rising[1:] >= rising[:-1]).all():
            values = np.concatenate((falling + rising[0], falling[-1] + rising[1:]))
            last = np.minimum(np.arange(len(values)), len(a) - 1)
            return values, last if falling is a else valid_witnesses(a, b)
    return None


def _common_slope(a: Array, b: Array) -> float:
    """The mean slope of two float arrays, if it can be subtracted safely; otherwise 0."""
    if a.dtype.kind != "f" or max(abs(v).max(where=v < np.inf, initial=0) for v in (a, b)) > 1e300:
        return 0
    slope = 0.0
    for _ in range(_SLOPE_ROUNDS):  # through the lowest cells near the ends, to see past noise
        rise = run = 0.0
        for values in (a, b):
            ramp = slope * np.arange(len(values) // 8 + 1)
            first = (values[: len(ramp)] - ramp).argmin()
            last = len(values) - len(ramp) + (values[-len(ramp) :] - ramp).argmin()
            rise, run = rise + values.item(last) - values.item(first), run + int(last - first)
        slope = rise / max(run, 1)
        if not 1e-280 < abs(slope) < 1e290:
            return 0
    return slope


def _is_rough(values: Array) -> bool:
    """Whether an array often changes direction, as noise does."""
    sample = values[len(values) // 2 :][:256]
    return bool(np.count_nonzero(np.diff(sample[1:] > sample[:-1])) > len(sample) // 8)


class MinimaSearch:
    """A convolution that skips blocks by their minima; see arrays/minima.py."""

    def __init__(self, a: Array, b: Array, ceiling: Any, job: Job, slope: float = 0) -> None:
        real, self._length = a.dtype.kind == "f", len(a) + len(b) - 1
        if not real and ceiling < NARROW_HEIGHT:
            a, b = a.astype(np.int32), b.astype(np.int32)
        self._level = minima.levelled(a, b, slope)
        self._arrays = minima.padded_arrays(a, b, self._level, ceiling)
        self._chunks = np.arange(-(-self._length // minima.CHUNK))
        self._floor = self._level[0].min() + self._level[1].min()
        self.values = np.full(len(self._chunks) * minima.CHUNK + 1, ceiling, a.dtype)
        self.values[self._length :] = -math.inf if real else -1
        self._witness = None
        if job.witnesses:
            self._witness = np.zeros(len(self.values), np.int32)
            self._witness[: self._length] = valid_witnesses(a, b)
        self.cost = self._sampled_cost()
        """The estimated cost of `finish`."""

    def _sampled_cost(self) -> float:
        sample = np.linspace(0, len(self._chunks), 2 * SAMPLED_CHUNKS + 1)[1::2].astype(np.int64)
        work = minima.fill(self._arrays, sample, self._floor, self.values.copy(), None, None)
        share = len(self._chunks) / len(sample)
        return float(COSTS["minima: row"] * self.values.itemsize / 4 * work * share)

    def is_rough(self) -> bool:
        return _is_rough(self._level[0]) and _is_rough(self._level[1])

    def seed(self) -> None:
        """Add the pairs of the least values first, so that more blocks can be skipped."""
        self._floor = minima.seed(self._arrays, *self._level[:2], self.values, self._witness)
        self.cost = self._sampled_cost()

    def finish(self, known: Array | None = None) -> Convolution:
        for start in range(0, len(self._chunks), CHUNKS_AT_ONCE):
            some = self._chunks[start : start + CHUNKS_AT_ONCE]
            minima.fill(self._arrays, some, self._floor, self.values, self._witness, known)
        return self.table()

    def find_witnesses(self) -> Convolution:
        """Find the witnesses of `values`, which must be final already."""
        known, real = self.values.copy(), self.values.dtype.kind == "f"
        self._floor = known[-1]
        self.values = np.nextafter(known, math.inf) if real else known + 1
        self.finish(known)
        self.values = known
        return self.table()

    def table(self) -> Convolution:
        witness = None if self._witness is None else self._witness[: self._length]
        return self.values[: self._length], witness


def _convolve_simplified(job: Job, a: Array, b: Array, ceiling: Any) -> Convolution:
    """The `Finish` of arrays/simplify.py: choose a method for the simplified arrays."""
    if ceiling is None:
        return definition.convolve(a, b, job.witnesses)
    if table := _if_convex(a, b) or _if_opposed(a, b):
        return table
    # As a sum, floats would go as points, which is far slower.
    as_sum, monotone = tilting.as_sum(add_pair, a, b, job) if a.dtype.kind == "i" else (None, False)
    if as_sum and monotone:
        return as_sum()
    search, cells = MinimaSearch(a, b, ceiling, job), len(a) + len(b) - 1
    seeding_pays_from = SEEDING_FACTOR * COSTS["minima: seeded cell"] * cells
    if search.cost > seeding_pays_from:
        found = levels.levels_of(a, b, ceiling)
        if found and COSTS["levels: cell"] * levels.work(*found, cells) < search.cost:
            levels.convolve(a, b, *found, search.values[:cells])
            return search.find_witnesses() if job.witnesses else search.table()
        if slope := _common_slope(a, b):
            search = min(
                search, MinimaSearch(a, b, ceiling, job, slope), key=lambda each: each.cost
            )
    if search.cost > seeding_pays_from and search.is_rough():
        search.seed()
    if as_sum and COSTS["min-plus as a sum: cell"] * cells < search.cost:
        return as_sum()
    return search.finish()


def by_shape(a: Array, b: Array, job: Job) -> Convolution:
    """The min-plus convolution of long arrays, by the method that suits their shape."""
    return simplify.convolve(functools.partial(_convolve_simplified, job), a, b)
