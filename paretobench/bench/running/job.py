"""Some rows of one instance, in turn. A job pickles, so it can move between machines."""

import functools
import math
import random
from collections.abc import Callable, Sequence

from paretobench.bench.checks.references import (
    SECONDS_PER_PAIR,
    References,
    is_independent,
    is_ours,
)
from paretobench.bench.checks.sampling import SAMPLED_ROWS, SAMPLED_SUMS
from paretobench.bench.planning.plan import Planned, Setting, Task, Timeouts
from paretobench.bench.running.protocol import Reply, Request, Samples, failure
from paretobench.bench.running.rounds import Rival, Rounds
from paretobench.bench.running.supervisor import Supervisor
from paretobench.formats.results import Row, sample_columns
from paretobench.primitives.types import Points

TURN_SECONDS = 30.0
"""A row that needs longer gets its other samples after all rows have had a turn."""
UNCHECKED = "no: the row is unfinished"
NOT_TRACED = ", but its points are not traced to sums"
SLOW_REFERENCE_SECONDS = 1.0
REFERENCE_REPEAT, REFERENCE_BUDGET = 3, 0.05
EXACT_MODEL_SECONDS = 15.0
"""A model that is only approximated often has no exact front within reach."""
_FROM_ENTRY = ("family", "n_p", "n_q", "n", "variant", "network", "seed")
Record = Callable[[Row, bool], None]
"""Takes a row, and whether its turn is over. Otherwise it holds the samples so far."""
_NO_REFERENCE = {
    "timeout": "timed out",
    "memory": "ran out of memory",
    "unsupported": "does not take it",
}


def _timing_columns(task: Task, new: Samples) -> Row:
    """A row that has all its samples, but was never checked, is called once more for that."""
    earlier = task.earlier_samples
    seconds = (earlier + new.seconds)[: max(task.repeat, len(earlier))]
    batch = task.begun.batch if task.begun else new.batch
    if not seconds:
        return {}
    columns = sample_columns(seconds) | {"batch": batch}
    wall, cpu = sum(new.seconds), new.cpu_seconds
    if task.begun and task.begun.cpu_seconds is not None:
        wall, cpu = wall + sum(earlier), cpu + len(earlier) * task.begun.cpu_seconds
    cpu_seconds = float(f"{columns['seconds'] * cpu / wall:.5g}") if wall else None
    return columns | {"cpu_seconds": cpu_seconds}


def _with_timing(row: Row, task: Task, new: Samples) -> Row:
    timing = _timing_columns(task, new)
    if row["status"] not in ("ok", "wrong"):  # it has no time, but another try goes on from these
        timing = {name: timing[name] for name in ("samples", "batch") if timing}
    return row | timing | ({} if row["status"] == "ok" else {"unfinished": None})


