"""One array of the caller's as int64 or float64, with every value checked."""

import itertools
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from paretobench.errors import InputError
from paretobench.primitives.fronts import no_points
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import INT_MAX, Array, Points
from paretobench.tables.objects import TO_NUMBERS
from paretobench.tables.table import is_real

MOST_INPUT_POINTS = 2**30
_WORKING_BYTES_PER_POINT = 48
_UNTHREADED_PRODUCT = 8192
"""BLAS gives a longer dot product to its threads, and waits if their cores are busy."""
_NATIVE = (np.dtype(np.int64), np.dtype(np.float64))
WITH_A_STAR = "pass each by itself, as in pareto_sum(*sets)"

Units = Mapping[str, str]
"""The unit of each column by its name, or under "" that of a whole array."""


def _cells(values: Any) -> Array:
    """The caller's own numbers. A table must box its columns before numpy joins them."""
    return np.asarray(values.astype(object) if hasattr(values, "astype") else values, dtype=object)


def _all_integers(cells: Array) -> bool:
    return all(isinstance(cell, numbers.Integral | np.bool_) for cell in cells.flat)


def _from_objects(cells: Array, name: str) -> Array:
    """Python numbers, nullable columns and the like. Integers stay integers or are refused."""
    for place, cell in np.ndenumerate(cells):
        if not is_real(cell):
            raise InputError(f"{name}, row {place[0] if place else 0}: {cell!r} is not a number")
    try:
        if _all_integers(cells):
            return np.array([int(cell) for cell in cells.flat], np.int64).reshape(cells.shape)
        return cells.astype(np.float64)
    except OverflowError:
        raise InputError(f"{name}: the coordinates are too large for 64 bits") from None
    except ValueError as error:  # a signalling NaN
        raise InputError(f"{name}: {error}") from None


def check_input_size(numbers: int, name: str) -> None:
    """Refuse a set of so many coordinates if it is past the limit or the memory."""
    if numbers > 2 * MOST_INPUT_POINTS:
        raise InputError(f"{name} has more than {MOST_INPUT_POINTS:,} rows, which is the limit")
    require_memory(numbers * _WORKING_BYTES_PER_POINT // 2, name)


def _holds_tables(values: Any) -> bool:
    try:
        return np.ndim(values[0]) == 2
    except (LookupError, TypeError, ValueError):
        return False


def as_array(values: ArrayLike, name: str) -> Array:
    """What NumPy makes of `values`, if that could be real numbers and loses no mask."""
    try:
        array = np.asarray(values)
    except (ValueError, TypeError):
        raise InputError(
            f"{name} is not an array of numbers with rows of one length"
            + f"; if it is a list of sets, {WITH_A_STAR}" * _holds_tables(values)
        ) from None
    check_input_size(array.size, name)
    if array.dtype.kind not in "biufOUS":
        advice = f"; {TO_NUMBERS}" if array.dtype.kind == "m" else ""
        raise InputError(f"{name} must hold real numbers, not {array.dtype}{advice}")
    if array is not values and np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries; drop those rows first")
    return array


def is_below(floats: Array, large: float) -> bool:
    """Whether all absolute values are surely below a bound, and so none is NaN."""
    if floats.size <= _UNTHREADED_PRODUCT:
        return bool(np.vdot(floats, floats) < large * large)
    return bool(-large < floats.min() and floats.max() < large)


def may_hide_integers(floats: Array, large: float) -> bool:
    """Whether NumPy may have made these floats of nothing but integers, or of a large one."""
    whole = not floats.size or (floats.item(-1).is_integer() and not (floats % 1).any())
    return whole or not is_below(floats, large)


def as_numbers(values: ArrayLike, name: str, *, finite: bool = True) -> Array:
    """A writable, C-ordered int64 or float64 array; `values` itself if it is one."""
    array = as_array(values, name)
    kind = array.dtype.kind
    # numpy makes floats of integers that no single integer type holds.
    inferred = kind == "f" and not isinstance(values, np.ndarray)
    if kind in "OUS" or (
        inferred and (array == np.floor(array)).all() and _all_integers(_cells(values))
    ):
        array = _from_objects(_cells(values), name)
    elif kind == "u" and array.size and int(array.max()) > INT_MAX:
        raise InputError(f"{name}: the coordinates are too large for 64 bits")
    real = array.dtype.kind == "f"
    if array.dtype != _NATIVE[real] or not array.flags.carray:
        with np.errstate(over="ignore"):
            array = array.astype(_NATIVE[real], order="C")
    if real and finite and not np.isfinite(array).all():
        place = tuple(np.argwhere(~np.isfinite(np.atleast_1d(array)))[0])
        value = np.atleast_1d(array)[place]
        raise InputError(f"{name}, row {place[0]}: {value} is not a finite number")
    return array


def check_shape(shape: tuple[int, ...], name: str) -> None:
    if len(shape) != 2 or shape[1] < 2:
        advice = f"; if it is a list of sets, {WITH_A_STAR}" * (len(shape) == 3)
        raise InputError(
            f"{name} must have shape (n, d) with d ≥ 2 objectives, not {shape}{advice}"
        )


def units_of(values: Any) -> Units:
    """Those of astropy, pint and the like. A frame may have a column called "unit"."""
    found: list[tuple[str, Any]] = []
    if hasattr(type(values), "colnames"):
        found = [(name, getattr(values[name], "unit", None)) for name in values.colnames]
    elif not hasattr(type(values), "iloc") and not hasattr(type(values), "keys"):
        fields = getattr(getattr(values, "dtype", None), "names", None) or ()
        found = [("", getattr(values, w, None)) for w in ("unit", "units") if w not in fields]
    return {column: str(unit) for column, unit in found if unit is not None}


def agreed_units(earlier: Units, own: Units, earlier_name: str, name: str) -> Units:
    """The units of both. NumPy drops a unit, so two that meet in one column must be the same."""
    for (column, unit), (other, usual) in itertools.product(own.items(), earlier.items()):
        if unit != usual and (column == other or "" in (column, other)):
            raise InputError(
                f"{name} is in {unit} and {earlier_name} is in {usual}; convert them to one unit"
            )
    return {**earlier, **own}


def check_units(sets: Sequence[Any], names: Sequence[str]) -> None:
    known: Units = {}
    for values, name in zip(sets, names, strict=True):
        known = agreed_units(known, units_of(values), "an earlier set", name)


def as_points(values: ArrayLike, name: str) -> Points:
    """Checked points of shape (n, d). The caller's array may come back: never write to it."""
    points = as_numbers(values, name)
    if points.shape == (0,):
        return no_points(points.dtype if isinstance(values, np.ndarray) else np.int64)
    check_shape(points.shape, name)
    return points


def of_one_type(sets: list[Points]) -> list[Points]:
    """The sets as they are if all are integer, otherwise all as float64."""
    first = sets[0].dtype
    for points in sets:
        if points.dtype != first:
            return [points.astype(np.float64, copy=False) for points in sets]
    return sets
