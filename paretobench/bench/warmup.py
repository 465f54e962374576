"""The warm-up: small calls that make numba compile every kernel, and store it in its cache.

A kernel is a function that numba compiles, once for each combination of argument types. So the
calls are repeated with integers of several magnitudes and with floats. Their results are discarded.
"""

import contextlib
import functools
import itertools
from collections.abc import Callable, Iterator
from typing import Any
from unittest import mock

import numpy as np

from paretobench import (
    all_of,
    approximation_error,
    min_plus,
    one_of,
    pareto_front,
    pareto_sum,
    recurrence,
    scaled,
    solve,
)
from paretobench.algorithms.auto import chooser, named
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.base.job import Job
from paretobench.algorithms.base.method import Method, Problem
from paretobench.algorithms.parameters import INNER_SOLVERS
from paretobench.algorithms.published.cdxz15 import witnesses as cdxz15_witnesses
from paretobench.algorithms.registry import ALGORITHMS
from paretobench.bench.checks.checker import check
from paretobench.bench.checks.weighted_sums import nearly_best_solutions
from paretobench.bench.planning.tasks import Setting
from paretobench.bench.solvers.calls import Answer
from paretobench.errors import InputError
from paretobench.formats.instance import NO_STATE, Instance
from paretobench.generators.recipes import make_front
from paretobench.generators.route import route_groups
from paretobench.primitives import switch
from paretobench.primitives.types import Points
from paretobench.roads.synthetic import synthetic_network
from paretobench.roads.triples import random_triples
from paretobench.tables.numerals import FEW_CELLS, read_numbers
from paretobench.tables.table import TextColumn

Step = tuple[str, Callable[[], object]]
"""A part of the warm-up: its name, and the function that runs it."""

_FAMILIES = {
    "convex": ["line"],
    "residues": ["periodic"],
    "bitsets": ["near-linear"],
    "band": ["sparse-noisy-line", "pi-line"],
    "sites": ["jittered-lattice"],
    "tiles": ["few-clusters"],
}
"""For a method of `auto`, the instance families that reach all its kernels. Default: `range`."""


def _front(family: str, points: int, **options: Any) -> Points:
    return make_front(family, points, np.random.default_rng(points), **options)


def _in_each_type(points: Points) -> list[Points]:
    """The points unchanged, with large y (64-bit tables), with large x and y, and as floats."""
    odd = np.arange(len(points))[:, None] % 2  # leaves no common divisor to scale away
    wide = (points << 20) + odd
    return [points, np.column_stack((points[:, 0], wide[:, 1:])), wide, points / 3]


def _run_method(method: Method) -> None:
    """Run one of the methods that `auto` chooses among, whether or not `auto` would choose it."""

    def solve_part(p: Points, q: Points) -> Any:
        return chooser.solve(p, q, Job(True), named.AUTO)

    fronts = (
        _front(family, 3000 if method.name != "tiles" else 1000)
        for family in _FAMILIES.get(method.name, ["range"])
    )
    free = [each for each in COSTS if each.startswith("band: ") and method.name == "band"]
    for p in itertools.chain.from_iterable(map(_in_each_type, fronts)):
        for witnesses, known, unit in itertools.product((False, True), (0, 1 << 20), ["", *free]):
            costs = COSTS | {unit: 1e-9}  # a nearly free kind of step is sure to be chosen
            problem = Problem(p, p, Job(witnesses), costs, solve_part)
            problem.learn(known, many_ties=method.name in ("slabs", "bsc"))
            if method.cost(problem) < np.inf:
                for forecast in method.run(problem):
                    if forecast.remaining == np.inf:
                        break


