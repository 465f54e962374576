"""CDXZ's pseudo-witnesses (the paper's T_b): pairs whose excess is 0 or 1 only modulo the prime.

The cells of a are the rows of the table of pairs, and those of b are its columns. A run of equal
coarse values in a and one in b form a *block*, whose pairs share one coarse sum. Comparing that sum
with the runs of the coarse convolution finds the block's pseudo-witnesses. As in the paper, each is
subtracted from the counts when it is found, and none is stored.

Ranges such as i0 to i1 exclude their end. Indices in the inner loops are unsigned, which spares
numba's test for a negative index.
"""

from typing import NamedTuple

import numpy as np

from paretobench.algorithms.published.cdxz.scaling import ScaledArray, ScaledPair
from paretobench.primitives.jit import borrowing, borrowing_kernel, kernel
from paretobench.primitives.types import Array, Ints, as_int

CACHED_DIAGONALS = 256
"""How many neighbouring diagonals are worked on at a time, so that their counts stay in cache."""

Rectangle = tuple[int, int, int, int]
"""The rows i0 to i1 and the columns j0 to j1."""


class _Runs(NamedTuple):
    """The runs of equal values in an array."""

    starts: Ints
    """The first cell of each run, followed by the array's length."""
    before: Ints
    """For each place from 0 to the array's length, how many runs start before it."""


class _AllRuns(NamedTuple):
    """The runs of the two coarse arrays, and of their convolution."""

    a: _Runs
    b: _Runs
    convolution: _Runs


class _Terms(NamedTuple):
    """The monomials of an array, and where their pairs are counted."""

    cells: Ints
    before: Ints
    """For each place from 0 to the array's length, how many terms lie before it."""
    offsets: Array
    """A row's offset plus a column's is the index of the pair's flattened count at parity 0."""


class _Tally(NamedTuple):
    """The flattened table of counts, and what is needed to subtract a pair from it."""

    counts: Array
    rows: _Terms
    columns: _Terms
    weights: Ints
    parity_stride: int
    """The distance from a count at parity 0 to the same count at parity 1."""
    offsets_with_parity: Array
    """For a row of even and of odd coarse value: the columns' offsets at the pair's own parity."""


@kernel
def _count_before(cells: Ints, length: int) -> Ints:
    """For each place from 0 to `length`, how many of the distinct `cells` lie before it."""
    before = np.zeros(length + 1, np.int64)
    for cell in cells:
        before[cell + 1] = 1
    for place in range(length):
        before[place + 1] += before[place]
    return before


@kernel
def _runs_of(values: Array) -> _Runs:
    starts, runs = np.empty(len(values) + 1, np.int64), 0
    for cell in range(len(values)):
        if cell == 0 or values[cell] != values[cell - 1]:
            starts[runs] = cell
            runs += 1
    starts[runs] = len(values)
    return _Runs(starts[: runs + 1], _count_before(starts[:runs], len(values)))


@kernel
def _terms_of(array: ScaledArray, remainders: int) -> _Terms:
    offsets = np.empty(len(array.cells), np.uint64)
    for term, cell in enumerate(array.cells):
        offsets[term] = 2 * remainders * cell + array.remainder[cell]
    return _Terms(array.cells, _count_before(array.cells, len(array.coarse)), offsets)


@kernel
def _offsets_with_parity(b: ScaledArray, offsets: Array, parity_stride: int) -> Array:
    shifted = np.empty((2, len(offsets)), np.uint64)
    for row_parity in range(2):
        for term, cell in enumerate(b.cells):
            parity = (row_parity + b.coarse[cell]) & 1
            shifted[row_parity, term] = offsets[term] + np.uint64(parity * parity_stride)
    return shifted


@borrowing
def _subtract_rectangle(tally: _Tally, rectangle: Rectangle, row_parity: int) -> None:
    """Subtract all pairs of a rectangle within one run of a, each at its coarse sum's parity."""
    counts, rows, columns, weights, _, offsets_with_parity = tally
    column_offsets = offsets_with_parity[row_parity]
    i0, i1, j0, j1 = rectangle
    for first in range(columns.before[j0], columns.before[j1], CACHED_DIAGONALS):
        last = min(first + CACHED_DIAGONALS, columns.before[j1])
        for row in range(np.uint64(rows.before[i0]), np.uint64(rows.before[i1])):
            start, weight = rows.offsets[row], weights[row]
            for column in range(np.uint64(first), np.uint64(last)):
                counts[start + column_offsets[column]] -= weight


