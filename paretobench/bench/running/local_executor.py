"""The executor for this machine: each slot is a thread that supervises one pinned worker."""

import contextlib
import threading
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from paretobench.bench.running.executor import Slot
from paretobench.bench.running.job import InstanceJob, Record
from paretobench.bench.running.supervisor import StoppedError, Supervisor
from paretobench.primitives.memory import available_bytes


class LocalExecutor:
    """A job's own thread records its rows, so that writing never overlaps its timed calls."""

    def __init__(self, workers: int, record: Record) -> None:
        self._record, self._stop = record, threading.Event()
        self._supervisors = [Supervisor(self._stop.is_set) for _ in range(workers)]
        self._threads = ThreadPoolExecutor(workers)
        self._running: dict[Future[None], Slot] = {}

    def slots(self) -> list[Slot]:
        return [Slot("localhost", "", thread) for thread in range(len(self._supervisors))]

    def free_bytes(self, slot: Slot) -> int:
        return available_bytes()

    def submit(self, job: InstanceJob, slot: Slot) -> None:
        def run() -> None:
            while job.has_work:
                job.advance(self._supervisors[slot.thread], self._record)

        self._running[self._threads.submit(run)] = slot

    def wait(self, seconds: float) -> list[Slot]:
        ended = wait(self._running, seconds, FIRST_COMPLETED).done
        for future in ended:
            future.result()
        return [self._running.pop(future) for future in ended]

    def close(self) -> None:
        self._stop.set()
        self._threads.shutdown()
        for supervisor in self._supervisors:
            supervisor.close()
        for future in self._running:
            with contextlib.suppress(StoppedError):
                future.result()
