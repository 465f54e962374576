"""CDXZ's first phase: scale both staircases down, and convolve the coarse values.

Each value is `scale * coarse + remainder`. A pair of cells (i, j) lies on diagonal k = i + j, and
its *excess* is its coarse sum minus the coarse convolution at k. Every witness has an excess of 0
or 1 (the paper's b), and the pairs with such an excess are the paper's *true witnesses*.
"""

from typing import NamedTuple

import numpy as np

from paretobench.algorithms.base.job import Job
from paretobench.algorithms.base.staircases import drops
from paretobench.algorithms.published import enhanced
from paretobench.primitives.types import Array, Ints


class ScaledArray(NamedTuple):
    """A staircase divided by the scale."""

    coarse: Array
    """The quotient in every cell: the paper's A' or B'."""
    remainder: Array
    cells: Ints
    """The cells that get a monomial, in rising order."""


class ScaledPair(NamedTuple):
    """The input of CDXZ's second phase."""

    a: ScaledArray
    b: ScaledArray
    coarse_convolution: Array
    """The paper's C'."""
    prime: int


def _scale_down(stairs: Array, scale: int, terms: str) -> ScaledArray:
    coarse, remainder = np.divmod(stairs, scale)
    cells = drops(stairs) if terms == "corners" else np.arange(len(stairs))
    return ScaledArray(coarse, remainder, cells)


def scale_pair(a: Array, b: Array, scale: int, prime: int, terms: str) -> ScaledPair:
    """Scale two staircases down and convolve them, in O(gh + W) time for g and h coarse runs."""
    scaled_a, scaled_b = _scale_down(a, scale, terms), _scale_down(b, scale, terms)
    table, _ = enhanced.convolve(scaled_a.coarse, scaled_b.coarse, Job())
    return ScaledPair(scaled_a, scaled_b, np.minimum.accumulate(table), prime)
