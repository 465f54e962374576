"""Min-plus convolution of any arrays, a chunk of entries at a time, pruned by minima.

A block of a, or a single row, is skipped if its least value and the least that it meets in b add
up to no less than the chunk's highest entry so far. That leaves few rows on noise, on gentle curves
and wherever the least sums are common. At worst all pairs are tried, in vectors.

The bounds may be taken on a *level* copy of the arrays, from which one slope is subtracted. The
sums never are, so rounding only has to be allowed for by a margin.
"""

from typing import Any, NamedTuple

import numpy as np

from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing, kernel
from paretobench.primitives.types import ROUNDING, Array, Ints

CHUNK = 32
BLOCKS_AT_ONCE = 32
_WORK_OF_BLOCK, _WORK_OF_ROW = 8, 1
SEEDS = 6
"""The least values of an array that seed the table, over the root of its length."""


class PaddedArrays(NamedTuple):
    """Both arrays, padded with values too high to matter. All minima are of the level copies."""

    a: Array
    b: Array
    """From index 2 * CHUNK on."""
    level_a: Array
    block_minima: Array
    window_minima: Array
    """Of the CHUNK cells of b that one row meets in a chunk. These run backwards."""
    wide_minima: Array
    """Of all the cells that a block meets."""
    ramp: Array
    """What to take from each entry to compare it with the bounds."""


def _padded(values: Array, before: int, length: int, high: Any) -> Array:
    result = np.full(length, high, values.dtype)
    result[before : before + len(values)] = values
    return result


def levelled(a: Array, b: Array, slope: float) -> tuple[Array, Array, Array]:
    """The level copies and the ramp. With a slope, the arrays are floats far from overflowing."""
    cells = len(a) + len(b) + CHUNK
    if not slope:
        return a, b, np.zeros(cells, a.dtype)
    ramp = slope * np.arange(cells)
    reach = sum(abs(each).max(initial=0, where=each < np.inf) for each in (a, b)) + abs(ramp[-1])
    return a - ramp[: len(a)], b - ramp[: len(b)], ramp - ROUNDING * reach


