"""The choice among methods: any route gives the sum, and is recorded."""

import math

import numpy as np
import pytest
from oracle import assert_exact
from shapes import SHAPES, pair

from paretobench.algorithms.auto import chooser, shortcut, ties
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.base.job import Job
from paretobench.algorithms.base.method import Forecast, Method, without_pauses
from paretobench.algorithms.dense import bnb as bnb_arrays
from paretobench.core.sums import compute


@pytest.mark.parametrize("seed", range(6))
def test_any_costs_give_the_same_sum(force, seed):
    rng = np.random.default_rng(seed)
    force(ties, MAX_PAIRS_FOR_WITNESSES=0)
    force(shortcut, MAX_POINTS=0)
    force(bnb_arrays, LEAF=16)
    for shape in SHAPES:
        force(costs={name: 10 ** rng.uniform(-2, 2) for name in COSTS})
        assert_exact(*pair(shape, 200, 2))


@pytest.mark.parametrize(
    ("shape", "n"),
    [("jittered-lattice", 3000), ("few-clusters", 1000), ("sparse-noisy-line", 1000)],
)
def test_bnb_is_exact_where_its_search_stops_pruning(force, shape, n):
    force(costs={"bnb on arrays: cell": 0.01, "simd: row and cell": 0.2, "bnb on points: point": 1})
    assert_exact(*pair(shape, n), algo="bnb")


def test_bnb_is_exact_where_most_pairs_are_in_the_sum():
    p, q = pair("range real", 200)
    assert_exact(1000 * p, q, algo="bnb")


@pytest.mark.parametrize("shape", ["periodic", "wavy 2000"])
def test_the_sum_is_exact_after_the_small_table_has_stopped(force, shape):
    force(shortcut, CHOOSER_STARTS=0)
    force(costs={"envelopes: cell": 1e-3, "envelopes: tested cell": 1e3, "a start": 10**4})
    p, q = pair(shape, 2000)
    assert_exact(p, q, expected=compute([p, q], algo="bsc").points)


def made_up(name, cost, finishes_after, **forecast):
    """A method that works in steps of 1 ns and returns its name, and the list of its steps."""
    done = []

    def run(problem):
        while len(done) < finishes_after:
            done.append(1)
            yield Forecast(len(done), **forecast)
        return name, None

    return Method(name, lambda _: cost, run, is_predictable=name == "sure"), done


def winner_of(*methods, **known):
    return chooser.solve(*pair("range", 5), Job(), methods, **known)[0]


@pytest.mark.parametrize(("needed", "winner"), [(80, "risky"), (math.inf, "sure")])
def test_a_risky_method_may_spend_a_share_of_its_rivals_cost(force, needed, winner):
    force(costs={"a start": 100})
    (risky, tried), (sure, _) = made_up("risky", 10, needed), made_up("sure", 1000, 1000)
    assert winner_of(sure, risky) == winner
    assert len(tried) == min(needed, 1000 // chooser.OVERRUN_FACTOR + 1)


@pytest.mark.parametrize(("at_most", "winner"), [(999, "risky"), (1001, "sure")])
def test_a_method_goes_on_while_its_worst_case_beats_its_rival(force, at_most, winner):
    force(costs={"a start": 100})
    risky, _ = made_up("risky", 10, 900, remaining_at_most=at_most, many_ties=True)
    assert winner_of(made_up("sure", 1000, 1000)[0], risky) == winner


@pytest.mark.parametrize(
    ("start", "many_ties", "break_even"), [(100, False, 500), (5, False, 900), (100, True, 250)]
)
def test_a_risky_method_must_save_more_than_it_risks(force, start, many_ties, break_even):
    force(costs={"a start": start})
    for cost, winner in ((break_even - 1, "risky"), (break_even + 1, "sure")):
        methods = made_up("sure", 1000, 1000)[0], made_up("risky", cost, 10)[0]
        assert winner_of(*methods, many_ties=many_ties) == winner


def test_a_method_that_declines_is_in_the_route_once():
    declining, job = Method("declining", lambda _: 1, without_pauses(lambda _: None)), Job()
    chooser.solve(*pair("range", 5), job, [declining, made_up("sure", 1000, 1000)[0]])
    assert [name for name, _ in job.route] == ["declining", "sure"]


def test_no_other_method_is_asked_after_one_that_is_surely_cheap():
    unasked = Method("risky", lambda _: pytest.fail("it was asked"), None)
    assert winner_of(made_up("sure", COSTS["a start"], 10)[0], unasked) == "sure"
