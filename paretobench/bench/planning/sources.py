"""Instances for a plan, from instance files or from a user's own fronts."""

import functools
from collections.abc import Callable, Sequence
from pathlib import Path

from paretobench.bench.planning.plan import Source
from paretobench.errors import InputError
from paretobench.formats.config import Experiment
from paretobench.formats.instance import Entry, Instance, laid_out
from paretobench.formats.instances import InstanceFile
from paretobench.tables.options import Reading

OWN_FAMILY = "own"


@functools.lru_cache(maxsize=32)
def _opened(path: Path, listing: object) -> InstanceFile:
    """Opening a large file is slow, and a folder may hold more files than can be open at once."""
    return InstanceFile(path)


def file_source(path: Path) -> Source:
    """The instances of a file. Each is read when its turn comes."""
    with InstanceFile(path) as file:
        entries, listing = file.entries(), object()

    def load(index: int) -> Instance:
        file = _opened(path, listing)
        if index >= len(file) or (instance := file[index]).digest != entries[index].digest:
            raise InputError(f"{path}: it is damaged, or has changed since the run began")
        return instance

    return Source(entries, load)


def foreseen_source(entries: Sequence[Entry]) -> Source:
    """Instances that are not generated yet, for a dry run."""

    def load(index: int) -> Instance:
        raise InputError(f"{entries[index].name} has not been generated")

    return Source(entries, load)


def pair_source(paths: Sequence[Path], reading: Reading, note: Callable[[str], None]) -> Source:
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
    name += " + ..." * (len(fronts.labels) > 4)
    instance = Instance(name=name, family=OWN_FAMILY, p=p, q=q, layout=layout)
    places = fronts.decimals[0]
    digest = f"{instance.digest}/{places}" if places else instance.digest
    entry = Entry(name=name, family=OWN_FAMILY, index=0, n_p=len(p), n_q=len(q), digest=digest)
    return Source([entry], lambda _: instance, unit=10**places)


def shortfall(experiment: Experiment, sources: Sequence[Source]) -> str:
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
