"""Columns of typed text, and their numbers with no rounding."""

import bisect
import functools
import itertools
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal

import numpy as np

from paretobench.core.tables.cells import WITH_UNIT, Kind, is_failed, is_missing, kind_of
from paretobench.core.tables.decimals import BAD, MISSING, Numbers, split_decimal
from paretobench.core.tables.table import Table
from paretobench.errors import InputError
from paretobench.primitives import switch
from paretobench.primitives.types import Array, Floats, Ints

SECONDS_PER_CELL = 6e-6
"""In Python, with as much again for the other columns."""
FEW_CELLS = 1000
"""Up to this, Python is about as quick as the kernel."""

_PLAIN = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,12})?")
_GROUPING_SPACE = re.compile(r"(?<=\d)[ '\u2019\xa0\u202f\u2009](?=\d{3}(?!\d))")
_FITS = {
    name: rf"[-+]?(?:\d*(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    rf"|[1-9]\d?\d?(?:(?:[{other}]\d\d)*[{other}]\d\d\d|(?:[{other}]\d\d\d)+)(?:[{mark}]\d*)?)$"
    for name, mark, other in (("point", ".", ","), ("comma", ",", "."))
}
"""A number with this decimal mark, and the other between thousands or between India's lakhs."""
_ONLY = {
    mark: re.compile(rf"(?m)^(?=.*\d)(?!{_FITS[other]}){_FITS[mark]}")
    for mark, other in (("point", "comma"), ("comma", "point"))
}
_WITH_COMMA = re.compile(rf"(?m)^(?=.*\d,){_FITS['comma']}")
_GROUPED = {
    mark: re.compile(rf"(?m)^(?=.*[{other}]){_FITS[mark]}")
    for mark, other in (("point", ","), ("comma", "."))
}
_THOUSANDS = re.compile(r"(?m)^-?[1-9]\d{0,2}\.\d{3}$")
_NO_THOUSANDS = re.compile(r"(?m)^(?!-?[1-9]\d{0,2}\.\d{3}$)[-+]?\d*[.eE][-+]?\d")
_FRACTION = re.compile(r"[\d.][eE]|\.\d|\d\.")


def _has_spaces(text: str) -> bool:
    return not text.isascii() or any(sign in text for sign in " \t'")


def _parse(block: str, digits: Ints, exponents: Array, cells: int) -> None:
    """Read one block of a column that has so many cells."""
    if cells > FEW_CELLS and not switch.is_plain():
        from paretobench.formats.fronts.scan import scan

        scan(np.frombuffer(f"{block}\n".encode(errors="replace"), np.uint8), digits, exponents)
    else:
        switch.spend(SECONDS_PER_CELL * cells)
        for row, cell in enumerate(block.split("\n")):
            plain = _PLAIN.fullmatch(cell)
            digits[row], exponents[row] = split_decimal(Decimal(cell)) if plain else (0, BAD)


