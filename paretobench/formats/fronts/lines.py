"""The lines of a text table: comments, quoted cells that span lines, and the cells of a line."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from paretobench.core.tables.cells import SPREADSHEET_ERROR
from paretobench.errors import InputError
from paretobench.tables.streams import LONGEST_DOCUMENT_LINE

CONTINUED = "\0"
"""Stands for a line that was joined to an earlier one, so that later lines keep their numbers."""
BLOCK = 1 << 17
"""So many characters are taken apart at a time."""

COMMENT = re.compile(rf"""[\s"]*(?!{SPREADSHEET_ERROR})(#+|%+|//+|```)""")
HASH_LABEL = re.compile(r'\s*(?:"[#%/]|#\d|#(?:[0-9a-f]{3,4}){1,2}(?![^\s,;]))', re.I)
"""A start that is likelier a label than a comment: #1, #ff0000, or anything in quotes."""

_REMARK_AFTER_ROW = re.compile(r"(?m)^([-+.,;\deE \t]*\d)([,;]*[ \t]+)?(#.*)")
_HASH_CELL = re.compile(r"#\S+(?:\s*$|\t|[,;\s]+[-+.]?\d)")
_ODD_QUOTES = re.compile(r'(?m)^(?:[^"\n]*+"[^"\n]*+")*+[^"\n]*+"[^"\n]*+$')
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')
_CELL_START = re.compile(r'(?m)(?:^|[,;\t]) *(?=")')
_SPACED_CELL_START = re.compile(r'(?m)(?:^| )(?=")')
_CELL_END = re.compile(r"(?m)[,;\t ]|$")
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')
_ROW_OF_NUMBERS = re.compile(r"\d[,;\t]-?\d.*\n|\n.*\d[,;\t]-?\d")

csv.field_size_limit(max(csv.field_size_limit(), LONGEST_DOCUMENT_LINE))


class Line(NamedTuple):
    number: int
    text: str


def _without_remark(line: re.Match[str]) -> str:
    row, gap, remark = line.groups("")
    after_delimiter = gap.strip(" ") or (gap and not re.search("[,;\t]", row))
    return line[0] if after_delimiter and _HASH_CELL.match(remark) else row


def without_remarks(text: str) -> str:
    """The text without "# ..." after rows of numbers. A cell such as #1 stays."""
    if text.count("#") == text.count("\n#") + text.startswith("#"):
        return text
    return _REMARK_AFTER_ROW.sub(_without_remark, text)


def _end_of_record(text: str, start: int, end: int, name: str) -> int:
    """Where the row that starts on this line ends, past any line break inside quotes."""
    unquoted = _QUOTED.sub("", text[start:end]).partition('"')[0]
    spaced = unquoted.endswith(" ") and not re.search(r"[,;\t]", unquoted)
    at = start
    while found := (_SPACED_CELL_START if spaced else _CELL_START).search(text, at, end):
        cell = _QUOTED.match(text, found.end())
        if not cell or (cell.end() > end and not _CELL_END.match(text, cell.end())):
            line = text.count("\n", 0, found.end()) + 1
            shown = text[found.end() : end][:40]
            raise InputError(f"{name}, line {line}: the quote in {shown!r} is never closed")
        at = cell.end()
        if at > end:
            end = text.find("\n", at) % (len(text) + 1)
    return end


def with_cells_joined(text: str, name: str, notes: list[str]) -> str:
    """The text with each row on one line, followed by CONTINUED for each that it took up."""
    pieces, done, at, warned = [], 0, 0, False
    while '"' in text and (line := _ODD_QUOTES.search(text, at)):
        start, at = line.span()
        if COMMENT.match(line[0]) and not HASH_LABEL.match(line[0]):
            continue
        at = _end_of_record(text, start, at, name)
        record = text[start:at]
        pieces += [text[done:start], record.replace("\n", " ")]
        pieces.append(f"\n{CONTINUED}" * record.count("\n"))
        done = at
        inside = (cell for cell in _QUOTED.findall(record) if _ROW_OF_NUMBERS.search(cell))
        if not warned and (warned := any(inside)):
            number = text.count("\n", 0, start) + 1
            notes.append(f"{name}, line {number}: a quoted cell spans lines that look like rows")
    return "".join([*pieces, text[done:]]) if pieces else text


def blocks(text: str) -> Iterator[tuple[int, list[str]]]:
    """The lines, some thousands at a time, each time with the number of the first."""
    start, number = 0, 1
    while start < len(text):
        end = text.find("\n", min(start + BLOCK, len(text) - 1)) % (len(text) + 1)
        lines = text[start:end].split("\n")
        yield number, lines
        start, number = end + 1, number + len(lines)


def each_line(text: str) -> Iterator[Line]:
    """The lines that hold more than spaces. A tab may part two empty cells, so it counts."""
    for first, lines in blocks(text):
        for number, line in enumerate(lines, first):
            if line != CONTINUED and (line.strip() or "\t" in line):
                yield Line(number, line)


def split_cells(line: str, delimiter: str | None) -> list[str]:
    """The cells of one line, without quotes and padding. The delimiter None is any spaces.

    >>> split_cells('"a, b", 1 ,2', ",")
    ['a, b', '1', '2']
    """
    if '"' not in line:
        cells = line.split(delimiter)
    elif delimiter is None:
        cells = [bare or quoted.replace('""', '"') for quoted, bare in _SPACED_CELL.findall(line)]
    else:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=delimiter != " "))
    return [cell.strip() for cell in cells]


def even_cells(lines: list[str], delimiter: str | None, width: int) -> list[str] | None:
    """The cells of all lines in one list, if each has `width` of them and none is quoted."""
    joined = f"{delimiter or ' '}{CONTINUED}{delimiter or ' '}".join(lines)
    if '"' in joined:
        return None
    cells = joined.split(delimiter)
    ends = slice(width, None, width + 1)
    if len(cells) != (width + 1) * len(lines) - 1 or cells[ends].count(CONTINUED) != len(lines) - 1:
        return None
    del cells[ends]
    return cells


def split_rows(lines: list[str], delimiter: str | None) -> list[list[str]]:
    """`split_cells` for many lines, which may leave padding."""
    if '"' not in "".join(lines):
        return [line.split(delimiter) for line in lines]
    if delimiter:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " "))
        if len(rows) == len(lines):  # or else a stray quote has joined some
            return rows
    return [split_cells(line, delimiter) for line in lines]


def as_cell(words: str) -> str:
    """For a line with tabs between its cells."""
    words = " ".join(words.split())
    return '"' + words.replace('"', '""') + '"' if '"' in words else words


def filled(cells: list[str]) -> int:
    """How many cells there are, without the empty ones at the end."""
    return next((len(cells) - at for at, cell in enumerate(reversed(cells)) if cell.strip()), 0)
