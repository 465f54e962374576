"""The settings and the working memory that the kernel is called with."""

from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.sparse.candidates import Sums, new_sums
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array, Floats, Ints, Points

LANES = 16
"""The candidates that the filter loads at once. It may read so far past the last one."""
_BYTES_PER_CANDIDATE = 8 * (3 + 1 + 3 * 3)
"""Its source, its regions and three buffers of sums. Its columns come on top."""


class Thresholds(NamedTuple):
    """The most that the kernel does by itself."""

    set_rows: int
    """The rows of a set that has to be filtered."""
    sum_pairs: int
    """In a sum of two fronts that both have several points."""
    short_side_if_pruned: int
    """A larger sum is still taken if weighted sums prune it and one front has at most so many."""
    filtered_candidates: int
    """With other than two columns."""
    unthinned_points: int
    """A larger front is handed back, to be thinned within the allowed error."""
    work: int
    """Pairs in one call, so that it can be interrupted."""


class Scratch(NamedTuple):
    sources: Array
    """For each candidate, its way, and its left and right row in `Fronts.points`."""
    regions: Ints
    """As in `Fronts`. Two columns have one region at most, so they are never tracked."""
    columns: Array
    """The compared columns of the candidates, one column after the other. Not for two columns."""
    sums: Sums
    front: Sums
    """`front.origins` lists the candidates that are kept, whatever the number of columns."""
    spare: Sums
    point: Points
    no_bounds: Floats
    """An empty array, passed in place of a bound that is absent."""


def new_scratch(room: int, compared: int, dtype: Any) -> Scratch:
    require_memory(room * (_BYTES_PER_CANDIDATE + 8 * compared), "the candidates of a step")
    return Scratch(
        sources=np.empty((room, 3), np.int64),
        regions=np.empty(room, np.int64),
        columns=np.empty(compared * room + LANES, dtype),
        sums=new_sums(room + 1, dtype),
        front=new_sums(room + 1, dtype),
        spare=new_sums(room + 1, dtype),
        point=np.empty((1, compared), dtype),
        no_bounds=np.empty(0),
    )
