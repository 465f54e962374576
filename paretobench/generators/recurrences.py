"""Dynamic programmes as tables for `recurrence`: tours, chains of stages, and cuts of a graph.

`formats.instance.Structure` states how an instance holds such a table.
"""

from collections.abc import Sequence

import numpy as np

from paretobench.errors import InputError
from paretobench.formats.instance import NO_STATE, Structure
from paretobench.generators.models import Drawn, Rng
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array, Ints

MOST_BITS = 40
"""The most elements whose subsets are worth counting: no memory holds a table for more."""
MAP_SIZE = 1000


class _Table:
    """Collects the rows of a dynamic programme, block by block in the order of their states."""

    def __init__(self, uses: int) -> None:
        self._uses, self._rows = uses, 0
        self._costs: list[Array] = []
        self._states: list[Ints] = []

    def reserve(self, rows: int, objectives: int) -> None:
        """Refuse further rows for which there is no memory, with the copies that saving takes."""
        self._rows += rows
        size = 32 * self._rows * (objectives + 1 + self._uses)
        require_memory(size, f"a table of {self._rows:,} rows")

    def add(self, costs: Array, reached: Ints, used: Sequence[Ints]) -> None:
        unused = [np.full(len(reached), NO_STATE)] * (self._uses - len(used))
        self._costs.append(costs)
        self._states.append(np.column_stack([reached, *used, *unused]))

    def as_model(self) -> Drawn:
        costs, states = np.concatenate(self._costs), np.concatenate(self._states)
        return Drawn([costs, states], Structure(recurrence=True))


def _bits(numbers: Ints, count: int) -> Ints:
    """The lowest `count` binary digits of each number, as a row."""
    return np.asarray((numbers[:, None] >> np.arange(count)) & 1)


def tour_model(distances: Array) -> Drawn:
    """Held and Karp's programme for round trips. `distances[objective, i, j]` is a leg's cost.

    The trip starts in city 0. A state is a set of other cities that have been visited, with the
    last of them. For n cities there are about n² 2^n / 8 rows.
    """
    legs, others = distances.transpose(1, 2, 0), distances.shape[1] - 1
    if not 1 <= others <= MOST_BITS:
        raise InputError(f"a tour needs from 2 to {MOST_BITS + 1} cities, not {others + 1}")
    table = _Table(uses=1)
    table.reserve(others * (others - 1) * 2**others // 4 + 2 * others, len(distances))
    is_member = _bits(np.arange(1 << others), others).astype(bool)
    subsets, lasts = np.nonzero(is_member)
    by_size = np.argsort(is_member.sum(axis=1)[subsets], kind="stable")
    subsets, lasts = subsets[by_size], lasts[by_size]
    state_of = np.full(is_member.shape, NO_STATE)
    state_of[subsets, lasts] = np.arange(len(subsets))

    table.add(legs[0, 1:], np.arange(others), [])
    earlier_subsets = subsets - (1 << lasts)
    states, befores = np.nonzero(is_member[earlier_subsets])
    used = state_of[earlier_subsets[states], befores]
    table.add(legs[befores + 1, lasts[states] + 1], states, [used])
    table.add(legs[1:, 0], np.full(others, len(subsets)), [state_of[-1]])
    return table.as_model()


def tour(n: int, rng: Rng, objectives: int) -> Drawn:
    """Round trips through n cities. Each objective is the length on a random map of its own."""
    if n > MOST_BITS + 1:
        raise InputError(f"a tour needs from 2 to {MOST_BITS + 1} cities, not {n}")
    places = rng.uniform(0, MAP_SIZE, (objectives, n, 1, 2))
    lengths = np.linalg.norm(places - places.transpose(0, 2, 1, 3), axis=3)
    return tour_model(np.rint(lengths).astype(np.int64))


def chain(n: int, rng: Rng, options: int) -> Drawn:
    """n stages that each run in one of some configurations, at a cost in memory and in time.

    More memory makes a stage faster, and a change of configuration between two stages takes time.
    A state is a stage with its configuration, so there are about n * options² rows.
    """
    table = _Table(uses=1)
    table.reserve(n * options**2, objectives=2)
    memory = rng.integers(100, 4000, (n, options))
    time = 4_000_000 // (memory + 400) + rng.integers(300, size=(n, options))
    running = np.stack((memory, time), axis=2)
    switching = np.zeros((options, options, 2), np.int64)
    switching[..., 1] = rng.integers(400, size=(options, options))
    np.fill_diagonal(switching[..., 1], 0)

    states = np.arange(n * options).reshape(n, options)
    table.add(running[0], states[0], [])
    stage, now, before = np.indices((n - 1, options, options)).reshape(3, -1)
    costs = running[stage + 1, now] + switching[before, now]
    table.add(costs, states[stage + 1, now], [states[stage, before]])
    table.add(np.zeros((options, 2), np.int64), np.full(options, states.size), [states[-1]])
    return table.as_model()


def cut_model(vertices: Array, ends: Ints, edge_costs: Array, order: Sequence[int]) -> Drawn:
    """All ways to put the vertices of a graph on two sides, by eliminating them in `order`.

    `vertices[v, side]` is the cost of a vertex, and an edge costs only if its ends are on different
    sides. Eliminating a vertex gives a state for each placing of its remaining neighbours.
    """
    rank = np.argsort(order)
    first_end = rank[ends].min(axis=1)
    # For each step, the blocks of states that it uses: their vertices, and their first state.
    buckets: list[list[tuple[list[int], int]]] = [[] for _ in range(len(order) + 1)]
    table, next_state = _Table(uses=2), 0
    for step, vertex in enumerate(order):
        edges, blocks = np.flatnonzero(first_end == step), buckets[step]
        neighbours = {*ends[edges].flat}.union(*(scope for scope, _ in blocks)) - {vertex}
        bag = [vertex, *sorted(neighbours, key=rank.__getitem__)]
        table.reserve(max(1, len(blocks) - 1) << min(len(bag), MOST_BITS), vertices.shape[2])
        placings = np.arange(1 << len(bag))
        side = dict(zip(bag, _bits(placings, len(bag)).T, strict=True))
        costs = vertices[vertex, side[vertex]]
        for edge in edges:
            u, v = ends[edge]
            costs = costs + np.outer(side[u] ^ side[v], edge_costs[edge])
        used = [
            first + sum((side[u] << bit for bit, u in enumerate(scope)), 0 * placings)
            for scope, first in blocks
        ]
        while len(used) > 2:  # a row uses two states at most, so further ones are joined first
            table.add(np.zeros_like(costs), next_state + placings, used[:2])
            used = [next_state + placings, *used[2:]]
            next_state += len(placings)
        table.add(costs, next_state + (placings >> 1), used)
        # A finished component of the graph is simply added at the next step.
        buckets[rank[bag[1]] if neighbours else step + 1].append((bag[1:], next_state))
        next_state += len(placings) // 2
    return table.as_model()
