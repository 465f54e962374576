"""From the tags of solutions back to the named decisions behind them.

The walk takes one solution, whose tag is an int, or many at once, whose tags are an array. In the
second case `places` says which solutions a visit is about.
"""

import heapq
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from paretobench.errors import TooLargeError
from paretobench.models.building.nodes import Block, Node
from paretobench.models.building.transitions import NO_ROW
from paretobench.models.links import Links
from paretobench.models.planning.flat import EARLIER, Note
from paretobench.models.planning.plan import ZERO, Plan
from paretobench.primitives.types import Array, Ints
from paretobench.tables.groups import LEFT_OUT

MOST_VISITS = 5_000_000
"""Of one solution. Parts that are shared at many levels can give it astronomically many."""
NO_SCOPES, KEYS, KEYS_AND_POSITIONS = range(3)
"""How much of the path to a decision a walk records."""
_UNNAMED = object()

Scope = tuple[tuple[Hashable, bool], ...]
"""The path to a decision. Each entry is a key or a position, and whether it is a key."""


class Decisions(NamedTuple):
    names: Sequence[Hashable]
    scope: Scope
    places: Ints | None
    values: Any
    """For each name its value, or an array with a value for each place."""


_Visit = tuple[int, Any, Ints | None, Any, Scope, Any]
"""A node of the plan, its tags, their places, the name that it goes by, its scope, and its links
if they are known already. A scope ends in the node's own key, if it has one."""


def _keys_at(keys: Sequence[Hashable] | None, positions: Array) -> Array:
    if not keys:
        return positions.astype(np.int64)
    taken, numbers = np.unique(positions, return_inverse=True)
    own = [keys[position] for position in taken.tolist()]
    is_numeric = all(type(key) is int and abs(key) < 2**63 for key in own)
    return np.fromiter(own, np.int64 if is_numeric else object, len(own))[numbers]


def _groups(values: Array) -> Iterator[tuple[int, Ints]]:
    """Each distinct value, and where it stands."""
    order = values.argsort(kind="stable")
    distinct, starts = np.unique(values[order], return_index=True)
    return zip(distinct.tolist(), np.split(order, starts[1:]), strict=True)


def _rows_in(block: Block, tags: Any) -> Array:
    rows: Array = ~np.asarray(tags).reshape(len(block.starts) - 1, -1)
    return rows if block.table_rows is None else block.table_rows[rows + block.starts[:-1, None]]


def _of_block(
    block: Block, keys: Sequence[Hashable], scope: Scope, places: Ints | None, tags: Any
) -> Iterator[Decisions]:
    """A set that is left out has the choice None in one solution, and no decision among many."""
    rows = _rows_in(block, tags)
    if places is None:
        values = rows[:, 0].tolist()
        if block.is_optional:
            values = [None if row == LEFT_OUT else row for row in values]
        yield Decisions(keys, scope, None, values)
    elif block.is_optional:
        for key, own, is_taken in zip(keys, rows, rows != LEFT_OUT, strict=False):
            yield Decisions((key,), scope, places[is_taken], (own[is_taken],))
    else:
        yield Decisions(keys, scope, places, rows)


class Trace:
    def __init__(self, plan: Plan, as_solved: Plan, notes: list[Note], links: Links) -> None:
        """`as_solved` is the plan after `with_sums_inside`."""
        self.notes = notes  # first, so that pickle meets every node after its parts
        self.sets, self.firsts = plan.sets, plan.firsts
        self.lefts, self.rights, self.is_long = plan.lefts, plan.rights, plan.is_long
        self.solved_rights = as_solved.rights
        self.links, self.long_sums = links.table[: links.used.item()], links.long_sums
        self.root = notes[-1][0]
        """The one node whose parts are named by position if they come in a list."""
        while self.root.kind == "scaled" and isinstance(self.root.parts[0], Node):
            self.root = self.root.parts[0]

    def decisions(self, tags: Any, places: Ints | None, detail: int) -> Iterator[Decisions]:
        return _Walk(self, detail).run(tags, places)


