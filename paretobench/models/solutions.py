"""What `solve` returns."""

import collections
import operator
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from paretobench.errors import InputError
from paretobench.models.trace import Decisions, Trace
from paretobench.primitives.types import Array, Floats, Ints, Points


def _met_twice(name: Hashable) -> InputError:
    return InputError(f"the name {name!r} is met twice in one solution; give each decision its own")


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

        Raises:
            ValueError: If one name is met twice in this solution.
        """
        if not -len(self) <= operator.index(i) < len(self):
            raise IndexError(f"there is no solution {i}: there are {len(self):,}")
        chosen: dict[Hashable, Any] = {}
        for names, _, values in self._trace.decisions(self._tags.item(i), None):
            before = len(chosen)
            for name in names if before else ():
                if name in chosen:
                    raise _met_twice(name)
            chosen.update(zip(names, values, strict=False))
            if len(chosen) < before + len(names):
                raise _met_twice(collections.Counter(names).most_common(1)[0][0])
        return chosen

    def _all_decisions(self) -> Iterable[Decisions]:
        return self._trace.decisions(self._tags, np.arange(len(self))) if len(self) else ()

    def to_frame(self) -> Any:
        """A pandas frame with the columns, and then one for each name that some solution has."""
        import pandas as pd

        pieces: dict[Hashable, list[tuple[Any, Array]]] = {}
        for names, places, values in self._all_decisions():
            for name, own in zip(names, values, strict=False):
                pieces.setdefault(name, []).append((places, own))
        each = zip(self.points.T, self._is_whole, strict=True)
        columns: list[Any] = [
            column.astype(np.int64) if whole else column for column, whole in each
        ]
        for name, found in pieces.items():
            places, values = (np.concatenate(each) for each in zip(*found, strict=True))
            if np.bincount(places).max(initial=0) > 1:
                raise _met_twice(name)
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
    for numbers, _, rows in found._all_decisions():
        table[np.array(numbers)] = rows
    return table.T
