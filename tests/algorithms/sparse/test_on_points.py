"""Our methods on points, with thresholds forced so that each path runs on small input."""

import numpy as np
import pytest
from oracle import assert_exact, brute_force, front_of, random_front
from shapes import distorted, rough_pairs

from paretobench import pareto_sum
from paretobench.algorithms.auto import named
from paretobench.algorithms.base import method
from paretobench.algorithms.base.job import Job
from paretobench.algorithms.base.reduction import compact_frame
from paretobench.algorithms.sparse import bnb as bnb_points
from paretobench.algorithms.sparse import lattice, sieve, tiles


@pytest.mark.parametrize(("few_sums", "sampling"), [(0, 0.25), (1, 5.0), (8, 0.25)])
@pytest.mark.parametrize("most_corners", [0, 32])
def test_bounds_on_points(force, few_sums, sampling, most_corners):
    force(bnb_points, MOST_CORNERS=most_corners)
    force(bnb_points, LEAF=8, FEW_SUMS=few_sums, SAMPLING=sampling, BATCH=0)
    force(named, BNB=(bnb_points.METHOD,))
    force(method, CELLS_PER_POINT=0)
    for p, q, rng in rough_pairs(few_sums, 150):
        assert_exact(*distorted(p, q, rng), algo="bnb")


def test_the_sieve_is_right_or_declines():
    answers = 0
    for p, q, rng in rough_pairs(1, 400):
        p, q = map(front_of, distorted(p, q, rng))
        points, rows = sieve.add(p, q)
        if len(points):
            answers += 1
            np.testing.assert_array_equal(points, brute_force(p, q))
            np.testing.assert_array_equal(points, p[rows[:, 0]] + q[rows[:, 1]])
    assert 100 < answers < 400


@pytest.mark.parametrize("witnesses", [False, True])
def test_tiles(witnesses):
    for p, q, rng in rough_pairs(4, 80, most=400):
        for front in (p, q):
            gaps = rng.choice([127, 128, 129, 5000, 40_000, 10**9], (len(front), 2))
            front += (gaps * (rng.random((len(front), 1)) < 0.03)).cumsum(axis=0) * (1, -1)
        p, q = (s * (3, 2) - 11 for s in (p, q))
        points, rows = tiles.solve(p, q, compact_frame(p, q), Job(witnesses))
        np.testing.assert_array_equal(points, brute_force(p, q))
        assert not witnesses or np.array_equal(points, p[rows[:, 0]] + q[rows[:, 1]])


@pytest.mark.parametrize("algo", ["simd", "tiles"])
def test_fronts_longer_than_a_tile_and_a_window(algo):
    rng = np.random.default_rng(5)
    p, q = (random_front(rng, n, 45_000, 10**6) for n in (900, 1100))
    points, rows = (
        tiles.solve(p, q, compact_frame(p, q), Job(True))
        if algo == "tiles"
        else pareto_sum(p, q, algo=algo, return_witnesses=True)
    )
    np.testing.assert_array_equal(points, brute_force(p, q))
    np.testing.assert_array_equal(points, p[rows[:, 0]] + q[rows[:, 1]])


def test_closing_a_lattice_keeps_the_witnesses():
    rng, closed = np.random.default_rng(6), 0
    for _ in range(150):
        step, jitter = rng.uniform(5, 300, 2), rng.integers(1, 30)
        p, q = (
            front_of(
                (random_front(rng, n, 2 * n, 2 * n) * step).astype(int).repeat(3, axis=0)
                + rng.integers(jitter, size=(3 * n, 2))
            )
            for n in rng.integers(1, 40, 2)
        )
        near = lattice.squeezed(p, q)
        closed += np.ptp(near[0], axis=0).sum() < np.ptp(p, axis=0).sum()
        rows = pareto_sum(*near, algo="bsc", return_witnesses=True)[1]
        np.testing.assert_array_equal(p[rows[:, 0]] + q[rows[:, 1]], brute_force(p, q))
    assert 50 < closed < 150
