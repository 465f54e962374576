"""From the bits of a mask to a list of places."""

from typing import Any

import numpy as np

from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing
from paretobench.primitives.types import Array

AT_ONCE = 4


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
