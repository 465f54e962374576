"""Outside solvers that are executables. docs/solvers.md states the protocol."""

import contextlib
import errno
import math
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from paretobench.bench.planning.tasks import Setting
from paretobench.bench.solvers import builds
from paretobench.bench.solvers.calls import Batch, ProgramOutput
from paretobench.bench.solvers.placeholders import filled
from paretobench.errors import UnsupportedError
from paretobench.formats.instance import Instance
from paretobench.formats.points import write_front
from paretobench.formats.solvers import Solver, read_params, spelt

ZERO_TIME = "it printed a time of 0, so this is the time of its whole process; print more digits"
MISSPELT = "this is the time of its whole process; its own would be a line such as 'seconds 0.25'"
_LONGEST_LINE = 1 << 12


class ProtocolError(Exception):
    """An executable broke the protocol."""


def describe_exit(code: int, log: Path) -> str:
    """How a process ended, from its return code and the last line of its output."""
    cause = f"exited with status {code}"
    if code < 0:
        cause = f"was killed by {next((s.name for s in signal.Signals if s == -code), -code)}"
    with contextlib.suppress(OSError, IndexError), log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - 300))
        cause += ": " + file.read().decode(errors="replace").strip().splitlines()[-1]
    return cause


def _reports_in(stdout: Path) -> dict[str, str]:
    """The rest of the last line that starts with `seconds`, or with `unsupported`.

    The key `misspelt` stands for a line that looks like a time.
    """
    reports, is_new_line = {}, True
    with stdout.open(errors="replace") as file:
        while piece := file.readline(_LONGEST_LINE):
            if is_new_line and (match := re.match(r"\s*(seconds|unsupported)(\s.*|$)", piece)):
                reports[match[1]] = match[2].strip()
            elif re.match(r"(?i)\s*seconds\W*\d", piece):
                reports["misspelt"] = piece
            is_new_line = piece.endswith("\n")
    return reports


def _reported_seconds(reports: dict[str, str]) -> tuple[float, str]:
    """The time that a program has printed, or else 0 and a remark on why not."""
    if "seconds" not in reports:
        return 0, MISSPELT if "misspelt" in reports else ""
    with contextlib.suppress(ValueError):
        if 0 <= (seconds := float(reports["seconds"])) < math.inf:
            return seconds, "" if seconds else ZERO_TIME
    raise ProtocolError(f"it printed 'seconds {reports['seconds'][:40]}', which is not a time")


def program_batch(solver: Solver, setting: Setting, instance: Instance, scratch: Path) -> Batch:
    """Runs of the executable. It runs once for a batch, however many calls are asked for."""
    if len(instance.sets) != 2 or instance.layout.limit:
        raise UnsupportedError(f"{solver.name} is a program: it takes two sets and no limit")
    if setting.t is not None and not any("{t}" in word for word in solver.command):
        raise UnsupportedError(
            f"{solver.name} takes no placeholder {{t}}, so it cannot approximate"
        )
    p, q, out, stdout, stderr = (
        scratch / f"{name}.txt" for name in ("p", "q", "out", "stdout", "stderr")
    )
    write_front(p, instance.p)
    write_front(q, instance.q)
    values: dict[str, object] = {"p": p, "q": q, "out": out, "t": setting.t or 0}
    values |= {"mode": setting.mode, "package": "paretobench", "python": sys.executable}
    values |= {name: spelt(value) for name, value in read_params(setting.solver_params).items()}
    environment = dict(os.environ)
    if solver.commit:
        values["package"] = builds.earlier_package(solver)
        environment["PYTHONPATH"] = os.pathsep.join([*sys.path, str(builds.builds_folder())])
    if solver.fresh:
        environment["NUMBA_CACHE_DIR"] = str(scratch / "kernels")
    command = [str(builds.executable(solver)), *(filled(w, values) for w in solver.command[1:])]
    folder = solver.folder if solver.folder.is_dir() else None  # a cluster node may lack it

    def run(calls: int) -> tuple[float, Any]:
        out.unlink(missing_ok=True)
        shutil.rmtree(scratch / "kernels", ignore_errors=True)
        with stdout.open("wb") as output, stderr.open("wb") as errors:
            start = time.perf_counter()
            code = subprocess.call(
                command, stdout=output, stderr=errors, cwd=folder, env=environment
            )
            elapsed = time.perf_counter() - start
        if not shutil.disk_usage(scratch).free:  # an answer that is cut off would count as wrong
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        reports = _reports_in(stdout)
        if "unsupported" in reports:
            reason = reports["unsupported"] or f"{solver.name} does not take this instance"
            raise UnsupportedError(reason)
        if code:
            raise ProtocolError(f"it {describe_exit(code, stderr)}")
        if not out.exists():
            raise ProtocolError("it wrote nothing to {out}")
        seconds, remark = _reported_seconds(reports)
        return (seconds or elapsed) * calls, ProgramOutput(out.read_bytes(), out, remark)

    return run
