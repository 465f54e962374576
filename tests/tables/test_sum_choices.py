"""`paretobench sum` with limits, labels, few points and more objectives."""

import csv
import io
import json
import sys

import pytest
from click.testing import CliRunner

from paretobench.cli.main import main

UP = "way,km,ascent\nroad,14.0,310\nforest,10.3,420\nridge,9.1,640\n"
DOWN = "ascent,km,way\n90,8.2,valley\n260,6.5,scree\n"
PLANS = "id,cost,time,co2\n1,1,5,3\n2,2,2,4\n3,3,3,0\n4,3,3,4\n"
LINE = "".join(f"{x / 10} {99 - x}\n" for x in range(100))


@pytest.fixture
def add(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(contents, *arguments, suffix=""):
        names = [f"f{number}{suffix}" for number in range(len(contents))]
        for name, content in zip(names, contents, strict=True):
            (tmp_path / name).write_text(content)
        return CliRunner().invoke(main, ["sum", *names, *arguments], catch_exceptions=False)

    return run


def test_a_trip_under_a_budget(add):
    result = add([UP, DOWN], "--limit", "17,700", "--names", "--labels", "way", "--witnesses")
    assert result.stdout == "km,ascent,row_1,row_2,label_1,label_2\n16.8,680,1,1,forest,scree\n"


@pytest.mark.parametrize(
    ("arguments", "lines"),
    [
        (["--limit", "16.8,"], ["15.6,900", "16.8,680"]),
        (["--limit", "16.79,"], ["15.6,900"]),
        (["--limit", " , 510"], ["18.5,510", "22.2,400"]),
        (["--limit", "20,800", "--maximize", "km"], ["22.2,400"]),
        (["--max-points", "1"], ["18.5,510"]),
        (["--delta", "1.2,280", "--fewest"], ["16.8,680"]),
        (["--delta", "1.1,280", "--fewest", "--limit", "17,"], ["15.6,900"]),
    ],
)
def test_limits_and_few_points(add, arguments, lines):
    assert add([UP, DOWN], *arguments).stdout.split() == ["x,y", *lines]


def test_a_limit_that_nothing_meets(add):
    result = add([UP, DOWN], "--limit", "3,", "--labels", "way", "--picture", "empty.png")
    assert (result.exit_code, result.stdout) == (0, "x,y,label_1,label_2\n")
    assert "No sum meets the limit" in result.stderr


def test_one_file_gives_its_own_front(add):
    assert add(["3 3\n1 2\n2 1\n"], "--witnesses").stdout == "x,y,row_1\n1,2,1\n2,1,2\n"
    assert len(add([LINE], "--delta", "0.2,2", "--fewest").stdout.split()) == 1 + 20


def test_two_lengths_are_read_back(add):
    assert "--t is read as 1 in km, 5 in ascent" in add([UP, DOWN], "--t", "1,5").stderr


def test_labels_stay_text(add):
    labels = ["=1+1", "+x", "-x", "@x", 'a, "b"', "a;=b", "Grüße", "007", ""]
    rows = [{"name": label, "a": at, "b": -at} for at, label in enumerate(labels)]
    text = add([json.dumps(rows)], "--labels", "name", suffix=".json").stdout
    found = [row[-1] for row in csv.reader(io.StringIO(text))][1:]
    assert found == ["'" * (at < 4) + label for at, label in enumerate(labels)]
    assert '"a;=b"' in text
    assert '"007"' in text
    assert add(["=cost,time\n1,2\n"], "--names").stdout.startswith("'=cost,time\n")


@pytest.mark.parametrize(
    ("files", "columns", "remark"),
    [
        (["cost,time\n1,9\n", "time,cost\n5,3\n"], "-2,-1", "in that order, as --columns says"),
        ([",a,b,c\n0,1,9,5\n1,2,7,6\n"], "1,2,3", "column 1 looks like a row index"),
    ],
)
def test_columns_that_may_not_be_what_was_meant(add, files, columns, remark):
    assert remark in add(files, "--columns", columns).stderr


def test_one_remark_on_many_files_is_not_repeated_for_each(add):
    said = add([UP] * 9).stderr.splitlines()
    assert said[5:] == ["4 more: the objectives are columns 2 'km', 3 'ascent'"]
    assert "or 1,2,3,4 for all" in add([PLANS]).stderr


def test_a_numeric_label_is_no_objective(add):
    assert add(["7,1,2\n8,2,1\n"], "--labels", "1").stdout == "x,y,label_1\n1,2,7\n2,1,8\n"


def test_the_labels_of_several_sets_in_a_file(add):
    text = "a 0 1\nb 1 0\n\nc 0 5\nd 9 0\n"
    lines = add([text], "--sets", "each", "--labels", "1").stdout.split()
    assert lines[1:] == ["0,6,a,c", "1,5,b,c", "9,1,a,d", "10,0,b,d"]


@pytest.mark.parametrize("end", ["", ","])
def test_columns_count_from_the_end(add, end):
    files = [f"5,5,5,1,2{end}\n6,6,6,2,1{end}\n", f"9,10,20{end}\n"]
    assert add(files, "--columns", "-2,-1").stdout.split() == ["x,y", "11,22", "12,21"]


def test_three_objectives(add, tmp_path):
    columns = "--columns", "cost,time,co2"
    assert add([PLANS], *columns).stdout.split() == ["f1,f2,f3", "1,5,3", "2,2,4", "3,3,0"]
    result = add([PLANS] * 2, *columns, "--limit", ",7,4", "--names", "--picture", "pairs.svg")
    assert result.stdout.split() == ["cost,time,co2", "5,5,4", "6,6,0"]
    assert (tmp_path / "pairs.svg").read_text().count('id="axes_') == 6
    for maximize in ("co2", "f3", "z"):
        assert add([PLANS], *columns, "--maximize", maximize).stdout.split()[1:] == [
            "1,5,3",
            "2,2,4",
        ]
    assert add([PLANS, "cost,time,co2\n"], *columns).stdout == "f1,f2,f3\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--limit", "5"], "--limit has 1 value, but there are 2 objectives"),
        (["--limit", "nan,"], "give a number or nothing"),
        (["--delta", "1,2,3"], "--delta has 3 values"),
        (["--delta", "-1", "--fewest"], "positive number"),
        (["--delta", "0"], "positive number"),
        (["--fewest"], "--fewest needs --delta"),
        (["--delta", "1", "--fewest", "--max-points", "2"], "not both"),
        (["--max-points", "0"], "not in the range"),
        (["--labels", "wya"], "unknown column 'wya'"),
        (["--columns", "-9,-1"], "from -1 to -3"),
        (["--maximize", "height"], "no objective is called 'height'"),
        (["--columns", "3,2", "--maximize", "1,2", "--columns", "2,1"], "could be objective"),
        (["--columns", "1,2,3", "--maximize", "both"], "for 3 objectives give all"),
        (["--columns", "1,2,3", "--algo", "cp"], "cp needs two objectives"),
        (["--columns", "1,2,3", "--columns", "1,2"], "as many objectives in each file"),
    ],
)
def test_bad_options_are_named(add, arguments, cause):
    result = add([UP, DOWN], *arguments)
    assert (result.exit_code > 0, result.stdout) == (True, "")
    assert cause in result.stderr


def test_progress_is_shown_on_a_terminal_only(monkeypatch, tmp_path):
    from paretobench.cli.sum import sum_command as command
    from paretobench.core import progress
    from paretobench.core.sums import compute

    (path := tmp_path / "a.txt").write_text("0 1\n1 0\n")
    monkeypatch.setattr(progress, "PATIENCE", 0)
    for terminal in (False, True):
        stream = type("Stream", (io.StringIO,), {"isatty": lambda _, answer=terminal: answer})()
        monkeypatch.setattr(sys, "stderr", stream)
        command.main(
            [str(path), str(path), str(path), "-o", str(path) + ".csv"], standalone_mode=False
        )
        assert ("Solving: " in stream.getvalue()) == terminal
    told = []
    compute([[(0, 0), (k, -k)] for k in range(50)], progress=lambda *state: told.append(state))
    assert told[-1] == (49, 49, 1226)
