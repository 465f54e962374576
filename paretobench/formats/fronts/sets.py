"""From a table's objectives to sets: which rows are points, and where one set ends."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from paretobench.core.tables.cells import has_unit, is_duration, is_failed, is_missing
from paretobench.core.tables.decimals import BAD, MISSING, TOO_MANY_DIGITS, Numbers, from_binary
from paretobench.core.tables.objectives import Picked
from paretobench.core.tables.table import Table
from paretobench.core.tables.totals import rows_before_totals
from paretobench.errors import InputError
from paretobench.formats.fronts.columns import settle_decimal_mark
from paretobench.formats.fronts.options import FileOptions
from paretobench.primitives.types import Array, Floats

ADVICE = "--sets N takes the Nth, --sets merge their union, --sets each adds them all"
_LARGEST_SAFE_EXPONENT = 280


@dataclass(frozen=True)
class Part:
    """The rows of a table that make one set."""

    label: str
    rows: Array
    columns: list[Numbers]

    def take(self, some: slice | Array) -> "Part":
        return Part(self.label, self.rows[some], [column.take(some) for column in self.columns])


def _refuse_first(picked: Picked, part: Part) -> None:
    """Refuse the first cell that is missing or bad."""
    found = [
        (int(part.rows[at]), int(column.exponents[at]), c)
        for c, column in zip(picked.columns, part.columns, strict=True)
        for at in np.flatnonzero(column.exponents <= MISSING)[:1]
    ]
    if found:
        row, fault, c = min(found)
        cell = picked.table.columns[c].cell(row)
        problem = f"{cell[:40]!r} is not a finite number" if cell else ""
        if is_duration(cell):
            problem = f"{cell!r} is a duration; convert the column to a number of seconds first"
        elif has_unit(cell):
            problem += "; a unit is read only if every cell of its column has the same"
        elif fault == MISSING or is_failed(cell):
            problem += f"{'; ' if cell else ''}a value is missing; --skip-missing drops such rows"
        elif cell.startswith("="):
            problem += "; let a spreadsheet save the file, so that it holds the formula's result"
        raise InputError(f"{picked.table.place(row)}: {problem}")


def _refuse_overflow(table: Table, part: Part) -> None:
    for column in part.columns:
        exponents = column.exponents
        if ((exponents > _LARGEST_SAFE_EXPONENT) | (exponents == TOO_MANY_DIGITS)).any():
            for at in np.flatnonzero(np.isinf(column.floats()))[:1]:
                raise InputError(f"{table.place(part.rows[at])}: a value is too large for float64")


def _note_dropped(table: Table, rows: Array, what: str) -> None:
    if len(rows):
        count = f"{len(rows):,} row{'s' * (len(rows) > 1)}"
        table.notes.append(f"{table.name}: skipped {count} {what}, from {table.line(rows[0])}")
        if table.lines is not None:
            table.skipped[f"row {what}"].extend(table.lines[rows].tolist())


def _refuse_lost_group(table: Table, rows: Array, missing: Array) -> None:
    if table.group_column is None or not missing.any():
        return
    names = [*map(table.columns[table.group_column].cell, rows.tolist())]
    kept = {*itertools.compress(names, ~missing)}
    if lost := [each for each in names if each not in kept and not is_missing(each)]:
        raise InputError(f"{table.name}: every row of the set {lost[0]!r} lacks a value")


def points_of(picked: Picked, options: FileOptions) -> Part:
    """The rows that are points. Any other is refused, or skipped with a note."""
    table = picked.table
    settle_decimal_mark(table, picked.columns, options.decimal)
    columns = [table.columns[c].numbers() for c in picked.columns]
    for c, column in zip(picked.columns, columns, strict=True):
        for row in np.flatnonzero(column.exponents == BAD).tolist() if options.skip_missing else ():
            column.exponents[row] = MISSING if is_failed(table.columns[c].cell(row)) else BAD
    rows = np.arange(table.size, dtype=np.int32 if table.size < 2**31 else np.int64)
    width = len(options.columns) if options.columns else 2
    part = Part(table.name, rows, columns or [from_binary(np.empty(0, np.int64))] * width)
    if table.empty_rows and not options.skip_missing:
        part = part.take(np.delete(rows, table.empty_rows))
        inner = [row for row in table.empty_rows if len(part.rows) and row < part.rows[-1]]
        _note_dropped(table, np.array(inner), "with nothing in any cell")
    while options.skip_missing and len(part.rows) and part.rows[-1] in table.empty_rows[-1:]:
        part = part.take(slice(len(part.rows) - 1))  # a spreadsheet's padding may hide a total
        table.empty_rows.pop()
    end = len(part.rows) * bool(picked.columns)
    if end and not options.keep_rows:
        end = rows_before_totals(picked, part.columns, part.rows, "--keep-rows keeps it")
    if table.lines is not None and end < len(part.rows):
        table.skipped["total"].extend(table.lines[part.rows[end:]].tolist())
    padding = rows[part.rows[-1] + 1 if len(part.rows) else 0 :]
    part = part.take(slice(end))
    if options.skip_missing:
        missing = np.any([column.exponents == MISSING for column in part.columns], axis=0)
        _note_dropped(table, np.append(part.rows[missing], padding), "with a missing value")
        _refuse_lost_group(table, part.rows, missing)
        part = part.take(~missing) if missing.any() else part
    if picked.columns:
        _refuse_first(picked, part)
    _refuse_overflow(table, part)
    return part


def _monotone(steps: Floats) -> bool:
    return bool((steps >= 0).all() or (steps <= 0).all())


def _is_one_set(table: Table, part: Part, starts: list[int]) -> bool:
    """Whether the rows carry on across the gaps, which a second set would not do.

    Sorted rows must stay sorted. Others must be one front, or stand under one header.
    """
    if len(starts) == len(part.rows) - 1:  # double spacing
        return True
    x, y = (column.floats() for column in part.columns[:2])
    steps = np.sign(np.diff(x))
    if _monotone(steps):
        return True
    restarts = _monotone(np.delete(steps, [start - 1 for start in starts]))
    order = np.argsort(x)
    falls = np.sign(np.diff(y[order]))
    one_front = (
        len(part.columns) == 2 and np.diff(x[order]).all() and falls.all() and _monotone(falls)
    )
    lone_row = np.diff([0, *starts, len(x)]).min() == 1
    if table.unbroken and (one_front or lone_row):
        return True
    return not restarts and bool(one_front or table.headers)


def split_at_gaps(table: Table, part: Part, options: FileOptions) -> list[Part]:
    """The sets in a table. Without --sets there must be just one."""
    if options.sets == "merge" or table.whole:
        return [part]
    empty = [] if options.skip_missing and not options.sets else table.empty_rows
    places = np.unique(np.searchsorted(part.rows, [*table.gaps, *empty]))
    starts = places[(places > 0) & (places < len(part.rows))].tolist()
    if not starts:
        return [part]
    if options.sets:
        bounds = itertools.pairwise([0, *starts, len(part.rows)])
        return [
            replace(part.take(slice(*ends)), label=f"{table.name}, set {number}")
            for number, ends in enumerate(bounds, start=1)
        ]
    line = table.line(part.rows[starts[0]])
    only_empty_rows = table.unbroken and not table.gaps  # as pandas writes rows of NaN
    if not only_empty_rows and not _is_one_set(table, part, starts):
        raise InputError(
            f"{table.name} seems to hold {len(starts) + 1} sets, the second from {line}; {ADVICE}"
        )
    table.notes.append(
        f"{table.name}: read as one set despite the gap above {line}; --sets splits it"
    )
    return [part]


def split_by_group(table: Table, part: Part, group_of: Callable[[int], str]) -> dict[str, Part]:
    """The sets of a long table, in the order in which their names first occur."""
    places: dict[str, list[int]] = {}
    for place, row in enumerate(part.rows.tolist()):
        if (name := group_of(row)).casefold() in ("", "nan", "<na>"):
            raise InputError(f"{table.place(row)}: the cell that --group goes by is empty")
        places.setdefault(name, []).append(place)
    if not places:
        raise InputError(f"{table.name} holds no rows to group")
    return {
        name: replace(part.take(np.array(own)), label=f"{table.name}, {name}")
        for name, own in places.items()
    }
