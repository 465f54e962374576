"""The summary that `run` prints at its end: rows by algorithm and status, and any failures."""

import array
from collections import Counter, defaultdict

from paretobench.bench.planning.tasks import Setting
from paretobench.bench.winners import Winners
from paretobench.formats.quantities import aligned, duration
from paretobench.formats.results import STATUSES, Row
from paretobench.formats.sharing import sharing_remark

FAILURES = ("wrong", "error")
"""The statuses of a row that make the run fail. A time-out or a lack of memory does not."""
FAILURES_SHOWN = 5


class Summary:
    """Totals over a run's finished rows, both new ones and those already in the result file."""

    def __init__(self) -> None:
        self._statuses: dict[str, Counter[str]] = defaultdict(Counter)
        self._seconds: dict[str, float] = defaultdict(float)
        self._wall_times, self._cpu_times = array.array("d"), array.array("d")
        self.winners = Winners()
        self._unchecked = 0
        self._failures: list[str] = []
        self._remarks: Counter[str] = Counter()
        self.unbuilt: dict[str, str] = {}
        """The solvers that were asked for and could not run, each with the reason."""
        self.left_undone = ""
        """Why some rows are still unfinished and what to do about it, or ""."""

    def add(self, row: Row) -> None:
        """Count a finished row."""
        name = f"{row['algo']} {row['mode']}"
        self._statuses[name][row["status"]] += 1
        self.winners.add(row)
        if row["status"] == "ok":
            if row.get("cpu_seconds") is not None:
                self._wall_times.append(row["seconds"])
                self._cpu_times.append(row["cpu_seconds"])
            self._seconds[name] += row["seconds"]
            self._unchecked += row["checked"].startswith("no")
            if row.get("message"):
                self._remarks[f"{row['algo']}: {row['message']}"] += 1
        elif row["status"] in FAILURES and len(self._failures) < FAILURES_SHOWN:
            setting = Setting.of_row(row)
            self._failures.append(
                f"{row['status']}: {setting} on {row['instance']}: {row['message']}"
            )

    def failure(self) -> str:
        """Why the run must exit with a non-zero status, or ""."""
        totals = self._totals()
        causes = [f"{totals[status]} {status} rows" for status in FAILURES if totals[status]]
        return " and ".join(causes + [f"{name} could not be built" for name in self.unbuilt])

    def _totals(self) -> Counter[str]:
        """The number of rows with each status, over all algorithms."""
        return sum(self._statuses.values(), Counter())

    def __str__(self) -> str:
        totals = self._totals()
        shown = [status for status in STATUSES if totals[status]]
        rows = [
            (name, *(counts[status] for status in shown), duration(self._seconds[name]))
            for name, counts in sorted(self._statuses.items())
        ]
        lines = [aligned(("algorithm", *shown, "sum of their times"), rows)] if rows else []
        lines += self._failures
        lines += [f"{count} ok rows of {remark}" for remark, count in self._remarks.items()]
        if self._unchecked:
            lines.append(
                f"{self._unchecked} ok rows could not be checked; see the column `checked`"
            )
        if shared := sharing_remark(self._wall_times, self._cpu_times):
            lines.append(f"{shared} For times to publish, measure anew on an idle machine.")
        lines += [f"{name} did not run: {reason}" for name, reason in self.unbuilt.items()]
        return "\n".join(filter(None, [*lines, self.left_undone]))
