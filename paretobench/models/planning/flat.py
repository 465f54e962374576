"""From a model's nodes to the arrays of a plan, with notes for tracing choices."""

import heapq
import math
from array import array
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from paretobench.models.building.nodes import Node, Part, Rows, from_the_leaves
from paretobench.models.building.transitions import NO_STATE
from paretobench.models.planning.plan import ZERO, Plan, new_plan
from paretobench.primitives.packed import FEW_SETS
from paretobench.primitives.types import Array, Ints, Points

EARLIER = -1
"""In place of a part's position: a sum of parts that were added before, or nothing."""
_NO_NODE = -(1 << 62)

Note = tuple[Node, int, int]
"""The node that a step belongs to. In a sum, the positions of the two parts that the step adds
follow. In a recurrence, the numbers of its first step and of its first way do."""


class _Table(NamedTuple):
    """Where a recurrence stands in the plan."""

    node: Node
    first_step: int
    first_way: int


def _rough_size(part: Part) -> float:
    return part.count if type(part) is Rows else 2 * part.terms


def _log_solutions(part: Part) -> float:
    """Roughly the logarithm of the number of a part's solutions."""
    return math.log2(max(part.count, 1)) if type(part) is Rows else part.terms


class Flat:
    """The sets and steps of a model.

    While it is built, set s has the code s and step s has the code ~s, since the number of sets is
    not known yet.
    """

    def __init__(self, root: Node, width: int, in_halves: bool) -> None:
        """`in_halves` makes every sum a tree of steps, in which few are above any one part."""
        self.root, self.width, self._in_halves = root, width, in_halves
        self.notes: list[Note] = []
        self.factors: list[Sequence[float]] = []
        self._sets: list[Rows] = []
        self._tables: list[_Table] = []
        self._sizes, self._ends, self._ways = array("q"), array("q", [0]), array("q")
        self._long: list[int] = []
        self._scaled: list[int] = []
        self._choices: list[int] = []
        known: dict[Part, int] = {}
        for node in from_the_leaves(root):
            codes = []
            for part in node.parts:
                if (code := known.get(part)) is None:
                    assert type(part) is Rows
                    code = known[part] = len(self._sizes)
                    self._sets.append(part)
                    self._sizes.append(part.count)
                codes.append(code)
            if node.kind == "recurrence":
                self._recurrence(node)
            elif node.kind != "all_of":
                self._choice_or_scaling(node, codes)
            elif len(codes) == 2:  # the usual case of `_sum`
                self._step(codes, (node, 0, 1))
            else:
                self._sum(node, codes)
            known[node] = self._last_step
        costs = [each.node.block.rows for each in self._tables if each.node.block]
        self.pieces = costs + self._sets
        """The rows of all recurrences, and then those of all sets."""
        self.cost_rows = sum(each.count for each in costs)

    @property
    def _last_step(self) -> int:
        return ~(len(self.notes) - 1)

    def _step(self, ways: list[int], note: Note) -> None:
        """`ways` has two codes for each way."""
        self._ways.fromlist(ways)
        self._ends.append(len(self._ways) // 2)
        self.notes.append(note)

    def _step_of_single_nodes(self, node: Node, codes: list[int]) -> None:
        ways = [_NO_NODE] * (2 * len(codes))
        ways[::2] = codes
        self._step(ways, (node, 0, EARLIER))

    def _choice_or_scaling(self, node: Node, codes: list[int]) -> None:
        if node.kind == "scaled":
            self._scaled.append(len(self.notes))
            is_one_for_all = len(node.factors) == 1
            self.factors.append([node.factors[0]] * self.width if is_one_for_all else node.factors)
        else:
            self._choices.append(len(self.notes))
        self._step_of_single_nodes(node, codes)

    def _recurrence(self, node: Node) -> None:
        """Its ways are filled in by `plan`, once the sets are counted."""
        assert node.transitions
        table = _Table(node, len(self.notes), self._ends[-1])
        self._tables.append(table)
        self._ways.frombytes(bytes(16 * len(node.transitions.lefts)))
        self._ends.frombytes((node.transitions.firsts[1:] + table.first_way).tobytes())
        self.notes += [table] * len(node.transitions.states)

    def _new_sets(self, rows: Rows, sizes: Ints) -> Ints:
        self._sets.append(rows)
        self._sizes.frombytes(sizes.tobytes())
        return np.arange(len(self._sizes) - len(sizes), len(self._sizes))

    def _sum(self, node: Node, codes: list[int]) -> None:
        """Add a long step, or a step for each part after the first."""
        if node.block:
            sizes = np.diff(node.block.starts)
            numbers = self._new_sets(node.block.rows, sizes)
            if len(numbers) > FEW_SETS and not self._in_halves:
                self._long.append(len(self.notes))
                self._ways.frombytes(
                    np.column_stack((numbers, np.full(len(numbers), _NO_NODE))).tobytes()
                )
                self._step([], (node, 0, EARLIER))
                return
            codes = numbers.tolist()
        if not codes:
            zero = Rows(np.zeros((1, self.width), np.int64), False)
            code = self._new_sets(zero, np.ones(1, np.int64)).item()
            self._step([code, _NO_NODE], (node, EARLIER, EARLIER))
        elif len(codes) == 1:
            self._step_of_single_nodes(node, codes)
        elif self._in_halves:
            weights = (
                np.log2(sizes.clip(1)).tolist() if node.block else map(_log_solutions, node.parts)
            )
            self._lightest_first(node, codes, weights)
        elif len(codes) > FEW_SETS:
            self._long.append(len(self.notes))
            self._step_of_single_nodes(node, codes)
        else:
            self._smallest_first(
                node, codes, sizes.tolist() if node.block else [*map(_rough_size, node.parts)]
            )

    def _smallest_first(self, node: Node, codes: list[int], sizes: Sequence[float]) -> None:
        """A chain of steps."""
        before, *others = sorted(range(len(codes)), key=sizes.__getitem__)
        for place in others:
            earlier = self._last_step if before == EARLIER else codes[before]
            self._step([earlier, codes[place]], (node, before, place))
            before = EARLIER

    def _lightest_first(self, node: Node, codes: list[int], weights: Iterable[float]) -> None:
        """Add the two lightest again and again, as in Huffman's code."""
        places = range(len(codes))
        waiting = sorted(zip(weights, places, codes, places, strict=True))
        for turn in range(len(codes), 2 * len(codes) - 1):
            (weight, _, left, first), (other, _, right, second) = heapq.heappop(waiting), waiting[0]
            self._step([left, right], (node, first, second))
            heapq.heapreplace(waiting, (weight + other, turn, self._last_step, EARLIER))

    @property
    def sizes(self) -> Ints:
        """The number of rows in each set."""
        return np.array(self._sizes, np.int64)

    def kinds_of_steps(self) -> tuple[Array, Array]:
        """Which steps come from `one_of`, and which from `all_of`."""
        is_choice = np.zeros(len(self.notes), bool)
        is_choice[self._choices] = True
        is_sum = ~is_choice
        is_sum[self._scaled] = False
        for node, first_step, _ in self._tables:
            assert node.transitions
            is_sum[first_step : first_step + len(node.transitions.states)] = False
        return is_choice, is_sum

    def offsets(self, costs: Points) -> Points:
        """The offsets of the plan, from the first `cost_rows` rows of all pieces."""
        if len(costs) in (0, self._ends[-1]):
            return costs
        offsets, start = np.zeros((self._ends[-1], costs.shape[1]), costs.dtype), 0
        for node, _, first_way in self._tables:
            assert node.transitions
            count = len(node.transitions.lefts)
            offsets[first_way : first_way + count] = costs[start : start + count]
            start += count
        return offsets

    def plan(self) -> Plan:
        """The plan without its numbers: offsets and factors are still to be filled in."""
        sets, codes = len(self._sizes), np.frombuffer(self._ways, np.int64).reshape(-1, 2).T
        sides, start = np.empty(codes.shape, np.int64), 0
        for table in [*self._tables, None]:
            own = codes[:, start : table.first_way if table else None]
            nodes = np.where(own >= 0, own, sets + ~own)
            sides[:, start : start + own.shape[1]] = np.where(own == _NO_NODE, ZERO, nodes)
            if table:
                assert table.node.transitions
                _, lefts, rights, *_ = table.node.transitions
                start = table.first_way + len(lefts)
                for side, steps in zip(
                    sides[:, table.first_way : start], (lefts, rights), strict=True
                ):
                    side[:] = steps
                    if shift := sets + table.first_step:
                        side += shift * (steps != NO_STATE)
        plan = new_plan(sets, np.empty((0, self.width)), np.array(self._ends), *sides)
        plan.is_long[self._long] = True
        plan.scalings[self._scaled] = range(len(self._scaled))
        return plan
