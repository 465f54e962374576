"""Closing the gaps of integer fronts whose points gather at equal distances.

Let each coordinate be g * u + v, for a whole *site* u and a remainder v. If the ranges of both
fronts' remainders add up to less than g, sums are ordered by their sites first. Subtracting a
multiple of u that leaves this true changes no comparison between sums, so no witness either.
"""

import math

import numpy as np

from paretobench.algorithms.base.frames import compact_frame
from paretobench.algorithms.base.job import Sum
from paretobench.algorithms.base.method import Method, Problem, is_dense, without_pauses
from paretobench.algorithms.base.output import from_pairs
from paretobench.primitives.types import Ints, Points

GAP_SHARES = (1 / 2, 1 / 8, 1 / 32)
"""Gaps above each of these shares of the typical gap are tried as the ones between sites."""


def _typical_gap(column: Ints) -> int:
    """The median of the gaps around evenly spaced places, in a rising column from 0."""
    after = np.searchsorted(column, np.arange(63) * column[-1] // 63, side="right")
    return int(np.sort(column[after] - column[after - 1])[31])


def _closed(columns: list[Ints], gaps: list[Ints], least_gap: float) -> list[Ints] | None:
    """Rising columns from 0 with their sites moved together, if those gaps make a lattice."""
    opens = [gap > least_gap for gap in gaps]
    firsts = [first.nonzero()[0] for first in opens]
    starts = [np.concatenate(([0], c[rows])) for c, rows in zip(columns, firsts, strict=True)]
    strides = [each[1:] - each[:-1] for each in starts]
    every = np.concatenate(strides)
    ends = (np.append(c[rows - 1], c[-1]) for c, rows in zip(columns, firsts, strict=True))
    if max((end - start).max() for start, end in zip(starts, ends, strict=True)) > every.min():
        return None  # one site would span another
    guess = every[every < 1.5 * every.min()].mean()
    sites = [
        np.append(0, np.rint(stride / guess).astype(np.int64).cumsum())[first.cumsum()]
        for stride, first in zip(strides, opens, strict=True)
    ]
    mean = float(every.sum() / (sites[0][-1] + sites[1][-1]))
    jitter, step = min(  # a whole step that is right has no drift, which the mean always has
        (sum(np.ptp(c - step * site) for c, site in zip(columns, sites, strict=True)), step)
        for step in (mean, float(round(mean)))
    )
    slack = math.floor(step - jitter - 0.1)  # the remainders are rounded by less than that
    if slack < step / 2:
        return None
    return [column - slack * site for column, site in zip(columns, sites, strict=True)]


def squeezed(p: Points, q: Points) -> tuple[Points, Points]:
    """Two fronts whose sum has the same witnesses, and that span less if they are on a lattice."""
    result = p.copy(), q.copy()
    for axis, way in ((0, 1), (1, -1)):
        columns = [front[::way, axis] for front in result]
        if not 0 < sum(column.item(-1) - column.item(0) for column in columns) < 2**44:
            continue
        moved = [column - column[0] for column in columns]
        gap = _typical_gap(max(moved, key=lambda column: column[-1]))
        gaps = [np.diff(column, prepend=0) for column in moved]
        for share in GAP_SHARES:
            if closed := _closed(moved, gaps, gap * share):
                columns[0][:], columns[1][:] = closed
                break
    return result


def _cost(problem: Problem) -> float:
    worth_a_look = problem.frame and problem.many_ties and not problem.dense
    return problem.costs["lattice: point"] * problem.points if worth_a_look else math.inf


def _solve(problem: Problem) -> Sum | None:
    assert problem.frame
    p, q = squeezed(problem.p, problem.q)
    frame = compact_frame(p, q)
    if not is_dense(frame, 2 * problem.points) or 2 * frame.length > problem.frame.length:
        return None
    _, pairs = problem.solve_part(p, q)
    return from_pairs(problem.p, problem.q, pairs, len(pairs), problem.job)


METHOD = Method("lattice", _cost, without_pauses(_solve))
