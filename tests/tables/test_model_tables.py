"""Frames in models: sets named by several columns, optional sets, and columns nobody asked for."""

import itertools

import numpy as np
import pandas as pd
import polars as pl
import pytest

from paretobench import all_of, one_of, pareto_front, pareto_sum, recurrence, scaled, solve

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
GEAR = {"slot": ["arm", "arm", "leg", "leg"], "weight": [2, 6, 3, 7], "defence": [10, 25, 12, 30]}
BEST = {"objectives": ["defence"], "maximize": {"defence": True}, "limit": {"weight": 9}}
OTHER_COLUMNS = {
    "needs": [None, "20 STR", None, "14 STR"],
    "ratio": [0.5, np.nan, np.inf, 1.0],
    "count": [1, None, 3, 4],
    "ID": [70011, 70015, 70019, 70023],
    "serial": [2**62 + 1, 2**62 + 3, 2**62 + 5, 2**62 + 7],
    "wait": pd.to_timedelta([1, 2, 3, 4], "h").to_pytimedelta().tolist(),
}


@pytest.mark.parametrize("name", OTHER_COLUMNS)
@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_column_that_nobody_asked_for_decides_nothing(frame, name):
    columns = GEAR | {"price": [0.5, 1.0, 1.5, 2.0], name: OTHER_COLUMNS[name]}
    apart = {
        slot: frame({k: v[at : at + 2] for k, v in columns.items()})
        for slot, at in (("arm", 0), ("leg", 2))
    }
    for model in (all_of(frame(columns), by="slot"), scaled(all_of(apart), {"weight": 1})):
        found = solve(model, **BEST)
        assert found.columns == ("weight", "defence", "price")
        assert found.points.tolist() == [[9, 40, 2.5]]


@pytest.mark.parametrize(
    "options",
    [{}, BEST | {"limit": {"ratio": 1}}, BEST | {"limit": (9, None)}, {"objectives": [1]}],
)
def test_a_fault_counts_if_its_column_is_named_or_all_are_needed(options):
    model = all_of(pd.DataFrame(GEAR | {"ratio": OTHER_COLUMNS["ratio"]}), by="slot")
    with pytest.raises(ValueError, match="row 1: nan is not a finite number in column 'ratio'"):
        solve(model, **options)


def test_a_column_that_is_spoilt_in_one_part_only():
    parts = [pd.DataFrame({"a": [1], "b": [2], "c": [cell]}) for cell in (3, "soon", 4)]
    assert solve(all_of(parts), objectives=["a"]).points.tolist() == [[3, 6]]
    with pytest.raises(ValueError, match="part 1 holds no numbers in column 'c'"):
        solve(one_of([all_of(parts)]))


def test_a_column_called_number_is_added_if_it_is_asked_for():
    model = all_of(pd.DataFrame(GEAR | {"number": [1, 2, 3, 4]}), by="slot")
    assert solve(model, objectives=["number"]).points.tolist() == [[5, 22, 4]]
    with pytest.raises(ValueError, match="seems to number the rows"):
        solve(model)


def test_a_set_named_by_two_columns():
    table = pd.DataFrame(
        [
            (0, "q", 10, 5),
            (0, "q", 20, 1),
            (0, "k", 10, 3),
            (0, "k", 20, 1),
            (1, "q", 10, 5),
            (1, "q", 20, 2),
        ],
        columns=["block", "module", "mb", "loss"],
    )
    best = solve(all_of(table, by=["block", "module"]), objectives="loss", limit={"mb": 50})
    assert best.points.tolist() == [[50, 6]]
    assert best.choices(0) == {(0, "q"): 1, (0, "k"): 2, (1, "q"): 5}
    assert best.to_frame().columns.tolist()[2:] == [(0, "q"), (0, "k"), (1, "q")]


