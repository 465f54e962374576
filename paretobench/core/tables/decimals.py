"""Numbers as they were typed, and the integers that make their sums exact.

All sets share a power of ten for each coordinate, so the integer sum is the exact decimal sum.
"""

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.types import INT_MAX, LAST_EXACT_FLOAT, Array, Floats, Ints, Points

MOST_PLACES = 40
LARGEST_EXPONENT = 9000
TOO_MANY_DIGITS, MISSING, BAD = -9997, -9998, -9999
"""In place of an exponent: the digits alone pass int64; there is no value; it is no number."""
ROUNDED = "the numbers have too many digits to add exactly in 64 bits, so they are added as float64"

_POWERS = 10 ** np.arange(19, dtype=np.int64)
_FLOAT_POWERS = np.array([float(10**power) for power in range(23)])
"""The powers of ten that float64 holds."""
_ROWS_AT_ONCE = 1 << 16


@dataclass(frozen=True)
class Numbers:
    """One coordinate of some rows. Row i is digits[i] * 10**exponents[i]."""

    digits: Ints
    exponents: Array
    integers: bool
    """Written as integers, so rounding them to floats would be a surprise."""
    nearest: Callable[[], Floats]
    """What `floats` falls back on; a function, since most files never need it."""

    def __len__(self) -> int:
        return len(self.digits)

    @property
    def places(self) -> int:
        """The most digits after the decimal mark."""
        return -int(self.exponents.min(initial=0))

    def floats(self) -> Floats:
        """The nearest float64 values, and NaN where there is no number."""
        longest = max(-int(self.digits.min(initial=0)), int(self.digits.max(initial=0)))
        if longest > LAST_EXACT_FLOAT or abs(self.exponents).max(initial=0) >= len(_FLOAT_POWERS):
            return self.nearest()
        sizes: Array = abs(self.exponents)
        values: Floats = _FLOAT_POWERS[sizes]  # both operands are exact: one rounding
        np.divide(self.digits, values, out=values, where=self.exponents < 0)
        np.multiply(self.digits, values, out=values, where=self.exponents >= 0)
        return values

    def scale_into(self, scaled: Ints, places: int) -> bool:
        """Write the values times 10**places. False if one would not fit in int64."""
        if places > MOST_PLACES:
            return False
        for start in range(0, len(self), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            digits = self.digits[rows]
            shifts = np.where(digits == 0, 0, self.exponents[rows] + places)
            if shifts.max() >= len(_POWERS) or (abs(digits) > (INT_MAX // _POWERS)[shifts]).any():
                return False
            scaled[rows] = digits * _POWERS[shifts]
        return True

    def take(self, rows: slice | Array) -> "Numbers":
        """Some of the rows."""
        nearest = self.nearest
        return Numbers(
            self.digits[rows], self.exponents[rows], self.integers, lambda: nearest()[rows]
        )


def joined(parts: Sequence[Numbers]) -> Numbers:
    """The rows of all parts, one after the other."""
    return Numbers(
        np.concatenate([part.digits for part in parts]),
        np.concatenate([part.exponents for part in parts]),
        all(part.integers for part in parts),
        lambda: np.concatenate([part.floats() for part in parts]),
    )


def split_decimal(value: Decimal) -> tuple[int, int]:
    """The digits without trailing zeros, and the exponent.

    >>> split_decimal(Decimal("-1.50")), split_decimal(Decimal("1200"))
    ((-15, -1), (12, 2))
    """
    sign, digits, exponent = value.as_tuple()
    if not isinstance(exponent, int):
        return 0, MISSING if value.is_nan() else BAD
    text = "".join(map(str, digits)).rstrip("0")
    if not text:
        return 0, 0
    exponent += len(digits) - len(text)
    if len(text) > 19 or int(text) > INT_MAX or abs(exponent) > LARGEST_EXPONENT:
        return 1, TOO_MANY_DIGITS
    return -int(text) if sign else int(text), exponent


def from_decimals(values: Sequence[Decimal], *, integers: bool) -> Numbers:
    """Python's decimals. NaN is missing, and infinity is bad."""
    digits, exponents = np.array([*map(split_decimal, values)], np.int64).reshape(-1, 2).T
    floats = functools.cache(
        lambda: np.array([float(value) if value.is_finite() else math.nan for value in values])
    )
    return Numbers(digits, exponents.astype(np.int16), integers, floats)


def from_binary(values: Array) -> Numbers:
    """NumPy's numbers. Floats count as decimals if 15 digits spell them all."""
    integers = values.dtype.kind != "f"
    exponents = np.zeros(len(values), np.int16)
    if integers and values.min(initial=0) >= -INT_MAX and values.max(initial=0) <= INT_MAX:
        return Numbers(values.astype(np.int64), exponents, True, lambda: values.astype(np.float64))
    with np.errstate(over="ignore"):
        floats = values.astype(np.float64)
    finite = np.isfinite(floats)
    found = short_decimals(np.where(finite, floats, 0))
    digits, exponents[:] = (
        (found[0], -found[1]) if found else (np.ones(len(floats), np.int64), TOO_MANY_DIGITS)
    )
    exponents[~finite] = np.where(np.isnan(floats[~finite]), MISSING, BAD)
    return Numbers(digits, exponents, integers, lambda: floats)


def short_decimals(floats: Floats) -> tuple[Ints, int] | None:
    """Finite floats as digits and their number of places, if 15 digits spell them all."""
    largest, sample = float(abs(floats).max(initial=0)), floats[:: len(floats) // 64 + 1]
    for places, power in enumerate(_FLOAT_POWERS):
        if largest >= 1e15 / power:
            break
        if (np.rint(sample * power) / power == sample).all():
            digits = np.rint(floats * power)
            if np.array_equal(digits / power, floats):
                return digits.astype(np.int64), places
    return None


def _as_integers(sets: Sequence[Sequence[Numbers]], places: Sequence[int]) -> list[Points] | None:
    """The sets times 10**places, unless a value or a sum would pass int64."""
    scaled = []
    reach = [0] * len(places)
    for columns in sets:
        points = np.empty((len(columns[0]), len(columns)), np.int64)
        for axis, (column, values) in enumerate(zip(columns, points.T, strict=True)):
            if not column.scale_into(values, places[axis]):
                return None
            reach[axis] += max(-int(values.min(initial=0)), int(values.max(initial=0)))
        scaled.append(points)
    integers = all(column.integers for columns in sets for column in columns)
    return scaled if integers or max(reach) <= INT_MAX else None  # the sum judges integers


def rounding_refused(name: str) -> InputError:
    """The error for integers that float64 cannot hold."""
    return InputError(
        f"{name}: the coordinates are too large: its integers would be rounded in float64, and "
        "the sum does not fit in 64-bit integers; subtract an offset or drop digits"
    )


def as_reals(name: str, columns: Iterable[Numbers]) -> Floats:
    """A set in float64, unless that would round integers."""
    values = []
    for column in columns:
        values.append(column.floats())
        if column.integers and abs(values[-1]).max(initial=0) >= LAST_EXACT_FLOAT:
            raise rounding_refused(name)
    return np.column_stack(values)


def on_one_scale(
    sets: Sequence[Sequence[Numbers]], common: int | None = None
) -> tuple[list[Points], tuple[int, ...]] | None:
    """The sets as integers, and each coordinate's number of places. None if int64 is too narrow.

    With `common`, all coordinates get the same number of places, and at least that many.
    """
    places = [max(column.places for column in axis) for axis in zip(*sets, strict=True)]
    if common is not None:
        places = [max(common, *places)] * len(places)
    scaled = _as_integers(sets, places)
    return None if scaled is None else (scaled, tuple(places))


def unscaled(points: Points, places: Sequence[int]) -> Floats:
    """The nearest float64 of each scaled coordinate."""
    if max(places) < len(_FLOAT_POWERS) and abs(points).max(initial=0) <= LAST_EXACT_FLOAT:
        return np.asarray(points / _FLOAT_POWERS[list(places)], np.float64)
    powers = np.array([10**each for each in places], object)
    return np.asarray(points.astype(object) / powers, np.float64)
