"""Going on where a run stopped: which rows of its file count, and which are measured again."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from paretobench.bench.plan import Planned, Setting, Task, Timeouts
from paretobench.bench.references import EQUALS, SECONDS_PER_PAIR
from paretobench.formats.results import Row


@dataclass
class Resumption:
    """What an existing result file means for a plan."""

    kept: int = 0
    stale: dict[int, str] = field(default_factory=dict)
    """The places and statuses of the rows that are measured again."""
    shared: dict[int, str] = field(default_factory=dict)
    """The places of finished rows that further experiments ask for, with the names of them all."""
    other_versions: int = 0
    timeouts: Timeouts = field(default_factory=Timeouts)

    def remarks(self) -> list[str]:
        again = ", ".join(f"{n} {status}" for status, n in Counter(self.stale.values()).items())
        remarks = {
            f"{self.kept} rows are finished and stay; another --out measures anew": self.kept,
            f"measuring again and replacing these rows: {again}": again,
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


def _confirms_its_reference(row: Row) -> bool:
    return row["algo"] in SECONDS_PER_PAIR and row["checked"] == EQUALS


def resume(
    plan: list[Planned],
    rows: Iterable[Row],
    code_version: str,
    solver_versions: Mapping[str, str],
    finished: Callable[[Row], object],
) -> Resumption:
    """Take out of `plan` the tasks that `rows` have finished, and pass those rows to `finished`.

    A row is known by its instance's content, its setting and the versions of the code.
    """
    by_digest = {planned.entry.digest: planned for planned in plan}
    found = Resumption()
    for number, row in enumerate(rows):
        setting = Setting.of_row(row)
        planned = by_digest.get(row["instance_digest"])
        waiting = planned.tasks if planned else {}
        task = waiting.get(setting)
        versions = code_version, solver_versions.get(setting.algo, "")
        current = (row["code_version"], row["solver_version"]) == versions
        if task and (current or row["status"] == "error") and _deserves_another_try(row, task):
            found.stale[number] = row["status"]
            continue
        if task and current:
            del waiting[setting]
            found.kept += 1
            finished(row)
            known = f" {row['experiment']} "
            if more := [name for name in task.experiments if name and f" {name} " not in known]:
                found.shared[number] = " ".join([row["experiment"], *more]).lstrip()
        elif task:
            found.other_versions += 1
        if planned and current and _confirms_its_reference(row):
            planned.confirmed[setting.algo] = row["reference"]
        if current and row["status"] == "timeout":
            found.timeouts.add(row["family"], row["variant"], row["n"], setting, row["timeout"])
    return found
