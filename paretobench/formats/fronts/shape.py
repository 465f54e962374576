"""The shape of a text table: its delimiter, its width, and the columns that hold numbers."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from paretobench.core.tables.cells import SAMPLE, has_unit, is_missing, is_number, is_value, kind_of
from paretobench.formats.fronts.lines import COMMENT, HASH_LABEL, each_line, filled, split_cells

DELIMITERS = (";", "\t", None, ",", "|", " ")
"""None is any run of spaces. Of two that fit equally well the first wins, so "0,5 2" is 2 cells.
A single space wins only where it explains an empty cell."""
_MOST_SAMPLES = 40
_UNSPLIT = re.compile(r"[,;\t|]")


class Shape(NamedTuple):
    delimiter: str | None
    width: int
    """The cells of most rows, with the empty ones at their end."""
    filled: int
    """The same without them."""
    numeric: list[int]

    def cells(self, line: str) -> list[str]:
        return split_cells(line, self.delimiter)

    def at_numbers(self, cells: list[str]) -> list[str]:
        """What a line has where the rows have numbers."""
        return [cells[c] if c < len(cells) else "" for c in self.numeric]

    def fits(self, cells: list[str]) -> bool:
        """Whether a line is as wide as a row, and has values or gaps where rows have numbers."""
        found = self.at_numbers(cells)
        wide = filled(cells) <= self.width and len(cells) >= self.filled
        return wide and all(is_value(cell) or is_missing(cell) for cell in found)


def _commonest(values: Sequence[int]) -> int:
    """The first may be a made-up header, and does not count. Of equals, the last."""
    return Counter(values[:0:-1] or values).most_common(1)[0][0]


def _shape(delimiter: str | None, rows: list[list[str]]) -> Shape:
    width = _commonest([len(row) for row in rows])
    rows = [row for row in rows if len(row) == width]
    numeric = [c for c in range(width) if kind_of(row[c] for row in rows) == "numbers"]
    return Shape(delimiter, width, _commonest([*map(filled, rows)]), numeric)


def _judged(sample: list[str], delimiter: str | None) -> tuple[tuple[int, int], Shape] | None:
    """How many lines a delimiter explains, how many of them at one width, and the shape."""
    table = [split_cells(line, delimiter) for line in sample]
    units = delimiter not in (None, " ")
    numbers = [sum(is_number(c) or (units and has_unit(c)) for c in row) >= 2 for row in table]
    if not any(numbers):
        return None
    rows = list(itertools.compress(table, numbers))
    shape = _shape(delimiter, rows)
    if delimiter == " " and not all(map(any, zip(*rows, strict=False))):
        return None
    even = [len(cells) == shape.width for cells in table]
    unsplit = sum(any(_UNSPLIT.search(c) and not is_number(c) for c in row) for row in rows)
    return (2 * sum(map(max, numbers, even)) - unsplit, sum(even)), shape


def _is_structure(sample: list[str], delimiter: str) -> bool:
    """Whether header and rows agree on this delimiter, so that spaces lie inside of cells."""
    table = [split_cells(line, delimiter) for line in sample]
    width = _commonest([*map(len, table)])
    even = [at for at, cells in enumerate(table) if len(cells) == width]
    if len(even) < max(2, 0.8 * (len(table) - even[0])) or filled(table[even[-1]]) < 2:
        return False
    header, *rows = (table[at] for at in even)
    pieces = (cell.split() for row in rows for cell in row if " " in cell and not is_number(cell))
    if any(all(map(is_number, each)) for each in pieces):
        return False
    has_header = all(not is_value(cell) for cell in header) and filled(header) > 1
    if has_header and len(sample[even[0]].split()) != len(sample[even[-1]].split()):
        return True
    numeric = sum(kind_of(column) == "numbers" for column in zip(*rows, strict=True))
    return numeric > 1 and (has_header or delimiter != ",")


def _best(lines: Iterable[str], delimiters: Sequence[str | None]) -> Shape | None:
    """The shape by the first sample of lines that has a row of numbers."""
    remaining = iter(lines)
    for _ in range(_MOST_SAMPLES):
        sample = list(itertools.islice(remaining, SAMPLE))
        present = [d for d in delimiters if d is None or any(d in line for line in sample)]
        if sample and any(_is_structure(sample, d) for d in present if d and d != " "):
            present = [d for d in present if d and d != " "]
        if judged := list(filter(None, (_judged(sample, each) for each in present))):
            return max(judged, key=lambda each: each[0])[1]
    return None


def _without_numbers(sample: list[str], delimiters: Sequence[str | None]) -> Shape | None:
    """The shape of a table that is all header, or has no row with two good numbers."""
    for delimiter in sorted(delimiters, key=lambda each: each in (None, " ")):
        table = [split_cells(line, delimiter) for line in sample]
        rows = [cells for cells in table if len(cells) > 1]
        if rows and len(table[-1]) > 1:
            shape = _shape(delimiter, rows)
            below = [row for row in rows[1:] if len(row) == shape.width]
            numeric = [c for c in range(shape.width) if kind_of(r[c] for r in below) != "labels"]
            return shape._replace(numeric=numeric if numeric[1:] else [*range(shape.width)])
    return None


def find_shape(text: str, delimiters: Sequence[str | None]) -> tuple[Shape | None, bool]:
    """The shape, unless no line has two cells; and whether every row starts like a comment."""

    def lines(signed: bool) -> Iterator[str]:
        for _, line in each_line(text):
            sign = COMMENT.match(line)
            if not sign or (signed and (HASH_LABEL.match(line) or line[sign.end() :][:1].strip())):
                yield line

    if shape := _best(lines(signed=False), delimiters):
        return shape, False
    if (shape := _best(lines(signed=True), delimiters)) and 0 not in shape.numeric:
        return shape, True
    return _without_numbers(list(itertools.islice(lines(False), SAMPLE)), delimiters), False
