"""The triples (s, v, t) of route instances, as rows of node indices: random, or from a file."""

import itertools
import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Ints
from paretobench.roads.lines import numbered_lines, quoted
from paretobench.roads.network import Network

GROUPS_A_STEP = 10
"""Random groups grow by one source and one target after this many of them."""

_BYTES_A_TRIPLE = 1000
_GAP = re.compile(r"\s*[,;]\s*|\s+")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")  # #N/A, #REF! and the like are broken cells
_NUMBER = re.compile(r"(?!\d{1,3}\.000$)[+-]?\d+(\.\d*)?([eE][+-]?\d{1,2})?", re.ASCII)
"""Not 12.000, which may be twelve thousand."""
_HEADERS = (("s", "v", "t"), ("source", "via", "target"))


def random_triples(network: Network, count: int, seed: int) -> Ints:
    """Triples in the largest strongly connected component, with v unlike s and t.

    They come in groups that share v and so need only two searches: k sources crossed with k
    targets. k starts at 1 and grows slowly, so `count` triples have about 6.5·count^(1/3) groups
    and are the first of any larger number.
    """
    require_memory(_BYTES_A_TRIPLE * count, f"a list of {count:,} routes")
    nodes = np.flatnonzero(network.largest_component())
    if len(nodes) < 2:
        raise InputError("no two nodes of the network reach each other; name routes with --triples")
    groups = _groups(len(nodes), np.random.default_rng([seed, len(nodes)]))
    return nodes[np.fromiter(groups, np.dtype((np.int64, 3)), count)]


def _groups(nodes: int, rng: np.random.Generator) -> Iterator[tuple[int, int, int]]:
    for group in itertools.count():
        via = int(rng.integers(nodes))
        size = min(1 + group // GROUPS_A_STEP, nodes // 2)
        others = (via + 1 + rng.choice(nodes - 1, min(2 * size, nodes - 1), replace=False)) % nodes
        yield from itertools.product(others[:size].tolist(), [via], others[-size:].tolist())


def read_triples(path: Path, network: Network) -> Ints:
    """One `s v t` a line, in the network's own numbers. Each must have a route through v."""
    rows = np.array(list(_parse(path)), dtype=np.int64)
    if not len(rows):
        raise InputError(f"{path}: holds no triples; expected one 's v t' a line")
    lines, numbers = rows[:, 0], rows[:, 1:]
    triples = np.searchsorted(network.numbers, numbers).clip(max=network.nodes - 1)
    for row, column in np.argwhere(network.numbers[triples] != numbers):
        raise InputError(f"{path}, line {lines[row]}: {_no_such(numbers[row, column], network)}")
    component = network.components()[triples]
    for row, leg in np.argwhere(component[:, 1:] != component[:, :-1]):
        if not network.reaches(*triples[row, leg : leg + 2]):
            start, end = numbers[row, leg : leg + 2]
            raise InputError(
                f"{path}, line {lines[row]}: unreachable: no path from node {start} to node {end}"
            )
    return triples


def _no_such(number: int, network: Network) -> str:
    if network.numbers[0] == 1 and network.numbers[-1] == network.nodes:
        return f"node {number} is out of range; the nodes are 1 to {network.nodes}"
    return f"node {number} is not in the network; expected the OSM id of a node on a kept way"


def _parse(path: Path) -> Iterator[tuple[int, ...]]:
    """Rows (line, s, v, t). Blank lines, comments and a header without numbers are passed over."""
    may_be_header, order = True, [0, 1, 2]
    for number, line in numbered_lines(path):
        text = _COMMENT.sub("", line).replace('"', "").strip(" \t\n,;")
        if not text:
            continue
        words = _GAP.split(text.lower())
        if len(words) == 3 and all(map(_is_node_number, words)):
            yield number, *(int(Decimal(words[column])) for column in order)
        elif may_be_header and all(word[:1].isalpha() for word in words):
            for names in _HEADERS:
                if sorted(words) == sorted(names):
                    order = [words.index(name) for name in names]
        else:
            raise InputError(
                f"{path}, line {number}: expected three node numbers 's v t', not {quoted(line)}"
            )
        may_be_header = False


def _is_node_number(word: str) -> bool:
    """Whether it is whole and has all its digits: 12, 12.0 and 1.2e+01, but not 1.2e+05."""
    if not _NUMBER.fullmatch(word):
        return False
    value = Decimal(word)
    return abs(value) < 10**18 and value % 1 == 0 and int(value.as_tuple().exponent) <= 0
