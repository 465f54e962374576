"""The top of a grid: which lines are titles and headers, and where the rows start.

The rules look at how cells are written and where they stand, never at the size of a number.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from paretobench.errors import InputError
from paretobench.tables.cells.delimited import DELIMITERS, split_line
from paretobench.tables.cells.grid import COMMENT, SPACES, Line, filled_width
from paretobench.tables.grammar import counts_up, is_amount, is_blank, is_number, is_value, is_word
from paretobench.tables.names import INDEX_NAME, columns_called
from paretobench.tables.options import FileOptions
from paretobench.tables.table import Table

_UNIT = re.compile(r"[(\[][^,]*[)\]]")
_LONGEST_UNIT = 5
_OWN_NUMBER = re.compile(r"(?<![^\W_])\d")
"""A digit that does not continue a word, as in "about 12" but not in "co2"."""
_YEAR = re.compile(r"(19|20)\d\d")
_NUMBERED_NAME = re.compile(r"^\d+[:.] ?(?=\D)")
_SCALE = re.compile(
    r"[(\[]?[x×*]?\s*(1(\.0*)?e[-+]?\d+|10\s*(\^|\*\*)\s*[({]?[-+]?\d+[)}]?|10[⁺⁻]?[⁰¹²³⁴-⁹]+)"
    r"\s*[x×*]?[)\]]?"
)
_LEAD_IN = re.compile(r"^\s*[\w ]+[:=]")


@dataclass
class Head:
    width: int
    numeric: list[int]
    """The columns in which most of the first rows hold numbers."""
    start: int = 1 << 62
    """The number of the first row's line."""
    header_lines: list[Line] = field(default_factory=list)
    headers: list[list[str]] = field(default_factory=list)
    """The names in those lines, one for each column, the main header first."""


def _with_units_attached(cells: list[str]) -> list[str]:
    """Between spaces, "time [h]" is one name."""
    names: list[str] = []
    for cell in cells:
        if names and _UNIT.fullmatch(cell) and not _UNIT.fullmatch(names[-1]):
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    return names


def names_in_comment(comment: str, width: int) -> list[str]:
    """The column names in a comment, as numpy.savetxt and gnuplot's users write them; or none."""
    sign = COMMENT.match(comment)
    words = comment[sign.end() :] if sign else comment
    for text in (words, _LEAD_IN.sub("", words)):
        for delimiter in sorted(DELIMITERS, key=SPACES.__eq__):
            cells = split_line(text, delimiter)
            cells = cells if len(cells) == width else _with_units_attached(cells)
            names = [_NUMBERED_NAME.sub("", cell) for cell in cells[: filled_width(cells)]]
            if len(names) == width and all(is_word(name) for name in names if name):
                return names
    return []


def _measure(lines: Sequence[Line]) -> Head:
    """The width and the numeric columns of the lines that hold numbers."""
    wide = [line.cells for line in lines if len(line.cells) > 1]
    rows = [cells for cells in wide if any(map(is_value, cells))]
    widths = Counter(map(len, reversed(rows or wide)))
    width = widths.most_common(1)[0][0] if widths else 1
    columns = zip(*(cells for cells in rows if len(cells) == width), strict=True)
    numeric = [
        c
        for c, cells in enumerate(columns)
        if sum(map(is_value, cells)) >= max(1, sum(map(is_word, cells)))
    ]
    return Head(width, numeric)


