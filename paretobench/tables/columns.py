"""The stage from cells to columns. Every line becomes a row, or is skipped for a stated reason."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.types import Ints
from paretobench.tables.cells.grid import (
    COMMENT,
    HASH_LABEL,
    SPACES,
    Batch,
    Grid,
    Line,
    filled_width,
)
from paretobench.tables.grammar import counts_up, is_amount, is_number, is_value, is_word
from paretobench.tables.head import (
    Head,
    header_or_point,
    is_scale,
    is_size_line,
    names_in_comment,
    read_head,
    shown,
)
from paretobench.tables.options import FileOptions
from paretobench.tables.table import Table, TextColumn

_SAMPLE_LINES = 100
_MARKUP = re.compile(r"[=:<{]\s*-?\d|^<\w")
_LABEL_AND_NUMBERS = re.compile(r"(?:[,;\t] *|^[#%/]++\S+ +)-?\d[\d.]*+[,;\t ]+-?\d")
_DIGIT = re.compile(r"\d")
_FEWEST_ROWS_WITH_A_SIZE = 3


def _is_empty(line: Line) -> bool:
    """Whether a line holds nothing, not even a delimiter."""
    return len(line.cells) < 2 and not any(line.cells)


def _could_be_alone(line: Line) -> bool:
    """Whether a line belongs in a file without points: a count of 0, or plain names."""
    if len(line.cells) < 2:
        return line.cells == ["0"]
    return not any(map(_MARKUP.search, line.cells)) and any(map(is_word, line.cells))


def _first_lines(batches: Iterator[Batch]) -> tuple[list[Line], list[Batch]]:
    """The first lines that may be rows or headers, and the batches that were read to find them."""
    lines: list[Line] = []
    taken = []
    for batch in batches:
        taken.append(batch)
        for line in batch.lines():
            if not _is_empty(line) and (
                HASH_LABEL.match(line.text) or not COMMENT.match(line.text)
            ):
                lines.append(line)
                if len(lines) >= _SAMPLE_LINES and any(line.cells):
                    return lines, taken
    return lines, taken


def _takes_hash_labels(lines: Sequence[Line]) -> bool:
    """Whether #1 at the start of a line is a label: other rows must not start with a number."""
    others = (line.cells for line in lines if not HASH_LABEL.match(line.text))
    return not any(is_value(cells[0]) for cells in others if len(cells) > 1)


def _has_commented_header(batches: Sequence[Batch], lines: Sequence[Line]) -> bool:
    """Whether a comment names the columns, and the first line is not pandas' 0,1."""
    if not lines or counts_up(lines[0].cells):
        return False
    above = (line for line in batches[0].lines() if line.number < lines[0].number)
    width = filled_width(lines[0].cells)
    return any(names_in_comment(line.text, width) for line in above)


