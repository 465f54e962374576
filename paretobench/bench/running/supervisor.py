"""Holding a worker to its limits from outside, and replacing it when it has to die."""

import contextlib
import itertools
import math
import select
import time
from collections.abc import Callable, Iterator

from paretobench.bench.running.cores import claimed_core
from paretobench.bench.running.process import WorkerProcess
from paretobench.bench.running.protocol import (
    Reply,
    Request,
    Samples,
    Watch,
    failure,
    out_of_memory,
    timed_out,
)
from paretobench.errors import InputError
from paretobench.formats.results import Row
from paretobench.primitives.memory import available_bytes
from paretobench.primitives.types import Points

TICK_MILLISECONDS = 25
TICKS_BETWEEN_SEARCHES = 8
"""How often the children of an outside solver are looked for."""
UNSAVED_SECONDS = 0.2
"""A sample is handed on once it has waited this long for the rest of its row."""
SHARE_OF_FREE_MEMORY = 0.9
"""The limit when none is given: better a `memory` row than a machine that swaps."""


class StoppedError(Exception):
    """The run is being stopped."""


@contextlib.contextmanager
def _as_end_of_worker() -> Iterator[None]:
    """Tells a broken connection from an OSError in saving samples."""
    try:
        yield
    except OSError as error:
        raise EOFError from error


def _with_peak(reply: Reply, sampled: int, request: Request) -> Reply:
    """The worker knows its own peak on Linux, but never that of a solver's processes."""
    own = reply.row.get("peak_bytes")
    if sampled and (own is None or (request.task.solver and own < sampled)):
        reply.row["peak_bytes"] = sampled
    return reply


class _Unsaved:
    """Hands the samples of a row in progress to `save`, so that they outlive the run."""

    def __init__(self, watch: Watch, save: Callable[[Samples], None]) -> None:
        self._watch, self._save = watch, save
        self._saved, self._due = 0, math.inf

    def look(self, *, for_the_last_time: bool = False) -> None:
        samples = self._watch.samples()
        if len(samples.seconds) > self._saved:
            self._due = min(self._due, time.monotonic() + UNSAVED_SECONDS)
            if for_the_last_time or time.monotonic() >= self._due:
                self._save(samples)
                self._saved, self._due = len(samples.seconds), math.inf


class Supervisor:
    """One core, and a worker on it that is started when needed. For one thread at a time."""

    def __init__(self, stopped: Callable[[], bool]) -> None:
        self.stopped = stopped
        self._claim = contextlib.ExitStack()
        self._core = self._claim.enter_context(claimed_core())
        self._process: WorkerProcess | None = None
        self._sent: dict[str, Points] = {}
        self._provenance: Row = {}
        self._default_memory = 0.0

    def provenance(self) -> Row:
        """The columns that say where rows are measured."""
        if not self._provenance:
            self._running()
        return self._provenance

    def ask(self, request: Request, save: Callable[[Samples], None] = lambda _: None) -> Reply:
        """The worker's reply, or the reason why there is none; with the samples in either case."""
        process = self._running()
        process.watch.forget_samples()
        unsaved = _Unsaved(process.watch, save)
        news = {
            name: array
            for name in {*request.arrays, *self._sent}
            if (array := request.arrays.get(name)) is not self._sent.get(name)
        }
        self._sent = request.arrays
        try:
            with _as_end_of_worker():
                process.connection.send((request._replace(arrays={}), news))
            reply = self._watch(process, request, unsaved)
        except EOFError:
            reply = self._end(failure("error", f"the worker {process.epitaph()}"))
        except StoppedError:
            unsaved.look(for_the_last_time=True)
            raise
        return reply._replace(samples=process.watch.samples())

    def close(self) -> None:
        self._discard()
        self._claim.close()

    def _running(self) -> WorkerProcess:
        if self._process and not self._process.has_ended():
            return self._process
        self._discard()
        self._process = process = WorkerProcess(self._core)
        try:
            while not self._has_reply(process):
                pass
            self._provenance = {**process.connection.recv(), "core": self._core}
        except (EOFError, OSError):
            raise InputError(f"the worker could not start: it {process.epitaph()}") from None
        self._default_memory = SHARE_OF_FREE_MEMORY * available_bytes()
        return process

    def _has_reply(self, process: WorkerProcess) -> bool:
        """Wait one tick at most."""
        if self.stopped():
            raise StoppedError
        ended = process.has_ended()
        waiting = select.poll()
        waiting.register(process.connection, select.POLLIN)
        ready = bool(waiting.poll(TICK_MILLISECONDS))
        if ended and not ready:  # a child of its own keeps the connection open
            raise EOFError
        return ready

    def _watch(self, process: WorkerProcess, request: Request, unsaved: _Unsaved) -> Reply:
        limit = request.task.memory or self._default_memory
        peak = 0
        reply = timed_out(request.task)  # or a provisional one: what stands at the deadline
        for tick in itertools.count():
            if self._has_reply(process):
                with _as_end_of_worker():
                    reply = _with_peak(process.connection.recv(), peak, request)
                if not reply.provisional:
                    break
                continue
            unsaved.look()
            now = time.monotonic()
            deadline, baseline = process.watch.get()
            if not deadline:
                continue
            if now > deadline:
                return self._end(reply)
            if request.task.solver and tick % TICKS_BETWEEN_SEARCHES == 0:
                process.find_children()
            taken = process.resident_bytes() - int(baseline)
            if process.watch.get() == (deadline, baseline):  # still the same call
                peak = max(peak, taken)
            if peak > limit and not request.task.memory:  # another worker may have freed some
                limit = max(limit, SHARE_OF_FREE_MEMORY * (available_bytes() + taken))
            if peak > limit:
                return self._end(out_of_memory(limit))
        return self._end(reply) if reply.row["status"] == "memory" and peak else reply

    def _end(self, reply: Reply) -> Reply:
        self._discard()
        return reply

    def _discard(self) -> None:
        if self._process:
            self._process.kill()
        self._process, self._sent = None, {}
