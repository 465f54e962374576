"""Doing the nodes of a plan: small ones in one kernel, and the others by `auto`."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms import plain
from paretobench.algorithms.auto.pair import add_pair
from paretobench.algorithms.auto.space import add_in_space
from paretobench.algorithms.auto.sums import add_sets
from paretobench.algorithms.base.growth import Growth
from paretobench.algorithms.base.job import Caps, Job, Progress
from paretobench.algorithms.many.terms import Terms
from paretobench.algorithms.many.trails import Joined, Trail, Whole
from paretobench.algorithms.many.windows import sum_within
from paretobench.algorithms.many.witnesses import LazyWitnesses, Witnesses, blocks, picked
from paretobench.models.bounds.passes import Around, Bounds, Targets, useful_rows
from paretobench.models.engine.goal import unbeaten_rows
from paretobench.models.planning.plan import ALONE, Plan, added_next
from paretobench.models.store import LongSum, Store, rows_of
from paretobench.primitives.fronts import take
from paretobench.primitives.packed import Packed, pack
from paretobench.primitives.switch import is_plain, spend
from paretobench.primitives.types import INT_MAX, Array, Floats, Ints, Points

KERNEL_PLANAR_PAIRS = 1 << 18
KERNEL_PLANAR_CANDIDATES = 1 << 17
KERNEL_OTHER_CANDIDATES = 400
"""The most that the kernel takes: pairs in a sum of two columns, and candidates in a whole step."""
PRUNED_FIRST_ROWS = 64
"""With weighted bounds and so few rows on one side, pairs are pruned before they are compared."""
PLANAR_SETS_AT_ONCE = 64
"""With two columns, a long sum is pruned after so many sets. `auto` adds them in one call."""
PAIRS_PRUNED_AT_ONCE = 1 << 20
_STEP_SECONDS = 4e-5


class _Onto(NamedTuple):
    """The trail through some sets that were added to a partial sum. That is the first witness."""

    before: Trail
    numbers: list[int]
    witnesses: Any

    def step_back(self, rows: Ints, chosen: Ints) -> Iterable[tuple[Trail, Ints]]:
        behind = self.witnesses[rows]
        chosen[self.numbers] = behind[:, 1:].T
        return [(self.before, behind[:, 0].copy())]


class Steps:
    """One evaluation of a plan, under fixed bounds."""

    def __init__(self, plan: Plan, store: Store, bounds: Bounds, progress: Progress) -> None:
        self._plan, self._store, self._bounds, self._progress = plan, store, bounds, progress
        self._carries = store.shelves.points.shape[1] > plan.compared > 1
        """Then ties decide the other columns, and must fall alike with and without kernels."""
        self._candidates = (
            KERNEL_PLANAR_CANDIDATES if plan.compared == 2 else KERNEL_OTHER_CANDIDATES
        )
        self._foresees, self._growths = plan.compared > 2, dict[int, Growth]()
        self._node = self._turn = self._turns = 0
        self.work = 0
        """The points that have been stored or traced."""

    def run(self, nodes: Ints, done: int) -> None:
        """Do the nodes in their order. The first `done` have fronts, and are only pruned."""
        self._turns = len(nodes)
        if is_plain() or self._carries:
            for at in range(len(nodes)):
                self._do(nodes.item(at), at, at < done)
            return
        from paretobench.models.engine import pairs, small

        plan, store, weightings = self._plan, self._store, self._bounds.outside.shape[1]
        scratch = small.new_scratch(self._candidates, store.shelves.points.dtype, weightings)
        turn = 0
        while turn < len(nodes):
            turn, needed = small.advance(
                plan, store.shelves, self._bounds, nodes, turn, done, KERNEL_PLANAR_PAIRS, scratch
            )
            if needed == pairs.TOO_LARGE:
                self._do(nodes.item(turn), turn, False)
                turn += 1
            elif needed:
                store.make_room(turn, needed)
            if self._progress and turn:
                self._turn = turn
                self._tell(store.shelves.sizes.item(nodes[turn - 1]))

    @property
    def _is_last(self) -> bool:
        return self._node == self._plan.nodes - 1

    def _tell(self, points: int) -> None:
        if self._progress:
            sets = self._plan.sets
            self._progress(max(self._turn - sets, 0), self._turns - sets, points)

    def _around(self, node: int) -> Around:
        excess, outside, _ = self._bounds
        return (
            excess[node] if len(excess) else np.empty(0),
            outside[node] if len(outside) else np.empty(0),
        )

    def _do(self, node: int, turn: int, is_done: bool) -> None:
        spend(_STEP_SECONDS)
        self._node, self._turn = node, turn
        step, around = node - self._plan.sets, self._around(node)
        if is_done or step < 0:
            points, tags = self._store.front(node)
            rows = self._useful(points, around)
            rows = rows if is_done else rows[self._front_rows(take(points, rows))]
            self._store.shrink(node, take(points, rows), tags.take(rows) if is_done else ~rows)
        elif self._plan.is_long[step]:
            self._store.put(node, turn, *self._long_sum(node, around))
        else:
            self._store.put(node, turn, *self._union(step, around))
        self._tell(self._store.shelves.sizes.item(node))

    def _compared(self, points: Points) -> Points:
        return np.ascontiguousarray(points[:, : self._plan.compared])

    def _front_rows(self, points: Points) -> Ints:
        return unbeaten_rows(points[:, : self._plan.compared])

    def _useful(self, points: Points, around: Around) -> Ints:
        if not len(around[0]):
            return np.arange(len(points))
        if is_plain():
            return plain.useful_rows(points, *around, *self._bounds.targets[:2])
        return useful_rows.compiled(points, *around, self._bounds.targets)

    def _job(self, around: Around, like: Points) -> tuple[Job, Caps | None]:
        job, caps = Job(witnesses=True), (-around[0]).tolist()
        job.ties_decide = self._carries
        if not caps or min(caps) == np.inf:
            return job, None
        if like.dtype.kind == "i":
            caps = [int(np.floor(min(max(most, -(2.0**63)), 2.0**63))) for most in caps]
            caps = [min(most, INT_MAX) for most in caps]
        return job, tuple(caps)

    def _add(self, p: Points, q: Points, around: Around) -> tuple[Points, Ints]:
        """The useful part of the sum of two non-empty fronts, and its pairs of rows."""
        compared, fewer = self._plan.compared, min(len(p), len(q))
        if compared > 2 and (fewer == 1 or (len(around[1]) and fewer <= PRUNED_FIRST_ROWS)):
            return self._pruned_first(p, q, around)
        if compared == 1:
            pairs: Ints | None = np.zeros((1, 2), np.int64)
        else:
            job, caps = self._job(around, p)
            job.caps, own = caps, (self._compared(p), self._compared(q))
            if compared > 2:
                points, pairs = add_in_space(*own, job)
            else:
                points, pairs = sum_within(add_pair, *own, job) if caps else add_pair(*own, job)
        assert pairs is not None
        if compared == 1 or p.shape[1] > compared:
            points = take(p, pairs[:, 0]) + take(q, pairs[:, 1])
        if not len(around[0]):
            return points, pairs
        rows = self._useful(points, around)
        return take(points, rows), take(pairs, rows)

    def _pruned_first(self, p: Points, q: Points, around: Around) -> tuple[Points, Ints]:
        found, places, some = [], [], PAIRS_PRUNED_AT_ONCE // len(q) + 1
        for start in range(0, len(p), some):
            sums = (p[start : start + some, None] + q).reshape(-1, p.shape[1])
            rows = self._useful(sums, around)
            found.append(take(sums, rows))
            places.append(rows + start * len(q))
        points, pairs = np.concatenate(found), np.concatenate(places)
        # A front that is only moved stays one, but for rounding, which the last step sees to.
        if min(len(p), len(q)) > 1 or self._is_last:
            rows = self._front_rows(points)
            points, pairs = take(points, rows), pairs.take(rows)
        return points, np.column_stack(np.divmod(pairs, len(q)))

    def _union(self, step: int, around: Around) -> tuple[Points, Array]:
        """The front of a step, and its links. Sums come last, and are skipped if beaten."""
        plan, store = self._plan, self._store
        found, sums = [(store.shelves.points[:0], np.empty((0, 3), np.int32))], []
        for way in range(plan.firsts[step], plan.firsts[step + 1]):
            points, tags = store.front(plan.lefts[way])
            if plan.rights[way] == ALONE:
                if plan.scalings[step] >= 0:
                    points = points * plan.factors[plan.scalings[step]]
                    points = points + plan.rounders - plan.rounders
                rows = self._useful(points, around)
                found.append((take(points, rows), links_of(way, tags.take(rows), ALONE)))
            elif len(points) and store.shelves.sizes[plan.rights[way]]:
                sums.append(way)
        if len(found) == 1 and len(sums) == 1:
            front = self._sum_of(sums[0], around)
            if self._foresees and not len(around[0]):
                self._foresee(step, front[0])
            return front
        ideals = np.array([self._ideal(plan.lefts[w]) + self._ideal(plan.rights[w]) for w in sums])
        ranks = ideals.argsort(axis=0).argsort(axis=0).sum(axis=1) if sums else ideals
        is_one_front = len(found) == 2 and plan.scalings[step] < 0 and not self._is_last
        front = found[1] if is_one_front or (len(found) == 2 and sums) else self._united(found)
        for at in ranks.argsort(kind="stable"):
            if not (front[0][:, : plan.compared] <= ideals[at]).all(axis=1).any():
                front = self._united([front, self._sum_of(sums[at], around)])
        return front

    def _foresee(self, step: int, front: Points) -> None:
        """A sum of a few parts is a chain of steps, each of which adds a part to the one before."""
        plan, sizes, way = self._plan, self._store.shelves.sizes, self._plan.firsts.item(step)
        before, added = plan.lefts.item(way), plan.rights.item(way)
        growth = self._growths.pop(before, None) or Growth(sizes.item(before))
        self._growths[self._node] = growth
        coming = itertools.takewhile(bool, map(sizes.item, added_next(plan, step)))
        growth.check(sizes.item(added), front[:, : plan.compared], coming)

    def _sum_of(self, way: int, around: Around) -> tuple[Points, Array]:
        (p, of_p), (q, of_q) = map(
            self._store.front, (self._plan.lefts[way], self._plan.rights[way])
        )
        points, pairs = self._add(p, q, around)
        return points, links_of(way, of_p.take(pairs[:, 0]), of_q.take(pairs[:, 1]))

    def _ideal(self, node: int) -> Array:
        return np.array(
            [each.min() for each in self._store.front(node)[0].T[: self._plan.compared]]
        )

    def _united(self, found: list[tuple[Points, Array]]) -> tuple[Points, Array]:
        points, links = (np.concatenate(each) for each in zip(*found, strict=True))
        rows = self._front_rows(points)
        return take(points, rows), take(links, rows)

    def _long_sum(self, node: int, around: Around) -> tuple[Points, Array]:
        """The parts that have one point left are added at once, and then the open ones."""
        plan, shelves, step = self._plan, self._store.shelves, node - self._plan.sets
        parts = plan.lefts[plan.firsts[step] : plan.firsts[step + 1]]
        starts, sizes = shelves.starts.take(parts), shelves.sizes.take(parts)
        if not sizes.all():
            return shelves.points[:0], np.empty((0, 1), np.int32)
        open_parts = np.flatnonzero(sizes > 1)
        open_parts = open_parts[sizes[open_parts].argsort(kind="stable")]
        settled = np.ascontiguousarray(take(shelves.points, starts[sizes == 1]).T).sum(axis=1)
        rows, begins = rows_of(starts[open_parts], sizes[open_parts])
        sets = Packed(np.vstack((settled, take(shelves.points, rows))), np.append(0, begins + 1))
        at_once = PLANAR_SETS_AT_ONCE if plan.compared == 2 else 1
        if len(sets) == 1 or (len(around[1]) and len(sets) > at_once):
            points, witnesses = self._in_a_pruned_chain(sets, around, at_once)
        else:
            points, witnesses = self._by_auto(sets, around)
        kept, (rows, begins) = self._useful(points, around), rows_of(starts, sizes)
        chosen = picked(witnesses, kept)
        assert chosen is not None
        self._store.long_sums[node] = LongSum(shelves.tags.take(rows), begins, open_parts, chosen)
        return take(points, kept), ~np.arange(len(kept), dtype=np.int32)[:, None]

    def _by_auto(self, sets: Packed, around: Around) -> tuple[Points, Witnesses]:
        job, caps = self._job(around, sets.points)
        compared = Packed(self._compared(sets.points), sets.starts)
        job.progress = None if len(around[1]) else self._progress
        if self._plan.compared == 2:
            points, witnesses = add_sets(compared, job, caps, any_order=True)
        else:  # these fronts are in no order, which only the methods for more objectives allow
            points, witnesses = Terms(compared, range(len(sets)), caps, add_in_space, job).total()
        assert witnesses is not None
        self.work += len(points) * len(sets) // 64
        if self._carries and len(points):
            carried = sets.points[:, self._plan.compared :]
            sums = [
                take(carried, block + sets.starts[:-1]).sum(axis=1) for block in blocks(witnesses)
            ]
            points = np.hstack((points, np.concatenate(sums)))
        return points if len(points) else sets.points[:0], witnesses

    def _in_a_pruned_chain(
        self, sets: Packed, around: Around, at_once: int
    ) -> tuple[Points, Witnesses]:
        """Some sets at a time, the least open first: each of those leaves little room for more."""
        total = sets[0]
        trail: Trail = Whole(0)
        turns = [*_turns(sets, around, self._bounds.targets)] if len(sets) > 1 else []
        for first in range(0, len(turns), at_once):
            numbers, bounds = zip(*turns[first : first + at_once], strict=True)
            if at_once == 1:
                total, pairs = self._add(total, sets[numbers[0]], bounds[0])
                trail = Joined((trail, Whole(numbers[0])), pairs)
            else:
                some = pack([total, *(sets[number] for number in numbers)])
                total, witnesses = self._by_auto(some, bounds[-1])
                kept = self._useful(total, bounds[-1])
                total, trail = take(total, kept), _Onto(trail, [*numbers], picked(witnesses, kept))
            self.work += len(total)
            if self._progress:
                self._progress(first + len(numbers), len(turns), len(total))
            if not len(total):
                break
        return total, LazyWitnesses(trail, np.arange(len(total)), len(sets))


def _turns(sets: Packed, around: Around, targets: Targets) -> Iterator[tuple[int, Around]]:
    """The sets after the first in their order of adding, and the bounds on the sum up to each.

    A set is the more open, the less its second best point loses under some weighting.
    """
    values, begins = sets.points[:, : len(targets.weights)].astype(float), sets.starts[:-1]
    weighted = np.einsum("ij,jk->ik", values, targets.weights)
    lows, leasts = np.minimum.reduceat(values, begins), np.minimum.reduceat(weighted, begins)
    losses = (weighted - leasts.repeat(sets.sizes, axis=0))[:, targets.tightest]
    losses[losses == 0] = np.inf
    order = 1 + (-np.minimum.reduceat(losses, begins).min(axis=1)[1:]).argsort(kind="stable")

    def with_the_rest(own: Floats, of_sets: Floats) -> Floats:
        return own + np.vstack((of_sets[order[:0:-1]].cumsum(axis=0)[::-1], np.zeros(len(own))))

    bounds = zip(with_the_rest(around[0], lows), with_the_rest(around[1], leasts), strict=True)
    return zip(order.tolist(), bounds, strict=True)


def links_of(way: int, left_tags: Array, right_tags: Array | int) -> Array:
    links = np.empty((len(left_tags), 3), np.int32)
    links[:, 0], links[:, 1], links[:, 2] = way, left_tags, right_tags
    return links
