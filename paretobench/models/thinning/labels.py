"""Thinning the large fronts of a plan within an allowed error. Loads no numba until it thins.

A point is then a *label*: a real solution together with a *bound*, which is nowhere above any
solution that the label stands for. The compared columns hold the bound, and the objectives of the
real solution ride along as the last columns. So exact steps are right for labels too.
"""

import functools
from collections.abc import Callable

import numpy as np

from paretobench.models.bounds.pruning import NodeBounds, Targets
from paretobench.models.errors import raised
from paretobench.models.goal import ModelProblem, unbeaten_rows
from paretobench.models.store import Store
from paretobench.models.thinning.allowances import Allowances, Mergeable
from paretobench.primitives.fronts import take
from paretobench.primitives.switch import GiveUpError, is_plain
from paretobench.primitives.types import INT_MAX, Floats, Ints, Points

MERGED_FROM_PAIRS = 3000
"""With over three columns, a larger sum is thinned while it is added."""
SAMPLED_FROM_PAIRS, SAMPLED_ROWS, MERGED_FROM_SHARE = 200_000, 64, 0.5
"""With three, the exact sum is usually a few times its thinned size, and quicker to form first. So
a sum is merged only if it is large, and most sums of a sample of rows are not dominated."""
THINNED_FROM_POINTS = 400
PLANAR_TIMES = 16
"""Exact steps in two columns are cheap, so their fronts may be so many times as large."""
TOP_THINNED_FROM_POINTS = 30_000
"""For a node above which none needs a share of the error. The final selection keeps fewer points
than a sweep does, but is slower."""

Report = Callable[[int], object]
"""Is told the number of labels kept so far, now and then."""


def _leave_numpy() -> None:
    """What is merged depends on the order of the points, so the kernels must do all the steps."""
    if is_plain():
        raise GiveUpError


class Thinning:
    def __init__(self, problem: ModelProblem) -> None:
        self._task, self._compared = problem, problem.plan.compared
        count, width = problem.goal.objectives, problem.points.shape[1]
        self._real_columns = [*range(width - count, width), *range(count, self._compared)]
        self.most_points = THINNED_FROM_POINTS * (PLANAR_TIMES if self._compared == 2 else 1)
        """A front with up to so many points stays as it is."""

    @functools.cached_property
    def _allowances(self) -> Allowances:
        return Allowances(self._task)

    def tighten(self, points: Points) -> None:
        """Raise the bounds of the root's labels to what the limits imply, if any was lowered."""
        if "_allowances" in vars(self):
            self._allowances.tighten(points)

    def merges(self, p: Points, q: Points) -> bool:
        """Whether the sum of two fronts is to be thinned while it is added."""
        pairs = len(p) * len(q)
        if self._compared != 3:
            return self._compared > 3 and pairs > MERGED_FROM_PAIRS
        if pairs <= SAMPLED_FROM_PAIRS:
            return False
        _leave_numpy()
        p, q = (side[:: len(side) // SAMPLED_ROWS + 1, :3] for side in (p, q))
        sums = (p[:, None] + q).reshape(-1, 3)
        return len(unbeaten_rows(sums)) > MERGED_FROM_SHARE * len(sums)

    def _bounds(self, points: Points) -> Points:
        return np.ascontiguousarray(points[:, : self._compared])

    def _mergeable(self, points: Points, amounts: Floats, most: int) -> Mergeable:
        bounds, reals = self._bounds(points), points.take(self._real_columns, axis=1)
        return Mergeable(bounds, np.maximum(raised(bounds, amounts, most), reals), reals)

    def thinned(self, origin: int, points: Points, report: Report) -> tuple[Points, Ints] | None:
        """Fewer labels for the front of a node of the whole plan, and their rows; or None."""
        if self._allowances.is_top(origin) and len(points) <= TOP_THINNED_FROM_POINTS:
            return None
        _leave_numpy()
        from paretobench.models.thinning.sweep import swept

        order = points[:, 0].argsort(kind="stable")
        points = take(points, order)
        amounts = self._allowances.of_node(origin, self._bounds(points))
        bounds, rows = swept(self._mergeable(points, amounts, INT_MAX), report)
        kept = unbeaten_rows(bounds)
        points = take(points, rows[kept])
        points[:, : self._compared] = take(bounds, kept)
        return points, order.take(rows[kept])

    def merged_sum(
        self,
        store: Store,
        node: int,
        way: int,
        bounds: NodeBounds,
        targets: Targets,
        report: Report,
    ) -> tuple[Points, Ints]:
        """The thinned sum of a way's two fronts, and the pair of rows behind each label."""
        _leave_numpy()
        from paretobench.models.thinning.merging import merged_sum

        plan = store.plan
        sides = [plan.lefts.item(way), plan.rights.item(way)]
        p, q = (store.front(side)[0] for side in sides)
        origin, *origins = plan.node_origins[[node, *sides]].tolist()
        amounts = self._allowances.of_sides(origin, origins, self._bounds(p), self._bounds(q))
        if len(plan.offsets):
            p = p + plan.offsets[way]
        tops = [int(side[:, self._real_columns].max(initial=0)) for side in (p, q)]
        room = max(0, INT_MAX - sum(tops)) // 2  # so that two needs add up without overflow
        first, second = map(self._mergeable, (p, q), amounts, [top + room for top in tops])
        merged, pairs = merged_sum(first, second, bounds, targets, report)
        kept = unbeaten_rows(merged)
        pairs = take(pairs, kept)
        points = take(p, pairs[:, 0]) + take(q, pairs[:, 1])
        points[:, : self._compared] = take(merged, kept)
        return points, pairs
