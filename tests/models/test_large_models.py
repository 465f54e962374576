"""Deep and large models, within bounded time and memory."""

import pickle
import tracemalloc

import numpy as np

from paretobench import all_of, one_of, scaled, solve
from paretobench.generators.models import layers
from paretobench.models.engine import long_sums
from paretobench.models.engine.arrays import ArraySteps
from paretobench.primitives import memory


def test_deep_models_and_their_solutions_can_be_pickled():
    model = [(0, 0)]
    for level in range(3000):
        model = one_of({"on": all_of([model, [(1, 0), (0, 1)]]), "off": [(9e9, 9e9)]}, name=level)
    found = solve(pickle.loads(pickle.dumps(model)), limit=(1, None))
    assert found.points.tolist() == [[0, 3000], [1, 2999]]
    assert pickle.loads(pickle.dumps(found)).choices(1) == dict.fromkeys(range(3000), "on")


def test_a_huge_penalty_does_not_blunt_the_bounds(monkeypatch):
    sets, _, limit = layers(100, np.random.default_rng(0), 8, 0.2)
    table = np.array(sets)
    table[::2, -1, 2] = 1e12
    monkeypatch.setattr(memory, "available_bytes", lambda: 1 << 26)
    found = solve(all_of(table), limit=limit, objectives=[2])
    without = [each[:-1] if at % 2 == 0 else each for at, each in enumerate(sets)]
    np.testing.assert_allclose(
        found.points, solve(all_of(without), limit=limit, objectives=[2]).points
    )


def test_a_shared_part_is_solved_once(by_numpy, monkeypatch):
    model, added, add = all_of([[(0, 1)]]), [], ArraySteps.compute
    monkeypatch.setattr(ArraySteps, "compute", lambda *given: added.append(1) or add(*given))
    for _ in range(60):
        doubled = all_of([model, model])
        model = one_of([doubled, doubled])
    found = by_numpy(solve, model)
    assert (found.points.tolist(), found.choices(0)) == ([[0, 2**60]], {})
    assert len(added) < 200


def test_a_deep_model_meets_no_recursion_limit():
    model = [(0, 0)]
    for level in range(50_000):
        model = one_of({"on": all_of([model, [(1, 0), (0, 1)]]), "off": [(9e9, 9e9)]}, name=level)
    found = solve(model, limit=(3, None))
    assert found.points.tolist() == [[x, 50_000 - x] for x in range(4)]
    assert list(found.choices(2).values()) == ["on"] * 50_000
    assert solve(model, limit=(3, None), objectives=[1]).points.tolist() == [[3, 49_997]]


def test_fronts_and_links_that_nothing_needs_are_freed():
    line = np.column_stack((np.arange(2000), -np.arange(2000)))
    model = all_of({"first": line})
    for _ in range(2000):  # each level has 2,000 points, of which one is used
        model = all_of([scaled(all_of([model, line[:2]]), 0), line])
    solve(model)
    tracemalloc.start()
    found = solve(model)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (found.points.tolist(), found.choices(5)["first"]) == (line.tolist(), 0)
    assert peak < 2000 * 2000 * 28 / 4


def test_items_that_bounds_hardly_settle_are_pruned_while_they_are_added(monkeypatch):
    weights = np.random.default_rng(5).integers(1, 201, 3000)
    items = [[(0, 0), (weight, -weight - 20)] for weight in weights.tolist()]
    lightest = np.sort(weights).cumsum()
    capacity = int(lightest[2100]) - 1  # just too little for one more, so the bound is far off
    largest, by_auto = [], long_sums._by_auto

    def noted(*given):
        found = by_auto(*given)
        largest.append(len(found[0]))
        return found

    monkeypatch.setattr(long_sums, "_by_auto", noted)
    best = solve(all_of(items), limit=(capacity, None), objectives=[1])
    assert best.points.tolist() == [[capacity, -capacity - 20 * 2100]]
    taken = [items[item][row] for item, row in best.choices(0).items()]
    assert np.sum(taken, axis=0).tolist() == best.points[0].tolist()
    assert max(largest) < capacity / 4
