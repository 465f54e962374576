"""`plot` with filters and a baseline, and `compare`."""

import csv
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from bench_tools import invoke
from made_up_results import row, thrice, write

from paretobench.report.figures.catalog import SECTIONS


@pytest.fixture(autouse=True)
def without_figures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for section in SECTIONS:
        monkeypatch.setitem(SECTIONS, section, ())


ROWS = thrice(
    [
        *(row("bsc", 2), row("bsc", 0.5, t=10), row("bsc", 9, n=10), row("bsc", 1, family="sine")),
        *(row("cp", 6), row("cp", 1, t=10), row("cp", 0.2, t=20), row("sc", 60, status="timeout")),
        *(row("mine", block, params=f'{{"block":{block}}}') for block in (1, 8)),
    ]
)


def table(name, words):
    invoke("plot", write(Path("a.csv"), ROWS), "--out", ".", *words)
    return list(csv.DictReader(Path(f"tables/{name}.csv").read_text().splitlines()))


@pytest.mark.parametrize(
    ("words", "settings"),
    [
        ("--algo CP", ["cp exact", "cp weak t=10", "cp weak t=20"]),
        ("--t 10", ["bsc weak t=10", "cp weak t=10"]),
        ("--algo cp --t 20 --mode exact --mode weak", ["cp exact", "cp weak t=20"]),
        ("--family sine", ["bsc exact"]),
        ("--n 1e1", ["bsc exact"]),
        ("--algo bsc,cp --t 10,20", ["bsc weak t=10", "cp weak t=10", "cp weak t=20"]),
        ("--algo mine", ["mine exact block=1", "mine exact block=8"]),
    ],
)
def test_filters(words, settings):
    assert [line["setting"] for line in table("summary", words.split())] == settings


def test_a_filter_may_name_parameters():
    lines = table("summary", ["--algo", "Mine block=8", "--algo", "sc"])
    assert [line["setting"] for line in lines] == ["sc exact", "mine exact block=8"]
    said = invoke("plot", "a.csv", "--algo", "mine block=9", status=1)
    assert "only 'mine block=1', 'mine block=8'" in said


def test_parameters_are_in_the_order_of_their_numbers():
    rows = [row("mine", params=f'{{"block":{block}}}') for block in (16, 4, 128)]
    invoke("plot", write(Path("a.csv"), rows), "--out", ".")
    assert re.findall(r"block=(\d+)", Path("tables/summary.csv").read_text()) == ["4", "16", "128"]


def test_each_setting_stands_against_the_baseline_in_its_mode_or_else_exact():
    lines = [
        each for each in table("baseline", ["--baseline", "bsc"]) if each["instances_of"] == "range"
    ]
    assert {each["n"] for each in lines} == {"100000"}
    assert {
        each["setting"]: (each["baseline"], each["ratio"], each["low"], each["high"])
        for each in lines
    } == {
        "bsc exact": ("bsc exact", "1", "", ""),
        "sc exact": ("bsc exact", "30", "28.571", ""),
        "cp exact": ("bsc exact", "3", "2.8571", "3.15"),
        "cp weak t=20": ("bsc exact", "0.1", "0.095238", "0.105"),
        "mine exact block=1": ("bsc exact", "0.5", "0.47619", "0.525"),
        "mine exact block=8": ("bsc exact", "4", "3.8095", "4.2"),
        "bsc weak t=10": ("bsc weak t=10", "1", "", ""),
        "cp weak t=10": ("bsc weak t=10", "2", "1.9048", "2.1"),
    }
    assert "|  | CP | 6 s | 3 | 2.86–3.15 |" in Path("tables/baseline.md").read_text()
    assert "CP & 6 s & 3 & 2.86--3.15" in Path("tables/baseline.tex").read_text()


def test_the_baseline_outlasts_the_filters_and_may_name_its_parameters():
    (line,) = table("baseline", ["--baseline", "mine block=8", "--algo", "cp", "--t", "20"])
    assert (line["baseline"], line["ratio"]) == ("mine exact block=8", "0.025")


NAMES = ["my exact solver", "cdxz mine", "ε-grid", "--fast", "a;=2+2", "x, y", "größe ą 日本 Я ½"]


