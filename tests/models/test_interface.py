"""Names, tables, errors and sizes of models."""

import gzip
import json
import pickle
import tracemalloc
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from oracle import in_turn

from paretobench import all_of, approximation_error, one_of, pareto_front, pareto_sum, scaled, solve
from paretobench.bench.solvers.builtin import build_model
from paretobench.formats.collections import as_river
from paretobench.generators.models import layers, river_model
from paretobench.models import trace
from paretobench.models.engine import long_sums
from paretobench.models.engine.arrays import ArraySteps
from paretobench.primitives import memory

P, Q = [(0, 8), (6, 7)], [(3, 8), (4, 1), (7, 0)]
LONG = pd.DataFrame(
    {
        "layer": ["b", "a", "b", "a", "a"],
        "option": ["full", "full", "half", "half", "none"],
        "size": [8, 4, 4, 2, 0],
        "loss": [0, 0, 0.2, 0.1, 3.5],
    },
    index=[50, 40, 30, 20, 10],
)


def every_choice(found):
    return [found.choices(i) for i in range(len(found))]


def test_what_gets_a_name():
    assert solve(all_of([P, Q])).choices(-1) == {0: 1, 1: 2}
    assert solve(all_of({"p": P, "rest": all_of([Q, Q])})).choices(0) == {"p": 0}
    assert solve(all_of({"p": scaled(P[::-1], 2), "q": one_of([Q, P])})).choices(0) == {
        "p": 1,
        "q": 1,
    }
    assert solve(all_of({"key": one_of({"x": P}, name="own")})).choices(0) == {"own": "x"}
    assert solve(scaled(all_of([one_of([P]), Q]), 3)).choices(0) == {0: 0, 1: 0}
    assert solve(one_of([all_of([P, Q])])).choices(0) == solve(P).choices(0) == {}
    assert solve(all_of(iter([iter(P), Q]))).points.tolist() == pareto_sum(P, Q).tolist()


def assert_frame_has_the_choices(found):
    frame = found.to_frame().iloc[:, len(found.columns) :]
    assert [row.dropna().to_dict() for _, row in frame.iterrows()] == every_choice(found)


def test_a_name_that_a_solution_meets_twice_gets_its_enclosing_keys():
    kind = one_of({"dense": P, "sparse": Q}, name="kind")
    block = all_of({"attention": P, "mlp": one_of([Q[:1], Q[1:]]), "norm": kind})
    found = solve(all_of({"embed": Q, "block 1": block, "block 2": scaled(block, 2)}))
    own = [("attention",), ("mlp",), ("norm", "kind")]
    assert [*found.choices(0)] == ["embed", *[(f"block {n}", *key) for n in (1, 2) for key in own]]
    assert_frame_has_the_choices(found)


def test_a_name_is_scoped_only_where_and_as_far_as_it_must_be():
    part = all_of({"leg": P})
    assert every_choice(solve(one_of([part, all_of({"leg": Q})]))) == [{"leg": n} for n in range(3)]
    assert solve(all_of([part, part])).choices(0) == {(0, "leg"): 0, (1, "leg"): 0}
    assert solve(all_of({"trip": all_of([part, part])})).choices(0) == {
        ("trip", 0, "leg"): 0,
        ("trip", 1, "leg"): 0,
    }
    found = solve(all_of({"out": part, "home": one_of({"walk": part, "fly": [(50, 0)]})}))
    assert found.choices(0) == {("out", "leg"): 0, "home": "walk", ("home", "leg"): 0}
    assert found.choices(-1) == {"leg": 1, "home": "fly"}
    assert_frame_has_the_choices(found)


def test_astronomically_many_decisions_are_refused(force):
    force(trace, MOST_VISITS=1000)
    model = all_of({"leg": P[:1]})
    for _ in range(50):
        model = all_of([model, model])
    for ask in (lambda: solve(model).choices(0), solve(model).to_frame):
        with pytest.raises(ValueError, match="too many named decisions"):
            ask()


def test_deep_models_and_their_solutions_can_be_pickled():
    model = [(0, 0)]
    for level in range(3000):
        model = one_of({"on": all_of([model, [(1, 0), (0, 1)]]), "off": [(9e9, 9e9)]}, name=level)
    found = solve(pickle.loads(pickle.dumps(model)), limit=(1, None))
    assert found.points.tolist() == [[0, 3000], [1, 2999]]
    assert pickle.loads(pickle.dumps(found)).choices(1) == dict.fromkeys(range(3000), "on")


