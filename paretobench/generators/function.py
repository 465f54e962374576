"""The paper's near-linear and near-curved instances: n points along a curve in [0, 2n]².

The share `perturbed` of the points, chosen at random, move by up to `noise` in each coordinate.
Sorting each coordinate again, and pushing equal integers apart, keeps a front of exactly n points.
"""

import math

import numpy as np

from paretobench.errors import InputError
from paretobench.generators.range import check_size, pushed_apart
from paretobench.primitives.types import Array, Floats, Points

LEAST_SHIFT, MOST_SHIFT = 0.01, 1000


def _rising(values: Floats, top: int, real: bool) -> Array:
    inside = np.sort(top - abs(top - values % (2 * top)))  # reflected at 0 and at the top
    if real:
        return inside
    room = top - np.arange(len(values))[::-1]
    whole: Array = np.minimum(pushed_apart(np.rint(inside).astype(np.int64)), room)
    return whole


def _perturbed(
    xs: Floats, ys: Floats, rng: np.random.Generator, noise: float, share: float, real: bool
) -> Points:
    if not 0 <= noise <= 2**31:
        raise InputError(f"noise must be from 0 to 2^31, not {noise}")
    n = len(xs)
    moves = rng.uniform(-noise, noise, (2, n)) * (rng.random(n) < share)
    xs, ys = _rising(xs + moves[0], 2 * n, real), _rising(ys + moves[1], 2 * n, real)
    return np.column_stack((xs, ys[::-1]))


def near_linear_front(
    n: int,
    rng: np.random.Generator,
    *,
    noise: float = 2,
    perturbed: float = 0.5,
    real: bool = False,
) -> Points:
    """Evenly spaced points of y = 2n - x, perturbed."""
    check_size(n)
    xs = 2.0 * np.arange(n) + 1
    return _perturbed(xs, 2 * n - xs, rng, noise, perturbed, real)


def near_curved_front(
    n: int,
    rng: np.random.Generator,
    *,
    noise: float = 2,
    perturbed: float = 0.5,
    shift: float = 0.5,
    real: bool = False,
) -> Points:
    """Points of the hyperbola y + s = c / (x + s) through (0, 2n) and (2n, 0), perturbed.

    s is `shift` times n. It leaves room to perturb n integer points, which c / x itself does not.
    They are evenly spaced in x on the steep half, and in y on the flat half.
    """
    check_size(n)
    if not LEAST_SHIFT <= shift <= MOST_SHIFT:
        raise InputError(f"shift must be from {LEAST_SHIFT} to {MOST_SHIFT}, not {shift}")
    s = shift * n
    c = s * (2 * n + s)
    vertex = math.sqrt(c) - s
    along = (np.arange(n) + 0.5) * 2 * vertex / n
    near = np.minimum(along, 2 * vertex - along)
    far = c / (near + s) - s
    steep = along < vertex
    return _perturbed(
        np.where(steep, near, far), np.where(steep, far, near), rng, noise, perturbed, real
    )
