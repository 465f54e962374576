"""Lines of cells, of which nothing is known yet: a line may be a title, a header or a row."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from paretobench.tables.grammar import SPREADSHEET_ERROR

SPACES = " "
"""As a delimiter: any run of spaces and tabs."""
COMMENT = re.compile(rf"\s*(?!{SPREADSHEET_ERROR}|#[,;|])(?:#+|%+|//+|```)")
HASH_LABEL = re.compile(r"\s*#(?:\d|(?:[0-9a-f]{3,4}){1,2}(?![^\s,;]))", re.I)
"""The start of a comment that could also be a label: #1 or #ff0000."""


class Line(NamedTuple):
    number: int
    cells: list[str]
    """Empty for an empty line, but not for a line of bare delimiters."""
    text: str
    """The line as it was typed, where that could be a comment."""


class Batch(NamedTuple):
    """Some consecutive lines. Their cells may still have spaces around them."""

    numbers: Sequence[int]
    rows: list[list[str]]
    texts: Sequence[str]
    is_unbroken: bool = False
    """Whether the lines are numbered without a gap, and none is a comment."""

    @classmethod
    def of(cls, lines: Sequence[Line]) -> "Batch":
        numbers = [line.number for line in lines]
        return cls(numbers, [line.cells for line in lines], [line.text for line in lines])

    def lines(self) -> Iterator[Line]:
        for number, cells, text in zip(self.numbers, self.rows, self.texts, strict=True):
            yield Line(number, [*map(str.strip, cells)], text)


@dataclass
class Grid:
    name: str
    batches: Iterable[Batch]
    delimiter: str | None = None
    """None where the source itself says what the cells are."""
    line_word: str = "line"
    point_columns: Collection[int] = ()
    """The columns that hold stored numbers, which are spelt with a decimal point."""
    prose: list[tuple[int, str]] = field(default_factory=list)
    """The number and the text of the lines around a drawn table."""
    notes: list[str] = field(default_factory=list)


def filled_width(cells: Sequence[str]) -> int:
    """The number of cells up to the last that is not empty."""
    width = len(cells)
    while width and not cells[width - 1]:
        width -= 1
    return width
