"""How some integer sets would lie on Bellman's table, and the work in it. Loads no numba."""

from typing import NamedTuple

import numpy as np

from paretobench.algorithms.base.frames import NARROW_HEIGHT, WIDE_HEIGHT
from paretobench.algorithms.many.terms import NothingFitsError, Terms
from paretobench.algorithms.many.trails import Partial
from paretobench.primitives.fronts import common_step, take
from paretobench.primitives.memory import fits
from paretobench.primitives.types import Ints

LONGEST = 1 << 28


class TablePlan(NamedTuple):
    """How a partial sum and some more sets lie on a table along `axis`."""

    axis: int
    step: int
    begins_with: int
    """The cells of the partial sum."""
    lengths: Ints
    """The cells in use after each set."""
    height: int
    work: float
    """How many cells the points pass in all."""


def plan_table(terms: Terms, total: Partial, start: int, first: int, end: int) -> TablePlan | None:
    """The table with the least work for adding the sets from `first` to `end`, if one fits."""
    points, starts = terms.packed.points, terms.packed.starts[first : end + 1]
    sizes, own = np.diff(starts), total.points
    if not sizes.all():
        return None
    lefts = np.concatenate((own[:1], take(points, starts[:-1])))
    rights = np.concatenate((own[-1:], take(points, starts[1:] - 1)))
    if abs(rights.astype(float) - lefts).sum() >= WIDE_HEIGHT:
        return None
    spans, caps, found = abs(rights - lefts).cumsum(axis=0), terms.caps(start, end), []
    within_sets = points[starts[0] : starts[-1]] - lefts[1:].repeat(sizes, axis=0)
    for axis in (0, 1):
        step = common_step(own[:, axis], within_sets[:, axis]) or 1
        floor = int((rights if axis else lefts)[:, axis].sum())
        if caps and caps[axis] < floor:
            raise NothingFitsError
        room = min(spans.item(-1, axis), caps[axis] - floor if caps else WIDE_HEIGHT)
        lengths = np.minimum(spans[:, axis], room) // step + 1
        work = float(lengths[1:].astype(float) @ (sizes - 1))
        height = spans.item(-1, 1 - axis)
        if lengths[-1] <= LONGEST and fits(lengths.item(-1) * (32 + int(sizes.max()) // 4)):
            work *= 1 if height < NARROW_HEIGHT else 2
            found.append(TablePlan(axis, step, lengths.item(0), lengths[1:], height, work))
    return min(found, key=lambda each: each.work, default=None)
