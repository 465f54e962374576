"""Measures the costs that `auto` chooses by, and prints the table of algorithms/auto/costs.py.

    python scripts/measure_costs.py

Each method runs alone on input that suits it. A cost for each cell or point is that time over
their number. The costs by which a method counts its own work are scaled together, until its count
equals the clock. Run it on an idle machine, and paste the table in.
"""

import math
import time
import timeit
from collections.abc import Callable
from typing import Any
from unittest import mock

import numpy as np

from paretobench import pareto_sum
from paretobench.algorithms.arrays import levels, tilting
from paretobench.algorithms.auto import long_arrays
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.auto.named import AUTO
from paretobench.algorithms.auto.pair import add_pair
from paretobench.algorithms.base.frames import plain_frame
from paretobench.algorithms.base.job import Job
from paretobench.algorithms.base.method import Method, Problem
from paretobench.algorithms.base.reduction import from_table, staircase
from paretobench.algorithms.base.staircases import table_for
from paretobench.algorithms.dense import diagonals
from paretobench.algorithms.dense.band import layers
from paretobench.algorithms.many import merges, table, tangents
from paretobench.algorithms.many.layout import plan_table
from paretobench.algorithms.many.terms import Terms
from paretobench.generators.recipes import make_front
from paretobench.primitives import switch

METHODS = {method.name: method for method in AUTO}
STATED = {  # a cost that a method's estimate is proportional to: the method, and input for it
    "simd: row and cell": ("simd", "range", 30_000, {}),
    "a start": ("envelopes", "range", 100, {}),
    "envelopes: cell": ("envelopes", "range", 300_000, {}),
    "convex: cell": ("convex", "line", 300_000, {}),
    "residues: cell": ("residues", "near-linear", 300_000, {}),
    "bitsets: cell": ("bitsets", "coin-line", 300_000, {}),
    "band: cell": ("band", "near-linear", 300_000, {}),
    "bnb on arrays: cell": ("bnb on arrays", "sine", 300_000, {}),
    "bnb on points: point": ("bnb on points", "range", 100_000, {"spread": 5000}),
    "grid: point": ("grid", "range", 100_000, {"spread": 5000}),
    "sites: point": ("sites", "arc", 100_000, {}),
    "lattice: point": ("lattice", "jittered-lattice", 10_000, {}),
    "tiles: pair of tiles": ("tiles", "regular-clusters", 20_000, {}),
    "bsc: pair": ("bsc", "sparse-line", 5000, {}),
    "slabs: pair": ("slabs", "flawed-periodic", 4000, {}),
    "slabs: sum": ("slabs", "jittered-lattice", 100_000, {"rows": 64}),
    "sc: pair": ("sc", "arc", 200_000, {"rows": 400}),
    "sc: level of the heap": ("sc", "near-linear", 100_000, {"real": True, "rows": 16}),
}
FOR_TIES = ("lattice", "bsc", "slabs")
"""These apply only once the sums are known to tie."""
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
}


