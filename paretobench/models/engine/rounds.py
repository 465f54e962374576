"""Solving a model in which some columns are only limits. Most of its front is then of no use.

A round keeps only what could lie within some gap of the best weighted sums. What it finds shows how
wide a gap a better solution would need, and the gap grows until it is that wide.
"""

import itertools
import math
from collections.abc import Callable

import numpy as np

from paretobench.models.bounds.corners import open_corners
from paretobench.models.bounds.limits import Limits
from paretobench.models.bounds.multipliers import priced
from paretobench.models.bounds.passes import Bounds, Passes, Targets
from paretobench.models.engine.goal import Found, Goal, best_of
from paretobench.models.engine.steps import Steps
from paretobench.models.planning.plan import Plan
from paretobench.models.store import Store, rows_of
from paretobench.models.thinning.allowances import Errors
from paretobench.primitives.fronts import take
from paretobench.primitives.types import ROUNDING, Floats, Ints, Points

MOST_DIRECTIONS = 60
PLANAR_DIRECTIONS = 17
MOST_OUTSIDES = 1 << 25
"""Nodes times weightings."""
OTHER_PRICES = (0.03, 0.15, 0.6)
"""Prices that are off by these shares bound partial solutions that use too much or too little."""
FIRST_OPEN_ROWS = 24
"""The first gap lets so many rows in, beside the best of each set."""
CHEAP_WORK = 20_000
QUICK_GROWTH, CAREFUL_GROWTH = 2.0, 1.4
"""The least growth of the gap, after a round that was cheap or was not."""
WORK_GROWTH = 4.0
"""The gap grows more if the work would otherwise grow by less than this."""
SHARES_OF_THE_ERROR = (1, 0.5, 0.1, 0.01, 0.001)


def _directions(objectives: int, most: int) -> Floats:
    """Evenly spread weights that add up to 1. They include each objective alone."""
    parts = 1
    while objectives > 1 and math.comb(parts + objectives, objectives - 1) <= most:
        parts += 1
    spread = itertools.combinations_with_replacement(range(objectives), parts)
    return np.array([np.bincount(each, minlength=objectives) for each in spread]) / parts


def _with_other_prices(main: Floats, objectives: int) -> Floats:
    """The weightings, and copies with each price and with all prices a little higher and lower.

    Two columns get no copies.
    """
    if main.shape[1] == 2:
        return main
    limited = [[axis] for axis in range(objectives, main.shape[1])]
    limited += [[*range(objectives, main.shape[1])]] * (len(limited) > 1)
    shares = OTHER_PRICES if objectives == 1 else OTHER_PRICES[1:2]
    weightings = [main]
    for share, sign, axes in itertools.product(shares, (1, -1), limited):
        weightings.append(main.copy())
        weightings[-1][:, axes] *= (1 + share) ** sign
    return np.concatenate(weightings)


def _next_growth(growth: float, work: int, work_before: int) -> float:
    """Of the gap, after its last growth has had this effect on the work."""
    if work_before < CHEAP_WORK:
        return QUICK_GROWTH if work < CHEAP_WORK else CAREFUL_GROWTH
    power = math.log(max(work / work_before, growth), growth)
    return max(CAREFUL_GROWTH, math.pow(WORK_GROWTH, 1 / power))


