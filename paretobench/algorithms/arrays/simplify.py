"""Min-plus convolution of long arrays: made as simple as they can be, and handed to a method."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from paretobench.algorithms.base.frames import WIDE_HEIGHT
from paretobench.algorithms.base.job import Convolution
from paretobench.primitives.types import SAFE_WHOLE_FLOAT, Array, Floats, Ints

Finish = Callable[[Array, Array, Any], Convolution]
"""Takes two arrays and a ceiling, and gets every entry below the ceiling right.

The arrays are floats, or integers from 0 to the ceiling, which is below 2^61. For integers too far
apart for that, the ceiling is None."""


def valid_witnesses(a: Array, b: Array) -> Ints:
    """For each entry, the least index into a that has a partner."""
    return np.maximum(0, np.arange(len(a) + len(b) - 1) - (len(b) - 1))


def _integers(finish: Finish, a: Ints, b: Ints) -> Convolution:
    floor_a, floor_b = int(a.min()), int(b.min())
    height = int(a.max()) - floor_a + int(b.max()) - floor_b
    if height >= WIDE_HEIGHT:
        return finish(a, b, None)
    values, witness = finish(a - floor_a, b - floor_b, height + 1)
    return np.add(values, floor_a + floor_b, dtype=np.int64), witness


def _reals(finish: Finish, a: Floats, b: Floats) -> Convolution:
    """Whole floats are solved as integers, with a value above all sums in place of infinity."""
    finite = [each[each < math.inf] for each in (a, b)]
    if any((np.floor(v) != v).any() or abs(v).max() >= SAFE_WHOLE_FLOAT for v in finite):
        return finish(a, b, math.inf)
    floors = [each.min() for each in finite]
    ceiling = sum(int(each.max() - floor) for each, floor in zip(finite, floors, strict=True)) + 1
    whole = []
    for each, floor in zip((a, b), floors, strict=True):
        whole.append(np.where(each < math.inf, each - floor, 0).astype(np.int64))
        whole[-1][each == math.inf] = ceiling
    values, witness = finish(whole[0], whole[1], ceiling)
    sums = np.add(values, int(sum(floors)), dtype=np.int64)
    return np.where(values < ceiling, sums, math.inf), witness


def convolve(finish: Finish, a: Array, b: Array) -> Convolution:
    """The convolution of non-empty arrays of one dtype, whose finite sums fit in it.

    Cells of infinity are left out at both ends, and wherever they repeat with one period.
    """
    if a.dtype.kind == "i":
        return _integers(finish, a, b)
    in_a, in_b = np.flatnonzero(a < math.inf), np.flatnonzero(b < math.inf)
    if len(in_a) + len(in_b) == len(a) + len(b):
        return _reals(finish, a, b)
    values, witness = np.full(len(a) + len(b) - 1, math.inf), valid_witnesses(a, b)
    if len(in_a) and len(in_b):
        step = int(np.gcd.reduce(np.concatenate((np.diff(in_a), np.diff(in_b))))) or 1
        x, y = (each[at[0] : at[-1] + 1 : step].copy() for each, at in ((a, in_a), (b, in_b)))
        entries = slice(in_a[0] + in_b[0], in_a[-1] + in_b[-1] + 1, step)
        values[entries], behind = _reals(finish, x, y)
        if behind is not None:
            witness[entries] = in_a[0] + step * behind.astype(np.int64)
    return values, witness
