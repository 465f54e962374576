"""Where a network comes from. A source is named and compared without being loaded."""

import functools
import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from paretobench.errors import InputError
from paretobench.roads.lines import numbered_lines

if TYPE_CHECKING:
    from paretobench.roads.network import Network

Say = Callable[[str], None]
"""Takes a remark for the user."""


class Source(Protocol):
    @property
    def name(self) -> str:
        """Part of the names of instances and their files."""

    @property
    def label(self) -> str:
        """How results call the network: "synthetic (N nodes)" or "real: NAME"."""

    @property
    def files(self) -> tuple[Path, ...]:
        """With the label and the seed, their content determines the network."""

    def load(self) -> "Network": ...


@dataclass(frozen=True)
class Synthetic:
    """The built-in stand-in for a map."""

    nodes: int
    seed: int
    files = ()

    @property
    def name(self) -> str:
        return f"synthetic{self.nodes}"

    @property
    def label(self) -> str:
        return f"synthetic ({self.nodes} nodes)"

    def load(self) -> "Network":
        from paretobench.roads.synthetic import synthetic_network

        return synthetic_network(self.nodes, self.seed)


@dataclass(frozen=True)
class DimacsPair:
    """Two cost files.

    >>> DimacsPair((Path("USA-road-d.NY.gr.gz"), Path("USA-road-t.NY.gr.gz"))).name
    'USA-road-NY'
    """

    files: tuple[Path, Path]

    @property
    def name(self) -> str:
        words, others = map(name_words, self.files)
        return "-".join([word for word in words if word in others] or words)

    @property
    def label(self) -> str:
        """A synthetic network that was saved says so in its first line, and stays synthetic."""
        _, first_line = next(numbered_lines(self.files[0]), (0, ""))
        saved = re.fullmatch(r"c (synthetic \(\d+ nodes\))\s*", first_line)
        return saved[1] if saved else f"real: {self.name}"

    def load(self) -> "Network":
        from paretobench.roads.dimacs import read_dimacs

        return read_dimacs(*self.files)


@dataclass(frozen=True)
class OsmExtract:
    """An OpenStreetMap extract with its elevation files."""

    extract: Path
    elevation: tuple[Path, ...]
    say: Say

    @property
    def name(self) -> str:
        return "-".join(name_words(self.extract))

    @property
    def label(self) -> str:
        return f"real: {self.name}"

    @property
    def files(self) -> tuple[Path, ...]:
        return self.extract, *self.elevation

    def load(self) -> "Network":
        return self._network

    @functools.cached_property
    def _network(self) -> "Network":
        try:
            from paretobench.roads.osm import read_osm
        except ImportError as error:
            raise InputError(
                f"--osm needs the extra `osm` ({error}); in the checkout, run: pip install '.[osm]'"
            ) from error
        return read_osm(self.extract, self.elevation, self.say)


def name_words(path: Path) -> list[str]:
    """The runs of letters and digits in a file's name, without the endings that name its format."""
    stem = re.sub(r"(\.(gr|osm|pbf|xml|txt|csv|gz|bz2))+$", "", path.name)
    return re.findall(r"[^\W_]+", stem[:60]) or ["unnamed"]


def content_digest(path: Path) -> str:
    """Sixteen hex digits that change with the file."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]
