"""Exact Pareto fronts of the paths from one node to many."""

import numpy as np

from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Ints, Points
from paretobench.roads.labels import CHUNK, OUT_OF_ROOM, UNREACHED, cheapest_paths, settle_labels
from paretobench.roads.network import Network

FIRST_ROOM = 1 << 19
"""Rows for waiting labels, and for found ones. A search that runs out starts again with more."""


class Search:
    """Searches along the arcs of a network. To search backwards, reverse the network."""

    def __init__(self, network: Network) -> None:
        self._nodes = network.nodes
        self._forward = _adjacency(network)
        self._backward = _adjacency(network.reversed())
        self._room = FIRST_ROOM

    def fronts(self, source: int, targets: Ints) -> list[Points]:
        """For each target, the front of all paths to it from `source`; empty if there is none."""
        wanted = np.zeros(self._nodes, dtype=np.bool_)
        wanted[targets] = True
        max_x, max_y = self._limits(source, np.flatnonzero(wanted))
        while True:
            require_memory(41 * self._room, "the route search")
            pool = np.empty((self._room, 2), np.int64)
            free = np.arange(0, self._room, CHUNK)  # chunk 0 stays unused: it is EMPTY
            free[0] = len(free) - 1
            found = np.empty((self._room, 3), np.int64)
            count = settle_labels(*self._forward, source, max_x, max_y, wanted, pool, free, found)
            if count != OUT_OF_ROOM:
                return _split(found[:count], targets)
            self._room *= 4

    def _limits(self, source: int, targets: Ints) -> list[Ints]:
        """Per node, the largest x and the largest y of a label that may still serve a target.

        No point of a front has a larger x than a path of least y has, nor the other way round.
        A label must leave room under that bound for the cheapest way on to the target, and one
        backward search from all targets finds the most generous such room for every node.
        """
        limits = []
        for cost in (0, 1):
            extreme = cheapest_paths(*self._forward, 1 - cost, np.array([source]), np.array([0]))
            reached = targets[extreme[targets, 1] != UNREACHED]
            room = cheapest_paths(*self._backward, cost, reached, -extreme[reached, 1])
            limits.append(-room[:, 0])
        return limits


def _adjacency(network: Network) -> tuple[Ints, Ints]:
    by_tail = np.argsort(network.tails, kind="stable")
    return network.first_arcs(), np.column_stack((network.heads, network.costs))[by_tail]


def _split(found: Ints, targets: Ints) -> list[Points]:
    """The labels of each target, without those that one of the same x supersedes."""
    found = found[np.argsort(found[:, 0], kind="stable")]
    final = np.ones(len(found), dtype=np.bool_)
    final[:-1] = (found[1:, :2] != found[:-1, :2]).any(axis=1)
    nodes, points = found[final, 0], np.ascontiguousarray(found[final, 1:])
    starts, ends = np.searchsorted(nodes, targets), np.searchsorted(nodes, targets, side="right")
    return [points[start:end] for start, end in zip(starts, ends, strict=True)]
