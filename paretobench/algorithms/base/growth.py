"""Foreseeing that a sum of sets with three objectives or more will not fit. Loads no numba.

Call the logarithm of the number of choices in some sets their *amount*. The size of their sum grows
like a power of that. The power rises at first, and ends near the dimension of the front.
"""

import math
from collections.abc import Iterable

import numpy as np

from paretobench.algorithms.base.output_size import MOST_POINTS, most_points
from paretobench.errors import TooLargeError
from paretobench.primitives.types import Points

LEAST_POINTS, LEAST_SETS = 20_000, 3
"""Nothing is foreseen from less."""
RISE = 1.35
"""Of the power, from what it was over the last two additions."""
MARGIN = 2
"""A forecast is believed only so far beyond what fits."""
THINNEST = 0.05
"""A direction in which the points spread less than this share of the widest is no dimension."""


def _dimension(front: Points) -> int:
    sample = front[:: len(front) // 1024 + 1].astype(float)
    sample /= abs(sample).max(axis=0).clip(1e-300)
    sample -= sample.mean(axis=0)
    widths = np.linalg.svd(sample / sample.std(axis=0).clip(1e-12), compute_uv=False)
    return min(front.shape[1] - 1, int((widths > THINNEST * widths[0]).sum()))


class Growth:
    """Of one sum that no limit cuts, to which one set is added at a time."""

    def __init__(self, first: int) -> None:
        self._amounts, self._sizes, self._largest = [math.log(max(first, 2))], [first], first

    def check(self, added: int, front: Points, coming: Iterable[int]) -> None:
        """Note that so many points were added. Refuse if sets of the coming sizes are too much."""
        if added < 2:
            return
        amounts, sizes, self._largest = self._amounts, self._sizes, max(self._largest, added)
        amounts.append(amounts[-1] + math.log(added))
        sizes.append(len(front))
        if len(front) < LEAST_POINTS or len(sizes) < LEAST_SETS:
            return
        power = RISE * math.log(sizes[-1] / sizes[-3]) / math.log(amounts[-1] / amounts[-3])
        more = sum(math.log(min(each, self._largest)) for each in coming)
        growth = min(more, min(power, _dimension(front)) * math.log1p(more / amounts[-1]))
        foreseen = len(front) * math.exp(min(growth, 100))
        if more and foreseen > MARGIN * (most := most_points(MOST_POINTS, front.shape[1])):
            raise TooLargeError(
                f"a partial sum has {len(front):,} points, and the whole grows towards "
                f"{foreseen:.0e}, where {most:,} fit"
            )
