"""What a model is made of. Nothing here is changed once it is built."""

import collections
import copy
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from paretobench.core.reading.parts import PartRead
from paretobench.core.reading.values import Units
from paretobench.models.building.transitions import Transitions
from paretobench.primitives.packed import starts_of
from paretobench.primitives.types import Ints, Points
from paretobench.tables.groups import LEFT_OUT
from paretobench.tables.model_tables import Faults, SummaryCheck

Columns = tuple[str, ...] | None


class Rows:
    """A copy of the caller's points, as the bytes of an int64 or float64 array.

    `places` and `precisions` are those of `tables.objects.Given`.
    """

    __slots__ = (
        "__weakref__", "check", "columns", "count", "data", "faults", "places", "precisions",
        "real", "units", "width",
    )  # fmt: skip
    terms, is_named = 1, False

    def __init__(
        self,
        points: Points,
        real: bool,
        columns: Columns = None,
        places: tuple[int, ...] = (),
        precisions: tuple[float, ...] = (),
        units: Units | None = None,
        faults: Faults | None = None,
        check: SummaryCheck | None = None,
    ) -> None:
        self.data, self.real, self.columns = points.tobytes(), real, columns
        self.count, self.width = points.shape
        self.places, self.precisions, self.units = places, precisions, units
        self.faults, self.check = faults, check

    @classmethod
    def of(cls, given: PartRead) -> "Rows":
        return cls(given.points, given.points.dtype.kind == "f", *given[1:])

    def with_points(self, points: Points) -> "Rows":
        rows = copy.copy(self)
        rows.data, (rows.count, rows.width) = points.tobytes(), points.shape
        return rows

    def equals(self, other: "Rows") -> bool:
        fields = "real", "width", "columns", "places", "precisions", "units", "faults", "data"
        is_same = all(getattr(self, each) == getattr(other, each) for each in fields)
        return is_same and self.check is other.check

    @property
    def points(self) -> Points:
        values = np.frombuffer(self.data, np.float64 if self.real else np.int64)
        return values.reshape(self.count, self.width)


class Block(NamedTuple):
    """Many sets in one piece."""

    rows: Rows
    starts: Ints
    table_rows: Ints | None = None
    """The place of each row in the caller's long table, if the sets come from one."""
    is_optional: bool = False

    def with_option_to_leave_out(self) -> "Block":
        """Each set with a first point of zeros."""
        firsts, sizes = self.starts[:-1], np.diff(self.starts)
        own_rows = self.table_rows
        if own_rows is None:
            own_rows = np.arange(self.rows.count) - np.repeat(firsts, sizes)
        return Block(
            self.rows.with_points(np.insert(self.rows.points, firsts, 0, axis=0)),
            starts_of(sizes + 1),
            np.insert(own_rows, firsts, LEFT_OUT),
            is_optional=True,
        )


@dataclass(slots=True, eq=False, repr=False)
class Node:
    """A sum of parts, a choice among them, one part scaled, or a dynamic programme."""

    kind: Literal["all_of", "one_of", "scaled", "recurrence"]
    parts: Sequence["Node | Rows"]
    keys: Sequence[Hashable] | None
    width: int
    """The number of columns; 0 if nothing below shows it."""
    columns: Columns
    terms: float
    """An upper bound on the rows that one solution adds up, each counted by its factors."""
    is_named: bool
    """Whether any decision here or below has a name."""
    name: Hashable = None
    factors: Sequence[float] = ()
    """One for each column, or one for all."""
    block: Block | None = None
    """In place of `parts`, for a sum. A recurrence has the costs of its ways here."""
    transitions: Transitions | None = None
    units: Units | None = None
    faults: Faults | None = None
    """The faults of all tables below."""


Part = Node | Rows


def from_the_leaves(root: Node) -> Iterable[Node]:
    """Every node once, after all its parts."""
    done: dict[Node, None] = {}
    stack = [(root, iter(root.parts))]
    while stack:
        for part in stack[-1][1]:
            if type(part) is Node and part not in done:
                if Node in map(type, part.parts):
                    stack.append((part, iter(part.parts)))
                    break
                done[part] = None
        else:
            done[stack.pop()[0]] = None
    return done


def reordered(part: Part, columns: tuple[str, ...]) -> Part:
    """The same part with some or all of its named columns, in the given order."""
    assert part.columns
    order = [*map(part.columns.index, columns)]

    def moved(rows: Rows) -> Rows:
        if not rows.width:
            return rows
        result = rows.with_points(rows.points[:, order])
        result.columns = columns
        result.places = rows.places and tuple(rows.places[at] for at in order)
        result.precisions = rows.precisions and tuple(rows.precisions[at] for at in order)
        return result

    if isinstance(part, Rows):
        return moved(part)
    copies: dict[Part, Part] = {}
    for node in from_the_leaves(part):
        copies[node] = replace(
            node,
            parts=[moved(each) if isinstance(each, Rows) else copies[each] for each in node.parts],
            columns=columns,
            width=len(columns),
            factors=[node.factors[at] for at in order] if node.factors[1:] else node.factors,
            block=node.block and node.block._replace(rows=moved(node.block.rows)),
        )
    return copies[part]


def part_name(keys: Sequence[Hashable] | None, place: int) -> str:
    return f"part {keys[place] if keys else place!r}"


def describe(root: Part, wanted: Part) -> str:
    """Where a part stands in a model, for a message."""
    paths: dict[Part, tuple[str, ...]] = {root: ()}
    waiting = collections.deque([root])
    while wanted not in paths:
        node = waiting.popleft()
        for place, part in enumerate(node.parts if isinstance(node, Node) else ()):
            if isinstance(node, Node) and part not in paths:
                own = () if node.kind == "scaled" else (part_name(node.keys, place),)
                paths[part] = (*own, *paths[node])[:4]
                waiting.append(part)
    return " of ".join(paths[wanted]) or "the model"
