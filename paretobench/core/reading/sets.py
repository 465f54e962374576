"""The sets of a library call: arrays, frames, iterables of pairs, Python's exact numbers."""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import Any

import numpy as np

from paretobench.core.reading.values import (
    WITH_A_STAR,
    as_array,
    as_points,
    check_input_size,
    check_shape,
    check_units,
    is_below,
    may_hide_integers,
)
from paretobench.core.request import directions, is_many
from paretobench.errors import InputError
from paretobench.primitives.fronts import no_points
from paretobench.primitives.packed import FEW_SETS, Packed, starts_of, worth_packing
from paretobench.primitives.types import Array, Points, precision_of
from paretobench.tables import frames
from paretobench.tables.objects import Given, objectives_of, read_selections
from paretobench.tables.table import ArrayColumn, Table

_INT64, _FLOAT64, _SMALL = np.dtype(np.int64), np.dtype(np.float64), 1 << 16
_NARROW_FLOATS = frozenset({np.float16, np.float32})
_PLAIN_ROWS = {tuple, list, np.ndarray}
_SURELY_EXACT = 2.0**40
"""Integers that NumPy has turned into floats below this add up exactly, even over many sets."""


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
    if rows and all(getattr(row, "ndim", 0) == 2 or hasattr(type(row), "columns") for row in rows):
        raise InputError(f"{name} is a list of sets; {WITH_A_STAR}")
    if set(map(type, rows)) <= _PLAIN_ROWS or all(map(frames.names_its_cells, rows)):
        return rows
    return [_row(row, f"{name}, row {number}") for number, row in enumerate(rows)]


def _has_narrow_cells(rows: Any) -> bool:
    """Whether some rows hold float32 or float16, which NumPy widens beside Python's numbers."""
    kinds = {row.dtype.type for row in rows if type(row) is np.ndarray}
    kinds |= {type(cell) for row in rows if type(row) in (list, tuple) for cell in row}
    return not kinds.isdisjoint(_NARROW_FLOATS)


def plain_precisions(sets: Iterable[Any], width: int) -> tuple[float, ...]:
    """`Given.precisions` for sets that `as_plain` has taken."""
    kinds = {each.dtype.type for each in sets if type(each) is np.ndarray} & _NARROW_FLOATS
    return (max(map(precision_of, kinds)),) * width if kinds else ()


def _unnamed(rows: Any, name: str) -> Table:
    array = as_array(rows, name)
    if array.shape == (0,):
        array = array.reshape(0, 2).astype(array.dtype if array is rows else np.int64)
    check_shape(array.shape, name)
    # NumPy makes text of numbers beside text, and floats of integers beside floats.
    if not isinstance(rows, np.ndarray) and (
        array.dtype.kind in "US"
        or (array.dtype.kind == "f" and may_hide_integers(array, _SURELY_EXACT))
    ):
        array = np.asarray(rows, dtype=object)
    if array.dtype != _INT64 and type(rows) in (list, tuple) and _has_narrow_cells(rows):
        array = np.array([[*row] for row in rows], dtype=object)
    return Table(name, [*map(ArrayColumn, array.T)], len(array))


def table_of(values: Any, name: str) -> Table:
    table = frames.as_table(values, name)
    if table is None:
        rows = _rows(values, name)
        named = isinstance(rows, list | tuple) and rows and all(map(frames.names_its_cells, rows))
        table = frames.of_named_rows(rows, name) if named else _unnamed(rows, name)
    check_input_size(2 * table.size, name)
    return table


def with_column_names(sets: Sequence[Any]) -> tuple[list[Any], tuple[str, ...] | None, int]:
    """The sets, which can still be read; the first names of their objectives; and their number."""
    kept, width = [[*each] if isinstance(each, Iterator) else each for each in sets], 0
    for values, name in zip(kept, _numbered(len(kept)), strict=True):
        selection = objectives_of(table_of(values, name))
        if selection.names and selection.columns:
            return kept, selection.names[0], len(selection.columns)
        width = width or len(selection.columns) * bool(selection.table.size)
    return kept, None, width or 2


def _is_native(values: Any, dtype: Any) -> bool:
    """Whether it is a small array as the kernels take it. A tenth of the cost of the full check."""
    if type(values) is not np.ndarray or values.dtype != dtype or values.ndim != 2:
        return False
    return values.size <= _SMALL and values.shape[1] >= 2 and values.flags.carray


def is_small_pair(sets: Sequence[Any]) -> bool:
    """Whether these are two small int64 sets of two objectives, which need no reading."""
    if len(sets) != 2 or not (_is_native(sets[0], _INT64) and _is_native(sets[1], _INT64)):
        return False
    return bool(sets[0].shape[1] == 2 == sets[1].shape[1])


def _of_python_numbers(rows: Sequence[Sequence[Any]]) -> Points | None:
    """Rows of one length that hold only ints or only floats, several times as fast as by NumPy."""
    widths, cells = {*map(len, rows)}, [*itertools.chain.from_iterable(rows)]
    kinds = {*map(type, cells)}
    if len(widths) != 1 or len(cells) < 2 * len(rows) or len(kinds) != 1:
        return None
    try:
        if int in kinds or (float in kinds and math.isfinite(sum(cells))):
            return np.array(cells, _INT64 if int in kinds else _FLOAT64).reshape(len(rows), -1)
    except OverflowError:
        pass
    return None


