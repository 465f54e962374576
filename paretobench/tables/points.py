"""The stage from chosen columns to numbers. A row is a point, or is skipped or refused by name."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.types import LAST_EXACT_FLOAT, Array, Ints
from paretobench.tables import groups
from paretobench.tables.decimals import BAD, MISSING, TOO_MANY_DIGITS, Numbers
from paretobench.tables.grammar import (
    Mark,
    is_amount,
    is_duration,
    is_number,
    is_word,
    parse_amount,
)
from paretobench.tables.numerals import decimal_mark, read_numbers
from paretobench.tables.options import FileOptions, Reading
from paretobench.tables.selection import Selection
from paretobench.tables.summaries import Summaries
from paretobench.tables.table import Table, TextColumn, counted

_LARGEST_SAFE_EXPONENT = 280
_MOST_SUMMARY_NOTES = 3
_KEEP_OR_DROP = "--drop-rows leaves out such rows, and --keep-rows reads them as points"


@dataclass(frozen=True)
class TablePoints:
    """The rows of a table that are points."""

    selection: Selection
    rows: Array
    columns: dict[int, Numbers]
    """The numbers of each deciding column, and of each extra one that is clean."""
    sets: Ints | None = None
    """In a long table, the set of each row, as a place in `set_names`."""
    set_names: Sequence[str] = ()

    def take(self, places: slice | Array) -> "TablePoints":
        return replace(
            self,
            rows=self.rows[places],
            columns={c: numbers.take(places) for c, numbers in self.columns.items()},
            sets=None if self.sets is None else self.sets[places],
        )

    def without(self, places: Sequence[int] | Array) -> "TablePoints":
        return self.take(np.delete(np.arange(len(self.rows)), places)) if len(places) else self


def _note_skipped(table: Table, rows: Array, what: str) -> None:
    if len(rows):
        count = counted(len(rows), "row")
        table.notes.append(f"{table.name}: skipped {count} {what}, from {table.line(rows[0])}")
        table.skip_rows(rows, f"row {what}")


def _refuse_comments_like_points(selection: Selection) -> None:
    table = selection.table
    for line, cells in table.comments_like_rows.items():
        if not any(is_word(cells[c]) for c in selection.deciding):
            raise InputError(
                f"{table.at_lines(line)}: {cells[0][:40]!r} could start a comment or a row; "
                f"{_KEEP_OR_DROP}"
            )


def _without_empty_rows(points: TablePoints) -> TablePoints:
    """Empty rows below the last point are a spreadsheet's padding, and get no remark."""
    table = points.selection.table
    points = points.without(table.empty_rows)
    empty = np.array(table.empty_rows, np.int64)
    _note_skipped(table, empty[empty < points.rows.max(initial=0)], "with nothing in any cell")
    return points


def _without_summaries(points: TablePoints, maximize: Sequence[bool], drop: bool) -> TablePoints:
    table = points.selection.table
    summaries = Summaries(points.selection, points.rows, points.sets)
    if not summaries:
        return points
    columns = list(points.columns.values())
    left_out, others = summaries.judge(columns)
    if drop:
        left_out = np.union1d(left_out, others)
    elif (place := summaries.first_on_front(others, left_out, columns, maximize)) is not None:
        raise InputError(f"{summaries.describe(place)}; {_KEEP_OR_DROP}")
    for place in left_out[:_MOST_SUMMARY_NOTES].tolist():
        way_back = "" if drop else "; --keep-rows keeps it"
        table.notes.append(f"{summaries.describe(place)}, and is left out{way_back}")
    if more := len(left_out[_MOST_SUMMARY_NOTES:]):
        table.notes.append(f"{table.name}: likewise {counted(more, 'more row')}")
    table.skip_rows(points.rows[left_out], "summary")
    return points.without(left_out)


def _without_missing(points: TablePoints, may_lose_sets: bool) -> TablePoints:
    table = points.selection.table
    is_missing = np.any([each.exponents == MISSING for each in points.columns.values()], axis=0)
    _note_skipped(table, points.rows[is_missing], "with a missing value")
    if points.sets is not None and not may_lose_sets:
        lost = np.setdiff1d(points.sets[is_missing], [-1, *points.sets[~is_missing].tolist()])
        if len(lost):
            name = points.set_names[lost[0]]
            raise InputError(f"{table.name}: every row of the set {name!r} lacks a value")
    return points.without(np.flatnonzero(is_missing))


