"""Which weightings a search uses, and in which order it closes the open region. Loads no numba."""

import functools
import itertools
import math

import numpy as np

from paretobench.models.bounds.corners import between_points, beyond_points, open_corners
from paretobench.models.bounds.pruning import MOST_REGIONS
from paretobench.models.search.closing import CHEAP_WORK, OpenPart
from paretobench.models.search.rounds import Search
from paretobench.primitives.types import Floats

MOST_DIRECTIONS = MOST_REGIONS
MOST_LEAST_SUMS = 1 << 25
"""Nodes times directions."""


def _even_directions(objectives: int, most: int) -> Floats:
    """Evenly spread weights that add up to 1. They include each objective alone."""
    parts = 1
    while objectives > 1 and math.comb(parts + objectives, objectives - 1) <= most:
        parts += 1
    spread = itertools.combinations_with_replacement(range(objectives), parts)
    return (
        np.array([np.bincount(each, minlength=objectives) for each in spread])[:MOST_REGIONS]
        / parts
    )


def _spans_of_front(search: Search, ends: Floats) -> Floats:
    """From the best solution in each objective. The front often spans far less than all do."""
    of_front = np.ptp(ends, axis=0)
    return np.where(of_front > 1e-200, of_front, search.columns.spans[: len(ends)])


def _search_at_once(search: Search, ends: Floats) -> None:
    """With one set of directions, spread evenly over the front.

    `ends` has the best solution in each objective, whatever the limits.
    """
    count = search.goal.objectives
    if 1 < count < search.plan.compared:
        alone = np.eye(count) / search.columns.spans[:count]
        ends = np.array([search.with_multipliers(weights)[1] for weights in alone])
    spans = _spans_of_front(search, ends)
    most = min(MOST_DIRECTIONS, MOST_LEAST_SUMS // search.plan.nodes)
    weights = _even_directions(len(spans), most) / spans
    if search.plan.compared > len(spans):
        weights = np.array([search.with_multipliers(each)[0] for each in weights])
    directions = search.directions(weights)
    gap = search.first_gap(directions)
    if len(spans) > 1 and gap < math.inf:
        search.run_round(directions, search.around_best(directions, gap, [*range(len(weights))]))
    OpenPart(search, directions, open_corners).close(gap)


def _normal(left: Floats, right: Floats, spans: Floats) -> Floats:
    """The weights under which two points have the same sum, and the spans add up to 1."""
    weights = (np.array([left[1] - right[1], right[0] - left[0]]) / spans[::-1]).clip(0)
    if not weights.any():
        weights[:] = 1
    return np.asarray(weights / weights.sum() / spans)


def _search_ends(search: Search) -> Floats:
    """Close what is better than all known solutions in either of two objectives.

    Returns the best solution in each, if there is any.
    """
    for axis, weights in enumerate(np.eye(2) / search.columns.spans[:2]):
        directions = search.directions(
            search.with_multipliers(weights, for_objectives_too=True)[0][None]
        )
        part = OpenPart(search, directions, functools.partial(beyond_points, axis))
        search.run_round(directions, search.around_best(directions, 0, [0]))
        if part.needs_rounds():
            part.close(search.first_gap(directions))
    reals = search.known_objectives().astype(float)
    return (
        reals[[np.lexsort(order)[0] for order in (reals.T[::-1], reals.T)]] if len(reals) else reals
    )


def _next_sag(sag: float, depth: float, work: int, work_before: int) -> float:
    """The most sag for the next piece. Pieces widen while that adds little work."""
    if work < CHEAP_WORK:
        return 2 * max(sag, depth)
    if work <= 1.2 * work_before:
        return 1.25 * max(sag, depth / 2)
    return max(sag / 2, depth / 2)


def _search_in_pieces(search: Search) -> None:
    """Two objectives, from left to right, with one direction for each piece of the front.

    A piece lies between two supported points. Its *sag* is how far the convex hull falls below
    their chord, and the *depth* is how far the front's corners lie above the hull. A piece needs a
    gap of their sum. So it pays to split pieces until the sag is about the depth, unless the work
    shows that the gap hardly matters.
    """
    if not len(ends := _search_ends(search)):
        return
    spans = _spans_of_front(search, ends)
    left, ahead, low = ends[0], [ends[1]], -math.inf
    most_sag, depth, last_work = 0.0, 0.0, 0
    while ahead:
        while (
            len(ahead) > 1 and _normal(left, ahead[-2], spans) @ (left - ahead[-1]) < most_sag / 2
        ):
            ahead.pop()
        right, normal = ahead[-1], _normal(left, ahead[-1], spans)
        high = max(right[0], low) if len(ahead) > 1 else math.inf
        weights, middle = search.with_multipliers(normal)
        directions, sag = search.directions(weights[None]), max(normal @ (left - middle), 0)
        if search.goal.errors:  # the supported solutions alone may be near enough to all others
            search.run_round(directions, search.around_best(directions, 0, [0]))
        piece = OpenPart(search, directions, functools.partial(between_points, low, high))
        if piece.needs_rounds():
            if (
                sag > max(most_sag, search.rounding_of(directions)[0])
                and left[0] < middle[0] < right[0]
            ):
                ahead.append(middle)
                continue
            gap = sag + depth if depth else max(sag, search.first_gap(directions))
            widest_gap, work = piece.close(gap)
            depth = max(widest_gap - sag, widest_gap / 2)
            most_sag, last_work = _next_sag(most_sag, depth, work, last_work), work
        left, low = ahead.pop(), high
        search.retire(low)


def search_all(search: Search, best_in_each_column: Floats) -> None:
    """Close the whole open region."""
    count = search.goal.objectives
    if count == 2:
        _search_in_pieces(search)
    else:
        _search_at_once(search, best_in_each_column[:count, :count])
