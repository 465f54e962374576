"""`plot --baseline`."""

import csv
import shutil
import subprocess
from pathlib import Path

import pytest
from bench_tools import invoke
from made_up_results import MIXED, row, write

pytestmark = pytest.mark.usefixtures("without_figures")


def table(words):
    invoke("plot", write(Path("a.csv"), MIXED), "--out", ".", *words)
    return list(csv.DictReader(Path("tables/baseline.csv").read_text().splitlines()))


def test_each_setting_stands_against_the_baseline_in_its_mode_or_else_exact():
    lines = [each for each in table(["--baseline", "bsc"]) if each["instances_of"] == "range"]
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
    (line,) = table(["--baseline", "mine block=8", "--algo", "cp", "--t", "20"])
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
        *MIXED,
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
