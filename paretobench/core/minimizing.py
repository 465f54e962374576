"""From the caller's sets to fronts that are minimised and whose sums fit."""

import itertools
import sys
from collections.abc import Sequence

import numpy as np

from paretobench.algorithms.auto.fronts import front_rows, is_sorted_front
from paretobench.core.request import Flips
from paretobench.errors import InputError
from paretobench.primitives.fronts import is_front, take
from paretobench.primitives.loops import loop
from paretobench.primitives.packed import FEW_SETS, Packed, ends_of, fronts_of, pack, worth_packing
from paretobench.primitives.types import INT_MAX, Ints, Points

FAR = 1 << 60
"""Two integers below this can be rounded to any smaller step and added without overflow."""


@loop
def are_sorted_fronts(p: Points, q: Points) -> bool:
    """Whether two integer sets are fronts as they stand, and below FAR in size."""
    ready = len(p) > 0 and len(q) > 0 and is_front(p) and is_front(q)
    for front in (p, q):
        ready = ready and min(front[0, 0], front[-1, 1]) > -FAR
        ready = ready and max(front[-1, 0], front[0, 1]) < FAR
    return ready


def mirrored(points: Points, flips: Flips) -> Points:
    """A copy with the chosen coordinates negated, which turns maximising into minimising."""
    result = points.copy()
    for axis in itertools.compress(itertools.count(), flips):
        if points.dtype.kind == "i" and points[:, axis].min(initial=0) < -INT_MAX:
            raise InputError("the coordinates are too large: -2^63 cannot be maximised")
        result[:, axis] = 0 - points[:, axis]  # not a minus sign, which would give -0.0
    return result


def _check_reach(least: float, most: float, like: Points) -> None:
    real = like.dtype.kind == "f"
    low, high = (-sys.float_info.max, sys.float_info.max) if real else (-INT_MAX - 1, INT_MAX)
    if least < low or most > high:
        raise InputError(f"the coordinates are too large: their sum would overflow {like.dtype}")


def _check_few(fronts: Sequence[Points]) -> None:
    """Refuse non-empty fronts of two objectives if a sum over some of them could overflow."""
    left = right = bottom = top = 0
    for front in fronts:
        x0, y0, x1, y1 = front.item(0), front.item(1), front.item(-2), front.item(-1)
        left += x0 if x0 < 0 else 0
        bottom += y1 if y1 < 0 else 0
        right += x1 if x1 > 0 else 0
        top += y0 if y0 > 0 else 0
    _check_reach(min(left, bottom), max(right, top), front)


def _check_any(fronts: Sequence[Points]) -> None:
    lows, highs = ends_of(fronts)
    lows, highs = np.minimum(lows, 0), np.maximum(highs, 0)
    _check_reach(min(map(sum, lows.T.tolist())), max(map(sum, highs.T.tolist())), lows)


def minimized_fronts(
    sets: Sequence[Points], flips: Flips
) -> tuple[Sequence[Points], Sequence[Ints]]:
    """Each set's front, and the caller's row of each of its points unless nothing has moved.

    There are no fronts if a set is empty.
    """
    if len(sets) > FEW_SETS and len(flips) == 2 and worth_packing(sets):
        packed = pack(sets)
        if not packed.sizes.all():
            return (), ()
        if True in flips:
            packed = Packed(mirrored(packed.points, flips), packed.starts)
        found = fronts_of(packed)
        _check_any(found[0])
        return found
    fronts: list[Points] = []
    moved, flat, maximizes = {}, len(flips) == 2, True in flips
    for points in sets:
        if not len(points):
            return (), ()
        if maximizes:
            points = mirrored(points, flips)
        if not (flat and is_sorted_front(points)):
            rows = front_rows(points)
            moved[len(fronts)], points = rows, take(points, rows)
        fronts.append(points)
    if len(fronts) > 1:
        (_check_few if flat else _check_any)(fronts)
    if not moved:
        return fronts, ()
    return fronts, [moved[at] if at in moved else np.arange(len(f)) for at, f in enumerate(fronts)]
