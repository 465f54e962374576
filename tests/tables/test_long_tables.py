"""`paretobench sum` with --group, --objectives, and options by name."""

import numpy as np
import pytest
from click.testing import CliRunner

from paretobench.cli.main import main

LONG = """layer,option,size,ms,loss
in,full,8,2.5,0
in,half,4,1.5,0.2
out,full,4,2,0
out,half,2,1,0.1
out,none,0,0,3.5
"""


@pytest.fixture
def add(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(words, table=LONG):
        (tmp_path / "long.csv").write_text(table)
        return CliRunner().invoke(main, ["sum", "long.csv", *words.split()])

    return run


@pytest.mark.parametrize(
    ("words", "lines"),
    [
        (
            "--labels option --objectives loss --limit 9,3,",
            "size,ms,loss,in,out 6,2.5,0.3,half,half",
        ),
        ("--objectives f3 --limit ms=3.5,size=9", "size,ms,loss,in,out 8,3.5,0.2,1,2"),
        ("--columns size,loss --limit size=6", "size,loss,in,out 4,3.7,1,4 6,0.3,1,3"),
        ("--objectives size --maximize all", "size,ms,loss,in,out 12,4.5,0,0,2"),
        ("--objectives loss --maximize f3 --limit ,,3.7", "size,ms,loss,in,out 4,1.5,3.7,1,4"),
        (
            "--labels 2 --witnesses --limit 4,,",
            "size,ms,loss,row_in,row_out,in,out 4,1.5,3.7,1,4,half,none",
        ),
        ("--objectives loss --limit size=3", "size,ms,loss,in,out"),
    ],
)
def test_a_long_table(add, words, lines):
    said = add(f"--group layer {words}")
    assert (said.exit_code, said.stdout.split()) == (0, lines.split())


def test_repeated_options_all_count(add):
    apart = add("--group layer --limit size=6 --limit loss=1 --objectives ms --objectives loss")
    assert apart.stdout.split() == ["size,ms,loss,in,out", "6,2.5,0.3,1,3"]


@pytest.mark.parametrize("closing", ["", "Total,,7,12\n"])
def test_an_option_called_min_is_no_summary(add, closing):
    table = "g,o,cost,gain\na,off,0,0\na,on,5,9\nb,on,2,3\nb,min,0,0\n" + closing
    said = add("--group g --labels o --maximize gain --objectives gain --limit cost=5", table)
    assert said.stdout.split() == ["cost,gain,a,b", "5,9,on,min"]


def test_pooling_all_rows_gets_a_remark(add):
    assert "--group" in add("--sets each --columns size,loss").stderr


def test_whole_numbers_stay_whole_beside_floats(add):
    said = add("long.csv", "a,b\n1,0.12345678901234567890123\n3,1e-30\n")
    assert [line.split(",")[0] for line in said.stdout.split()] == ["x", "2", "4", "6"]


@pytest.mark.parametrize(
    ("words", "table", "message"),
    [
        ("--group layr", LONG, "did you mean 'layer'"),
        ("--group layer --objectives los", LONG, "--objectives: unknown column 'los'"),
        ("--group layer --limit sise=3", LONG, "--limit: unknown column 'sise'"),
        ("--group layer --limit size=3,4", LONG, "name every column or none"),
        ("--group layer --limit 3,4", LONG, "there are 3 objectives"),
        ("--group layer --objectives loss --t 1", LONG, "--objectives does not go with --t"),
        ("--group layer --limit size=3 --limit size=4", LONG, "'size' is given twice"),
        ("--group layer --limit size=3 --limit 4,,", LONG, "name every column or none"),
        ("--group layer --skip-missing", LONG + "mid,odd,1,,1\n", "the set 'mid' lacks a value"),
        ("--group layer", LONG + "ms,odd,1,1,1\n", "'ms' names both a column and a set"),
        ("--group layer long.csv", LONG, "would both be called 'in'"),
        ("--group layer", LONG + ",odd,1,1,1\n", "line 7: the cell that --group goes by is empty"),
    ],
)
def test_faults(add, words, table, message):
    said = add(words, table)
    assert (said.exit_code > 0, said.stdout) == (True, "")
    assert message in said.stderr


@pytest.mark.parametrize(
    ("words", "lines", "remark"),
    [
        ("--epsilon 0.5", 3, "Proved error: 33.3% in size, 40% in ms, 0% in loss"),
        ("--epsilon size=1,ms=1", 2, "% in ms, 0% in loss"),
        ("--objectives size,loss --delta 0.3 --limit ms=4", 2, "0 in size, 0.2 in loss"),
        ("--objectives size,loss --max-points 2", 2, "Proved error: "),
    ],
)
def test_an_error_is_allowed_and_the_proved_one_is_stated(add, words, lines, remark):
    result = add(f"--group layer {words}")
    assert len(result.stdout.split()) - 1 == lines
    assert remark in result.stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--epsilon -1", "give a positive number"),
        ("--epsilon nan", "give a positive number"),
        ("--epsilon 0.1 --delta 1", "give only one of"),
        ("--epsilon 0.1 --max-points 3", "give only one of"),
        ("--epsilon 0.1 --t 1", "--epsilon does not go with --t"),
        ("--epsilon 0.1,0.2", "2 values, but there are 3"),
        ("--epsilon 0.1", "column 'loss' has both"),
    ],
)
def test_a_bad_epsilon(add, words, cause):
    result = add(f"--group layer {words}", LONG.replace("0.2", "-0.2"))
    assert (result.exit_code > 0, result.stdout) == (True, "")
    assert cause in result.stderr


def test_few_points_of_a_sum_that_is_too_large(add):
    rows = np.random.default_rng(0).integers(1000, size=(400, 8))
    lines = [f"s{at // 10},{','.join(map(str, row))}" for at, row in enumerate(rows)]
    result = add("--group set --max-points 9", "\n".join(["set,a,b,c,d,e,f,g,h", *lines]))
    assert "too large to choose from" in result.stderr
    assert 8 <= len(result.stdout.split()) - 1 <= 9
