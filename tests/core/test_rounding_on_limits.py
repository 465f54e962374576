"""A sum that lies on a limit meets it, and an approximation covers all sums that meet it."""

import itertools
from decimal import Decimal
from fractions import Fraction

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from astropy.table import QTable

from paretobench import all_of, one_of, pareto_sum, scaled, solve

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=["pareto_sum", "solve"])
def add(request):
    if request.param == "pareto_sum":
        return lambda sets, **options: pareto_sum(*sets, **options)
    return lambda sets, **options: solve(all_of(sets), **options).points


def frame(cost, dtype):
    return pd.DataFrame({"cost": np.array([cost], dtype), "time": [1]})


@pytest.mark.parametrize(
    ("sets", "limit"),
    [
        ([[(0.1, 1)], [(0.2, 1)]], 0.3),
        ([[(0.1, 1)], [(0.2, 1)]], 0.7 - 0.4),
        ([[(0.1, 1)], [(0.2, 1)]], Decimal("0.3")),
        ([[(0.7, 1)], [(0.2, 1)]], np.float32(0.9)),
        ([[(0.1, 1), (10 / 3, 9)], [(0.2, 1)]], 0.3),
        ([[(3 * 1e-4, 1)], [(4 * 1e-4, 1)]], 7 * 1e-4),
        ([[(1e6 + 0.3, 1), (np.pi * 1e7, 9)], [(-1e6, 1)]], 0.3),
        ([[(0.1, 1), (np.pi, 9)]] * 100, 10),
        (np.float32([[(1.1, 1)], [(2.2, 1)]]), 3.3),
        (np.float32([[(1.1, 1)]] * 50), 55),
        ([*np.float32([[(1.1, 1)]] * 50)], 55),
        (np.float16([[(1.3, 1)], [(0.3, 1)]]), 1.6 - 1e-3),
        ([np.float32([(1.1, 1)]), np.array([(2, 1)])], 3.1),
        ([[(np.float32(1.1), 1), (9.5, 9)], [(2.2, 1)]], 3.3),
        ([[np.float32([1.1, 1]), (9.5, 9)], [(2.2, 1)]], 3.3),
        ([frame(1.1, np.float32), frame(2.2, np.float32)], 3.3),
        ([np.float32([(1000000.1, 1)]), np.float32([(0, 1)])], 1000000.1),
    ],
)
def test_a_sum_on_the_limit_meets_it(add, sets, limit):
    assert len(add(sets, limit=(limit, None))) == 1
    assert len(add(sets, limit=(float(limit) * 0.99, None))) == 0


@pytest.mark.parametrize(
    ("sets", "limit"),
    [
        ([[(0.1, 1)], [(0.2, 1)]], 0.3 - 1e-14),
        ([[(1, 0.5)], [(2, 0.5)]], np.nextafter(3, 0)),
        ([[(2.0**52, 0.5)], [(1.0, 0.5)]] + [[(0.0, 0.5)]] * 9, 2**52),
        (np.float32([[(2**24, 0.5)], [(1, 0.5)]]), 2**24),
        ([[(Decimal("0.1"), 1)], [(Decimal("0.2"), 1)]], Decimal("0.29999999999999999999")),
        ([frame(0.5, np.float64).astype({"time": np.float32})], 0.49999999),
        ([[(np.pi, 1), (1e18, 0)], [(1, 1)]], 4),
        ([[(np.pi, 1), (1e18, 0)], [(1, 1), (-0.25, 1)]], 2.8),
    ],
)
def test_a_sum_beyond_its_own_rounding_does_not(add, sets, limit):
    assert not len(add(sets, limit=(limit, None)))


def test_huge_terms_excuse_only_the_solutions_that_have_them(add):
    sets = [[(np.pi, 1), (1e18, 0)], [(1, 1), (0.5, 2), (-1e18, 50)]]
    assert add(sets, limit=(4, 40)).tolist() == [[np.pi + 0.5, 3]]
    best = solve(all_of(sets), objectives=[1], limit=(4, None))
    assert (best.points.tolist(), best.choices(0)) == ([[np.pi + 0.5, 3]], {0: 0, 1: 1})


def test_a_floor_is_met_like_a_ceiling(add):
    assert (
        len(add([[(0.7, 1), (-np.pi, 9)], [(0.1, 1)]], maximize=(True, False), limit=(0.8, 5))) == 1
    )


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("shift", [0, 0.5])
def test_a_returned_point_is_feasible_as_the_limit(dtype, shift):
    for seed in range(5):
        sets = (np.random.default_rng(seed).random((40, 3, 2)) - shift).astype(dtype)
        for model in (all_of(sets), scaled(all_of(sets), (1 / 3, 1.1))):
            point = solve(model).points[50].tolist()
            assert len(solve(model, objectives=[1], limit=point)) == 1
            assert len(solve(model, limit=point, epsilon=None, max_points=3)) == 1
        assert len(pareto_sum(*sets, limit=solve(all_of(sets)).points[50].tolist())) == 1


def test_computed_costs_on_the_budget_keep_the_optimum():
    for unit in (1e-4, np.float32(1e-4), 1 / 3):
        items = [[(0, 0), (units * unit, gain)] for units, gain in [(3, 5), (4, 6), (6, 7)]]
        options = {"objectives": [1], "maximize": (False, True), "limit": (7 * unit, None)}
        assert solve(all_of(items), **options).points[0, 1] == 11


@pytest.mark.parametrize("number", [float, Decimal, Fraction, np.float32])
def test_decimal_factors_multiply_exactly(number, both):
    def points(model, **options):
        return both(lambda: solve(model, **options).points).tolist()

    assert points(scaled([(100, 5)], (number("1.1"), 1)), limit=(110, None)) == [[110, 5]]
    base = all_of([[(19.99, np.pi), (7.07, 4)], [(0.01, 0)]])
    taxed = scaled(scaled(base, (number("1.19"), 1)), (number("0.3"), 1))
    totals = [x for x, _ in points(all_of([base, taxed]))]
    assert totals == [9.60756, 14.22, 27.14]


