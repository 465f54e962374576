"""The entry of `auto` for any number of sets: simplify the sum, and choose the order of adding."""

import functools
import operator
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
"""Float sets are tested for whole numbers from this many sets or points on, or under a limit."""


def _as_integers(fronts: Sequence[Points], limit: Caps | None) -> Packed | None:
    """Float sets as integers, if they are whole and add up exactly in any order; otherwise None."""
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


def _source_objectives(fronts: Sequence[Points]) -> list[int | None]:
    """For each objective, the first that equals it in every set; None if it is constant in each."""
    first, last = fronts[0][0].tolist(), fronts[0][-1].tolist()
    if len({*first}) == len(first) and all(map(operator.ne, first, last)):
        return [*range(len(first))]  # two points show that no objective is either
    floors, tops = (ends.T.tolist() for ends in ends_of(fronts))

    def source(axis: int) -> int | None:
        if floors[axis] == tops[axis]:
            return None
        for other in range(axis):
            columns_equal = ((front[:, other] == front[:, axis]).all() for front in fronts)
            if floors[other] == floors[axis] and all(columns_equal):
                return other
        return axis

    return [source(axis) for axis in range(len(floors))]


def _in_fewer_objectives(fronts: Sequence[Points], job: Job, limit: Caps | None) -> Traced | None:
    """The sum computed without constant and repeated objectives; None if that is not possible."""
    sources = _source_objectives(fronts)
    axes = [axis for axis, source in enumerate(sources) if source == axis]
    if not 2 <= len(axes) < len(sources):
        return None
    caps = None
    if limit:
        limits = list(zip(limit, sources, strict=True))
        caps = tuple(min(cap for cap, source in limits if source == axis) for axis in axes)
    found, witnesses = add_sets([front.take(axes, axis=1) for front in fronts], job, caps)
    points = np.tile(functools.reduce(np.add, (front[0] for front in fronts)), (len(found), 1))
    for axis, source in enumerate(sources):
        if source is not None:
            points[:, axis] = found[:, axes.index(source)]
    return within((points, witnesses), limit)


def _suits_a_tree(fronts: Sequence[Points], job: Job, are_many: bool) -> bool:
    """Whether integer sets of two objectives are added in a tree, and not in a chain.

    NumPy is quicker along a chain. It takes the kernels' tree only to break ties as they do.
    """
    if are_many:
        return job.ties_decide or not is_plain()
    if job.ties_decide or not order.is_worth_a_tree(fronts):
        return False
    return job.witnesses or not is_plain()


def add_sets(
    fronts: Sequence[Points], job: Job, limit: Caps | None, *, any_order: bool = False
) -> Traced:
    """`dispatch.exact_sum` for two sets or more. `any_order` lets floats be added in any order."""
    is_spatial, are_integers = fronts[0].shape[1] > 2, fronts[0].dtype.kind == "i"
    if is_spatial and (total := _in_fewer_objectives(fronts, job, limit)):
        return total
    if not are_integers and (whole := _as_integers(fronts, limit)):
        reach = -LAST_EXACT_FLOAT, LAST_EXACT_FLOAT
        caps = limit and tuple(int(np.floor(np.clip(most, *reach))) for most in limit)
        points, witnesses = add_sets(whole, job, caps, any_order=any_order)
        return points.astype(np.float64), witnesses
    if is_spatial:
        return Terms(fronts, smallest_first(fronts), limit, add_in_space, job).total()

    are_many = len(fronts) > FEW_SETS or any_order
    positions = order.mixed(fronts) if are_integers and are_many else smallest_first(fronts)
    terms = Terms(fronts, positions, limit, add_pair, job)
    terms.are_many = job.any_witness = are_many
    if any_order and not are_integers:
        return terms.total(lambda _: order.in_halves(terms, 0, len(terms)))
    if are_integers and _suits_a_tree(fronts, job, are_many):
        return terms.total(order.in_a_tree)
    return terms.total(lambda _: order.in_a_chain(terms, terms.one(0), 0, 1, len(terms)))
