"""The benchmark on whole models."""

import json
import shutil
from pathlib import Path

from bench_tools import invoke

from paretobench.bench.solvers.builtin import solve_model
from paretobench.formats.config import shipped_configs
from paretobench.formats.instances import read_instances
from paretobench.formats.results import read_rows

FIXTURES = Path(__file__).parents[1] / "fixtures"
CONFIG = """
repeat = 1
tables = true
[solvers]
hubs.function = "model_rivals:hub_by_hub"
river.function = "model_rivals:sums_and_unions"
whole.function = "model_rivals:sum_then_filter"
[experiments]
hubs = { family = "hubs", n = 12, nodes = 3000, count = 2, algo = ["auto", "hubs", "whole", "bsc"] }
river = { family = "river", n = 14, objectives = [2, 4], algo = ["auto", "river"] }
layers = { family = "layers", n = 12, options = 4, algo = ["auto", "whole"] }
sums = { family = ["best-items", "prices"], n = 12, algo = ["auto", "whole"] }
own = { family = "river", collection = "r.json", cases = "brook", algo = ["auto", "river"] }
items = { family = "best-items", collection = "k.json", algo = ["auto", "whole"] }
"""
BROOK = {
    "name": "brook",
    "root": 7,
    "maximize": [True, False],
    "reaches": [{"id": 3, "value": [0, 4]}, {"id": 7, "value": [0, 1]}],
    "dams": [{"below": 7, "above": 3, "built": False, "value": [5, 3], "passes": [1, 0.5]}],
}


def test_every_family_is_timed_and_agrees_with_its_rival(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(shipped_configs()["speed"].with_name("model_rivals.py"), tmp_path)
    Path("c.toml").write_text(CONFIG)
    Path("r.json").write_text(json.dumps([BROOK, BROOK | {"name": "other"}]))
    Path("k.json").write_text(
        json.dumps({"capacity": 5, "items": [[3, 1, 4], [2, 5, 1], [3, 2, 2]]})
    )
    said = invoke("reproduce", "--config", "c.toml", "--out", ".")
    rows = list(read_rows(Path("results.csv")))
    refused = {(row["family"], row["algo"]) for row in rows if row["status"] != "ok"}
    assert (len(rows), refused) == (22, {("hubs", "whole"), ("hubs", "bsc")})
    assert {row["status"] for row in rows} == {"ok", "unsupported"}
    assert "peak memory" in said
    (brook,) = read_instances(next(Path("instances").glob("*brook*")))
    assert solve_model(brook.sets, brook.layout.model, None).points.tolist() == [[-5, 6], [0, 5]]


APPROXIMATE = """
repeat = 1
tables = true
[solvers]
pairs.function = "model_rivals:thinned_steps"
halves.function = "model_rivals:thinned_halves"
[experiments.river]
family = "river"
n = 25
objectives = 3
mode = "relative"
t = 0.05
algo = ["auto", "pairs"]
[experiments.layers]
family = "layers"
n = 9
objectives = 3
mode = "relative"
t = 0.05
algo = ["auto", "halves"]
[experiments.others]
family = ["river", "layers", "range"]
n = 12
mode = ["additive", "rounded", "points"]
t = [0.05, 3]
algo = "auto"
"""


def test_approximate_rows_are_checked_and_have_their_true_error(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(shipped_configs()["speed"].with_name("model_rivals.py"), tmp_path)
    Path("c.toml").write_text(APPROXIMATE)
    assert "points |" in invoke("reproduce", "--config", "c.toml", "--out", ".")
    rows = list(read_rows(Path("results.csv")))
    for row in rows:
        is_senseless = row["family"] == "range" or (row["mode"], row["t"]) == ("points", 0.05)
        assert row["status"] == ("unsupported" if is_senseless else "ok")
        assert is_senseless or row["delta"] <= row["t"]
    assert len(rows) == 22
    assert all(row["delta"] > 0.005 for row in rows if row["mode"] == "relative")


def test_generate_takes_the_families_of_models(tmp_path):
    words = "--family hubs --family layers --family river --n 5 --nodes 2000 --options 3 --count 1"
    invoke("generate", *words.split(), "--out", tmp_path)
    made = {each.family: each for path in tmp_path.iterdir() for each in read_instances(path)}
    assert {name: len(each.sets) for name, each in made.items()} == {
        "hubs": 10,
        "layers": 5,
        "river": 11,
    }


def test_an_instance_file_of_format_3_opens():
    (instance,) = read_instances(FIXTURES / "instances-v3.npz")
    found = solve_model(instance.sets, instance.layout.model, instance.layout.limit)
    assert (found.points.tolist(), found.choices(0)) == ([[4, 9]], {"way": 0, "up": 0, "down": 1})
