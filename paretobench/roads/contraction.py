"""Shrinking a network without changing any front between the nodes that matter.

Most nodes of a map only shape a road or lead to a dead end. Bypassing a node replaces each pair
of an arc into it and an arc out of it by one shortcut, which keeps the cost of every path.
"""

from dataclasses import replace

import numpy as np

from paretobench.primitives.types import Array
from paretobench.roads.network import Network

MAX_SHORTCUTS = 25
"""A node is bypassed if in-degree × out-degree is at most this."""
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
    """Sort by tail, dropping loops and arcs that the parallel arc before them dominates."""
    ends = network.tails * network.nodes + network.heads
    order = np.argsort(ends, kind="stable")
    ends = ends[order]
    second = np.flatnonzero(ends[1:] == ends[:-1]) + 1
    parallel = np.union1d(second - 1, second)
    x, y = network.costs.T
    arcs = order[parallel]
    order[parallel] = arcs[np.lexsort((y[arcs], x[arcs], ends[parallel]))]
    useful = network.tails[order] != network.heads[order]
    useful[second] &= y[order[second]] < y[order[second - 1]]
    return network.with_arcs(order[useful])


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
