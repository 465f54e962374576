"""A recipe is all that determines an instance file but the number of instances in it.

It makes an endless sequence, so a longer file starts with the instances of a shorter one. Naming
and comparing recipes loads no numba.
"""

import functools
import math
import re
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from tqdm import tqdm

from paretobench import __version__
from paretobench.errors import InputError, known_name
from paretobench.formats.collections import Case, Cut, Tour, as_case, as_river, read_collection
from paretobench.formats.families import COLLECTED, OPTIONS
from paretobench.formats.instance import PLAIN, Label, Stated
from paretobench.formats.instances import InstanceWriter
from paretobench.formats.knapsacks import read_knapsack
from paretobench.generators import items, models, recurrences
from paretobench.primitives.types import Points
from paretobench.roads.sources import Source, content_digest, name_words

Step = TypeVar("Step")
MODELS: dict[str, Any] = {
    "layers": models.layers,
    "river": models.river,
    "best-items": models.best_items,
    "prices": models.prices,
    "tour": recurrences.tour,
    "chain": recurrences.chain,
}
"""The families of models that need no road network."""


def make_front(family: str, n: int, rng: np.random.Generator, **options: Any) -> Points:
    """One front of a family of given size. Options that are left out have their defaults."""
    from paretobench.generators.function import near_curved_front, near_linear_front
    from paretobench.generators.range import check_size, range_front
    from paretobench.generators.shapes import SHAPES
    from paretobench.generators.surfaces import SURFACES

    papers = {
        "range": range_front,
        "near-linear": near_linear_front,
        "near-curved": near_curved_front,
    }
    generators: dict[str, Any] = papers | SHAPES | SURFACES
    check_size(max(n, options.get("period", 0)))
    return np.asarray(generators[family](n, rng, **OPTIONS[family] | options))


def side_sizes(n: int, ratio: float) -> tuple[int, int]:
    """The sizes of two fronts with about n² pairs, the second `ratio` times the first."""
    return max(1, round(n / ratio**0.5)), max(1, round(n * ratio**0.5))


def _add_model(writer: InstanceWriter, drawn: models.Drawn) -> None:
    writer.add(*drawn.sets, limit=drawn.limit, model=drawn.model)


@dataclass(frozen=True)
class Sized:
    """Independent sets of n points, or n items. `options` are those that are not the default."""

    family: str
    n: int
    options: tuple[tuple[str, Any], ...]
    seed: int

    @property
    def label(self) -> Label:
        variant = [key if value is True else f"{key}={value}" for key, value in self.options]
        parts = [self.family, f"n{self.n}", *variant, f"seed{self.seed}"]
        name = "-".join(parts).replace("=", "")
        return Label(
            name=name, family=self.family, n=self.n, seed=self.seed, variant=" ".join(variant)
        )

    @property
    def settings(self) -> dict[str, Any]:
        return {"paretobench": __version__, **OPTIONS[self.family], **dict(self.options)}

    def write(self, writer: InstanceWriter, count: int) -> None:
        for index in _progress(range(count), count, "instances", self.label):
            if self.family in MODELS:
                given = OPTIONS[self.family] | dict(self.options)
                _add_model(writer, MODELS[self.family](self.n, self._rng(index, 0), **given))
                continue
            if "capacity" in OPTIONS[self.family]:
                self._write_budgeted(writer, index)
                continue
            options = dict(self.options)
            ratio, terms = options.pop("ratio", 1), options.pop("terms", 2)
            last = max(1, round(self.n * ratio))
            sizes = side_sizes(self.n, ratio) if terms == 2 else [*[self.n] * (terms - 1), last]
            writer.add(
                *(
                    make_front(self.family, n, self._rng(index, side), **options)
                    for side, n in enumerate(sizes)
                )
            )

    def _rng(self, index: int, side: int) -> np.random.Generator:
        stream = zlib.crc32(self.family.encode()), self.n, index, side
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=stream))

    def _write_budgeted(self, writer: InstanceWriter, index: int) -> None:
        from paretobench.generators import applications

        options, rng = OPTIONS[self.family] | dict(self.options), self._rng(index, 0)
        share = options.pop("capacity")
        if self.family == "tree-sparsity":
            halves = applications.tree_halves(applications.tree_weights(self.n, rng))
            writer.add(*halves, budget=math.ceil(share * self.n))
            return
        drawn = items.random_items(self.n, rng, **options)
        capacity = max(int(share * drawn[:, 0].sum()), int(drawn[:, 0].max()))
        if self.family == "knapsack":
            writer.add(*applications.knapsack_halves(drawn, capacity), budget=capacity)
        else:
            writer.add(*items.as_sets(drawn), limit=(capacity, None) if share < 1 else None)


@dataclass(frozen=True)
class OwnKnapsack:
    """The one instance of a user's file."""

    path: Path

    @property
    def label(self) -> Label:
        words = name_words(self.path)
        name = "-".join(["knapsack", "of", *words, "seed0"])
        return Label(name=name, family="knapsack", variant="_".join(words))

    @property
    def settings(self) -> dict[str, Any]:
        return {"paretobench": __version__, "items": content_digest(self.path)}

    def write(self, writer: InstanceWriter, count: int) -> None:
        from paretobench.generators.applications import knapsack_halves

        knapsack = read_knapsack(self.path)
        writer.add(*knapsack_halves(*knapsack), budget=knapsack.capacity)


class CollectedModel(NamedTuple):
    """A model in a collection. It is made only when it is written, as its table may be large."""

    make: Callable[[], models.Drawn]
    stated: Stated = PLAIN.stated


