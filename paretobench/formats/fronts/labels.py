"""The column of a table that says what each row is called."""

import bisect
import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from paretobench.core.tables.objectives import column_number
from paretobench.core.tables.table import Table
from paretobench.errors import InputError

INDEX = "index"
"""Stands for the names of the rows, where a file keeps them apart from its columns."""


class RowLabels(NamedTuple):
    size: int
    of_row: Callable[[int], str]


def row_labels(table: Table, key: str, option: str = "--labels") -> RowLabels:
    """The cells of the column of this name or number, which is marked as no objective."""
    if not table.size:
        return RowLabels(0, str)
    if key == INDEX and table.labels and INDEX not in table.names:
        return RowLabels(table.size, table.labels.cell)
    try:
        column = column_number(key, table, option)
    except InputError as error:
        own_names = f"; {option} {INDEX} takes the names of its rows" if table.labels else ""
        raise InputError(f"{table.name}: {error}{own_names}") from None
    if option == "--labels":
        table.label_column = column
    else:
        table.group_column = column
    return RowLabels(table.size, table.columns[column].cell)


def for_sets(tables: Sequence[RowLabels], sets: int) -> list[RowLabels]:
    """The labels of a file's sets: each is a table, or a part of one, or all tables merged."""
    if len(tables) <= 1 or len(tables) == sets:
        return list(tables) * (sets // max(1, len(tables)))
    starts = [0, *itertools.accumulate(table.size for table in tables)]

    def of_row(row: int) -> str:
        number = bisect.bisect(starts, row) - 1
        return tables[number].of_row(row - starts[number])

    return [RowLabels(starts[-1], of_row)]
