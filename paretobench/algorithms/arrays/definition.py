"""Min-plus convolution of any two arrays by trying all pairs. Loads no numba until it is called."""

import numpy as np

from paretobench.algorithms.base.job import Convolution
from paretobench.primitives.loops import loop
from paretobench.primitives.types import Array, Ints


@loop
def _fill(a: Array, b: Array, values: Array, witness: Ints | None) -> None:
    for j in range(len(b)):
        values[len(a) - 1 + j] = a[-1] + b[j]
    for i in range(len(a) - 1, -1, -1):
        row, own = values[i : i + len(b)], a[i]
        row[0] = own + b[0]
        if witness is not None:
            behind = witness[i : i + len(b)]
            for j in range(len(b)):
                behind[j] = i if own + b[j] <= row[j] else behind[j]
        for j in range(len(b)):
            row[j] = own + b[j] if own + b[j] < row[j] else row[j]


def convolve(a: Array, b: Array, witnesses: bool) -> Convolution:
    """Each witness is the least i that attains its entry."""
    values = np.empty(len(a) + len(b) - 1, a.dtype)
    witness = np.empty(len(values), np.int64) if witnesses else None
    _fill.compiled(a, b, values, witness)
    return values, witness
