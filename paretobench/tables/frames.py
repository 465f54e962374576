"""Data frames, by narwhals, and NumPy's records, as tables."""

import functools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.types import Array
from paretobench.tables.names import INDEX_NAME, is_counter, match_keys
from paretobench.tables.table import ArrayColumn, Column, Table

_LONGEST_LIST = 32
_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")
_FRAME_LIBRARIES = ("pandas", "polars", "pyarrow", "modin", "cudf", "narwhals")


def objects(cells: Sequence[Any]) -> Array:
    """A one-dimensional array of these objects, even if they are lists."""
    return np.fromiter(cells, object, len(cells))


def _values(series: Any) -> Array:
    """A narwhals series as an array. Integers stay integers where some are missing."""
    dtype = series.dtype
    if dtype.is_float():
        return np.asarray(series.to_numpy())
    is_whole = (dtype.is_integer() or dtype.is_boolean()) and "128" not in str(dtype)
    if is_whole and not series.null_count():
        return np.asarray(series.to_numpy())
    return objects(series.to_list())


def _columns_of(name: str, series: Any) -> dict[str, ArrayColumn]:
    """A column of short lists gives a column for each place, as in JSON."""
    if not str(series.dtype).startswith(("List", "Array")):
        return {name: ArrayColumn(functools.partial(_values, series))}
    rows = [row or () for row in series.to_list()]
    width = min(max(map(len, rows), default=0), _LONGEST_LIST)
    return {
        f"{name}_{c}": ArrayColumn(objects([row[c] if c < len(row) else None for row in rows]))
        for c in range(width)
    }


def _pandas_values(series: Any) -> Array:
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "biuf":
        return np.asarray(series.to_numpy())
    import narwhals

    return _values(narwhals.from_native(series, series_only=True))


def _of_pandas(frame: Any, name: str) -> Table:
    """pandas allows repeated names, several levels of them, and an index; narwhals does not."""
    levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    columns = [ArrayColumn(functools.partial(_pandas_values, each)) for _, each in frame.items()]
    table = Table(name, columns, len(frame), [[*map(str, level)] for level in reversed(levels)])
    if frame.index.dtype.kind in "OUT":
        table.row_names = ArrayColumn(frame.index.to_numpy)
    return table


def _with_stored_index(columns: dict[str, Column], size: int, name: str, schema: Any) -> Table:
    """pandas stores an index in Arrow as the last columns, or as a range in the metadata.

    An index without a name only labels the rows. One with a name is a column, and comes first if
    there is just one other column of numbers.
    """
    unnamed = [columns.pop(key) for key in list(columns) if _UNNAMED_INDEX.fullmatch(key)]
    counter = None
    for index in (getattr(schema, "pandas_metadata", None) or {}).get("index_columns", []):
        key = index
        if isinstance(index, dict):
            key, values = (
                str(index["name"]),
                np.arange(index["start"], index["stop"], index["step"]),
            )
            if index["name"] is None or len(values) != size or key in columns:
                continue
            columns[key] = ArrayColumn(values)
        numeric = [each for each, column in columns.items() if column.kind == "numbers"]
        if key in numeric and len(numeric) == 2:
            columns = {key: columns[key], **columns}
        elif isinstance(index, dict):
            counter = len(columns) - 1
    row_names = unnamed[0] if unnamed else None
    return Table(name, [*columns.values()], size, [[*columns]], row_names, counter)


def _of_frame(given: Any, name: str) -> Table | None:
    import narwhals

    if type(given).__name__ == "RecordBatch":
        import pyarrow

        given = pyarrow.table(given)
    frame = narwhals.from_native(given, pass_through=True, allow_series=True)
    if isinstance(frame, narwhals.LazyFrame):
        raise InputError(f"{name} is a lazy frame; call .collect() on it first")
    if isinstance(frame, narwhals.Series) and frame.dtype == narwhals.Struct:
        series = {field: frame.struct.field(field) for field in frame.dtype.to_schema()}  # type: ignore[attr-defined]
    elif isinstance(frame, narwhals.DataFrame):
        series = {each.name: each for each in frame.iter_columns()}
    else:
        return None
    columns: dict[str, Column] = {}
    for key, each in series.items():
        columns |= _columns_of(key, each)
    return _with_stored_index(columns, len(frame), name, getattr(given, "schema", None))


def of_records(array: Array, name: str) -> Table:
    """The table of a NumPy array with named fields."""
    names = list(array.dtype.names or ())
    if array.ndim != 1 or any(array.dtype[each].shape for each in names):
        raise InputError(f"{name} has records of shape {array.shape}, or fields that are arrays")
    return Table(name, [ArrayColumn(array[each]) for each in names], len(array), [names])


def names_its_cells(row: Any) -> bool:
    """Whether a row is a dict, a Series, a named tuple or a record."""
    fields = getattr(getattr(row, "dtype", None), "names", None)
    return hasattr(row, "keys") or hasattr(row, "_asdict") or bool(fields)


def _as_dict(row: Any) -> dict[Any, Any]:
    if hasattr(row, "_asdict"):
        return dict(row._asdict())
    fields = getattr(getattr(row, "dtype", None), "names", None)
    return {field: row[field] for field in fields} if fields else dict(row)


def of_named_rows(rows: Sequence[Any], name: str) -> Table:
    """The table of rows that name their cells."""
    records = [*map(_as_dict, rows)]
    keys = list(dict.fromkeys(key for record in records for key in record))
    columns = [ArrayColumn(objects([record.get(key) for record in records])) for key in keys]
    return Table(name, columns, len(rows), [[*map(str, keys)]])


@functools.lru_cache(64)
def _are_all_objectives(names: tuple[Any, ...], dtypes: tuple[Any, ...]) -> bool:
    """Whether columns hold 64-bit numbers, under distinct names that do not number the rows."""
    texts = [*map(str, names)]
    return (
        all(str(dtype).lower() in ("int64", "float64") for dtype in dtypes)
        and all(type(name) in (str, int) for name in names)
        and not any(INDEX_NAME.fullmatch(text) or is_counter(text) for text in texts)
        and len({*match_keys(texts)}) == len(names) >= 2
    )


def names_if_plain(given: Any) -> tuple[Any, ...] | None:
    """The column names of a pandas or polars frame that has nothing but objectives; or None."""
    kind = type(given)
    if kind.__name__ != "DataFrame":
        return None
    if kind.__module__.startswith("polars"):
        names, dtypes = given.columns, given.dtypes
    elif kind.__module__.startswith("pandas") and given.index.dtype.kind in "iu":
        names, dtypes = given.columns.tolist(), given.dtypes.tolist()
    else:
        return None
    return tuple(names) if _are_all_objectives(tuple(names), tuple(dtypes)) else None


def as_table(given: Any, name: str) -> Table | None:
    """The table of a pandas, polars, Arrow or astropy frame, or of NumPy's records; or None."""
    kind = type(given)
    if hasattr(kind, "colnames") and hasattr(kind, "as_array"):  # astropy
        return of_records(given.as_array(), name)
    if isinstance(given, np.ndarray):
        return of_records(given, name) if given.dtype.names else None
    if hasattr(kind, "iloc"):
        return _of_pandas(given, name) if given.ndim == 2 else None
    is_foreign = any(base.__module__.startswith(_FRAME_LIBRARIES) for base in kind.__mro__)
    return _of_frame(given, name) if is_foreign else None
