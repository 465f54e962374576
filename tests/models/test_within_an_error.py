"""Approximate solutions of seeded random models, against brute force and a published front."""

import gzip
import json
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
from thresholds import APPROXIMATE_WAYS as WAYS

from paretobench import all_of, one_of, pareto_front, scaled, solve

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=WAYS)
def rng(request, force):
    for module, constants in WAYS[request.param].items():
        force(module, **constants)
    return np.random.default_rng([*WAYS].index(request.param))


def assert_within(found, totals, request, **leeway):
    """Everything that `solve` promises. `totals` are integers, and are compared exactly."""
    (name, asked), axes = next(iter(leeway.items())), request["objectives"]
    signs, points = np.where(request["maximize"], -1, 1), found.points.astype(np.int64)
    assert points.tolist() == sorted(points.tolist())
    assert {*map(tuple, points.tolist())} <= {*map(tuple, totals.tolist())}
    assert len(best_totals(points, **request)) == len(
        points
    )  # they meet the limit, and are a front
    assert not np.delete(found.error, axes).any()
    assert len(points) <= asked if name == "max_points" else (found.error <= asked).all()

    for axis, limit in enumerate(request["limit"]):
        if limit is not None:
            totals = totals[signs[axis] * totals[:, axis] <= signs[axis] * limit]
    slack = np.floor(found.error * (abs(totals) if name == "epsilon" else 1))
    worst = totals * signs + slack.clip(0, 2**61).astype(np.int64)
    for point in points * signs:
        worst = worst[(worst[:, axes] < point[axes]).any(axis=1)]
    assert not len(worst)


def random_leeway(rng, totals, is_one_sign):
    width, spans = totals.shape[1], np.ptp(totals, axis=0) if len(totals) else 1
    shares = rng.choice([0, 0.02, 0.1, 0.1, 0.3, 0.3, 2], width if rng.random() < 0.5 else None)
    if rng.random() < 0.25:
        return {"max_points": int(rng.choice([1, 2, 3, 5, 12]))}
    return {"epsilon": shares} if is_one_sign and rng.random() < 0.7 else {"delta": shares * spans}


def positive(recipe, done):
    if id(recipe) not in done:
        if recipe[0] == "set":
            done[id(recipe)] = ("set", abs(recipe[1]))
        elif recipe[0] == "scaled":
            done[id(recipe)] = ("scaled", positive(recipe[1], done), recipe[2])
        else:
            done[id(recipe)] = (
                recipe[0],
                [positive(each, done) for each in recipe[1]],
                *recipe[2:],
            )
    return done[id(recipe)]


@pytest.mark.parametrize("most_rows", [4, 30])
def test_models_with_scaling_and_shared_parts(rng, most_rows):
    for recipe, totals, request in cases(rng, 40, most_rows=most_rows):
        if is_one_sign := rng.random() < 0.6:
            try:
                totals = every_total(recipe := positive(recipe, {}))
            except OverflowError:
                continue
            request = random_request(rng, totals)
        leeway = random_leeway(rng, totals, is_one_sign)
        assert_within(solve(build(recipe), **request, **leeway), totals, request, **leeway)
        tree = ("all_of", [unshared(recipe)], None, None)
        found = solve(build(tree, lambda rows: rows * 1.0), **request, **leeway)
        assert_within(found, totals, request, **leeway)
        assert_choices_add_up(found, tree)


@pytest.mark.parametrize("width", [2, 3, 4, 5])
def test_many_parts_that_trade_off(rng, width):
    for unit in (1, 1, 1, 1, 1, 2**48 + 1, 2.0**-70 * (2**20 + 1), 2.0**-70 * (2**20 + 1)):
        sets = rng.integers(rng.choice([8, 300]), size=(rng.integers(5, 9), 3, width))
        sets[:, :, -1] = 300 * width + rng.integers(9, size=sets.shape[:2]) - sets.sum(axis=2)
        sets -= sets.min(axis=1, keepdims=True) * rng.integers(2, size=width)
        sets *= max(1, unit) * rng.choice([-1, 1], width)
        totals, unit = every_total(("all_of", [("set", each) for each in sets])), min(1, unit)
        request = random_request(rng, totals)
        request["maximize"] = [bool(rng.integers(2))] * width
        if rng.random() < 0.5:
            request["limit"] = [None] * width
        leeway = random_leeway(rng, totals, True)
        given = (
            request
            | leeway
            | {"limit": [each and each * Fraction(unit) for each in request["limit"]]}
        )
        given |= {"delta": leeway["delta"] * unit} if "delta" in leeway else {}
        found = solve(all_of(sets * unit), **given)
        for i, point in enumerate(found.points):
            assert (
                sum(sets[key, row] for key, row in found.choices(i).items()) * unit == point
            ).all()
        if unit < 1:
            found.points = found.points / unit
            found.error /= 1 if "epsilon" in leeway else unit / (1 + 1e-12)
            leeway = {name: each * (1 + 1e-9) for name, each in leeway.items()}
        assert_within(found, totals, request, **leeway)