def test_decimals_keep_all_their_digits():
    big = Decimal("1234567890123456.7")
    sets = [[(big, 1), (big + Decimal("0.1"), 0)], [(-big, 0)]]
    assert solve(all_of(sets)).points.tolist() == [[0, 1], [0.1, 0]]
    assert solve(all_of([[(Decimal("0.1"),)], [(Decimal("0.2"),)]])).points.tolist() == [[0.3]]


TWINS = [(Decimal("12345678901234567.1"), 1), (Decimal("12345678901234567.0"), 2)]


@pytest.mark.parametrize(
    ("sets", "cause"),
    [
        ([[(2**53 - 1, 0.5)], [(2, 0.5)]], "float64"),
        ([np.array([(2**53 - 1, 0)]), np.array([(2, 0.5)])], "float64"),
        ([TWINS], "cannot tell apart"),
        ([QTable({"d": [1.0] * unit, "t": [2.0]}) for unit in (u.km, u.m)], "in m and .* in km"),
        ([np.ones((1, 2)) * u.km, np.ones((1, 2)) * u.m], "in m and .* in km"),
    ],
)
def test_both_functions_refuse_alike(add, sets, cause):
    with pytest.raises(ValueError, match=cause):
        add(sets)


def test_units_and_decimals_are_compared_at_any_depth():
    in_km = one_of([scaled(np.ones((1, 2)) * u.km, 2)])
    with pytest.raises(ValueError, match="part 'b' is in m and an earlier part is in km"):
        all_of({"a": in_km, "b": all_of([np.ones((1, 2)) * u.m])})
    with pytest.raises(ValueError, match="cannot tell apart"):
        solve(one_of([TWINS[:1], TWINS[1:], [(0, np.pi)]]))


def test_adding_zero_changes_no_digit(add):
    points = [[-20, 8.180035271e-11], [-19.04837418, -0.04902448937], [-14.4, -11.62641325]]
    assert add([points, [(0, 0)]]).tolist() == points


def test_one_flag_for_all_columns_cannot_turn_a_budget_into_a_floor():
    model = all_of([[(0, 0), (60, 9)], [(0, 0), (50, 5)]])
    with pytest.raises(ValueError, match=r"maximize={1: True} if .* ceiling.*0: True} if .* floor"):
        solve(model, objectives=[1], maximize=True, limit=(100, None))
    for maximize, best in [({1: True}, [60, 9]), ([True, True], [110, 14])]:
        found = solve(model, objectives=[1], maximize=maximize, limit=(100, None))
        assert found.points.tolist() == [best]
    assert len(solve(model, objectives=[1], maximize=True, limit=(None, 10))) == 1


def test_an_approximation_finds_the_one_sum_within_the_limit():
    sets = [(11, 39), (19, 31)], [(1, 49), (9, 41)]
    assert pareto_sum(*sets, limit=(None, 75), delta=20).tolist() == [[28, 72]]
    assert pareto_sum(*sets, limit=(None, 75), delta=20, weak=True).tolist() == [[30, 72]]


@pytest.mark.parametrize("weak", [False, True])
@pytest.mark.parametrize("unit", [1, 0.125])
@pytest.mark.parametrize(("algo", "width"), [("auto", 2), ("auto", 3), ("bsc", 2)])
def test_an_approximation_covers_every_sum_within_the_limit(both, algo, width, unit, weak):
    rng = np.random.default_rng(width)
    for _ in range(40):
        count, rows = [(2, 20), (3, 8), (10, 2), (1, 9)][rng.integers(4)]
        sets = (rng.dirichlet(np.ones(width), (count, rows)) * 200 - 30).astype(int) * unit
        sums = np.sum([*itertools.product(*sets)], axis=1)
        signs, t = rng.choice([1, 1, -1], width), rng.choice([3, 10, 70]).item() * unit
        near = rng.choice(sums) + rng.choice([-1, 0, 0, 5], width) * unit
        limit = [value if rng.random() < 0.7 else None for value in near.tolist()]
        caps = [np.inf if each is None else each * s for each, s in zip(limit, signs, strict=True)]
        feasible = (sums * signs)[(sums * signs <= caps).all(axis=1)]
        options = {"t": t, "weak": weak, "limit": limit, "maximize": (signs < 0).tolist()}
        points, witnesses = pareto_sum(*sets, algo=algo, return_witnesses=True, **options)
        if algo == "auto" and count < 10:
            both(pareto_sum, *sets, **options)
        behind = sets[np.arange(count), witnesses].sum(axis=1) * signs
        points = points * signs
        assert (points <= caps).all()
        assert ((behind <= points) & (points <= behind + weak * count * t)).all()
        assert (points[:, None] <= feasible + count * t).all(axis=2).any(axis=0).all()
        assert (points[:, None] <= points).all(axis=2).sum() == len(points)


@pytest.mark.parametrize("index", [None, ["cost", "time"]])
def test_a_float32_series_keeps_its_precision(index):
    sets = [pd.DataFrame({"cost": [cost], "time": [1]}) for cost in (1.1, 2.2, 300)]
    limit = pd.Series(np.float32([3.3, 5]), index)
    assert len(pareto_sum(*sets[:2], limit=limit)) == len(solve(all_of(sets[:2]), limit=limit)) == 1
    factors = pd.Series(np.float32([1.1, 1]), index)
    assert solve(scaled(sets[2], factors), limit=(330, None)).points.tolist() == [[330, 1]]
