"""Measures the costs that `auto` chooses by, and prints the table of algorithms/auto/costs.py.

    python scripts/measure_costs.py

Each method runs alone on input that suits it. A cost for each cell or point is that time over
their number. The costs by which a method counts its own work are scaled together, until its count
equals the clock. Run it on an idle machine, and paste the table in. Keep "bnb on arrays: cell" at
ten times its measurement: that method cannot pause, so it must stay the last resort.
"""

import math
import time
import timeit

import numpy as np

from paretobench import pareto_sum
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.auto.named import AUTO
from paretobench.algorithms.base.job import Job
from paretobench.algorithms.base.method import Learnt, Method, Problem
from paretobench.algorithms.base.staircases import table_for
from paretobench.algorithms.dense import diagonals
from paretobench.algorithms.dense.band import layers, probes
from paretobench.generators.recipes import make_front

METHODS = {method.name: method for method in AUTO}
STATED = {  # a cost that a method's estimate is proportional to: the method, and input for it
    "simd: row and cell": ("simd", "range", 30_000, {}),
    "a start": ("envelopes", "range", 100, {}),
    "envelopes: cell": ("envelopes", "range", 300_000, {}),
    "convex: cell": ("convex", "line", 300_000, {}),
    "residues: cell": ("residues", "periodic", 300_000, {}),
    "bitsets: cell": ("bitsets", "coin-line", 300_000, {}),
    "band: cell": ("band", "near-linear", 300_000, {}),
    "bnb on arrays: cell": ("bnb on arrays", "sine", 300_000, {}),
    "bnb on points: point": ("bnb on points", "range", 100_000, {"spread": 5000}),
    "grid: point": ("grid", "range", 100_000, {"spread": 5000}),
    "sites: point": ("sites", "arc", 100_000, {}),
    "repeats: point": ("repeats", "steep-periodic", 100_000, {}),
    "lattice: point": ("lattice", "jittered-lattice", 10_000, {}),
    "sc: pair": ("sc", "range", 10_000, {"spread": 5000}),
}
COUNTED = {  # a method, the costs by which it counts, and input on which those dominate
    "envelopes": (["tested cell", "row and cell"], "range", 300_000, {}),
    "bitsets": (["cell of a layer", "shift"], "near-linear", 1_000_000, {}),
    "bnb on points": (
        ["pair of blocks", "tested sum", "merged sum"],
        "arc",
        20_000,
        {},
    ),
    "grid": (["pair"], "near-curved", 100_000, {"real": True}),
    "sites": (["tested sum", "new sum"], "float-line", 15_000, {}),
    "tiles": (["pair of tiles"], "clusters", 20_000, {}),
}


def _solve_part(p: np.ndarray, q: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return pareto_sum(p, q, return_witnesses=True)


def _problem(family: str, n: int, options: dict[str, object]) -> Problem:
    rng = np.random.default_rng(0)
    p, q = (make_front(family, n, rng, **options) for _ in range(2))
    return Problem(p, q, Job(), COSTS, _solve_part)


def _run(method: Method, *recipe: object) -> tuple[float, float]:
    """The least nanoseconds of three runs, and what the method itself counted."""
    least, counted = math.inf, 0.0
    for _ in range(3):
        problem, started = _problem(*recipe), time.perf_counter()
        outcome = method.run(problem, 0)
        while isinstance(outcome, Learnt) and outcome.ahead < math.inf:
            counted = outcome.spent + outcome.ahead
            outcome = method.run(problem, 0)
        least = min(least, 1e9 * (time.perf_counter() - started))
    return least, counted


def _stated(name: str) -> float:
    """The cost at which the method's estimate equals its time, the other costs held as they are."""
    method, *recipe = STATED[name]
    estimates = []
    for cost in (0, 1):
        problem = _problem(*recipe)
        problem.costs, problem.crowded = COSTS | {name: cost}, True
        problem.known_points = problem.pairs if method == "sc" else 0
        problem.dense = None if method == "repeats" else problem.dense
        estimates.append(METHODS[method].cost(problem))
    taken = _run(METHODS[method], *recipe)[0]
    return max(taken - estimates[0], taken / 10) / (estimates[1] - estimates[0])


def _steps_of_band() -> dict[str, float]:
    """Each of its kinds of step, on near-linear input."""
    a, b = _problem("near-linear", 100_000, {}).staircases
    line, table = layers.fit_line(a, b), table_for(a, b, Job())
    depth, entries = line.run, np.arange(0, len(table[0]), 100)
    corners = layers.corners_within(a, line, depth), layers.corners_within(b, line, depth)
    every = layers.corners_within(a, line, 99), layers.corners_within(b, line, 99)
    scan, never = diagonals.scanner(a, b), np.full(len(entries), -1)

    def units(name: str) -> dict[str, float]:
        return dict.fromkeys(COSTS, 0.0) | {name: 1.0}

    work = {
        "band: pair": (
            lambda: layers.add_by_pairs(*corners, -1, depth, table),
            layers.pairs_cost(*corners, -1, depth, units("band: pair")),
        ),
        "band: corner": (
            lambda: layers.add_by_pairs(*every, -2, -1, table),
            sum(len(side.cells) for side in every),
        ),
        "band: FFT cell": (
            lambda: layers.add_by_fft(*corners, line, depth, table),
            layers.fft_cost(line, depth, len(table[0]), units("band: FFT cell")),
        ),
        "diagonals: cell": (lambda: scan(entries, never, *table), scan(entries, never, *table)),
        "band: probe": (
            lambda: probes.add_layer(a, b, every, 198, entries, never, 1e7, table),
            1e7,
        ),
    }
    return {
        name: 1e9 * min(timeit.repeat(call, number=1, repeat=3)) / count
        for name, (call, count) in work.items()
    }


def main() -> None:
    measured = {name: _stated(name) for name in STATED} | _steps_of_band()
    for method, (units, *recipe) in COUNTED.items():
        taken, counted = _run(METHODS[method], *recipe)
        measured |= {f"{method}: {u}": COSTS[f"{method}: {u}"] * taken / counted for u in units}
    print("COSTS: dict[str, float] = {")
    for name, cost in COSTS.items():
        print(f'    "{name}": {measured[name]:.2g},  # was {cost:g}')
    print("}")


if __name__ == "__main__":
    main()
