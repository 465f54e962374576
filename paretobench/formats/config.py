"""Benchmark configs: TOML, one table per experiment. docs/formats.md lists the keys."""

import os
import tomllib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from paretobench.algorithms.parameters import check_parameters
from paretobench.algorithms.registry import ALGORITHMS
from paretobench.errors import InputError, known_name, unknown
from paretobench.formats import quantities
from paretobench.formats.config_values import (
    Check,
    as_table,
    comma_list,
    each_of,
    file_name,
    flag,
    inside,
    one_of,
    positive,
    share,
    whole,
)
from paretobench.formats.families import ALL_FAMILIES, COLLECTED, CORRELATIONS, FAMILIES
from paretobench.formats.solvers import Solver, read_solver
from paretobench.tables.streams import LONGEST_LINE, encoding_of

FORMAT_VERSION = 1
MODEL_MODES = ("relative", "additive", "points", "rounded")
"""For whole models. Their t is epsilon, a share of the spans, or a number of points."""
MODES = ("exact", "weak", "strong", *MODEL_MODES)
PARAMETERS = ("scale", "alpha", "prime", "beta", "inner", "terms")
SHARED_KEYS = ("seed", "timeout", "memory", "repeat", "budget", "in_turns")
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
    in_turns: bool = False
    """Whether the rows of an instance take their samples in rounds, one each."""
    period: tuple[int, ...] = ()
    ratio: tuple[float, ...] = ()
    objectives: tuple[int, ...] = ()
    terms: tuple[int, ...] = ()
    """The numbers in the key `terms`: how many sets a generated sum has."""
    cdxz_terms: tuple[str, ...] = ()
    """The words in the key `terms`: CDXZ's parameter of that name."""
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

    def values_of(self, parameter: str) -> tuple[Any, ...]:
        """The values to try for one of the algorithms' PARAMETERS."""
        return self.cdxz_terms if parameter == "terms" else tuple(getattr(self, parameter))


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
        names = [name for text in names for name in comma_list(text, known)]
        names = [known_name("experiment", name, known) for name in names]
        chosen = tuple(each for each in self.experiments if not names or each.name in names)
        return replace(self, experiments=chosen)


def _parameter(name: str) -> Check:
    owner = next(each for each in ALGORITHMS.values() if name in each.parameters)
    return lambda value: check_parameters(owner, {name: value})[name]


def _terms(value: Any) -> Any:
    return _parameter("terms")(value) if isinstance(value, str) else whole(1)(value)


def _checks(solvers: Collection[str]) -> dict[str, Check]:
    return {
        "family": each_of(one_of("family", ALL_FAMILIES)),
        "n": each_of(whole(1)),
        "count": whole(1),
        "seed": whole(0),
        "spread": each_of(positive),
        "noise": each_of(whole(0)),
        "perturbed": each_of(share),
        "shift": each_of(positive),
        "period": each_of(whole(1)),
        "ratio": each_of(positive),
        "objectives": each_of(whole(2)),
        "correlation": each_of(one_of("correlation", CORRELATIONS)),
        "weights": each_of(whole(1)),
        "capacity": each_of(share),
        "options": each_of(whole(1)),
        "cases": each_of(str),
        "items": file_name,
        "collection": file_name,
        "real": each_of(flag),
        "nodes": whole(1),
        "synthetic": flag,
        "algo": each_of(one_of("algorithm", [*ALGORITHMS, *solvers])),
        "t": each_of(positive),
        "mode": each_of(one_of("mode", MODES)),
        **{name: each_of(_parameter(name)) for name in PARAMETERS},
        "terms": each_of(_terms),
        "keep_points": flag,
        "timeout": quantities.seconds,
        "memory": quantities.size,
        "repeat": whole(1),
        "budget": quantities.seconds,
        "in_turns": flag,
    }


def updated(
    base: Experiment, values: dict[str, Any], solvers: Collection[str] = (), prefix: str = ""
) -> Experiment:
    """`base` with checked `values`, from a table or from flags. Errors name `prefix` + key."""
    checks = _checks(solvers)
    checked = {}
    for key, value in as_table(values, checks).items():
        with inside(prefix + key):
            checked[key] = checks[key](value)
    terms = checked.pop("terms", ())
    checked["terms"] = tuple(each for each in terms if isinstance(each, int)) or base.terms
    checked["cdxz_terms"] = (
        tuple(each for each in terms if isinstance(each, str)) or base.cdxz_terms
    )
    experiment = replace(base, **checked)
    if not experiment.t and set(experiment.mode) - {"exact"}:
        raise InputError(f"the weak and strong modes need {prefix}t, and so do those for models")
    return experiment


def _beside(config: Path, name: str) -> str:
    return str(config.parent / os.path.expanduser(os.path.expandvars(name)))


def _parse(document: dict[str, Any], path: Path) -> Config:
    with inside("format_version"):
        version = whole(1)(document.get("format_version", FORMAT_VERSION))
    if version != FORMAT_VERSION:
        raise InputError(
            f"config format {version!r}, but this paretobench reads format {FORMAT_VERSION}"
        )
    as_table(document, ("format_version", "experiments", "solvers", "tables", *SHARED_KEYS))
    shared = updated(Experiment(), {key: document[key] for key in SHARED_KEYS if key in document})
    solvers, folder = {}, path.resolve().parent
    is_shipped = path.resolve() in shipped_configs().values()
    for name, table in as_table(document.get("solvers", {})).items():
        with inside(f"solver {name!r}"):
            solvers[name] = replace(read_solver(name, table, folder), optional=is_shipped)
    experiments = []
    for name, tables in as_table(document.get("experiments", {})).items():
        with inside(f"experiment {name!r}"):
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
    with inside("tables"):
        tables = flag(document.get("tables", False))
    return Config(path.stem, tuple(experiments or [shared]), solvers, tables)


def shipped_folder(name: str) -> Path:
    """A folder that comes with the package: inside it in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / name if (package / name).is_dir() else package.parent / name


def shipped_configs() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped_folder("configs").glob("*.toml"))}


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
    encoding = encoding_of(data, path)
    with inside(path):
        try:
            document = tomllib.loads(data.decode(encoding))
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"not valid TOML: {error}") from error
        return _parse(document, path)