class _Walk:
    """Depth first, in the order of the parts. With many solutions, all visits to a shared step are
    first gathered into one, since the paths to it can be as many as the solutions."""

    def __init__(self, trace: Trace, detail: int) -> None:
        self._trace, self._detail = trace, detail
        self._todo: list[_Visit] = []

    def run(self, tags: Any, places: Ints | None) -> Iterator[Decisions]:
        trace, todo = self._trace, self._todo
        todo.append((trace.sets + len(trace.notes) - 1, tags, places, _UNNAMED, (), None))
        if places is None:
            for _ in range(MOST_VISITS):
                yield from self._visit(*todo.pop())
                if not todo:
                    return
            raise TooLargeError("a solution has too many named decisions to list")
        uses = np.bincount(
            np.concatenate((trace.lefts, trace.rights)) + 1, minlength=todo[0][0] + 2
        )[1:]
        is_shared, next_shared = (uses > 1).tolist(), list[int]()
        waiting: dict[int, dict[tuple[Any, Scope], list[_Visit]]] = {}
        while todo or waiting:
            if not todo:
                for visits in waiting.pop(-heapq.heappop(next_shared)).values():
                    yield from self._visit(*self._gathered(visits, len(places)))
                continue
            visit = number, _, _, name, scope, _ = todo.pop()
            if number < trace.sets or not is_shared[number]:
                yield from self._visit(*visit)
                continue
            if number not in waiting:
                heapq.heappush(next_shared, -number)
            waiting.setdefault(number, {}).setdefault((name, scope), []).append(visit)

    @staticmethod
    def _gathered(visits: list[_Visit], solutions: int) -> _Visit:
        numbers, tags, places, names, scopes, _ = zip(*visits, strict=True)
        if sum(map(len, tags)) > solutions + MOST_VISITS:
            raise TooLargeError("the solutions have too many named decisions to list")
        return numbers[0], np.concatenate(tags), np.concatenate(places), names[0], scopes[0], None

    def _follow(self, tags: Any) -> Any:
        """The way, and the tags of its two nodes."""
        links = self._trace.links[tags]
        return links.tolist() if type(tags) is int else links.T

    def _inside(self, scope: Scope, key: Hashable, is_key: bool) -> Scope:
        is_recorded = self._detail >= (KEYS if is_key else KEYS_AND_POSITIONS)
        return (*scope, (key, is_key)) if is_recorded else scope

    def _visit(
        self, number: int, tags: Any, places: Ints | None, name: Any, scope: Scope, links: Any
    ) -> Iterator[Decisions] | Sequence[Decisions]:
        trace, step = self._trace, number - self._trace.sets
        if step < 0:
            return () if name is _UNNAMED else [Decisions((name,), scope[:-1], places, (~tags,))]
        node = trace.notes[step][0]
        if node.kind == "scaled":
            part = trace.lefts.item(trace.firsts.item(step))
            self._todo.append((part, self._follow(tags)[1], places, name, scope, None))
        elif node.kind == "recurrence":
            return self._state(step, self._follow(tags), places, scope)
        elif node.kind == "one_of":
            if node.is_named or name is not _UNNAMED:
                return self._choice(node, step, self._follow(tags), places, name, scope)
        elif node.is_named or node is trace.root:
            return self._sum(
                node, step, self._follow(tags) if links is None else links, places, scope
            )
        return ()

    def _by_way(self, links: Any, places: Ints | None) -> Sequence[tuple[int, Any, Ints | None]]:
        """Each way that is taken, with its links and places."""
        if places is None:
            return [(links[0], links, None)]
        return [(way, links[:, rows], places[rows]) for way, rows in _groups(links[0])]

    def _choice(
        self, node: Node, step: int, links: Any, places: Ints | None, name: Any, scope: Scope
    ) -> Iterator[Decisions]:
        trace, position = self._trace, links[0] - self._trace.firsts.item(step)
        if node.name is not None or name is not _UNNAMED:
            if places is None:
                key = node.keys[position] if node.keys else position
            else:
                key = _keys_at(node.keys, position)
            if node.name is None:
                yield Decisions((name,), scope[:-1], places, (key,))
            else:
                yield Decisions((node.name,), scope, places, (key,))
        if places is None or any(part.is_named for part in node.parts):
            for way, own, takers in reversed(self._by_way(links, places)):
                of_its_sum = own if trace.solved_rights.item(way) != ZERO else None
                self._todo.append(
                    (trace.lefts.item(way), own[1], takers, _UNNAMED, scope, of_its_sum)
                )

    def _state(
        self, step: int, links: Any, places: Ints | None, scope: Scope
    ) -> Iterator[Decisions]:
        trace = self._trace
        node, first_step, first_way = trace.notes[step]
        assert node.transitions
        state, rows = node.transitions.states.item(step - first_step), node.transitions.rows
        if rows.item(trace.firsts.item(step) - first_way) != NO_ROW:
            taken = rows[links[0] - first_way]
            yield Decisions((state,), scope, places, (taken.item() if places is None else taken,))
            scope = self._inside(scope, state, False)
        for side, nodes in ((2, trace.rights), (1, trace.lefts)):
            inside, used = self._inside(scope, side - 1, False), nodes[links[0]]
            if places is None:
                visits: list[Any] = [(used.item(), links[side], None)]
            else:
                visits = [(each, links[side][at], places[at]) for each, at in _groups(used)]
            for number, tags, takers in visits:
                if number != ZERO:
                    self._todo.append((number, tags, takers, _UNNAMED, inside, None))

    def _sum(
        self, node: Node, step: int, links: Any, places: Ints | None, scope: Scope
    ) -> Iterator[Decisions]:
        trace = self._trace
        parts: Any
        if trace.is_long.item(step):
            tags: Any = self._summands_of_long_step(links)
            parts = trace.lefts[trace.firsts[step] : trace.firsts[step + 1]]
            if not node.block:
                parts, tags = parts.tolist(), tags[:, 0].tolist() if places is None else tags
        else:
            parts, tags = self._summands(node, step, links)
        keys = range(len(parts)) if node.keys is None and node is trace.root else node.keys
        if node.block:
            if keys:
                yield from _of_block(node.block, keys, scope, places, tags)
            return
        for at in range(len(parts) - 1, -1, -1):
            if keys:
                inside = self._inside(scope, keys[at], True)
                self._todo.append((parts[at], tags[at], places, keys[at], inside, None))
            elif parts[at] >= trace.sets:
                inside = self._inside(scope, at, False)
                self._todo.append((parts[at], tags[at], places, _UNNAMED, inside, None))

    def _summands_of_long_step(self, links: Any) -> Array:
        """The tags of all parts, with a column for each solution. Each round has its own sum."""
        sums, rows, long_sums = (
            ~np.atleast_1d(links[0]),
            ~np.atleast_1d(links[1]),
            self._trace.long_sums,
        )
        if len(sums) == 1:
            return long_sums[int(sums[0])].tags_of(rows)
        tags = np.empty((len(long_sums[sums[0]].starts) - 1, len(sums)), np.int32)
        for number, at in _groups(sums):
            tags[:, at] = long_sums[number].tags_of(rows[at])
        return tags

    def _summands(self, node: Node, step: int, links: Any) -> tuple[list[int], list[Any]]:
        """The node and the tags of each part of a sum that has a step for each addition."""
        trace = self._trace
        count = len(node.block.starts) - 1 if node.block else len(node.parts)
        parts, behind = [0] * count, [None] * count
        todo = [(step, links)] if count else []
        while todo:
            step, links = todo.pop()
            way = trace.firsts.item(step)
            numbers = trace.lefts.item(way), trace.rights.item(way)
            for place, number, tags in zip(trace.notes[step][1:], numbers, links[1:], strict=True):
                if place != EARLIER:
                    parts[place], behind[place] = number, tags
                elif number != ZERO:
                    todo.append((number - trace.sets, self._follow(tags)))
        return parts, behind
