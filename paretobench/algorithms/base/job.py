"""What an algorithm is asked for, and what it hands back. Loads no numba."""

import time
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any

from paretobench.algorithms.parameters import DEFAULTS
from paretobench.primitives.types import Array, Ints, Points

DENSE_CELLS_PER_POINT = 16
"""An array may have so many cells for each known point of input or output: memory stays linear."""

Route = list[tuple[str, float]]
"""The steps that a call took, each with its seconds."""
Caps = tuple[Any, ...]
"""The most that each objective may be, as numbers that the points' dtype holds."""
Progress = Callable[[int, int, int], object] | None
"""Is told the steps done so far, how many there are, and the points of the latest front."""

_NO_PARAMS: Mapping[str, Any] = MappingProxyType({})


class TooDearError(Exception):
    """Adding the sets behind q one at a time promises to be cheaper than going on."""


class Job:
    """What the algorithms are told about one call, and room for what they note about it."""

    inner: "Convolve | None" = None
    """The algorithm that the parameter `inner` names, unless that is the default."""
    caps: Caps | None = None
    """Only the sums within these are wanted. An algorithm for two objectives never sees them."""
    ties_decide = False
    """Whether the caller's points depend on which of several equal sums is the witness."""
    cost_apart: Callable[[int], float] | None = None
    """If q is a sum of several sets: what adding them one at a time would cost, given the size of
    the sum so far. Then `auto` may raise TooDearError."""
    history: Any = None
    """What `spatial/history.py` remembers of the last sum."""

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
"""Gives that sum. With more than two objectives, only its points within `job.caps`."""

Convolution = tuple[Array, Array | None]
"""Values whose running minimum is the min-plus convolution of a and b and, if wanted, an index
into a for each place where that minimum drops. Nothing need be right at the other places."""

Convolve = Callable[[Array, Array, Job], Convolution]
"""An algorithm on *staircases*: arrays that never rise and end in 0. They are int32 if their
heights add up to less than NARROW_HEIGHT, otherwise int64 and below WIDE_HEIGHT."""


def note_step(route: Route, name: str, started: float) -> float:
    """Add a step that ends now, to the last one if that has the same name. Returns the time."""
    now = time.perf_counter()
    earlier = route.pop()[1] if route and route[-1][0] == name else 0
    route.append((name, earlier + now - started))
    return now
