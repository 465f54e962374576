"""What a supervisor and its worker share: requests, replies, and the limits of the current call."""

import math
import mmap
import struct
from typing import Any, NamedTuple

from paretobench.bench.planning.plan import Task
from paretobench.formats.instance import PLAIN, Layout
from paretobench.formats.results import Row
from paretobench.primitives.types import Points

SAMPLE_SECONDS = 1e-4
"""Faster calls are batched, so that a sample lasts a thousand times the clock's own cost."""
WARM_UP_SECONDS = 0.05
"""A first call shorter than this only warms the caches; a longer one is the first sample."""
FEWEST_ROUNDS = 3
"""In turns, a row's first turn gives a sample only if the budget has no room for so many more."""


class Pace(NamedTuple):
    """The calls in a sample, the wall time of those calls, and that of the whole turn."""

    batch: int
    took: float
    spent: float

    @property
    def is_short(self) -> bool:
        return self.took < WARM_UP_SECONDS


class Round(NamedTuple):
    """How to take one more sample of a row that has been checked."""

    batch: int
    warm_up: bool


class Request(NamedTuple):
    """Measure and check `task`, or with `as_reference` time it and return its answer."""

    task: Task
    arrays: dict[str, Points]
    """"p", "q" and perhaps "exact". Those that the previous request had too are not sent again."""
    seed: int
    unit: int
    as_reference: bool = False
    sampled: bool = False
    """Whether to check a sample by brute force, for want of an independent reference."""
    layout: Layout = PLAIN
    turn_seconds: float = math.inf
    """No further sample is begun after this long. The row is then `unfinished`."""
    round: Round | None = None
    """If given, the worker only takes that sample."""

    @property
    def sets(self) -> list[Points]:
        return self.layout.sets(self.arrays["p"], self.arrays["q"])

    @property
    def is_plain(self) -> bool:
        """Whether it is a sum of two sets with two objectives, and has no limit."""
        return self.layout._replace(budget=None) == PLAIN and self.arrays["p"].shape[1] == 2


class Samples(NamedTuple):
    """The seconds of a call in each sample of a turn, and the calls in each."""

    seconds: list[float]
    batch: int
    cpu_seconds: float = 0
    """The CPU time of a call, added up over the samples."""


class Reply(NamedTuple):
    """Columns of the row, `status` among them, and the answer of a reference."""

    row: Row
    points: Points | None = None
    provisional: bool = False
    """A timed row whose check is under way. It stands if the check runs out of time."""
    samples: Samples = Samples([], 1)
    pace: Pace = Pace(1, 0, 0)


def failure(status: str, message: object) -> Reply:
    return Reply({"status": status, "message": " ".join(str(message).split())[:400]})


def timed_out(task: Task) -> Reply:
    return failure("timeout", f"no answer within {task.timeout:g} s")


def out_of_memory(limit: float) -> Reply:
    return failure("memory", f"took more than {limit / 2**20:.0f} MiB")


class Watch:
    """Shared numbers by which a worker is watched without having to send anything.

    `deadline` is on the clock of `time.monotonic`, and 0 while no limit applies. `baseline` is
    the resident memory that does not count against the limit. The samples follow, so that they
    outlive the worker.
    """

    MOST_SAMPLES = 1 << 16
    _COUNT, _BATCH, _CPU_SECONDS, _SAMPLES = 2, 3, 4, 5
    SIZE = struct.calcsize("d") * (_SAMPLES + MOST_SAMPLES)

    def __init__(self, descriptor: int) -> None:
        self._numbers = memoryview(mmap.mmap(descriptor, self.SIZE)).cast("d")

    def set(self, deadline: float, baseline: float) -> None:
        self._numbers[1] = baseline  # first: a reader that sees the deadline sees this too
        self._numbers[0] = deadline

    def clear(self) -> None:
        self._numbers[0] = 0

    def get(self) -> tuple[float, float]:
        return self._numbers[0], self._numbers[1]

    def forget_samples(self) -> None:
        self._numbers[self._COUNT] = self._numbers[self._CPU_SECONDS] = 0

    def add_sample(self, seconds: float, cpu_seconds: float, batch: int) -> None:
        self._numbers[self._CPU_SECONDS] += cpu_seconds
        count = int(self._numbers[self._COUNT])
        self._numbers[self._SAMPLES + count], self._numbers[self._BATCH] = seconds, batch
        self._numbers[self._COUNT] = count + 1  # last: a reader that sees it sees the sample too

    def samples(self) -> Samples:
        end = self._SAMPLES + int(self._numbers[self._COUNT])
        seconds: list[Any] = self._numbers[self._SAMPLES : end].tolist()
        batch = max(1, int(self._numbers[self._BATCH]))
        return Samples(seconds, batch, self._numbers[self._CPU_SECONDS])
