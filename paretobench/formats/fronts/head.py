"""The lines above the rows of a text table: titles, counts and headers."""

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass, field

from paretobench.core.tables.cells import is_missing, is_number, is_value, is_word
from paretobench.core.tables.objectives import columns_called
from paretobench.core.tables.table import Table
from paretobench.errors import InputError
from paretobench.formats.fronts.doubts import (
    SIZES,
    counts_up,
    judge_first_line,
    watch_for_maximising,
)
from paretobench.formats.fronts.lines import Line, filled, split_cells
from paretobench.formats.fronts.options import FileOptions
from paretobench.formats.fronts.shape import DELIMITERS, Shape

_SCALE = re.compile(
    r"[(\[]?[x×*]?\s*(1(\.0*)?e[-+]?\d+|10\s*(\^|\*\*)\s*[({]?[-+]?\d+[)}]?|10[⁺⁻]?[⁰¹²³⁴-⁹]+)\s*[x×*]?[)\]]?"
)
_NEARLY_A_NUMBER = re.compile(r"[-+~≈<>(]*\.?\d[\W\d_]*[^\W\d]?[\W\d_]*")
_LETTERS = re.compile(r"[^\W\d_]{2}")
_RULE = re.compile(r"(?=.*(?:---|===))[-=+|: ]+")
_UNIT = re.compile(
    r"[(\[]\D*[)\]]|[kcmµn]?(m|g|s|w|wh|j|l|b)|min|max|mean|sum|sec|h|d|t|mi|ft|[mg]b|eur|usd|\W",
    re.I,
)
_FAILURE = re.compile(r"fail(ed|ure)?|error|time(d )?out|pruned|infeasible|crashed|unknown", re.I)
_UNIT_AFTER_NAME = re.compile(r"[(\[][^,]*[)\]]")


@dataclass
class Head:
    """What stands above the rows."""

    start: int
    """The number of the first row's line."""
    width: int
    header: str | None = None
    """The text of the header, which may come again where files were joined."""
    counts: dict[int, str] = field(default_factory=dict)
    """The lines that hold a single number."""


def _with_units_attached(cells: list[str]) -> list[str]:
    """Between spaces, "time [h]" is one name."""
    names: list[str] = []
    for cell in cells:
        if names and _UNIT_AFTER_NAME.fullmatch(cell) and not _UNIT_AFTER_NAME.match(names[-1]):
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    return names


def commented_names(comment: str, width: int) -> list[str]:
    """The column names in a comment, as numpy.savetxt writes its header; or none."""
    for words in (comment, re.sub(r"^\s*[\w ]+[:=]", "", comment)):
        for delimiter in (*(each for each in DELIMITERS if each and each != " "), None):
            cells = split_cells(words, delimiter)
            cells = cells if len(cells) == width else _with_units_attached(cells)
            cells = [re.sub(r"^\d+[:.] ?(?=\D)", "", cell) for cell in cells[: filled(cells)]]
            if len(cells) == width and all(is_word(cell) for cell in cells if cell):
                return cells
    return []


def _could_be_names(cells: list[str]) -> bool:
    """Whether words under a header are more names or units, and no row of spoilt values."""
    words = [cell for cell in cells if cell and not _UNIT.fullmatch(cell)]
    numbered = any(re.search(r"(?<![^\W_])\d", word) for word in words)
    return not words or (len(set(words)) > 1 and not numbered) or len(words) < sum(map(bool, cells))


