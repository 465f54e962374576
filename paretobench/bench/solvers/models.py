"""An instance that is a whole model, put together through the public functions."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from paretobench import all_of, one_of, scaled, solve
from paretobench.formats.instance import Structure
from paretobench.models.solutions import Solutions
from paretobench.primitives.types import Array, Floats, Points


def built(sets: Sequence[Points], steps: Sequence[Sequence[Any]]) -> Any:
    """Without steps, the sum of all sets."""
    parts: list[Any] = [*sets] if steps else []
    for kind, numbers, extra in steps:
        own = [parts[number] for number in numbers]
        if kind == "all_of":
            parts.append(all_of(dict(zip(extra, own, strict=True)) if extra else own))
        else:
            parts.append(one_of(own, name=extra) if kind == "one_of" else scaled(own[0], extra))
    return parts[-1] if steps else all_of(sets)


def solved(sets: Any, model: Structure, limit: Any, **leeway: Any) -> Solutions:
    """What is timed: building the model, solving it, and the choices behind one point."""
    found = solve(built(sets, model.steps), limit=limit, objectives=model.objectives, **leeway)
    if len(found):
        found.choices(0)
    return found


def steps_or_one_sum(
    sets: Sequence[Points], steps: Sequence[Sequence[Any]]
) -> Sequence[Sequence[Any]]:
    """A model without steps is the sum of all its sets."""
    return steps or [["all_of", range(len(sets)), range(len(sets))]]


def spans_of(sets: Sequence[Points], steps: Sequence[Sequence[Any]]) -> Floats:
    """Each column's greatest value in any solution, less its least."""
    ends = [np.array([-each.min(axis=0), each.max(axis=0)], float) for each in sets]
    for kind, numbers, extra in steps_or_one_sum(sets, steps):
        own = np.array([ends[number] for number in numbers])
        factors = extra if kind == "scaled" else 1
        ends.append(own.max(axis=0) if kind == "one_of" else own.sum(axis=0) * factors)
    return np.asarray(ends[-1].sum(axis=0))


def _roundings(sets: Sequence[Points], steps: Sequence[Sequence[Any]]) -> float:
    """How many steps of the grid a solution can lose: one for each set, and for each scaling."""
    counts = [1.0] * len(sets)
    for kind, numbers, extra in steps_or_one_sum(sets, steps):
        own = [counts[number] for number in numbers]
        if kind == "scaled":
            counts.append(own[0] * max(extra) + 1)
        else:
            counts.append(max(own) if kind == "one_of" else sum(own))
    return counts[-1]


def rounded(sets: Sequence[Points], model: Structure, limit: Any, delta: Floats) -> Points:
    """The paper's weak approximation: every set is rounded up to one grid, and the rest is exact.

    What a scaling has moved off the grid is rounded again. A column with no error is left alone.
    """
    step = delta / _roundings(sets, model.steps)
    unit = np.where(step > 0, step, 1)

    def on_the_grid(points: Array) -> Points:
        return np.where(step > 0, np.ceil(points), points)

    parts: list[Any] = [on_the_grid(points / unit) for points in sets]
    for kind, numbers, extra in model.steps:
        if kind == "scaled":
            parts[numbers[0]] = solve(parts[numbers[0]]).points
            parts.append(on_the_grid(parts[numbers[0]] * extra))
        else:
            parts.append(
                (all_of if kind == "all_of" else one_of)([parts[each] for each in numbers])
            )
    caps = limit and [most and most / own for most, own in zip(limit, unit, strict=True)]
    whole = parts[-1] if model.steps else all_of(parts)
    return np.asarray(solve(whole, limit=caps, objectives=model.objectives).points * unit)
