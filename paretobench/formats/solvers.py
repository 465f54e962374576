"""The tables `[solvers.NAME]` of a config. docs/solvers.md lists the keys."""

import itertools
import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from paretobench.algorithms.registry import ALGORITHMS
from paretobench.errors import InputError
from paretobench.formats.config_values import as_table, each_of, flag, inside

PLACEHOLDERS = ("p", "q", "out", "t", "mode", "package", "python")
_RESERVED = (*PLACEHOLDERS, "limit", "objectives", "steps")
_TEXT_KEYS = ("function", "prepare", "source", "commit", "algo")
_KEYS = (*_TEXT_KEYS, "command", "needs", "fresh", "params")


@dataclass(frozen=True)
class Solver:
    """Someone else's algorithm: `module:function`, an argument list, or an earlier commit."""

    name: str
    folder: Path
    """The config's folder: modules are looked for there, and commands start there."""
    function: str = ""
    prepare: str = ""
    """A `module:function` that turns the sets into the function's arguments, off the clock."""
    command: tuple[str, ...] = ()
    source: str = ""
    """A C or C++ file, whose program takes the place of the command's first word."""
    commit: str = ""
    algo: str = "auto"
    """Which of that commit's algorithms."""
    needs: tuple[str, ...] = ()
    """The modules without which it cannot run."""
    fresh: bool = False
    """Whether each call of the command starts with an empty cache of kernels."""
    params: tuple[tuple[str, tuple[Any, ...]], ...] = ()
    """Its own parameters, each with the values to try."""
    optional: bool = False
    """Whether a run that cannot build it may still succeed, as with a shipped config's rivals."""

    @property
    def module_folders(self) -> list[Path]:
        """Where its function's module is looked for, before the installed packages."""
        return [self.folder, Path.cwd()]

    def sweep(self) -> list[str]:
        """Each combination of its parameters, as the column `params` holds it.

        >>> Solver("mine", Path(), params=(("block", (8, 32)),)).sweep()
        ['{"block":8}', '{"block":32}']
        """
        axes = [[(name, value) for value in values] for name, values in sorted(self.params)]
        return [
            json.dumps(dict(chosen), separators=(",", ":")) if chosen else ""
            for chosen in itertools.product(*axes)
        ]


def read_params(cell: str) -> dict[str, Any]:
    """The parameters in a cell of the column `params`."""
    try:
        return dict(json.loads(cell or "{}"))
    except (ValueError, TypeError):
        raise InputError(f"params should be a JSON object, not {cell[:40]!r}") from None


def spelt(value: Any) -> str:
    """A parameter's value as a command gets it, and as tables show it."""
    return value if isinstance(value, str) else json.dumps(value)


def params_in_words(cell: str) -> str:
    """As in `block=8 order=rows`."""
    return " ".join(f"{name}={spelt(value)}" for name, value in read_params(cell).items())


def _value(value: Any) -> Any:
    is_text = isinstance(value, str) and value.isprintable()
    if not is_text and not (isinstance(value, int | float) and abs(value) < math.inf):
        raise InputError(f"expected a number, a line of text, true or false, not {value!r}")
    return value


def _params(table: Any) -> tuple[tuple[str, tuple[Any, ...]], ...]:
    found = []
    for name, values in as_table(table).items():
        if not name.isidentifier() or name in _RESERVED:
            raise InputError(f"{name!r} is not a plain word, or is one of {', '.join(_RESERVED)}")
        with inside(name):
            found.append((name, each_of(_value)(values)))
    return tuple(found)


def read_solver(name: str, table: Any, folder: Path) -> Solver:
    if name in ALGORITHMS or not name.strip() or not name.isprintable():
        raise InputError("the name is empty, unprintable or that of a built-in algorithm")
    as_table(table, _KEYS)
    if {"function", "command"} <= {*table} or not {"function", "command", "commit"} & {*table}:
        raise InputError("give either function or command, or commit")
    texts = {key: str(table[key]) for key in _TEXT_KEYS if key in table}
    for key in ("function", "prepare"):
        if key in texts and not re.fullmatch(r"\w+(\.\w+)*:\w+", texts[key]):
            raise InputError(f"{key} must look like 'module:function', not {texts[key]!r}")
    if "prepare" in table and "function" not in table:
        raise InputError("prepare goes with function")
    if not re.fullmatch(r"\w[\w./~^-]*", commit := texts.get("commit", "a")):
        raise InputError(f"commit must be a hash, tag or branch, not {commit!r}")
    if ("source" in table and "command" not in table) or (
        "algo" in table and "commit" not in table
    ):
        raise InputError("source goes with command, and algo with commit")
    needs = each_of(str)(table["needs"]) if "needs" in table else ()
    if not all(map(str.isidentifier, needs)):
        raise InputError("needs must list the names of Python packages")
    command = _command(table["command"]) if "command" in table else ()
    fresh = flag(table.get("fresh", False))
    with inside("params"):
        params = _params(table.get("params", {}))
    given: dict[str, Any] = {"command": command, "needs": needs, "fresh": fresh, "params": params}
    given.update(texts)
    return Solver(name, folder, **given)


def _command(command: Any) -> tuple[str, ...]:
    if not isinstance(command, list) or not all(isinstance(word, str) for word in command):
        raise InputError("command must be a list of strings; no shell splits it")
    for placeholder in ("{p}", "{q}", "{out}"):
        if not any(placeholder in word for word in command[1:]):
            raise InputError(f"the command's arguments lack {placeholder}")
    return tuple(command)
