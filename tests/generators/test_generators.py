import itertools

import numpy as np
import pytest

from paretobench.errors import InputError
from paretobench.generators.function import near_curved_front, near_linear_front
from paretobench.generators.range import pass_on_surplus, range_front

CURVES = (near_linear_front, near_curved_front)
GENERATORS = (range_front, *CURVES)
SIZES = (*range(1, 40), 1000, 100_001)

integer_and_real = pytest.mark.parametrize("real", [False, True], ids=["integer", "real"])


def made(generator, n, seed=0, **options):
    return generator(n, np.random.default_rng(seed), **options)


def assert_is_front(front, n, top, real):
    assert front.shape == (n, 2)
    assert front.dtype == (np.float64 if real else np.int64)
    assert 0 <= front.min() <= front.max() <= top
    assert (np.diff(front, axis=0) * [1, -1] > 0).all()


def literal_sweep(draws, size):
    """The paper's procedure, counter by counter."""
    counters = [0] * size
    for draw in draws:
        counters[draw] += 1
    for i in [*range(size), *range(size)]:
        if counters[i] > 1:
            counters[(i + 1) % size] += counters[i] - 1
            counters[i] = 1
    assert max(counters) == 1
    return [i for i in range(size) if counters[i]]


def test_the_sweep_is_the_papers_for_all_small_draws():
    for size in range(1, 8):
        for n in range(1, size + 1):
            for draws in itertools.combinations_with_replacement(range(size), n):
                assert pass_on_surplus(np.array(draws), size).tolist() == literal_sweep(draws, size)


@pytest.mark.parametrize("spread", [1, 1.1, 2, 10])
def test_range_is_two_sweeps_over_0_to_w(spread):
    n, rng = 500, np.random.default_rng(3)
    size = int(spread * n) + 1
    xs, ys = (literal_sweep(rng.integers(size, size=n), size) for _ in range(2))
    assert made(range_front, n, 3, spread=spread).T.tolist() == [xs, ys[::-1]]


@integer_and_real
@pytest.mark.parametrize("spread", [1, 1.5, 2, 1e6])
def test_range_has_n_points_within_w(spread, real):
    for n in SIZES:
        assert_is_front(made(range_front, n, n, spread=spread, real=real), n, spread * n, real)


@integer_and_real
@pytest.mark.parametrize("noise", [0, 2, 50, 2**31])
@pytest.mark.parametrize("generator", CURVES)
def test_curves_have_n_points_within_2n(generator, noise, real):
    for n in SIZES:
        assert_is_front(made(generator, n, n, noise=noise, real=real), n, 2 * n, real)


@integer_and_real
@pytest.mark.parametrize("generator", GENERATORS)
def test_fronts_are_far_from_convex(generator, real):
    dx, dy = np.diff(made(generator, 1000, real=real), axis=0).T
    turns = dx[:-1] * dy[1:] - dy[:-1] * dx[1:]
    assert np.mean(turns < -1e-6) > 0.2
    assert np.mean(turns > 1e-6) > 0.2


@integer_and_real
@pytest.mark.parametrize("generator", CURVES)
def test_noise_keeps_points_near_their_curve(generator, real):
    n = 2000
    x, y = (smooth := made(generator, n, noise=0, real=True)).T
    if generator is near_linear_front:
        assert x + y == pytest.approx(2 * n)
    else:
        assert (x + n / 2) * (y + n / 2) == pytest.approx(1.25 * n * n)
    assert 1 < np.abs(made(generator, n, real=real) - smooth).max() <= 4


@integer_and_real
@pytest.mark.parametrize("generator", GENERATORS)
def test_the_seed_decides(generator, real):
    first, again, other = (made(generator, 100, seed, real=real) for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("generator", GENERATORS)
def test_real_fronts_are_not_integers_in_disguise(generator):
    assert np.mean(made(generator, 1000, real=True) % 1 != 0) > 0.4


@pytest.mark.parametrize(
    ("generator", "n", "options", "message"),
    [
        *((generator, 0, {}, "n must be at least 1") for generator in GENERATORS),
        *((generator, 10**15, {}, "memory") for generator in GENERATORS),
        (range_front, 10, {"spread": 0.9}, "spread"),
        (range_front, 10, {"spread": 2.0**53}, "spread"),
        (range_front, 10, {"spread": float("nan")}, "spread"),
        (near_linear_front, 10, {"noise": -1}, "noise"),
        (near_curved_front, 10, {"shift": 1e300}, "shift"),
        (near_curved_front, 10, {"noise": float("inf")}, "noise"),
    ],
)
def test_impossible_requests_are_named(generator, n, options, message):
    with pytest.raises(InputError, match=message):
        made(generator, n, **options)


@pytest.mark.parametrize("generator", [near_linear_front, near_curved_front])
@pytest.mark.parametrize("share", [0.1, 1])
def test_the_share_of_perturbed_points(generator, share):
    smooth, moved = (
        made(generator, 4000, noise=noise, perturbed=share, real=True) for noise in (0, 0.1)
    )
    assert (abs(smooth - moved) > 1e-9).any(axis=1).mean() == pytest.approx(share, abs=0.02)


@pytest.mark.parametrize("shift", [0.01, 0.25, 4, 1000])
def test_the_shift_gives_its_hyperbola(shift):
    n, s = 500, 500 * shift
    x, y = made(near_curved_front, n, noise=0, shift=shift, real=True).T
    assert (x + s) * (y + s) == pytest.approx(s * (2 * n + s))
    assert_is_front(made(near_curved_front, n, shift=shift), n, 2 * n, False)
