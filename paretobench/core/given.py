"""The sets of a library call: arrays, frames, iterables of pairs, Python's exact numbers."""

import datetime
import numbers
import warnings
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal
from typing import Any, NamedTuple, TypeGuard

import numpy as np

from paretobench.core import inputs
from paretobench.core.tables import decimals, frames, totals
from paretobench.core.tables.objectives import Advice, Picked, matched, pick
from paretobench.core.tables.table import ArrayColumn, Table, is_real
from paretobench.errors import InputError
from paretobench.primitives.types import Array, Points

_ADVICE = Advice(
    choose="select the two objectives, as in frame[['cost', 'time']]",
    by_position="give them the same names, or pass arrays to add them by position",
)
_INT64, _FLOAT64, _SMALL = np.dtype(np.int64), np.dtype(np.float64), 1 << 16
_PLAIN_ROWS = {tuple, list, np.ndarray}
_SURELY_EXACT = 2.0**40
"""Integers that NumPy has turned into floats below this add up exactly, even over many sets."""


class Given(NamedTuple):
    """Checked sets of one dtype. With `places`, they are the caller's decimals times 10**places."""

    sets: list[Points]
    places: tuple[int, ...] = ()


def _names_its_cells(row: Any) -> bool:
    fields = getattr(getattr(row, "dtype", None), "names", None)
    return hasattr(row, "keys") or hasattr(row, "_asdict") or bool(fields)


def _row(row: Any, place: str) -> Any:
    if np.ma.is_masked(row):
        raise InputError(f"{place} has masked entries; drop those rows first")
    if isinstance(row, Set | Mapping | str | bytes) or row is None:
        raise InputError(f"{place}: {row!r:.60} is not a pair of numbers in order")
    if hasattr(row, "units") or hasattr(row, "unit"):
        raise InputError(f"{place}: {row!r:.60} has a unit; convert it to plain numbers first")
    return tuple(row) if isinstance(row, Iterable) and getattr(row, "shape", None) != () else row


def _rows(values: Any, name: str) -> Any:
    """Something that NumPy can read without loss, or rows that name their cells."""
    if isinstance(values, Mapping):
        raise InputError(f"{name} is a mapping; make it a DataFrame, or a list of pairs")
    if hasattr(values, "__array__"):
        if np.ndim(values) != 1 or np.asarray(values).dtype.kind != "O":
            return values
    elif not isinstance(values, Iterable) or isinstance(values, str | bytes | memoryview):
        return values
    rows = values if type(values) in (list, tuple) else list(values)
    if set(map(type, rows)) <= _PLAIN_ROWS or all(map(_names_its_cells, rows)):
        return rows
    return [_row(row, f"{name}, row {number}") for number, row in enumerate(rows)]


def _unnamed(rows: Any, name: str) -> Table:
    array = inputs.as_array(rows, name)
    if array.shape == (0,):
        array = array.reshape(0, 2).astype(array.dtype if array is rows else np.int64)
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(f"{name} must have shape (n, 2), not {array.shape}")
    # NumPy makes text of numbers beside text, and floats of integers beside floats.
    if not isinstance(rows, np.ndarray) and (
        array.dtype.kind in "US"
        or (array.dtype.kind == "f" and inputs.may_hide_integers(array, _SURELY_EXACT))
    ):
        array = np.asarray(rows, dtype=object)
    return Table(name, [*map(ArrayColumn.of, array.T)], len(array))


def _picked(values: Any, name: str) -> Picked:
    table = frames.as_table(values, name)
    if table is None:
        rows = _rows(values, name)
        named = isinstance(rows, list | tuple) and rows and all(map(_names_its_cells, rows))
        table = frames.of_mappings(rows, name) if named else _unnamed(rows, name)
    inputs.check_size(2 * table.size, name)
    return Picked(table, [0, 1]) if len(table.columns) == 2 else pick(table, None, _ADVICE)


