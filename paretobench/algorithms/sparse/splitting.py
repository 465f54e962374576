"""Sums that are the front of a few easier sums, each of some rows with some columns."""

import itertools
import math
from fractions import Fraction

import numpy as np

from paretobench.algorithms.base.job import Sum
from paretobench.algorithms.base.method import DECLINED, Method, Outcome, Problem
from paretobench.algorithms.base.output import from_pairs, output_limit
from paretobench.algorithms.dense.residues import find_period
from paretobench.primitives.fronts import spans, swept_rows, take
from paretobench.primitives.types import Points

MOST_PARTS = 64
FEWEST_POINTS = 256
"""In a part's smaller set. Below this, splitting costs more than it saves."""
SAMPLES = 17


def _union(problem: Problem, parts: list[tuple[slice, slice]]) -> Sum:
    p, q, found = problem.p, problem.q, []
    limit = output_limit(p, q)
    for rows, columns in parts:
        _, pairs = problem.solve_part(p[rows].copy(), q[columns].copy())
        found.append(pairs * (rows.step, columns.step) + (rows.start, columns.start))
    pairs = np.concatenate(found)
    pairs = take(pairs, swept_rows(take(p, pairs[:, 0]) + take(q, pairs[:, 1])))
    return from_pairs(p, q, pairs, limit, problem.job)


def _even_step(column: Points) -> float:
    """The distance between neighbours, if a sample finds it the same throughout; or 0."""
    places = np.arange(SAMPLES) * (len(column) - 1) // (SAMPLES - 1)
    step = (float(column[-1]) - float(column[0])) / (len(column) - 1)
    with np.errstate(all="ignore"):
        off = abs(column[places] - float(column[0]) - step * places).max()
    return abs(step) if off < abs(step) / 16 else 0


def _strides(p: Points, q: Points) -> tuple[int, int] | None:
    """Small u and v, not both 1, such that every u-th point of p is spaced like every v-th of q."""
    for axis in (0, 1) if min(len(p), len(q)) >= FEWEST_POINTS else ():
        of_p, of_q = _even_step(p[:, axis]), _even_step(q[:, axis])
        if of_p and of_q / MOST_PARTS <= of_p <= of_q * MOST_PARTS:
            v, u = Fraction(of_p / of_q).limit_denominator(MOST_PARTS).as_integer_ratio()
            drift = abs(u * of_p - v * of_q) * min(len(p), len(q))
            enough = min(len(p) // u, len(q) // max(v, 1)) >= FEWEST_POINTS
            if 1 < u * v <= MOST_PARTS and drift < of_p / 16 and enough:
                return u, v
    return None


def _strides_cost(problem: Problem) -> float:
    if problem.p.dtype.kind != "f" or not _strides(problem.p, problem.q):
        return math.inf
    return problem.costs["sites: point"] * problem.points


def _by_strides(problem: Problem, budget: float) -> Outcome:
    """Evenly spaced fronts whose steps are in a simple ratio have parts that are spaced alike."""
    u, v = _strides(problem.p, problem.q) or (1, 1)
    starts = itertools.product(range(u), range(v))
    return _union(problem, [(slice(i, None, u), slice(j, None, v)) for i, j in starts])


def _repeats_cost(problem: Problem) -> float:
    p, q = problem.p, problem.q
    if not problem.frame or problem.dense or min(len(p), len(q)) < FEWEST_POINTS:
        return math.inf
    narrow = max(*spans(p), *spans(q)) < 1 << 61
    return problem.costs["repeats: point"] * problem.points if narrow else math.inf


def _by_repeats(problem: Problem, budget: float) -> Outcome:
    """Where both fronts repeat the same P steps, the pairs (i, j) and (i - P, j + P) have one sum.

    So every sum has a pair with one of the first P rows, or with one of the last P columns.
    """
    p, q = problem.p, problem.q
    found = find_period(*((f[:, 1] - f[0, 1]) - (f[:, 0] - f[0, 0]) for f in (p, q)))
    if not found:
        return DECLINED
    period, shift = found[0], p[found[0]] - p[0]
    if any((front[period:] - front[:-period] != shift).any() for front in (p, q)):
        return DECLINED
    whole = slice(0, None, 1)
    return _union(problem, [(slice(0, period, 1), whole), (whole, slice(len(q) - period, None, 1))])


STRIDES = Method("strides", _strides_cost, _by_strides)
REPEATS = Method("repeats", _repeats_cost, _by_repeats)