def _cell_fault(table: Table, row: int, c: int, code: int, mark: Mark) -> str:
    """What is wrong with a cell that is missing or bad, and what to do."""
    column, where = table.columns[c], f"in column {table.column_name(c)}"
    cell = column.cell(row)
    fault = f"{cell[:40]!r} is not a finite number {where}"
    if code == MISSING:
        fault = f"{fault}, so a value is missing" if cell else f"a value is missing {where}"
        return f"{fault}; fill it in, with 0 if it means none, or let --skip-missing drop such rows"
    if is_duration(cell):
        return f"{cell!r} is a duration {where}; convert the column to a number of seconds first"
    if isinstance(column, TextColumn) and parse_amount(cell, column.mark or mark):
        return f"{cell!r} has another unit than other cells {where}; convert them to one unit"
    if isinstance(column, TextColumn) and is_amount(cell):
        return f"{cell!r} has another decimal mark than other values {where}"
    if is_number(cell):
        return f"{cell!r} is stored as text {where}; convert the column to numbers"
    if cell.startswith("="):
        return f"{fault}; let a spreadsheet save the file, so that it holds the formula's result"
    if row == 0 and not table.headers and table.lines is not None:
        return f"{fault}; if this line is the header, give --header yes"
    return fault


def _overflows(numbers: Numbers) -> Array:
    """The places of the numbers that are too large for float64."""
    exponents = numbers.exponents
    if ((exponents > _LARGEST_SAFE_EXPONENT) | (exponents == TOO_MANY_DIGITS)).any():
        return np.flatnonzero(np.isinf(numbers.floats()))
    return np.empty(0, np.int64)


def _refuse_faults(points: TablePoints, mark: Mark) -> None:
    table = points.selection.table
    faults = [
        (int(points.rows[place]), c, int(numbers.exponents[place]))
        for c, numbers in points.columns.items()
        for place in np.flatnonzero(numbers.exponents <= MISSING)[:1]
    ]
    if faults:
        row, c, code = min(faults, key=lambda fault: (fault[0], fault[2] != BAD))
        raise InputError(f"{table.place(row)}: {_cell_fault(table, row, c, code, mark)}")
    for c, numbers in points.columns.items():
        for row in points.rows[_overflows(numbers)[:1]]:
            raise InputError(
                f"{table.place(row)}: a value is too large for float64 "
                f"in column {table.column_name(c)}"
            )
    if points.sets is not None and (points.sets < 0).any():
        row = points.rows[np.argmax(points.sets < 0)]
        empty = next(column for column in points.selection.group if not column.cell(row))
        name = table.column_name(table.columns.index(empty)) if empty in table.columns else "index"
        raise InputError(
            f"{table.place(row)}: the cell that --group goes by is empty in column {name}; "
            "give every row the name of its set"
        )


def _clean_extras(points: TablePoints, given_mark: str | None) -> dict[int, Numbers]:
    """The extra columns that have an unambiguous number of moderate size in every point's row."""
    table, found = points.selection.table, {}
    for c in points.selection.extras:
        try:
            mark = decimal_mark(replace(table, notes=[]), [c, *points.columns], given_mark)
        except InputError:
            continue
        numbers = read_numbers(table.columns[c], mark).take(points.rows)
        if (numbers.exponents > MISSING).all():
            with np.errstate(over="ignore"):
                if abs(numbers.floats()).sum() < LAST_EXACT_FLOAT:
                    found[c] = numbers
    return found


def read_points(
    selection: Selection,
    reading: Reading,
    options: FileOptions,
    maximize: Sequence[bool] = (),
    *,
    optional: bool = False,
) -> TablePoints:
    """The points of a table. `maximize` has the direction of each of the selection's columns."""
    table, deciding = selection.table, selection.deciding
    rows = np.arange(table.size, dtype=np.int32 if table.size < 2**31 else np.int64)
    if not reading.summaries:
        _refuse_comments_like_points(selection)
    if not deciding or not table.size:
        return TablePoints(selection, rows[:0], {})
    mark = decimal_mark(table, deciding, options.decimal)
    columns = {c: read_numbers(table.columns[c], mark) for c in deciding}
    points = _without_empty_rows(TablePoints(selection, rows, columns))
    if selection.group:
        sets, names = groups.sets_by_text(selection, points.rows)
        points = replace(points, sets=sets, set_names=names)
    if reading.summaries != "keep":
        flags = [maximize[selection.columns.index(c)] for c in deciding]
        points = _without_summaries(points, flags, drop=reading.summaries == "drop")
    if reading.skip_missing:
        points = _without_missing(points, may_lose_sets=optional)
    _refuse_faults(points, mark)
    return replace(points, columns=points.columns | _clean_extras(points, options.decimal))
