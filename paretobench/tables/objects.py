"""The numbers of tables that a caller of the library passes. Text is never parsed here."""

import datetime
import math
import numbers
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.packed import Packed, starts_of
from paretobench.primitives.types import INT_MAX, LAST_EXACT_FLOAT, Array, Points, precision_of
from paretobench.tables import decimals, matching
from paretobench.tables.selection import Advice, Selection, select
from paretobench.tables.summaries import Summaries
from paretobench.tables.table import ArrayColumn, Table, is_real

ADVICE = Advice(
    choose="select the objectives, as in frame[['cost', 'time']]",
    by_position="give them the same names, or pass arrays to add them by position",
)
TO_NUMBERS = "divide every set by the same unit of time first, such as np.timedelta64(1, 's')"
_PLAIN = re.compile(r"-?\d+(\.\d+)?")
_KEEP_OR_DROP = "drop that row if it is a summary, and otherwise rename it"


class Given(NamedTuple):
    sets: Sequence[Points]
    """Checked, and of one dtype."""
    places: tuple[int, ...] = ()
    """If there are any, the sets are the caller's decimals times 10**places."""
    precisions: tuple[float, ...] = ()
    """The machine epsilon of each column's coarsest type, unless that is the dtype of the sets."""


def warn(message: str) -> None:
    """Issue a warning that points to the caller's own code."""
    depth, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals["__name__"].startswith("paretobench."):
        depth, frame = depth + 1, frame.f_back
    warnings.warn(message, stacklevel=depth)


def array_of(table: Table, c: int) -> ArrayColumn:
    column = table.columns[c]
    assert isinstance(column, ArrayColumn)
    return column


def objectives_of(table: Table) -> Selection:
    """All columns of an array or of a table of two, and otherwise the numeric ones."""
    if len(table.columns) == 2 or not table.headers:
        return Selection(table, [*range(len(table.columns))])
    return select(Selection(table), None, ADVICE, any_number=True)


def _of_objects(cells: Array, refuse: Callable[[int, str], InputError]) -> Array:
    """int64 or float64; or the cells themselves, if some are Decimals or Fractions."""
    kinds = set(map(type, cells))
    if kinds == {str}:
        # One cell such as "1,250" makes pandas read all others as text too.
        place = next((at for at, cell in enumerate(cells) if not _PLAIN.fullmatch(cell)), 0)
        raise refuse(place, f"{cells[place]!r:.60} is text, not a number")
    for place, cell in enumerate(cells if not kinds <= {int, float} else ()):
        if isinstance(cell, datetime.timedelta | np.timedelta64):
            raise refuse(place, f"{cell!r} is a duration")
        if not is_real(cell) or (isinstance(cell, Decimal) and cell.is_snan()):
            raise refuse(place, f"{cell!r:.60} is not a number")
    whole = [int(cell) for cell in cells if isinstance(cell, numbers.Integral | np.bool_)]
    return np.array(whole, np.int64) if len(whole) == len(cells) else cells


def checked_column(table: Table, c: int, rows: Array | slice) -> Array:
    """Some rows of a column as int64 or float64; or as objects, if they are exact fractions."""
    where = f" in column {table.column_name(c)}" if table.names else ""

    def refuse(place: int, fault: str) -> InputError:
        advice = f"; {TO_NUMBERS}" if fault.endswith("duration") else ""
        row = np.arange(table.size)[rows][place]
        return InputError(f"{table.place(row)}: {fault}{where}{advice}")

    values = array_of(table, c).values[rows]
    if values.dtype.kind not in "biufOUST":
        advice = f"; {TO_NUMBERS}" if values.dtype.kind == "m" else ""
        raise InputError(f"{table.name} must hold real numbers{where}, not {values.dtype}{advice}")
    try:
        if values.dtype.kind in "OUST":
            values = _of_objects(values.astype(object), refuse)
        if values.dtype.kind == "u" and int(values.max(initial=0)) > INT_MAX:
            raise OverflowError
        if values.dtype.kind in "biu":
            return values.astype(np.int64, copy=False)
        with np.errstate(over="ignore"):
            floats = values.astype(np.float64, copy=False)
    except OverflowError:
        raise InputError(
            f"{table.name}: the coordinates are too large for 64 bits{where}"
        ) from None
    for place in np.flatnonzero(~np.isfinite(floats))[:1].tolist():
        raise refuse(place, f"{floats[place]} is not a finite number")
    if values.dtype.kind != "O":
        return floats
    if any(float(cell) != int(cell) for cell in values if isinstance(cell, numbers.Integral)):
        raise decimals.rounding_refused(table.name)
    kinds = {kind for kind in set(map(type, values)) if not issubclass(kind, numbers.Integral)}
    is_exact = any(issubclass(kind, Decimal | numbers.Rational) for kind in kinds)
    return values if is_exact else floats


