"""The worker process: it times and checks one setting on one instance at a time."""

import contextlib
import json
import os
import sys
from collections.abc import Callable
from fractions import Fraction
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np

from paretobench.bench.checks import checker
from paretobench.bench.planning.tasks import Setting
from paretobench.bench.running import protocol, timing
from paretobench.bench.running.process import naming_the_temporary_folder
from paretobench.bench.running.protocol import Outcome, SharedState, Turn, failure
from paretobench.bench.running.provenance import describe_process
from paretobench.bench.solvers import builtin, functions, programs
from paretobench.bench.solvers.calls import Batch, NotPointsError, read_answer
from paretobench.errors import InputError, TooLargeError, UnsupportedError
from paretobench.formats.config import MODEL_MODES
from paretobench.formats.results import Row
from paretobench.primitives import switch
from paretobench.primitives.types import Points

LARGE_POINTS = 4000
"""From this many input points, a rehearsal and an exact count of memory are worth their cost."""
REHEARSAL_POINTS = 64
SPARE_SECONDS = 60
"""What importing an outside function or checking an answer may take, beyond the time-out."""


def _scaled_setting(turn: Turn) -> Setting:
    """The turn's setting, with t scaled as the instance's decimals were."""
    setting = turn.task.setting
    if turn.unit == 1 or setting.t is None or setting.mode in MODEL_MODES:
        return setting
    t = Fraction(str(setting.t)) * turn.unit
    return setting._replace(t=int(t) if t.denominator == 1 else float(t))


def _points_as_json(turn: Turn, answer: Points) -> str:
    """The column `points`, in the user's units."""
    sets = turn.instance.sets
    names = ["p", "q"] if turn.instance.is_pair else [f"set{at + 1}" for at in range(len(sets))]
    arrays = [each if turn.unit == 1 else each / turn.unit for each in (*sets, answer)]
    lists = {name: each.tolist() for name, each in zip([*names, "sum"], arrays, strict=True)}
    return json.dumps(lists, separators=(",", ":"))


