"""The tables of a model. They are read before `solve` says which of their columns matter.

So a fault in one column is recorded, and raised only if that column turns out to be needed.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from paretobench.errors import InputError, unknown
from paretobench.primitives.types import LAST_EXACT_FLOAT, Array, Ints
from paretobench.tables import objects
from paretobench.tables.decimals import Numbers, rounding_refused
from paretobench.tables.groups import number_keys
from paretobench.tables.names import columns_called
from paretobench.tables.objects import ADVICE, Given, array_of
from paretobench.tables.selection import Selection, counter_faults, numeric_columns
from paretobench.tables.summaries import Summaries
from paretobench.tables.table import Table

Faults = Mapping[str, str]
"""The columns that are left out unless they are needed, by name. Each has the message to raise if
every column is needed, or "" if that is no fault, as with a column of text."""
_COLUMNS_THAT_SHOW_A_TOTAL = 2
_LARGEST_SAFE_FLOAT = 1e290


@dataclass(frozen=True, eq=False)
class SummaryCheck:
    """The rows of a table that are named like summaries, to be judged on the needed columns."""

    summaries: Summaries
    columns: dict[str, Numbers]
    left_out: Ints

    def run(self, maximize: Mapping[Any, bool]) -> None:
        """`maximize` has the direction of each needed column, by name."""
        columns = [self.columns[name] for name in maximize]
        found = np.setdiff1d(np.union1d(*self.summaries.judge(columns)), self.left_out)
        place = self.summaries.first_on_front(found, self.left_out, columns, [*maximize.values()])
        objects.refuse_summary(self.summaries, place)


class ModelTable(NamedTuple):
    given: Given
    """With one set, of the rows that are points."""
    names: tuple[str, ...] | None
    rows: Ints
    """The row of the table that each point stands in."""
    faults: Faults
    check: SummaryCheck | None


def _select(selection: Selection, least: int) -> Selection:
    table = selection.table
    free = [c for c, column in enumerate(table.columns) if column not in selection.group]
    if not table.headers or not table.size or len(free) <= least:
        return replace(selection, columns=free)
    return replace(selection, columns=numeric_columns(selection, least, ADVICE))


def _without_totals(selection: Selection, sets: Ints | None) -> tuple[Ints, SummaryCheck | None]:
    """Outside a long table the rows must keep their numbers, so only closing totals go."""
    table, rows = selection.table, np.arange(selection.table.size)
    if not table.headers or not (summaries := Summaries(selection, rows, sets)):
        return rows, None
    columns = {table.names[c]: array_of(table, c).numbers() for c in selection.columns}
    totals, _ = summaries.judge([*columns.values()], enough=_COLUMNS_THAT_SHOW_A_TOTAL)
    if sets is None:
        totals = totals[totals == np.arange(table.size - len(totals), table.size)]
    objects.warn_of_totals(summaries, totals.tolist())
    return np.delete(rows, totals), SummaryCheck(summaries, columns, totals)


def _clean_columns(selection: Selection, rows: Ints) -> tuple[dict[int, Array], dict[str, str]]:
    """The chosen columns that hold a number in every row, and the faults of all columns."""
    table, clean = selection.table, {}
    others = (name for c, name in enumerate(table.names) if c not in selection.columns)
    faults = dict.fromkeys(others, "")
    faults |= {table.names[c]: fault for c, fault in counter_faults(selection, ADVICE).items()}
    for c in selection.columns:
        try:
            clean[c] = objects.checked_column(table, c, rows)
        except InputError as error:
            if not table.names or (not clean and c == selection.columns[-1]):
                raise
            faults[table.names[c]] = str(error)
    has_floats = any(values.dtype.kind != "i" for values in clean.values())
    for c, values in list(clean.items()) if table.names else ():
        if values.dtype.kind == "i" and abs(values.astype(float)).sum() >= LAST_EXACT_FLOAT:
            faults.setdefault(table.names[c], "")  # such as serial numbers, which could overflow
            if has_floats and any(float(value) != value for value in values.tolist()):
                faults[table.names[c]] = str(rounding_refused(table.name))
                del clean[c]
        elif values.dtype.kind == "f" and abs(values).max(initial=0) > _LARGEST_SAFE_FLOAT:
            faults.setdefault(table.names[c], "")
    return clean, faults


def _read(selection: Selection, sets: Ints | None) -> ModelTable:
    return _read_columns(selection, *_without_totals(selection, sets))


def _read_columns(selection: Selection, rows: Ints, check: SummaryCheck | None) -> ModelTable:
    table = selection.table
    names = [table.names[c] for c in selection.columns] if table.names else []
    if len(set(names)) < len(names):
        raise InputError(f"{table.name} has two columns of one name, in {names}")
    clean, faults = _clean_columns(selection, rows)
    objects.warn_of_ordered_columns(selection)
    selection = replace(selection, columns=list(clean))
    given = objects.in_one_dtype([selection], [[*clean.values()]], None, added=False)
    return ModelTable(given, selection.names[0] if names else None, rows, faults, check)


def read_set(table: Table) -> ModelTable:
    """A table that is one set."""
    return _read(_select(Selection(table), least=2), None)


def read_rows(table: Table, keys: Sequence[int], rows: Ints) -> ModelTable:
    """Some rows, none of which is a summary, without the columns that hold keys."""
    group = tuple(table.columns[c] for c in keys)
    return _read_columns(_select(Selection(table, group=group), least=1), rows, None)


def key_column(table: Table, key: Hashable, option: str) -> int:
    """The column that an option names."""
    if not table.names:
        raise InputError(f"{option}={key!r} needs a table whose columns have names")
    found = columns_called(str(key), table.names)
    if not found:
        raise InputError(unknown("column", key, table.names))
    if len(found) > 1:
        raise InputError(f"several columns are called {key!r}")
    return found[0]


def _keys(table: Table, c: int) -> list[Any]:
    values = array_of(table, c).values
    return list(values) if values.dtype.kind in "mM" else values.tolist()


def is_missing_key(key: Any) -> bool:
    return key is None or (type(key) is not str and (str(key) in ("<NA>", "NaT") or key != key))


def _sets(table: Table, group: Sequence[int], as_tuples: bool) -> tuple[Ints, list[Any]]:
    """The set of each row, or -1 where its key is missing; and the keys of the sets."""
    columns = [_keys(table, c) for c in group]
    try:
        sets, keys = number_keys(list(zip(*columns, strict=True)) if as_tuples else columns[0])
    except TypeError:
        names = " or ".join(map(table.column_name, group))
        raise InputError(f"the column {names} holds values that cannot name a set") from None
    lacking = [any(map(is_missing_key, key)) if as_tuples else is_missing_key(key) for key in keys]
    return np.where(np.array(lacking)[sets], -1, sets), keys


def read_long(table: Table, by: Any) -> tuple[ModelTable, list[Hashable], Ints]:
    """A table's points set by set, and each set's key and size. With `by` None, a row is a set."""
    as_tuples = isinstance(by, list | tuple)
    group = [key_column(table, key, "by") for key in (by if as_tuples else [by]) if by is not None]
    if not table.size:
        raise InputError(f"{table.name} holds no rows to group")
    if as_tuples and not group:
        raise InputError("by must name at least one column")
    if group:
        sets, keys = _sets(table, group, as_tuples)
    else:
        sets, keys = np.arange(table.size), [*range(table.size)]
    selection = Selection(table, group=tuple(table.columns[c] for c in group))
    read = _read(_select(selection, least=1), sets)
    sets = sets[read.rows]
    for row in read.rows[sets < 0][:1].tolist():
        name = next(table.column_name(c) for c in group if is_missing_key(_keys(table, c)[row]))
        raise InputError(f"{table.place(row)}: its {name} is missing")
    order, sizes = np.argsort(sets, kind="stable"), np.bincount(sets)
    given = read.given._replace(sets=[read.given.sets[0].take(order, axis=0)])
    kept_keys = [keys[number] for number in np.flatnonzero(sizes).tolist()]
    return read._replace(given=given, rows=read.rows[order]), kept_keys, sizes[sizes > 0]
