"""From a column of text to its numbers, with no rounding."""

import functools
import itertools
import re
import string
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives import switch
from paretobench.primitives.types import Array, Floats, Ints
from paretobench.tables.decimals import BAD, MISSING, Numbers, split_decimal
from paretobench.tables.grammar import Mark, is_missing, parse_amount
from paretobench.tables.table import CELL_END, ArrayColumn, Column, Table, TextColumn

FEW_CELLS = 1000
"""Up to this size of a column, Python is about as quick as the kernel."""
_SECONDS_PER_CELL = 6e-6
"""In Python, with as much again for the other columns."""

_PLAIN = re.compile(r" *[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,12})? *")
_COMMA_AS_POINT = str.maketrans(",.", ".?")
_LIKE_THOUSANDS = r"[^\d\0$£.,]*+[1-9]\d{0,2}[.,]\d{3}[^\d\0]*+(?:\0|$)"
_OPEN_CELL = re.compile(rf"\0(?={_LIKE_THOUSANDS})")
_TELLING_CELL = re.compile(rf"\0(?!{_LIKE_THOUSANDS})(?=[^\0.,]*+[.,])")
"""The start of a cell whose point or comma may show the decimal mark, as that of 1,234 does not."""
_WHOLE_CELL = re.compile(r"\0(?=[^\0.\d]*+\d[^\0.]*+(?:\0|$))")


def _cells_at(start: re.Pattern[str], column: TextColumn, sign: str) -> Iterator[tuple[int, str]]:
    """The row and the text of the cells that a pattern finds, in the blocks that hold a sign."""
    rows_before = 0
    for block in column.blocks:
        if any(each in block for each in sign):
            cells, text = block.split(CELL_END), CELL_END + block
            row = position = 0
            for found in start.finditer(text):
                row += text.count(CELL_END, position, found.start())
                position = found.start()
                yield rows_before + row, cells[row].strip()
        rows_before += block.count(CELL_END) + 1


def _mark_shown_by(column: TextColumn) -> Mark | None:
    """The decimal mark of the first cell that is a number with only one of the two."""
    for _, cell in _cells_at(_TELLING_CELL, column, ".,"):
        with_point, with_comma = parse_amount(cell, "point"), parse_amount(cell, "comma")
        if with_point and (not with_comma or "$" in cell or "£" in cell):
            return "point"
        if with_comma:
            return "comma"
    return None


def decimal_mark(table: Table, chosen: Sequence[int], given: str | None) -> Mark:
    """The decimal mark of the chosen columns: the one that a cell shows, or else the given one.

    Where neither settles it, 1,234 is refused. So is 1.234 between semicolons or tabs, which
    spreadsheets write in every locale, and in a column that also has whole numbers such as 950.
    """
    columns = [table.columns[c] for c in chosen]
    texts = [each for each in columns if isinstance(each, TextColumn) and each.mark is None]
    for column in texts:
        if shown := _mark_shown_by(column):
            return shown
    if given:
        return "comma" if given == "comma" else "point"
    remarks = []
    for sign, column in itertools.product(",.", texts):
        for row, cell in _cells_at(_OPEN_CELL, column, sign):
            with_point, with_comma = parse_amount(cell, "point"), parse_amount(cell, "comma")
            if sign not in cell or not (with_point and with_comma):
                continue
            whole_cells = _cells_at(_WHOLE_CELL, column, string.digits)
            if sign == "," or table.delimiter in (";", "\t") or any(whole_cells):
                raise InputError(
                    f"{table.place(row)}: {cell!r} is {with_comma.numeral} with --decimal comma, "
                    f"or {with_point.numeral} with --decimal point; say which"
                )
            remarks.append(
                f"{table.place(row)}: {cell} is read with a decimal point; "
                f"--decimal comma reads it as {with_comma.numeral}"
            )
            break
    table.notes += remarks[:1]
    return "point"


def _parse_plain(block: str, column_size: int) -> tuple[Ints, Array]:
    """The digits and exponents of a block's cells. Any but a plain numeral is marked as BAD."""
    size = block.count(CELL_END) + 1
    digits, exponents = np.zeros(size, np.int64), np.full(size, BAD, np.int16)
    if column_size > FEW_CELLS and not switch.is_plain():
        from paretobench.tables.scan import scan

        scan(
            np.frombuffer((block + CELL_END).encode(errors="replace"), np.uint8), digits, exponents
        )
        return digits, exponents
    switch.spend(_SECONDS_PER_CELL * column_size)
    for row, cell in enumerate(block.split(CELL_END)):
        if _PLAIN.fullmatch(cell):
            digits[row], exponents[row] = split_decimal(Decimal(cell))
    return digits, exponents


class _ColumnParser:
    """Parses a column block by block. Cells that are not plain are rewritten, and parsed again."""

    def __init__(self, column: TextColumn, mark: Mark) -> None:
        self._mark, self._size = mark, len(column)
        self._digits = np.empty(self._size, np.int64)
        self._exponents = np.empty(self._size, np.int16)
        self._units: dict[int, str] = {}
        self._plain_blocks: list[str] = []
        start = 0
        for block in column.blocks:
            start = self._add(block, start)

    def _parse(self, block: str) -> tuple[Ints, Array]:
        if self._size <= FEW_CELLS:
            return _parse_plain(block, self._size)
        return switch.run(_parse_plain, block, self._size)

    def _add(self, block: str, start: int) -> int:
        plain = block.translate(_COMMA_AS_POINT) if self._mark == "comma" else block
        digits, exponents = self._parse(plain)
        if others := np.flatnonzero(exponents == BAD).tolist():
            cells, numerals, missing = block.split(CELL_END), plain.split(CELL_END), []
            for row in others:
                amount = parse_amount(cells[row], self._mark)
                numerals[row] = amount.numeral if amount else "nan"
                if amount and amount.unit:
                    self._units[start + row] = amount.unit
                elif not amount and is_missing(cells[row]):
                    missing.append(row)
            plain = CELL_END.join(numerals)
            digits, exponents = self._parse(plain)
            exponents[missing] = MISSING
        rows = slice(start, start + len(digits))
        self._digits[rows], self._exponents[rows] = digits, exponents
        self._plain_blocks.append(plain)
        return start + len(digits)

    def _common_unit(self) -> str:
        """The unit of most numbers. Those with another are marked as BAD; a zero fits any unit."""
        if not self._units:
            return ""
        rows = np.flatnonzero(self._digits)
        units = [self._units.get(row, "") for row in rows.tolist()]
        common = Counter(units).most_common(1)[0][0] if units else ""
        self._exponents[rows[[unit != common for unit in units]]] = BAD
        return common

    def numbers(self) -> Numbers:
        blocks, size = self._plain_blocks, self._size

        @functools.cache
        def nearest() -> Floats:
            cells = itertools.chain.from_iterable(block.split(CELL_END) for block in blocks)
            return np.fromiter(map(float, cells), np.float64, size)

        integers = not any(sign in block for block in blocks for sign in ".eE")
        return Numbers(self._digits, self._exponents, integers, nearest, self._common_unit())


def read_numbers(column: Column, mark: Mark) -> Numbers:
    """All cells of a column, with those that are missing or not numbers marked as such."""
    if isinstance(column, ArrayColumn):
        return column.numbers()
    return _ColumnParser(column, column.mark or mark).numbers()
