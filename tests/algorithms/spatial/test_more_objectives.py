"""Two to six objectives against brute force."""

import gzip
import json

import numpy as np
import pytest
from oracle import (
    all_sums,
    assert_covers,
    assert_exact,
    assert_limited_floats,
    behind,
    front_of,
    in_turn,
    meeting,
)

from paretobench import approximation_error, pareto_front, pareto_sum
from paretobench.algorithms.auto import fronts, space
from paretobench.algorithms.base import output_size
from paretobench.algorithms.spatial import filter as spatial_filter
from paretobench.algorithms.spatial import gaps as spatial_gaps
from paretobench.algorithms.spatial import sieve, sums
from paretobench.core.sums import compute

OBJECTIVES = range(2, 7)


def cloud(rng, n, d):
    """Integers from -size to size: in a box, near a plane, on a sphere, or along a curve."""
    kind, size = rng.integers(5), rng.choice([2, 6, 40, 10**4])
    points = rng.random((n, d))
    if kind == 1:
        points /= points.sum(axis=1)[:, None]
    elif kind in (2, 3):
        points = (5 - 2 * kind) * points / np.linalg.norm(points, axis=1)[:, None]
    elif kind == 4:
        points = points[:, :1] ** rng.integers(1, 3, d) * rng.choice([1, -1], d)
    return np.rint(points * size).astype(np.int64)


def some_sets(rng, sizes, d):
    """With ties; perhaps with constant or equal objectives, outliers, floats or huge values."""
    sets = [cloud(rng, n, d) * (rng.random(d) < 0.95) for n in sizes]
    varies, kind = rng.random(d) < 0.85, rng.integers(6)
    sets = [each * varies + rng.integers(-9, 9, d) for each in sets]
    if rng.random() < 0.15:
        axes = rng.integers(d, size=d)
        sets = [each.take(axes, axis=1) for each in sets]
    if kind == 0:
        sets[0][0, rng.integers(d)] = -(10**12)
    elif kind == 1:
        unit = rng.choice([1, 2**47], d)
        sets = [each * unit + rng.integers(2, size=each.shape) for each in sets]
    elif kind in (2, 3):
        unit = rng.choice([0.1, 0.1, 1, 1e-320, 1e300], d)
        sets = [each * unit + rng.choice([0, 0, 0, 1e15], d) for each in sets]
    return sets


@pytest.fixture
def compiled(force):
    """Sends small input the way that large input goes."""
    force(space, UNSIEVED_PAIRS=20)
    force(spatial_filter, TINY=10, FEW_POINTS=40, ASKED_AT_ONCE=50)
    force(sums, LARGER_THAN_PART=1, PAIRS_PER_CELL=1)
    force(sieve, LEAST_ROOM=0, LEAST_TRIAL=0, POOR_YIELD=1.5)
    force(fronts, KEYS_FROM_POINTS=20)
    force(spatial_gaps, PAIRS_PER_TREE=30, PAIRS_PER_SEARCH=0)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("d", OBJECTIVES)
def test_fronts(d, compiled):
    rng = np.random.default_rng(d)
    for n in [1, 2, 9, 16, 17, 39, 130, 257, 700] * 4:
        (points,) = some_sets(rng, [n], d)
        maximize = (rng.random(d) < rng.choice([0, 0.5, 1])).tolist()
        front, rows = pareto_front(points, maximize=maximize, return_index=True)
        np.testing.assert_array_equal(front, in_turn(points, maximize=maximize), strict=True)
        assert rows.tolist() == [(points == each).all(axis=1).argmax() for each in front]


@pytest.mark.parametrize("d", OBJECTIVES)
def test_fronts_on_both_sides_of_the_real_thresholds(d):
    rng = np.random.default_rng(d)
    for n in (255, 256, 400, 401, 1500, 1501, 4500):
        (points,) = some_sets(rng, [n], d)
        np.testing.assert_array_equal(pareto_front(points), front_of(points))


def test_floats_that_differ_in_their_last_bits_only(compiled):
    rng = np.random.default_rng(0)
    points = 1 + rng.integers(60, size=(900, 3)) * 2.0**-52
    points[:40] = rng.choice([0.0, -0.0, 1e300], (40, 3))
    points[:40, 0] = 1e300
    np.testing.assert_array_equal(pareto_front(points), front_of(points + 0.0))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("d", OBJECTIVES)
def test_sums_and_limits(d, compiled):
    rng = np.random.default_rng(10 + d)
    for sizes in [
        (1, 30),
        (40, 50),
        (25, 35),
        (90, 12),
        (12, 12, 12),
        (3, 9, 2, 10, 9),
        (2,) * 9,
    ] * 4:
        sets, maximize = some_sets(rng, sizes, d), (rng.random(d) < rng.choice([0, 0.5])).tolist()
        total = in_turn(*sets, maximize=maximize)
        assert_exact(*sets, expected=total, maximize=maximize)
        limit = [rng.choice(column).item() if rng.random() < 0.5 else None for column in total.T]
        points, rows = pareto_sum(*sets, limit=limit, maximize=maximize, return_witnesses=True)
        if points.dtype.kind == "f":
            assert_limited_floats(points, total, sets, limit, maximize)
        else:
            np.testing.assert_array_equal(points, meeting(total, limit, maximize), strict=True)
        np.testing.assert_array_equal(behind(sets, rows), points)


@pytest.mark.parametrize("d", [3, 5])
def test_small_calls_need_no_kernels_and_agree_with_them(d, both):
    rng = np.random.default_rng(d)
    cases = [some_sets(rng, sizes, d) for sizes in [(600,), (20, 30), (7, 7, 7)] * 15]
    for sets in cases:
        points, _ = both(pareto_sum, *sets, return_witnesses=True)
        np.testing.assert_array_equal(points, in_turn(*sets))


