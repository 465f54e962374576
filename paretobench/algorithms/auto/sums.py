"""Where `auto` starts on any sum: it is made as simple as it can be, and its order is chosen."""

import functools
from collections.abc import Sequence

import numpy as np

from paretobench.algorithms.auto import order
from paretobench.algorithms.auto.pair import add_pair
from paretobench.algorithms.auto.space import add_in_space
from paretobench.algorithms.base.job import Caps, Job
from paretobench.algorithms.many.terms import Terms, smallest_first
from paretobench.algorithms.many.witnesses import Traced, within
from paretobench.primitives.packed import FEW_SETS, Packed, ends_of, pack
from paretobench.primitives.switch import is_plain
from paretobench.primitives.types import LAST_EXACT_FLOAT, SAFE_WHOLE_FLOAT, Points

CONVERTED_FROM_SETS = 9
CONVERTED_FROM_POINTS = 1001
"""With fewer of both and no limit, floats are not worth a look at whether they are whole."""


def _as_integers(fronts: Sequence[Points], limit: Caps | None) -> Packed | None:
    """Floats that are whole and add up without rounding, so that their order does not matter."""
    if len(fronts) < 3 or not fronts[0].item(-1).is_integer():
        return None
    small = len(fronts) < CONVERTED_FROM_SETS and sum(map(len, fronts)) < CONVERTED_FROM_POINTS
    if small and limit is None:
        return None
    sets, (lows, highs) = pack(fronts), ends_of(fronts)
    with np.errstate(over="ignore"):
        reach = np.maximum(-lows, highs).sum(axis=0).max()
    if reach > SAFE_WHOLE_FLOAT or (np.floor(sets.points) != sets.points).any():
        return None
    return Packed(sets.points.astype(np.int64), sets.starts)


def _sources(fronts: Sequence[Points]) -> list[int | None]:
    """For each objective, the first that equals it in every set; None if it is constant in each."""
    floors, tops = (ends.T.tolist() for ends in ends_of(fronts))

    def source(axis: int) -> int:
        alike = (other for other in range(axis) if floors[other] == floors[axis])
        return next((o for o in alike if all((f[:, o] == f[:, axis]).all() for f in fronts)), axis)

    return [None if low == tops[axis] else source(axis) for axis, low in enumerate(floors)]


def _in_fewer_objectives(fronts: Sequence[Points], job: Job, limit: Caps | None) -> Traced | None:
    """The sum without the objectives that have no say in it, which are then put back."""
    sources = _sources(fronts)
    axes = [axis for axis, source in enumerate(sources) if source == axis]
    if not 2 <= len(axes) < len(sources):
        return None
    caps = limit and tuple(
        min(c for c, s in zip(limit, sources, strict=True) if s == a) for a in axes
    )
    found, witnesses = add_sets([front.take(axes, axis=1) for front in fronts], job, caps)
    points = np.tile(functools.reduce(np.add, (front[0] for front in fronts)), (len(found), 1))
    for axis, source in enumerate(sources):
        if source is not None:
            points[:, axis] = found[:, axes.index(source)]
    return within((points, witnesses), limit)


def add_sets(
    fronts: Sequence[Points], job: Job, limit: Caps | None, *, any_order: bool = False
) -> Traced:
    """`dispatch.exact_sum` for two sets or more. With `any_order`, floats need not keep theirs."""
    spatial, few = fronts[0].shape[1] > 2, len(fronts) <= FEW_SETS and not any_order
    if spatial and (total := _in_fewer_objectives(fronts, job, limit)):
        return total
    integers = fronts[0].dtype.kind == "i"
    if not integers and (whole := _as_integers(fronts, limit)):
        reach = -LAST_EXACT_FLOAT, LAST_EXACT_FLOAT
        caps = limit and tuple(int(np.floor(np.clip(most, *reach))) for most in limit)
        points, witnesses = add_sets(whole, job, caps, any_order=any_order)
        return points.astype(np.float64), witnesses
    movable = integers and not spatial
    places = order.mixed(fronts) if movable and not few else smallest_first(fronts)
    terms = Terms(fronts, places, limit, add_in_space if spatial else add_pair, job)
    terms.are_many = not few
    if any_order and not (spatial or integers):
        return terms.total(lambda _: order.in_halves(terms, 0, len(terms)))
    if spatial or (few and (job.ties_decide or not (movable and order.has_a_choice(fronts)))):
        return terms.total()
    # NumPy is quicker along a chain, but takes the kernels' tree where it must break ties alike.
    free_ties = not job.ties_decide and not (few and job.witnesses)
    if movable and not (free_ties and is_plain()):
        return terms.total(order.in_a_tree)
    return terms.total(lambda _: order.in_a_chain(terms, terms.one(0), 0, 1, len(terms)))
