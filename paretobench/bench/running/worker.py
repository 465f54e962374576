"""The worker process: it times and checks one setting on one instance at a time."""

import contextlib
import functools
import importlib
import json
import os
import sys
import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np

from paretobench.algorithms.parameters import DEFAULTS
from paretobench.algorithms.registry import ALGORITHMS
from paretobench.bench.checks import judge
from paretobench.bench.planning.plan import Setting
from paretobench.bench.running.process import naming_the_temporary_folder
from paretobench.bench.running.protocol import (
    Reply,
    Request,
    Watch,
    failure,
    out_of_memory,
    timed_out,
)
from paretobench.bench.running.provenance import describe_process
from paretobench.bench.running.timing import (
    Batch,
    LimitError,
    Meter,
    first_answer,
    measure,
    measure_once,
)
from paretobench.bench.solvers import models, outside
from paretobench.core.answer import Solution
from paretobench.core.api import pareto_sum
from paretobench.core.sums import compute
from paretobench.errors import InputError, TooLargeError, UnsupportedError
from paretobench.formats.config import MODEL_MODES
from paretobench.formats.instance import Layout
from paretobench.formats.results import Row
from paretobench.primitives import switch
from paretobench.primitives.types import Points

LARGE = 4000
"""From this many input points, a rehearsal and an exact count of memory are worth their cost."""
REHEARSAL_POINTS = 64
SPARE_SECONDS = 60
"""What importing an outside function or checking an answer may take, beyond the time-out."""


def _built_in(setting: Setting, sets: Sequence[Points], limit: Any, seed: int) -> Batch:
    """Under a limit, the time includes keeping what lazy witnesses need."""
    algo, t, weak = setting.algo, setting.t, setting.mode == "weak"
    params = dict(setting.params)
    if params == {"inner": DEFAULTS["inner"]}:  # users leave it out, and skip its check
        params = {}
    if "seed" in ALGORITHMS[algo].parameters:
        params["seed"] = seed
    for name in filter(None, (algo, params.get("inner"))):
        _ = ALGORITHMS[name].function  # imported here, so that the time-out does not count it
    if ALGORITHMS[algo].ours:
        importlib.import_module("paretobench.algorithms.auto.named")
    witnesses = limit is not None and "lazy"
    within = {"limit": limit, "return_witnesses": witnesses} if witnesses else {}
    public = functools.partial(pareto_sum, algo=algo, t=t, weak=weak, **within, **params)

    def run(count: int) -> tuple[float, Any]:
        start = time.perf_counter()
        for _ in range(count - 1):  # as users call it, and as an earlier commit is called
            public(*sets)
        answer = compute(
            sets, algo=algo, t=t, weak=weak, limit=limit, witnesses=witnesses, params=params
        )
        return time.perf_counter() - start, answer

    return run


def _our_model(setting: Setting, sets: Sequence[Points], layout: Layout) -> Batch:
    if setting.algo != "auto" or setting.mode not in ("exact", *MODEL_MODES):
        modes = ", ".join(MODEL_MODES)
        raise UnsupportedError(f"only auto solves a whole model: exactly, or in the modes {modes}")
    if setting.mode == "points" and (setting.t or 0) % 1:
        raise UnsupportedError("the mode points needs a whole number as t")
    model, alike = layout.model, len({each.shape for each in sets}) == 1
    assert model
    given = np.array(sets) if alike and not model.steps else sets  # as such sets are usually kept
    is_objective = np.isin(range(sets[0].shape[1]), model.objectives or range(sets[0].shape[1]))
    delta = (setting.t or 0) * is_objective * models.spans_of(sets, model.steps)
    leeways = {
        "relative": ("epsilon", setting.t),
        "additive": ("delta", delta),
        "points": ("max_points", setting.t),
    }
    leeway = dict([leeways[setting.mode]] if setting.mode in leeways else [])

    def answer() -> Solution:
        if setting.mode == "rounded":
            return Solution(models.rounded(sets, model, layout.limit, delta), None, {}, [])
        found = models.solved(given, model, layout.limit, **leeway)
        return Solution(found.points, found, {}, [])

    def run(count: int) -> tuple[float, Any]:
        start = time.perf_counter()
        for _ in range(count):
            found = answer()
        return time.perf_counter() - start, found

    return run


def _in_units(setting: Setting, unit: int) -> Setting:
    if unit == 1 or setting.t is None or setting.mode in MODEL_MODES:
        return setting
    t = Fraction(str(setting.t)) * unit
    return setting._replace(t=int(t) if t.denominator == 1 else float(t))


def _unchecked(lacking: str) -> Row:
    return {"status": "ok", "checked": f"no: the check ran out of {lacking}"}


def _as_json(unit: int, **sets: Points) -> str:
    lists = {name: (each if unit == 1 else each / unit).tolist() for name, each in sets.items()}
    return json.dumps(lists, separators=(",", ":"))