def gaps(approx, exact):
    """For each exact point and each approximate one, how much worse that is in each objective."""
    return np.maximum(approx[None], exact[:, None]) - exact[:, None]


@pytest.mark.parametrize("weak", [False, True])
@pytest.mark.parametrize("d", OBJECTIVES)
def test_approximations_hold_in_every_objective(d, weak, compiled):
    rng = np.random.default_rng(d)
    for sizes in [(30,), (25, 25), (9, 8, 7)] * 3:
        unit = rng.choice([1, 0.37])
        sets = [cloud(rng, n, d) % 60 * (1 if unit == 1 else unit) - 20 for n in sizes]
        delta, exact = rng.choice([1, 5, 24], d), in_turn(*sets)
        points, rows = pareto_sum(*sets, delta=delta, weak=weak, return_witnesses=True)
        np.testing.assert_array_equal(points, front_of(points))
        assert (gaps(points, exact) <= delta + 1e-9).all(axis=2).any(axis=1).all()
        above = points - behind(sets, rows)
        assert ((above >= -1e-9) & (above <= weak * delta + 1e-9)).all()
        limit = [None, *np.median(points, axis=0)[1:]]
        limited = pareto_sum(*sets, delta=delta, weak=weak, limit=limit)
        assert_covers(limited, exact, limit, delta)


@pytest.mark.parametrize("d", OBJECTIVES)
def test_the_error(d, compiled):
    rng = np.random.default_rng(d)
    for sizes in [(1, 5), (30, 200), (400, 90)] * 4:
        approx, exact = some_sets(rng, sizes, d)
        expected = gaps(approx, exact).max(axis=2).min(axis=1).max()
        assert approximation_error(approx, exact) == expected
        assert approximation_error(-approx, -exact, maximize=True) == expected


@pytest.mark.parametrize("d", OBJECTIVES[1:])
def test_the_fewest_points_cover_and_none_is_needless(d):
    rng = np.random.default_rng(d)
    for n in (1, 20, 300, 300, 600):
        points = cloud(rng, n, d) * rng.choice([1, 0.1])
        front = front_of(points)
        spans = np.ptp(front, axis=0)
        delta = spans * rng.choice([0, 0.05, 0.3])
        few, rows = pareto_front(points, delta=delta, return_index=True)
        np.testing.assert_array_equal(points[rows], few)
        covers = (gaps(few, front) <= delta).all(axis=2)
        assert covers.any(axis=1).all()
        assert covers[covers.sum(axis=1) == 1].any(axis=0).all()
        best = pareto_front(points, max_points=len(few) + 2)
        assert len(best) <= len(few) + 2
        np.testing.assert_array_equal(front_of(np.vstack((front, best))), front)
        assert (gaps(best, front) <= 1.3 * delta).all(axis=2).any(axis=1).all()


def test_a_sum_past_the_limit_is_refused(force):
    rng = np.random.default_rng(0)
    p, q = (rng.integers(10**9, size=(60_000, 2)) @ [[1, 0, -1], [0, 1, -1]] for _ in "pq")
    with pytest.raises(ValueError, match=r"more than .* points.* limit .* delta"):
        pareto_sum(p, q)
    assert len(pareto_sum(p, q, limit=(10**7, 10**7, None))) == len(
        meeting(all_sums(*(meeting(s, (10**7, 10**7, None)) for s in (p, q))), (10**7, 10**7, None))
    )
    force(output_size, MOST_POINTS=9999)
    with pytest.raises(ValueError, match="more than 9,999 points"):
        pareto_sum(p[:100], q[:100])
    assert len(pareto_sum(p[:99], q[:101])) == 9999


def test_objectives_without_a_say_leave_the_sum_to_the_methods_for_two():
    sets = [[(7, 0, 0, 0), (7, k, -k * k % 19 - 1 - 19, k)] for k in range(1, 41)]
    solution = compute(sets, limit=(None, 300, None, 200))
    assert solution.route[0][0] == "table"
    np.testing.assert_array_equal(solution.points, meeting(in_turn(*sets), (None, 200, None, None)))


def test_an_algorithm_that_needs_two_objectives_says_so():
    with pytest.raises(ValueError, match="bsc needs two objectives, and the sets have 3"):
        pareto_sum([(1, 2, 3)], [(1, 2, 3)], algo="bsc")


def test_empty_sets_take_the_width_of_the_others():
    assert pareto_sum([], [(1, 2, 3)]).shape == (0, 3)
    assert pareto_front([], maximize=(True, False, True)).shape == (0, 3)
    assert pareto_front(np.empty((0, 4))).shape == (0, 4)


def test_published_sums_of_more_objectives(data):
    with gzip.open(data / "published-sums" / "lyngesen24-more-objectives.json.gz") as file:
        cases = json.load(file)
    assert [len(pareto_sum(*case["sets"])) for case in cases] == [case["size"] for case in cases]
    assert len(cases) == 23


def test_published_sums_under_a_capacity(data):
    with gzip.open(data / "knapsack" / "mobkp.json.gz") as file:
        cases = json.load(file)
    assert len(cases) == 7
    for case in cases:
        profits = len(case["front"][0])
        points = pareto_sum(
            *([[0] * len(item), item] for item in case["items"]),
            maximize=[False, *[True] * profits],
            limit=[case["capacity"], *[None] * profits],
        )
        assert pareto_front(points[:, 1:], maximize=True).tolist() == sorted(case["front"])
