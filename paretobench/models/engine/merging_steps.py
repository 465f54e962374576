"""Doing the nodes of a plan with an allowed error.

A point is then a real solution with a *bound*, which is nowhere above any solution that it stands
for. The compared columns hold the bound, and the real objectives ride along as the last columns.
So the exact steps are right for such points too, and only the large fronts need merging.
"""

import numpy as np

from paretobench.algorithms.base.job import Progress
from paretobench.models.bounds.passes import Around, Bounds
from paretobench.models.engine.steps import Steps, links_of
from paretobench.models.planning.plan import ALONE, Plan
from paretobench.models.store import Store
from paretobench.models.thinning.allowances import Allowances, Side, raised
from paretobench.primitives.fronts import take
from paretobench.primitives.switch import GiveUpError, is_plain
from paretobench.primitives.types import INT_MAX, Array, Floats, Ints, Points

MERGED_FROM_COLUMNS, MERGED_FROM_PAIRS = 4, 3000
"""With fewer columns, the exact sum is a few times its thinned size, and quicker to form first."""
THINNED_FROM_POINTS = 400
PLANAR_TIMES = 16
"""Exact steps in two columns are cheap, so their fronts may be so many times as large."""
TOP_THINNED_FROM_POINTS = 30_000
"""Where no later step needs a share of the error. The last choice beats a sweep, but is slower."""


def _leave_numpy() -> None:
    """What is merged depends on the order of the points, so the kernels must do all of it."""
    if is_plain():
        raise GiveUpError


class MergingSteps(Steps):
    def __init__(
        self,
        plan: Plan,
        store: Store,
        bounds: Bounds,
        progress: Progress,
        allowances: Allowances,
        objectives: int,
    ) -> None:
        super().__init__(plan, store, bounds, progress)
        width = store.shelves.points.shape[1] - objectives
        self._reals = [*range(width, width + objectives), *range(objectives, plan.compared)]
        self._allowances, self._carries = allowances, width > plan.compared
        self._most = THINNED_FROM_POINTS * (PLANAR_TIMES if plan.compared == 2 else 1)
        self._candidates, self._foresees = self._most, False  # the kernel thins nothing

    def run(self, nodes: Ints, done: int) -> None:
        if not done:  # the kernel would take a large set as it stands
            sets = nodes[: self._plan.sets]
            is_large = self._store.shelves.sizes[sets] > self._most
            nodes = np.concatenate((sets[is_large], sets[~is_large], nodes[len(sets) :]))
            done = int(is_large.sum())
            for turn, node in enumerate(nodes[:done].tolist()):
                self._do(node, turn, False)
                self._store.shrink(node, *self._thinned(*self._store.front(node)))
        super().run(nodes, done)

    def _union(self, step: int, around: Around) -> tuple[Points, Array]:
        found, (first, end) = super()._union(step, around), self._plan.firsts[step : step + 2]
        if end == first + 1 and (self._sizes(first)[0] == 1 or self._merges(first)):
            return found
        return self._thinned(*found)

    def _sizes(self, way: int) -> list[int]:
        """Of an alternative's two sides, the smaller first."""
        sides = self._plan.lefts[way], self._plan.rights[way]
        return sorted(
            1 if node == ALONE else self._store.shelves.sizes.item(node) for node in sides
        )

    def _merges(self, way: int) -> bool:
        few, many = self._sizes(way)
        is_large = few > 1 and few * many > MERGED_FROM_PAIRS
        return is_large and self._plan.compared >= MERGED_FROM_COLUMNS

    def _side(self, points: Points, amounts: Floats, most: int) -> Side:
        bounds, reals = self._compared(points), points.take(self._reals, axis=1)
        return Side(bounds, np.maximum(raised(bounds, amounts, most), reals), reals)

    def _thinned(self, points: Points, links: Array) -> tuple[Points, Array]:
        """Of the front of the present node. `links` may be tags."""
        is_top = self._allowances.is_top(self._node)
        if len(points) <= (TOP_THINNED_FROM_POINTS if is_top else self._most):
            return points, links
        _leave_numpy()
        from paretobench.models.thinning.sweep import swept

        if (points[1:, 0] < points[:-1, 0]).any():
            order = points[:, 0].argsort(kind="stable")
            points, links = take(points, order), links.take(order, axis=0)
        amounts = self._allowances.of_node(self._node, self._compared(points))
        bounds, rows = swept(self._side(points, amounts, INT_MAX), self._tell)
        kept = self._front_rows(bounds)
        points = take(points, rows[kept])
        points[:, : self._plan.compared] = take(bounds, kept)
        return points, links.take(rows[kept], axis=0)

    def _sum_of(self, way: int, around: Around) -> tuple[Points, Array]:
        if not self._merges(way):
            return super()._sum_of(way, around)
        _leave_numpy()
        from paretobench.models.thinning.merging import merged_sum

        nodes = self._plan.lefts.item(way), self._plan.rights.item(way)
        (p, of_p), (q, of_q) = map(self._store.front, nodes)
        amounts = self._allowances.of_sides(self._node, nodes, *map(self._compared, (p, q)))
        tops = [int(each[:, self._reals].max(initial=0)) for each in (p, q)]
        room = max(0, INT_MAX - sum(tops)) // 2  # so that two needs add up without overflow
        first, second = map(self._side, (p, q), amounts, [top + room for top in tops])
        bounds, pairs = merged_sum(first, second, around, self._bounds.targets, self._tell)
        kept = self._front_rows(bounds)
        rows, columns = take(pairs, kept).T
        points = take(p, rows) + take(q, columns)
        points[:, : self._plan.compared] = take(bounds, kept)
        return points, links_of(way, of_p.take(rows), of_q.take(columns))
