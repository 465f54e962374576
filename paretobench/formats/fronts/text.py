"""The reader for tables in text: CSV in any dialect, and columns between spaces."""

import itertools
import re
from array import array

import numpy as np

from paretobench.core.tables.cells import SAMPLE, is_number, is_word
from paretobench.core.tables.table import Table
from paretobench.errors import InputError
from paretobench.formats.fronts import lines as text_lines
from paretobench.formats.fronts.columns import TextColumn
from paretobench.formats.fronts.doubts import watch_for_maximising
from paretobench.formats.fronts.head import (
    Head,
    HeadReader,
    commented_names,
    looks_like_header,
)
from paretobench.formats.fronts.lines import COMMENT, CONTINUED, HASH_LABEL, Line, filled
from paretobench.formats.fronts.options import FileOptions
from paretobench.formats.fronts.shape import DELIMITERS, Shape, find_shape

_EMPTY = re.compile(r'[\s,;|"]*')
_DIGIT = re.compile(r"\d").search
_CLOSING_SEMICOLON = re.compile(r"(?m)(?<=[\d.]) *; *$")
_INNER_SEMICOLON = re.compile(r"(?m);.*\S|^[^ \t\n]*;")


class _Reader:
    """Gives each line of a text of known shape its place: in the head, a row, or skipped."""

    def __init__(self, table: Table, shape: Shape, signed: bool, options: FileOptions) -> None:
        self._table, self._shape, self._signed, self._options = table, shape, signed, options
        self._numbers = array("i")
        self._columns: list[TextColumn] = []
        self._comment_names: list[list[str]] = []
        self._with_digits: list[int] = []
        self._gap = self._marked = self._doubted = False
        labelled = shape.delimiter and 0 not in shape.numeric
        cells = rf"(?:[{shape.delimiter}][-+\d.eE]*){{{shape.width - 1}}}$"
        hashed = rf"|\#(?:\d\w*|[0-9a-fA-F]{{6}}){cells}" if labelled else ""
        self._surely_row = re.compile(rf"""[ "(\[+-]*\.?\w{hashed}""").match
        """Spares most lines a closer look."""

    def read(self, text: str) -> None:
        def rows_below(number: int) -> int:
            rows = 0
            for first, lines in text_lines.blocks(text):
                below = lines[max(0, number + 1 - first) :]
                rows += len(below) - sum(
                    line == CONTINUED or self._is_comment(line) or bool(_EMPTY.fullmatch(line))
                    for line in itertools.filterfalse(self._surely_row, below)
                )
            return rows

        table = self._table
        content = (line for line in text_lines.each_line(text) if not self._is_comment(line.text))
        sample = list(itertools.islice(content, SAMPLE))
        _, top = next(text_lines.each_line(text))
        cells = self._shape.cells(top)
        commented = self._is_comment(top) and self._shape.delimiter not in (None, " ")
        commented = commented and filled(cells) == self._shape.filled and all(map(is_word, cells))
        head = HeadReader(table, self._shape, sample, self._options).read(rows_below, commented)
        table.unbroken = bool(table.headers)
        self._columns = [TextColumn() for _ in range(head.width)]
        for first, lines in text_lines.blocks(text):
            self._add_rows(*self._rows_among(first, lines, head), head)
        table.columns, table.size = [*self._columns], len(self._numbers)
        table.lines = np.frombuffer(self._numbers, np.intc)
        table.headers += reversed(self._comment_names)
        if commented and self._comment_names and len(cells) == head.width:
            table.headers.append(cells)  # the sign may be part of a name, as in "% loss"
        self._check_counts(head)
        table.note_skipped(self._with_digits, "a comment")

    def _is_comment(self, line: str) -> bool:
        """A line that starts like a comment is a row if that is a label in a column of labels."""
        if not COMMENT.match(line):
            return False
        if line[0] == (self._shape.delimiter or " "):  # then its first cell may be empty
            cells = text_lines.split_cells(line, line[0])
            labelled = line[0] == "\t" or HASH_LABEL.match(line)
            if labelled and len(cells) == self._shape.width and self._shape.fits(cells):
                return False
        label = self._signed or HASH_LABEL.match(line)
        if not label or 0 in self._shape.numeric:
            return True
        cells = self._shape.cells(line)
        numbers = any(map(is_number, self._shape.at_numbers(cells)))
        spaced = self._shape.delimiter is None
        return not (self._shape.fits(cells) or (numbers and not spaced and len(cells) > 2))

    def _note_comment(self, line: Line, head: Head) -> None:
        sign = COMMENT.match(line.text)
        assert sign
        words, table = line.text[sign.end() :], self._table
        watch_for_maximising(table, line.number, words.strip())
        names = [] if table.headers else commented_names(words.strip(" "), self._shape.filled)
        is_header = names and line.number < head.start
        if not is_header and _DIGIT(words):
            self._with_digits.append(line.number)
        if is_header:
            self._comment_names.append(names + [""] * (head.width - len(names)))
        elif names and names != names[::-1] and names[::-1] in self._comment_names:
            raise InputError(
                f"{table.at_line(line.number)}: {line.text[:60]!r} has the columns in another "
                "order than the header; save each part to a file of its own"
            )
        elif not self._doubted and (0 not in self._shape.numeric or self._may_be_label(line)):
            cells = self._shape.cells(words.strip(" "))
            if self._shape.fits(cells) and any(map(is_number, cells)):
                self._doubted = True
                table.notes.append(
                    f"{table.at_line(line.number)}: {line.text[:60]!r} is skipped as a comment; "
                    "if it is a row, put its label in quotes"
                )

    def _may_be_label(self, line: Line) -> bool:
        """A first column of numbers may still name the rows, if two others are left."""
        return len(self._shape.numeric) > 2 and bool(HASH_LABEL.match(line.text))

    def _skip_reason(self, line: Line, head: Head) -> str:
        """Why a line is no row, or "". Empty cells make a row, as they do for pandas."""
        if line.text == CONTINUED:
            return "a rule, or part of a quoted cell above"
        if not line.text.strip():
            spaced = self._shape.delimiter in (None, " ") and line.text == " " * (head.width - 1)
            tabbed = self._shape.delimiter == "\t" and "\t" in line.text
            return "" if tabbed or (spaced and head.header) else "empty"
        if self._is_comment(line.text):
            self._note_comment(line, head)
            return "comment"
        return "header" if line.text == head.header and line.number > head.start else ""

    def _rows_among(self, first: int, lines: list[str], head: Head) -> tuple[list[str], list[int]]:
        """The lines that are rows, and their numbers."""
        table, known = self._table, len(self._numbers)
        above = max(0, min(len(lines), head.start - first))
        odd = [at for at, line in enumerate(lines) if not self._surely_row(line)]
        if above or head.header in lines:
            repeated = (at for at, line in enumerate(lines) if line == head.header)
            odd = sorted({*range(above), *repeated, *odd})
        kept, dropped, last = [True] * len(lines), 0, -1
        for at in [*odd, len(lines)]:
            if self._gap and at > last + 1:
                self._end_gap(known + last + 1 - dropped)
            if at == len(lines):
                break
            last = at
            reason = self._skip_reason(Line(first + at, lines[at]), head)
            if reason:
                table.skipped[reason].append(first + at)
            if reason or at < above:
                kept[at] = False
                dropped += 1
                if known + at + 1 - dropped and lines[at] != CONTINUED:
                    self._gap = True
                    self._marked |= reason != "empty"
            else:
                self._end_gap(known + at - dropped)
                if _EMPTY.fullmatch(lines[at]):
                    table.empty_rows.append(known + at - dropped)
                    lines[at] = (self._shape.delimiter or " ").join(['""'] * head.width)
        numbers = range(first, first + len(lines))
        return list(itertools.compress(lines, kept)), list(itertools.compress(numbers, kept))

    def _end_gap(self, row: int) -> None:
        if self._gap:
            self._table.gaps.append(row)
            self._table.unbroken &= not self._marked
        self._gap = False

    def _add_rows(self, lines: list[str], numbers: list[int], head: Head) -> None:
        cells = text_lines.even_cells(lines, self._shape.delimiter, head.width)
        if cells is None:
            rows = text_lines.split_rows(lines, self._shape.delimiter)
            for at, row in enumerate(rows):
                if len(row) != head.width:
                    rows[at] = self._fitted(row, Line(numbers[at], lines[at]), head.width)
            cells = [*itertools.chain.from_iterable(rows)]
        self._numbers.fromlist(numbers)
        for c, column in enumerate(self._columns):
            column.extend(cells[c :: head.width])

    def _fitted(self, cells: list[str], line: Line, width: int) -> list[str]:
        """A row of another width, if it is sure in which columns its cells stand."""
        shape = self._shape
        spaced = shape.delimiter in (None, " ")
        if len(cells) > width and (filled(cells) <= width or cells[width].lstrip()[:1] == "#"):
            return cells[:width]
        if len(cells) < width:
            lacks_labels = len(cells) > max(shape.numeric, default=0)
            if len(cells) >= shape.filled or lacks_labels or (self._table.headers and not spaced):
                return cells + [""] * (width - len(cells))
            one_gap = len(shape.numeric) == 2 and sum(map(is_number, cells)) < 2
            if self._options.skip_missing and one_gap:
                return [""] * width
        found = filled(cells) if len(cells) > width else len(cells)
        place = self._table.at_line(line.number)
        raise InputError(
            f"{place}: expected {width if found > width else shape.filled} "
            f"values, found {found}: {line.text[:60]!r}" + "; a value is missing" * (found < width)
        )

    def _check_counts(self, head: Head) -> None:
        table = self._table
        rows = table.size - len(table.empty_rows)
        counts = {count.removesuffix(".0"): number for number, count in head.counts.items()}
        if list(counts) == [str(rows)]:
            table.choices.append(f"{table.at_line(counts[str(rows)])}: {rows} is the count of rows")
        elif counts and str(rows) not in counts:
            number, count = max(head.counts.items())
            raise InputError(
                f"{self._table.at_line(number)}: the single number {count} is not the count of "
                f"the {rows} rows below; if no row or value is missing, put # before it"
            )


