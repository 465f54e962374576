"""The fewest points, the arguments for each objective, and lazy witnesses."""

import itertools
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from oracle import behind, front_of

from paretobench import approximation_error, pareto_front, pareto_sum
from paretobench.algorithms.many import witnesses
from paretobench.primitives import memory

P, Q = [(0, 8), (6, 7)], [(3, 8), (4, 1), (7, 0)]


def error(chosen, front, scales):
    """In exact arithmetic, with each objective in units of its scale."""
    return max(
        min(
            max((Fraction(c) - Fraction(v)) / s for c, v, s in zip(*each, strict=True))
            for each in ((one, point, scales) for one in chosen)
        )
        for point in front
    )


def small_fronts(seed):
    rng = np.random.default_rng(seed)
    for _ in range(40):
        xs, ys = (np.sort(rng.integers(-30, 30, 9)) for _ in "xy")
        points = np.column_stack((xs, -ys)) * [(1, 1), (0.25, 8.0), (2**58, 3)][rng.integers(3)]
        yield rng.permutation(points), front_of(points).tolist(), rng


def test_delta_keeps_the_fewest():
    for points, front, rng in small_fronts(0):
        delta = [Fraction(abs(v)) / 2 + 1 for v in points[rng.integers(9)].tolist()]
        few, rows = pareto_front(points, delta=delta, return_index=True)
        np.testing.assert_array_equal(points[rows], few)
        assert error(few.tolist(), front, delta) <= 1
        fewer = itertools.combinations(front, len(few) - 1) if len(few) > 1 else ()
        assert all(error(some, front, delta) > 1 for some in fewer)


def test_max_points_has_the_least_error():
    for points, front, rng in small_fronts(1):
        most = rng.integers(1, 4)
        spans = [Fraction(max(each) - min(each)) or 1 for each in zip(*front, strict=True)]
        few = pareto_front(points, max_points=most)
        assert len(few) <= most
        rivals = itertools.combinations(front, min(most, len(front)))
        assert error(few.tolist(), front, spans) == min(error(r, front, spans) for r in rivals)
        mirrored = pareto_front(-points, max_points=most, maximize=True)
        np.testing.assert_array_equal(-mirrored[::-1], few)


def test_thinning_a_long_front_and_one_that_spans_all_floats():
    line = np.column_stack((np.arange(50_000), -np.arange(50_000)))
    assert len(pareto_front(line, delta=12)) == 2000
    assert approximation_error(pareto_front(line, max_points=2000), line) == 12
    assert len(pareto_front(line, delta=0)) == len(pareto_front(line, max_points=10**400)) == 50_000
    assert pareto_front([(-1e308, 1e308), (0, 0), (1e308, -1e308)], max_points=1).tolist() == [
        [0, 0]
    ]


def test_decimals_meet_a_limit_and_a_delta_as_typed():
    first, second = [(Decimal("0.1"), 2), (Decimal("0.4"), 1)], [(Decimal("0.2"), 0)]
    assert pareto_sum(first, second, limit=(0.3, None)).tolist() == [[0.3, 2]]
    assert pareto_front(first, delta=(0.3, 0)).tolist() == [[0.4, 1]]


def test_an_integer_limit_is_not_rounded_up_to_a_float():
    assert len(pareto_sum([(2.0**53 + 4, 0)], limit=(2**53 + 3, None))) == 0
    assert len(pareto_sum([(2.0**53 + 4, 0)], limit=(2**53 + 5, 10**400))) == 1


def test_a_delta_of_zero_keeps_one_objective_exact():
    line = [(x, 1000 - x) for x in range(1001)]
    points = pareto_sum(line, line, delta=(0, 100))
    assert len(points) < 50
    assert approximation_error(points * (1000, 1), pareto_sum(line, line) * (1000, 1)) <= 100


