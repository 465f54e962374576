"""Frames, iterables and Python's exact numbers are added as they are meant, or refused."""

import collections
import datetime
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from paretobench import approximation_error, pareto_front, pareto_sum

PAIRS = [(1, 9), (2, 6)]
FRAMES = {
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
    "arrow": pa.table,
    "records": lambda columns: pd.DataFrame(columns).to_records(index=False),
    "struct": lambda columns: pl.DataFrame(columns).to_struct(),
    "rows": lambda columns: list(pd.DataFrame(columns).to_records(index=False)),
    "dicts": lambda columns: pd.DataFrame(columns).to_dict("records"),
}


@pytest.mark.parametrize("first", FRAMES)
@pytest.mark.parametrize("second", FRAMES)
def test_frames_are_matched_by_name(first, second):
    p = FRAMES[first]({"cost": [1], "time": [9]})
    q = FRAMES[second]({"Time [h]": [90], "plan": ["#1"], "COST": [10]})
    assert pareto_sum(p, q).tolist() == [[11, 99]]
    assert approximation_error(q, p) == 81


@pytest.mark.parametrize("library", ["pandas", "polars"])
@pytest.mark.parametrize(
    "columns",
    [
        {"cost": [1, 2, 3], "time": [9, 6, 7]},
        {"cost": [1, 2, 3], "time": [0.1, 0.2, 0.05], "risk": [5.0, 4.0, 3.0]},
        {"cost": [2**53 + 1, 2], "time": [0.5, 1.5]},
        {"cost": [2**62, 2], "time": [1, 2]},
        {"cost": [1.0, float("nan")], "time": [2, 1]},
        {"cost": [1, 2], "time": np.float32([0.2, 0.1])},
        {"index": [0, 1], "cost": [2, 1], "time": [2, 1]},
        {"id": [0, 1], "cost": [2, 1], "time": [2, 1]},
        {"cost": [2, 1], "time": [1, 2], "is_new": [True, False]},
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_frame_of_numbers_is_read_as_any_other_table(library, columns):
    def outcome(table):
        try:
            total = pareto_sum(table, table, limit={"time": 0.2 if "risk" in columns else 99})
        except (ValueError, UserWarning) as error:
            return str(error)
        return total.dtype, total.tolist()

    assert outcome(FRAMES[library](columns)) == outcome(FRAMES["records"](columns))


def test_named_tuples_are_matched_by_name():
    one, other = (collections.namedtuple("Plan", names) for names in ("cost time", "time cost"))
    assert pareto_sum([one(1, 9)], [other(90, 10)]).tolist() == [[11, 99]]


def test_other_names_go_by_position():
    frames = [pd.DataFrame(PAIRS[:1], columns=names) for names in (["a", "b"], [0, 1], [1, 2])]
    assert pareto_sum(*frames).tolist() == [[3, 27]]


@pytest.mark.parametrize(
    "make",
    [
        lambda: zip([1, 2], [9, 6], strict=True),
        lambda: set(PAIRS),
        lambda: dict(PAIRS).items(),
        lambda: (map(int, pair) for pair in PAIRS),
        lambda: collections.deque(PAIRS),
        lambda: pd.Series([[*pair] for pair in PAIRS], index=[5, 3]),
        lambda: pl.Series([[*pair] for pair in PAIRS]),
        lambda: list(np.ma.array(PAIRS)),
        lambda: pd.DataFrame(PAIRS).astype("category"),
        lambda: pd.DataFrame(PAIRS).reset_index(),
        lambda: [row for _, row in pd.DataFrame(PAIRS).iterrows()],
    ],
)
def test_any_iterable_of_pairs(make):
    np.testing.assert_array_equal(pareto_front(make()), np.array(PAIRS), strict=True)


@pytest.mark.parametrize("kind", [Decimal, Fraction])
@pytest.mark.parametrize("container", [list, pd.DataFrame, lambda rows: np.array(rows, object)])
def test_exact_numbers_add_exactly(kind, container):
    p, q = [(kind("0.1"), 0), (kind(0), 5)], [(kind("0.2"), 3), (kind("0.3"), 0)]
    expected = [[0.2, 8], [0.3, 3], [0.4, 0]]
    assert pareto_sum(container(p), container(q)).tolist() == expected
    assert pareto_sum(container(p), np.array(q, float)).tolist() == expected
    assert pareto_sum(p, q, t=0.25, weak=True).tolist() == [[0.25, 8], [0.5, 3], [0.75, 0]]
    assert approximation_error([(kind("0.3"), 0)], [(kind("0.1"), 0)]) == 0.2


def test_numbers_too_long_to_add_exactly_get_a_warning():
    with pytest.warns(UserWarning, match="added as float64"):
        assert pareto_sum([(Fraction(1, 3), 0)], [(1, 1)]).tolist() == [[1 / 3 + 1, 1]]


def test_a_closing_total_is_no_point():
    frame = pd.DataFrame(PAIRS, index=["a", "b"])
    frame.loc["Total"] = frame.sum()
    with pytest.warns(UserWarning, match="'Total' holds the total"):
        assert pareto_front(frame, maximize=True).tolist() == [[1, 9], [2, 6]]


def test_a_large_integer_that_float64_holds_is_taken():
    assert pareto_front([(10**18, 0.5), (0, 1.5)]).tolist() == [[0, 1.5], [1e18, 0.5]]


class Quantity(np.ndarray):
    def of(self, unit):
        self.unit = unit
        return self


LARGE = {"t": [2**53, 2**53 + 1], "c": [9.5, 6.5]}
HOUR = np.timedelta64(1, "h")


@pytest.mark.parametrize(
    ("sets", "cause"),
    [
        *(([frame(LARGE)], "would be rounded") for frame in FRAMES.values()),
        ([[(2**53 + 1, 9.5)]], "would be rounded"),
        ([[(2**53 + 1, 1), (0.5, 2)]], "would be rounded"),
        ([np.array([(2**53 + 1, 1)]), [(0.5, 2)]], "would be rounded"),
        ([[(2**53, 0.5)], [(1, 0.5)]], "would be rounded"),
        ([[(Decimal("1.00000000000000001"), 1), (Decimal(1), 2)]], "cannot tell apart"),
        ([[(HOUR, 9.5)], [(np.timedelta64(30, "m"), 1.5)]], "duration"),
        ([[(HOUR, 9)]], "same unit of time"),
        ([[(datetime.timedelta(1), 9)]], "duration"),
        ([pd.DataFrame({"a": [HOUR], "b": [1]})], "same unit of time"),
        ([pl.DataFrame({"a": [datetime.timedelta(1)], "b": [1]})], "duration"),
        ([pl.DataFrame({"a": [datetime.timedelta(1)], "b": [1], "c": [1]})], "duration"),
        ([np.ones((1, 2)).view(Quantity).of(unit) for unit in ("km", "m")], "one unit"),
        ([list(np.ma.array([(1, 9), (-999, -999)], mask=[(0, 0), (1, 1)]))], "row 1 has masked"),
        ([pl.DataFrame({"a": [1, None], "b": [2, 1]})], "row 1"),
        ([pa.table({"a": [1, None], "b": [2, 1]})], "row 1"),
        ([pd.DataFrame({"a": [1, None], "b": [2, 1]}, dtype="Int64")], "row 1"),
        ([pd.DataFrame({"a": ["1.5"], "b": [2], "id": [0]})], "3 numeric columns"),
        ([list(np.ma.array([(1, 9)], dtype="i8,i8", mask=[(1, 1)]))], "row 0: masked"),
        ([pd.DataFrame({"trial": [0], "cost": [5], "time": [None]})], "number the rows"),
        ([pd.Series([[1, 9], None])], "row 1: None"),
        ([[{1, 9}, {2, 6}]], "in order"),
        ([{"a": (1, 9), "b": (2, 6)}], "mapping"),
        ([[{"cost": 1, "time": 9}], [{"time": 1, "price": 9}]], "neither by name"),
        ([[{"price": 1, "mass": 9}], [{"price": 1, "watts": 9}]], "neither by name"),
        ([pd.DataFrame({"a": ["0", "1,250"], "b": [2, 1]})], "row 1: '1,250' is text"),
        ([[{"a": 1, "b": 9}], [{"b": 1, "a": 9}], PAIRS], "other order"),
    ],
)
def test_what_would_be_misread_is_refused(sets, cause):
    with pytest.raises(ValueError, match=cause):
        pareto_sum(*sets)
