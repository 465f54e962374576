"""Resuming a run: which rows of its file are finished, get more samples, or are measured again."""

import array
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from paretobench.bench.checks.references import stand_ins_shown_by
from paretobench.bench.planning.estimates import Timeouts
from paretobench.bench.planning.grid import InstancePlan
from paretobench.bench.planning.tasks import Setting, Task
from paretobench.formats.results import Row, read_samples

_REMARKS = {
    "finished": "{} rows are finished and stay; another --out measures anew",
    "resumed": "adding samples to {} rows",
    "few samples": "{} rows have fewer samples than asked for; --top-up adds them",
    "other CPU": "{} rows get no further samples, as theirs are from another kind of CPU; "
    "the unfinished among them are measured anew",
    "other version": "{} rows of other versions of the code stay, but do not count as finished",
}


@dataclass(frozen=True)
class Versions:
    """The versions of our timed code and of the outside solvers in this run."""

    code: str
    solvers: Mapping[str, str] = field(default_factory=dict)

    def match(self, row: Row) -> bool:
        current = self.code, self.solvers.get(row["algo"], "")
        return (row["code_version"], row["solver_version"]) == current


def _deserves_another_try(row: Row, task: Task) -> bool:
    match row["status"]:
        case "timeout" | "skipped":
            return bool(task.timeout > (row["timeout"] or 0))
        case "memory":
            if not row["memory_limit"]:  # it had what happened to be free
                return bool(task.memory)
            return bool((task.memory or math.inf) > row["memory_limit"])
        case "ok":
            return (task.keep_points and not row["points"]) or row.get("seconds") == 0
    return bool(row["status"] == "error")


def _lacks_samples(row: Row, task: Task) -> bool:
    """Whether a finished row has fewer samples than asked for, and budget left for one more."""
    if row["status"] != "ok" or not row.get("samples") or (row["repeats"] or 0) >= task.repeat:
        return False
    return bool((row["repeats"] + 1) * (row["batch"] or 1) * row["seconds"] <= task.budget)


class Resumption:
    """Goes through the rows of a result file, and takes the work that they hold out of a plan.

    A row is identified by its instance's digest, its setting and the versions of the code.
    `cpu` is the kind of CPU that will measure, or "" if it is unknown, as on a cluster.
    """

    def __init__(
        self, plan: Iterable[InstancePlan], versions: Versions, cpu: str, top_up: bool
    ) -> None:
        self._planned = {planned.entry.digest: planned for planned in plan}
        self._versions, self._cpu, self._top_up = versions, cpu, top_up
        self._has_own_tasks: set[str] = set()
        self._finished_lines = array.array("q")
        self.counts: Counter[str] = Counter()
        self.timeouts = Timeouts()
        self.replaced: dict[int, str] = {}
        """The lines that are measured again, with their statuses."""
        self.relabelled: dict[int, str] = {}
        """The finished lines that further experiments ask for, with their new `experiment`."""
        self.overtaken: set[int] = set()
        """The finished lines that a line of another version follows, as when a change is undone.

        They move to the end of the file, because reports show the version that comes last.
        """

    def add(self, line: int, row: Row) -> bool:
        """Take account of the next row. Returns whether it finishes one of the plan's tasks."""
        setting, is_current = Setting.of_row(row), self._versions.match(row)
        if is_current and row["status"] == "timeout":
            self.timeouts.add(row["family"], row["variant"], row["n"], setting, row["timeout"])
        # In a dry run, an instance that is not generated yet goes by its name.
        planned = self._planned.get(row["instance_digest"]) or self._planned.get(row["instance"])
        if not planned:
            return False
        if is_current:
            planned.stand_ins |= stand_ins_shown_by(row)
        elif row["algo"] in self._versions.solvers or not row["solver_version"]:
            self.overtaken.update(self._finished_lines)
            del self._finished_lines[:]
        if setting not in planned.tasks:
            return False
        if not is_current and row["status"] != "error":
            self.counts["other version"] += 1
            return False
        if planned.entry.digest not in self._has_own_tasks:
            self._has_own_tasks.add(planned.entry.digest)
            planned.tasks = dict(planned.tasks)
        if task := self._work_left(line, row, planned.tasks[setting]):
            planned.tasks[setting] = task
            return False
        self._count_as_finished(line, row, planned.tasks.pop(setting))
        return True

    def _work_left(self, line: int, row: Row, task: Task) -> Task | None:
        """The task that is still to do for a row: resumed, anew, or none."""
        is_retried, is_unfinished = _deserves_another_try(row, task), row.get("unfinished")
        if not (is_retried or is_unfinished or (self._top_up and _lacks_samples(row, task))):
            return None
        samples = read_samples(row.get("samples", "")) if self._versions.match(row) else []
        if samples and all(samples) and self._cpu in ("", row["cpu"]):
            self.counts["resumed"] += 1
            return task.resumed_from(row)
        if is_retried:
            self.replaced[line] = row["status"]
            return task
        self.counts["other CPU"] += 1
        return task if is_unfinished else None

    def _count_as_finished(self, line: int, row: Row, task: Task) -> None:
        self._finished_lines.append(line)
        self.counts["finished"] += 1
        if not self._top_up and task.budget == math.inf and _lacks_samples(row, task):
            self.counts["few samples"] += 1
        if (experiments := task.experiments_with(row)) != row["experiment"]:
            self.relabelled[line] = experiments

    def remarks(self) -> list[str]:
        """What the user should know about the rows that were found."""
        remarks = [
            text.format(self.counts[key]) for key, text in _REMARKS.items() if self.counts[key]
        ]
        if statuses := Counter(self.replaced.values()):
            listed = ", ".join(f"{count} {status}" for status, count in statuses.items())
            remarks.append(f"measuring again and replacing these rows: {listed}")
        return remarks
