"""Small integers in the place of coordinates, with the same order and the same ties.

All sorting is NumPy's vectorised sort of plain words, each with a key above its row.
"""

from typing import Any

import numpy as np

from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints, Points

KEYS_PER_POINT = 4
"""Integers that span no more than this for each point are their own keys."""
_SIGN = np.uint64(1 << 63)


@kernel
def _ordered_bits(raw: Array, axis: int, real: bool, bits: Array) -> tuple[Any, Any]:
    """A column's values as unsigned words in the same order. Returns the least and greatest."""
    low, high = np.uint64(2**64 - 1), np.uint64(0)
    for row in range(len(raw)):
        word = raw[row, axis]
        if real:  # sign and magnitude, in which -0.0 must tie with 0.0
            word = _SIGN - (word ^ _SIGN) if word >= _SIGN else _SIGN + word
        else:
            word ^= _SIGN
        bits[row], low, high = word, min(low, word), max(high, word)
    return low, high


@kernel
def _above_rows(bits: Array, low: Any, drop: int, row_bits: int, words: Array) -> None:
    for row in range(len(bits)):
        words[row] = ((bits[row] - low) >> np.uint64(drop) << np.uint64(row_bits)) + np.uint64(row)


@kernel
def _rank(words: Array, bits: Array, row_bits: int, cut: bool, ranks: Array) -> int:
    """Number the distinct values from sorted words, in which they may be `cut` short."""
    shift, mask = np.uint64(row_bits), np.uint64((1 << row_bits) - 1)
    rank = start = 0
    while start < len(words):
        end = start + 1
        while end < len(words) and words[end] >> shift == words[start] >> shift:
            end += 1
        if cut and end > start + 1:
            rows = words[start:end] & mask
            values = bits[rows]
            last = values.min()
            for at in values.argsort(kind="mergesort"):
                rank += values[at] > last
                ranks[rows[at]], last = rank, values[at]
        else:
            for at in range(start, end):
                ranks[words[at] & mask] = rank
        rank, start = rank + 1, end
    return rank


def keys_of(points: Points) -> tuple[Array, list[int]]:
    """An int32 row of keys for each objective, and a bound above each row's keys."""
    size, objectives = points.shape
    keys, bounds = np.empty((objectives, size), np.int32), []
    (bits, words), row_bits = np.empty((2, size), np.uint64), size.bit_length()
    for axis in range(objectives):
        low, high = _ordered_bits(points.view(np.uint64), axis, points.dtype.kind == "f", bits)
        if high - low < min(KEYS_PER_POINT * size, 1 << 30):
            np.subtract(bits, np.uint64(low), out=keys[axis], casting="unsafe")
            bounds.append(high - low + 1)
            continue
        drop = max(0, (high - low).bit_length() + row_bits - 64)
        _above_rows(bits, np.uint64(low), drop, row_bits, words)
        words.sort()
        bounds.append(_rank(words, bits, row_bits, drop > 0, keys[axis]))
    return keys, bounds


@kernel
def _prepend(words: Array, keys: Array, order: Ints, shift: int) -> None:
    for place in range(len(order)):
        words[place] |= np.uint64(keys[np.uint64(order[place])]) << np.uint64(shift)


def lexicographic(keys: Array, bounds: list[int]) -> Ints:
    """The rows in rising order, equal ones as they came. Each sort takes as many keys as fit."""
    size = keys.shape[1]
    order, row_bits = np.arange(size), size.bit_length()
    if bounds[0] == size:
        order[keys[0]] = np.arange(size)
        if np.array_equal(keys[0].take(order), np.arange(size)):  # no two tie
            return order
        order = np.arange(size)
    axis = len(keys)
    while axis:
        words, shift = np.arange(size, dtype=np.uint64), row_bits
        while axis and shift + (bounds[axis - 1] - 1).bit_length() < 64:
            axis -= 1
            _prepend(words, keys[axis], order, shift)
            shift += (bounds[axis] - 1).bit_length()
        words.sort()
        words &= np.uint64((1 << row_bits) - 1)
        order = order.take(words.view(np.int64))
    return order
