"""The stage that chooses a table's columns: those that are added, and those that name its rows."""

import itertools
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from paretobench.errors import InputError
from paretobench.tables.names import INDEX_NAME, find_column, has_column, is_counter
from paretobench.tables.options import ROW_NAMES
from paretobench.tables.table import ArrayColumn, Column, Table

_MOST_LISTED = 8


class Advice(NamedTuple):
    """How the caller settles a doubt. `choose` has a place for each of two column numbers."""

    choose: str
    by_position: str


@dataclass(frozen=True)
class Selection:
    table: Table
    columns: list[int] = field(default_factory=list)
    """The columns that are added, in the order of the result."""
    extras: frozenset[int] = frozenset()
    """Those of them that nobody asked for. One that is not clean is left out."""
    label: Column | None = None
    group: tuple[Column, ...] = ()
    lacks: str = ""
    """Why the wanted columns do not apply, if the table is read without them."""

    @property
    def deciding(self) -> list[int]:
        return [c for c in self.columns if c not in self.extras]

    @property
    def names(self) -> list[tuple[str, ...]]:
        """What each of the table's headers calls the added columns."""
        return [tuple(header[c] for c in self.columns) for header in self.table.headers]

    def unreserved(self) -> list[int]:
        """The columns that neither label, group nor number the rows."""
        table = self.table
        index = [*index_columns(table), table.index_column]
        reserved = (self.label, *self.group)
        return [
            c for c, each in enumerate(table.columns) if c not in index and each not in reserved
        ]

    def numeric(self) -> list[int]:
        return [c for c in self.unreserved() if self.table.columns[c].kind == "numbers"]


def index_columns(table: Table) -> list[int]:
    """The leading columns whose names say that they only number the rows."""
    unnamed = itertools.takewhile(INDEX_NAME.fullmatch, table.names)
    found = [c for c, _ in enumerate(unnamed) if table.columns[c].kind != "empty"]
    return found if len(found) + 2 <= len(table.columns) else found[:1]


def _naming_column(table: Table, key: str, option: str) -> Column:
    if key == ROW_NAMES and not has_column(table, key):
        return table.row_names or ArrayColumn(np.arange(table.size))
    try:
        return table.columns[find_column(key, table, option)]
    except InputError as error:
        if table.row_names:
            raise InputError(f"{error}; {option} {ROW_NAMES} takes its rows' names") from None
        raise


def with_row_names(table: Table, label: str | None, group: Sequence[str]) -> Selection:
    """A selection that has only the columns of --labels and --group so far."""
    if not table.size:
        return Selection(table)
    if len(group) > 1 and ",".join(group) in table.names:
        group = [",".join(group)]  # a name with a comma in it
    return Selection(
        table,
        label=_naming_column(table, label, "--labels") if label else None,
        group=tuple(_naming_column(table, key, "--group") for key in group),
    )


def _listed(table: Table, columns: Sequence[int]) -> str:
    shown = [f"{c + 1} {table.names[c]!r}" if table.names else str(c + 1) for c in columns]
    return ", ".join(shown if len(shown) <= _MOST_LISTED else [*shown[:_MOST_LISTED], "..."])


def _wanted_columns(table: Table, wanted: Sequence[str]) -> list[int]:
    columns = [find_column(key, table, "--columns") for key in wanted]
    if len(set(columns)) < len(columns):
        twice = max(columns, key=columns.count)
        raise InputError(f"{table.name}: --columns names column {twice + 1} twice")
    for c in set(columns) & set(index_columns(table)):
        table.notes.append(
            f"{table.name}: column {c + 1} looks like a row index, but is taken as an objective, "
            "as --columns says"
        )
    return columns


def _candidates(selection: Selection, least: int) -> list[int]:
    """The numeric columns. If they are too few, the only ones that could be meant instead, so
    that their first bad cell gets the message."""
    numeric, free = selection.numeric(), selection.unreserved()
    if len(numeric) >= least:
        return numeric
    without_labels = [c for c in free if selection.table.columns[c].kind != "labels"]
    return next((each for each in (free, without_labels) if len(each) == 2), numeric)


