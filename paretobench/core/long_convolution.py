"""Min-plus convolution of long arrays: made as plain as they can be, and handed to a method."""

import math

import numpy as np

from paretobench.algorithms.auto import arrays
from paretobench.algorithms.base.job import Convolution, Job
from paretobench.algorithms.base.staircases import WIDE_HEIGHT
from paretobench.algorithms.published.naive import all_pairs
from paretobench.algorithms.registry import Algorithm
from paretobench.core import tilting
from paretobench.errors import UnsupportedError
from paretobench.primitives.types import SAFE_WHOLE_FLOAT, Array, Floats, Ints


def _by_definition(algorithm: Algorithm, a: Array, b: Array, job: Job) -> Convolution:
    if algorithm.name not in ("auto", "naive"):
        cause = (
            "floats that are not monotone cannot be tilted without rounding, as"
            if a.dtype.kind == "f"
            else "made monotone, these arrays could span 2^60 or more, more than"
        )
        raise UnsupportedError(f"{cause} {algorithm.name} needs; use the algorithm 'auto'")
    values = np.concatenate((a[0] + b, a[1:] + b[-1]))
    witness = arrays.valid_witnesses(a, b) if job.witnesses else None
    all_pairs(a, b, values, witness)
    return values, witness


def _solve(algorithm: Algorithm, a: Array, b: Array, ceiling: float, job: Job) -> Convolution:
    as_sum, monotone = tilting.as_sum(algorithm, a, b, job)
    if algorithm.name == "auto":
        return arrays.convolve(a, b, ceiling, job, as_sum, monotone)
    if as_sum and (algorithm.name != "naive" or a.dtype.kind == "i"):
        return as_sum()
    return _by_definition(algorithm, a, b, job)


def _integers(algorithm: Algorithm, a: Ints, b: Ints, job: Job) -> Convolution:
    floor_a, floor_b = int(a.min()), int(b.min())
    height = int(a.max()) - floor_a + int(b.max()) - floor_b
    if height >= WIDE_HEIGHT:
        return _by_definition(algorithm, a, b, job)
    values, witness = _solve(algorithm, a - floor_a, b - floor_b, height + 1, job)
    return np.add(values, floor_a + floor_b, dtype=np.int64), witness


def _reals(algorithm: Algorithm, a: Floats, b: Floats, job: Job) -> Convolution:
    """Whole floats are solved as integers, with a value above all sums in place of infinity."""
    finite = [each[each < math.inf] for each in (a, b)]
    if any((np.floor(v) != v).any() or abs(v).max() >= SAFE_WHOLE_FLOAT for v in finite):
        return _solve(algorithm, a, b, math.inf, job)
    floors = [each.min() for each in finite]
    ceiling = sum(int(each.max() - floor) for each, floor in zip(finite, floors, strict=True)) + 1
    whole = []
    for each, floor in zip((a, b), floors, strict=True):
        whole.append(np.where(each < math.inf, each - floor, 0).astype(np.int64))
        whole[-1][each == math.inf] = ceiling
    values, witness = _solve(algorithm, whole[0], whole[1], ceiling, job)
    sums = np.add(values, int(sum(floors)), dtype=np.int64)
    return np.where(values < ceiling, sums, math.inf), witness


def convolve(algorithm: Algorithm, a: Array, b: Array, job: Job) -> Convolution:
    """The convolution of non-empty arrays of one dtype, whose finite sums fit in it.

    Cells of infinity are left out at both ends, and wherever they repeat with one period.
    """
    if a.dtype.kind == "i":
        return _integers(algorithm, a, b, job)
    in_a, in_b = np.flatnonzero(a < math.inf), np.flatnonzero(b < math.inf)
    if len(in_a) + len(in_b) == len(a) + len(b):
        return _reals(algorithm, a, b, job)
    values, witness = np.full(len(a) + len(b) - 1, math.inf), arrays.valid_witnesses(a, b)
    if len(in_a) and len(in_b):
        step = int(np.gcd.reduce(np.concatenate((np.diff(in_a), np.diff(in_b))))) or 1
        x, y = (each[at[0] : at[-1] + 1 : step].copy() for each, at in ((a, in_a), (b, in_b)))
        entries = slice(in_a[0] + in_b[0], in_a[-1] + in_b[-1] + 1, step)
        values[entries], behind = _reals(algorithm, x, y, job)
        if behind is not None:
            witness[entries] = in_a[0] + step * behind.astype(np.int64)
    return values, witness
