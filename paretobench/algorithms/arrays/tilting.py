"""Min-plus convolution as a Pareto sum.

This is the other direction of the paper's equivalence: an array that never rises is the
staircase of its corners, so the convolution is the staircase of the corners' Pareto sum. Rising
arrays are mirrored. Other integers are tilted until they fall, which floats would not survive.
"""

import functools
from collections.abc import Callable

import numpy as np

from paretobench.algorithms.base.frames import WIDE_HEIGHT
from paretobench.algorithms.base.job import Convolution, Job, Solve
from paretobench.algorithms.base.staircases import corners
from paretobench.primitives.types import Array


def _falling(solve: Solve, a: Array, b: Array, job: Job) -> Convolution:
    p = corners(a)
    points, pairs = solve(p, corners(b), job)
    length = len(a) + len(b) - 1
    widths: Array = np.diff(points[:, 0].astype(np.int64, copy=False), append=length)
    values = np.repeat(points[:, 1], widths)
    if pairs is None:
        return values, None
    # Right of a corner its witness slides along b, and then along a: neither step can rise.
    cells = p[pairs[:, 0], 0].astype(np.int64, copy=False)
    return values, np.maximum(np.repeat(cells, widths), np.arange(length) - len(b) + 1)


def _tilted(solve: Solve, a: Array, b: Array, rise: int, mirror: bool, job: Job) -> Convolution:
    """Tilting both arrays by one slope tilts their convolution by it."""
    if mirror:
        values, witness = _tilted(solve, a[::-1].copy(), b[::-1].copy(), rise, False, job)
        return values[::-1].copy(), None if witness is None else len(a) - 1 - witness[::-1]
    if not rise:
        return _falling(solve, a, b, job)
    tilt = rise * np.arange(len(a) + len(b) - 1)
    values, witness = _falling(solve, a - tilt[: len(a)], b - tilt[: len(b)], job)
    return values + tilt, witness


def as_sum(
    solve: Solve, a: Array, b: Array, job: Job
) -> tuple[Callable[[], Convolution] | None, bool]:
    """What convolves the arrays, if they can be made to fall; and whether they need no tilt.

    They are floats, or integers from 0 to 2^60.
    """
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(a), np.diff(b)
    rise = np.max([each.max(initial=0) for each in steps]).item()
    fall = -np.min([each.min(initial=0) for each in steps]).item()
    tilt = min(rise, fall)
    if a.dtype.kind == "f":
        possible = tilt == 0
    else:
        possible = int(a.max()) + int(b.max()) + tilt * (len(a) + len(b)) < WIDE_HEIGHT
    run = functools.partial(_tilted, solve, a, b, tilt, fall < rise, job)
    return run if possible else None, tilt == 0
