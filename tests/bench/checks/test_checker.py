"""The checker passes what is right, and names each way of being wrong."""

import numpy as np
import pytest
from oracle import brute_force, in_turn, meeting, random_front

from paretobench import pareto_sum
from paretobench.bench.checks import sums
from paretobench.bench.checks.checker import check
from paretobench.bench.planning.tasks import Setting
from paretobench.bench.solvers.builtin import solve_model
from paretobench.bench.solvers.calls import Answer
from paretobench.formats.instance import Instance, laid_out
from paretobench.generators import models
from paretobench.generators.recipes import make_front

P, Q = (random_front(np.random.default_rng(seed), 30, 90, 90) * 10 for seed in (1, 2))
EXACT = brute_force(P, Q)
STRONG, WEAK = Setting("other", "strong", 5), Setting("other", "weak", 5)
OTHER, AUTO = Setting("other"), Setting("auto")


def fault(sets, points, setting, reference, origins=None, **layout):
    """The message of a wrong answer, or "". Without a reference there is a spot check."""
    p, q, layout = laid_out(sets, **layout)
    instance = Instance(name="", family="", p=p, q=q, layout=layout)
    answer = Answer(np.asarray(points), origins=origins)
    row = check(answer, instance, setting, reference, reference is None)
    assert (row["status"] == "wrong") == ("message" in row)
    return row.get("message", "")


@pytest.fixture(params=["searching", "with proposals"])
def _both_ways(request, monkeypatch):
    if request.param == "with proposals":
        monkeypatch.setattr(sums, "LONGEST_SEARCH", 0)


@pytest.mark.usefixtures("_both_ways")
@pytest.mark.parametrize("unit", [1, 0.1])
@pytest.mark.parametrize(
    ("mode", "t"), [("exact", None), ("strong", 7), ("weak", 7), ("weak", 3.3)]
)
def test_right_sums_of_a_pair_pass(unit, mode, t):
    sets, setting = [P * unit, Q * unit], Setting("other", mode, t)
    points, rows = pareto_sum(*sets, t=t, weak=mode == "weak", return_witnesses=True)
    for reference in (brute_force(*sets), None):
        assert not fault(sets, points[::-1], setting, reference)
        assert not fault(sets, points, setting, reference, rows)


@pytest.mark.usefixtures("_both_ways")
@pytest.mark.parametrize(
    ("points", "setting", "cause"),
    [
        (EXACT[:-1], OTHER, "points, and the exact sum"),
        (EXACT[:0], OTHER, "it has 0 points"),
        (EXACT - (0, 1), OTHER, "where the exact sum has"),
        (np.repeat(EXACT, 2, axis=0), OTHER, "repeats or dominates"),
        (EXACT + 0.5, OTHER, "no sum of integers"),
        (EXACT * np.nan, OTHER, "not a finite number"),
        (EXACT[:0], STRONG, "by more than the allowed error"),
        (EXACT[:5], STRONG, "by more than the allowed error"),
        (EXACT + 1, STRONG, "not a sum of two"),
        (EXACT + 11, WEAK, "by more than the allowed error"),
        (EXACT - 1, WEAK, "not within 2t above"),
    ],
)
def test_wrong_sums_of_a_pair_are_named(points, setting, cause):
    assert cause in fault([P, Q], points, setting, EXACT)
    assert fault([P, Q], points, setting, None)


@pytest.mark.parametrize("offset", [0, 2**61])
@pytest.mark.parametrize("has_reference", [False, True])
def test_an_error_of_exactly_2t_is_allowed(offset, has_reference):
    sets, exact = [P + offset, Q], EXACT + offset
    assert not fault(sets, exact + 10, WEAK, exact if has_reference else None)
    assert fault(sets, exact + 11, WEAK, exact if has_reference else None)


@pytest.mark.parametrize("unit", [1, 0.1])
@pytest.mark.parametrize("setting", [OTHER, STRONG, WEAK])
def test_the_sum_with_an_empty_set_is_empty(unit, setting):
    sets = [P[:0] * unit, Q * unit]
    for reference in (sets[0], None):
        assert not fault(sets, [], setting, reference)
        assert fault(sets, [[1, 2]], setting, reference)


