"""The scheduler: it puts a run's tasks in order, and hands them to an executor as jobs.

A task is an algorithm with its parameters and limits. On one instance it gives one row of the
result file. A job is some tasks on one instance, and a turn is a spell of timing for one task.
An instance's n is the size it was generated with, and a task's t is the step that an approximation
rounds the input to.

Work goes breadth first, so that every plot has some data early: one instance of each kind before
the next ones, cheap rows before costly ones, and one turn for every row before any second.
A row that is unfinished after its turn is queued again, just like one that is resumed from a file.
"""

import collections
import math
import threading
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

from paretobench.bench.checks.references import SECONDS_PER_PAIR, is_ours, stand_ins_shown_by
from paretobench.bench.planning.estimates import Estimates, Timeouts, size_after_rounding
from paretobench.bench.planning.grid import InstancePlan
from paretobench.bench.planning.tasks import Setting, Task
from paretobench.bench.running.executor import Executor, Slot
from paretobench.bench.running.job import InstanceJob
from paretobench.bench.running.supervisor import SHARE_OF_FREE_MEMORY
from paretobench.formats.instance import Entry
from paretobench.formats.results import Row

ROUTES_IN_FIRST_STAGE = 20
"""Instances without an n, such as routes, vary so much that this many count as one instance."""
CHEAP_N = 10_000
"""Tasks whose n is at most this after rounding by t count as equally cheap, and share a job."""
LARGE_POINTS = 50_000
"""From this many input points, an instance's tasks are divided among the workers."""
BYTES_PER_POINT = 200
"""The memory per input point for the copies of an instance, its reference and the checks."""
MEMORY_MARGIN = 1.5
"""The factor between the memory that is reserved for a task and its estimated peak."""
POLL_SECONDS = 0.1


class _QueuedJob(NamedTuple):
    """A job whose instance is not loaded yet."""

    planned: InstancePlan
    tasks: list[Task]

    @property
    def input_points(self) -> int:
        return self.planned.entry.n_p + self.planned.entry.n_q

    @property
    def has_only_resumed_tasks(self) -> bool:
        return all(task.earlier for task in self.tasks)


class _Priority(NamedTuple):
    """The sort key of a job. The least goes first."""

    samples: int
    """How many samples each of the job's rows has. An unchecked row counts as having none."""
    stage: int
    """0 for the first instance of a kind, 1 for the next 9, 2 for the next 90, and so on."""
    rounded_n: float
    """The instance's n after rounding by t, but at least CHEAP_N. It stands for a row's cost."""
    n: int
    digest: str


def _priority(entry: Entry, task: Task) -> _Priority:
    rank = entry.index if entry.n else entry.index // ROUTES_IN_FIRST_STAGE
    stage = len(str(rank)) if rank else 0
    if task.is_interleaved:  # all such tasks of an instance get one priority, and so one job
        samples, rounded_n = 0, float(entry.n)
    else:
        samples = len(task.earlier_samples) if task.earlier and task.earlier.is_checked else 0
        rounded_n = size_after_rounding(entry.n, task.setting)
    return _Priority(samples, stage, max(rounded_n, CHEAP_N), entry.n, entry.digest)


def _jobs_in_order(plan: Iterable[InstancePlan]) -> list[_QueuedJob]:
    """One job for each instance and priority, sorted by priority."""
    jobs: dict[_Priority, _QueuedJob] = {}
    for planned in plan:
        for task in planned.tasks.values():
            priority = _priority(planned.entry, task)
            if priority not in jobs:
                jobs[priority] = _QueuedJob(planned, [])
            jobs[priority].tasks.append(task)
    return [jobs[priority] for priority in sorted(jobs)]


