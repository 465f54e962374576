import gzip

import numpy as np
import pytest

from paretobench.errors import InputError
from paretobench.roads.dimacs import read_dimacs, write_dimacs
from paretobench.roads.synthetic import synthetic_network
from paretobench.roads.triples import random_triples, read_triples

GOOD = "c a cycle, and node 4 with no way out\np sp 4 4\na 1 2 5\na 2 3 0\na 3 1 7\na 3 4 12\n"


def read(tmp_path, second, first=GOOD):
    for name, content in (("x.gr", first), ("y.gr", second)):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_dimacs(tmp_path / "x.gr", tmp_path / "y.gr")


def arcs_of(network):
    return np.column_stack((network.tails, network.heads, network.costs)).tolist()


@pytest.mark.parametrize(
    "content",
    [
        GOOD.rstrip(),
        GOOD.replace("\n", "\r\n\r\n").replace(" ", " \t"),
        GOOD.encode("utf-8-sig"),
        GOOD.encode("utf-16"),
        ("c Sant Julià\n" + GOOD).encode("latin-1"),
        gzip.compress(GOOD.encode(), mtime=0),
    ],
    ids=["unended", "spaced", "bom", "utf-16", "latin-1", "gzip"],
)
def test_dimacs_as_people_save_it(tmp_path, content):
    network = read(tmp_path, content, first=GOOD.replace("12", "9"))
    assert network.numbers.tolist() == [1, 2, 3, 4]
    assert arcs_of(network) == [[0, 1, 5, 5], [1, 2, 0, 0], [2, 0, 7, 7], [2, 3, 9, 12]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GOOD.replace("a 2 3", "a 2 1"), r"y.gr, line 4 .*differs from .*x.gr, line 4"),
        (GOOD.replace("sp 4", "sp 5"), "x.gr has 4 nodes .*y.gr has 5"),
        (GOOD.replace(" 7", " -7"), "y.gr, line 5 .*negative cost"),
        (GOOD.replace("3 4 12", "3 5 12"), "line 6 .*out of range"),
        (GOOD.replace("a 1 2", "a 0 2"), "line 3 .*out of range"),
        (GOOD[:-9], "y.gr: truncated: it announces 4 arcs and holds 3"),
        (GOOD[:-4], "line 6: truncated"),
        (gzip.compress(GOOD.encode(), mtime=0)[:-12], "y.gr: truncated"),
        (b"\x1f\x8bnot gzip at all", "y.gr: damaged gzip"),
        (GOOD + "a 1 3 1\n", "too many arcs"),
        (GOOD.replace(" 7", " 7.5"), "line 5: .*whole numbers"),
        (GOOD.replace(" 7", f" {2**53}"), r"line 5 .*2\^53"),
        (GOOD.replace(" 7", f" {2**64}"), "line 5: number too large"),
        ("a 1 2 3\n", "line 1: expected 'p sp"),
        ("", "not a DIMACS graph"),
    ],
    ids=lambda value: "" if len(value) > 30 else None,
)
def test_bad_dimacs_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_an_absurd_node_count_is_refused(tmp_path):
    huge = GOOD.replace("sp 4", f"sp {10**15}")
    with pytest.raises(InputError, match="memory"):
        read(tmp_path, huge, huge)


def test_dimacs_round_trip(tmp_path):
    network = synthetic_network(200, seed=0)
    paths = tmp_path / "x.gr.gz", tmp_path / "y.gr"
    write_dimacs(network, *paths, comment="test")
    assert gzip.decompress(paths[0].read_bytes()).startswith(b"c test\np sp 200 ")
    assert arcs_of(read_dimacs(*paths)) == arcs_of(network)


def triples_from(tmp_path, text):
    (tmp_path / "triples.txt").write_text(text)
    return read_triples(tmp_path / "triples.txt", read(tmp_path, GOOD))


def test_triples_keep_their_order_and_repeats(tmp_path):
    text = "# wanted\ns,v,t\n1,2,4\n\n3 3 1  # a comment\n1;2;4\n"
    assert (triples_from(tmp_path, text) + 1).tolist() == [[1, 2, 4], [3, 3, 1], [1, 2, 4]]


@pytest.mark.parametrize(
    "text",
    ["t,s,v\n4,1,2\n", "Via Target Source\n2 4 1\n", "a b c\n1 2 4\n", "1.0 2.000000e+00 4E+00\n"],
)
def test_triples_as_other_tools_save_them(tmp_path, text):
    assert (triples_from(tmp_path, text) + 1).tolist() == [[1, 2, 4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 3\n1 2 5\n", "line 2: node 5 is out of range"),
        ("0 2 3\n", "line 1: node 0 is out of range"),
        ("1 2 3\n\n1 4 2\n", "line 3: unreachable: no path from node 4 to node 2"),
        ("4 1 2\n", "line 1: unreachable: no path from node 4 to node 1"),
        ("1 2\n", "line 1: expected three"),
        ("1 2 x\n", "line 1: expected three"),
        ("1,,2,3\n", "line 1: expected three"),
        ("1,2,3\n#N/A,2,3\n", "line 2: expected three"),
        ("1,2,3\n#DIV/0!,2,3\n", "line 2: expected three"),
        ("1.000;2;3\n", "line 1: expected three"),
        ("1.5 2 3\n", "line 1: expected three"),
        ("1.23457E+09 2 3\n", "line 1: expected three"),
        (f"{10**40} 2 3\n", "line 1: expected three"),
        ("1 2 3\na b c\n", "line 2: expected three"),
        ("# nothing\n", "holds no triples"),
    ],
)
def test_bad_triples_are_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        triples_from(tmp_path, text)


def test_random_triples_stay_in_the_largest_component(tmp_path):
    triples = random_triples(read(tmp_path, GOOD), 200, seed=0)
    assert set(triples.ravel()) == {0, 1, 2}
    assert (triples[:, [0, 2]] != triples[:, [1]]).all()


def test_random_triples_need_a_cycle(tmp_path):
    path = "p sp 2 1\na 1 2 1\n"
    with pytest.raises(InputError, match="no two nodes"):
        random_triples(read(tmp_path, path, path), 1, seed=0)


def test_more_random_triples_extend_fewer_and_spread_over_many_vias():
    network = synthetic_network(20_000, seed=0)
    many = random_triples(network, 10_000, seed=3)
    assert np.array_equal(many[:777], random_triples(network, 777, seed=3))
    assert not np.array_equal(many[:5], random_triples(network, 5, seed=4))
    assert len(np.unique(many, axis=0)) == len(many)
    assert len(np.unique(many[:, 1])) > 130
    assert len(np.unique(many[:10, 1])) == 10


@pytest.mark.parametrize("nodes", [50, 51, 1000, 40_000])
def test_the_synthetic_network_is_connected_and_seeded(nodes):
    network = synthetic_network(nodes, seed=2)
    assert network.nodes == nodes
    assert network.largest_component().all()
    assert 2 * nodes < len(network.tails) < 3 * nodes
    assert (network.costs.min(axis=0) >= [1, 0]).all()
    assert np.mean(network.costs[:, 1] == 0) == pytest.approx(0.5, abs=0.05)
    assert np.array_equal(network.costs, synthetic_network(nodes, seed=2).costs)
    assert not np.array_equal(network.costs, synthetic_network(nodes, seed=3).costs)
