"""A seeded search for the input on which `auto` is slowest for each point of input and output.

    python scripts/hunt_cliffs.py [SEED] [TRIES] [N]

A front is a few families laid end to end, stretched, and perhaps made floats. Each sum is also
checked by a sample against brute force. Prints the ten slowest with their routes.
"""

import sys
import time

import numpy as np

from paretobench import pareto_front
from paretobench.bench.checks.sampling import missed_in_sample
from paretobench.core.sums import compute
from paretobench.errors import TooLargeError
from paretobench.formats.families import PLANAR
from paretobench.formats.quantities import describe_route
from paretobench.generators.recipes import make_front, side_sizes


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
    return words, [pareto_front(front.astype(dtype)) for front in fronts]


def main(seed: int = 0, tries: int = 150, n: int = 6000) -> None:
    found = []
    for attempt in range(tries):
        words, (p, q) = draw(n, np.random.default_rng([seed, attempt]))
        try:
            for _ in range(2):  # the first call may compile
                started = time.perf_counter()
                solution = compute([p, q])
                seconds = time.perf_counter() - started
        except TooLargeError:
            continue
        if missed := missed_in_sample(p, q, solution.points, None):
            sys.exit(f"{words}: {missed}")
        each = 1e6 * seconds / (len(p) + len(q) + len(solution.points))
        found.append((each, f"try {attempt}, {words}: {describe_route(solution.route)}"))
    print(f"median: {np.median([each for each, _ in found]):.2f} µs a point")
    for each, words in sorted(found, reverse=True)[:10]:
        print(f"{each:.1f} µs a point: {words}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
