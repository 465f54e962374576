"""A recipe is all that determines an instance file but the number of instances in it.

It makes an endless sequence, so a longer file starts with the instances of a shorter one. Naming
and comparing recipes loads no numba.
"""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from tqdm import tqdm

from paretobench import __version__
from paretobench.formats.families import OPTIONS
from paretobench.formats.instances import InstanceWriter, Label
from paretobench.primitives.types import Points
from paretobench.roads.sources import Source, content_digest, name_words

Step = TypeVar("Step")


def make_front(family: str, n: int, rng: np.random.Generator, **options: Any) -> Points:
    """One front of a family of given size. Options that are left out have their defaults."""
    from paretobench.generators.function import near_curved_front, near_linear_front
    from paretobench.generators.range import check_size, range_front
    from paretobench.generators.shapes import SHAPES

    papers = {
        "range": range_front,
        "near-linear": near_linear_front,
        "near-curved": near_curved_front,
    }
    generators: dict[str, Any] = papers | SHAPES
    check_size(max(n, options.get("period", 0)))
    return np.asarray(generators[family](n, rng, **OPTIONS[family] | options))


def side_sizes(n: int, ratio: float) -> tuple[int, int]:
    """The sizes of two fronts with about n² pairs, the second `ratio` times the first."""
    return max(1, round(n / ratio**0.5)), max(1, round(n * ratio**0.5))


@dataclass(frozen=True)
class Sized:
    """Pairs of independent fronts of n points. `options` are those that are not the default."""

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
            writer.add(self._front(index, 0), self._front(index, 1))

    def _front(self, index: int, side: int) -> Points:
        options = dict(self.options)
        size = side_sizes(self.n, options.pop("ratio", 1))[side]
        stream = zlib.crc32(self.family.encode()), self.n, index, side
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=stream))
        return make_front(self.family, size, rng, **options)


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
        if self.triples:
            triples = read_triples(self.triples, network)
        else:
            triples = random_triples(network, count, self.seed)
        vias = len(np.unique(triples[:, 1]))
        groups = _progress(route_groups(network, triples), vias, "via nodes", self.label)
        stored = {row: (writer.store(p), writer.store(q)) for each in groups for row, p, q in each}
        for row, (s, v, t) in enumerate(network.numbers[triples].tolist()):
            writer.add_stored(*stored[row], (s, v, t))


Recipe = Sized | Routes


def _progress(steps: Iterable[Step], total: int, unit: str, label: Label) -> Iterable[Step]:
    return tqdm(steps, label.name, total, leave=False, unit=f" {unit}", mininterval=1, delay=2)
