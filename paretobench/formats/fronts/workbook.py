"""The reader for .xlsx. A sheet has titles and headers as text does, and is read as text."""

import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from paretobench.core.tables.cells import is_number
from paretobench.core.tables.table import Table
from paretobench.errors import InputError
from paretobench.formats.fronts import text
from paretobench.formats.fronts.options import FileOptions

_INDEX = "xl/workbook.xml"
_TYPED_THOUSANDS = re.compile(r"(?m)(?:^|\t)([1-9]\d{0,2}\.\d{3})(?:\t|$)")


def _spelt(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):  # with an exponent, 1.125 cannot be taken for 1125
        return repr(value) if "e" in repr(value) or value != value else f"{value!r}e0"
    words = " ".join(str(value).replace("−", "-").split())
    return '"' + words.replace('"', '""') + '"' if '"' in words else words


def _rows(book: Any, title: str) -> Iterator[tuple[Any, ...]]:
    sheet = book[title]
    sheet.reset_dimensions()  # some writers state them wrongly
    yield from sheet.iter_rows(values_only=True)


def _sheet_lines(values: Any, formulas: Any, title: str, unworked: tuple[object, ...]) -> list[str]:
    """A formula whose stored result is one of the `unworked` stands as itself."""
    lines, gaps = [], False
    for row in _rows(values, title):
        lines.append("\t".join(map(_spelt, row)))
        gaps = gaps or any(value in row for value in unworked)
    if gaps:
        for line, row in enumerate(_rows(formulas, title)):
            if any(isinstance(cell, str) and cell.startswith("=") for cell in row):
                cells = itertools.zip_longest(lines[line].split("\t"), map(_spelt, row))
                blank = [*map(_spelt, unworked), None]
                lines[line] = "\t".join((f if v in blank else v) or "" for v, f in cells)
    return lines


def _holds_numbers(lines: list[str]) -> bool:
    return any(sum(map(is_number, line.split("\t"))) > 1 for line in lines)


def read(content: bytes, name: str, options: FileOptions) -> list[Table]:
    """A table for each sheet that has rows of numbers."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            # XlsxWriter stores 0 for every result, and asks the spreadsheet to work them out.
            stale = b'fullCalcOnLoad="1"' in zipfile.ZipFile(io.BytesIO(content)).read(_INDEX)
            titles = [sheet.title for sheet in values.worksheets]
            sheets = {t: _sheet_lines(values, formulas, t, (None, 0)[: 1 + stale]) for t in titles}
    except MemoryError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{name}: the workbook is truncated or damaged") from error
    filled = [title for title, lines in sheets.items() if any(map(str.strip, lines))]
    tables = []
    for title in [t for t in filled if _holds_numbers(sheets[t])] or filled[:1]:
        width = max(2, max(line.count("\t") + 1 for line in sheets[title]))
        grid = "\n".join(line + "\t" * (width - 1 - line.count("\t")) for line in sheets[title])
        called = f"{name}, sheet {title!r}" if len(filled) > 1 else name
        tables.append(text.read(grid, called, options, sheet=True))
        if (typed := _TYPED_THOUSANDS.search(grid)) and not options.decimal:
            tables[-1].notes.append(f"{called}: the text {typed[1]} is read with a decimal point")
    return tables or [Table(name, [], 0)]
