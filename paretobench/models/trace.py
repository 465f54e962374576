"""The way from the tags of points back to the named decisions behind them."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from paretobench.models.building.nodes import Block, Node
from paretobench.models.planning.flat import EARLIER, Note
from paretobench.models.planning.plan import ALONE, Plan
from paretobench.models.store import Store
from paretobench.primitives.types import Array, Ints
from paretobench.tables.groups import LEFT_OUT

_UNNAMED = object()

Decisions = tuple[Sequence[Hashable], Ints | None, Any]
"""Some names; the places of the points that have them; and for each name their values."""
Visit = tuple[int, Any, Ints | None, Any, Any]
"""A node of the plan, the tags in it, whose they are, the name that the node goes by, and its links
if they are known already. For a single point the tag is an int, and there are no places."""


def _repeated(key: Hashable, count: int) -> Array:
    if type(key) is int and abs(key) < 2**63:
        return np.full(count, key)
    values = np.empty(count, object)
    values.fill(key)
    return values


def _rows_in(block: Block, tags: Any) -> Array:
    rows: Array = ~np.asarray(tags).reshape(len(block.starts) - 1, -1)
    return rows if block.table_rows is None else block.table_rows[rows + block.starts[:-1, None]]


def _optional_rows(
    keys: Sequence[Hashable], places: Ints | None, rows: Array
) -> Iterator[Decisions]:
    """A set that is left out has the choice None in one point, and no decision among many."""
    if places is None:
        yield keys, None, [None if row == LEFT_OUT else row for row in rows[:, 0].tolist()]
        return
    for key, own, is_taken in zip(keys, rows, rows != LEFT_OUT, strict=False):
        yield (key,), places[is_taken], (own[is_taken],)


class Trace:
    def __init__(self, plan: Plan, as_solved: Plan, notes: list[Note], store: Store) -> None:
        """`as_solved` is the plan after `with_sums_inside`."""
        self._plan, self._solved_rights, self._notes = plan, as_solved.rights, notes
        self._links, self._long_sums = store.shelves.links, store.long_sums
        self._root = notes[-1][0]
        """A list is named by position only here."""
        while self._root.kind == "scaled" and isinstance(self._root.parts[0], Node):
            self._root = self._root.parts[0]

    def decisions(self, tags: Any, places: Ints | None) -> Iterator[Decisions]:
        """In the order of the model's parts."""
        plan = self._plan
        todo: list[Visit] = [(plan.nodes - 1, tags, places, _UNNAMED, None)]
        while todo:
            number, tags, places, name, links = todo.pop()
            if (step := number - plan.sets) < 0:
                if name is not _UNNAMED:
                    yield (name,), places, (~tags,)
                continue
            node, first = self._notes[step][0], plan.firsts.item(step)
            if node.kind == "scaled":
                todo.append((plan.lefts.item(first), self._follow(tags)[1], places, name, None))
            elif node.kind == "one_of":
                if (
                    name := name if node.name is None else node.name
                ) is not _UNNAMED or node.is_named:
                    yield from self._choice(node, first, tags, places, name, todo)
            elif node.is_named or node is self._root:
                yield from self._sum(node, step, tags, places, links, todo)

    def _follow(self, tags: Any) -> Any:
        """The alternative, and the tags of its two nodes."""
        return self._links[tags].tolist() if type(tags) is int else self._links[tags].T

    def _choice(
        self, node: Node, first: int, tags: Any, places: Ints | None, name: Any, todo: list[Visit]
    ) -> Iterator[Decisions]:
        links = self._follow(tags)
        for way in [links[0]] if places is None else np.unique(links[0]).tolist():
            own, takers, key = links, places, node.keys[way - first] if node.keys else way - first
            if places is not None:
                own, takers = links[:, links[0] == way], places[links[0] == way]
            if name is not _UNNAMED:
                yield (name,), takers, (key if takers is None else _repeated(key, len(takers)),)
            of_its_sum = own if self._solved_rights.item(way) != ALONE else None
            todo.append((self._plan.lefts.item(way), own[1], takers, _UNNAMED, of_its_sum))

    def _sum(
        self, node: Node, step: int, tags: Any, places: Ints | None, links: Any, todo: list[Visit]
    ) -> Iterator[Decisions]:
        parts: Any
        if self._plan.is_long.item(step):
            behind: Any = self._long_sums[self._plan.sets + step].tags_of(~np.atleast_1d(tags))
            parts = self._plan.lefts[self._plan.firsts[step] :][: len(behind)]
            if not node.block:
                parts, behind = parts.tolist(), behind[:, 0].tolist() if places is None else behind
        else:
            parts, behind = self._summands(
                node, step, self._follow(tags) if links is None else links
            )
        keys = range(len(parts)) if node.keys is None and node is self._root else node.keys
        if node.block:
            rows = _rows_in(node.block, behind) if len(parts) else np.empty((0, 1))
            if node.block.is_optional:
                yield from _optional_rows(keys or (), places, rows)
            else:
                yield keys or (), places, rows[:, 0].tolist() if places is None else rows
            return
        for at in range(len(parts) - 1, -1, -1):
            if keys or parts[at] >= self._plan.sets:
                todo.append((parts[at], behind[at], places, keys[at] if keys else _UNNAMED, None))

    def _summands(self, node: Node, step: int, links: Any) -> tuple[list[int], list[Any]]:
        """The node and the tags of each part of a sum that has a step for each addition."""
        count = len(node.block.starts) - 1 if node.block else len(node.parts)
        parts, behind = [0] * count, [None] * count
        todo = [(step, links)] if count else []
        while todo:
            step, links = todo.pop()
            way = self._plan.firsts.item(step)
            numbers = self._plan.lefts.item(way), self._plan.rights.item(way)
            for place, number, tags in zip(self._notes[step][1:], numbers, links[1:], strict=True):
                if place != EARLIER:
                    parts[place], behind[place] = number, tags
                elif number != ALONE:
                    todo.append((number - self._plan.sets, self._follow(tags)))
        return parts, behind
