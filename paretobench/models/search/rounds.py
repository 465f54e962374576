"""Searching the region that the known solutions leave open. Loads no numba.

A *round* finds the best solutions in some target regions, and prunes all that cannot reach one. The
open region lies below a set of corners. At first it is large, so a round searches only the part of
it that is within a small *gap* of the least weighted sums. What the round finds makes the open
region smaller, and the gap grows until nothing is left open.

With an allowed error, a known solution also closes what it is nearly as good as.
"""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from paretobench.models.bounds.limits import Margins
from paretobench.models.bounds.multipliers import priced
from paretobench.models.bounds.passes import Passes
from paretobench.models.bounds.pruning import Bounds, Targets, is_within
from paretobench.models.bounds.restriction import Weightings
from paretobench.models.engine.steps import Evaluator
from paretobench.models.goal import Found, Goal, feasible_at_root, joined
from paretobench.models.planning.plan import ranges, subplan
from paretobench.models.store import Store
from paretobench.primitives.fronts import take
from paretobench.primitives.loops import borrowing_loop
from paretobench.primitives.types import ROUNDING, Floats, Ints, Points

OTHER_PRICES = (0.03, 0.15, 0.6)
"""Prices that are off by these shares bound partial solutions that use too much or too little."""
FIRST_OPEN_CHOICES = 24
"""The first gap lets in so many rows and ways beside those of the best solution."""
CHEAP_WORK = 20_000
"""A round with fewer pairs costs less than its overhead."""
QUICK_GROWTH, CAREFUL_GROWTH, MOST_GROWTH = 2.0, 1.4, 1e6
"""Of the gap: after a cheap round, and at least and at most after any other."""
WORK_GROWTH = 4.0
"""The gap grows so that each round takes about so many times the work of the one before."""
LAST_FROM_SHARE = 0.55
"""A round with this share of the gap that is needed costs nearly as much as the last one."""
HOPELESS_RATIO = 1000
"""If a dear round closes little, and the gap would still have to grow by this factor, then the
bounds are too weak for rounds in between to pay."""
CLOSING_SHARE = 1 / 3
"""The share of the error within which a solution closes its surroundings, with several objectives.
The rest is left for the final selection."""
SMALLER_SHARES = (0.5, 0.1, 0.01, 0.001, 0)
"""Afterwards, these parts of that share are tried, to prove a smaller error."""


Part = Callable[[Floats, Floats], Floats]
"""Gives the corners of some part of the open region, like `open_corners` for all of it."""


class Directions(NamedTuple):
    """Weightings whose first `main` are at the prices of the limits. Under each of them, the spans
    of the objectives add up to 1, so a gap means the same for all."""

    weightings: Weightings
    main: int


class Closed(NamedTuple):
    gap: float
    """The greatest gap of the corners that the solutions found leave."""
    work: int


def _with_other_prices(main: Floats, objectives: int) -> Floats:
    """The weightings, and copies with each price and with all prices a little higher and lower."""
    width = main.shape[1]
    if width == 2:  # one objective and one limit, whose price is enough
        return main
    limited = [[axis] for axis in range(objectives, width)]
    if len(limited) > 1:
        limited.append([*range(objectives, width)])
    shares = OTHER_PRICES if objectives == 1 else OTHER_PRICES[1:2]
    weightings = [main]
    for share, sign, axes in itertools.product(shares, (1, -1), limited):
        weightings.append(main.copy())
        weightings[-1][:, axes] *= (1 + share) ** sign
    return np.concatenate(weightings)


@borrowing_loop
def _list_outside(sums: Floats, homes: Ints, tops: Floats, rows: Ints) -> int:
    """List and count the rows in no region. `homes` has the weighting likeliest to show that."""
    count = 0
    for row in range(len(sums)):
        own, is_inside = sums[row], False
        for region in range(len(tops)):
            if own[homes[row]] <= tops[region, homes[row]]:
                is_inside = is_within(own, tops[region])
                if is_inside:
                    break
        rows[count] = row
        count += not is_inside
    return count


