"""From a file to its text: decompression, decoding, and a limit on the length of a line."""

import bz2
import contextlib
import gzip
import io
import lzma
import unicodedata
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from paretobench.errors import InputError

LONGEST_LINE = 16 << 20
LONGEST_DOCUMENT_LINE = 256 << 20
"""For JSON and result files, where one line may hold a whole front."""

_PREFERENCE = {
    **dict.fromkeys(("utf_32", "utf_16", "utf_8"), 0),
    "cp1252": 1,
    "cp850": 2,
    **dict.fromkeys(("utf_32_le", "utf_32_be", "utf_16_le", "utf_16_be"), 3),
}
"""The encodings that are read, lowest first; those with le or be have no byte-order mark. A table
has too few words to tell legacy code pages apart, and its numbers are the same in all of them."""
_MOST_CHAOS = 3.0
"""charset-normalizer's threshold. Its default, made for prose, rejects a column of "1 €"."""
_SAMPLE_BYTES = 1 << 16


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


def encoding_of(content: bytes, name: object) -> str:
    """The codec for a text, by charset-normalizer."""
    from charset_normalizer import from_bytes

    matches = from_bytes(
        content, cp_isolation=list(_PREFERENCE), threshold=_MOST_CHAOS, preemptive_behaviour=False
    )
    possible = [encoding for match in matches for encoding in match.could_be_from_charset]
    if not possible:
        raise InputError(f"{name} is not text, or is damaged; save it as UTF-8")
    encoding = min(possible, key=_PREFERENCE.__getitem__)
    return "utf_8_sig" if encoding == "utf_8" else encoding


def decode(content: bytes, name: object) -> str:
    """A file's text in Unicode's composed form, with plain line ends and no padding characters."""
    text = content.decode(encoding_of(content, name))
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\0") == len(text) > 0:
        raise InputError(f"{name} holds only zero bytes, so it is damaged")
    for padding in "\0\x1a\ufeff":
        text = text.replace(padding, "")
    return unicodedata.normalize("NFC", text)


@contextlib.contextmanager
def open_text(path: Path, newline: str | None = None) -> Iterator[IO[str]]:
    """A file of any size as text. Its start decides the encoding."""
    with path.open("rb", _SAMPLE_BYTES) as raw, unpacked(raw, path) as stream:
        start = stream.peek(_SAMPLE_BYTES)
        while len(start) > 4 and start[-1] >= 0x80:  # the sample must not end inside a character
            start = start[:-4]
        with io.TextIOWrapper(stream, encoding_of(start, path), "replace", newline) as text:
            yield text


def limited_lines(text: IO[str], name: object, limit: int = LONGEST_LINE) -> Iterator[str]:
    """The lines of a text. One past the limit is refused before it is read to its end."""
    number = 0
    while line := text.readline(limit + 1):
        number += 1
        if len(line) > limit:
            raise line_too_long(f"{name}, line {number}", limit)
        yield line