def _refuse_too_few(table: Table, found: list[int], advice: Advice) -> None:
    if found and (index := index_columns(table)):
        raise InputError(
            f"{table.name}: column {index[0] + 1} looks like a row index, which leaves one "
            f"objective; {advice.choose.format(index[0] + 1, found[0] + 1)}"
        )
    cells = ", ".join(repr(column.cell(0)[:40]) for column in table.columns[:_MOST_LISTED])
    raise InputError(f"{table.place(0)}: expected two numbers, but the row holds {cells}")


def _refuse_too_many(table: Table, found: list[int], advice: Advice) -> None:
    message = (
        f"{table.name} has {len(found)} numeric columns ({_listed(table, found)}); "
        + advice.choose.format(found[0] + 1, found[1] + 1)
    )
    if len(found) <= _MOST_LISTED:
        message += f", or {','.join(str(c + 1) for c in found)} for all"
    if table.size == 2 and len(found) > 3:
        message += ". If each row is an objective, transpose it"
    raise InputError(message)


def numeric_columns(selection: Selection, least: int, advice: Advice) -> list[int]:
    """The columns to add if none are named. Fewer than `least` are refused."""
    found = _candidates(selection, least)
    if len(found) < least:
        _refuse_too_few(selection.table, found, advice)
    return found


def counter_faults(selection: Selection, advice: Advice) -> dict[int, str]:
    """A message for each chosen column such as "trial", unless the table has just two columns."""
    table, found = selection.table, selection.columns
    if not table.names or len(found) < 2:
        return {}
    others = [c for c in selection.unreserved() if table.names[c] and c not in found]
    return {
        c: f"{table.name} has {len(found)} numeric columns, and {table.column_name(c)} "
        f"seems to number the rows; {advice.choose.format(found[0] + 1, found[1] + 1)}"
        for c in found
        if is_counter(table.names[c]) and (others or len(found) > 2)
    }


def select(
    selection: Selection, wanted: Sequence[str] | None, advice: Advice, *, any_number: bool = False
) -> Selection:
    """Choose the wanted columns, or else the two numeric ones; with `any_number`, all of those.

    A table that has none of the wanted names, but just as many numeric columns, gives those.
    """
    table, lacks = selection.table, ""
    if wanted:
        try:
            return replace(selection, columns=_wanted_columns(table, wanted))
        except InputError as error:
            has_some = any(has_column(table, key) for key in wanted if not key.isdigit())
            if table.size and (has_some or len(_candidates(selection, 2)) != len(wanted)):
                raise
            lacks = str(error)
    if not table.size:
        return replace(selection, lacks=lacks)
    found = numeric_columns(selection, 1 if selection.group else 2, advice)
    if len(found) > 2 and not (any_number or wanted):
        _refuse_too_many(table, found, advice)
    selection = replace(selection, columns=found, lacks=lacks)
    for fault in counter_faults(selection, advice).values():
        raise InputError(fault)
    return selection


def describe_choice(selection: Selection) -> None:
    """Note which columns `select` took, if the table has others."""
    table = selection.table
    others = (each for c, each in enumerate(table.columns) if c not in selection.columns)
    has_others = any(each.kind != "empty" for each in others)
    is_all_named = len([*filter(None, table.names)]) <= len(selection.columns)
    is_keyed = table.lines is None and table.names  # the order of keys may be an accident
    if selection.columns and (selection.lacks or has_others or not is_all_named or is_keyed):
        listed = _listed(table, selection.columns)
        table.notes.append(f"{table.name}: the objectives are columns {listed}")


def select_by_name(selections: Sequence[Selection], deciding: Collection[str]) -> list[Selection]:
    """Choose the deciding columns, and as extras the numeric ones that every table has.

    The first table sets the order. Each must have rows, and all the deciding names.
    """
    first = selections[0].table
    asked = {find_column(name, first, "--objectives"): name for name in deciding}
    extras = {c: first.names[c] for c in selections[0].numeric() if c not in asked}
    extras = {c: name for c, name in extras.items() if name and not is_counter(name)}
    for selection in selections:
        names = selection.table.names
        numeric = [names[c] for c in selection.numeric()]
        extras = {c: name for c, name in extras.items() if numeric.count(name) == 1}
    order = sorted(asked | extras)
    found = []
    for selection in selections:
        table = selection.table
        own = {c: find_column(name, table, "--objectives") for c, name in asked.items()}
        own |= {c: table.names.index(name) for c, name in extras.items()}
        own_extras = frozenset(own[c] for c in extras)
        found.append(replace(selection, columns=[own[c] for c in order], extras=own_extras))
    return found
