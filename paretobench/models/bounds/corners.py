"""The part of the objectives' space that some known solutions leave open. Loads no numba."""

import numpy as np

from paretobench.primitives.types import Floats

MOST_CELLS = 1 << 16


def _lines(values: Floats, most: int) -> Floats:
    distinct = np.unique(values)
    return distinct.take(np.linspace(0, len(distinct) - 1, min(most, len(distinct))).astype(int))


def open_corners(known: Floats, highs: Floats) -> Floats:
    """Corners such that all that is at most `highs`, and is not dominated, is at most one of them.

    Lines through known points cut all objectives but the last into cells. In a cell, only what is
    no higher than every known point before it is open. With few points, all their lines are taken.
    """
    if len(highs) == 1 or not len(known):
        return np.array([np.minimum(known.min(axis=0, initial=np.inf), highs)])
    if not (most := int(MOST_CELLS ** (1 / (len(highs) - 1))) - 1):
        return np.array([highs])
    lines = [_lines(column, most) for column in known.T[:-1]]
    ceilings = np.full([len(each) + 1 for each in lines], highs[-1])
    cells = np.array([each.searchsorted(known[:, axis]) + 1 for axis, each in enumerate(lines)])
    inside = (ceilings.shape > cells.T).all(axis=1)
    np.minimum.at(ceilings, tuple(cells[:, inside]), known[inside, -1])
    for axis in range(ceilings.ndim):
        ceilings = np.minimum.accumulate(ceilings, axis=axis)
    is_corner = np.ones(ceilings.shape, bool)
    for axis in range(ceilings.ndim):
        is_corner &= np.diff(ceilings, axis=axis, append=-np.inf) < 0
    edges = [np.append(lines[axis], highs[axis])[at] for axis, at in enumerate(is_corner.nonzero())]
    return np.asarray(np.minimum(np.column_stack([*edges, ceilings[is_corner]]), highs))


def beyond_points(axis: int, known: Floats, highs: Floats) -> Floats:
    """The corner of what is better than all known points in one objective."""
    corner = highs.copy()
    corner[axis] = known[:, axis].min(initial=highs[axis])
    return corner[None]


def between_points(low: float, high: float, known: Floats, highs: Floats) -> Floats:
    """With two objectives, the corners between neighbouring points, for x from `low` to `high`."""
    xs, ys = known.take(known[:, 0].argsort(kind="stable"), axis=0).T
    ys = np.minimum.accumulate(ys)
    first, end = max(xs.searchsorted(low, "right"), 1), xs.searchsorted(high, "left") + 1
    corners = np.column_stack((xs[first:end], ys[:-1][first - 1 : end - 1]))
    return np.asarray(np.minimum(corners, (min(high, highs[0]), highs[1])))
