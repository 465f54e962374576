"""Going on where a run stopped: which rows of its file count, and which are measured again."""

import array
import math
from collections import Counter
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field

from paretobench.bench.checks.references import confirmed_by
from paretobench.bench.planning.plan import Planned, Setting, Task, Timeouts
from paretobench.formats.results import Row, read_samples


@dataclass
class Resumption:
    """What an existing result file means for a plan."""

    kept: int = 0
    stale: dict[int, str] = field(default_factory=dict)
    """The places and statuses of the rows that are measured again."""
    shared: dict[int, str] = field(default_factory=dict)
    """The places of finished rows that further experiments ask for, with the names of them all."""
    continued: int = 0
    other_cpus: int = 0
    """Rows that lack samples, but cannot get them here."""
    other_versions: int = 0
    overtaken: set[int] = field(default_factory=set)
    """The places of finished rows with another version's after them, as when a change is undone.

    Reports show the version that comes last, so these rows move to the end.
    """
    few_samples: int = 0
    timeouts: Timeouts = field(default_factory=Timeouts)

    def remarks(self) -> list[str]:
        again = ", ".join(f"{n} {status}" for status, n in Counter(self.stale.values()).items())
        remarks = {
            f"{self.kept} rows are finished and stay; another --out measures anew": self.kept,
            f"measuring again and replacing these rows: {again}": again,
            f"adding samples to {self.continued} rows": self.continued,
            f"{self.few_samples} rows have fewer samples than asked for; --top-up adds them": (
                self.few_samples
            ),
            f"{self.other_cpus} rows get no further samples, as theirs are from another kind of "
            "CPU; the unfinished among them are measured anew": self.other_cpus,
            f"{self.other_versions} rows of other versions of the code stay, but do not count "
            "as finished": self.other_versions,
        }
        return [remark for remark, applies in remarks.items() if applies]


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
    """Whether a finished row has fewer than the task's repeat, and room in its budget for more."""
    if row["status"] != "ok" or not row.get("samples") or (row["repeats"] or 0) >= task.repeat:
        return False
    return bool((row["repeats"] + 1) * (row["batch"] or 1) * row["seconds"] <= task.budget)


@dataclass(frozen=True)
class Sitting:
    """What decides which rows count for this run."""

    code_version: str
    solver_versions: Mapping[str, str] = field(default_factory=dict)
    cpu: str = ""
    """The kind that will measure; unknown on a cluster."""
    top_up: bool = False

    def has_the_code_of(self, row: Row) -> bool:
        versions = self.code_version, self.solver_versions.get(row["algo"], "")
        return (row["code_version"], row["solver_version"]) == versions


def resume(
    plan: list[Planned],
    rows: Iterable[Row],
    outdated: Container[int],
    sitting: Sitting,
    finished: Callable[[Row], object],
) -> Resumption:
    """Take out of `plan` the tasks that `rows` have finished, and pass those rows to `finished`.

    A row is known by its instance's content, its setting and the versions of the code.
    """
    by_digest = {planned.entry.digest: planned for planned in plan}
    found, with_own_tasks, settled = Resumption(), set[str](), array.array("q")
    for number, row in enumerate(rows):
        if number in outdated:
            continue
        setting, current = Setting.of_row(row), sitting.has_the_code_of(row)
        planned = by_digest.get(row["instance_digest"]) or by_digest.get(row.get("instance", ""))
        if current and row["status"] == "timeout":
            found.timeouts.add(row["family"], row["variant"], row["n"], setting, row["timeout"])
        if planned and current:
            planned.confirmed |= confirmed_by(row)
        elif planned and (row["algo"] in sitting.solver_versions or not row["solver_version"]):
            found.overtaken.update(settled)
            del settled[:]
        if not planned or setting not in planned.tasks:
            continue
        if not current and row["status"] != "error":
            found.other_versions += 1
            continue
        if planned.entry.digest not in with_own_tasks:
            with_own_tasks.add(planned.entry.digest)
            planned.tasks = dict(planned.tasks)
        if _is_settled(number, row, planned.tasks, setting, sitting, found):
            settled.append(number)
            finished(row)
    return found


def _is_settled(
    number: int,
    row: Row,
    waiting: dict[Setting, Task],
    setting: Setting,
    sitting: Sitting,
    found: Resumption,
) -> bool:
    """Whether the row stays as it is. Either way, `waiting` and `found` learn what it means."""
    task = waiting[setting]
    is_retried, is_unfinished = _deserves_another_try(row, task), bool(row.get("unfinished"))
    if is_retried or is_unfinished or (sitting.top_up and _lacks_samples(row, task)):
        samples = read_samples(row.get("samples", "")) if sitting.has_the_code_of(row) else []
        if samples and all(samples) and sitting.cpu in ("", row["cpu"]):
            waiting[setting] = task.going_on_from(row)
            found.continued += 1
            return False
        if is_retried:
            found.stale[number] = row["status"]
            return False
        found.other_cpus += 1
        if is_unfinished:
            return False
    del waiting[setting]
    found.kept += 1
    found.few_samples += (
        not sitting.top_up and task.budget == math.inf and _lacks_samples(row, task)
    )
    known = f" {row['experiment']} "
    if more := [name for name in task.experiments if name and f" {name} " not in known]:
        found.shared[number] = " ".join([row["experiment"], *more]).lstrip()
    return True
