"""Other people's solvers: finding them, and calling them inside the worker."""

import ast
import contextlib
import errno
import functools
import hashlib
import importlib
import importlib.util
import inspect
import math
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Container, Iterator, Sequence
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from paretobench.bench.planning.plan import Setting
from paretobench.bench.running.process import describe_exit, last_words
from paretobench.bench.solvers import builds
from paretobench.bench.solvers.placeholders import filled
from paretobench.errors import InputError, TooLargeError, UnsupportedError
from paretobench.formats.solvers import Solver, read_params, spelt
from paretobench.primitives.types import Points

UNTIMED = "it printed a time of 0, so this is the time of its whole process; print more digits"
MISSPELT = "this is the time of its whole process; its own would be a line such as 'seconds 0.25'"
_LONGEST_REPORT = 1 << 12


class Written(NamedTuple):
    """What an executable wrote to {out}, and what its row should say about its time."""

    text: bytes
    remark: str


class SolverError(Exception):
    """An executable broke the protocol."""


def _module_folders(solver: Solver) -> list[str]:
    return [str(solver.folder), str(Path.cwd())]


def _module_file(solver: Solver) -> Path:
    """Where the function's module is, found without running any of its code."""
    name = solver.function.partition(":")[0]
    package, *inner = name.split(".")
    spec = PathFinder.find_spec(package, _module_folders(solver)) or importlib.util.find_spec(
        package
    )
    for part in inner:
        spec = spec and PathFinder.find_spec(part, list(spec.submodule_search_locations or ()))
    if not spec or not spec.origin:
        raise InputError(
            f"solver {solver.name!r}: no module {name!r} in {solver.folder}, in the current "
            "folder or among the installed packages"
        )
    return Path(spec.origin)


def _executable(solver: Solver) -> Path:
    if solver.source:
        return builds.compiled(solver)
    name = Path(solver.command[0].replace("{python}", sys.executable)).expanduser()
    found = shutil.which(solver.folder / name) or shutil.which(name)
    if not found:
        raise InputError(
            f"solver {solver.name!r}: no executable {str(name)!r} in {solver.folder} or on PATH"
        )
    return Path(found).absolute()


def _imported_names(source: bytes) -> set[str]:
    """Every part of the dotted names in a module's import statements."""
    names: set[str] = set()
    with contextlib.suppress(SyntaxError, ValueError):  # its row will report the fault
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.alias):
                names.update(node.name.split("."))
            elif isinstance(node, ast.ImportFrom) and node.module:
                names.update(node.module.split("."))
    return names - {"paretobench"}


def _code_named_in(file: Path, folders: list[Path]) -> Iterator[Path]:
    """The modules and packages in `folders` that a file imports, and the libraries it names."""
    try:
        content = file.read_bytes()
    except OSError:
        return
    imported = _imported_names(content) if file.suffix == ".py" else set()
    for folder in folders:
        for name in sorted(imported):
            for pattern in (f"{name}.py", f"{name}.so", f"{name}.*.so", f"{name}/**/*.py"):
                yield from sorted(folder.glob(pattern))
        libraries = sorted([*folder.glob("*.so"), *folder.glob("*.so.*"), *folder.glob("*.dylib")])
        yield from (each for each in libraries if os.fsencode(each.name) in content)


def _with_own_code(solver: Solver, named: list[Path]) -> list[Path]:
    """The `named` files, and then the user's own code that they load, directly or not."""
    files = list(named)
    for file in files:  # grows as it is read
        beside = [file.parent] if file.suffix == ".py" or solver.folder in file.parents else []
        if file.parent.name in ("site-packages", "dist-packages"):  # other people's packages
            beside = []
        folders = [*map(Path, _module_folders(solver)), *beside]
        found = dict.fromkeys(each.resolve() for each in _code_named_in(file, folders))
        known = {each.resolve() for each in files}
        files += [each for each in found if each not in known]
    return files