@pytest.mark.parametrize(
    "table", [LONG, pl.DataFrame(LONG.to_dict("list")), LONG.to_dict("records")]
)
def test_a_long_table(table):
    found = solve(all_of(table, by="layer"), limit={"size": 9})
    assert (found.columns, found.error.tolist()) == (("size", "loss"), [0, 0])
    expected = {"size": [4, 6, 8], "loss": [3.7, 0.3, 0.2], "b": [2, 2, 2], "a": [4, 3, 1]}
    pd.testing.assert_frame_equal(found.to_frame(), pd.DataFrame(expected), check_column_type=False)
    best = solve(all_of(table, by="layer"), limit=pd.Series({"loss": 0.3}), objectives="size")
    assert (best.points.tolist(), best.choices(0)) == ([[6, 0.3]], {"b": 2, "a": 3})


def test_a_long_table_of_many_sets_and_one_column():
    table = pd.DataFrame({"day": np.arange(300) % 100, "cost": np.arange(300) % 7})
    found = solve(all_of(table, by="day"), maximize=True)
    assert found.points.tolist() == [[table.groupby("day").cost.max().sum()]]
    assert table.cost[[*found.choices(0).values()]].sum() == found.points[0, 0]


def test_columns_are_matched_by_name_at_any_depth():
    first, turned = (
        pd.DataFrame(P, columns=["km", "up"]),
        pd.DataFrame(Q, columns=["km", "up"])[["up", "km"]],
    )
    inner = scaled(all_of([turned, [(100, 0)]]), (2, 1))  # by position in its own order: up, km
    found = solve(all_of([first, inner, scaled(turned, {"km": 0})]))
    expected = pareto_sum(P, np.add(Q, (0, 100)) * (1, 2), np.multiply(Q, (0, 1)))
    assert (found.columns, found.points.tolist()) == (("km", "up"), expected.tolist())


def test_options_go_by_column_name_in_the_released_functions():
    table = pd.DataFrame({"cost": [1, 2, 3], "gain": [5, 9, 4]})
    directions = pd.Series({"gain": True, "cost": False})
    assert pareto_front(table, maximize=directions).tolist() == [[1, 5], [2, 9]]
    assert pareto_front(table, maximize={"gain": True}, delta={"cost": 1}).tolist() == [[2, 9]]
    assert pareto_sum(table, table, maximize={"gain": True}, limit={"gain": 15}).tolist() == [
        [4, 18]
    ]
    assert pareto_sum(table, t={"gain": 10, "cost": 1}, weak=True).tolist() == [[1, 10]]
    assert approximation_error(table[:1], table, maximize=directions) == 4
    with pytest.raises(ValueError, match="the sets do not name their columns"):
        pareto_front(table.to_numpy(), maximize=directions)
    with pytest.raises(ValueError, match="maximize: unknown column 'gian'; did you mean 'gain'"):
        pareto_front(table, maximize={"gian": True})


def test_a_model_does_not_change_with_its_input():
    for rows in (3, 5000):
        points, parts = np.column_stack((np.arange(rows), -np.arange(rows))), {}
        parts["a"] = points
        first = all_of(parts)
        points += 7
        second = all_of(parts)
        parts.clear()
        assert [solve(each).points[0].tolist() for each in (first, second, first)] == [
            [0, 0],
            [7, 7],
            [0, 0],
        ]


def test_nothing_fits():
    for found in (
        solve(all_of([P, Q]), limit=(2, None)),
        solve(all_of([P, Q]), limit=(3, 15), objectives=[0]),
        solve(all_of([P, []])),
        solve(all_of([P, one_of([])])),
        solve(all_of([[(0, 2), (2, 0)]] * 41), limit=(41, 41), objectives=[0]),
    ):
        assert (found.points.shape, found.to_frame().shape) == ((0, 2), (0, 2))
    with pytest.raises(IndexError, match="no solution 0"):
        found.choices(0)
    assert solve(one_of([all_of([]), [(1, -1)], []])).points.tolist() == [[0, 0], [1, -1]]