class Worker:
    """Answers requests. Its supervisor kills it when a call passes a limit."""

    def __init__(self, watch: Watch, scratch: Path, send: Callable[[Reply], None]) -> None:
        self._send = send
        self._meter = Meter(watch)
        self._scratch = scratch
        self.prepared: dict[Setting, Batch] = {}
        """For the rounds on the current instance: preparing can mean writing files, or git."""

    def answer(self, request: Request) -> Reply:
        try:
            with naming_the_temporary_folder():
                return self._solve(request)
        except LimitError as error:
            if str(error) == "timeout":
                return timed_out(request.task)
            return out_of_memory(request.task.memory or 0)
        except (UnsupportedError, NotImplementedError) as error:
            return failure("unsupported", str(error) or "not implemented")
        except (TooLargeError, MemoryError) as error:
            return failure("memory", str(error) or "an allocation failed")
        except judge.NotPointsError as error:
            return failure("wrong", error)
        except (outside.SolverError, InputError) as error:
            return failure("error", error)
        except (Exception, SystemExit) as error:
            return failure("error", f"{type(error).__name__}: {error}")

    def _solve(self, request: Request) -> Reply:
        task, p, q = request.task, request.arrays["p"], request.arrays["q"]
        setting = _in_units(task.setting, request.unit)
        run = (request.round and self.prepared.get(setting)) or self._batch(request, setting)
        if task.in_turns:
            self.prepared[setting] = run
        if request.round:
            return Reply({"status": "ok"}, pace=measure_once(run, task, self._meter, request.round))
        large = len(p) + len(q) >= LARGE
        if large and not task.solver and not request.layout.model:
            # This loads most kernels, so that few long calls are discarded.
            with contextlib.suppress(ValueError):
                some = [each[:REHEARSAL_POINTS] for each in request.sets[:2]]
                rehearsal = _built_in(setting, some, None, 0)
                first_answer(rehearsal, task, self._meter)
        timing = measure(run, task, self._meter, request.turn_seconds, large=large)
        row: Row = {
            "peak_bytes": timing.peak_bytes,
            "unfinished": int(timing.is_unfinished) or None,
        }
        if request.as_reference:
            return Reply(row | {"status": "ok"}, timing.answers[0].points)
        if task.solver and task.solver.command:
            row["peak_bytes"] = None  # that of another process, which the supervisor samples
        reply = functools.partial(Reply, pace=timing.pace)
        if not large:
            return reply(row | self._verdict(request, setting, timing.answers))
        self._send(reply(row | _unchecked("time"), provisional=True))
        try:
            with self._meter.limit(task.timeout + SPARE_SECONDS, memory=False):
                return reply(row | self._verdict(request, setting, timing.answers))
        except (TooLargeError, MemoryError):
            return reply(row | _unchecked("memory"))

    def _batch(self, request: Request, setting: Setting) -> Batch:
        solver, sets, limit = request.task.solver, request.sets, request.layout.limit
        model = request.layout.model
        if setting.mode in MODEL_MODES and not model:
            raise UnsupportedError(f"the mode {setting.mode} is for whole models")
        if not solver:
            return (
                _our_model(setting, sets, request.layout)
                if model
                else _built_in(setting, sets, limit, request.seed)
            )
        if model and not solver.function:
            raise UnsupportedError(f"{solver.name} takes no whole model; only a function does")
        if solver.command:
            if len(sets) != 2 or limit:
                raise UnsupportedError(
                    f"{solver.name} is a program: it takes two sets and no limit"
                )
            return outside.command_batch(solver, setting, sets[0], sets[1], self._scratch)
        os.ftruncate(sys.stdout.fileno(), 0)  # the log holds what this row's solver prints
        with self._meter.limit(request.task.timeout + SPARE_SECONDS, memory=False):
            if not solver.function:
                return outside.commit_batch(solver, setting, sets, limit)
            given = {"limit": limit, **(model._asdict() if model else {})}
            return outside.function_batch(solver, setting, sets, given)

    def _verdict(self, request: Request, setting: Setting, answers: list[Any]) -> Row:
        """The judgement of the first answer, unless the last one differs and is wrong."""
        first, last = (judge.points_of(answer, self._scratch) for answer in answers)
        row = judge.judge(answers[0], first, request, setting)
        if row["status"] == "ok" and not np.array_equal(first, last):
            again = judge.judge(answers[1], last, request, setting)
            row = row if again["status"] == "ok" else again
        row["route"] = judge.route_of(answers[1])
        if row.get("delta") and request.unit != 1 and not request.layout.model:
            row["delta"] /= request.unit
        if request.task.keep_points and row["status"] == "ok":
            sets = request.sets
            names = "pq" if request.is_plain else [f"set{at + 1}" for at in range(len(sets))]
            row["points"] = _as_json(request.unit, **dict(zip(names, sets, strict=True)), sum=first)
        return row


def main(connection_fd: str, watch_fd: str, scratch: str, core: str) -> None:
    """Serve the supervisor at the other end of the connection, until it goes away."""
    if core and sys.platform == "linux":
        os.sched_setaffinity(0, {int(core)})
    with contextlib.suppress(OSError):  # short of memory, the system kills us and not the runner
        Path("/proc/self/oom_score_adj").write_text("1000")
    switch.state.only = "kernels"  # compiling is off the clock, and NumPy would be on it
    connection: Connection[Any, Any] = Connection(int(connection_fd))
    provenance = describe_process()
    worker = Worker(Watch(int(watch_fd)), Path(scratch), connection.send)
    connection.send(provenance)
    arrays: dict[str, Points] = {}
    with contextlib.suppress(EOFError):
        while True:
            request, news = connection.recv()
            if "p" in news or "q" in news:
                worker.prepared.clear()
            arrays = {name: array for name, array in (arrays | news).items() if array is not None}
            connection.send(worker.answer(request._replace(arrays=arrays)))


if __name__ == "__main__":
    main(*sys.argv[1:])
