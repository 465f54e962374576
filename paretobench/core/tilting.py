"""Min-plus convolution of any integer arrays, as a Pareto sum.

This is the other direction of the paper's equivalence: an array that never rises is the
staircase of its corners, so the convolution is the staircase of the corners' Pareto sum.
"""

import numpy as np

from paretobench.algorithms.base.job import Job, Table
from paretobench.algorithms.base.staircases import WIDE_HEIGHT, corners
from paretobench.algorithms.dispatch import solve
from paretobench.algorithms.published.naive import all_pairs
from paretobench.algorithms.registry import Algorithm
from paretobench.errors import UnsupportedError
from paretobench.primitives.types import Ints


def _falling(algorithm: Algorithm, a: Ints, b: Ints, job: Job) -> Table:
    p = corners(a)
    points, pairs = solve(algorithm, p, corners(b), job)
    length = len(a) + len(b) - 1
    widths = np.diff(points[:, 0], append=length)
    values = np.repeat(points[:, 1], widths)
    if pairs is None:
        return values, None
    # Right of a corner its witness slides along b, and then along a: neither step can rise.
    return values, np.maximum(np.repeat(p[pairs[:, 0], 0], widths), np.arange(length) - len(b) + 1)


def _by_definition(a: Ints, b: Ints, job: Job) -> Table:
    values = np.concatenate((a[0] + b, a[1:] + b[-1]))
    witness = np.maximum(0, np.arange(len(values)) - len(b) + 1) if job.witnesses else None
    all_pairs(a, b, values, witness)
    return values, witness


def _largest_rise(a: Ints, b: Ints) -> int:
    return int(max(np.diff(a).max(initial=0), np.diff(b).max(initial=0)))


def convolve(algorithm: Algorithm, a: Ints, b: Ints, job: Job) -> Table:
    """The convolution of non-empty arrays whose sums fit in int64."""
    floor, top = int(a.min()) + int(b.min()), int(a.max()) + int(b.max())
    if top - floor < WIDE_HEIGHT:
        rise, fall = _largest_rise(a, b), _largest_rise(a[::-1], b[::-1])
        if fall < rise:  # mirror, so that a rising array needs no tilt
            values, witness = convolve(algorithm, a[::-1].copy(), b[::-1].copy(), job)
            return values[::-1].copy(), None if witness is None else len(a) - 1 - witness[::-1]
        if top - floor + rise * (len(a) + len(b)) < WIDE_HEIGHT:
            # Tilting both arrays by one slope tilts their convolution by it.
            tilt = rise * np.arange(len(a) + len(b) - 1)
            values, witness = _falling(
                algorithm, a - a.min() - tilt[: len(a)], b - b.min() - tilt[: len(b)], job
            )
            return values + tilt + floor, witness
    if algorithm.name not in ("auto", "naive"):
        raise UnsupportedError(
            f"made monotone, these arrays could span 2^60 or more, too much for {algorithm.name}; "
            "use the algorithm 'auto'"
        )
    return _by_definition(a, b, job)
