"""What an algorithm is asked for, and what it hands back. Loads no numba."""

import time
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any

from paretobench.algorithms.parameters import DEFAULTS
from paretobench.primitives.types import Array, Ints, Points

DENSE_CELLS_PER_POINT = 16
"""The most array cells for each known point of input or output. This keeps memory linear."""

Route = list[tuple[str, float]]
"""The steps that a call took, each with its seconds."""
Caps = tuple[Any, ...]
"""An upper limit for each objective, as numbers that the points' dtype can hold."""
Progress = Callable[[int, int, int], object] | None
"""A callback that takes the steps done, the steps in all, and the size of the latest front."""

_NO_PARAMS: Mapping[str, Any] = MappingProxyType({})


class Job:
    """The options of one call, and the route and statistics that the algorithms record."""

    inner: "Convolve | None" = None
    """The algorithm that the parameter `inner` names; None for the default."""
    caps: Caps | None = None
    """Limits on the wanted sums. Algorithms for two objectives leave them to `sum_within`."""
    ties_decide = False
    """Whether the caller's points depend on which of several equal sums is the witness."""
    any_witness = False
    """Whether NumPy and the kernels may name different witnesses, where ties decide nothing."""
    history: Any = None
    """The `History` of the last sum with three objectives or more; see spatial/history.py."""

    def __init__(
        self,
        witnesses: bool = False,
        params: Mapping[str, Any] | None = None,
        progress: Progress = None,
    ) -> None:
        self.witnesses = witnesses
        self.params = params or _NO_PARAMS
        self.progress = progress
        self.stats: dict[str, float] = {}
        self.route: Route = []

    def parameter(self, name: str) -> Any:
        return self.params.get(name, DEFAULTS[name])


Sum = tuple[Points, Ints | None]
"""The Pareto sum of two non-empty fronts and, if wanted, a row of each behind every point."""

Solve = Callable[[Points, Points, Job], Sum]
"""An algorithm on fronts. With over two objectives it returns only points within `job.caps`."""

Convolution = tuple[Array, Array | None]
"""Values whose running minimum is the min-plus convolution of a and b and, if wanted, an index
into a for each place where that minimum drops. Indices at other places are arbitrary."""

Convolve = Callable[[Array, Array, Job], Convolution]
"""An algorithm on *staircases*: arrays that never rise and end in 0. They are int32 if their
heights add up to less than NARROW_HEIGHT, otherwise int64 and below WIDE_HEIGHT."""


def note_step(route: Route, name: str, started: float) -> float:
    """Record a step that ends now, and return the time. Successive steps of one name are merged."""
    now = time.perf_counter()
    earlier = route.pop()[1] if route and route[-1][0] == name else 0
    route.append((name, earlier + now - started))
    return now
