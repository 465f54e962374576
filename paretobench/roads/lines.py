"""Reading the text files of this folder line by line, however they were saved."""

import io
from collections.abc import Iterator
from pathlib import Path

from paretobench.formats import streams


def numbered_lines(path: Path) -> Iterator[tuple[int, str]]:
    """The lines of a file, maybe compressed, from 1. Only ASCII matters outside comments."""
    with (
        path.open("rb") as raw,
        streams.unpacked(raw, path) as stream,
        io.TextIOWrapper(stream, streams.encoding_of(stream.peek(4)), "replace") as text,
    ):
        yield from enumerate(streams.limited_lines(text, path), 1)


def quoted(line: str) -> str:
    """The start of a line, fit for a one-line message."""
    text = line.strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")
