"""Solving a plan: by computing every front in full, or by a search that weighted sums prune.

Loads no numba.
"""

import math

import numpy as np

from paretobench.models.bounds.limits import Margins, excess_of
from paretobench.models.bounds.passes import Passes
from paretobench.models.bounds.pruning import Bounds
from paretobench.models.engine.evaluator import Evaluator
from paretobench.models.goal import Found, ModelProblem, feasible_at_root
from paretobench.models.links import ZERO_TAG
from paretobench.models.planning.plan import ZERO, Plan, subplan
from paretobench.models.search.rounds import Search, column_ranges
from paretobench.models.search.strategies import search_all
from paretobench.models.store import Store
from paretobench.primitives.fronts import take
from paretobench.primitives.loops import loop
from paretobench.primitives.types import Array, Floats, Ints

SEARCHED_FROM_PAIRS = 100_000
"""A plan whose full fronts take fewer pairs is done before a search could start."""
PAIRS_PER_OBJECTIVE = 10_000
"""Under constraints, each objective after the first delays the start of a search by about as long
as so many pairs take."""
SEARCHED_FROM_STEPS_PER_SOLUTION = 1.5
"""Bounds rule out steps. They gain nothing if one solution needs nearly all, as in a plain sum."""


@loop
def _mark_scaled(nodes: Ints, plan: Plan, marks: Array) -> None:
    """Mark the sets, the scalings, and all that is below a scaling."""
    for node in nodes[::-1]:
        step = node - plan.sets
        marks[node] |= step < 0 or plan.scalings[step] >= 0
        if step >= 0 and marks[node]:
            for way in range(plan.firsts[step], plan.firsts[step + 1]):
                marks[plan.lefts[way]] = marks[plan.rights[way]] = True


@loop
def _largest_solution(steps: Ints, plan: Plan) -> tuple[float, bool]:
    """The most of these steps that one solution uses, and whether any of them is shared."""
    sizes, is_shared = np.zeros(len(plan.node_origins) + 1), False
    is_used = np.zeros(len(sizes), np.bool_)
    for node in steps:
        step, size = node - plan.sets, 0.0
        for way in range(plan.firsts[step], plan.firsts[step + 1]):
            left, right = plan.lefts[way], plan.rights[way]
            own = sizes[left] + sizes[right]
            size = size + own if plan.is_long[step] else max(size, own)
            is_shared |= (is_used[left] & (sizes[left] > 0)) | (is_used[right] & (sizes[right] > 0))
            is_used[left] = is_used[right] = True
        sizes[node] = min(size + 1, len(steps))
    return sizes[-2], is_shared


def _split_at_scalings(plan: Plan, nodes: Ints) -> tuple[Ints, Ints]:
    """The nodes whose fronts a search needs in full, and the steps above them.

    A scaling changes the weights on the way down, so nothing below one can be pruned by them.
    """
    if not len(plan.factors):
        return nodes[: plan.sets], nodes[plan.sets :]
    marks = np.zeros(plan.nodes + 1, bool)
    _mark_scaled(nodes, plan, marks)
    return nodes[marks[nodes]], nodes[~marks[nodes]]


def _has_many_states(plan: Plan, steps: Ints) -> bool:
    """Whether some steps are like a dynamic programme: shared, and mostly not in one solution."""
    if len(steps) < 3 or plan.compared == 1:
        return False
    size, is_shared = _largest_solution(steps, plan)
    return bool(is_shared and len(steps) >= SEARCHED_FROM_STEPS_PER_SOLUTION * size)


