"""Every algorithm and what it supports. Importing this loads none of them, nor numba."""

import functools
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from paretobench.errors import UnsupportedError, known_name


@functools.cache
def load(place: str) -> Callable[..., Any]:
    """The function at `module:function` below this package, imported on first use."""
    found: Callable[..., Any] = pkgutil.resolve_name(f"{__package__}.{place}")
    return found


@dataclass(frozen=True)
class Algorithm:
    """One exact algorithm. All give witnesses.

    One on points is a function `(p, q, job)`, and one on monotone arrays a function
    `(a, b, job)`; `base/job.py` has both contracts.
    """

    name: str
    place: str
    """Its `module:function` below this package."""
    kind: Literal["points", "arrays"]
    floats: bool = False
    """Whether it adds real coordinates exactly. Approximations take them with any algorithm."""
    parameters: tuple[str, ...] = ()
    entries_per_cell: int = 4
    """Memory of an algorithm on arrays, in table entries. It checks for more before taking more."""
    is_the_definition: bool = False
    """Whether it tries all pairs of cells, and so takes any arrays in `min_plus`."""
    any_sum: str = ""
    """Its own `module:function` for any sets, objectives and limit; see `dispatch.exact_sum`."""
    any_min_plus: str = ""
    """Its own `module:function` for arrays of any shape; see `dispatch.convolution`."""

    @functools.cached_property
    def ours(self) -> bool:
        return not self.place.startswith("published.")

    @functools.cached_property
    def function(self) -> Callable[..., Any]:
        return load(self.place)


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm("sc", "published.sc:solve", "points", floats=True),
        Algorithm("sss", "published.sss:solve", "points", floats=True),
        Algorithm("bsc", "published.bsc:solve", "points"),
        Algorithm("naive", "published.naive:convolve", "arrays", is_the_definition=True),
        Algorithm("enhanced", "published.enhanced:convolve", "arrays"),
        Algorithm("cp", "published.cp:solve", "points", parameters=("inner",)),
        Algorithm(
            "cdxz",
            "published.cdxz.convolution:convolve",
            "arrays",
            parameters=("scale", "alpha", "prime", "beta", "terms", "seed"),
            entries_per_cell=24,
        ),
        Algorithm(
            "cdxz15",
            "published.cdxz15.convolution:convolve",
            "arrays",
            parameters=("prime", "beta", "seed"),
            entries_per_cell=48,
        ),
        Algorithm("merge", "published.merge:solve", "points", floats=True),
        Algorithm("ks", "published.ks:solve", "points", floats=True),
        Algorithm("simd", "dense.simd:convolve", "arrays"),
        Algorithm("bnb", "auto.named:bnb", "points", floats=True),
        Algorithm("band", "auto.named:band", "arrays", entries_per_cell=16),
        Algorithm(
            "auto",
            "auto.pair:add_pair",
            "points",
            floats=True,
            any_sum="auto.sums:add_sets",
            any_min_plus="auto.arrays:min_plus",
        ),
    )
}


def find(name: object) -> Algorithm:
    """The algorithm called `name`, in any letter case."""
    if type(name) is str and name in ALGORITHMS:
        return ALGORITHMS[name]
    return ALGORITHMS[known_name("algorithm", name, ALGORITHMS)]


def check_objectives(algorithm: Algorithm, objectives: int) -> None:
    if objectives > 2 and not algorithm.any_sum:
        able = " or ".join(repr(each.name) for each in ALGORITHMS.values() if each.any_sum)
        raise UnsupportedError(
            f"{algorithm.name} needs two objectives, and the sets have {objectives}; "
            f"use the algorithm {able}"
        )
