"""Which instance files an experiment takes, and making those that are missing."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from paretobench.errors import InputError
from paretobench.formats.config import Experiment
from paretobench.formats.families import ALL_OPTIONS, CORRELATIONS, PLANAR
from paretobench.formats.instance import Entry
from paretobench.formats.instances import SUFFIX, InstanceFile, read_instances, writing_instances
from paretobench.formats.points import write_front
from paretobench.generators.recipes import (
    Collected,
    Hubs,
    OwnKnapsack,
    Recipe,
    Routes,
    Sized,
    collected,
)
from paretobench.roads.sources import Say, Source, Synthetic

DEFAULT_SIZES = (1_000, 2_000, 5_000, 10_000, 20_000)
OTHER_SIZES = (100, 300, 1_000)
"""For the families whose sums grow far faster than n."""
RECURRENCE_SIZES = {"tour": (8, 10, 12), "chain": (10, 20, 40)}
DEFAULT_HUBS = 200
DEFAULT_NODES = 100_000


def network_for(experiment: Experiment, network: Source | None) -> Source:
    """The network that an experiment's routes lie in, if the user gave `network`."""
    if network and not experiment.synthetic:
        return network
    return Synthetic(experiment.nodes or DEFAULT_NODES, experiment.seed)


def is_at_hand(experiment: Experiment) -> bool:
    """Whether the collection that an experiment names, if any, is there."""
    return not experiment.collection or Path(experiment.collection).is_file()


def _recipes(
    experiment: Experiment, network: Source | None, triples: Path | None = None
) -> list[Recipe]:
    if experiment.collection:
        chosen = experiment.family[0], experiment.cases, experiment.objectives
        return [*collected(Path(experiment.collection), *chosen)] if is_at_hand(experiment) else []
    recipes: list[Recipe] = []
    for family in experiment.family:
        if family == "route":
            listed = None if experiment.synthetic else triples
            recipes.append(Routes(network_for(experiment, network), experiment.seed, listed))
            continue
        if family == "hubs":
            source = network_for(experiment, network)
            recipes += [Hubs(source, experiment.seed, n) for n in experiment.n or [DEFAULT_HUBS]]
            continue
        if family == "knapsack" and experiment.items:
            recipes.append(OwnKnapsack(Path(experiment.items)))
            continue
        defaults = ALL_OPTIONS[family]
        choices = [getattr(experiment, key) or [default] for key, default in defaults.items()]
        if family == "knapsack":
            choices[list(defaults).index("correlation")] = experiment.correlation or CORRELATIONS
        usual = DEFAULT_SIZES if family in PLANAR else RECURRENCE_SIZES.get(family, OTHER_SIZES)
        for n, *values in itertools.product(experiment.n or usual, *choices):
            given = zip(defaults, values, strict=True)
            options = tuple((key, value) for key, value in given if value != defaults[key])
            recipes.append(Sized(family, n, options, experiment.seed))
    return recipes


def _path(recipe: Recipe, folder: Path) -> Path:
    return folder / f"{recipe.label.name}{SUFFIX}"


def instance_files(experiment: Experiment, among: Iterable[Path]) -> list[Path]:
    """Those files whose first `experiment.count` instances belong to the experiment.

    Only names are looked at. As with the flags of `generate`, routes in other networks take the
    place of the synthetic ones, and files of another seed stand in for missing ones.
    """
    paths = list(among)
    chosen = []
    for recipe in _recipes(experiment, None):
        kind = recipe.label.name.rpartition("-seed")[0]
        alike = [path for path in paths if path.stem.rpartition("-seed")[0] == kind]
        if isinstance(recipe, Routes | Hubs) and not experiment.synthetic:
            family, size = recipe.label.family, f"-n{recipe.n}-" if isinstance(recipe, Hubs) else ""
            routes = [
                each for each in paths if each.name.startswith(f"{family}-") and size in each.name
            ]
            real = [path for path in routes if not path.name.startswith(f"{family}-synthetic")]
            alike = real or alike or routes
        same_seed = [path for path in alike if path.stem.endswith(f"-seed{experiment.seed}")]
        chosen += same_seed or alike
    return chosen


