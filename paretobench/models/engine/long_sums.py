"""The front of a long step, which is the sum of many parts. Loads no numba.

Without weighted bounds, `auto` adds all parts in an order of its own. With them, the parts form a
chain that is pruned on the way. The parts with the least freedom come first, since each of them
leaves little room for more.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.auto.space import add_in_space
from paretobench.algorithms.auto.sums import add_sets
from paretobench.algorithms.many.terms import Terms
from paretobench.algorithms.many.trails import Trail
from paretobench.algorithms.many.witnesses import LazyWitnesses, Witnesses, blocks, picked
from paretobench.models.bounds.pruning import Bounds, NodeBounds, Targets, bounds_of
from paretobench.models.engine.arrays import ArraySteps, caps_of
from paretobench.models.links import ZERO_TAG, Links, LongSum, new_links
from paretobench.models.planning.plan import ZERO, new_plan, ranges
from paretobench.models.store import Store
from paretobench.primitives.fronts import take
from paretobench.primitives.packed import Packed, pack
from paretobench.primitives.types import Array, Floats, Ints, Points

PLANAR_STEPS_WORK = 30_000
"""With two columns, the rest of a chain that has taken so many pairs is quicker by `auto`."""
PLANAR_SETS_AT_ONCE = 64
"""Such a chain is pruned after so many sets, which `auto` adds in one call."""
LITTLE_PRUNING = 1 / 8
"""If bounds allow this share of an average solution's loss, `auto`'s own order gains more."""

Run = Callable[[Store, Bounds, Ints, float], int]
"""`Evaluator.run`."""


class _Chain(NamedTuple):
    """An order of adding sets, and the bounds of the partial sum that ends in each."""

    order: Ints
    excess: Floats
    outside: Floats


def _chain_of(sets: Packed, bounds: NodeBounds, targets: Targets) -> _Chain:
    """Set 0 stays first. A set has the more freedom, the less its second best loses on average."""
    values, begins = sets.points[:, : len(targets.by_column)].astype(float), sets.starts[:-1]
    weighted = np.einsum("ij,jk->ik", values, targets.by_column)
    lows, leasts = np.minimum.reduceat(values, begins), np.minimum.reduceat(weighted, begins)
    losses = (weighted - leasts.repeat(sets.sizes, axis=0))[:, targets.tightest]
    losses[losses == 0] = np.inf
    least_losses = np.minimum.reduceat(losses, begins).mean(axis=1)
    order = np.append(0, 1 + (-least_losses[1:]).argsort(kind="stable"))
    lows, leasts = lows[order, : len(bounds.excess)], leasts[order]

    def with_later_sets(of_sum: Floats, of_sets: Floats) -> Floats:
        later = np.zeros(of_sets.shape)
        later[:-1] = of_sets[:0:-1].cumsum(axis=0)[::-1]
        return of_sum + later

    excess, outside = with_later_sets(bounds.excess, lows), with_later_sets(bounds.outside, leasts)
    return _Chain(order, excess, outside)


def _prunes_little(sets: Packed, bounds: NodeBounds, targets: Targets) -> bool:
    """Whether the one region of a planar search allows much of what an average solution loses."""
    k, begins = targets.tightest[0], sets.starts[:-1]
    weighted = sets.points[:, :2] @ targets.weights[k]
    least = np.minimum.reduceat(weighted, begins).sum()
    mean = (np.add.reduceat(weighted, begins) / sets.sizes).sum()
    return bool(targets.tops[0, k] - bounds.outside[k] - least >= LITTLE_PRUNING * (mean - least))


class _Added(NamedTuple):
    """The trail through some sets that were added to a partial sum, which is the first witness."""

    before: Trail
    numbers: Ints
    witnesses: Any

    def step_back(self, rows: Ints, chosen: Ints) -> Iterable[tuple[Trail, Ints]]:
        behind = self.witnesses[rows]
        chosen[self.numbers] = behind[:, 1:].T
        return [(self.before, behind[:, 0].copy())]


class _Linked(NamedTuple):
    """The trail through a chain of steps, each of which adds the next set in `order`."""

    links: Array
    tags: Array
    order: Ints

    def step_back(self, rows: Ints, chosen: Ints) -> Iterable[tuple[Trail, Ints]]:
        tags = self.tags.take(rows)
        for number in self.order[::-1].tolist():
            links = self.links.take(tags, axis=0)
            tags, chosen[number] = links[:, 1], ~links[:, 2]
        return ()


class _PartialSum(NamedTuple):
    points: Points
    trail: Trail
    added: int
    """The number of sets behind it, from the start of the chain."""


def _by_auto(steps: ArraySteps, sets: Packed, bounds: NodeBounds) -> tuple[Points, Witnesses]:
    job, caps, width = steps.new_job(), caps_of(bounds, sets.points), steps.store.plan.compared
    compared = Packed(steps.compared(sets.points), sets.starts)
    job.progress = None if len(bounds.outside) else steps.progress
    if width == 2:
        points, witnesses = add_sets(compared, job, caps, any_order=True)
    else:  # these fronts are in no order, which only the methods for more objectives allow
        points, witnesses = Terms(compared, range(len(sets)), caps, add_in_space, job).total()
    assert witnesses is not None
    if not len(points):
        return sets.points[:0], witnesses
    if sets.points.shape[1] > width:
        others, starts = sets.points[:, width:], sets.starts[:-1]
        sums = [take(others, block + starts).sum(axis=1) for block in blocks(witnesses)]
        points = np.hstack((points, np.concatenate(sums)))
    return points, witnesses


def _one_at_a_time(
    steps: ArraySteps, sets: Packed, chain: _Chain, regions: int, run: Run
) -> _PartialSum:
    """Add the sets of a chain as a plan of its own; with two columns, only the first few."""
    targets, count, compared = steps.bounds.targets, len(sets), steps.store.plan.compared
    lefts = np.append(ZERO, np.arange(count, 2 * count - 1))
    plan = new_plan(count, sets.points, np.arange(count + 1), lefts, chain.order)
    plan = plan._replace(compared=compared)
    store = Store(plan, sets.points, sets.sizes, Links(), tracks_regions=len(targets.tops) > 1)
    slots = np.tile(np.arange(count), 2)  # the sets are not evaluated, so theirs do not matter
    excess = chain.excess.take(slots, axis=0) if chain.excess.size else np.empty((0, 0))
    bounds = Bounds(excess, slots, chain.outside, np.full(count, regions), targets)
    most_work = PLANAR_STEPS_WORK if compared == 2 else math.inf
    added = run(store, bounds, np.arange(count, 2 * count), most_work)
    total, tags = store.front(count + added - 1)
    store.links.settle(tags)
    links = store.links.table[: store.links.used.item()].copy()
    return _PartialSum(total, _Linked(links, tags.copy(), chain.order[:added]), added)


def _along_chain(
    steps: ArraySteps, sets: Packed, bounds: NodeBounds, run: Run
) -> tuple[Points, Witnesses, int]:
    """Add the sets one at a time while the partial sums are small, and the rest by `auto`."""
    chain, work = _chain_of(sets, bounds, steps.bounds.targets), 0
    total, trail, added = _one_at_a_time(steps, sets, chain, bounds.regions, run)
    while added < len(sets) and len(total):
        numbers = chain.order[added : added + PLANAR_SETS_AT_ONCE]
        added += len(numbers)
        own = NodeBounds(chain.excess[added - 1], chain.outside[added - 1], bounds.regions)
        total, witnesses = _by_auto(steps, pack([total, *map(sets.__getitem__, numbers)]), own)
        work += len(total) * len(numbers)
        kept = steps.useful(total, own)
        total, trail = take(total, kept), _Added(trail, numbers, picked(witnesses, kept))
        if steps.progress:
            steps.progress(added - 1, len(sets) - 1, len(total))
    return total, LazyWitnesses(trail, np.arange(len(total)), len(sets)), work


def _sum_of(
    steps: ArraySteps, sets: Packed, bounds: NodeBounds, run: Run
) -> tuple[Points, Witnesses, int]:
    """The sum, its witnesses, and the work that `run` has not counted."""
    if len(sets) == 1:
        return sets.points, np.zeros((1, 1), np.int64), 0
    if not len(bounds.outside):
        return *_by_auto(steps, sets, bounds), 0
    is_planar, are_many = steps.store.plan.compared == 2, len(sets) > PLANAR_SETS_AT_ONCE
    if is_planar and are_many and _prunes_little(sets, bounds, steps.bounds.targets):
        points, witnesses = _by_auto(steps, sets, bounds)
        return points, witnesses, len(points) * len(sets)
    return _along_chain(steps, sets, bounds, run)


def add_long_sum(steps: ArraySteps, node: int, run: Run) -> int:
    """Store the front of a long step. Returns the work that `run` has not counted."""
    store, plan, fronts = steps.store, steps.store.plan, steps.store.fronts
    parts = plan.lefts[slice(*plan.firsts[node - plan.sets :][:2])]
    starts, sizes = fronts.starts.take(parts), fronts.sizes.take(parts)
    if not sizes.all():
        store.put(node, fronts.points[:0], np.empty((0, 3), np.int32))
        return 0
    # The parts that have one point left are added at once, and make up set 0.
    open_parts = np.flatnonzero(sizes > 1)
    open_parts = open_parts[sizes[open_parts].argsort(kind="stable")]
    settled = np.ascontiguousarray(take(fronts.points, starts[sizes == 1]).T).sum(axis=1)
    rows, begins = ranges(starts[open_parts], sizes[open_parts])
    sets = Packed(np.vstack((settled, take(fronts.points, rows))), np.append(0, begins + 1))

    bounds = bounds_of(steps.bounds, node)
    points, all_witnesses, work = _sum_of(steps, sets, bounds, run)
    kept, (rows, begins) = steps.useful(points, bounds), ranges(starts, sizes)
    witnesses = picked(all_witnesses, kept)
    assert witnesses is not None
    long_sums = store.links.long_sums
    long_sums.append(LongSum(fronts.tags.take(rows), begins, open_parts, witnesses))
    links = new_links(~(len(long_sums) - 1), ~np.arange(len(kept)), ZERO_TAG)
    store.put(node, take(points, kept), links)
    return work
