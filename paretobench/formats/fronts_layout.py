"""How a table is laid out: its delimiter, its header and where its rows start."""

import csv
import itertools
import re
from collections import Counter
from dataclasses import dataclass, field

from paretobench.errors import InputError
from paretobench.formats.fronts_text import Lines

_SAMPLE = 500
"""The layout is judged on this many lines; all the others are then held to it."""

_DELIMITERS = (";", "\t", None, ",")
"""None is any run of spaces. Of two that fit equally well the first wins, so "0,5 2" is 2 cells."""

_NUMBER = re.compile(
    r"[-+]?(?:(?:\d+(?:[.,]\d+|['\u2019\s]\d{3})*\.?|\.\d+)(?:e[-+]?\d+)?|nan|inf(?:inity)?)", re.I
)
_BROKEN_NUMBER = re.compile(
    r"[^\w\s]*\s?\d(?!st|nd)[\d.,:'\s]*\D{0,5}|n/?a|null|none|missing|#[A-Z/0#]+[!?]?|[-?]+", re.I
)
"""Not a number, but surely meant as one: "$5", "3 km", "1:30", "NA"."""
_WORD = re.compile(r"[^\W\d_]{2}")
_SPACED_CELL = re.compile(r'"([^"]*)"(?!\S)|(\S+)')


def split_cells(line: str, delimiter: str | None) -> list[str]:
    """The cells of one line, without quotes and padding.

    >>> split_cells('"a, b", 1 ,2', ",")
    ['a, b', '1', '2']
    """
    if '"' not in line or len(line) > csv.field_size_limit():
        cells = line.split(delimiter)
    elif delimiter is None:
        cells = [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]
    else:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def _is_value(cell: str) -> bool:
    return _is_number(cell) or _BROKEN_NUMBER.fullmatch(cell) is not None


def _rows_of_numbers(table: list[list[str]]) -> list[list[str]]:
    return [cells for cells in table if sum(map(_is_number, cells)) >= 2]


def _fit(table: list[list[str]]) -> tuple[int, int]:
    """How well a delimiter split the lines: into rows of numbers, and of one width."""
    rows = _rows_of_numbers(table)
    unsplit = sum(any(re.search(r"[,;\t]", c) and not _is_number(c) for c in row) for row in rows)
    return 2 * len(rows) - unsplit, max(Counter(map(len, rows)).values(), default=0)


@dataclass(frozen=True)
class Layout:
    """The shape of the table in a file."""

    delimiter: str | None
    start: int
    """The index of the first row among the lines."""
    width: int
    numeric: list[int]
    """The columns that hold numbers, without a row index."""
    names: list[str]
    """One for each column, or none."""
    counts: dict[int, str] = field(default_factory=dict)
    """The lines above the rows that hold a single number, by index."""
    title: int | None = None
    """The index of the text just above the rows, unless it is their header."""


def _is_count(cells: list[str]) -> bool:
    return len(cells) == 1 and _is_number(cells[0])


def _values(cells: list[str], numeric: list[int]) -> int:
    """How many values a line has where the rows have numbers."""
    return sum(_is_value(cells[c]) for c in numeric if c < len(cells))


def _is_header(cells: list[str], numeric: list[int], wanted: tuple[str, str] | None) -> bool:
    if len(cells) > 2 and cells == ["", *map(str, range(len(cells) - 1))]:
        return True  # pandas, for a frame without column names
    return not _is_count(cells) and (not _values(cells, numeric) or _has_names(cells, wanted))


def _has_names(cells: list[str], wanted: tuple[str, str] | None) -> bool:
    names = {cell.casefold() for cell in cells if not _is_number(cell)}
    return wanted is not None and all(name.casefold() in names for name in wanted)


def _is_title(cells: list[str], numeric: list[int], width: int) -> bool:
    """Whether a line with some number in it, like "Run 3 of 10", is still no row."""
    values = [_is_value(cell) for cell in cells]
    starts_with_word = not values[0] and _WORD.search(cells[0]) is not None
    pair = any(map(all, itertools.pairwise(values)))
    return starts_with_word and 0 in numeric and len(cells) != width and not pair