def padded_arrays(a: Array, b: Array, level: tuple[Array, Array, Array], high: Any) -> PaddedArrays:
    """Twice `high` must fit the dtype, and `high` plus any value be above all sums."""
    blocks_a, blocks_b = -(-len(a) // CHUNK), -(-len(b) // CHUNK) + 2
    rows, level_rows = (_padded(each, 0, blocks_a * CHUNK, high) for each in (a, level[0]))
    columns, windows = (_padded(v, 2 * CHUNK, (blocks_b + 3) * CHUNK, high) for v in (b, level[1]))
    for half in 2 ** np.arange(CHUNK.bit_length() - 1):
        windows = np.minimum(windows[:-half], windows[half:])
    backwards = windows[CHUNK + 1 :][: blocks_b * CHUNK][::-1].copy()
    wide = np.minimum(backwards[::CHUNK], backwards[CHUNK - 1 :: CHUNK])
    minima = level_rows.reshape(-1, CHUNK).min(axis=1)
    minima, wide = (_padded(v, 0, len(v) + BLOCKS_AT_ONCE, high) for v in (minima, wide))
    return PaddedArrays(rows, columns, level_rows, minima, backwards, wide, level[2])


@kernel
def _try_pairs(
    s: PaddedArrays, rows: Ints, columns: Ints, values: Array, witness: Array | None
) -> None:
    theirs = s.b[2 * CHUNK + columns]
    for first in range(0, len(columns), 256):  # so that the entries in use stay in the cache
        for i in rows:
            own = s.a[i]
            for at in range(np.uint64(first), np.uint64(min(first + 256, len(columns)))):
                k, total = np.uint64(i + columns[at]), own + theirs[at]
                if witness is not None:
                    witness[k] = i if total < values[k] else witness[k]
                values[k] = total if total < values[k] else values[k]


def seed(
    s: PaddedArrays, level_a: Array, level_b: Array, values: Array, witness: Array | None
) -> Any:
    """Try all pairs of the least values. Returns a bound under the level sum of any other pair.

    On noise that settles nearly every entry.
    """
    counts = [min(len(each) - 1, int(SEEDS * len(each) ** 0.5)) for each in (level_a, level_b)]
    in_a, in_b = (v.argpartition(n) for v, n in zip((level_a, level_b), counts, strict=True))
    _try_pairs(s, np.sort(in_a[: counts[0]]), np.sort(in_b[: counts[1]]), values, witness)
    return min(level_a[in_a[counts[0]]] + level_b.min(), level_a.min() + level_b[in_b[counts[1]]])


@borrowing
def _top(s: PaddedArrays, values: Array, known: Array | None, k: int) -> Any:
    """The highest entry of a chunk that may still fall."""
    entries = lanes.load(values, k, CHUNK)
    if known is not None:
        final = lanes.load(known, k, CHUNK)
        entries = lanes.if_less(final, entries, entries, lanes.filled(final, known[-1]))
    return lanes.highest(entries - lanes.load(s.ramp, k, CHUNK))


@borrowing
def _relax(
    s: PaddedArrays, rows: int, first: int, k: int, values: Array, witness: Array | None
) -> bool:
    """Lower a chunk by the rows whose bits are set, counted from `first`. False if none does."""
    known = best = lanes.load(values, k, CHUNK)
    left = rows
    while left:
        i, left = first + lanes.first_bit(left), left & (left - 1)
        best = lanes.least(best, lanes.load(s.b, 2 * CHUNK + k - i, CHUNK) + s.a[np.uint64(i)])
    if not lanes.bits_less(best, known):
        return False
    lanes.store(values, k, best)
    if witness is not None:
        behind = lanes.load(witness, k, CHUNK)
        while rows:
            i, rows = first + lanes.first_bit(rows), rows & (rows - 1)
            sums = lanes.load(s.b, 2 * CHUNK + k - i, CHUNK) + s.a[np.uint64(i)]
            behind, known = lanes.if_less(sums, known, i, behind), lanes.least(known, sums)
        lanes.store(witness, k, behind)
    return True


@borrowing
def _bounds(s: PaddedArrays, block: int, shift: int) -> Any:
    ours = lanes.load(s.block_minima, block, BLOCKS_AT_ONCE)
    return ours + lanes.load(s.wide_minima, block + shift, BLOCKS_AT_ONCE)


@borrowing
def _most_promising(s: PaddedArrays, first: int, end: int, shift: int, floor: Any) -> int:
    """Where the run of blocks with the least bound begins."""
    best, least = first, lanes.lowest(_bounds(s, first, shift))
    for block in range(first + BLOCKS_AT_ONCE, end, BLOCKS_AT_ONCE):
        if least <= floor:
            break
        if lanes.bits_less(_bounds(s, block, shift), least):
            best, least = block, lanes.lowest(_bounds(s, block, shift))
    return best


@kernel
def fill(
    s: PaddedArrays,
    chunks: Ints,
    floor: Any,
    values: Array,
    witness: Array | None,
    known: Array | None,
) -> int:
    """Lower these chunks of `values` to the convolution, and count the work.

    No pair that is still to try has a level sum below `floor`. If the result is `known`, and only
    witnesses are sought, its last cell is below all sums.
    """
    work, blocks_b = 0, len(s.window_minima) // CHUNK
    for chunk in chunks:
        k, shift = chunk * CHUNK, blocks_b - 1 - chunk
        first, end = max(0, -shift), min(len(s.a) // CHUNK, chunk + 1)
        top = _top(s, values, known, k)
        if top <= floor:
            continue
        start = _most_promising(s, first, end, shift, floor)
        runs = (end - first + BLOCKS_AT_ONCE - 1) // BLOCKS_AT_ONCE
        for _ in range(runs):
            if top <= floor:
                break
            work += 2
            blocks = lanes.bits_less(_bounds(s, start, shift), top)
            while blocks:
                block = start + lanes.first_bit(blocks)
                blocks &= blocks - 1
                met = lanes.load(s.window_minima, (block + shift) * CHUNK, CHUNK)
                rows = lanes.bits_less(lanes.load(s.level_a, block * CHUNK, CHUNK) + met, top)
                work += _WORK_OF_BLOCK + _WORK_OF_ROW * lanes.count_bits(rows)
                if rows and _relax(s, rows, block * CHUNK, k, values, witness):
                    top = _top(s, values, known, k)
            start = start + BLOCKS_AT_ONCE if start + BLOCKS_AT_ONCE < end else first
    return work
