"""Many sets of two objectives: every way of adding them, limits, and lazy witnesses."""

import gzip
import json

import numpy as np
import pytest
from oracle import assert_covers, assert_exact, assert_limited_floats, behind, in_turn, meeting
from shapes import rough_front

from paretobench import approximation_error, pareto_sum
from paretobench.algorithms.auto import order, ties
from paretobench.algorithms.auto.sums import add_sets
from paretobench.algorithms.base.job import Job
from paretobench.algorithms.many import table, windows
from paretobench.core.sums import compute
from paretobench.generators.recipes import make_front
from paretobench.primitives.packed import pack

NEVER = 1e18
WAYS = {
    "as it likes": {},
    "table": {"table: a start": 0, "merges: sum": NEVER, "a start": NEVER, "many: a call": 0},
    "table at once": {"many: a call": NEVER},
    "merges": {"table: a start": NEVER, "a start": NEVER},
    "pairs": {"table: a start": NEVER, "merges: sum": NEVER, "table: cell": NEVER},
}


def some_sets(rng, count, most=5):
    """Unsorted, with ties and repeats; on a coarse, a tall or a wide grid."""
    unit = rng.choice([1, 1, 6, 2**33], 2)
    size, low = rng.choice([3, 12, 90], 2), rng.choice([0, -40])
    return [(rng.integers(size, size=(n, 2)) + low) * unit for n in rng.integers(1, most, count)]


def some_limit(rng, total):
    """At a point of the sum, just off it, or nowhere."""
    chosen = [total[rng.integers(len(total)), axis].item() for axis in range(total.shape[1])]
    return [[None, v, v, v - 1, v + 0.5, np.nextafter(v, -9)][rng.integers(6)] for v in chosen]


def assert_limited(sets, limit, expected, **options):
    np.testing.assert_array_equal(pareto_sum(*sets, limit=limit, **options), expected, strict=True)
    points, rows = pareto_sum(*sets, limit=limit, return_witnesses="lazy", **options)
    np.testing.assert_array_equal(points, expected, strict=True)
    assert rows.shape == (len(points), len(sets))
    if not options.get("weak"):
        np.testing.assert_array_equal(behind(sets, np.asarray(rows)), expected)


@pytest.mark.parametrize("way", WAYS)
def test_every_way_of_adding(force, way):
    force(table, WAYS[way], WORDS_AT_ONCE=300)
    rng, routes = np.random.default_rng(1), set()
    for _ in range(16):
        sets = some_sets(rng, rng.integers(33, 60), rng.choice([3, 5, 25]))
        maximize = (rng.random(2) < 0.3).tolist()
        total = in_turn(*sets, maximize=maximize)
        assert_exact(*sets, expected=total, maximize=maximize)
        for limit in (some_limit(rng, total) for _ in range(3)):
            assert_limited(sets, limit, meeting(total, limit, maximize), maximize=maximize)
        routes |= {name for name, _ in compute(sets).route}
    assert {"pairs": "simd", "as it likes": "table"}.get(way, way.split()[0]) in routes


@pytest.mark.parametrize("axis", [0, 1])
def test_knapsack_items_in_a_long_table(force, axis):
    force(costs=WAYS["table at once"])
    rng = np.random.default_rng(axis)
    items = rng.integers(1, [900, 9000][:: 1 - 2 * axis], (40, 2)) * (1, -1)
    sets = [np.array([(0, 0), item]) for item in items]
    total = in_turn(*sets)
    assert_exact(*sets, expected=total)
    for limit in ((3000, None), (None, total[-1, 1] + 3000)):
        assert_limited(sets, limit, meeting(total, limit))


@pytest.mark.parametrize("count", [3, 9, 45])
def test_floats_keep_their_order(count):
    rng = np.random.default_rng(count)
    for _ in range(10):
        sets = [each % 97 * 0.1 for each in some_sets(rng, count, rng.choice([4, 14]))]
        sets[rng.integers(count)] += rng.choice([0, 1e15, -1e16], 2)  # so that sums come to tie
        total = in_turn(*sets)
        assert_exact(*sets, expected=total)
        for limit in (some_limit(rng, total) for _ in range(3)):
            points = pareto_sum(*sets, limit=limit)
            assert_limited_floats(points, total, sets, limit)
            assert_limited(sets, limit, points)


def test_whole_floats_are_added_in_any_order_only_while_that_is_exact():
    sets = [each % 50 * 1.0 for each in some_sets(np.random.default_rng(0), 40)]
    assert_exact(*sets, expected=in_turn(*sets))
    sets[3] += 2.0**54
    assert_exact(*sets, expected=in_turn(*sets))


