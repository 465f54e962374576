"""The way back from a minimised sum: to the caller's signs, order, units and rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from paretobench.algorithms.auto.fronts import rising_rows
from paretobench.algorithms.base.job import Job, Route
from paretobench.algorithms.many.witnesses import Traced, as_lazy, picked, renumbered
from paretobench.core.minimizing import mirrored
from paretobench.core.request import Flips, Request
from paretobench.errors import InputError
from paretobench.primitives.fronts import take
from paretobench.primitives.types import Ints, Points
from paretobench.tables.decimals import unscaled


@dataclass(slots=True)
class Solution:
    """A sum, its witnesses if they were asked for, and the algorithm's figures."""

    points: Points
    witnesses: Any
    """A table, LazyWitnesses or None. A strong approximation may bring a table unasked."""
    stats: dict[str, float]
    route: Route


def _with_their_signs(total: Traced, flips: Flips) -> Traced:
    """A sum of mirrored sets in the caller's coordinates, and in their order."""
    points, witnesses = total
    if len(flips) > 2 and not all(flips):
        points = mirrored(points, flips)
        rows = rising_rows(points)
        return take(points, rows), picked(witnesses, rows)
    order = slice(None, None, -1 if flips[0] else 1)
    return mirrored(points[order], flips), picked(witnesses, order)


def in_their_units(scaled: Points, places: Sequence[int]) -> Points:
    """Scaled decimals as the nearest floats, unless that would make different values equal."""
    points = unscaled(scaled, places)
    if abs(scaled).max(initial=0) > 2**51 and any(
        len(np.unique(before)) != len(np.unique(after))
        for before, after in zip(scaled.T, points.T, strict=True)
    ):
        raise InputError(
            "the exact sum has points that float64 cannot tell apart; scale the sets to integers"
        )
    return points


def answer(total: Traced, own_rows: Sequence[Ints], request: Request, job: Job) -> Solution:
    """`own_rows` has the caller's row of each point of each front, unless nothing has moved."""
    points, rows = total
    if own_rows:
        rows = renumbered(rows, own_rows) if request.witnesses else None
    if request.maximizes:
        points, rows = _with_their_signs((points, rows), request.flips)
    if request.places:
        points = in_their_units(points, request.places)
    if rows is not None and request.witnesses:
        rows = as_lazy(rows) if request.lazy else np.ascontiguousarray(rows)
    elif type(rows) is not np.ndarray:
        rows = None
    return Solution(points, rows, job.stats, job.route)