def _first_row(
    table: list[list[str]], numeric: list[int], width: int, wanted: tuple[str, str] | None
) -> int:
    """Where the rows start. A doubtful line with no header below it is a row, so none is lost."""
    start = 0
    for index, cells in enumerate(table):
        if _is_header(cells, numeric, wanted):
            start = index + 1 if start == index or len(cells) >= width else start
        elif _values(cells, numeric) > 1:
            break
        elif start == index and (_is_count(cells) or _is_title(cells, numeric, width)):
            start += 1
    return start


def _counts_rows(rows: list[list[str]]) -> bool:
    first = [row[0] for row in rows]
    return any(first == [str(i + base) for i in range(len(rows))] for base in (0, 1))


def _names(headers: list[list[str]], rows: list[list[str]], width: int, spaced: bool) -> list[str]:
    """The last of the lines above the rows that has a name for each column."""
    for cells in reversed(headers):
        if len(cells) == width or (len(cells) > width and not spaced):
            return cells
        if len(cells) == width - 1 >= 2 and _counts_rows(rows):
            return ["", *cells]  # R and printed frames leave the index without a name
    return []


def _commented_names(comment: str, wanted: tuple[str, str], width: int) -> list[str]:
    """The names in a comment, as numpy.savetxt writes its header, if the wanted ones are there."""
    splits = (split_cells(comment, delimiter) for delimiter in _DELIMITERS)
    return next(
        (cells for cells in splits if len(cells) == width and _has_names(cells, wanted)), []
    )


def _without_rows(lines: Lines) -> Layout:
    """The layout of an empty set: a header, a count of 0, or nothing at all."""
    for index, line in enumerate(lines.texts):
        cells = re.split(r"[,;\s]+", line.strip())
        if line.strip() != "0" and (index > 0 or len(cells) < 2 or any(map(_is_value, cells))):
            raise InputError(
                f"{lines.at(index)}: expected two numbers with a comma, tab, semicolon or spaces "
                f"between them, not {line[:60]!r}"
            )
    return Layout(None, len(lines.texts), 2, [0, 1], [])


def find_layout(lines: Lines, wanted: tuple[str, str] | None) -> Layout:
    """Judge the layout by the first lines. The `wanted` columns help to spot their header."""
    tables = {d: [split_cells(line, d) for line in lines.texts[:_SAMPLE]] for d in _DELIMITERS}
    delimiter = max(_DELIMITERS, key=lambda d: _fit(tables[d]))
    table = tables[delimiter]
    rows = _rows_of_numbers(table)
    if not rows:
        return _without_rows(lines)
    width = Counter(map(len, rows[:0:-1] or rows)).most_common(1)[0][0]
    rows = [row for row in rows if len(row) == width]
    numeric = [c for c in range(width) if _holds_numbers([row[c] for row in rows])]

    start = _first_row(table, numeric, width, wanted)
    counts = {i: cells[0] for i, cells in enumerate(table[:start]) if _is_count(cells)}
    headers = [cells for cells in table[:start] if _is_header(cells, numeric, wanted)]
    asked_for = [cells for cells in headers if _has_names(cells, wanted)]
    names = _names(asked_for or headers, table[start:], width, spaced=delimiter is None)
    last = max(set(range(start)) - set(counts), default=None)
    title = None if last is None or (names and table[last] in headers) else last
    if names and re.fullmatch(r"|Unnamed: 0|index", names[0]) and 0 in numeric:
        numeric.remove(0)
    if wanted and not names and start < len(lines.texts):
        names = _commented_names(lines.comments.get(lines.numbers[start] - 1, ""), wanted, width)
    return Layout(delimiter, start, width, numeric, names, counts, title)


def _holds_numbers(cells: list[str]) -> bool:
    """Whether a column could be an objective, rather than labels or remarks."""
    return any(_is_value(cell) and re.search(r"\d|nan|inf", cell, re.I) for cell in cells)
