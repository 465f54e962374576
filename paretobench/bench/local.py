"""Running jobs on this machine: a thread and a pinned worker for each core in use."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from paretobench.bench.job import InstanceJob
from paretobench.bench.supervisor import StoppedError, Supervisor
from paretobench.formats.results import Row


def run_locally(jobs: Iterator[InstanceJob], record: Callable[[Row], None], workers: int) -> None:
    """Do all jobs. `jobs` and `record` are used by one thread at a time."""
    stop, turn = threading.Event(), threading.Lock()

    def next_job() -> InstanceJob | None:
        with turn:
            return next(jobs, None)

    def serve() -> None:
        with (
            contextlib.suppress(StoppedError),
            contextlib.closing(Supervisor(stop.is_set)) as supervisor,
        ):
            while not stop.is_set() and (job := next_job()):
                while job.tasks:
                    row = job.advance(supervisor)
                    with turn:
                        record(row)

    with ThreadPoolExecutor(workers) as pool:
        try:
            threads = [pool.submit(serve) for _ in range(workers)]
            for thread in wait(threads, return_when=FIRST_EXCEPTION).done:
                thread.result()
        finally:
            stop.set()
