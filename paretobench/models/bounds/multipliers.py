"""The Lagrange multiplier, or price, of each limit.

The prices are the duals of the linear programme that mixes solutions to meet the limits. The
simplex method finds them, and a pass up the plan gives it each new solution. Any prices give a true
bound, so rounding here can cost time but no solution. Loads no numba.
"""

import numpy as np

from paretobench.models.bounds.passes import Passes
from paretobench.primitives.types import Floats

MOST_PIVOTS = 40
"""The most pivots of the simplex method, for each limit."""
_PENALTY = 1e6
"""The cost of the made-up solution that the method starts from, in spans of the objective."""
_TOLERANCE = 1e-9
_SMALLEST_PIVOT = 1e-15


def priced(
    passes: Passes, weights: Floats, lows: Floats, spans: Floats, limits: Floats
) -> tuple[Floats, Floats]:
    """`weights` with the prices of the binding limits added, and the best mixture of solutions.

    The given weights should make the objective span about 1.
    """
    limited = np.flatnonzero(limits < lows + spans)
    count, scales = len(limited), 1 / spans[limited]
    if not count:
        return weights, passes.solution(weights)
    # The basis starts with the unused room under each limit, and a made-up solution.
    inverse, costs = np.eye(count + 1), np.append(np.zeros(count), _PENALTY)
    shares = np.append((limits - lows)[limited] * scales, 1)
    solutions = np.zeros((count + 1, len(lows)))
    best, best_bound = weights, -np.inf
    for _ in range(MOST_PIVOTS * count):
        duals, column = costs @ inverse, np.zeros(count + 1)
        if duals[:-1].max() > _TOLERANCE * abs(duals).max():
            column[duals[:-1].argmax()] = 1  # leaving room unused pays
            solution, cost = np.zeros(len(lows)), 0.0
        else:
            own = weights.copy()
            own[limited] += np.maximum(-duals[:-1], 0) * scales
            bound = passes.least(own) - float((own - weights)[limited] @ limits[limited])
            if bound > best_bound:
                best, best_bound = own, bound
            solution = passes.solution(own) - lows
            column[:-1], column[-1] = solution[limited] * scales, 1
            cost = float(weights @ solution)
            if cost - duals @ column >= -_TOLERANCE * abs(duals[-1]):
                break
        change = inverse @ column
        if not change.max() > _SMALLEST_PIVOT:
            break
        with np.errstate(divide="ignore", invalid="ignore"):
            out = np.where(change > _SMALLEST_PIVOT, shares / change, np.inf).argmin()
        row, share = inverse[out] / change[out], shares[out] / change[out]
        inverse, shares = inverse - np.outer(change, row), shares - change * share
        inverse[out], shares[out], costs[out], solutions[out] = row, share, cost, solution
    return best, lows + shares @ solutions
