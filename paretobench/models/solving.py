"""The way of a model: flatten it, check the request, evaluate the plan, and answer."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.auto.fronts import rising_rows
from paretobench.algorithms.base.job import Caps, Progress
from paretobench.core import request
from paretobench.core.answer import in_their_units
from paretobench.core.limits import evaluate_within
from paretobench.core.minimizing import mirrored
from paretobench.core.progress import showing_progress
from paretobench.errors import InputError, TooLargeError, refusal_with
from paretobench.models.approximation.leeway import Leeway, leeway_of
from paretobench.models.approximation.within import solve_for_few, solve_within
from paretobench.models.building.needed import refuse_summaries, without_unneeded_faults
from paretobench.models.building.nodes import Node, Part
from paretobench.models.building.parts import as_part
from paretobench.models.evaluation import solve_plan
from paretobench.models.goal import Goal, ModelProblem
from paretobench.models.links import Links
from paretobench.models.planning.flat import Flat
from paretobench.models.planning.numbers import ModelNumbers, arithmetic_of, numbers_of
from paretobench.models.planning.plan import Plan, with_sums_inside
from paretobench.models.solutions import Solutions
from paretobench.models.trace import Trace
from paretobench.primitives import switch
from paretobench.primitives.fronts import take
from paretobench.primitives.types import INT_MAX, Array, Floats, Points


class ModelRequest(NamedTuple):
    """The checked options of `solve`."""

    flips: request.Flips
    limits: Sequence[request.Limit]
    objectives: list[int]
    leeway: Leeway | None

    @property
    def limited(self) -> list[int]:
        return [axis for axis, limit in enumerate(self.limits) if limit.value < math.inf]


def _as_root(part: Part) -> Node:
    if isinstance(part, Node):
        return part
    return Node("one_of", (part,), None, part.width, part.columns, 1, False, faults=part.faults)


def _objectives(given: Any, names: Sequence[str] | None, width: int) -> list[int]:
    if given is None:
        return [*range(width)]
    if isinstance(given, Mapping):
        raise InputError(f"objectives takes a list of columns, not {given!r:.60}")
    listed = [*given] if request.is_many(given) else [given]
    axes = [request.column_of("objectives", each, names, width) for each in listed]
    if not axes or len({*axes}) < len(axes):
        raise InputError(f"objectives must list at least one column, and each once, not {listed!r}")
    return sorted(axes)


def _check_direction_of_limits(
    maximize: Any, asked: ModelRequest, names: Sequence[str] | None
) -> None:
    """Refuse one flag for all columns where it would turn what may be a budget into a floor."""
    constrained = [axis for axis in asked.limited if axis not in asked.objectives]
    if request.is_many(maximize) or not maximize or not constrained:
        return
    keys = names or range(len(asked.flips))
    objectives = {keys[axis]: True for axis in asked.objectives}
    key = keys[constrained[0]]
    raise InputError(
        f"maximize=True is ambiguous, since column {key!r} has a limit but is no objective: "
        f"write maximize={objectives} if that limit is a ceiling, "
        f"or maximize={objectives | {key: True}} if it is a floor"
    )


def _ways_to_shrink(asked: ModelRequest) -> str:
    limit = "tighten the limits" if asked.limited else "give limits"
    if asked.leeway:
        looser = "ask for fewer points" if asked.leeway.most_points else "allow a larger error"
        return f"{limit}, or {looser}"
    if len(asked.objectives) == 1:
        return f"{limit}, or round the limited columns to fewer digits"
    return f"{limit}, or approximate with epsilon or max_points"


def solve(
    model: Any,
    *,
    maximize: Any = False,
    limit: Any = None,
    objectives: Any = None,
    epsilon: Any = None,
    delta: Any = None,
    max_points: int | None = None,
    progress: bool = False,
) -> Solutions:
    """The solutions of a model that meet the limit, and that no other such dominates.

    Args:
        model: Made by `all_of`, `one_of`, `scaled` or `recurrence`; or a set.
        maximize: For all columns, or a flag for each, or by column name in a mapping or Series.
        limit: The worst acceptable value of each column, or None; or some by column name. It is a
            floor on a maximised column, and otherwise a ceiling.
        objectives: The columns to optimise, by name or from 0. The others only have to meet
            `limit`. One objective gives the one best solution.
        epsilon: Return few solutions, so that every other has one that is worse by at most this
            share of its own size, in each objective. One number, or one for each column, or some
            by name. An objective with such an error must not have both signs.
        delta: The same, in the columns' own units.
        max_points: Return at most so many solutions, with a small error. They include the best
            found in each objective, if there is room.
        progress: Show on stderr how far long work has come.

    Returns:
        An object with `points`, `columns`, `error`, `choices(i)` and `to_frame()`. It is empty only
        if nothing meets the limit. Integers and short decimals are added and multiplied exactly.
        Other floats are added in any order, and may exceed a limit by their own rounding.

    Raises:
        ValueError: For an unknown column, a sum beyond int64, or work that would not fit in memory.

    Complexity: linear in the size of the model, beside its sums. A shared part is solved once.

    >>> from paretobench import all_of
    >>> items = all_of([[(0, 0), item] for item in [(12, 24), (7, 13), (11, 23), (8, 15)]])
    >>> best = solve(items, maximize=(False, True), limit=(26, None), objectives=[1])
    >>> best.points.tolist(), best.choices(0)
    ([[26, 51]], {0: 0, 1: 1, 2: 1, 3: 1})
    """
    root = _as_root(as_part(model, "the model"))
    root = without_unneeded_faults(root, objectives, (maximize, limit, epsilon, delta))
    listed = (len(each) for each in (maximize, limit) if isinstance(each, list | tuple))
    names, width = root.columns, root.width or next(listed, 2)
    flips = request.directions(
        request.by_position("maximize", maximize, names, width, False), width
    )
    limits = request.limits_of(
        request.by_position("limit", limit, names, width, None), flips, "columns"
    )
    axes = _objectives(objectives, names, width)
    asked = ModelRequest(
        flips, limits, axes, leeway_of(epsilon, delta, max_points, names, width, axes)
    )
    _check_direction_of_limits(maximize, asked, names)
    try:
        flat = Flat(root, width, in_halves=asked.leeway is not None)
        if names:
            needed = sorted({*axes, *asked.limited})
            refuse_summaries(flat.pieces, {names[axis]: flips[axis] for axis in needed})
        numbers = numbers_of(flat, names or range(width))
        if asked.leeway:
            asked.leeway.check_signs(numbers.points, names or range(width))
        with showing_progress(request.flag("progress", progress)) as tell:
            return switch.run(_solve_within_limits, flat, numbers, asked, tell)
    except (TooLargeError, MemoryError) as error:
        raise refusal_with(error, _ways_to_shrink(asked)) from None


def _solve_within_limits(
    flat: Flat, numbers: ModelNumbers, asked: ModelRequest, progress: Progress
) -> Solutions:
    width, limited = flat.width, asked.limited
    columns = [arithmetic_of(flat, numbers, axis) for axis in limited]

    def evaluate(caps: Caps, measure: bool) -> tuple[_Minimized, Points, Points | None]:
        plan, points = numbers.plan, numbers.points
        if True in asked.flips:
            points = mirrored(points, asked.flips)
        if measure:  # the absolute values are added up in further columns
            plan = plan.with_columns([*range(width), *limited])
            points = np.hstack((points, abs(points[:, limited])))
        binding = {
            axis: cap for axis, cap in zip(limited, caps, strict=True) if cap <= numbers.reach[axis]
        }
        found = _minimize(flat, plan, points, binding, numbers.places, asked, progress)
        return found, found.points[:, limited], found.points[:, width:] if measure else None

    found = evaluate_within([asked.limits[axis] for axis in limited], columns, evaluate)
    return _in_the_callers_terms(found, flat, numbers, asked.flips)


class _Minimized(NamedTuple):
    """The solutions in the numbers that the model is solved in."""

    points: Points
    tags: Array
    error: Floats
    trace: Trace
    is_sorted_front: bool
    """Whether the first column is known to rise strictly."""


def _minimize(
    flat: Flat,
    plan: Plan,
    points: Points,
    caps: Mapping[int, Any],
    places: Sequence[int | None],
    asked: ModelRequest,
    progress: Progress,
) -> _Minimized:
    """The engine wants the objectives first, then the limited columns, and then all others."""
    objectives, leeway = asked.objectives, asked.leeway
    compared = objectives + [axis for axis in caps if axis not in objectives]
    order = compared + [axis for axis in range(points.shape[1]) if axis not in compared]
    if is_moved := order != sorted(order):
        points, plan = points.take(order, axis=1), plan.with_columns(order)
    no_cap = math.inf if points.dtype.kind == "f" else INT_MAX
    limit = tuple(caps.get(axis, no_cap) for axis in compared) if caps else None
    goal = Goal(len(objectives), limit, [places[axis] is not None for axis in compared], progress)
    costs, points = points[: flat.cost_rows], points[flat.cost_rows : -1]
    plan = plan._replace(compared=len(compared), offsets=flat.offsets(costs))
    # A sum that is merged while it is added needs a share of the error, and so a node of its own.
    is_merged = leeway and len(compared) > 2
    fused, nodes = (
        (plan, np.arange(plan.nodes))
        if is_merged
        else with_sums_inside(plan, *flat.kinds_of_steps())
    )
    problem, error = (
        ModelProblem(fused, nodes, points, flat.sizes, goal, Links()),
        np.zeros(flat.width),
    )
    if leeway is None or len(compared) == 1:
        points, tags = solve_plan(problem)
    else:
        if leeway.most_points:
            (points, tags), own = solve_for_few(problem, leeway.most_points)
        else:
            (points, tags), own = solve_within(problem, leeway.errors(compared, places))
        error[objectives] = leeway.in_callers_units(own, objectives, places)
    if is_moved:
        points = points.take(np.argsort(order), axis=1)
    is_sorted = len(compared) == len(objectives) == 2 and not is_moved and not leeway
    return _Minimized(points, tags, error, Trace(plan, fused, flat.notes, problem.links), is_sorted)


def _in_the_callers_terms(
    found: _Minimized, flat: Flat, numbers: ModelNumbers, flips: request.Flips
) -> Solutions:
    points, tags = mirrored(found.points[:, : flat.width], flips), found.tags
    if found.is_sorted_front:
        if flips[0]:
            points, tags = points[::-1].copy(), tags[::-1]
    elif len(points) > 1:
        rows = rising_rows(points)
        points, tags = take(points, rows), tags.take(rows)
    if numbers.has_floats:
        places = [each or 0 for each in numbers.places]
        if points.dtype.kind == "i":
            points = in_their_units(points, places)
        else:
            points = points / [10.0**each for each in places] + 0.0
    names: tuple[Hashable, ...] = flat.root.columns or tuple(range(flat.width))
    is_whole = [each == 0 for each in numbers.places]
    return Solutions(points, names, found.error, is_whole, tags, found.trace)