class _HeadReader:
    def __init__(self, table: Table, lines: Sequence[Line], options: FileOptions) -> None:
        self._table, self._lines, self._options = table, lines, options
        self._head = _measure(lines)
        self._is_spaced = table.delimiter == SPACES

    def read(self) -> Head:
        head = self._head
        below = self._find_headers() if self._options.header != "no" else 0
        if not head.header_lines:
            below = self._without_named_header()
        rows = self._lines[below:]
        if rows:
            head.start = rows[0].number
        self._name_columns([line for line in rows if any(line.cells)])
        return head

    def _cells(self, line: Line) -> list[str]:
        if self._is_spaced and len(line.cells) > self._head.width:
            return _with_units_attached(line.cells)
        return line.cells

    def _at_numbers(self, line: Line) -> list[str]:
        """What a line has where the rows have numbers. Without such columns, all its cells."""
        cells = self._cells(line)
        if not self._head.numeric:
            return cells
        return [cells[c] if c < len(cells) else "" for c in self._head.numeric]

    def _has_asked_names(self, cells: list[str]) -> bool:
        asked = self._options.names
        found = sum(bool(columns_called(name, cells)) for name in asked)
        is_plausible = filled_width(cells) > 1 and len(cells) <= self._head.width + 1
        return bool(asked) and found >= min(2, len(asked)) and (is_plausible or not self._is_spaced)

    def _is_header(self, line: Line) -> bool:
        """Whether a line has names where the rows have numbers. An index may lack its name."""
        cells, found = self._cells(line), self._at_numbers(line)
        if filled_width(cells) < 2:
            return False
        if self._has_asked_names(cells):
            return True
        if self._is_spaced and not 0 <= self._head.width - len(cells) <= 1:
            return False
        if INDEX_NAME.fullmatch(cells[0]) and len(cells) > 2 and counts_up(cells[1:]):
            return True  # pandas, for a frame without names
        if self._is_spaced and len(cells) < self._head.width:
            return all(map(is_word, cells)) or (line.text[0] == " " and counts_up(cells))
        words, values = sum(map(is_word, found)), sum(map(is_value, found))
        enough = 1 if not cells[0] and 0 in self._head.numeric else min(2, len(found))
        return words > values and words >= enough

    def _is_further_header(self, line: Line) -> bool:
        """Whether a line under a header holds units or more names, and is not a failed run."""
        found = self._at_numbers(line)
        words = [cell for cell in found if is_word(cell)]
        if self._numbers_a_repeated_name(line):
            return True
        if not self._head.numeric or not all(is_word(c) or is_blank(c) for c in found):
            return False
        others = (cell for c, cell in enumerate(line.cells) if c not in self._head.numeric)
        if not words:  # dashes for "no unit", in a line that has no label
            has_label_column = len(line.cells) > len(found)
            return set(found) == {"-"} and has_label_column and not any(others)
        if any(map(_OWN_NUMBER.search, words)):
            return False
        if any(others):
            return len(set(words)) > 1
        return len(set(words)) > 1 or len(words[0]) <= _LONGEST_UNIT

    def _numbers_a_repeated_name(self, line: Line) -> bool:
        """Whether a line is the level "0,1" under "values,values", as Optuna writes it."""
        above = self._head.header_lines[-1].cells
        pairs = [pair for pair in zip(above, line.cells, strict=False) if is_value(pair[1])]
        names = {name for name, _ in pairs if name}
        return len(pairs) > 1 and len(names) == 1 and counts_up(cell for _, cell in pairs)

    def _is_index_name(self, line: Line) -> bool:
        """pandas gives the index's name a line of its own, under a header of several levels."""
        headers = self._head.header_lines
        unnamed = len(headers) > 1 and not any(header.cells[0] for header in headers)
        return unnamed and filled_width(line.cells) == 1

    def _place_of_asked_names(self) -> int:
        """The line that has the names from the options, if no whole row stands above it; or 0."""
        for at, line in enumerate(self._lines if self._options.names else ()):
            if self._has_asked_names(self._cells(line)):
                return at
            if all(map(is_value, self._at_numbers(line))):
                break
        return 0

    def _find_headers(self) -> int:
        """Find the headers above the first whole row, and return the place below the last."""
        headers, below = self._head.header_lines, 0
        start = self._place_of_asked_names()
        for at, line in enumerate(self._lines[start:], start):
            is_header = self._is_further_header if headers else self._is_header
            if is_header(line):
                headers.append(line)
                below = at + 1
            elif self._is_index_name(line):
                return at + 1
            elif any(line.cells) and (headers or all(map(is_value, self._at_numbers(line)))):
                break
        return below

    def _is_title(self, line: Line) -> bool:
        """Whether a line above the rows of a table without a header cannot be one of them."""
        cells, found = line.cells, self._at_numbers(line)
        if is_scale(line):
            return True
        if len(cells) == 1 or is_size_line(line, self._head.width):
            return is_number(cells[0]) or self._options.header != "no"
        if self._options.header == "no" or not self._head.numeric:
            return False
        if not any(map(is_value, found)):
            return any(map(is_word, found)) or len(cells) != self._head.width
        is_other_width = len(cells) != self._head.width
        return is_other_width and not all(map(is_amount, cells)) and not all(map(is_amount, found))

    def _without_named_header(self) -> int:
        """The place of the first row. A line of numbers is a header only by --header yes."""
        lines = self._lines
        filled = (at for at, line in enumerate(lines) if any(line.cells))
        first = next((at for at in filled if not self._is_title(lines[at])), len(lines))
        if first == len(lines):
            return first
        is_only_line = first == len(lines) - 1
        if self._options.header == "yes" and not (is_only_line and self._options.header_is_shared):
            self._head.header_lines.append(lines[first])
            return first + 1
        if self._options.doubts_first_row and not is_only_line:
            self._refuse_numbers_as_names(lines[first], lines[first + 1 :])
        has_title = any(any(line.cells) for line in lines[:first])
        return first if has_title else 0  # rows of empty cells count, unless they pad a title

    def _refuse_numbers_as_names(self, line: Line, below: Sequence[Line]) -> None:
        """Refuse pandas' default header 0,1; years; and numbers after an unnamed index.

        Between spaces, where reference fronts start with "0 1", such a line is a point.
        """
        found = self._at_numbers(line)
        if self._is_spaced or len(found) < 2:
            return
        are_years = _YEAR.fullmatch(found[0]) and counts_up(found, int(found[0]))
        has_index = len(line.cells) > 2 and all(row.cells[0] for row in below if any(row.cells))
        is_above_index = has_index and not line.cells[0] and all(map(is_value, line.cells[1:]))
        if are_years or is_above_index or counts_up(line.cells[: filled_width(line.cells)]):
            raise header_or_point(self._table, line, "the names of the columns")

    def _has_row_names(self, header: Line, rows: list[Line]) -> bool:
        """Whether a header is one name short because it leaves out the row names, as R does."""
        names = [line.cells[0] for line in rows]
        if 0 not in self._head.numeric or rows[0].text.lstrip().startswith('"'):
            return True
        if self._table.delimiter == ",":  # the comma may stand inside a number
            return False
        is_vouched_for = header.text.startswith(" ") or self._has_asked_names(header.cells)
        are_distinct = len(set(names)) == len(names)
        return counts_up(names) or counts_up(names, 1) or (is_vouched_for and are_distinct)

    def _names(self, header: Line, rows: list[Line]) -> list[str] | None:
        """A header's name for each column, or None if it cannot be lined up with the rows."""
        cells, head = self._cells(header), self._head
        if len(cells) >= head.width or not rows:
            return cells
        if not self._is_spaced and len(cells) > max(head.numeric, default=0):
            return cells
        if len(cells) == head.width - 1 and self._has_row_names(header, rows):
            if 0 in head.numeric:
                self._table.notes.append(
                    f"{self._table.at_lines(header.number)}: the header is one name short, "
                    "so column 1 is taken as row names"
                )
            return ["", *cells]
        by_number = self._options.columns and all(map(str.isdecimal, self._options.columns))
        if by_number or self._is_spaced:
            return None
        raise InputError(
            f"{self._table.at_lines(rows[0].number)}: {shown(rows[0])!r} is wider than the "
            f"{len(cells)} names of the header; quote any number that holds the delimiter, "
            "or give --columns by number"
        )

    def _name_columns(self, rows: list[Line]) -> None:
        head = self._head
        named = [(line, self._names(line, rows)) for line in head.header_lines]
        head.header_lines = [line for line, names in named if names]
        levels = [names for _, names in named if names]
        head.width = max([head.width, *map(len, levels)])
        levels = [names + [""] * (head.width - len(names)) for names in levels]
        if len(levels) > 1 and any(map(str.isdecimal, levels[-1])):
            levels.insert(0, _joined_levels(levels[-2], levels[-1]))
        if self._is_spaced:  # a title can pass for a header, but it stands above the true one
            levels.reverse()
        head.headers = sorted(
            levels, key=lambda names: (not self._has_asked_names(names), -len({*names} - {""}))
        )


