"""The sets of a model, which may have a single column, and the long tables that hold many."""

import contextlib
import math
from collections.abc import Hashable, Iterator, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from paretobench.core.reading import sets as reading
from paretobench.core.reading.values import Units, as_numbers, units_of
from paretobench.core.tables import frames
from paretobench.core.tables.objectives import Picked, candidates, columns_called
from paretobench.core.tables.table import ArrayColumn, Table, is_real
from paretobench.errors import InputError, unknown
from paretobench.primitives.types import INT_MAX, Array, Ints, Points


class PartRead(NamedTuple):
    """One checked set. `places` and `precisions` are those of `sets.Given`."""

    points: Points
    columns: tuple[str, ...] | None = None
    places: tuple[int, ...] = ()
    precisions: tuple[float, ...] = ()
    units: Units | None = None


def is_table(given: Any) -> bool:
    return type(given) not in (list, tuple) and frames.as_table(given, "") is not None


def _of_table(table: Table, name: str) -> PartRead:
    """Every numeric column, as for `pareto_sum`; but one is enough."""
    numeric = [c for c in candidates(table) if table.columns[c].kind == "numbers"]
    if len(numeric) == 1 and (len(table.columns) == 1 or table.group_column is not None):
        picked = Picked(table, numeric)
    elif not table.size:
        picked = Picked(table, [c for c in range(len(table.columns)) if c != table.group_column])
    else:
        picked = reading.objectives_of(table)
    (points,), places, precisions = reading.from_picks([picked], [name], None, added=False)
    names = picked.names[0] if picked.names else None
    if names and len({*names}) < len(names):
        raise InputError(f"{name} has two columns of one name, in {list(names)}")
    return PartRead(points, names, places, precisions)


def _of_one_column(values: Array, name: str) -> PartRead:
    if values.dtype.kind == "O" and {*map(type, values)} not in ({int}, {float}):
        picked = Picked(Table(name, [ArrayColumn.of(values)], len(values)), [0])
        (points,), places, precisions = reading.from_picks([picked], [name], None, added=False)
        return PartRead(points, None, places, precisions)
    return PartRead(
        as_numbers(values, name)[:, None], precisions=reading.plain_precisions([values], 1)
    )


def read_part(given: Any, name: str) -> PartRead:
    """Checked points and the names of their columns. Without rows, there may be no columns."""
    if type(given) in (list, tuple):
        if not given:
            return PartRead(np.empty((0, 0), np.int64))
        if all(type(row) in (list, tuple) and len(row) == 1 for row in given):
            return _of_one_column(frames.objects([row[0] for row in given]), name)
    elif type(given) is np.ndarray and given.shape[1:] == (1,):
        return _of_one_column(given[:, 0], name)
    elif isinstance(given, Iterator):
        return read_part([*given], name)
    if (points := reading.as_plain(given, name)) is not None:
        if not points.size and np.ndim(given) != 2:
            return PartRead(points[:, :0])
        return PartRead(points, precisions=reading.plain_precisions([given], points.shape[1]))
    return _of_table(reading.table_of(given, name), name)._replace(units=units_of(given))


def read_together(sets: Any) -> tuple[PartRead, Ints] | None:
    """Many plain sets in one array, and where each starts. None if they must be read one by one."""
    if type(sets) is not np.ndarray:
        packed = reading.joined(sets)
        if not packed or not len(packed.points):
            return None
        precisions = reading.plain_precisions(sets[:1], packed.points.shape[1])
        return PartRead(packed.points, precisions=precisions), packed.starts
    if (
        sets.ndim != 3
        or sets.dtype.kind not in "iuf"
        or not sets.size
        or not np.isfinite(sets).all()
    ):
        return None
    points = as_numbers(sets.reshape(-1, sets.shape[2]), "the parts")
    precisions = reading.plain_precisions([sets], sets.shape[2])
    return PartRead(points, precisions=precisions), np.arange(len(sets) + 1) * sets.shape[1]


def read_long_table(given: Any, by: Hashable) -> tuple[PartRead, list[Hashable], Ints, Ints]:
    """The points set by set, each set's key and size, and each point's row."""
    table = reading.table_of(given, "the table")
    found = columns_called(str(by), table.names)
    if not table.names:
        raise InputError(f"by={by!r} needs a table whose columns have names")
    if len(found) != 1:
        raise InputError(
            f"several columns are called {by!r}" if found else unknown("column", by, table.names)
        )
    if not table.size:
        raise InputError("the table holds no rows to group")
    table.group_column, column = found[0], table.columns[found[0]]
    assert isinstance(column, ArrayColumn)
    read = _of_table(table, "the table")
    cells = column.values[: len(read.points)]
    numbers: dict[Any, int] = {}
    try:
        groups = [
            numbers.setdefault(key, len(numbers))
            for key in (cells if cells.dtype.kind in "mM" else cells.tolist())
        ]
    except TypeError:
        raise InputError(f"the column {by!r} holds values that cannot name a set") from None
    for key, number in numbers.items():
        if key is None or str(key) in ("<NA>", "NaT") or key != key:
            raise InputError(f"the table, row {groups.index(number)}: its {by!r} is missing")
    rows = np.argsort(groups, kind="stable").astype(np.int64)
    return (
        read._replace(points=read.points.take(rows, axis=0), units=units_of(given)),
        [*numbers],
        np.bincount(np.array(groups, np.int64)),
        rows,
    )


def _factor(given: Any, column: int) -> float:
    with contextlib.suppress(OverflowError, ValueError):
        if is_real(given) and 0 <= float(given) < math.inf:
            if isinstance(given, Integral) and given <= INT_MAX:
                return int(given)
            # A float32 factor counts as the decimal that it prints as, as a float64 does.
            return float(str(given) if isinstance(given, np.floating) else given)
    raise InputError(
        f"scaled: the factor for column {column} must be a finite number of at least 0, not {given}"
    )


def read_factors(factors: Sequence[Any]) -> tuple[float, ...]:
    """As Python's ints and floats."""
    return tuple(
        [
            each if type(each) is float and 0 <= each < math.inf else _factor(each, column)
            for column, each in enumerate(factors)
        ]
    )
