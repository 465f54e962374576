"""A column of numbers as they were typed: decimal digits and a power of ten, with no rounding."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Floats, Ints

INT64_MAX = 2**63 - 1
MOST_PLACES = 40
_TOO_MANY_DIGITS = -9999
"""The exponent of a number whose digits alone pass int64, so that no scale fits it."""
_POWERS = 10 ** np.arange(19, dtype=np.int64)
_END, _PLUS, _MINUS, _POINT, _ZERO, _NINE, _E, _CAPITAL_E = b"\n+-.09eE"

_GROUPING_SPACE = re.compile(r"(?<=\d)[ '\u2019\xa0\u202f\u2009](?=\d{3}(?!\d))")
_MISFIT = {
    name: re.compile(
        rf"(?m)^(?![-+]?(?:\d*|[1-9]\d?\d?(?:[{other}]\d\d\d)+)(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?$).+"
    )
    for name, mark, other in (("point", ".", ","), ("comma", ",", "."))
}
"""Finds the first cell that is no number with this decimal mark and the other between thousands."""

Place = Callable[[int], str]
"""Names the file and line of a row, for a message."""


@dataclass(frozen=True)
class Column:
    """One coordinate of a file's rows. Row i is digits[i] * 10**exponents[i]."""

    digits: Ints
    exponents: Ints
    integers: bool
    """Written as integers, so rounding them to floats would be a surprise."""
    floats: Callable[[], Floats]
    """The nearest float64 values; a function, since most files never need them."""

    @property
    def places(self) -> int:
        """The most digits after the decimal mark."""
        return -int(self.exponents.min(initial=0))

    def scaled(self, places: int) -> Ints | None:
        """The values times 10**places, or None if one would not fit in int64."""
        shifts = np.where(self.digits == 0, 0, self.exponents + places)
        if places > MOST_PLACES or shifts.max(initial=0) >= len(_POWERS):
            return None
        powers = _POWERS[shifts]
        return None if (abs(self.digits) > INT64_MAX // powers).any() else self.digits * powers

    def take(self, rows: slice) -> "Column":
        """Some of the rows."""
        return Column(
            self.digits[rows], self.exponents[rows], self.integers, lambda: self.floats()[rows]
        )


@kernel
def _scan(text: Array, digits: Ints, exponents: Ints) -> int:
    """Parse one number from each line of `text`. Returns how many came before a malformed one."""
    at = 0
    for row in range(len(digits)):
        sign = -1 if text[at] == _MINUS else 1
        at += text[at] == _MINUS or text[at] == _PLUS
        # Zeros wait in `zeros` until another digit follows, so trailing ones cannot overflow.
        value = zeros = count = 0
        before_point, fits = -1, True
        while _ZERO <= text[at] <= _NINE or (text[at] == _POINT and before_point < 0):
            digit = int(text[at]) - _ZERO
            at += 1
            if digit < 0:
                before_point = count
                continue
            count += 1
            zeros += 1
            while digit and zeros:
                zeros -= 1
                last = 0 if zeros else digit
                fits &= value <= (INT64_MAX - last) // 10
                value = 10 * value + last if fits else 1
        exponent = zeros if before_point < 0 else zeros + before_point - count
        if count and (text[at] == _E or text[at] == _CAPITAL_E):
            step = -1 if text[at + 1] == _MINUS else 1
            at += 2 if text[at + 1] == _MINUS or text[at + 1] == _PLUS else 1
            power = count = 0
            while _ZERO <= text[at] <= _NINE:
                power = min(10 * power + int(text[at]) - _ZERO, 1 << 40)
                count += 1
                at += 1
            exponent += step * power
        if not count or text[at] != _END:
            return row
        at += 1
        digits[row] = sign * value
        exponents[row] = (exponent if value else 0) if fits else _TOO_MANY_DIGITS
    return len(digits)


def _has_spaces(text: str) -> bool:
    return not text.isascii() or any(sign in text for sign in " \t'")


def _lines(cells: list[str]) -> str:
    """One cell a line, without padding and without spaces between thousands."""
    text = "\n".join([*cells, ""])
    if _has_spaces(text):
        text = "\n".join([*map(str.strip, cells), ""])
    return _GROUPING_SPACE.sub("", text) if _has_spaces(text) else text


def _not_a_number(cell: str, place: str) -> InputError:
    cell = cell.strip()
    problem = f"{cell[:40]!r} is not a finite number" if cell else "a value is missing"
    return InputError(f"{place}: {problem}")


def _decimal_mark(texts: list[str], given: str | None, place: Place) -> str:
    """The one decimal mark under which all the cells are numbers, or else the given one."""
    if not any("." in text for text in texts) and _first(_MISFIT["point"], texts):
        return "comma"  # the usual case, without a pass over every cell
    misfits = {mark: _first(pattern, texts) for mark, pattern in _MISFIT.items()}
    possible = [mark for mark, misfit in misfits.items() if misfit is None]
    if not possible:  # blame the cell that ends the longer of the two readings
        row, cell = max(misfit for misfit in misfits.values() if misfit)
        if any(not pattern.match(cell) for pattern in _MISFIT.values()):
            raise InputError(f"{place(row)}: {cell!r} has another decimal mark than earlier values")
        raise _not_a_number(cell, place(row))
    if len(possible) == 1:
        return possible[0]
    if given:
        return given
    row, cell = _first(re.compile(r"(?m)^.*,.*"), texts) or (0, "")
    raise InputError(
        f"{place(row)}: {cell!r} is {cell.replace(',', '.')} with --decimal comma, "
        f"or {cell.replace(',', '')} with --decimal point; say which"
    )


def _first(pattern: re.Pattern[str], texts: list[str]) -> tuple[int, str] | None:
    """The first row in which `pattern` finds a cell, and that cell."""
    found = [(t.count("\n", 0, m.start()), m[0]) for t in texts if (m := pattern.search(t))]
    return min(found, default=None)


def _parsed(text: str, cells: list[str], place: Place) -> Column:
    digits, exponents = np.empty((2, len(cells)), dtype=np.int64)
    good = _scan(np.frombuffer(text.encode(), dtype=np.uint8), digits, exponents) if cells else 0
    if good < len(cells):
        raise _not_a_number(cells[good], place(good))

    @functools.cache
    def floats() -> Floats:
        values = np.fromstring(text, dtype=np.float64, sep="\n")
        for row in np.flatnonzero(np.isinf(values))[:1]:
            raise InputError(f"{place(row)}: a value is too large for float64")
        return values

    return Column(digits, exponents, not any(sign in text for sign in ".eE"), floats)


def parse_columns(columns: list[list[str]], decimal: str | None, place: Place) -> list[Column]:
    """The numbers in the cells of a file's objectives, which share one decimal mark."""
    texts = [_lines(cells) for cells in columns]
    if decimal == "comma" or any("," in text for text in texts):
        if _decimal_mark(texts, decimal, place) == "comma":
            texts = [text.replace(".", "").replace(",", ".") for text in texts]
        else:
            texts = [text.replace(",", "") for text in texts]
    return [_parsed(text, cells, place) for text, cells in zip(texts, columns, strict=True)]


def binary_column(values: Array) -> Column:
    """A column of finite NumPy numbers. Floats count as decimals if 15 digits spell them all."""
    floats = values.astype(np.float64)
    integers = values.dtype.kind != "f"

    def column(digits: Array, exponent: int) -> Column:
        exponents = np.full(len(values), exponent, dtype=np.int64)
        return Column(digits.astype(np.int64), exponents, integers, lambda: floats)

    if integers and values.min(initial=0) >= -INT64_MAX and values.max(initial=0) <= INT64_MAX:
        return column(values, 0)
    largest = float(abs(floats).max(initial=0))
    for places in range(23):  # 10**22 is the last power of ten that float64 holds
        if largest * 10.0**places >= 1e15:
            break
        digits = np.rint(floats * 10.0**places)
        if np.array_equal(digits / 10.0**places, floats):
            return column(digits, -places)
    return column(np.ones(len(values)), _TOO_MANY_DIGITS)
