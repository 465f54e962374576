"""From the path of a front file to its tables, by whichever reader its content calls for."""

import io
import re
import sys
from typing import IO

from paretobench.core.tables.table import Table
from paretobench.errors import InputError
from paretobench.formats.fronts import binary, markdown, nested, text
from paretobench.formats.fronts.options import STDIN, FileOptions
from paretobench.primitives.memory import require_memory
from paretobench.tables import streams

_CHUNK = 1 << 20
_MEMORY_PER_BYTE = {"text": 10, "binary": 4}
_NESTED = re.compile(r"\s*[\w.]*[(\[{]")


def _whole(stream: "io.BufferedIOBase", name: str) -> bytes:
    """Everything in `stream`, unless it has too long a line or could not be parsed in memory."""
    content, line = io.BytesIO(), 0
    chunk = stream.read(_CHUNK)
    kind = "binary" if binary.reader_of(chunk) else "text"
    document = _NESTED.match(chunk[:400].decode("ascii", "ignore").replace("\0", ""))
    limit = streams.LONGEST_DOCUMENT_LINE if document else streams.LONGEST_LINE
    while chunk:
        content.write(chunk)
        ends = [at for at in (chunk.find(b"\n"), chunk.find(b"\r")) if at >= 0]
        if kind == "text" and line + min(ends, default=len(chunk)) > limit:
            raise streams.line_too_long(name, limit)
        last = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        line = len(chunk) - last - 1 if ends else line + len(chunk)
        needed = _MEMORY_PER_BYTE[kind] * content.tell()
        require_memory(needed, f"reading {name}", ".npy files need far less than text")
        chunk = stream.read(_CHUNK)
    return content.getvalue()


def _read_bytes(path: str, name: str) -> bytes:
    def whole(stream: IO[bytes]) -> bytes:
        with streams.unpacked(stream, name) as content:
            return _whole(content, name)

    if path == STDIN and not sys.stdin:
        raise InputError("stdin is closed")
    try:
        if path == STDIN:
            return whole(sys.stdin.buffer)
        with open(path, "rb") as stream:
            return whole(stream)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from error


def _decode(content: bytes, name: str) -> str:
    """The text of a file, with plain line ends and minus signs."""
    decoded = content.decode(streams.encoding_of(content, name))
    if "\0" in decoded:
        raise InputError(
            f"{name} is neither text nor .npy, .npz, .xlsx or Parquet: it holds zero bytes"
        )
    if "\r" in decoded:
        decoded = decoded.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    for invisible in "\ufeff\u200b\u200e\u200f\x1a":
        decoded = decoded.replace(invisible, "")
    return decoded.replace("−", "-")


def read_tables(path: str, options: FileOptions) -> list[Table]:
    """The table in a file or on stdin; several for the sheets of a workbook and the like."""
    name = "stdin" if path == STDIN else path
    content = _read_bytes(path, name)
    if reader := binary.reader_of(content):
        return reader(content, name, options)
    decoded = _decode(content, name)
    del content
    if markdown.has_table(decoded):
        return markdown.read(decoded, name, options)
    if nested.is_nested(decoded):
        return nested.read(decoded, name, options)
    return [text.read(decoded, name, options)]
