"""What convex pruning and the reconstructed CDXZ15 do beyond giving the sum."""

import numpy as np
import pytest
from oracle import assert_exact
from shapes import pair, rough_pairs

from paretobench.algorithms.published import cp
from paretobench.algorithms.published.cdxz15 import witnesses as sifting
from paretobench.core.sums import compute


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


@pytest.mark.parametrize("looks", [0, 128])
@pytest.mark.parametrize("prime", [3, 11, 101, None])
def test_cdxz15_at_a_size_with_many_levels_and_false_segments(force, prime, looks):
    force(sifting, LOOKS=looks)
    for shape in ("range", "near-linear", "periodic 7"):
        assert_exact(*pair(shape, 150, 2), algo="cdxz15", **({"prime": prime} if prime else {}))


def test_cdxz15_draws_its_prime_near_the_root_from_the_seed():
    line = [(x, -x) for x in range(900)]
    primes = [
        compute([line] * 2, algo="cdxz15", params={"seed": s}).stats["prime"] for s in (0, 0, 1, 2)
    ]
    assert primes[0] == primes[1]
    assert len({*primes}) > 1
    assert 30 <= min(primes) <= max(primes) <= 60


@pytest.mark.parametrize("algo", ["cdxz15", "ks"])
def test_what_would_not_fit_is_refused_before_it_is_begun(algo):
    line = np.outer(np.arange(4_000_000), (1, -1))
    with pytest.raises(ValueError, match=r"needs about .* GiB"):
        compute([line, line], algo=algo)
