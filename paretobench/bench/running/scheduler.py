"""The scheduler: it puts a run's tasks in order, and hands them to an executor as jobs.

Work goes breadth first, so that every figure has a first answer early: one instance of each kind
before the next ones, cheap rows before costly ones, and one turn for every row before any second.
A row that is unfinished after its turn is queued again, just like one that is resumed from a file.
"""

import collections
import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from paretobench.bench.checks.references import SECONDS_PER_PAIR, confirmed_by, is_ours
from paretobench.bench.planning.estimates import Estimates, Timeouts, rounded_size
from paretobench.bench.planning.grid import Planned
from paretobench.bench.planning.tasks import Setting, Task
from paretobench.bench.running.executor import Executor, Slot
from paretobench.bench.running.job import InstanceJob
from paretobench.bench.running.supervisor import SHARE_OF_FREE_MEMORY
from paretobench.formats.results import Row

ROUTES_IN_FIRST_STAGE = 20
"""Instances without an n, such as routes, differ so much that one of them says little."""
CHEAP_SIZE = 10_000
"""Up to this size, all rows of an instance are measured together, whatever their t."""
LARGE_POINTS = 50_000
"""The size of an instance from which several workers share its rows."""
BYTES_PER_POINT = 200
"""The memory for the copies of an instance, its reference and the checks."""
MEMORY_MARGIN = 1.5
POLL_SECONDS = 0.1


class _QueuedJob(NamedTuple):
    """A job whose instance is not loaded yet."""

    planned: Planned
    tasks: list[Task]

    @property
    def points(self) -> int:
        return self.planned.entry.n_p + self.planned.entry.n_q


def _jobs_of(planned: Planned) -> Iterator[tuple[tuple[object, ...], _QueuedJob]]:
    """The jobs of an instance, each after its sort key."""
    entry, groups = planned.entry, collections.defaultdict(list)
    rank = entry.index if entry.n else entry.index // ROUTES_IN_FIRST_STAGE
    stage = len(str(rank)) if rank else 0  # each stage has ten times the instances of the last
    for task in planned.tasks.values():
        samples = len(task.earlier_samples) if task.earlier and task.earlier.finding_values else 0
        size = rounded_size(entry.n, task.setting) if entry.n > CHEAP_SIZE else 0
        if task.is_interleaved:  # these rows stay together
            samples, size = 0, entry.n
        groups[samples, stage, max(size, CHEAP_SIZE)].append(task)
    for key, tasks in groups.items():
        yield (*key, entry.n, entry.digest), _QueuedJob(planned, tasks)


def _split(job: _QueuedJob) -> list[_QueuedJob]:
    """A job for each task, except for those that must stay together.

    Those are interleaved tasks, and our algorithms with the exact rows that are their reference.
    """
    has_ours = any(is_ours(task.setting.algo) for task in job.tasks)
    together, apart = [], []
    for task in job.tasks:
        algo = task.setting.algo
        is_reference = has_ours and algo in SECONDS_PER_PAIR and task.setting.mode == "exact"
        if task.is_interleaved or is_ours(algo) or is_reference:
            together.append(task)
        else:
            apart.append([task])
    return [_QueuedJob(job.planned, tasks) for tasks in [together, *apart] if tasks]


def has_passed(deadline: float) -> bool:
    return time.monotonic() >= deadline


class Scheduler:
    """The queue of a run's work.

    `write(row, is_resumed)` stores a row, of which the file may hold an earlier line if resumed.
    """

    def __init__(
        self,
        plan: Iterable[Planned],
        timeouts: Timeouts,
        estimates: Estimates,
        write: Callable[[Row, bool], None],
    ) -> None:
        self._timeouts, self._estimates, self._write = timeouts, estimates, write
        self._planned = {planned.entry.digest: planned for planned in plan}
        keyed = (each for planned in self._planned.values() for each in _jobs_of(planned))
        self._queue = collections.deque(job for _, job in sorted(keyed, key=lambda each: each[0]))
        self._reserved_bytes: dict[Slot, float] = {}  # for each busy slot
        self._host_bytes: dict[str, float] = {}
        self._unfinished: set[tuple[str, Setting]] = set()
        self._lock = threading.Lock()

    def run(self, executor: Executor, deadline: float) -> None:
        """Keep the executor's slots busy until all work is done or the deadline has passed."""
        while (self._queue or self._reserved_bytes) and not has_passed(deadline):
            slots = executor.slots()
            for slot in slots:
                if slot.host not in self._host_bytes:
                    self._host_bytes[slot.host] = SHARE_OF_FREE_MEMORY * executor.free_bytes(slot)
                if slot not in self._reserved_bytes and (job := self._take(slot, len(slots))):
                    executor.submit(job, slot)
            for slot in executor.wait(POLL_SECONDS):
                del self._reserved_bytes[slot]

    def record(self, row: Row, is_done: bool) -> None:
        """Take a row from a job, on any thread. See `job.Record`."""
        planned, setting = self._planned[row["instance_digest"]], Setting.of_row(row)
        key, task = (planned.entry.digest, setting), planned.tasks[setting]
        with self._lock:
            self._write(row, key in self._unfinished or bool(task.earlier))
            if row.get("unfinished"):
                self._unfinished.add(key)
            else:
                self._unfinished.discard(key)
            if not is_done:
                return
            planned.confirmed |= confirmed_by(row)
            self._estimates.add(row)
            if row.get("unfinished"):
                if not self._queue or self._queue[-1].planned is not planned:
                    self._queue.append(_QueuedJob(planned, []))
                self._queue[-1].tasks.append(task.resumed_from(row))

    def _take(self, slot: Slot, slots: int) -> InstanceJob | None:
        """The next job, unless it does not fit in memory beside the others on the slot's host."""
        with self._lock:
            queue = self._queue
            if not queue:
                return None
            if slots > 1 and (queue[0].points >= LARGE_POINTS or len(queue) < slots):
                queue.extendleft(reversed(_split(queue.popleft())))
            needed = self._bytes_for(queue[0]) if slots > 1 else 0
            others = [size for busy, size in self._reserved_bytes.items() if busy.host == slot.host]
            if others and needed + sum(others) > self._host_bytes[slot.host]:
                return None
            self._reserved_bytes[slot] = needed
            return InstanceJob(*queue.popleft(), self._timeouts)

    def _bytes_for(self, job: _QueuedJob) -> float:
        """A task without an estimate is given its limit. A large one without either runs alone."""
        needs = []
        for task in job.tasks:
            if call := self._estimates.of(job.planned.entry, task.setting):
                needs.append(min(MEMORY_MARGIN * call.peak_bytes, task.memory or math.inf))
            else:
                needs.append(task.memory or (math.inf if job.points >= LARGE_POINTS else 0))
        return BYTES_PER_POINT * job.points + max(needs)
