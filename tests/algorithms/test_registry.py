"""Every registered algorithm against brute force."""

import gzip
import itertools
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import (
    ANY_COORDINATES,
    SETTINGS,
    all_sums,
    assert_exact,
    behind,
    brute_force,
    convolution,
    front_of,
    random_front,
)

from paretobench import min_plus, pareto_sum
from paretobench.algorithms.base.frames import NARROW_HEIGHT, WIDE_HEIGHT
from paretobench.algorithms.published import cp
from paretobench.errors import TooLargeError, UnsupportedError


@pytest.fixture(params=SETTINGS)
def setting(request, monkeypatch):
    if "inner" in SETTINGS[request.param]:  # or no small box would reach the inner solver
        monkeypatch.setattr(cp, "SMALLEST_SPLIT", 12)
        monkeypatch.setattr(cp, "SMALLEST_INNER", 5)
    return SETTINGS[request.param]


def point_sets(values):
    return st.lists(st.tuples(values, values), min_size=1, max_size=12).map(np.array)


def test_all_small_sizes(setting):
    rng = np.random.default_rng(0)
    for n, m in itertools.product(range(1, 8), repeat=2):
        for span in (7, 20):
            p, q = random_front(rng, n, span, 3 * span), random_front(rng, m, span, span, -9)
            assert_exact(p, q, **setting)


@settings(max_examples=40)
@given(point_sets(st.integers(-12, 12)), point_sets(st.integers(-40, 40)))
def test_any_sets_unsorted_with_ties_and_repeats(setting, p, q):
    assert_exact(p, q, **setting)


@pytest.mark.parametrize(("n", "m"), [(1, 150), (150, 2), (3, 140), (70, 65)])
def test_lopsided_and_negative(setting, n, m):
    rng = np.random.default_rng(n)
    p, q = random_front(rng, n, 2 * n, 300, -500), random_front(rng, m, 2 * m, 900, -7)
    assert_exact(p, q, **setting)


def test_a_row_outlives_a_dominated_sum(setting):
    p, q = [(0, 8), (6, 7)], [(3, 8), (4, 1), (7, 0)]
    assert pareto_sum(p, q, **setting).tolist() == [[3, 16], [4, 9], [7, 8], [13, 7]]


def test_every_pair_ties_on_a_line(setting):
    line = np.column_stack((3 * np.arange(20), -2 * np.arange(20)))
    assert_exact(line, line[:11], **setting)


@pytest.mark.parametrize("offset", [2**31 - 20, 2**53, 2**62 - 40, -(2**62)])
def test_far_from_the_origin(setting, offset):
    rng = np.random.default_rng(1)
    assert_exact(*(random_front(rng, 12, 40, 40, offset) for _ in range(2)), **setting)


@pytest.mark.parametrize("limit", [2**16, NARROW_HEIGHT, 2**31, 2**32, WIDE_HEIGHT - 2])
@pytest.mark.parametrize("beyond", [-1, 0, 1])
def test_heights_around_each_integer_width(setting, limit, beyond):
    rng = np.random.default_rng(2)
    heights = limit // 2, limit - limit // 2 + beyond
    p, q = (random_front(rng, 9, 20, height - 1, 1) for height in heights)
    (p[0, 1], q[0, 1]), p[-1, 1], q[-1, 1] = heights, 0, 0
    assert_exact(p, q, **setting)


def test_far_apart_points_are_added_or_refused_without_an_array(setting):
    p = np.array([(0, 10**12), (1, 7), (10**12, 0)])
    if setting["algo"] in ANY_COORDINATES:
        assert_exact(p, p, **setting)
    else:
        with pytest.raises(TooLargeError, match="--t"):
            pareto_sum(p, p, **setting)


def test_floats_are_added_or_refused(setting):
    rng = np.random.default_rng(3)
    p, q = (random_front(rng, 30, 10**6, 10**6) / 997 for _ in range(2))
    if setting["algo"] in ANY_COORDINATES:
        assert_exact(p, q, **setting)
    else:
        with pytest.raises(UnsupportedError, match="only integers"):
            pareto_sum(p, q, **setting)


@pytest.mark.parametrize("algo", ANY_COORDINATES)
@settings(max_examples=150)
@given(
    st.sampled_from(
        [
            st.floats(-8e307, 8e307),
            st.floats(-1e-320, 1e-320),
            st.sampled_from([0.0, 0.1, 0.2, 0.3, 1.0, 1e-17, 1e16, 1e16 + 2, -1e16]),
            st.integers(-(2**62), 2**62 - 1),
            st.sampled_from([-(2**62), 1 - 2**62, -1, 0, 2**53, 2**53 + 1, 2**62 - 1]),
        ]
    ).flatmap(lambda values: st.tuples(point_sets(values), point_sets(values)))
)
def test_extreme_coordinates(algo, sets):
    assert_exact(*sets, algo=algo)