def solver_version(solver: Solver) -> str:
    """A digest of the solver's definition, of the files that it names, and of its own code."""
    digest = hashlib.sha256(repr((solver.function, solver.command)).encode())
    if solver.commit:
        digest.update(f"{builds.earlier_package(solver)} {solver.algo}".encode())
    named = [_module_file(solver)] if solver.function else []
    named += [_executable(solver)] if solver.command else []
    named += filter(os.path.isfile, (solver.folder / word for word in solver.command[1:]))
    for path in _with_own_code(solver, named):
        with contextlib.suppress(OSError):  # a program may be executable, but not readable
            digest.update(path.read_bytes())
    return digest.hexdigest()[:8]


def _exact_only(solver: Solver, lacks: str) -> UnsupportedError:
    return UnsupportedError(f"{solver.name} takes no {lacks}, so it cannot approximate")


def _with_keywords(
    solver: Solver, function: Callable[..., Any], given: dict[str, Any]
) -> Callable[..., Any]:
    """The function with those of the instance's keywords that have a value."""
    given = {name: value for name, value in given.items() if value}
    taken: Container[str] = given
    with contextlib.suppress(ValueError):  # compiled functions may hide their signature
        taken = inspect.signature(function).parameters
    for name in given:
        if name not in taken:
            raise UnsupportedError(f"{solver.name} takes no argument {name}")
    return functools.partial(function, **given) if given else function


def _earlier_package(solver: Solver) -> ModuleType:
    """The commit, set to use its kernels from the first call on, as the worker does for today's."""
    sys.path[:] = dict.fromkeys([*sys.path, str(builds.builds_folder())])
    name = builds.earlier_package(solver)
    with contextlib.suppress(ImportError):  # older commits turn to kernels once this is loaded
        importlib.import_module(f"{name}.primitives.jit")
        importlib.import_module(f"{name}.primitives.switch").state.only = "kernels"
    return importlib.import_module(name)


def _earlier_function(solver: Solver, setting: Setting) -> Callable[..., Any]:
    """The public `pareto_sum` of an earlier commit."""
    package, weak = _earlier_package(solver), setting.mode == "weak"
    own = read_params(setting.own_params)
    return functools.partial(package.pareto_sum, algo=solver.algo, t=setting.t, weak=weak, **own)


def commit_batch(
    solver: Solver, setting: Setting, sets: Sequence[Points], limit: Any
) -> Callable[[int], tuple[float, Any]]:
    """Calls an earlier commit just as today's code is called."""
    function = _with_keywords(solver, _earlier_function(solver, setting), {"limit": limit})
    if limit is not None:
        function = functools.partial(function, return_witnesses="lazy")

    def run(count: int) -> tuple[float, Any]:
        start = time.perf_counter()
        try:
            for _ in range(count):
                answer = function(*sets)
        except ValueError as error:  # its classes of errors are its own
            kinds = {kind.__name__: kind for kind in (UnsupportedError, TooLargeError)}
            raise kinds.get(type(error).__name__, ValueError)(str(error)) from error
        return time.perf_counter() - start, answer if limit is None else answer[0]

    return run


def function_batch(
    solver: Solver, setting: Setting, sets: Sequence[Points], given: dict[str, Any]
) -> Callable[[int], tuple[float, Any]]:
    """Calls `function(*sets)` on copies of the sets, with the instance's keywords and its own."""
    sys.path[:] = dict.fromkeys(_module_folders(solver) + sys.path)
    module, _, name = solver.function.partition(":")
    function = getattr(importlib.import_module(module), name)
    options: dict[str, Any] = {}
    if setting.t is not None:
        options = {"t": setting.t, "mode": setting.mode}
        with contextlib.suppress(ValueError):  # compiled functions may hide their signature
            taken = inspect.signature(function).parameters
            if not any(each.kind is each.VAR_KEYWORD for each in taken.values()):
                options = {name: value for name, value in options.items() if name in taken}
        if "t" not in options:
            raise _exact_only(solver, "argument t")
    options |= read_params(setting.own_params)
    with contextlib.suppress(ValueError):
        try:
            inspect.signature(function).bind_partial(*sets)
        except TypeError:
            raise NotImplementedError(f"{solver.name} does not take {len(sets)} sets") from None
    package = _earlier_package(solver) if solver.commit else None
    function = _with_keywords(solver, function, given | {"package": package})

    def run(count: int) -> tuple[float, Any]:
        inputs = [[each.copy() for each in sets] for _ in range(count)]
        start = time.perf_counter()
        for copies in inputs:
            answer = function(*copies, **options)
        return time.perf_counter() - start, answer

    return run


