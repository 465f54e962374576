"""Rows that sum up others. No row is left out on a guess.

A row is a summary if it has both the name and the numbers of a statistic of other rows. One called
Total is left out. Any other stays, and is refused if it would be on the front.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from paretobench.primitives.types import Array, Floats, Ints
from paretobench.tables.decimals import MISSING, Numbers
from paretobench.tables.selection import Selection
from paretobench.tables.summary_names import (
    MARGIN,
    STATISTICS,
    SummaryName,
    rows_named_as_summaries,
)
from paretobench.tables.table import Column

_FLOAT_NOISE = 1e-9
_MOST_ROUNDING_IN_A_TOTAL = 0.01


def _naming_columns(selection: Selection) -> list[Column]:
    """Where a row's name stands: its index, label and group, and the cells up to its first text."""
    table, deciding = selection.table, selection.deciding
    found = [table.row_names, selection.label]
    for c, column in enumerate(table.columns):
        if c not in deciding and column not in selection.group:
            found.append(column)
            if column.kind == "labels":
                break
    return [column for column in dict.fromkeys(found) if column is not None]


def _statistic(name: str, values: Floats, scopes: Ints, count: int) -> Floats:
    """A statistic of the values in each of `count` scopes. NaN where they are too few."""
    sizes = np.bincount(scopes, minlength=count)
    result: Floats = np.bincount(scopes, values, count).astype(float)
    if name == "count":
        result = sizes.astype(float)
    elif name in ("mean", "standard deviation"):
        result = result / sizes
        if name != "mean":
            result = np.sqrt(
                np.bincount(scopes, (values - result[scopes]) ** 2, count) / (sizes - 1)
            )
    elif name != "total":
        ordered = np.append(values[np.lexsort((values, scopes))], np.nan)
        share = {"minimum": 0, "median": 0.5, "maximum": 1}[name]
        places = np.cumsum(sizes) - sizes + share * (sizes - 1).clip(0)
        result = (ordered[np.floor(places).astype(int)] + ordered[np.ceil(places).astype(int)]) / 2
    return np.where(sizes >= (1 if name == "total" else 2), result, np.nan)


class _Agreement(NamedTuple):
    """For each named row and each column, whether its value is the statistic."""

    exact: Array
    rough: Array
    """For a total: up to the rounding of its terms."""


