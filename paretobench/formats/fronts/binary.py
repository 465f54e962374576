"""Readers for NumPy's files and for Parquet, and telling binary files apart."""

import io
import math
import zipfile
from collections.abc import Callable

import numpy as np

from paretobench.core.tables import frames
from paretobench.core.tables.table import ArrayColumn, Table
from paretobench.errors import InputError
from paretobench.formats.fronts.options import FileOptions
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array

Reader = Callable[[bytes, str, FileOptions], list[Table]]

_MEMORY_PER_BYTE = 4
_BYTES_PER_ROW = 100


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
    return Table(name, [*map(ArrayColumn.of, array.T)], len(array))


def _npy(content: bytes, name: str, _: FileOptions) -> list[Table]:
    return [_of_array(_load(content, name), name)]


def _npz(arrays: dict[str, Array], name: str) -> list[Table]:
    """Each matrix is a table, and so are the vectors of one length together."""
    if {"data", "mask"} <= set(arrays) and arrays["data"].shape == arrays["mask"].shape:
        arrays["data"] = np.ma.array(arrays["data"], mask=arrays.pop("mask"))
    tables = []
    vectors: dict[int, list[str]] = {}
    for key, array in arrays.items():
        if array.dtype.names or (array.ndim == 2 and array.shape[1] > 1):
            if array.dtype.kind in "iufV":
                tables.append(_of_array(array, f"{name}, array {key!r}"))
        elif array.ndim and array.size == len(array):
            vectors.setdefault(len(array), []).append(key)
    for size, keys in vectors.items():
        if len(keys) > 1:
            columns = [ArrayColumn.of(arrays[key].reshape(-1)) for key in keys]
            tables.append(Table(f"{name}, arrays {', '.join(keys[:4])}", [*columns], size, [keys]))
    if not tables:
        held = ", ".join(f"{key} {array.shape}" for key, array in list(arrays.items())[:8])
        raise InputError(f"{name} holds {held}, but points need (n, 2), or two of shape (n,)")
    return tables


def _zip(content: bytes, name: str, options: FileOptions) -> list[Table]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        members = archive.namelist()
        size = sum(member.file_size for member in archive.infolist())
        require_memory(_MEMORY_PER_BYTE * size, f"reading {name}")
        arrays = {m[:-4]: archive.read(m) for m in members if m.endswith(".npy")}
    except InputError:
        raise
    except Exception as error:  # each method of compression has errors of its own
        raise InputError(f"{name}: the workbook or zip archive is truncated or damaged") from error
    if "xl/workbook.xml" in members:
        from paretobench.formats.fronts import workbook

        return workbook.read(content, name, options)
    if not arrays:
        raise InputError(f"{name} is a zip archive, but no .xlsx or .npz; save it as .xlsx or CSV")
    if {"instances", "front0"} <= arrays.keys():
        raise InputError(
            f"{name} is an instance file, which `paretobench run` takes; "
            "`paretobench generate --text` writes its fronts as text"
        )
    return _npz({key: _load(data, f"{name}, array {key!r}") for key, data in arrays.items()}, name)


def _old_workbook(content: bytes, name: str, _: FileOptions) -> list[Table]:
    raise InputError(f"{name} is an old or encrypted workbook; save it as .xlsx or CSV")


def _arrow(content: bytes, name: str, _: FileOptions) -> list[Table]:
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
            shape = file.metadata.num_rows, file.metadata.num_columns
            require_memory(_BYTES_PER_ROW * shape[0] + 16 * math.prod(shape), f"reading {name}")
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


_READERS: dict[bytes, Reader] = {
    np.lib.format.MAGIC_PREFIX: _npy,
    b"PK\x03\x04": _zip,
    b"PK\x05\x06": _zip,
    b"\xd0\xcf\x11\xe0": _old_workbook,
    b"PAR1\x15": _arrow,
    b"ARROW1\0": _arrow,
}


def reader_of(start: bytes) -> Reader | None:
    """The reader for a file that starts so, unless it is text."""
    return next((reader for mark, reader in _READERS.items() if start.startswith(mark)), None)
