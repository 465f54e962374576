"""The outside solvers of speed.toml that are written in Python.

As a program, `python speed_rivals.py TASK PACKAGE P Q OUT` does one task with paretobench, or with
an earlier commit under the name PACKAGE, and writes the sum.
"""

import functools
import importlib.util
import math
import sys
import time
import timeit
from typing import Any

import numpy as np


def with_moocore(total: np.ndarray, *sets: np.ndarray) -> np.ndarray:
    """The usual Python way: one set at a time, all sums by broadcasting, then moocore's filter."""
    import moocore

    for points in sets:
        total = (total[:, None] + points[None]).reshape(-1, total.shape[1])
        total = moocore.filter_dominated(total)
    return np.asarray(total) if sets else total[moocore.is_nondominated(total)]


def with_witnesses(p: np.ndarray, q: np.ndarray, package: Any = None) -> np.ndarray:
    """Today's `auto`, or that of an earlier commit."""
    return (package or _today()).pareto_sum(p, q, return_witnesses=True)[0]


@functools.cache
def _today() -> Any:
    return importlib.import_module("paretobench")


def knapsack_table(*items: np.ndarray, limit: tuple[int, None]) -> np.ndarray:
    """The textbook table of the best profit for each weight, which names no items."""
    best = np.zeros(limit[0] + 1, np.int64)
    for weight, loss in (item[1].tolist() for item in items):
        if weight < len(best):
            np.maximum(best[weight:], best[: len(best) - weight] - loss, out=best[weight:])
    corners = np.flatnonzero(np.diff(best, prepend=-1))
    return np.column_stack((corners, -best[corners]))


_FINISHED_BY: dict[tuple[object, ...], str] = {}


def without_its_method(*sets: np.ndarray) -> np.ndarray:
    """`auto`, deprived of the method that its route on these sets rests on."""
    from paretobench.algorithms.auto import named, order, shortcut
    from paretobench.algorithms.auto.costs import COSTS
    from paretobench.core.sums import compute

    key = (len(sets), sets[0].shape, *sets[0][-1].tolist(), *sets[-1][0].tolist())
    if key not in _FINISHED_BY:  # adds to one sample, and the tables show the median
        route = [name for name, _ in compute(sets).route]
        telling = ("tangents", "table", "merges") if len(sets) > 2 else ("bnb on points",)
        stands_alone = route[-1] in ("band", "bsc", "slabs")
        found = [name for name in telling if name in route and not stands_alone]
        _FINISHED_BY[key] = found[0] if found else route[-1]
    method = _FINISHED_BY[key]
    others = [each for each in named.AUTO if each.name != method]
    changes = [(vars(named), "AUTO", (*others, named.AUTO[-1]._replace(cost=lambda _: 1e30)))]
    changes += {
        "tangents": [(COSTS, "tangents: cell", math.inf)],
        "table": [(COSTS, "table: a start", math.inf)],
        "merges": [(vars(order), "MOST_MERGED", 0)],
        "sieve": [(vars(shortcut), "_by_sieve", lambda *_: None)],
        "simd": [(vars(shortcut), "_by_table", lambda *_: shortcut._TOO_TALL)],
    }.get(method, [])
    before = [(names, name, names[name]) for names, name, _ in changes]
    try:
        for names, name, value in changes:
            names[name] = value
        return compute(sets).points
    finally:
        for names, name, value in before:
            names[name] = value


def _load(file: str) -> np.ndarray:
    with open(file) as lines:
        points = np.array([[float(word) for word in line.split()] for line in lines])
    return points if (points % 1).any() else points.astype(np.int64)


def numpy_alone(_: str, *files: str) -> np.ndarray:
    """The yardstick of a first answer: next to nothing but importing NumPy."""
    p, q = map(_load, files)
    sums = (p[:, None] + q[None]).reshape(-1, 2)
    sums = sums[np.lexsort(sums.T[::-1])]
    return sums[np.diff(np.minimum.accumulate(sums[:, 1]), prepend=np.inf) < 0]