def _split(job: _QueuedJob) -> list[_QueuedJob]:
    """Divide a job among workers: one job for each task, and one for the tasks that share work.

    Interleaved tasks share their rounds. This project's own algorithms (`is_ours`) are checked
    against the answer of a slow published one, which is computed only once if they share its job.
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

    `write(row, has_earlier_line)` stores a row. The flag says that the result file may already
    hold a line for the same row, with fewer samples.
    """

    def __init__(
        self,
        plan: Iterable[InstancePlan],
        timeouts: Timeouts,
        estimates: Estimates,
        write: Callable[[Row, bool], None],
    ) -> None:
        self._timeouts, self._estimates, self._write = timeouts, estimates, write
        self._planned = {planned.entry.digest: planned for planned in plan}
        self._queue = collections.deque(_jobs_in_order(self._planned.values()))
        self._reserved_bytes: dict[Slot, float] = {}  # for each busy slot
        self._host_bytes: dict[str, float] = {}  # what all jobs on a host may use together
        self._unfinished: set[tuple[str, Setting]] = set()  # rows, by instance digest and setting
        self._lock = threading.Lock()

    def run(self, executor: Executor, deadline: float) -> None:
        """Keep the executor's slots busy until all work is done or the deadline has passed."""
        while (self._queue or self._reserved_bytes) and not has_passed(deadline):
            slots = executor.slots()
            for slot in slots:
                if slot.host not in self._host_bytes:
                    self._host_bytes[slot.host] = SHARE_OF_FREE_MEMORY * executor.free_bytes(slot)
                if slot not in self._reserved_bytes and (queued := self._take(slot, len(slots))):
                    # This loads the instance. Holding the lock for that would stall other jobs.
                    job = InstanceJob(queued.planned, queued.tasks, self._timeouts)
                    executor.submit(job, slot)
            for slot in executor.wait(POLL_SECONDS):
                del self._reserved_bytes[slot]

    def record(self, row: Row, is_handed_back: bool) -> None:
        """Store a row that a job reports, on any thread.

        A job reports a row's samples as they come, and at last hands the row back. If the column
        `unfinished` is still set then, the row needs another turn and is queued again.
        """
        planned, setting = self._planned[row["instance_digest"]], Setting.of_row(row)
        key, task = (planned.entry.digest, setting), planned.tasks[setting]
        with self._lock:
            self._write(row, key in self._unfinished or bool(task.earlier))
            if row.get("unfinished"):
                self._unfinished.add(key)
            else:
                self._unfinished.discard(key)
            if not is_handed_back:
                return
            # A new dict, because a job that is being loaded may be reading the old one.
            planned.stand_ins = planned.stand_ins | stand_ins_shown_by(row)
            self._estimates.add(row)
            if row.get("unfinished"):
                self._queue_again(planned, task.resumed_from(row))

    def _queue_again(self, planned: InstancePlan, task: Task) -> None:
        """Put a resumed task behind all first turns. Neighbours on one instance share a job."""
        last = self._queue[-1] if self._queue else None
        if last and last.planned is planned and last.has_only_resumed_tasks:
            last.tasks.append(task)
        else:
            self._queue.append(_QueuedJob(planned, [task]))

    def _take(self, slot: Slot, slot_count: int) -> _QueuedJob | None:
        """The next job, unless it does not fit in memory beside the others on the slot's host."""
        with self._lock:
            queue, is_parallel = self._queue, slot_count > 1
            if not queue:
                return None
            if is_parallel and (queue[0].input_points >= LARGE_POINTS or len(queue) < slot_count):
                queue.extendleft(reversed(_split(queue.popleft())))
            needed = self._bytes_for(queue[0]) if is_parallel else 0
            others = [held for busy, held in self._reserved_bytes.items() if busy.host == slot.host]
            if others and needed + sum(others) > self._host_bytes[slot.host]:
                return None
            self._reserved_bytes[slot] = needed
            return queue.popleft()

    def _bytes_for(self, job: _QueuedJob) -> float:
        """The memory to reserve for a job: for its instance, and for its most demanding task."""
        needs = []
        for task in job.tasks:
            if estimate := self._estimates.of(job.planned.entry, task.setting):
                needs.append(min(MEMORY_MARGIN * estimate.peak_bytes, task.memory or math.inf))
            elif task.memory:
                needs.append(task.memory)
            else:  # with neither an estimate nor a limit, a large job runs alone on its host
                needs.append(math.inf if job.input_points >= LARGE_POINTS else 0)
        return BYTES_PER_POINT * job.input_points + max(needs)
