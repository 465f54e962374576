"""Timing a solver inside the worker, with compilation off the clock and off the time-out."""

import contextlib
import ctypes
import gc
import math
import os
import resource
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import psutil
from numba.core import event

from paretobench.bench.planning.plan import Task
from paretobench.bench.running.protocol import (
    FEWEST_ROUNDS,
    SAMPLE_SECONDS,
    WARM_UP_SECONDS,
    Pace,
    Round,
    Watch,
)

LARGEST_BATCH = 1000
MOST_DISCARDS = 3
"""A solver may compile or import something in every call."""
LONG_SECONDS = 10.0
"""A call this long is never discarded: what numba took of it is subtracted instead."""
WARMING_SECONDS = 5e-4
"""After a rival's sample, the shortest calls take dozens of runs to regain their speed."""
NO_BASELINE = 2.0**60

Batch = Callable[[int], tuple[float, Any]]
"""Calls a solver so many times; gives the seconds they took together, and the last answer."""


class LimitError(Exception):
    """A call came back, but had passed its limit of "timeout" or of "memory"."""


class Meter(event.Listener):  # type: ignore[misc]
    """Publishes the limits of a call, and suspends them while numba compiles or loads a kernel."""

    def __init__(self, watch: Watch) -> None:
        self.watch = watch
        self._process = psutil.Process()
        self._compilations = 0
        self.compiling_seconds = 0.0
        self._depth = 0
        self._suspended = (0.0, 0.0)  # the seconds left and the memory taken
        self._baseline = 0.0
        self._settled = self.loaded()
        self._trim = getattr(ctypes.CDLL(None), "malloc_trim", None)
        event.register("numba:compiler_lock", self)

    def loaded(self) -> int:
        """A number that changes whenever a kernel is compiled or loaded, or a module imported."""
        return self._compilations + len(sys.modules)

    def on_start(self, _: object) -> None:
        self._compilations += 1
        self._depth += 1
        if self._depth == 1:
            deadline, baseline = self.watch.get()
            self.watch.clear()
            left = deadline and deadline - time.monotonic()
            self._suspended = left, self._resident() - baseline
            self.compiling_seconds -= time.perf_counter()

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.compiling_seconds += time.perf_counter()
            left, taken = self._suspended
            if left:
                self.watch.set(time.monotonic() + left, self._resident() - taken)

    @contextlib.contextmanager
    def limit(self, seconds: float, *, memory: bool = True) -> Iterator[None]:
        """Have the supervisor enforce a time-out and the memory limit on the code inside."""
        self.watch.set(time.monotonic() + seconds, self._baseline if memory else NO_BASELINE)
        try:
            yield
        finally:
            self.watch.clear()

    def reset_memory(self, *, trim: bool) -> None:
        """Count memory from here. `trim` returns freed memory first, whose reuse would not show."""
        if trim and self._trim:
            self._trim(0)
        with contextlib.suppress(OSError), open("/proc/self/clear_refs", "wb", 0) as file:
            file.write(b"5")
        self.settle()

    def settle(self) -> None:
        """Hold nothing that came before against the next call. The allocator is left as it is."""
        if self._settled != self.loaded():
            self._settled = self.loaded()
            gc.freeze()  # or a timed call pays for collecting among numba's own objects
        self._baseline = self._resident()

    def peak_bytes(self) -> int | None:
        """The most memory taken since the reset, where the system keeps that number."""
        if not _RESETS_PEAK:
            return None
        with _STATUS.open("rb", 0) as file:
            kilobytes = file.read(4096).partition(b"VmHWM:")[2].split(maxsplit=1)[0]
        return max(0, int(kilobytes) * 1024 - int(self._baseline))

    def _resident(self) -> int:
        return self._process.memory_info().rss


_STATUS = Path("/proc/self/status")
_RESETS_PEAK = os.access("/proc/self/clear_refs", os.W_OK)


@dataclass
class Timing:
    """What a turn has found beside its samples, and the answers of its first and last call."""

    peak_bytes: int | None
    is_unfinished: bool
    answers: list[Any]
    pace: Pace


class Call(NamedTuple):
    """The wall time and CPU time of one call in a batch, and the last answer."""

    seconds: float
    cpu_seconds: float
    answer: Any
    is_clean: bool
    """Whether nothing had to be compiled or imported."""


