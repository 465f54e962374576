"""Rivals that have to be built, the tables that compare them, and the check by a sample."""

import shutil
import subprocess
from pathlib import Path

import pytest
from bench_tools import Lab, invoke

from paretobench.bench.checks import references
from paretobench.formats.config import shipped_configs
from paretobench.formats.results import read_rows

SPEED = shipped_configs()["speed"]


@pytest.fixture
def reproduce(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)

    def run(solver, status=0):
        Path("c.toml").write_text(
            f"tables = true\nrepeat = 1\nsolvers.rival = {solver}\n"
            "[experiments.race]\nfamily = 'Sine'\nn = [5, 50]\n"
            "algo = ['auto', 'rival', 'sc', 'bsc', 'simd']\n"
        )
        said = invoke("reproduce", "--config", "c.toml", "--out", ".", status=status)
        return said, [row["status"] for row in read_rows(Path("results.csv"))].count("ok")

    return run


IN_C = (
    f"{{source = '{SPEED.parents[1] / 'scripts' / 'baseline.c'}', "
    "command = ['baseline', 'bsc', '{p}', '{q}', '{out}']}"
)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
@pytest.mark.parametrize("algo", ["bsc", "sc"])
def test_a_c_rival_is_compiled_and_compared(reproduce, algo):
    said, right = reproduce(IN_C.replace("'bsc'", repr(algo)))
    table = Path("tables.md").read_text()
    assert (right, table in said) == (10, True)
    assert "| input | n | auto | fastest published | rival | simd | points |" in table


@pytest.mark.parametrize(
    ("solver", "remark"),
    [
        (IN_C, "needs a C compiler"),
        ("{function = 'absent:f', needs = 'absent'}", "pip install absent"),
        ("{commit = '0123456789'}", "needs a git clone"),
    ],
)
def test_a_rival_that_cannot_run_fails_the_run_after_the_rest(
    reproduce, monkeypatch, solver, remark
):
    monkeypatch.setenv("CC", "no-such-compiler")
    said, right = reproduce(solver, status=1)
    assert (remark in said.partition("rival did not run")[2], right) == (True, 8)
    assert said.endswith("rival could not be built\n")


@pytest.mark.parametrize(
    ("words", "status"), [([], 0), (["--algo", "bsc-in-c", "--algo", "bsc"], 1)]
)
def test_a_shipped_rival_is_optional_unless_it_is_named(tmp_path, monkeypatch, words, status):
    monkeypatch.setenv("CC", "no-such-compiler")
    files = [tmp_path / name for name in "pq"]
    for file in files:
        file.write_text("0 1\n1 0\n")
    words = ["--config", "speed", "--experiment", "bsc-in-c", "--out", tmp_path / "a.csv", *words]
    assert "bsc-in-c is skipped" in invoke("run", *files, *words, status=status)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_an_earlier_commit_is_a_solver(reproduce):
    Path("paretobench").mkdir()
    Path("paretobench/__init__.py").write_text("from paretobench.old import pareto_sum")
    Path("paretobench/old.py").write_text(
        "from oracle import brute_force\ndef pareto_sum(p, q, **_): return brute_force(p, q)"
    )
    git = ["git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for words in ("init -q", "add .", "commit -qm older", "tag unreleased"):
        subprocess.run([*git, *words.split()], check=True)
    Path("paretobench/primitives").mkdir()
    Path("paretobench/primitives/switch.py").write_text("class state: pass")
    for words in ("add .", "commit -qm old", "tag released", "rm -qr paretobench"):
        subprocess.run([*git, *words.split()], check=True)
    assert "is older than release 0.1.0" in reproduce("{commit = 'unreleased'}", status=1)[0]
    assert reproduce("{commit = 'released'}")[1] == 10


def test_a_sum_without_an_independent_reference_is_sampled(tmp_path, monkeypatch):
    for algo in references.SECONDS_PER_PAIR:
        monkeypatch.setitem(references.SECONDS_PER_PAIR, algo, 1e9)
    lab = Lab(tmp_path)
    lab.run("--algo auto")
    assert lab.rows()[0]["checked"].startswith("a sample of 32 rows agrees with brute force; ")
