"""Settings and tasks. A task on one instance gives one row of the result file."""

import functools
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from paretobench.algorithms.parameters import DEFAULTS, EXPONENT_OF, defaults_of
from paretobench.formats.config import PARAMETERS
from paretobench.formats.results import Row, read_samples
from paretobench.formats.solvers import Solver, params_in_words

SAMPLE_SECONDS = 1e-4
"""Faster calls are batched, so that a sample lasts a thousand times the clock's own cost."""
WARM_UP_SECONDS = 0.05
"""A first call shorter than this only warms the caches; a longer one is the first sample."""
_FINDINGS = (
    *("checked", "message", "output_size", "exact_size", "delta", "optimum_error", "points"),
    *("reference", "reference_seconds", "peak_bytes", "gamma", "pruned_ratio"),
)
"""The columns that a checked turn fills in."""


@functools.cache
def _given_params(algo: str, *values: Any) -> tuple[tuple[str, Any], ...]:
    """The parameters that were asked for, without those that a row derives from an exponent."""
    cells = zip(PARAMETERS, values, strict=True)
    given = {name: value for name, value in cells if value not in (None, "")}
    if algo == "cdxz":  # result formats before 6 lack the column
        given.setdefault("terms", DEFAULTS["terms"])
    return tuple(sorted(item for item in given.items() if EXPONENT_OF.get(item[0]) not in given))


class Setting(NamedTuple):
    """An algorithm with its mode, t and parameters."""

    algo: str
    mode: str = "exact"
    t: float | None = None
    params: tuple[tuple[str, Any], ...] = ()
    solver_params: str = ""
    """The parameters of an outside solver, as JSON."""

    @classmethod
    def of_row(cls, row: Mapping[str, Any]) -> "Setting":
        params = _given_params(row["algo"], *map(row.get, PARAMETERS))
        return cls(row["algo"], row["mode"], row["t"], params, row.get("params") or "")

    def __str__(self) -> str:
        words = [self.algo] if self.t is None else [self.algo, self.mode, f"t={self.t}"]
        defaults = defaults_of(self.algo)
        changed = [f"{name}={value}" for name, value in self.params if value != defaults.get(name)]
        return " ".join([*words, *changed, params_in_words(self.solver_params)]).rstrip()


class PartialRow(NamedTuple):
    """What earlier turns have measured of a row. It is compact, as a plan can hold millions."""

    samples: str
    batch: int
    cpu: str
    cpu_seconds: float | None
    finding_values: tuple[Any, ...]
    """The values of the columns in `_FINDINGS`, or () if the row has not passed a check yet."""

    @property
    def is_checked(self) -> bool:
        return bool(self.finding_values)

    @property
    def findings(self) -> Row:
        return dict(zip(_FINDINGS, self.finding_values, strict=False))


class Task(NamedTuple):
    """A setting, with its limits and the experiments that ask for it."""

    setting: Setting
    timeout: float
    memory: int | None = None
    repeat: int = 1
    budget: float = math.inf
    keep_points: bool = False
    experiments: tuple[str, ...] = ()
    solver: Solver | None = None
    is_interleaved: bool = False
    earlier: PartialRow | None = None

    @property
    def earlier_samples(self) -> list[float]:
        return read_samples(self.earlier.samples) if self.earlier else []

    @property
    def budget_left(self) -> float:
        """The budget, less the time of the earlier samples."""
        return self.budget - (self.earlier.batch * sum(self.earlier_samples) if self.earlier else 0)

    def experiments_with(self, row: Row) -> str:
        """The row's column `experiment`, extended by this task's experiments."""
        known = row["experiment"]
        new = [name for name in self.experiments if f" {name} " not in f" {known} "]
        return " ".join(filter(None, [known, *new]))

    def resumed_from(self, row: Row) -> "Task":
        """The task of adding samples to a row, under limits that are no tighter than the row's.

        A row's next turn, resuming after an interruption and topping up all go through here.
        """
        is_checked = row["status"] == "ok" and row.get("output_size") is not None
        findings = tuple(map(row.get, _FINDINGS)) if is_checked else ()
        samples, batch = row.get("samples", ""), row["batch"] or 1
        return self._replace(
            timeout=max(self.timeout, row["timeout"] or 0),
            memory=self.memory and max(self.memory, row["memory_limit"] or 0),
            keep_points=self.keep_points or bool(row.get("points")),
            experiments=(self.experiments_with(row),),
            earlier=PartialRow(samples, batch, row["cpu"], row.get("cpu_seconds"), findings),
        )

    def merged(self, other: "Task") -> "Task":
        """One task that serves the experiments of both, under the wider limits."""
        return self._replace(
            timeout=max(self.timeout, other.timeout),
            memory=max(self.memory, other.memory) if self.memory and other.memory else None,
            repeat=max(self.repeat, other.repeat),
            budget=max(self.budget, other.budget),
            keep_points=self.keep_points or other.keep_points,
            is_interleaved=self.is_interleaved or other.is_interleaved,
            experiments=tuple(dict.fromkeys(self.experiments + other.experiments)),
        )
