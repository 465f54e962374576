"""Min-plus convolution: its arguments, and short arrays by the definition."""

import math
import numbers
import time
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from paretobench.algorithms.base.job import Convolution, Job
from paretobench.algorithms.registry import Algorithm
from paretobench.core.inputs import as_numbers
from paretobench.errors import InputError
from paretobench.primitives import warmup
from paretobench.primitives.loops import loop
from paretobench.primitives.types import INT_MAX, LAST_EXACT_FLOAT, Array, Ints

FEW_PAIRS = 1 << 17
"""Up to this, trying all pairs is quicker than looking at the arrays' shape."""
FEW_ROWS = 24
_HALF = 1 << 62
_INT64, _FLOAT64 = np.dtype(np.int64), np.dtype(np.float64)


def _as_array(values: ArrayLike, name: str) -> Array:
    """A one-dimensional int64 or float64 array, whose values are not checked yet."""
    plain = type(values) is np.ndarray and values.ndim == 1 and values.size <= FEW_PAIRS
    if plain and values.dtype in (_INT64, _FLOAT64) and values.flags.carray:  # type: ignore[union-attr]
        return values  # type: ignore[return-value]
    array = as_numbers(values, name, finite=False)
    if array.ndim != 1:
        raise InputError(f"{name} must have shape (n,), not {array.shape}")
    return array


def _infinity(maximize: bool) -> str:
    return f"for an entry that is impossible, use infinity ({'-' * maximize}numpy.inf)"


def _check_integers(a: Ints, b: Ints, maximize: bool) -> None:
    floors, tops = ([int(pick(each)) for each in (a, b)] for pick in (np.min, np.max))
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


def _by_rows(a: Array, b: Array, values: Array, witness: Ints | None, top: Any) -> None:
    """`_short` in NumPy."""
    values[:] = top
    for i in range(len(a) - 1, -1, -1):
        row, sums = values[i : i + len(b)], a[i] + b
        if witness is not None:
            witness[i : i + len(b)][sums <= row] = i
        np.minimum(row, sums, out=row)


@loop
def _are_moderate(a: Array, b: Array, most: Any, top: Any) -> bool:
    """Whether no sum can overflow, by a wide margin. `top` may stand for "impossible"."""
    moderate = True
    for values in (a, b):
        for value in values:
            moderate &= (value > -most) & ((value < most) | (value == top))
    return moderate


@loop
def _short(a: Array, b: Array, values: Array, witness: Ints | None, top: Any) -> None:
    """The convolution by its definition, with the least i as the witness."""
    values[:] = top
    for i in range(len(a) - 1, -1, -1):
        row, own = values[i : i + len(b)], a[i]
        if witness is not None:
            behind = witness[i : i + len(b)]
            for j in range(len(b)):
                behind[j] = i if own + b[j] <= row[j] else behind[j]
        for j in range(len(b)):
            row[j] = own + b[j] if own + b[j] < row[j] else row[j]


def _minimize(algorithm: Algorithm, a: Array, b: Array, job: Job) -> Convolution:
    if algorithm.name != "auto" or (len(a) * len(b) > FEW_PAIRS and len(a) > FEW_ROWS):
        if algorithm.name == "auto" and len(b) <= FEW_ROWS:
            values, witness = _minimize(algorithm, b, a, job)
            return values, None if witness is None else np.arange(len(values)) - witness
        from paretobench.core import long_convolution

        values, witness = long_convolution.convolve(algorithm, a, b, job)
        return values, None if witness is None else witness.astype(np.int64, copy=False)
    values = np.empty(len(a) + len(b) - 1, a.dtype)
    witness = np.empty(len(values), np.int64) if job.witnesses else None
    top = INT_MAX if a.dtype == _INT64 else math.inf
    if warmup.state.warm or len(a) > warmup.MOST_ROWS:
        _short(a, b, values, witness, top)
    else:
        started = time.perf_counter()
        _by_rows(a, b, values, witness, top)
        warmup.charge(started)
    return values, witness


def convolve(
    algorithm: Algorithm, first: ArrayLike, second: ArrayLike, maximize: bool, job: Job
) -> Convolution:
    """Every entry of the convolution and, if wanted, an index into the first array for each."""
    a, b = _as_array(first, "a"), _as_array(second, "b")
    if not len(a) or not len(b):
        real = any(len(each) and each.dtype.kind == "f" for each in (a, b))
        return np.empty(0, np.float64 if real else np.int64), np.empty(0, np.int64)
    short = len(a) + len(b) <= warmup.MOST_ROWS
    if a.dtype == _INT64 and b.dtype == _INT64:
        if not (short and _are_moderate(a, b, _HALF, 0)):
            _check_integers(a, b, maximize)
        if not maximize:
            return _minimize(algorithm, a, b, job)
        values, witness = _minimize(algorithm, *_complements(a, b), job)
        return ~values, witness
    plain = short and a.dtype == b.dtype
    if plain:
        x, y = (0.0 - a, 0.0 - b) if maximize else (a, b)
    if not (plain and _are_moderate(x, y, float(LAST_EXACT_FLOAT), math.inf)):
        (x, reach_x), (y, reach_y) = (
            _as_reals(*each, maximize) for each in ((first, a, "a"), (second, b, "b"))
        )
        if math.isinf(reach_x + reach_y):
            raise InputError(
                f"the values are too large: their sum could overflow float64; {_infinity(maximize)}"
            )
    values, witness = _minimize(algorithm, x, y, job)
    return 0.0 - values if maximize else values, witness


def _complements(a: Ints, b: Ints) -> tuple[Ints, Ints]:
    """Arrays whose sums are the complements of those of a and b, whose own sums fit.

    The complement ~x is -x - 1, which turns the order of all int64 around.
    """
    if b.min() > -INT_MAX - 1:
        return ~a, -b
    return -a, ~b
