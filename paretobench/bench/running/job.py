"""A job: some tasks on one instance, for one worker. It pickles, to move between machines.

A task is a setting (an algorithm with its parameters) with limits on time and memory. It gives one
row of the result file. In a turn, the worker process takes timing samples for one task. The answer
is checked against a reference: the exact answer of another algorithm, which the job computes first.
An interleaved task has one checked turn, and then takes one sample in each round of the job.
"""

import functools
import random
from collections.abc import Callable, Sequence

from paretobench.bench.checks.references import References, is_independent, is_ours
from paretobench.bench.planning.estimates import Timeouts
from paretobench.bench.planning.grid import InstancePlan
from paretobench.bench.planning.tasks import Setting, Task
from paretobench.bench.running.interleaving import Interleaving
from paretobench.bench.running.protocol import Outcome, Samples, Turn, failure
from paretobench.bench.running.rows import label_columns, timing_columns
from paretobench.bench.running.supervisor import Supervisor
from paretobench.formats.results import Row, sample_columns
from paretobench.primitives.types import Points

TURN_SECONDS = 30.0
"""The length of a turn. A row that needs longer goes on after all rows have had a turn."""
REFERENCE_SAMPLES = 3
"""The most timing samples of a reference, for the column `reference_seconds`."""
REFERENCE_BUDGET_SECONDS = 0.05
"""The time budget for the samples of a reference."""
EXACT_MODEL_SECONDS = 15.0
"""The time-out for a model's reference if all tasks approximate: exact solving may be hopeless."""
_NO_REFERENCE = {
    "timeout": "timed out",
    "memory": "ran out of memory",
    "unsupported": "does not take it",
}
_NOT_CHECKED_YET = {"status": "ok", "unfinished": 1, "checked": "no: the row is unfinished"}

Record = Callable[[Row, bool], None]
"""`record(row, is_handed_back)`. With False, the job saves the samples so far and keeps the row.

With True, the job has no more work for the row. A row that is handed back with the column
`unfinished` set gets its next turn from a later job.
"""