class InstanceJob:
    """An instance, the tasks still to do on it, and its references so far."""

    def __init__(self, planned: Planned, tasks: Sequence[Task], timeouts: Timeouts) -> None:
        self.entry, self.timeouts, self._unit = planned.entry, timeouts, planned.source.unit
        instance = planned.source.load(self.entry.index)
        self._fronts = {"p": instance.p, "q": instance.q}
        self._layout = instance.layout
        self._turn_seconds = TURN_SECONDS
        # An order of the instance's own, so that drift favours no algorithm.
        self.tasks = random.Random(self.entry.digest).sample(tasks, len(tasks))
        is_planar = instance.p.shape[1] == 2 and not self._layout.model
        pairs = self.entry.n_p * self.entry.n_q if is_planar else 0
        if pairs * SECONDS_PER_PAIR["bsc"] > SLOW_REFERENCE_SECONDS:
            # A row of the paper's then serves as our reference, which saves a second slow call.
            self.tasks.sort(key=lambda task: is_ours(task.setting.algo))
        self.solvers = [*{task.solver.name: task.solver for task in tasks if task.solver}.values()]
        limits = functools.reduce(Task.merged, planned.tasks.values())
        is_out_of_reach = self._layout.model and all(setting.t for setting in planned.tasks)
        timeout = min(limits.timeout, EXACT_MODEL_SECONDS if is_out_of_reach else math.inf)
        self._limits = timeout, limits.memory
        self._exact_seconds: dict[str, float] = {}
        self._references = References(pairs, limits.timeout, planned.confirmed, is_planar)
        self._rounds = Rounds(self.entry.digest)

    @property
    def has_work(self) -> bool:
        return bool(self.tasks or self._rounds.rivals)

    def advance(self, supervisor: Supervisor, record: Record) -> None:
        """Give the next task a turn. Samples of different kinds of CPU are never pooled."""
        if self.tasks:
            self._take_turn(self.tasks.pop(0), supervisor, record)
        elif self._rounds.waiting:
            self._take_sample(self._rounds.waiting.pop(0), supervisor, record)
        else:
            for rival in self._rounds.begin_next():
                record(self._row_of(rival) | {"unfinished": None}, True)

    def _take_turn(self, task: Task, supervisor: Supervisor, record: Record) -> None:
        labels = self._labels(task) | supervisor.provenance()
        if task.begun and task.begun.cpu != labels["cpu"]:
            return

        def save(samples: Samples) -> None:
            so_far = {"status": "ok", "unfinished": 1, "checked": UNCHECKED}
            so_far |= task.begun.findings if task.begun else {}
            record(labels | so_far | _timing_columns(task, samples), False)

        reason = not task.begun and self.timeouts.rules_out(self.entry, task.setting, task.timeout)
        reply = failure("skipped", reason) if reason else self._measure(task, supervisor, save)
        row = labels | reply.row
        if task.in_turns and row.get("unfinished"):
            self._rounds.rivals.append(Rival(task, labels, reply))
            if row.get("samples"):
                record(row, False)
        else:
            record(row, True)

    def _take_sample(self, rival: Rival, supervisor: Supervisor, record: Record) -> None:
        task = rival.task
        if rival.labels["cpu"] != supervisor.provenance()["cpu"]:
            self._rounds.rivals.remove(rival)
            return
        request = Request(task, self._fronts, self.entry.seed, self._unit, layout=self._layout)
        reply = supervisor.ask(request._replace(round=self._rounds.round_for(rival)))
        if reply.row["status"] == "ok":
            rival.add(reply)
            record(self._row_of(rival), False)
            return
        self._rounds.rivals.remove(rival)
        if reply.row["status"] == "timeout":
            self._note_timeout(task.setting, task.timeout)
        record(rival.labels | _with_timing(reply.row, task, rival.samples), True)

    def _row_of(self, rival: Rival) -> Row:
        row = rival.labels | _with_timing(rival.findings, rival.task, rival.samples)
        self._note_seconds(rival.task.setting, row)
        return row | {"reference_seconds": self._exact_seconds.get(row["reference"])}

    def _measure(
        self, task: Task, supervisor: Supervisor, save: Callable[[Samples], None]
    ) -> Reply:
        solve = functools.partial(self._reference, supervisor)
        reference, exact = self._references.choose(task.setting, solve)
        arrays = self._fronts if exact is None else self._fronts | {"exact": exact}
        sampled = not is_independent(task.setting, reference)
        request = Request(task, arrays, self.entry.seed, self._unit, False, sampled, self._layout)
        reply = supervisor.ask(request._replace(turn_seconds=self._turn_seconds), save)
        row = _with_timing(reply.row, task, reply.samples)
        self._references.learn(task.setting, row["status"], exact if "delta" in row else None)
        if row["status"] == "timeout":
            self._note_timeout(task.setting, task.timeout)
        elif row["status"] == "ok":
            checked = self._references.describe(task.setting, reference)
            if (
                task.setting.t
                and reference
                and task.setting.algo != "auto"
                and not request.is_plain
            ):
                checked += NOT_TRACED
            sample = f"a sample of {SAMPLED_ROWS} rows agrees with brute force"
            sample = sample if request.is_plain else SAMPLED_SUMS
            row.setdefault(
                "checked", f"{sample}; {checked.removeprefix('no: ')}" if sampled else checked
            )
            self._note_seconds(task.setting, row)
        if row["status"] in ("ok", "wrong"):
            row |= {"reference": reference, "reference_seconds": self._exact_seconds.get(reference)}
        return reply._replace(row=row)

    def _reference(self, supervisor: Supervisor, algo: str) -> Points | str:
        task = Task(Setting(algo), *self._limits, REFERENCE_REPEAT, REFERENCE_BUDGET)
        as_reference = Setting(algo, mode="reference")  # its time-outs skip no row
        for setting in (task.setting, as_reference):
            if reason := self.timeouts.rules_out(self.entry, setting, task.timeout):
                return reason
        request = Request(task, self._fronts, 0, 1, as_reference=True, layout=self._layout)
        row, points, _, samples, _ = supervisor.ask(request)
        if row["status"] == "timeout":
            self._note_timeout(as_reference, task.timeout)
        if points is None:
            return _NO_REFERENCE.get(row["status"]) or f"failed: {row['message']}"
        self._exact_seconds[algo] = sample_columns(samples.seconds)["seconds"]
        return points

    def _note_seconds(self, setting: Setting, row: Row) -> None:
        if setting == Setting(setting.algo) and "seconds" in row:
            self._exact_seconds[setting.algo] = row["seconds"]

    def _note_timeout(self, setting: Setting, limit: float) -> None:
        self.timeouts.add(self.entry.family, self.entry.variant, self.entry.n, setting, limit)

    def _labels(self, task: Task) -> Row:
        entry, setting = self.entry, task.setting
        return {
            **{name: getattr(entry, name) for name in _FROM_ENTRY},
            "instance": entry.name,
            "instance_digest": entry.digest,
            "algo": setting.algo,
            "mode": setting.mode,
            "t": setting.t,
            **dict(setting.params),
            "params": setting.own_params,
            "nodes": entry.nodes or None,
            "timeout": task.timeout,
            "memory_limit": task.memory,
            "budget": task.budget if task.budget < math.inf else None,
            "experiment": " ".join(filter(None, task.experiments)),
        }
