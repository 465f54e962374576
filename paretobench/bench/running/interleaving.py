"""Interleaved timing, by which a slow spell of the machine hits all rows of an instance alike.

Each row first has a turn of its own, with the check. Then it gets one sample in every round.
"""

import random
from typing import NamedTuple

from paretobench.bench.planning.tasks import Setting, Task
from paretobench.bench.running.protocol import FEWEST_ROUNDS, Pace
from paretobench.formats.results import Row

SIMILAR_SPEED = 1.5
"""Rows whose times are within this factor are warmed up alike, and end in the same round."""


class _Member(NamedTuple):
    """A row between its first turn and its last sample."""

    task: Task
    row: Row
    latest: Pace
    quickest: Pace
    budget_left: float


class Interleaving:
    """The rows of an instance that take their samples in rounds."""

    def __init__(self, seed: str) -> None:
        self._members: dict[Setting, _Member] = {}
        self._random = random.Random(seed)

    @property
    def has_rows(self) -> bool:
        return bool(self._members)

    def latest_row(self, setting: Setting) -> Row | None:
        """The setting's row after its latest turn, or None if it is not in the rounds."""
        return self._members[setting].row if setting in self._members else None

    def remove(self, setting: Setting) -> None:
        """Leave the setting's row, if there is one, out of all further rounds."""
        self._members.pop(setting, None)

    def add_turn(self, task: Task, row: Row, pace: Pace) -> None:
        """Note the row that a task's turn has led to, and keep it for the next round."""
        before = self._members.get(task.setting) or _Member(task, row, pace, pace, task.budget_left)
        quickest, budget_left = min(before.quickest, pace), before.budget_left - pace.turn_seconds
        self._members[task.setting] = _Member(
            task.resumed_from(row), row, pace, quickest, budget_left
        )

    def next_round(self) -> tuple[list[Task], list[Row]]:
        """The tasks of the next round in their order, and the rows that are finished instead."""
        members = list(self._members.values())
        finished = [member for member in members if self._is_finished(member)]
        tasks = [member.task for member in members if member not in finished]
        self._random.shuffle(tasks)  # or a row would always find the heap as one rival left it
        if tasks and tasks[0] is members[-1].task:  # no row follows itself
            tasks.reverse()
        self._members = {task.setting: self._members[task.setting] for task in tasks}
        return tasks, [member.row for member in finished]

    def needs_warm_up(self, setting: Setting) -> bool:
        return any(each.quickest.needs_warm_up for each in self._similar_to(self._members[setting]))

    def _similar_to(self, member: _Member) -> list[_Member]:
        """The members of about the same speed, including `member`."""
        seconds = member.quickest.batch_seconds
        low, high = seconds / SIMILAR_SPEED, seconds * SIMILAR_SPEED
        return [
            each for each in self._members.values() if low <= each.quickest.batch_seconds <= high
        ]

    def _is_out_of_budget(self, member: _Member) -> bool:
        batches = 2 if self.needs_warm_up(member.task.setting) else 1
        return batches * member.latest.batch_seconds > member.budget_left

    def _is_finished(self, member: _Member) -> bool:
        samples = member.row.get("repeats", 0)
        if samples and (samples >= member.task.repeat or self._is_out_of_budget(member)):
            return True
        return samples >= FEWEST_ROUNDS and any(
            other.row.get("repeats", 0) <= samples
            and other.task.budget >= member.task.budget
            and self._is_out_of_budget(other)
            for other in self._similar_to(member)
        )
