"""A seeded search for the input on which `auto` is slowest beside the best published algorithm.

    python scripts/hunt_cliffs.py [SEED] [TRIES] [N]

A front is a few families laid end to end, stretched, perhaps made floats, and perhaps given a few
flaws. Each sum is also checked by a sample against brute force. Prints the ten worst cases.
"""

import contextlib
import functools
import itertools
import multiprocessing
import sys
import time

import numpy as np

from paretobench import pareto_front
from paretobench.algorithms.registry import ALGORITHMS
from paretobench.bench.checks.checker import check
from paretobench.bench.planning.tasks import Setting
from paretobench.bench.solvers.calls import Answer
from paretobench.core.sums import compute
from paretobench.errors import InputError, TooLargeError
from paretobench.formats.families import PLANAR
from paretobench.formats.instance import Instance
from paretobench.formats.quantities import describe_route
from paretobench.generators.recipes import make_front, side_sizes
from paretobench.primitives import switch

PUBLISHED = [name for name, each in ALGORITHMS.items() if not each.ours]
SPARE_SECONDS = 0.1
"""What a new process may take beyond twice our time, before its algorithm counts as slower."""
TURNS = 3


def _front(families: list[str], n: int, rng: np.random.Generator) -> np.ndarray:
    pieces = [make_front(family, max(2, n // len(families)), rng) for family in families]
    if len(pieces) == 1:
        return pieces[0]
    steps = [np.diff(each, axis=0) * (n if each.dtype.kind == "f" else 1) for each in pieces]
    return np.concatenate(steps).cumsum(axis=0)


def draw(n: int, rng: np.random.Generator) -> tuple[str, list[np.ndarray]]:
    """Two fronts, and what they are in words."""
    first, other = (rng.choice(list(PLANAR), rng.choice([1, 1, 2, 3])).tolist() for _ in "pq")
    second, ratio = first if rng.random() < 0.6 else other, rng.choice([1, 1, 1.3, 30, 3000])
    units = [(1, 1), (1, 1), (7, 1000), (0.1, 0.1), (1e-3, np.pi)][rng.integers(5)]
    sides = zip((first, second), side_sizes(n, ratio), strict=True)
    fronts = [_front(families, size, rng) * units for families, size in sides]
    dtype = np.result_type(*fronts)
    words = f"{'+'.join(first)} with {'+'.join(second)}, ratio {ratio:g}, times {units}"
    fronts = [front.astype(dtype) for front in fronts]
    for _ in range(flaws := rng.choice([0, 1, 10])):
        front = fronts[rng.integers(2)]
        front[rng.integers(len(front)), 1] -= 1 if dtype.kind == "i" else units[1] / n
    return f"{words}, {flaws} flaws", [*map(pareto_front, fronts)]


def _seconds(p: np.ndarray, q: np.ndarray, algo: str) -> float:
    started = time.perf_counter()
    compute([p, q], algo=algo)
    return time.perf_counter() - started


@functools.cache
def _compile(algo: str, dtype: np.dtype) -> None:
    """For short and long tables, of both widths."""
    heights = (1, 2**8) if algo.startswith("cdxz") else (1, 2**40)
    for width, height in itertools.product((1, 2**15), heights):
        with contextlib.suppress(InputError):
            compute([np.array([(0, height), (x, 0)], dtype) for x in (1, width)], algo=algo)


def _comes_near(p: np.ndarray, q: np.ndarray, algo: str, ours: float) -> bool:
    """Tried in a process of its own, since some would take hours, or all the memory."""

    def call() -> None:
        with contextlib.suppress(InputError, MemoryError):
            compute([p, q], algo=algo)
            return
        sys.exit(1)

    _compile(algo, p.dtype)
    child = multiprocessing.get_context("fork").Process(target=call)
    child.start()
    child.join(2 * ours + SPARE_SECONDS)
    child.kill()
    child.join()
    return child.exitcode == 0


def _lag(p: np.ndarray, q: np.ndarray, ours: float) -> tuple[float, str]:
    """Our time over that of the best published algorithm, by interleaved timing, and its name."""
    near = [algo for algo in PUBLISHED if _comes_near(p, q, algo, ours)]
    if not near:
        return 0, "none"
    best = min(near, key=lambda algo: _seconds(p, q, algo))
    times = np.min([[_seconds(p, q, algo) for algo in ("auto", best)] for _ in range(TURNS)], 0)
    return times[0] / times[1], best


def main(seed: int = 0, tries: int = 150, n: int = 6000) -> None:
    found, switch.state.only = [], "kernels"
    for attempt in range(tries):
        words, (p, q) = draw(n, np.random.default_rng([seed, attempt]))
        try:
            seconds = min(_seconds(p, q, "auto") for _ in range(2))  # the first call may compile
        except TooLargeError:
            continue
        solution = compute([p, q])
        instance = Instance(name=words, family="", p=p, q=q)
        row = check(Answer(solution.points), instance, Setting("auto"), needs_spot_check=True)
        if row["status"] != "ok":
            sys.exit(f"{words}: {row['message']}")
        lag, algo = _lag(p, q, seconds)
        route = describe_route(solution.route)
        found.append((lag, f"{algo}: try {attempt}, {words}: {route}"))
    print(f"{sum(ratio > 1.3 for ratio, _ in found)} of {len(found)} take over 1.3 times as long")
    for ratio, words in sorted(found, reverse=True)[:10]:
        print(f"{ratio:.2f} times {words}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
