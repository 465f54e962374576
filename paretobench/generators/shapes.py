"""Fronts that resist pruning, and fronts as users make them. Each maps n and a generator to one."""

from collections.abc import Callable
from functools import partial

import numpy as np

from paretobench.generators.range import pushed_apart
from paretobench.primitives.types import Array, Floats, Points

Rng = np.random.Generator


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


def wide_periodic(n: int, rng: Rng, period: int) -> Points:
    """`periodic`, with steps of up to a million in both coordinates."""
    pattern = np.random.default_rng(period).integers(1, 10**6, (2, period))
    return _front(*np.cumsum(pattern[:, (np.arange(n) + rng.integers(period)) % period], axis=1))


def flawed_periodic(n: int, rng: Rng, period: int) -> Points:
    """`wide-periodic`, with two points lower by 1."""
    front = 2 * wide_periodic(n, rng, period)
    front[rng.integers(n, size=2), 1] -= 1
    return front


def rounded_line(n: int, rng: Rng) -> Points:
    """Random points of y = 1 - x, rounded to 4 decimals. Those that coincide count once."""
    xs = np.unique(rng.random(n).round(4))
    return np.column_stack((xs, (1 - xs).round(4)))


def tall_walk(n: int, rng: Rng) -> Points:
    """A point at every x, with random drops of up to 2^30."""
    return _front(np.arange(n), rng.integers(1, 1 << 30, n).cumsum())


def concave(n: int, rng: Rng) -> Points:
    """A quarter circle that bulges away from the origin."""
    angles = np.sort(rng.uniform(0, np.pi / 2, n))
    return _front(2 * n * np.sin(angles), -2 * n * np.cos(angles))


def wavy(n: int, rng: Rng, period: int) -> Points:
    """A line with a sine wave of `period` points on it."""
    steps = np.arange(n)
    wave = period / 5 * np.sin(2 * np.pi * steps / period + rng.uniform(0, 7))
    return _front(2 * steps, 3 * steps + wave + rng.uniform(0, 2, n))


def clusters(n: int, rng: Rng, count: int, regular: bool) -> Points:
    """Pieces of one noisy line, with gaps some 100 times as long as they are."""
    gap = max(2, 200 * n // count)
    starts = np.cumsum(np.full(count, gap) if regular else rng.integers(gap // 2, 2 * gap, count))
    along = 2 * np.arange(n) + starts[np.arange(n) * count // n]
    return _front(along + rng.integers(2, size=n), along + rng.integers(3, size=n))


def coin_line(n: int, rng: Rng) -> Points:
    """x = 2i and y = 2(n - i), each plus 1 with probability 0.3."""
    steps = np.arange(n)
    return np.column_stack((2 * steps, 2 * (n - steps))) + (rng.random((n, 2)) < 0.3)


def price_list(n: int, rng: Rng) -> Points:
    """A price for each piece, with a discount on every 12th, more on every 144th, and so on."""
    pieces = np.arange(n) + rng.integers(1728)
    discounts = ((12, 7), (144, 19), (1728, 83))
    return _front(pieces, 20 * pieces - sum(off * (pieces // every) for every, off in discounts))


def sine(n: int, rng: Rng) -> Points:
    """Random steps in x, under a slope that swings 40 times between -1.5 and -4.5."""
    xs = rng.integers(1, 4, n).cumsum()
    slopes = 3 + 1.5 * np.sin(2 * np.pi * 40 * np.arange(n) / n + rng.uniform(0, 7))
    return _front(xs, (slopes * np.diff(xs, prepend=0)).cumsum())


def sampled(
    n: int, rng: Rng, curve: Callable[[Floats], Floats], left: float = 0, right: float = 1
) -> Points:
    """A falling function at equally spaced floats, as `numpy.linspace` gives them."""
    xs = np.linspace(left, right, n)
    return np.column_stack((xs, curve(xs)))


def arc(n: int, rng: Rng) -> Points:
    """A quarter circle that bulges towards the origin, at equally spaced angles."""
    angles = np.linspace(0, np.pi / 2, n)
    return np.column_stack((1 - np.cos(angles), 1 - np.sin(angles)))


SHAPES: dict[str, Callable[..., Points]] = {
    "line": partial(noisy_line, run=1, drop=1, noise=0),
    "steep-line": partial(noisy_line, run=1, drop=50, noise=50),
    "flat-line": partial(noisy_line, run=50, drop=1, noise=50),
    "pi-line": partial(noisy_line, run=2, drop=2 * np.pi, noise=6),
    "cliff-line": partial(noisy_line, run=1, drop=1e6, noise=1e6),
    "coin-line": coin_line,
    "sparse-line": partial(scattered_line, spread=20, noise=0),
    "sparse-noisy-line": partial(scattered_line, spread=20, noise=10),
    "sparser-line": partial(scattered_line, spread=200, noise=100),
    "even-lattice": even_lattice,
    "lattice": coarse_lattice,
    "jittered-lattice": partial(jittered_lattice, step=100),
    "periodic": periodic,
    "steep-periodic": partial(periodic, rise=10**6),
    "wide-periodic": wide_periodic,
    "flawed-periodic": flawed_periodic,
    "rounded-line": rounded_line,
    "price-list": price_list,
    "tall-walk": tall_walk,
    "concave": concave,
    "wavy": wavy,
    "sine": sine,
    "few-clusters": partial(clusters, count=10, regular=False),
    "clusters": partial(clusters, count=200, regular=False),
    "regular-clusters": partial(clusters, count=200, regular=True),
    "float-line": partial(sampled, curve=lambda x: 0.5 - x, right=0.5),
    "float-slant": partial(sampled, curve=lambda x: 12.3 - np.e * x, left=-1.7, right=4.1),
    "zdt1": partial(sampled, curve=lambda x: 1 - np.sqrt(x)),
    "exponential": partial(sampled, curve=lambda x: np.exp(-3 * x)),
    "circle": partial(sampled, curve=lambda x: 1 - np.sqrt(1 - (1 - x) ** 2)),
    "arc": arc,
}
