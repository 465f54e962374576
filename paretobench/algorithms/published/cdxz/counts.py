"""CDXZ's counts of true witnesses: one polynomial product, less the pseudo-witnesses.

Each value is `scale * coarse + remainder`. A witness of entry k has a coarse sum of
coarse_sum[k] + carry, with a carry (the paper's b) of 0 or 1. The product counts the pairs of
diagonal k by their remainders' sum, but knows their coarse sum only modulo the prime.
"""

import time
from typing import NamedTuple

import numpy as np

from paretobench.algorithms.base.job import Job, Route, note_step
from paretobench.algorithms.base.staircases import drops
from paretobench.algorithms.published import enhanced
from paretobench.primitives.jit import kernel
from paretobench.primitives.memory import require_memory
from paretobench.primitives.polynomials import coefficient, from_flint, product_memory, to_flint
from paretobench.primitives.types import Array, Ints

RUNS_PER_TILE = 32
"""Runs of b that are paired with all of a in one go, so that their counts stay in the cache."""


class Split(NamedTuple):
    """Two staircases as coarse values (A', B') and remainders, with the coarse convolution C'."""

    coarse_a: Array
    coarse_b: Array
    remainder_a: Array
    remainder_b: Array
    coarse_sum: Array
    prime: int
    has_term_a: Array
    has_term_b: Array


def _has_term(stairs: Array, terms: str) -> Array:
    """Whether each cell of a staircase gets a monomial."""
    has_term = np.ones(len(stairs), np.bool_)
    if terms == "corners":
        has_term[1:] = stairs[1:] < stairs[:-1]
    return has_term


def split(a: Array, b: Array, scale: int, prime: int, terms: str) -> Split:
    """Scale both arrays down and convolve them."""
    (coarse_a, remainder_a), (coarse_b, remainder_b) = np.divmod(a, scale), np.divmod(b, scale)
    coarse_sum = np.minimum.accumulate(enhanced.convolve(coarse_a, coarse_b, Job())[0])
    has_term = _has_term(a, terms), _has_term(b, terms)
    return Split(coarse_a, coarse_b, remainder_a, remainder_b, coarse_sum, prime, *has_term)


@kernel
def _read_counts(
    words: Array, bits: int, coarse_sum: Array, prime: int, residues: int, counts: Array
) -> None:
    """Pick from the product the terms whose y-degree is coarse_sum[k] + carry modulo the prime."""
    remainders = counts.shape[2]
    for k in range(len(coarse_sum)):
        for carry in range(2):
            for residue in range((coarse_sum[k] + carry) % prime, residues, prime):
                first = (k * residues + residue) * remainders
                for remainder in range(remainders):
                    counts[k, carry, remainder] += coefficient(words, bits, first + remainder)


@kernel
def _run_ends(values: Array) -> Ints:
    """For each cell, where its run of equal values ends."""
    ends = np.empty(len(values), np.int64)
    end = len(values)
    for cell in range(len(values) - 1, -1, -1):
        ends[cell] = end
        if cell and values[cell - 1] != values[cell]:
            end = cell
    return ends


@kernel
def _subtract_pseudo_witnesses(
    parts: Split, weights: Ints, columns: Ints, columns_before: Ints, counts: Array
) -> None:
    """Take off the pairs whose coarse sum is right modulo the prime only (the paper's T_b).

    A run of a and a run of b share one coarse sum. It is compared with each run of coarse_sum
    that the two reach, so only pseudo-witnesses are ever enumerated, and none is stored.
    """
    coarse_a, coarse_b, remainder_a, remainder_b, coarse_sum, prime, _, _ = parts
    starts_a, starts_b = drops(coarse_a), drops(coarse_b)
    ends_a, ends_b, ends_sum = _run_ends(coarse_a), _run_ends(coarse_b), _run_ends(coarse_sum)
    remainders, flat = counts.shape[2], counts.reshape(-1)
    offsets = np.empty(len(columns), np.uint64)
    for c, j in enumerate(columns):
        offsets[c] = 2 * remainders * j + remainder_b[j]
    for tile in range(0, len(starts_b), RUNS_PER_TILE):
        for i0 in starts_a:
            i1 = ends_a[i0]
            for run in range(tile, min(tile + RUNS_PER_TILE, len(starts_b))):
                j0 = starts_b[run]
                j1, total = ends_b[j0], coarse_a[i0] + coarse_b[j0]
                if total - coarse_sum[i1 + j1 - 2] < prime:  # the excess is largest at the end
                    continue
                k0 = i0 + j0
                while k0 < i1 + j1 - 1:
                    k1, excess = ends_sum[k0], total - coarse_sum[k0]
                    carry = excess % prime
                    if excess >= prime and carry < 2:
                        for i in range(max(i0, k0 - j1 + 1), min(i1, k1 - j0)):
                            if not weights[i]:
                                continue
                            row = np.uint64((2 * i + carry) * remainders + remainder_a[i])
                            first = np.uint64(columns_before[max(j0, k0 - i)])
                            last = np.uint64(columns_before[min(j1, k1 - i)])
                            weight = weights[i]
                            for column in range(first, last):
                                flat[row + offsets[column]] -= weight
                    k0 = k1


def true_counts(parts: Split, weights: Ints, kept: Array, route: Route) -> Array:
    """counts[k, carry, r]: the sum of weights[i] over the pairs (i, k - i) with `kept[k - i]`
    whose coarse sum is coarse_sum[k] + carry and whose remainders add up to r.
    """
    weights, kept = weights * parts.has_term_a, kept & parts.has_term_b
    columns = np.flatnonzero(kept)
    residue_a, residue_b = parts.coarse_a % parts.prime, parts.coarse_b % parts.prime
    remainders = int(parts.remainder_a.max()) + int(parts.remainder_b.max()) + 1
    residues = int(residue_a.max()) + int(residue_b.max()) + 1
    terms = len(parts.coarse_sum) * residues * remainders
    # A diagonal has at most one pair in each row and in each column.
    bits = max(1, min(len(weights), len(columns)) * int(weights.max())).bit_length()
    dtype = np.dtype(np.int32 if bits < 32 else np.int64)
    shape = (len(parts.coarse_sum), 2, remainders)
    require_memory(
        product_memory(terms, bits) + shape[0] * 2 * remainders * (dtype.itemsize + 1),
        "CDXZ's polynomial product",
        "use a smaller scale or prime, or a larger t (--t)",
    )

    def degrees(cells: Ints, residue: Array, remainder: Array) -> Ints:
        """z^cell y^residue x^remainder, as a power of one variable."""
        degree: Ints = (cells * residues + residue[cells]) * remainders + remainder[cells]
        return degree

    clock = time.perf_counter()
    first = to_flint(degrees(np.arange(len(weights)), residue_a, parts.remainder_a), weights, bits)
    second = to_flint(degrees(columns, residue_b, parts.remainder_b), np.ones_like(columns), bits)
    clock = note_step(route, "to FLINT", clock)
    first *= second
    clock = note_step(route, "product", clock)
    product = from_flint(first, terms, bits)
    del first, second
    clock = note_step(route, "from FLINT", clock)
    counts = np.zeros(shape, dtype)
    _read_counts(*product, parts.coarse_sum, parts.prime, residues, counts)
    columns_before = np.concatenate(([0], np.cumsum(kept)))
    _subtract_pseudo_witnesses(parts, weights, columns, columns_before, counts)
    note_step(route, "pseudo-witnesses", clock)
    return counts
