"""Reading the text files of this folder line by line, however they were saved."""

import codecs
import gzip
import io
import zlib
from collections.abc import Iterator
from pathlib import Path

from paretobench.errors import InputError

_GZIP_MAGIC = b"\x1f\x8b"


def numbered_lines(path: Path) -> Iterator[tuple[int, str]]:
    """The lines of a file, plain or gzip, counted from 1. Only ASCII matters outside comments."""
    with path.open("rb") as raw:
        stream = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(_GZIP_MAGIC) else raw
        try:
            wide = stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            with io.TextIOWrapper(stream, "utf-16" if wide else "utf-8-sig", "replace") as text:
                yield from enumerate(text, 1)
        except EOFError as error:
            raise InputError(f"{path}: truncated: the compressed data ends early") from error
        except (gzip.BadGzipFile, zlib.error) as error:
            raise InputError(f"{path}: damaged gzip file ({error})") from error


def quoted(line: str) -> str:
    """The start of a line, fit for a one-line message."""
    text = line.strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")
