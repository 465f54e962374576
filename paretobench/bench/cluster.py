"""Running jobs on Dask workers. Instances travel with their jobs, so no files are shared."""

import contextlib
import itertools
import pickle
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import Any

from paretobench.bench.job import InstanceJob
from paretobench.bench.plan import Timeouts
from paretobench.bench.supervisor import StoppedError, Supervisor
from paretobench.errors import InputError
from paretobench.formats.results import Row

SLICE_SECONDS = 1.0
"""A Dask task returns its rows, and the rest of its job, once it has run this long."""
IDLE_SECONDS = 10.0
"""A worker process that gets no job for this long ends, as when the runner has been killed."""
CONNECT_SECONDS = 10


class _IdleSupervisors:
    """On a Dask worker: the supervisors between two tasks, with their warm worker processes."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: dict[Supervisor, threading.Timer] = {}

    @contextlib.contextmanager
    def borrowed(self, stopped: Callable[[], bool]) -> Iterator[Supervisor]:
        with self._lock:
            supervisor, timer = self._idle.popitem() if self._idle else (Supervisor(stopped), None)
        if timer:
            timer.cancel()
        supervisor.stopped = stopped
        try:
            yield supervisor
        except BaseException:
            supervisor.close()
            raise
        timer = threading.Timer(IDLE_SECONDS, self._close, [supervisor])
        timer.daemon = True
        with self._lock:
            self._idle[supervisor] = timer
        timer.start()

    def _close(self, supervisor: Supervisor) -> None:
        with self._lock:
            timer = self._idle.pop(supervisor, None)
        if timer:
            timer.cancel()
            supervisor.close()

    def close_all(self) -> None:
        for supervisor in list(self._idle):
            self._close(supervisor)


_SUPERVISORS = _IdleSupervisors()


def _close_idle() -> None:
    _SUPERVISORS.close_all()


def _slice(key: str, packed: bytes) -> tuple[list[Row], Timeouts, InstanceJob | None]:
    """On a Dask worker: the next rows of a job, its time-outs, and the job if it is unfinished."""
    from distributed import get_worker

    tasks = get_worker().state.tasks

    def cancelled() -> bool:
        return key not in tasks or tasks[key].state == "cancelled"

    job: InstanceJob = pickle.loads(packed)
    rows: list[Row] = []
    with contextlib.suppress(StoppedError), _SUPERVISORS.borrowed(cancelled) as supervisor:
        end = time.monotonic() + SLICE_SECONDS
        while job.tasks and (not rows or time.monotonic() < end):
            rows.append(job.advance(supervisor))
    return rows, job.timeouts, job if job.tasks else None


@contextlib.contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        import dask
        import distributed
        from distributed.comm.core import CommClosedError
    except ImportError as error:
        raise InputError("--scheduler needs Dask: install paretobench's extra `cluster`") from error
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler at {address}: {error}") from error
    with client, dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 TB"}):
        try:
            yield client
        except (
            distributed.KilledWorker,
            CancelledError,
            ImportError,
            CommClosedError,
        ) as error:
            raise InputError(
                f"the cluster failed: {str(error).splitlines()[0]}; the rows so far are safe"
            ) from error


def run_on_cluster(
    jobs: Iterator[InstanceJob],
    record: Callable[[Row], None],
    timeouts: Timeouts,
    address: str,
    note: Callable[[str], None],
) -> None:
    """Do all jobs, as many at a time as the cluster has threads. Dask reruns what a worker lost."""
    with _connected(address) as client:
        from distributed import as_completed

        running = as_completed(loop=client.loop)

        def submit(job: InstanceJob) -> None:
            job.timeouts = timeouts
            key = f"paretobench-{uuid.uuid4().hex}"
            running.add(client.submit(_slice, key, pickle.dumps(job), key=key))

        if not client.nthreads():
            note(f"Waiting for workers to join {address}.")
            client.wait_for_workers(1)
        while True:
            free = max(1, sum(client.nthreads().values())) - running.count()
            for job in itertools.islice(jobs, max(0, free)):
                submit(job)
            if running.is_empty():
                break
            for future in running.next_batch():
                rows, seen, unfinished = future.result()
                timeouts.update(seen)
                for row in rows:
                    record(row)
                if unfinished:
                    submit(unfinished)
        client.run(_close_idle, on_error="ignore")
