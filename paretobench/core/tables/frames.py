"""DataFrames and records as tables. No library of frames is imported: its objects are asked."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from paretobench.core.tables.table import ArrayColumn, Column, Table
from paretobench.errors import InputError
from paretobench.primitives.types import Array


def objects(cells: Sequence[Any]) -> Array:
    """A one-dimensional array of these objects, whatever they are."""
    return np.fromiter(cells, object, len(cells))


def _pandas_column(frame: Any, place: int) -> Array:
    series = frame.iloc[:, place]
    native = isinstance(series.dtype, np.dtype) or not series.hasnans
    return np.asarray(series.to_numpy() if native else series.astype(object).to_numpy())


def _pandas(frame: Any, name: str) -> Table:
    columns: list[Column] = [
        ArrayColumn(functools.partial(_pandas_column, frame, c)) for c in range(frame.shape[1])
    ]
    levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    headers = [[*map(str, level)] for level in reversed(levels)]
    index = frame.index
    labels = ArrayColumn(index.to_numpy) if index.dtype.kind in "OUT" else None
    return Table(name, columns, len(frame), headers, labels=labels)


def _polars_column(series: Any) -> Array:
    plain = series.dtype.is_numeric() and not series.dtype.is_decimal() and not series.null_count()
    narrow = "128" not in str(series.dtype)
    return np.asarray(series.to_numpy()) if plain and narrow else objects(series.to_list())


def arrow_column(column: Any) -> ArrayColumn:
    """A column of an Arrow table. Integers stay integers where some are null."""
    if str(column.type).startswith(("int", "uint")):
        missing = column.is_null().to_numpy() if column.null_count else None
        return ArrayColumn(lambda: column.fill_null(0).to_numpy(), missing)
    if str(column.type).startswith("dictionary"):
        return arrow_column(column.cast(column.type.value_type))
    return ArrayColumn(column.to_numpy)


def of_records(array: Array, name: str) -> Table:
    """The table of a NumPy array with named fields."""
    names = list(array.dtype.names or ())
    if array.ndim != 1 or any(array.dtype[each].shape for each in names):
        raise InputError(f"{name} has records of shape {array.shape}, or fields that are arrays")
    return Table(name, [ArrayColumn.of(array[each]) for each in names], len(array), [names])


def of_mappings(rows: Sequence[Any], name: str) -> Table:
    """The table of rows that name their cells: dicts, Series or named tuples."""
    records = [row._asdict() if hasattr(row, "_asdict") else dict(row) for row in rows]
    keys = list(dict.fromkeys(key for record in records for key in record))
    columns = [ArrayColumn.of(objects([record.get(key) for record in records])) for key in keys]
    return Table(name, [*columns], len(rows), [[*map(str, keys)]])


def as_table(values: Any, name: str) -> Table | None:
    """The table of a pandas, polars or Arrow frame, or of NumPy's records. None for the rest."""
    kind = type(values)
    if hasattr(kind, "iloc") and values.ndim == 2:
        return _pandas(values, name)
    if hasattr(kind, "get_columns"):
        fetchers = (functools.partial(_polars_column, each) for each in values.get_columns())
        return Table(name, [*map(ArrayColumn, fetchers)], len(values), [list(values.columns)])
    if hasattr(kind, "column_names") and hasattr(kind, "num_rows"):
        columns: list[Column] = [*map(arrow_column, values.columns)]
        return Table(name, columns, values.num_rows, [list(values.column_names)])
    if isinstance(values, np.ndarray) and values.dtype.names:
        return of_records(values, name)
    return None
