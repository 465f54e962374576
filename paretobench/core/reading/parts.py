"""The sets of a model, which may have a single column, and the long tables that hold many."""

import contextlib
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from paretobench.core.reading import sets as reading
from paretobench.core.reading.values import Units, as_numbers, units_of
from paretobench.errors import InputError
from paretobench.primitives.types import INT_MAX, Array, Ints, Points
from paretobench.tables import frames, model_tables
from paretobench.tables.model_tables import Faults, ModelTable, SummaryCheck
from paretobench.tables.table import ArrayColumn, Table, is_real


class PartRead(NamedTuple):
    """One checked set. `places` and `precisions` are those of `tables.objects.Given`."""

    points: Points
    columns: tuple[str, ...] | None = None
    places: tuple[int, ...] = ()
    precisions: tuple[float, ...] = ()
    units: Units | None = None
    faults: Faults | None = None
    check: SummaryCheck | None = None


def is_table(given: Any) -> bool:
    return type(given) not in (list, tuple) and frames.as_table(given, "") is not None


def _as_part(table: ModelTable, given: Any) -> PartRead:
    (points,), places, precisions = table.given
    units = units_of(given)
    return PartRead(points, table.names, places, precisions, units, table.faults, table.check)


def _of_one_column(values: Array, name: str) -> PartRead:
    if values.dtype.kind == "O" and {*map(type, values)} not in ({int}, {float}):
        return _as_part(
            model_tables.read_set(Table(name, [ArrayColumn(values)], len(values))), None
        )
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
    return _as_part(model_tables.read_set(reading.table_of(given, name)), given)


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


def read_long_table(given: Any, by: Any) -> tuple[PartRead, list[Hashable], Ints, Ints]:
    """The points set by set, each set's key and size, and each point's row."""
    table, keys, sizes = model_tables.read_long(
        table_with_keys(given, by if isinstance(by, list | tuple) else [by]), by
    )
    return _as_part(table, given), keys, sizes, table.rows


def table_with_keys(given: Any, keys: Sequence[Any]) -> Table:
    """The table of a frame or a dict of arrays. Keys may name levels of a pandas index."""
    if isinstance(given, Mapping):
        return _table_of_columns(given)
    if hasattr(type(given), "iloc") and given.ndim == 2:
        asked = {str(key) for key in keys if key is not None} - {*map(str, given.columns)}
        if levels := [name for name in given.index.names if str(name) in asked]:
            given = given.reset_index(level=levels)
    return reading.table_of(given, "the table")


def _table_of_columns(columns: Mapping[Any, Any]) -> Table:
    """The table of a dict of arrays or lists."""
    arrays = {}
    for name, cells in columns.items():
        if isinstance(cells, list | tuple):
            is_uniform = {*map(type, cells)} in ({int}, {float})
            cells = np.array(cells) if is_uniform else frames.objects(cells)
        elif not isinstance(cells, np.ndarray):
            cells = np.asarray(cells)
        if cells.ndim != 1:
            raise InputError(f"the table: column {name!r} is no list or array of values")
        arrays[str(name)] = cells
    if len(sizes := {*map(len, arrays.values())}) > 1:
        lengths = {name: len(cells) for name, cells in arrays.items()}
        raise InputError(f"the table has columns of different lengths: {lengths}")
    return Table(
        "the table", [*map(ArrayColumn, arrays.values())], max(sizes, default=0), [[*arrays]]
    )


def read_costs(table: Table, keys: Sequence[int], rows: Ints, given: Any) -> PartRead:
    """Some rows of a table that was made from `given`, without the columns that hold keys."""
    if len(keys) == len(table.columns):
        raise InputError("the table has no column of costs")
    return _as_part(model_tables.read_rows(table, keys, rows), given)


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
