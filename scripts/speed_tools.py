"""How the speed benchmark times a call, weighs its memory and runs the C baseline."""

import functools
import itertools
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from paretobench import pareto_sum
from paretobench.bench.protocol import Watch
from paretobench.bench.timing import Meter
from paretobench.primitives.types import Points

REPEATS = 5
ENOUGH_SECONDS = 3.0
"""Repeats stop once they have taken this long."""

_folder = tempfile.TemporaryDirectory()
_meter = Meter(Watch(-1))


class Run(NamedTuple):
    seconds: float
    result: Any
    megabytes: float = 0.0


def _repeats() -> Iterable[int]:
    deadline = time.perf_counter() + ENOUGH_SECONDS
    return itertools.takewhile(lambda k: not k or time.perf_counter() < deadline, range(REPEATS))


def best_seconds(call: Callable[[], object]) -> float:
    """The least time of a few calls."""
    times = []
    for _ in _repeats():
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def measured(call: Callable[[], Any]) -> Run:
    """The least time, the result, and the peak of memory that a call without compiling adds."""
    while True:
        loaded, result = _meter.loaded(), None
        _meter.reset_memory(trim=True)
        start = time.perf_counter()
        result = call()
        seconds, peak = time.perf_counter() - start, _meter.peak_bytes() or 0
        if loaded == _meter.loaded():
            break
    if seconds < ENOUGH_SECONDS:
        seconds = min(seconds, best_seconds(call))
    return Run(seconds, result, peak / 1e6)


def ours(p: Points, q: Points, **options: Any) -> Run:
    """A call of the public `pareto_sum`."""
    return measured(lambda: pareto_sum(p, q, **options))


@functools.cache
def _program() -> Path:
    program, source = Path(_folder.name, "baseline"), Path(__file__).with_name("baseline.c")
    subprocess.run([os.environ.get("CC", "cc"), "-O3", "-o", program, source], check=True)
    return program


def baseline(algo: str, p: Points, q: Points, every: int = 1) -> Run:
    """The C program's own time and its sum. `every` extrapolates from that share of the rows."""
    files = [Path(_folder.name, name) for name in ("p", "q", "sum")]
    np.savetxt(files[0], p, "%d")
    np.savetxt(files[1], q, "%d")
    command = [str(word) for word in (_program(), algo, *files, every)]
    seconds = min(float(subprocess.check_output(command).split()[1]) for _ in _repeats())
    return Run(seconds, np.loadtxt(files[2], np.int64, ndmin=2) if every == 1 else None)


def agreeing(*runs: Run) -> None:
    """Stop the benchmark unless all runs gave the same sum."""
    if not all(np.array_equal(run.result, runs[0].result) for run in runs):
        raise SystemExit("the sums differ")
