"""The solutions of a model with the least weighted sums, found without `solve`."""

from collections.abc import Sequence

import numpy as np

from paretobench.formats.instance import Structure
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Floats, Ints, Points


@kernel
def _inside(costs: Points, states: Ints, scores: Floats) -> tuple[Floats, Points]:
    """For each state of a recurrence: the least total score of a solution, and its costs.

    Both arrays end with an extra entry of zeros, which NO_STATE indexes.
    """
    least = np.full(states[-1, 0] + 2, np.inf)
    least[-1] = 0
    totals = np.zeros((len(least), costs.shape[1]), costs.dtype)
    for row in range(len(states)):
        state, score = states[row, 0], scores[row]
        for column in range(1, states.shape[1]):
            score += least[states[row, column]]
        if score < least[state]:
            least[state] = score
            for axis in range(costs.shape[1]):
                totals[state, axis] = costs[row, axis]
                for column in range(1, states.shape[1]):
                    totals[state, axis] += totals[states[row, column], axis]
    return least, totals


@kernel
def _outside(
    costs: Points, states: Ints, scores: Floats, least: Floats, totals: Points
) -> tuple[Floats, Points]:
    """For each row, the least score of a solution of the goal that takes the row.

    And for each state, the costs of the rest of the best such solution that passes through it.
    """
    through = np.empty(len(states))
    least_rest, rests = np.full(len(least), np.inf), np.zeros_like(totals)
    least_rest[states[-1, 0]] = 0
    for row in range(len(states) - 1, -1, -1):
        state = states[row, 0]
        through[row] = least_rest[state] + scores[row]
        for column in range(1, states.shape[1]):
            through[row] += least[states[row, column]]
        for column in range(1, states.shape[1]):
            used = states[row, column]
            if used >= 0 and through[row] - least[used] < least_rest[used]:
                least_rest[used] = through[row] - least[used]
                for axis in range(costs.shape[1]):
                    rests[used, axis] = rests[state, axis] + costs[row, axis]
                    for other in range(1, states.shape[1]):
                        if other != column:
                            rests[used, axis] += totals[states[row, other], axis]
    return through, rests


def nearly_best_solutions(costs: Points, states: Ints, weights: Floats, count: int) -> Points:
    """Of the best solutions through each row of a recurrence, the `count` least weighted sums.

    Unlike the best alone, these include points of the front that no weighted sum supports.
    """
    scores = costs @ weights
    least, totals = _inside(costs, states, scores)
    through, rests = _outside(costs, states, scores, least, totals)
    rows = through.argpartition(count)[:count] if count < len(through) else np.arange(len(through))
    rows = rows[np.isfinite(through[rows])]
    return np.asarray(rests[states[rows, 0]] + costs[rows] + totals[states[rows, 1:]].sum(axis=1))


def best_solutions(sets: Sequence[Points], model: Structure, weights: Floats) -> Points:
    """For each row of weights, the solution with the least weighted sum at every choice."""
    if model.recurrence:
        costs, states = sets
        return np.array(
            [_inside(costs, states, costs @ each)[1][states[-1, 0]] for each in weights]
        )
    best = [points[(weights @ points.T).argmin(axis=1)] for points in sets]
    for kind, numbers, argument in model.steps_over(len(sets)):
        inputs = np.array([best[number] for number in numbers])
        if kind == "one_of":
            chosen = (inputs * weights).sum(axis=2).argmin(axis=0)
            best.append(inputs[chosen, np.arange(len(weights))])
        else:
            best.append(inputs.sum(axis=0) * (argument if kind == "scaled" else 1))
    return np.asarray(best[-1])


def ranges_of(sets: Sequence[Points], model: Structure) -> Floats:
    """Each column's greatest value in any solution, less its least."""
    axes = np.eye(sets[0].shape[1])
    least, greatest = (best_solutions(sets, model, each).diagonal() for each in (axes, -axes))
    return np.asarray(greatest.astype(float) - least)
