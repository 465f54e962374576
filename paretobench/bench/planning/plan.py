"""What a run has to measure: settings, their limits, and the instances they apply to."""

import functools
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from paretobench.algorithms.parameters import DEFAULTS, EXPONENT_OF, defaults_of
from paretobench.algorithms.registry import ALGORITHMS
from paretobench.formats.config import PARAMETERS, Experiment
from paretobench.formats.families import FAMILIES
from paretobench.formats.instance import Entry, Instance
from paretobench.formats.results import Row, read_samples
from paretobench.formats.solvers import Solver, params_in_words

DEFAULT_REPEAT = 10
DEFAULT_BUDGET = 0.2


@functools.cache
def _given_params(algo: str, *values: Any) -> tuple[tuple[str, Any], ...]:
    cells = zip(PARAMETERS, values, strict=True)
    given = {name: value for name, value in cells if value not in (None, "")}
    if algo == "cdxz":  # result formats before 6 lack the column
        given.setdefault("terms", DEFAULTS["terms"])
    return tuple(sorted(item for item in given.items() if EXPONENT_OF.get(item[0]) not in given))


class Setting(NamedTuple):
    """An algorithm and how it is called. Of `scale` and `alpha`, say, it holds the one given."""

    algo: str
    mode: str = "exact"
    t: float | None = None
    params: tuple[tuple[str, Any], ...] = ()
    own_params: str = ""
    """Those of an outside solver, as the column `params` holds them."""

    @classmethod
    def of_row(cls, row: Mapping[str, Any]) -> "Setting":
        """The setting that a result row was measured with."""
        params = _given_params(row["algo"], *map(row.get, PARAMETERS))
        return cls(row["algo"], row["mode"], row["t"], params, row.get("params") or "")

    def __str__(self) -> str:
        words = [self.algo] if self.t is None else [self.algo, self.mode, f"t={self.t}"]
        defaults = defaults_of(self.algo)
        changed = [f"{name}={value}" for name, value in self.params if value != defaults.get(name)]
        return " ".join([*words, *changed, params_in_words(self.own_params)]).rstrip()


_FINDINGS = ("checked", "output_size", "exact_size", "delta", "optimum_error", "gamma", "message")
_KEPT = (*_FINDINGS, "pruned_ratio", "reference", "reference_seconds", "peak_bytes", "points")


class Begun(NamedTuple):
    """What an earlier turn has measured of a row."""

    samples: str
    batch: int
    cpu: str
    cpu_seconds: float | None
    kept: tuple[Any, ...]
    """What its check has found, if it has passed one. That stands until the next check."""

    @property
    def seconds(self) -> list[float]:
        return read_samples(self.samples)

    @property
    def findings(self) -> Row:
        return dict(zip(_KEPT, self.kept, strict=False))


class Task(NamedTuple):
    """A setting, with its limits and the experiments that ask for it. On an instance, one row."""

    setting: Setting
    timeout: float
    memory: int | None = None
    repeat: int = 1
    budget: float = math.inf
    keep_points: bool = False
    experiments: tuple[str, ...] = ()
    solver: Solver | None = None
    in_turns: bool = False
    begun: Begun | None = None

    @property
    def earlier_samples(self) -> list[float]:
        return self.begun.seconds if self.begun else []

    @property
    def budget_left(self) -> float:
        """What the earlier samples have left of the budget."""
        return self.budget - (self.begun.batch * sum(self.begun.seconds) if self.begun else 0)

    def going_on_from(self, row: Row) -> "Task":
        """The task of adding samples to a row, under limits that are no tighter than the row's."""
        is_checked = row["status"] == "ok" and row.get("output_size") is not None
        kept = tuple(map(row.get, _KEPT)) if is_checked else ()
        names = tuple(name for name in [row["experiment"]] if name)
        new = tuple(
            name for name in self.experiments if f" {name} " not in f" {row['experiment']} "
        )
        limits = Task(self.setting, row["timeout"] or 0, row["memory_limit"] or self.memory, 0, 0)
        return self.merged(limits._replace(keep_points=bool(row.get("points"))))._replace(
            experiments=names + new,
            begun=Begun(
                row["samples"], row["batch"] or 1, row["cpu"], row.get("cpu_seconds"), kept
            ),
        )

    def merged(self, other: "Task") -> "Task":
        """One task that serves the experiments of both."""
        return self._replace(
            timeout=max(self.timeout, other.timeout),
            memory=max(self.memory, other.memory) if self.memory and other.memory else None,
            repeat=max(self.repeat, other.repeat),
            budget=max(self.budget, other.budget),
            keep_points=self.keep_points or other.keep_points,
            in_turns=self.in_turns or other.in_turns,
            experiments=tuple(dict.fromkeys(self.experiments + other.experiments)),
        )


