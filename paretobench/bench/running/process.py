"""Starting a worker process, and ending it with all its children even if the runner is killed."""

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

from paretobench.bench.running.protocol import SharedState
from paretobench.bench.solvers.programs import describe_exit
from paretobench.errors import InputError

_ONE_THREAD = {
    f"{library}_NUM_THREADS": "1"
    for library in ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMEXPR", "NUMBA", "RAYON", "JULIA")
} | {"VECLIB_MAXIMUM_THREADS": "1"}

# The guard leads the worker's process group, and kills it when its own input closes. That happens
# when the runner dies, even by SIGKILL.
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
            self.connection, worker_end = multiprocessing.Pipe()
            stack.enter_context(self.connection)
            with worker_end, tempfile.TemporaryFile() as shared, self.log.open("ab") as log:
                shared.write(bytes(SharedState()))
                shared.flush()
                self.shared = SharedState.in_file(shared.fileno())
                descriptors = worker_end.fileno(), shared.fileno()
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
            self._processes = [psutil.Process(self._worker.pid)]
            self._cleanup = stack.pop_all()

    def has_ended(self) -> bool:
        return self._worker.poll() is not None

    def cause_of_death(self) -> str:
        """How the worker ended, once its connection has broken."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            return describe_exit(self._worker.wait(2), self.log)
        return "stopped answering"

    def find_children(self) -> None:
        """Look for the processes that a solver has started. This takes milliseconds."""
        with contextlib.suppress(psutil.Error):
            self._processes[1:] = self._processes[0].children(recursive=True)

    def resident_bytes(self) -> int:
        """The memory of the worker and of the children last found."""
        total = 0
        for process in self._processes:
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
        return total

    def kill(self) -> None:
        """End the process group, and any child that has left it."""
        self.find_children()
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._guard.pid, signal.SIGKILL)
        for process in self._processes:
            with contextlib.suppress(psutil.Error):
                process.kill()
        self._worker.wait()
        self._cleanup.close()
