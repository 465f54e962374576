"""Rounds: evaluations of a plan that are pruned to some target regions. Loads no numba.

A `Search` runs rounds and keeps the best solutions that they have found. `closing.py` decides what
each round is to aim for. `planning/plan.py` defines sets, steps and ways.
"""

import itertools
from typing import NamedTuple

import numpy as np

from paretobench.models.bounds.limits import Margins
from paretobench.models.bounds.multipliers import priced
from paretobench.models.bounds.passes import Passes
from paretobench.models.bounds.pruning import Bounds, Targets
from paretobench.models.bounds.restriction import Weightings
from paretobench.models.engine.evaluator import Evaluator
from paretobench.models.goal import Found, Goal, feasible_at_root, joined
from paretobench.models.planning.plan import ranges, subplan
from paretobench.models.store import Store
from paretobench.primitives.fronts import take
from paretobench.primitives.types import ROUNDING, Floats, Points

MULTIPLIER_CHANGES = (0.03, 0.15, 0.6)
"""Each multiplier is also tried times, and divided by, 1 plus each of these. That bounds partial
solutions which use too much or too little of a limit. Several objectives try only the second."""
FIRST_ADMITTED = 24
"""The first gap admits this many second-best rows and ways with one objective. With d objectives,
whose fronts grow faster, the number is divided by d²."""


class Directions(NamedTuple):
    """Weightings with weights of at least 0, scaled so that the objectives' spans add up to 1.

    A difference of weighted sums therefore means the same under all of them.
    """

    weightings: Weightings
    main_count: int
    """The first so many weightings have the best multipliers. The others are variants of them."""


class ColumnRanges(NamedTuple):
    """For each compared column, over all solutions."""

    lows: Floats
    spans: Floats
    highs: Floats
    """The greatest value, or the limit if that is less."""
    limits: Floats
    """At least the lows."""


def column_ranges(passes: Passes, goal: Goal, columns: int) -> tuple[ColumnRanges, Floats] | None:
    """The ranges, and a best solution in each column. None if the plan has no solution."""
    axes = np.eye(columns)
    highs = np.array([-passes.least(-weights) for weights in axes])
    if not np.isfinite(highs).all():
        return None
    best = np.array([passes.solution(weights) for weights in axes])
    lows, limits = best.diagonal().copy(), np.array(goal.limit or [np.inf] * columns, float)
    spans = np.maximum(highs - lows, ROUNDING * abs(highs)).clip(1e-200)
    return ColumnRanges(lows, spans, np.minimum(highs, limits), np.maximum(limits, lows)), best


def _with_changed_multipliers(main: Floats, objectives: int) -> Floats:
    """The weightings, and copies in which one multiplier or all are a little higher or lower."""
    width = main.shape[1]
    if width == 2:  # there is no multiplier, or a single one that is enough
        return main
    constraints = [[axis] for axis in range(objectives, width)]
    if len(constraints) > 1:
        constraints.append([*range(objectives, width)])
    changes = MULTIPLIER_CHANGES if objectives == 1 else MULTIPLIER_CHANGES[1:2]
    weightings = [main]
    for change, sign, axes in itertools.product(changes, (1, -1), constraints):
        weightings.append(main.copy())
        weightings[-1][:, axes] *= (1 + change) ** sign
    return np.concatenate(weightings)


