"""A worker process, and the means to end it and all that it started, whatever happens to us."""

import contextlib
import errno
import multiprocessing
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import psutil

from paretobench.bench.running.protocol import Watch
from paretobench.errors import InputError

_ONE_THREAD = {
    f"{library}_NUM_THREADS": "1"
    for library in ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMEXPR", "NUMBA", "RAYON", "JULIA")
} | {"VECLIB_MAXIMUM_THREADS": "1"}

# Leads the worker's process group. Its input closes when we die, even by SIGKILL.
_GUARD = """# paretobench guard
import os, shutil, sys
sys.stdin.read()
shutil.rmtree(sys.argv[1], ignore_errors=True)
os.killpg(0, 9)
"""


@contextlib.contextmanager
def naming_the_temporary_folder() -> Iterator[None]:
    """Turn a lack of room for temporary files into an error that says where, and what to do."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise InputError(
            f"no room in the temporary folder {tempfile.gettempdir()} ({error.strerror}); "
            "make room there, or name another folder in TMPDIR"
        ) from error


def describe_exit(code: int) -> str:
    """How a process ended, from its return code.

    >>> describe_exit(3), describe_exit(-9)
    ('exited with status 3', 'was killed by SIGKILL')
    """
    if code >= 0:
        return f"exited with status {code}"
    return f"was killed by {next((s.name for s in signal.Signals if s == -code), -code)}"


def last_words(log: Path) -> str:
    """The last line of a process's output, as the end of a message."""
    with contextlib.suppress(OSError, IndexError), log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - 300))
        return ": " + file.read().decode(errors="replace").strip().splitlines()[-1]
    return ""


class WorkerProcess:
    """`python -m paretobench.bench.running.worker`, in a process group of its own.

    It is started by `subprocess`, which unlike `multiprocessing` works in a daemonic Dask worker.
    """

    def __init__(self, core: int | None) -> None:
        with naming_the_temporary_folder(), contextlib.ExitStack() as stack:
            scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="paretobench-"))
            self.log = Path(scratch, "log")
            self._guard = stack.enter_context(
                subprocess.Popen(
                    [sys.executable, "-I", "-S", "-c", _GUARD, scratch],
                    stdin=subprocess.PIPE,
                    process_group=0,
                )
            )
            self.connection, theirs = multiprocessing.Pipe()
            stack.enter_context(self.connection)
            with theirs, tempfile.TemporaryFile() as shared, self.log.open("ab") as log:
                shared.write(bytes(Watch.SIZE))
                shared.flush()
                self.watch = Watch(shared.fileno())
                descriptors = theirs.fileno(), shared.fileno()
                arguments = map(str, (*descriptors, scratch, "" if core is None else core))
                self._worker = subprocess.Popen(
                    [sys.executable, "-P", "-m", "paretobench.bench.running.worker", *arguments],
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    pass_fds=descriptors,
                    process_group=self._guard.pid,
                    env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)},
                )
            self._family = [psutil.Process(self._worker.pid)]
            self._cleanup = stack.pop_all()

    def has_ended(self) -> bool:
        return self._worker.poll() is not None

    def epitaph(self) -> str:
        """How the worker ended, once its connection has broken."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            return describe_exit(self._worker.wait(2)) + last_words(self.log)
        return "stopped answering"

    def find_children(self) -> None:
        """Look for the processes that a solver has started. This takes milliseconds."""
        with contextlib.suppress(psutil.Error):
            self._family[1:] = self._family[0].children(recursive=True)

    def resident_bytes(self) -> int:
        """The memory of the worker and of the children last found."""
        total = 0
        for process in self._family:
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
        return total

    def kill(self) -> None:
        """End the group, and any child that has left it."""
        self.find_children()
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._guard.pid, signal.SIGKILL)
        for process in self._family:
            with contextlib.suppress(psutil.Error):
                process.kill()
        self._worker.wait()
        self._cleanup.close()
