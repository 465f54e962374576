"""Which sums meet a limit.

Sums of whole numbers are compared with the limit exactly. Any other sum also meets the limit if it
exceeds it by no more than rounding can explain: that of its terms and of the limit, each at the
precision of its type, and that of the additions. So 0.1 + 0.2 meets a limit of 0.3.
"""

import math
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import numpy as np

from paretobench.algorithms.base.job import Caps
from paretobench.core.request import Limit, as_coordinate
from paretobench.primitives.packed import Packed, ends_of
from paretobench.primitives.types import INT_MAX, LAST_EXACT_FLOAT, Array, Floats, Points

Answer = TypeVar("Answer")


class Arithmetic(NamedTuple):
    """How the values of one column are added. Sizes are in the caller's units."""

    places: int | None
    """The values are added exactly, as multiples of 10**-places. None if they are floats."""
    is_whole: bool
    precision: float = 0.0
    """The machine epsilon of the coarsest type among the values; 0 if all types are exact."""
    operations: float = 0
    """The most floating-point operations that one term of a sum passes through."""
    cancelling: float = 0.0
    """The most by which the positive and the negative terms of a sum can cancel."""


def is_whole(values: Array) -> bool:
    """Whether all of some floats are whole numbers. The first few nearly always tell."""
    return all(map(float.is_integer, values[:8].tolist())) and bool(
        (np.floor(values) == values).all()
    )


def most_cancellation(lows: Points, highs: Points) -> Array:
    """`Arithmetic.cancelling` for each column, from each set's least and greatest values."""
    negative, positive = -np.minimum(lows, 0).sum(axis=0), np.maximum(highs, 0).sum(axis=0)
    return np.asarray(np.minimum(negative, positive))


def arithmetic_of(
    fronts: Sequence[Points], places: Sequence[int], precisions: Sequence[float]
) -> list[Arithmetic]:
    """For each objective of a sum of non-empty fronts. Empty sequences stand for the defaults."""
    width = fronts[0].shape[1]
    if fronts[0].dtype.kind == "i":
        return [Arithmetic(own, own == 0) for own in places or [0] * width]
    cancelling = most_cancellation(*ends_of(fronts))
    arrays = [fronts.points] if isinstance(fronts, Packed) else fronts
    return [
        Arithmetic(
            places=None,
            is_whole=all(is_whole(points[:, axis]) for points in arrays),
            precision=max(precision, sys.float_info.epsilon),
            operations=len(fronts) - 1,
            cancelling=cancelling.item(axis),
        )
        for axis, precision in enumerate(precisions or [0.0] * width)
    ]


def _tolerance(limit: Limit, column: Arithmetic, cancelled: float) -> float:
    """By how much a sum may exceed the limit, if its terms cancel by this much."""
    if column.places == 0 or not -sys.float_info.max < limit.value < sys.float_info.max:
        return 0
    size = abs(float(limit.value))
    terms = min(size + 2 * cancelled, sys.float_info.max)
    of_operations = column.operations * sys.float_info.epsilon * terms
    if column.is_whole:
        return of_operations if terms > LAST_EXACT_FLOAT else 0
    if column.places is not None:  # the sum is exact, and only the limit can have been added up
        of_operations = min(of_operations, 0.5 / 10**column.places)
    return column.precision * terms + limit.precision * size + of_operations


def _cap(limit: Limit, column: Arithmetic, cancelled: float) -> Any:
    """The greatest value that meets the limit, in the numbers in which the column is added."""
    tolerance = _tolerance(limit, column, cancelled)
    most = limit.value + Fraction(tolerance) if tolerance else limit.value
    if column.places is None:
        return as_coordinate(most, True, 0)
    return max(-INT_MAX - 2, min(as_coordinate(most, False, column.places), INT_MAX))


def evaluate_within(
    limits: Sequence[Limit],
    columns: Sequence[Arithmetic],
    evaluate: Callable[[Caps, bool], tuple[Answer, Points, Points | None]],
) -> Answer:
    """The answer of `evaluate` under the caps that the limits come to.

    `evaluate(caps, measure)` returns an answer and its points. If asked to measure, it also returns
    the sum of the absolute values of each point's terms. That is needed only where a point relies
    on cancellation to meet a limit: a huge term that a solution does not have must not excuse it.
    """
    caps = [_cap(limit, own, own.cancelling) for limit, own in zip(limits, columns, strict=True)]
    answer, points, sizes = evaluate(tuple(caps), False)
    cancelling_axes = [axis for axis, own in enumerate(columns) if own.cancelling]
    while True:
        caps_before, is_in_doubt = [*caps], False
        for axis in cancelling_axes:
            limit, column = limits[axis], columns[axis]
            rows = np.flatnonzero(points[:, axis] > _cap(limit, column, 0))
            is_in_doubt |= len(rows) > 0
            if sizes is not None:
                own_caps = _own_caps(limit, column, points[rows, axis], sizes[rows, axis])
                exceeded = own_caps[points[rows, axis] > own_caps].tolist()
                caps[axis] = max(exceeded, default=caps[axis])
        if not is_in_doubt or (sizes is not None and caps == caps_before):
            return answer
        answer, points, sizes = evaluate(tuple(caps), True)


def _own_caps(limit: Limit, column: Arithmetic, values: Array, sizes: Array) -> Array:
    """The cap of each of some sums, given the sum of the absolute values of its terms."""
    cancelled: Floats = (sizes - abs(values)).clip(0) / 2 / 10.0 ** (column.places or 0)
    return np.array([_cap(limit, column, each) for each in cancelled.tolist()])


def excludes_anything(caps: Caps, real: bool) -> bool:
    return bool(min(caps) < (math.inf if real else INT_MAX))