class Search:
    def __init__(
        self,
        store: Store,
        goal: Goal,
        passes: Passes,
        columns: ColumnRanges,
        excess: Floats,
        margins: Margins,
        evaluator: Evaluator,
    ) -> None:
        """The store holds the fronts of the sets of a plan without scalings.

        `excess` has the limits pushed down to each node, as `bounds/limits.py` computes them.
        """
        self.plan, self.goal, self.columns = store.plan, goal, columns
        self._store, self._passes, self._excess = store, passes, excess
        self._margins, self._evaluator = margins, evaluator
        self._known = Found(store.fronts.points[:0], store.fronts.tags[:0])
        self._retired: list[Found] = []
        self.error_fraction_used = 0.0
        """The solutions found stand in for unsearched ones within this fraction of the error."""

    @property
    def work(self) -> int:
        """The pairs of all rounds so far."""
        return self._evaluator.work

    def with_multipliers(
        self, objective_weights: Floats, for_objectives_too: bool = False
    ) -> tuple[Floats, Floats]:
        """Weights for all compared columns, with Lagrange multipliers for the limits.

        Second come the objectives of the best convex combination of solutions within the limits.
        Limits on objectives are ignored, unless `for_objectives_too` and their weight is 0.
        """
        count, (lows, spans, _, limits) = len(objective_weights), self.columns
        weights = np.zeros(self.plan.compared)
        weights[:count] = objective_weights
        is_ignored = weights > 0 if for_objectives_too else np.arange(len(weights)) < count
        weights, best = priced(
            self._passes, weights, lows, spans, np.where(is_ignored, np.inf, limits)
        )
        return weights, best[:count]

    def directions(self, main_weights: Floats) -> Directions:
        """The bounds of all nodes under some results of `with_multipliers`."""
        weights = _with_changed_multipliers(main_weights, self.goal.objectives)
        weightings = Weightings(self.plan, self._store.fronts, self._passes, weights)
        return Directions(weightings, len(main_weights))

    def with_margins(self, sums: Floats, weightings: Weightings) -> Floats:
        """Weighted sums, raised by all that rounding could have taken from them."""
        return sums + self._margins.of_sums(sums, weightings.weights)

    def rounding_of(self, directions: Directions) -> Floats:
        """For each weighting, the most that rounding could have changed the least sum."""
        weightings = directions.weightings
        return self._margins.of_sums(weightings.least_totals, weightings.weights)

    def around_best(self, directions: Directions, gap: float, chosen: list[int]) -> Targets:
        """For each chosen weighting, the region within a gap of its least sum."""
        weightings = directions.weightings
        most = self.with_margins(weightings.least_totals + gap, weightings)
        tops = np.full((len(chosen), len(most)), np.inf)
        tops[range(len(chosen)), chosen] = most[chosen]
        return Targets.of(weightings.weights, tops, np.array(chosen))

    def first_gap(self, directions: Directions) -> float:
        """A gap above 0 that admits a few rows and ways beside those of one best solution.

        It is judged under the middle one of the main weightings. Infinite if there are no others.
        """
        plan, fronts, k = self.plan, self._store.fronts, directions.main_count // 2
        weightings = directions.weightings
        weights, least = weightings.weights[k], weightings.leasts[:, k]
        nodes = weightings.restricted(self.around_best(directions, 0, [k])).nodes
        sets, steps = nodes[nodes < plan.sets], nodes[nodes >= plan.sets]

        rows = ranges(fronts.starts[sets], fronts.sizes[sets])[0]
        row_losses = take(fronts.points, rows)[:, : plan.compared] @ weights
        row_losses -= least[sets].repeat(fronts.sizes[sets])

        steps = steps[~plan.is_long[steps - plan.sets]]
        ways, counts = plan.ways_of(steps), np.diff(plan.firsts)[steps - plan.sets]
        way_losses = (
            least[plan.lefts[ways]] + least[plan.rights[ways]] - least[steps].repeat(counts)
        )
        if len(plan.offsets):
            way_losses += take(plan.offsets, ways)[:, : plan.compared] @ weights

        losses = np.concatenate((row_losses, way_losses))
        is_best = losses <= self.rounding_of(directions)[k]
        ties = int(np.count_nonzero(is_best)) - len(sets) - len(steps)
        losses = losses[~is_best & (losses < np.inf)]
        if not len(losses):
            return np.inf
        rank = min(FIRST_ADMITTED // self.goal.objectives**2 - ties, len(losses) - 1)
        if rank < 0:  # any gap admits the ties, and those are enough
            return float(losses.min()) / 2
        return float(np.partition(losses, rank)[rank])

    def run_round(self, directions: Directions, targets: Targets) -> int:
        """Add the best solutions in the targets to the known ones. Returns the work in pairs."""
        kept, work_before = directions.weightings.restricted(targets), self.work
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
        store.links.settle(new_tags)  # keeps only the links behind the new solutions
        self._known.tags[is_new] = new_tags
        return self.work - work_before

    def known_objectives(self) -> Points:
        """The objectives of the feasible solutions found, without the retired ones."""
        objectives = self.goal.reals(self._known.points)
        return take(objectives, self.goal.meeting_rows(objectives))

    def retire(self, low: float) -> None:
        """With two objectives, set aside the solutions with x at most `low`, but the lowest in y.

        They have no effect on the open region to the right of `low`.
        """
        objectives = self.goal.reals(self._known.points)
        feasible = self.goal.meeting_rows(objectives)
        behind = feasible[objectives[feasible, 0] <= low]
        if len(behind) > 1:
            is_retired = np.zeros(len(objectives), bool)
            is_retired[behind] = True
            is_retired[behind[objectives[behind, 1].argmin()]] = False
            self._retired.append(self._known.at(np.flatnonzero(is_retired)))
            self._known = self._known.at(np.flatnonzero(~is_retired))

    def result(self) -> Found:
        """The best solutions found.

        With an allowed error they are labels. The lower bound of each is lowered to take in the
        unsearched solutions that it stands in for.
        """
        goal, found = self.goal, joined([*self._retired, self._known])
        if self._retired:
            found = found.at(goal.best_rows(found.points, self.plan.compared))
        if goal.errors and self.error_fraction_used:
            errors = goal.errors.first(goal.objectives).times(self.error_fraction_used)
            rows = goal.meeting_rows(goal.reals(found.points))
            lowest = errors.least_served(goal.reals(found.points)[rows])
            own = found.points[rows, : goal.objectives]
            found.points[rows, : goal.objectives] = np.minimum(own, lowest)
        return found
