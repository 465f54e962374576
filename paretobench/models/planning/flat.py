"""From a model's nodes to the arrays of a plan, with notes for the way back."""

import heapq
import math
from array import array
from collections.abc import Iterable, Sequence

import numpy as np

from paretobench.models.building.nodes import Node, Part, Rows, from_the_leaves
from paretobench.models.planning.plan import ALONE, Plan
from paretobench.primitives.packed import FEW_SETS
from paretobench.primitives.types import Ints

EARLIER = -1
"""In place of a part's position: a sum of parts that were added before, or nothing."""
_NO_NODE = -(1 << 62)

Note = tuple[Node, int, int]
"""The node that a step belongs to and, in a sum, the positions of the two parts that it adds."""


def _rough_size(part: Part) -> float:
    return part.count if type(part) is Rows else 2 * part.terms


def _doublings(part: Part) -> float:
    """Roughly the logarithm of the number of its solutions."""
    return math.log2(max(part.count, 1)) if type(part) is Rows else part.terms


class Flat:
    """The sets and steps of a model. Until the sets are counted, step s has the code ~s."""

    def __init__(self, root: Node, width: int, in_halves: bool) -> None:
        """`in_halves` makes every sum a tree of steps, in which few are above any one part."""
        self.root, self.width, self._in_halves = root, width, in_halves
        self.pieces: list[Rows] = []
        """The rows of all sets, in their order."""
        self.notes: list[Note] = []
        self.factors: list[Sequence[float]] = []
        self._sizes, self._ends, self._ways = array("q"), array("q", [0]), array("q")
        self._long: list[int] = []
        self._scaled: list[int] = []
        known: dict[Part, int] = {}
        for node in from_the_leaves(root):
            codes = []
            for part in node.parts:
                if (code := known.get(part)) is None:
                    assert type(part) is Rows
                    code = known[part] = len(self._sizes)
                    self.pieces.append(part)
                    self._sizes.append(part.count)
                codes.append(code)
            if node.kind != "all_of":
                self._choice_or_scaling(node, codes)
            elif len(codes) == 2:  # the usual case of `_sum`
                self._step(codes, (node, 0, 1))
            else:
                self._sum(node, codes)
            known[node] = -len(self.notes)

    def _step(self, ways: list[int], note: Note) -> None:
        """`ways` has two codes for each alternative."""
        self._ways.fromlist(ways)
        self._ends.append(len(self._ways))
        self.notes.append(note)

    def _step_of_single_nodes(self, node: Node, codes: list[int]) -> None:
        ways = [_NO_NODE] * (2 * len(codes))
        ways[::2] = codes
        self._step(ways, (node, 0, EARLIER))

    def _choice_or_scaling(self, node: Node, codes: list[int]) -> None:
        if node.kind == "scaled":
            self._scaled.append(len(self.notes))
            self.factors.append(
                node.factors if node.factors[1:] else [node.factors[0]] * self.width
            )
        self._step_of_single_nodes(node, codes)

    def _new_sets(self, rows: Rows, sizes: Ints) -> Ints:
        self.pieces.append(rows)
        self._sizes.frombytes(sizes.tobytes())
        return np.arange(len(self._sizes) - len(sizes), len(self._sizes))

    def _sum(self, node: Node, codes: list[int]) -> None:
        """A long step, or a step for each part after the first, from the smallest up."""
        if node.block:
            numbers = self._new_sets(node.block.rows, sizes := np.diff(node.block.starts))
            if len(numbers) > FEW_SETS and not self._in_halves:
                self._long.append(len(self.notes))
                self._ways.frombytes(
                    np.column_stack((numbers, np.full(len(numbers), _NO_NODE))).tobytes()
                )
                return self._step([], (node, 0, EARLIER))
            codes = numbers.tolist()
        if not codes:
            zero = self._new_sets(
                Rows(np.zeros((1, self.width), np.int64), False), np.ones(1, np.int64)
            )
            return self._step([zero.item(), _NO_NODE], (node, EARLIER, EARLIER))
        if self._in_halves and len(codes) > 1:
            weights = np.log2(sizes.clip(1)).tolist() if node.block else map(_doublings, node.parts)
            return self._lightest_first(node, codes, weights)
        if len(codes) > FEW_SETS:
            self._long.append(len(self.notes))
        if not 2 <= len(codes) <= FEW_SETS:
            return self._step_of_single_nodes(node, codes)
        rough = sizes.tolist() if node.block else [*map(_rough_size, node.parts)]
        before, *others = sorted(range(len(codes)), key=rough.__getitem__)
        for place in others:
            earlier = -len(self.notes) if before == EARLIER else codes[before]
            self._step([earlier, codes[place]], (node, before, place))
            before = EARLIER
        return None

    def _lightest_first(self, node: Node, codes: list[int], weights: Iterable[float]) -> None:
        """Add the two lightest again and again, as in Huffman's code."""
        places = range(len(codes))
        waiting = sorted(zip(weights, places, codes, places, strict=True))
        for turn in range(len(codes), 2 * len(codes) - 1):
            (weight, _, left, first), (other, _, right, second) = heapq.heappop(waiting), waiting[0]
            self._step([left, right], (node, first, second))
            heapq.heapreplace(waiting, (weight + other, turn, -len(self.notes), EARLIER))

    @property
    def sizes(self) -> Ints:
        """Of the sets."""
        return np.array(self._sizes, np.int64)

    def plan(self) -> Plan:
        """Its compared columns and its factors are still to be filled in."""
        sets, steps = len(self._sizes), len(self.notes)
        codes = np.array(self._ways, np.int64)
        nodes = np.where(codes >= 0, codes, sets + ~codes)
        nodes[codes == _NO_NODE] = ALONE
        is_long, scalings = np.zeros(steps, bool), np.full(steps, -1)
        is_long[self._long], scalings[self._scaled] = True, range(len(self._scaled))
        firsts, (lefts, rights) = np.array(self._ends) // 2, nodes.reshape(-1, 2).T.copy()
        factors, rounders = np.empty((0, self.width)), np.zeros(self.width)
        return Plan(sets, self.width, firsts, lefts, rights, is_long, scalings, factors, rounders)
