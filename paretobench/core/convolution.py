"""Min-plus convolution: short arrays by the definition, and long ones as a Pareto sum."""

import time

import numpy as np
from numpy.typing import ArrayLike

from paretobench.algorithms.base.job import Job, Table
from paretobench.algorithms.registry import Algorithm
from paretobench.core.inputs import INT_MAX, as_numbers
from paretobench.errors import InputError
from paretobench.primitives import warmup
from paretobench.primitives.loops import loop
from paretobench.primitives.types import Ints

FEW_PAIRS = 1 << 17
"""Up to this, trying all pairs is quicker than making the arrays fronts."""
_HALF = 1 << 62


def as_integers(values: ArrayLike, name: str) -> Ints:
    """A checked one-dimensional int64 array."""
    plain = type(values) is np.ndarray and values.dtype == np.int64 and values.ndim == 1
    if plain and values.size <= FEW_PAIRS and values.flags.carray:  # type: ignore[union-attr]
        return values  # type: ignore[return-value]
    array = as_numbers(values, name)
    if array.ndim != 1:
        raise InputError(f"{name} must have shape (n,), not {array.shape}")
    if array.dtype.kind == "f" and len(array):
        raise InputError(f"{name} must hold integers, not real numbers")
    return array.astype(np.int64, copy=False)


def _by_rows(a: Ints, b: Ints, values: Ints, witness: Ints | None) -> None:
    """`_short` in NumPy."""
    values[:] = INT_MAX
    for i in range(len(a) - 1, -1, -1):
        row, sums = values[i : i + len(b)], a[i] + b
        if witness is not None:
            witness[i : i + len(b)][sums <= row] = i
        np.minimum(row, sums, out=row)


@loop
def _are_moderate(a: Ints, b: Ints) -> bool:
    """Whether no sum can overflow, by a wide margin."""
    return bool(min(a.min(), b.min()) > -_HALF and max(a.max(), b.max()) < _HALF)


@loop
def _short(a: Ints, b: Ints, values: Ints, witness: Ints | None) -> None:
    """The convolution by its definition, with the least i as the witness."""
    values[:] = INT_MAX
    for i in range(len(a) - 1, -1, -1):
        row, own = values[i : i + len(b)], a[i]
        if witness is not None:
            behind = witness[i : i + len(b)]
            for j in range(len(b)):
                behind[j] = i if own + b[j] <= row[j] else behind[j]
        for j in range(len(b)):
            row[j] = min(row[j], own + b[j])


def convolve(algorithm: Algorithm, a: Ints, b: Ints, job: Job) -> Table:
    """Every entry of the convolution and, if wanted, an index into a for each."""
    if not len(a) or not len(b):
        return np.empty(0, np.int64), np.empty(0, np.int64)
    if not _are_moderate(a, b):
        floor, top = int(a.min()) + int(b.min()), int(a.max()) + int(b.max())
        if floor < -INT_MAX - 1 or top > INT_MAX:
            raise InputError("the values are too large: their sum would overflow int64")
    if algorithm.name != "auto" or len(a) * len(b) > FEW_PAIRS:
        from paretobench.core import tilting

        return tilting.convolve(algorithm, a, b, job)
    values = np.empty(len(a) + len(b) - 1, np.int64)
    witness = np.empty_like(values) if job.witnesses else None
    if warmup.state.warm or len(a) > warmup.MOST_ROWS:
        _short(a, b, values, witness)
    else:
        started = time.perf_counter()
        _by_rows(a, b, values, witness)
        warmup.charge(started)
    return values, witness