def _needed(
    experiments: Sequence[Experiment], network: Source | None, say: Say, triples: Path | None = None
) -> dict[Recipe, int]:
    """The number of instances of each recipe. Routes come first, since they can fail."""
    needed: dict[Recipe, int] = {}
    for experiment in experiments:
        if not is_at_hand(experiment):
            say(f"{experiment.name} is skipped: there is no file {experiment.collection}")
        for recipe in _recipes(experiment, network, triples):
            needed[recipe] = max(needed.get(recipe, 0), experiment.count)
    return dict(sorted(needed.items(), key=lambda item: isinstance(item[0], Sized)))


def foreseen_files(
    experiments: Sequence[Experiment], folder: Path, network: Source | None, say: Say
) -> dict[Path, list[Entry]]:
    """The files of `generate_for`, and the instances of those that it would have to make.

    Their points are unknown, so their names stand for their digests.
    """
    files = {}
    for recipe, count in _needed(experiments, network, say).items():
        path, label = _path(recipe, folder), dict(vars(recipe.label))
        stem = label.pop("name")
        if isinstance(recipe, Collected | OwnKnapsack):
            count = len(recipe.cases) if isinstance(recipe, Collected) else 1
        is_there = _usable(recipe, path, lambda _: None) >= count
        files[path] = [
            Entry(**label, name=name, index=index, n_p=0, n_q=0, digest=name)
            for index in range(0 if is_there else count)
            for name in [f"{stem}-{index}"]
        ]
    return files


def generate_for(
    experiments: Sequence[Experiment],
    folder: Path,
    network: Source | None,
    say: Say,
    triples: Path | None = None,
    is_over: Callable[[], bool] = bool,
) -> dict[Path, int]:
    """Make in `folder` what the experiments need and it lacks; return each file's share of it.

    A file with more instances than needed is kept. One made from other settings, other input
    files or by another version is made again, and `say` is told. No file is begun once the time
    `is_over`.
    """
    return {
        _path(recipe, folder): _provide(recipe, count, _path(recipe, folder), say)
        for recipe, count in _needed(experiments, network, say, triples).items()
        if not is_over()
    }


def _provide(recipe: Recipe, count: int, path: Path, say: Say) -> int:
    listed = isinstance(recipe, Routes) and recipe.triples is not None
    takes_all = listed or isinstance(recipe, Collected | OwnKnapsack)
    held = _usable(recipe, path, say)
    if held < (1 if takes_all else count):
        with writing_instances(path, recipe.label, recipe.settings) as writer:
            recipe.write(writer, count)
        held = len(writer)
    elif held > count and not takes_all:
        say(f"{path} is kept: its {held:,} instances start with the {count:,} asked for.")
    return held if takes_all else count


def _usable(recipe: Recipe, path: Path, say: Say) -> int:
    """How many of the recipe's instances the file already holds."""
    if not path.exists():
        return 0
    try:
        with InstanceFile(path) as file:
            origin, held = (file.label, file.settings), len(file)
    except InputError as error:
        raise InputError(f"{error}; remove it to have it made again") from error
    if origin != (recipe.label, recipe.settings):
        say(f"Replacing {path}: it was made from other input files or by another version.")
        return 0
    return held


def export_text(path: Path, count: int, folder: Path) -> None:
    """Write a file's first `count` instances to `folder` as NAME-p.txt and NAME-q.txt.

    Unless there are two sets, they are NAME-1.txt, NAME-2.txt and so on.
    """
    for instance in itertools.islice(read_instances(path), count):
        for number, points in enumerate(sets := instance.sets):
            suffix = "pq"[number] if len(sets) == 2 else number + 1
            write_front(folder / f"{instance.name}-{suffix}.txt", points)
