"""Models from tables, and options that go by column name."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from small_sets import LONG, P, Q

from paretobench import all_of, approximation_error, pareto_front, pareto_sum, scaled, solve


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


def test_an_option_called_max_is_no_summary():
    rows = [("a", "low", 1, 2), ("a", "high", 5, 9), ("b", "low", 2, 3), ("b", "max", 5, 9)]
    model = all_of(pd.DataFrame(rows, columns=["part", "option", "cost", "gain"]), by="part")
    assert solve(model, maximize={"gain": True}, objectives="gain").points.tolist() == [[10, 18]]