def _solve_part(p: np.ndarray, q: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return pareto_sum(p, q, return_witnesses=True)


def _problem(family: str, n: int, options: dict[str, Any]) -> Problem:
    rng, options = np.random.default_rng(0), dict(options)
    p, q = (make_front(family, size, rng, **options) for size in (options.pop("rows", n), n))
    return Problem(p, q, Job(), COSTS, _solve_part)


def _run(method: Method, *recipe: object) -> tuple[float, float]:
    """The least nanoseconds of three runs, and what the method itself counted."""
    least, counted = math.inf, 0.0
    for _ in range(3):
        problem, started = _problem(*recipe), time.perf_counter()
        for forecast in method.run(problem):
            counted = forecast.spent + forecast.remaining
        least = min(least, 1e9 * (time.perf_counter() - started))
    return least, counted


def _stated(name: str) -> float:
    """The cost at which the method's estimate equals its time, the other costs held as they are."""
    method, *recipe = STATED[name]
    estimates = []
    for cost in (0, 1):
        problem = _problem(*recipe)
        problem.costs, problem.many_ties = COSTS | {name: cost}, method in FOR_TIES
        estimates.append(METHODS[method].cost(problem))
    taken = _run(METHODS[method], *recipe)[0]
    return max(taken - estimates[0], taken / 10) / (estimates[1] - estimates[0])


def _steps_of_band() -> dict[str, float]:
    """Each of its kinds of step, on near-linear input."""
    a, b = _problem("near-linear", 100_000, {}).staircases
    line, known = layers.fit_line(a, b), table_for(a, b, Job())
    depth, entries = line.run, np.arange(0, len(known[0]), 100)
    corners = layers.corners_within(a, line, depth), layers.corners_within(b, line, depth)
    every = layers.corners_within(a, line, 99), layers.corners_within(b, line, 99)
    scan, never = diagonals.scanner(a, b), np.full(len(entries), -1)

    def units(name: str) -> dict[str, float]:
        return dict.fromkeys(COSTS, 0.0) | {name: 1.0}

    work = {
        "band: pair": (
            lambda: layers.add_by_pairs(*corners, -1, depth, known),
            layers.pairs_cost(*corners, -1, depth, units("band: pair")),
        ),
        "band: corner": (
            lambda: layers.add_by_pairs(*every, -2, -1, known),
            sum(len(side.cells) for side in every),
        ),
        "band: FFT cell": (
            lambda: layers.add_by_fft(*corners, line, depth, known),
            layers.fft_cost(line, depth, len(known[0]), units("band: FFT cell")),
        ),
        "diagonals: cell": (lambda: scan(entries, never, *known), scan(entries, never, *known)),
    }
    return {
        name: 1e9 * min(timeit.repeat(call, number=1, repeat=3)) / count
        for name, (call, count) in work.items()
    }


def _nanoseconds(call: Callable[[], object]) -> float:
    return 1e9 * min(timeit.repeat(call, number=1, repeat=4))


def _terms(family: str, n: int, count: int, **options: object) -> Terms:
    rng = np.random.default_rng(0)
    sets = [make_front(family, n, rng, **options) for _ in range(count)]
    return Terms(sets, range(count), None, add_pair, Job())


def _in_a_table(terms: Terms, method: Callable[..., object], *budget: float) -> tuple[float, Any]:
    """The time of planning and adding, and the plan."""
    run = terms.one(0), 0, 1, len(terms)
    taken = _nanoseconds(lambda: method(terms, *run, plan_table(terms, *run), *budget))
    return taken, plan_table(terms, *run)


def _of_many_sets() -> dict[str, float]:
    tiny, wide, dense = (
        _terms("line", 2, 40),
        _terms("range", 50_000, 2, spread=5000),
        _terms("range", 50_000, 2),
    )
    start, _ = _in_a_table(tiny, table.add)
    long_table, long_plan = _in_a_table(_terms("range", 2, 1000, spread=500), table.add)
    (short, few), (long, many) = (
        _in_a_table(_terms("line", 1000, count), tangents.add, math.inf) for count in (32, 128)
    )
    per_cell = (long - 4 * short) / (many.lengths.sum() - 4 * few.lengths.sum())  # none per set
    rough, tried = _terms("periodic", 1000, 32), list[int]()
    taken, plan = _in_a_table(rough, tangents.add, math.inf)

    def counted(*given: Any, add_set: Any = tangents._add_set) -> Any:
        hull, stretches = add_set(*given)
        tried.append(stretches * tangents.STRETCH)
        return hull, stretches

    with mock.patch.object(tangents, "_add_set", counted):
        tangents.add(rough, rough.one(0), 0, 1, len(rough), plan, math.inf)
    p = dense.one(0).points
    frame = plain_frame(p, p)
    stairs = staircase(p, frame.length_a, frame)
    lone = p[:1].copy()
    there_and_back = _nanoseconds(
        lambda: (staircase(p, len(stairs), frame), from_table((stairs, None), p, lone, frame))
    )
    items, sizes = _terms("range", 2, 400, spread=10**6), list[int]()
    items.job.progress = lambda *state: sizes.append(state[2])
    items.one_at_a_time(items.one(0), 0, 1, len(items))
    items.job.progress = None
    merged = _nanoseconds(lambda: merges.add(items, items.one(0), 0, 1, len(items)))
    return {
        "many: a call": _nanoseconds(tiny.total) / len(tiny),
        "many: point of a pair": _nanoseconds(wide.total) / 50_000,
        "many: cell of a pair": _nanoseconds(dense.total) / 200_000,
        "merges: sum": merged / (2 * sum(sizes)),
        "table: a start": start,
        "table: point and cell": (long_table - start) / long_plan.work,
        "table: cell": there_and_back / len(stairs),
        "tangents: cell": per_cell,
        "tangents: point and cell": (taken - per_cell * plan.lengths.sum()) / sum(tried),
    }


def _of_min_plus() -> dict[str, float]:
    rng, n, job = np.random.default_rng(0), 50_000, Job()
    few, noise = rng.integers(4, size=(2, n)), rng.integers(10**6, size=(2, n))
    walks = rng.integers(19, size=(2, n)).cumsum(axis=1) - 9 * np.arange(n)
    walks -= walks.min()

    def search(arrays: np.ndarray) -> long_arrays.MinimaSearch:
        return long_arrays.MinimaSearch(*arrays, 2 * int(arrays.max()) + 1, job)

    found, values = levels.levels_of(*few, 7), np.full(2 * n - 1, 7)
    by_levels = _nanoseconds(lambda: levels.convolve(*few, *found, values.copy()))
    as_sum, _ = tilting.as_sum(add_pair, *walks, job)
    return {
        "minima: row": COSTS["minima: row"]
        * _nanoseconds(lambda: search(walks).finish())
        / search(walks).cost,
        "minima: seeded cell": _nanoseconds(lambda: search(noise).seed()) / (2 * n),
        "levels: cell": by_levels / levels.work(*found, 2 * n - 1),
        "min-plus as a sum: cell": _nanoseconds(as_sum) / (2 * n),
    }


def main() -> None:
    switch.state.only = "kernels"
    measured = {name: _stated(name) for name in STATED} | _steps_of_band()
    measured |= _of_many_sets() | _of_min_plus()
    for method, (units, *recipe) in COUNTED.items():
        taken, counted = _run(METHODS[method], *recipe)
        measured |= {f"{method}: {u}": COSTS[f"{method}: {u}"] * taken / counted for u in units}
    print("COSTS: dict[str, float] = {")
    for name, cost in COSTS.items():
        print(f'    "{name}": {measured[name]:.2g},  # was {cost:g}')
    print("}")


if __name__ == "__main__":
    main()
