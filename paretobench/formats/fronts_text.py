"""From the bytes of a front file to its lines: compression, encoding, comments, empty rows."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import sys
import zlib
from dataclasses import dataclass

import numpy as np

from paretobench.errors import InputError
from paretobench.formats.fronts_reading import STDIN
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Ints

_CHUNK = 8 << 20
_MEMORY_PER_BYTE = 25
"""Lines and cells are Python strings, which take up to this many times the file's size."""

_MARKS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PADDING = ",;" + "".join(filter(str.isspace, map(chr, range(0x3001))))
_COMMENT = re.compile(r"""[\s"]*(#(?!N/A|NV\b|[A-Z/0]+[!?]|#+\s*[,;\t])|%|//)""")
"""A comment's start. A spreadsheet's #N/A, #DIV/0! or ##### is a broken cell instead."""
_REMARK_AFTER_ROW = re.compile(r"(?m)^([-+.,;\deE \t]*\d)(?:[,;]*[ \t]+)?#.*")
_PLAIN_START = frozenset("0123456789-")


def name_of(path: str) -> str:
    """What messages call the file."""
    return "stdin" if path == STDIN else path


def _whole(stream: io.BufferedIOBase, name: str) -> bytes:
    """Everything in `stream`, unless it could not be parsed in the memory that is left."""
    chunks: list[bytes] = []
    size = 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        cost = 3 if chunks[0].startswith(np.lib.format.MAGIC_PREFIX) else _MEMORY_PER_BYTE
        require_memory(cost * size, f"reading {name}", ".npy files need far less than text")
    return b"".join(chunks)


def _unpacked(packed: bytes) -> io.BufferedIOBase | None:
    if packed.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=io.BytesIO(packed))
    if packed.startswith(b"\xfd7zXZ\0"):
        return lzma.LZMAFile(io.BytesIO(packed))
    if packed.startswith(b"BZh") and packed.startswith(b"1AY&SY", 4):
        return bz2.BZ2File(io.BytesIO(packed))
    return None


def read_bytes(path: str) -> bytes:
    """The content of a file or of stdin, decompressed whatever the file is called."""
    name = name_of(path)
    if path == STDIN and not sys.stdin:
        raise InputError("stdin is closed")
    try:
        if path == STDIN:
            content = _whole(sys.stdin.buffer, name)  # type: ignore[arg-type]
        else:
            with open(path, "rb") as stream:
                content = _whole(stream, name)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from error
    try:
        return _whole(inner, name) if (inner := _unpacked(content)) else content
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"{name}: the compressed file is damaged or cut short") from error


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    return "utf-8"


def decode(content: bytes, name: str) -> str:
    """The text of a file, with plain line ends and minus signs."""
    if content.startswith(_WORKBOOKS):
        raise InputError(f"{name} is a workbook or a zip archive; save the table as CSV or .npy")
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(f"{name} is neither whole {encoding} text nor .npy") from error
        # Numbers are the same in every legacy code page, so a wrong one can only garble names.
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{name} is neither text nor .npy: it holds zero bytes")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    for invisible in "\ufeff\u200b\u200e\u200f\x1a":
        text = text.replace(invisible, "")
    return text.replace("−", "-")


@dataclass(frozen=True)
class Lines:
    """The lines of a file that hold something, without trailing delimiters, and its comments."""

    name: str
    texts: list[str]
    numbers: Ints
    """The line number of each text, from 1."""
    comments: dict[int, str]
    """By line number, without the comment sign."""

    def at(self, index: int) -> str:
        """The place of `texts[index]`, to start a message with."""
        return f"{self.name}, line {self.numbers[index]}"


def split_lines(text: str, name: str) -> Lines:
    """Separate the content from comments and empty rows."""
    if text.count("#") > ("\n" + text).count("\n#"):
        text = _REMARK_AFTER_ROW.sub(r"\1", text)
    texts = [line.rstrip(_PADDING) for line in text.split("\n")]
    kept = np.ones(len(texts), dtype=bool)
    comments = {}
    for index in [i for i, line in enumerate(texts) if line[:1] not in _PLAIN_START]:
        if sign := _COMMENT.match(texts[index]):
            comments[index + 1] = texts[index][sign.end() :].strip()
        if sign or not texts[index].strip(_PADDING + '"'):
            kept[index] = False
            texts[index] = ""
    return Lines(name, list(filter(None, texts)), np.flatnonzero(kept) + 1, comments)
