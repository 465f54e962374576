"""The executor for a Dask cluster. Instances travel with their jobs, so no files are shared.

A job runs in slices, each a Dask task that returns finished rows and the rest of the job. So when
a worker dies, Dask repeats only one slice.
"""

import contextlib
import json
import pickle
import queue
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import Any
from urllib.parse import urlsplit

from paretobench.bench.planning.estimates import Timeouts
from paretobench.bench.running.executor import Slot
from paretobench.bench.running.job import InstanceJob, Record
from paretobench.bench.running.supervisor import StoppedError, Supervisor
from paretobench.bench.solvers.versions import solver_version
from paretobench.errors import InputError
from paretobench.formats.results import Row
from paretobench.primitives.memory import available_bytes

SLICE_SECONDS = 1.0
IDLE_SECONDS = 10.0
"""A worker process that gets no job for this long ends, as when the runner has been killed."""
CONNECT_SECONDS = 10

_idle: dict[Supervisor, threading.Timer] = {}
"""On a Dask worker: the supervisors between two slices. Whoever pops one owns it."""


def _close_idle(*supervisors: Supervisor) -> None:
    """Close those of these supervisors that are idle, or else all idle ones."""
    for supervisor in supervisors or list(_idle):
        if timer := _idle.pop(supervisor, None):
            timer.cancel()
            supervisor.close()


@contextlib.contextmanager
def _warm_supervisor(is_stopped: Callable[[], bool]) -> Iterator[Supervisor]:
    """An idle supervisor, whose worker has its kernels loaded, or else a new one."""
    try:
        supervisor, timer = _idle.popitem()
        timer.cancel()
        supervisor.is_stopped = is_stopped
    except KeyError:
        supervisor = Supervisor(is_stopped)
    try:
        yield supervisor
    except BaseException:
        supervisor.close()
        raise
    _idle[supervisor] = timer = threading.Timer(IDLE_SECONDS, _close_idle, [supervisor])
    timer.daemon = True
    timer.start()


def _run_slice(key: str, topic: str, job: bytes) -> tuple[list[Row], Timeouts, InstanceJob | None]:
    """On a Dask worker: the next rows of a job, its time-outs, and the job if it has work left.

    The samples of a row in progress are sent ahead, as events of the `topic`.
    """
    from distributed import get_worker

    worker = get_worker()
    rest: InstanceJob = pickle.loads(job)
    versions = {solver.name: solver_version(solver) for solver in rest.solvers}
    rows: list[Row] = []

    def is_cancelled() -> bool:
        return key not in worker.state.tasks or worker.state.tasks[key].state == "cancelled"

    def record(row: Row, is_handed_back: bool) -> None:
        row["solver_version"] = versions.get(row["algo"], "")
        if is_handed_back:
            rows.append(row)
        else:
            worker.log_event(topic, [key, json.dumps(row)])

    with contextlib.suppress(StoppedError), _warm_supervisor(is_cancelled) as supervisor:
        end = time.monotonic() + SLICE_SECONDS
        while rest.has_work and (not rows or time.monotonic() < end):
            rest.advance(supervisor, record)
    return rows, rest.timeouts, rest if rest.has_work else None


@contextlib.contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the Dask scheduler at `address`. A failure of the cluster is an InputError."""
    try:
        import dask
        from distributed import Client, KilledWorker
        from distributed.comm.core import CommClosedError
    except ImportError as error:
        raise InputError("--scheduler needs Dask: install paretobench's extra `cluster`") from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler at {address}: {error}") from error
    with client, dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 TB"}):
        try:
            yield client
        except (KilledWorker, CancelledError, ImportError, CommClosedError) as error:
            cause = str(error).partition("\n")[0]
            raise InputError(f"the cluster failed: {cause}; the rows so far are safe") from error


class DaskExecutor:
    """Each thread of a Dask worker is a slot. Rows are recorded during `wait`."""

    def __init__(self, client: Any, record: Record, timeouts: Timeouts) -> None:
        self._client, self._record, self._timeouts = client, record, timeouts
        self._running: dict[str, tuple[Any, Slot]] = {}
        self._has_news = threading.Event()
        self._topic = f"paretobench-{uuid.uuid4().hex}"
        self._rows_in_progress: queue.SimpleQueue[tuple[str, str]] = queue.SimpleQueue()
        client.subscribe_topic(self._topic, lambda event: self._rows_in_progress.put(event[1]))

    def slots(self) -> list[Slot]:
        return [
            Slot(urlsplit(worker).hostname or worker, worker, thread)
            for worker, threads in self._client.nthreads().items()
            for thread in range(threads)
        ]

    def free_bytes(self, slot: Slot) -> int:
        return int(self._client.run(available_bytes, workers=[slot.worker])[slot.worker])

    def submit(self, job: InstanceJob, slot: Slot) -> None:
        job.timeouts, key = self._timeouts, f"paretobench-{uuid.uuid4().hex}"
        options = {"key": key, "workers": [slot.worker], "allow_other_workers": True}
        future = self._client.submit(_run_slice, key, self._topic, pickle.dumps(job), **options)
        future.add_done_callback(lambda _: self._has_news.set())
        self._running[key] = future, slot

    def wait(self, seconds: float) -> list[Slot]:
        self._has_news.wait(seconds)
        self._has_news.clear()
        while not self._rows_in_progress.empty():
            key, row = self._rows_in_progress.get()
            if key in self._running:  # otherwise the slice's result has overtaken this event
                self._record(json.loads(row), False)
        ended = []
        for key in [key for key, (future, _) in self._running.items() if future.done()]:
            future, slot = self._running.pop(key)
            rows, timeouts, rest = future.result()
            self._timeouts.update(timeouts)
            for row in rows:
                self._record(row, True)
            if rest:
                self.submit(rest, slot)
            else:
                ended.append(slot)
        return ended

    def close(self) -> None:
        if self._client.status == "running":
            self._client.cancel([future for future, _ in self._running.values()])
            self._client.run(_close_idle, on_error="ignore")
