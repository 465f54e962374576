"""Our methods on arrays, with thresholds forced so that each path runs on small input."""

import math

import numpy as np
import pytest
from oracle import assert_exact, brute_force
from shapes import INTEGER, pair, rough_pairs

from paretobench.algorithms.auto import named
from paretobench.algorithms.base import method
from paretobench.algorithms.dense import bnb as bnb_arrays
from paretobench.algorithms.dense import small
from paretobench.algorithms.dense.band import layers, probes, search
from paretobench.algorithms.sparse import bnb as bnb_points


@pytest.mark.parametrize("family", INTEGER)
@pytest.mark.parametrize("algo", ["simd", "bnb", "band", "auto"])
def test_benchmark_families(force, family, algo):
    force(bnb_arrays, LEAF=16, FEW_ROWS=2)
    assert_exact(*pair(family, 300, 4), algo=algo)


@pytest.mark.parametrize(("few_rows", "batch", "futile"), [(0, 3, 9), (2, 1000, 9), (0, 2, 0.1)])
def test_bounds_on_arrays(force, few_rows, batch, futile):
    force(bnb_arrays, LEAF=16, FEW_ROWS=few_rows, BATCH=batch, FUTILE_SHARE=futile)
    force(method, CELLS_PER_POINT=10**4)
    force(named, BNB=(bnb_arrays.METHOD, bnb_points.METHOD))
    force(costs={"bnb on points: point": 1e18})
    for p, q, rng in rough_pairs(few_rows, 120):
        top = rng.choice([0, 0, 2**16, 2**27 - 1, 2**31, 2**59 - 1])
        if top:  # stretched to the top of an integer width, with the ties broken or kept
            unit = top // max(-p[-1, 1], -q[-1, 1])
            p, q = (s * (1, unit) + (0, 1) * rng.integers(2, size=(len(s), 1)) for s in (p, q))
        assert_exact(p, q, algo="bnb")


def test_the_small_kernel():
    for p, q, rng in rough_pairs(2, 200, most=200):
        p, q = (s * (1, rng.choice([1, 30, 4000])) for s in (p, q))
        np.testing.assert_array_equal(small.add(p, q), brute_force(p, q))


@pytest.mark.parametrize("step", ["scan", "pairs", "fft", "any"])
@pytest.mark.parametrize(("worth", "probe"), [(math.inf, 1), (0, 1e-9), (0, 50)])
def test_each_step_of_band(force, step, worth, probe):
    force(search, PROBES_WORTH_TRYING=worth)
    force(probes, FIRST_ROWS=1)
    force(layers, BLOCK_BITS=5)
    units = {"scanned cell": "scan", "pair": "pairs", "corner": "pairs", "FFT cell": "fft"}
    force(costs={f"band: {unit}": 1 if step in (of, "any") else 1e12 for unit, of in units.items()})
    force(costs={"band: probe": probe})
    for p, q, _ in rough_pairs(3, 25, most=40):
        assert_exact(p, q, algo="band")
