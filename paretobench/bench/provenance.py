"""Which code and which machine a row was measured with."""

import contextlib
import hashlib
import importlib.metadata
import platform
import subprocess
import sys
from pathlib import Path

import paretobench

MEASURED_FOLDERS = ("primitives", "algorithms", "core")


def code_version() -> str:
    """The package's version and a digest of the source that a timed call runs."""
    package = Path(paretobench.__file__).parent
    digest = hashlib.sha256()
    for folder in MEASURED_FOLDERS:
        for path in sorted((package / folder).rglob("[!.]*.py")):
            digest.update(path.read_bytes())
    return f"{paretobench.__version__}+{digest.hexdigest()[:8]}"


def _cpu() -> str:
    with contextlib.suppress(OSError, StopIteration, subprocess.SubprocessError):
        if sys.platform == "darwin":
            query = ["sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(query, text=True).strip()
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        return next(line for line in lines if line.startswith("model name")).split(":")[1].strip()
    return platform.machine()


def describe_process() -> dict[str, str]:
    """The provenance columns of rows that this process measures."""
    import flint

    return {
        "code_version": code_version(),
        "host": platform.node(),
        "cpu": _cpu(),
        "python": platform.python_version(),
        "numpy": importlib.metadata.version("numpy"),
        "numba": importlib.metadata.version("numba"),
        "flint": f"{flint.__FLINT_VERSION__} (python-flint {flint.__version__})",
    }
