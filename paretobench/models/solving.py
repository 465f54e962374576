"""The way of a model: flatten it, check the request, evaluate the plan, and answer."""

import math
import warnings
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from paretobench.algorithms.auto.fronts import rising_rows
from paretobench.algorithms.base.job import Progress
from paretobench.core import request
from paretobench.core.minimizing import mirrored
from paretobench.core.progress import showing_progress
from paretobench.errors import InputError
from paretobench.models.approximation.leeway import Leeway, leeway_of
from paretobench.models.approximation.within import solve_for_few, solve_within
from paretobench.models.building.nodes import Node, Part
from paretobench.models.building.parts import as_part
from paretobench.models.engine.evaluation import solve_plan
from paretobench.models.engine.goal import Goal
from paretobench.models.planning.flat import Flat
from paretobench.models.planning.numbers import numbers_of
from paretobench.models.planning.plan import with_sums_inside
from paretobench.models.solutions import Solutions
from paretobench.models.trace import Trace
from paretobench.primitives import switch
from paretobench.primitives.fronts import take
from paretobench.primitives.types import INT_MAX

NOTHING_FOUND = (
    "no solution meets the limit with the error to spare, but one may meet it narrowly; "
    "allow less error in the limited objectives to find out"
)


def _as_root(part: Part) -> Node:
    if isinstance(part, Node):
        return part
    return Node("one_of", (part,), None, part.width, part.columns, 1, False)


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
        model: Made by `all_of`, `one_of` or `scaled`; or a set.
        maximize: For all columns, or a flag for each, or by column name in a mapping or Series.
        limit: The worst acceptable value of each column, or None; or some by column name.
        objectives: The columns to optimise, by name or from 0. The others only have to meet
            `limit`. One objective gives the one best solution.
        epsilon: Return few solutions, so that every other has one that is worse by at most this
            share of its own size, in each objective. One number, or one for each column, or some
            by name. An objective with such an error must not have both signs. A solution counts
            where it meets the limits on objectives with the error to spare.
        delta: The same, in the columns' own units.
        max_points: Return at most so many solutions, with a small error. They include the best
            found in each objective, if there is room.
        progress: Show on stderr how far long work has come.

    Returns:
        An object with `points`, `columns`, `error`, `choices(i)` and `to_frame()`. It is empty if
        nothing meets the limit. Integers and columns of short decimals are added exactly; other
        floats in any order.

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
    listed = (len(each) for each in (maximize, limit) if isinstance(each, list | tuple))
    names, width = root.columns, root.width or next(listed, 2)
    flips = request.directions(
        request.by_position("maximize", maximize, names, width, False), width
    )
    limits = request.listed_limit(
        request.by_position("limit", limit, names, width, None), width, "columns"
    )
    axes = _objectives(objectives, names, width)
    leeway = leeway_of(epsilon, delta, max_points, names, width, axes)
    flat = Flat(root, width, in_halves=leeway is not None)
    with showing_progress(request.flag("progress", progress)) as tell:
        found = switch.run(_evaluate, flat, flips, limits, axes, leeway, tell)
    if not len(found) and found.error.any():
        warnings.warn(NOTHING_FOUND, stacklevel=2)
    return found


def _evaluate(
    flat: Flat,
    flips: request.Flips,
    limits: Sequence[Any],
    objectives: list[int],
    leeway: Leeway | None,
    progress: Progress,
) -> Solutions:
    width = flat.width
    names: tuple[Hashable, ...] = flat.root.columns or tuple(range(width))
    plan = flat.plan()
    points, factors, places, reach, has_floats = numbers_of(flat, plan, names)
    real = points.dtype.kind == "f"
    if leeway:
        leeway.check_signs(points, names)
    caps = [
        request.cap_of(value, flip, own is None, own or 0)
        for value, flip, own in zip(limits, flips, places, strict=True)
    ]
    limited = [
        axis for axis in range(width) if limits[axis] is not None and caps[axis] <= reach[axis]
    ]
    compared = objectives + [axis for axis in limited if axis not in objectives]
    order = compared + [axis for axis in range(width) if axis not in compared]
    if True in flips:
        points = mirrored(points, flips)
    if is_moved := order != sorted(order):
        points, factors = points.take(order, axis=1), factors.take(order, axis=1)
    no_cap = math.inf if real else INT_MAX
    limit = (
        tuple(caps[axis] if axis in limited else no_cap for axis in compared) if limited else None
    )
    goal = Goal(len(objectives), limit, places[compared[0]] is not None, progress)
    plan = plan._replace(compared=len(compared), factors=factors)
    # A sum that is merged while it is added needs a share of the error, and so a node of its own.
    is_merged = leeway and len(compared) > 2
    fused, nodes = (plan, np.arange(plan.nodes)) if is_merged else with_sums_inside(plan)
    task, error = (fused, nodes, points, flat.sizes, goal), np.zeros(width)
    if leeway is None or len(compared) == 1:
        points, tags, store = solve_plan(*task)
    else:
        if leeway.most_points:
            (points, tags, store), own = solve_for_few(*task, leeway.most_points)
        else:
            (points, tags, store), own = solve_within(*task, leeway.errors(compared, places))
        error[objectives] = leeway.stated(own, objectives, places)

    if is_moved:
        points = points.take(np.argsort(order), axis=1)
    if True in flips:
        points = mirrored(points, flips)
    if len(compared) == 2 and not is_moved and not leeway:
        points, tags = (points[::-1].copy(), tags[::-1]) if flips[0] else (points, tags)
    elif len(points) > 1:
        rows = rising_rows(points)
        points, tags = take(points, rows), tags.take(rows)
    if has_floats:
        points = points / [10.0 ** (each or 0) for each in places] + 0.0
    trace = Trace(plan, fused, flat.notes, store)
    return Solutions(points, names, error, [each == 0 for each in places], tags, trace)