class InstanceJob:
    """An instance, the tasks that wait for a turn on it, and its references so far."""

    def __init__(self, planned: InstancePlan, tasks: Sequence[Task], timeouts: Timeouts) -> None:
        self.entry, self.timeouts = planned.entry, timeouts
        self._instance = planned.source.load(self.entry.index)
        self._unit = planned.source.unit  # the factor that made the instance's decimals integers
        self.solvers = [*{task.solver.name: task.solver for task in tasks if task.solver}.values()]

        # A reference gets the most time and memory that any task on the instance has.
        limits = functools.reduce(Task.merged, planned.tasks.values())
        self._reference_timeout, self._reference_memory = limits.timeout, limits.memory
        are_all_approximate = all(setting.t for setting in planned.tasks)
        if self._instance.layout.model and are_all_approximate:
            self._reference_timeout = min(limits.timeout, EXACT_MODEL_SECONDS)
        self._references = References(self._instance, limits.timeout, planned.stand_ins)
        self._exact_seconds: dict[str, float] = {}  # by algorithm, for `reference_seconds`

        self._interleaving = Interleaving(self.entry.digest)
        # Each instance has its own order, so that drift favours no algorithm.
        self.tasks = random.Random(self.entry.digest).sample(tasks, len(tasks))
        if self._references.are_slow:
            # This project's algorithms go last, when a published one's row has given a reference.
            self.tasks.sort(key=lambda task: is_ours(task.setting.algo))

    @property
    def has_work(self) -> bool:
        return bool(self.tasks or self._interleaving.has_rows)

    def advance(self, supervisor: Supervisor, record: Record) -> None:
        """Give the next task its turn, or else line up the next round of interleaved rows."""
        if self.tasks:
            self._take_turn(self.tasks.pop(0), supervisor, record)
            return
        self.tasks, finished = self._interleaving.next_round()
        for row in finished:
            record(self._with_reference_seconds(row | {"unfinished": None}), True)

    def _take_turn(self, task: Task, supervisor: Supervisor, record: Record) -> None:
        """Have the worker time a task, and record the row with its earlier and new samples."""
        setting = task.setting
        labels = label_columns(self.entry, task) | supervisor.provenance()
        if task.earlier and task.earlier.cpu != labels["cpu"]:
            # Samples from two kinds of CPU are never pooled. The row stays in the result file for
            # a later run, and `Run` tells the user at the end how many rows are left.
            self._interleaving.remove(setting)
            return

        def save(samples: Samples) -> None:
            findings = _NOT_CHECKED_YET | (task.earlier.findings if task.earlier else {})
            record(labels | findings | timing_columns(task, samples, "ok"), False)

        interleaved_row = self._interleaving.latest_row(setting)
        if interleaved_row:
            warm_up = self._interleaving.needs_warm_up(setting)
            turn = Turn(task, self._instance, "sample", unit=self._unit, warm_up=warm_up)
            outcome = supervisor.ask(turn)
        else:
            outcome = self._checked_turn(task, supervisor, save)
        status = outcome.columns["status"]
        row = labels | outcome.columns | timing_columns(task, outcome.samples, status)
        if interleaved_row and status == "ok":  # keep the findings of its checked turn
            row = interleaved_row | row

        is_run_like_a_reference = setting == Setting(setting.algo)  # exact, with no parameters
        if status == "timeout":
            self._note_timeout(setting, task.timeout)
        elif status == "ok" and is_run_like_a_reference and "seconds" in row:
            self._exact_seconds[setting.algo] = row["seconds"]
        row = self._with_reference_seconds(row)

        if task.is_interleaved and row.get("unfinished"):
            self._interleaving.add_turn(task, row, outcome.pace)
            if "samples" in row:
                record(row, False)
        else:
            self._interleaving.remove(setting)
            record(row, True)

    def _checked_turn(
        self, task: Task, supervisor: Supervisor, save: Callable[[Samples], None]
    ) -> Outcome:
        """A turn that also checks the answer. Skipped if earlier time-outs show it is hopeless."""
        setting = task.setting
        if not task.earlier and (why := self.timeouts.rules_out(self.entry, setting, task.timeout)):
            return failure("skipped", why)
        algo, reference = self._references.choose(
            setting, functools.partial(self._solve_exactly, supervisor)
        )
        turn = Turn(
            task,
            self._instance,
            "check",
            unit=self._unit,
            reference=reference,
            needs_spot_check=not is_independent(setting, algo),
            seconds=TURN_SECONDS,
        )
        outcome = supervisor.ask(turn, save)
        columns = outcome.columns
        # A row can be ok without a completed check. The checker gives the error `delta` only to
        # an answer that has passed against the reference.
        has_passed_reference = "delta" in columns
        self._references.learn(
            setting, columns["status"], reference if has_passed_reference else None
        )
        if columns["status"] == "ok":
            columns.setdefault("checked", self._references.describe(setting, algo))
        if columns["status"] in ("ok", "wrong"):
            columns["reference"] = algo
        return outcome

    def _solve_exactly(self, supervisor: Supervisor, algo: str) -> Points | str:
        """The exact answer of `algo` for use as a reference, or the reason why there is none."""
        task = Task(
            Setting(algo),
            timeout=self._reference_timeout,
            memory=self._reference_memory,
            repeat=REFERENCE_SAMPLES,
            budget=REFERENCE_BUDGET_SECONDS,
        )
        # A reference's time-out is noted under a mode of its own, so that it skips no user's row.
        as_reference = Setting(algo, mode="reference")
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
        """The row with the time that its reference algorithm takes on this instance, if known."""
        return row | {"reference_seconds": self._exact_seconds.get(row.get("reference", ""))}

    def _note_timeout(self, setting: Setting, limit: float) -> None:
        self.timeouts.add(self.entry.family, self.entry.variant, self.entry.n, setting, limit)
