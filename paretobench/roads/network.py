"""A directed graph with two costs on every arc."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy.sparse import csgraph, csr_array

from paretobench.primitives.types import Array, Floats, Ints

MAX_TOTAL_COST = 2**53
"""All arcs together cost no more than this, so the search stays far from overflow."""


@dataclass(frozen=True)
class Network:
    """Arc i runs from node `tails[i]` to node `heads[i]` and costs `costs[i]` = (x, y) >= 0.

    Nodes count from 0. `numbers` rises, and holds what the network's source calls each of them.
    """

    numbers: Ints
    tails: Ints
    heads: Ints
    costs: Ints

    @property
    def nodes(self) -> int:
        return len(self.numbers)

    def reversed(self) -> Self:
        """The network with every arc turned round."""
        return replace(self, tails=self.heads, heads=self.tails)

    def with_arcs(self, chosen: Array) -> Self:
        """The same nodes, and the arcs that a mask or a list of indices picks."""
        tails, heads, costs = self.tails[chosen], self.heads[chosen], self.costs[chosen]
        return replace(self, tails=tails, heads=heads, costs=costs)

    def restricted(self, kept: Array) -> "Network":
        """The nodes of a mask, in order, and the arcs between them."""
        inner = self.with_arcs(kept[self.tails] & kept[self.heads])
        renamed = np.cumsum(kept) - 1
        return Network(self.numbers[kept], renamed[inner.tails], renamed[inner.heads], inner.costs)

    def first_arcs(self) -> Ints:
        """With the arcs sorted by tail, those that leave node u are first[u] to first[u+1] - 1."""
        return np.concatenate(([0], np.cumsum(np.bincount(self.tails, minlength=self.nodes))))

    def components(self) -> Array:
        """For each node, the number of its strongly connected component."""
        return np.asarray(csgraph.connected_components(self._matrix(), connection="strong")[1])

    def largest_component(self) -> Array:
        """A mask of the largest set of nodes that all reach each other."""
        component = self.components()
        first_in_largest = np.bincount(component)[component].argmax()
        return np.asarray(component == component[first_in_largest])

    def reaches(self, source: int, target: int) -> bool:
        """Whether any path leads from `source` to `target`."""
        seen = csgraph.breadth_first_order(self._matrix(), source, return_predecessors=False)
        return target in seen

    def _matrix(self) -> Any:
        ones = np.ones(len(self.tails))
        return csr_array((ones, (self.tails, self.heads)), shape=(self.nodes, self.nodes))


def distance_and_ascent(metres: Floats, rise: Floats) -> Ints:
    """The paper's costs, from lengths and rises in metres: metres (at least 1) and ascent in cm.

    >>> distance_and_ascent(np.array([0.2, 17.6]), np.array([-3.0, 0.254])).tolist()
    [[1, 0], [18, 25]]
    """
    costs = np.column_stack((np.maximum(metres, 1), np.maximum(100 * rise, 0)))
    return np.asarray(np.rint(costs), dtype=np.int64)
