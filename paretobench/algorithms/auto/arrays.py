"""The first choice for a min-plus convolution: all pairs, or a look at the arrays' shape."""

import numpy as np

from paretobench.algorithms import plain
from paretobench.algorithms.arrays import definition
from paretobench.algorithms.base.job import Convolution, Job
from paretobench.primitives.switch import is_plain
from paretobench.primitives.types import Array

MOST_TRIED_PAIRS = 1 << 17
"""Up to this many pairs, trying all is quicker than examining the arrays' shape."""
MOST_TRIED_ROWS = 24
"""All pairs are also tried if one array has at most this many cells."""


def min_plus(a: Array, b: Array, job: Job) -> Convolution:
    """`dispatch.convolution` for the algorithm `auto`."""
    n, m = len(a), len(b)
    if n * m > MOST_TRIED_PAIRS and m < n and (m <= MOST_TRIED_ROWS or is_plain()):
        values, witness = min_plus(b, a, job)
        return values, None if witness is None else np.arange(len(values)) - witness
    if is_plain():
        return plain.convolve_by_rows(a, b, job.witnesses)
    if n * m <= MOST_TRIED_PAIRS or n <= MOST_TRIED_ROWS:
        return definition.convolve(a, b, job.witnesses)
    from paretobench.algorithms.auto import long_arrays

    return long_arrays.by_shape(a, b, job)
