"""The one table that every reader yields, and its columns of binary numbers or Python objects."""

import datetime
import decimal
import functools
import itertools
import numbers
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Protocol

import numpy as np

from paretobench.core.tables import decimals
from paretobench.core.tables.cells import SAMPLE, Kind, is_missing, kind_of
from paretobench.core.tables.decimals import Numbers
from paretobench.primitives.types import Array

_WIDE = decimal.Context(prec=60)


def in_short(numbers: Iterable[int]) -> str:
    """Rising numbers in short.

    >>> in_short([1, 2, 3, 7])
    '1-3, 7'
    """
    runs = itertools.groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    shown = [[number for _, number in run] for _, run in itertools.islice(runs, 21)]
    words = [f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in shown]
    return ", ".join(words[:20] + ["..."] * (len(words) > 20))


class Column(Protocol):
    """The cells of one column. Only those of the objectives are ever turned into numbers."""

    @property
    def kind(self) -> Kind: ...

    def cell(self, row: int) -> str:
        """The text of a cell, as a label or for a message."""

    def numbers(self) -> Numbers:
        """All cells, with those that are missing or bad marked as such."""


@dataclass
class Table:
    """Rows as pandas would count them, under the names that their source gives the columns."""

    name: str
    """What messages call it."""
    columns: list[Column]
    size: int
    headers: list[list[str]] = field(default_factory=list)
    """Each line that has a name for every column, the likeliest header first."""
    unordered: bool = False
    """Whether the order of the columns may be an accident, as that of JSON's keys."""
    labels: Column | None = None
    """The names of the rows, where they are kept apart from the columns."""
    label_column: int | None = None
    """The column that the user has named as labels, which is no objective even if it is numeric."""
    group_column: int | None = None
    """Likewise, the column that tells the sets of a long table apart."""
    lines: Array | None = None
    """The line of each row, from 1. Without them, messages count rows from 0."""
    line_word: str = "line"
    gaps: list[int] = field(default_factory=list)
    """The rows that follow an empty line, a comment or a repeated header."""
    unbroken: bool = False
    """Whether all rows stand under one header, with no gaps but empty lines."""
    whole: bool = False
    """Whether it is one set whatever its gaps, as is one sheet of several."""
    empty_rows: list[int] = field(default_factory=list)
    """Rows with nothing in any cell."""
    maximized: str = ""
    """The place and text of a line that speaks of maximising."""
    skipped: dict[str, "array[int]"] = field(
        default_factory=lambda: defaultdict(functools.partial(array, "q"))
    )
    """The lines that are not rows, by the reason."""
    choices: list[str] = field(default_factory=list)
    """Which columns were taken, where that is not plain."""
    notes: list[str] = field(default_factory=list)
    """Warnings: what was read in one way, and could be meant in another."""

    @property
    def names(self) -> list[str]:
        return self.headers[0] if self.headers else []

    def line(self, row: int) -> str:
        """Where a row stands, as in "line 7"."""
        return f"row {row}" if self.lines is None else f"{self.line_word} {self.lines[row]}"

    def at_line(self, *numbers: int) -> str:
        return f"{self.name}, {self.line_word}{'s' * (len(numbers) > 1)} {in_short(numbers)}"

    def note_skipped(self, lines: Sequence[int], what: str) -> None:
        """One remark for some lines that hold digits."""
        if lines:
            self.notes.append(f"{self.at_line(*lines)}: skipped as {what}")

    def place(self, row: int) -> str:
        """The table and the row, to start a message with."""
        return f"{self.name}, {self.line(row)}"


def is_real(cell: object) -> bool:
    """Whether a Python object is a plain number. NumPy registers its durations as integers."""
    number = isinstance(cell, numbers.Real | Decimal | np.bool_)
    return number and not isinstance(cell, np.timedelta64)


def _as_decimal(cell: Any) -> Decimal:
    if not is_real(cell):
        return Decimal("nan" if is_missing(str(cell)) else "inf")
    if isinstance(cell, numbers.Integral | np.bool_):
        return Decimal(int(cell))
    if isinstance(cell, numbers.Rational):
        return _WIDE.divide(int(cell.numerator), int(cell.denominator))
    return cell if isinstance(cell, Decimal) else Decimal(repr(float(cell)))


class ArrayColumn:
    """A one-dimensional array of any dtype, which is fetched when it is first needed."""

    def __init__(self, fetch: Callable[[], Array], missing: Array | None = None) -> None:
        self._fetch, self._missing = fetch, missing

    @classmethod
    def of(cls, values: Array) -> "ArrayColumn":
        """The column of an array, which may be masked."""
        mask = np.ma.getmaskarray(values) if type(values) is not np.ndarray else None
        return cls(lambda: np.asarray(values), mask)

    @functools.cached_property
    def values(self) -> Array:
        """The array itself, with None for what is missing."""
        values = self._fetch()
        if self._missing is None or not self._missing.any():
            return values
        return np.where(self._missing, np.array(None), values.astype(object))

    @functools.cached_property
    def kind(self) -> Kind:
        if self.values.dtype.kind in "iufcm":
            return "numbers"
        is_text = self.values.dtype.kind != "V" and not self.has_dates_or_flags
        return kind_of(map(str, self.values)) if is_text else "labels"

    @property
    def has_dates_or_flags(self) -> bool:
        """They have an order, and so could be meant as an objective."""
        first = next((each for each in self.values[:SAMPLE] if not is_missing(str(each))), None)
        return isinstance(first, bool | np.bool_ | np.datetime64 | datetime.date | datetime.time)

    def cell(self, row: int) -> str:
        return str(self.values[row])

    def numbers(self) -> Numbers:
        stored = self._fetch() if self._missing is not None else self.values
        if stored.dtype.kind not in "biuf":
            cells: Sequence[Any] = list(self.values)
            whole = all(isinstance(cell, numbers.Integral) for cell in cells if is_real(cell))
            return decimals.from_decimals([*map(_as_decimal, cells)], integers=whole)
        found = decimals.from_binary(stored)
        if self._missing is None:
            return found
        exponents = np.where(self._missing, np.int16(decimals.MISSING), found.exponents)
        return replace(found, exponents=exponents)