@borrowing
def _subtract_diagonals(tally: _Tally, block: Rectangle, k0: int, k1: int, parity: int) -> None:
    """Subtract the pairs of a block that lie on the diagonals k0 to k1."""
    counts, rows, columns, weights, parity_stride, _ = tally
    i0, i1, j0, j1 = block
    first_row, last_row = rows.before[max(i0, k0 - j1 + 1)], rows.before[min(i1, k1 - j0)]
    for row in range(np.uint64(first_row), np.uint64(last_row)):
        i = rows.cells[row]
        first = columns.before[np.uint64(max(j0, k0 - i))]
        last = columns.before[np.uint64(min(j1, k1 - i))]
        start, weight = rows.offsets[row] + np.uint64(parity * parity_stride), weights[row]
        for column in range(np.uint64(first), np.uint64(last)):
            counts[start + columns.offsets[column]] -= weight


@borrowing
def _subtract_from_block(
    tally: _Tally, pair: ScaledPair, convolution_runs: _Runs, block: Rectangle
) -> None:
    """Subtract a block's pseudo-witnesses, for each run of the coarse convolution that it meets."""
    i0, i1, j0, j1 = block
    coarse_sum = pair.a.coarse[i0] + pair.b.coarse[j0]
    k0, end = i0 + j0, i1 + j1 - 1
    next_run = convolution_runs.before[k0 + 1]
    while k0 < end:
        k1, least = convolution_runs.starts[next_run], pair.coarse_convolution[k0]
        excess = coarse_sum - least
        residue = as_int(np.uint64(excess) % np.uint64(pair.prime))
        if excess >= pair.prime and residue < 2:
            if pair.prime == 2:  # the later diagonals qualify too, and at the same parity
                k1 = end
            _subtract_diagonals(tally, block, k0, k1, (least + residue) & 1)
        k0 = k1
        next_run += 1


@borrowing_kernel
def _subtract_from_band(tally: _Tally, pair: ScaledPair, runs: _AllRuns, k0: int, k1: int) -> None:
    """Subtract the pseudo-witnesses of the blocks that start on the diagonals k0 to k1.

    For p = 2, every pair with an excess of 2 or more is a pseudo-witness. Neighbouring blocks that
    hold only such pairs are joined into one rectangle, whose longer rows are faster.
    """
    a, b, coarse_convolution, prime = pair
    length_a, length_b = len(a.coarse), len(b.coarse)
    for run_a in range(runs.a.before[max(0, k0 - length_b + 1)], runs.a.before[min(length_a, k1)]):
        i0, i1 = runs.a.starts[run_a], runs.a.starts[run_a + 1]
        joined_j0 = joined_j1 = 0
        for run_b in range(runs.b.before[max(0, k0 - i0)], runs.b.before[min(length_b, k1 - i0)]):
            j0, j1 = runs.b.starts[run_b], runs.b.starts[run_b + 1]
            coarse_sum = a.coarse[i0] + b.coarse[j0]
            # The excess is least on a block's first diagonal, and greatest on its last.
            if coarse_sum - coarse_convolution[i1 + j1 - 2] < prime:
                continue
            if prime == 2 and coarse_sum - coarse_convolution[i0 + j0] >= 2:
                if j0 != joined_j1:
                    _subtract_rectangle(tally, (i0, i1, joined_j0, joined_j1), a.coarse[i0] & 1)
                    joined_j0 = j0
                joined_j1 = j1
            else:
                _subtract_from_block(tally, pair, runs.convolution, (i0, i1, j0, j1))
        _subtract_rectangle(tally, (i0, i1, joined_j0, joined_j1), a.coarse[i0] & 1)


@kernel
def subtract_pseudo_witnesses(pair: ScaledPair, weights: Ints, counts: Array) -> None:
    """Subtract each pseudo-witness from `counts`, with the weight of its term in a.

    The time is one step for each pseudo-witness, and one for each block and run of the coarse
    convolution that meet. Blocks are taken in bands of diagonals, so that the counts pass through
    the cache only once.
    """
    a, b, coarse_convolution, _ = pair
    remainders = counts.shape[2]
    runs = _AllRuns(_runs_of(a.coarse), _runs_of(b.coarse), _runs_of(coarse_convolution))
    rows, columns = _terms_of(a, remainders), _terms_of(b, remainders)
    with_parity = _offsets_with_parity(b, columns.offsets, remainders)
    tally = _Tally(counts.reshape(-1), rows, columns, weights, remainders, with_parity)
    # In a band narrower than b's runs, most runs of a would find no block.
    mean_run = len(b.coarse) // (len(runs.b.starts) - 1)
    band_width = max(CACHED_DIAGONALS, mean_run)
    for k0 in range(0, len(coarse_convolution), band_width):
        _subtract_from_band(tally, pair, runs, k0, k0 + band_width)
