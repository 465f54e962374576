"""Timing the rows of an instance in turns, so that a slow spell of the machine hits all alike.

Each row first has a turn of its own, with the check. Then each gets one sample in every round.
"""

import random

from paretobench.bench.planning.plan import Task
from paretobench.bench.running.protocol import FEWEST_ROUNDS, Reply, Round, Samples
from paretobench.formats.results import Row

ALIKE = 1.5
"""Rows whose samples last this close to one another are warmed alike, and end together."""


class Rival:
    """A row between its first turn and its last sample."""

    def __init__(self, task: Task, labels: Row, first_turn: Reply) -> None:
        self.task, self.labels, self.findings = task, labels, first_turn.row
        self.samples = first_turn.samples._replace(batch=first_turn.pace.batch)
        self.latest = self.quickest = first_turn.pace
        self.budget_left = task.budget_left - first_turn.pace.spent

    @property
    def count(self) -> int:
        return len(self.task.earlier_samples) + len(self.samples.seconds)

    def add(self, reply: Reply) -> None:
        seconds, batch, cpu_seconds = self.samples
        self.samples = Samples(
            seconds + reply.samples.seconds, batch, cpu_seconds + reply.samples.cpu_seconds
        )
        self.latest = reply.pace
        self.quickest = min(self.quickest, reply.pace, key=lambda pace: pace.took)
        self.budget_left -= reply.pace.spent


class Rounds:
    """Whose sample comes next, and when a row has enough."""

    def __init__(self, seed: str) -> None:
        self.rivals: list[Rival] = []
        self.waiting: list[Rival] = []
        """Those that have no sample of the current round yet."""
        self._random = random.Random(seed)

    def begin_next(self) -> list[Rival]:
        """Line up the rows for another round, and return those that are finished instead."""
        finished = [rival for rival in self.rivals if self._is_finished(rival)]
        last = self.rivals[-1]
        self.rivals = [rival for rival in self.rivals if rival not in finished]
        self._random.shuffle(
            self.rivals
        )  # or a row would always find the heap as one rival left it
        if self.rivals[:1] == [last]:  # no row follows itself
            self.rivals.reverse()
        self.waiting = list(self.rivals)
        return finished

    def round_for(self, rival: Rival) -> Round:
        is_short = any(each.quickest.is_short for each in self._like(rival))
        return Round(rival.samples.batch, warm_up=is_short)

    def _like(self, rival: Rival) -> list[Rival]:
        """The rows of about its speed, itself among them."""
        took = rival.quickest.took
        return [each for each in self.rivals if took / ALIKE <= each.quickest.took <= took * ALIKE]

    def _is_out_of_time(self, rival: Rival) -> bool:
        return (1 + self.round_for(rival).warm_up) * rival.latest.took > rival.budget_left

    def _is_finished(self, rival: Rival) -> bool:
        count = rival.count
        if count and (count >= rival.task.repeat or self._is_out_of_time(rival)):
            return True
        return count >= FEWEST_ROUNDS and any(
            other.count <= count
            and other.task.budget >= rival.task.budget
            and self._is_out_of_time(other)
            for other in self._like(rival)
        )
