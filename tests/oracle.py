"""Brute force, and random input for it."""

import itertools

import numpy as np

from paretobench import pareto_sum
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.base.job import Job
from paretobench.algorithms.base.method import Problem, run_to_end
from paretobench.algorithms.parameters import INNER_SOLVERS
from paretobench.algorithms.registry import ALGORITHMS

SETTINGS = {
    **{name: {"algo": name} for name in ALGORITHMS},
    **{f"cp-{inner}": {"algo": "cp", "inner": inner} for inner in INNER_SOLVERS[1:]},
    "cdxz-4-3": {"algo": "cdxz", "scale": 4, "prime": 3},
    "cdxz15-2": {"algo": "cdxz15", "prime": 2},
    "cdxz15-37": {"algo": "cdxz15", "prime": 37},
    "cdxz-theory": {"algo": "cdxz", "alpha": 0.2, "beta": 0.4},
}
ANY_COORDINATES = [name for name, algorithm in ALGORITHMS.items() if algorithm.floats]


def _front_in_space(points):
    left, front = np.unique(points, axis=0), []
    while len(left):  # the first in lexicographic order is never dominated
        front.append(left[0].copy())
        left = left[(left < left[0]).any(axis=1)]
    return np.array(front)


def front_of(points):
    if points.shape[1] > 2:
        return _front_in_space(points)
    points = points[np.lexsort((points[:, 1], points[:, 0]))]
    lowest = np.minimum.accumulate(points[:, 1])
    return points[np.append(True, lowest[1:] < lowest[:-1])]


def all_sums(*sets):
    total = np.asarray(sets[0])
    for points in sets[1:]:
        total = (total[:, None] + np.asarray(points)[None]).reshape(-1, total.shape[1])
    return total


def brute_force(*sets):
    return front_of(all_sums(*sets))


def in_turn(*sets, maximize=False):
    """Brute force for many sets: all sums and their front, one set at a time."""
    signs = np.where(maximize, -1, 1)
    total = front_of(np.asarray(sets[0]) * signs)
    for points in sets[1:]:
        total = brute_force(total, np.asarray(points) * signs)
    total = total * signs
    return total[np.lexsort(total.T[::-1])]


def meeting(points, limit, maximize=False):
    flips = np.broadcast_to(maximize, len(limit))
    for axis, (worst, flip) in enumerate(zip(limit, flips, strict=True)):
        if worst is not None:
            points = points[points[:, axis] >= worst if flip else points[:, axis] <= worst]
    return points


def assert_limited_floats(points, total, sets, limit, maximize=False):
    """The points are all of the total that meets the limit, and at most rounding beyond it."""
    sizes = np.sum([abs(each).max(axis=0) for each in sets], axis=0, dtype=float)
    rounding = (len(sets) + 2) * 2.0**-51 * sizes * np.where(maximize, -1, 1)
    loose = [
        each if each is None else each + more for each, more in zip(limit, rounding, strict=True)
    ]
    found = {*map(tuple, points.tolist())}
    assert {*map(tuple, meeting(total, limit, maximize).tolist())} <= found
    assert found <= {*map(tuple, meeting(total, loose, maximize).tolist())}
    assert points.tolist() == sorted(map(list, found))


def assert_covers(points, exact, limit, errors, maximize=False):
    """The points meet the limit, and each exact one that does has one within the errors."""
    signs = np.where(maximize, -1, 1) * np.ones(len(limit))
    loose = [
        each if each is None else each + 1e-9 * s for each, s in zip(limit, signs, strict=True)
    ]
    assert len(meeting(points, loose, maximize)) == len(points)
    needs = meeting(exact, limit, maximize) * signs + errors + 1e-9
    assert ((points * signs)[:, None] <= needs).all(axis=2).any(axis=0).all()


def convolution(a, b):
    values = [None] * (len(a) + len(b) - 1)
    for (i, u), (j, v) in itertools.product(enumerate(map(int, a)), enumerate(map(int, b))):
        values[i + j] = u + v if values[i + j] is None else min(values[i + j], u + v)
    return values


def random_front(rng, n, width, height, low=0):
    xs, ys = (np.sort(rng.choice(span, n, replace=False)) for span in (width, height))
    return np.column_stack((xs, ys[::-1])) + low


def behind(sets, rows):
    return sum(np.asarray(points)[rows[:, index]] for index, points in enumerate(sets))


def assert_exact(*sets, expected=None, **options):
    """The sum is right, both without and with witnesses, and so are the witnesses."""
    expected = brute_force(*sets) if expected is None else expected
    plain = pareto_sum(*sets, **options)
    points, rows = pareto_sum(*sets, return_witnesses=True, **options)
    np.testing.assert_array_equal(plain, expected, strict=True)
    np.testing.assert_array_equal(points, expected, strict=True)
    assert rows.min() >= 0
    np.testing.assert_array_equal(behind(sets, rows), expected)


def _by_bsc_or_sc(p, q):
    narrow = p.dtype.kind == "i" and np.ptp(np.vstack((p, q))[:, 0].astype(float)) < 10**7
    return pareto_sum(p, q, algo="bsc" if narrow else "sc", return_witnesses=True)


def assert_method(method, p, q, *, known=10**5):
    """One of our methods, run to its end whatever it costs, is right. False if it declines.

    Small sums are compared with brute force, and others with one of the paper's algorithms.
    """
    for witnesses in (False, True):
        problem = Problem(p, q, Job(witnesses), COSTS, _by_bsc_or_sc)
        problem.learn(known, many_ties=False)
        if (outcome := run_to_end(method.run(problem))) is None:
            return False
        if not witnesses:
            expected = brute_force(p, q) if len(p) * len(q) < 10**5 else _by_bsc_or_sc(p, q)[0]
        np.testing.assert_array_equal(outcome[0], expected, strict=True)
    assert outcome[1].min() >= 0
    np.testing.assert_array_equal(behind((p, q), outcome[1]), expected)
    return True
