"""Reading the text files of this folder line by line, however they were saved."""

from collections.abc import Iterator
from pathlib import Path

from paretobench.tables import streams


def numbered_lines(path: Path) -> Iterator[tuple[int, str]]:
    """The lines of a file, maybe compressed, from 1. Only ASCII matters outside comments."""
    with streams.open_text(path) as text:
        yield from enumerate(streams.limited_lines(text, path), 1)


def quoted(line: str) -> str:
    """The start of a line, fit for a one-line message."""
    text = line.strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")