class TextColumn:
    """Cells kept as blocks of text, one a line: a string for each would take ten times the room."""

    def __init__(self, mark: str = "") -> None:
        self.mark = mark
        """The decimal mark: "point", "comma", "strict" for a point and no grouping, or "" yet."""
        self._blocks: list[str] = []
        self._starts = [0]
        self._split = functools.lru_cache(1)(lambda block: block.split("\n"))

    def extend(self, cells: Sequence[str]) -> None:
        """Add cells that hold no line break."""
        if cells:
            self._blocks.append("\n".join(cells))
            self._starts.append(self._starts[-1] + len(cells))

    def __iter__(self) -> Iterator[str]:
        return itertools.chain.from_iterable(block.split("\n") for block in self._blocks)

    @functools.cached_property
    def kind(self) -> Kind:
        return kind_of(self) if any(block.strip() for block in self._blocks) else "empty"

    @functools.cached_property
    def unit(self) -> str:
        """What all cells have beside their number, such as "ms" or "%"; or else nothing."""
        units = set()
        cells = (cell for cell in map(str.strip, self) if not (is_missing(cell) or is_failed(cell)))
        for cell in cells:
            found = WITH_UNIT.fullmatch(cell)
            units.add(f"{found[1] or ''}{found[3]}".strip() if found else "")
            if "" in units or len(units) > 1:
                return ""
        return "".join(units)

    def cell(self, row: int) -> str:
        block = bisect.bisect_right(self._starts, row) - 1
        return str(self._split(self._blocks[block])[row - self._starts[block]].strip())

    def _tidy(self) -> Iterator[str]:
        """The blocks without units, padding, and spaces between thousands."""
        for block in self._blocks:
            if self.unit:
                found = ((WITH_UNIT.fullmatch(cell.strip()), cell) for cell in block.split("\n"))
                block = "\n".join(parts[2] if parts else cell for parts, cell in found)
            if _has_spaces(block):
                block = "\n".join(map(str.strip, block.split("\n")))
            yield _GROUPING_SPACE.sub("", block) if _has_spaces(block) else block

    def holds(self, sign: str) -> bool:
        return any(sign in block for block in self._blocks)

    def first(self, pattern: re.Pattern[str]) -> int | None:
        """The first row in which a pattern finds something."""
        for start, block in zip(self._starts, self._tidy(), strict=False):
            if found := pattern.search(block):
                return start + block.count("\n", 0, found.start())
        return None

    def _plain(self) -> Iterator[str]:
        """The blocks with decimal points and no grouping. What is no number stays none."""
        other = {"point": ",", "comma": "."}.get(self.mark)
        for block in self._tidy():
            if other and other in block:
                block = _GROUPED[self.mark].sub(lambda m: m[0].replace(other, ""), block)
            yield block.replace(".", "?").replace(",", ".") if self.mark == "comma" else block

    def plain_cells(self) -> Iterator[str]:
        """The cells, with numbers as Python reads them."""
        return itertools.chain.from_iterable(block.split("\n") for block in self._plain())

    def numbers(self) -> Numbers:
        size, integers = self._starts[-1], True
        digits, exponents = np.empty(size, np.int64), np.empty(size, np.int16)
        for start, end, block in zip(self._starts, self._starts[1:], self._plain(), strict=False):
            given = block, digits[start:end], exponents[start:end], size
            switch.run(_parse, *given) if size > FEW_CELLS else _parse(*given)
            if integers and any(sign in block for sign in ".eE"):
                integers = not _FRACTION.search(block)
            if len(bad := np.flatnonzero(exponents[start:end] == BAD)):
                missing = [is_missing(self.cell(row)) for row in (start + bad).tolist()]
                exponents[start + bad[missing]] = MISSING

        @functools.cache
        def nearest() -> Floats:
            cells = self.plain_cells()
            valid = exponents > MISSING
            values = np.full(size, math.nan)
            values[valid] = np.fromiter(map(float, itertools.compress(cells, valid)), np.float64)
            return values

        return Numbers(digits, exponents, integers, nearest)


def _earliest(columns: Iterable[TextColumn], pattern: re.Pattern[str]) -> tuple[int, str] | None:
    found = [(row, each.cell(row)) for each in columns if (row := each.first(pattern)) is not None]
    return min(found, default=None)


def _decimal_mark(columns: list[TextColumn], given: str | None, place: Callable[[int], str]) -> str:
    """The one decimal mark under which all the cells are numbers, or else the given one."""
    if given != "comma" and not any(column.holds(",") for column in columns):
        return "point"
    dotted = [column for column in columns if column.holds(".") or column.holds(",")]
    comma = _earliest(dotted, _ONLY["comma"])
    if comma and not any(column.holds(".") for column in columns):
        return "comma"  # the usual case, without a pass over every cell
    point = _earliest(dotted, _ONLY["point"])
    if point and comma:
        row, cell = max(point, comma)
        cell = cell.removesuffix("e0")  # a workbook's number
        raise InputError(f"{place(row)}: {cell!r} has another decimal mark than earlier values")
    if point or comma or given:
        return "point" if point else "comma" if comma else str(given)
    if not (found := _earliest(dotted, _WITH_COMMA)):
        return "point"
    row, cell = found
    raise InputError(
        f"{place(row)}: {cell!r} is {cell.replace(',', '.')} with --decimal comma, "
        f"or {cell.replace(',', '')} with --decimal point; say which"
    )


def settle_decimal_mark(table: Table, chosen: Iterable[int], given: str | None) -> None:
    """Give the objectives their shared decimal mark, where the kind of file does not fix it."""
    picked = (table.columns[c] for c in chosen)
    columns = [each for each in picked if isinstance(each, TextColumn) and each.mark != "strict"]
    mark = _decimal_mark(columns, given, table.place)
    for column in columns:
        column.mark = mark
    dotted = [column for column in columns if column.holds(".")]
    if mark == "point" and not given and not _earliest(dotted, _NO_THOUSANDS):
        found = None if any(c.holds(",") for c in columns) else _earliest(dotted, _THOUSANDS)
        if found:
            table.notes.append(
                f"{table.place(found[0])}: {found[1]} is read with a decimal point; "
                f"--decimal comma reads it as {found[1].replace('.', '')}"
            )
