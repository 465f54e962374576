"""A model as flat arrays. Loads no numba.

The *nodes* of a plan are first its sets and then its *steps*, each after all that it uses. A step
is a union of *ways*. A way adds a point of its left node, a point of its right node and a constant
offset. That covers a choice, a sum of two, a state of a dynamic programme, and with `factors` a
scaled part. A *long* step is instead the sum of the left nodes of all its ways.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from paretobench.primitives.packed import starts_of
from paretobench.primitives.types import Array, Ints, Points

ZERO = -1
"""In place of a node that a way lacks. Arrays by node end in an entry for it: the point 0."""
ROUNDER = 1.5 * 2.0**52
"""Adding and subtracting this rounds a float to the nearest whole number."""
LAST_ROUNDED_PRODUCT = 2**50
"""Up to this size, a product of floats is off by less than a half, so rounding makes it exact."""


class Plan(NamedTuple):
    sets: int
    compared: int
    """The number of leading columns that decide dominance. The other columns are only added."""
    firsts: Ints
    """Step s has the ways from `firsts[s]` to `firsts[s + 1]`."""
    lefts: Ints
    rights: Ints
    """The two nodes of each way."""
    offsets: Points
    """A row for each way, or no rows if all offsets are 0."""
    is_long: Array
    scalings: Ints
    """For each step its row of `factors`, or -1."""
    factors: Points
    rounders: Array
    """For each column, ROUNDER if its products are whole numbers but for rounding, and else 0."""
    node_origins: Ints
    way_origins: Ints
    """The number of each node and of each way in the plan of the whole model."""

    @property
    def nodes(self) -> int:
        return self.sets + len(self.is_long)

    def with_columns(self, columns: Sequence[int] | Ints) -> "Plan":
        """The plan for points that have these of the present columns."""
        return self._replace(
            offsets=self.offsets.take(columns, axis=1),
            factors=self.factors.take(columns, axis=1),
            rounders=self.rounders.take(columns),
        )

    def ways_of(self, steps: Ints) -> Ints:
        """All ways of these steps, which are given as nodes."""
        firsts = self.firsts.take(steps - self.sets)
        return ranges(firsts, self.firsts.take(steps - self.sets + 1) - firsts)[0]


def new_plan(sets: int, like: Points, firsts: Ints, lefts: Ints, rights: Ints) -> Plan:
    """A plan for points like these, without offsets, long steps or scalings."""
    steps, no_rows = len(firsts) - 1, like[:0].copy()
    return Plan(
        sets=sets,
        compared=like.shape[1],
        firsts=firsts,
        lefts=lefts,
        rights=rights,
        offsets=no_rows,
        is_long=np.zeros(steps, bool),
        scalings=np.full(steps, -1),
        factors=no_rows,
        rounders=np.zeros(like.shape[1], like.dtype),
        node_origins=np.arange(sets + steps),
        way_origins=np.arange(len(lefts)),
    )


def ranges(starts: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """Some ranges of integers one after the other, and where each begins among them."""
    begins = starts_of(sizes)
    return np.repeat(starts - begins[:-1], sizes) + np.arange(begins[-1]), begins


def subplan(plan: Plan, sets: Ints, steps: Ints, ways: Ints) -> Plan:
    """The plan of some steps with some of their ways, in which the given nodes are the sets.

    All three arrays rise, and the ways use no other nodes.
    """
    nodes = np.concatenate((sets, steps))
    numbers = np.empty(plan.nodes + 1, np.int64)
    numbers[nodes], numbers[ZERO] = np.arange(len(nodes)), ZERO
    own = steps - plan.sets
    return plan._replace(
        sets=len(sets),
        firsts=np.append(ways.searchsorted(plan.firsts.take(own)), len(ways)),
        lefts=numbers.take(plan.lefts.take(ways)),
        rights=numbers.take(plan.rights.take(ways)),
        offsets=plan.offsets.take(ways, axis=0) if len(plan.offsets) else plan.offsets,
        is_long=plan.is_long.take(own),
        scalings=plan.scalings.take(own),
        node_origins=plan.node_origins.take(nodes),
        way_origins=plan.way_origins.take(ways),
    )


def added_next(plan: Plan, step: int) -> Iterator[int]:
    """The nodes that the following steps add to this one, one after the other."""
    for later in range(step + 1, len(plan.is_long)):
        way, end = plan.firsts[later : later + 2]
        if end != way + 1 or plan.lefts[way] != plan.sets + later - 1 or plan.rights[way] == ZERO:
            return
        yield plan.rights.item(way)


def with_sums_inside(plan: Plan, is_choice: Array, is_sum: Array) -> tuple[Plan, Ints]:
    """The plan in which a choice does the sums that only it uses, and the nodes still to be done.

    A choice can then skip whatever its other ways dominate, before that is ever added up. The two
    masks mark the steps that come from `one_of` and from `all_of`.
    """
    if not is_choice.any():
        return plan, np.arange(plan.nodes)
    lefts, rights, counts = plan.lefts.copy(), plan.rights.copy(), np.diff(plan.firsts)
    uses = np.bincount(np.concatenate((lefts, rights)) + 1, minlength=plan.nodes + 1)[1:]
    outer = np.flatnonzero(np.repeat(is_choice & (counts > 1), counts) & (lefts >= plan.sets))
    outer = outer[(is_sum & (counts == 1))[lefts[outer] - plan.sets] & (uses[lefts[outer]] == 1)]
    inner = plan.firsts[lefts[outer] - plan.sets]
    has_two_sides = plan.rights[inner] != ZERO
    outer, inner = outer[has_two_sides], inner[has_two_sides]
    is_needed = np.ones(plan.nodes, bool)
    is_needed[lefts[outer]] = False
    lefts[outer], rights[outer] = plan.lefts[inner], plan.rights[inner]
    return plan._replace(lefts=lefts, rights=rights), np.flatnonzero(is_needed)
