"""DataFrames and records as tables. No library of frames is imported: its objects are asked."""

import functools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from paretobench.core.tables.table import ArrayColumn, Column, Table
from paretobench.errors import InputError
from paretobench.primitives.types import Array

_LONGEST_LIST = 32
_NAMELESS = re.compile(r"__index_level_\d+__")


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
    """A column of an Arrow table or batch. Integers stay integers where some are null."""

    def as_numpy(own: Any) -> Array:
        return np.asarray(own.to_numpy(zero_copy_only=False))

    kind = str(column.type)
    if re.fullmatch(r"u?int\d+", kind):
        missing = as_numpy(column.is_null()) if column.null_count else None
        return ArrayColumn(lambda: as_numpy(column.fill_null(0)), missing)
    if kind == "time64[ns]":  # Python's times are coarser
        return ArrayColumn(lambda: as_numpy(column.cast("int64").fill_null(0)).view("M8[ns]"))
    if kind.startswith(("float", "double", "halffloat", "timestamp", "duration", "date")):
        return ArrayColumn(lambda: as_numpy(column))
    return ArrayColumn(lambda: objects(column.to_pylist()))


def _with_pandas_index(table: Table, schema: Any = None) -> Table:
    """pandas stores an index as the last columns, or as a range in the schema's metadata.

    One without a name only labels the rows. One with a name comes first, as in its CSV, if it is
    one of two columns of numbers.
    """
    names, columns = table.names, table.columns
    for c in reversed([c for c, name in enumerate(names) if _NAMELESS.fullmatch(name)]):
        table.labels, _ = columns.pop(c), names.pop(c)
    for index in (getattr(schema, "pandas_metadata", None) or {}).get("index_columns", [])[::-1]:
        if is_range := isinstance(index, dict):
            counted, index = np.arange(index["start"], index["stop"], index["step"]), index["name"]
            if index is None or len(counted) != table.size or str(index) in names:
                continue
            names.append(index := str(index))
            columns.append(ArrayColumn.of(counted))
        numeric = [name for name, own in zip(names, columns, strict=True) if own.kind == "numbers"]
        if index in numeric and len(numeric) == 2:
            columns.insert(0, columns.pop(c := names.index(index)))
            names.insert(0, names.pop(c))
        elif is_range:
            table.label_column = len(columns) - 1
            table.choices.append(f"{table.name}: its index {index!r} is no objective unless named")
    return table


def _arrow_columns(name: str, column: Any) -> list[tuple[str, ArrayColumn]]:
    """A column of short lists gives one for each place, as in JSON."""
    if "list<" not in str(column.type).partition(":")[0]:
        return [(name, arrow_column(column))]
    rows = [row or () for row in column.to_pylist()]
    return [
        (f"{name}_{c}", ArrayColumn.of(objects([row[c] if c < len(row) else None for row in rows])))
        for c in range(min(max(map(len, rows), default=0), _LONGEST_LIST))
    ]


def _as_record(row: Any) -> dict[Any, Any]:
    if hasattr(row, "_asdict"):
        return dict(row._asdict())
    names = getattr(getattr(row, "dtype", None), "names", None)
    return {name: row[name] for name in names} if names else dict(row)


def of_records(array: Array, name: str) -> Table:
    """The table of a NumPy array with named fields."""
    names = list(array.dtype.names or ())
    if array.ndim != 1 or any(array.dtype[each].shape for each in names):
        raise InputError(f"{name} has records of shape {array.shape}, or fields that are arrays")
    return Table(name, [ArrayColumn.of(array[each]) for each in names], len(array), [names])


def of_mappings(rows: Sequence[Any], name: str) -> Table:
    """The table of rows that name their cells: dicts, Series, named tuples or records."""
    records = [*map(_as_record, rows)]
    keys = list(dict.fromkeys(key for record in records for key in record))
    columns = [ArrayColumn.of(objects([record.get(key) for record in records])) for key in keys]
    return Table(name, [*columns], len(rows), [[*map(str, keys)]])


def as_table(values: Any, name: str) -> Table | None:
    """The table of a pandas, polars, Arrow or astropy frame, or of NumPy's records; or None."""
    kind = type(values)
    if hasattr(kind, "colnames") and hasattr(kind, "as_array"):  # astropy's, which has iloc too
        return of_records(values.as_array(), name)
    if hasattr(kind, "iloc") and values.ndim == 2:
        return _pandas(values, name)
    if hasattr(kind, "struct") and str(getattr(values, "dtype", "")).startswith("Struct"):
        return as_table(values.struct.unnest(), name)
    if hasattr(kind, "get_columns"):
        fetchers = (functools.partial(_polars_column, each) for each in values.get_columns())
        table = Table(name, [*map(ArrayColumn, fetchers)], len(values), [list(values.columns)])
        return _with_pandas_index(table)
    if hasattr(kind, "collect_schema") and hasattr(kind, "collect"):
        raise InputError(f"{name} is a lazy frame; call .collect() on it first")
    if hasattr(kind, "column_names") and hasattr(kind, "num_rows"):
        named = [
            each
            for called, column in zip(values.column_names, values.columns, strict=True)
            for each in _arrow_columns(called, column)
        ]
        table = Table(name, [c for _, c in named], values.num_rows, [[n for n, _ in named]])
        return _with_pandas_index(table, values.schema)
    if isinstance(values, np.ndarray) and values.dtype.names:
        return of_records(values, name)
    return None
