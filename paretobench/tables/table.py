"""The table that every reader yields, and its two kinds of column: text, and arrays."""

import bisect
import datetime
import decimal
import functools
import itertools
import numbers
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from paretobench.primitives.types import Array
from paretobench.tables import decimals
from paretobench.tables.decimals import Numbers
from paretobench.tables.grammar import SAMPLE, Kind, Mark, is_blank, is_missing, kind_of

CELL_END = "\0"
"""Separates the cells in a block of a `TextColumn`."""
_FRACTION_CONTEXT = decimal.Context(prec=60)


class TextColumn:
    """Cells of text, joined in blocks: a string for each cell would take ten times the memory."""

    def __init__(self, cells: Sequence[str] = (), mark: Mark | None = None) -> None:
        self.mark = mark
        """The decimal mark, if the kind of file fixes it."""
        self.blocks: list[str] = []
        self._starts = [0]
        self._split: tuple[int, list[str]] = -1, []
        self.extend(cells)

    def extend(self, cells: Sequence[str]) -> None:
        if cells:
            self.blocks.append(CELL_END.join(cells))
            self._starts.append(self._starts[-1] + len(cells))

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[str]:
        cells = itertools.chain.from_iterable(block.split(CELL_END) for block in self.blocks)
        return map(str.strip, cells)

    @functools.cached_property
    def kind(self) -> Kind:
        return kind_of(filter(None, self))

    def cell(self, row: int) -> str:
        block = bisect.bisect_right(self._starts, row) - 1
        if self._split[0] != block:
            self._split = block, self.blocks[block].split(CELL_END)
        return self._split[1][row - self._starts[block]].strip()


def is_real(cell: object) -> bool:
    """Whether a Python object is a plain number. NumPy registers its durations as integers."""
    is_number = isinstance(cell, numbers.Real | Decimal | np.bool_)
    return is_number and not isinstance(cell, np.timedelta64)


def as_decimal(number: Any) -> Decimal:
    """A real number as a decimal. A float counts as its shortest spelling."""
    if isinstance(number, numbers.Integral | np.bool_):
        return Decimal(int(number))
    if isinstance(number, numbers.Rational):
        return _FRACTION_CONTEXT.divide(int(number.numerator), int(number.denominator))
    return number if isinstance(number, Decimal) else Decimal(repr(float(number)))


def _as_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    text = str(cell)
    return "" if is_blank(text) else text


class ArrayColumn:
    """A one-dimensional array of any dtype. One that is costly to get is fetched on first use."""

    def __init__(self, source: Array | Callable[[], Array]) -> None:
        self._source = source

    @functools.cached_property
    def values(self) -> Array:
        """The array, with None for masked entries."""
        values = self._source() if callable(self._source) else self._source
        if type(values) is np.ndarray or not np.ma.is_masked(values):
            return np.asarray(values)
        is_masked = np.ma.getmaskarray(values)
        return np.where(is_masked, np.array(None), np.asarray(values).astype(object))

    def __iter__(self) -> Iterator[str]:
        return map(_as_text, self.values)

    @functools.cached_property
    def kind(self) -> Kind:
        if self.values.dtype.kind in "iufcm":
            return "numbers"
        if self.values.dtype.kind == "V" or self.holds_dates_or_flags:
            return "labels"
        return kind_of(self)

    @property
    def holds_dates_or_flags(self) -> bool:
        """Whether the values are ordered without being numbers."""
        first = next((cell for cell in self.values[:SAMPLE] if _as_text(cell)), None)
        return isinstance(first, bool | np.bool_ | np.datetime64 | datetime.date | datetime.time)

    def cell(self, row: int) -> str:
        return _as_text(self.values[row])

    def numbers(self) -> Numbers:
        """All cells, with those that are missing or not numbers marked as such."""
        if self.values.dtype.kind in "biuf":
            return decimals.from_binary(self.values)
        cells = list(self.values)
        values = [as_decimal(cell) if is_real(cell) else Decimal("nan") for cell in cells]
        whole = all(isinstance(cell, numbers.Integral) for cell in cells if is_real(cell))
        found = decimals.from_decimals(values, integers=whole)
        for row in np.flatnonzero(found.exponents == decimals.MISSING).tolist():
            if not is_missing(self.cell(row)):
                found.exponents[row] = decimals.BAD
        return found


Column = TextColumn | ArrayColumn


def in_short(numbers: Iterable[int]) -> str:
    """Rising numbers with their runs abbreviated.

    >>> in_short([1, 2, 3, 7])
    '1-3, 7'
    """
    runs = itertools.groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    shown = [[number for _, number in run] for _, run in itertools.islice(runs, 21)]
    words = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in shown]
    return ", ".join(words if len(words) <= 20 else [*words[:20], "..."])


def counted(count: int, noun: str) -> str:
    """As in "1 row" or "2,000 rows"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


@dataclass
class Table:
    """Rows as pandas would count them, under the names that their source gives the columns."""

    name: str
    """What messages call the table."""
    columns: Sequence[Column]
    size: int
    headers: list[list[str]] = field(default_factory=list)
    """Each line that has a name for every column, the main one first."""
    row_names: Column | None = None
    """An index that is kept apart from the columns."""
    index_column: int | None = None
    """A column that the source declares to number the rows."""
    lines: Array | None = None
    """The line of each row, from 1. Without them, messages count rows from 0."""
    line_word: str = "line"
    delimiter: str | None = None
    gaps: list[int] = field(default_factory=list)
    """The rows that follow an empty line, a comment or a repeated header."""
    has_one_header: bool = False
    """Whether all rows stand under one header that is not a comment."""
    empty_rows: list[int] = field(default_factory=list)
    """The rows with nothing in any cell."""
    captions: list[tuple[str, str]] = field(default_factory=list)
    """The place and the text of each title and comment."""
    comments_like_rows: dict[int, list[str]] = field(default_factory=dict)
    """The cells of each skipped comment that could also be a row, by its line."""
    skipped: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    """The lines that are not points, by the reason."""
    notes: list[str] = field(default_factory=list)
    """Remarks for the user. Each starts with the table's name."""

    @property
    def names(self) -> list[str]:
        return self.headers[0] if self.headers else []

    def column_name(self, column: int) -> str:
        """A column's name in quotes, or else its number."""
        return repr(self.names[column]) if self.names and self.names[column] else str(column + 1)

    def line(self, row: int) -> str:
        """Where a row stands, as in "line 7"."""
        return f"row {row}" if self.lines is None else f"{self.line_word} {self.lines[row]}"

    def place(self, row: int) -> str:
        """The table and a row, to start a message with."""
        return f"{self.name}, {self.line(row)}"

    def at_lines(self, *numbers: int) -> str:
        """The table and some of its lines, to start a message with."""
        word = self.line_word if len(numbers) == 1 else f"{self.line_word}s"
        return f"{self.name}, {word} {in_short(numbers)}"

    def skip_rows(self, rows: Array, reason: str) -> None:
        """Record rows that are not points, for --verbose."""
        if self.lines is not None and len(rows):
            self.skipped[reason] += self.lines[rows].tolist()
