"""The order of a run's work, and its division among workers.

Work goes breadth first, so that every figure has a first answer early: one instance of each kind
before the next ones, cheap rows before dear ones, and one turn for every row before any second.
"""

import collections
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from paretobench.bench.checks.references import SECONDS_PER_PAIR, confirmed_by, is_ours
from paretobench.bench.planning.estimates import Estimates, rounded_size
from paretobench.bench.planning.plan import Planned, Setting, Task, Timeouts
from paretobench.bench.running.job import InstanceJob
from paretobench.formats.results import Row

FIRST_UNSIZED = 20
"""Instances without an n, such as routes, differ so much that a first answer takes so many."""
CHEAP_SIZE = 10_000
"""Up to this size, all rows of an instance are measured together, whatever their t."""
SHARED_POINTS = 50_000
"""From so many points on, several workers share the rows of an instance."""
BYTES_PER_POINT = 200
"""For the copies of an instance, its reference and the checks."""
MEMORY_MARGIN = 1.5


class Visit(NamedTuple):
    """Rows of one instance, for one worker."""

    planned: Planned
    tasks: list[Task]

    @property
    def points(self) -> int:
        return self.planned.entry.n_p + self.planned.entry.n_q


def _visits(planned: Planned) -> Iterator[tuple[tuple[object, ...], Visit]]:
    """Each comes after its place in the order."""
    entry, groups = planned.entry, collections.defaultdict(list)
    later = entry.index // (1 if entry.n else FIRST_UNSIZED)
    stage = len(str(later)) if later else 0  # each stage has ten times the instances of the last
    for task in planned.tasks.values():
        samples = len(task.earlier_samples) if task.begun and task.begun.kept else 0
        size = rounded_size(entry.n, task.setting) if entry.n > CHEAP_SIZE else 0
        if task.in_turns:  # they stay together
            samples, size = 0, entry.n
        groups[samples, stage, max(size, CHEAP_SIZE)].append(task)
    for place, tasks in groups.items():
        yield (*place, entry.n, entry.digest), Visit(planned, tasks)


def _in_parts(visit: Visit) -> list[Visit]:
    """A visit for each row, but ours stay with the slow exact rows that are their reference.

    Rows that are timed in turns stay together too.
    """
    has_ours = any(is_ours(task.setting.algo) for task in visit.tasks)
    together, apart = [], []
    for task in visit.tasks:
        algo, is_exact = task.setting.algo, task.setting.mode == "exact"
        is_needed = has_ours and (is_ours(algo) or (algo in SECONDS_PER_PAIR and is_exact))
        if is_needed or task.in_turns:
            together.append(task)
        else:
            apart.append([task])
    return [Visit(visit.planned, tasks) for tasks in [together, *apart] if tasks]


class Schedule:
    """The work that is left. For one thread at a time."""

    def __init__(self, plan: Iterable[Planned], timeouts: Timeouts, estimates: Estimates) -> None:
        self.timeouts, self._estimates = timeouts, estimates
        self._by_digest = {planned.entry.digest: planned for planned in plan}
        placed = (each for planned in self._by_digest.values() for each in _visits(planned))
        self._queue = collections.deque(visit for _, visit in sorted(placed, key=lambda e: e[0]))

    def __bool__(self) -> bool:
        return bool(self._queue)

    def take(self, workers: int, room: float | None) -> tuple[InstanceJob, float] | None:
        """The next job and the bytes to set aside for it, unless it has to wait for more `room`.

        `room` is None where nothing else runs: there any job may start.
        """
        if not self._queue:
            return None
        if workers > 1 and (self._queue[0].points >= SHARED_POINTS or len(self._queue) < workers):
            self._queue.extendleft(reversed(_in_parts(self._queue.popleft())))
        need = self._memory_for(self._queue[0]) if workers > 1 else 0
        if room is not None and need > room:
            return None
        return InstanceJob(*self._queue.popleft(), self.timeouts), need

    def was_begun(self, digest: str, setting: Setting) -> bool:
        """Whether that row had samples before this run."""
        return bool(self._by_digest[digest].tasks[setting].begun)

    def learn(self, row: Row) -> None:
        """Take note of a row whose turn is over. If it is unfinished, it gets another."""
        planned = self._by_digest[row["instance_digest"]]
        planned.confirmed |= confirmed_by(row)
        self._estimates.add(row)
        if row.get("unfinished"):
            if not self._queue or self._queue[-1].planned is not planned:
                self._queue.append(Visit(planned, []))
            self._queue[-1].tasks.append(planned.tasks[Setting.of_row(row)].going_on_from(row))

    def _memory_for(self, visit: Visit) -> float:
        """Without an estimate, a row is given its limit. A large one without either runs alone."""
        needs = []
        for task in visit.tasks:
            if call := self._estimates.of(visit.planned.entry, task.setting):
                needs.append(min(MEMORY_MARGIN * call.peak_bytes, task.memory or math.inf))
            else:
                needs.append(task.memory or (math.inf if visit.points >= SHARED_POINTS else 0))
        return BYTES_PER_POINT * visit.points + max(needs)