@pytest.mark.parametrize("t", [1, 2.5, 3, 10, 1000])
@pytest.mark.parametrize("unit", [1, 0.375])
@pytest.mark.parametrize("weak", [False, True])
def test_approximations_meet_their_definitions(setting, t, unit, weak):
    rng = np.random.default_rng(4)
    for n, m in [(1, 1), (2, 9), (14, 11)]:
        p, q = random_front(rng, n, 40, 60, -20) * unit, random_front(rng, m, 50, 40) * unit
        result = pareto_sum(p, q, t=t, weak=weak, **setting)
        above = result[:, None] - all_sums(p, q)[None]
        np.testing.assert_array_equal(result, front_of(result))
        assert (above <= 2 * t).all(axis=2).any(axis=0).all(), "a sum is not covered"
        near = (above >= 0) & (above <= (2 * t if weak else 0))
        assert near.all(axis=2).any(axis=1).all(), "a point stands for no sum"
    points, rows = pareto_sum(p, q, t=t, weak=weak, return_witnesses=True, **setting)
    above = points - behind((p, q), rows)
    assert ((above >= 0) & (above <= (2 * t if weak else 0))).all()


def test_the_strong_approximation_drops_a_new_point_that_is_dominated(setting):
    result = pareto_sum([(0, 8), (3, 4)], [(4, 9), (9, 5)], t=3, **setting).tolist()
    assert not ([9, 13] in result and [7, 13] in result)
    assert result == front_of(np.array(result)).tolist()


@pytest.mark.parametrize("shape", ["falling", "rising", "mixed", "neither", "level"])
def test_min_plus(setting, shape):
    rng = np.random.default_rng(5)
    for n, m in [(1, 1), (1, 6), (5, 2), (9, 9), (20, 13)]:
        a, b = rng.integers(-15, 15, n), rng.integers(-15, 15, m)
        a, b = {
            "falling": (-np.sort(a), -np.sort(b)),
            "rising": (np.sort(a), np.sort(b)),
            "mixed": (np.sort(a), -np.sort(b)),
            "neither": (a, b),
            "level": (a * 0 + 4, b // 20),
        }[shape]
        values, index = min_plus(a, b, return_witnesses=True, **setting)
        other = np.arange(len(values)) - index
        assert min_plus(a, b, **setting).tolist() == values.tolist() == convolution(a, b)
        assert min(index.min(), other.min()) >= 0
        np.testing.assert_array_equal(a[index] + b[other], values)


@pytest.mark.parametrize("weak", [False, True])
@pytest.mark.parametrize("delta", [7, 10])
def test_an_approximate_sum_gives_an_exact_convolution(setting, weak, delta):
    """The lower bound's construction: on a grid of 2Δ, an error of Δ hides nothing."""
    rng, grid = np.random.default_rng(delta), 2 * delta
    a, b = (np.sort(rng.choice(50, 16, replace=False))[::-1] for _ in range(2))
    p, q = (grid * np.column_stack((np.arange(16), values)) for values in (a, b))
    # t = 3 shares no factor with either grid, so that the rounding really moves points.
    points, rows = pareto_sum(p, q, t=3, weak=weak, return_witnesses=True, **setting)
    cells, values = (points // grid).T
    first = np.flatnonzero(np.diff(cells, append=-1))  # the lowest point of each column
    assert cells[first].tolist() == list(range(31))
    assert values[first].tolist() == convolution(a, b)
    assert (a[rows[first, 0]] + b[rows[first, 1]]).tolist() == convolution(a, b)


@pytest.fixture(scope="module")
def published(data):
    with gzip.open(data / "published-sums" / "lyngesen24.json.gz") as file:
        return json.load(file)


def test_all_published_sums(published):
    assert len(published) == 32
    for case in published:
        points, rows = pareto_sum(*case["sets"], return_witnesses=True)
        assert len(points) == case["size"], case["name"]
        assert case["sum"] is None or points.tolist() == sorted(case["sum"]), case["name"]
        np.testing.assert_array_equal(behind(case["sets"], rows), points)


@pytest.mark.parametrize("algo", [name for name in SETTINGS if "-" not in name])
def test_published_sums_of_two_sets(published, algo):
    for case in (case for case in published if len(case["sets"]) == 2):
        points = pareto_sum(*case["sets"], algo=algo)
        assert len(points) == case["size"]
        assert points.tolist() == sorted(case["sum"] or brute_force(*case["sets"]).tolist())
