"""The checker passes what is right, and names each way of being wrong."""

import numpy as np
import pytest
from oracle import brute_force, random_front

from paretobench import pareto_sum
from paretobench.bench.checks import verify
from paretobench.bench.checks.verify import violation

P, Q = (random_front(np.random.default_rng(seed), 30, 90, 90) * 10 for seed in (1, 2))
EXACT = brute_force(P, Q)


@pytest.fixture(autouse=True, params=["searching", "with hints"])
def _both_ways(request, monkeypatch):
    if request.param == "with hints":
        monkeypatch.setattr(verify, "WORTH_A_HINT", 0)


@pytest.mark.parametrize("unit", [1, 0.1])
@pytest.mark.parametrize(("t", "weak"), [(None, False), (7, False), (7, True), (33.3, True)])
def test_right_results_pass(unit, t, weak):
    p, q = P * unit, Q * unit
    result, rows = pareto_sum(p, q, t=t, weak=weak, return_witnesses=True)
    for exact in (brute_force(p, q), None):
        assert violation(p, q, result[::-1], exact, t=t, weak=weak) is None
        assert violation(p, q, result, exact, t=t, weak=weak, witnesses=rows) is None


@pytest.mark.parametrize(
    ("result", "options", "cause"),
    [
        (EXACT[:-1], {}, "points, and the exact sum"),
        (EXACT - (0, 1), {}, "where the exact sum has"),
        (np.repeat(EXACT, 2, axis=0), {}, "repeats or dominates"),
        (EXACT + 0.5, {}, "no sum of integers"),
        (EXACT * np.nan, {}, "not a finite number"),
        ([], {}, "0 points"),
        (EXACT, {"witnesses": EXACT * 0}, "not the sum of its witness"),
        (EXACT, {"witnesses": EXACT * 0 - 1}, "not rows"),
        (EXACT[:5], {"t": 5}, "above the bound"),
        (EXACT + 1, {"t": 5}, "not a sum of two"),
        (EXACT + 11, {"t": 5, "weak": True}, "above the bound"),
        (EXACT - 1, {"t": 5, "weak": True}, "not within 2t above"),
    ],
)
def test_wrong_results_are_named(result, options, cause):
    assert cause in violation(P, Q, result, EXACT, **options)


def test_an_error_of_exactly_2t_is_allowed():
    assert violation(P, Q, EXACT + 10, EXACT, t=5, weak=True) is None
