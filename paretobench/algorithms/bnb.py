"""Branch and bound: on staircases where the points fill an array well, otherwise on the points.

Near-linear time where the fronts' bends let blocks of pairs be dropped, O(nm) up to a logarithm
where they do not. An array is only ever taken with a few cells for each known point, so memory
is linear in input plus output.
"""

import functools
import math

import numpy as np

from paretobench.algorithms import bnb_arrays, bnb_points, lattice, sc, simd, tiles
from paretobench.algorithms.job import Convolve, Job, Sum
from paretobench.algorithms.output import from_pairs
from paretobench.algorithms.reduction import Frame, compact_frame, solve_on_arrays
from paretobench.primitives.fronts import spans
from paretobench.primitives.types import Points

CELLS_PER_POINT = 16
"""Arrays beat points up to about this many cells for each point of input or output."""
ENTRIES_PER_CELL = 8
PAIRS_PER_POINT = 400
"""A sum far larger than its input, with fewer pairs than this for each point, is for `sc`."""
CROWDED = 16
"""Once a block is live with so many others on average, a lattice is looked for."""


def is_dense(frame: Frame, points: int) -> bool:
    """Whether an array in this frame is worth taking for so many points."""
    return frame.length <= CELLS_PER_POINT * points and frame.fits(ENTRIES_PER_CELL)


def _far_corners(p: Points, q: Points) -> Points | None:
    """The lower left corners of integer fronts so far out that floats would blur their tilts."""
    corners = [(front.item(0), front.item(-1)) for front in (p, q)]
    far = max(abs(value) for corner in corners for value in corner) >= 2**40
    return np.array(corners) if far and max(*spans(p), *spans(q)) < 2**62 else None


def _on_lattice(convolve: Convolve, p: Points, q: Points) -> Sum | None:
    """Witnesses from the fronts with their regular gaps closed, if that makes them dense."""
    p, q = lattice.squeezed(p, q)
    frame = compact_frame(p, q)
    if not is_dense(frame, 2 * (len(p) + len(q))):
        return None
    return solve_on_arrays(convolve, p, q, frame, Job(witnesses=True))


def solve_with(convolve: Convolve, p: Points, q: Points, job: Job) -> Sum:
    """Branch and bound on points, which hands over to `convolve` if the sum proves dense.

    Where integers resist pruning, it searches for half as long as all pairs would take in
    vectors, and then takes those. A sum that keeps a good share of all pairs is left to `sc`.
    """
    frame = compact_frame(p, q) if p.dtype.kind == "i" else None
    if frame and is_dense(frame, len(p) + len(q)):
        return solve_on_arrays(convolve, p, q, frame, job)
    if frame and (corners := _far_corners(p, q)) is not None:
        points, rows = solve_with(convolve, p - corners[0], q - corners[1], job)
        return points + corners.sum(axis=0), rows
    skyline, crowded = bnb_points.new_skyline(p, q), False
    tiles_cost = functools.cache(lambda: tiles.cost(p, q, frame) if frame else math.inf)
    least_tiles_cost = simd.NS_PER_CELL * len(p) * len(q)
    most = max(CELLS_PER_POINT * (len(p) + len(q)), len(p) * len(q) / PAIRS_PER_POINT)
    for spent, partners in bnb_points.search(p, q, skyline):
        if frame and is_dense(frame, skyline.size):
            if tiles_cost() < bnb_arrays.NS_PER_CELL * frame.length:
                return tiles.solve(p, q, frame, job)
            return solve_on_arrays(convolve, p, q, frame, job)
        if frame and 2 * spent > least_tiles_cost and 2 * spent > tiles_cost():
            return tiles.solve(p, q, frame, job)
        if frame and not crowded and (crowded := partners > CROWDED):
            found = _on_lattice(convolve, p, q)
            if found and found[1] is not None:
                return from_pairs(p, q, found[1], len(found[1]), job)
        if skyline.size > most and tiles_cost() == math.inf:
            return sc.solve(p, q, job)
    return bnb_points.result(p, q, skyline, job)


def solve(p: Points, q: Points, job: Job) -> Sum:
    return solve_with(bnb_arrays.convolve, p, q, job)
