"""A whole run: from a plan and a result file to finished rows."""

import contextlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tqdm import tqdm

from paretobench.bench.builds import why_unavailable
from paretobench.bench.cluster import run_on_cluster
from paretobench.bench.cores import allowed_cores
from paretobench.bench.job import InstanceJob
from paretobench.bench.local import run_locally
from paretobench.bench.outside import solver_version
from paretobench.bench.plan import Planned
from paretobench.bench.provenance import code_version
from paretobench.bench.resume import Resumption, resume
from paretobench.bench.summary import Summary, plan_table
from paretobench.errors import InputError
from paretobench.formats.result_log import ResultLog, finished_rows
from paretobench.formats.results import FORMAT_VERSION, Row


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


class Run:
    """The rows that `plan` asks for, in the file `out`. Remarks for the user go to `note`."""

    def __init__(
        self, plan: list[Planned], out: Path, config: str, note: Callable[[str], None]
    ) -> None:
        self._plan, self._out, self._config, self._note = plan, out, config, note
        solvers = {task.solver for planned in plan for task in planned.tasks.values()}
        for solver in sorted(filter(None, solvers), key=lambda each: each.name):
            if reason := why_unavailable(solver):
                note(f"{solver.name} is skipped: {reason}.")
                solvers.remove(solver)
                for planned in plan:
                    planned.tasks = {s: t for s, t in planned.tasks.items() if t.solver != solver}
        self._solver_versions = {each.name: solver_version(each) for each in solvers if each}
        self._version = code_version()
        self._summary = Summary()

    def preview(self) -> str:
        """What `execute` would measure. Nothing is written."""
        self._resume()
        return plan_table(self._plan)

    def execute(self, jobs: int = 1, scheduler: str | None = None) -> Summary:
        """Measure what the file lacks, with `jobs` workers here or on a Dask cluster."""
        if jobs > len(allowed_cores()):
            raise InputError(
                f"--jobs {jobs} needs a core each, but this process may use {len(allowed_cores())}"
            )
        with ResultLog(self._out) as log:
            found = self._resume()
            if log.is_torn():
                self._note(f"{self._out}: the last row was cut off, and is removed")
            if log.is_older():
                self._note(f"{self._out}: brought up to result format {FORMAT_VERSION}")
            if found.stale or found.shared or log.is_torn() or log.is_older():
                log.rewrite(found.stale, found.shared)
            total = sum(len(planned.tasks) for planned in self._plan)
            if total:
                with _progress_bar(found.kept, total) as progress:
                    self._measure(log, progress, found, jobs, scheduler)
        return self._summary

    def _resume(self) -> Resumption:
        rows = finished_rows(self._out)
        found = resume(self._plan, rows, self._version, self._solver_versions, self._summary.add)
        for remark in found.remarks():
            self._note(f"{self._out}: {remark}")
        return found

    def _measure(
        self,
        log: ResultLog,
        progress: "tqdm[Any]",
        found: Resumption,
        workers: int,
        scheduler: str | None,
    ) -> None:
        def record(row: Row) -> None:
            if row["code_version"] != self._version:
                raise InputError(
                    f"a worker on {row['host']} has paretobench {row['code_version']}, but the run "
                    f"began with {self._version}; the source must not change during a run, nor "
                    "differ between machines. The rows so far are safe"
                )
            row["config"] = self._config
            row["solver_version"] = self._solver_versions.get(row["algo"], "")
            log.append(row)
            self._summary.add(row)
            progress.set_postfix_str(row["instance"], refresh=False)
            progress.update()

        jobs = (InstanceJob(planned, found.timeouts) for planned in self._plan if planned.tasks)
        if scheduler:
            run_on_cluster(jobs, record, found.timeouts, scheduler, self._note)
        else:
            run_locally(jobs, record, workers)
