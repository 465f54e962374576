"""What the public functions take, give and refuse."""

import decimal
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import all_sums, assert_exact, behind, brute_force, convolution, front_of, random_front

from paretobench import approximation_error, min_plus, pareto_front, pareto_sum

P, Q = [(2, 9), (5, 1), (3, 4), (2, 4), (0, 12)], [(0, 3), (1, 0)]
SUM = [[0, 15], [1, 12], [2, 7], [3, 4], [6, 1]]
POINTS = st.lists(st.tuples(*[st.integers(-30, 30)] * 2), min_size=1, max_size=6).map(np.array)


def read_only(points):
    array = np.array(points)
    array.flags.writeable = False
    return array


@pytest.mark.parametrize(
    "convert",
    [
        tuple,
        read_only,
        np.asfortranarray,
        lambda s: np.repeat(s, 2, axis=1)[::-1, ::2],
        lambda s: np.array(s, object),
        lambda s: pd.DataFrame(s, columns=["cost", "time"], index=range(7, 7 + len(s))),
        lambda s: pd.DataFrame(s).astype("Int64"),
        *(lambda s, d=dtype: np.array(s, d) for dtype in ("i1", "u1", ">i4", "u8")),
    ],
)
def test_integer_containers(convert):
    np.testing.assert_array_equal(pareto_sum(convert(P), convert(Q)), np.array(SUM), strict=True)


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.longdouble, Fraction, decimal.Decimal])
def test_one_real_set_makes_the_result_real(kind):
    real = [[kind(x), kind(y)] for x, y in Q]
    np.testing.assert_array_equal(pareto_sum(P, real), np.array(SUM, float), strict=True)


@pytest.mark.parametrize("large", [2**53 - 1, 2**60])
def test_signed_and_unsigned_integers_stay_integers(large):
    xs, ys = np.array([large, large + 1], np.uint64), [1, 0]
    for points in (pd.DataFrame({"x": xs, "y": ys}), list(zip(xs, ys, strict=True))):
        assert pareto_sum(points, [(2, 0)]).tolist() == [[large + 2, 1], [large + 3, 0]]
    assert min_plus([xs[1], -1], [2]).tolist() == [large + 3, 1]


def test_large_floats_on_different_axes_can_be_approximated():
    assert pareto_sum([(1e308, 0.0)], [(0.0, 1e308)], t=1e300).tolist() == [[1e308, 1e308]]


def test_narrow_integers_do_not_wrap():
    points = np.array([(200, 255), (255, 0)], np.uint8)
    assert pareto_sum(points, points).tolist() == [[400, 510], [455, 255], [510, 0]]


@pytest.mark.parametrize("options", [{}, {"t": 2}, {"t": 2, "weak": True}, {"maximize": True}])
@pytest.mark.parametrize("count", [1, 2, 3])
def test_inputs_are_neither_changed_nor_shared(options, count):
    sets = [np.array(points) for points in (SUM, P, Q)[:count]]
    pareto_sum(*sets, **options)[:] = -1
    assert [s.tolist() for s in sets] == [np.array(s).tolist() for s in (SUM, P, Q)[:count]]


@pytest.mark.parametrize("empty", [[], np.empty((0, 2), int)])
@pytest.mark.parametrize("options", [{}, {"t": 3}, {"algo": "cdxz"}])
def test_an_empty_set_gives_an_empty_sum(empty, options):
    points, rows = pareto_sum(P, empty, Q, return_witnesses=True, **options)
    assert (points.shape, points.dtype, rows.shape) == ((0, 2), np.int64, (0, 3))
    assert pareto_front(empty).shape == (0, 2)


@given(st.lists(POINTS, min_size=1, max_size=4), st.sampled_from([1, 0.1]))
def test_any_number_of_sets(sets, unit):
    assert_exact(*(points * unit for points in sets))


@given(st.lists(POINTS, min_size=1, max_size=3), st.tuples(st.booleans(), st.booleans()))
def test_maximising(sets, maximize):
    signs = np.where(maximize, -1, 1)
    expected = signs * brute_force(*(points * signs for points in sets))
    assert_exact(*sets, expected=expected[expected[:, 0].argsort()], maximize=maximize)


@given(
    st.lists(POINTS, min_size=1, max_size=4),
    st.sampled_from([0.5, 3, 10, 25.5]),
    st.sampled_from([1, 0.25]),
    st.booleans(),
    st.booleans(),
)
def test_delta_bounds_the_error_of_the_whole_sum(sets, delta, unit, weak, maximize):
    sets, sign = [points * unit for points in sets], -1 if maximize else 1
    points, rows = pareto_sum(
        *sets, delta=delta, weak=weak, maximize=maximize, return_witnesses=True
    )
    assert approximation_error(sign * points, sign * all_sums(*sets)) <= delta + 1e-12
    above = sign * (points - behind(sets, rows))
    assert -1e-12 * weak <= above.min() <= above.max() <= (delta + 1e-12) * weak


