"""The cells of an .xlsx workbook, by openpyxl's streaming reader."""

import datetime
import io
import itertools
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

import openpyxl
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet.formula import ArrayFormula

from paretobench.errors import InputError
from paretobench.tables.cells.grid import Batch, Grid, Line
from paretobench.tables.grammar import is_value
from paretobench.tables.table import CELL_END

INDEX = "xl/workbook.xml"
_STRICT_NAMESPACE = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_RESULTS_ARE_PLACEHOLDERS = re.compile(rb'fullCalcOnLoad="(1|true)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN_ROW = re.compile(rb'row r="(\d+)"[^>]* hidden="(?:1|true)"')
"""The streaming reader passes over merged ranges and hidden rows, so the XML is searched."""
_EMPTY_PER_FILLED, _FREE_ROWS, _FREE_CELLS = 50, 50_000, 2_000_000

Cells = dict[tuple[int, int], Any]
"""The values of the filled cells, by row and column from 1."""


class _Sheet(NamedTuple):
    title: str
    cells: Cells
    remarks: list[str]


def _as_transitional(content: bytes) -> bytes:
    """A Strict workbook with the namespaces that openpyxl knows."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as strict, zipfile.ZipFile(copy, "w") as usual:
        for member in strict.namelist():
            known = rb"http://schemas.openxmlformats.org/\1/2006/"
            usual.writestr(member, _STRICT_NAMESPACE.sub(known, strict.read(member)))
    return copy.getvalue()


def _stored_cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # the stated size may be wrong
    return (cell for row in sheet.iter_rows() for cell in row if hasattr(cell, "row"))


def _formulas(sheet: Any) -> Cells:
    """The text of the formula behind each cell that has one."""
    found: Cells = {}
    for cell in _stored_cells(sheet):
        if isinstance(cell.value, ArrayFormula):
            left, top, right, bottom = (each or 1 for each in range_boundaries(cell.value.ref))
            places = itertools.product(range(top, bottom + 1), range(left, right + 1))
            found |= dict.fromkeys(itertools.islice(places, _FREE_CELLS), cell.value.text)
        elif cell.data_type == "f":
            found[cell.row, cell.column] = cell.value if isinstance(cell.value, str) else "=?"
    return found


def _show_formulas_without_result(cells: Cells, formulas: Cells, index: bytes) -> None:
    """XlsxWriter stores 0 for every result, and leaves the calculation to the spreadsheet."""
    all_zero = not any(cells.get(place) for place in formulas)
    zero_is_no_result = _RESULTS_ARE_PLACEHOLDERS.search(index) or (
        all_zero and b'"manual"' in index
    )
    for place, formula in formulas.items():
        if place not in cells or (zero_is_no_result and cells[place] == 0):
            cells[place] = formula


def _fill_merged_rows(cells: Cells, xml: bytes) -> None:
    """Repeat the value of a merged range in each of its rows that holds anything else."""
    filled_rows = {row for row, _ in cells}
    last_row = max(filled_rows, default=0)
    for merged in _MERGED.findall(xml):
        left, top, _, bottom = (each or 1 for each in range_boundaries(merged.decode()))
        if (top, left) in cells:
            for row in filled_rows.intersection(range(top, min(bottom, last_row) + 1)):
                cells[row, left] = cells[top, left]


def _sheets(content: bytes) -> Iterator[_Sheet]:
    index = zipfile.ZipFile(io.BytesIO(content)).read(INDEX)
    if _STRICT_NAMESPACE.search(index):
        content = _as_transitional(content)
    reader: Any = ExcelReader(io.BytesIO(content), read_only=True, data_only=True)
    reader.read()
    members = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
    with_formulas = None
    for sheet in reader.wb.worksheets:
        xml = reader.archive.read(members[sheet.title])
        cells = {
            (cell.row, cell.column): "" if cell.value is None else cell.value
            for cell in _stored_cells(sheet)
            if cell.value is not None or cell.data_type == "str"  # a formula that gives ""
        }
        if _FORMULA.search(xml):
            with_formulas = with_formulas or openpyxl.load_workbook(io.BytesIO(content), True)
            _show_formulas_without_result(cells, _formulas(with_formulas[sheet.title]), index)
        cells = {place: value for place, value in cells.items() if value != ""}
        _fill_merged_rows(cells, xml)
        remarks = []
        if sheet.sheet_state != "visible":
            remarks.append("this sheet is hidden, and is read all the same")
        if hidden := {row for row, _ in cells} & {*map(int, _HIDDEN_ROW.findall(xml))}:
            remarks.append(f"hidden rows are read too, from row {min(hidden)}")
        yield _Sheet(sheet.title, cells, remarks)


def _spelt(value: object) -> str:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", unescape(value)).replace(CELL_END, "")
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value)


def _grid(sheet: _Sheet, name: str) -> Grid:
    height, width = (max(each) for each in zip(*sheet.cells, strict=True))
    room = _EMPTY_PER_FILLED * len(sheet.cells)
    if height > room + _FREE_ROWS or height * width > room + _FREE_CELLS:
        row, column = max(sheet.cells, key=lambda place: place[0] * place[1])
        raise InputError(
            f"{name}: cell {get_column_letter(column)}{row} lies far from nearly all others; "
            "clear it, or copy the table to a sheet of its own"
        )
    rows = [[""] * max(2, width) for _ in range(height)]
    for (row, column), value in sheet.cells.items():
        rows[row - 1][column - 1] = _spelt(value)
    lines = [
        Line(number, cells, "" if any(cells[1:]) else cells[0])  # a lone cell may be a comment
        for number, cells in enumerate(rows, 1)
    ]
    fractional = {column - 1 for (_, column), value in sheet.cells.items() if type(value) is float}
    notes = [f"{name}: {remark}" for remark in sheet.remarks]
    return Grid(name, [Batch.of(lines)], None, "row", fractional, notes=notes)


def _numbers_in_a_row(sheet: _Sheet) -> int:
    """The most numbers that one row of a sheet holds, counted up to two."""
    rows = set()
    for (row, _), value in sheet.cells.items():
        if isinstance(value, int | float) or (isinstance(value, str) and is_value(value)):
            if row in rows:
                return 2
            rows.add(row)
    return min(len(rows), 1)


def read(content: bytes, name: str) -> list[Grid]:
    """A grid for each sheet that has rows of numbers. Other sheets are taken for notes."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions
            sheets = [sheet for sheet in _sheets(content) if sheet.cells]
    except MemoryError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{name}: the workbook is truncated or damaged") from error
    if not sheets:
        return [Grid(name, [])]
    counts = [*map(_numbers_in_a_row, sheets)]
    grids: list[Grid] = []
    notes = []
    for sheet, count in zip(sheets, counts, strict=True):
        if count == max(counts) and (count or not grids):
            grids.append(_grid(sheet, f"{name}, sheet {sheet.title!r}" if sheets[1:] else name))
        elif count:
            notes.append(f"{name}: sheet {sheet.title!r} has no pair of numbers; left out")
    for grid in grids:
        grid.notes += notes
    return grids