def test_a_frame_gives_all_its_numeric_columns():
    frame = pd.DataFrame({"name": ["a", "b"], "cost": [1, 2], "time": [2, 1], "co2": [5, 0]})
    with pytest.raises(ValueError, match="neither by name nor by position"):
        pareto_sum(frame, frame[["cost", "co2", "time"]].rename(columns={"time": "hours"}))
    total = pareto_sum(frame, frame[["co2", "cost", "time"]])
    assert total.tolist() == [[2, 4, 10], [3, 3, 5], [4, 2, 0]]


@pytest.mark.parametrize(
    ("function", "options", "cause"),
    [
        (pareto_sum, {"limit": 50}, r"as in \(50, None\)"),
        (pareto_sum, {"limit": (1, 2, 3)}, "limit has 3 values, but there are 2 objectives"),
        (pareto_sum, {"limit": (np.nan, 2)}, "limit must hold numbers, not nan"),
        (pareto_sum, {"limit": ("5", None)}, "limit must hold numbers"),
        (pareto_sum, {"limit": (True, None)}, "limit must hold numbers"),
        (pareto_sum, {"limit": {"x": 1, "y": 2}}, "do not name their columns"),
        (pareto_sum, {"limit": pd.Series({"y": 1, "x": 2})}, "do not name their columns"),
        (pareto_sum, {"delta": []}, "delta has 0 values"),
        (pareto_sum, {"t": (1,)}, "t has 1 value, but"),
        (pareto_sum, {"t": (1, 0)}, "above 0"),
        (pareto_sum, {"delta": (1, -1)}, "above 0"),
        (pareto_sum, {"delta": (0, 0)}, "above 0"),
        (pareto_sum, {"return_witnesses": "lasy"}, 'True, False or "lazy"'),
        (pareto_front, {"delta": -1}, "must not be negative"),
        (pareto_front, {"delta": (1, np.nan)}, "not nan"),
        (pareto_front, {"delta": (1, 2, 3)}, "delta has 3 values"),
        (pareto_front, {"max_points": 0}, "at least 1"),
        (pareto_front, {"max_points": 2.5}, "whole number"),
        (pareto_front, {"max_points": np.nan}, "whole number"),
        (pareto_front, {"max_points": 2, "delta": 1}, "not both"),
    ],
)
@pytest.mark.parametrize("points", [P, []])
def test_bad_options_are_named(function, options, cause, points):
    with pytest.raises(ValueError, match=cause):
        function(np.reshape(points, (-1, 2)).astype(int), **options)


@pytest.mark.parametrize("count", [1, 2, 5, 50])
def test_lazy_witnesses_take_the_indices_of_an_array(count, force):
    force(witnesses, ENTRIES_AT_ONCE=1, _LEAST_ROWS_AT_ONCE=2)
    sets = [np.array(Q[::-1]) * (k + 1, 1) for k in range(count)]
    points, lazy = pareto_sum(*sets, return_witnesses="lazy")
    table = pareto_sum(*sets, return_witnesses=True)[1]
    np.testing.assert_array_equal(behind(sets, table), points)
    for each in sets:
        each[:] = 0
    lazy = pickle.loads(pickle.dumps(lazy))
    assert len(lazy) == len(points)
    for index in (
        0,
        -1,
        np.s_[::-2],
        [2, 0, 2],
        points[:, 0] % 2 == 0,
        (1, 0),
        np.s_[:, -1],
        np.s_[:0],
    ):
        np.testing.assert_array_equal(lazy[index], table[index], strict=True)
    np.testing.assert_array_equal(list(lazy), table)
    with pytest.raises(IndexError):
        lazy[len(points)]


def test_a_table_of_witnesses_that_would_not_fit_advises_lazy_ones(monkeypatch):
    sets = [[(0, 0), (weight, -weight)] for weight in range(1, 400)]
    monkeypatch.setattr(memory, "available_bytes", lambda: 100 << 20)
    with pytest.raises(ValueError, match='return_witnesses="lazy"'):
        pareto_sum(*sets, return_witnesses=True)
    points, rows = pareto_sum(*sets, return_witnesses="lazy")
    assert rows[5000] @ range(1, 400) == points[5000, 0] == 5000
