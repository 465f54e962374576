"""Calls beyond `pareto_sum` on arrays, by paretobench and by its rivals.

They take the arguments that the functions of input_forms.py make.
"""

from collections.abc import Sequence
from typing import Any

import moocore
import numpy as np
import pandas as pd
from input_forms import ToPoints
from sum_rivals import all_sums, min_plus_loop, with_moocore

import paretobench


class Deferred:
    """A result that is turned into points only when the harness checks it, off the clock."""

    def __init__(self, result: Any, to_points: ToPoints) -> None:
        self._result = result
        self._to_points = to_points

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.asarray(self._to_points(self._result), dtype)


def sum_or_front(*sets: Any) -> np.ndarray:
    """`pareto_front` of one set, or `pareto_sum` of several, in whatever form they come."""
    if len(sets) == 1:
        return paretobench.pareto_front(sets[0])
    return paretobench.pareto_sum(*sets)


def moocore_on_lists(*sets: list[tuple[float, ...]]) -> np.ndarray:
    return with_moocore(*map(np.array, sets))


def moocore_on_frames(*sets: pd.DataFrame) -> np.ndarray:
    return with_moocore(*(frame.to_numpy() for frame in sets))


def paretoset_on_frames(frame: pd.DataFrame) -> np.ndarray:
    from paretoset import paretoset

    return np.asarray(frame.to_numpy()[paretoset(frame)])


def solve_long_table(
    table: pd.DataFrame, limit: Sequence[float | None], objectives: list[int]
) -> np.ndarray:
    """`solve` on a frame with a row for each option, and the choices behind one point."""
    model = paretobench.all_of(table, by="part")
    found = paretobench.solve(model, limit=limit, objectives=objectives)
    found.choices(0)
    return found.points


def witnesses(p: np.ndarray, q: np.ndarray, algo: str = "auto") -> Deferred:
    """The witnesses of a sum. The points that are checked are added up from them."""
    _, found = paretobench.pareto_sum(p, q, algo=algo, return_witnesses=True)
    return Deferred(found, lambda rows: p[rows[:, 0]] + q[rows[:, 1]])


def moocore_witnesses(p: np.ndarray, q: np.ndarray) -> Deferred:
    """The witnesses of a sum, from the places of the non-dominated ones among all sums."""
    places = np.flatnonzero(moocore.is_nondominated(all_sums(p, q)))
    return Deferred(np.divmod(places, len(q)), lambda rows: p[rows[0]] + q[rows[1]])


def min_plus(a: np.ndarray, b: np.ndarray, to_points: ToPoints) -> Deferred:
    return Deferred(paretobench.min_plus(a, b), to_points)


def numpy_min_plus(a: np.ndarray, b: np.ndarray, to_points: ToPoints) -> Deferred:
    return Deferred(min_plus_loop(a, b), to_points)


def approximation_error(approx: np.ndarray, exact: np.ndarray, to_points: ToPoints) -> Deferred:
    return Deferred(paretobench.approximation_error(approx, exact), to_points)


def moocore_epsilon(approx: np.ndarray, exact: np.ndarray, to_points: ToPoints) -> Deferred:
    return Deferred(moocore.epsilon_additive(approx, ref=exact), to_points)
