"""The rows that close a table with a total, a mean, a minimum or a maximum of the rows above.

A label alone proves nothing, since a plan may be called "Max". So the numbers have to agree.
"""

import functools
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from paretobench.core.tables.cells import SAMPLE, is_missing
from paretobench.core.tables.decimals import MISSING, Numbers
from paretobench.core.tables.objectives import Picked
from paretobench.core.tables.summary_words import (
    FILLERS,
    FUNCTIONS_OF,
    SPREADS,
    SURE,
    VAGUE,
    words_of,
)
from paretobench.errors import InputError
from paretobench.primitives.types import Array, Floats

MOST_ROWS = 12
_BRACKETS = re.compile(r"(?<=\S)\s*[(\[].*[)\]]")
_FUNCTIONS: dict[str, Callable[[Floats], Any]] = {
    "total": np.sum,
    "minimum": np.min,
    "maximum": np.max,
    "mean": np.mean,
    "median": np.median,
    "count": len,
}


def _labels(picked: Picked, row: int) -> list[str]:
    """What a row is called. A row of a long table that names its set is called just that."""
    table = picked.table
    if table.group_column is not None and not is_missing(
        group := table.columns[table.group_column].cell(row)
    ):
        return [group]
    others = [column for c, column in enumerate(table.columns) if c not in picked.columns]
    cells = [column.cell(row) for column in (table.labels, *others) if column]
    return [cell for cell in cells if not is_missing(cell)]


@functools.lru_cache(1024)
def _claimed(label: str) -> frozenset[str]:
    """The functions that a whole label names. A name that only holds such a word names none."""
    bare = _BRACKETS.sub("", label)
    words = [word for word in words_of(bare or label) if word not in FILLERS]
    is_whole = all(word in FUNCTIONS_OF for word in words) and not re.search(r"\d", bare)
    return frozenset(name for word in words if is_whole for name in FUNCTIONS_OF[word])


def _is_spread(labels: list[str]) -> bool:
    return any(SPREADS & {*words_of(each)} for each in labels)


def _is_sure(label: str) -> bool:
    return " ".join(words_of(label)).removeprefix("grand ") in SURE and not re.search(r"\d", label)


def may_close_with_totals(picked: Picked) -> bool:
    """A quick test on the last rows' labels, before any number is looked at."""
    rows = range(picked.table.size)[-MOST_ROWS:]
    labels = (label for row in rows for label in _labels(picked, row))
    return any(_claimed(label) or _claimed(label.split()[0]) for label in labels)


class _Closing:
    """The last of some rows of a table. Places count among those rows."""

    def __init__(self, picked: Picked, columns: Sequence[Numbers], rows: Array, keep: str) -> None:
        self._picked, self._columns, self._rows, self._keep = picked, columns, rows, keep
        self._notes = picked.table.notes
        self._last = range(len(rows))[1:][-MOST_ROWS:]
        self._labels = functools.cache(lambda at: _labels(picked, int(rows[at])))

    def _shown(self, at: int) -> str:
        called = sorted(self._labels(at), key=lambda label: not _claimed(label))
        place = self._picked.table.place(self._rows[at])
        return f"{place}: {called[0][:40]!r}" if called else place

    def _agreeing(self, at: int, end: int, names: Iterable[str], rounded: bool) -> list[set[str]]:
        """For each column, the functions of the rows before `end` that give the value `at`."""
        found = []
        for column in self._columns:
            values = column.floats()
            above, value = values[:end], values[at]
            above = above[~np.isnan(above)] if np.isnan(above).any() else above
            last_digit = 10.0 ** min(0, int(column.exponents[at]))
            slack = 1e-9 * abs(value) + 0.5001 * last_digit * (rounded or last_digit < 1)
            with np.errstate(all="ignore"):
                gaps = {name: abs(_FUNCTIONS[name](above) - value) for name in names if len(above)}
            found.append({name for name, gap in gaps.items() if not gap > slack})
        return found

    def _sums_up(self, at: int, end: int) -> bool:
        """Whether a row holds what its label says of the rows before `end`, or nothing."""
        names = {name for label in self._labels(at) for name in _claimed(label)}
        sure = any(map(_is_sure, self._labels(at)))
        if not sure and all(column.exponents[at] == MISSING for column in self._columns):
            return False
        return bool(names) and all(self._agreeing(at, end, names, rounded=sure or end > 3))

    def end(self) -> int:
        """How many rows are left without the totals."""
        size = len(self._rows)
        for end in self._last:
            first = next((at for at in range(end, size) if not _is_spread(self._labels(at))), end)
            if self._sums_up(first, end):
                self._skip_from(end)
                break
        else:
            end = self._without_a_word()
        self._doubt_the_rest(end)
        return end

    def _skip_from(self, end: int) -> None:
        for at in range(end, len(self._rows)):
            empty = all(column.exponents[at] == MISSING for column in self._columns)
            is_quantile = any(re.fullmatch(r"\d+%", label) for label in self._labels(at))
            if not (empty or is_quantile or _is_spread(self._labels(at)) or self._sums_up(at, end)):
                raise InputError(
                    f"{self._shown(at)} stands below the summary in "
                    f"{self._picked.table.line(self._rows[end])}, and may be no point; "
                    f"delete the summary, or move the row above it; or {self._keep}"
                )
            self._notes.append(
                f"{self._shown(at)} sums up the rows above, and is not a point; {self._keep}"
            )

    def _without_a_word(self) -> int:
        """A last row that only its numbers give away is skipped if it alone lacks a label."""
        size = len(self._rows)
        for at in range(size)[2:][-3:]:
            if any(column.exponents[at] <= MISSING for column in self._columns):
                continue
            names = ("total", "minimum", "maximum", "mean") if at == size - 1 else ("minimum",)
            functions = set.intersection(*self._agreeing(at, at, names, rounded=False))
            if len(functions) != 1:  # equal rows agree with several
                continue
            what = f"the {functions.pop()} of the rows above"
            if at == size - 1 and not self._labels(at) and all(map(self._labels, self._last[:-1])):
                self._notes.append(f"{self._shown(at)} is {what}, not a point; {self._keep}")
                return at
            self._notes.append(
                f"{self._shown(at)} equals {what}. It is read as a point; delete it if it is none"
            )
        return size

    def _doubt_the_rest(self, end: int) -> None:
        """Rows that are called like a summary, but do not close the table with one."""
        for at in sorted({*range(min(end, SAMPLE // 5)), *range(end)[-MOST_ROWS:]}):
            words = (label.split()[place] for label in self._labels(at) for place in (0, -1))
            named = (_claimed(word) - {"count"} and word.casefold() not in VAGUE for word in words)
            if any(named) or (at == end - 1 and _is_spread(self._labels(at))):
                self._notes.append(
                    f"{self._shown(at)} is read as a point; delete such rows if they sum up others"
                )
                return


def rows_before_totals(picked: Picked, columns: Sequence[Numbers], rows: Array, keep: str) -> int:
    """How many of `rows`, whose numbers are `columns`, come before the closing totals.

    What is skipped, or is kept in spite of a doubt, goes into the table's notes. `keep` says there
    how to have a row that is skipped.
    """
    return _Closing(picked, columns, rows, keep).end()
