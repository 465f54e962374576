"""The bounds that tell whether a point can be part of a wanted solution. Loads no numba."""

from typing import NamedTuple

import numpy as np

from paretobench.models.store import ALL_REGIONS
from paretobench.primitives.loops import inner_loop
from paretobench.primitives.types import Floats, Ints, Points

MOST_REGIONS = 62
"""Each has a bit of an int64."""
_BIT_OF_REMAINDER = np.zeros(67, np.int64)
_BIT_OF_REMAINDER[[2**bit % 67 for bit in range(MOST_REGIONS)]] = range(MOST_REGIONS)


class Targets(NamedTuple):
    """Regions of the compared columns. Only the solutions in one of them are wanted."""

    weights: Floats
    """A row for each weighting."""
    by_column: Floats
    """The same, transposed."""
    tops: Floats
    """A row for each region, with the greatest sum in it under each weighting."""
    tightest: Ints
    """For each region, the weighting that rules out most."""

    @classmethod
    def of(cls, weights: Floats, tops: Floats, tightest: Ints) -> "Targets":
        return cls(weights, np.ascontiguousarray(weights.T), tops, tightest)


NO_TARGETS = Targets.of(np.empty((0, 0)), np.empty((0, 0)), np.empty(0, np.int64))


class NodeBounds(NamedTuple):
    """The bounds of one node. An array is empty if there is no bound of its kind."""

    excess: Floats
    """For each compared column, the outside less the limit."""
    outside: Floats
    """For each weighting."""
    regions: int
    """A bit for each region that the node can reach."""

    @property
    def prunes(self) -> bool:
        return bool(len(self.excess) or len(self.outside))


class Bounds(NamedTuple):
    """The `NodeBounds` of all nodes."""

    excess: Floats
    """A row for each node."""
    slots: Ints = np.empty(0, np.int64)
    """For each node, its row of `outside` and `regions`."""
    outside: Floats = np.empty((0, 0))
    regions: Ints = np.empty(0, np.int64)
    targets: Targets = NO_TARGETS


@inner_loop
def lowest_bit(bits: int) -> int:
    """The number of the lowest bit that is set. The powers of 2 differ modulo 67."""
    return _BIT_OF_REMAINDER[np.uint64(bits & -bits) % np.uint64(67)]  # type: ignore[no-any-return]


@inner_loop
def add_weighted(sums: Floats, points: Points, row: int, by_column: Floats) -> None:
    """Add the sums of a row under all weightings, unless there are no rows."""
    for axis in range(len(by_column) if len(points) else 0):
        value, weights = float(points[row, axis]), by_column[axis]
        for k in range(len(sums)):
            sums[k] += value * weights[k]


@inner_loop
def is_within(sums: Floats, tops: Floats) -> bool:
    beyond = False
    for k in range(len(sums)):
        beyond |= sums[k] > tops[k]
    return not beyond


@inner_loop
def regions_holding(sums: Floats, regions: int, tops: Floats) -> int:
    """Those of some regions whose tops no sum exceeds."""
    untested = regions
    while untested:
        if not is_within(sums, tops[lowest_bit(untested)]):
            regions ^= untested & -untested
        untested &= untested - 1
    return regions


def bounds_of(bounds: Bounds, node: int) -> NodeBounds:
    excess = bounds.excess[node] if len(bounds.excess) else np.empty(0)
    if not len(bounds.slots):
        return NodeBounds(excess, np.empty(0), ALL_REGIONS)
    slot = bounds.slots[node]
    return NodeBounds(excess, bounds.outside[slot], bounds.regions.item(slot))
