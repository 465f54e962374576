"""Networks as in the 9th DIMACS challenge: two files with the same arcs, one cost in each."""

import gzip
from array import array
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from paretobench.errors import InputError
from paretobench.formats.atomic import replacing
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array, Ints
from paretobench.roads.lines import numbered_lines, quoted
from paretobench.roads.network import MAX_TOTAL_COST, Network

_BYTES_A_NODE = 100


@dataclass(frozen=True)
class _CostFile:
    path: Path
    nodes: int
    lines: Ints
    ends: Ints
    costs: Ints

    def refuse(self, faulty: Array, cause: str) -> None:
        """Raise InputError for the first arc of the mask `faulty`, if there is one."""
        if faulty.any():
            raise InputError(f"{self.path}, {self.show(int(faulty.argmax()))}: {cause}")

    def show(self, arc: int) -> str:
        return (
            f"line {self.lines[arc]} (a {self.ends[arc, 0]} {self.ends[arc, 1]} {self.costs[arc]})"
        )


def read_dimacs(first: Path, second: Path) -> Network:
    """The network whose arcs cost x as in `first` and y as in `second`, plain or gzip."""
    x, y = _read_costs(first), _read_costs(second)
    if (x.nodes, len(x.ends)) != (y.nodes, len(y.ends)):
        raise InputError(
            f"the cost files differ: {first} has {x.nodes} nodes and {len(x.ends)} arcs, "
            f"{second} has {y.nodes} and {len(y.ends)}"
        )
    differing = np.asarray((x.ends != y.ends).any(axis=1))
    if differing.any():
        there = f"{first}, {x.show(int(differing.argmax()))}"
        y.refuse(differing, f"the arc differs from {there}; both must list the same arcs in order")
    require_memory(_BYTES_A_NODE * x.nodes, f"{first}: a network of {x.nodes} nodes")
    tails, heads = np.ascontiguousarray(x.ends.T - 1)
    return Network(np.arange(1, x.nodes + 1), tails, heads, np.column_stack((x.costs, y.costs)))


def _read_costs(path: Path) -> _CostFile:
    nodes, arcs, rows = _parse(path)
    if len(rows) != arcs:
        fault = "truncated" if len(rows) < arcs else "too many arcs"
        raise InputError(f"{path}: {fault}: it announces {arcs} arcs and holds {len(rows)}")
    file = _CostFile(path, nodes, rows[:, 0], rows[:, 1:3], rows[:, 3])
    outside = np.asarray(((file.ends < 1) | (file.ends > nodes)).any(axis=1))
    file.refuse(outside, f"node out of range; the nodes are 1 to {nodes}")
    file.refuse(file.costs < 0, "negative cost")
    total = np.cumsum(file.costs, dtype=np.float64)
    file.refuse(total >= MAX_TOTAL_COST, "the costs up to here reach 2^53; use a coarser unit")
    return file


def _parse(path: Path) -> tuple[int, int, Ints]:
    """The announced numbers of nodes and arcs, and a row (line, tail, head, cost) per arc."""
    announced = None
    rows = array("q")
    for number, line in numbered_lines(path):
        try:
            match line.split():
                case ["a", tail, head, cost] if announced:
                    rows.extend((number, int(tail), int(head), int(cost)))
                case ["p", "sp", nodes, arcs] if not announced and int(nodes) > 0 <= int(arcs):
                    announced = int(nodes), int(arcs)
                case words if words and not words[0].startswith("c"):
                    raise ValueError
        except OverflowError as error:
            raise InputError(
                f"{path}, line {number}: number too large in {quoted(line)}"
            ) from error
        except ValueError as error:
            form = "'a TAIL HEAD COST' in whole numbers" if announced else "'p sp NODES ARCS'"
            cut = "truncated? " if announced and not line.endswith("\n") else ""
            raise InputError(
                f"{path}, line {number}: {cut}expected {form}, not {quoted(line)}"
            ) from error
    if not announced:
        raise InputError(f"{path}: not a DIMACS graph: it has no line 'p sp NODES ARCS'")
    return *announced, np.frombuffer(rows, dtype=np.int64).reshape(-1, 4)


def write_dimacs(network: Network, first: Path, second: Path, comment: str) -> None:
    """Write both files or neither, as gzip where the name ends in .gz. Nodes count from 1."""
    if first.resolve() == second.resolve():
        raise InputError(f"{first}: each cost needs a file of its own")
    tails, heads = (network.tails + 1).tolist(), (network.heads + 1).tolist()
    with replacing(first) as x_draft, replacing(second) as y_draft:
        for path, draft, costs in zip(
            (first, second), (x_draft, y_draft), network.costs.T, strict=True
        ):
            arcs = "".join(map("a {} {} {}\n".format, tails, heads, costs.tolist()))
            data = f"c {comment}\np sp {network.nodes} {len(tails)}\n{arcs}".encode()
            draft.write_bytes(gzip.compress(data, 4, mtime=0) if path.suffix == ".gz" else data)