def test_names_stay_as_typed():
    rows = [row("bsc"), *(row(name, params='{"scale":3}') for name in NAMES)]
    said = invoke("plot", write(Path("a.csv"), rows), "--out", ".", "--baseline", "bsc")
    for name in NAMES:
        assert f"  {name} scale=3  " in said
        assert f"| {name} scale=3 |" in Path("tables/baseline.md").read_text(encoding="utf-8")
    latex = Path("tables/baseline.tex").read_text(encoding="utf-8")
    assert "\n$\\varepsilon$-grid scale=3 &" in latex
    assert "\n-{}-fast scale=3 &" in latex
    for name in ("a.csv", "tables/baseline.csv", "tables/summary.csv"):
        assert ',"a;=2+2' in Path(name).read_text(encoding="utf-8")
    said = invoke("plot", "a.csv", "--out", ".", "--algo", "x, y")
    assert "x, y exact" in said


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_latex_fits_a_column_of_two():
    long = {"family": "route", "n": 0, "network": "real: a_road_network & its long name, of 100%"}
    rows = [
        *ROWS,
        *map(row, NAMES),
        row("bsc", 1e-5, **long),
        row("my_solver", 1234, params='{"a_block":128,"order":"by rows"}', **long),
    ]
    invoke("plot", write(Path("a.csv"), rows), "--out", ".", "--baseline", "bsc")
    Path("paper.tex").write_text(
        r"\documentclass[twocolumn]{article}\usepackage{booktabs,tabularx}"
        r"\begin{document}Text.\input{tables/baseline}\end{document}"
    )
    subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], check=True, capture_output=True)
    assert "Overfull" not in Path("paper.log").read_text(errors="replace")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--algo cdxz", "--algo: no row has 'cdxz', only bsc, cp, mine, sc"),
        ("--t 3", "--t: no row has 3, only 10, 20"),
        ("--n 3", "--n: no row has 3, only 10, 100000"),
        ("--family sine --algo cp", "no row meets all of"),
        ("--baseline nobody", "--baseline: no row has 'nobody'"),
        ("--baseline mine", "name one of 'mine block=1', 'mine block=8'"),
        ("--baseline bsc --family sine", "no other setting"),
    ],
)
def test_a_bad_choice_gets_one_line(words, cause):
    (line,) = invoke("plot", write(Path("a.csv"), ROWS), *words.split(), status=1).splitlines()
    assert cause in line


def sizes(algo, factors, **changes):
    return [row(algo, factor * 10**at, n=10**at, **changes) for at, factor in enumerate(factors)]


@pytest.mark.parametrize("files", [1, 2])
def test_compare_gives_each_settings_ratio_and_what_got_slower(files):
    old = [each for algo in ("sc", "bsc", "cp") for each in sizes(algo, [1, 1, 1])]
    new = sizes("sc", [2, 2, 2]) + sizes("bsc", [1, 1, 1]) + sizes("cp", [0.5, 0.5, 0.5, 7])
    new = [each | {"code_version": "2+b"} for each in new]
    paths = [write(Path("a.csv"), old + new * (files == 1)), write(Path("b.csv"), new)][:files]
    said = invoke("compare", *paths)
    assert [
        re.split("  +", line)[1:] for line in said.splitlines() if line.startswith("range")
    ] == [
        ["sc exact", "3", "10 s", "20 s", "2", "1.9 to 2.1", "worse"],
        ["bsc exact", "3", "10 s", "10 s", "1", "0.952 to 1.05"],
        ["cp exact", "3", "10 s", "5 s", "0.5", "0.476 to 0.525", "faster"],
    ]
    assert "partner: 0 old and 1 new rows" in said
    assert said.endswith("Worse:\n- sc exact on range: 2 times as slow (1.9 to 2.1)\n")
    invoke("compare", *paths, "--fail-if-slower", status=1)
    invoke("compare", *paths, "--fail-if-slower", "--tolerance", "1")


@pytest.mark.parametrize(
    ("new", "worse"),
    [
        (sizes("sc", [1.1, 1.1, 1.1]), ""),
        (sizes("sc", [0.9, 1.5, 1.2]), ""),
        (sizes("sc", [1, 1, 3]), "3 times as slow at n = 100"),
        (sizes("sc", [1], status="wrong"), "1 row went from ok to wrong"),
        (sizes("sc", [1.2], status="timeout"), "1 row went from ok to timeout"),
        (sizes("sc", [0.5], status="timeout"), "1 row went from ok to timeout"),
        (sizes("sc", [3, 10, 100]), "14.4 times as slow"),
        (sizes("sc", [1, 1]), "missing from the new rows at n = 100"),
        ([*sizes("sc", [1, 1, 1]), row("cp", status="wrong")], "1 row with the status wrong"),
        ([*sizes("sc", [1, 1, 1]), row("sc", status="error")], "1 row with the status error"),
    ],
)
def test_noise_does_not_fail_a_job_but_one_size_or_a_new_failure_does(new, worse):
    files = write(Path("a.csv"), sizes("sc", [1, 1, 1])), write(Path("b.csv"), new)
    said = invoke("compare", *files, "--fail-if-slower", status=int(bool(worse)))
    assert (worse or "Nothing is clearly") in said


