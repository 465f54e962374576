"""The textbook method for a multi-objective dynamic programme. speed.toml times it beside `solve`.

It keeps every non-dominated label of every state, uses no bounds, and traces no choices.
"""

import numba
import numpy as np


@numba.njit  # type: ignore[untyped-decorator]
def _front(labels: np.ndarray) -> np.ndarray:
    """Sorts the labels lexicographically, and keeps those that no earlier one dominates."""
    width = labels.shape[1]
    for axis in range(width - 1, -1, -1):
        labels = labels[np.argsort(labels[:, axis], kind="mergesort")]
    kept = 0
    for row in range(len(labels)):
        is_dominated = False
        # With two objectives, the last label kept is the only one to ask.
        for other in range(kept - 1, max(kept - 2, -1) if width == 2 else -1, -1):
            is_dominated = True
            for axis in range(1, width):
                is_dominated &= labels[other, axis] <= labels[row, axis]
            if is_dominated:
                break
        if not is_dominated:
            labels[kept] = labels[row]
            kept += 1
    return labels[:kept].copy()


@numba.njit  # type: ignore[untyped-decorator]
def _extended(cost: np.ndarray, used: np.ndarray, fronts: list[np.ndarray]) -> np.ndarray:
    """A row's cost plus one label of each state that it uses, in every combination."""
    labels = cost.copy().reshape(1, -1)
    for state in used:
        if state >= 0:
            pairs = np.expand_dims(labels, 1) + np.expand_dims(fronts[state], 0)
            labels = pairs.reshape(-1, len(cost))
    return labels


@numba.njit  # type: ignore[untyped-decorator]
def _goal_front(costs: np.ndarray, states: np.ndarray) -> np.ndarray:
    last_use = np.zeros(states[-1, 0] + 1, np.int64)
    for row in range(len(states)):
        for state in states[row, 1:]:
            if state >= 0:
                last_use[state] = row
    fronts = [costs[:0].copy() for _ in last_use]
    candidates = [costs[:0].copy()]
    for row in range(len(states)):
        candidates.append(_extended(costs[row], states[row, 1:], fronts))
        for state in states[row, 1:]:
            if state >= 0 and last_use[state] == row:
                fronts[state] = candidates[0]  # frees its labels
        if row + 1 == len(states) or states[row + 1, 0] != states[row, 0]:
            labels = np.empty(
                (sum([len(each) for each in candidates]), costs.shape[1]), costs.dtype
            )
            end = 0
            for each in candidates:
                labels[end : end + len(each)] = each
                end += len(each)
            fronts[states[row, 0]] = _front(labels)
            candidates = candidates[:1]
    return fronts[-1]


def solve(costs: np.ndarray, states: np.ndarray, recurrence: bool) -> np.ndarray:
    """The front of the last state. docs/solvers.md describes the arguments."""
    return np.asarray(_goal_front(costs, states))
