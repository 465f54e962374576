"""The cells of a staircase by their depth above a line, as lists and as bitsets."""

import functools
import math
from fractions import Fraction

import numpy as np

from paretobench.algorithms.dense.straight import Line, least_tilted
from paretobench.primitives import lanes
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints

BYTES = 128
BITS = 8 * BYTES
DEEP = 255
"""Stands for all depths from here on."""
CLASSES = 120
"""A multiple of the short periods that a lattice is likely to have."""
MOST_CLASSES = 1024


@kernel
def _fill_depths(stairs: Array, line: Line, depths: Array) -> None:
    tilt = -line.base
    for i in range(len(stairs)):
        depths[i] = min(stairs[i] * line.run + tilt, DEEP)
        tilt += line.drop


@kernel
def _count_by_class(depths: Array, counts: Array, sizes: Ints) -> None:
    period = counts.shape[1]
    for start in range(0, len(depths), period):
        some = depths[start : start + period]
        for cell in range(len(some)):
            counts[some[cell], cell] += 1
    for depth in range(len(sizes)):
        size = 0
        for cell in range(period):
            size += counts[depth, cell]
        sizes[depth] = size


@kernel
def _fill_gaps(depths: Array, depth: int, halves: Array, words: Array) -> None:
    """`halves` and `words` are the same memory. Row s of `words` is row 0, s bits further on."""
    for half in range(len(depths) // 32):
        halves[half] = lanes.bits_less(
            lanes.filled(lanes.load(depths, 0, 32), 0), lanes.load(depths, 32 * half, 32) - depth
        )
    first, later = words[0], words[0, 1:]
    for shift in range(1, 8):
        row, down, up = words[shift], np.uint64(shift), np.uint64(64 - shift)
        for word in range(len(later)):
            row[word] = first[word] >> down | later[word] << up


class Layers:
    """The depths of one staircase above its own tangent of some slope."""

    def __init__(self, stairs: Array, slope: Fraction) -> None:
        drop, run = slope.as_integer_ratio()
        self.length, self.base = len(stairs), least_tilted(stairs, drop, run)
        self._padded = np.full(-(-len(stairs) // 64) * 64 + 2 * BITS + 128, DEEP, np.uint8)
        self._depths = self._padded[BITS : BITS + len(stairs)]
        _fill_depths(stairs, Line(drop, run, self.base), self._depths)
        self._words = np.empty((8, len(self._padded) // 64), "<u8")
        self.cells = functools.cache(self._cells)
        self.sizes: list[int] = []
        self.filled: set[int] = set()
        self.classes: Array = np.empty(0)
        """For each depth and each class, how many cells it has."""

    @classmethod
    def of_both(cls, a: Array, b: Array, slope: Fraction) -> tuple["Layers", "Layers"]:
        """Both, with classes modulo one period that shows a lattice among the lowest cells."""
        both = cls(a, slope), cls(b, slope)
        lowest = (each.cells(0)[:256] for each in both)
        steps = (np.gcd.reduce(cells - cells[0]) for cells in lowest)
        lattice = math.lcm(slope.denominator, max(1, math.gcd(*map(int, steps))))
        periods = (math.lcm(lattice, CLASSES), math.lcm(lattice, 6), lattice, CLASSES)
        period = next(each for each in periods if each <= MOST_CLASSES)
        for each in both:
            each.classes, sizes = np.zeros((DEEP + 1, period), np.int32), np.empty(DEEP, np.int64)
            _count_by_class(each._depths, each.classes, sizes)
            each.sizes, each.filled = sizes.tolist(), set(sizes.nonzero()[0].tolist())
        return both

    def _cells(self, depth: int) -> Ints:
        return np.flatnonzero(self._depths == depth)

    def gaps(self, depth: int) -> Array:
        """Eight copies of a bitset of the cells of any other depth, until the next call.

        Cell j is bit BITS + j. Copy s starts s bits later, so any shift is a whole byte in one.
        """
        _fill_gaps(self._padded, depth, self._words[0].view("<u4"), self._words)
        return self._words.reshape(-1).view(np.uint8)
