"""`min_plus` on long arrays of every shape, by each of its methods."""

import numpy as np
import pytest

from paretobench import min_plus
from paretobench.algorithms.auto import arrays as choice
from paretobench.algorithms.registry import ALGORITHMS

NEVER = 1e18
SHAPES = {
    "noise": lambda rng, n: rng.integers(-(10**6), 10**6, n),
    "wide noise": lambda rng, n: rng.integers(-(10**15), 10**15, n),
    "widest noise": lambda rng, n: rng.integers(-(2**62), 2**62, n),
    "convex": lambda rng, n: np.sort(rng.integers(-9, 9, n)).cumsum(),
    "concave": lambda rng, n: -np.sort(rng.integers(-9, 9, n)).cumsum(),
    "rising": lambda rng, n: np.sort(rng.integers(0, 3 * n, n)),
    "falling": lambda rng, n: -np.sort(rng.integers(0, 3 * n, n)),
    "walk": lambda rng, n: rng.integers(-9, 10, n).cumsum(),
    "noisy line": lambda rng, n: 40 * np.arange(n) + rng.integers(99, size=n),
    "few values": lambda rng, n: np.arange(n) ** 2 % rng.integers(2, 9) * 1000,
}
WAYS = {
    "as it likes": {},
    "seeds": {"minima: seeded cell": 0, "levels: cell": NEVER, "min-plus as a sum: cell": NEVER},
    "levels": {"minima: seeded cell": 0, "levels: cell": 0, "min-plus as a sum: cell": NEVER},
    "as a sum": {"min-plus as a sum: cell": 0},
}


def assert_right(a, b, maximize=False, **options):
    best = np.maximum if maximize else np.minimum
    expected = np.concatenate((a[0] + b, a[1:] + b[-1]))
    for i, own in enumerate(a):
        expected[i : i + len(b)] = best(expected[i : i + len(b)], own + b)
    options["maximize"] = maximize
    np.testing.assert_array_equal(min_plus(a, b, **options), expected, strict=True)
    values, index = min_plus(a, b, return_witnesses=True, **options)
    other = np.arange(len(values)) - index
    assert min(index.min(), other.min()) >= 0
    np.testing.assert_array_equal(values, expected, strict=True)
    np.testing.assert_array_equal(a[index] + b[other], expected)


def disguised(rng, arrays, sign):
    """As floats that round, or that are whole; perhaps with impossible entries."""
    unit, offset = rng.choice([1, 1, 0.1, 1e-320, 1e280]), rng.choice([0, 0, 1e13])
    holes = rng.choice(["none", "none", "ends", "some", "most", "odd"])
    for each in arrays:
        values, cells = each * unit + offset, np.arange(len(each))
        impossible = {
            "none": cells < 0,
            "ends": (cells < rng.integers(9)) | (cells > 0.8 * len(cells)),
            "some": rng.random(len(cells)) < 0.2,
            "most": rng.random(len(cells)) < 0.97,
            "odd": cells % 2 > 0,
        }
        yield np.where(impossible[holes], sign * np.inf, values)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("way", WAYS)
def test_every_shape_by_every_method(force, way):
    force(choice, WAYS[way], MOST_TRIED_PAIRS=0, MOST_TRIED_ROWS=0)
    rng = np.random.default_rng(len(way))
    for first in [*SHAPES] * 4:
        second = first if rng.random() < 0.6 else rng.choice([*SHAPES])
        arrays = [
            SHAPES[name](rng, rng.choice([1, 2, 33, 64, 200, 1300])) for name in (first, second)
        ]
        maximize = bool(rng.random() < 0.3)
        assert_right(*arrays, maximize)
        assert_right(*disguised(rng, arrays, -1 if maximize else 1), maximize)


def test_short_and_lopsided_arrays():
    rng = np.random.default_rng(0)
    for n, m in [*rng.integers(1, 30, (40, 2)), (3, 60_000), (12_000, 20)]:
        arrays, maximize = [rng.integers(-5, 5, size) for size in (n, m)], bool(n % 2)
        assert_right(*arrays, maximize)
        assert_right(*disguised(rng, arrays, -1 if maximize else 1), maximize)


def test_convex_floats_whose_sums_tie_only_once_rounded():
    rng = np.random.default_rng(0)
    for _ in range(20):
        convex = np.sort(rng.integers(-40, 40, 500)).cumsum() / 64
        assert_right(2.0**50 + rng.integers(4, size=500) / 4, convex)
        assert_right(convex + 2.0**46, convex[::-1] / 2)


@pytest.mark.parametrize("algo", ALGORITHMS)
def test_named_algorithms_take_whole_floats_and_infinity(algo):
    assert_right(np.array([0, np.inf, 3, 1, np.inf]), np.array([0.0, 2, np.inf, 1]), algo=algo)
    rough = np.array([0.5, 0.1, 0.7]), np.array([0.3, 0.4])
    if algo in ("auto", "naive"):
        assert_right(*rough, algo=algo)
    else:
        with pytest.raises(ValueError, match="use the algorithm 'auto'"):
            min_plus(*rough, algo=algo)


def test_the_ends_of_int64():
    for maximize in (False, True):
        assert_right(np.array([-(2**63), 5, 2**63 - 1]), np.array([0, 0]), maximize)
        assert_right(np.array([0, 3]), np.array([-(2**63), 5, 2**62]), maximize)


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ([0, np.inf, 3], [0, 2], [0, 2, 3, 5]),
        ([0.5, 1.5], [0, 2], [0.5, 1.5, 3.5]),
        (np.array([0.0, 1, 3]), np.zeros(2), [0, 0, 1, 3]),
        ([np.inf], [1, np.inf], [np.inf, np.inf]),
        ([], [0.5], []),
    ],
)
def test_floats_give_floats(a, b, expected):
    np.testing.assert_array_equal(min_plus(a, b), np.array(expected, float), strict=True)


@pytest.mark.parametrize(
    ("a", "options", "cause"),
    [
        ([0, 2**63 - 1, 3], {}, r"overflow int64.*use infinity \(numpy.inf\)"),
        ([0, -(2**63)], {"maximize": True}, r"use infinity \(-numpy.inf\)"),
        ([0.5, 2**63 - 1], {}, "integers that float64 would round"),
        ([0, np.nan], {}, "a, row 1: nan"),
        ([0, -np.inf], {}, "a, row 1: -inf"),
        ([0, np.inf], {"maximize": True}, "a, row 1: inf.*-numpy.inf"),
        ([1], {"maximize": "yes"}, "must be a bool"),
    ],
)
def test_refusals(a, options, cause):
    with pytest.raises(ValueError, match=cause):
        min_plus(a, [-1, 2], **options)


def test_floats_must_not_overflow():
    with pytest.raises(ValueError, match="overflow float64"):
        min_plus([1e308], [1e308])
