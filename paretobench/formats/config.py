"""Benchmark configs: TOML, one table per experiment. docs/formats.md lists the keys."""

import codecs
import math
import os
import re
import tomllib
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from paretobench.algorithms.parameters import check_parameters
from paretobench.algorithms.registry import ALGORITHMS
from paretobench.errors import InputError, known_name, unknown
from paretobench.formats import quantities
from paretobench.formats.families import ALL_FAMILIES, COLLECTED, CORRELATIONS, FAMILIES
from paretobench.formats.streams import LONGEST_LINE

FORMAT_VERSION = 1
MODEL_MODES = ("relative", "additive", "points", "rounded")
"""For whole models. Their t is epsilon, a share of the spans, or a number of points."""
MODES = ("exact", "weak", "strong", *MODEL_MODES)
PARAMETERS = ("scale", "alpha", "prime", "beta", "inner")
SHARED_KEYS = ("seed", "timeout", "memory", "repeat", "budget")
"""At the top of a config, these are the defaults of all its experiments."""


@dataclass(frozen=True)
class Experiment:
    """One grid of instances and settings. An empty tuple or None stands for the default."""

    name: str = ""
    family: tuple[str, ...] = FAMILIES
    n: tuple[int, ...] = ()
    count: int = 1
    """Instances of each family, size and variant."""
    seed: int = 0
    spread: tuple[float, ...] = ()
    noise: tuple[int, ...] = ()
    real: tuple[bool, ...] = (False,)
    nodes: int | None = None
    synthetic: bool = False
    algo: tuple[str, ...] = ()
    t: tuple[float, ...] = ()
    mode: tuple[str, ...] = ()
    scale: tuple[int, ...] = ()
    alpha: tuple[float, ...] = ()
    prime: tuple[int, ...] = ()
    beta: tuple[float, ...] = ()
    inner: tuple[str, ...] = ()
    keep_points: bool = False
    timeout: float = 10.0
    memory: int | None = None
    repeat: int | None = None
    budget: float | None = None
    period: tuple[int, ...] = ()
    ratio: tuple[float, ...] = ()
    objectives: tuple[int, ...] = ()
    terms: tuple[int, ...] = ()
    correlation: tuple[str, ...] = ()
    weights: tuple[int, ...] = ()
    capacity: tuple[float, ...] = ()
    items: str = ""
    """A knapsack in Pisinger's format, in place of the random ones."""
    collection: str = ""
    """A file of other people's instances, in place of the families."""
    perturbed: tuple[float, ...] = ()
    shift: tuple[float, ...] = ()
    options: tuple[int, ...] = ()
    cases: tuple[str, ...] = ()
    """The names of the instances to take from a collection."""


@dataclass(frozen=True)
class Solver:
    """Someone else's algorithm: `module:function`, an argument list, or an earlier commit."""

    name: str
    folder: Path
    """The config's folder: modules are looked for there, and commands start there."""
    function: str = ""
    command: tuple[str, ...] = ()
    source: str = ""
    """A C file, whose program takes the place of the command's first word."""
    commit: str = ""
    algo: str = "auto"
    """Which of that commit's algorithms."""
    needs: tuple[str, ...] = ()
    """The modules without which it is skipped."""
    fresh: bool = False
    """Whether each call of the command starts with an empty cache of kernels."""


@dataclass(frozen=True)
class Config:
    """A config file. Several experiments have one name where it holds an array of tables."""

    name: str = ""
    experiments: tuple[Experiment, ...] = (Experiment(),)
    solvers: Mapping[str, Solver] = field(default_factory=dict)
    tables: bool = False
    """Whether `reproduce` writes a table for each experiment in place of the figures."""

    def select(self, names: Sequence[str]) -> "Config":
        """Only the experiments called `names`, or all of them if there are none."""
        known = list(dict.fromkeys(each.name for each in self.experiments))
        if names and not self.name:
            raise InputError("--experiment needs --config")
        names = [known_name("experiment", name, known) for name in names]
        chosen = tuple(each for each in self.experiments if not names or each.name in names)
        return replace(self, experiments=chosen)


