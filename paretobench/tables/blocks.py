"""Several sets in one file: tables such as sheets, and blocks of rows between gaps."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.types import Floats
from paretobench.tables.options import FileOptions
from paretobench.tables.points import TablePoints
from paretobench.tables.table import Table, counted

Item = TypeVar("Item")
_ADVICE = "--sets N takes the Nth, --sets merge their union, --sets each adds them all"


def nth(found: Sequence[Item], number: int, name: str) -> Item:
    if number > len(found):
        raise InputError(f"{name} holds {counted(len(found), 'set')}, so there is no set {number}")
    return found[number - 1]


def chosen_tables(tables: list[Table], path: str, options: FileOptions) -> list[Table]:
    """A file's only table, or those that --sets chooses. Each of several tables is one set."""
    if len(tables) == 1:
        return tables
    if not options.sets:
        listed = "; ".join(f"{n} is {table.name}" for n, table in enumerate(tables[:6], 1))
        raise InputError(f"{path} holds {len(tables)} tables ({listed}); {_ADVICE}")
    return [nth(tables, options.sets, path)] if isinstance(options.sets, int) else tables


def _is_monotone(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _continues_across_gaps(points: TablePoints, starts: list[int]) -> bool:
    """Whether the rows are double-spaced, stay sorted, or form one front of two objectives."""
    x, *others = (points.columns[c].floats() for c in points.selection.deciding)
    if len(starts) == len(x) - 1 or _is_monotone(x):
        return True
    is_distinct = len(np.unique(x)) == len(x)
    return len(others) == 1 and is_distinct and _is_monotone(others[0][np.argsort(x)])


def split_at_gaps(points: TablePoints, options: FileOptions) -> list[TablePoints]:
    """The sets in a file's only table. Without --sets there must be just one."""
    table = points.selection.table
    gaps = [*table.gaps, *table.empty_rows] if options.sets else table.gaps
    places = np.unique(np.searchsorted(points.rows, gaps)).tolist() if gaps else []
    starts = [place for place in places if 0 < place < len(points.rows)]
    if not starts or options.sets == "merge":
        return [points]
    if options.sets:
        bounds = zip([0, *starts], [*starts, len(points.rows)], strict=True)
        return [points.take(slice(start, end)) for start, end in bounds]
    line = table.line(points.rows[starts[0]])
    if not table.has_one_header and not _continues_across_gaps(points, starts):
        raise InputError(
            f"{table.name} seems to hold {len(starts) + 1} sets, the second from {line}; {_ADVICE}"
        )
    table.notes.append(
        f"{table.name}: read as one set despite the gap above {line}; --sets splits it"
    )
    return [points]
