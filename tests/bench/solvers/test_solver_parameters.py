"""An outside solver's own parameters, its placeholders, and C++."""

import shutil
from pathlib import Path

import pytest
from bench_tools import Lab

from paretobench.bench.solvers.placeholders import check_placeholders
from paretobench.bench.solvers.versions import solver_version
from paretobench.formats.solvers import Solver


@pytest.fixture
def lab_with(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    def make(table):
        lab = Lab(tmp_path)
        (tmp_path / "lab.toml").write_text(f"[solvers.mine]\n{table}")
        return lab

    return make


def test_a_function_gets_each_combination_and_only_new_ones_are_measured(lab_with):
    table = 'function = "trial_solvers:tuned"\nparams = {{ order = "by rows", block = {} }}'
    lab_with(table.format(8)).run("--algo mine")
    lab = lab_with(table.format([8, 32, 5]))
    said = lab.run("--algo mine", status=1)
    assert "1 rows are finished" in said
    assert "--scale has no effect" in lab.run("--algo mine --scale 4 --dry-run")
    assert "no effect" not in lab.run("--algo cdxz --alpha 0.2 --dry-run")
    assert "wrong: mine block=5 order=by rows on" in said
    assert {params: row["status"] for params, row in lab.by("params").items()} == {
        f'{{"block":{block},"order":"by rows"}}': status
        for block, status in {8: "ok", 32: "ok", 5: "wrong"}.items()
    }


@pytest.mark.skipif(not shutil.which("c++"), reason="needs a C++ compiler")
def test_a_cpp_program_gets_its_parameters_and_follows_its_header(lab_with, tmp_path):
    (tmp_path / "mine.cpp").write_text(
        '#include <cstdio>\n#include "word.h"\nnamespace n { struct S { int k = 0; }; }\n'
        'int main(int, char** a) { std::printf("unsupported %s %s\\n", WORD, a[4]); }\n'
    )
    lab = lab_with(
        'source = "mine.cpp"\ncommand = ["mine", "{p}", "{q}", "{out}", "{scale}/{fast}"]\n'
        "params = { scale = 0.5, fast = true }"
    )
    for word in ("one", "two"):
        (tmp_path / "word.h").write_text(f'#define WORD "{word}"\n')
        lab.run("--algo mine")
    assert [row["message"] for row in lab.rows()] == ["one 0.5/true", "two 0.5/true"]
    (tmp_path / "word.h").write_text("")
    last = lab.run("--algo mine", status=1).splitlines()[-3:]
    assert "mine.cpp does not compile" in last[0]
    assert "WORD" in last[0]


@pytest.mark.parametrize(
    ("words", "params", "cause"),
    [
        ('"{scale}"', "{}", "nothing fills {scale}"),
        ('"./run --block={blok}"', "{ block = 1 }", "nothing fills {blok}"),
        ('"8"', "{ block = 1 }", "its command lacks {block}"),
        ('"{t}"', "{ t = 1 }", "params: 't' is not a plain word, or is one of"),
        ('"{block}"', "{ block = [] }", "block: the list is empty"),
        ('"{block}"', "{ block = [[1]] }", "expected a number"),
        ('"{block}"', "{ block = nan }", "expected a number"),
        ('"{block}"', "8", "params: expected a table"),
    ],
)
def test_a_bad_parameter_or_placeholder_gets_one_line(lab_with, words, params, cause):
    lab = lab_with(f'command = ["true", "{{p}}", "{{q}}", "{{out}}", {words}]\nparams = {params}')
    (line,) = lab.run("--algo mine", status=1).splitlines()
    assert cause in line
    assert not lab.out.exists()


@pytest.mark.parametrize(
    "code", ["echo ${HOME}", "print(f'{x}')", "sort | awk '{print}'", "a{2} {}"]
)
def test_braces_of_another_language_are_no_placeholders(code):
    assert check_placeholders(Solver("mine", Path(), command=("sh", "-c", code, "{p}"))) is None


@pytest.mark.parametrize(
    ("changed", "counts"),
    [("helper.py", True), ("deep/inner.py", True), ("libmine.so", True), ("other.py", False)],
)
def test_a_solvers_version_follows_the_code_that_it_loads(tmp_path, changed, counts):
    (tmp_path / "deep").mkdir()
    files = {"mine.py": "import numpy, helper", "helper.py": "from deep.inner import f"}
    files |= {"deep/inner.py": "CDLL('./libmine.so')", "libmine.so": "", "other.py": ""}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    solver = Solver("mine", tmp_path, function="mine:solve")
    before = solver_version(solver)
    (tmp_path / changed).write_text(files[changed] + "\nx = 1")
    assert (solver_version(solver) != before) == counts