class _TableBuilder:
    def __init__(self, grid: Grid, options: FileOptions) -> None:
        self._grid, self._options = grid, options
        self._table = Table(
            grid.name, [], 0, line_word=grid.line_word, delimiter=grid.delimiter, notes=grid.notes
        )
        batches = iter(grid.batches)
        lines, taken = _first_lines(batches)
        self._batches = itertools.chain(taken, batches)
        self._hash_labels = _takes_hash_labels(lines)
        lines = [line for line in lines if self._hash_labels or not COMMENT.match(line.text)]
        if options.header == "yes" and _has_commented_header(taken, lines):
            options = replace(options, header=None, numbers_are_points=True)
        self._head: Head = read_head(self._table, lines, options)
        self._first_row = next((line for line in lines if line.number == self._head.start), None)
        self._repeatable = [line.cells for line in self._head.header_lines if line.cells]
        self._repeatable = [cells for cells in self._repeatable if any(map(is_word, cells))]
        self._columns = [TextColumn() for _ in range(self._head.width)]
        self._line_numbers = [np.empty(0, np.int64)]
        self._comment_names: list[list[str]] = []
        self._counts: list[Line] = []
        self._comments_with_digits: list[int] = []
        self._is_after_gap = False
        self._unread = [line for line in lines if not _could_be_alone(line)]

    def build(self) -> Table:
        table = self._table
        table.has_one_header = bool(self._head.headers)
        for batch in self._batches:
            if not self._add_regular(batch):
                self._add_line_by_line(batch)
        for c in self._grid.point_columns:
            self._columns[c].mark = "point" if self._options.decimal == "point" else "strict"
        table.columns, table.lines = self._columns, np.concatenate(self._line_numbers)
        table.headers = self._head.headers or self._comment_names[::-1]
        if not table.size or len(table.columns) < 2:
            self._refuse_unread_lines()
        self._check_stated_sizes()
        self._note_digits(self._comments_with_digits, "a comment")
        prose = self._grid.prose
        table.captions += [(table.at_lines(number), text) for number, text in prose]
        self._note_digits([n for n, text in prose if _DIGIT.search(text)], "text outside the table")
        return table

    def _note_digits(self, numbers: list[int], what: str) -> None:
        if numbers:
            self._table.notes.append(f"{self._table.at_lines(*numbers)}: skipped as {what}")

    def _add_regular(self, batch: Batch) -> bool:
        """Add a batch at once, if each of its lines is surely a whole row."""
        if not batch.is_unbroken or self._is_after_gap or batch.numbers[0] < self._head.start:
            return False
        if set(map(len, batch.rows)) != {self._head.width} or self._head.width < 2:
            return False
        columns = list(zip(*batch.rows, strict=True))
        stripped = (list(map(str.strip, column)) for column in columns)
        c, full = next(((c, cells) for c, cells in enumerate(stripped) if all(cells)), (0, []))
        # A column without blanks rules out empty rows, and shows a repeated header.
        if not full or any(header[c] in full for header in self._repeatable if c < len(header)):
            return False
        self._extend(np.arange(len(batch.rows)) + batch.numbers[0], columns)
        return True

    def _extend(self, numbers: Ints, columns: Sequence[Sequence[str]]) -> None:
        self._line_numbers.append(numbers)
        self._table.size += len(numbers)
        for column, cells in zip(self._columns, columns, strict=False):
            column.extend(cells)

    def _add_line_by_line(self, batch: Batch) -> None:
        numbers: list[int] = []
        rows: list[list[str]] = []
        for line in batch.lines():
            row = self._table.size + len(rows)
            if reason := self._reason_to_skip(line):
                self._table.skipped[reason].append(line.number)
                self._is_after_gap = row > 0
                continue
            if self._is_after_gap:
                self._table.gaps.append(row)
                self._is_after_gap = False
            if not any(line.cells):
                self._table.empty_rows.append(row)
            numbers.append(line.number)
            rows.append(self._fitted(line))
        self._extend(np.array(numbers, np.int64), list(zip(*rows, strict=True)))

    def _reason_to_skip(self, line: Line) -> str:
        """Why a line is not a row, or "". Bare delimiters make a row, as they do for pandas."""
        if _is_empty(line):
            return "empty"
        if COMMENT.match(line.text) and not self._is_labelled_row(line):
            if self._fits_as_row(line):
                if self._options.keeps_rows:
                    return ""
                self._table.comments_like_rows[line.number] = self._fitted(line)
            elif _LABEL_AND_NUMBERS.search(line.text):
                self._unread.append(line)
            self._read_comment(line)
            return "comment"
        if line.number < self._head.start:
            return self._read_above_rows(line)
        if line.cells in self._repeatable:
            self._table.has_one_header = False
            return "header"
        return ""

    def _fits_as_row(self, line: Line) -> bool:
        """Whether a line that starts like a comment could be a row that starts with a label."""
        cells, head = line.cells, self._head
        if head.header_lines and line.number < head.header_lines[-1].number:
            return False
        if head.width == 2 and 0 in head.numeric:
            return False
        if self._table.delimiter == SPACES:
            is_lined_up = len(cells) == head.width and not COMMENT.fullmatch(cells[0])
        else:
            is_lined_up = max(head.numeric, default=0) < len(cells) <= head.width
        return is_lined_up and any(map(is_amount, cells[1:]))

    def _is_labelled_row(self, line: Line) -> bool:
        is_label = self._hash_labels and HASH_LABEL.match(line.text)
        return bool(is_label) and (self._table.delimiter != SPACES or self._fits_as_row(line))

    def _read_comment(self, line: Line) -> None:
        table, head = self._table, self._head
        table.captions.append((table.at_lines(line.number), line.text.strip()))
        width = filled_width(self._first_row.cells) if self._first_row else 0
        may_be_header = not head.headers and (line.number < head.start or self._comment_names)
        names = names_in_comment(line.text, width) if width and may_be_header else []
        names += [""] * (head.width - len(names)) if names else []
        if names and line.number < head.start:
            if len(line.cells) == head.width and table.delimiter != SPACES:
                self._comment_names.append(line.cells)  # the sign may be part of "% loss"
            self._comment_names.append(names)
        elif names != names[::-1] and names[::-1] in self._comment_names:
            raise InputError(
                f"{table.at_lines(line.number)}: {shown(line)!r} has the columns in another "
                "order than the header; save each part to a file of its own"
            )
        elif _DIGIT.search(line.text):
            self._comments_with_digits.append(line.number)

    def _read_above_rows(self, line: Line) -> str:
        """Record a header, a count or a title, and say which it is."""
        table, text = self._table, shown(line)
        place = table.at_lines(line.number)
        if not any(line.cells):
            return "empty"
        if is_scale(line):
            raise InputError(
                f"{place}: {text!r} seems to scale the numbers below; "
                "save them in full, or put # before it to read them as they stand"
            )
        if line in self._head.header_lines:
            if line != self._head.header_lines[0]:
                table.notes.append(f"{place}: {text!r} is skipped as a further header")
            elif all(map(is_number, line.cells)) and not counts_up(line.cells):
                table.notes.append(f"{place}: {text!r} is skipped as the header")
            return "header"
        is_count = filled_width(line.cells) == 1 and is_number(line.cells[0])
        if not self._head.headers and (is_count or is_size_line(line, self._head.width)):
            self._counts.append(line)
            return "count of the rows"
        table.captions.append((place, " ".join(filter(None, line.cells))))
        if not self._head.headers or _DIGIT.search(text):
            table.notes.append(f"{place}: {text!r} is skipped as a title")
        return "title"

    def _fitted(self, line: Line) -> list[str]:
        """A row's cells in the table's width, if it is sure in which columns they stand."""
        cells, head = line.cells, self._head
        if len(cells) == head.width:
            return cells
        found = filled_width(cells)
        if len(cells) > head.width:
            has_remark = cells[head.width].startswith("#")
            last = head.width - 1
            is_shifted = last not in head.numeric and is_number(cells[last])  # as by 1,200
            if (has_remark or found <= head.width) and not is_shifted:
                return cells[: head.width]
        else:
            is_lined_up = bool(head.headers) and self._table.delimiter != SPACES
            lacks_only_labels = len(cells) > max(head.numeric, default=0)
            if is_lined_up or lacks_only_labels or found <= 1:
                return cells + [""] * (head.width - len(cells))
        raise InputError(
            f"{self._table.at_lines(line.number)}: expected {head.width} values, "
            f"found {len(cells)}: {shown(line)!r}"
        )

    def _refuse_unread_lines(self) -> None:
        """A file without a table is an empty set only if nothing in it looks like data."""
        for line in self._unread:
            advice = "; put a label with # in quotes" if COMMENT.match(line.text) else ""
            raise InputError(
                f"{self._table.at_lines(line.number)}: expected two numbers with a comma, tab, "
                f"semicolon or spaces between them, not {shown(line)!r}{advice}"
            )

    def _check_stated_sizes(self) -> None:
        """One of the single numbers above a table must be its number of rows."""
        table, first = self._table, self._first_row
        rows = table.size - len(table.empty_rows)
        stated = {line.cells[0].split()[0].removesuffix(".0") for line in self._counts}
        if stated and str(rows) not in stated:
            last = self._counts[-1]
            raise InputError(
                f"{table.at_lines(last.number)}: {shown(last)!r} is not the count of the {rows} "
                "rows below; if no row or value is missing, put # before it"
            )
        if table.headers or stated or not self._options.doubts_first_row:
            return
        if first and first.cells == [str(rows - 1), "2"] and rows > _FEWEST_ROWS_WITH_A_SIZE:
            raise header_or_point(table, first, "the numbers of rows and columns")


def from_grid(grid: Grid, options: FileOptions) -> Table:
    """The table in a grid: its named columns of text."""
    return _TableBuilder(grid, options).build()
