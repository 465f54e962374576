"""From a path to its tables, by the reader that the file's content calls for."""

import contextlib
import gc
import io
import sys
from collections.abc import Iterator
from typing import IO

from paretobench.errors import InputError
from paretobench.primitives.memory import require_memory
from paretobench.tables import columns, documents, streams
from paretobench.tables.cells import delimited, markdown
from paretobench.tables.options import STDIN, FileOptions
from paretobench.tables.table import Table

_NPY, _OLD_WORKBOOK = b"\x93NUMPY", b"\xd0\xcf\x11\xe0"
_ZIP, _ARROW = (b"PK\x03\x04", b"PK\x05\x06"), (b"PAR1\x15", b"ARROW1\0")
_BINARY = (_NPY, _OLD_WORKBOOK, *_ZIP, *_ARROW)
_CHUNK = 1 << 20
_MEMORY_PER_TEXT_BYTE, _MEMORY_PER_BINARY_BYTE = 10, 4


def _read_to_end(stream: IO[bytes], name: str) -> bytes:
    """A stream's content, unless it has too long a line or could not be parsed in memory."""
    content, open_line = io.BytesIO(), 0
    chunk = stream.read(_CHUNK)
    is_text = not chunk.startswith(_BINARY)
    may_be_document = any(bracket in chunk[:400] for bracket in b"[{(")
    limit = streams.LONGEST_DOCUMENT_LINE if may_be_document else streams.LONGEST_LINE
    memory_per_byte = _MEMORY_PER_TEXT_BYTE if is_text else _MEMORY_PER_BINARY_BYTE
    while chunk:
        content.write(chunk)
        has_line_end = b"\n" in chunk or b"\r" in chunk
        open_line = 0 if has_line_end else open_line + len(chunk)
        if is_text and open_line > limit:
            raise streams.line_too_long(name, limit)
        needed = memory_per_byte * content.tell()
        require_memory(needed, f"reading {name}", ".npy files need far less than text")
        chunk = stream.read(_CHUNK)
    return content.getvalue()


def _read_bytes(path: str, name: str) -> bytes:
    if path == STDIN and not sys.stdin:
        raise InputError("stdin is closed")
    try:
        with contextlib.ExitStack() as stack:
            raw = sys.stdin.buffer if path == STDIN else stack.enter_context(open(path, "rb"))
            return _read_to_end(stack.enter_context(streams.unpacked(raw, name)), name)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from error


def _read_binary(content: bytes, name: str, options: FileOptions) -> list[Table]:
    import zipfile

    from paretobench.tables import binary

    if content.startswith(_NPY):
        return binary.read_npy(content, name)
    if content.startswith(_ARROW):
        return binary.read_arrow(content, name)
    if content.startswith(_OLD_WORKBOOK):
        raise InputError(f"{name} is an old or encrypted workbook; save it as .xlsx or CSV")
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except Exception as error:  # a damaged directory fails in many ways
        raise InputError(f"{name}: the workbook or zip archive is truncated or damaged") from error
    size = sum(member.file_size for member in archive.infolist())
    require_memory(_MEMORY_PER_BINARY_BYTE * size, f"reading {name}")
    if "xl/workbook.xml" not in archive.namelist():
        return binary.read_npz(archive, name)
    from paretobench.tables.cells import workbook

    return [columns.from_grid(grid, options) for grid in workbook.read(content, name)]


@contextlib.contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """A list for each row makes no cycles, but searching for them would double the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_cycle_collection()
def read_tables(path: str, options: FileOptions) -> list[Table]:
    """The table in a file or on stdin; several for the sheets of a workbook and the like."""
    name = "stdin" if path == STDIN else path
    content = _read_bytes(path, name)
    if content.startswith(_BINARY):
        return _read_binary(content, name, options)
    text = streams.decode(content, name)
    del content
    if documents.is_document(text):
        return documents.read(text, name, options)
    grids = markdown.read(text, name) if markdown.has_table(text) else [delimited.read(text, name)]
    return [columns.from_grid(grid, options) for grid in grids]
