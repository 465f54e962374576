"""Route instances: P is the front of all paths from s to v, and Q that from v to t."""

from collections.abc import Iterator

import numpy as np

from paretobench.primitives.types import Ints, Points
from paretobench.roads.contraction import contract
from paretobench.roads.network import Network
from paretobench.roads.search import Search


def route_fronts(network: Network, triples: Ints) -> Iterator[tuple[int, Points, Points]]:
    """(row, P, Q) for every row (s, v, t) of `triples`, which holds node indices.

    Rows with the same v come together, in the order in which their v first appears: one backward
    and one forward search from it serve them all.
    """
    named = np.zeros(network.nodes, dtype=np.bool_)
    named[triples] = True
    core = contract(network, named)
    sources, vias, targets = np.searchsorted(core.numbers, network.numbers[triples]).T
    backward, forward = Search(core.reversed()), Search(core)
    rows_through: dict[int, list[int]] = {}
    for row, via in enumerate(vias.tolist()):
        rows_through.setdefault(via, []).append(row)
    for via, rows in rows_through.items():
        to_via, from_via = backward.fronts(via, sources[rows]), forward.fronts(via, targets[rows])
        yield from zip(rows, to_via, from_via, strict=True)
