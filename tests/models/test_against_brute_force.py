"""Seeded random models, with the thresholds forced so that every bound and every way runs."""

from fractions import Fraction

import numpy as np
import pytest
from random_models import (
    assert_choices_add_up,
    best_totals,
    build,
    cases,
    every_total,
    random_request,
    unshared,
)
from thresholds import EXACT_WAYS as WAYS

from paretobench import all_of, one_of, solve

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=WAYS)
def rng(request, force):
    for module, constants in WAYS[request.param].items():
        force(module, **constants)
    return np.random.default_rng([*WAYS].index(request.param))


def assert_best(found, totals, request):
    assert sorted(found.points[:, request["objectives"]].tolist()) == best_totals(totals, **request)
    assert found.points.tolist() == sorted(found.points.tolist())
    assert {*map(tuple, found.points.tolist())} <= {*map(tuple, totals.tolist())}
    for point in found.points:
        assert best_totals(point[None], **request)  # it meets the limit


@pytest.mark.parametrize("most_rows", [4, 40])
def test_integers(rng, most_rows, by_numpy):
    for recipe, totals, request in cases(rng, 40, most_rows=most_rows, scales=most_rows == 4):
        found = solve(build(recipe), **request)
        assert found.points.dtype == np.int64
        assert_best(found, totals, request)
        np.testing.assert_array_equal(
            by_numpy(solve, build(recipe), **request).points, found.points
        )
        tree = ("all_of", [unshared(recipe)], None, None)
        for call in (solve, lambda *given, **options: by_numpy(solve, *given, **options)):
            named = call(build(tree), **request)
            assert_best(named, totals, request)
            assert_choices_add_up(named, tree)


def test_decimals_are_exact_and_other_floats_nearly(rng):
    for recipe, totals, request in cases(rng, 40):
        expected = best_totals(totals, **request)
        limit = [each and Fraction(each) / 10 for each in request["limit"]]
        found = solve(build(recipe, lambda rows: rows / 10), **request | {"limit": limit})
        assert (
            sorted(found.points[:, request["objectives"]].tolist())
            == (np.array(expected) / 10).tolist()
        )
        unit = 2.0**-70 * (2**20 + 1)  # no short decimal, and yet every sum is exact
        limit = [each and float(each) * unit for each in request["limit"]]
        found = solve(
            build(recipe, lambda rows, unit=unit: rows * unit), **request | {"limit": limit}
        )
        assert sorted((found.points[:, request["objectives"]] / unit).tolist()) == expected


def test_integers_beyond_floats(rng):
    for recipe, _, _ in cases(rng, 25, scales=False):
        far = {}

        def stretched(part, far=far):
            if part[0] == "set":
                return far.setdefault(
                    id(part), ("set", part[1] * 2**44 + rng.integers(2, size=part[1].shape))
                )
            return (part[0], [*map(stretched, part[1])], *part[2:])

        try:
            totals = every_total(recipe := stretched(recipe))
        except OverflowError:
            continue
        request = random_request(rng, totals)
        assert_best(solve(build(recipe), **request), totals, request)


@pytest.mark.parametrize(("width", "objectives"), [(2, 1), (3, 1), (3, 2), (4, 2), (4, 3), (4, 1)])
def test_many_options_under_budgets(rng, width, objectives):
    for _ in range(5):
        sets = rng.integers(rng.choice([4, 30]), size=(rng.integers(5, 9), 3, width))
        sets[:, :, -1] = rng.integers(6, size=sets.shape[:2]) - sets[:, :, :-1].sum(axis=2)
        tree = unshared(("all_of", [("set", each) for each in sets], None, None))
        totals, budgets = every_total(tree), sets.mean(axis=1).sum(axis=0).tolist()
        limit = [*budgets[: width - objectives], *[None] * objectives]
        request = {
            "maximize": [False] * width,
            "limit": limit,
            "objectives": [*range(width - objectives, width)],
        }
        found = solve(all_of(sets), **request)
        assert_best(found, totals, request)
        for i, point in enumerate(found.points):
            assert (
                sum(sets[key, row] for key, row in found.choices(i).items()).tolist()
                == point.tolist()
            )


def test_a_choice_among_many_sums(rng):
    for unit in (1, 1, 1000, 1 / 64) * 3:
        span = rng.choice([3, 9])
        legs = [
            [
                (rng.integers(1, span, (n, 2)).cumsum(axis=0) * (1, -1) + (rng.integers(40), 2 * n))
                * unit
                for n in rng.integers(1, 60, 2)
            ]
            for _ in range(rng.choice([2, 20, 150]))
        ]
        trips = [all_of({"up": up, "down": down}) for up, down in legs]
        found = solve(one_of([*trips, legs[0][0]], name="hub"))
        totals = np.vstack(
            [(up[:, None] + down).reshape(-1, 2) for up, down in legs] + [legs[0][0]]
        )
        assert found.points.tolist() == best_totals(totals, [False] * 2, (), [0, 1])
        for i, point in enumerate(found.points):
            if (choices := found.choices(i))["hub"] < len(legs):
                up, down = legs[choices["hub"]]
                assert (up[choices["up"]] + down[choices["down"]]).tolist() == point.tolist()
