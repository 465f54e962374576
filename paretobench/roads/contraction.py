"""Shrinking a network without changing any front between the nodes that matter.

Most nodes of a map only shape a road or lead to a dead end. Bypassing a node replaces each pair
of an arc into it and an arc out of it by one shortcut, which keeps the cost of every path.
"""

from dataclasses import replace

import numpy as np

from paretobench.primitives.jit import inlined, kernel
from paretobench.primitives.types import Array, Ints
from paretobench.roads.network import Network

MAX_SHORTCUTS = 49
"""A node is bypassed if in-degree × out-degree is at most this."""
MAX_ONWARD = 64
"""Only this many arcs of a node are tried as the second of a dominating path."""
LEAST_PROGRESS = 0.01
"""Rounds end when one would bypass a smaller share of the nodes than this."""


def contract(network: Network, kept: Array) -> Network:
    """A smaller network with the same Pareto fronts between all nodes of the mask `kept`."""
    rng = np.random.default_rng(0)
    while True:
        network = _without_useless_arcs(network)
        bypassed = _independent_set(network, ~kept, rng)
        if bypassed.sum() <= LEAST_PROGRESS * network.nodes:
            return network
        network = _with_shortcuts(network, bypassed).restricted(~bypassed)
        kept = kept[~bypassed]


def _without_useless_arcs(network: Network) -> Network:
    """Sort the arcs by tail and head, and drop those that no front needs."""
    network = network.with_arcs(
        np.argsort(network.tails * network.nodes + network.heads, kind="stable")
    )
    return network.with_arcs(_useful(network.first_arcs(), network.heads, network.costs))


@kernel
def _useful(first: Ints, heads: Ints, costs: Ints) -> Array:
    """A mask without loops, and without arcs that a path of one or two others dominates.

    The arcs of that path have a smaller x + y, or the same and come earlier, so all can go at once.
    """
    useful = np.ones(len(heads), np.bool_)
    first_to = np.full(len(first), -1)
    for node in range(len(first) - 1):
        start, stop = first[node], first[node + 1]
        for arc in range(stop - 1, start - 1, -1):
            first_to[heads[arc]] = arc
        for arc in range(start, stop):
            via, x, y = heads[arc], costs[arc, 0], costs[arc, 1]
            if via == node:
                useful[arc] = False
            _drop_dominated(useful, heads, costs, first_to[via], stop, x, y, arc)
            for onward in range(first[via], min(first[via + 1], first[via] + MAX_ONWARD)):
                direct = first_to[heads[onward]]
                if direct >= start:
                    far_x, far_y = x + costs[onward, 0], y + costs[onward, 1]
                    _drop_dominated(useful, heads, costs, direct, stop, far_x, far_y, stop)
    return useful


@inlined
def _drop_dominated(
    useful: Array, heads: Ints, costs: Ints, start: int, stop: int, x: int, y: int, tie: int
) -> None:
    """Among the parallel arcs at `start`, drop those worse than (x, y), and equals after `tie`."""
    for arc in range(start, stop):
        if heads[arc] != heads[start]:
            break
        more_x, more_y = costs[arc, 0] - x, costs[arc, 1] - y
        if more_x >= 0 and more_y >= 0 and (more_x + more_y > 0 or arc > tie):
            useful[arc] = False


def _independent_set(network: Network, allowed: Array, rng: np.random.Generator) -> Array:
    """A mask of cheap nodes of which no two are adjacent, the cheapest preferred."""
    tails, heads, nodes = network.tails, network.heads, network.nodes
    shortcuts = np.bincount(tails, minlength=nodes) * np.bincount(heads, minlength=nodes)
    cheap = allowed & (shortcuts <= MAX_SHORTCUTS)
    rank = np.where(cheap, shortcuts + rng.random(nodes), np.inf)
    cheap[np.where(rank[tails] > rank[heads], tails, heads)] = False
    return np.asarray(cheap)


def _with_shortcuts(network: Network, bypassed: Array) -> Network:
    """Add an arc for every way through a node of `bypassed`. Arcs must be sorted by tail."""
    tails, heads, costs = network.tails, network.heads, network.costs
    first = network.first_arcs()
    entering = np.flatnonzero(bypassed[heads])
    exits = np.diff(first)[heads[entering]]
    into = np.repeat(entering, exits)
    nth_exit = np.arange(len(into)) - np.repeat(np.cumsum(exits) - exits, exits)
    out_of = first[heads[into]] + nth_exit
    return replace(
        network,
        tails=np.concatenate((tails, tails[into])),
        heads=np.concatenate((heads, heads[out_of])),
        costs=np.concatenate((costs, costs[into] + costs[out_of])),
    )