def _with_constants_as_offsets(store: Store, below: Ints, ways: Ints) -> Plan:
    """The plan in which these ways have offsets in place of sets with only one row."""
    plan, fronts = store.plan, store.fronts
    is_constant = np.zeros(plan.nodes + 1, bool)
    single = below[fronts.sizes[below] == 1]
    is_constant[single] = fronts.tags[fronts.starts[single]] == ZERO_TAG
    ways = ways[~plan.is_long.repeat(np.diff(plan.firsts))[ways]]
    sides, offsets = [plan.lefts.copy(), plan.rights.copy()], plan.offsets.copy()
    for nodes in sides:
        if len(own := ways[is_constant[nodes[ways]]]):
            if not len(offsets):
                offsets = np.zeros((len(nodes), offsets.shape[1]), offsets.dtype)
            offsets[own] += take(fronts.points, fronts.starts[nodes[own]])
            nodes[own] = ZERO
    return plan._replace(lefts=sides[0], rights=sides[1], offsets=offsets)


def _store_above(store: Store, below: Ints, steps: Ints) -> Store:
    """A store for the plan of some steps, whose sets are the fronts below that they use."""
    plan = store.plan
    is_whole_plan = len(below) == plan.sets and len(below) + len(steps) == plan.nodes
    if is_whole_plan and (plan.is_long.all() or not (store.fronts.sizes[below] == 1).any()):
        return store
    ways = plan.ways_of(steps)
    plan = _with_constants_as_offsets(store, below, ways)
    is_used = np.zeros(plan.nodes + 1, bool)
    is_used[plan.lefts[ways]] = is_used[plan.rights[ways]] = True
    sets = below[is_used[below]]
    return store.as_sets_of(subplan(plan, sets, steps, ways), sets)


def _searched(
    problem: ModelProblem, store: Store, excess: Floats, margins: Margins, evaluator: Evaluator
) -> Found:
    """The store holds the sets as they are given."""
    below, steps = _split_at_scalings(problem.plan, problem.nodes)
    store.kept_for(steps)
    evaluator.run(store, Bounds(excess), below)
    problem.links.settle()
    store = _store_above(store, below, steps)
    if len(excess):
        excess = take(excess, store.plan.node_origins)
    passes = Passes(store.plan, store.fronts, np.arange(store.plan.nodes))
    if not (measured := column_ranges(passes, problem.goal, store.plan.compared)):
        return Found(store.fronts.points[:0], store.fronts.tags[:0])
    search = Search(store, problem.goal, passes, measured[0], excess, margins, evaluator)
    search_all(search, measured[1])
    return search.result()


def solve_plan(problem: ModelProblem) -> Found:
    """The solutions of a whole plan that meet the limit and are not dominated in the objectives.

    If they are exact and have two compared columns, both objectives, they are sorted.
    """
    plan, goal, store = problem.plan, problem.goal, problem.new_store()
    problem.links.settle()
    evaluator, excess = Evaluator(problem), np.empty((0, 0))
    margins = None
    if goal.limit:
        margins = Margins(plan, store.fronts, problem.nodes)
        excess = excess_of(plan, store.fronts, problem.nodes, goal.limit, margins)
    steps = _split_at_scalings(plan, problem.nodes)[1]
    most_work = math.inf
    if len(steps) and goal.objectives < plan.compared:
        # Most of the front of all compared columns is of no use, but a small one costs little.
        is_foreseeable = not plan.is_long.any()
        most_work = PAIRS_PER_OBJECTIVE * (goal.objectives - 1) * is_foreseeable
    elif _has_many_states(plan, steps):
        most_work = SEARCHED_FROM_PAIRS
    done = 0
    if most_work > len(plan.lefts):
        done = evaluator.run(store, Bounds(excess), problem.nodes, most_work)
    if done == len(problem.nodes):
        found = feasible_at_root(store, goal)
        if goal.objectives < plan.compared:
            found = found.at(goal.best_rows(found.points, plan.compared))
    else:
        if done:
            store = problem.new_store()
        margins = margins or Margins(plan, store.fronts, problem.nodes)
        found = _searched(problem, store, excess, margins, evaluator)
    if evaluator.thinning:
        evaluator.thinning.tighten(found.points)
    return found
