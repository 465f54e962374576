"""The supervisor holds a worker process to its limits, and replaces it if it has to be killed."""

import contextlib
import itertools
import select
import time
from collections.abc import Callable, Iterator
from typing import Any

from paretobench.bench.running.cores import claimed_core
from paretobench.bench.running.process import WorkerProcess
from paretobench.bench.running.protocol import (
    LARGE_FIELDS,
    Outcome,
    Samples,
    Turn,
    failure,
    out_of_memory,
    timed_out,
)
from paretobench.errors import InputError
from paretobench.formats.results import Row
from paretobench.primitives.memory import available_bytes

TICK_MILLISECONDS = 25
TICKS_BETWEEN_SEARCHES = 8
"""How often the child processes of an outside solver are looked for."""
SAVE_SECONDS = 0.2
"""How often the new samples of a running turn are saved."""
SHARE_OF_FREE_MEMORY = 0.9
"""The limit when none is given: better a `memory` row than a machine that swaps."""


class StoppedError(Exception):
    """The run is being stopped."""


@contextlib.contextmanager
def _broken_pipe_as_eof() -> Iterator[None]:
    """Keeps the death of a worker apart from an OSError in saving samples."""
    try:
        yield
    except OSError as error:
        raise EOFError from error


class Supervisor:
    """One core, and a worker on it that is started when needed. For one thread at a time."""

    def __init__(self, is_stopped: Callable[[], bool]) -> None:
        self.is_stopped = is_stopped
        self._claim = contextlib.ExitStack()
        self._core = self._claim.enter_context(claimed_core())
        self._process: WorkerProcess | None = None
        self._previous_turn: Turn | None = None
        self._provenance: Row = {}
        self._default_memory = 0.0

    def provenance(self) -> Row:
        """The columns that say where rows are measured."""
        if not self._provenance:
            self._live_process()
        return self._provenance

    def ask(self, turn: Turn, save: Callable[[Samples], None] = lambda _: None) -> Outcome:
        """Have the worker take a turn. Meanwhile `save` gets the samples so far."""
        process = self._live_process()
        shared, saved = process.shared, 0
        shared.count = shared.cpu_seconds = 0

        def save_new_samples() -> None:
            nonlocal saved
            if shared.count > saved:
                saved = shared.count
                save(shared.samples())

        unchanged: dict[str, Any] = {
            name: ...
            for name in LARGE_FIELDS
            if getattr(turn, name) is getattr(self._previous_turn, name, ...)
        }
        self._previous_turn = turn
        try:
            with _broken_pipe_as_eof():
                process.connection.send(turn._replace(**unchanged))
            outcome = self._watch(process, turn, save_new_samples)
        except EOFError:
            outcome = failure("error", f"the worker {process.cause_of_death()}")
            self._kill()
        except StoppedError:
            save_new_samples()
            raise
        return outcome._replace(samples=shared.samples())

    def close(self) -> None:
        self._kill()
        self._claim.close()

    def _live_process(self) -> WorkerProcess:
        if self._process and not self._process.has_ended():
            return self._process
        self._kill()
        self._process = process = WorkerProcess(self._core)
        try:
            while not self._has_message(process):
                pass
            self._provenance = {**process.connection.recv(), "core": self._core}
        except (EOFError, OSError):
            raise InputError(f"the worker could not start: it {process.cause_of_death()}") from None
        self._default_memory = SHARE_OF_FREE_MEMORY * available_bytes()
        return process

    def _has_message(self, process: WorkerProcess) -> bool:
        """Whether the worker has sent something, after waiting one tick at most."""
        if self.is_stopped():
            raise StoppedError
        has_ended = process.has_ended()
        poll = select.poll()
        poll.register(process.connection, select.POLLIN)
        is_ready = bool(poll.poll(TICK_MILLISECONDS))
        if has_ended and not is_ready:  # a child of the worker keeps the connection open
            raise EOFError
        return is_ready

    def _watch(self, process: WorkerProcess, turn: Turn, save: Callable[[], None]) -> Outcome:
        """Wait for the outcome of a turn, and kill the worker if a call passes a limit."""
        task, shared = turn.task, process.shared
        memory_limit, peak = task.memory or self._default_memory, 0
        next_save = time.monotonic() + SAVE_SECONDS
        outcome = timed_out(task)  # stands at the deadline, unless a provisional one comes
        for tick in itertools.count():
            if self._has_message(process):
                with _broken_pipe_as_eof():
                    outcome = Outcome(*process.connection.recv())
                # The worker knows its own peak on Linux, but never that of a solver's processes.
                own_peak = outcome.columns.get("peak_bytes")
                if peak and turn.purpose == "check" and (own_peak is None or task.solver):
                    outcome.columns["peak_bytes"] = max(peak, own_peak or 0)
                if outcome.is_provisional:
                    continue
                if not (peak and outcome.columns["status"] == "memory"):
                    return outcome
                break  # a new worker starts with a clean heap
            if time.monotonic() >= next_save:
                save()
                next_save = time.monotonic() + SAVE_SECONDS
            now, deadline, baseline = time.monotonic(), shared.deadline, shared.baseline
            if not deadline:
                continue
            if now > deadline:
                break
            if task.solver and tick % TICKS_BETWEEN_SEARCHES == 0:
                process.find_children()
            taken = process.resident_bytes() - int(baseline)
            if (shared.deadline, shared.baseline) == (deadline, baseline):  # still the same call
                peak = max(peak, taken)
            if peak > memory_limit and not task.memory:  # another worker may have freed some
                memory_limit = max(memory_limit, SHARE_OF_FREE_MEMORY * (available_bytes() + taken))
            if peak > memory_limit:
                outcome = out_of_memory(memory_limit)
                break
        self._kill()
        return outcome

    def _kill(self) -> None:
        if self._process:
            self._process.kill()
        self._process = self._previous_turn = None