class Summaries:
    """The rows of a table that are named like summaries. Places count among the given rows."""

    def __init__(self, selection: Selection, rows: Array, sets: Ints | None) -> None:
        """`sets` numbers the set of each row of a long table, with -1 for an empty group cell."""
        self._selection, self._rows = selection, rows
        self._sets = np.zeros(len(rows), np.int64) if sets is None else sets
        self._is_long = sets is not None
        self._naming = _naming_columns(selection)
        self._labels: dict[int, str] = {}
        self._names: dict[int, SummaryName] = {}
        for column in self._naming:
            self._add_names(column, np.ones(len(rows), bool))
        is_alone = np.bincount(self._sets + 1)[self._sets + 1] == 1
        for column in selection.group:  # a set of several rows may be called "max"
            self._add_names(column, is_alone)
        if self._only_the_last_row_is_unnamed():
            self._names.setdefault(len(rows) - 1, SummaryName("total", is_whole=False))
        self._is_footer = is_alone | (self._sets < 0) | (sets is None)
        """Whether a row would sum up the table, and not its own set."""
        self._places = np.array([*filter(self._may_be_summary, sorted(self._names))], np.int64)

    def __bool__(self) -> bool:
        return len(self._places) > 0

    def _add_names(self, column: Column, allowed: Array) -> None:
        named = rows_named_as_summaries(column)
        places = np.searchsorted(self._rows, list(named)).tolist()
        for place, (row, name) in zip(places, named.items(), strict=True):
            is_given = place < len(self._rows) and self._rows[place] == row
            if is_given and allowed[place] and place not in self._names:
                self._names[place], self._labels[place] = name, column.cell(row)

    def _only_the_last_row_is_unnamed(self) -> bool:
        labels = next((column for column in self._naming if column.kind == "labels"), None)
        if labels is None or len(self._rows) < 3:
            return False
        return not labels.cell(self._rows[-1]) and all(map(labels.cell, self._rows[-3:-1]))

    def _could_be_a_set(self, place: int) -> bool:
        """Whether a row of a long table is the whole of a set, and is filled in like other rows."""
        if not self._is_long or not self._is_footer[place] or self._sets[place] < 0:
            return False
        labels = (column for column in self._naming if column.kind == "labels")
        return all(column.cell(self._rows[place]) for column in labels)

    def _may_be_summary(self, place: int) -> bool:
        """A set of one row easily holds a table's minimum or maximum, so it is left in peace."""
        statistic = self._names[place].statistic
        if statistic == MARGIN:
            return bool(self._is_footer[place])
        return statistic in ("total", "mean") or not self._could_be_a_set(place)

    def _references(self, name: str, values: Floats) -> list[Floats]:
        """What each named row would hold as a statistic of: the ordinary rows of its set, or of
        the table; those directly above it; or, for a total, all other rows."""
        places, sets = self._places, self._sets + 1
        is_ordinary = np.ones(len(values), bool)
        is_ordinary[places] = False
        runs = np.cumsum(is_ordinary & ~np.append(False, is_ordinary[:-1]))
        whole_table, is_known = np.zeros(len(values), np.int64), ~np.isnan(values)

        def of(scopes: Ints, used: Array) -> Floats:
            return _statistic(name, values[used], scopes[used], scopes.max() + 1)[scopes[places]]

        is_footer, used = self._is_footer[places], is_ordinary & is_known
        found = [
            np.where(is_footer, of(whole_table, used), of(sets, used)),
            np.where(is_footer, of(runs, used), np.nan),
        ]
        if name == "total" and len(places) > 1:
            totals = np.where(is_footer, of(whole_table, is_known), of(sets, is_known))
            found.append(totals - values[places])
        return found

    def _agreements(self, columns: Sequence[Numbers]) -> list[_Agreement]:
        """The agreement with each of the three references."""
        places = self._places
        statistics = np.array([self._names[place].statistic for place in places])
        exact, rough = np.zeros((2, 3, len(places), len(columns)), bool)
        for axis, column in enumerate(columns):
            values = column.floats()
            own = values[places]
            half_digit = 0.5 * 10.0 ** np.minimum(column.exponents[places], 0)
            for name in STATISTICS if MARGIN in statistics else set(statistics.tolist()):
                is_named = np.isin(statistics, (name, MARGIN))
                slack = _FLOAT_NOISE * abs(own) + (0 if name.endswith("imum") else half_digit)
                wide = np.minimum(len(values) * half_digit, _MOST_ROUNDING_IN_A_TOTAL * abs(own))
                with np.errstate(all="ignore"):
                    gaps = [abs(each - own) for each in self._references(name, values)]
                for reference, gap in enumerate(gaps):
                    exact[reference, :, axis] |= is_named & (gap <= slack)
                    if name == "total":
                        rough[reference, :, axis] |= is_named & (gap < wide)
        return [_Agreement(*each) for each in zip(exact, rough, strict=True)]

    def judge(self, columns: Sequence[Numbers], enough: int | None = None) -> tuple[Ints, Ints]:
        """The places of the totals, which are left out, and those of the other summaries.

        A total must agree in all columns that it fills, or in `enough` of them.
        """
        places = self._places
        is_blank = np.column_stack([column.exponents[places] <= MISSING for column in columns])
        is_called_total = np.array([self._names[p] == ("total", True) for p in places])
        is_total, is_summary = np.zeros((2, len(places)), bool)
        for exact, rough in self._agreements(columns):
            is_total |= (exact | is_blank).all(axis=1)
            if enough:
                is_total |= (exact & rough).sum(axis=1) >= enough
            is_summary |= (exact | rough | is_blank).all(axis=1) & ~is_blank.all(axis=1)
            is_summary |= is_called_total & rough.any(axis=1)
        is_total &= is_called_total
        if self._is_long:  # a margin comes from the data behind the table, so it need not agree
            is_summary |= [
                self._names[place].statistic == MARGIN and not self._could_be_a_set(place)
                for place in places.tolist()
            ]
        for at in np.flatnonzero(is_total & ~is_blank.all(axis=1)):
            if self._could_be_a_set(places[at]):
                is_total[at], is_summary[at] = False, True
        return places[is_total], places[is_summary & ~is_total]

    def first_on_front(
        self, summaries: Ints, left_out: Ints, columns: Sequence[Numbers], maximize: Sequence[bool]
    ) -> int | None:
        """The first of some summaries for which no other row of its set is at least as good."""
        points = np.column_stack([column.floats() for column in columns])
        points *= np.where(maximize, -1, 1)
        points_of_summaries = points[summaries]
        points[summaries] = points[left_out] = np.inf
        order = np.argsort(self._sets, kind="stable")
        points, sets = points[order], self._sets[order]
        starts, ends = (
            sets.searchsorted(self._sets[summaries], side) for side in ("left", "right")
        )
        for place, point, start, end in zip(
            summaries, points_of_summaries, starts, ends, strict=True
        ):
            if not (points[start:end] <= point).all(axis=1).any():
                return int(place)
        return None

    def describe(self, place: int) -> str:
        """A summary's place, name and statistic, to start a message with."""
        label = (
            repr(self._labels[place][:40]) if place in self._labels else "the row without a name"
        )
        where = self._selection.table.place(self._rows[place])
        return f"{where}: {label} holds the {self._names[place].statistic} of other rows"
