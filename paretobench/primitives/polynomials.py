"""Products of polynomials by FLINT, through Kronecker substitution.

python-flint has no array interface, and lists of coefficients cost ten times the product. So
each polynomial becomes one integer, with a slot of `bits` bits for every coefficient.
"""

import ctypes
import functools
import inspect
from typing import NamedTuple

import flint
import numpy as np

from paretobench.primitives.jit import borrowing, kernel
from paretobench.primitives.types import Array, Ints, as_int

PEAK_PER_PRODUCT_BYTE = 8
"""Factors, product, their copies and the multiplication's scratch space take about 7."""


class PackedProduct(NamedTuple):
    """A polynomial whose coefficient d is bits [d * bits, (d + 1) * bits) of `words`."""

    words: Array
    bits: int


@functools.cache
def has_fast_fft() -> bool | None:
    """Whether this build of FLINT multiplies by its small-prime FFT (the module `fft_small`).

    python-flint does not say, so the answer comes from the library's symbols. It is None where
    they cannot be looked up through the extension module, as on Windows.
    """
    library = ctypes.CDLL(inspect.getfile(flint.fmpz))
    return hasattr(library, "mpn_ctx_mpn_mul") if hasattr(library, "fmpz_mul") else None


@kernel
def _fill(words: Array, degrees: Ints, coefficients: Ints, bits: int) -> None:
    for term in range(len(degrees)):
        word, shift = divmod(degrees[term] * bits, 64)
        value = np.uint64(coefficients[term])
        words[word] |= value << np.uint64(shift)
        if shift + bits > 64:
            words[word + 1] |= value >> np.uint64(64 - shift)


@borrowing
def coefficient(words: Array, bits: int, degree: int) -> int:
    """One coefficient, of fewer than 64 bits, of a packed polynomial."""
    word, shift = (degree * bits) >> 6, (degree * bits) & 63
    low = words[np.uint64(word)] >> np.uint64(shift)
    # Two shifts, since one by 64 would be undefined. Always reading both words saves a branch.
    high = (words[np.uint64(word + 1)] << np.uint64(1)) << np.uint64(63 - shift)
    return as_int(low | high) & ((1 << bits) - 1)


def _words(terms: int, bits: int) -> int:
    """The words for a packed polynomial, with a spare one for `coefficient` to read."""
    return terms * bits // 64 + 2


def to_flint(degrees: Ints, coefficients: Ints, bits: int) -> flint.fmpz:
    """A polynomial's value at 2^bits. Its degrees rise, and its coefficients fit in `bits`."""
    words = np.zeros(_words(int(degrees[-1]) + 1, bits), "<u8")
    _fill(words, degrees, coefficients, bits)
    return flint.fmpz(int.from_bytes(words.data, "little"))


def from_flint(value: flint.fmpz, terms: int, bits: int) -> PackedProduct:
    """Unpack a polynomial of degree below `terms` from its value at 2^bits."""
    return PackedProduct(
        np.frombuffer(int(value).to_bytes(8 * _words(terms, bits), "little"), "<u8"), bits
    )


def product_memory(terms: int, bits: int) -> int:
    """Bytes needed for a product with `terms` coefficients. FLINT aborts when it runs out."""
    return PEAK_PER_PRODUCT_BYTE * 8 * _words(terms, bits)
