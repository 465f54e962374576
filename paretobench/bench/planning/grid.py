"""The plan of a run: every task of every experiment, on each instance that it applies to."""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from paretobench.algorithms.parameters import DEFAULTS, EXPONENT_OF, defaults_of
from paretobench.algorithms.registry import ALGORITHMS
from paretobench.bench.planning.sources import InstanceSource
from paretobench.bench.planning.tasks import Setting, Task
from paretobench.formats.config import PARAMETERS, Experiment
from paretobench.formats.instance import Entry
from paretobench.formats.solvers import Solver

DEFAULT_REPEAT = 10
DEFAULT_BUDGET = 0.2


@dataclass
class InstancePlan:
    """One instance and its tasks."""

    entry: Entry
    source: InstanceSource
    tasks: dict[Setting, Task]
    """Instances of the same experiments share this dict, so a change for one needs a copy."""
    stand_ins: dict[str, str] = field(default_factory=dict)
    """For a slow reference algorithm, a fast one that has given the same sum on this instance."""


def _parameter_choices(experiment: Experiment, algo: str) -> Iterator[list[tuple[str, Any]]]:
    """The values to try for each parameter of `algo`. Each is given directly or as an exponent."""
    for name in ALGORITHMS[algo].parameters if algo in ALGORITHMS else ():
        if name in PARAMETERS and name in DEFAULTS:
            keys = [name, EXPONENT_OF[name]] if name in EXPONENT_OF else [name]
            given = [(key, value) for key in keys for value in experiment.values_of(key)]
            yield given or [item for item in defaults_of(algo).items() if item[0] in keys]


def tasks_of(experiment: Experiment, solvers: Mapping[str, Solver]) -> Iterator[Task]:
    """Every combination of the experiment's algorithms, modes, t and parameters."""
    modes = experiment.mode or (("weak",) if experiment.t else ("exact",))
    for algo, mode in itertools.product(experiment.algo or (*ALGORITHMS, *solvers), modes):
        for t, params, solver_params in itertools.product(
            (None,) if mode == "exact" else experiment.t,
            itertools.product(*_parameter_choices(experiment, algo)),
            solvers[algo].sweep() if algo in solvers else [""],
        ):
            yield Task(
                Setting(algo, mode, t, tuple(sorted(params)), solver_params),
                experiment.timeout,
                experiment.memory,
                experiment.repeat or DEFAULT_REPEAT,
                experiment.budget or (math.inf if experiment.repeat else DEFAULT_BUDGET),
                experiment.keep_points,
                (experiment.name,),
                solvers.get(algo),
                experiment.in_turns,
            )


def make_plan(
    work: Iterable[tuple[Experiment, Iterable[InstanceSource]]], solvers: Mapping[str, Solver]
) -> list[InstancePlan]:
    """Each distinct instance once, with the tasks of all experiments that include it."""
    found: dict[str, tuple[Entry, InstanceSource, list[int]]] = {}
    grids = []
    for number, (experiment, sources) in enumerate(work):
        grids.append(list(tasks_of(experiment, solvers)))
        for source in sources:
            for entry in source.entries:
                found.setdefault(entry.digest, (entry, source, []))[2].append(number)

    @functools.cache
    def tasks_in(*numbers: int) -> dict[Setting, Task]:
        tasks: dict[Setting, Task] = {}
        for task in (task for number in numbers for task in grids[number]):
            tasks[task.setting] = tasks.get(task.setting, task).merged(task)
        return tasks

    return [
        InstancePlan(entry, source, tasks_in(*numbers)) for entry, source, numbers in found.values()
    ]


def task_counts(plan: Iterable[InstancePlan]) -> Iterator[tuple[Entry, Task, int]]:
    """Each task, with one instance that has it and the number of instances of that kind that do."""
    groups: dict[tuple[object, ...], list[InstancePlan]] = {}
    for planned in plan:
        entry = planned.entry
        kind = entry.family, entry.variant, entry.network, entry.n, id(planned.tasks)
        groups.setdefault(kind, []).append(planned)
    for group in groups.values():
        yield from ((group[0].entry, task, len(group)) for task in group[0].tasks.values())
