"""Opening people's files: any compression, any encoding, and a limit on the length of a line."""

import bz2
import codecs
import contextlib
import gzip
import io
import lzma
import zlib
from collections.abc import Iterator
from typing import IO, Any

from paretobench.errors import InputError

LONGEST_LINE = 16 << 20
LONGEST_DOCUMENT_LINE = 256 << 20
"""For JSON and result files, where one line may hold a whole front."""

_MARKS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def line_too_long(place: str, limit: int) -> InputError:
    return InputError(f"{place}: a line is longer than {limit >> 20} MiB, which is the limit")


@contextlib.contextmanager
def unpacked(stream: IO[bytes], name: object) -> Iterator["io.BufferedReader[Any]"]:
    """The stream's content, decompressed whatever the file is called."""
    kind = ""
    source: Any = stream if hasattr(stream, "peek") else io.BufferedReader(stream)
    start = source.peek(10)
    if start.startswith(b"\x1f\x8b"):
        kind, source = "gzip", gzip.GzipFile(fileobj=source)
    elif start.startswith(b"\xfd7zXZ\0"):
        kind, source = "xz", lzma.LZMAFile(source)  # noqa: SIM115
    elif start.startswith(b"BZh") and start.startswith(b"1AY&SY", 4):
        kind, source = "bzip2", bz2.BZ2File(source)
    try:
        yield source
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        if isinstance(error, OSError) and error.errno:
            raise
        cut = "truncated or " * isinstance(error, EOFError)
        raise InputError(f"{name}: {cut}damaged {kind} file") from error


def encoding_of(start: bytes) -> str:
    """The encoding of a text that starts so. Legacy code pages are not told from UTF-8."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    head = start[:4096]
    for encoding, high, low in (
        ("utf-16-le", head[1::2], head[::2]),
        ("utf-16-be", head[::2], head[1::2]),
    ):
        if 2 * high.count(0) > len(high) and 2 * low.count(0) < len(low):
            return encoding
    return "utf-8-sig"


def limited_lines(text: IO[str], name: object, limit: int = LONGEST_LINE) -> Iterator[str]:
    """The lines of a text. One past the limit is refused before it is read to its end."""
    number = 0
    while line := text.readline(limit + 1):
        number += 1
        if len(line) > limit:
            raise line_too_long(f"{name}, line {number}", limit)
        yield line