class Rounds:
    def __init__(
        self, plan: Plan, goal: Goal, store: Store, nodes: Ints, done: int, limits: Limits
    ) -> None:
        self._plan, self._goal, self._store, self._limits = plan, goal, store, limits
        self._nodes, self._done = nodes, done
        self._passes, self._met = Passes(plan, store.shelves, nodes, done), list[Floats]()

    def _weigh(self) -> bool:
        """Choose the weightings, and find each node's outside. False if a limit cannot be met."""
        count, compared, up = self._goal.objectives, self._plan.compared, self._passes.up
        most, lows, _, margins = self._limits
        highs = np.array([-up(-axis)[0] for axis in np.eye(compared)])
        if not np.isfinite(highs).all():
            return False
        spans = np.maximum(highs - lows, ROUNDING * abs(highs)).clip(1e-200)
        self._highs, self._spans = np.minimum(highs, most), spans[:count]

        def with_prices(directions: Floats) -> Floats:
            weights, room = np.zeros((len(directions), compared)), np.maximum(most, lows)
            weights[:, :count] = directions / self._spans
            return np.array(
                [priced(self._passes, w, lows, spans, room, self._met) for w in weights]
            )

        main = with_prices(np.eye(count))
        if count > 1:  # the directions are even over the front, which spans less than all solutions
            front_spans = np.ptp([up(each)[1][:count] for each in main], axis=0)
            self._spans = np.where(front_spans > 1e-200, front_spans, self._spans)
            wanted = PLANAR_DIRECTIONS if count == 2 else MOST_DIRECTIONS
            main = with_prices(_directions(count, min(wanted, MOST_OUTSIDES // self._plan.nodes)))
        self._main, self._weights = len(main), _with_other_prices(main, count)
        self._leasts, self._outside = self._passes.outsides(self._weights, 0)
        at_limits = self._weights @ self._highs  # no solution that meets them has a higher sum
        return bool((at_limits + margins.of_sums(at_limits, self._weights) >= self._leasts).all())

    def _first_gap(self) -> float:
        shelves, nodes, k = self._store.shelves, self._nodes[: self._done], self._main // 2
        sizes = shelves.sizes[nodes]
        points = take(shelves.points, rows_of(shelves.starts[nodes], sizes)[0])
        losses = self._outside[nodes, k].repeat(sizes) - self._leasts[k]
        for weight, column in zip(self._weights[k], points.T, strict=False):
            losses += weight * column
        noise = self._limits.margins.of_sums(self._leasts, self._weights)[k]
        losses = losses[(losses > noise) & (losses < np.inf)]
        rank = min(FIRST_OPEN_ROWS // self._goal.objectives**2, len(losses) - 1)
        return float(np.partition(losses, rank)[rank]) if len(losses) else np.inf

    def _sums_at_corners(self, known: Floats, gap: float) -> tuple[Floats, Floats]:
        """The weighted sums of the open corners, each moved within the gap; and their own gaps."""
        count = self._goal.objectives
        corners = open_corners(known, self._highs[:count])
        sums = np.einsum("ij,kj->ik", corners, self._weights[:, :count])
        sums += self._weights[:, count:] @ self._highs[count:]
        per_step = self._weights[:, :count] @ self._spans
        gaps = ((sums - self._leasts) / per_step)[:, : self._main]
        sums -= np.outer(np.maximum(gaps.min(axis=1) - gap, 0), per_step)
        return sums + self._limits.margins.of_sums(sums, self._weights), gaps

    def _targets(self, sums: Floats, gaps: Floats) -> Targets:
        """Corners that one weighting bounds best share a row."""
        homes = gaps.argmin(axis=1)
        order = homes.argsort(kind="stable")
        tightest, starts = np.unique(homes[order], return_index=True)
        tops = np.maximum.reduceat(sums[order], starts)
        tops += self._limits.margins.of_sums(tops, self._weights)
        return Targets(np.ascontiguousarray(self._weights.T), tops, tightest)

    def _proves(self, targets: Targets, found: Floats) -> bool:
        """Whether all that could be better than what was found was within the targets."""
        is_a_step_away = self._goal.objectives == 1 and self._goal.is_whole
        sums, _ = self._sums_at_corners(np.ceil(found) - 1 if is_a_step_away else found, np.inf)
        for tops in targets.tops:
            sums = sums[(sums > tops).any(axis=1)]
        return bool((sums < self._leasts).any(axis=1).all())  # no solution is below the least

    def _proves_nearly(self, targets: Targets, points: Points, rows: Ints, errors: Errors) -> bool:
        """Whether the real solutions in these rows stand for all that was not within the targets.

        If so, their bounds are lowered to take that in, by as little of the errors as will do.
        """
        reals, proved = self._goal.reals(points)[rows], None
        for share in SHARES_OF_THE_ERROR:
            bounds = errors.times(share).first(self._goal.objectives).least_served(reals)
            if not self._proves(targets, bounds.astype(float)):
                break
            proved = bounds
        if proved is not None:
            own = points[:, : self._goal.objectives]
            own[rows] = np.minimum(own[rows], proved)
        return proved is not None

    def solve(self, steps_for: Callable[[Store, Bounds], Steps]) -> Found:
        plan, goal, count = self._plan, self._goal, self._goal.objectives
        if not self._weigh():
            return Found(self._store.shelves.points[:0].copy(), np.empty(0, np.int32), self._store)
        # What the passes met only guides: unlike what a round finds, it may be off by rounding.
        met, gap = np.array(self._met), self._first_gap()
        known = met[(met <= self._limits.most).all(axis=1), :count]
        proved, growth, work = known[:0], QUICK_GROWTH, 0
        while True:
            sums, gaps = self._sums_at_corners(known, gap)
            targets, store = self._targets(sums, gaps), self._store.copy()
            steps = steps_for(store, Bounds(self._limits.excess, self._outside, targets))
            steps.run(self._nodes, self._done)
            found = best_of(store, plan, goal)
            rows = goal.meeting_rows(goal.reals(found.points))
            values = goal.reals(found.points)[rows].astype(float)
            was_wide_enough = not gaps.min(axis=1).max() > gap
            if (was_wide_enough and known is proved) or self._proves(targets, values):
                return found
            if goal.errors and self._proves_nearly(targets, found.points, rows, goal.errors):
                return found
            proved = np.vstack((proved, values))
            known = proved if was_wide_enough else np.vstack((known, values))
            before, work = work, steps.work + store.shelves.used.item(1)
            growth = _next_growth(growth, work, before)
            gap *= growth
