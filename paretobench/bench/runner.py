"""A whole run: from a plan and a result file to finished rows."""

import contextlib
import math
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from tqdm import tqdm

from paretobench.bench.planning.estimates import Estimates
from paretobench.bench.planning.forecast import forecast
from paretobench.bench.planning.plan import Planned, Setting, task_counts
from paretobench.bench.planning.resume import Resumption, Sitting, resume
from paretobench.bench.running.cluster import run_on_cluster
from paretobench.bench.running.cores import allowed_cores
from paretobench.bench.running.local import run_locally
from paretobench.bench.running.provenance import code_version, this_cpu
from paretobench.bench.running.schedule import Schedule
from paretobench.bench.solvers.builds import why_unavailable
from paretobench.bench.solvers.outside import solver_version
from paretobench.bench.solvers.placeholders import check_placeholders
from paretobench.bench.summary import Summary
from paretobench.errors import InputError
from paretobench.formats.result_log import ResultLog, finished_rows, outdated_lines
from paretobench.formats.results import FORMAT_VERSION, Row
from paretobench.formats.solvers import Solver


class _ProgressStream:
    """stderr, but a closed pipe or a full disk is no error: tqdm would keep its lock for ever."""

    def write(self, text: str) -> None:
        with contextlib.suppress(OSError):
            sys.stderr.write(text)

    def flush(self) -> None:
        with contextlib.suppress(OSError):
            sys.stderr.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(sys.stderr, name)


def _progress_bar(done: int, to_do: int) -> "tqdm[Any]":
    """It is drawn on a terminal only."""
    stream, total = _ProgressStream(), done + to_do
    return tqdm(
        total=total, initial=done, unit="row", file=stream, dynamic_ncols=True, disable=None
    )


class Course(NamedTuple):
    """Where a run takes place, and for how long."""

    jobs: int = 1
    scheduler: str | None = None
    deadline: float = math.inf
    """On the clock of `time.monotonic`."""
    top_up: bool = False


class Run:
    """The rows that `plan` asks for, in the file `out`. Remarks for the user go to `note`."""

    def __init__(
        self,
        plan: list[Planned],
        out: Path,
        config: str,
        course: Course,
        note: Callable[[str], None],
    ) -> None:
        self._plan, self._out, self._config = plan, out, config
        self._course, self._note = course, note
        self.summary, self._estimates = Summary(), Estimates()
        asked = {task.solver.name: task.solver for _, task, _ in task_counts(plan) if task.solver}
        versions = {
            name: solver_version(asked[name])
            for name in sorted(asked)
            if self._is_ready(asked[name])
        }
        cpu = "" if course.scheduler else this_cpu()
        self._sitting = Sitting(code_version(), versions, cpu, course.top_up)

    def _is_ready(self, solver: Solver) -> bool:
        """Build what the solver needs, or take it out of the plan."""
        check_placeholders(solver)
        if reason := why_unavailable(solver):
            self._note(f"{solver.name} is skipped: {reason}.")
            self.summary.unbuilt |= {} if solver.optional else {solver.name: reason}
            for tasks in {id(each.tasks): each.tasks for each in self._plan}.values():
                for setting in [each for each in tasks if each.algo == solver.name]:
                    del tasks[setting]
        return not reason

    def preview(self) -> str:
        """What `execute` would measure. Nothing is written."""
        self._estimates.add_stored()
        self._resume(outdated_lines(self._out))
        return forecast(self._plan, self._estimates)

    def execute(self) -> None:
        """Measure what the file lacks, here or on a Dask cluster."""
        jobs, cores = self._course.jobs, len(allowed_cores())
        if jobs > cores:
            raise InputError(f"--jobs {jobs} needs a core each, but this process may use {cores}")
        if jobs > 1 or self._course.scheduler:
            self._estimates.add_stored()
        with ResultLog(self._out) as log:
            outdated = outdated_lines(self._out)
            found = self._resume(outdated)
            if log.is_torn():
                self._note(f"{self._out}: the last row was cut off, and is removed")
            if log.is_older():
                self._note(f"{self._out}: brought up to result format {FORMAT_VERSION}")
            changes = {*outdated, *found.stale}, found.shared, found.overtaken
            if any(changes) or log.is_torn() or log.is_older():
                log.rewrite(*changes)
            try:
                self._measure(log, found)
            finally:
                if log.has_outdated:
                    with contextlib.suppress(OSError):  # the next run can remove them as well
                        log.rewrite(outdated_lines(self._out), {})

    def _resume(self, outdated: set[int]) -> Resumption:
        def rows() -> Iterator[Row]:
            for row in finished_rows(self._out):
                self._estimates.add(row)
                yield row

        found = resume(self._plan, rows(), outdated, self._sitting, self.summary.add)
        for remark in found.remarks():
            self._note(f"{self._out}: {remark}")
        return found

    def _measure(self, log: ResultLog, found: Resumption) -> None:
        to_do = sum(count for _, _, count in task_counts(self._plan))
        if not to_do:
            return
        schedule, course = Schedule(self._plan, found.timeouts, self._estimates), self._course
        with _progress_bar(found.kept, to_do) as progress:
            recorder = _Recorder(log, schedule, self.summary, progress, self._sitting, self._config)
            if course.scheduler:
                run_on_cluster(schedule, recorder, course.scheduler, course.deadline, self._note)
            else:
                run_locally(schedule, recorder, course.jobs, course.deadline)
        if left := to_do - recorder.finished:
            is_late = time.monotonic() >= course.deadline
            cause = "Stopped at the deadline" if is_late else "Some rows met another kind of CPU"
            advice = "the same command goes on from here"
            if is_late and not recorder.has_written:
                advice = "no sample ended in this time, so allow more, or lower the time-out"
            self.summary.left_undone = f"{cause}. {left} rows are still to finish; {advice}."


class _Recorder:
    """Takes each row from the workers to the file, the schedule and the summary."""

    def __init__(
        self,
        log: ResultLog,
        schedule: Schedule,
        summary: Summary,
        progress: "tqdm[Any]",
        sitting: Sitting,
        config: str,
    ) -> None:
        self._log, self._schedule, self._summary = log, schedule, summary
        self._progress, self._sitting, self._config = progress, sitting, config
        self._unfinished: set[tuple[str, Setting]] = set()
        self.finished, self.has_written = 0, False

    def __call__(self, row: Row, is_over: bool) -> None:
        if row["code_version"] != self._sitting.code_version:
            raise InputError(
                f"a worker on {row['host']} has paretobench {row['code_version']}, but the run "
                f"began with {self._sitting.code_version}; the source must not change during a "
                "run, nor differ between machines. The rows so far are safe"
            )
        row["config"] = self._config
        expected = self._sitting.solver_versions.get(row["algo"], "")
        if row.setdefault("solver_version", expected) != expected:  # a cluster's node states it
            raise InputError(
                f"the solver {row['algo']} on {row['host']} differs from the one that the run "
                "began with; every node needs the same files. The rows so far are safe"
            )
        key = row["instance_digest"], Setting.of_row(row)
        self._log.append(row, goes_on=key in self._unfinished or self._schedule.was_begun(*key))
        self.has_written = True
        if is_over:
            self._schedule.learn(row)
        if row.get("unfinished"):
            self._unfinished.add(key)
            return
        self._unfinished.discard(key)
        self.finished += 1
        self._summary.add(row)
        self._progress.set_postfix_str(row["instance"], refresh=False)
        self._progress.update()