Check = Callable[[Any], Any]


def _one_of(what: str, known: Collection[str]) -> Check:
    return lambda value: known_name(what, value, known)


def _whole(least: int) -> Check:
    def check(value: Any) -> int:
        if type(value) not in (int, float) or not least <= value < 2**63 or value != int(value):
            raise InputError(f"expected a whole number of at least {least}, not {value!r}")
        return int(value)

    return check


def _positive(value: Any) -> float:
    if type(value) not in (int, float) or not 0 < value < math.inf:
        raise InputError(f"expected a positive number, not {value!r}")
    return int(value) if value == int(value) and value < 2**63 else float(value)


def _share(value: Any) -> float:
    if _positive(value) > 1:
        raise InputError(f"expected a share of at most 1, such as 0.5 for half, not {value!r}")
    return _positive(value)


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"expected true or false, not {value!r}")
    return value


def _text(value: Any) -> str:
    if not isinstance(value, str) or not value or "\0" in value:
        raise InputError(f"expected the name of a file, not {value!r}")
    return value


def _parameter(name: str) -> Check:
    owner = next(each for each in ALGORITHMS.values() if name in each.parameters)
    return lambda value: check_parameters(owner, {name: value})[name]


def _each(check: Check) -> Check:
    def check_all(value: Any) -> tuple[Any, ...]:
        values = value if isinstance(value, list | tuple) else [value]
        if not values:
            raise InputError("the list is empty")
        return tuple(dict.fromkeys(map(check, values)))

    return check_all


def _checks(solvers: Collection[str]) -> dict[str, Check]:
    return {
        "family": _each(_one_of("family", ALL_FAMILIES)),
        "n": _each(_whole(1)),
        "count": _whole(1),
        "seed": _whole(0),
        "spread": _each(_positive),
        "noise": _each(_whole(0)),
        "perturbed": _each(_share),
        "shift": _each(_positive),
        "period": _each(_whole(1)),
        "ratio": _each(_positive),
        "objectives": _each(_whole(2)),
        "terms": _each(_whole(1)),
        "correlation": _each(_one_of("correlation", CORRELATIONS)),
        "weights": _each(_whole(1)),
        "capacity": _each(_share),
        "options": _each(_whole(1)),
        "cases": _each(str),
        "items": _text,
        "collection": _text,
        "real": _each(_flag),
        "nodes": _whole(1),
        "synthetic": _flag,
        "algo": _each(_one_of("algorithm", [*ALGORITHMS, *solvers])),
        "t": _each(_positive),
        "mode": _each(_one_of("mode", MODES)),
        **{name: _each(_parameter(name)) for name in PARAMETERS},
        "keep_points": _flag,
        "timeout": quantities.seconds,
        "memory": quantities.size,
        "repeat": _whole(1),
        "budget": quantities.seconds,
    }


@contextmanager
def _inside(place: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error


def _table(value: Any, keys: Collection[str] | None = None) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"expected a table, not {value!r}")
    if keys is not None:
        for key in value:
            if key not in keys:
                raise InputError(unknown("key", key, keys))
    return value


def updated(
    base: Experiment, values: dict[str, Any], solvers: Collection[str] = (), prefix: str = ""
) -> Experiment:
    """`base` with checked `values`, from a table or from flags. Errors name `prefix` + key."""
    checks = _checks(solvers)
    checked = {}
    for key, value in _table(values, checks).items():
        with _inside(prefix + key):
            checked[key] = checks[key](value)
    experiment = replace(base, **checked)
    if not experiment.t and set(experiment.mode) - {"exact"}:
        raise InputError(f"the weak and strong modes need {prefix}t, and so do those for models")
    return experiment


