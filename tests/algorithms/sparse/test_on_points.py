"""Our methods on points, with thresholds forced so that each path runs on small input."""

import numpy as np
import pytest
from oracle import assert_exact, assert_method, brute_force, front_of, random_front
from shapes import WIDE, distorted, pair, rough_pairs

from paretobench import pareto_sum
from paretobench.algorithms.auto import few_rows, named
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.base import method
from paretobench.algorithms.base.frames import compact_frame
from paretobench.algorithms.base.job import Job
from paretobench.algorithms.dense import lines
from paretobench.algorithms.sparse import bnb as bnb_points
from paretobench.algorithms.sparse import grid, lattice, sieve, sites, slabs, tiles

ALL_PAIRS = [slabs.METHOD, few_rows.SC, few_rows.MERGES]


@pytest.mark.parametrize(("few_sums", "sampling"), [(0, 0.25), (1, 5.0), (8, 0.25)])
@pytest.mark.parametrize("most_corners", [0, 32])
def test_bounds_on_points(force, few_sums, sampling, most_corners):
    force(bnb_points, MOST_CORNERS=most_corners)
    force(bnb_points, LEAF=8, FEW_SUMS=few_sums, SAMPLING=sampling, BATCH=0)
    force(named, BNB=(bnb_points.METHOD,))
    force(method, DENSE_CELLS_PER_POINT=0)
    for p, q, rng in rough_pairs(few_sums, 150):
        assert_exact(*distorted(p, q, rng), algo="bnb")


@pytest.mark.parametrize("unit", [1, 2**40, 1e300])
def test_the_levels_of_the_heap_count_the_sums_and_rows_that_are_in_each_others_way(unit):
    q, rows = np.arange(10**5)[:, None] * (unit, -unit), np.arange(16)[:, None]
    assert few_rows.heap_levels(q[:16].copy(), q) == pytest.approx(5, rel=0.3)
    beaten = rows * (1000 * unit, -unit)
    assert few_rows.heap_levels(beaten, q) == pytest.approx(5 / 16, rel=0.5)
    one_after_another = rows * (200_000 * unit, -200_000 * unit)
    assert few_rows.heap_levels(one_after_another, q) == 1


def test_merges_of_a_few_rows():
    for p, q, rng in rough_pairs(2, 300):
        p, q = map(front_of, distorted(p, q, rng))
        fronts = p[: rng.integers(1, 9)], q
        assert assert_method(few_rows.MERGES, *fronts[:: rng.choice([1, -1])])


def test_the_sieve_is_right_or_declines():
    answers = 0
    for p, q, rng in rough_pairs(1, 400):
        p, q = map(front_of, distorted(p, q, rng))
        points, rows = sieve.add(p, q, 24 * (len(p) + len(q)))
        if len(points):
            answers += 1
            np.testing.assert_array_equal(points, brute_force(p, q))
            np.testing.assert_array_equal(points, p[rows[:, 0]] + q[rows[:, 1]])
    assert 100 < answers < 400


@pytest.mark.parametrize("new_sums", [1, 30, 8192])
def test_slabs(force, new_sums):
    force(slabs, NEW_SUMS=new_sums, NEW_SUMS_PER_ROW=0)
    for p, q, rng in rough_pairs(new_sums, 120, most=60 if new_sums == 1 else 200):
        assert assert_method(slabs.METHOD, *map(front_of, distorted(p, q, rng)))


@pytest.mark.parametrize("shape", WIDE)
def test_slabs_on_wide_shapes(shape):
    assert assert_method(slabs.METHOD, *pair(shape, 700, 3))


@pytest.mark.parametrize("end", [2**62 - 1, 8.9e307])
@pytest.mark.parametrize("way", ALL_PAIRS, ids=lambda way: way.name)
def test_all_pairs_across_the_whole_range_of_numbers(force, way, end):
    force(slabs, NEW_SUMS=4)
    xs = np.array([-end, -end // 3, -1, 0, 1, 7, end // 2, end])
    p = np.column_stack((xs, xs[::-1]))
    assert few_rows.heap_levels(p, p) >= 1
    assert assert_method(way, p, p)


@pytest.mark.parametrize("way", ALL_PAIRS, ids=lambda way: way.name)
def test_all_pairs_where_rounding_gives_a_whole_row_one_x(force, way):
    force(slabs, NEW_SUMS=1, NEW_SUMS_PER_ROW=0)
    q = np.arange(500.0)[:, None] * (1e-9, -1)
    assert assert_method(way, np.array([(1e15, 0), (2e15, -0.5), (3e15, -900)]), q)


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


@pytest.mark.parametrize(("cells", "candidates"), [(1, 1), (8, 50), (40, 1 << 15)])
def test_the_grid_is_right_or_declines(force, cells, candidates):
    force(grid, COLUMNS_PER_POINT=cells, CANDIDATES=candidates)
    force(lines, LEAVES=(128,))
    pairs = (map(front_of, distorted(*each)) for each in rough_pairs(cells, 200, most=400))
    assert 25 < sum(assert_method(grid.METHOD, p, q) for p, q in pairs) < 200


def test_the_grid_declines_when_a_leaf_has_too_many_pairs(force):
    force(grid, MOST_CANDIDATES=500)
    assert not assert_method(grid.METHOD, *pair("float-line", 300))


@pytest.mark.parametrize("leaf", [8, 128])
def test_sites_are_exact_for_any_fronts(force, leaf):
    force(sites, LEAF=leaf, BATCH=3, COARSE_POINTS=20)
    for p, q, rng in rough_pairs(leaf, 150, most=200):
        p, q = map(front_of, distorted(p, q, rng))
        assert (abs(p).max() >= 2**40 and p.dtype.kind == "i") or assert_method(sites.METHOD, p, q)


def test_sites_on_lines_of_any_slope_and_offset(force):
    force(sites, LEAF=16)
    rng = np.random.default_rng(7)
    for _ in range(60):
        slope, offset = 10 ** rng.uniform(-9, 9), rng.choice([0, 0.3, -1e6, 1e12])
        xs = (np.linspace(left, left + 2, 200) for left in rng.choice([0, -1, 0.7, 1e9], 2))
        p, q = (front_of(np.column_stack((x, offset - slope * x))) for x in xs)
        assert assert_method(sites.METHOD, p, q)


@pytest.mark.parametrize("shape", WIDE)
@pytest.mark.parametrize("chosen", [grid.METHOD, sites.METHOD], ids=["grid", "sites"])
def test_wide_shapes(shape, chosen):
    assert assert_method(chosen, *pair(shape, 700))


@pytest.mark.parametrize(
    ("shape", "is_cheaper"), [("near-linear real", True), ("float-line", False)]
)
def test_the_search_foresees_whether_pruning_beats_adding_all_pairs(shape, is_cheaper):
    problem = method.Problem(*pair(shape, 4000), Job(), COSTS, None)
    forecast = next(each for each in bnb_points.METHOD.run(problem) if each.many_ties)
    problem.learn(forecast.front_size, many_ties=True)
    assert (forecast.remaining_at_most < slabs.METHOD.cost(problem)) == is_cheaper
