"""The choice among methods: any route gives the sum, and is recorded."""

import math

import numpy as np
import pytest
from oracle import assert_exact
from shapes import SHAPES, pair

from paretobench.algorithms.auto import chooser, named, shortcut, ties
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.base import method
from paretobench.algorithms.base.job import Job
from paretobench.algorithms.base.method import Learnt
from paretobench.algorithms.dense import bnb as bnb_arrays
from paretobench.core.sums import compute
from paretobench.generators.recipes import make_front


def route(p, q, **options):
    return [name for name, _ in compute([p, q], **options).route]


@pytest.mark.parametrize("seed", range(6))
def test_any_costs_give_the_same_sum(force, seed):
    rng = np.random.default_rng(seed)
    force(ties, SHORTCUT_POINTS=0, PROMISED_PAIRS=0)
    force(bnb_arrays, LEAF=16)
    for shape in SHAPES:
        force(costs={name: 10 ** rng.uniform(-2, 2) for name in COSTS})
        assert_exact(*pair(shape, 200, 2))


@pytest.mark.parametrize(
    ("shape", "last"),
    [
        ("jittered-lattice", "lattice"),
        ("few-clusters", "tiles"),
        ("sparse-noisy-line", "bnb on arrays"),
    ],
)
def test_a_search_that_stops_pruning_hands_over(force, shape, last):
    force(costs={"bnb on arrays: cell": 0.01, "simd: row and cell": 0.2, "bnb on points: point": 1})
    p, q = pair(shape, 3000 if last == "lattice" else 1000)
    assert_exact(p, q, algo="bnb")
    steps = route(p, q, algo="bnb")
    assert ("bnb on points" in steps, steps[-1]) == (True, last)


def test_a_sum_of_most_pairs_is_left_to_a_method_that_visits_all():
    p, q = pair("range real", 200)
    assert_exact(1000 * p, q, algo="bnb")
    assert route(1000 * p, q, algo="bnb")[-1] == "sc"


@pytest.mark.parametrize(("drop", "last"), [(1, "slabs"), (0.001, "sc")])
def test_few_rows_go_through_a_heap_only_if_most_sums_can_pass_it_by(drop, last):
    rng = np.random.default_rng(0)
    p, q = (np.sort(rng.random(n))[:, None] * (1, -1) for n in (30, 33_000))
    assert route(p * (1, drop), q)[-1] == last


@pytest.mark.parametrize(
    ("family", "rows", "last"), [("float-line", 3, "merges"), ("jittered-lattice", 30, "bsc")]
)
def test_few_rows_are_not_pruned(family, rows, last):
    p, q = (make_front(family, n, np.random.default_rng(n)) for n in (rows, 33_000))
    assert route(p, q) == [last]


def made_up(name, cost, finishes_after):
    """A method that works in steps of 1 ns, and its list of them."""
    done = []

    def steps(problem):
        while len(done) < finishes_after:
            done.append(1)
            yield method.Learnt(len(done))
        return name, None

    return method.Method(name, lambda _: cost, method.pausing(steps), name == "sure"), done


@pytest.mark.parametrize(("needed", "winner"), [(80, "hope"), (math.inf, "sure")])
def test_a_hope_gets_a_share_of_what_its_rival_expects(force, needed, winner):
    force(costs={"a start": 100})
    (hope, tried), (sure, _) = made_up("hope", 10, needed), made_up("sure", 1000, 1000)
    assert chooser.solve(*pair("range", 5), Job(), [sure, hope])[0] == winner
    assert len(tried) == min(needed, 1000 // chooser.DOUBT + 1)


@pytest.mark.parametrize(
    ("start", "crowded", "dearest"), [(100, False, 500), (5, False, 900), (100, True, 250)]
)
def test_a_hope_must_promise_more_than_it_risks(force, start, crowded, dearest):
    force(costs={"a start": start})
    for cost, winner in ((dearest - 1, "hope"), (dearest + 1, "sure")):
        methods = [made_up("sure", 1000, 1000)[0], made_up("hope", cost, 10)[0]]
        assert (
            chooser.solve(*pair("range", 5), Job(), methods, Learnt(0, crowded=crowded))[0]
            == winner
        )


def test_no_other_method_is_asked_after_one_that_is_surely_cheap():
    unasked = method.Method("hope", lambda _: pytest.fail("it was asked"), None)
    methods = [made_up("sure", COSTS["a start"], 10)[0], unasked]
    assert chooser.solve(*pair("range", 5), Job(), methods)[0] == "sure"


@pytest.mark.parametrize("dense", [False, True])
def test_ties_in_a_short_table_go_to_bsc_whether_arrays_are_allowed_or_not(dense):
    p, q = pair("sparser-line", 1500)
    job = Job()
    points, _ = chooser.solve(p, q, job, named.AUTO, Learnt(0, 0, 10**6 * dense, crowded=True))
    np.testing.assert_array_equal(points, compute([p, q], algo="bsc").points)
    assert job.route[-1][0] == "bsc"


@pytest.mark.parametrize(("shape", "last"), [("periodic", "residues"), ("wavy 2000", "simd")])
def test_a_table_that_was_given_up_competes_with_the_other_methods(force, shape, last):
    force(shortcut, STARTS_TO_PRUNE=0)
    force(costs={"envelopes: cell": 1e-3, "envelopes: tested cell": 1e3, "a start": 10**4})
    p, q = pair(shape, 2000)
    assert_exact(p, q, expected=compute([p, q], algo="bsc").points)
    first, *_, final = route(p, q)
    assert (first, final) == ("simd", last)
