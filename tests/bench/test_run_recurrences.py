"""The benchmark on dynamic programmes: their tables, their files and their checks."""

import itertools
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from bench_tools import invoke
from oracle import front_of

from paretobench.bench.checks.checker import check
from paretobench.bench.checks.weighted_sums import nearly_best_solutions
from paretobench.bench.planning.tasks import Setting
from paretobench.bench.solvers.builtin import solve_model
from paretobench.bench.solvers.calls import Answer
from paretobench.errors import InputError
from paretobench.formats.config import shipped_configs
from paretobench.formats.instance import Instance, Label, Layout, Structure
from paretobench.formats.instances import read_instances, writing_instances
from paretobench.formats.results import read_rows
from paretobench.generators import recurrences

FIXTURES = Path(__file__).parents[1] / "fixtures"
TRIANGLE = [[[0, 1, 5], [2, 0, 1], [1, 4, 0]], [[0, 9, 1], [1, 0, 9], [9, 1, 0]]]
PATH = {"vertices": [[[0, 4], [4, 0]]] * 2, "edges": [[0, 1, 1, 1]], "order": [1, 0]}
SACK = {"capacity": 5, "items": [[3, 4], [2, 2], [4, 5]]}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def all_solutions(drawn):
    """The costs of every solution of the goal, dominated or not."""
    (costs, states), found = drawn.sets, {}
    for cost, (state, *used) in zip(costs, states.tolist(), strict=True):
        parts = itertools.product(*(found[each] for each in used if each >= 0))
        found.setdefault(state, []).extend(tuple(sum(each, cost)) for each in parts)
    return sorted(found[states[-1, 0]])


@pytest.mark.parametrize("cities", [2, 3, 6])
def test_a_tour_has_each_round_trip_once(cities):
    distances = np.random.default_rng(cities).integers(99, size=(3, cities, cities))
    trips = ([0, *order] for order in itertools.permutations(range(1, cities)))
    lengths = [tuple(distances[:, trip, np.roll(trip, -1)].sum(axis=1)) for trip in trips]
    assert all_solutions(recurrences.tour_model(distances)) == sorted(lengths)


@pytest.mark.parametrize("stages", [1, 4])
def test_a_chain_has_a_solution_for_each_sequence_of_configurations(stages):
    assert (
        len(set(all_solutions(recurrences.chain(stages, np.random.default_rng(0), 3)))) == 3**stages
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_cut_has_each_placing_once(seed):
    """The graphs have loops, parallel edges and several components. Half are stars."""
    rng = np.random.default_rng(seed)
    vertices, ends = rng.integers(99, size=(7, 2, 2)), rng.integers(7, size=(seed + 1, 2))
    costs, order = rng.integers(99, size=(len(ends), 2)), rng.permutation(7).tolist()
    if seed % 2:
        ends[:, 0] = order[-1]
    expected = [
        tuple(vertices[range(7), side].sum(axis=0) + (side[ends[:, 0]] ^ side[ends[:, 1]]) @ costs)
        for side in map(np.array, itertools.product((0, 1), repeat=7))
    ]
    drawn = recurrences.cut_model(vertices, ends, costs, order)
    assert all_solutions(drawn) == sorted(expected)
    # The checker's sample holds the best solution and further ones, and nothing else.
    sample = {*map(tuple, nearly_best_solutions(*drawn.sets, np.array([1.0, 2.0]), 20))}
    assert {min(expected, key=lambda cost: cost[0] + 2 * cost[1])} < sample <= {*expected}


def test_both_families_are_timed_in_every_mode_and_agree_with_label_setting():
    shutil.copy(shipped_configs()["speed"].with_name("label_setting.py"), ".")
    Path("c.toml").write_text(
        "repeat = 1\ntables = true\ntimeout = '1m'\n"
        "solvers.labels.function = 'label_setting:solve'\n"
        "experiments.exact = {family = ['tour', 'chain'], n = 7, algo = ['auto', 'labels']}\n"
        "experiments.within = {family = ['tour', 'chain'], n = 7, algo = 'auto', t = 0.05, "
        "mode = ['relative', 'additive', 'rounded']}\n"
    )
    assert "peak memory" in invoke("reproduce", "--config", "c.toml", "--out", ".")
    rows = list(read_rows(Path("results.csv")))
    assert len(rows) == 10
    for row in rows:
        assert row["status"] == ("unsupported" if row["mode"] == "rounded" else "ok")
        assert row["mode"] == "rounded" or (row["delta"] or 0) <= 0.05
        assert row["algo"] == "auto" or row["checked"] == "equals the reference"


@pytest.mark.parametrize(("excess", "status"), [(0, "ok"), (1, "wrong")])
def test_stated_front_sizes_and_optima_are_checks(excess, status):
    cases = {
        "tour": {"distances": TRIANGLE, "front_size": 2 + excess},
        "cut": PATH | {"front_size": 3 + excess},
        "sack": SACK | {"optimum": 6 + excess},
    }
    Path("cases.json").write_text(json.dumps(cases))
    Path("c.toml").write_text(
        "repeat = 1\n"
        "experiments.a = {collection = 'cases.json', family = 'best-items', algo = 'auto'}"
    )
    invoke("generate", "--config", "c.toml")
    invoke("run", "--config", "c.toml", "--out", "out.csv", status=excess)
    rows = list(read_rows(Path("out.csv")))
    assert [row["status"] for row in rows] == [status] * 3
    assert all("the stated" in row["message"] + row["checked"] for row in rows)


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        ({"distances": TRIANGLE[:1]}, "two or more objectives"),
        ({"distances": [[[0, 1], [1]]] * 2}, "3-dimensional array of numbers"),
        ({"distances": TRIANGLE, "front_size": "many"}, "whole number"),
        ({"distances": np.ones((2, 60, 60)).tolist()}, "from 2 to 41 cities"),
        (PATH | {"edges": [[0, 2, 1, 1]]}, "numbered from 0"),
        (PATH | {"edges": [[0, 1, 1]]}, "as many costs"),
        (PATH | {"order": [0, 0]}, "list each once"),
    ],
)
def test_a_bad_tour_or_cut_gets_one_line(record, cause):
    Path("cases.json").write_text(json.dumps(record))
    Path("c.toml").write_text("experiments.a.collection = 'cases.json'")
    (line,) = invoke("generate", "--config", "c.toml", status=1).splitlines()
    assert cause in line


