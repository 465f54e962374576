"""What is remembered of a sum in case more is added to it. Loads no numba."""

from typing import NamedTuple

import numpy as np

from paretobench.primitives.types import ROUNDING, Floats, Ints, Points

REMEMBERED_SETS = 4


class History(NamedTuple):
    """How the last sum came about, in case more is added to it."""

    total: Points
    parts: list[tuple[Points, Ints]]
    """The last sets that went into it, each with its row behind every point."""
    rounding: Floats
    """At least what floats may have lost so far, in each objective."""


def reach_of(points: Floats) -> Floats:
    return np.asarray(abs(np.ascontiguousarray(points.T)).max(axis=1))


def history_of(total: Points, pairs: Ints, p: Points, q: Points, before: History | None) -> History:
    parts = [(p, pairs[:, 0])]
    if before:
        parts = [(part, rows[pairs[:, 0]]) for part, rows in before.parts[1 - REMEMBERED_SETS :]]
    rounding = before.rounding if before else np.zeros(p.shape[1])
    if p.dtype.kind == "f":
        rounding = rounding + ROUNDING * reach_of(p) + ROUNDING * reach_of(q)
    return History(total, [*parts, (q, pairs[:, 1])], rounding)