def _checked(column: Array, name: str) -> Array:
    """int64, float64, or objects if some are Decimals or Fractions."""
    if column.dtype.kind == "O":
        for row, cell in enumerate(column):
            if isinstance(cell, datetime.timedelta | np.timedelta64):
                raise InputError(f"{name}, row {row}: {cell!r} is a duration; {inputs.TO_NUMBERS}")
            if not is_real(cell):
                raise InputError(f"{name}, row {row}: {cell!r:.60} is not a number")
        whole = [cell for cell in column if isinstance(cell, numbers.Integral)]
        if len(whole) < len(column):
            floats = inputs.as_numbers(column, name)
            if any(float(cell) != int(cell) for cell in whole):
                raise decimals.rounding_refused(name)
            kinds = set(map(type, column)) - set(map(type, whole))
            exact = any(issubclass(kind, Decimal | numbers.Rational) for kind in kinds)
            return column if exact else floats
    return inputs.as_numbers(column, name)


def _columns(picked: Picked) -> list[Array]:
    table = picked.table
    chosen = [table.columns[c] for c in picked.columns]
    end = table.size
    if totals.may_close_with_totals(picked):
        end = totals.rows_before_totals(picked, [c.numbers() for c in chosen], np.arange(end))
    arrays = [column.values[:end] for column in chosen if isinstance(column, ArrayColumn)]
    return [_checked(array, table.name) for array in arrays] or [np.empty(0, np.int64)] * 2


def _check_units(sets: Sequence[Any], names: Sequence[str]) -> None:
    """Arrays of astropy, pint and the like carry a unit, which NumPy drops."""
    units = {
        str(unit): name
        for values, name in zip(sets, names, strict=True)
        if not hasattr(type(values), "iloc") and not _names_its_cells(values)
        for word in ("unit", "units")
        if (unit := getattr(values, word, None)) is not None
    }
    if len(units) > 1:
        listed = " and ".join(f"{name} is in {unit}" for unit, name in units.items())
        raise InputError(f"{listed}; convert them to one unit first")


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=5)


def _as_arrays(sets: Sequence[Any], names: Sequence[str]) -> list[Points] | None:
    """The usual call, without the cost of tables: arrays or lists of pairs, all of one dtype."""
    arrays = []
    for values, name in zip(sets, names, strict=True):
        if type(values) is not np.ndarray:
            if type(values) not in (list, tuple) or not set(map(type, values)) <= _PLAIN_ROWS:
                return None
            array = inputs.as_array(values, name)
            if array.dtype.kind == "f" and inputs.may_hide_integers(array, _SURELY_EXACT):
                return None
            values, finite = array, True
        else:
            finite = _has_form(values, _FLOAT64) and bool(np.vdot(values, values) < np.inf)
        if _has_form(values, _INT64) or (finite and _has_form(values, _FLOAT64)):
            arrays.append(values)
        elif values.dtype.kind in "biuf":
            arrays.append(inputs.as_points(values, name))
        else:
            return None
        if arrays[-1].dtype != arrays[0].dtype:
            return None
    return arrays


def _has_form(values: Any, dtype: Any) -> bool:
    """Whether it is a small array as the kernels take it. A tenth of the cost of the full check."""
    if type(values) is not np.ndarray or values.dtype != dtype or values.ndim != 2:
        return False
    return values.size <= _SMALL and values.shape[1] == 2 and values.flags.carray


def are_ready(sets: Sequence[Any]) -> TypeGuard[Sequence[Points]]:
    """Whether the sets are two small int64 arrays that need no conversion."""
    return len(sets) == 2 and _has_form(sets[0], _INT64) and _has_form(sets[1], _INT64)


def read_sets(
    sets: Sequence[Any], names: Sequence[str], common: int | None = None, *, added: bool = True
) -> Given:
    """The sets with their objectives matched by name. `common` is as for `on_one_scale`."""
    if arrays := _as_arrays(sets, names):
        return Given(arrays)
    _check_units(sets, names)
    picks = list(map(_picked, sets, names))
    if any(picked.table.headers for picked in picks):
        picks = matched(picks, _ADVICE)
    columns = list(map(_columns, picks))
    for picked in picks:
        for note in picked.table.notes:
            _warn(note)
    kinds = {column.dtype.kind for each in columns for column in each}
    if "O" in kinds:
        typed = [[ArrayColumn.of(column).numbers() for column in each] for each in columns]
        if scaled := decimals.on_one_scale(typed, common):
            inputs.check_integers_survive(columns, names, added)
            return Given(*scaled)
        _warn(decimals.ROUNDED)
    if kinds != {"i"}:
        inputs.check_integers_survive(columns, names, added)
    dtype = np.int64 if kinds == {"i"} else np.float64
    return Given([np.column_stack(each).astype(dtype, copy=False) for each in columns])
