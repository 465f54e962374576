"""Predicting that a sum of sets with three objectives or more will not fit. Loads no numba.

The size of a partial sum grows like a power of the logarithm of its number of combinations. The
exponent rises at first, and ends near the dimension of the front.
"""

import math
from collections.abc import Iterable

import numpy as np

from paretobench.algorithms.base.output_size import MOST_POINTS, most_points
from paretobench.errors import TooLargeError
from paretobench.primitives.types import Points

LEAST_POINTS, LEAST_SETS = 20_000, 3
"""No prediction is made from a partial sum of fewer points or sets."""
EXPONENT_RISE = 1.35
"""The assumed future exponent, as a multiple of the exponent over the last two additions."""
MARGIN = 2
"""A sum is refused only if its predicted size is this multiple of what fits."""
THINNEST = 0.05
"""A direction in which the points spread less than this share of the widest is no dimension."""


def _dimension(front: Points) -> int:
    """The number of principal directions in which a front extends."""
    sample = front[:: len(front) // 1024 + 1].astype(float)
    sample /= abs(sample).max(axis=0).clip(1e-300)
    sample -= sample.mean(axis=0)
    widths = np.linalg.svd(sample / sample.std(axis=0).clip(1e-12), compute_uv=False)
    return min(front.shape[1] - 1, int((widths > THINNEST * widths[0]).sum()))


class Growth:
    """The sizes of the partial sums while sets are added one at a time, without a limit."""

    def __init__(self, first: int) -> None:
        """`first` is the number of points in the first set."""
        self._log_combinations = [math.log(max(first, 2))]
        self._sizes, self._largest_set = [first], first

    def check(self, added: int, front: Points, coming: Iterable[int]) -> None:
        """Record that adding a set of `added` points gave `front`.

        Raises TooLargeError if further sets of the sizes `coming` are predicted not to fit.
        """
        if added < 2:
            return
        logs, sizes = self._log_combinations, self._sizes
        logs.append(logs[-1] + math.log(added))
        sizes.append(len(front))
        self._largest_set = max(self._largest_set, added)
        if len(front) < LEAST_POINTS or len(sizes) < LEAST_SETS:
            return
        exponent = EXPONENT_RISE * math.log(sizes[-1] / sizes[-3]) / math.log(logs[-1] / logs[-3])
        exponent = min(exponent, _dimension(front))
        log_coming = sum(math.log(min(size, self._largest_set)) for size in coming)
        log_growth = min(log_coming, exponent * math.log1p(log_coming / logs[-1]))
        predicted = len(front) * math.exp(min(log_growth, 100))
        most = most_points(MOST_POINTS, front.shape[1])
        if log_coming and predicted > MARGIN * most:
            raise TooLargeError(
                f"a partial sum has {len(front):,} points, and the whole grows towards "
                f"{predicted:.0e}, where {most:,} fit"
            )
