"""Work on the bits of integers: from a mask to a list of places, and exact division."""

from typing import Any

import numpy as np

from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing
from paretobench.primitives.types import Array, as_int

AT_ONCE = 4
_SET_FIRST = np.argsort(~np.arange(256)[:, None] >> np.arange(8) & 1, kind="stable")
_PLACES = _SET_FIRST.astype(np.uint8).ravel()
"""For each byte, eight places: first those of its set bits."""


@borrowing
def list_bits(bits: int, first: int, places: Array, end: Any) -> Any:
    """Append `first` plus the place of each set bit, and return the new `end`, which is unsigned.

    Up to AT_ONCE places too many are written: a loop of the exact length would be mispredicted.
    """
    at, end = end, end + np.uint64(lanes.count_bits(bits))
    while True:
        for _ in range(AT_ONCE):
            places[at] = first + lanes.first_bit(bits)
            at += np.uint64(1)
            bits &= bits - 1
        if not bits:
            return end


@borrowing
def list_many_bits(bits: int, first: int, places: Array, end: Any) -> Any:
    """`list_bits` for 32 bits of which many are set. Up to 8 places too many are written."""
    for shift in range(0, 32, 8):
        byte = bits >> shift & 255
        own = lanes.converted(lanes.load(_PLACES, 8 * byte, 8), places.dtype)
        lanes.store(places, end, own + (first + shift))
        end += np.uint64(lanes.count_bits(byte))
    return end


@borrowing
def divisor(number: int) -> tuple[int, int]:
    """For `divided`: a positive number's factors of 2, and the rest's inverse modulo 2^64."""
    twos = lanes.first_bit(number)
    odd = inverse = np.uint64(number >> twos)
    for _ in range(5):  # Newton's step doubles the 3 bits that are right at first
        inverse *= np.uint64(2) - odd * inverse
    return twos, as_int(inverse)


@borrowing
def divided(multiple: int, by: tuple[int, int]) -> int:
    """A multiple of a `divisor` over that, several times as fast as by division."""
    return as_int(np.uint64(multiple >> by[0]) * np.uint64(by[1]))