def first_call(package: str, *files: str) -> np.ndarray:
    """The calls of a new user. The whole process is timed."""
    pareto_sum, (p, q) = importlib.import_module(package).pareto_sum, map(_load, files)
    pareto_sum(p / 3, q / 3, delta=1)
    return pareto_sum(p, q, return_witnesses=True)[0]


def _surface(points: int, objectives: int) -> np.ndarray:
    directions = abs(np.random.default_rng(points).normal(size=(points, objectives)))
    return directions / np.linalg.norm(directions, axis=1)[:, None]


def _steps(sets: int, points: int) -> np.ndarray:
    steps = np.random.default_rng(0).integers(1, 100, (sets, points, 2))
    return steps.cumsum(axis=1) * (1, -1)


EVERYDAY = {
    "objectives": lambda m: [m.pareto_sum(_surface(60, d), _surface(61, d)) for d in (3, 4)],
    "sets": lambda m: m.pareto_sum(*_steps(224, 8) / 7, return_witnesses="lazy")[1][0],
    "budget": lambda m: m.pareto_sum(*_steps(1000, 2), limit=(60_000, None), return_witnesses=True),
    "points": lambda m: [m.pareto_sum(*_steps(2, 2000) / 7, delta=delta) for delta in (None, 9)],
    "thinning": lambda m: [m.pareto_front(_surface(3000, d), max_points=20) for d in (2, 3)],
    "loop": lambda m: [m.pareto_sum([(0, 1), (1, 0)], [(0, 2), (2, 0)]) for _ in range(10_000)],
}


def everyday(package: str, *files: str, kind: str) -> np.ndarray:
    """One kind of first use, on input of its own. The whole process is timed."""
    EVERYDAY[kind](importlib.import_module(package))
    return numpy_alone(package, *files)


def first_large_call(package: str, *files: str) -> np.ndarray:
    """Times the import and one sum, but not the reading of the fronts."""
    (p, q), started = map(_load, files), time.perf_counter()
    total = importlib.import_module(package).pareto_sum(p, q)
    print("seconds", time.perf_counter() - started)
    return total


def reading(package: str, *files: str) -> np.ndarray:
    """Times the reading of the first front's file."""
    has_tables = importlib.util.find_spec(f"{package}.tables")  # a rival may be an older commit
    read = importlib.import_module(
        f"{package}.{'tables' if has_tables else 'formats'}.fronts"
    ).read_fronts
    print("seconds", min(timeit.repeat(lambda: read(files[:1]), number=1, repeat=3)))
    return importlib.import_module(package).pareto_sum(*map(_load, files))


def min_plus(package: str, *files: str) -> np.ndarray:
    """Times `min_plus` on the fronts' staircases, in a loop that has reached its steady state."""
    convolve, fronts = importlib.import_module(package).min_plus, [*map(_load, files)]
    a, b = (np.repeat(f[:, 1], np.diff(f[:, 0], append=f[-1, 0] + 1)) for f in fronts)
    until, times = time.monotonic() + 12, []  # with an empty cache, NumPy answers for 8 s
    while time.monotonic() < until:
        times.append(timeit.timeit(lambda: convolve(a, b), number=3000))
    print("seconds", min(times) / 3000)
    values = convolve(a, b)
    corners = np.flatnonzero(np.diff(values, prepend=values[0] + 1))
    return np.column_stack((corners + fronts[0][0, 0] + fronts[1][0, 0], values[corners]))


if __name__ == "__main__":
    task, package, *inputs, out = sys.argv[1:]
    total = (
        everyday(package, *inputs, kind=task)
        if task in EVERYDAY
        else globals()[task](package, *inputs)
    )
    with open(out, "w") as file:
        file.writelines(f"{x!r} {y!r}\n" for x, y in total.tolist())
