"""The options that choose rows."""

import csv
import re
from pathlib import Path

import pytest
from bench_tools import invoke
from made_up_results import MIXED, row, write

pytestmark = pytest.mark.usefixtures("without_figures")


def table(words):
    invoke("plot", write(Path("a.csv"), MIXED), "--out", ".", *words)
    return list(csv.DictReader(Path("tables/summary.csv").read_text().splitlines()))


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
    assert [line["setting"] for line in table(words.split())] == settings


def test_a_filter_may_name_parameters():
    lines = table(["--algo", "Mine block=8", "--algo", "sc"])
    assert [line["setting"] for line in lines] == ["sc exact", "mine exact block=8"]
    said = invoke("plot", "a.csv", "--algo", "mine block=9", status=1)
    assert "only 'mine block=1', 'mine block=8'" in said


def test_parameters_are_in_the_order_of_their_numbers():
    rows = [row("mine", params=f'{{"block":{block}}}') for block in (16, 4, 128)]
    invoke("plot", write(Path("a.csv"), rows), "--out", ".")
    assert re.findall(r"block=(\d+)", Path("tables/summary.csv").read_text()) == ["4", "16", "128"]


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
    (line,) = invoke("plot", write(Path("a.csv"), MIXED), *words.split(), status=1).splitlines()
    assert cause in line
