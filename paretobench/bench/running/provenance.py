"""Which code and which machine a row was measured with."""

import contextlib
import hashlib
import importlib.metadata
import platform
import re
import subprocess
import sys
from pathlib import Path

import paretobench

TIMED_CODE = (
    *("primitives/", "algorithms/", "core/", "models/"),
    *("bench/solvers/builtin.py", "bench/solvers/calls.py"),
    *("tables/decimals.py", "tables/frames.py", "tables/model_tables.py", "tables/names.py"),
    *("tables/objects.py", "tables/selection.py", "tables/table.py"),
)
"""The folders and files that a timed call can run. A test traces calls to confirm it."""
_COMMENT_OR_DOCSTRING = re.compile(r'(?ms)^ *""".*?"""$|(?:^ *|  )# [^\n]*')


def code_version(package: Path = Path(paretobench.__file__).parent) -> str:
    """The package's version and a digest of the timed code, without comments and docstrings."""
    digest = hashlib.sha256()
    for path in sorted(package.rglob("[!.]*.py")):
        if path.relative_to(package).as_posix().startswith(TIMED_CODE):
            code = _COMMENT_OR_DOCSTRING.sub("", path.read_text(encoding="utf-8"))
            digest.update("\n".join(filter(None, code.splitlines())).encode())
    return f"{paretobench.__version__}+{digest.hexdigest()[:8]}"


def cpu_name(cpuinfo: str) -> str:
    """The first CPU of a text like /proc/cpuinfo, named so that generations differ."""
    fields: dict[str, str] = dict(re.findall(r"(?m)^(.+?)[ \t]*: (.*)$", cpuinfo.split("\n\n")[0]))
    name = fields["model name"].strip()
    # Virtual machines give CPUs of all ages one name without a number, such as "AMD EPYC".
    if re.search(r"\d{3}", name) or not {"cpu family", "model"} <= fields.keys():
        return name
    return f"{name} (family {fields['cpu family']}, model {fields['model']})"


def this_cpu() -> str:
    with contextlib.suppress(OSError, KeyError, subprocess.SubprocessError):
        if sys.platform == "darwin":
            query = ["sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(query, text=True).strip()
        return cpu_name(Path("/proc/cpuinfo").read_text())
    return platform.machine()


def describe_process() -> dict[str, object]:
    """The provenance columns of rows that this process measures."""
    import flint

    from paretobench.primitives.polynomials import has_fast_fft

    return {
        "code_version": code_version(),
        "host": platform.node(),
        "cpu": this_cpu(),
        "python": platform.python_version(),
        "numpy": importlib.metadata.version("numpy"),
        "numba": importlib.metadata.version("numba"),
        "flint": f"{flint.__FLINT_VERSION__} (python-flint {flint.__version__})",
        "fast_fft": None if has_fast_fft() is None else int(bool(has_fast_fft())),
    }