def test_an_abandoned_join_leaves_the_sum_and_the_progress_right(force):
    costs = {"table: a start": NEVER, "many: point of a pair": 0, "a start": 0}
    force(order, costs, MIN_TREE_WORK=0)
    rng = np.random.default_rng(0)
    sets = [[(0, 0), (weight, -weight)] for weight in 10**9 + rng.integers(300, size=44)]
    total = in_turn(*sets)
    assert_exact(*sets, expected=total)
    limit = total[len(total) * 3 // 4, 0], None
    assert_limited(sets, limit, meeting(total, limit))
    done = []
    compute(sets, progress=lambda additions, *_: done.append(additions))
    assert done != sorted(done)  # the additions of the right half were taken back
    assert done[-1] == len(sets) - 1


@pytest.mark.parametrize("budget", ["ample", "tight"])
def test_along_the_tangents(force, budget):
    force(order, {"tangents: point and cell": 1e-9 if budget == "ample" else 3}, MIN_TREE_WORK=0)
    force(order, FEW_SETS_PENALTY=0)
    force(ties, MAX_PAIRS_FOR_WITNESSES=0)
    rng, routes = np.random.default_rng(4), set()
    for _ in range(14):
        unit = rng.choice([1, 1, 3, 500], 2)
        sets = [rough_front(rng, n) * unit - 7 for n in rng.integers(1, 90, rng.integers(6, 14))]
        total = in_turn(*sets)
        assert_exact(*sets, expected=total)
        for limit in (some_limit(rng, total) for _ in range(3)):
            assert_limited(sets, limit, meeting(total, limit))
        routes |= {name for name, _ in compute(sets).route}
    assert "tangents" in routes


def test_a_large_set_in_one_array_with_small_ones_stays_out_of_the_tables(force):
    force(order, {"tangents: point and cell": 1e-9})  # its rows would not fit in that trail
    rng = np.random.default_rng(5)
    sets = [make_front("near-curved", n, rng) for n in [70_000] + [6] * 8]
    points, witnesses = add_sets(pack(sets), Job(witnesses=True), None, any_order=True)
    np.testing.assert_array_equal(points, in_turn(*sets[::-1]))
    added = sum(each[rows] for each, rows in zip(sets, np.asarray(witnesses).T, strict=True))
    np.testing.assert_array_equal(added, points)


def test_a_tree_of_few_large_sets():
    rng = np.random.default_rng(2)
    sets = [rough_front(rng, n) for n in (3000, 2, 2500, 40, 4000, 3000, 1, 2000)]
    total = pareto_sum(*sets, algo="bsc")
    assert_exact(*sets, expected=total)
    limit = total[len(total) // 2, 0], total[len(total) // 3, 1]
    assert_limited(sets, limit, meeting(total, limit))


@pytest.mark.parametrize("algo", ["auto", "sc", "naive"])
def test_a_limit_on_few_sets_of_any_size(force, algo):
    force(windows, UNCUT_PAIRS=9, UNSPLIT_PAIRS=30)
    rng = np.random.default_rng(3)
    for count in [1, 2, 2, 2, 3, 5] * 3:
        sets = [rough_front(rng, rng.integers(1, 70)) - 50 for _ in range(count)]
        total = in_turn(*sets)
        for limit in (some_limit(rng, total) for _ in range(4)):
            assert_limited(sets, limit, meeting(total, limit), algo=algo)


def test_a_narrow_limit_on_a_sum_too_large_to_make():
    rng = np.random.default_rng(0)
    p, q = (np.outer(np.sort(rng.choice(10**14, 50_000, replace=False)), (1, -1)) for _ in "pq")
    low, high = 10**14, 10**14 + 10**8
    points = pareto_sum(p, q, limit=(high, -low))
    starts, ends = (q[:, 0].searchsorted(end - p[:, 0]) for end in (low, high + 1))
    sums = [x + q[start:end, 0] for x, start, end in zip(p[:, 0], starts, ends, strict=True)]
    assert points[:, 0].tolist() == np.unique(np.concatenate(sums)).tolist()


@pytest.mark.parametrize("weak", [False, True])
@pytest.mark.parametrize("real", [False, True])
def test_an_approximation_under_a_limit(weak, real):
    rng = np.random.default_rng(weak + 2 * real)
    for count in [1, 2, 2, 3, 6, 40] * 3:
        sets = [(s % 200 - 70) * (0.1 if real else 1) for s in some_sets(rng, count, 9)]
        steps, maximize = rng.choice([0.3, 2, 7], 2).tolist(), (rng.random(2) < 0.4).tolist()
        options = {"t": steps, "weak": weak, "maximize": maximize}
        total, exact = pareto_sum(*sets, **options), in_turn(*sets, maximize=maximize)
        assert approximation_error(total / steps, exact / steps, maximize=maximize) <= count + 1e-9
        for limit in (some_limit(rng, total) for _ in range(3)):
            points = pareto_sum(*sets, limit=limit, **options)
            assert_covers(points, exact, limit, count * np.array(steps), maximize)
            assert_limited(sets, limit, points, **options)


def test_sums_at_the_ends_of_int64():
    for far in (2**63 // 41, 2**57):
        sets = [[(-far, far - k), (0, 1), (far - 2 * k, -far)] for k in range(40)]
        total = in_turn(*sets)
        assert_exact(*sets, expected=total)
        for limit in ((2**62, None), (-(2**62), 2**70), (2**63 - 1, 0), (-(2**70), None)):
            assert_limited(sets, limit, meeting(total, limit))
    with pytest.raises(ValueError, match="overflow"):
        pareto_sum(*[[(0, 2**58), (1, 0)]] * 40)


def test_pisingers_optima(data):
    with gzip.open(data / "knapsack" / "pisinger.json.gz") as file:
        cases = json.load(file)
    assert len(cases) == 8
    for case in cases:
        sets, limit = [[(0, 0), item] for item in case["items"]], (case["capacity"], None)
        points, rows = pareto_sum(
            *sets, maximize=(False, True), limit=limit, return_witnesses="lazy"
        )
        assert points[-1, 1] == case["optimum"]
        some = slice(-1, None, -len(points) // 20)
        np.testing.assert_array_equal(rows[some] @ case["items"], points[some])