@dataclass(frozen=True)
class Source:
    """Instances, and how to load one by its index. `unit` of their coordinates make 1 of t or Δ."""

    entries: Sequence[Entry]
    load: Callable[[int], Instance]
    unit: int = 1

    def first(self, count: int) -> "Source":
        return replace(self, entries=self.entries[:count])

    def only(self, is_wanted: Callable[[Entry], bool]) -> "Source":
        return replace(self, entries=[*filter(is_wanted, self.entries)])

    def of_families(self, experiment: Experiment) -> "Source":
        """The instances in the experiment's families; all, unless it narrows them."""
        if experiment.family == FAMILIES:
            return self
        return self.only(lambda entry: entry.family in experiment.family)


@dataclass
class Planned:
    """One instance and all that is to be measured on it."""

    entry: Entry
    source: Source
    tasks: dict[Setting, Task]
    """Instances of the same experiments share this dict, so a change for one needs a copy."""
    confirmed: dict[str, str] = field(default_factory=dict)
    """The algorithms whose finished exact rows equalled a reference, each with that reference."""


def _parameter_choices(experiment: Experiment, algo: str) -> list[list[tuple[str, Any]]]:
    """For each parameter of `algo` its alternatives; an exponent is one for its parameter."""
    taken = ALGORITHMS[algo].parameters if algo in ALGORITHMS else ()
    choices = []
    for name in taken:
        if name in PARAMETERS and name in DEFAULTS:
            spellings = [*filter(None, (name, EXPONENT_OF.get(name)))]
            given = [(each, value) for each in spellings for value in experiment.values_of(each)]
            choices.append(
                given or [item for item in defaults_of(algo).items() if item[0] in spellings]
            )
    return choices


def tasks_of(experiment: Experiment, solvers: Mapping[str, Solver]) -> Iterator[Task]:
    """Every combination of the experiment's algorithms, modes, t and parameters."""
    modes = experiment.mode or (("weak",) if experiment.t else ("exact",))
    for algo, mode in itertools.product(experiment.algo or (*ALGORITHMS, *solvers), modes):
        factors = (None,) if mode == "exact" else experiment.t
        own = solvers[algo].sweep() if algo in solvers else [""]
        for t, params, own_params in itertools.product(
            factors, itertools.product(*_parameter_choices(experiment, algo)), own
        ):
            yield Task(
                Setting(algo, mode, t, tuple(sorted(params)), own_params),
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
    work: Iterable[tuple[Experiment, Iterable[Source]]], solvers: Mapping[str, Solver]
) -> list[Planned]:
    """Each distinct instance once."""
    plan: dict[str, Planned] = {}
    nothing: dict[Setting, Task] = {}
    for experiment, sources in work:
        tasks = list(tasks_of(experiment, solvers))
        joined: dict[int, tuple[object, dict[Setting, Task]]] = {}  # by the id of the tasks before
        for source in sources:
            for entry in source.entries:
                planned = plan.setdefault(entry.digest, Planned(entry, source, nothing))
                if id(planned.tasks) not in joined:
                    joined[id(planned.tasks)] = planned.tasks, _with_tasks(planned.tasks, tasks)
                planned.tasks = joined[id(planned.tasks)][1]
    return list(plan.values())


def _with_tasks(known: Mapping[Setting, Task], tasks: Iterable[Task]) -> dict[Setting, Task]:
    found = dict(known)
    for task in tasks:
        earlier = found.get(task.setting)
        found[task.setting] = earlier.merged(task) if earlier else task
    return found


def task_counts(plan: Iterable[Planned]) -> Iterator[tuple[Entry, Task, int]]:
    """Each task with an instance that has it, and the number of like instances that do."""
    alike: dict[tuple[object, ...], list[Planned]] = {}
    for planned in plan:
        entry = planned.entry
        kind = entry.family, entry.variant, entry.network, entry.n, id(planned.tasks)
        alike.setdefault(kind, []).append(planned)
    for group in alike.values():
        yield from ((group[0].entry, task, len(group)) for task in group[0].tasks.values())


class Timeouts:
    """The time-outs so far, which rule out larger sizes of the same family and setting."""

    def __init__(self) -> None:
        self._seen: dict[tuple[str, str, Setting], frozenset[tuple[int, float]]] = {}

    def add(self, family: str, variant: str, n: int, setting: Setting, limit: float) -> None:
        if n:  # routes and users' files have no nominal size
            key = family, variant, setting
            self._seen[key] = self._seen.get(key, frozenset()) | {(n, limit)}

    def update(self, other: "Timeouts") -> None:
        for key, seen in other._seen.items():
            self._seen[key] = self._seen.get(key, frozenset()) | seen

    def rules_out(self, entry: Entry, setting: Setting, limit: float) -> str:
        """Why `setting` cannot finish on `entry` within `limit` seconds, or ""."""
        seen = self._seen.get((entry.family, entry.variant, setting), frozenset())
        sizes = [n for n, exceeded in seen if n < entry.n and exceeded >= limit]
        return f"timed out at n = {min(sizes)}" if sizes else ""
