"""Min-plus convolution of any two arrays by trying all pairs. Loads no numba until it is called."""

import numpy as np

from paretobench.algorithms.base.job import Convolution
from paretobench.primitives.loops import loop
from paretobench.primitives.types import Array, Ints


@loop
def _fill(a: Array, b: Array, values: Array, witness: Ints | None) -> None:
    for column in range(len(b)):
        values[len(a) - 1 + column] = a[-1] + b[column]
    for i in range(len(a) - 1, -1, -1):
        start, own = np.uint64(i), a[i]  # a slice would count references, which tiny arrays feel
        values[start] = own + b[0]
        if witness is not None:
            row, behind = values[i : i + len(b)], witness[i : i + len(b)]
            for column in range(len(b)):
                behind[column] = i if own + b[column] <= row[column] else behind[column]
        for j in range(np.uint64(len(b))):
            known = values[start + j]
            values[start + j] = own + b[j] if own + b[j] < known else known


def convolve(a: Array, b: Array, witnesses: bool) -> Convolution:
    """Each witness is the least i that attains its entry."""
    values = np.empty(len(a) + len(b) - 1, a.dtype)
    witness = np.empty(len(values), np.int64) if witnesses else None
    _fill.compiled(a, b, values, witness)
    return values, witness
