"""Running jobs on this machine: a thread and a pinned worker for each core in use."""

import contextlib
import threading
import time
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from paretobench.bench.running.job import InstanceJob, Record
from paretobench.bench.running.schedule import Schedule
from paretobench.bench.running.supervisor import SHARE_OF_FREE_MEMORY, StoppedError, Supervisor
from paretobench.formats.results import Row
from paretobench.primitives.memory import available_bytes


def run_locally(schedule: Schedule, record: Record, workers: int, deadline: float) -> None:
    """Work until all is done or the deadline comes. One thread at a time calls `record`."""
    stop, turn = threading.Event(), threading.Condition()
    memory = SHARE_OF_FREE_MEMORY * available_bytes()
    set_aside: dict[int, float] = {}  # for each worker that has a job

    def next_job(worker: int) -> InstanceJob | None:
        with turn:
            set_aside.pop(worker, None)
            turn.notify_all()
            while not stop.is_set() and (schedule or set_aside):  # a row may need another turn
                room = memory - sum(set_aside.values()) if set_aside else None
                if taken := schedule.take(workers, room):
                    job, set_aside[worker] = taken
                    return job
                turn.wait()
            return None

    def record_in_turn(row: Row, is_over: bool) -> None:
        with turn:
            record(row, is_over)

    def serve(worker: int) -> None:
        with (
            contextlib.suppress(StoppedError),
            contextlib.closing(Supervisor(stop.is_set)) as supervisor,
        ):
            while job := next_job(worker):
                while job.has_work:
                    job.advance(supervisor, record_in_turn)

    with ThreadPoolExecutor(workers) as pool:
        try:
            threads = [pool.submit(serve, worker) for worker in range(workers)]
            left = min(deadline - time.monotonic(), threading.TIMEOUT_MAX)
            wait(threads, max(0, left), FIRST_EXCEPTION)
        finally:
            stop.set()
            with turn:
                turn.notify_all()
    for thread in threads:
        thread.result()
