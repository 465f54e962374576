"""The sets in one file: the groups of a long table, sheets, and blocks of rows between gaps."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.packed import starts_of
from paretobench.primitives.types import Array, Floats
from paretobench.tables.options import FileOptions
from paretobench.tables.points import TablePoints
from paretobench.tables.table import Table, counted

Item = TypeVar("Item")
_ADVICE = "--sets N takes the Nth, --sets merge their union, --sets each adds them all"


def _nth(found: Sequence[Item], number: int, name: str) -> Item:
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
    return [_nth(tables, options.sets, path)] if isinstance(options.sets, int) else tables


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


def _split_at_gaps(points: TablePoints, options: FileOptions) -> list[TablePoints]:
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


class Piece(NamedTuple):
    """Points of one table, in the order of their sets."""

    points: TablePoints
    sizes: Array
    """Of the sets that start here. Without any, the points continue the set before."""
    labels: list[str]
    row_offset: int = 0


def by_group(points: TablePoints) -> Piece:
    """The sets of a long table, in the order in which their names first occur."""
    if points.sets is None or not len(points.rows):
        raise InputError(f"{points.selection.table.name} holds no rows to group")
    sizes = np.bincount(points.sets)
    names = [points.set_names[number] for number in np.flatnonzero(sizes).tolist()]
    return Piece(points.take(np.argsort(points.sets, kind="stable")), sizes[sizes > 0], names)


def by_gaps(points: TablePoints, options: FileOptions) -> list[Piece]:
    """The sets that --sets takes from a file's only table."""
    table = points.selection.table
    sets = _split_at_gaps(points, options)
    if options.sets == "each" and len(sets) == 1 and len(table.columns) > len(points.columns):
        table.notes.append(
            f"{table.name}: --sets each finds one set, of all its rows; if a column tells its "
            "sets apart, name it with --group"
        )
    labels = [
        f"{table.name}, set {n + 1}" if len(sets) > 1 else table.name for n in range(len(sets))
    ]
    pieces = [
        Piece(each, np.array([len(each.rows)]), [label])
        for each, label in zip(sets, labels, strict=True)
    ]
    return [_nth(pieces, options.sets, table.name)] if type(options.sets) is int else pieces


def merged(tables: list[TablePoints]) -> list[Piece]:
    """The tables of one file as one set. Their rows are counted through."""
    offsets = starts_of([each.selection.table.size for each in tables]).tolist()
    size = np.array([sum(len(each.rows) for each in tables)])
    first = Piece(tables[0], size, [f"{tables[0].selection.table.name} and more"])
    others = zip(tables[1:], offsets[1:], strict=False)
    return [first, *(Piece(each, size[:0], [], offset) for each, offset in others)]
