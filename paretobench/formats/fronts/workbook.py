"""The reader for .xlsx. A sheet has titles and headers as text does, and is read as text."""

import io
import itertools
import re
import warnings
import zipfile
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from paretobench.core.tables.cells import has_unit, is_number, is_value
from paretobench.core.tables.table import Table
from paretobench.errors import InputError
from paretobench.formats.fronts import text
from paretobench.formats.fronts.lines import as_cell
from paretobench.formats.fronts.options import FileOptions

_INDEX = "xl/workbook.xml"
_TYPED_THOUSANDS = re.compile(r"(?m)(?:^|\t)([1-9]\d{0,2}\.\d{3})(?:\t|$)")
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_WORK_OUT = re.compile(rb'fullCalcOnLoad="(1|true)"')
_EMPTY_PER_FILLED, _FREE_ROWS, _FREE_CELLS = 50, 50_000, 2_000_000

Rows = dict[int, dict[int, str]]
"""The filled cells, by row and column from 1."""


class _Parser(WorkSheetParser):
    """Gives the stored results, and notes the formulas. It visits only stored cells."""

    formulas: list[tuple[str, str]]
    """The cells that each fills, and its text."""

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if (formula := element.find(FORMULA_TAG)) is not None:
            own = f"{get_column_letter(cell['column'])}{cell['row']}"
            cells = formula.get("ref", own) if formula.get("t") == "array" else own
            if cell["value"] is not None or element.get("t") != "str":  # or the result is ""
                shown = f"={formula.text or ''}"
                self.formulas.append((cells, shown if is_value(shown) else f"=({shown[1:]})"))
        return cell


def _spelt(value: object) -> str:
    if isinstance(value, float):  # with an exponent, 1.125 cannot be taken for 1125
        return repr(value) if "e" in repr(value) or value != value else f"{value!r}e0"
    return "" if value is None else as_cell(str(value).replace("−", "-"))


def _cells_of(book: Any, sheet: Any, index: bytes) -> tuple[Rows, list[int]]:
    """A sheet's cells, with a formula in place of a lacking result; and its hidden rows."""
    dates = {"date_formats": book._date_formats, "timedelta_formats": book._timedelta_formats}
    with sheet._get_source() as source:
        parser = _Parser(source, sheet._shared_strings, True, book.epoch, **dates)
        parser.formulas = []
        rows: Rows = {
            number: {cell["column"]: words for cell in cells if (words := _spelt(cell["value"]))}
            for number, cells in parser.parse()
        }
    filled = []
    for cells, formula in parser.formulas:
        left, top, right, bottom = (each or 1 for each in range_boundaries(cells))
        places = itertools.product(range(top, bottom + 1), range(left, right + 1))
        filled += [(row, column, formula) for row, column in itertools.islice(places, _FREE_ROWS)]
    # XlsxWriter stores 0 for every result, and leaves it to the spreadsheet to work them out.
    are_zeros = all(rows.get(row, {}).get(column, "0") == "0" for row, column, _ in filled)
    is_stale = _WORK_OUT.search(index) or (b'"manual"' in index and are_zeros)
    for row, column, formula in filled:
        if rows.setdefault(row, {}).get(column) in (None, "0")[: 1 + bool(is_stale)]:
            rows[row][column] = as_cell(formula)
    rows = {number: cells for number, cells in rows.items() if cells}
    hidden = (n for n, own in parser.row_dimensions.items() if own.get("hidden") in ("1", "true"))
    return rows, [number for number in map(int, hidden) if number in rows]


def _as_transitional(content: bytes) -> bytes:
    """A Strict workbook differs in little but its namespaces."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as strict, zipfile.ZipFile(copy, "w") as usual:
        for member in strict.namelist():
            known = rb"http://schemas.openxmlformats.org/\1/2006/"
            usual.writestr(member, _STRICT.sub(known, strict.read(member)))
    return copy.getvalue()


def _grid(rows: Rows, name: str) -> str:
    height, width = max(rows), max(2, *map(max, rows.values()))
    room = _EMPTY_PER_FILLED * sum(map(len, rows.values()))
    if height > room + _FREE_ROWS or height * width > room + _FREE_CELLS:
        row, column = max(((r, max(own)) for r, own in rows.items()), key=lambda at: at[0] * at[1])
        raise InputError(
            f"{name}: cell {get_column_letter(column)}{row} lies far from nearly all others; "
            "clear it, or copy the table to a sheet of its own"
        )
    lines = ["\t" * (width - 1)] * height
    for number, cells in rows.items():
        lines[number - 1] = "\t".join([cells.get(column, "") for column in range(1, width + 1)])
    return "\n".join(lines)


def _holds_numbers(rows: Rows) -> bool:
    counted = (
        sum(is_number(c) or c.lstrip('"')[:1] == "=" or has_unit(c) for c in own.values())
        for own in rows.values()
    )
    return any(count > 1 for count in counted)


def read(content: bytes, name: str, options: FileOptions) -> list[Table]:
    """A table for each sheet that has rows of numbers."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions
            index = zipfile.ZipFile(io.BytesIO(content)).read(_INDEX)
            content = _as_transitional(content) if _STRICT.search(index) else content
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {sheet.title: _cells_of(book, sheet, index) for sheet in book.worksheets}
    except MemoryError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{name}: the workbook is truncated or damaged") from error
    if not sheets:
        raise InputError(f"{name}: the workbook has no sheet that can be read; save it as CSV")
    filled = [title for title, (rows, _) in sheets.items() if rows]
    titles, tables = [t for t in filled if _holds_numbers(sheets[t][0])] or filled[:1], []
    for title in titles:
        called, (rows, hidden) = f"{name}, sheet {title!r}" if filled[1:] else name, sheets[title]
        grid = _grid(rows, called)
        tables.append(table := text.read(grid, called, options, tabbed="row"))
        if (typed := _TYPED_THOUSANDS.search(grid)) and not options.decimal:
            table.notes.append(f"{called}: the text {typed[1]} is read with a decimal point")
        if book[title].sheet_state != "visible":
            table.notes.append(f"{called}: this sheet is hidden, and is read all the same")
        if hidden:
            table.notes.append(f"{called}: hidden rows are read too, from row {hidden[0]}")
    for title in (each for each in filled if each not in titles):
        if any(re.search(r"\d", "".join(row.values())) for row in sheets[title][0].values()):
            for table in tables:
                table.notes.append(f"{name}: sheet {title!r} has no pair of numbers; left out")
    return tables or [Table(name, [], 0)]
