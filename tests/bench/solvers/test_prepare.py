"""The key `prepare`, which makes a function's arguments off the clock."""

from bench_tools import Lab

from paretobench.bench.solvers.versions import solver_version
from paretobench.formats.solvers import Solver

FORMS = """
import time
from pathlib import Path
from trial_solvers import brute

def as_dict(p, q):
    time.sleep(0.2)
    with Path(__file__).with_name("calls").open("a") as calls:
        calls.write("x")
    sets = {"p": p.copy(), "q": q.copy()}
    p[:] = 0
    return (sets,)

def no_tuple(p, q):
    return [p, q]

def one_set(p):
    return (p,)

def solve(sets, drop):
    return brute(sets["p"], sets["q"])[drop:]
"""
CONFIG = """
[solvers]
mine = { function = "forms:solve", prepare = "forms:as_dict", params = { drop = [0, 1] } }
no-tuple = { function = "forms:solve", prepare = "forms:no_tuple" }
one-set = { function = "forms:solve", prepare = "forms:one_set" }
"""


def test_arguments_are_prepared_once_off_the_clock_and_the_answer_is_checked(tmp_path):
    lab = Lab(tmp_path)
    (tmp_path / "forms.py").write_text(FORMS)
    (tmp_path / "lab.toml").write_text(CONFIG)
    lab.run("--algo mine,no-tuple,one-set", status=1)
    rows = lab.by("algo", "params")
    assert {key: row["status"] for key, row in rows.items()} == {
        ("mine", '{"drop":0}'): "ok",
        ("mine", '{"drop":1}'): "wrong",
        ("no-tuple", ""): "error",
        ("one-set", ""): "unsupported",
    }
    assert rows["mine", '{"drop":0}']["seconds"] < 0.1
    assert (tmp_path / "calls").read_text() == "xx"
    assert "must return a tuple" in rows["no-tuple", ""]["message"]


def test_the_version_follows_the_name_and_the_module_of_prepare(tmp_path):
    def version(prepare):
        return solver_version(Solver("mine", tmp_path, function="mine:solve", prepare=prepare))

    (tmp_path / "mine.py").write_text("")
    (tmp_path / "forms.py").write_text("")
    versions = {version(""), version("forms:a"), version("forms:b")}
    (tmp_path / "forms.py").write_text("# changed")
    assert len(versions | {version("forms:a")}) == 4
