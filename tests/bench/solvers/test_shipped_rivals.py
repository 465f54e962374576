"""Every solver of the shipped configs, called as the worker calls it, against brute force."""

import itertools
import sys

import numpy as np
import pytest

import paretobench
from paretobench.bench.planning.tasks import Setting
from paretobench.bench.solvers.calls import read_answer
from paretobench.bench.solvers.functions import function_batch
from paretobench.bench.solvers.programs import program_batch
from paretobench.formats.config import load_config
from paretobench.formats.instance import Instance, laid_out
from paretobench.generators import items, models
from paretobench.generators.recipes import make_front

SPEED = load_config("speed")
SOLVERS = {**SPEED.solvers, **load_config("methods").solvers}


def instance_of(sets, model=None, limit=None):
    p, q, layout = laid_out(sets, limit, model=model)
    return Instance(name="tiny", family="own", p=p, q=q, layout=layout)


RNG = np.random.default_rng(0)
ITEMS = items.as_sets(items.random_items(9, RNG, "weak", 50))
INSTANCES = {
    "pair": instance_of([make_front("range", n, RNG) for n in (9, 6)]),
    "floats": instance_of([make_front("range", 7, RNG, real=True) for _ in range(2)]),
    "three sets": instance_of([make_front("sphere", 5, RNG) for _ in range(3)]),
    "cloud": instance_of([make_front("cloud", 40, RNG)]),
    "front": instance_of([make_front("sphere", 40, RNG, real=True)]),
    "items": instance_of(ITEMS),
    "capacity": instance_of(ITEMS, limit=(40, None)),
    "knapsack": instance_of(*models.best_items(9, RNG, 0.5, correlation="strong", weights=50)),
    "profits": instance_of(*models.knapsack_model(RNG.integers(1, 999, (8, 3)), 2000)),
    "layers": instance_of(*models.layers(5, RNG, options=4, capacity=0.4)),
}
SUMS = ["pair", "floats", "three sets", "cloud"]
TAKES = {
    "numpy-moocore auto-shuffled moocore-shuffled": SUMS,
    "auto-lists moocore-lists auto-frames moocore-frames": SUMS,
    "paretoset paretoset-frames": ["cloud"],
    "numpy-table": ["items", "capacity"],
    "auto-witnesses published-witnesses moocore-witnesses without-its-method": ["pair"],
    "min-plus numpy-loop min-plus-monotone numpy-loop-monotone": ["pair"],
    "approximation-error moocore-epsilon": ["front"],
    "sum-command first-command first-script": ["pair"],
    "loadtxt-moocore pandas-moocore": ["floats"],
    "ortools-knapsack cbc highs cp-sat": ["knapsack"],
    "highs-multiple-choice cp-sat-multiple-choice solve-frame highs-frame": ["layers"],
    "sum-then-filter": ["pair", "knapsack", "profits"],
}
CASES = [(name, kind) for names in TAKES for name in names.split() for kind in TAKES[names]]
TESTED_ELSEWHERE = {
    *("bsc-in-c", "sc-in-c", "label-setting"),
    *("hub-by-hub", "sums-and-unions", "thinned-steps", "thinned-halves"),
}


@pytest.fixture(autouse=True)
def _own_import_path(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))


def objectives_of(instance):
    model = instance.layout.model
    return model.objectives if model else slice(None)


def front_by_brute_force(instance):
    sums = np.array([sum(chosen) for chosen in itertools.product(*instance.sets)])
    limit = [np.inf if each is None else each for each in instance.layout.limit or [None]]
    sums = np.unique(sums[(sums <= limit).all(axis=1)][:, objectives_of(instance)], axis=0)
    return sums[(sums[:, None] >= sums).all(axis=2).sum(axis=1) == 1]


def answers(solver, instance, scratch):
    """The solver's points for each combination of its parameters."""
    for params in solver.sweep():
        setting = Setting(solver.name, solver_params=params)
        if solver.command:
            batch = program_batch(solver, setting, instance, scratch)
        else:
            batch = function_batch(solver, setting, instance)
        yield read_answer(batch(2)[1]).points


@pytest.mark.parametrize(("name", "kind"), CASES)
def test_a_solver_agrees_with_brute_force(name, kind, tmp_path):
    solver, instance = SOLVERS[name], INSTANCES[kind]
    for module in solver.needs:
        pytest.importorskip(module)
    for points in answers(solver, instance, tmp_path):
        found = sorted(points[:, objectives_of(instance)].tolist())
        np.testing.assert_allclose(found, front_by_brute_force(instance), rtol=1e-12)


@pytest.mark.parametrize(
    ("name", "kind", "function", "spoil"),
    [
        ("approximation-error", "front", "approximation_error", lambda error: 1.01 * error),
        ("min-plus", "pair", "min_plus", lambda values: values + (np.arange(len(values)) == 5)),
        ("auto-witnesses", "pair", "pareto_sum", lambda found: (found[0], 0 * found[1])),
    ],
)
def test_a_wrong_result_that_is_no_front_gives_wrong_points(
    name, kind, function, spoil, monkeypatch, tmp_path
):
    right = getattr(paretobench, function)
    monkeypatch.setattr(paretobench, function, lambda *a, **k: spoil(right(*a, **k)))
    (points,) = answers(SOLVERS[name], INSTANCES[kind], tmp_path)
    assert sorted(points.tolist()) != front_by_brute_force(INSTANCES[kind]).tolist()


def test_every_solver_is_tested_and_used_and_none_is_an_earlier_commit():
    assert {name for name, _ in CASES} | TESTED_ELSEWHERE == set(SOLVERS)
    assert set(SPEED.solvers) <= {algo for each in SPEED.experiments for algo in each.algo}
    assert not any(solver.commit for solver in SOLVERS.values())
