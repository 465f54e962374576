"""The cells of tables drawn with | and a rule of dashes, as by Markdown, Org and psql."""

import html
import re

from paretobench.tables.cells.grid import Batch, Grid, Line

_RULE = re.compile(r"(?m)^(?=.*[-=])(?=.*[|+])[ >]*+[|+]?(?: *+:?[-=]++:? *+(?:[|+]|$))++ *$")
_PIPE = re.compile(r"(?<!\\)\|")
_OPENING = re.compile(r"^[\s>]*\|")
_CLOSING = re.compile(r"(?<!\\)\|\s*$")
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,3}|`+)(.+)\1|<(b|i|u|em|strong)>(.+)</\3>")


def has_table(text: str) -> bool:
    return "|" in text and _RULE.search(text) is not None


def _without_markup(written: str) -> str:
    cell = html.unescape(written.replace("\\|", "|")).strip()
    while marked := _EMPHASIS.fullmatch(cell):
        cell = marked[2] or marked[4]
    return cell


def _cells(line: str, header: str) -> list[str]:
    """Pipes at the ends delimit nothing. But psql draws none there, and may leave a cell empty."""
    if _OPENING.match(header) or line.count("|") != header.count("|"):
        line = _OPENING.sub("", line)
    return [*map(_without_markup, _PIPE.split(_CLOSING.sub("", line)))]


def _table_starts(lines: list[str]) -> list[int]:
    """A table starts at the lines with pipes directly above a rule that is not within a table."""
    starts, is_inside = [], False
    for at, line in enumerate(lines):
        is_rule = _RULE.fullmatch(line) is not None
        if is_rule and not is_inside:
            start = at
            while start and "|" in lines[start - 1]:
                start -= 1
            starts.append(start)
        is_inside = is_rule or (is_inside and "|" in line)
    return starts


def read(text: str, name: str) -> list[Grid]:
    """A grid for each table. Every line with a pipe belongs to the table that starts above it."""
    lines = text.split("\n")
    starts = _table_starts(lines)
    prose = list(enumerate(lines[: starts[0]], 1))
    grids = []
    for count, (start, end) in enumerate(zip(starts, [*starts[1:], len(lines)], strict=True), 1):
        rows, is_below_rule = [], False
        for number, line in enumerate(lines[start:end], start + 1):
            is_row_of_dashes = is_below_rule and "--" not in line  # missing values
            if _RULE.fullmatch(line) and not is_row_of_dashes:
                is_below_rule = True
            elif "|" in line:
                rows.append(Line(number, _cells(line, lines[start]), ""))
            else:
                prose.append((number, line))
        called = name if len(starts) == 1 else f"{name}, table {count}"
        grids.append(Grid(called, [Batch.of(rows)], prose=prose))
    return grids