def _joined_levels(upper: list[str], lower: list[str]) -> list[str]:
    """Names such as values_0. An empty upper cell belongs to the name on its left."""
    names, last = [], ""
    for above, below in zip(upper, lower, strict=True):
        last = above or last
        names.append("_".join(filter(None, (last, below))))
    return names


def shown(line: Line) -> str:
    """The start of a line, for a message."""
    return (line.text.strip(" \t,;") or " ".join(filter(None, line.cells)))[:60]


def is_scale(line: Line) -> bool:
    """Whether a line is a factor for the numbers below, such as MATLAB's "1.0e+03 *"."""
    return _SCALE.fullmatch(shown(line)) is not None and not is_number(shown(line))


def is_size_line(line: Line, width: int) -> bool:
    """Whether a line such as "100 3" can only state the numbers of rows and columns."""
    words = " ".join(line.cells).split()
    is_pair = len(words) == 2 and words[0].isdecimal() and words[1] == str(width)
    return is_pair and len(line.cells) != width


def header_or_point(table: Table, line: Line, rival: str) -> InputError:
    return InputError(
        f"{table.at_lines(line.number)}: {shown(line)!r} could be a point or {rival}; "
        "--header yes skips it, --header no reads it as a point"
    )


def read_head(table: Table, lines: Sequence[Line], options: FileOptions) -> Head:
    """The head of a table, from its first lines that are neither empty nor comments."""
    return _HeadReader(table, lines, options).read()
