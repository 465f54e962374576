"""What some outside solvers need first: a compiled source, or an earlier commit of this project."""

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
    """A command's output. The error says `lacking` if it is missing, and `failing` if it fails."""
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
    """The text of a source file, and of the files beside it that it includes in quotes."""
    texts, waiting = {}, [source.resolve()]
    while waiting:
        path = waiting.pop()
        texts[path] = path.read_bytes()
        names = re.findall(rb'(?m)^\s*#\s*include\s*"([^"\0]+)"', texts[path])
        included = ((path.parent / os.fsdecode(name)).resolve() for name in names)
        waiting += [each for each in included if each.is_file() and each not in texts]
    return texts


def compiled(solver: Solver) -> Path:
    """The program made from the solver's source: by $CC or cc, or for C++ by $CXX or c++."""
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
    """The program that stands for the first word of the solver's command."""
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
    """A clone that has the commit, and the commit's full name."""
    query = ["git", "rev-parse", "--show-toplevel", f"{solver.commit}^{{commit}}"]
    for folder in (Path(__file__).parent, solver.folder, Path.cwd()):
        with contextlib.suppress(UnavailableError):
            top, commit = _output(query, folder, "").decode().splitlines()
            return Path(top), commit
    raise UnavailableError(f"it needs a git clone of this project with the commit {solver.commit}")


def _renamed(source: bytes, package: str) -> bytes:
    """A module of an earlier commit, under names that do not clash with today's.

    numba tells named tuples apart by their names, and is slow to call whichever came second.
    """
    tuples = re.findall(rb"(?m)^class (\w+)\(NamedTuple\)", source)
    source += b"".join(b'\n%s.__name__ += "paretobench"\n' % each for each in tuples)
    return re.sub(rb"\bparetobench\b", package.encode(), source)


def earlier_package(solver: Solver) -> str:
    """The name under which the solver's commit can be imported from `builds_folder`.

    Under a name of its own it runs in the same worker, and on the same clock, as today's code.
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
    """Build what the solver needs. Returns what is lacking, or ""."""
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
