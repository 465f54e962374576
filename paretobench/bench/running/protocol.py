"""What a supervisor and its worker exchange: turns, their outcomes, and some shared memory."""

import ctypes
import math
import mmap
from typing import Literal, NamedTuple, Self

from paretobench.bench.planning.tasks import WARM_UP_SECONDS, Task
from paretobench.formats.instance import Instance
from paretobench.formats.results import Row
from paretobench.primitives.types import Points

FEWEST_ROUNDS = 3
"""An interleaved row takes part in rounds only if its budget has room for this many."""
MOST_SAMPLES = 1 << 16
"""The most samples of one turn."""
LARGE_FIELDS = ("instance", "reference")
"""The fields of a Turn that are sent as `...` if the previous turn had the same value."""


class Turn(NamedTuple):
    """One piece of work for a worker: to time a task on an instance."""

    task: Task
    instance: Instance
    purpose: Literal["check", "sample", "reference"]
    """To take samples and check the answer, to take one more sample, or to return the answer."""
    unit: int = 1
    """The factor by which the instance's decimals were scaled to integers."""
    reference: Points | None = None
    """The exact answer of another algorithm."""
    needs_spot_check: bool = False
    """Whether the reference is missing, or shares code with the algorithm that is checked."""
    seconds: float = math.inf
    """No further sample is begun after this long. The row is then `unfinished`."""
    warm_up: bool = False
    """Whether untimed calls precede the one more sample."""


class Samples(NamedTuple):
    """The samples of one turn."""

    seconds: list[float]
    """The mean time of a call in each sample."""
    batch: int
    """The calls in each sample."""
    cpu_seconds: float = 0
    """The CPU time of a call, added up over the samples."""


class Pace(NamedTuple):
    """The wall time of a turn's last batch of calls, and of the whole turn."""

    batch_seconds: float
    turn_seconds: float

    @property
    def needs_warm_up(self) -> bool:
        return self.batch_seconds < WARM_UP_SECONDS


class Outcome(NamedTuple):
    """The result of a turn."""

    columns: Row
    """What the turn adds to the row; at least `status`."""
    points: Points | None = None
    """The answer, if it is to serve as a reference."""
    is_provisional: bool = False
    """Whether the check is still running. This outcome stands if the check runs out of time."""
    samples: Samples = Samples([], 1)
    pace: Pace = Pace(0, 0)


def failure(status: str, message: object) -> Outcome:
    return Outcome({"status": status, "message": " ".join(str(message).split())[:400]})


def timed_out(task: Task) -> Outcome:
    return failure("timeout", f"no answer within {task.timeout:g} s")


def out_of_memory(limit: float) -> Outcome:
    return failure("memory", f"took more than {limit / 2**20:.0f} MiB")


class SharedState(ctypes.Structure):
    """Memory through which a supervisor watches its worker, and which outlives the worker.

    `deadline` is on the clock of `time.monotonic`, and 0 while no limit applies. `baseline` is
    the resident memory that does not count against the limit. The rest are the turn's Samples.
    """

    _fields_ = (
        ("deadline", ctypes.c_double),
        ("baseline", ctypes.c_double),
        ("batch", ctypes.c_int64),
        ("count", ctypes.c_int64),
        ("cpu_seconds", ctypes.c_double),
        ("seconds", ctypes.c_double * MOST_SAMPLES),
    )

    @classmethod
    def in_file(cls, descriptor: int) -> Self:
        return cls.from_buffer(mmap.mmap(descriptor, ctypes.sizeof(cls)))

    def set_limits(self, deadline: float, baseline: float) -> None:
        self.baseline = baseline  # first: a reader that sees the deadline sees this too
        self.deadline = deadline

    def add_sample(self, seconds: float, cpu_seconds: float) -> None:
        self.cpu_seconds += cpu_seconds
        self.seconds[self.count] = seconds
        self.count += 1  # last: a reader that sees the count sees the sample too

    def samples(self) -> Samples:
        return Samples(self.seconds[: self.count], self.batch, self.cpu_seconds)
