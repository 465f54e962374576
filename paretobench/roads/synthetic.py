"""A seeded road-like network over fractal hills, with costs in metres and centimetres of ascent.

Junctions crowd in towns, and winding two-way roads join neighbours. As on a real map, most nodes
only shape a road, and the more so the larger the region. The constants are fitted to Porto Alegre
and Andorra; scripts/route_fronts.py compares the fronts.
"""

import math

import numpy as np
from scipy import ndimage
from scipy.sparse import csgraph, csr_array
from scipy.spatial import Delaunay

from paretobench.errors import InputError
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Floats, Ints
from paretobench.roads.network import Network, distance_and_ascent

LEAST_NODES = 50
JUNCTIONS_A_ROOT = 55
"""There are this many times √nodes junctions, but at most a third of the nodes."""
ROADS_A_JUNCTION = 2
JUNCTION_SPACING = 140.0
"""Metres, like all lengths here. On average a square of this side holds one junction."""
TOWN_WIDTH = 2000.0
CROWDING = 1.5
"""The standard deviation of the logarithm of the density of junctions."""
BEND = 0.15
"""How far a road typically swings to the side, as a share of the straight line."""
HILLS = ((30.0, 0.3), (120.0, 1.0), (480.0, 25.0), (1920.0, 110.0))
"""The terrain is a sum of smooth random layers of these (width, height)."""
_BYTES_A_NODE = 600


def synthetic_network(nodes: int, seed: int) -> Network:
    """A strongly connected network of exactly `nodes` nodes, and two to three times the arcs."""
    if nodes < LEAST_NODES:
        raise InputError(f"the synthetic network needs at least {LEAST_NODES} nodes, not {nodes}")
    require_memory(_BYTES_A_NODE * nodes, f"a synthetic network of {nodes} nodes")
    rng = np.random.default_rng(seed)
    count = min(nodes // 3, JUNCTIONS_A_ROOT * math.isqrt(nodes))
    junctions = _junctions(count, rng)
    places, tails, heads = _shaped(junctions, _roads(junctions, rng), nodes - count, rng)
    tails, heads = np.concatenate((tails, heads)), np.concatenate((heads, tails))
    heights = np.sum([height * _smooth_noise(places, width, rng) for width, height in HILLS], 0)
    costs = distance_and_ascent(_apart(places, tails, heads), heights[heads] - heights[tails])
    return Network(np.arange(1, nodes + 1), tails, heads, costs)


def _apart(places: Floats, these: Ints, those: Ints) -> Floats:
    return np.asarray(np.linalg.norm(places[these] - places[those], axis=1))


def _junctions(count: int, rng: np.random.Generator) -> Floats:
    """Places in a square, crowded in towns and sparse between them."""
    sites = rng.random((10 * count, 2)) * JUNCTION_SPACING * np.sqrt(count)
    appeal = np.exp(CROWDING * _smooth_noise(sites, TOWN_WIDTH, rng))
    chosen = np.argsort(rng.exponential(size=len(sites)) / appeal)[:count]
    return np.asarray(sites[chosen])


def _roads(junctions: Floats, rng: np.random.Generator) -> Ints:
    """Pairs of neighbouring junctions: a spanning tree, then more, the shorter the likelier."""
    count = len(junctions)
    corners = np.sort(Delaunay(junctions).simplices).astype(np.int64)
    low, high = np.divmod(np.unique(corners[:, [0, 0, 1]] * count + corners[:, [1, 2, 2]]), count)
    price = _apart(junctions, low, high) * rng.lognormal(size=len(low))
    prices = csr_array((price, (low, high)), shape=(count, count))
    tree = csgraph.minimum_spanning_tree(prices).tocoo()
    price[np.isin(price, tree.data)] = 0
    built = np.argsort(price, kind="stable")[: ROADS_A_JUNCTION * count]
    return np.column_stack((low[built], high[built]))


def _shaped(
    junctions: Floats, roads: Ints, extra: int, rng: np.random.Generator
) -> tuple[Floats, Ints, Ints]:
    """Spread `extra` nodes along bent roads. Returns all places, and the ends of each segment."""
    lengths = _apart(junctions, roads[:, 0], roads[:, 1])
    inner = rng.multinomial(extra, lengths / lengths.sum())
    road = np.repeat(np.arange(len(roads)), inner)
    nth = np.arange(extra) - (np.cumsum(inner) - inner)[road]
    along = ((nth + 1) / (inner[road] + 1))[:, None]
    swing = rng.normal(0, BEND, (len(roads), 2))[road] * np.sin(np.pi * along * [1, 2])
    start, end = junctions[roads[road, 0]], junctions[roads[road, 1]]
    sideways = (end - start)[:, ::-1] * [-1, 1]
    places = start + along * (end - start) + swing.sum(axis=1, keepdims=True) * sideways

    own = len(junctions) + np.arange(extra)
    before_own = np.where(nth == 0, roads[road, 0], own - 1)
    before_end = np.where(inner == 0, roads[:, 0], len(junctions) + np.cumsum(inner) - 1)
    tails, heads = np.concatenate((before_own, before_end)), np.concatenate((own, roads[:, 1]))
    return np.concatenate((junctions, places)), tails, heads


def _smooth_noise(places: Floats, width: float, rng: np.random.Generator) -> Floats:
    """A spline through standard normal values on a grid with cells of this width."""
    cells = (places - places.min(axis=0)) / width + 1
    side = int(cells.max()) + 3
    grid = rng.normal(size=(side, side))
    return np.asarray(ndimage.map_coordinates(grid, cells.T, mode="mirror"))
