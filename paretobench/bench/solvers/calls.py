"""What all kinds of solver have in common: a batch of timed calls, and the answer that it gives."""

import contextlib
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from paretobench.core.answer import Solution
from paretobench.errors import InputError
from paretobench.formats.quantities import describe_route
from paretobench.formats.results import Row
from paretobench.models.solutions import Solutions
from paretobench.primitives.types import Array

STATISTICS = ("gamma", "pruned_ratio", "scale", "prime")

Batch = Callable[[int], tuple[float, Any]]
"""Makes a number of calls of a solver, and returns their total seconds and the last result."""


class NotPointsError(Exception):
    """An outside solver answered with something other than points."""


class ProgramOutput(NamedTuple):
    """What an executable wrote to the file `path`, and a remark on how it was timed."""

    text: bytes
    path: Path
    remark: str


class Answer(NamedTuple):
    """The result of any kind of solver."""

    points: Array
    columns: Row = {}  # noqa: RUF012
    """What the solver adds to the row."""
    origins: Any = None
    """From our own code: the witnesses of a sum if it has any, or the Solutions of a model."""


def batch_of(function: Callable[..., Any], *arguments: Any) -> Batch:
    def run(calls: int) -> tuple[float, Any]:
        start = time.perf_counter()
        for _ in range(calls):
            result = function(*arguments)
        return time.perf_counter() - start, result

    return run


def read_answer(result: Any) -> Answer:
    """The answer in the result of a Batch."""
    if isinstance(result, Solution):
        columns: Row = {name: result.stats[name] for name in STATISTICS if name in result.stats}
        columns["route"] = describe_route(result.route)
        return Answer(result.points, columns, result.witnesses)
    if isinstance(result, Solutions):
        return Answer(result.points, origins=result)
    if isinstance(result, ProgramOutput):
        from paretobench.tables import fronts

        result.path.write_bytes(result.text)  # a later call has overwritten it
        try:
            return Answer(fronts.read_answer(result.path), {"message": result.remark})
        except InputError as error:
            raise NotPointsError(str(error).replace(str(result.path), "{out}")) from error
    with contextlib.suppress(TypeError, ValueError):
        points = np.asarray(result)
        if points.shape == (0,):
            return Answer(points.reshape(0, 2))
        if points.ndim == 2 and points.shape[1] >= 2 and points.dtype.kind in "iuf":
            return Answer(points)
    raise NotPointsError(f"the answer is not a (k, d) array of numbers: {result!r:.80}")