def _refuse_unless_empty(text: str, name: str, shape: Shape | None) -> None:
    """A text without any row of numbers may hold comments, a header, or a count of 0."""
    content = (line for line in text_lines.each_line(text) if not COMMENT.match(line.text))
    lines = [line for line in itertools.islice(content, SAMPLE) if not _EMPTY.fullmatch(line.text)]
    lines = [line for line in lines if line.text.strip() != "0"]
    if not lines or (shape and looks_like_header(shape.cells(lines[0].text))):
        return
    raise InputError(
        f"{name}, line {lines[0].number}: expected two numbers with a comma, tab, semicolon or "
        f"spaces between them, not {lines[0].text[:60]!r}"
    )


def read(text: str, name: str, options: FileOptions, *, tabbed: str = "") -> Table:
    """The table in a text. If that is made of known cells, `tabbed` is its word for a line."""
    table = Table(name, [], 0, line_word=tabbed or "line")
    if not tabbed:
        text = text_lines.without_remarks(text_lines.with_cells_joined(text, name, table.notes))
        if ";" in text and not _INNER_SEMICOLON.search(text):  # as MATLAB ends its rows
            text = _CLOSING_SEMICOLON.sub("", text)
    shape, signed = find_shape(text, ("\t",) if tabbed else DELIMITERS)
    if shape:
        _Reader(table, shape, signed or bool(tabbed), options).read(text)
    if not table.size:
        _refuse_unless_empty(text, name, shape)
    return table
