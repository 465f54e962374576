"""Workbooks and Arrow as their specifications have them, and frames in the library."""

import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xlsxwriter
from astropy import table, units
from front_tools import values
from pyarrow import parquet

from paretobench import all_of, min_plus, pareto_front, pareto_sum
from paretobench.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
POINTS = [[1, 9], [2, 5], [4, 4]]


def by_xlsxwriter(fill):
    book = xlsxwriter.Workbook(stream := io.BytesIO())
    sheet = book.add_worksheet()
    for row, cells in enumerate([["cost", "time"], *POINTS]):
        sheet.write_row(row, 0, cells)
    fill(book, sheet)
    book.close()
    return stream.getvalue()


def edited(content, *changes):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(copy := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            member = old.read(name)
            for before, after in changes:
                member = member.replace(before, after)
            new.writestr(name, member)
    return copy.getvalue()


@pytest.mark.parametrize("flag", [b"1", b"true"])
@pytest.mark.parametrize(
    "fill",
    [
        lambda _, sheet: sheet.write_array_formula("B2:B4", "{=12/A2:A4}"),
        lambda _, sheet: sheet.write_formula("B3", "=_xlfn.XLOOKUP(A3,A:A,A:A)"),
        lambda _, sheet: sheet.write_formula("B3", "=rate"),
        lambda book, sheet: (book.set_calc_mode("manual"), sheet.write_formula("B3", "=A3+1")),
    ],
)
def test_a_formula_without_its_result_is_refused(read, fill, flag):
    with pytest.raises(InputError, match="let a spreadsheet save"):
        read(edited(by_xlsxwriter(fill), (b'fullCalcOnLoad="1"', b'fullCalcOnLoad="%s"' % flag)))


def test_a_result_of_zero_from_a_spreadsheet_is_zero(read):
    content = by_xlsxwriter(lambda _, sheet: sheet.write_formula("B4", "=A4-4"))
    assert values(read(edited(content, (b' fullCalcOnLoad="1"', b""))))[-1] == [4, 0]


@pytest.mark.parametrize("choice", [2, "each"])
def test_a_sheet_of_formulas_is_not_passed_over(read, choice):
    content = by_xlsxwriter(lambda book, _: book.add_worksheet().write_row(0, 0, ["=1+1", "=2+2"]))
    with pytest.raises(InputError, match="Sheet2"):
        read(content, sets=(choice,))


def test_a_strict_workbook(read):
    changes = [
        (b"schemas.openxmlformats.org/%s/2006/" % part, b"purl.oclc.org/ooxml/%s/" % part)
        for part in (b"spreadsheetml", b"officeDocument")
    ]
    assert values(read(edited(by_xlsxwriter(lambda *_: None), *changes))) == POINTS


def test_a_hidden_sheet_is_named(read):
    def fill(book, sheet):
        book.add_worksheet().activate()
        sheet.hide()

    assert "this sheet is hidden" in read(by_xlsxwriter(fill)).notes[0]


def test_far_and_hidden_cells(read):
    book = openpyxl.Workbook()
    for point in POINTS:
        book.active.append(point)
    book.active["AMJ1048576"].font = openpyxl.styles.Font(bold=True)
    book.active.row_dimensions[2].hidden = True
    book.save(stream := io.BytesIO())
    fronts = read(stream.getvalue())
    assert values(fronts) == POINTS
    assert "hidden rows are read too, from row 2" in fronts.notes[0]
    book.active["XFD1048576"] = "end"
    book.save(stream := io.BytesIO())
    with pytest.raises(InputError, match="XFD1048576 lies far"):
        read(stream.getvalue())


def test_the_stored_index_of_pandas_is_no_objective():
    frame = pd.DataFrame({"cost": [5, 9, 1, 2, 7, 3], "time": [5, 9, 9, 5, 7, 4]}).iloc[
        [0, 2, 3, 5]
    ]
    for load in (parquet.read_table, pl.read_parquet):
        assert pareto_front(load(io.BytesIO(frame.to_parquet()))).tolist() == [
            [1, 9],
            [2, 5],
            [3, 4],
        ]


@pytest.mark.parametrize("index", [pd.Index([1, 2, 4], name="w"), pd.RangeIndex(1, 4, name="w")])
def test_a_named_index_is_read_as_in_the_csv(read, index):
    frame = pd.DataFrame({"p": [9, 5, 4]}, index)
    assert values(read(frame.to_parquet())) == values(read(frame.to_csv()))


def test_a_named_range_beside_two_objectives_is_none(read):
    frame = pd.DataFrame(POINTS, pd.RangeIndex(3, name="trial"), ["a", "b"])
    assert values(read(frame.to_parquet())) == POINTS


def test_the_types_of_arrow(read):
    numbers = dict(zip("ab", zip(*POINTS, strict=True), strict=True))
    kinds = pl.Series(["u", "v", "u"], dtype=pl.Categorical)
    assert (
        values(read(pl.DataFrame(numbers | {"kind": kinds}).write_ipc(None).getvalue())) == POINTS
    )
    times = pa.array([1, None, 3], pa.time64("ns"))
    parquet.write_table(pa.table(numbers | {"at": times}), stream := io.BytesIO())
    assert values(read(stream.getvalue())) == POINTS
    named = numbers | {"name": ["u", "v", "w"]}
    for frame in (pa.record_batch(named), table.Table(named)):
        assert pareto_front(frame).tolist() == POINTS


def test_units_are_never_dropped():
    with pytest.raises(ValueError, match="b is in m and an earlier set is in km"):
        min_plus([1, 2] * units.km, [1, 2] * units.m)
    records = np.array([(1.0, 2.0)], "f8,f8")
    with pytest.raises(ValueError, match="convert them to one unit"):
        pareto_sum(units.Quantity(records, "km,h"), units.Quantity(records, "m,h"))
    with pytest.raises(ValueError, match="convert them to one unit"):
        pareto_sum(*(table.QTable({"a": [1] * unit, "b": [2]}) for unit in (units.km, units.m)))


@pytest.mark.parametrize(
    "column",
    [
        pd.to_datetime(["2024-01-03", "2024-01-01"]),
        pd.to_datetime(["2024-01-03", "2024-01-01"], utc=True),
        [datetime.date(2024, 1, 3), None],
        [True, False],
    ],
)
def test_a_column_of_dates_or_booleans_gets_a_warning(column):
    frame = pd.DataFrame({"price": [10, 20], "km": [5, 9], "arrival": column})
    with pytest.warns(UserWarning, match="'arrival' holds dates or booleans"):
        assert pareto_front(frame).tolist() == [[10, 5]]
    with pytest.warns(UserWarning, match="'arrival' holds dates or booleans"):
        all_of(frame.assign(part="a"), by="part")


def test_a_series_says_by_name_what_is_maximised():
    frame = pd.DataFrame({"cost": [1, 2, 3], "acc": [0.5, 0.9, 0.7]})
    found = pareto_front(frame, maximize=pd.Series({"acc": True, "cost": False}))
    assert found.tolist() == [[1, 0.5], [2, 0.9]]


def test_large_integers_beside_floats_add_unless_they_would_be_rounded():
    assert pareto_sum([(2**60, 0.5)], [(2**60, 1)]).tolist() == [[2**61, 1.5]]
    with pytest.raises(ValueError, match="would be rounded"):
        pareto_sum([(2**60, 0.5)], [(1, 1)])


@pytest.mark.parametrize(
    ("call", "way_out"),
    [
        (lambda frame: pareto_sum([frame, frame]), r"pareto_sum\(\*sets\)"),
        (lambda frame: pareto_sum([POINTS, POINTS]), r"pareto_sum\(\*sets\)"),
        (
            lambda frame: pareto_sum([np.array(POINTS), np.array(POINTS[1:])]),
            r"pareto_sum\(\*sets\)",
        ),
        (lambda frame: pareto_front(pl.from_pandas(frame).lazy()), r"\.collect\(\)"),
        (
            lambda frame: pareto_sum(frame, frame, max_points=5),
            r"solve\(all_of\(sets\), max_points",
        ),
        (lambda frame: pareto_sum(frame, frame, t=2, weak="no"), "weak must be True or False"),
    ],
)
def test_a_mistake_is_named_with_the_way_out(call, way_out):
    with pytest.raises(ValueError, match=way_out):
        call(pd.DataFrame(POINTS, columns=["a", "b"]))
