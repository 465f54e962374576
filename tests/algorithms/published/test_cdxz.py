"""CDXZ against brute force, for each kind of parameter and with both kinds of terms."""

import numpy as np
import pytest
from oracle import assert_exact, behind, brute_force, convolution, front_of
from shapes import pair, rough_pairs

from paretobench import min_plus, pareto_sum
from paretobench.algorithms.parameters import TERMS
from paretobench.algorithms.published.cdxz.counts import count_true_witnesses
from paretobench.algorithms.published.cdxz.scaling import scale_pair
from paretobench.errors import InputError

PARAMETERS = [
    {},
    {"scale": 1},
    {"scale": 2},
    {"scale": 999},
    {"scale": 1, "prime": 3},
    {"scale": 4, "prime": 3},
    {"scale": 3, "prime": 7},
    {"scale": 2**31 - 1, "prime": 2**31 - 1},
    {"alpha": 0.2, "beta": 0.4, "seed": 5},
    {"alpha": 0, "beta": 1},
    {"alpha": 1, "beta": 0},
]
each_setting = pytest.mark.parametrize(
    "options",
    [{"algo": "cdxz", "terms": terms, **given} for given in PARAMETERS for terms in TERMS],
    ids=lambda options: "-".join(f"{name}={value}" for name, value in options.items()),
)


@each_setting
def test_sums_and_witnesses(options):
    for p, q, _ in rough_pairs(len(str(options)), 6, most=10):
        assert_exact(p // (3, 2), q // (3, 2), **options)


@each_setting
def test_approximations(options):
    for p, q, rng in rough_pairs(len(str(options)), 3, most=20):
        t = int(rng.integers(4, 12))
        weak = pareto_sum(p, q, t=t, weak=True, **options)
        np.testing.assert_array_equal(weak, pareto_sum(p, q, t=t, weak=True, algo="naive"))
        strong, rows = pareto_sum(p, q, t=t, return_witnesses=True, **options)
        np.testing.assert_array_equal(behind((p, q), rows), strong)
        np.testing.assert_array_equal(front_of(strong), strong)
        for points in (weak, strong):
            distances = (points[None] - brute_force(p, q)[:, None]).max(axis=2)
            assert distances.min(axis=1).max() <= 2 * t


@each_setting
def test_min_plus(options):
    rng = np.random.default_rng(len(str(options)))
    a, b = rng.integers(-9, 9, 13), rng.integers(-9, 9, 8)
    for first, second in [(a, b), (np.sort(a), np.sort(b)), (-np.sort(a), -np.sort(b))]:
        values, cells = min_plus(first, second, return_witnesses=True, **options)
        assert values.tolist() == convolution(first, second)
        np.testing.assert_array_equal(first[cells] + second[np.arange(20) - cells], values)


@pytest.mark.parametrize("terms", TERMS)
@pytest.mark.parametrize("prime", [2, 3])
def test_values_beyond_32_bits(terms, prime):
    for p, q, rng in rough_pairs(prime, 4, most=10):
        tall = [s // (3, 1) * (1, 2**48) + rng.integers(2, size=s.shape) for s in (p, q)]
        assert_exact(*tall, algo="cdxz", prime=prime, terms=terms)


def counts_by_definition(scaled, weights, shape):
    a, b, coarse_convolution, _ = scaled
    i, j = np.meshgrid(a.cells, b.cells, indexing="ij")
    coarse_sums = a.coarse[i] + b.coarse[j]
    is_true = coarse_sums - coarse_convolution[i + j] < 2
    places = (i + j, coarse_sums % 2, a.remainder[i] + b.remainder[j])
    counts = np.zeros(shape, np.int64)
    pair_weights = np.broadcast_to(weights[:, None], i.shape)
    np.add.at(counts, tuple(place[is_true] for place in places), pair_weights[is_true])
    return counts


@pytest.mark.parametrize("terms", TERMS)
@pytest.mark.parametrize(("scale", "prime"), [(1, 2), (7, 2), (25, 2), (7, 3), (2, 11)])
def test_every_count_on_arrays_of_several_bands(scale, prime, terms):
    """A pseudo-witness that is missed often leaves the sum right, but never the counts."""
    rng = np.random.default_rng(scale)
    for lengths, heights, heaviest in [
        ((700, 600), (700, 900), 1),
        ((40, 900), (300, 2 * scale), 999),  # runs longer than a band
        ((900, 30), (5000, 90), 2**35),  # counts of 64 bits
        ((1, 300), (1, 300), 1),
    ]:
        a, b = (
            np.sort(rng.integers(height, size=length, dtype=np.int32))[::-1].copy()
            for length, height in zip(lengths, heights, strict=True)
        )
        scaled = scale_pair(a, b, scale, prime, terms)
        weights = rng.integers(heaviest + 1, size=len(scaled.a.cells))
        counts = count_true_witnesses(scaled, weights, [])
        np.testing.assert_array_equal(counts, counts_by_definition(scaled, weights, counts.shape))


@pytest.mark.parametrize("terms", TERMS)
@pytest.mark.parametrize("shape", ["range", "near-linear", "near-curved"])
def test_the_papers_families(shape, terms):
    assert_exact(*pair(shape, 300, 2), algo="cdxz", terms=terms)


def test_witnesses_follow_the_seed():
    line = np.column_stack((np.arange(40), -np.arange(40)))
    first, again, other = (
        pareto_sum(line, line, algo="cdxz", seed=seed, return_witnesses=True)[1]
        for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_unknown_terms_are_refused():
    with pytest.raises(InputError, match="corners"):
        pareto_sum([(0, 1)], [(1, 0)], algo="cdxz", terms="corner")