@given(POINTS, POINTS, st.sampled_from([1, 0.5]))
def test_the_error_follows_its_definition(approx, exact, unit):
    expected = max(0, (approx[:, None] - exact[None]).max(axis=2).min(axis=0).max())
    assert approximation_error(approx * unit, exact * unit) == expected * unit
    np.testing.assert_array_equal(pareto_front(exact), front_of(exact))


def test_the_error_at_the_extremes():
    assert approximation_error([(2**63 - 1, 0)], [(-(2**63), 0)]) == 2**64 - 1
    assert approximation_error([], P) == np.inf
    assert approximation_error(P, []) == 0


def test_min_plus_at_the_extremes():
    a, b = [2**62 - 1, -(2**62), 5, 2**61], [0, 2**62, -(2**62)]
    values, index = min_plus(a, b, return_witnesses=True)
    assert values.tolist() == convolution(a, b) == [a[i] + b[k - i] for k, i in enumerate(index)]
    assert min_plus([], [1]).shape == (0,)


def test_min_plus_on_long_arrays():
    a, b = np.random.default_rng(0).integers(-999, 999, (2, 3000))
    for shape in (np.sort, np.cumsum, np.asarray):
        expected = np.full(5999, 2**62)
        for i, value in enumerate(shape(a)):
            np.minimum(expected[i : i + 3000], value + shape(b), out=expected[i : i + 3000])
        np.testing.assert_array_equal(min_plus(shape(a), shape(b)), expected)


def test_threads_share_nothing():
    fronts = [random_front(np.random.default_rng(seed), 400, 10**5, 10**5) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        for front, result in zip(fronts, pool.map(pareto_sum, fronts, fronts), strict=True):
            np.testing.assert_array_equal(result, brute_force(front, front))


@pytest.mark.parametrize(
    ("sets", "options", "cause"),
    [
        ([], {}, "at least one set"),
        ([P, [(0, 1), (np.nan, 1)]], {}, "set 2, row 1: nan"),
        ([[(0, -np.inf)], Q], {}, "set 1, row 0: -inf"),
        ([[(0, "nan"), (1, 1)], Q], {}, "set 1, row 0"),
        ([P, [(0, 1), (None, 1)]], {}, "set 2, row 1"),
        ([P, [1, 2]], {}, r"set 2 must have shape \(n, d\)"),
        ([[(1, 2, 3)], Q], {}, "set 2 has 2 objectives, but set 1 has 3"),
        ([[(1, 2), (3,)], Q], {}, "rows of one length"),
        ([[(1j, 2)], Q], {}, "real numbers"),
        ([np.ma.masked_equal(P, 9), Q], {}, "masked"),
        ([np.ma.array([(1, 2)], dtype="i8,i8", mask=[(0, 1)])], {}, "row 0: None"),
        ([[(np.uint64(2**63), -1)]], {}, "too large"),
        ([P, Q], {"t": Fraction(10**400)}, "t must be"),
        ([[(2**62, 0)]] * 2, {}, "too large"),
        ([[(0, -(2**62))]] * 3, {}, "too large"),
        ([[(2**63, 0)], Q], {}, "too large"),
        ([[(2**63, -1)], Q], {}, "too large"),
        ([[(1e308, 0)]] * 2, {}, "too large"),
        ([[(-(2**63), 0)]], {"maximize": True}, "too large"),
        ([[(2**63 - 2, 0)]], {"t": 10, "weak": True}, "too large"),
        ([[(1e30, 0)], Q], {"t": 1}, "too small"),
        *(([P, Q], {"t": t}, "t must be") for t in (0, -1, np.nan, np.inf, "2", True)),
        ([P, Q], {"delta": 0}, "delta must be"),
        ([P, Q], {"t": 1, "delta": 1}, "not both"),
        ([P, Q], {"weak": True}, "needs t or delta"),
        *(([P, Q], {"maximize": m}, "maximize must be") for m in ("x", 1, [True], None)),
        ([P, Q], {"algo": "bcs"}, "did you mean"),
        ([P, Q], {"algo": "cdxz", "prime": 9}, "9 is not"),
        ([P, Q], {"algo": "cdxz", "scale": 0}, "scale must be"),
        ([P, Q], {"algo": "cdxz", "scale": 2, "alpha": 0.2}, "not both"),
        ([P, Q], {"algo": "cp", "inner": "sc"}, "inner solver"),
        ([P, Q], {"prime": 2}, "takes no parameters"),
    ],
)
def test_bad_input_is_named(sets, options, cause):
    with pytest.raises(ValueError, match=cause):
        pareto_sum(*sets, **options)


@pytest.mark.parametrize(
    ("a", "cause"), [(["x"], "not a number"), ([[1, 2]], "shape"), ([2**63 - 1], "too large")]
)
def test_bad_arrays_are_named(a, cause):
    with pytest.raises(ValueError, match=cause):
        min_plus(a, [1])


def test_a_remembered_call_hides_no_bad_parameter():
    assert pareto_sum(P, Q, algo="cdxz", scale=1).tolist() == SUM
    for scale in (True, 1.5, "1"):
        with pytest.raises(ValueError, match="scale must be"):
            pareto_sum(P, Q, algo="cdxz", scale=scale)