def test_short_decimals_add_exactly_beside_long_floats():
    found = solve(all_of([[(1.1, np.pi)], [(Decimal("2.2"), 1)]]), limit=(3.3, None))
    assert found.points.tolist() == [[3.3, np.pi + 1]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: all_of({"a": P, "b": [(1, 2, 3)]}),
            "part 'b' has 3 columns, but an earlier part has 2",
        ),
        (
            lambda: one_of([LONG[["size", "loss"]], LONG[["size", "loss"]].add_prefix("x")]),
            "part 1 has the columns",
        ),
        (lambda: all_of({"a": [(1, np.nan)]}), "part 'a', row 0: nan is not a finite"),
        (lambda: all_of(np.full((40, 2, 2), np.inf)), "part 0, row 0: inf"),
        (lambda: all_of([(1, 2), (3, 4)]), r"part 0 must have shape \(n, d\)"),
        (lambda: all_of(LONG), "one table; name the column"),
        (lambda: all_of(LONG, by="layr"), "did you mean 'layer'"),
        (
            lambda: all_of(LONG.assign(layer=[1, None, 1, 2, 2]), by="layer"),
            "row 1: its 'layer' is missing",
        ),
        (lambda: all_of(LONG[:0], by="layer"), "no rows to group"),
        (lambda: solve([[(1, 2)], [(3, 4)]]), "join them by all_of or one_of"),
        (lambda: solve({"a": LONG, "b": LONG}), "join them by all_of or one_of"),
        (lambda: one_of([[all_of([P]), P]]), "part 0 holds several sets"),
        (lambda: solve(P, objectives={0: True, 1: False}), "takes a list of columns"),
        (lambda: solve(P, maximize="t"), "as in {'t': True}"),
        (
            lambda: all_of([LONG[["size", "loss"]], [(1, 0)], LONG[["loss", "size"]]]),
            "part 1 does not name its columns",
        ),
        (lambda: all_of(P, by="layer"), "columns have names"),
        (lambda: all_of({"a": solve(P)}), "part 'a' is a result of solve; pass the model itself"),
        (lambda: solve(solve(P)), "or its .points as a set"),
        (lambda: one_of(solve(P)), "is a result of solve"),
        (lambda: one_of(5), "a list or a dict"),
        (lambda: scaled(P, (1, -1)), "column 1 must be a finite number of at least 0, not -1"),
        (lambda: scaled(P, (1, 2, 3)), "factors has 3 values, but there are 2 columns"),
        (lambda: solve(all_of(LONG, by="layer"), objectives=["los"]), "unknown column 'los'"),
        (lambda: solve(P, objectives=[2]), "count from 0 to 1"),
        (lambda: solve(P, objectives=[]), "at least one column"),
        (lambda: solve(P, limit={"size": 1}), "do not name their columns"),
        (
            lambda: solve(all_of({"far": one_of({"big": all_of([[(2**62, 0)]] * 2)}), "near": P})),
            "part 'big' of part 'far' is too large: its sum in column 0 would overflow int64",
        ),
        (lambda: solve(all_of({"x": scaled([(0, -(2**40))], 2**40)})), "part 'x' is too large"),
        (lambda: solve(all_of([[(1e308, 0.5)]] * 2)), "overflow float64"),
        (
            lambda: solve(all_of([[(0.5, 1)], [(2**53 + 1, 0)]])),
            "part 1 has integers that float64 would round",
        ),
    ],
)
def test_errors_name_the_part(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_sums_at_the_ends_of_int64():
    far = 2**62 - 1
    sets = [[(far, -far), (-far, far), (0, 1)]] * 2
    found = solve(all_of(sets), limit=(2 * far - 1, None), objectives=[1])
    assert found.points.tolist() == [[far, 1 - far]]
    assert solve(all_of(sets)).points.tolist() == in_turn(*sets).tolist()


def test_a_huge_penalty_does_not_blunt_the_bounds(monkeypatch):
    sets, _, limit = layers(100, np.random.default_rng(0), 8, 0.2)
    table = np.array(sets)
    table[::2, -1, 2] = 1e12
    monkeypatch.setattr(memory, "available_bytes", lambda: 1 << 26)
    found = solve(all_of(table), limit=limit, objectives=[2])
    without = [each[:-1] if at % 2 == 0 else each for at, each in enumerate(sets)]
    np.testing.assert_allclose(
        found.points, solve(all_of(without), limit=limit, objectives=[2]).points
    )


def test_an_option_called_max_is_no_summary():
    rows = [("a", "low", 1, 2), ("a", "high", 5, 9), ("b", "low", 2, 3), ("b", "max", 5, 9)]
    model = all_of(pd.DataFrame(rows, columns=["part", "option", "cost", "gain"]), by="part")
    assert solve(model, maximize={"gain": True}, objectives="gain").points.tolist() == [[10, 18]]


def test_a_shared_part_is_solved_once(by_numpy, monkeypatch):
    model, added, add = all_of([[(0, 1)]]), [], ArraySteps.compute
    monkeypatch.setattr(ArraySteps, "compute", lambda *given: added.append(1) or add(*given))
    for _ in range(60):
        doubled = all_of([model, model])
        model = one_of([doubled, doubled])
    found = by_numpy(solve, model)
    assert (found.points.tolist(), found.choices(0)) == ([[0, 2**60]], {})
    assert len(added) < 200


def test_a_deep_model_meets_no_recursion_limit():
    model = [(0, 0)]
    for level in range(50_000):
        model = one_of({"on": all_of([model, [(1, 0), (0, 1)]]), "off": [(9e9, 9e9)]}, name=level)
    found = solve(model, limit=(3, None))
    assert found.points.tolist() == [[x, 50_000 - x] for x in range(4)]
    assert list(found.choices(2).values()) == ["on"] * 50_000
    assert solve(model, limit=(3, None), objectives=[1]).points.tolist() == [[3, 49_997]]


def test_fronts_and_links_that_nothing_needs_are_freed():
    line = np.column_stack((np.arange(2000), -np.arange(2000)))
    model = all_of({"first": line})
    for _ in range(2000):  # each level has 2,000 points, of which one is used
        model = all_of([scaled(all_of([model, line[:2]]), 0), line])
    solve(model)
    tracemalloc.start()
    found = solve(model)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (found.points.tolist(), found.choices(5)["first"]) == (line.tolist(), 0)
    assert peak < 2000 * 2000 * 28 / 4


def cases(data, name):
    with gzip.open(data / name) as file:
        return json.load(file)


def test_napos_published_front(data):
    (record,) = (each for each in cases(data, "rivers/rivers.json.gz") if each["name"] == "napo")
    sets, model, _ = river_model(*as_river(record, 1)[1:])
    points = solve(build_model(sets, model)).points * np.where(record["maximize"], -1, 1)
    published = np.array(record["front"])
    assert len(points) == len(published)
    for first, second in ((points, published), (published, points)):
        sizes = abs(published).max(axis=0)
        assert (
            approximation_error(first / sizes, second / sizes, maximize=record["maximize"]) < 1e-5
        )


@pytest.mark.parametrize("name", ["pisinger", "mobkp", "mobkp-large"])
def test_published_knapsacks(data, name):
    for case in cases(data, f"knapsack/{name}.json.gz"):
        items = np.array(case["items"])
        profits = range(1, items.shape[1])
        model = all_of(np.stack((0 * items, items), axis=1))
        found = solve(
            model,
            maximize=dict.fromkeys(profits, True),
            limit={0: case["capacity"]},
            objectives=profits,
        )
        assert sorted(found.points[:, 1:].tolist()) == sorted(
            case.get("front") or [[case["optimum"]]]
        )
        assert ([*found.choices(-1).values()] @ items).tolist() == found.points[-1].tolist()


def test_items_that_bounds_hardly_settle_are_pruned_while_they_are_added(monkeypatch):
    weights = np.random.default_rng(5).integers(1, 201, 3000)
    items = [[(0, 0), (weight, -weight - 20)] for weight in weights.tolist()]
    lightest = np.sort(weights).cumsum()
    capacity = int(lightest[2100]) - 1  # just too little for one more, so the bound is far off
    largest, by_auto = [], long_sums._by_auto

    def noted(*given):
        found = by_auto(*given)
        largest.append(len(found[0]))
        return found

    monkeypatch.setattr(long_sums, "_by_auto", noted)
    best = solve(all_of(items), limit=(capacity, None), objectives=[1])
    assert best.points.tolist() == [[capacity, -capacity - 20 * 2100]]
    taken = [items[item][row] for item, row in best.choices(0).items()]
    assert np.sum(taken, axis=0).tolist() == best.points[0].tolist()
    assert max(largest) < capacity / 4
