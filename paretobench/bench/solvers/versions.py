"""The version of an outside solver, which a user defines in a config as a function or a command.

The version is a digest of the solver's definition and of the user's code that it loads. Every row
records it, so that a run does not count the rows of an edited solver as finished.
"""

import ast
import contextlib
import hashlib
import importlib.util
import os
from collections.abc import Iterator
from importlib.machinery import PathFinder
from pathlib import Path

from paretobench.bench.solvers import builds
from paretobench.errors import InputError
from paretobench.formats.solvers import Solver


def _module_file(solver: Solver, function: str) -> Path:
    """The file that holds one of the solver's `module:function`s, found without importing it."""
    name = function.partition(":")[0]
    package, *inner = name.split(".")
    folders = list(map(str, solver.module_folders))
    spec = PathFinder.find_spec(package, folders) or importlib.util.find_spec(package)
    for part in inner:
        spec = spec and PathFinder.find_spec(part, list(spec.submodule_search_locations or ()))
    if not spec or not spec.origin:
        raise InputError(
            f"solver {solver.name!r}: no module {name!r} in {solver.folder}, in the current "
            "folder or among the installed packages"
        )
    return Path(spec.origin)


def _imported_names(source: bytes) -> set[str]:
    """The names in a module's import statements, split at dots: `import a.b` gives a and b."""
    names: set[str] = set()
    with contextlib.suppress(SyntaxError, ValueError):  # running the solver reports the error
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.alias):
                names.update(node.name.split("."))
            elif isinstance(node, ast.ImportFrom) and node.module:
                names.update(node.module.split("."))
    return names - {"paretobench"}


def _code_named_in(file: Path, folders: list[Path]) -> Iterator[Path]:
    """The code in `folders` that `file` may load.

    That is the modules and packages that a Python file imports, and the shared libraries whose
    names occur anywhere in the file's bytes.
    """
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
    """The `named` files, followed by the user's code that they load, directly or indirectly."""
    files = list(named)
    for file in files:  # a breadth-first search: the loop appends to `files`
        beside = [file.parent] if file.suffix == ".py" or solver.folder in file.parents else []
        if file.parent.name in ("site-packages", "dist-packages"):  # installed, not the user's
            beside = []
        folders = [*solver.module_folders, *beside]
        found = dict.fromkeys(each.resolve() for each in _code_named_in(file, folders))
        known = {each.resolve() for each in files}
        files += [each for each in found if each not in known]
    return files


def solver_version(solver: Solver) -> str:
    """A digest of the solver's definition, the files that it names, and the code that they load."""
    digest = hashlib.sha256(repr((solver.function, solver.command)).encode())
    if solver.commit:
        digest.update(f"{builds.earlier_package(solver)} {solver.algo}".encode())
    digest.update(solver.prepare.encode())
    named = [_module_file(solver, each) for each in (solver.function, solver.prepare) if each]
    named += [builds.executable(solver)] if solver.command else []
    named += filter(os.path.isfile, (solver.folder / word for word in solver.command[1:]))
    for path in _with_own_code(solver, named):
        with contextlib.suppress(OSError):  # a program may be executable, but not readable
            digest.update(path.read_bytes())
    return digest.hexdigest()[:8]