def _check_integers_survive(
    sets: Sequence[Sequence[Array]], names: Sequence[str], added: bool
) -> None:
    """Refuse sets, given by columns, if a float64 result would round their integers or sums."""
    for columns in zip(*sets, strict=True):
        reach = [max(-int(each.min(initial=0)), int(each.max(initial=0))) for each in columns]
        for column, name, size in zip(columns, names, reach, strict=True):
            if column.dtype.kind != "i" or sum(reach) <= LAST_EXACT_FLOAT:
                continue
            is_whole = all((each % 1 == 0).all() for each in columns)
            rounds_sums = added and is_whole and size == max(reach) < sum(reach)
            if rounds_sums:  # multiples of a large power of two add up without rounding
                grain = math.gcd(*(int(value) for each in columns for value in each.tolist()))
                rounds_sums = sum(reach) > LAST_EXACT_FLOAT * (grain & -grain)
            if rounds_sums or any(float(value) != value for value in column.tolist()):
                raise decimals.rounding_refused(name)


def _precision(column: ArrayColumn) -> float:
    values = column.values
    kinds = set(map(type, values)) if values.dtype.kind == "O" else {values.dtype.type}
    return max(map(precision_of, kinds), default=0.0)


def in_one_dtype(
    selections: Sequence[Selection],
    sets: Sequence[Sequence[Array]],
    common: int | None,
    added: bool,
) -> Given:
    """Sets, each given by its checked columns, as arrays. `common` is as for `as_integers`."""
    names = [each.table.name for each in selections]
    kinds = {column.dtype.kind for each in sets for column in each}
    if kinds != {"i"}:
        _check_integers_survive(sets, names, added)
    if "O" in kinds:
        typed = [[ArrayColumn(column).numbers() for column in each] for each in sets]
        starts = starts_of([len(each[0]) for each in sets])
        columns = [*map(decimals.joined, zip(*typed, strict=True))]
        if scaled := decimals.as_integers(columns, starts, common):
            return Given(list(Packed(scaled.points, starts)), scaled.places)
        for name, own in zip(names, typed, strict=True):
            for column in own:
                decimals.refuse_rounding(replace(column, integers=False), name)
        warn(decimals.ROUNDED)
    dtype = np.int64 if kinds == {"i"} else np.float64
    arrays = [np.column_stack(each).astype(dtype, copy=False) for each in sets]
    precisions = [0.0] * len(sets[0])
    for each in selections:
        for axis, c in enumerate(each.columns):
            precisions[axis] = max(precisions[axis], _precision(array_of(each.table, c)))
    return Given(arrays, (), tuple(precisions))


def warn_of_ordered_columns(selection: Selection) -> None:
    """Dates and booleans are not added, but they could have been meant as objectives."""
    table = selection.table
    for c in selection.unreserved():
        if c not in selection.columns and array_of(table, c).holds_dates_or_flags:
            warn(
                f"{table.name}: column {table.column_name(c)} holds dates or booleans, and is no "
                "objective; convert it to numbers if it is one, and otherwise leave it out"
            )


def warn_of_totals(summaries: Summaries, totals: Sequence[int]) -> None:
    for place in totals[:1]:
        more = f", as are {len(totals) - 1:,} more" if len(totals) > 1 else ""
        warn(f"{summaries.describe(place)}, and is left out{more}; rename it to keep it")


def refuse_summary(summaries: Summaries, place: int | None) -> None:
    if place is not None:
        raise InputError(f"{summaries.describe(place)}; {_KEEP_OR_DROP}")


def _rows_before_totals(selection: Selection, directions: Callable[[], Sequence[bool]]) -> int:
    """The number of rows without the closing totals. Other rows must keep their numbers, so a
    total further up counts as any other summary."""
    table = selection.table
    summaries = Summaries(selection, np.arange(table.size), None) if table.headers else None
    if not summaries:
        return table.size
    columns = [array_of(table, c).numbers() for c in selection.columns]
    totals, others = summaries.judge(columns)
    is_closing = totals == np.arange(table.size - len(totals), table.size)
    closing, others = totals[is_closing], np.union1d(others, totals[~is_closing])
    refuse_summary(summaries, summaries.first_on_front(others, closing, columns, directions()))
    warn_of_totals(summaries, closing.tolist())
    return table.size - len(closing)


def read_selections(
    selections: Sequence[Selection],
    width: int,
    common: int | None,
    added: bool,
    directions: Callable[[], Sequence[bool]],
) -> Given:
    """The sets of a sum, with their columns matched by name. `directions` says, if it is asked,
    which objectives are maximised."""
    selections = [
        each if len(each.columns) == width else Selection(each.table) for each in selections
    ]
    if any(each.table.headers for each in selections):
        selections = matching.in_one_order(selections, ADVICE)
        for axis in range(width):
            if conflict := matching.unit_conflict(selections, axis):
                raise InputError(conflict)
    sets = []
    for each in selections:
        rows = slice(_rows_before_totals(each, directions) if each.columns else 0)
        columns = [checked_column(each.table, c, rows) for c in each.columns]
        sets.append(columns or [np.empty(0, np.int64)] * width)
        warn_of_ordered_columns(each)
    return in_one_dtype(selections, sets, common, added)
