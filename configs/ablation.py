"""`auto` without one of its methods, for methods.toml. It patches the package's internals."""

import contextlib
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from paretobench.algorithms.auto import named, order, shortcut
from paretobench.algorithms.auto.costs import COSTS
from paretobench.core.sums import compute

Patch = tuple[dict[str, Any], str, Any]
"""A namespace, a name in it, and the value that the name gets."""

_OUTSIDE_THE_CHOOSER: dict[str, Patch] = {
    "tangents": (COSTS, "tangents: cell", math.inf),
    "table": (COSTS, "table: a start", math.inf),
    "merges": (vars(order), "MOST_MERGED", 0),
    "sieve": (vars(shortcut), "_by_sieve", lambda *_: None),
    "simd": (vars(shortcut), "_by_table", lambda *_: shortcut._TOO_TALL),
}
"""What turns off the methods that `auto` reaches without its list of methods."""


def _decisive_method(sets: Sequence[np.ndarray]) -> str:
    """The method that `auto`'s route on these sets rests on. As a rule it is the last one."""
    route = [name for name, _ in compute(sets).route]
    if route[-1] in ("band", "bsc", "slabs"):
        return route[-1]
    earlier = ("tangents", "table", "merges") if len(sets) > 2 else ("bnb on points",)
    return next((name for name in earlier if name in route), route[-1])


def with_patches(*sets: np.ndarray) -> tuple[Sequence[np.ndarray], list[Patch]]:
    """The sets, and the patches that take their decisive method from `auto`."""
    method = _decisive_method(sets)
    others = [each for each in named.AUTO if each.name != method]
    last_resort = named.AUTO[-1]._replace(cost=lambda _: 1e30)
    patches: list[Patch] = [(vars(named), "AUTO", (*others, last_resort))]
    if method in _OUTSIDE_THE_CHOOSER:
        patches.append(_OUTSIDE_THE_CHOOSER[method])
    return sets, patches


@contextlib.contextmanager
def _applied(patches: list[Patch]) -> Iterator[None]:
    originals = [(namespace, name, namespace[name]) for namespace, name, _ in patches]
    try:
        for namespace, name, value in patches:
            namespace[name] = value
        yield
    finally:
        for namespace, name, value in originals:
            namespace[name] = value


def without_its_method(sets: Sequence[np.ndarray], patches: list[Patch]) -> np.ndarray:
    """The Pareto sum by `auto` under the patches of `with_patches`."""
    with _applied(patches):
        return compute(sets).points