class HeadReader:
    """Sorts the first lines of a table, without its comments, into the head and the rows."""

    def __init__(self, table: Table, shape: Shape, lines: list[Line], options: FileOptions) -> None:
        self._table, self._shape, self._lines, self._options = table, shape, lines, options
        self._cells = [shape.cells(line.text) for line in lines]
        self._headers: list[int] = []
        self._commented = False
        self._head = Head(0, shape.width)

    def read(self, count_rows: Callable[[int], int], commented: bool) -> Head:
        """Give the table its headers and notes.

        `count_rows` counts those below a line. A `commented` table has its header in a comment.
        """
        self._commented = commented
        given = self._options.header
        at = 0 if given == "no" else self._below_headers()
        while at < len(self._lines) and self._is_above_rows(at):
            at += 1
        if at < len(self._lines) and not self._headers and given != "no":
            at += self._skips_numbers(at, count_rows)
        self._head.start = self._lines[at].number if at < len(self._lines) else 1 << 62
        rows = [cells for cells in self._cells[at:] if any(cells)]
        self._name_columns(rows, self._lines[at : at + 1])
        for above in range(at):
            self._account_for(above)
        return self._head

    def _place(self, at: int) -> str:
        return self._table.at_line(self._lines[at].number)

    def _has_wanted(self, cells: list[str]) -> bool:
        names, wanted = [*filter(is_word, cells)], self._options.columns
        return bool(wanted) and all(columns_called(name, names) for name in wanted or ())

    def _is_header(self, at: int) -> bool:
        """Whether a line has a name for every column of numbers, but perhaps an index."""
        cells, shape = self._cells[at], self._shape
        found = shape.at_numbers(cells)
        words, values = sum(map(is_word, found)), sum(map(is_value, found))
        if len(cells) < 2 or _RULE.fullmatch(self._lines[at].text):
            return False
        if self._has_wanted(cells) or self._numbers_columns(at):
            return True
        if all(map(_FAILURE.fullmatch, found)) or (self._headers and not _could_be_names(found)):
            return False
        if not values:
            unnamed = not cells[0] and not self._headers
            return words >= max(2 - unnamed, len(found) - 1) or words == len(found) > 0
        return not self._headers and words > values and len(cells) == shape.width

    def _numbers_columns(self, at: int) -> bool:
        """Whether a line holds names that pandas made up, and something gives that away."""
        cells = self._cells[at]
        numbered = [c for c, cell in enumerate(cells) if cell.isdecimal()]
        if len(numbered) < 2 or not counts_up([cells[c] for c in numbered]):
            return False
        if self._headers:  # a second level, under one repeated name
            above = self._cells[self._headers[-1]]
            repeated = {above[c] if c < len(above) else "" for c in numbered} - {""}
            return len(repeated) == 1
        others = [cells[c] for c in self._shape.numeric if c < len(cells) and c not in numbered]
        index = numbered[0] == 1 and not cells[0]
        printed = self._shape.delimiter is None and len(cells) == self._shape.width - 1
        return index or printed or any(map(is_word, others))

    def _below_headers(self) -> int:
        """Find the headers above the first sure row, and return the line after the last."""
        for at, cells in enumerate(self._cells):
            found = self._shape.at_numbers(cells)
            if self._is_header(at):
                self._headers.append(at)
            elif counts_up(found) and not self._headers:
                continue
            elif sum(map(is_value, found)) > 1 or (
                self._headers and any(cells) and self._shape.fits(cells) and len(cells) > 1
            ):
                break
        return self._headers[-1] + 1 if self._headers else 0

    def _is_count(self, at: int) -> bool:
        text = self._lines[at].text
        alone = len(self._cells[at]) == 1 or self._shape.delimiter == " "
        return alone and is_number(text.strip().strip('"')) and filled(self._cells[at]) == 1

    def _is_above_rows(self, at: int) -> bool:
        """Whether a line that is no full header is still no row. One with a gap always is a row."""
        cells, shape = self._cells[at], self._shape
        if self._is_count(at):
            return not self._headers
        if self._options.header == "no":
            return False
        if _RULE.fullmatch(self._lines[at].text) or _SCALE.fullmatch(self._lines[at].text.strip()):
            return True
        if not any(cells):  # beside a title it is a spreadsheet's padding
            later = next((c for c in range(at, len(self._cells)) if any(self._cells[c])), None)
            titled = any(map(any, self._cells[:at])) or (later and self._is_above_rows(later))
            if self._table.line_word == "row" and self._headers[1:] and at == self._headers[-1] + 1:
                return True  # pandas leaves a row for the index's name
            return not self._headers and bool(titled or self._options.header == "yes")
        found = shape.at_numbers(cells)
        words = [cell for cell in found if is_word(cell)]
        if not any(map(is_value, found)):
            if len(self._headers) > 1 and filled(cells) == 1 and at == self._headers[-1] + 1:
                return not any(self._cells[above][0] for above in self._headers)  # pandas' index
            if self._headers:
                bare = len(cells) == 1 and shape.delimiter is not None
                return bool(words) and (bare or all(map(_UNIT.fullmatch, words)))
            return bool(words) or len(cells) < shape.filled
        pair = any(map(all, itertools.pairwise(map(is_value, cells))))
        worded = is_word(cells[0]) and _LETTERS.search(cells[0]) and 0 in shape.numeric
        return bool(worded and len(cells) != shape.width and not pair)

    def _skips_numbers(self, at: int, count_rows: Callable[[int], int]) -> bool:
        """Whether the first line that looks like a row is none, in a table without a header."""
        line, cells, options = self._lines[at], self._cells[at], self._options
        shown = f"{self._place(at)}: {line.text.strip()[:60]!r}"
        sizes = [cell for word in cells for cell in word.split()]
        if (
            len(sizes) == 2
            and (self._shape.filled > 2 or len(cells) == 1)
            and sizes[1] in (str(self._shape.filled), str(len(self._shape.numeric)))
            and sizes[0] == str(count_rows(line.number))
        ):
            self._table.skipped[SIZES].append(line.number)
            return True
        if options.header == "yes":
            if self._commented and not counts_up(self._shape.at_numbers(cells)):
                return False
            if options.header_is_shared and at == len(self._lines) - 1:
                self._table.notes.append(f"{shown} is the only line, and is read as a point")
                return False
            if not counts_up(self._shape.at_numbers(cells)):
                self._table.notes.append(f"{shown} is skipped as the header")
            self._headers.append(at)
            return True
        if options.numbers_are_points:
            return False
        doubt = judge_first_line(
            line.text,
            [each.text for each in self._lines[at + 1 :]],
            self._shape,
            options.maximize,
            lambda: count_rows(line.number),
            self._place(at),
        )
        if doubt and doubt.skipped:
            self._table.notes.append(
                f"{shown} is skipped as {doubt.rival}; --header no reads it as a point"
            )
            if doubt.rival == SIZES:
                self._table.skipped[SIZES].append(line.number)
            else:
                self._headers.append(at)
        elif doubt:
            self._table.notes.append(
                f"{shown} is read as a point; if it is {doubt.rival}, give --header yes"
            )
        return bool(doubt and doubt.skipped)

    def _name_columns(self, rows: list[list[str]], first: list[Line]) -> None:
        shape, named = self._shape, {}
        for at in self._headers:
            cells = self._cells[at]
            if shape.delimiter is None and len(cells) != shape.width:
                cells = _with_units_attached(cells)
            spaced = shape.delimiter in (None, " ")
            if len(cells) == shape.width or (len(cells) > shape.width and not spaced):
                named[at] = cells
            elif len(cells) > max(shape.numeric, default=0) and not spaced:
                named[at] = cells + [""] * (shape.width - len(cells))
            elif len(cells) == shape.width - 1 and self._has_row_names(at, rows, first):
                named[at] = ["", *cells]
        if not named and self._headers and rows:
            self._refuse_wider_rows(self._headers[-1], first[0])
        self._headers = list(named)
        levels = list(named.values())
        self._head.width = max([shape.width, *map(len, levels)])
        levels = [names + [""] * (self._head.width - len(names)) for names in levels]
        if len(levels) > 1 and any(map(str.isdecimal, levels[-1])):
            upper = levels[-2][:1]
            for name in levels[-2][1:]:  # a merged cell has its name once
                upper.append(name or upper[-1])
            levels.append(["_".join(filter(None, x)) for x in zip(upper, levels[-1], strict=True)])
        if levels:
            text = self._lines[self._headers[-1]].text
            self._head.header = text if any(map(is_word, levels[-1])) else None
        self._table.headers = sorted(levels, key=self._has_wanted)[::-1]

    def _has_row_names(self, at: int, rows: list[list[str]], first: list[Line]) -> bool:
        """Whether the header is one short because, as in R, it leaves the row names out."""
        header, names = self._lines[at].text, [row[0] for row in rows]
        if not rows or not all(map(is_number, names)) or first[0].text.lstrip().startswith('"'):
            return True
        if header.startswith(" ") and self._shape.delimiter is None:  # as printed
            return len(set(names)) == len(names)
        split_numbers = self._shape.delimiter in (",", None, " ") and all(
            any(
                re.fullmatch(r"-?[1-9]\d{0,2} \d{3}(\.\d+)?", f"{left} {right}")
                for left, right in itertools.pairwise(row)
            )
            for row in rows
        )
        distinct = len(set(names)) == len(names) and all(map(str.isdecimal, names))
        in_order = counts_up(names) or counts_up(names, 1)
        vouched = header.startswith('"') or self._has_wanted(self._cells[at])
        if split_numbers and self._shape.delimiter == ",":
            return False
        if not (in_order or (distinct and vouched and self._shape.delimiter != ",")):
            return False
        self._table.notes.append(
            f"{self._place(at)}: the header is one name short, so column 1 is taken as row names"
        )
        return True

    def _refuse_wider_rows(self, at: int, first: Line) -> None:
        """A delimiter inside a number shifts the cells. Between spaces, the line may be a title."""
        cells, wanted = self._cells[at], self._options.columns
        by_number = wanted and all(map(str.isdecimal, wanted))
        if self._shape.delimiter in (None, " ") and not self._has_wanted(cells):
            return
        if not by_number and len(cells) < self._shape.width:
            raise InputError(
                f"{self._table.name}, line {first.number}: {first.text[:60]!r} is wider than the "
                f"{len(cells)} names of the header; quote any number that holds the delimiter, "
                "or give --columns by number"
            )

    def _refuse_row_or_scale(self, at: int, shown: str) -> None:
        found = self._shape.at_numbers(self._cells[at])
        if _SCALE.fullmatch(shown) and not is_number(shown):
            raise InputError(
                f"{self._place(at)}: {shown!r} seems to scale the numbers below; "
                "save them in full, or put # before it to read them as they stand"
            )
        is_like_a_row = (
            found and all(map(_NEARLY_A_NUMBER.fullmatch, found)) and not _LETTERS.search(shown)
        )
        if is_like_a_row and not all(map(is_number, found)) and self._options.header != "yes":
            raise InputError(
                f"{self._place(at)}: {shown!r} looks like a row, but its cells are no plain "
                "numbers; if it is the header, give --header yes"
            )

    def _account_for(self, at: int) -> None:
        (number, text), table = self._lines[at], self._table
        if number in table.skipped.get(SIZES, ()):
            return
        cells, shown = self._cells[at], text.strip(" \t,;")[:60]
        watch_for_maximising(table, number, text.rstrip(" \t,;"), is_header=at in self._headers)
        self._refuse_row_or_scale(at, shown)
        if at in self._headers:
            reason = "header"
        elif self._is_count(at):
            reason, self._head.counts[number] = "count of the rows", text.strip().strip('"')
        else:
            reason = "title" if any(cells) and not _RULE.fullmatch(text) else "empty"
        table.skipped[reason].append(number)
        later = self._headers and at > self._headers[0]
        risky = later or not self._headers or re.search(r"\d", text)
        if (reason == "title" and risky) or (reason == "header" and later):
            what = "a further header" if reason == "header" else "a title"
            table.notes.append(f"{self._place(at)}: {shown!r} is skipped as {what}")


def looks_like_header(cells: list[str]) -> bool:
    """Whether a file's only line could be the header of an empty table, and not unread data."""
    return not any(
        is_value(cell) or (cell and is_missing(cell)) or re.search(r"[=:<{]\s*-?\d|^<\w", cell)
        for cell in cells
    )
