"""An instance that is a whole model, put together through the public functions."""

from collections.abc import Sequence
from typing import Any

from paretobench import all_of, one_of, scaled, solve
from paretobench.core.models.solutions import Solutions
from paretobench.formats.instance import Structure
from paretobench.primitives.types import Points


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


def solved(sets: Any, model: Structure, limit: Any) -> Solutions:
    """What is timed: building the model, solving it, and the choices behind one point."""
    found = solve(built(sets, model.steps), limit=limit, objectives=model.objectives)
    if len(found):
        found.choices(0)
    return found
