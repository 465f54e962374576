"""Our methods on arrays, with thresholds forced so that each path runs on small input."""

import math

import numpy as np
import pytest
from oracle import assert_exact, assert_method, brute_force, front_of
from shapes import INTEGER, pair, rough_pairs

from paretobench import pareto_sum
from paretobench.algorithms.auto import named
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.base import method
from paretobench.algorithms.base.frames import compact_frame
from paretobench.algorithms.base.job import Job
from paretobench.algorithms.dense import bitsets, convex, descent, envelopes, lines, residues, small
from paretobench.algorithms.dense import bnb as bnb_arrays
from paretobench.algorithms.dense.band import layers
from paretobench.algorithms.dense.small_table import TableOptions
from paretobench.algorithms.sparse import bnb as bnb_points


@pytest.mark.parametrize("family", INTEGER)
@pytest.mark.parametrize("algo", ["simd", "bnb", "band", "auto"])
def test_benchmark_families(force, family, algo):
    force(bnb_arrays, LEAF=16, FEW_ROWS=2)
    assert_exact(*pair(family, 300, 4), algo=algo)


@pytest.mark.parametrize("seed", range(4))
def test_simd_with_corners_at_the_ends_of_chunks_and_tiles(seed):
    rng = np.random.default_rng(seed)
    for _ in range(20):
        widths = rng.choice([1, 2, 126, 127, 128, 129, 256, 257, 384, 4095], rng.integers(1, 90))
        q = from_steps(widths, rng.integers(1, 9000, len(widths)))
        p = from_steps(*rng.integers(1, 300, (2, rng.integers(1, 4))))
        assert_exact(p, q, algo="simd")


@pytest.mark.parametrize(("few_rows", "batch", "futile"), [(0, 3, 9), (2, 1000, 9), (0, 2, 0.1)])
def test_bounds_on_arrays(force, few_rows, batch, futile):
    force(bnb_arrays, LEAF=16, FEW_ROWS=few_rows, BATCH=batch, FUTILE_SHARE=futile)
    force(method, DENSE_CELLS_PER_POINT=10**4)
    force(named, BNB=(bnb_arrays.METHOD, bnb_points.METHOD))
    force(costs={"bnb on points: point": 1e18})
    for p, q, rng in rough_pairs(few_rows, 120):
        top = rng.choice([0, 0, 2**16, 2**27 - 1, 2**31, 2**59 - 1])
        if top:  # stretched to the top of an integer width, with the ties broken or kept
            unit = top // max(-p[-1, 1], -q[-1, 1])
            p, q = (s * (1, unit) + (0, 1) * rng.integers(2, size=(len(s), 1)) for s in (p, q))
        assert_exact(p, q, algo="bnb")


def in_one_table(p, q, witnesses, *, by_pairs=False, in_order=False, budget=math.inf):
    frame = compact_frame(p, q)
    if by_pairs:
        return *small.add_by_pairs(p, q, frame, False, frame.dtype, witnesses), 0
    return small.add_by_rows(p, q, frame, False, TableOptions(in_order, float(budget)), witnesses)


def test_the_small_kernel():
    for p, q, rng in rough_pairs(2, 200, most=200):
        p, q = (s * (1, rng.choice([1, 30, 4000])) for s in (p, q))
        expected = brute_force(p, q)
        for by_pairs in (False, True):
            np.testing.assert_array_equal(in_one_table(p, q, None, by_pairs=by_pairs)[0], expected)
            rows = in_one_table(p, q, True, by_pairs=by_pairs)[1]
            np.testing.assert_array_equal(p[rows[:, 0]] + q[rows[:, 1]], expected)


