"""Every method on input of the kind and size that it is for, from two threads at once.

CI runs this file a second time on the kernels as users get them, without bounds checks.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from oracle import behind
from shapes import pair

from paretobench import min_plus, pareto_sum
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.auto.named import AUTO
from paretobench.algorithms.base.job import Job
from paretobench.algorithms.base.method import Problem, run_to_end
from paretobench.algorithms.published.naive import all_pairs
from paretobench.core.sums import compute
from paretobench.generators.recipes import make_front


def several(family, count, n, unit=1, **options):
    rng = np.random.default_rng(0)
    return [make_front(family, n, rng, **options) * unit for _ in range(count)]


CASES = {
    "simd": lambda: pair("range", 800),
    "small floats": lambda: pair("range real", 800),
    "convex": lambda: pair("line", 20_000),
    "envelopes": lambda: pair("range", 20_000),
    "bitsets": lambda: pair("near-linear", 20_000),
    "band": lambda: pair("cliff-line", 20_000),
    "residues": lambda: pair("periodic", 20_000),
    "bnb on arrays": lambda: pair("tall-walk", 70_000),
    "grid": lambda: pair("range wide", 8000),
    "sites": lambda: pair("zdt1", 6000),
    "bnb on points": lambda: [each * 2**30 + 2**54 + each % 2 for each in pair("range wide", 4000)],
    "lattice": lambda: pair("jittered-lattice", 8000),
    "tiles": lambda: pair("few-clusters", 6000),
    "bsc": lambda: pair("sparser-line", 3000),
    "slabs": lambda: pair("flawed-periodic", 2000),
    "sc": lambda: [several("arc", 1, n)[0] for n in (30, 40_000)],
    "merges": lambda: [several("range", 1, n, real=True)[0] for n in (4, 20_000)],
    "many dense items": lambda: several("range", 200, 4),
    "many real items": lambda: several("range", 60, 4, spread=1000, real=True),
    "many large sets": lambda: several("range", 16, 1000),
}


def from_two_threads(call):
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(call, (False, True, True, False)))


def assert_right_from_two_threads(case, add):
    sets = CASES[case]()
    dense = sets[0].dtype.kind == "i" and np.ptp(sets[-1][:, 0]) < 10**7
    oracle = "simd" if case in ("bnb on arrays", "bsc") else "bsc" if dense else "merge"
    expected = pareto_sum(*sets, algo=oracle)
    found = from_two_threads(lambda witnesses: add(sets, witnesses))
    for points, _ in found:
        np.testing.assert_array_equal(points, expected, strict=True)
    for _, witnesses in found[1:3]:
        np.testing.assert_array_equal(behind(sets, witnesses), expected)


def by_auto(sets, witnesses=True):
    solution = compute(sets, witnesses=witnesses)
    return solution.points, solution.witnesses


@pytest.mark.parametrize("method", AUTO, ids=lambda method: method.name)
def test_a_method_alone(method):
    def add(sets, witnesses):
        problem = Problem(*sets, Job(witnesses), COSTS, lambda *part: by_auto(part))
        return run_to_end(method.run(problem))

    assert_right_from_two_threads(method.name, add)


@pytest.mark.parametrize(
    "case", ["simd", "small floats", "many dense items", "many real items", "many large sets"]
)
def test_small_sums_and_many_sets(case):
    assert_right_from_two_threads(case, by_auto)


@pytest.mark.parametrize(
    ("objectives", "sizes"), [(3, (500, 500)), (4, (200, 200)), (3, (40,) * 3)]
)
def test_more_objectives(by_numpy, objectives, sizes):
    sets = several("bulge", len(sizes), sizes[0], objectives=objectives)
    expected = by_numpy(pareto_sum, *sets)
    for solution in from_two_threads(lambda _: compute(sets, witnesses=True)):
        np.testing.assert_array_equal(solution.points, expected, strict=True)
        np.testing.assert_array_equal(behind(sets, solution.witnesses), expected)


@pytest.mark.parametrize("shape", ["noise", "few values", "convex", "walk"])
def test_min_plus(shape):
    noise, cells = np.random.default_rng(0).integers(10**6, size=(2, 9000)), np.arange(9000)
    a, b = {
        "noise": noise,
        "few values": (cells**2 % 5, cells**2 % 7),
        "convex": (noise[0], cells**2),
        "walk": (noise % 19 - 9).cumsum(axis=1),
    }[shape]
    expected = np.concatenate((a[0] + b, a[1:] + b[-1]))
    all_pairs(a, b, expected, None)
    for values, index in from_two_threads(lambda _: min_plus(a, b, return_witnesses=True)):
        np.testing.assert_array_equal(values, expected, strict=True)
        np.testing.assert_array_equal(a[index] + b[np.arange(len(values)) - index], expected)