@pytest.mark.parametrize(
    ("words", "cause"),
    [("tour --n 1", "cities"), ("tour --n 1e6", "cities"), ("tour --n 40", "GiB of memory")],
)
def test_a_size_out_of_reach_is_refused(words, cause):
    assert cause in invoke("generate", "--family", *words.split(), status=1)
    assert not list(Path().glob("instances/*"))


def test_an_instance_file_of_format_4_opens():
    (instance,) = read_instances(FIXTURES / "instances-v4.npz")
    found = solve_model(instance.sets, instance.layout.model, None)
    assert found.points.tolist() == [[3, 27], [11, 3]]
    assert instance.layout.stated.front_size == 2


@pytest.mark.parametrize("states", [[[0, -1], [1, 1]], [[0, -1], [2, 0]], [[0, -2], [1, 0]]])
def test_a_file_whose_states_are_out_of_order_is_damaged(states):
    with writing_instances(Path("a.npz"), Label(name="a", family="tour")) as writer:
        writer.add(np.ones((2, 2), int), np.array(states), model=Structure(recurrence=True))
    with pytest.raises(InputError, match="damaged"):
        list(read_instances(Path("a.npz")))


@pytest.mark.parametrize("unit", [1, 0.1])
def test_the_check_finds_lost_points_and_false_choices_without_a_reference(unit, monkeypatch):
    drawn = recurrences.tour(7, np.random.default_rng(1), 2)
    (costs, states), model, _ = drawn
    instance = Instance(name="", family="", p=costs * unit, q=states, layout=Layout(model=model))
    exact, found = front_of(np.array(all_solutions(drawn))), solve_model(instance.sets, model, None)

    def fault(points, origins=None):
        return check(Answer(points, origins=origins), instance, Setting("auto")).get("message", "")

    assert not fault(exact * unit) + fault(found.points, found)
    for row in range(len(exact)):  # the unsupported points too
        assert "misses" in fault(np.delete(exact, row, axis=0) * unit)
    # These rows have the right total, but are no path through the table.
    instance.p[:2] = 0
    found = solve_model(instance.sets, model, None)
    choices = found.choices
    monkeypatch.setattr(found, "choices", lambda row: choices(row) | {"extra": 0})
    assert "not the sum of its choices" in fault(found.points, found)