class Worker:
    """Takes turns. Its supervisor kills it when a call passes a limit."""

    def __init__(self, shared: SharedState, scratch: Path, send: Callable[[Outcome], None]) -> None:
        self._meter, self._scratch, self._send = timing.Meter(shared), scratch, send
        self.prepared: dict[Setting, Batch] = {}
        """The interleaved solvers on the current instance. Preparing one can mean writing files."""

    def outcome_of(self, turn: Turn) -> Outcome:
        try:
            with naming_the_temporary_folder():
                return self._take(turn)
        except timing.TimeLimitError:
            return protocol.timed_out(turn.task)
        except timing.MemoryLimitError:
            return protocol.out_of_memory(turn.task.memory or 0)
        except (UnsupportedError, NotImplementedError) as error:
            return failure("unsupported", str(error) or "not implemented")
        except (TooLargeError, MemoryError) as error:
            return failure("memory", str(error) or "an allocation failed")
        except NotPointsError as error:
            return failure("wrong", error)
        except (programs.ProtocolError, InputError) as error:
            return failure("error", error)
        except (Exception, SystemExit) as error:
            return failure("error", f"{type(error).__name__}: {error}")

    def _take(self, turn: Turn) -> Outcome:
        task, instance, setting = turn.task, turn.instance, _scaled_setting(turn)
        run = self.prepared.get(setting) if turn.purpose == "sample" else None
        run = run or self._prepare(turn, setting)
        if task.is_interleaved:
            self.prepared[setting] = run
        if turn.purpose == "sample":
            return Outcome({"status": "ok"}, pace=timing.take_one_sample(run, turn, self._meter))

        is_model = instance.layout.model is not None  # even a small model can be much work
        is_large = is_model or len(instance.p) + len(instance.q) >= LARGE_POINTS
        if is_large and not is_model and not task.solver:
            # A rehearsal loads most kernels, so that few long calls are discarded.
            few = [points[:REHEARSAL_POINTS] for points in instance.sets[:2]]
            self._meter.reset_baseline()
            with contextlib.suppress(ValueError):
                self._meter.measure(builtin.sum_batch(setting, few, None, 0), 1, task)
        timed = timing.take_samples(run, turn, self._meter, is_large=is_large)
        if turn.purpose == "reference":
            return Outcome({"status": "ok"}, timed.first_answer.points)

        is_program = task.solver and task.solver.command  # the supervisor samples its memory
        row: Row = {"status": "ok", "peak_bytes": None if is_program else timed.peak_bytes}
        row["unfinished"] = 1 if timed.is_unfinished else None
        if not is_large:
            return Outcome(row | self._check(turn, setting, timed), pace=timed.pace)
        unchecked = row | {"checked": "no: the check ran out of time"}
        self._send(Outcome(unchecked, is_provisional=True, pace=timed.pace))
        try:
            with self._meter.limit(task.timeout + SPARE_SECONDS, memory=False):
                row |= self._check(turn, setting, timed)
        except (TooLargeError, MemoryError):
            row["checked"] = "no: the check ran out of memory"
        return Outcome(row, pace=timed.pace)

    def _prepare(self, turn: Turn, setting: Setting) -> Batch:
        solver, instance = turn.task.solver, turn.instance
        if setting.mode in MODEL_MODES and not instance.layout.model:
            raise UnsupportedError(f"the mode {setting.mode} is for whole models")
        if not solver:
            if instance.layout.model:
                return builtin.model_batch(setting, instance)
            return builtin.sum_batch(setting, instance.sets, instance.layout.limit, instance.seed)
        if instance.layout.model and not solver.function:
            raise UnsupportedError(f"{solver.name} takes no whole model; only a function does")
        if solver.command:
            return programs.program_batch(solver, setting, instance, self._scratch)
        os.ftruncate(sys.stdout.fileno(), 0)  # the log holds what this row's solver prints
        prepare = functions.function_batch if solver.function else functions.commit_batch
        with self._meter.limit(turn.task.timeout + SPARE_SECONDS, memory=False):
            return prepare(solver, setting, instance)

    def _check(self, turn: Turn, setting: Setting, timed: timing.Timing) -> Row:
        """The columns for the turn's first answer, or for its last if only that is wrong."""
        first, last = read_answer(timed.first_answer), read_answer(timed.last_answer)
        given = turn.instance, setting, turn.reference, turn.needs_spot_check
        row = checker.check(first, *given)
        if row["status"] == "ok" and not np.array_equal(first.points, last.points):
            again = checker.check(last, *given)
            row = row if again["status"] == "ok" else again
        row["route"] = last.columns.get("route")
        if row.get("delta") and turn.unit != 1:
            row["delta"] /= turn.unit
        if row["status"] != "ok":
            row["unfinished"] = None
        elif turn.task.keep_points:
            row["points"] = _points_as_json(turn, first.points)
        return row


def main(connection_fd: str, shared_fd: str, scratch: str, core: str) -> None:
    """Serve the supervisor at the other end of the connection, until it goes away."""
    if core and sys.platform == "linux":
        os.sched_setaffinity(0, {int(core)})
    with contextlib.suppress(OSError):  # short of memory, the system kills us and not the runner
        Path("/proc/self/oom_score_adj").write_text("1000")
    switch.state.only = "kernels"  # compiling is off the clock, and NumPy would be on it
    connection: Connection[Any, Any] = Connection(int(connection_fd))
    provenance = describe_process()
    worker = Worker(SharedState.in_file(int(shared_fd)), Path(scratch), connection.send)
    connection.send(provenance)
    turn = None
    with contextlib.suppress(EOFError):
        while True:
            sent = connection.recv()
            unchanged = [name for name in protocol.LARGE_FIELDS if getattr(sent, name) is ...]
            turn = sent._replace(**{name: getattr(turn, name) for name in unchanged})
            if "instance" not in unchanged:
                worker.prepared.clear()
            connection.send(worker.outcome_of(turn))


if __name__ == "__main__":
    main(*sys.argv[1:])
