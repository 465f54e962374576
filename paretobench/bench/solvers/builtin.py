"""The timed calls of our own code: a sum by a named algorithm, or a model by `solve`."""

import functools
import importlib
import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from paretobench import all_of, one_of, pareto_sum, recurrence, scaled, solve
from paretobench.algorithms.parameters import DEFAULTS
from paretobench.algorithms.registry import ALGORITHMS
from paretobench.bench.checks.weighted_sums import ranges_of
from paretobench.bench.planning.tasks import Setting
from paretobench.bench.solvers.calls import Batch, batch_of
from paretobench.core.sums import compute
from paretobench.errors import UnsupportedError
from paretobench.formats.config import MODEL_MODES
from paretobench.formats.instance import Instance, Structure
from paretobench.models.solutions import Solutions
from paretobench.primitives.types import Array, Floats, Points


def sum_batch(setting: Setting, sets: Sequence[Points], limit: Any, seed: int) -> Batch:
    """Calls of `pareto_sum`. Under a limit, the time includes keeping what lazy witnesses need."""
    algo, t, weak = setting.algo, setting.t, setting.mode == "weak"
    params = dict(setting.params)
    if params == {"inner": DEFAULTS["inner"]}:  # users leave it out, and skip its check
        params = {}
    if "seed" in ALGORITHMS[algo].parameters:
        params["seed"] = seed
    for name in filter(None, (algo, params.get("inner"))):
        _ = ALGORITHMS[name].function  # imported here, so that the time-out does not count it
    if ALGORITHMS[algo].ours:
        importlib.import_module("paretobench.algorithms.auto.named")
    witnesses = "lazy" if limit else False
    within = {"limit": limit, "return_witnesses": witnesses} if limit else {}
    public = functools.partial(pareto_sum, algo=algo, t=t, weak=weak, **within, **params)

    def run(calls: int) -> tuple[float, Any]:
        start = time.perf_counter()
        for _ in range(calls - 1):
            public(*sets)
        # The last call goes to the body of `pareto_sum`, which also returns the statistics.
        solution = compute(
            sets, algo=algo, t=t, weak=weak, limit=limit, witnesses=witnesses, params=params
        )
        return time.perf_counter() - start, solution

    return run


def model_batch(setting: Setting, instance: Instance) -> Batch:
    """Calls of `solve_model`, with the allowed error that the setting's mode and t stand for."""
    sets, model, limit, t = instance.sets, instance.layout.model, instance.layout.limit, setting.t
    assert model
    if setting.algo != "auto" or setting.mode not in ("exact", *MODEL_MODES):
        modes = ", ".join(MODEL_MODES)
        raise UnsupportedError(f"only auto solves a whole model: exactly, or in the modes {modes}")
    error: dict[str, Any] = {}
    if setting.mode == "relative":
        error["epsilon"] = t
    elif setting.mode == "points":
        if t and t % 1:
            raise UnsupportedError("the mode points needs a whole number as t")
        error["max_points"] = t
    elif t:
        error["delta"] = t * ranges_of(sets, model) * model.is_objective(sets[0].shape[1])
    if setting.mode == "rounded":
        if model.recurrence:
            raise UnsupportedError("the mode rounded is not for recurrences")
        return batch_of(solve_rounded, sets, model, limit, error["delta"])
    given: Any = sets
    if model.recurrence:  # users keep a table by columns
        given = [np.asfortranarray(each) for each in sets]
    elif not model.steps and len({points.shape for points in sets}) == 1:
        given = np.array(sets)  # and sets of one size in one array
    return batch_of(functools.partial(solve_model, **error), given, model, limit)


def build_model(sets: Sequence[Points], model: Structure) -> Any:
    """The model, put together through the public functions."""
    if model.recurrence:
        costs, states = sets
        table = {f"f{axis + 1}": column for axis, column in enumerate(costs.T)}
        used = {f"used{at + 1}": column for at, column in enumerate(states.T[1:])}
        return recurrence({"state": states[:, 0], **used, **table}, uses=list(used))
    if not model.steps:
        return all_of(sets)
    parts: list[Any] = [*sets]
    for kind, numbers, argument in model.steps:
        inputs = [parts[number] for number in numbers]
        if kind == "all_of":
            parts.append(all_of(dict(zip(argument, inputs, strict=True)) if argument else inputs))
        elif kind == "one_of":
            parts.append(one_of(inputs, name=argument))
        else:
            parts.append(scaled(inputs[0], argument))
    return parts[-1]


def solve_model(sets: Any, model: Structure, limit: Any, **error: Any) -> Solutions:
    """What is timed of a model: building it, solving it, and the choices behind one point."""
    found = solve(build_model(sets, model), limit=limit, objectives=model.objectives, **error)
    if len(found):
        found.choices(0)
    return found


def solve_rounded(sets: Sequence[Points], model: Structure, limit: Any, delta: Floats) -> Points:
    """The paper's weak approximation: every set is rounded up to one grid, and the rest is exact.

    What a scaling has moved off the grid is rounded again. A column with no error is left alone.
    """
    steps = model.steps_over(len(sets))
    losses = [1.0] * len(sets)  # the most grid steps that each part can lose
    for kind, numbers, argument in steps:
        inputs = [losses[number] for number in numbers]
        if kind == "scaled":
            losses.append(inputs[0] * max(argument) + 1)
        else:
            losses.append(max(inputs) if kind == "one_of" else sum(inputs))
    grid = np.where(delta > 0, delta / losses[-1], 1)

    def rounded_up(points: Array) -> Points:
        return np.where(delta > 0, np.ceil(points), points)

    parts: list[Any] = [rounded_up(points / grid) for points in sets]
    for kind, numbers, argument in steps:
        if kind == "scaled":
            parts[numbers[0]] = solve(parts[numbers[0]]).points
            parts.append(rounded_up(parts[numbers[0]] * argument))
        else:
            combine = all_of if kind == "all_of" else one_of
            parts.append(combine([parts[number] for number in numbers]))
    if limit:
        limit = [most and most / step for most, step in zip(limit, grid, strict=True)]
    return np.asarray(solve(parts[-1], limit=limit, objectives=model.objectives).points * grid)