def _cpu_clock() -> float:
    """The CPU time of this process and of the children that it has waited for."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _within_limits(run: Batch, size: int, task: Task, meter: Meter) -> Call:
    """Time a batch. A solver may time only a part of its work, so CPU time is taken pro rata."""
    loaded, compiling = meter.loaded(), meter.compiling_seconds
    with meter.limit(task.timeout * size):
        # The wall clock runs inside: reading the CPU clock often makes the system switch tasks.
        cpu_started, started = _cpu_clock(), time.perf_counter()
        seconds, answer = run(size)
        elapsed = time.perf_counter() - started
        cpu_share = (_cpu_clock() - cpu_started) / elapsed
    seconds = max(0.0, seconds - (meter.compiling_seconds - compiling)) / size
    return Call(seconds, seconds * cpu_share, answer, meter.loaded() == loaded)


def first_answer(run: Batch, task: Task, meter: Meter) -> Any:
    """One call under the task's limits, untimed."""
    meter.reset_memory(trim=False)
    return _within_limits(run, 1, task, meter).answer


def measure(run: Batch, task: Task, meter: Meter, turn_seconds: float, *, large: bool) -> Timing:
    """Add samples to the watch: at least one, and at most what repeat and budget leave.

    In turns, it takes one, and adds it only if there is no room for the rounds.
    """
    for _ in range(MOST_DISCARDS):
        first = None  # frees a discarded answer
        meter.reset_memory(trim=large)
        started = time.perf_counter()
        seconds, cpu_seconds, first, clean = _within_limits(run, 1, task, meter)
        if clean or seconds > LONG_SECONDS:
            break
    took = time.perf_counter() - started
    peak = meter.peak_bytes() if clean else None  # it would include the compiler's memory
    if seconds > task.timeout:
        raise LimitError("timeout")
    if peak and task.memory and peak > task.memory:
        raise LimitError("memory")
    earlier, batch = task.earlier_samples, task.begun.batch if task.begun else 1
    budget, count, last = task.budget_left, 0, first
    is_sample = took >= WARM_UP_SECONDS
    while True:
        spent = time.perf_counter() - started
        if is_sample:
            pace = Pace(batch, took, spent)
            if task.in_turns and _has_room_for_rounds(task, pace):
                return Timing(peak, True, [first, last], pace)
            meter.watch.add_sample(seconds, cpu_seconds, batch)
            count += 1
            is_due = len(earlier) + count < task.repeat and spent + took <= budget
            is_over = task.in_turns or spent >= turn_seconds or count >= Watch.MOST_SAMPLES
            if is_over or not is_due:
                return Timing(peak, is_due, [first, last], pace)
        before = time.perf_counter()
        seconds, cpu_seconds, last, _ = _within_limits(run, batch, task, meter)
        took = time.perf_counter() - before
        wanted = min(LARGEST_BATCH, math.ceil(1.5 * SAMPLE_SECONDS * batch / took))
        is_sample = bool(count or earlier) or took >= SAMPLE_SECONDS or wanted <= batch
        if not is_sample:
            batch = wanted


def _has_room_for_rounds(task: Task, pace: Pace) -> bool:
    rounds = min(FEWEST_ROUNDS, task.repeat - len(task.earlier_samples))
    return rounds > 0 and pace.spent + rounds * (1 + pace.is_short) * pace.took <= task.budget_left


def measure_once(run: Batch, task: Task, meter: Meter, how: Round) -> Pace:
    """Add one sample to the watch. No answer is kept, so none is in a rival's way."""
    for _ in range(MOST_DISCARDS):  # a new worker has yet to load the kernels
        meter.settle()
        loaded, started = meter.loaded(), time.perf_counter()
        while how.warm_up and time.perf_counter() - started < WARMING_SECONDS:
            _within_limits(run, how.batch, task, meter)
        before = time.perf_counter()
        seconds, cpu_seconds = _within_limits(run, how.batch, task, meter)[:2]
        if meter.loaded() == loaded or seconds > LONG_SECONDS:
            break
    ended = time.perf_counter()
    if seconds > task.timeout:
        raise LimitError("timeout")
    meter.watch.add_sample(seconds, cpu_seconds, how.batch)
    return Pace(how.batch, ended - before, ended - started)