@pytest.mark.parametrize("mode", ["epsilon", "delta", "max_points"])
def test_tight_limits_on_objectives(rng, mode):
    """Each limit lies on a point of the front, or just beside it, and some options are huge."""
    for _ in range(12):
        width = rng.integers(2, 5)
        sets = (rng.dirichlet(np.ones(width), (rng.integers(4, 8), 4)) * 1000).astype(int) + 1
        sets[0] += rng.choice([0, 3000], width)
        sets[-1, 0] = rng.choice([1, 20_000], width)
        tree = unshared(("all_of", [("set", each) for each in sets], None, None))
        totals, maximize = every_total(tree), (rng.random(width) < 0.3).tolist()
        near = rng.choice(pareto_front(totals, maximize=maximize)) + rng.choice(
            [-1, 0, 0, 9], width
        )
        limit = [value if rng.random() < 0.7 else None for value in near.tolist()]
        request = {"maximize": maximize, "limit": limit, "objectives": [*range(width)]}
        amounts = {"epsilon": [0.01, 0.1, 0.5], "delta": [30, 300, 3000], "max_points": [1, 3, 9]}
        leeway = {mode: rng.choice(amounts[mode]).item()}
        found = solve(build(tree), **request, **leeway)
        assert_within(found, totals, request, **leeway)
        assert_choices_add_up(found, tree)


def test_a_large_item_that_just_fits_is_not_lost():
    rng = np.random.default_rng(0)
    weights = rng.integers(100, 1000, 200)
    profits = weights + rng.integers(-50, 100, 200)
    items = [[(0, 0), item] for item in zip(weights.tolist(), profits.tolist(), strict=True)]
    model = all_of([[(200_000, 0)], *items, [(0, 0), (300_000, 900_000)]])
    for leeway in ({"epsilon": 0.01}, {"delta": 5000}, {"max_points": 5}):
        found = solve(model, maximize=(False, True), limit=(500_100, None), **leeway)
        assert found.points[:, 1].max() >= 900_000


def test_few_points_are_found_where_few_solutions_meet_the_limits():
    rng = np.random.default_rng(2)
    sets = [(rng.dirichlet(np.ones(3), 5) * 1000).astype(int) + 1 for _ in range(12)]
    limit = (4260, 4423, 3333)
    found, exact = solve(all_of(sets), limit=limit, max_points=5), solve(all_of(sets), limit=limit)
    assert len(exact) == 6
    assert 1 <= len(found) <= 5
    assert (found.points <= limit).all()
    assert (found.points[:, None] <= exact.points + found.error).all(axis=2).any(axis=0).all()


def test_few_points_include_the_best_of_each_objective(rng):
    for width in (2, 3, 4):
        sets = rng.integers(1000, size=(12, 4, width))
        found = solve(all_of(sets), max_points=width + 2)
        assert found.points.min(axis=0).tolist() == sets.min(axis=1).sum(axis=0).tolist()
        for i, point in enumerate(found.points):
            assert (sum(sets[key, row] for key, row in found.choices(i).items()) == point).all()


def test_small_models_need_no_kernel_and_give_the_same(by_numpy):
    rng = np.random.default_rng(0)
    for recipe, totals, request in cases(rng, 60, most_rows=3):
        leeway = random_leeway(rng, totals, False)
        found, again = (
            call(build(recipe), **request, **leeway)
            for call in (solve, lambda *a, **k: by_numpy(solve, *a, **k))
        )
        np.testing.assert_equal((found.points, found.error), (again.points, again.error))


@pytest.mark.parametrize("width", [2, 3, 5])
def test_large_fronts_are_merged_and_served(width):
    rng = np.random.default_rng(width)
    sets = rng.random((2, 500, width)) ** 2
    sets /= np.sqrt(sets).sum(axis=2, keepdims=True) ** 2
    sets += 0.05
    exact = pareto_front((sets[0][:, None] + sets[1]).reshape(-1, width))
    found = solve(all_of(sets), epsilon=0.1)
    assert len(found) < len(exact) / 10
    needs = exact[:: len(exact) // 3000 + 1] * (1 + found.error + 1e-12)
    for point in found.points:
        needs = needs[(needs < point).any(axis=1)]
    assert not len(needs)
    np.testing.assert_equal(solve(all_of(sets), epsilon=0.1).points, found.points)


@pytest.mark.parametrize("leeway", [{"epsilon": 0.01}, {"epsilon": 0.15}, {"max_points": 20}])
def test_the_published_front_of_the_napo(data, leeway, rng):
    with gzip.open(data / "rivers/rivers.json.gz") as file:
        napo = next(each for each in json.load(file) if each["name"] == "napo")

    def reach(number):
        parts = [[each["value"]] for each in napo["reaches"] if each["id"] == number]
        for dam in (each for each in napo["dams"] if each["below"] == number):
            free = reach(dam["above"])
            built = all_of([scaled(free, dam["passes"]), [dam["value"]]])
            parts.append(built if dam["built"] else one_of([free, built], name=dam["id"]))
        return all_of(parts)

    found = solve(reach(napo["root"]), maximize=napo["maximize"], **leeway)
    signs, front = np.where(napo["maximize"], -1, 1), np.array(napo["front"])
    assert len(found) <= leeway.get("max_points", len(front) / 5)
    assert (found.error <= leeway.get("epsilon", np.inf)).all()
    needs = front * signs + found.error * (front if "epsilon" in leeway else 1) + 1e-5 * front
    for point in found.points * signs:
        needs = needs[(needs < point).any(axis=1)]
    assert not len(needs)
