"""Dynamic programmes from tables, against brute force."""

import gzip
import io
import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from random_models import best_totals, random_request
from test_against_brute_force import assert_best
from test_within_an_error import assert_within, random_leeway
from thresholds import APPROXIMATE_WAYS, EXACT_WAYS

from paretobench import all_of, one_of, recurrence, scaled, solve
from paretobench.bench.solvers.builtin import solve_model
from paretobench.generators.recurrences import tour_model

pytestmark = pytest.mark.filterwarnings("error")

LEGS = pd.DataFrame(
    {
        "to": ["pass", "pass", "lake"],
        "from": [None, None, "pass"],
        "km": [14, 10, 8],
        "m": [310, 640, 90],
    }
)


def random_programme(rng, low):
    """Rows as (state, uses, costs) with layered states, and the totals of all solutions."""
    width, span = rng.choice([1, 2, 2, 2, 3, 3, 4]), rng.choice([2, 5, 1000])
    rows, totals, most_uses = [], [], rng.choice([1, 1, 2, 2, 4])
    for state in range(rng.integers(2, 14)):
        own = []
        for _ in range(rng.integers(1, 5)):
            uses = rng.integers(max(state - 4, -1), max(state, 0), most_uses)
            uses[1:][rng.random(most_uses - 1) < 0.6] = -1
            costs = rng.integers(low * span, span, width, endpoint=True)
            if width > 1 and rng.random() < 0.7:
                costs[0] = span * width - costs[1:].sum() + rng.integers(2)
            total = costs[None]
            for used in uses[uses >= 0]:
                if len(total) * len(totals[used]) > 20_000:
                    raise OverflowError
                total = np.unique((total[:, None] + totals[used]).reshape(-1, width), axis=0)
            rows.append((state, uses, costs))
            own.append(total)
        totals.append(np.unique(np.concatenate(own), axis=0))
    return [rows[at] for at in rng.permutation(len(rows))], totals[-1]


def programmes(rng, count, low):
    while count:
        try:
            yield random_programme(rng, low)
            count -= 1
        except OverflowError:
            pass


def as_model(rows, convert=lambda costs: costs):
    states, uses, costs = map(np.array, zip(*rows, strict=True))
    table = {"state": states} | {f"use {at}": column for at, column in enumerate(uses.T)}
    names = [*table][1:]
    table |= {f"cost {at}": column for at, column in enumerate(convert(costs).T)}
    return recurrence(table, uses=names, goal=states.max())