def test_false_witnesses_prove_nothing():
    assert "not a sum of two" in fault([P, Q], EXACT + 1, STRONG, EXACT, EXACT * 0)


@pytest.mark.parametrize("setting", [OTHER, AUTO])
def test_a_spot_check_finds_faults_in_a_sum_of_many_sets(setting):
    rng = np.random.default_rng(0)
    sets, limit = [make_front("bulge", 12, rng) for _ in range(3)], (20_000, None, None)
    whole = in_turn(*sets)
    exact = meeting(whole, limit)
    assert not fault(sets, exact, setting, None, limit=limit)
    assert fault(sets, exact[1:], setting, None, limit=limit)
    assert "beyond the limit" in fault(sets, whole, setting, None, limit=limit)
    assert "repeats" in fault(sets, np.vstack((exact, exact[:1])), setting, None, limit=limit)
    assert "2 columns, not 3" in fault(sets, exact[:, :2], setting, None, limit=limit)


def test_only_auto_must_cover_what_is_within_the_error_of_a_limit():
    sets, exact = [np.array([[0, 100], [50, 0]])] * 2, np.array([[0, 200], [50, 100]])
    assert not fault(sets, exact[:1], STRONG, exact, limit=(55, None))
    assert "misses" in fault(sets, exact[:1], STRONG, exact, limit=(60, None))
    assert "misses" in fault(sets, exact[:1], Setting("auto", "strong", 5), exact, limit=(55, None))


@pytest.mark.parametrize("has_reference", [False, True])
def test_faults_in_the_solutions_of_a_model_are_found(has_reference):
    sets, model, _ = models.river(12, np.random.default_rng(0), 3)
    found = solve_model(sets, model, None)
    exact = found.points.copy()

    def fault_of(points, origins=None, limit=None):
        reference = exact if has_reference else None
        return fault(sets, points, AUTO, reference, origins, model=model, limit=limit)

    assert not fault_of(exact, found)
    assert "misses" in fault_of(exact[len(exact) // 2 :])
    assert "dominates" in fault_of(np.vstack((exact, exact[:1] + 1)))
    assert "beyond the limit" in fault_of(exact, limit=exact[0].tolist())
    assert ("better than any" in fault_of(exact - 1)) == has_reference
    found.points = exact - 1
    assert "not the sum of its choices" in fault_of(found.points, found)


@pytest.mark.parametrize("has_reference", [False, True])
def test_an_approximation_of_a_model_is_held_to_its_error(has_reference):
    sets, model, _ = models.river(20, np.random.default_rng(0), 3)
    exact = solve_model(sets, model, None).points if has_reference else None
    found = solve_model(sets, model, None, epsilon=0.1)

    def fault_at(t, origins):
        return fault(
            sets, found.points, Setting("auto", "relative", t), exact, origins, model=model
        )

    assert not fault_at(0.1, found)
    assert "misses" in fault_at(0.01, None)
    assert "states" in fault_at(0.01, found)
    found.error /= 10
    assert "misses" in fault_at(0.1, found)


@pytest.mark.parametrize("share", [0.0123, 0.05, 0.1, 0.777, 2500])
def test_the_error_of_a_model_is_right_to_three_digits(share):
    sets, model, _ = models.river(4, np.random.default_rng(0), 2)
    sets = [abs(points) for points in sets]
    exact = solve_model(sets, model, None).points
    p, q, layout = laid_out(sets, model=model)
    instance = Instance(name="", family="", p=p, q=q, layout=layout)
    row = check(Answer(exact * (1 + share)), instance, Setting("other", "relative", share), exact)
    assert row["delta"] == share


def test_integers_are_rounded_like_the_sums_of_an_instance_of_floats():
    sets = [np.array([[2.0**60, 0]]), np.array([[1.0, 0]])]
    assert not fault(sets, [[2**60 + 1, 0]], OTHER, brute_force(*sets))
    assert fault(sets, [[2**60 + 256, 0]], OTHER, brute_force(*sets))


@pytest.mark.parametrize("t", [2**61, np.int64(2**61)])
def test_a_huge_allowed_error_does_not_overflow(t):
    sets = [P + 2**61, Q + 2**61]
    assert not fault(sets, EXACT[:1] + 2**62, Setting("other", "strong", t), EXACT + 2**62)
