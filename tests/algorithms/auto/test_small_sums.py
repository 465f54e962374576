"""The single kernel for small integer fronts, and the search among sums that nearly tie."""

import numpy as np
import pytest
from oracle import assert_exact, assert_method, random_front

from paretobench import pareto_front, pareto_sum
from paretobench.algorithms.auto import named
from paretobench.algorithms.base import method
from paretobench.algorithms.sparse import bnb, bsc, search


def bumpy_front(rng, n, run, drop):
    """Its slope changes at random, so that some rows can be skipped and many sums tie."""
    scales = np.repeat(rng.integers(1, 9, (n // 20 + 1, 2)), 20, axis=0)[:n]
    return (rng.integers(1, (run, drop), (n, 2), endpoint=True) * scales).cumsum(axis=0) * (1, -1)


@pytest.mark.parametrize("drop", [1, 30, 3000, 30_000, 2**40])
@pytest.mark.parametrize("run", [1, 5, 14])
def test_the_table_agrees_with_brute_force_and_with_numpy(both, run, drop):
    rng = np.random.default_rng([run, drop])
    for sizes in ((1, 300), (7, 9), (9, 200), (300, 260), (130, 17)):
        step, far = rng.choice([1, 1, 10], 2), rng.choice([0, -(2**58), 2**58])
        p, q = (bumpy_front(rng, n, run, drop) * step + far for n in sizes)
        if rng.random() < 0.5:
            p, q = (each[::-1, ::-1].copy() for each in (p, q))
        assert_exact(p, q)
        both(pareto_sum, p, q, return_witnesses=True)


def test_witnesses_of_rows_that_lie_far_apart(both):
    p = np.arange(0, 40_000, 39)[:, None] * (1, -1)
    both(pareto_sum, p, p[:990] + (p[:990] % 5 == 0), return_witnesses=True)
    assert_exact(p, random_front(np.random.default_rng(0), 600, 40_000, 40_000))


def test_small_fronts_with_too_many_ties_for_the_sieve():
    rng = np.random.default_rng(0)
    p, q = (np.arange(400)[:, None] * (100, -100) + rng.integers(3, size=(400, 2)) for _ in "pq")
    assert_exact(p, q)


@pytest.mark.parametrize("units", [(1, 1), (7, 1000), (1000, 7), (2**40, 3)])
@pytest.mark.parametrize("way", [1, -1])
def test_buckets_in_our_frame(units, way):
    rng = np.random.default_rng(0)
    p, q = (random_front(rng, n, 3000, 10**5)[::way, ::way] * units - 2**60 for n in (50, 70))
    assert assert_method(bsc.METHOD, p, q)


@pytest.mark.parametrize("unit", [1, 2**30 + 1, 0.1, 1e-300, 1e290])
@pytest.mark.parametrize("period", [1, 5])
def test_repeating_steps_with_flaws(force, unit, period):
    force(named, BNB=(bnb.METHOD,))
    force(method, DENSE_CELLS_PER_POINT=0)
    force(search, TIED_PARTNERS=2)
    rng = np.random.default_rng(period)
    for flaws in (0, 1, 30):
        steps = rng.integers(9, 10**6, (period, 2)) * (1, -1)
        p, q = (np.resize(steps, (n, 2)).cumsum(axis=0) for n in (500, 389))
        for front in (p, q):
            front[rng.integers(len(front), size=flaws), rng.integers(2, size=flaws)] -= 1
        assert_exact(pareto_front(p * unit), pareto_front(q * unit), algo="bnb")