@pytest.mark.parametrize("sets", [3, 40])
@pytest.mark.parametrize("form", ["table", "list", "dict"])
def test_optional_sets_equal_sets_with_a_row_of_zeros(sets, form):
    points = np.random.default_rng(sets).integers(-3, 30, (sets, 2, 2))
    table = pd.DataFrame(points.reshape(-1, 2), columns=["a", "b"]).assign(
        g=np.arange(2 * sets) // 2
    )
    parts = {"table": table, "list": list(points), "dict": dict(enumerate(points))}[form]
    found = solve(
        all_of(parts, by="g" if form == "table" else None, optional=True), maximize=(False, True)
    )
    with_zeros = [[(0, 0), *each] for each in points.tolist()]
    np.testing.assert_equal(found.points, pareto_sum(*with_zeros, maximize=(False, True)))
    frame = found.to_frame()
    for i in (0, len(found) // 2):
        choices = found.choices(i)
        taken = {g: row for g, row in choices.items() if row is not None}
        assert list(choices) == list(range(sets))
        assert frame.iloc[i, 2:].dropna().to_dict() == taken
        assert (
            sum(points[g, row % 2] for g, row in taken.items()).tolist() == found.points[i].tolist()
        )


def test_a_plain_list_of_projects_and_an_optional_model():
    projects = pd.DataFrame({"name": [*"pqrs"], "cost": [-4, 9, 14, 7], "saved": [6, 11, 8, 9]})
    best = solve(
        all_of(projects, optional=True),
        objectives="saved",
        maximize={"saved": True},
        limit={"cost": 12},
    )
    assert (best.points.tolist(), best.choices(0)) == ([[12, 26]], {0: 0, 1: 1, 2: None, 3: 3})
    found = solve(all_of({"trip": all_of({"up": [(1, -5)]})}, optional=True))
    assert [found.choices(i) for i in (0, 1)] == [{"trip": None}, {"trip": True, "up": 0}]


def test_a_bundle_called_all_and_a_set_called_max_are_kept():
    plans = pd.DataFrame(
        {"plan": ["phone", "tv", "all"], "price": [10, 20, 30], "value": [3, 5, 8]}
    )
    assert len(solve(plans, maximize={"value": True})) == 3
    ops = pd.DataFrame(
        {"op": ["conv", "conv", "relu", "max"], "ms": [3, 1, 2, 3], "loss": [0, 4, 1, 4]}
    )
    assert solve(all_of(ops, by="op")).points.tolist() == [[6, 9], [8, 5]]


def test_totals_within_the_sets_of_a_frame_are_left_out():
    rows = [("A", "small", 10, 2), ("A", "large", 20, 9), ("A", "Total", 30, 11)]
    rows += [("B", "small", 30, 1), ("B", "large", 40, 5), ("B", "Total", 70, 6)]
    table = pd.DataFrame(rows, columns=["site", "option", "cost", "gain"])
    with pytest.warns(UserWarning, match="'Total' holds the total of other rows, and is left out"):
        model = all_of(table.assign(ratio=table.gain / table.cost), by="site")
    best = solve(model, objectives="gain", maximize={"gain": True}, limit={"cost": 100})
    assert (best.points[0, 1], best.choices(0)) == (14, {"A": 1, "B": 4})


@pytest.mark.parametrize(
    ("call", "flip"), [*itertools.product([pareto_front, solve], [False, True])]
)
def test_a_summary_in_a_frame_is_refused_only_on_the_front(call, flip):
    frame = pd.DataFrame([(1, 9), (2, 6)], index=["a", "b"])
    frame.loc["min"] = frame.min()
    if flip:
        assert len(call(frame, maximize=True)) == 2
    else:
        with pytest.raises(ValueError, match=r"row 2: 'min' holds the minimum.*drop that row"):
            call(frame)


def test_units_that_differ_in_names_are_refused():
    first, second = (pd.DataFrame({f"way [{unit}]": [1], "up": [2]}) for unit in ("km", "m"))
    with pytest.raises(ValueError, match="in km, and set 2 has objective 1 in m"):
        pareto_sum(first, second)


LAYERS = {"layer": list("aabb"), "way": list("xyxy"), "mb": [4, 1, 6, 1], "loss": [0, 2, 0, 3]}


@pytest.mark.parametrize("index", [None, "layer", ["layer", "way"], ["way", "layer"]])
def test_sets_are_named_by_an_index_level_or_in_a_dict(index):
    table = pd.DataFrame(LAYERS).set_index(index) if index else LAYERS
    best = solve(all_of(table, by="layer"), objectives="loss", limit={"mb": 7})
    assert (best.points.tolist(), best.choices(0)) == ([[7, 2]], {"a": 1, "b": 2})


def test_states_are_named_by_an_index_level():
    steps = pd.DataFrame({"from": [None, "a"], "km": [1, 2]}, pd.Index(["a", "b"], name="to"))
    assert solve(recurrence(steps, state="to", uses="from")).points.tolist() == [[3]]


def test_huge_floats_matter_only_in_a_needed_column():
    model = all_of(pd.DataFrame(LAYERS).assign(x=1e308), by="layer")
    assert solve(model, objectives="loss", limit={"mb": 7}).points.tolist() == [[7, 2]]
    with pytest.raises(ValueError, match="'x' would overflow"):
        solve(model)