@pytest.mark.parametrize("top", [0, 2**28 - 1, 2**31, 2**60 - 1])
def test_pairs_in_blocks_with_ties_and_up_to_the_greatest_height(top):
    long = pair("sparse-line", small.ROWS_AT_ONCE + 50, 1 / 4)
    for p, q, rng in [*rough_pairs(top, 30, most=300), (*long, np.random.default_rng(0))]:
        p, q = stretched(p, q, top, rng)
        expected, first = pareto_sum(p, q, algo="bsc", return_witnesses=True)
        np.testing.assert_array_equal(in_one_table(p, q, None, by_pairs=True)[0], expected)
        points, rows, _ = in_one_table(p, q, True, by_pairs=True)
        np.testing.assert_array_equal(points, brute_force(p, q))
        np.testing.assert_array_equal(p[rows[:, 0]] + q[rows[:, 1]], expected)
        assert compact_frame(p, q).axis or np.array_equal(rows, first)


def assert_slanted_rows(p, q):
    """`bsc` tries all pairs, and its witness is the first row of p that gives the sum."""
    expected, first = pareto_sum(p, q, algo="bsc", return_witnesses=True)
    np.testing.assert_array_equal(in_one_table(p, q, None)[0], expected)
    for in_order in (False, True):
        points, rows, _ = in_one_table(p, q, True, in_order=in_order)
        np.testing.assert_array_equal(points, expected)
        np.testing.assert_array_equal(p[rows[:, 0]] + q[rows[:, 1]], expected)
    if compact_frame(p, q).axis == 0:
        np.testing.assert_array_equal(rows, first)


@pytest.mark.parametrize("top", [0, 2**15, 2**16, 2**24 - 1, 2**25, 2**28 - 1])
def test_slanted_rows_with_ties_and_up_to_the_greatest_height(top):
    for p, q, rng in rough_pairs(top, 40, most=1200):
        assert_slanted_rows(*stretched(p, q, top, rng))


