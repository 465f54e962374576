"""Builds for outside solvers, which users define in a config, kept in a cache folder between runs.

A solver with a `source` in C or C++ is compiled. For a solver with a `commit`, that commit of this
project is extracted from git as a package that can be imported.
"""

import contextlib
import hashlib
import importlib.util
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from paretobench.errors import InputError
from paretobench.formats.atomic import replacing
from paretobench.formats.solvers import Solver

_PACKAGE = "paretobench"
_CPP_SUFFIXES = (".cpp", ".cc", ".cxx", ".c++", ".C")


class UnavailableError(Exception):
    """A solver cannot be built, or this machine lacks something that it needs."""


def builds_folder() -> Path:
    """Where programs and earlier commits are kept between runs."""
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", _PACKAGE)


def _output(command: list[str], folder: Path, lacking: str, failing: str = "") -> bytes:
    """Run a command in `folder`, and return its standard output.

    Raises UnavailableError with the message `lacking` if the program cannot be started, and with
    `failing` (by default also `lacking`) if it exits with an error.
    """
    try:
        return subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout
    except OSError as error:
        raise UnavailableError(f"{lacking} ({command[0]}: {error.strerror})") from error
    except subprocess.CalledProcessError as error:
        lines = error.stderr.decode(errors="replace").strip().splitlines()
        cause = next((line for line in lines if re.search("error:|undefined ref", line)), "")
        cause = cause or (lines[0] if lines else "it failed")
        raise UnavailableError(f"{failing or lacking} ({cause.strip()})") from error


def _with_own_headers(source: Path) -> dict[Path, bytes]:
    """The contents of a source file and, recursively, of the files in its `#include "..."`."""
    texts, waiting = {}, [source.resolve()]
    while waiting:
        path = waiting.pop()
        texts[path] = path.read_bytes()
        names = re.findall(rb'(?m)^\s*#\s*include\s*"([^"\0]+)"', texts[path])
        included = ((path.parent / os.fsdecode(name)).resolve() for name in names)
        waiting += [each for each in included if each.is_file() and each not in texts]
    return texts


def compiled(solver: Solver) -> Path:
    """The path of the solver's program, compiled by $CC or cc, or for C++ by $CXX or c++.

    The file's name holds a digest of the source, headers and compiler command, so a change to any
    of them compiles it again.
    """
    source = solver.folder / solver.source
    if not source.is_file():
        raise UnavailableError(f"there is no file {source}")
    is_cpp = source.suffix in _CPP_SUFFIXES
    variable, usual, language = ("CXX", "c++", "C++") if is_cpp else ("CC", "cc", "C")
    name, *flags = shlex.split(os.environ.get(variable, "")) or [usual]
    compiler = [name, *flags, "-O3"]
    text = b"".join(_with_own_headers(source).values())
    digest = hashlib.sha256(text + repr(compiler).encode()).hexdigest()[:12]
    program = builds_folder() / f"{source.stem}-{digest}"
    if not program.exists():
        with replacing(program) as draft:
            command = [*compiler, "-o", str(draft), str(source), "-lm"]
            lacking = f"it needs a {language} compiler for {source.name}"
            _output(command, solver.folder, lacking, f"{source.name} does not compile")
    return program


def executable(solver: Solver) -> Path:
    """The program to run: the compiled source if any, or else the first word of the command."""
    if solver.source:
        return compiled(solver)
    name = Path(solver.command[0].replace("{python}", sys.executable)).expanduser()
    found = shutil.which(solver.folder / name) or shutil.which(name)
    if not found:
        raise InputError(
            f"solver {solver.name!r}: no executable {str(name)!r} in {solver.folder} or on PATH"
        )
    return Path(found).absolute()


def _repository(solver: Solver) -> tuple[Path, str]:
    """The root of a git clone that has the solver's commit, and the commit's full hash."""
    query = ["git", "rev-parse", "--show-toplevel", f"{solver.commit}^{{commit}}"]
    for folder in (Path(__file__).parent, solver.folder, Path.cwd()):
        with contextlib.suppress(UnavailableError):
            top, commit = _output(query, folder, "").decode().splitlines()
            return Path(top), commit
    raise UnavailableError(f"it needs a git clone of this project with the commit {solver.commit}")


def _renamed(source: bytes, package: str) -> bytes:
    """The source of a module from an earlier commit, with `paretobench` replaced by `package`.

    Its named tuples get the package's name as a suffix. numba tells named tuples apart by name,
    and if two share one, calls with the second are slow.
    """
    tuples = re.findall(rb"(?m)^class (\w+)\(NamedTuple\)", source)
    source += b"".join(b'\n%s.__name__ += "paretobench"\n' % each for each in tuples)
    return re.sub(rb"\bparetobench\b", package.encode(), source)


def earlier_package(solver: Solver) -> str:
    """Extract the solver's commit into `builds_folder`, and return the name to import it by.

    With a package name of its own, the commit can be timed in the same worker as the current code.
    """
    repository, commit = _repository(solver)
    name = f"{_PACKAGE}_{commit[:12]}"
    if not (builds_folder() / name).exists():
        lacking = f"the commit {solver.commit} does not hold {_PACKAGE}"
        archive = _output(["git", "archive", commit, _PACKAGE], repository, lacking)
        builds_folder().mkdir(parents=True, exist_ok=True)
        with (
            tarfile.open(fileobj=io.BytesIO(archive)) as files,
            tempfile.TemporaryDirectory(dir=builds_folder()) as scratch,
        ):
            for member in files:
                if member.name.endswith(".py") and (file := files.extractfile(member)):
                    target = Path(scratch, member.name)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    target.write_bytes(_renamed(file.read(), name))
            if not (builds_folder() / name).exists():  # another worker may have been quicker
                Path(scratch, _PACKAGE).rename(builds_folder() / name)
    if not (builds_folder() / name / "primitives" / "switch.py").exists():
        raise UnavailableError(f"the commit {solver.commit} is older than release 0.1.0")
    return name


def why_unavailable(solver: Solver) -> str:
    """Build what the solver needs. Returns why it cannot run on this machine, or "" if it can."""
    for module in solver.needs:
        if not importlib.util.find_spec(module):
            return f"it needs {module}; run: pip install {module}"
    try:
        if solver.source:
            compiled(solver)
        if solver.commit:
            earlier_package(solver)
    except UnavailableError as error:
        return str(error)
    return ""
