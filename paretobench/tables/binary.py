"""The tables in NumPy's files and in Parquet and Feather, whose columns are typed already."""

import io
import zipfile

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array
from paretobench.tables import frames
from paretobench.tables.table import ArrayColumn, Table

_BYTES_PER_ROW, _BYTES_PER_CELL = 100, 16


def _load(content: bytes, name: str) -> Array:
    try:
        return np.lib.format.read_array(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # a damaged header fails in the tokenizer, the parser or NumPy
        raise InputError(f"{name}: the .npy data is damaged, or holds Python objects") from error


def _of_array(array: Array, name: str) -> Table:
    if array.dtype.names:
        return frames.of_records(array, name)
    if array.size == 0:
        return Table(name, [], 0)
    if array.ndim != 2 or array.shape[1] < 2:
        raise InputError(f"{name} has shape {array.shape}, but points need (n, 2)")
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} holds {array.dtype}, not real numbers")
    return Table(name, [*map(ArrayColumn, array.T)], len(array))


def read_npy(content: bytes, name: str) -> list[Table]:
    return [_of_array(_load(content, name), name)]


def _arrays(archive: zipfile.ZipFile, name: str) -> dict[str, Array]:
    try:
        stored = {key[:-4]: archive.read(key) for key in archive.namelist() if key.endswith(".npy")}
    except Exception as error:  # each method of compression has errors of its own
        raise InputError(f"{name}: the zip archive is truncated or damaged") from error
    if not stored:
        raise InputError(f"{name} is a zip archive, but no .xlsx or .npz; save it as .xlsx or CSV")
    if {"instances", "front0"} <= stored.keys():
        raise InputError(
            f"{name} is an instance file, which `paretobench run` takes; "
            "`paretobench generate --text` writes its fronts as text"
        )
    arrays = {key: _load(content, f"{name}, array {key!r}") for key, content in stored.items()}
    if {"data", "mask"} <= arrays.keys() and arrays["data"].shape == arrays["mask"].shape:
        arrays["data"] = np.ma.array(arrays["data"], mask=arrays.pop("mask"))
    return arrays


def read_npz(archive: zipfile.ZipFile, name: str) -> list[Table]:
    """Each matrix is a table, and so are the vectors of one length together."""
    arrays, tables = _arrays(archive, name), []
    vectors_by_length: dict[int, list[str]] = {}
    for key, array in arrays.items():
        if array.dtype.names or (array.ndim == 2 and array.shape[1] > 1):
            if array.dtype.kind in "iufV":
                tables.append(_of_array(array, f"{name}, array {key!r}"))
        elif array.ndim and array.size == len(array):
            vectors_by_length.setdefault(len(array), []).append(key)
    for size, keys in vectors_by_length.items():
        if len(keys) > 1:
            columns = [ArrayColumn(arrays[key].reshape(-1)) for key in keys]
            tables.append(Table(f"{name}, arrays {', '.join(keys[:4])}", columns, size, [keys]))
    if not tables:
        held = ", ".join(f"{key} {array.shape}" for key, array in list(arrays.items())[:8])
        raise InputError(f"{name} holds {held}, but points need (n, 2), or two of shape (n,)")
    return tables


def read_arrow(content: bytes, name: str) -> list[Table]:
    """Parquet or Feather."""
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError as error:
        raise InputError(
            f"{name}: Parquet and Feather need the extra `parquet`; run: pip install pyarrow"
        ) from error
    try:
        if content.startswith(b"PAR1"):
            file = parquet.ParquetFile(pyarrow.BufferReader(content))
            per_row = _BYTES_PER_ROW + _BYTES_PER_CELL * file.metadata.num_columns
            require_memory(per_row * file.metadata.num_rows, f"reading {name}")
            stored = file.read(use_threads=False)
        else:
            stored = pyarrow.ipc.open_file(pyarrow.BufferReader(content)).read_all()
        table = frames.as_table(stored.flatten(), name)
    except InputError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"{name}: the Parquet or Feather file is truncated or damaged") from error
    assert table
    return [table]
