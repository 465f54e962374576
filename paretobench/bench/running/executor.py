"""The interface between the scheduler and the places where jobs run."""

from typing import NamedTuple, Protocol

from paretobench.bench.running.job import InstanceJob


class Slot(NamedTuple):
    """A place for one job at a time. The slots of a host share its memory."""

    host: str
    worker: str
    thread: int


class Executor(Protocol):
    """Runs jobs, and passes their rows to the `record` function that it was made with."""

    def slots(self) -> list[Slot]:
        """All slots, busy or not. Those of a cluster come and go."""

    def free_bytes(self, slot: Slot) -> int:
        """The free memory of the slot's host."""

    def submit(self, job: InstanceJob, slot: Slot) -> None:
        """Start a job in an idle slot."""

    def wait(self, seconds: float) -> list[Slot]:
        """The slots whose jobs have ended, after at most `seconds`. Raises a job's exception."""

    def close(self) -> None:
        """Cut off the jobs that are running, and end the worker processes."""