def _next_growth(growth: float, work: int, work_before: int) -> float:
    """The next factor for the gap, given the effect of the last one on the work."""
    if work_before < CHEAP_WORK:
        return QUICK_GROWTH if work < CHEAP_WORK else CAREFUL_GROWTH
    exponent = math.log(max(work / work_before, 1.01), growth)
    wanted = math.exp(min(math.log(WORK_GROWTH) / exponent, math.log(MOST_GROWTH)))
    return max(CAREFUL_GROWTH, wanted)


class Search:
    """The solutions that rounds have found in one plan, which has solutions and scales nothing."""

    def __init__(
        self, store: Store, goal: Goal, excess: Floats, margins: Margins, evaluator: Evaluator
    ) -> None:
        """The store holds the fronts of the plan's sets. `excess` is as for `Bounds`."""
        self.plan, self.goal = store.plan, goal
        self._store, self._excess, self._margins = store, excess, margins
        self._evaluator = evaluator
        self._passes = Passes(self.plan, store.fronts, np.arange(self.plan.nodes))
        self._known = Found(store.fronts.points[:0], store.fronts.tags[:0])
        self._retired: list[Found] = []
        self._share = 1.0 if goal.objectives == 1 else CLOSING_SHARE
        self._share_relied_on = 0.0

    def measure_columns(self) -> Floats | None:
        """Find the range of each column. Returns the best solution in each objective, if any."""
        axes, count = np.eye(self.plan.compared), self.goal.objectives
        highs = np.array([-self._passes.least(-weights) for weights in axes])
        if not np.isfinite(highs).all():
            return None
        best = np.array([self._passes.solution(weights) for weights in axes])
        self._lows = best.diagonal().copy()
        self.spans: Floats = np.maximum(highs - self._lows, ROUNDING * abs(highs)).clip(1e-200)
        limits = np.array(self.goal.limit or [np.inf] * len(axes), float)
        self._highs = np.minimum(highs, limits)
        self._limits = np.maximum(limits, self._lows)
        if count < 3 or count == len(axes):
            return best[:count, :count]
        return np.array([self.at_prices(own / self.spans[:count])[1] for own in np.eye(count)])

    def at_prices(
        self, of_objectives: Floats, also_objectives: bool = False
    ) -> tuple[Floats, Floats]:
        """Weights for all compared columns, and the objectives of the best mixture of solutions.

        The limits on objectives without a weight get prices too, if that is asked.
        """
        weights = np.zeros(self.plan.compared)
        weights[: len(of_objectives)] = of_objectives
        limits = self._limits.copy()
        limits[: len(of_objectives)] = np.inf
        if also_objectives:
            limits = np.where(weights, np.inf, self._limits)
        weights, best = priced(self._passes, weights, self._lows, self.spans, limits)
        return weights, best[: len(of_objectives)]

    def directions(self, weights: Floats) -> Directions:
        """For weights that `at_prices` has given."""
        weights_in_all = _with_other_prices(weights, self.goal.objectives)
        weightings = Weightings(self.plan, self._store.fronts, self._passes, weights_in_all)
        return Directions(weightings, len(weights))

    def _with_margins(self, sums: Floats, weightings: Weightings) -> Floats:
        return sums + self._margins.of_sums(sums, weightings.weights)

    def around_best(self, directions: Directions, gap: float, chosen: list[int]) -> Targets:
        """For each chosen direction, the region within a gap of its least sum."""
        weightings = directions.weightings
        tops = np.full((len(chosen), len(weightings.weights)), np.inf)
        tops[range(len(chosen)), chosen] = self._with_margins(weightings.of_root + gap, weightings)[
            chosen
        ]
        return Targets.of(weightings.weights, tops, np.array(chosen))

    def first_gap(self, directions: Directions) -> float:
        """A gap that lets in a few rows and ways beside those of a best solution."""
        plan, fronts, k = self.plan, self._store.fronts, directions.main // 2
        weightings = directions.weightings
        weights, least = weightings.weights[k], weightings.leasts[:, k]
        nodes = weightings.restricted(self.around_best(directions, 0, [k])).nodes
        sets, steps = nodes[nodes < plan.sets], nodes[nodes >= plan.sets]
        steps = steps[~plan.is_long[steps - plan.sets]]
        rows = ranges(fronts.starts[sets], fronts.sizes[sets])[0]
        of_rows = take(fronts.points, rows)[:, : plan.compared] @ weights
        ways = plan.ways_of(steps)
        of_ways = least[plan.lefts[ways]] + least[plan.rights[ways]]
        if len(plan.offsets):
            of_ways += take(plan.offsets, ways)[:, : plan.compared] @ weights
        counts = plan.firsts[steps - plan.sets + 1] - plan.firsts[steps - plan.sets]
        losses = np.concatenate(
            (
                of_rows - least[sets].repeat(fronts.sizes[sets]),
                of_ways - least[steps].repeat(counts),
            )
        )
        noise = self._margins.of_sums(weightings.of_root, weightings.weights)[k]
        losses = losses[(losses > noise) & (losses < np.inf)]
        rank = min(FIRST_OPEN_CHOICES // self.goal.objectives**2, len(losses) - 1)
        return float(np.partition(losses, rank)[rank]) if len(losses) else np.inf

    def run_round(self, directions: Directions, targets: Targets) -> int:
        """Add the best solutions in the targets to the known ones. Returns the work."""
        kept, work_before = directions.weightings.restricted(targets), self._evaluator.work
        if not len(kept.ways):
            return 0
        sets, steps = np.split(kept.nodes, [kept.nodes.searchsorted(self.plan.sets)])
        plan = subplan(self.plan, sets, steps, kept.ways)
        store = self._store.as_sets_of(plan, sets, tracks_regions=len(targets.tops) > 1)
        excess = take(self._excess, kept.nodes) if len(self._excess) else self._excess
        bounds = Bounds(excess, kept.slots, kept.outside, kept.regions, targets)
        self._evaluator.run(store, bounds, np.arange(plan.nodes))

        both = joined([self._known, feasible_at_root(store, self.goal)])
        rows = self.goal.best_rows(both.points, plan.compared)
        is_new, self._known = rows >= len(self._known.points), both.at(rows)
        new_tags = self._known.tags[is_new]
        store.links.settle(new_tags)
        self._known.tags[is_new] = new_tags
        return self._evaluator.work - work_before

    def _open_sums(self, weightings: Weightings, part: Part, share: float) -> Floats:
        """The weighted sums of each open corner that may have a solution below it."""
        goal, count = self.goal, self.goal.objectives
        closed = self.feasible_reals()
        if goal.errors and share:
            closed = goal.errors.first(count).times(share).least_served(closed)
        closed = closed.astype(float)
        is_whole = np.array(goal.is_whole[:count])
        closed[:, is_whole] = np.ceil(closed[:, is_whole]) - 1  # better is then better by 1
        corners = part(closed, self._highs[:count])
        sums = np.einsum("ij,kj->ik", corners, weightings.weights[:, :count])
        sums += weightings.weights[:, count:] @ self._highs[count:]
        sums = self._with_margins(sums, weightings)
        return sums[(sums >= weightings.of_root).all(axis=1)]

    def _unsearched(
        self, directions: Directions, part: Part, share: float, searched: list[Floats]
    ) -> tuple[Floats, Floats]:
        """The sums of the open corners that no round has covered, and the gap of all in each
        direction. `searched` has the tops of each round so far."""
        sums = self._open_sums(directions.weightings, part, share)
        gaps = (sums - directions.weightings.of_root)[:, : directions.main]
        self._widest_gap = float(gaps.min(axis=1).max(initial=0))
        if not searched:
            return sums, gaps
        rows = np.empty(len(sums), np.int64)
        rows = rows[
            : _list_outside(sums, gaps.argmin(axis=1), np.concatenate(searched[::-1]), rows)
        ]
        return take(sums, rows), take(gaps, rows)

    def _targets(self, directions: Directions, sums: Floats, gaps: Floats, gap: float) -> Targets:
        """Corners are moved to within the gap. Those nearest to one direction share a region."""
        homes = gaps.argmin(axis=1)
        sums = sums - np.maximum(gaps.min(axis=1) - gap, 0)[:, None]
        order = homes.argsort(kind="stable")
        tightest, starts = np.unique(homes[order], return_index=True)
        tops = np.maximum.reduceat(sums[order], starts)
        # A corner far away loses digits as it is moved, and must not end up below the least sum.
        own = range(len(tops)), tightest
        tops[own] = np.maximum(tops[own], directions.weightings.of_root[tightest])
        weightings = directions.weightings
        return Targets.of(weightings.weights, self._with_margins(tops, weightings), tightest)

    def is_open(self, directions: Directions, part: Part) -> bool:
        """Whether a part may hold a wanted solution that is not known. If not, it is closed."""
        if len(self._open_sums(directions.weightings, part, self._share)):
            return True
        self.close(directions, part, 0)
        return False

    def close(self, directions: Directions, part: Part, gap: float) -> Closed:
        """Run rounds, starting with this gap, until nothing in the part is open."""
        searched: list[Floats] = []
        growth, work, total_work, is_closed = QUICK_GROWTH, 0, 0, False
        widest = math.inf
        while True:
            sums, gaps = self._unsearched(directions, part, self._share, searched)
            if is_closed or not len(sums):
                break
            widest, widest_before = gaps.min(axis=1).max(), widest
            is_stuck = work >= CHEAP_WORK and len(self._known.points) > 0
            is_stuck = is_stuck and widest >= max(0.9 * widest_before, HOPELESS_RATIO * gap)
            if is_stuck or gap >= LAST_FROM_SHARE * widest:
                gap = max(gap, widest)
            targets = self._targets(directions, sums, gaps, gap)
            searched.append(targets.tops)
            work_before, work = work, self.run_round(directions, targets)
            total_work += work
            is_closed = not widest > gap
            growth = _next_growth(growth, work, work_before)
            gap *= growth
        closed = Closed(self._widest_gap, total_work)
        if self.goal.errors:
            self._note_share_relied_on(directions, part, searched)
        return closed

    def _note_share_relied_on(
        self, directions: Directions, part: Part, searched: list[Floats]
    ) -> None:
        needed = self._share
        for smaller in SMALLER_SHARES:
            if needed <= self._share_relied_on:
                return
            if len(self._unsearched(directions, part, smaller * self._share, searched)[0]):
                break
            needed = smaller * self._share
        self._share_relied_on = max(self._share_relied_on, needed)

    def feasible_reals(self) -> Points:
        """The objectives of the known solutions that are not retired."""
        reals = self.goal.reals(self._known.points)
        return take(reals, self.goal.meeting_rows(reals))

    def retire(self, low: float) -> None:
        """Set aside the solutions that have no say about a first objective above `low`."""
        reals = self.goal.reals(self._known.points)
        feasible = self.goal.meeting_rows(reals)
        behind = feasible[reals[feasible, 0] <= low]
        if len(behind) > 1:
            is_retired = np.zeros(len(reals), bool)
            is_retired[behind] = True
            is_retired[behind[reals[behind, 1].argmin()]] = False
            self._retired.append(self._known.at(np.flatnonzero(is_retired)))
            self._known = self._known.at(np.flatnonzero(~is_retired))

    def result(self) -> Found:
        """The best solutions. As labels, they also stand for all that they have closed."""
        goal, found = self.goal, joined([*self._retired, self._known])
        if self._retired:
            found = found.at(goal.best_rows(found.points, self.plan.compared))
        if goal.errors and self._share_relied_on:
            errors = goal.errors.first(goal.objectives).times(self._share_relied_on)
            rows = goal.meeting_rows(goal.reals(found.points))
            bounds = found.points[:, : goal.objectives]
            bounds[rows] = np.minimum(
                bounds[rows], errors.least_served(goal.reals(found.points)[rows])
            )
        return found
