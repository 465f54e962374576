"""A whole run: from a plan and a result file to finished rows."""

import contextlib
import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from paretobench.bench.planning.estimates import Estimates, Timeouts
from paretobench.bench.planning.forecast import forecast
from paretobench.bench.planning.grid import InstancePlan, task_counts
from paretobench.bench.planning.resuming import Resumption, Versions
from paretobench.bench.running import scheduler
from paretobench.bench.running.cores import allowed_cores
from paretobench.bench.running.dask_executor import DaskExecutor, connected
from paretobench.bench.running.executor import Executor
from paretobench.bench.running.job import Record
from paretobench.bench.running.local_executor import LocalExecutor
from paretobench.bench.running.provenance import code_version, this_cpu
from paretobench.bench.solvers.builds import why_unavailable
from paretobench.bench.solvers.placeholders import check_placeholders
from paretobench.bench.solvers.versions import solver_version
from paretobench.bench.summary import Summary
from paretobench.errors import InputError
from paretobench.formats.result_log import ResultLog, finished_rows, outdated_lines
from paretobench.formats.results import FORMAT_VERSION, Row
from paretobench.formats.solvers import Solver


class RunOptions(NamedTuple):
    """Where a run takes place, for how long, and whether finished rows get more samples."""

    jobs: int = 1
    scheduler: str | None = None
    """The address of a Dask scheduler."""
    deadline: float = math.inf
    """When to stop, on the clock of `time.monotonic`."""
    top_up: bool = False


class Run:
    """Measures the rows of `plan` that the file `out` lacks. Remarks for the user go to `note`."""

    def __init__(
        self,
        plan: list[InstancePlan],
        out: Path,
        config: str,
        options: RunOptions,
        note: Callable[[str], None],
    ) -> None:
        self._plan, self._out, self._config = plan, out, config
        self._options, self._note = options, note
        self.summary, self._estimates = Summary(), Estimates()
        asked = {task.solver.name: task.solver for _, task, _ in task_counts(plan) if task.solver}
        built = [asked[name] for name in sorted(asked) if self._build(asked[name])]
        self._versions = Versions(
            code_version(), {each.name: solver_version(each) for each in built}
        )

    def preview(self) -> str:
        """What `execute` would measure. Nothing is written."""
        self._estimates.add_shipped()
        self._resume(outdated_lines(self._out))
        return forecast(self._plan, self._estimates)

    def execute(self) -> None:
        """Measure what the file lacks, here or on a Dask cluster."""
        jobs, cores = self._options.jobs, len(allowed_cores())
        if jobs > cores:
            raise InputError(f"--jobs {jobs} needs a core each, but this process may use {cores}")
        if jobs > 1 or self._options.scheduler:
            self._estimates.add_shipped()
        with ResultLog(self._out) as log:
            outdated = outdated_lines(self._out)
            found = self._resume(outdated)
            if log.is_torn():
                self._note(f"{self._out}: the last row was cut off, and is removed")
            if log.is_older():
                self._note(f"{self._out}: brought up to result format {FORMAT_VERSION}")
            changes = {*outdated, *found.replaced}, found.relabelled, found.overtaken
            if any(changes) or log.is_torn() or log.is_older():
                log.rewrite(*changes)
            try:
                self._measure(log, found.counts["finished"], found.timeouts)
            finally:
                if log.has_outdated:
                    with contextlib.suppress(OSError):  # the next run can remove them as well
                        log.rewrite(outdated_lines(self._out), {})

    def _build(self, solver: Solver) -> bool:
        """Build what the solver needs. If that fails, take it out of the plan and return False."""
        check_placeholders(solver)
        if reason := why_unavailable(solver):
            self._note(f"{solver.name} is skipped: {reason}.")
            if not solver.optional:
                self.summary.unbuilt[solver.name] = reason
            for tasks in {id(each.tasks): each.tasks for each in self._plan}.values():
                for setting in [each for each in tasks if each.algo == solver.name]:
                    del tasks[setting]
        return not reason

    def _resume(self, outdated: set[int]) -> Resumption:
        cpu = "" if self._options.scheduler else this_cpu()
        found = Resumption(self._plan, self._versions, cpu, self._options.top_up)
        for line, row in enumerate(finished_rows(self._out)):
            self._estimates.add(row)
            if line not in outdated and found.add(line, row):
                self.summary.add(row)
        for remark in found.remarks():
            self._note(f"{self._out}: {remark}")
        return found

    def _measure(self, log: ResultLog, finished: int, timeouts: Timeouts) -> None:
        left, has_written = sum(count for _, _, count in task_counts(self._plan)), False
        if not left:
            return

        def write(row: Row, has_earlier_line: bool) -> None:
            nonlocal left, has_written
            log.append(
                self._with_versions(row) | {"config": self._config}, goes_on=has_earlier_line
            )
            has_written = True
            if not row.get("unfinished"):
                left -= 1
                self.summary.add(row)
                bar.set_postfix_str(row["instance"], refresh=False)
                bar.update()

        queue = scheduler.Scheduler(self._plan, timeouts, self._estimates, write)
        bar = tqdm(
            total=finished + left, initial=finished, unit="row", dynamic_ncols=True, disable=None
        )
        with bar, self._executor(queue.record, timeouts) as executor, contextlib.closing(executor):
            queue.run(executor, self._options.deadline)
        if left:
            is_late = scheduler.has_passed(self._options.deadline)
            cause = "Stopped at the deadline" if is_late else "Some rows met another kind of CPU"
            advice = "the same command resumes the run"
            if is_late and not has_written:
                advice = "no sample ended in this time, so allow more, or lower the time-out"
            self.summary.left_undone = f"{cause}. {left} rows are still to finish; {advice}."

    @contextlib.contextmanager
    def _executor(self, record: Record, timeouts: Timeouts) -> Iterator[Executor]:
        if not (address := self._options.scheduler):
            yield LocalExecutor(self._options.jobs, record)
            return
        with connected(address) as client:
            if not client.nthreads():
                self._note(f"Waiting for workers to join {address}.")
            yield DaskExecutor(client, record, timeouts)

    def _with_versions(self, row: Row) -> Row:
        """The row with its solver's version. A worker that has other code stops the run."""
        if row["code_version"] != self._versions.code:
            raise InputError(
                f"a worker on {row['host']} has paretobench {row['code_version']}, but the run "
                f"began with {self._versions.code}; the source must not change during a "
                "run, nor differ between machines. The rows so far are safe"
            )
        expected = self._versions.solvers.get(row["algo"], "")
        if row.get("solver_version", expected) != expected:  # a cluster's node states it
            raise InputError(
                f"the solver {row['algo']} on {row['host']} differs from the one that the run "
                "began with; every node needs the same files. The rows so far are safe"
            )
        return row | {"solver_version": expected}