@pytest.mark.parametrize("family", INTEGER)
@pytest.mark.parametrize("ratio", [1, 1 / 20, 20])
def test_slanted_rows_on_every_shape(family, ratio):
    p, q = pair(family, 700, ratio)
    if compact_frame(p, q).height >= 2**28:
        p, q = (front_of(s // (1, 2**20)) for s in (p, q))
    assert_slanted_rows(p, q)


@pytest.mark.parametrize("place", [0, 300, 598])
def test_slanted_rows_on_a_cliff_that_is_steeper_than_any_slope_may_be(place):
    p = from_steps(np.ones(600, int), np.where(abs(np.arange(600) - place) < 2, 2**25, 1))
    assert_slanted_rows(p, p)
    assert_slanted_rows(p, pair("range", 500)[0])


def test_a_table_that_cannot_prune_is_given_up_with_its_cost():
    p, q = pair("periodic", 3000)
    frame = compact_frame(p, q)
    points, _, cost = in_one_table(p, q, None, budget=len(p) * frame.length_b / 4)
    assert not len(points)
    assert 0.5 < cost / (len(p) * frame.length_b) < 2


@pytest.mark.parametrize("step", ["scan", "pairs", "fft", "any"])
def test_each_step_of_band(force, step):
    force(layers, BLOCK_BITS=5)
    units = {"diagonals: cell": "scan", "band: FFT cell": "fft"}
    units |= {"band: pair": "pairs", "band: corner": "pairs"}
    force(costs={unit: 1 if step in (of, "any") else 1e12 for unit, of in units.items()})
    for p, q, _ in rough_pairs(3, 25, most=40):
        assert_exact(p, q, algo="band")


def stretched(p, q, top, rng):
    """With heights that add up to nearly `top`, and the ties broken or kept."""
    unit = max(1, top // (np.ptp(p[:, 1]) + np.ptp(q[:, 1]) + 2))
    noise = rng.choice([1, 2, unit]) if unit > 1 else 1
    return (s * (1, unit) + (0, 1) * rng.integers(noise, size=(len(s), 1)) for s in (p, q))


@pytest.mark.parametrize("leaf", [128, 512])
@pytest.mark.parametrize("top", [0, 2**16, 2**24, 2**28 - 1, 2**34, lines.HIGHEST - 1])
def test_envelopes(force, leaf, top):
    force(lines, LEAVES=(leaf,))
    force(descent, LEAVES_AT_ONCE=5)
    for p, q, rng in rough_pairs(top, 25, most=2500):
        assert assert_method(envelopes.METHOD, *stretched(p, q, top, rng))


@pytest.mark.parametrize("family", INTEGER)
@pytest.mark.parametrize("ratio", [1, 300])
def test_envelopes_on_every_shape(force, family, ratio):
    force(lines, LEAVES=(128,))
    assert assert_method(envelopes.METHOD, *pair(family, 1200, ratio), known=10**6)


def from_steps(*steps):
    return np.column_stack(steps).cumsum(axis=0) * (1, -1)


@pytest.mark.parametrize("flaws", [0, 1, 5])
def test_residues(flaws):
    rng, answers = np.random.default_rng(flaws), 0
    for _ in range(120):
        period, rise = rng.choice([1, 2, 7, 30]), rng.choice([2, 9, 10**6, 2**48])
        pattern = rng.integers(1, [[rng.choice([2, 5])], [rise]], (2, period))
        fronts = []
        for n in rng.integers(3 * period, 400, 2):
            own = pattern[:, rng.permutation(period)] if rng.random() < 0.3 else pattern
            front = from_steps(*own[:, (np.arange(n) + rng.integers(period)) % period])
            front[rng.integers(n, size=flaws), 1] += rng.integers(-2, 3, flaws)
            fronts.append(front_of(front))
        answers += assert_method(residues.METHOD, *fronts)
    assert answers > 40


def test_the_residue_bound_holds_for_any_period(monkeypatch):
    for p, q, rng in rough_pairs(5, 150):

        def guess(a, b, rng=rng):
            longest = min(len(a), len(b)) // 3
            return (int(rng.integers(longest)) + 1, int(rng.integers(50))) if longest else None

        monkeypatch.setattr(residues, "find_period", guess)
        assert assert_method(residues.METHOD, p, q) or min(len(p), len(q)) < 3


def test_a_rare_step_does_not_hide_the_period():
    cells = np.arange(50_000)
    steps = 5 + 3 * (cells % 10 == 0) + 7 * (cells % 100 == 0) + 20 * (cells % 3000 == 0)
    stairs = steps.cumsum()[::-1].copy()
    assert residues.find_period(stairs, stairs[17:]) == (3000, steps[:3000].sum())


@pytest.mark.parametrize("scan", [1e-9, 0.1, 2], ids=["all scanned", "some", "few"])
def test_bitsets(force, scan):
    force(costs={"diagonals: cell": scan, "a start": 0})
    rng, answers = np.random.default_rng(6), 0
    for _ in range(40):
        run, drop = rng.choice([1, 2, 3, 7], 2) * (1, rng.choice([1, 1, 20]))
        chance, noise = rng.choice([0.002, 0.3, 0.98]), rng.choice([2, 4, 9])
        p, q = (
            front_of(
                np.arange(n)[:, None] * (run, -drop)
                + rng.integers(noise, size=(n, 2)) * (rng.random((n, 1)) < chance)
            )
            for n in rng.integers(1, 1500, 2)
        )
        problem = method.Problem(p, q, Job(), COSTS, None)
        problem.allow_arrays(10**5)
        if bitsets.simple_slope(*problem.staircases) is not None:
            answers += assert_method(bitsets.METHOD, p, q)
    assert answers > 20


def test_convex_staircases():
    rng = np.random.default_rng(9)
    for sizes in rng.integers(1, 60, (60, 2)):
        steps = (np.sort(rng.integers(1, rng.choice([2, 5, 2**50]), n))[::-1] for n in sizes)
        assert assert_method(convex.METHOD, *(from_steps(np.ones_like(s), s) for s in steps))
