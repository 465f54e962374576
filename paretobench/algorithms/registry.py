"""Every algorithm and what it supports. Importing this loads none of them, nor numba."""

import functools
import importlib
from dataclasses import dataclass
from types import ModuleType
from typing import Literal

from paretobench.errors import known_name


@dataclass(frozen=True)
class Algorithm:
    """One exact algorithm, found in the module of its name.

    An algorithm on points defines `solve(p, q, job)`; one on monotone arrays defines
    `convolve(a, b, job)`; `job.py` has both contracts. All give witnesses.
    """

    name: str
    label: str
    kind: Literal["points", "arrays"]
    floats: bool = False
    """Whether it adds real coordinates exactly. Approximations take them with any algorithm."""
    ours: bool = False
    """False for the paper's algorithms."""
    parameters: tuple[str, ...] = ()
    entries_per_cell: int = 4
    """Memory of an algorithm on arrays, in table entries. It checks for more before taking more."""

    @functools.cached_property
    def module(self) -> ModuleType:
        return importlib.import_module(f"paretobench.algorithms.{self.name}")


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm("sc", "SC", "points", floats=True),
        Algorithm("sss", "SSS", "points", floats=True),
        Algorithm("bsc", "BSC", "points"),
        Algorithm("naive", "naive", "arrays"),
        Algorithm("enhanced", "enhanced", "arrays"),
        Algorithm("cp", "CP", "arrays", parameters=("inner",), entries_per_cell=16),
        Algorithm(
            "cdxz",
            "CDXZ",
            "arrays",
            parameters=("scale", "alpha", "prime", "beta", "seed"),
            entries_per_cell=24,
        ),
        Algorithm("simd", "simd", "arrays", ours=True),
        Algorithm("bnb", "bnb", "points", floats=True, ours=True),
        Algorithm("band", "band", "arrays", ours=True, entries_per_cell=16),
        Algorithm("auto", "auto", "points", floats=True, ours=True),
    )
}


def find(name: object) -> Algorithm:
    """The algorithm called `name`, in any letter case."""
    if isinstance(name, str) and name in ALGORITHMS:
        return ALGORITHMS[name]
    return ALGORITHMS[known_name("algorithm", name, ALGORITHMS)]
