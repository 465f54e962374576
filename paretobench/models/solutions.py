"""What `solve` returns."""

import operator
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from paretobench.errors import InputError
from paretobench.models.trace import KEYS, KEYS_AND_POSITIONS, NO_SCOPES, Scope, Trace
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array, Floats, Ints, Points

_Decision = tuple[Hashable, Scope, Ints, Array]


class _Occurrence(NamedTuple):
    """One decision, in the solutions at some places."""

    turn: int
    """Its number in the order of the model's parts."""
    name: Hashable
    scope: Scope
    places: Ints
    values: Array

    def key(self, detail: int) -> Hashable:
        if detail == NO_SCOPES:
            return self.name
        path = [key for key, is_key in self.scope if is_key or detail == KEYS_AND_POSITIONS]
        return (*path, self.name)

    def where(self, mask: Array) -> "_Occurrence":
        return self._replace(places=self.places[mask], values=self.values[mask])


def _by_key(
    waiting: list[_Occurrence], most_detail: int
) -> dict[Hashable, list[_Occurrence]] | None:
    """Each decision under the shortest key that its solution has once. None if there is no such."""
    settled: dict[Hashable, list[_Occurrence]] = {}
    for detail in range(most_detail + 1):
        by_key: dict[Hashable, list[_Occurrence]] = {}
        for each in waiting:
            by_key.setdefault(each.key(detail), []).append(each)
        waiting = []
        for key, own in by_key.items():
            others = settled.get(key, [])
            counts = np.bincount(np.concatenate([each.places for each in own + others]))
            if counts.max(initial=0) <= 1:
                settled[key] = others + own
                continue
            for each in own:
                is_twice = counts[each.places] > 1
                if is_twice.any():
                    waiting.append(each.where(is_twice))
                if not is_twice.all():
                    settled.setdefault(key, []).append(each.where(~is_twice))
    return None if waiting else dict(sorted(settled.items(), key=lambda item: item[1][0].turn))


def _keyed(
    decisions: Callable[[int], Iterator[_Decision]], least_detail: int
) -> dict[Hashable, list[_Occurrence]]:
    """The decisions by key. Paths are recorded only as far as names that repeat make necessary."""
    for detail in range(least_detail, KEYS_AND_POSITIONS + 1):
        numbered = [_Occurrence(turn, *each) for turn, each in enumerate(decisions(detail))]
        if (found := _by_key(numbered, detail)) is not None:
            return found
    raise InputError("two decisions of one solution have the same name and path; rename one")


class Solutions:
    """The best solutions of a model.

    Attributes:
        points: Shape (k, d), with all columns, in rising lexicographic order.
        columns: The names of the columns; their positions if they have none.
        error: For each column, the most by which one of these has to be worse to stand for any
            solution. It is proved. With `epsilon` it is a share of that solution's size.
    """

    def __init__(
        self,
        points: Points,
        columns: tuple[Hashable, ...],
        error: Floats,
        is_whole: Sequence[bool],
        tags: Ints,
        trace: Trace,
    ) -> None:
        self.points, self.columns, self.error = points, columns, error
        self._is_whole, self._tags, self._trace = is_whole, tags, trace

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        return (
            f"<{len(self):,} solution{'s' * (len(self) != 1)} in the columns {list(self.columns)}>"
        )

    def choices(self, i: int) -> dict[Hashable, Any]:
        """The named decisions behind point i: a row for each set, a key for each `one_of`.

        A recurrence gives the row taken at each state. If this solution meets a name several times,
        each has a tuple as its key: the enclosing keys, and then the name.
        """
        if not -len(self) <= operator.index(i) < len(self):
            raise IndexError(f"there is no solution {i}: there are {len(self):,}")
        chosen: dict[Hashable, Any] = {}
        count = 0
        for names, _, _, values in self._trace.decisions(self._tags.item(i), None, NO_SCOPES):
            chosen.update(zip(names, values, strict=False))
            count += len(names)
            if len(chosen) < count:
                chosen = self._scoped_choices(i)
                break
        return self._in_order(chosen)

    def _in_order(self, by_name: dict[Hashable, Any]) -> dict[Hashable, Any]:
        """A recurrence is traced from its goal, but reads better from its start."""
        return dict(reversed(by_name.items())) if self._trace.root.transitions else by_name

    def _scoped_choices(self, i: int) -> dict[Hashable, Any]:
        def decisions(detail: int) -> Iterator[_Decision]:
            for names, scope, _, values in self._trace.decisions(self._tags.item(i), None, detail):
                for name, value in zip(names, values, strict=False):
                    yield name, scope, np.zeros(1, np.int64), np.fromiter([value], object)

        return {key: own[0].values[0] for key, own in _keyed(decisions, KEYS).items()}

    def _decisions(self, detail: int) -> Iterator[_Decision]:
        everywhere = np.arange(len(self))
        for names, scope, places, values in self._trace.decisions(self._tags, everywhere, detail):
            assert places is not None
            for name, own in zip(names, values, strict=False):
                yield name, scope, places, own

    def to_frame(self) -> Any:
        """A pandas frame with the columns, and then one for each name that some solution has."""
        import pandas as pd

        pieces = self._in_order(_keyed(self._decisions, NO_SCOPES)) if len(self) else {}
        require_memory(
            20 * len(self) * len(pieces), "the frame", "ask choices() for single solutions"
        )
        each = zip(self.points.T, self._is_whole, strict=True)
        columns: list[Any] = [
            column.astype(np.int64) if whole else column for column, whole in each
        ]
        for found in pieces.values():
            places = np.concatenate([each.places for each in found])
            values = np.concatenate([each.values for each in found])
            column = (
                np.full(len(self), None)
                if values.dtype == object
                else np.zeros(len(self), np.int64)
            )
            column[places], absent = values, np.bincount(places, minlength=len(self)) == 0
            columns.append(
                pd.arrays.IntegerArray(column, absent)
                if absent.any() and values.dtype != object
                else column
            )
        named = all(isinstance(each, str) for each in self.columns)
        own_names = self.columns if named else [f"f{axis + 1}" for axis in range(len(self.columns))]
        if clash := [name for name in own_names if name in pieces]:
            raise InputError(f"{clash[0]!r} names both a column and a decision; rename one of them")
        frame = pd.DataFrame(dict(enumerate(columns))).infer_objects()
        frame.columns = pd.Index([*own_names, *pieces], dtype=object, tupleize_cols=False)
        return frame


def rows_of_sets(found: Solutions, sets: int) -> Ints:
    """The table of witnesses, for a model that is a list of so many sets."""
    table = np.empty((sets, len(found)), np.int64)
    everywhere = np.arange(len(found))
    for numbers, _, _, rows in (
        found._trace.decisions(found._tags, everywhere, NO_SCOPES) if len(found) else ()
    ):
        table[np.array(numbers)] = rows
    return table.T
