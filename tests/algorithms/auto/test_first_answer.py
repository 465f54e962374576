"""Small calls before the kernels are loaded give what they give afterwards."""

import subprocess
import sys

import numpy as np
import pytest
from oracle import assert_exact, convolution, front_of
from shapes import distorted, rough_pairs

from paretobench import approximation_error, min_plus, pareto_front, pareto_sum
from paretobench.primitives import warmup


@pytest.fixture
def both(monkeypatch):
    """Asserts that a call gives the same arrays on either path."""
    pareto_sum([(0, 0)], [(0, 0)], algo="bnb")
    monkeypatch.setattr(warmup, "LOADING_SECONDS", np.inf)

    def compare(function, *given, **options):
        results = []
        for warm in (True, False):
            monkeypatch.setattr(warmup.state, "warm", warm)
            results.append(function(*given, **options))
        np.testing.assert_equal(*results)
        return results[1]

    return compare


@pytest.mark.parametrize("most", [12, 40, 300])
def test_the_same_points_and_witnesses(both, most):
    for p, q, rng in rough_pairs(most, 60, most):
        t = rng.choice([1, 2.5, 7])
        both(pareto_sum, p, q, return_witnesses=True)
        both(pareto_sum, p * (9, 1), q * (9, 1), return_witnesses=True)
        both(pareto_sum, rng.permutation(p), q, t=t, return_witnesses=True, maximize=(False, True))
        both(pareto_sum, p * 0.3, q, p[:3], delta=t)
        both(pareto_sum, p, q, t=t, weak=True)
        strong = both(pareto_sum, p, q, t=t)
        np.testing.assert_array_equal(strong, pareto_sum(p[::-1], q.tolist(), t=t))
        both(approximation_error, strong, p + q[0])
        both(pareto_front, np.vstack((q, p, p)))


@pytest.mark.filterwarnings("error")
def test_numpy_alone_at_the_extremes(both):
    for each in rough_pairs(0, 150, 80):
        p, q = map(front_of, distorted(*each))
        both(pareto_sum, p, q)
        assert_exact(p, q)


def test_min_plus_on_either_path(both):
    rng = np.random.default_rng(0)
    for n, m in rng.integers(1, 30, (40, 2)):
        a, b = rng.integers(-3, 3, n), rng.integers(-3, 3, m)
        assert both(min_plus, a, b, return_witnesses=True)[0].tolist() == convolution(a, b)
    both(min_plus, [2**62, 5], [2**62 - 1, -(2**62)], return_witnesses=True)


def test_numba_is_loaded_only_once_it_pays(tmp_path):
    (tmp_path / "a.csv").write_text("x,y\n0.5,9\n2,6\n")
    code = """
import sys
from paretobench import *
from paretobench.cli.main import main
p = [(0.5, 9), (2, 6)]
approximation_error(pareto_sum(p, p, delta=1, return_witnesses=True)[0], pareto_front(p))
min_plus([1, 2], [0, 3])
main(["sum", "a.csv", "a.csv", "--t", "1", "--witnesses", "-o", "b.csv"], standalone_mode=False)
print("numba" in sys.modules)
for _ in range(30_000):
    pareto_sum(p, p)
print("numba" in sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert run.stdout.split() == ["False", "True"], run.stderr
