"""The bounds and fast paths, with thresholds forced so that each of them runs on small input."""

import math

import numpy as np
import pytest
from oracle import assert_exact, brute_force, front_of, random_front
from speed_inputs import PAPER, RESISTING, WIDE, pair

from paretobench import pareto_sum
from paretobench.algorithms import (
    auto,
    band,
    band_layers,
    band_probes,
    bnb,
    bnb_arrays,
    bnb_points,
    cp,
    lattice,
    sieve,
    simd,
    small,
    tiles,
)
from paretobench.algorithms.job import Job
from paretobench.algorithms.reduction import compact_frame
from paretobench.core.sums import compute

FAMILIES = {**PAPER, **WIDE, **RESISTING}
INTEGER = [name for name in FAMILIES if "floats" not in name and "10^9" not in name]


@pytest.fixture
def force(monkeypatch):
    """Set constants that only Python reads. One that a kernel reads is compiled in."""

    def set_constants(module, **constants):
        for name, value in constants.items():
            monkeypatch.setattr(module, name, value)

    return set_constants


def rough_front(rng, n):
    """A few stretches, each with its own slope, spacing and noise."""
    steps = [
        rng.choice([1, 2, 3, 16], 2) * rng.integers(1, 1 + rng.choice([1, 2, 3, 9], 2), (size, 2))
        for size in rng.multinomial(n, rng.dirichlet(np.ones(rng.integers(1, 4))))
    ]
    return np.concatenate(steps).cumsum(axis=0) * (1, -1)


def rough_pairs(seed, count, most=120):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        p, q = (rough_front(rng, rng.integers(1, most)) for _ in range(2))
        yield p, p if rng.random() < 0.2 else q, rng


@pytest.mark.parametrize("family", INTEGER)
@pytest.mark.parametrize("algo", ["simd", "bnb", "band", "auto"])
def test_benchmark_families(force, family, algo):
    force(bnb_arrays, LEAF=16, FEW_ROWS=2)
    assert_exact(*pair(FAMILIES[family], 300, 4), algo=algo)


@pytest.mark.parametrize(("few_rows", "batch", "futile"), [(0, 3, 9), (2, 1000, 9), (0, 2, 0.1)])
def test_bounds_on_arrays(force, few_rows, batch, futile):
    force(bnb_arrays, LEAF=16, FEW_ROWS=few_rows, BATCH=batch, FUTILE_SHARE=futile)
    force(bnb, CELLS_PER_POINT=10**4)
    for p, q, rng in rough_pairs(few_rows, 120):
        top = rng.choice([0, 0, 2**16, 2**27 - 1, 2**31, 2**59 - 1])
        if top:  # stretched to the top of an integer width, with the ties broken or kept
            unit = top // max(-p[-1, 1], -q[-1, 1])
            p, q = (s * (1, unit) + (0, 1) * rng.integers(2, size=(len(s), 1)) for s in (p, q))
        assert_exact(p, q, algo="bnb")


def distorted(p, q, rng):
    """The same shapes at sizes where tilts round, overflow or vanish."""
    if rng.random() < 0.5:
        unit = rng.choice([1, 1000, 2**48], 2)
        offset = rng.choice([0, 2**53, 2**61, -(2**61)], 2)
        return [s * unit + offset + rng.integers(2, size=s.shape) for s in (p, q)]
    sizes = [1, 0.1, 1e-9, 1e9, 1e-320, 1e300]
    unit, own = rng.choice(sizes, 2), rng.choice([1, 1, 1, 1e-15, 1e3], 2)
    return p * unit + rng.choice([0, 0, 1e15, -0.3], 2), q * unit * own


@pytest.mark.parametrize(("few_sums", "sampling"), [(0, 0.25), (1, 5.0), (8, 0.25)])
@pytest.mark.parametrize("most_corners", [0, 32])
def test_bounds_on_points(force, few_sums, sampling, most_corners):
    force(bnb_points, MOST_CORNERS=most_corners)
    force(bnb_points, LEAF=8, FEW_SUMS=few_sums, SAMPLING=sampling, BATCH=0)
    force(bnb, CELLS_PER_POINT=0, CROWDED=math.inf, PAIRS_PER_POINT=0.5)
    force(simd, NS_PER_CELL=math.inf)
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


