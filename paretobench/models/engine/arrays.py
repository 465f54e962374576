"""Computing the front of one node by array operations and `auto`. Loads no numba."""

import itertools

import numpy as np

from paretobench.algorithms.auto.pair import add_pair
from paretobench.algorithms.auto.space import add_in_space
from paretobench.algorithms.base.growth import Growth
from paretobench.algorithms.base.job import Caps, Job, Progress
from paretobench.algorithms.many.windows import sum_within
from paretobench.models.bounds.pruning import Bounds, NodeBounds, Targets, bounds_of
from paretobench.models.goal import unbeaten_rows
from paretobench.models.links import new_links
from paretobench.models.planning.plan import added_next
from paretobench.models.store import Store
from paretobench.models.thinning.labels import Thinning
from paretobench.primitives.fronts import take
from paretobench.primitives.switch import is_plain, spend
from paretobench.primitives.types import INT_MAX, Array, Ints, Points

PRUNED_FIRST_ROWS = 64
"""With weighted bounds and so few rows on one side, pairs are pruned before they are compared."""
PAIRS_PRUNED_AT_ONCE = 1 << 20
_SECONDS_PER_WAY = 4e-5

Linked = tuple[Points, Array]
"""Some points, and the link of each."""


def caps_of(bounds: NodeBounds, like: Points) -> Caps | None:
    """The most that each compared column of a node may be. None if it has no limit."""
    caps = (-bounds.excess).tolist()
    if not caps or min(caps) == np.inf:
        return None
    if like.dtype.kind == "i":
        caps = [min(int(np.floor(min(max(most, -(2.0**63)), 2.0**63))), INT_MAX) for most in caps]
    return tuple(caps)


def useful_rows(points: Points, bounds: NodeBounds, targets: Targets) -> Ints:
    """The rows that pass the bounds of their node."""
    if not bounds.prunes:
        return np.arange(len(points))
    if not is_plain():
        from paretobench.models.bounds.reach import list_useful

        rows = np.empty(len(points), np.int64)
        return rows[: list_useful(points, bounds, targets, rows)]
    excess, outside, regions = bounds
    rows = np.flatnonzero((points[:, : len(excess)] + excess <= 0).all(axis=1))
    if not len(outside) or not len(rows):
        return rows
    reached = [tops for bit, tops in enumerate(targets.tops) if regions >> bit & 1]
    spend(3e-5 + len(reached) * (1e-5 + 2e-9 * len(rows) * len(outside)))
    sums = take(points, rows)[:, : len(targets.by_column)] @ targets.by_column + outside
    return rows.compress(np.any([(sums <= tops).all(axis=1) for tops in reached], axis=0))


