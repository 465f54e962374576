"""A job: some tasks on one instance, for one worker. It pickles, to move between machines."""

import functools
import random
from collections.abc import Callable, Sequence

from paretobench.bench.checks.references import References, is_independent, is_ours
from paretobench.bench.planning.estimates import Timeouts
from paretobench.bench.planning.grid import Planned
from paretobench.bench.planning.tasks import Setting, Task
from paretobench.bench.running.interleaving import Interleaving
from paretobench.bench.running.protocol import Outcome, Samples, Turn, failure
from paretobench.bench.running.rows import label_columns, timing_columns
from paretobench.bench.running.supervisor import Supervisor
from paretobench.formats.results import Row, sample_columns
from paretobench.primitives.types import Points

TURN_SECONDS = 30.0
"""A row that needs longer gets its other samples after all rows have had a turn."""
REFERENCE_REPEAT, REFERENCE_BUDGET = 3, 0.05
EXACT_MODEL_SECONDS = 15.0
"""The time-out for the reference of a model that is only approximated: it is often out of reach."""
_NO_REFERENCE = {
    "timeout": "timed out",
    "memory": "ran out of memory",
    "unsupported": "does not take it",
}
_NOT_CHECKED_YET = {"status": "ok", "unfinished": 1, "checked": "no: the row is unfinished"}

Record = Callable[[Row, bool], None]
"""Takes a row, and whether the job is done with it. If not, the row holds the samples so far."""


class InstanceJob:
    """An instance, the tasks that wait for a turn on it, and its references so far."""

    def __init__(self, planned: Planned, tasks: Sequence[Task], timeouts: Timeouts) -> None:
        self.entry, self.timeouts, self._unit = planned.entry, timeouts, planned.source.unit
        self._instance = planned.source.load(self.entry.index)
        self.solvers = [*{task.solver.name: task.solver for task in tasks if task.solver}.values()]
        widest = functools.reduce(Task.merged, planned.tasks.values())
        self._reference_timeout, self._reference_memory = widest.timeout, widest.memory
        if self._instance.layout.model and all(setting.t for setting in planned.tasks):
            self._reference_timeout = min(widest.timeout, EXACT_MODEL_SECONDS)
        self._references = References(self._instance, widest.timeout, planned.confirmed)
        self._exact_seconds: dict[str, float] = {}
        self._interleaving = Interleaving(self.entry.digest)
        # Each instance has its own order, so that drift favours no algorithm.
        self.tasks = random.Random(self.entry.digest).sample(tasks, len(tasks))
        if self._references.are_slow:  # ours go last, and reuse a published algorithm's answer
            self.tasks.sort(key=lambda task: is_ours(task.setting.algo))

    @property
    def has_work(self) -> bool:
        return bool(self.tasks or self._interleaving.members)

    def advance(self, supervisor: Supervisor, record: Record) -> None:
        """Give the next task its turn, or else line up the next round of interleaved rows."""
        if self.tasks:
            self._take_turn(self.tasks.pop(0), supervisor, record)
            return
        self.tasks, finished = self._interleaving.next_round()
        for row in finished:
            record(self._with_reference_seconds(row | {"unfinished": None}), True)

    def _take_turn(self, task: Task, supervisor: Supervisor, record: Record) -> None:
        setting, members = task.setting, self._interleaving.members
        labels = label_columns(self.entry, task) | supervisor.provenance()
        if task.earlier and task.earlier.cpu != labels["cpu"]:  # their samples are never pooled
            members.pop(setting, None)
            return

        def save(samples: Samples) -> None:
            findings = _NOT_CHECKED_YET | (task.earlier.findings if task.earlier else {})
            record(labels | findings | timing_columns(task, samples, "ok"), False)

        if setting in members:
            warm_up = self._interleaving.needs_warm_up(setting)
            turn = Turn(task, self._instance, "sample", self._unit, warm_up=warm_up)
            outcome = supervisor.ask(turn)
        else:
            outcome = self._checked_turn(task, supervisor, save)
        status = outcome.columns["status"]
        row = members[setting].row if setting in members and status == "ok" else {}
        row = row | labels | outcome.columns | timing_columns(task, outcome.samples, status)
        if status == "timeout":
            self._note_timeout(setting, task.timeout)
        elif status == "ok" and setting == Setting(setting.algo) and "seconds" in row:
            self._exact_seconds[setting.algo] = row["seconds"]
        row = self._with_reference_seconds(row)

        if task.is_interleaved and row.get("unfinished"):
            self._interleaving.add_turn(task, row, outcome.pace)
            if "samples" in row:
                record(row, False)
        else:
            members.pop(setting, None)
            record(row, True)

    def _checked_turn(
        self, task: Task, supervisor: Supervisor, save: Callable[[Samples], None]
    ) -> Outcome:
        setting = task.setting
        if not task.earlier and (why := self.timeouts.rules_out(self.entry, setting, task.timeout)):
            return failure("skipped", why)
        algo, reference = self._references.choose(
            setting, functools.partial(self._solve_exactly, supervisor)
        )
        needs_spot_check = not is_independent(setting, algo)
        turn = Turn(task, self._instance, "check", self._unit, reference, needs_spot_check)
        outcome = supervisor.ask(turn._replace(seconds=TURN_SECONDS), save)
        columns = outcome.columns
        self._references.learn(
            setting, columns["status"], reference if "delta" in columns else None
        )
        if columns["status"] == "ok":
            columns.setdefault("checked", self._references.describe(setting, algo))
        if columns["status"] in ("ok", "wrong"):
            columns["reference"] = algo
        return outcome

    def _solve_exactly(self, supervisor: Supervisor, algo: str) -> Points | str:
        """The exact answer of `algo` for use as a reference, or the reason why there is none."""
        limits = self._reference_timeout, self._reference_memory
        task = Task(Setting(algo), *limits, REFERENCE_REPEAT, REFERENCE_BUDGET)
        as_reference = Setting(algo, mode="reference")  # a reference's time-out skips no row
        for setting in (task.setting, as_reference):
            if reason := self.timeouts.rules_out(self.entry, setting, task.timeout):
                return reason
        outcome = supervisor.ask(Turn(task, self._instance, "reference"))
        status = outcome.columns["status"]
        if status == "timeout":
            self._note_timeout(as_reference, task.timeout)
        if outcome.points is None:
            return _NO_REFERENCE.get(status) or f"failed: {outcome.columns['message']}"
        self._exact_seconds[algo] = sample_columns(outcome.samples.seconds)["seconds"]
        return outcome.points

    def _with_reference_seconds(self, row: Row) -> Row:
        return row | {"reference_seconds": self._exact_seconds.get(row.get("reference", ""))}

    def _note_timeout(self, setting: Setting, limit: float) -> None:
        self.timeouts.add(self.entry.family, self.entry.variant, self.entry.n, setting, limit)
