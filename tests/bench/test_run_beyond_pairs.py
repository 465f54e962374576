"""The benchmark on more objectives, on any number of sets, and under limits."""

import json
from pathlib import Path

import numpy as np
import pytest
from bench_tools import Lab, invoke
from oracle import front_of

from paretobench.formats.instances import read_instances
from paretobench.formats.results import read_rows


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("objectives", [2, 3, 6])
@pytest.mark.parametrize("real", [[], ["--real"]])
def test_fronts_on_three_surfaces(objectives, real):
    invoke("generate", "--objectives", objectives, "--n", 1, "--n", 400, "--count", 1, *real)
    made = [each for path in Path("instances").iterdir() for each in read_instances(path)]
    assert sorted(each.family for each in made) == sorted(["bulge", "plane", "sphere"] * 2)
    for each in made:
        assert each.p.shape == each.q.shape == (each.n, objectives)
        np.testing.assert_array_equal(each.p, front_of(each.p))
        scaled = each.p / (1 if real else 10_000 + 10_000 * (objectives == 2 and each.n > 1))
        on = {"plane": scaled, "sphere": scaled**2, "bulge": (1 - scaled) ** 2}[each.family]
        np.testing.assert_allclose(on.sum(axis=1), 1, atol=0.002)


def test_objectives_apply_to_their_families_only():
    said = invoke("generate", "--family", "range", "--objectives", 3, status=1)
    assert "--objectives applies only to sphere, plane, bulge, cloud" in said


@pytest.mark.parametrize(
    "made",
    [
        "--family bulge --n 70",
        "--family range --n 30 --terms 3",
        "--family items --n 40 --correlation strong --capacity 0.5",
    ],
)
def test_right_and_wrong_solvers(tmp_path, made):
    lab = Lab(tmp_path, sizes=(), right="any_sum", lossy="lossy", boastful="boastful")
    invoke("generate", *made.split(), "--count", 1, "--out", tmp_path)
    algos = "".join(f"--algo {name} " for name in ("auto", "sc", "right", "lossy", "boastful"))
    lab.run(algos + "--t 2 --mode exact --mode weak --mode strong", status=1)
    for (algo, _), row in lab.by("algo", "mode").items():
        takes_it = algo != "sc" or "bulge" not in made
        expected = "wrong" if algo in ("lossy", "boastful") else "ok" if takes_it else "unsupported"
        assert row["status"] == expected, row


def test_solvers_of_pairs_do_not_take_more(tmp_path):
    lab = Lab(tmp_path, sizes=(), program=["{python}", "-c", "pass", "{p}", "{q}", "{out}"])
    invoke("generate", "--family", "items", "--n", 5, "--count", 1, "--out", tmp_path)
    lab.run("--algo brute --algo program")
    assert [row["status"] for row in lab.rows()] == ["unsupported"] * 2


def test_a_collection_and_one_that_is_absent():
    cases = [
        {"name": "a", "sets": [[[1, 2, 3], [3, 2, 1]], [[0, 0, 1]]]},
        {"name": "b", "sets": [[[1, 2, 3]]] * 3},
        {"name": "sack 1", "capacity": 5, "items": [[3, 4], [2, 2], [4, 9]]},
    ]
    Path("cases.json").write_text(json.dumps(cases))
    Path("c.toml").write_text(
        "tables = true\nrepeat = 1\n"
        "experiments.here = {collection = 'cases.json', algo = 'auto', keep_points = true}\n"
        "experiments.gone = {collection = '$NOWHERE/cases.json', algo = 'auto'}\n"
    )
    assert "gone is skipped" in invoke("reproduce", "--config", "c.toml", "--out", ".")
    sums = [json.loads(row["points"])["sum"] for row in read_rows(Path("results.csv"))]
    assert sorted(sums) == [
        [[0, 0], [2, -2], [3, -4], [4, -9]],
        [[1, 2, 4], [3, 2, 2]],
        [[3, 6, 9]],
    ]
    Path("cases.json").write_text('[{"sets": [[[1, 2]], [[1, 2, 3]]]}]')
    assert "instance 1: set 2 has 3" in invoke("generate", "--config", "c.toml", status=1)


def test_front_files_of_three_objectives():
    Path("a.txt").write_text("1 2 3.5\n3 2 1\n")
    invoke("run", *["a.txt"] * 3, "--columns", "1,2,3", "--algo", "auto", "--out", "out.csv")
    assert [(row["status"], row["output_size"]) for row in read_rows(Path("out.csv"))] == [
        ("ok", 4)
    ]