def assert_rows_add_up(found, rows):
    """Each state is chosen as often as it is used, by a row that reaches it."""
    frame, goal = found.to_frame(), max(state for state, _, _ in rows)
    for i in range(0, len(found), len(found) // 3 + 1):
        choices = found.choices(i)
        taken = [rows[row] for row in choices.values()]
        names = [key[-1] if type(key) is tuple else key for key in choices]
        assert names == [state for state, _, _ in taken]
        used = [each for _, uses, _ in taken for each in uses.tolist() if each >= 0]
        assert sorted(names) == sorted([goal, *used])
        assert sum(costs for _, _, costs in taken).tolist() == found.points[i].tolist()
        if len(choices) < 30:
            assert frame.iloc[i, len(found.columns) :].dropna().to_dict() == choices


def forced(force, ways, name):
    for module, constants in ways[name].items():
        force(module, **constants)
    return np.random.default_rng([*ways].index(name))


@pytest.mark.parametrize("way", EXACT_WAYS)
def test_exact_fronts(force, by_numpy, way):
    rng = forced(force, EXACT_WAYS, way)
    for number, (rows, totals) in enumerate(programmes(rng, 30, low=-1)):
        request = random_request(rng, totals)
        if number % 2:
            request |= {"limit": [None] * totals.shape[1], "objectives": [*range(totals.shape[1])]}
        found = solve(as_model(rows), **request)
        assert_best(found, totals, request)
        assert_rows_add_up(found, rows)
        if number % 3 == 0:
            np.testing.assert_array_equal(
                by_numpy(solve, as_model(rows), **request).points, found.points
            )


@pytest.mark.parametrize("way", ["no room", "narrow gaps", "poor bounds"])
def test_huge_offsets_and_floats(force, way):
    rng = forced(force, EXACT_WAYS, way)
    unit = 2.0**-70 * (2**20 + 1)  # no short decimal, and yet every sum is exact
    for rows, totals in programmes(rng, 20, low=0):
        request = random_request(rng, totals)
        expected, axes = best_totals(totals, **request), request["objectives"]
        limit = [each and float(each) * unit for each in request["limit"]]
        found = solve(as_model(rows, lambda costs: costs * unit), **request | {"limit": limit})
        assert sorted((found.points[:, axes] / unit).tolist()) == expected
        far = 2**60 * rng.choice([-1, 0, 1], totals.shape[1])
        limit = [
            each if each is None else each + more
            for each, more in zip(request["limit"], far.tolist(), strict=True)
        ]
        found = solve(all_of([as_model(rows), far[None]]), **request | {"limit": limit})
        assert sorted((found.points - far)[:, axes].tolist()) == expected


@pytest.mark.parametrize("way", APPROXIMATE_WAYS)
def test_allowed_errors(force, way):
    rng = forced(force, APPROXIMATE_WAYS, way)
    for rows, totals in programmes(rng, 40, low=0):
        request, leeway = random_request(rng, totals), random_leeway(rng, totals, True)
        if rng.random() < 0.5:
            request["objectives"] = [*range(totals.shape[1])]
        found = solve(as_model(rows), **request, **leeway)
        assert_within(found, totals, request, **leeway)
        assert_rows_add_up(found, rows)


@pytest.mark.parametrize(
    "table",
    [
        LEGS,
        LEGS.convert_dtypes(),
        LEGS.fillna(""),
        pl.from_pandas(LEGS),
        LEGS.to_dict("list"),
        dict(LEGS),
    ],
)
def test_states_as_text(table):
    found = solve(recurrence(table, state="to", uses="from"))
    assert (found.columns, found.points.tolist()) == (("km", "m"), [[18, 730], [22, 400]])
    assert [*found.choices(0).items()] == [("pass", 1), ("lake", 2)]


@pytest.mark.parametrize("first", [0, -7, 10**12])
@pytest.mark.parametrize("missing", [-1, None, np.nan, pd.NA])
def test_states_as_integers(first, missing):
    table = pd.DataFrame({"state": [first + 3, first, first], "before": [first, missing, missing]})
    found = solve(recurrence(table.assign(cost=[1, 4, 2]), uses=["before"]))
    assert (found.points.tolist(), found.choices(0)) == ([[3]], {first: 2, first + 3: 0})


def test_numbered_states_beside_a_named_one_in_a_csv():
    table = pd.read_csv(io.StringIO("to,from,a,b\n1,,1,2\n2,1,1,1\nend,2,0,0"))
    found = solve(recurrence(table, state="to", uses=table.columns[1:2]))
    assert (found.points.tolist(), found.choices(0)) == ([[2, 3]], {"1": 0, "2": 1, "end": 2})


def test_a_state_is_never_taken_for_a_summary():
    table = {
        "state": ["a", "a", "Total"],
        "from": [None, None, "a"],
        "x": [1, 2, 3],
        "y": [2, 1, 3],
    }
    assert solve(recurrence(table, uses="from")).points.tolist() == [[4, 5], [5, 4]]


def test_a_recurrence_is_a_part_like_any_other():
    trip = recurrence(LEGS, state="to", uses="from")
    back = scaled(recurrence(LEGS[["to", "from", "m", "km"]], state="to", uses="from"), {"m": 0.1})
    both = all_of({"out": trip, "home": one_of({"walk": back, "bus": [{"km": 30, "m": 0}]})})
    found = solve(both, limit={"km": 40})
    assert found.points.tolist() == [[36, 803], [40, 473]]
    home = {"home": "walk", ("home", "pass"): 1, ("home", "lake"): 2}
    assert found.choices(1) == {("out", "pass"): 0, ("out", "lake"): 2} | home
    assert solve(pickle.loads(pickle.dumps(both)), limit={"km": 40}).choices(1) == found.choices(1)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (
            LEGS.assign(to=["pas", "pas", "lake"]),
            {},
            "row 2: it uses the state 'pass', which no row",
        ),
        (LEGS.assign(to=[0, 0, 2], **{"from": [-1, -1, 1]}), {}, "uses the state 1, which no row"),
        (LEGS.assign(to=[0, 0, 2], **{"from": [-1, -5, 0]}), {}, "uses the state -5, which no row"),
        (
            LEGS.assign(**{"from": ["lake", None, "pass"]}),
            {},
            "state '(pass|lake)' depends on itself",
        ),
        (LEGS.assign(**{"from": ["pass", None, None]}), {}, "state 'pass' depends on itself"),
        (
            LEGS.assign(**{"from": None}),
            {},
            "such as 'pass' and 'lake'; say which is wanted with goal=",
        ),
        (LEGS, {"goal": "sea"}, "no row reaches the goal 'sea'"),
        (LEGS.assign(to=["pass", None, "lake"]), {}, "row 1: its state is missing"),
        (LEGS.assign(to=[0, 0.5, 1], **{"from": -1}), {}, "state 0.5 in column 'to' is no integer"),
        (LEGS.assign(to=2**60, **{"from": 2.0**60}), {}, "may have been rounded as a float"),
        (LEGS, {"uses": "form"}, "did you mean 'from'"),
        (LEGS, {"uses": "to"}, "must name different columns"),
        (LEGS[:0], {}, "has no rows"),
        (LEGS[["to", "from"]], {}, "no column of costs"),
        ({"to": [1], "from": [-1, -1], "km": [1]}, {}, "different lengths"),
        (LEGS.assign(km=[1, np.nan, 2]), {}, "row 1: nan is not a finite number in column 'km'"),
        (LEGS.assign(km=2**62), {}, "overflow int64"),
    ],
)
def test_bad_tables(table, options, message):
    with pytest.raises(ValueError, match=message):
        solve(recurrence(table, **{"state": "to", "uses": "from"} | options))


def published(data, name):
    with gzip.open(data / "programmes/instances.json.gz") as file:
        return json.load(file)[name]


def test_a_published_tour_has_its_stated_front(data):
    case = published(data, "tour-3")
    sets, model, _ = tour_model(np.array(case["distances"]))
    assert len(solve_model(sets, model, None)) == case["front_size"]


@pytest.mark.parametrize("name", ["knapsack-3", "hard-1", "hard-2"])
def test_published_knapsacks_that_resist_bounds(data, name):
    case = published(data, name)
    items = np.array(case["items"])
    profits = range(1, items.shape[1])
    options = {"maximize": dict.fromkeys(profits, True), "limit": {0: case["capacity"]}}
    found = solve(all_of(items[:, None], optional=True), objectives=profits, **options)
    if "optimum" in case:
        assert found.points[:, 1].tolist() == [case["optimum"]]
    else:
        assert len(found) == case["front_size"]