def _solver(name: str, table: Any, folder: Path) -> Solver:
    if name in ALGORITHMS or not name.strip() or not name.isprintable():
        raise InputError("the name is empty, unprintable or that of a built-in algorithm")
    _table(table, ("function", "command", "source", "commit", "algo", "needs", "fresh"))
    if {"function", "command"} <= {*table} or not {"function", "command", "commit"} & {*table}:
        raise InputError("give either function or command, or commit")
    texts = {
        key: str(table[key]) for key in ("function", "source", "commit", "algo") if key in table
    }
    if not re.fullmatch(r"\w+(\.\w+)*:\w+", function := texts.get("function", "a:b")):
        raise InputError(f"function must look like 'module:function', not {function!r}")
    if not re.fullmatch(r"\w[\w./~^-]*", commit := texts.get("commit", "a")):
        raise InputError(f"commit must be a hash, tag or branch, not {commit!r}")
    if ("source" in table and "command" not in table) or (
        "algo" in table and "commit" not in table
    ):
        raise InputError("source goes with command, and algo with commit")
    needs = _each(str)(table["needs"]) if "needs" in table else ()
    if not all(map(str.isidentifier, needs)):
        raise InputError("needs must list the names of Python packages")
    command = _command(table["command"]) if "command" in table else ()
    fresh = _flag(table.get("fresh", False))
    return Solver(name, folder, command=command, needs=needs, fresh=fresh, **texts)


def _command(command: Any) -> tuple[str, ...]:
    if not isinstance(command, list) or not all(isinstance(word, str) for word in command):
        raise InputError("command must be a list of strings; no shell splits it")
    for placeholder in ("{p}", "{q}", "{out}"):
        if not any(placeholder in word for word in command[1:]):
            raise InputError(f"the command's arguments lack {placeholder}")
    return tuple(command)


def _beside(config: Path, name: str) -> str:
    return str(config.parent / os.path.expanduser(os.path.expandvars(name)))


def _parse(document: dict[str, Any], path: Path) -> Config:
    with _inside("format_version"):
        version = _whole(1)(document.get("format_version", FORMAT_VERSION))
    if version != FORMAT_VERSION:
        raise InputError(
            f"config format {version!r}, but this paretobench reads format {FORMAT_VERSION}"
        )
    _table(document, ("format_version", "experiments", "solvers", "tables", *SHARED_KEYS))
    shared = updated(Experiment(), {key: document[key] for key in SHARED_KEYS if key in document})
    solvers = {}
    for name, table in _table(document.get("solvers", {})).items():
        with _inside(f"solver {name!r}"):
            solvers[name] = _solver(name, table, path.resolve().parent)
    experiments = []
    for name, tables in _table(document.get("experiments", {})).items():
        with _inside(f"experiment {name!r}"):
            for table in tables if isinstance(tables, list) else [tables]:
                found = updated(replace(shared, name=name), table, solvers)
                if found.items:
                    found = replace(found, items=_beside(path, found.items), family=("knapsack",))
                if found.collection:
                    place = _beside(path, found.collection)
                    as_models = found.family in (("river",), ("best-items",))
                    found = replace(
                        found, collection=place, family=found.family if as_models else (COLLECTED,)
                    )
                experiments.append(found)
    if not experiments and not solvers:
        raise InputError("no [experiments.NAME] or [solvers.NAME] table")
    with _inside("tables"):
        tables = _flag(document.get("tables", False))
    return Config(path.stem, tuple(experiments or [shared]), solvers, tables)


def shipped_configs() -> dict[str, Path]:
    """The configs that come with the package: inside it in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    folder = package / "configs" if (package / "configs").is_dir() else package.parent / "configs"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def load_config(name: str | Path) -> Config:
    """The shipped config of that name, or else the file at that path."""
    shipped = shipped_configs()
    path = shipped.get(str(name), Path(name))
    if not path.exists() and not path.suffix:
        raise InputError(unknown("config", str(name), shipped))
    with path.open("rb") as file:
        data = file.read(LONGEST_LINE + 1)
    if len(data) > LONGEST_LINE:
        raise InputError(f"{path}: not a config: it is larger than {LONGEST_LINE >> 20} MiB")
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    with _inside(path):
        try:
            document = tomllib.loads(data.decode("utf-16" if wide else "utf-8-sig"))
        except UnicodeDecodeError as error:
            raise InputError("not a config: it is not UTF-8 text") from error
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"not valid TOML: {error}") from error
        return _parse(document, path)
