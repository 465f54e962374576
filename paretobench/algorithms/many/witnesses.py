"""The rows of the sets behind each point of a sum: as a table, or worked out on demand."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from paretobench.algorithms.base.job import Caps
from paretobench.algorithms.many.trails import Trail, follow
from paretobench.primitives.fronts import no_points, rows_within, take
from paretobench.primitives.memory import require_memory
from paretobench.primitives.packed import Packed, pack, starts_of
from paretobench.primitives.types import Ints, Points

SMALL_TABLE = 8
"""For so many sets, a table of witnesses takes little more room than its points."""
ENTRIES_AT_ONCE = 1 << 22
_LEAST_ROWS_AT_ONCE = 64


class LazyWitnesses:
    """A table of shape (points, sets), whose rows are worked out when they are asked for.

    It takes the indices that an array takes, and `numpy.asarray` gives all of it.
    """

    def __init__(self, trail: Trail, rows: Ints, sets: int, maps: Sequence[Packed] = ()) -> None:
        self._trail, self._rows, self._maps = trail, rows, maps
        self.shape = len(rows), sets

    def __len__(self) -> int:
        return self.shape[0]

    def __repr__(self) -> str:
        return f"<lazy witnesses of {self.shape[0]:,} points in {self.shape[1]:,} sets>"

    def __getitem__(self, index: Any) -> Any:
        first, *rest = index if isinstance(index, tuple) and index else (index,)
        rows = self._rows[first]
        table = self._with(np.ravel(rows))._table()
        if isinstance(first, slice) or first is Ellipsis:
            return table[(first if first is Ellipsis else slice(None), *rest)]
        return table[(np.arange(len(table)).reshape(np.shape(rows))[()], *rest)]

    def __iter__(self) -> Iterator[Ints]:
        for block in self._blocks():
            yield from block

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Ints:
        return self._table().astype(dtype or np.int64, copy=False)

    def _with(self, rows: Ints, *maps: Packed) -> "LazyWitnesses":
        return LazyWitnesses(self._trail, rows, self.shape[1], (*self._maps, *maps))

    def _blocks(self) -> Iterator[Ints]:
        height = max(_LEAST_ROWS_AT_ONCE, ENTRIES_AT_ONCE // self.shape[1])
        for start in range(0, len(self), height):
            chosen = follow(self._trail, self._rows[start : start + height], self.shape[1])
            for own in self._maps:
                chosen += own.starts[:-1, None]
                chosen = own.points.take(chosen)
            yield np.ascontiguousarray(chosen.T)

    def _table(self) -> Ints:
        require_memory(
            8 * self.shape[0] * self.shape[1],
            "the table of witnesses",
            'return_witnesses="lazy" works out just the rows that you ask for',
        )
        table, start = np.empty(self.shape, np.int64), 0
        for block in self._blocks():
            table[start : start + len(block)] = block
            start += len(block)
        return table


Witnesses = Ints | LazyWitnesses
Traced = tuple[Points, Witnesses | None]
"""A sum of any number of sets, with its witnesses if they are wanted."""


class _Stored:
    """The trail of a sum whose table is at hand."""

    def __init__(self, table: Ints) -> None:
        self._table = table

    def step_back(self, rows: Ints, chosen: Ints) -> tuple[()]:
        chosen[:] = self._table[rows].T
        return ()


class _Stacked:
    """The trail of the rows of several tables, one below the other."""

    def __init__(self, tables: Sequence[Witnesses]) -> None:
        self._tables, self._starts = tables, starts_of([*map(len, tables)])

    def step_back(self, rows: Ints, chosen: Ints) -> tuple[()]:
        for table, start in zip(self._tables, self._starts, strict=False):
            own = np.flatnonzero((start <= rows) & (rows < start + len(table)))
            chosen[:, own] = table[rows[own] - start].T
        return ()


def concatenated(totals: Sequence[Traced], with_witnesses: bool) -> Traced:
    """The points of several results for the same sets, one below the other."""
    if len(totals) == 1:
        return totals[0]
    points = np.concatenate([points for points, _ in totals])
    tables = [table for _, table in totals if table is not None]
    if not with_witnesses:
        return points, None
    if not any(isinstance(table, LazyWitnesses) for table in tables):
        return points, np.concatenate(tables)
    return points, LazyWitnesses(_Stacked(tables), np.arange(len(points)), tables[0].shape[1])


def as_lazy(witnesses: Witnesses) -> LazyWitnesses:
    if isinstance(witnesses, LazyWitnesses):
        return witnesses
    return LazyWitnesses(_Stored(witnesses), np.arange(len(witnesses)), witnesses.shape[1])


def blocks(witnesses: Witnesses) -> Iterator[Ints]:
    """The table from top to bottom, in pieces of bounded size if it is lazy."""
    return witnesses._blocks() if isinstance(witnesses, LazyWitnesses) else iter([witnesses])


def picked(witnesses: Witnesses | None, rows: Ints | slice) -> Witnesses | None:
    """Those of some points, without working them out."""
    if isinstance(witnesses, LazyWitnesses):
        return witnesses._with(witnesses._rows[rows])
    if witnesses is None:
        return None
    return witnesses[rows] if isinstance(rows, slice) else witnesses.take(rows, axis=0)


def nothing(like: Points, sets: int) -> Traced:
    """The empty sum."""
    return no_points(like.dtype, like.shape[1]), no_points(np.int64, sets)


def within(total: Traced, limit: Caps | None) -> Traced:
    """The points that are at most the limit."""
    rows = rows_within(total[0], limit) if limit else None
    return total if rows is None else (take(total[0], rows), picked(total[1], rows))


def renumbered(witnesses: Witnesses | None, own_rows: Sequence[Ints]) -> Witnesses | None:
    """With `own_rows[s][r]` in the place of row r of set s. A table is changed in place."""
    if isinstance(witnesses, LazyWitnesses):
        return witnesses._with(witnesses._rows, pack(own_rows))
    if witnesses is not None:
        for column, own in zip(witnesses.T, own_rows, strict=True):
            column[:] = own[column]
    return witnesses
