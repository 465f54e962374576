"""Whole models: a choice among hubs, options under budgets, and the dams of a river.

Each gives its sets and how they are put together, with every column minimised.
"""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from paretobench.errors import InputError
from paretobench.formats.instance import Structure
from paretobench.generators import items
from paretobench.primitives.types import Array, Ints, Points

if TYPE_CHECKING:
    from paretobench.roads.network import Network

Rng = np.random.Generator
QUERIES_AT_ONCE = 16


class Drawn(NamedTuple):
    """An instance that is a model."""

    sets: Sequence[Points]
    model: Structure
    limit: tuple[Any, ...] | None = None


def hub_queries(network: "Network", hubs: int, count: int, seed: int) -> Iterator[Drawn]:
    """Trips between random ends through one of some random hubs. Sets 2h and 2h + 1 are hub h's."""
    from paretobench.roads.contraction import contract
    from paretobench.roads.search import Search

    if hubs > network.nodes:
        raise InputError(f"{hubs:,} hubs need as many nodes, and the network has {network.nodes:,}")
    rng = np.random.default_rng(seed)
    vias = network.numbers[rng.choice(network.nodes, hubs, replace=False)]
    for start in range(0, count, QUERIES_AT_ONCE):
        ends = network.numbers[rng.integers(network.nodes, size=(QUERIES_AT_ONCE, 2))]
        small = contract(network, np.isin(network.numbers, [*vias, *ends.flat]))
        forward, backward = Search(small), Search(small.reversed())
        places = np.searchsorted(small.numbers, vias)
        for source, target in np.searchsorted(small.numbers, ends[: count - start]):
            legs = zip(forward.fronts(source, places), backward.fronts(target, places), strict=True)
            sets = [leg for pair in legs if all(map(len, pair)) for leg in pair]
            if not sets:
                raise InputError("no hub lies between the ends of a trip: the network is in pieces")
            trips = [["all_of", [at, at + 1], ["up", "down"]] for at in range(0, len(sets), 2)]
            choice = ["one_of", [*range(len(sets), len(sets) + len(trips))], "hub"]
            yield Drawn(sets, Structure([*trips, choice]))


def layers(n: int, rng: Rng, options: int, capacity: float, objectives: int = 1) -> Drawn:
    """A network of n layers to compress: bytes, time and loss of each option, and two budgets.

    Option i keeps a share of the bits that falls from 1 to 1/8. The fewer, the greater the loss.
    The objectives are the last columns.
    """
    if objectives > 3:
        raise InputError(f"layers has three columns, so it cannot have {objectives} objectives")
    kept = np.geomspace(1, 1 / 8, options)
    weights = rng.choice([4, 16, 56], (n, 1)) * 2**20
    size = np.rint(2 * weights * kept)
    time = weights / 2**27 * (0.3 + kept) * rng.lognormal(0, 0.1, (n, options))
    loss = rng.lognormal(-4, 1, (n, 1)) * (kept**-2 - 1) * rng.lognormal(-3, 0.3, (n, options))
    table = np.stack((size, time, loss), axis=2)
    least, most = table.min(axis=1).sum(axis=0), table.max(axis=1).sum(axis=0)
    budgets = (least + capacity * (most - least))[:2].tolist()
    return Drawn([*table], Structure(objectives=[*range(3 - objectives, 3)]), (*budgets, None))


def knapsack_model(table: Ints, capacity: Any) -> Drawn:
    """Items whose weight, the first column, is only a limit."""
    profits = range(1, table.shape[1])
    limit = (capacity, *[None] * len(profits))
    return Drawn(items.as_sets(table), Structure(objectives=[*profits]), limit)


def best_items(n: int, rng: Rng, capacity: float, **options: Any) -> Drawn:
    table = items.random_items(n, rng, **options)
    return knapsack_model(table, max(int(capacity * table[:, 0].sum()), int(table[:, 0].max())))


def prices(n: int, rng: Rng, options: int) -> Drawn:
    """n fronts of floats from 0 to 1 with three decimals."""
    xs, ys = np.sort(rng.integers(1000, size=(2, n, options))) / 1000
    return Drawn([*np.stack((xs, ys[:, ::-1]), axis=2)], Structure())


def river_model(
    below: Sequence[int], reaches: Array, dams: Array, passes: Array, built: Array
) -> Drawn:
    """Dam i stands between reach i + 1 and the reach `below[i]`, whose number is smaller.

    A reach adds its own value and a term for each dam directly upstream. That is the total above
    the dam; or, if it is built, that total times `passes`, plus the dam's value.
    """
    steps: list[list[Any]] = []
    sets = [*reaches[:, None], *dams[:, None]]
    terms: list[list[int]] = [[reach] for reach in range(len(reaches))]

    def step(*fields: Any) -> int:
        steps.append([*fields])
        return len(sets) + len(steps) - 1

    for dam in reversed(range(len(dams))):
        free = step("all_of", terms[dam + 1], None)
        dammed = step(
            "all_of", [step("scaled", [free], passes[dam].tolist()), len(reaches) + dam], None
        )
        terms[below[dam]].append(
            dammed if built[dam] else step("one_of", [free, dammed], f"dam {dam}")
        )
    step("all_of", terms[0], None)
    return Drawn(sets, Structure(steps))


def river(n: int, rng: Rng, objectives: int) -> Drawn:
    """n dams, up to a third of them built. The columns are energy, free river, sediment, harms."""
    below = [int(rng.integers(max(0, dam - n // 4), dam + 1)) for dam in range(n)]
    reaches, dams = (
        np.round(rng.lognormal(3, 1.5, (size, max(3, objectives))), 2) for size in (n + 1, n)
    )
    reaches[:, 0] = reaches[:, 3:] = dams[:, 1:3] = 0
    reaches[:, 1:3], dams[:, 0] = -reaches[:, 1:3], -dams[:, 0]
    passes = np.ones_like(dams)
    passes[:, 1], passes[:, 2] = 0, rng.uniform(0.3, 1, n)
    built = (rng.random(n) < 1 / 3) & (np.array(below) > n // 8)
    reaches, dams, passes = (each[:, :objectives] + 0.0 for each in (reaches, dams, passes))
    return river_model(below, reaches, dams, passes, built)
