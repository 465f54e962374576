"""The slanted bound on a pair of blocks of points.

With any slope λ >= 0, call y + λx a point's *tilt*. A sum that the best known front does not
dominate lies below and left of one of that front's outer corners, so its tilt is at most the
corner's. The least tilts of two blocks therefore bound their pair. Tilts are floats and carry a
margin for their rounding; whether a sum is kept is decided on the coordinates themselves.

The margin is 2^-48 of the magnitudes in a comparison, several times what its roundings can lose.
Nothing is dropped where a tilt could overflow.
"""

from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.sparse.skyline import Coordinates, Front, last_up_to
from paretobench.primitives import lanes
from paretobench.primitives.jit import inlined
from paretobench.primitives.types import Array, Floats, Ints, Points, as_int

WIDTH = 8
"""The number of vector lanes. Fronts are padded to a multiple of it."""
MOST_CORNERS = 32
"""A bound reads the front corner by corner if it has at most this many for each point."""


class Bound(NamedTuple):
    """A sum matters only if its tilt is at most `limit`. Each block has its least tilt."""

    limit: float
    least_p: float
    least_q: float
    roughness: float
    """How far the blocks stray from straight lines, in points."""


def padded_coordinates(front: Points) -> Coordinates:
    """The columns, with the last point repeated up to a multiple of WIDTH."""
    return Coordinates(*(np.pad(column, (0, -len(front) % WIDTH), "edge") for column in front.T))


@inlined
def _tilts(xs: Any, ys: Any, slope: float) -> Any:
    return lanes.converted(xs, np.float64) * slope + lanes.converted(ys, np.float64)


@inlined
def _tilt_range(
    side: Coordinates, start: int, end: int, slope: float, tilts: Floats
) -> tuple[float, float]:
    """Write a block's tilts, and return the least and the greatest."""
    least = most = _tilts(
        lanes.load(side.xs, start, WIDTH), lanes.load(side.ys, start, WIDTH), slope
    )
    for i in range(start, end, WIDTH):
        here = _tilts(lanes.load(side.xs, i, WIDTH), lanes.load(side.ys, i, WIDTH), slope)
        lanes.store(tilts, i - start, here)
        least, most = lanes.least(least, here), lanes.greatest(most, here)
    return lanes.lowest(least), lanes.highest(most)


@inlined
def _highest_corner(
    front: Front, first: int, last: int, right: Any, bottom: Any, top: Any, slope: float
) -> float:
    """The greatest tilt among the outer corners, cut to a box. Extra corners can only raise it."""
    highest = lanes.filled(lanes.converted(lanes.load(front.xs, first, WIDTH), np.float64), -np.inf)
    for point in range(first, last + 1, WIDTH):
        xs, ys = lanes.load(front.xs, point + 1, WIDTH), lanes.load(front.ys, point, WIDTH)
        corners = _tilts(lanes.least(xs, right), lanes.least(ys, top), slope)
        raised = lanes.greatest(highest, corners)
        highest = lanes.if_less(lanes.filled(ys, bottom), ys, raised, highest)
    return float(lanes.highest(highest))


@inlined
def _coarse_corner(
    front: Front, first: int, last: int, right: Any, bottom: Any, top: Any, slope: float, steps: int
) -> float:
    """An upper bound on `_highest_corner` in `steps` steps: one corner stands for a whole run."""
    highest, stride = -np.inf, (last - first) // steps + 1
    for point in range(first, last + 1, stride):
        x, y = min(front.xs[min(point + stride, last + 1)], right), front.ys[point]
        if y > bottom:
            highest = max(highest, float(x) * slope + float(min(y, top)))
    return highest


@inlined
def places_below(tilts: Floats, size: int, limit: float, places: Ints) -> int:
    """List the places whose tilt is not above the limit."""
    count = 0
    for start in range(0, size, WIDTH):
        here = lanes.load(tilts, start, WIDTH)
        bits = lanes.bits_less(lanes.filled(here, limit), here) ^ ((1 << WIDTH) - 1)
        while bits:
            places[np.uint64(count)] = start + lanes.first_bit(bits)
            count += 1
            bits &= bits - 1
    return count


@inlined
def _magnitude(p_column: Array, i0: int, i1: int, q_column: Array, j0: int, j1: int) -> float:
    of_p = max(abs(float(p_column[i0])), abs(float(p_column[i1 - 1])))
    return of_p + max(abs(float(q_column[j0])), abs(float(q_column[j1 - 1])))


@inlined
def bound(
    p: Coordinates,
    q: Coordinates,
    blocks: tuple[int, int, int, int],
    side: int,
    most_corners: int,
    front: Front,
    tilts_p: Floats,
    tilts_q: Floats,
) -> Bound:
    """The bound on rows i0 to i1 with columns j0 to j1. Their tilts are written too."""
    i0, i1, j0, j1 = blocks
    left, right = p.xs[i0] + q.xs[j0], p.xs[i1 - 1] + q.xs[j1 - 1]
    top, bottom = p.ys[i0] + q.ys[j0], p.ys[i1 - 1] + q.ys[j1 - 1]
    first, last = as_int(last_up_to(front, left)), as_int(last_up_to(front, right))
    if front.ys[first] <= bottom:
        return Bound(-np.inf, 0.0, 0.0, 0.0)
    drop = float(top) - float(bottom)
    slope = drop / (float(right) - float(left))
    # Each tilt, and each sum of two, is off by a few roundings of this magnitude at most.
    margin = _magnitude(p.ys, i0, i1, q.ys, j0, j1) + slope * _magnitude(p.xs, i0, i1, q.xs, j0, j1)
    margin = margin * 2.0**-48 + 1e-300
    if not margin < 1e290:  # the tilts could overflow: keep everything
        slope, margin = 0.0, np.inf
    least_p, most_p = _tilt_range(p, i0, i1, slope, tilts_p)
    least_q, most_q = _tilt_range(q, j0, j1, slope, tilts_q)
    if last - first <= most_corners * side:
        limit = margin + _highest_corner(front, first, last, right, bottom, top, slope)
    else:  # sparse blocks over a dense front: the bound must not cost more than their pairs
        limit = margin + _coarse_corner(front, first, last, right, bottom, top, slope, side)
    roughness = (most_p - least_p + most_q - least_q) / (2 * drop) * (i1 - i0 + j1 - j0)
    return Bound(limit, least_p, least_q, roughness)
