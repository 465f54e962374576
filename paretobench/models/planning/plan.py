"""A model as flat arrays. Loads no numba.

Its *nodes* are first the sets and then the *steps*, each after all that it uses. A step is a union
of *alternatives*, each of which is one node or the sum of two. That covers a choice, a sum of two,
and with `factors` a scaled part. A *long* step is instead the sum of all its alternatives.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from paretobench.primitives.types import Array, Ints, Points

ALONE = -1
"""In place of an alternative's second node."""
ROUNDER = 1.5 * 2.0**52
"""Adding and subtracting this rounds a float to the nearest whole number."""
LAST_ROUNDED_PRODUCT = 2**50
"""Up to this size, a product of floats is off by less than a half, so rounding makes it exact."""


class Plan(NamedTuple):
    sets: int
    compared: int
    """So many columns, the first ones, decide which point dominates. The others are only added."""
    firsts: Ints
    """Step s has the alternatives from `firsts[s]` to `firsts[s + 1]`."""
    lefts: Ints
    rights: Ints
    """The two nodes of each alternative."""
    is_long: Array
    scalings: Ints
    """For each step its row of `factors`, or -1."""
    factors: Points
    rounders: Array
    """For each column, ROUNDER if its products are whole numbers but for rounding, and else 0."""

    @property
    def nodes(self) -> int:
        return self.sets + len(self.is_long)

    def with_columns(self, columns: Sequence[int] | Ints) -> "Plan":
        """The plan for points that have these of the present columns."""
        factors, rounders = self.factors.take(columns, axis=1), self.rounders.take(columns)
        return self._replace(factors=factors, rounders=rounders)


def added_next(plan: Plan, step: int) -> Iterator[int]:
    """The nodes that the following steps add to this one, one after the other."""
    for later in range(step + 1, len(plan.is_long)):
        way, end = plan.firsts[later : later + 2]
        if end != way + 1 or plan.lefts[way] != plan.sets + later - 1 or plan.rights[way] == ALONE:
            return
        yield plan.rights.item(way)


def with_sums_inside(plan: Plan) -> tuple[Plan, Ints]:
    """The plan in which a choice does the sums that only it uses, and the steps still to be done.

    It can then skip whatever its other alternatives dominate, before that is ever added up.
    """
    lefts, rights, counts = plan.lefts.copy(), plan.rights.copy(), np.diff(plan.firsts)
    uses = np.bincount(np.concatenate((lefts, rights)) + 1, minlength=plan.nodes + 1)[1:]
    in_a_choice = np.repeat((counts > 1) & ~plan.is_long, counts)
    chosen = np.flatnonzero(in_a_choice & (lefts >= plan.sets))
    chosen = chosen[counts[lefts[chosen] - plan.sets] == 1]
    steps = lefts[chosen] - plan.sets
    fits = (uses[lefts[chosen]] == 1) & (plan.rights[plan.firsts[steps]] != ALONE)
    chosen, inner = chosen[fits], plan.firsts[steps[fits]]
    lefts[chosen], rights[chosen] = plan.lefts[inner], plan.rights[inner]
    needed = np.ones(plan.nodes, bool)
    needed[plan.sets + steps[fits]] = False
    return plan._replace(lefts=lefts, rights=rights), np.flatnonzero(needed)
