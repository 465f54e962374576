"""Decimal numbers, and the one place that scales them to integers so that their sums are exact."""

import functools
import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.types import (
    INT_MAX,
    LAST_EXACT_FLOAT,
    Array,
    Floats,
    Ints,
    Points,
    precision_of,
)

MOST_PLACES = 40
LARGEST_EXPONENT = 9000
TOO_MANY_DIGITS, MISSING, BAD = -9997, -9998, -9999
"""Codes in place of an exponent: the digits pass int64; there is no value; it is not a number."""
FINGERPRINT = 2**59 - 55
"""A prime. Digits that pass int64 are kept modulo this, which still tells two numbers apart."""
ROUNDED = "the numbers have too many digits to add exactly in 64 bits, so they are added as float64"

_POWERS = 10 ** np.arange(19, dtype=np.int64)
_FLOAT_POWERS = np.array([float(10**power) for power in range(23)])
"""The powers of ten that float64 holds exactly."""
_SHORT = 10**15
"""Digits below this survive the way to float64 and back."""


@dataclass(frozen=True)
class Numbers:
    """A column of numbers. Row i is digits[i] * 10**exponents[i]."""

    digits: Ints
    exponents: Array
    integers: bool
    """Whether they were given as integers, which are never rounded."""
    nearest: Callable[[], Floats]
    """Computes `floats` where the digits are too long for one exact division."""
    unit: str = ""
    stored_precision: float = 0.0
    """The machine epsilon of their type, if they were stored as floats and are not decimals."""

    def __len__(self) -> int:
        return len(self.digits)

    @property
    def places(self) -> int:
        """The most digits after the decimal mark."""
        return -int(self.exponents.min(initial=0))

    @property
    def precision(self) -> float:
        """The machine epsilon of the floats that the numbers stand for, or 0 if they are exact.

        A fraction with more than 15 digits is a computed float64 that was written out.
        """
        is_long = _size(self.digits[self.exponents < 0]) >= _SHORT
        return max(self.stored_precision, sys.float_info.epsilon if is_long else 0.0)

    def floats(self) -> Floats:
        """The nearest float64 of each number, and NaN where there is none."""
        sizes: Array = abs(self.exponents)
        if _size(self.digits) > LAST_EXACT_FLOAT or sizes.max(initial=0) >= len(_FLOAT_POWERS):
            return self.nearest()
        powers = _FLOAT_POWERS[sizes]
        values: Floats = np.where(self.exponents < 0, self.digits / powers, self.digits * powers)
        return values

    def scaled(self, places: int) -> Ints | None:
        """The numbers times 10**places, or None if one would not fit in int64."""
        if places > MOST_PLACES:
            return None
        shifts = np.where(self.digits == 0, 0, self.exponents + places)
        if shifts.max(initial=0) >= len(_POWERS):
            return None
        if (abs(self.digits) > (INT_MAX // _POWERS)[shifts]).any():
            return None
        return np.asarray(self.digits * _POWERS[shifts])

    def take(self, rows: slice | Array) -> "Numbers":
        nearest = self.nearest
        return replace(
            self,
            digits=self.digits[rows],
            exponents=self.exponents[rows],
            nearest=lambda: nearest()[rows],
        )


def _size(values: Ints) -> int:
    return max(-int(values.min(initial=0)), int(values.max(initial=0)))


def joined(parts: Sequence[Numbers]) -> Numbers:
    """The rows of all parts, one after the other."""
    if len(parts) == 1:
        return parts[0]
    return Numbers(
        np.concatenate([part.digits for part in parts]),
        np.concatenate([part.exponents for part in parts]),
        all(part.integers for part in parts),
        lambda: np.concatenate([part.floats() for part in parts]),
        stored_precision=max(part.stored_precision for part in parts),
    )


def split_decimal(value: Decimal) -> tuple[int, int]:
    """The digits without trailing zeros, and the exponent.

    >>> split_decimal(Decimal("-1.50")), split_decimal(Decimal("1200"))
    ((-15, -1), (12, 2))
    """
    sign, digits, exponent = value.as_tuple()
    if not isinstance(exponent, int):
        return 0, MISSING
    text = "".join(map(str, digits)).rstrip("0")
    if not text:
        return 0, 0
    exponent += len(digits) - len(text)
    if len(text) > 19 or int(text) > INT_MAX or abs(exponent) > LARGEST_EXPONENT:
        rest = functools.reduce(lambda r, digit: (10 * r + int(digit)) % FINGERPRINT, text, 0)
        return 1 + rest, TOO_MANY_DIGITS
    return -int(text) if sign else int(text), exponent


def from_decimals(values: Sequence[Decimal], *, integers: bool) -> Numbers:
    """Python's decimals. NaN and infinity are missing."""

    def nearest() -> Floats:
        return np.array([float(value) if value.is_finite() else math.nan for value in values])

    digits, exponents = np.array([*map(split_decimal, values)], np.int64).reshape(-1, 2).T
    return Numbers(digits, exponents.astype(np.int16), integers, nearest)


def from_binary(values: Array) -> Numbers:
    """NumPy's numbers. Floats count as decimals if 15 digits spell them all."""
    integers = values.dtype.kind != "f"
    exponents = np.zeros(len(values), np.int16)
    if integers and _size(values) <= INT_MAX:
        return Numbers(values.astype(np.int64), exponents, True, lambda: values.astype(np.float64))
    with np.errstate(over="ignore"):
        floats = values.astype(np.float64)
    is_finite = np.isfinite(floats)
    if found := short_decimals(np.where(is_finite, floats, 0)):
        digits, exponents[:] = found[0], -found[1]
    else:
        digits, exponents[:] = np.ones(len(floats), np.int64), TOO_MANY_DIGITS
    floats[~is_finite], exponents[~is_finite] = math.nan, MISSING
    precision = 0.0 if found else precision_of(values.dtype.type)
    return Numbers(digits, exponents, integers, lambda: floats, stored_precision=precision)


def short_decimals(floats: Floats) -> tuple[Ints, int] | None:
    """Finite floats as digits and their number of places, if 15 digits spell them all."""
    largest, sample = float(abs(floats).max(initial=0)), floats[:: len(floats) // 64 + 1]
    for places, power in enumerate(_FLOAT_POWERS):
        if largest >= _SHORT / power:
            break
        if (np.rint(sample * power) / power == sample).all():
            digits = np.rint(floats * power)
            if np.array_equal(digits / power, floats):
                return digits.astype(np.int64), places
    return None


class Scaled(NamedTuple):
    points: Points
    """All int64 or all float64: each column's numbers times 10**places."""
    places: tuple[int, ...]
    inexact: list[int]
    """The columns whose sums may be rounded."""


def _reach(values: Array, starts: Ints) -> float:
    """A bound on the size of any sum of one value from each set. Exact for integers."""
    firsts = starts[:-1][np.diff(starts) > 0]
    return sum(np.maximum.reduceat(abs(values), firsts).tolist()) if len(firsts) else 0


def as_integers(
    columns: Sequence[Numbers], starts: Ints, common: int | None = None
) -> Scaled | None:
    """Each column times the least power of ten that makes it whole, unless int64 is too narrow.

    Set s has the rows from starts[s] to starts[s + 1]. With `common`, all columns get the same
    number of places, and at least that many. A sum of plain integers is not checked here, since
    the caller refuses its overflow.
    """
    places = [column.places for column in columns]
    if common is not None:
        places = [max(common, *places)] * len(places)
    all_integers = all(column.integers for column in columns)
    points = np.empty((starts[-1], len(columns)), np.int64)
    for axis, column in enumerate(columns):
        values = column.scaled(places[axis])
        if values is None or (not all_integers and _reach(values, starts) > INT_MAX):
            return None
        points[:, axis] = values
    return Scaled(points, tuple(places), [])


def _as_whole_floats(column: Numbers, floats: Floats) -> Floats | None:
    """A column of short decimals times 10**places, if that changes no digit of any value."""
    if column.places >= len(_FLOAT_POWERS) or _size(column.digits) >= _SHORT:
        return None
    with np.errstate(over="ignore"):
        values: Floats = column.digits * 10.0 ** (column.exponents + column.places)
    return values if np.array_equal(values / _FLOAT_POWERS[column.places], floats) else None


def scale(columns: Sequence[Numbers], starts: Ints, common: int | None = None) -> Scaled:
    """`as_integers` if that fits, and otherwise float64.

    float64 adds whole numbers exactly up to 2^53. So without `common`, a column of short decimals
    is still scaled, and a huge value in it rounds only the sums that include it.
    """
    if exact := as_integers(columns, starts, common):
        return exact
    points = np.column_stack([column.floats() for column in columns])
    places, inexact = [0] * len(columns), []
    for axis, column in enumerate(columns):
        whole = _as_whole_floats(column, points[:, axis]) if common is None else None
        if whole is not None:
            points[:, axis], places[axis] = whole, column.places
        if whole is None or _reach(whole, starts) > LAST_EXACT_FLOAT:
            inexact.append(axis)
    return Scaled(points, tuple(places), inexact)


def on_one_scale(parts: Sequence[tuple[Array, int]]) -> tuple[Ints, int] | None:
    """Arrays, each already times 10**places, as one column of whole numbers with its places.

    None if some floats are not short decimals, or if int64 is too narrow.
    """
    columns = []
    for values, places in parts:
        column = from_binary(values)
        columns.append(replace(column, exponents=column.exponents - places))
    whole = joined(columns)
    digits = whole.scaled(whole.places)
    return None if digits is None else (digits, whole.places)


def unscaled(points: Points, places: Sequence[int]) -> Floats:
    """The nearest float64 of each scaled coordinate."""
    if max(places) < len(_FLOAT_POWERS) and abs(points).max(initial=0) <= LAST_EXACT_FLOAT:
        return np.asarray(points / _FLOAT_POWERS[list(places)], np.float64)
    powers = np.array([10**each for each in places], object)
    return np.asarray(points.astype(object) / powers, np.float64)


def _merges_values(column: Numbers, floats: Floats) -> bool:
    """Whether two different numbers of a column have the same nearest float64."""
    if not (np.diff(np.sort(floats)) == 0).any():
        return False
    order = np.argsort(floats)
    digits, exponents = column.digits[order], column.exponents[order]
    differs = (digits[1:] != digits[:-1]) | (exponents[1:] != exponents[:-1])
    return bool((differs & (np.diff(floats[order]) == 0)).any())


def refuse_rounding(column: Numbers, name: str) -> None:
    """Refuse a column that is added as float64, if that rounds an integer or merges two values."""
    floats = column.floats()
    if column.integers and abs(floats).max(initial=0) >= LAST_EXACT_FLOAT:
        raise rounding_refused(name)
    if _merges_values(column, floats):
        raise InputError(
            f"{name}: the numbers have too many digits for 64-bit integers, and float64 cannot "
            "tell apart two of them; subtract an offset or drop digits"
        )


def rounding_refused(name: str) -> InputError:
    """The error for integers that float64 cannot hold."""
    return InputError(
        f"{name}: the coordinates are too large: the sum cannot be added as 64-bit integers, and "
        "its integers would be rounded in float64; subtract an offset or drop digits"
    )
