"""Heights of bridges and tunnels, which follow neither the valley below nor the mountain above."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from paretobench.primitives.types import Array, Floats, Ints

_PULL_TO_GROUND = 1e-12
"""Too weak to matter, except that it gives a height to a ring that never meets the ground."""


def levelled(heights: Floats, ends: Ints, metres: Floats, off_ground: Array) -> Floats:
    """The nodes' heights, with an even slope from mouth to mouth of every bridge and tunnel.

    Segment i joins the nodes `ends[i]`. A node that meets only segments of the mask `off_ground`,
    and is no dead end, gets the mean height of its neighbours, weighted by nearness. That also
    serves a tunnel that forks, or is mapped as several ways. Heights that are NaN stay so.
    """
    known = ~np.isnan(heights[ends]).any(axis=1)
    spans = known & off_ground
    free = np.bincount(ends[spans].ravel(), minlength=len(heights)) > 1
    free[ends[~off_ground]] = False
    if not free.any():
        return heights
    nearness = 1 / np.maximum(metres[spans], 1)
    links = sparse.csr_array((nearness, tuple(ends[spans].T)), shape=(len(heights),) * 2)
    balance = csgraph.laplacian(links + links.T).tocsr()[free]
    among_free = balance[:, free] + _PULL_TO_GROUND * sparse.eye_array(free.sum())
    result = heights.copy()
    result[free] -= linalg.spsolve(among_free.tocsc(), balance @ np.nan_to_num(heights))
    return result
