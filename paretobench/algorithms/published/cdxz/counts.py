"""CDXZ's counts of true witnesses: a polynomial product, minus the pseudo-witnesses.

A cell is the monomial z^cell y^(coarse mod p) x^remainder. The product of the two polynomials
counts the pairs of each diagonal by their sum of remainders, and by their coarse sum modulo p.

The counts are kept as `counts[k, parity, r]`, for diagonal k and a sum of remainders r. A true
witness has one of two consecutive coarse sums, and `parity` is that coarse sum modulo 2.
"""

import time

import flint
import numpy as np

from paretobench.algorithms.base.job import Route, note_step
from paretobench.algorithms.published.cdxz.pseudo_witnesses import subtract_pseudo_witnesses
from paretobench.algorithms.published.cdxz.scaling import ScaledArray, ScaledPair
from paretobench.primitives.jit import kernel
from paretobench.primitives.memory import require_memory
from paretobench.primitives.polynomials import coefficient, from_flint, product_memory, to_flint
from paretobench.primitives.types import Array, Ints


def _count_type(bits: int) -> np.dtype[np.signedinteger]:
    return np.dtype(np.int32 if bits < 32 else np.int64)


def _checked_sizes(pair: ScaledPair, y_degrees: int, bits: int) -> tuple[int, int]:
    """The number of diagonals and of sums of remainders, if product and counts fit in memory."""
    diagonals = len(pair.coarse_convolution)
    remainders = int(pair.a.remainder.max()) + int(pair.b.remainder.max()) + 1
    table_bytes = diagonals * 2 * remainders * _count_type(bits).itemsize
    require_memory(
        product_memory(diagonals * y_degrees * remainders, bits) + table_bytes,
        "CDXZ's polynomial product",
        "use a smaller scale or prime, or a larger t (--t)",
    )
    return diagonals, remainders


@kernel
def _add_matching_degrees(
    words: Array, bits: int, coarse_convolution: Array, prime: int, y_degrees: int, counts: Array
) -> None:
    """Add the product's terms whose y-degree is congruent to the coarse sum of a true witness."""
    remainders = counts.shape[2]
    for k in range(len(coarse_convolution)):
        for coarse_sum in range(coarse_convolution[k], coarse_convolution[k] + 2):
            for y_degree in range(coarse_sum % prime, y_degrees, prime):
                first = (k * y_degrees + y_degree) * remainders
                for remainder in range(remainders):
                    count = coefficient(words, bits, first + remainder)
                    counts[k, coarse_sum & 1, remainder] += count


def _count_by_one_product(
    pair: ScaledPair, weights: Ints, y_degrees: int, bits: int, route: Route
) -> Array:
    """Multiply the two polynomials, with z, y and x substituted by powers of one variable."""
    diagonals, remainders = _checked_sizes(pair, y_degrees, bits)

    def polynomial(array: ScaledArray, coefficients: Ints) -> flint.fmpz:
        y_degree, x_degree = array.coarse[array.cells] % pair.prime, array.remainder[array.cells]
        degrees = (array.cells * y_degrees + y_degree) * remainders + x_degree
        return to_flint(degrees, coefficients, bits)

    clock = time.perf_counter()
    product, factor = polynomial(pair.a, weights), polynomial(pair.b, np.ones_like(pair.b.cells))
    clock = note_step(route, "to FLINT", clock)
    product *= factor
    del factor
    clock = note_step(route, "product", clock)
    words = from_flint(product, diagonals * y_degrees * remainders, bits).words
    del product
    counts = np.zeros((diagonals, 2, remainders), _count_type(bits))
    _add_matching_degrees(words, bits, pair.coarse_convolution, pair.prime, y_degrees, counts)
    note_step(route, "from FLINT", clock)
    return counts


@kernel
def _copy_parity(words: Array, bits: int, parity: int, counts: Array) -> None:
    """Fill `counts[:, parity]` from a polynomial in z and x."""
    diagonals, _, remainders = counts.shape
    for k in range(diagonals):
        for remainder in range(remainders):
            counts[k, parity, remainder] = coefficient(words, bits, k * remainders + remainder)


def _count_by_two_products(pair: ScaledPair, weights: Ints, bits: int, route: Route) -> Array:
    """For p = 2: multiply at y = 1 and at y = -1, each time a third of the whole product's length.

    The pairs with an even coarse sum count +1 in both products, and those with an odd one +1 and
    -1. Half the sum and half the difference of the products therefore count each kind. This holds
    for the packed integers too, so no negative coefficient is ever unpacked.
    """
    diagonals, remainders = _checked_sizes(pair, 2, bits)

    def at_plus_and_minus_one(array: ScaledArray, coefficients: Ints) -> list[flint.fmpz]:
        degrees = array.cells * remainders + array.remainder[array.cells]
        at_one = to_flint(degrees, coefficients, bits)
        odd_terms = to_flint(degrees, coefficients * (array.coarse[array.cells] & 1), bits)
        return [at_one, at_one - 2 * odd_terms]

    clock = time.perf_counter()
    values_a = at_plus_and_minus_one(pair.a, weights)
    values_b = at_plus_and_minus_one(pair.b, np.ones_like(pair.b.cells))
    clock = note_step(route, "to FLINT", clock)
    at_minus_one = values_a.pop() * values_b.pop()
    at_one = values_a.pop() * values_b.pop()
    even = (at_one + at_minus_one) >> 1
    odd = at_one - even
    del at_one, at_minus_one
    clock = note_step(route, "product", clock)
    counts = np.empty((diagonals, 2, remainders), _count_type(bits))
    for parity, packed in enumerate((even, odd)):
        _copy_parity(from_flint(packed, diagonals * remainders, bits).words, bits, parity, counts)
    note_step(route, "from FLINT", clock)
    return counts


def count_true_witnesses(pair: ScaledPair, weights: Ints, route: Route) -> Array:
    """The table `counts[k, parity, r]` of the true witnesses among the cells with a monomial.

    `weights` has a non-negative entry for each of `pair.a.cells`, which is what a pair with that
    cell counts for. Neither array's `cells` may be empty.
    """
    a, b, _, prime = pair
    y_degrees = int((a.coarse % prime).max()) + int((b.coarse % prime).max()) + 1
    # A diagonal has at most one pair with any given cell.
    largest_count = min(len(a.cells), len(b.cells)) * int(weights.max())
    bits = max(1, largest_count.bit_length())
    if prime == 2 and y_degrees == 3:
        counts = _count_by_two_products(pair, weights, bits, route)
    else:
        counts = _count_by_one_product(pair, weights, y_degrees, bits, route)
    clock = time.perf_counter()
    subtract_pseudo_witnesses(pair, weights, counts)
    note_step(route, "pseudo-witnesses", clock)
    return counts