def _reported(output: Path, word: str) -> str | None:
    """What follows `word` on the last line of the output that starts with it."""
    with output.open(errors="replace") as lines:
        found, fresh = None, True
        while piece := lines.readline(_LONGEST_REPORT):
            if fresh and (parts := piece.split(maxsplit=1))[:1] == [word]:
                found = "".join(parts[1:]).strip()
            fresh = piece.endswith("\n")
    return found


def _own_seconds(output: Path) -> float | None:
    text = _reported(output, "seconds")
    if text is None:
        return None
    with contextlib.suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise SolverError(f"it printed 'seconds {text[:40]}', which is not a time")


def _remark_on_time(output: Path, seconds: float | None) -> str:
    if seconds is not None:
        return UNTIMED * (seconds == 0)
    with output.open("rb") as lines:
        pieces = iter(lambda: lines.readline(_LONGEST_REPORT), b"")
        return MISSPELT * any(re.match(rb"(?i)\s*seconds\W*\d", piece) for piece in pieces)


def command_batch(
    solver: Solver, setting: Setting, p: Points, q: Points, scratch: Path
) -> Callable[[int], tuple[float, Any]]:
    """Runs the executable once, however many calls are asked for."""
    from paretobench.formats.points import write_front

    if setting.t is not None and not any("{t}" in word for word in solver.command):
        raise _exact_only(solver, "placeholder {t}")
    files = {name: scratch / f"{name}.txt" for name in ("p", "q", "out", "stdout", "stderr")}
    write_front(files["p"], p)
    write_front(files["q"], q)
    package = builds.earlier_package(solver) if solver.commit else "paretobench"
    values = {name: spelt(value) for name, value in read_params(setting.own_params).items()}
    values |= {name: str(files[name]) for name in ("p", "q", "out")}
    values |= {"t": str(setting.t or 0), "mode": setting.mode}
    values |= {"package": package, "python": sys.executable}
    environment = dict(os.environ)
    if solver.commit:
        environment["PYTHONPATH"] = os.pathsep.join([*sys.path, str(builds.builds_folder())])
    if solver.fresh:
        environment["NUMBA_CACHE_DIR"] = str(scratch / "kernels")
    command = [str(_executable(solver)), *(filled(word, values) for word in solver.command[1:])]
    folder = solver.folder if solver.folder.is_dir() else None  # a cluster node may lack it

    def run(count: int) -> tuple[float, Any]:
        files["out"].unlink(missing_ok=True)
        shutil.rmtree(scratch / "kernels", ignore_errors=True)
        with files["stdout"].open("wb") as stdout, files["stderr"].open("wb") as stderr:
            start = time.perf_counter()
            code = subprocess.call(
                command, stdout=stdout, stderr=stderr, cwd=folder, env=environment
            )
            elapsed = time.perf_counter() - start
        if not shutil.disk_usage(scratch).free:  # an answer that is cut off would count as wrong
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        if (reason := _reported(files["stdout"], "unsupported")) is not None:
            raise UnsupportedError(reason or f"{solver.name} does not take this instance")
        if code:
            raise SolverError(f"it {describe_exit(code)}{last_words(files['stderr'])}")
        if not files["out"].exists():
            raise SolverError("it wrote nothing to {out}")
        seconds = _own_seconds(files["stdout"])
        written = Written(files["out"].read_bytes(), _remark_on_time(files["stdout"], seconds))
        return (seconds or elapsed) * count, written

    return run
