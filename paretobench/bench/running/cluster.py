"""Running jobs on Dask workers. Instances travel with their jobs, so no files are shared."""

import contextlib
import json
import pickle
import queue
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from paretobench.bench.planning.plan import Timeouts
from paretobench.bench.running.job import InstanceJob, Record
from paretobench.bench.running.schedule import Schedule
from paretobench.bench.running.supervisor import SHARE_OF_FREE_MEMORY, StoppedError, Supervisor
from paretobench.bench.solvers.outside import solver_version
from paretobench.errors import InputError
from paretobench.formats.results import Row
from paretobench.primitives.memory import available_bytes

SLICE_SECONDS = 1.0
"""A Dask task returns its rows, and the rest of its job, once it has run this long."""
IDLE_SECONDS = 10.0
"""A worker process that gets no job for this long ends, as when the runner has been killed."""
CONNECT_SECONDS = 10
LOOK_SECONDS = 0.1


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


def _slice(key: str, topic: str, packed: bytes) -> tuple[list[Row], Timeouts, InstanceJob | None]:
    """On a Dask worker: the next rows of a job, its time-outs, and the job if it is unfinished.

    The samples of a row in progress are sent ahead, as events of the `topic`.
    """
    from distributed import get_worker

    worker = get_worker()
    tasks = worker.state.tasks

    def cancelled() -> bool:
        return key not in tasks or tasks[key].state == "cancelled"

    def record(row: Row, is_over: bool) -> None:
        row["solver_version"] = versions.get(row["algo"], "")
        if is_over:
            rows.append(row)
        else:
            worker.log_event(topic, [key, json.dumps(row)])

    job: InstanceJob = pickle.loads(packed)
    versions = {solver.name: solver_version(solver) for solver in job.solvers}
    rows: list[Row] = []
    with contextlib.suppress(StoppedError), _SUPERVISORS.borrowed(cancelled) as supervisor:
        end = time.monotonic() + SLICE_SECONDS
        while job.has_work and (not rows or time.monotonic() < end):
            job.advance(supervisor, record)
    return rows, job.timeouts, job if job.has_work else None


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


class _Lent(NamedTuple):
    """A job that a worker has, and the memory that is set aside for it on its host."""

    future: Any
    worker: str
    need: float


def _host(address: str) -> str:
    return urlsplit(address).hostname or address


class _Dispatcher:
    """Keeps every thread of the cluster busy, as far as the memory of its host allows."""

    def __init__(self, client: Any, schedule: Schedule, record: Record) -> None:
        self._client, self._schedule, self._record = client, schedule, record
        self.running: dict[str, _Lent] = {}
        self._memory: dict[str, float] = {}
        self._has_news = threading.Event()
        self._topic = f"paretobench-{uuid.uuid4().hex}"
        self._events: queue.SimpleQueue[tuple[str, str]] = queue.SimpleQueue()
        client.subscribe_topic(self._topic, lambda event: self._events.put(event[1]))

    def hand_out(self) -> None:
        threads = self._client.nthreads()
        for worker, count in threads.items():
            if (host := _host(worker)) not in self._memory:
                free = self._client.run(available_bytes, workers=[worker])[worker]
                self._memory[host] = SHARE_OF_FREE_MEMORY * free
            while sum(each.worker == worker for each in self.running.values()) < count:
                needs = [each.need for each in self.running.values() if _host(each.worker) == host]
                room = self._memory[host] - sum(needs) if needs else None
                if not (taken := self._schedule.take(sum(threads.values()), room)):
                    break
                self._submit(taken[0], worker, taken[1])

    def _submit(self, job: InstanceJob, worker: str, need: float) -> None:
        job.timeouts, key = self._schedule.timeouts, f"paretobench-{uuid.uuid4().hex}"
        place = {"workers": [worker], "allow_other_workers": True}
        future = self._client.submit(_slice, key, self._topic, pickle.dumps(job), key=key, **place)
        future.add_done_callback(lambda _: self._has_news.set())
        self.running[key] = _Lent(future, worker, need)

    def collect(self) -> None:
        """Record what has come in, after a short wait for it."""
        self._has_news.wait(LOOK_SECONDS)
        self._has_news.clear()
        while not self._events.empty():
            key, row = self._events.get()
            if key in self.running:  # otherwise the end of its turn has overtaken it
                self._record(json.loads(row), False)
        for key in [key for key, each in self.running.items() if each.future.done()]:
            future, worker, need = self.running.pop(key)
            rows, seen, rest = future.result()
            self._schedule.timeouts.update(seen)
            for row in rows:
                self._record(row, True)
            if rest:
                self._submit(rest, worker, need)


def run_on_cluster(
    schedule: Schedule, record: Record, address: str, deadline: float, note: Callable[[str], None]
) -> None:
    """Work until all is done or the deadline comes. Dask reruns what a worker has lost."""
    with _connected(address) as client:
        dispatcher = _Dispatcher(client, schedule, record)
        if not client.nthreads():
            note(f"Waiting for workers to join {address}.")
        while (schedule or dispatcher.running) and time.monotonic() < deadline:
            dispatcher.hand_out()
            dispatcher.collect()
        client.cancel([each.future for each in dispatcher.running.values()])
        client.run(_close_idle, on_error="ignore")
