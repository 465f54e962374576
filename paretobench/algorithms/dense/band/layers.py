"""The sums of two staircases' lowest layers above a line, by one FFT product or pair by pair."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from paretobench.algorithms.base.job import Convolution
from paretobench.algorithms.base.method import Costs
from paretobench.algorithms.dense.straight import Line, least_tilted
from paretobench.primitives.hulls import lower_hull
from paretobench.primitives.jit import kernel
from paretobench.primitives.memory import fits
from paretobench.primitives.types import Array, Ints

BYTES_PER_FFT_CELL = 48
BLOCK_BITS = 16
"""Pairs are added by blocks of 2^16 cells, so that their part of the table stays in the cache."""
UNKNOWN = -1
"""The witness of an entry that the FFT found."""


class Corners(NamedTuple):
    """The corners of a staircase. The depth of a sum is that of its two corners added."""

    cells: Ints
    values: Array
    depths: Ints


@kernel
def _lowest_by_group(stairs: Array, slope: float) -> Ints:
    """From each of some 256 groups of cells, the one lowest under a line of this slope."""
    size = len(stairs) // 256 + 1
    chosen = np.empty(-(-len(stairs) // size), np.int64)
    for group in range(len(chosen)):
        least = np.inf
        for i in range(group * size, min((group + 1) * size, len(stairs))):
            if stairs[i] + slope * i < least:
                least, chosen[group] = stairs[i] + slope * i, i
    return chosen


def fit_line(a: Array, b: Array) -> Line:
    """A line under all sums, with the median slope of both arrays' hulls. Any slope is correct."""
    chord = (a.item(0) + b.item(0)) / (len(a) + len(b))
    lowest = ((stairs, _lowest_by_group(stairs, chord)) for stairs in (a, b))
    hulls = [cells[lower_hull(cells, stairs[cells])] for stairs, cells in lowest]
    runs = np.concatenate([np.diff(hull) for hull in hulls] + [[1]])
    falls = np.concatenate([-np.diff(a[hulls[0]]), -np.diff(b[hulls[1]]), [0]])
    order = np.argsort(-falls / runs)
    middle = order[np.searchsorted(runs[order].cumsum(), runs.sum() // 2)]
    drop, run = Fraction(int(falls[middle]), int(runs[middle])).as_integer_ratio()
    return Line(drop, run, least_tilted(a, drop, run) + least_tilted(b, drop, run))


@kernel
def _cells_within(stairs: Array, drop: int, run: int, limit: int) -> Ints:
    cells = np.empty(len(stairs) + 1, np.int64)
    size, previous = 0, stairs[0] + 1
    for i in range(len(stairs)):
        cells[np.uint64(size)] = i
        size += (stairs[i] < previous) & (stairs[i] * run + i * drop <= limit)
        previous = stairs[i]
    return cells[:size]


def corners_within(stairs: Array, line: Line, depth: int) -> Corners:
    """The corners at most `depth` above the array's own tangent of the line's slope."""
    base = least_tilted(stairs, line.drop, line.run)
    cells = _cells_within(stairs, line.drop, line.run, base + depth)
    values = stairs[cells]
    return Corners(cells, values, values.astype(np.int64) * line.run + cells * line.drop - base)


@kernel
def _add_blocks(
    a: Corners,
    blocks_a: Ints,
    b: Corners,
    blocks_b: Ints,
    done: int,
    depth: int,
    values: Array,
    witness: Array | None,
) -> None:
    """Each block is sorted by depth, so a row's partners are a range that only moves down."""
    cells_b, values_b, depths_b = b
    for diagonal in range(len(blocks_a) + len(blocks_b) - 3):
        for u in range(max(0, diagonal - len(blocks_b) + 2), min(diagonal + 1, len(blocks_a) - 1)):
            start = blocks_b[diagonal - u]
            first = last = blocks_b[diagonal - u + 1]
            for row in range(blocks_a[u], blocks_a[u + 1]):
                while last > start and a.depths[row] + depths_b[last - 1] > depth:
                    last -= 1
                while first > start and a.depths[row] + depths_b[first - 1] > done:
                    first -= 1
                if last == start:
                    break
                i, value = a.cells[row], a.values[row]
                for column in range(np.uint64(first), np.uint64(last)):
                    k, total = np.uint64(i + cells_b[column]), value + values_b[column]
                    if witness is not None:
                        witness[k] = i if total < values[k] else witness[k]
                    values[k] = min(values[k], total)


def _by_block(corners: Corners) -> tuple[Corners, Ints]:
    blocks = corners.cells >> BLOCK_BITS
    order = np.lexsort((corners.depths, blocks))
    starts = np.searchsorted(blocks, np.arange(blocks[-1] + 2))
    return Corners(*(column[order] for column in corners)), starts


def pairs_cost(a: Corners, b: Corners, done: int, depth: int, costs: Costs) -> float:
    """Nanoseconds that `add_by_pairs` takes, roughly."""
    width = depth // 256 + 1
    rows, columns = (np.bincount(side.depths // width).astype(float) for side in (a, b))
    pairs = np.convolve(rows, columns)[done // width + 1 : depth // width + 1].sum()
    return costs["band: pair"] * float(pairs) + costs["band: corner"] * (
        len(a.cells) + len(b.cells)
    )


def add_by_pairs(a: Corners, b: Corners, done: int, depth: int, table: Convolution) -> None:
    """Lower the table by every sum deeper than `done` and at most `depth` deep."""
    _add_blocks(*_by_block(a), *_by_block(b), done, depth, *table)


def _fft_shape(line: Line, depth: int, length: int) -> tuple[int, int]:
    """How many values the sums at one k can take, and a length of few small factors."""
    fast = min(odd << (-(-length // odd) - 1).bit_length() for odd in (1, 3, 5, 9, 15, 25, 27))
    return 2 * depth // line.run + 1, fast


def fft_cost(line: Line, depth: int, length: int, costs: Costs, most: float = np.inf) -> float:
    """Nanoseconds that `add_by_fft` takes, roughly; infinite above `most`, or if it would not fit.

    To ask about the memory can take longer than another kind of step does.
    """
    window, fast = _fft_shape(line, depth, length)
    cost = costs["band: FFT cell"] * (window * fast + 1000)
    return cost if cost <= most and fits(BYTES_PER_FFT_CELL * window * fast) else np.inf


@kernel
def _read_product(counts: Array, line: Line, values: Array, witness: Array | None) -> None:
    window = len(counts)
    for k in range(len(values)):
        least = -((k * line.drop - line.base) // line.run)  # the first y on or above the line
        residue = least % window
        for y in range(least, min(least + window, values[k])):
            if counts[residue, k] > 0.5:
                values[k] = y
                if witness is not None:
                    witness[k] = UNKNOWN
                break
            residue = 0 if residue + 1 == window else residue + 1


def add_by_fft(a: Corners, b: Corners, line: Line, depth: int, table: Convolution) -> None:
    """Lower the table by every sum of these corners, which are each at most `depth` deep.

    Those sums at one k lie in a known window, so y modulo its size identifies y, and a product
    of 0/1 polynomials in (y mod window, k) counts them. A float64 FFT of N cells is off by at
    most about 20 * 2^-53 * log2(N) * |a| * |b| in any count. The norms' product is below 2^30,
    which makes that less than 10^-3: far from the 0.5 that would change the answer.
    """
    shape = _fft_shape(line, depth, len(table[0]))

    def spectrum(corners: Corners) -> Array:
        polynomial = np.zeros(shape)
        polynomial[corners.values.astype(np.int64) % shape[0], corners.cells] = 1
        return np.fft.rfft2(polynomial)

    product = spectrum(a)
    product *= spectrum(b)
    _read_product(np.fft.irfft2(product, shape), line, *table)