@dataclass(frozen=True)
class Collected:
    """Some cases of a collection: a knapsack, a model, or all sums of one width."""

    path: Path
    variant: str
    cases: tuple[Case | CollectedModel, ...] = field(compare=False)

    @property
    def label(self) -> Label:
        source = [word for word in name_words(self.path) if word != "json"]
        words = [*source, *re.findall(r"[^\W_]+", self.variant.replace("=", ""))]
        name = "-".join([COLLECTED, *words, "seed0"])
        return Label(
            name=name,
            family=COLLECTED,
            variant=self.variant,
            network=" ".join(source),
        )

    @property
    def settings(self) -> dict[str, Any]:
        return {"paretobench": __version__, "collection": content_digest(self.path)}

    def write(self, writer: InstanceWriter, count: int) -> None:
        for case in self.cases:
            if isinstance(case, Case):
                sets = items.as_sets(case.sets[0]) if case.is_knapsack else case.sets
                writer.add(*sets, limit=case.limit)
            else:
                drawn = case.make()
                writer.add(*drawn.sets, limit=drawn.limit, model=drawn.model, stated=case.stated)


def collected(
    path: Path, family: str, names: Sequence[str], objectives: Sequence[int]
) -> list[Collected]:
    """All instances or those of these names. The families of models make models of them."""
    records: list[Any] = read_collection(path, as_river if family == "river" else as_case)
    known = [each.name for each in records]
    wanted = [known_name(f"instance of {path}", name, known) for name in names] or known
    groups: dict[str, list[Case | CollectedModel]] = {}
    for record in (each for each in records if each.name in wanted):
        if family == "river":
            for width in objectives or [record.reaches.shape[1]]:
                if width > record.reaches.shape[1]:
                    raise InputError(f"{path}: {record.name} has fewer than {width} objectives")
                reaches, dams, passes = (each[:, :width].copy() for each in record[2:5])
                river = record.below, reaches, dams, passes, record.built
                make = functools.partial(models.river_model, *river)
                groups[f"{record.name} objectives={width}"] = [CollectedModel(make)]
        elif isinstance(record, Tour):
            make = functools.partial(recurrences.tour_model, record.distances)
            groups.setdefault(record.name, []).append(CollectedModel(make, record.stated))
        elif isinstance(record, Cut):
            graph = record.vertices, record.ends, record.edge_costs, record.order
            make = functools.partial(recurrences.cut_model, *graph)
            groups.setdefault(record.name, []).append(CollectedModel(make, record.stated))
        elif family == "best-items" and record.is_knapsack:
            make = functools.partial(models.knapsack_model, record.sets[0], record.limit[0])
            groups[f"{record.name} best"] = [CollectedModel(make, record.stated)]
        else:
            variant = record.name if record.is_knapsack else f"objectives={record.sets[0].shape[1]}"
            groups.setdefault(variant, []).append(record)
    return [Collected(path, variant, tuple(cases)) for variant, cases in groups.items()]


@dataclass(frozen=True)
class Routes:
    """Random routes in a network, or else all that the file `triples` names."""

    source: Source
    seed: int
    triples: Path | None = None

    @property
    def label(self) -> Label:
        listed = name_words(self.triples) if self.triples else []
        name = "-".join(["route", self.source.name, *listed, f"seed{self.seed}"])
        return Label(name=name, family="route", seed=self.seed, network=self.source.label)

    @property
    def settings(self) -> dict[str, Any]:
        return {
            "paretobench": __version__,
            "network": [content_digest(path) for path in self.source.files],
            "triples": self.triples and content_digest(self.triples),
        }

    def write(self, writer: InstanceWriter, count: int) -> None:
        from paretobench.generators.route import route_groups
        from paretobench.roads.triples import random_triples, read_triples

        network = self.source.load()
        if not self.source.label.startswith("synthetic"):
            writer.nodes = len(network.numbers)
        if self.triples:
            triples = read_triples(self.triples, network)
        else:
            triples = random_triples(network, count, self.seed)
        vias = len(np.unique(triples[:, 1]))
        groups = _progress(route_groups(network, triples), vias, "via nodes", self.label)
        stored = {row: (writer.store(p), writer.store(q)) for each in groups for row, p, q in each}
        for row, (s, v, t) in enumerate(network.numbers[triples].tolist()):
            writer.add_stored(*stored[row], (s, v, t))


@dataclass(frozen=True)
class Hubs:
    """Random trips through one of n random hubs of a network."""

    source: Source
    seed: int
    n: int

    @property
    def label(self) -> Label:
        name = f"hubs-{self.source.name}-n{self.n}-seed{self.seed}"
        return Label(name=name, family="hubs", n=self.n, seed=self.seed, network=self.source.label)

    @property
    def settings(self) -> dict[str, Any]:
        return Routes(self.source, self.seed).settings

    def write(self, writer: InstanceWriter, count: int) -> None:
        queries = models.hub_queries(self.source.load(), self.n, count, self.seed)
        for drawn in _progress(queries, count, "trips", self.label):
            _add_model(writer, drawn)


Recipe = Sized | Routes | Hubs | Collected | OwnKnapsack


def _progress(steps: Iterable[Step], total: int, unit: str, label: Label) -> Iterable[Step]:
    """A bar that appears after two seconds, on a terminal only."""
    return tqdm(
        steps, label.name, total, leave=False, unit=f" {unit}", mininterval=1, delay=2, disable=None
    )
