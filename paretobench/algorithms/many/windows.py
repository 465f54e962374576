"""The part of a sum of two fronts that meets a limit, by any algorithm. Loads no numba.

The pairs that meet it form a band in the table of all pairs. The band is covered with blocks that
it fills well, and only those are added.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.base.output_size import check_size
from paretobench.primitives.fronts import no_points, swept_rows, take
from paretobench.primitives.loops import loop
from paretobench.primitives.types import Ints, Points

UNCUT_PAIRS = 1 << 10
"""So few pairs are added quicker than their band is found."""
UNSPLIT_PAIRS = 1 << 18
LEAST_FILLING = 0.25


@loop
def _band(p: Points, q: Points, most_x: Any, most_y: Any) -> tuple[Ints, Ints]:
    """For each row of p, where the rows of q that keep it within the limit begin and end."""
    begins, ends = np.empty(len(p), np.int64), np.empty(len(p), np.int64)
    begin = end = len(q)
    for i in range(len(p)):
        while end and p[i, 0] + q[end - 1, 0] > most_x:
            end -= 1
        while begin and p[i, 1] + q[begin - 1, 1] <= most_y:
            begin -= 1
        begins[i], ends[i] = begin, end
    return begins, ends


def stretch_within(front: Points, most_x: Any, most_y: Any) -> slice:
    """`rows_within` for a front, whose points within a limit are neighbours: O(log n)."""
    too_high = len(front) - front[::-1, 1].searchsorted(most_y, "right")
    return slice(too_high, front[:, 0].searchsorted(most_x, "right"))


def _united(first: Sum, second: Sum) -> Sum:
    points = np.concatenate((first[0], second[0]))
    rows = swept_rows(points)
    check_size(len(rows))
    if first[1] is None or second[1] is None:
        return take(points, rows), None
    return take(points, rows), take(np.concatenate((first[1], second[1])), rows)


def sum_within(solve: Callable[[Points, Points, Job], Sum], p: Points, q: Points, job: Job) -> Sum:
    """The points of the sum that are at most `job.caps`. There may be none."""
    assert job.caps
    caps = job.caps
    if len(p) * len(q) <= UNCUT_PAIRS and not job.witnesses:
        points, _ = solve(p, q, job)
        return points[stretch_within(points, *caps)], None
    begins, ends = _band(p, q, *caps)
    rows = np.flatnonzero(begins < ends)
    if not len(rows):
        return no_points(p.dtype), no_points(np.int64) if job.witnesses else None
    begins, ends = begins[rows], ends[rows]

    def block(first: int, last: int) -> Sum:
        left, right = begins[last - 1], ends[first]
        pairs = (last - first) * (right - left)
        if pairs > UNSPLIT_PAIRS and (ends[first:last] - begins[first:last]).sum() < (
            LEAST_FILLING * pairs
        ):
            middle = (first + last) // 2
            return _united(block(first, middle), block(middle, last))
        own = rows[first:last]
        points, behind = solve(take(p, own), q[left:right], job)
        kept = stretch_within(points, *caps)
        if behind is None:
            return points[kept], None
        return points[kept], np.column_stack((own[behind[kept, 0]], left + behind[kept, 1]))

    return block(0, len(rows))