def _add(sets: list[Points], **options: Any) -> None:
    """Sum the sets in each number type: exactly, with a limit, and approximately."""
    middle = [None, *sum(each[len(each) // 2] for each in sets)[1:].tolist()]  # type: ignore[index]
    variants: list[dict[str, Any]] = [{}, {"limit": middle}, {"t": 2}, {"t": 2, "weak": True}]
    types = list(zip(*map(_in_each_type, sets), strict=True))
    if not ALGORITHMS[options.get("algo", "auto")].floats:
        del types[2]  # an array over a wide x would be huge
    for typed in types:
        for variant, witnesses in itertools.product(variants, (False, True)):
            with contextlib.suppress(InputError):  # not every algorithm takes every type
                pareto_sum(*typed, return_witnesses=witnesses, **variant, **options)


def _pairs(algo: str, **params: Any) -> None:
    """Sums of two sets by one algorithm: of equal sizes, and of very unequal ones."""
    for points in (5, 40, 300):
        _add([_front("range", points), _front("near-curved", points)], algo=algo, **params)
    _add(
        [
            _front("range", 2),
            _front("range", 20_000 if algo not in ("cdxz", "cdxz15", "sss") else 9),
        ],
        algo=algo,
        **params,
    )


def _sifted_witnesses() -> None:
    """Force the fallback of `cdxz15` for witnesses, which small inputs never reach otherwise."""
    with mock.patch.object(cdxz15_witnesses, "LOOKS", 0):
        _add([_front("range", 200)] * 2, algo="cdxz15")


def _many_sets() -> None:
    for sets, points in ((3, 5), (40, 2), (40, 6), (300, 5), (12, 1200)):
        _add([_front("range", points + number % 2)[::-1] for number in range(sets)])


def _cloud(points: int, objectives: int, front: bool) -> Points:
    """Random points. With `front`, they lie near a plane on which few dominate one another."""
    cloud = np.random.default_rng(points).integers(1000, size=(points, objectives))
    cloud[:, -1] -= front * cloud[:, :-1].sum(axis=1) * 100
    return cloud


def _one_set() -> None:
    """Filtering and thinning a single set, and measuring the error of the result."""
    for size, objectives, front in itertools.product((20, 1000, 4000), (2, 3, 4), (False, True)):
        for points in _in_each_type(_cloud(size, objectives, front)):
            few = pareto_front(points, delta=9, maximize=np.arange(objectives) == 1)
            approximation_error(few, points)
            approximation_error(pareto_front(points, max_points=3), points)


def _in_space() -> None:
    """Sums with three and four objectives."""
    for objectives, sizes in itertools.product((3, 4), ((9, 9), (400, 400), (30, 30, 30))):
        _add([_cloud(size, objectives, True) for size in sizes])


def _arrays() -> None:
    """Min-plus convolutions of arrays of several shapes: random, convex, periodic and others."""
    rng = np.random.default_rng(0)
    noise, cells = rng.integers(10**6, size=40_000), np.arange(3000)
    shapes = [
        noise[:9],
        noise,
        cells**2,
        np.arange(20_000) ** 2 % 5,
        (noise[:3000] % 19 - 9).cumsum(),
        -cells,
    ]
    for a, b in [*zip(shapes, shapes, strict=True), (noise[:3000], cells**2)]:
        for unit, witnesses in itertools.product((1, 1 << 30, 1 / 3), (False, True)):
            min_plus(a * unit, b * unit, return_witnesses=witnesses)


def _models() -> None:
    for points in _in_each_type(_front("range", 40)):
        trips = one_of([all_of([points, scaled(points, 2)]), all_of([points[::-1], points])])
        for model in (trips, all_of([trips, *[points[::9]] * 40])):
            middle = solve(model).points[5].tolist()
            solve(model, limit=(None, middle[1]), objectives=[0]).choices(0)
        in_space = all_of([np.column_stack((points, points[::-1, 0]))[::9]] * 40)
        solve(in_space, limit=(None, None, solve(in_space).points[5, 2].item()), objectives=[0, 1])
        chain = all_of([points])
        for _ in range(60):  # long enough that unused back-pointers are discarded
            chain = all_of([chain, points[::9]])
        solve(chain)


def _recurrences() -> None:
    rng = np.random.default_rng(0)
    stage, before, state = np.indices((12, 20, 20)).reshape(3, -1)
    states = {"state": np.minimum(20 * stage + state, 220), "before": 20 * (stage - 1) + before}
    states["before"][stage == 0] = -1
    for costs in _in_each_type(rng.integers(1000, size=(len(stage), 3))):
        model = recurrence(states | dict(zip("xyz", costs.T, strict=True)), uses="before")
        solve(model)


def _models_within_an_error() -> None:
    for objectives in (2, 3, 4):
        for points in _in_each_type(
            abs(
                _cloud(7000 if objectives == 2 else 450, objectives, True)
                + [0, 0, 0, 10**6][-objectives:]
            )
        ):
            solve(all_of([points, points[::9]]), epsilon=0.05)
            middle = np.median(points[:, 0]).item()
            limit = [3 * middle, *[None] * (objectives - 1)]
            solve(all_of([points[::9]] * 3), max_points=3, limit=limit)
            pareto_sum(points, points, t=middle / 9, limit=limit)


def _refusals() -> None:
    """Sums that are refused as too large, for the kernels that estimate a result's size."""
    for objectives in (2, 3):
        cloud = np.random.default_rng(0).integers(1 << 40, size=(50_000, objectives))
        cloud[:, -1] = -cloud[:, :-1].sum(axis=1)
        for points in (cloud, cloud / 4):
            with contextlib.suppress(InputError):
                pareto_sum(points, points * 3, algo="sc" if objectives == 2 else "auto")


def _checks() -> None:
    """The kernels with which `run` checks answers."""
    for p in _in_each_type(_front("range", 9)):
        instance, answer = Instance(name="", family="", p=p, q=p), Answer(pareto_sum(p, p))
        check(answer, instance, Setting("auto"), needs_spot_check=True)
        one_state = np.array([[0, NO_STATE]] * len(p))
        nearly_best_solutions(p, one_state, np.ones(2), 1)


def _files_and_roads() -> None:
    read_numbers(TextColumn(["1"] * (FEW_CELLS + 1)), "point")
    network = synthetic_network(2000, 0)
    list(route_groups(network, random_triples(network, 2, 0)))


def _with_kernels(work: Callable[..., object], *given: Any, **options: Any) -> None:
    """Call `work` with kernels forced on. Small inputs could otherwise be left to NumPy."""
    before, switch.state.only = switch.state.only, "kernels"
    try:
        work(*given, **options)
    finally:
        switch.state.only = before


def steps() -> Iterator[Step]:
    """The steps of the warm-up. Running a step compiles its kernels, unless they are cached."""
    step = functools.partial(functools.partial, _with_kernels)
    yield "small sums", step(_pairs, "auto")
    for method in named.AUTO:
        yield method.name, step(_run_method, method)
    yield "many sets", step(_many_sets)
    yield "fronts", step(_one_set)
    yield "more objectives", step(_in_space)
    yield "models", step(_models)
    yield "recurrences", step(_recurrences)
    yield "models within an error", step(_models_within_an_error)
    yield "min-plus", step(_arrays)
    for name in ALGORITHMS:
        yield name, step(_pairs, name)
    for inner in INNER_SOLVERS:
        yield f"cp with {inner}", step(_pairs, "cp", inner=inner)
    yield "cdxz with an odd prime", step(_pairs, "cdxz", prime=3)
    yield "cdxz15 with witnesses", step(_sifted_witnesses)
    yield "refusals", step(_refusals)
    yield "checks", step(_checks)
    yield "files and roads", step(_files_and_roads)
