"""Instances for a plan, from instance files or from a user's own fronts."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from paretobench.errors import InputError
from paretobench.formats.config import Experiment
from paretobench.formats.families import FAMILIES
from paretobench.formats.instance import Entry, Instance, laid_out
from paretobench.formats.instances import InstanceFile
from paretobench.tables.options import Reading

OWN_FAMILY = "own"


@dataclass(frozen=True)
class InstanceSource:
    """Instances, and a function that loads one by its index."""

    entries: Sequence[Entry]
    load: Callable[[int], Instance]
    unit: int = 1
    """The factor by which decimals were scaled to integers. Rows give t and Δ without it."""

    def first(self, count: int) -> "InstanceSource":
        return replace(self, entries=self.entries[:count])

    def only(self, is_wanted: Callable[[Entry], bool]) -> "InstanceSource":
        return replace(self, entries=[*filter(is_wanted, self.entries)])

    def of_families(self, experiment: Experiment) -> "InstanceSource":
        """The instances in the experiment's families, or all if it has the default families."""
        if experiment.family == FAMILIES:
            return self
        return self.only(lambda entry: entry.family in experiment.family)


@functools.lru_cache(maxsize=32)
def _opened(path: Path, listing: object) -> InstanceFile:
    """Keeps a few files open, as opening is slow. A new `listing` opens a path afresh."""
    return InstanceFile(path)


def file_source(path: Path) -> InstanceSource:
    """The instances of a file. Each is read when its turn comes."""
    with InstanceFile(path) as file:
        entries, listing = file.entries(), object()

    def load(index: int) -> Instance:
        file = _opened(path, listing)
        if index >= len(file) or (instance := file[index]).digest != entries[index].digest:
            raise InputError(f"{path}: it is damaged, or has changed since the run began")
        return instance

    return InstanceSource(entries, load)


def foreseen_source(entries: Sequence[Entry]) -> InstanceSource:
    """Instances that are not generated yet, for a dry run."""

    def load(index: int) -> Instance:
        raise InputError(f"{entries[index].name} has not been generated")

    return InstanceSource(entries, load)


def fronts_source(
    paths: Sequence[Path], reading: Reading, note: Callable[[str], None]
) -> InstanceSource:
    """One instance from front files. Decimals become integers, as they do for `sum`."""
    from paretobench.core.api import pareto_front
    from paretobench.tables.fronts import read_fronts

    fronts = read_fronts(paths, reading, common_scale=True)
    if len(fronts.sets) < 2:
        raise InputError(
            f"{', '.join(map(str, paths))}: an instance is two fronts or more, not one; "
            "give front files, or instance files (.npz) from `paretobench generate`"
        )
    for label, points in zip(fronts.labels, fronts.sets, strict=True):
        if not len(points):
            raise InputError(f"{label}: holds no points")
    for remark in fronts.notes:
        note(remark)
    p, q, layout = laid_out([*map(pareto_front, fronts.minimized())])
    name = " + ".join(Path(label).name for label in fronts.labels[:4])
    if len(fronts.labels) > 4:
        name += " + ..."
    instance = Instance(name=name, family=OWN_FAMILY, p=p, q=q, layout=layout)
    places = fronts.decimals[0]
    digest = f"{instance.digest}/{places}" if places else instance.digest
    entry = Entry(name=name, family=OWN_FAMILY, index=0, n_p=len(p), n_q=len(q), digest=digest)
    return InstanceSource([entry], lambda _: instance, unit=10**places)


def shortfall(experiment: Experiment, sources: Sequence[InstanceSource]) -> str:
    """The instances that a named experiment asks for and `sources` lack, in words, or ""."""
    held = {(entry.family, entry.n) for source in sources for entry in source.entries[:1]}
    lacking = [
        f"{family} at n = {n}" if n else family
        for family in experiment.family
        for n in ((0,) if family == "route" else experiment.n)
        if (family, n) not in held
    ]
    if any(len(source.entries) < experiment.count for source in sources):
        lacking.append(f"some of its {experiment.count} instances of a kind")
    return ", ".join(lacking)