def test_the_small_kernel():
    for p, q, rng in rough_pairs(2, 200, most=200):
        p, q = (s * (1, rng.choice([1, 30, 4000])) for s in (p, q))
        np.testing.assert_array_equal(small.add(p, q), brute_force(p, q))


@pytest.mark.parametrize("step", ["scan", "pairs", "fft", "any"])
@pytest.mark.parametrize(("worth", "probe"), [(math.inf, 0), (0, 0), (0, 50)])
def test_each_step_of_band(force, step, worth, probe):
    force(band, NS_WORTH_PROBING=worth)
    force(band_probes, NS_PER_PROBE=probe, FIRST_ROWS=1)
    dear = {name: 1 if step in (name, "any") else 1e12 for name in ("scan", "pairs", "fft")}
    force(band, NS_PER_SCANNED_CELL=dear["scan"])
    force(band_layers, NS_PER_PAIR=dear["pairs"], NS_PER_CORNER=dear["pairs"], BLOCK_BITS=5)
    force(band_layers, NS_PER_FFT_CELL=dear["fft"])
    for p, q, _ in rough_pairs(3, 25, most=40):
        assert_exact(p, q, algo="band")


@pytest.mark.parametrize("budget", [0, 1e5, 1e12])
def test_auto_when_band_finishes_and_when_it_gives_up(force, budget):
    force(auto, SMALL_POINTS=0, NS_PER_BAND_CELL=budget)
    force(bnb_arrays, NS_PER_CELL=0)
    force(band, NS_PER_SCANNED_CELL=0.001)
    for family in ("near-linear", "even lattice", "range"):
        assert_exact(*pair(FAMILIES[family], 700))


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


@pytest.mark.parametrize(
    ("family", "module", "function"),
    [
        ("lattice of step 100, jittered", bnb, "from_pairs"),
        ("10 clusters, random gaps", tiles, "solve"),
        ("line, 1 cell in 20, no noise", bnb, "solve_on_arrays"),
    ],
)
def test_bnb_hands_over_when_it_stops_pruning(monkeypatch, family, module, function):
    calls, real = [], getattr(module, function)
    monkeypatch.setattr(bnb_arrays, "NS_PER_CELL", 0)
    monkeypatch.setattr(module, function, lambda *given: calls.append(1) or real(*given))
    assert_exact(*pair(FAMILIES[family], 1000), algo="bnb")
    assert len(calls) == 2


def test_bnb_leaves_a_sum_of_most_pairs_to_sc(monkeypatch):
    calls, real = [], bnb.sc.solve
    monkeypatch.setattr(bnb.sc, "solve", lambda *given: calls.append(1) or real(*given))
    p, q = pair(WIDE["range, floats"], 200)
    assert_exact(1000 * p, q, algo="bnb")
    assert len(calls) == 2


@pytest.mark.parametrize("smallest", [1, 32])
def test_convex_pruning_keeps_every_witness(force, smallest):
    force(cp, SMALLEST_SPLIT=smallest)
    for p, q, rng in rough_pairs(7, 60, most=40):
        assert_exact(
            *(s * (1, unit) for unit in rng.choice([1, 2**48], 1) for s in (p, q)), algo="cp"
        )


def test_convex_pruning_reports_its_figures():
    xs = np.arange(300)
    parabola = np.column_stack((xs, 10 * (300 - xs) ** 2))
    convex = compute([parabola, parabola], algo="cp").stats
    assert convex["gamma"] == 1
    assert 0.8 < convex["pruned_ratio"] < 1
    dented = compute([[(0, 10), (1, 9), (2, 0)], [(0, 0)]], algo="cp").stats
    assert (dented["gamma"], dented["pruned_ratio"]) == (4, 0)


@pytest.mark.parametrize(("scale", "prime"), [(1, 2), (2, 2), (4, 3), (3, 7), (25, 2), (999, 101)])
def test_cdxz_at_any_parameters(scale, prime):
    for p, q, _ in rough_pairs(scale, 10, most=10):
        assert_exact(p // (3, 1), q // (3, 1), algo="cdxz", scale=scale, prime=prime, seed=prime)


def test_cdxz_witnesses_follow_the_seed():
    line = np.column_stack((np.arange(40), -np.arange(40)))
    first, again, other = (
        pareto_sum(line, line, algo="cdxz", seed=seed, return_witnesses=True)[1]
        for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
