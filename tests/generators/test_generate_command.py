import inspect
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from paretobench.cli.main import main
from paretobench.formats.config import Experiment, load_config
from paretobench.formats.families import ALL_OPTIONS, FAMILIES, PLANAR
from paretobench.formats.instances import find_instance_files, read_instances
from paretobench.generators.catalog import instance_files
from paretobench.generators.function import near_curved_front, near_linear_front
from paretobench.generators.range import range_front

EXAMPLES = Path(__file__).parents[2] / "instances" / "examples"
CONFIG = """
seed = 5
[experiments.sizes]
family = ["range", "near-curved"]
n = [10, 20]
count = 2
noise = [2, 8]
[experiments.shared]
family = "range"
n = 10
count = 4
[experiments.routes]
family = "route"
nodes = 300
count = 6
[experiments.example]
family = "route"
nodes = 300
synthetic = true
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("c.toml").write_text(CONFIG)
    Path("town-d.gr").write_text("p sp 4 5\na 1 2 1\na 1 2 4\na 2 3 2\na 3 1 3\na 3 4 1\n")
    Path("town-t.gr").write_text("p sp 4 5\na 1 2 9\na 1 2 0\na 2 3 5\na 3 1 1\na 3 4 1\n")


TOWN = "--graph town-d.gr town-t.gr"


def generate(arguments="", fails=False):
    result = CliRunner().invoke(main, f"generate {arguments}", catch_exceptions=False)
    assert bool(result.exit_code) == fails, result.output
    return result.output


def instances(folder="instances"):
    paths = find_instance_files([Path(folder)])
    return {each.name: each for path in paths for each in read_instances(path)}


def counts():
    paths = find_instance_files([Path("instances")])
    return {path.stem: len(list(read_instances(path))) for path in paths}


def test_bare_generate_makes_every_family_in_several_sizes():
    generate()
    made = instances().values()
    assert {each.family for each in made} == set(FAMILIES)
    assert len({each.n for each in made}) == 6
    assert len({each.digest for each in made}) == len(made)
    for each in made:
        assert each.network == ("" if each.n else "synthetic (100000 nodes)")
        assert not np.array_equal(each.p, each.q)
        for front in (each.p, each.q):
            assert front.dtype == np.int64
            assert len(front) == each.n or each.family == "route"
            assert (np.diff(front, axis=0) * [1, -1] > 0).all()


def test_the_seed_decides_and_more_instances_keep_the_earlier_ones():
    generate("--n 30 --count 12 --nodes 300 --out few")
    generate("--n 30 --count 12 --nodes 300 --out again")
    generate("--n 20 --n 30 --count 30 --nodes 300 --out more")
    generate("--n 30 --count 12 --nodes 300 --out other --seed 1")
    for path in Path("few").iterdir():
        assert path.read_bytes() == Path("again", path.name).read_bytes()
    few, more, other = (
        {name: each.digest for name, each in instances(folder).items()}
        for folder in ("few", "more", "other")
    )
    assert few.items() < more.items()
    assert set(few.values()).isdisjoint(other.values())


def test_variants():
    generate("--family range --family near-linear --n 50 --spread 4 --noise 2 --noise 8 --real")
    made = instances().values()
    assert {each.variant for each in made} == {"spread=4 real", "real", "noise=8 real"}
    assert all(each.p.dtype == np.float64 for each in made)
    assert all(each.p.max() > 150 for each in made if each.family == "range")


def test_the_default_variant_is_the_generators_own():
    for family, make in zip(
        FAMILIES[:3], (range_front, near_linear_front, near_curved_front), strict=True
    ):
        sizing = {"ratio": 1, "terms": 2}
        assert inspect.getfullargspec(make).kwonlydefaults | sizing == ALL_OPTIONS[family]


def test_experiments_share_files():
    generate("--config c.toml")
    curved = [f"near-curved-n{n}{noise}-seed5" for n in (10, 20) for noise in ("", "-noise8")]
    assert counts() == {
        **dict.fromkeys(curved, 2),
        "range-n10-seed5": 4,
        "range-n20-seed5": 2,
        "route-synthetic300-seed5": 6,
    }


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--experiment shared", {"range-n10-seed5": 4}),
        ("--family range --n 1e2 --count 1 --seed 0", {"range-n100-seed0": 1}),
        (f"--family route {TOWN}", {"route-town-seed5": 6, "route-synthetic300-seed5": 1}),
    ],
)
def test_flags_narrow_and_override_a_config(flags, expected):
    generate(f"--config c.toml {flags}")
    assert counts() == expected


def test_an_experiment_finds_its_files():
    def stems(experiment):
        files = instance_files(experiment, find_instance_files([Path("instances")]))
        return sorted(path.stem for path in files)

    _, shared, routes, example = load_config("c.toml").experiments
    generate("--config c.toml")
    generate("--family range --n 10")
    assert stems(shared) == ["range-n10-seed5"]
    assert stems(Experiment(family=("range",), n=(20, 30))) == ["range-n20-seed5"]
    assert stems(routes) == stems(example) == ["route-synthetic300-seed5"]
    generate(f"--config c.toml {TOWN}")
    assert (stems(routes), stems(example)) == (["route-town-seed5"], ["route-synthetic300-seed5"])


def test_files_are_kept_extended_or_replaced_aloud():
    command, path = f"--family route {TOWN} --count", Path("instances/route-town-seed0.npz")
    generate(f"{command} 5")
    made = path.stat().st_ino
    assert "is kept" in generate(f"{command} 2")
    assert path.stat().st_ino == made
    generate(f"{command} 8")
    assert counts() == {path.stem: 8}
    before = instances()
    Path("town-d.gr").write_text(Path("town-d.gr").read_text().replace("2 3 2", "2 3 7"))
    assert "Replacing" in generate(f"{command} 8")
    assert any(each.digest != before[name].digest for name, each in instances().items())


def test_triples_make_one_instance_each_in_order():
    Path("wanted.txt").write_text("1 3 4\n2 2 2\n2 3 2\n")
    generate(f"{TOWN} --triples wanted.txt")
    made = [(each.triple, each.p.tolist(), each.q.tolist()) for each in instances().values()]
    assert made == [
        ((1, 3, 4), [[3, 14], [6, 5]], [[1, 1]]),
        ((2, 2, 2), [[0, 0]], [[0, 0]]),
        ((2, 3, 2), [[2, 5]], [[4, 10], [7, 1]]),
    ]
    assert {each.network for each in instances().values()} == {"real: town"}


def test_a_saved_synthetic_network_stays_synthetic():
    generate("--family route --nodes 300 --save-graph a-d.gr.gz a-h.gr.gz --out first")
    generate("--family route --graph a-d.gr.gz a-h.gr.gz --out second")
    first, second = (
        [(each.network, each.triple, each.digest) for each in instances(folder).values()]
        for folder in ("first", "second")
    )
    assert first == second


@pytest.mark.parametrize("real", ["", "--real"])
def test_text_export_loses_no_digit(real):
    generate(f"--family near-curved --n 40 --count 2 --text {real}")
    assert len(list(Path("instances/text").iterdir())) == 4
    for name, each in instances().items():
        assert np.array_equal(np.loadtxt(f"instances/text/{name}-p.txt"), each.p)
        assert np.array_equal(np.loadtxt(f"instances/text/{name}-q.txt"), each.q)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--family rnage", "did you mean 'range'"),
        ("--n 0", "--n: expected a whole number"),
        ("--count 1.5", "--count: expected a whole number"),
        ("--seed -1", "--seed: expected a whole number"),
        ("--family range --n 1e15", "memory"),
        ("--family route --count 1e15", "memory"),
        ("--family range --spread 0.5", "spread must be at least 1"),
        ("--family route --nodes 5", "at least 50 nodes"),
        ("--family route --n 5", "--n applies only to"),
        (f"--family range {TOWN}", "applies only to route"),
        (f"{TOWN} --nodes 100", "--nodes sizes the synthetic network"),
        (f"{TOWN} --osm c.toml", "not both"),
        (f"{TOWN} --save-graph town-d.gr other.gr", "would overwrite"),
        (f"{TOWN} --triples stuck.txt", "stuck.txt, line 2: unreachable"),
        (f"{TOWN} --triples stuck.txt --count 2", "not both"),
        ("--graph town-d.gr stuck.txt", "stuck.txt, line 1"),
        ("--osm c.toml", "needs --elevation"),
        ("--experiment sizes", "needs --config"),
        ("--config c.toml --experiment size", "did you mean 'sizes'"),
        ("--config c.toml --family near-linear", "no chosen experiment"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_no_file(flags, message):
    Path("stuck.txt").write_text("1 2 3\n1 4 1\n")
    (line,) = generate(flags, fails=True).splitlines()
    assert message in line
    assert not list(Path().glob("instances/*"))


def test_planning_loads_nothing_heavy():
    code = "import sys, paretobench.generators.catalog; print({'numba', 'scipy'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_the_examples_cover_every_family():
    assert {each.family for each in instances(EXAMPLES).values()} == set(FAMILIES)


def test_every_shape_is_a_family_of_fronts():
    generate(f"--family {' --family '.join(PLANAR)} --n 1 --n 300 --ratio 4 --period 5 --count 1")
    made = instances().values()
    assert {each.family for each in made} == set(PLANAR)
    for each in made:
        sizes = (150, 600) if each.n > 1 else (1, 2)
        coincide = 0.05 if each.family == "rounded-line" else 0
        assert (len(each.p), len(each.q)) == pytest.approx(sizes, rel=coincide)
        assert all((np.diff(front, axis=0) * [1, -1] > 0).all() for front in (each.p, each.q))
