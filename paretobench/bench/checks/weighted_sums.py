"""The solutions of a model with the least weighted sums, found without `solve`."""

from collections.abc import Sequence

import numpy as np

from paretobench.formats.instance import Structure
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Floats, Ints, Points


@kernel
def _best_of_recurrence(costs: Points, states: Ints, scores: Floats) -> Points:
    """The costs of the goal's solution whose rows have the least total score."""
    least = np.full(states[-1, 0] + 1, np.inf)
    totals = np.zeros((len(least), costs.shape[1]), costs.dtype)
    for row in range(len(states)):
        state, score = states[row, 0], scores[row]
        for column in range(1, states.shape[1]):
            if states[row, column] >= 0:
                score += least[states[row, column]]
        if score < least[state]:
            least[state] = score
            for axis in range(costs.shape[1]):
                totals[state, axis] = costs[row, axis]
                for column in range(1, states.shape[1]):
                    if states[row, column] >= 0:
                        totals[state, axis] += totals[states[row, column], axis]
    return np.asarray(totals[-1].copy())


def best_solutions(
    sets: Sequence[Points], model: Structure, weights: Floats, noise: float = 0
) -> Points:
    """For each row of weights, the solution with the least weighted sum at every choice.

    With `noise`, the weighted costs of a recurrence's rows are each off by up to that share. That
    gives solutions near the front, among them some that no weighted sum supports.
    """
    if model.recurrence:
        costs, states = sets
        reals, rng = costs.astype(float), np.random.default_rng(0)
        factors = rng.uniform(1 - noise, 1 + noise, len(costs) + len(weights))
        scores = ((reals @ each) * factors[at : at + len(costs)] for at, each in enumerate(weights))
        return np.array([_best_of_recurrence(costs, states, each) for each in scores])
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
