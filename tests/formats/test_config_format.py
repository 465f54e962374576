from pathlib import Path

import pytest

from paretobench.errors import InputError
from paretobench.formats.config import Experiment, Solver, load_config, shipped_configs

FIXTURE = Path(__file__).resolve().parents[1] / "fixtures" / "config-v1.toml"


def test_version_1_opens_whole():
    config = load_config(FIXTURE)
    shared = {"seed": 3, "timeout": 120, "memory": 2**30, "repeat": 5, "budget": 10}
    sweep = Experiment(
        *("sweep", ("range", "near-curved"), (100, 1000), 2),
        spread=(4,),
        noise=(0, 8),
        real=(False, True),
        algo=("cdxz", "cp", "mine"),
        t=(2, 2.5),
        mode=("exact", "strong"),
        scale=(5, 25),
        alpha=(0.2,),
        prime=(3,),
        beta=(0.4,),
        inner=("enhanced", "simd"),
        keep_points=True,
        **shared,
    )
    routes = (
        Experiment("routes", ("route",), nodes=500, synthetic=True, **shared | {"timeout": 30}),
        Experiment("routes", ("route",), **shared | {"seed": 4}),
    )
    assert config.experiments == (sweep, *routes)
    assert config.select(["routes"]).experiments == routes
    assert list(config.solvers.values()) == [
        Solver("mine", FIXTURE.parent, function="my.module:solve"),
        Solver("theirs", FIXTURE.parent, command=("./solver", "{p}", "{q}", "--out={out}")),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_open(tmp_path, encoding):
    path = tmp_path / "saved.toml"
    path.write_text(FIXTURE.read_text(), encoding=encoding, newline="\r\n")
    assert load_config(path).experiments == load_config(FIXTURE).experiments


@pytest.mark.parametrize("name", shipped_configs())
def test_shipped_configs_open_by_name(name):
    assert load_config(name).name == name


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("timout = 3", "unknown key 'timout'; did you mean 'timeout'?"),
        ("experiments.a.algos = 'sc'", "experiment 'a': unknown key 'algos'; did you mean 'algo'?"),
        ("experiments.a.algo = ['cdzx']", "algo: unknown algorithm 'cdzx'; did you mean 'cdxz'?"),
        ("experiments.a.family = 'near_linear'", "did you mean 'near-linear'?"),
        ("experiments.a.n = [10, 1.5]", "n: expected a whole number of at least 1, not 1.5"),
        ("experiments.a.n = []", "n: the list is empty"),
        ("experiments.a.count = true", "count: expected a whole number"),
        ("experiments.a.t = nan", "t: expected a positive number"),
        ("experiments.a.mode = 'weak'", "need t"),
        ("experiments.a.prime = 4", "4 is not"),
        ("experiments.a.timeout = '1 week'", "expected a duration"),
        ("experiments.a.memory = 4", "expected a size"),
        ("experiments.n = 4", "expected a table"),
        ("solvers.bsc.function = 'a:b'", "built-in"),
        ("solvers.x.function = 'a.b'", "module:function"),
        ("solvers.x = {function = 'a:b', prepare = 'c'}", "prepare must look like"),
        ("solvers.x = {commit = 'abc', prepare = 'a:b'}", "prepare goes with function"),
        ("solvers.x.command = 'x {p} {q} {out}'", "list of strings"),
        ("solvers.x.command = ['x', '{p}', '{q}']", "lack {out}"),
        ("format_version = 2\nnovelty = 1", "config format 2"),
        ("format_version = '1'", "format_version: expected a whole number"),
        ("[experiments.a", "not valid TOML"),
        ("", "no [experiments.NAME]"),
    ],
)
def test_a_mistake_gets_one_line_with_file_and_cause(tmp_path, text, cause):
    path = tmp_path / "bad.toml"
    path.write_text(text)
    with pytest.raises(InputError) as caught:
        load_config(path)
    (line,) = str(caught.value).splitlines()
    assert line.startswith(f"{path}: ")
    assert cause in line


def test_a_misspelt_experiment_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'sweep'"):
        load_config(FIXTURE).select(["swep"])


def test_terms_are_numbers_for_the_generators_and_words_for_cdxz(tmp_path):
    (tmp_path / "c.toml").write_text('[experiments.a]\nterms = [3, "corners", "cells"]')
    (experiment,) = load_config(tmp_path / "c.toml").experiments
    assert (experiment.terms, experiment.values_of("terms")) == ((3,), ("corners", "cells"))