class ArraySteps:
    def __init__(
        self,
        store: Store,
        bounds: Bounds,
        thinning: Thinning | None,
        ties_decide: bool,
        progress: Progress,
    ) -> None:
        self.store, self.bounds, self.progress = store, bounds, progress
        self._plan, self._thinning, self._ties_decide = store.plan, thinning, ties_decide
        self._growths: dict[int, Growth] = {}
        self._last_merged = -1

    def report(self, node: int, points: int) -> None:
        """Tell the caller which step is being done, and the size of its front."""
        if self.progress:
            plan = self._plan
            self.progress(max(node - plan.sets, 0), plan.nodes - plan.sets, points)

    def new_job(self) -> Job:
        job = Job(witnesses=True)
        job.ties_decide, job.any_witness = self._ties_decide, True
        return job

    def compared(self, points: Points) -> Points:
        return np.ascontiguousarray(points[:, : self._plan.compared])

    def useful(self, points: Points, bounds: NodeBounds) -> Ints:
        return useful_rows(points, bounds, self.bounds.targets)

    def pairs_of(self, node: int) -> int:
        """The pairs of points in all ways of a step. None count for a set or a long step."""
        step, sizes = node - self._plan.sets, self.store.fronts.sizes
        if step < 0 or self._plan.is_long[step]:
            return 0
        ways = slice(*self._plan.firsts[step : step + 2])
        return int(sizes[self._plan.lefts[ways]] @ sizes[self._plan.rights[ways]])

    def compute(self, node: int) -> None:
        """Store the front of a set, or of a step that is not long."""
        bounds = bounds_of(self.bounds, node)
        if node >= self._plan.sets:
            self.store.put(node, *self._union(node, bounds))
            return
        spend(_SECONDS_PER_WAY)
        points, tags = self.store.front(node)
        rows = self.useful(points, bounds)
        if len(rows) > 1:
            rows = rows[self._front_rows(take(points, rows))]
        self.store.replace(node, take(points, rows), tags.take(rows))

    def thin(self, node: int) -> None:
        """Thin a large front, unless its sum was merged already or it only moves a thin one."""
        thinning, step = self._thinning, node - self._plan.sets
        if not thinning or self.store.fronts.sizes[node] <= thinning.most_points:
            return
        if step >= 0 and self._plan.firsts[step + 1] == self._plan.firsts[step] + 1:
            way = self._plan.firsts.item(step)
            if way == self._last_merged or self._sizes(way)[0] == 1:
                return
        points, tags = self.store.front(node)
        origin = self._plan.node_origins.item(node)
        if thinned := thinning.thinned(origin, points, lambda size: self.report(node, size)):
            self.store.replace(node, thinned[0], tags.take(thinned[1]))

    def _front_rows(self, points: Points) -> Ints:
        return unbeaten_rows(points[:, : self._plan.compared])

    def _sizes(self, way: int) -> list[int]:
        """The sizes of a way's two fronts, the smaller first."""
        sizes = self.store.fronts.sizes
        return sorted((sizes.item(self._plan.lefts[way]), sizes.item(self._plan.rights[way])))

    def _union(self, node: int, bounds: NodeBounds) -> Linked:
        """The front of all ways of a step. Sums come last, and are skipped if they are beaten."""
        plan, step = self._plan, node - self._plan.sets
        ways = range(plan.firsts[step], plan.firsts[step + 1])
        spend(_SECONDS_PER_WAY * len(ways))
        sizes = {way: self._sizes(way) for way in ways}
        moved = [way for way, (few, _) in sizes.items() if few == 1]
        sums = [way for way, (few, _) in sizes.items() if few > 1]
        if len(sums) == 1 and not moved:
            front = self._sum(node, sums[0], bounds)
            if plan.compared > 2 and not bounds.prunes and not self._thinning:
                self._foresee(node, front[0])
            return front
        pieces = [self._all_pairs(node, way, bounds) for way in moved]
        # A front that is only moved stays one, but for rounding. Sums of two columns need it
        # strictly sorted; with more columns it is enough to filter at the root.
        stays_a_front = plan.scalings[step] < 0 and plan.compared > 2 and node < plan.nodes - 1
        if len(pieces) == 1 and not sums and stays_a_front:
            return pieces[0]
        front, pieces = self._united(pieces), []
        if not sums:
            return front
        ideals = np.array([self._ideal(way) for way in sums])
        for at in ideals.argsort(axis=0).argsort(axis=0).sum(axis=1).argsort(kind="stable"):
            few, many = sizes[sums[at]]
            is_worth_a_test = 8 * few * many > len(front[0])
            if is_worth_a_test and (front[0][:, : plan.compared] <= ideals[at]).all(axis=1).any():
                continue
            pieces.append(self._sum(node, sums[at], bounds))
            if 4 * len(pieces) * len(pieces[-1][0]) >= len(front[0]):  # seldom, as the front grows
                front, pieces = self._united([front, *pieces]), []
        return self._united([front, *pieces]) if pieces else front

    def _united(self, pieces: list[Linked]) -> Linked:
        if not pieces:
            return self.store.fronts.points[:0], np.empty((0, 3), np.int32)
        points, links = (np.concatenate(each) for each in zip(*pieces, strict=True))
        rows = self._front_rows(points)
        return take(points, rows), take(links, rows)

    def _sides(self, way: int) -> tuple[Points, Points]:
        """The two fronts of a way, the left one moved by the offset."""
        plan = self._plan
        p, q = self.store.front(plan.lefts[way])[0], self.store.front(plan.rights[way])[0]
        return p + plan.offsets[way] if len(plan.offsets) else p, q

    def _links(self, way: int, pairs: Ints) -> Array:
        plan = self._plan
        of_p, of_q = self.store.front(plan.lefts[way])[1], self.store.front(plan.rights[way])[1]
        return new_links(plan.way_origins[way], of_p.take(pairs[:, 0]), of_q.take(pairs[:, 1]))

    def _ideal(self, way: int) -> Array:
        """The least value of each compared column in a way."""
        p, q = (side.T[: self._plan.compared] for side in self._sides(way))
        return np.array([left.min() + right.min() for left, right in zip(p, q, strict=True)])

    def _all_pairs(self, node: int, way: int, bounds: NodeBounds) -> Linked:
        """The sums of a way that pass the bounds, dominated or not."""
        plan, (p, q) = self._plan, self._sides(way)
        scaling = plan.scalings[node - plan.sets]
        found, places, some = [], [], PAIRS_PRUNED_AT_ONCE // len(q) + 1
        for start in range(0, len(p), some):
            sums = (p[start : start + some, None] + q).reshape(-1, p.shape[1])
            if scaling >= 0:
                sums = sums * plan.factors[scaling] + plan.rounders - plan.rounders
            rows = self.useful(sums, bounds)
            found.append(take(sums, rows))
            places.append(rows + start * len(q))
        pairs = np.column_stack(np.divmod(np.concatenate(places), len(q)))
        return np.concatenate(found), self._links(way, pairs)

    def _sum(self, node: int, way: int, bounds: NodeBounds) -> Linked:
        """The useful part of the Pareto sum of a way's two fronts, which have several points."""
        plan, (p, q) = self._plan, self._sides(way)
        if self._thinning and self._thinning.merges(p, q):
            self._last_merged = way
            points, pairs = self._thinning.merged_sum(
                self.store, node, way, bounds, self.bounds.targets, lambda n: self.report(node, n)
            )
            return points, self._links(way, pairs)
        if plan.compared > 2 and len(bounds.outside) and min(len(p), len(q)) <= PRUNED_FIRST_ROWS:
            return self._united([self._all_pairs(node, way, bounds)])
        points, pairs = self._pareto_sum(p, q, bounds)
        if bounds.prunes:
            rows = self.useful(points, bounds)
            points, pairs = take(points, rows), take(pairs, rows)
        return points, self._links(way, pairs)

    def _pareto_sum(self, p: Points, q: Points, bounds: NodeBounds) -> tuple[Points, Ints]:
        job, plan = self.new_job(), self._plan
        job.caps = caps_of(bounds, p)
        # Adding an offset to floats can make two of them equal.
        rows = self._front_rows(p) if len(plan.offsets) and p.dtype.kind == "f" else None
        own = self.compared(p if rows is None else take(p, rows)), self.compared(q)
        if plan.compared > 2:
            points, pairs = add_in_space(*own, job)
        else:
            points, pairs = sum_within(add_pair, *own, job) if job.caps else add_pair(*own, job)
        assert pairs is not None
        if rows is not None:
            pairs = np.column_stack((rows.take(pairs[:, 0]), pairs[:, 1]))
        if p.shape[1] > plan.compared:
            points = take(p, pairs[:, 0]) + take(q, pairs[:, 1])
        return points, pairs

    def _foresee(self, node: int, front: Points) -> None:
        """Refuse a chain of sums that grows towards more points than fit."""
        plan, sizes, step = self._plan, self.store.fronts.sizes, node - self._plan.sets
        before, added = plan.lefts.item(plan.firsts[step]), plan.rights.item(plan.firsts[step])
        growth = self._growths.pop(before, None) or Growth(sizes.item(before))
        self._growths[node] = growth
        coming = itertools.takewhile(bool, map(sizes.item, added_next(plan, step)))
        growth.check(sizes.item(added), front[:, : plan.compared], coming)