def as_plain(values: Any, name: str) -> Points | None:
    """An array or a list of rows as checked points. None if it must be read as a table."""
    array: Array = values
    if type(values) is np.ndarray:
        if _is_native(array, _INT64) or (_is_native(array, _FLOAT64) and is_below(array, np.inf)):
            return array
    elif type(values) in (list, tuple) and (kinds := set(map(type, values))) <= _PLAIN_ROWS:
        if np.ndarray not in kinds and (usual := _of_python_numbers(values)) is not None:
            return usual
        array = as_array(values, name)
        if array.dtype.kind == "f" and (
            may_hide_integers(array, _SURELY_EXACT) or _has_narrow_cells(values)
        ):
            return None
        if _is_native(array, _INT64) or _is_native(array, _FLOAT64):  # floats were seen finite
            return array
    else:
        return None
    return as_points(array, name) if array.dtype.kind in "biuf" else None


def _of_plain_frames(sets: Sequence[Any], set_names: Sequence[str]) -> list[Points] | None:
    """Frames that all have just the same objectives, as arrays. None if they need a closer look."""
    names = frames.names_if_plain(sets[0])
    if not names or any(frames.names_if_plain(each) != names for each in sets[1:]):
        return None
    for each, name in zip(sets, set_names, strict=True):
        check_input_size(2 * len(each), name)
    arrays = [each.to_numpy() for each in sets]
    dtypes = {each.dtype for each in arrays}
    if not dtypes <= {_INT64, _FLOAT64} or not all(map(len, arrays)):
        return None
    dtype = _FLOAT64 if _FLOAT64 in dtypes else _INT64
    arrays = [np.array(each, dtype, order="C") for each in arrays]
    if dtype == _FLOAT64 and not all(is_below(each, _SURELY_EXACT) for each in arrays):
        return None  # a value is missing, or an integer may have been rounded
    return arrays


def joined(sets: Sequence[Any]) -> Packed | None:
    """Many plain sets, read as one. None if they need a closer look, which will name any fault."""
    kinds = set(map(type, sets))
    try:
        if kinds == {np.ndarray} and worth_packing(sets):
            alike = len({each.dtype for each in sets}) == 1 and sets[0].dtype.kind in "biuf"
            points = as_plain(np.concatenate(sets), "all sets") if alike else None
        elif kinds <= {list, tuple} and worth_packing(sets):
            points = as_plain([*itertools.chain.from_iterable(sets)], "all sets")
        else:
            return None
    except (ValueError, TypeError):
        return None
    return None if points is None else Packed(points, starts_of([*map(len, sets)]))


@functools.lru_cache(maxsize=8)
def _numbered(count: int) -> list[str]:
    return [f"set {number}" for number in range(1, count + 1)]


def _of_one_width(sets: list[Any], widths: list[int], names: Sequence[str]) -> int:
    """The number of objectives, in which all sets that have points must agree. 0 if none has."""
    filled = [(width, name) for each, width, name in zip(sets, widths, names, strict=True) if each]
    for width, name in filled:
        if width != filled[0][0]:
            raise InputError(
                f"{name} has {width} objectives, but {filled[0][1]} has {filled[0][0]}"
            )
    return filled[0][0] if filled else 0


def _unless_empty(sets: list[Points], names: Sequence[str], options: Sequence[Any]) -> list[Points]:
    """Sets of different widths are refused, but an empty one takes the width of the others."""
    if len(sets) <= 2 and len(sets[0]) and sets[0].shape[1] == sets[-1].shape[1]:
        return sets
    widths = [each.shape[1] for each in sets]
    if len(sets[0]) and widths.count(widths[0]) == len(widths):
        return sets
    listed = (len(option) for option in options if is_many(option))
    width = _of_one_width([*map(len, sets)], widths, names) or max(widths)
    if width == 2 and not any(map(len, sets)):
        width = max(2, next(listed, 2))
    return [each if len(each) else no_points(each.dtype, width) for each in sets]


def read_sets(
    sets: Sequence[Any],
    names: Sequence[str] | None = None,
    common: int | None = None,
    *,
    added: bool = True,
    maximize: Any = False,
    options: Sequence[Any] = (),
) -> Given:
    """The sets with their objectives matched by name. `common` is as for `as_integers`.

    Where no set shows how many objectives there are, those of the `options` that are lists do.
    """
    if len(sets) > FEW_SETS and (packed := joined(sets)) and len(packed.points):
        return Given(packed, (), plain_precisions(sets[:1], packed.points.shape[1]))
    names = names or _numbered(len(sets))
    if type(sets[0]) is np.ndarray and sets[0].ndim == 2:
        options = ()
    arrays: list[Points] = []
    for values in sets:
        points = as_plain(values, names[len(arrays)])
        if points is None or (arrays and points.dtype != arrays[0].dtype):
            given = _from_tables(sets, names, common, added, maximize)
            if given.places or any(map(len, given.sets)):
                return given
            return Given(_unless_empty([*given.sets], names, options))
        arrays.append(points)
    arrays = _unless_empty(arrays, names, options)
    if arrays[0].dtype == _INT64:
        return Given(arrays)
    return Given(arrays, (), plain_precisions(sets, arrays[0].shape[1]))


def _from_tables(
    sets: Sequence[Any], names: Sequence[str], common: int | None, added: bool, maximize: Any
) -> Given:
    """Any sets, column by column."""
    if arrays := _of_plain_frames(sets, names):
        return Given(arrays)
    check_units(sets, names)
    selections = [objectives_of(table_of(*each)) for each in zip(sets, names, strict=True)]
    sizes, widths = [s.table.size for s in selections], [len(s.columns) for s in selections]
    width = _of_one_width(sizes, widths, names) or max(2, *widths)
    return read_selections(selections, width, common, added, lambda: directions(maximize, width))
