import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from paretobench.generators.route import route_groups
from paretobench.roads import search
from paretobench.roads.contraction import contract
from paretobench.roads.dimacs import read_dimacs
from paretobench.roads.labels import WHEEL
from paretobench.roads.network import Network
from paretobench.roads.search import Search
from paretobench.roads.synthetic import synthetic_network
from paretobench.roads.triples import random_triples

COSTS = (
    st.integers(0, 1),
    st.integers(0, 30),
    st.sampled_from([0, 1, WHEEL - 1, WHEEL, WHEEL + 1, 2 * WHEEL]),
    st.integers(0, 2**45),
)


def route_fronts(network, triples):
    return [route for group in route_groups(network, triples) for route in group]


def network_of(nodes, arcs):
    table = np.array(arcs, dtype=np.int64).reshape(-1, 4)
    return Network(np.arange(1, nodes + 1), table[:, 0], table[:, 1], table[:, 2:])


@st.composite
def small_graphs(draw):
    """Directed, with loops, parallel arcs, zero costs and parts that cannot be reached."""
    nodes = draw(st.integers(1, 7))
    node = st.integers(0, nodes - 1)
    arc = st.tuples(node, node, draw(st.sampled_from(COSTS)), draw(st.sampled_from(COSTS)))
    count = draw(st.integers(0, 24))
    triples = draw(st.lists(st.tuples(node, node, node), min_size=1, max_size=3))
    return nodes, draw(st.lists(arc, min_size=count, max_size=count)), triples


def undominated(points):
    front = []
    for x, y in sorted(points):
        if not front or y < front[-1][1]:
            front.append([x, y])
    return front


def enumerated_front(arcs, source, target):
    def costs(node, seen, x, y):
        if node == target:
            yield x, y
        for tail, head, dx, dy in arcs:
            if tail == node and head not in seen:
                yield from costs(head, seen | {head}, x + dx, y + dy)

    return undominated(costs(source, {source}, 0, 0))


def relaxed_fronts(network, source):
    """Bellman-Ford on whole fronts."""
    fronts = [[] for _ in range(network.nodes)]
    fronts[source] = [[0, 0]]
    changed = {source}
    arcs = np.column_stack((network.tails, network.heads, network.costs)).tolist()
    while changed:
        active, changed = changed, set()
        for tail, head, dx, dy in arcs:
            if tail in active:
                merged = undominated(fronts[head] + [[x + dx, y + dy] for x, y in fronts[tail]])
                if merged != fronts[head]:
                    fronts[head] = merged
                    changed.add(head)
    return fronts


@settings(max_examples=300)
@given(small_graphs())
def test_fronts_match_path_enumeration(graph):
    nodes, arcs, triples = graph
    network = network_of(nodes, arcs)
    found = {row: (p, q) for row, p, q in route_fronts(network, np.array(triples))}
    uncontracted = Search(network)
    for row, (s, v, t) in enumerate(triples):
        assert found[row][0].tolist() == enumerated_front(arcs, s, v)
        assert found[row][1].tolist() == enumerated_front(arcs, v, t)
        assert uncontracted.fronts(v, np.array([t]))[0].tolist() == found[row][1].tolist()


@pytest.mark.parametrize("least_x", [0, 1])
@pytest.mark.parametrize("room", [64, search.FIRST_ROOM])
def test_large_fronts_match_relaxation(least_x, room, monkeypatch):
    monkeypatch.setattr(search, "FIRST_ROOM", room)
    rng = np.random.default_rng(least_x)
    tails = rng.integers(150, size=900)
    heads = (tails + rng.integers(-3, 4, size=900)) % 150
    x = rng.integers(least_x, 8, size=900)
    network = network_of(150, np.column_stack((tails, heads, x, 80 - 9 * x + tails % 7)))
    expected = relaxed_fronts(network, 0)
    assert max(map(len, expected)) > 50
    fronts = Search(network).fronts(0, np.arange(150))
    assert [front.tolist() for front in fronts] == expected


def test_shared_searches_on_a_road_network_match_relaxation():
    network = synthetic_network(600, seed=1)
    triples = random_triples(network, 18, seed=1)[10:]
    expected = {node: relaxed_fronts(network, node) for node in np.unique(triples[:, :2])}
    for row, p, q in route_fronts(network, triples):
        s, v, t = triples[row]
        assert (p.tolist(), q.tolist()) == (expected[s][v], expected[v][t])


def test_contraction_leaves_little_but_the_kept_nodes():
    network = synthetic_network(5000, seed=0)
    kept = np.arange(network.nodes) % 500 == 0
    core = contract(network, kept)
    assert set(network.numbers[kept]) <= set(core.numbers)
    assert core.nodes < network.nodes / 4


@pytest.mark.parametrize(
    ("folder", "files", "queries"),
    [
        ("washington-dc", ("dc-time.gr.gz", "dc-dist.gr.gz"), 9),
        ("new-york", ("USA-road-d.NY.gr.gz", "USA-road-t.NY.gr.gz"), 50),
    ],
)
def test_front_sizes_on_real_networks(data, folder, files, queries):
    folder = data / "roads" / folder
    with (folder / "front-sizes.csv").open() as file:
        sources, targets, sizes = np.array(list(csv.reader(file))[1:], dtype=np.int64).T
    network = read_dimacs(folder / files[0], folder / files[1])
    triples = np.column_stack((sources, sources, targets)) - 1
    found = {row: len(q) for row, _, q in route_fronts(network, triples)}
    assert [found[row] for row in range(queries)] == sizes.tolist()
