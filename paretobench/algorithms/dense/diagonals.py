"""Finding single entries of the table on their diagonals, for the few that a method leaves open."""

import functools
from collections.abc import Callable

import numpy as np

from paretobench.primitives import lanes
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints

SCANNED_AT_ONCE = 128


@kernel
def _scan_diagonals(
    a: Array, b_reversed: Array, entries: Ints, goals: Ints, values: Array, witness: Array | None
) -> int:
    """Find each entry on its diagonal, stopping at its goal, and count the cells looked at.

    Both arrays end in a vector of values too high to matter. A scan starts where the last one hit.
    """
    last_a, last_b = len(a) - SCANNED_AT_ONCE - 1, len(b_reversed) - SCANNED_AT_ONCE - 1
    looked = hit = 0
    for entry, k in enumerate(entries):
        first, last = max(0, k - last_b), min(k, last_a)
        i = hit = min(max(hit, first), last)
        best = a[i] + b_reversed[last_b - k + i]
        for _ in range((last - first) // SCANNED_AT_ONCE + 2):
            sums = lanes.load(a, i, SCANNED_AT_ONCE) + lanes.load(
                b_reversed, last_b - k + i, SCANNED_AT_ONCE
            )
            looked += SCANNED_AT_ONCE
            if lanes.lowest(sums) < best:
                best, hit = lanes.lowest(sums), i
            if best <= goals[entry]:
                break
            i = i + SCANNED_AT_ONCE if i + SCANNED_AT_ONCE <= last else first
        if best <= values[k]:
            values[k] = best
            if witness is not None:
                while a[hit] + b_reversed[last_b - k + hit] != best:
                    hit += 1
                witness[k] = hit
    return looked


def scanner(a: Array, b: Array) -> Callable[..., int]:
    """`_scan_diagonals` for these staircases."""
    wall = np.full(SCANNED_AT_ONCE, a[0] + b[0] + 1)
    return functools.partial(_scan_diagonals, np.append(a, wall), np.append(b[::-1], wall))


def cells(entries: Ints, length_a: int, length_b: int) -> int:
    """The most cells that a scan of these entries looks at."""
    lengths = np.minimum(entries + 1, length_a + length_b - 1 - entries)
    return int((np.minimum(lengths, min(length_a, length_b)) + SCANNED_AT_ONCE).sum())
