"""The options of `solve` that allow an error, and what long work does."""

import io
import sys

import numpy as np
import pandas as pd
import pytest

from paretobench import all_of, one_of, pareto_sum, scaled, solve
from paretobench.algorithms.base import growth
from paretobench.core import progress
from paretobench.models.approximation import within
from paretobench.models.engine.arrays import ArraySteps
from paretobench.models.store import Store
from paretobench.models.thinning import allowances, labels

LINE = pd.DataFrame({"cost": range(100, 201), "gain": range(101)})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"epsilon": -0.1}, "epsilon must not be negative"),
        ({"delta": [1, -1]}, "delta must not be negative"),
        ({"epsilon": float("nan")}, "epsilon must hold numbers"),
        ({"delta": {"cost": np.nan}}, "delta must hold numbers"),
        ({"epsilon": "1%"}, "epsilon must hold numbers"),
        ({"epsilon": True}, "epsilon must hold numbers"),
        ({"epsilon": [0.1] * 3}, "3 values, but there are 2 columns"),
        ({"epsilon": {"cots": 0.1}}, "did you mean 'cost'"),
        ({"epsilon": 0.1, "delta": 0}, "not epsilon and delta"),
        ({"delta": 1, "max_points": 3}, "not delta and max_points"),
        ({"max_points": 0}, "at least 1"),
        ({"max_points": 2.5}, "whole number"),
        ({"progress": "yes"}, "progress must be a bool"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ValueError, match=cause):
        solve(LINE, **options)


def test_both_signs_are_refused_only_where_the_error_is_relative():
    table = LINE - [0, 50]
    with pytest.raises(ValueError, match="column 'gain' has both"):
        solve(table, epsilon=0.1)
    assert len(solve(table, maximize={"gain": True}, epsilon={"cost": 0.5})) == 2
    assert len(solve(table, maximize={"gain": True}, delta=10)) == 5


def test_errors_go_by_name_and_are_stated_in_the_callers_units():
    found = solve(LINE / 10, maximize={"gain": True}, delta={"gain": 2})
    assert found.points[:4, 1].tolist() == [0, 2.1, 4.2, 6.3]
    assert found.error.tolist() == [0, 2]
    assert len(solve(LINE, maximize={"gain": True}, epsilon=0)) == 101
    assert len(solve(LINE, maximize={"gain": True}, delta=np.inf)) == 1


def test_a_zero_is_served_only_by_a_zero():
    found = solve([(0, 10), (1, 9), (10, 0)], epsilon=1000)
    assert found.points.tolist() == [[0, 10], [10, 0]]


def test_a_limit_that_one_solution_meets(force):
    force(labels, THINNED_FROM_POINTS=1, TOP_THINNED_FROM_POINTS=1, PLANAR_TIMES=1)
    force(allowances, FEW_SOLUTIONS=1.01)
    model, options = all_of([[(k, 40 - k) for k in range(0, 41, 2)]] * 4), {"limit": (78, 82)}
    assert solve(model, delta=30, **options).points.tolist() == [[78, 82]]
    assert not len(solve(model, delta=30, limit=(77, 83)))


@pytest.mark.parametrize("unit", [1e-310, 5e-324, 1e-200, 1e290])
def test_the_error_is_a_bound_at_any_size(unit):
    found = solve([(unit, 2 * unit), (2 * unit, unit)], epsilon=1.5)
    assert len(found) == 2 or 1 <= found.error.max() <= 1.5


@pytest.mark.parametrize("leeway", [{"max_points": 3}, {"epsilon": 0.1}, {"delta": 1}])
def test_a_model_without_solutions(leeway, both):
    for model in (one_of([]), all_of([[(1, 2)], []]), one_of([[], scaled([], 2)])):
        for limit in (None, (5, None)):
            assert (
                both(lambda *given: len(solve(given[0], limit=given[1], **leeway)), model, limit)
                == 0
            )


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({}, "give limits, or approximate with epsilon or max_points"),
        ({"epsilon": 0.1}, "give limits, or allow a larger error"),
        ({"max_points": 5, "limit": (150, None)}, "tighten the limits, or ask for fewer points"),
    ],
)
def test_running_out_of_memory_gives_advice_that_applies(monkeypatch, options, advice):
    def no_memory(*_):
        raise MemoryError

    monkeypatch.setattr(Store, "__init__", no_memory)
    with pytest.raises(ValueError, match=f"^the work does not fit in memory; {advice}$"):
        solve(all_of([LINE] * 3), **options)


def test_progress_shows_steps_and_sizes(monkeypatch):
    monkeypatch.setattr(progress, "PATIENCE", 0)
    monkeypatch.setenv("TQDM_MININTERVAL", "0")
    monkeypatch.setattr(sys, "stderr", stream := io.StringIO())
    solve(all_of([LINE] * 3))
    assert not stream.getvalue()
    solve(all_of([LINE] * 3), progress=True)
    assert "Solving: " in stream.getvalue()


@pytest.mark.parametrize("sets", [10, 40])
@pytest.mark.parametrize("add", [lambda sets: pareto_sum(*sets), lambda sets: solve(all_of(sets))])
def test_a_sum_that_cannot_fit_is_refused_early(add, sets):
    with pytest.raises(ValueError, match=r"partial sum has \d\d,\d+ points.*epsilon or max_points"):
        add(np.random.default_rng(0).random((sets, 20, 10)))


def test_growth_that_ends_is_not_refused(monkeypatch):
    """The first sums keep nearly all pairs, but they lie in a plane, however many the columns."""
    monkeypatch.setattr(growth, "most_points", lambda *_: 200_000)
    sets = np.random.default_rng(0).integers(60, size=(6, 20, 2)) @ [[1, 0, -1, 2], [0, 1, -1, 1]]
    assert len(pareto_sum(*sets)) > growth.LEAST_POINTS


def test_few_points_in_a_narrow_window_do_not_take_the_exact_front(monkeypatch):
    sizes, weights = [], np.random.default_rng(0).integers(1, 10**6, 40) * 2
    monkeypatch.setattr(ArraySteps, "report", spy(sizes))
    half = int(weights.sum() // 2) | 1
    model = all_of([[(0, 0), (each, each)] for each in weights.tolist()])
    found = solve(model, maximize=[False, True], limit=[half, half - 20_000], max_points=5)
    assert 1 <= len(found) <= 5
    assert within.LARGE_FRONT <= max(sizes) < 10**6


def spy(sizes, report=ArraySteps.report):
    return lambda self, node, size: (sizes.append(size), report(self, node, size))
