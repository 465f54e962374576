"""The order of the points in a k-d tree. Loads no numba."""

import math

import numpy as np

from paretobench.primitives.loops import SECONDS_PER_ROW, inner_loop, loop
from paretobench.primitives.switch import spend
from paretobench.primitives.types import Array, Ints, as_int

LEAF_POINTS = 16
_SAMPLES = 12


@inner_loop
def _widest(keys: Array, words: Ints, start: int, end: int, weights: Array) -> int:
    """The objective in which a sample of these rows spreads most."""
    best, widest, step = 0, -1.0, max(1, (end - start) // _SAMPLES)
    for axis in range(len(keys)):
        low = high = keys[axis, np.uint32(words[end - 1])]
        for place in range(start, end, step):
            key = keys[axis, np.uint32(words[np.uint64(place)])]
            low, high = min(low, key), max(high, key)
        if (high - low) * weights[axis] > widest:
            best, widest = axis, (high - low) * weights[axis]
    return best


@inner_loop
def _select(words: Ints, start: int, end: int, middle: int) -> None:
    """Move the least of these distinct words in front of `middle`: branchless quickselect."""
    state = end
    while start < middle < end:
        state = (state * 1_103_515_245 + 12_345) % (1 << 31)
        at = start + (state * (end - start) >> 31)
        a, b, c = words[at], words[(start + end) // 2], words[start + end - 1 - at]
        pivot, below = max(min(a, b), min(max(a, b), c)), np.uint64(start)
        for place in range(np.uint64(start), np.uint64(end)):
            word = words[place]
            words[place], words[below] = words[below], word
            below += np.uint64(word < pivot)
        start, end = (start, as_int(below)) if middle < below else (as_int(below), end)


@loop
def kd_order(keys: Array, weights: Array) -> Ints:
    """The rows, so ordered that each aligned run of a leaf, or a power of two more, is a box."""
    words = np.arange(keys.shape[1])
    runs = [(0, len(words))]
    while runs:
        start, end = runs.pop()
        if end - start > LEAF_POINTS:
            half = LEAF_POINTS
            while 2 * half < end - start:
                half *= 2
            own = keys[_widest(keys, words, start, end, weights)]
            for place in range(np.uint64(start), np.uint64(end)):
                row = np.uint32(words[place])
                words[place] = (np.int64(own[row]) << 32) + row
            _select(words, start, end, start + half)
            runs.append((start + half, end))
            runs.append((start, start + half))
    return words & 0xFFFF_FFFF


def boxed(keys: Array, bounds: list[int]) -> Ints:
    """`kd_order`, with all objectives counting alike."""
    spend(SECONDS_PER_ROW * keys.shape[1] * math.log2(keys.shape[1] / LEAF_POINTS + 1))
    return kd_order(keys, 1 / np.array(bounds, np.float64))
