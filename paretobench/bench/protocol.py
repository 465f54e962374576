"""What a supervisor and its worker share: requests, replies, and the limits of the current call."""

import mmap
import struct
from typing import NamedTuple

from paretobench.bench.plan import Task
from paretobench.formats.instance import PLAIN, Layout
from paretobench.formats.results import Row
from paretobench.primitives.types import Points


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

    @property
    def sets(self) -> list[Points]:
        return self.layout.sets(self.arrays["p"], self.arrays["q"])

    @property
    def is_plain(self) -> bool:
        """Whether it is a sum of two sets with two objectives, and has no limit."""
        return self.layout._replace(budget=None) == PLAIN and self.arrays["p"].shape[1] == 2


class Reply(NamedTuple):
    """Columns of the row, `status` among them, and the answer of a reference."""

    row: Row
    points: Points | None = None
    provisional: bool = False
    """A timed row whose check is under way. It stands if the check runs out of time."""


def failure(status: str, message: object) -> Reply:
    return Reply({"status": status, "message": " ".join(str(message).split())[:400]})


def timed_out(task: Task) -> Reply:
    return failure("timeout", f"no answer within {task.timeout:g} s")


def out_of_memory(limit: float) -> Reply:
    return failure("memory", f"took more than {limit / 2**20:.0f} MiB")


class Watch:
    """Two shared numbers by which a worker is watched without having to send anything.

    `deadline` is on the clock of `time.monotonic`, and 0 while no limit applies. `baseline` is
    the resident memory that does not count against the limit.
    """

    SIZE = struct.calcsize("dd")

    def __init__(self, descriptor: int) -> None:
        self._numbers = memoryview(mmap.mmap(descriptor, self.SIZE)).cast("d")

    def set(self, deadline: float, baseline: float) -> None:
        self._numbers[1] = baseline  # first: a reader that sees the deadline sees this too
        self._numbers[0] = deadline

    def clear(self) -> None:
        self._numbers[0] = 0

    def get(self) -> tuple[float, float]:
        return self._numbers[0], self._numbers[1]