def gate(old, new, *words, status=1):
    files = write(Path("a.csv"), old), write(Path("b.csv"), new)
    return invoke("compare", *files, "--fail-if-slower", *words, status=status)


def instances(times, **changes):
    return [row("sc", time, number=number, **changes) for number, time in enumerate(times)]


@pytest.mark.parametrize(
    ("new", "worse"),
    [
        ([3, 10, 100], "14.4 times as slow (9.61 to 21.6)"),
        ([1, 1, 100], "4.64 times as slow"),
        ([1] * 19 + [4], "4 times as slow on range--100000-19"),
        ([0.01, 1, 100], "100 times as slow on range--100000-2"),
    ],
)
def test_a_spread_among_the_instances_hides_no_slowdown(new, worse):
    assert worse in gate(instances([1] * len(new)), instances(new))


def test_one_disturbed_sample_of_a_short_call_is_no_slowdown():
    old, new = [1e-4] * 50, [1e-4] * 49 + [3e-3]
    gate(instances(old, repeats=1), instances(new, repeats=1), status=0)
    gate(instances(old, repeats=9), instances(new, repeats=9))


def test_an_old_time_out_hides_neither_a_slowdown_nor_a_wrong_row():
    old = [*instances([1, 1, 1]), row("sc", 60, number=3, status="timeout")]
    assert "2 times as slow" in gate(old, instances([2, 2, 2, 50]))
    wrong = row("sc", number=3, status="wrong")
    assert "with the status wrong" in gate(old, [*instances([1, 1, 1]), wrong])
    gate(old, instances([1, 1]), status=0)


def test_what_the_new_side_lacks_fails_unless_it_is_filtered_out():
    old = [row("sc"), row("cp"), row("sc", family="sine")]
    said = gate(old, old[:1])
    assert "- cp exact on range: missing" in said
    assert "- sc exact on sine: missing" in said
    gate(old, old[:1], "--algo", "sc", "--family", "range", status=0)
    one = write(Path("a.csv"), [*old, row("sc", code_version="2+b")])
    assert "- cp exact on range: missing" in invoke("compare", one, "--fail-if-slower", status=1)


def test_a_shared_core_makes_nothing_faster_or_slower_and_hides_no_slowdown():
    idle, busy = instances([1] * 3, cpu_seconds=1), instances([2] * 3, cpu_seconds=1)
    said = gate(busy, idle, status=0)
    assert "Old: The core was shared" in said
    assert "faster" not in said
    assert "New: The core was shared" in gate(idle, busy, status=0)
    assert "2 times as slow" in gate(busy, instances([2] * 3, cpu_seconds=2))
    waiting = [[each | {"algo": "mine"} for each in side] for side in (idle, busy)]
    assert "2 times as slow" in gate(*waiting)


def test_other_parameters_do_not_get_a_solver_past_compare():
    old, new = ([row("sc"), row("mine", params=f'{{"block":{block}}}')] for block in (1, 8))
    files = write(Path("a.csv"), old), write(Path("b.csv"), new)
    said = invoke("compare", *files, "--fail-if-slower", status=1)
    assert "Only in the old: mine exact block=1." in said
    assert "- mine exact block=1 on range: missing" in said


def test_in_one_file_only_what_has_two_versions_is_compared():
    rows = [row("sc"), row("mine", solver_version="a"), row("mine", 3, solver_version="b")]
    said = invoke("compare", write(Path("a.csv"), rows))
    assert "Without a partner" not in said
    assert re.search(r"Old: .*mine a\. New: .*mine b\.", said)


def test_compare_needs_two_sides_that_meet():
    old, other = write(Path("a.csv"), [row()]), write(Path("b.csv"), [row(n=7, cpu="6502")])
    assert "holds one version" in invoke("compare", old, status=1)
    assert "share no instance" in invoke("compare", old, other, status=1)
    assert "The CPUs differ" in invoke("compare", old, write(other, [row(cpu="6502")]))
