"""The part of a plan that can reach some target regions, found for many weightings at once.

A pass up gives the least sums of all nodes. A pass down from the root then keeps only the ways
whose lower bounds fit a region, and so visits little of the plan if the regions are small. The plan
must scale nothing. Loads no numba.
"""

from typing import NamedTuple

import numpy as np

from paretobench.models.bounds.passes import SECONDS_PER_PRODUCT, Passes, weighted
from paretobench.models.bounds.pruning import Targets, add_weighted, lowest_bit, regions_holding
from paretobench.models.planning.plan import ZERO, Plan
from paretobench.models.store import Fronts
from paretobench.primitives.loops import borrowing_loop, inner_loop
from paretobench.primitives.memory import require_memory
from paretobench.primitives.switch import spend
from paretobench.primitives.types import Floats, Ints

VECTORS_FROM_WEIGHTINGS = 8
"""With fewer weightings, a pass for each is quicker than one for all."""


class _Reached(NamedTuple):
    """The nodes that the pass down has reached so far. Each has a slot."""

    slots: Ints
    """For each node, or -1."""
    outside: Floats
    regions: Ints
    """For each slot."""
    used: Ints
    """The number of slots in use, in an array that kernels can update."""


class Restriction(NamedTuple):
    nodes: Ints
    ways: Ints
    """Both rise. There are no nodes if no solution can reach a region."""
    slots: Ints
    outside: Floats
    regions: Ints
    """The fields of `Bounds` for these nodes. The next restriction overwrites the last two."""


@inner_loop
def _lower_to(least: Floats, sums: Floats) -> None:
    for k in range(len(sums)):
        least[k] = min(least[k], sums[k])


@borrowing_loop
def _all_leasts(
    leasts: Floats, plan: Plan, fronts: Fronts, by_column: Floats, sums: Floats
) -> None:
    leasts[ZERO] = 0
    for node in range(len(leasts) - 1):
        step, least = node - plan.sets, leasts[node]
        is_long = step >= 0 and plan.is_long[step]
        for k in range(len(sums)):
            least[k] = 0.0 if is_long else np.inf
        if step < 0:
            for row in range(fronts.starts[node], fronts.starts[node] + fronts.sizes[node]):
                for k in range(len(sums)):
                    sums[k] = 0.0
                add_weighted(sums, fronts.points, row, by_column)
                _lower_to(least, sums)
            continue
        for way in range(plan.firsts[step], plan.firsts[step + 1]):
            left, right = leasts[plan.lefts[way]], leasts[plan.rights[way]]
            if is_long:
                for k in range(len(sums)):
                    least[k] += left[k]
                continue
            for k in range(len(sums)):
                sums[k] = left[k] + right[k]
            add_weighted(sums, plan.offsets, way, by_column)
            _lower_to(least, sums)


@inner_loop
def _reach(reached: _Reached, node: int, regions: int, sums: Floats, least: Floats) -> None:
    """Note a use of a node in solutions with these lower bounds, to which the node adds `least`."""
    if node == ZERO:
        return
    slot = reached.slots[node]
    is_new = slot < 0
    if is_new:
        slot = reached.slots[node] = reached.used[0]
        reached.used[0] += 1
        reached.regions[slot] = 0
    reached.regions[slot] |= regions
    outside = reached.outside[slot]
    if is_new:
        for k in range(len(sums)):
            outside[k] = sums[k] - least[k]
    else:
        for k in range(len(sums)):
            outside[k] = min(outside[k], sums[k] - least[k])


@inner_loop
def _regions_of_way(
    plan: Plan,
    way: int,
    leasts: Floats,
    outside: Floats,
    regions: int,
    targets: Targets,
    sums: Floats,
) -> int:
    """Those of some regions that a way can reach. If there are any, `sums` gets its bounds."""
    left, right, untested = leasts[plan.lefts[way]], leasts[plan.rights[way]], regions
    while untested:
        region = lowest_bit(untested)
        k = targets.tightest[region]
        bound = outside[k] + left[k] + right[k] + weighted(plan.offsets, way, targets.weights[k])
        if not bound <= targets.tops[region, k]:
            regions ^= untested & -untested
        untested &= untested - 1
    if not regions:
        return 0
    for k in range(len(sums)):
        sums[k] = outside[k] + left[k] + right[k]
    add_weighted(sums, plan.offsets, way, targets.by_column)
    return regions_holding(sums, regions, targets.tops)


@borrowing_loop
def _pass_down(
    leasts: Floats, plan: Plan, targets: Targets, reached: _Reached, kept: Ints, sums: Floats
) -> int:
    """List the ways that are kept, from the last to the first, and count them.

    `sums` starts as the least sums of the root.
    """
    root, count = len(leasts) - 2, 0
    regions = regions_holding(sums, (1 << len(targets.tops)) - 1, targets.tops)
    if not regions:
        return 0
    _reach(reached, root, regions, sums, leasts[root])
    for node in range(root, plan.sets - 1, -1):
        slot, step = reached.slots[node], node - plan.sets
        if slot < 0:
            continue
        outside, is_long = reached.outside[slot], plan.is_long[step]
        if is_long:
            for k in range(len(sums)):
                sums[k] = outside[k] + leasts[node, k]
        for way in range(plan.firsts[step + 1] - 1, plan.firsts[step] - 1, -1):
            regions = reached.regions[slot]
            if not is_long:
                regions = _regions_of_way(plan, way, leasts, outside, regions, targets, sums)
            if regions:
                _reach(reached, plan.lefts[way], regions, sums, leasts[plan.lefts[way]])
                _reach(reached, plan.rights[way], regions, sums, leasts[plan.rights[way]])
                kept[count] = way
                count += 1
    return count


class Weightings:
    """Some weightings of the compared columns, with the least sum of every node under each."""

    def __init__(self, plan: Plan, fronts: Fronts, passes: Passes, weights: Floats) -> None:
        self._plan, self.weights = plan, weights
        require_memory(16 * plan.nodes * len(weights), "the bounds of the model")
        self.leasts = np.empty((plan.nodes + 1, len(weights)))
        if len(weights) < VECTORS_FROM_WEIGHTINGS:
            for k, own in enumerate(weights):
                self.leasts[:, k] = passes.leasts(own)
        else:
            spend(SECONDS_PER_PRODUCT * passes.products * len(weights))
            _all_leasts(
                self.leasts, plan, fronts, np.ascontiguousarray(weights.T), np.empty(len(weights))
            )
        self.least_totals: Floats = self.leasts[-2]
        """The least sums of the root, which are those of whole solutions."""
        self._outside = np.empty(self.leasts.shape)
        self._regions, self._kept = np.empty(plan.nodes, np.int64), np.empty_like(plan.lefts)

    def restricted(self, targets: Targets) -> Restriction:
        slots = np.full(self._plan.nodes, -1)
        reached = _Reached(slots, self._outside, self._regions, np.zeros(1, np.int64))
        count = _pass_down(
            self.leasts, self._plan, targets, reached, self._kept, self.least_totals.copy()
        )
        spend(SECONDS_PER_PRODUCT * count * len(self.weights) * (len(targets.tops) + 8))
        nodes, ways = np.flatnonzero(slots >= 0), self._kept[:count][::-1].copy()
        return Restriction(nodes, ways, slots.take(nodes), self._outside, self._regions)
