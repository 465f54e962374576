"""Timing a solver inside the worker, with compilation off the clock and off the time-out."""

import contextlib
import ctypes
import gc
import math
import os
import resource
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import psutil
from numba.core import event

from paretobench.bench.planning.tasks import SAMPLE_SECONDS, WARM_UP_SECONDS, Task
from paretobench.bench.running.protocol import FEWEST_ROUNDS, MOST_SAMPLES, Pace, SharedState, Turn
from paretobench.bench.solvers.calls import Batch

LARGEST_BATCH = 1000
MOST_DISCARDS = 3
"""The most attempts at a call that neither compiles nor imports anything."""
LONG_SECONDS = 10.0
"""A call this long is never discarded: the time that numba took is subtracted instead."""
WARMING_SECONDS = 5e-4
"""After a rival's sample, the shortest calls take dozens of runs to regain their speed."""
_UNLIMITED_BASELINE = 2.0**60
_CLEAR_REFS, _STATUS = Path("/proc/self/clear_refs"), Path("/proc/self/status")
_CAN_RESET_PEAK = os.access(_CLEAR_REFS, os.W_OK)


class TimeLimitError(Exception):
    """A call returned, but only after its time-out."""


class MemoryLimitError(Exception):
    """A call returned, but its peak had passed the memory limit."""


class Measurement(NamedTuple):
    """One batch of calls."""

    seconds: float
    """The mean time of a call, as the solver reports it."""
    cpu_seconds: float
    elapsed: float
    """The wall time of the whole batch."""
    answer: Any


