"""The two arrays of `min_plus`: checked, and turned into arrays to be minimised."""

import math
import numbers
from typing import Any

import numpy as np

from paretobench.core.reading.values import as_numbers, check_units
from paretobench.errors import InputError
from paretobench.primitives.loops import loop
from paretobench.primitives.switch import is_plain
from paretobench.primitives.types import INT_MAX, LAST_EXACT_FLOAT, Array, Ints

_SMALL = 10_000
"""Up to so many cells, one loop is quicker than the NumPy calls of a full check."""
_HALF = 1 << 62
_NATIVE = np.dtype(np.int64), np.dtype(np.float64)


def _as_array(values: Any, name: str) -> Array:
    """A one-dimensional int64 or float64 array, whose values are not checked yet."""
    array = as_numbers(values, name, finite=False)
    if array.ndim != 1:
        raise InputError(f"{name} must have shape (n,), not {array.shape}")
    return array


def _infinity(maximize: bool) -> str:
    return f"for an entry that is impossible, use infinity ({'-' * maximize}numpy.inf)"


def _check_integers(a: Ints, b: Ints, maximize: bool) -> None:
    floors, tops = (
        [int(pick(each)) for each in (a, b)] for pick in (np.minimum.reduce, np.maximum.reduce)
    )
    if sum(floors) < -INT_MAX - 1 or sum(tops) > INT_MAX:
        stands_in = max(-min(floors), *tops) >= _HALF
        raise InputError(
            "the values are too large: their sum would overflow int64"
            + f"; {_infinity(maximize)}" * stands_in
        )


def _as_reals(given: Any, array: Array, name: str, maximize: bool) -> tuple[Array, float]:
    """Floats to be minimised, and how far from 0 the finite ones reach."""
    values = 0.0 - array if maximize else array.astype(np.float64, copy=False)
    if not values.min() > -math.inf:
        row = np.flatnonzero(~(values > -math.inf))[0]
        raise InputError(f"{name}, row {row}: {array[row]} is not allowed; {_infinity(maximize)}")
    reach = float(abs(values).max(initial=0, where=values < math.inf))
    if reach >= LAST_EXACT_FLOAT and (array.dtype.kind == "i" or isinstance(given, list | tuple)):
        cells = array.tolist() if array.dtype.kind == "i" else given
        if any(isinstance(cell, numbers.Integral) and float(cell) != int(cell) for cell in cells):
            raise InputError(
                f"{name} holds integers that float64 would round, beside floats; "
                + _infinity(maximize)
            )
    return values, reach


@loop
def _are_moderate(a: Array, b: Array, most: Any, top: Any) -> bool:
    """Whether no sum can overflow, by a wide margin. `top` may stand for "impossible"."""
    moderate = True
    for values in (a, b):
        for value in values:
            moderate &= (value > -most) & ((value < most) | (value == top))
    return moderate


def read_arrays(first: Any, second: Any, maximize: bool) -> tuple[Array, Array]:
    """Arrays of one dtype, whose finite sums fit it. `unmirrored` undoes what `maximize` does."""
    a, b = first, second
    if not (
        type(a) is type(b) is np.ndarray
        and a.dtype is b.dtype in _NATIVE
        and a.ndim == b.ndim == 1
        and a.flags.carray
        and b.flags.carray
    ):
        if type(first) is not np.ndarray:
            check_units((first, second), "ab")
        a, b = _as_array(first, "a"), _as_array(second, "b")
    n, m, dtype = len(a), len(b), a.dtype
    if not n or not m:
        real = any(len(each) and each.dtype.kind == "f" for each in (a, b))
        empty = np.empty(0, np.float64 if real else np.int64)
        return empty, empty
    alike = dtype is b.dtype or dtype == b.dtype
    small = alike and n + m <= _SMALL and not is_plain()
    if alike and dtype.kind == "i":
        if not (small and _are_moderate.compiled(a, b, _HALF, 0)):
            _check_integers(a, b, maximize)
        return _complements(a, b) if maximize else (a, b)
    if small:
        x, y = (0.0 - a, 0.0 - b) if maximize else (a, b)
        if _are_moderate.compiled(x, y, float(LAST_EXACT_FLOAT), math.inf):
            return x, y
    x, reach_x = _as_reals(first, a, "a", maximize)
    y, reach_y = _as_reals(second, b, "b", maximize)
    if math.isinf(reach_x + reach_y):
        raise InputError(
            f"the values are too large: their sum could overflow float64; {_infinity(maximize)}"
        )
    return x, y


def unmirrored(values: Array) -> Array:
    """The greatest sums, from the least of the arrays that were read for maximising."""
    return ~values if values.dtype.kind == "i" else 0.0 - values


def _complements(a: Ints, b: Ints) -> tuple[Ints, Ints]:
    """Arrays whose sums are the complements of those of a and b, whose own sums fit.

    The complement ~x is -x - 1, which turns the order of all int64 around.
    """
    if b.min() > -INT_MAX - 1:
        return ~a, -b
    return -a, ~b
