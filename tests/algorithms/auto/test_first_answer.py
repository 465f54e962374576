"""NumPy gives what the kernels give."""

import numpy as np
import pytest
from oracle import assert_exact, behind, convolution, front_of, in_turn, meeting, random_front
from shapes import distorted, rough_front, rough_pairs

from paretobench import approximation_error, min_plus, pareto_front, pareto_sum
from paretobench.algorithms import plain
from paretobench.algorithms.auto import order
from paretobench.core.sums import compute
from paretobench.primitives import switch


@pytest.mark.parametrize("most", [12, 40, 300])
def test_the_same_points_and_witnesses(both, most):
    for p, q, rng in rough_pairs(most, 60, most):
        t = rng.choice([1, 2.5, 7])
        both(pareto_sum, p, q, return_witnesses=True)
        both(pareto_sum, p * (9, 1), q * (9, 1), return_witnesses=True)
        both(pareto_sum, rng.permutation(p), q, t=t, return_witnesses=True, maximize=(False, True))
        both(pareto_sum, p * 0.3, q, p[:3], delta=t)
        both(pareto_sum, p, q, t=t, weak=True)
        strong = both(pareto_sum, p, q, t=t)
        np.testing.assert_array_equal(strong, pareto_sum(p[::-1], q.tolist(), t=t))
        both(approximation_error, strong, p + q[0])
        both(pareto_front, np.vstack((q, p, p)))


@pytest.mark.filterwarnings("error")
def test_numpy_alone_at_the_extremes(both):
    for each in rough_pairs(0, 150, 80):
        p, q = map(front_of, distorted(*each))
        both(pareto_sum, p, q)
        assert_exact(p, q)


def test_min_plus_on_either_path(both):
    rng = np.random.default_rng(0)
    for n, m in rng.integers(1, 30, (40, 2)):
        a, b = rng.integers(-3, 3, n), rng.integers(-3, 3, m)
        assert both(min_plus, a, b, return_witnesses=True)[0].tolist() == convolution(a, b)
    both(min_plus, [2**62, 5], [2**62 - 1, -(2**62)], return_witnesses=True)


def test_long_arrays_by_numpy(by_numpy):
    rng = np.random.default_rng(1)
    for n, m in ((900, 400), (400, 900), (20_000, 9)):
        a, b = (np.where(rng.random(k) < 0.1, np.inf, rng.integers(9, size=k) / 3) for k in (n, m))
        values, index = by_numpy(min_plus, a, b, return_witnesses=True)
        np.testing.assert_array_equal(values, min_plus(a, b), strict=True)
        np.testing.assert_array_equal(a[index] + b[np.arange(n + m - 1) - index], values)


@pytest.mark.filterwarnings("error")
def test_in_small_pieces_with_the_prefilter(force, both):
    force(plain, PAIRS_AT_ONCE=300, FEWEST_TO_PREFILTER=16, MERGED_RUNS=0)
    for each in rough_pairs(1, 120, 80):
        both(pareto_sum, *map(front_of, distorted(*each)), return_witnesses=True)
        both(pareto_front, np.vstack(distorted(*each) * 2), return_index=True)


@pytest.mark.parametrize(
    ("sizes", "width", "unit"),
    [
        ((900, 1000), 15_000, 1),  # longer than a tile of `simd`
        ((1500, 1700), 3000, 1),  # beyond the pairs for which exact witnesses are promised
        ((1500, 1700), 3000, 40),
        ((1500, 1700), 10**6, 1),
        ((40_000, 5), 60_000, 1),  # too many points for the shortcut
        ((5, 40_000), 10**7, 1),
    ],
)
def test_a_strong_approximation_where_most_sums_tie(both, sizes, width, unit):
    rng = np.random.default_rng(0)
    p, q = (np.outer(random_front(rng, n, width, n)[:, 0], (3 * unit, -3 * unit)) for n in sizes)
    p, q = (front + rng.integers(3, size=front.shape) for front in (p, q))
    both(pareto_sum, p, q, t=3, return_witnesses=True)


@pytest.mark.parametrize(
    "costs",
    [{}, {"table: a start": 1e18, "a start": 1e18}, {"table: a start": 1e18, "merges: sum": 1e18}],
    ids=["table", "merges", "pairs"],
)
def test_many_sets_on_either_path(force, both, by_numpy, costs):
    force(costs=costs)
    rng = np.random.default_rng(len(costs))
    for unit in ((1, 1), (1, 9), (9, 1), (0.1, 0.3)) * 2:
        sets = [rng.integers(60, size=(n, 2)) * unit for n in rng.integers(1, 20, 40)]
        total = in_turn(*sets)
        limit = total[len(total) // 2, 0].item(), None
        both(pareto_sum, *sets, t=4, return_witnesses=True)
        both(pareto_sum, *sets, t=4, weak=True, limit=limit)
        points, rows = by_numpy(pareto_sum, *sets, limit=limit, return_witnesses="lazy")
        np.testing.assert_array_equal(points, meeting(total, limit), strict=True)
        np.testing.assert_array_equal(behind(sets, np.asarray(rows)), points)


def test_a_tree_of_few_sets_has_the_same_witnesses(force, both):
    force(order, {"tangents: point and cell": 1e-9}, MIN_TREE_WORK=0, FEW_SETS_PENALTY=0)
    rng = np.random.default_rng(2)
    for _ in range(8):
        sets = [rough_front(rng, n) for n in rng.integers(1, 50, rng.integers(4, 14))]
        both(pareto_sum, *sets, return_witnesses=True)


@pytest.mark.parametrize("objectives", [3, 5])
def test_ties_in_more_objectives(both, objectives):
    rng = np.random.default_rng(objectives)
    for sizes in ((150, 200), (200, 150), (40, 40, 40), (3,) * 34):
        sets = [rng.integers(6 if n < 9 else 30, size=(n, objectives)) for n in sizes]
        for points in sets if len(sets) < 9 else ():
            points[:, -1] = rng.integers(3, size=len(points)) - points[:, :-1].sum(axis=1)
        both(pareto_sum, *sets, t=5, return_witnesses=True)
    assert compute(sets[:2]).route[0][0] == "all pairs"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("objectives", [2, 3, 4])
def test_thinning_and_the_error(both, objectives):
    rng = np.random.default_rng(objectives)
    for size, unit in ((1, 1), (40, 0.1), (500, 2**50), (1500, 1), (1500, 1e300)):
        points = rng.integers(300, size=(size, objectives))
        points[:, -1] = -points[:, :-1].sum(axis=1)
        points = points * unit
        for options in ({"delta": 9 * unit}, {"delta": 90 * unit}, {"max_points": 7}):
            few, _ = both(pareto_front, points, return_index=True, **options)
            both(approximation_error, few, points)


def test_more_objectives_than_moocore_takes(monkeypatch):
    monkeypatch.setattr(switch.state, "only", "NumPy")
    assert len(pareto_front(np.eye(300))) == 300