def _cpu_clock() -> float:
    """The CPU time of this process and of the children that it has waited for."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


class Meter(event.Listener):  # type: ignore[misc]
    """Measures calls, and publishes their limits. Both pause while numba compiles or loads."""

    def __init__(self, shared: SharedState) -> None:
        self.shared = shared
        self._process = psutil.Process()
        self._compilations = self._compiler_depth = 0
        self._compiler_seconds = self._baseline = 0.0
        self._suspended = (0.0, 0.0)  # the seconds left and the memory taken
        self._frozen_at = self.load_count()
        self._malloc_trim = getattr(ctypes.CDLL(None), "malloc_trim", None)
        event.register("numba:compiler_lock", self)

    def on_start(self, _: object) -> None:
        self._compilations += 1
        self._compiler_depth += 1
        if self._compiler_depth == 1:
            deadline, self.shared.deadline = self.shared.deadline, 0
            seconds_left = deadline - time.monotonic() if deadline else 0
            self._suspended = seconds_left, self._resident_bytes() - self.shared.baseline
            self._compiler_seconds -= time.perf_counter()

    def on_end(self, _: object) -> None:
        self._compiler_depth -= 1
        if self._compiler_depth == 0:
            self._compiler_seconds += time.perf_counter()
            seconds_left, taken = self._suspended
            if seconds_left:
                deadline = time.monotonic() + seconds_left
                self.shared.set_limits(deadline, self._resident_bytes() - taken)

    @contextlib.contextmanager
    def limit(self, seconds: float, *, memory: bool = True) -> Iterator[None]:
        """Have the supervisor enforce a time-out and the memory limit on the code inside."""
        baseline = self._baseline if memory else _UNLIMITED_BASELINE
        self.shared.set_limits(time.monotonic() + seconds, baseline)
        try:
            yield
        finally:
            self.shared.deadline = 0

    def measure(self, run: Batch, calls: int, task: Task) -> Measurement:
        """Time a batch. A solver may time only a part of its work, so CPU time is pro rata."""
        compiler_seconds = self._compiler_seconds
        with self.limit(task.timeout * calls):
            # The wall clock runs inside: reading the CPU clock often makes the system switch tasks.
            cpu_started, started = _cpu_clock(), time.perf_counter()
            seconds, answer = run(calls)
            elapsed = time.perf_counter() - started
            cpu_share = (_cpu_clock() - cpu_started) / elapsed
        seconds = max(0.0, seconds - (self._compiler_seconds - compiler_seconds)) / calls
        if seconds > task.timeout:
            raise TimeLimitError
        return Measurement(seconds, seconds * cpu_share, elapsed, answer)

    def reset_peak(self, *, trim: bool) -> None:
        """Count memory from here. `trim` returns freed memory first, whose reuse would not show."""
        if trim and self._malloc_trim:
            self._malloc_trim(0)
        with contextlib.suppress(OSError), _CLEAR_REFS.open("wb", 0) as file:
            file.write(b"5")
        self.reset_baseline()

    def reset_baseline(self) -> None:
        """Charge the next call with nothing that came before. The allocator is left as it is."""
        if self._frozen_at != self.load_count():
            self._frozen_at = self.load_count()
            gc.freeze()  # or a timed call pays for collecting among numba's own objects
        self._baseline = self._resident_bytes()

    def peak_bytes(self) -> int | None:
        """The most memory taken since `reset_peak`, where the system keeps that number."""
        if not _CAN_RESET_PEAK:
            return None
        with _STATUS.open("rb", 0) as file:
            kilobytes = file.read(4096).partition(b"VmHWM:")[2].split(maxsplit=1)[0]
        return max(0, int(kilobytes) * 1024 - int(self._baseline))

    def load_count(self) -> int:
        """A number that changes whenever a kernel is compiled or loaded, or a module imported."""
        return self._compilations + len(sys.modules)

    def _resident_bytes(self) -> int:
        return self._process.memory_info().rss


class Timing(NamedTuple):
    """What a turn has found beside its samples."""

    peak_bytes: int | None
    is_unfinished: bool
    first_answer: Any
    last_answer: Any
    pace: Pace


def take_samples(run: Batch, turn: Turn, meter: Meter, *, is_large: bool) -> Timing:
    """Find the peak memory and the batch size, and add the turn's samples to the shared state.

    That is at least one sample, and at most what the task's repeat and budget leave. An interleaved
    task takes its samples in rounds instead, or one here if its budget has no room for rounds.
    """
    task, shared = turn.task, meter.shared
    for _ in range(MOST_DISCARDS):
        first = None  # frees a discarded answer
        meter.reset_peak(trim=is_large)
        loads, started = meter.load_count(), time.perf_counter()
        first = meter.measure(run, 1, task)
        if meter.load_count() == loads or first.seconds > LONG_SECONDS:
            break
    assert first
    peak = meter.peak_bytes() if meter.load_count() == loads else None  # not the compiler's memory
    if peak and task.memory and peak > task.memory:
        raise MemoryLimitError

    last, shared.batch = first, task.earlier.batch if task.earlier else 1
    if first.elapsed < WARM_UP_SECONDS:
        last = meter.measure(run, shared.batch, task)
        while not task.earlier and last.elapsed < SAMPLE_SECONDS and shared.batch < LARGEST_BATCH:
            calls = math.ceil(1.5 * SAMPLE_SECONDS * shared.batch / last.elapsed)
            shared.batch = min(calls, LARGEST_BATCH)
            last = meter.measure(run, shared.batch, task)

    samples_due, budget = task.repeat - len(task.earlier_samples), task.budget_left
    pace = Pace(last.elapsed, time.perf_counter() - started)
    if task.is_interleaved and samples_due > 0:
        batches = min(FEWEST_ROUNDS, samples_due) * (2 if pace.needs_warm_up else 1)
        if pace.turn_seconds + batches * pace.batch_seconds <= budget:
            return Timing(peak, True, first.answer, last.answer, pace)
    turn_seconds = 0 if task.is_interleaved else turn.seconds
    while True:
        shared.add_sample(last.seconds, last.cpu_seconds)
        pace = Pace(last.elapsed, time.perf_counter() - started)
        is_due = shared.count < samples_due and pace.turn_seconds + pace.batch_seconds <= budget
        if not is_due or pace.turn_seconds >= turn_seconds or shared.count == MOST_SAMPLES:
            return Timing(peak, is_due, first.answer, last.answer, pace)
        last = meter.measure(run, shared.batch, task)


def take_one_sample(run: Batch, turn: Turn, meter: Meter) -> Pace:
    """Add one sample of an interleaved row. No answer is kept, so none is in a rival's way."""
    task = turn.task
    calls = task.earlier.batch if task.earlier else 1
    for _ in range(MOST_DISCARDS):  # a new worker has yet to load the kernels
        meter.reset_baseline()
        loads, started = meter.load_count(), time.perf_counter()
        while turn.warm_up and time.perf_counter() - started < WARMING_SECONDS:
            meter.measure(run, calls, task)
        sample = meter.measure(run, calls, task)._replace(answer=None)
        if meter.load_count() == loads or sample.seconds > LONG_SECONDS:
            break
    meter.shared.add_sample(sample.seconds, sample.cpu_seconds)
    return Pace(sample.elapsed, time.perf_counter() - started)
