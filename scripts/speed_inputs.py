"""The inputs of the speed benchmark. Each maps a size and a random generator to one front."""

from collections.abc import Callable
from functools import partial

import numpy as np

from paretobench import pareto_front
from paretobench.generators.function import near_curved_front, near_linear_front
from paretobench.generators.range import pushed_apart, range_front
from paretobench.primitives.types import Array, Points

Rng = np.random.Generator
Maker = Callable[[int, Rng], Points]


def _front(xs: Array, rising_ys: Array) -> Points:
    """Exactly len(xs) integer points: both columns sorted and made distinct, then y mirrored."""
    xs, ys = (pushed_apart(np.sort(np.rint(v).astype(np.int64))) for v in (xs, rising_ys))
    return np.column_stack((xs, ys[-1] - ys))


def noisy_line(n: int, rng: Rng, run: float, drop: float, noise: float) -> Points:
    """Steps of (run, -drop), with the longer side of each moved by up to `noise`."""
    steps, moves = np.arange(n), rng.uniform(0, noise, n)
    return _front(steps * run + moves * (run > drop), steps * drop + moves * (run <= drop))


def scattered_line(n: int, rng: Rng, spread: int, noise: int) -> Points:
    """Random x from a range of `spread` cells a point, with y up to `noise` off the diagonal."""
    xs = np.sort(rng.choice(spread * n, n, replace=False))
    return _front(xs, xs + rng.integers(noise + 1, size=n))


def even_lattice(n: int, rng: Rng) -> Points:
    """Even x and y on a line, half of the points 2 above it."""
    return 2 * _front(np.arange(n), 2 * np.arange(n) + rng.integers(2, size=n))


def coarse_lattice(n: int, rng: Rng, period: int) -> Points:
    """A line that only every `period`-th point touches."""
    steps = np.arange(n)
    return _front(steps, 8 * steps - rng.integers(1, 8, n) * (steps % period > 0))


def jittered_lattice(n: int, rng: Rng, step: int) -> Points:
    """A line of points `step` apart, each up to 3 off in both coordinates."""
    return _front(*(step * np.arange(n) + rng.integers(4, size=(2, n))))


def periodic(n: int, rng: Rng, period: int, rise: int = 6) -> Points:
    """One random pattern of steps, repeated. It is the same pattern in every front."""
    pattern = np.random.default_rng(period).integers(1, [[6], [rise]], (2, period))
    return _front(*np.cumsum(pattern[:, (np.arange(n) + rng.integers(period)) % period], axis=1))


def concave(n: int, rng: Rng) -> Points:
    """A quarter circle that bulges away from the origin."""
    angles = np.sort(rng.uniform(0, np.pi / 2, n))
    return _front(2 * n * np.sin(angles), -2 * n * np.cos(angles))


def wavy(n: int, rng: Rng, length: int) -> Points:
    """A line with a sine wave of `length` points on it."""
    steps = np.arange(n)
    wave = length / 5 * np.sin(2 * np.pi * steps / length + rng.uniform(0, 7))
    return _front(2 * steps, 3 * steps + wave + rng.uniform(0, 2, n))


def clusters(n: int, rng: Rng, count: int, regular: bool) -> Points:
    """Pieces of one noisy line, with gaps some 100 times as long as they are."""
    gap = 200 * n // count
    starts = np.cumsum(np.full(count, gap) if regular else rng.integers(gap // 2, 2 * gap, count))
    along = 2 * np.arange(n) + starts[np.arange(n) * count // n]
    return _front(along + rng.integers(2, size=n), along + rng.integers(3, size=n))


def _real(maker: Callable[..., Points], n: int, rng: Rng) -> Points:
    return pareto_front(maker(n, rng, real=True))


PAPER: dict[str, Maker] = {
    "range": range_front,
    "near-curved": near_curved_front,
    "near-linear": near_linear_front,
}
WIDE: dict[str, Maker] = {
    "range, to 10^9": lambda n, rng: range_front(n, rng, spread=1e9 / n),
    "range, floats": lambda n, rng: range_front(n, rng, spread=1e9 / n) / 1e9,
    "near-curved, floats": partial(_real, near_curved_front),
    "near-linear, floats": partial(_real, near_linear_front),
}
RESISTING: dict[str, Maker] = {
    "exact line": partial(noisy_line, run=1, drop=1, noise=0),
    "line, slope -50, noise 50": partial(noisy_line, run=1, drop=50, noise=50),
    "line, slope -1/50, noise 50": partial(noisy_line, run=50, drop=1, noise=50),
    "line, slope -π, noise 6": partial(noisy_line, run=2, drop=2 * np.pi, noise=6),
    "line, slope -10^6, noise 10^6": partial(noisy_line, run=1, drop=1e6, noise=1e6),
    "line, 1 cell in 20, no noise": partial(scattered_line, spread=20, noise=0),
    "line, 1 cell in 20, noise 10": partial(scattered_line, spread=20, noise=10),
    "line, 1 cell in 200, noise 100": partial(scattered_line, spread=200, noise=100),
    "even lattice": even_lattice,
    "lattice of period 3": partial(coarse_lattice, period=3),
    "lattice of period 37": partial(coarse_lattice, period=37),
    "lattice of step 100, jittered": partial(jittered_lattice, step=100),
    "pattern of period 7": partial(periodic, period=7),
    "pattern of period 500": partial(periodic, period=500),
    "pattern of period 7, slope near -10^5": partial(periodic, period=7, rise=10**6),
    "concave": concave,
    "wavy, period 40": partial(wavy, length=40),
    "wavy, period 2,000": partial(wavy, length=2000),
    "10 clusters, random gaps": partial(clusters, count=10, regular=False),
    "200 clusters, random gaps": partial(clusters, count=200, regular=False),
    "200 clusters, equal gaps": partial(clusters, count=200, regular=True),
}


def pair(maker: Maker, n: int, ratio: int = 1) -> tuple[Points, Points]:
    """Two fronts with n² pairs, the second `ratio` times the size of the first."""
    rng, root = np.random.default_rng(1), ratio**0.5
    return maker(round(n / root), rng), maker(round(n * root), rng)
