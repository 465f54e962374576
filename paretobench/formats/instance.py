"""What an instance is, what it is called, and its digest. Loads no numba."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from paretobench.primitives.types import Array, Points

Triple = tuple[int, int, int]
"""The nodes (s, v, t) of a route instance, in the graph's own numbers, which start at 1."""
NO_STATE = -1


@dataclass(frozen=True, kw_only=True)
class Label:
    """What instances are called and where they come from. `n` is 0 without a nominal size."""

    name: str
    family: str
    n: int = 0
    seed: int = 0
    variant: str = ""
    network: str = ""


@dataclass(frozen=True, kw_only=True)
class Entry(Label):
    """An instance as its file lists it: all that is known without reading its points."""

    index: int
    n_p: int
    n_q: int
    digest: str
    nodes: int = 0
    """Of a real road network. A synthetic one has them in its name."""


class Structure(NamedTuple):
    """How the sets of an instance make a model, for `solve`."""

    steps: Sequence[Sequence[Any]] = ()
    """Each is `all_of` with keys, `one_of` with a name, or `scaled` with factors, as [kind, parts,
    those]. Parts count the sets and then the steps. Without steps, the model is the sum of all."""
    objectives: list[int] | None = None
    """The other columns only have limits."""
    recurrence: bool = False
    """Whether the two sets are the table of a dynamic programme. The first has each row's costs.
    The second has the state that the row reaches, and then those that it uses, or NO_STATE.
    States are numbered from 0 in the order of the rows, each uses only earlier ones, and the last
    is the goal."""

    def as_list(self) -> list[Any]:
        """The fields as files and digests hold them. Format 3 has the first two."""
        return list(self if self.recurrence else self[:2])

    def steps_over(self, sets: int) -> Sequence[Sequence[Any]]:
        """The steps, with the sum of all sets spelt out if there are none."""
        return self.steps or [["all_of", range(sets), range(sets)]]

    def is_objective(self, width: int) -> Array:
        """For each column, whether it is an objective."""
        return np.isin(range(width), self.objectives or range(width))


class Stated(NamedTuple):
    """What the source of a model says about its exact answer."""

    front_size: int | None = None
    optimum: float | None = None
    """The least value of its only objective."""


class Layout(NamedTuple):
    """How an instance differs from a plain sum of p and q."""

    sizes: tuple[int, ...] | None = None
    """Unless there are two sets: p is the first, and q holds the others, which have these sizes."""
    limit: tuple[Any, ...] | None = None
    budget: int | None = None
    """Where the sum is a step to an optimum: that is its least y with x up to this."""
    model: Structure | None = None
    stated: Stated = Stated()

    def sets(self, p: Points, q: Points) -> list[Points]:
        if self.sizes is None:
            return [p, q]
        return [p, *np.split(q, np.cumsum(self.sizes, dtype=np.int64))[:-1]]


PLAIN = Layout()


def laid_out(
    sets: Sequence[Points],
    limit: Sequence[Any] | None = None,
    budget: int | None = None,
    model: Structure | None = None,
    stated: Stated = PLAIN.stated,
) -> tuple[Points, Points, Layout]:
    """The p, q and layout of an instance."""
    sizes = None if len(sets) == 2 else tuple(map(len, sets[1:]))
    q = sets[1] if model and model.recurrence else np.concatenate([sets[0][:0], *sets[1:]])
    return sets[0], q, Layout(sizes, tuple(limit) if limit else None, budget, model, stated)


@dataclass(frozen=True, kw_only=True, eq=False)
class Instance(Label):
    """Sets whose Pareto sum is wanted: mostly two fronts, p and q."""

    p: Points = field(repr=False)
    q: Points = field(repr=False)
    triple: Triple | None = None
    layout: Layout = PLAIN

    @property
    def sets(self) -> list[Points]:
        return self.layout.sets(self.p, self.q)

    @property
    def is_pair(self) -> bool:
        """Whether it is a sum of two sets with two objectives, and has no limit."""
        return self.layout._replace(budget=None) == PLAIN and self.p.shape[1] == 2

    @property
    def digest(self) -> str:
        """Sixteen hex digits that depend on the points alone."""
        return pair_digest(front_digest(self.p), front_digest(self.q), self.layout)


def front_digest(front: Points) -> bytes:
    portable = front.astype(front.dtype.newbyteorder("<"), copy=False)
    kind = portable.dtype.str + f"x{front.shape[1]}" * (front.shape[1] != 2)
    return hashlib.sha256(kind.encode() + portable.tobytes()).digest()


def pair_digest(of_p: bytes, of_q: bytes, layout: Layout) -> str:
    fields: list[Any] = [layout.sizes, layout.limit, layout.budget]
    if layout.model:
        fields.append(layout.model.as_list())
    rest = b"" if layout == PLAIN else json.dumps(fields).encode()
    return hashlib.sha256(of_p + of_q + rest).hexdigest()[:16]
