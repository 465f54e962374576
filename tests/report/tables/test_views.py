"""The tables of speedups, savings, speed, exponents and failures."""

import re
from pathlib import Path

import numpy as np
import pytest
from bench_tools import invoke
from made_up_results import prepared, row, thrice, write

from paretobench.formats.config import Experiment
from paretobench.report.tables.exponents import exponents_table
from paretobench.report.tables.savings import savings_table
from paretobench.report.tables.speed import write_tables
from paretobench.report.tables.speedups import speedups_table
from paretobench.report.tables.summary import failures_table

pytestmark = pytest.mark.usefixtures("without_figures")


def test_exponents_are_fitted_to_the_largest_finished_sizes(tmp_path):
    rows = [row("cdxz", max(n, 100) ** 1.7, n=n, alpha=0.2, scale=n) for n in 10 ** np.arange(1, 7)]
    rows += [row("cdxz", 1, n=10**7, alpha=0.2, status="timeout"), row("bsc"), row("bsc", n=10)]
    (line,) = exponents_table(prepared(tmp_path, rows)).lines
    assert line == ["range", "CDXZ, α=0.2", "1.70", "0.00", "100", "1,000,000", "5", ""]


def test_speedups_name_the_fastest_rival(tmp_path):
    rows = [row("auto", 0.002), row("bsc", 60, status="timeout"), row("sc", 70, status="timeout")]
    rows += [row("bsc", 0.5, t=10), row("cp", 0.001, t=10), row("cp", 1e-6, t=1000)]
    assert speedups_table(prepared(tmp_path, thrice(rows))).lines == [
        [
            "range",
            "100,000",
            "2 ms",
            "bsc exact",
            "2",
            "≥ 60 s",
            "≥ 30,000 (time-out, at least 28,571)",
        ],
        ["range", "100,000", "2 ms", "cp weak t=10", "2", "1 ms", "0.5 (0.476 to 0.525)"],
    ]


@pytest.mark.parametrize(("largest", "n"), [("bsc", "100,000"), ("naive", "1,000,000")])
def test_a_slow_rival_that_ran_further_does_not_pass_for_the_best(tmp_path, largest, n):
    rows = [row("auto", 1), row("bsc", 9), row("naive", 5)]
    rows += [row("auto", 10, n=10**6), row(largest, 900, n=10**6)]
    ((_, size, _, rival, *_),) = speedups_table(prepared(tmp_path, rows)).lines
    assert (size, rival) == (n, "naive exact")


def test_the_two_savings_stand_apart(tmp_path):
    rows = [row("bsc", 800), row("cp", 10), row("bsc", 8, t=10), row("cp", 0.2, t=10)]
    ((*_, algo, approximating, changing, both),) = savings_table(
        prepared(tmp_path, thrice(rows))
    ).lines
    factors = [cell.split()[0] for cell in (approximating, changing, both)]
    assert (algo, factors) == ("CP", ["50", "80", "4,000"])


def test_results_without_an_independent_reference_are_listed(tmp_path):
    kin = "equals the reference, which shares kernels with it (bsc would time out)"
    rows = [row(), row("auto", checked=kin), row("sc", checked="no: no reference")]
    lines = failures_table(prepared(tmp_path, rows)).lines
    assert [(line[0], line[2]) for line in lines] == [
        ("unchecked", "sc exact"),
        ("weakly checked", "auto exact"),
    ]


def speed_line(rows, *algos):
    timed = [each | {"experiment": "e", "seconds_median": each.get("seconds")} for each in rows]
    experiment = Experiment(name="e", algo=algos)
    return write_tables(write(Path("a.csv"), timed), [experiment], Path("a.md")).splitlines()[-1]


def test_a_speed_table_takes_a_rival_at_its_best_on_the_first_algorithms_instances():
    rows = [row("auto", 1), row("mine", 99, number=1, params='{"block":1}')]
    rows += [row("mine", 1 + block, params=f'{{"block":{block}}}') for block in (1, 8)]
    assert speed_line(rows, "auto", "mine").startswith(
        "| range | 100,000 | 1 s | block=1, 2 s (2×) |"
    )


def test_a_speed_table_says_why_a_rival_has_no_time():
    statuses = ["memory", "wrong", "unsupported"]
    rows = [row("auto", 1), *(row(status, status=status) for status in statuses)]
    assert "| 1 s | out of memory | wrong | 400,001 |" in speed_line(rows, "auto", *statuses)


def test_no_table_gives_a_ratio_for_a_setting_with_a_wrong_result(tmp_path):
    rows = [row("auto", 1), row("auto", n=10, status="wrong"), row("bsc", 9)]
    rows += [row("bsc", 3, t=10), row("bsc", n=10, t=10, status="wrong")]
    assert {line[-1] for line in speedups_table(prepared(tmp_path, rows)).lines} == {"wrong"}
    assert savings_table(prepared(tmp_path, rows)).lines[0][3] == "wrong"
    assert speed_line(rows, "auto", "bsc").endswith("| 9 s (wrong) | 400,001 | wrong |")
    invoke("plot", write(Path("a.csv"), rows), "--out", ".", "--baseline", "bsc")
    assert "|  | auto | 1 s | wrong |" in Path("tables/baseline.md").read_text()
    assert not re.search("as fast as|speeds the same", Path("report.html").read_text())
