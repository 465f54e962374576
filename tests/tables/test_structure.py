"""Text tables are split by their structure, and nothing in them is left out in silence."""

import io
import random
from fractions import Fraction

import pandas as pd
import pytest
from click.testing import CliRunner
from front_tools import values

from paretobench.cli.main import main
from paretobench.errors import InputError
from paretobench.formats.knapsacks import read_knapsack

PIPED = (
    "| bits | ms | err |\n|---|---|---|\n| 4 | 12 | 9.5 |\n| 8 | 20 | 7.1 |\n| 16 | 15 | 7.0 |\n"
)
LONG_ERRORS = (
    "cost,err\n1.1,0.41231056256176607\n3.3,0.0031622776601683794\n",
    "cost,err\n2.2,0.14142135623730953\n0,412.31056256176605\n",
)
AVERAGED = "plan,cost,time\nsmall,10,6\nlarge,30,2\naverage,20,4\n"


@pytest.fixture
def add(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(contents, words):
        contents = [contents] if isinstance(contents, str) else contents
        for name, content in zip("ab", contents, strict=False):
            (tmp_path / name).write_text(content, encoding="utf-8")
        return CliRunner().invoke(main, ["sum", *"ab"[: len(contents)], *words.split()])

    return run


READ = {
    "an empty first cell from psql": (
        " tag | cost | time | mem\n-----+------+------+----\n old | 1 | 9 | 30\n   | 2 | 5 | 40\n",
        "--columns cost,time",
        "1,9 2,5",
        "",
    ),
    "a piped label like a comment": (
        "| n | a | b |\n|-|-|-|\n| p | 1 | 9 |\n| % mix | 3 | 4 |\n",
        "",
        "1,9 3,4",
        "",
    ),
    "the types of polars": (
        "| a | b |\n| --- | --- |\n| f64 | f64 |\n|-----|-----|\n| 1.5 | 9.5 |\n",
        "--columns b,a",
        "9.5,1.5",
        "",
    ),
    "labels in per cent": ("n,a,b\nall,10,9\n25%,6,3\n50%,3,6\nMax,10,9\n", "", "3,6 6,3", ""),
    "a second arrow": ("a ↑,b ↑\n1,7\n1,8\n", "--maximize x", "1,7", "'b ↑' is minimised"),
    "a unit in one file": (("t [ms],c\n5,9\n", "t,c\n3 ms,1\n"), "", "8,10", "is read in ms"),
    "one unit": ("run\ttime\tsize\nq\t900 ms\t2 GB\nl\t950 ms\t1 GB\n", "", "900,2 950,1", "in ms"),
    "percentages": ("n,err,price\na,7.5%,$3\nb,4%,$9.50\n", "", "4,9.5 7.5,3", "in %"),
    "units and a gap": ("a;b\n1 km;2,5 h\nNA;3 h\n", "--skip-missing", "1,2.5", "missing"),
    "labels with numbers": ("run 1 of 3\t5\t6\nrun 2 of 3\t4\t7\n", "", "4,7 5,6", ""),
    "an arrow": ("n,Acc ↑,ms ↓\na,0.7,20\nb,0.9,30\n", "--maximize acc", "0.7,20 0.9,30", ""),
    "an arrow elsewhere": ("Acc ↑,ms,mb\n1,2,3\n", "--columns ms,mb", "2,3", ""),
    "no column before a pipe": (PIPED, "--columns 2,3", "12,9.5 15,7", ""),
    "text below": (
        f"# Run\n\n{PIPED}\nFrom 2 phones.\n",
        "--columns ms,err",
        "12,9.5 15,7",
        "line 9",
    ),
    "short rules": (
        "n | a | b\n:-|--:|:-:\nx | 9 | **0.5**\ny\\|z | 4 | 0.8\n",
        "",
        "4,0.8 9,0.5",
        "",
    ),
    "the second table": (f"{PIPED}\n|a|b|\n|-|-|\n|1|2|\n", "--sets 2", "1,2", ""),
    "drawn with plus": (
        "+--+--+\n| a | b |\n+--+--+\n| 1 | 9 |\n+--+--+\n| 4 | 5 |\n",
        "",
        "1,9 4,5",
        "",
    ),
    "dashes for no value": (
        "|a|b|\n|-|-|\n|1|9|\n|-|-|\n|4|5|\n",
        "--skip-missing",
        "1,9 4,5",
        "missing",
    ),
    "a title with digits": ("fval = 3×2\n1.5 9\n4 5\n", "", "1.5,9 4,5", "'fval = 3×2' is skipped"),
    "a comment with digits": ("1 9\n4 5\n# 7 more failed\n", "", "1,9 4,5", "line 3: skipped"),
    "a name with min": ("n,a,b\nx,30,8\ny,12,20\nnet_minimal_100,12,8\n", "", "12,8", ""),
    "a name with max": ("n,a,b\nx,30,8\ny,12,20\nmax_pool,30,20\n", "--maximize all", "30,20", ""),
    "a mean that is none": ("n,a,b\nx,1,9\ny,4,5\nmean,7,1\n", "", "1,9 4,5 7,1", ""),
    "a kept mean": (AVERAGED, "--keep-rows", "10,6 20,4 30,2", ""),
    "a label with a digit": ("view,ms,mb\nflat,1,9\n3D,4,5\n", "", "1,9 4,5", ""),
    "closing semicolons": ("1 9;\n4 5;\n", "", "1,9 4,5", ""),
    "infinity": ("a,b\n1.5,9\ninf,-Inf\n2,#DIV/0!\n3,4\n", "--skip-missing", "1.5,9 3,4", "2 rows"),
    "a penalty": (
        ("0.1 0.7\n1e20 1e20\n0.3 0.6\n", "0.2 0.1\n0 0.3\n"),
        "--limit 0.3,",
        "0.1,1 0.3,0.8",
        "",
    ),
    "a penalty on the front": (
        ("0.1 0.7\n1e20 0\n", "0.2 0.1\n"),
        "",
        "0.3,0.8 1e+20,0.1",
        "objective 1",
    ),
    "long floats beside": (
        LONG_ERRORS,
        "--limit 3.3,",
        "1.1,412.7228731243278 3.3,0.5537319187990756",
        "",
    ),
}


@pytest.mark.parametrize("case", READ)
def test_what_is_read(add, case):
    contents, words, points, remark = READ[case]
    result = add(contents, words)
    assert result.stdout.split()[1:] == points.split()
    assert remark in result.stderr


REFUSED = {
    "mixed units": ("n\tt\tm\nq\t900 ms\t2 GB\ns\t1.2 s\t2100 MB\n", "", "'1.2 s' has another"),
    "units in a header too": ("a (s)\tb (GB)\n900 ms\t2 GB\n1.2 s\t3 GB\n", "", "'1.2 s'"),
    "units that differ by file": (
        ("a,b\n1 ms,2\n", "a,b\n1 s,2\n"),
        "",
        "in ms, and b has objective 1 in s",
    ),
    "units in names and cells": (("t [s],c\n5,9\n", "t,c\n3 ms,1\n"), "", "to one unit"),
    "units in names": (("t [km],c\n5,9\n", "c,t [m]\n3,1\n"), "", "in km, and b has"),
    "numbers that float64 merges": ("0.1 70\n0.10000000000000000001234 9\n", "", "tell apart"),
    "plus and minus": (
        "Place | Paper | Score |\n:-:|:-:|:-:|\n1 | report 2018 | 91.5&nbsp;±&nbsp;0.1 |\n",
        "",
        "not a finite number in column 'Score'",
    ),
    "pipes without a rule": ("size|paper|score\n7|of 2018|9 ± 1\n4|of 2022|8 ± 2\n", "", "'9 ± 1'"),
    "an arrow": ("n,Accuracy ↑,Latency ↓\na,0.7,20\n", "", "give --maximize"),
    "a note far below": (f"{PIPED}\n\n\n\nerr: higher is better\n", "--columns 2,3", "--maximize"),
    "higher is better": ("n,score (higher is better),ms\na,0.7,20\n", "", "give --maximize"),
    "a title that says so": (f"Higher is better.\n\n{PIPED}", "--columns 2,3", "give --maximize"),
    "a scale": ("fval = 3×2\n10^3 ×\n  0.0012  1.25\n  0.0034  0.81\n", "", "line 2: '10^3 ×'"),
    "an older scale": (
        "   1.0e+03 *\n\n  0.0012  1.25\n  0.0034  0.81\n",
        "",
        "line 1: '1.0e+03 *'",
    ),
    "Fortran's exponents": (
        " 0.1000D+01 0.9000D+01\n 3.0 5.0\n 8.0 2.0\n",
        "",
        "line 1: '0.1000D+01",
    ),
    "fractions": ("1/2,9/10\n3,5\n8,2\n", "", "line 1: '1/2"),
    "a duration": ("v,d\n0.5,0 days 00:00:01.250000\n", "", "is a duration in column 'd'"),
    "infinity": ("1 9\ninf 3\n", "", "--skip-missing"),
    "a set that is not there": ("1 9\n4 5\n", "--sets 2", "holds 1 set, so there is no set 2"),
    "two tables": (f"{PIPED}\n{PIPED}", "", "holds 2 tables"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_is_refused(add, case):
    contents, words, cause = REFUSED[case]
    result = add(contents, words)
    assert (result.exit_code, result.stdout) == (1, "")
    assert cause in result.stderr


def written(frame, form, rng):
    """A frame whose index holds its labels."""
    if form == "Parquet":
        return frame.to_parquet()
    if form == "Feather":
        frame.reset_index(names="name").to_feather(stream := io.BytesIO())
        return stream.getvalue()
    units = [rng.choice(["", "", " ms", "%", "GB"]) for _ in frame.columns]
    rows = [["name", *frame.columns]]
    rows += [[label, *map("{}{}".format, row, units)] for label, *row in frame.itertuples()]
    if form != "Markdown":
        return "".join(form.join(row) + "\n" for row in rows)
    rows.insert(1, [rng.choice(["-", ":--", "---:", ":-:"]) for _ in rows[0]])
    left, right = rng.choice([("| ", " |"), ("", ""), ("|", "")])
    return "## Table 1\n\n" + "".join(f"{left}{' | '.join(row)}{right}\n" for row in rows)


@pytest.mark.parametrize("form", [",", "\t", ";", "|", "Markdown", "Parquet", "Feather"])
def test_any_labels_leave_the_points_alone(read, form):
    rng = random.Random(form)
    words = [
        "min",
        "max",
        "total",
        "mean",
        "best",
        "net",
        "100",
        "3D",
        "8 bit",
        "2 GB",
        "v2",
        "1e3",
    ]
    for _ in range(150):
        size = rng.randint(1, 6)
        labels = [
            rng.choice("_- ").join(
                rng.sample([rng.choice(["cfg", "run"]), *rng.sample(words, 2)], 3)
            )
            for _ in range(size)
        ]
        points = [[rng.randint(1, 60) / rng.choice([1, 4]) for _ in "xy"] for _ in range(size)]
        if size > 2 and rng.random() < 0.5:  # the numbers of a summary, under a name that is none
            points[-1] = [*map(rng.choice([min, max, sum]), zip(*points[:-1], strict=True))]
        frame = pd.DataFrame(points, index=labels, columns=["cost", "wall time"])
        assert values(read(written(frame, form, rng))) == [[*map(Fraction, row)] for row in points]


@pytest.mark.parametrize(
    "content", ["\n3\n7\n\n6 4\n5 3\n8 5\n", "3\n0 6 4\n1 5 3\n2 8 5\n7\n", "3 7\n6 4\n5 3\n8 5\n"]
)
def test_layouts_of_a_knapsack(tmp_path, content):
    (tmp_path / "a").write_text(content)
    items, capacity = read_knapsack(tmp_path / "a")
    assert (items.tolist(), capacity) == ([[4, 6], [3, 5], [5, 8]], 7)


def test_a_knapsack_that_starts_with_its_capacity(tmp_path):
    (tmp_path / "a").write_text("9 3\n6 4\n5 3\n8 5\n")
    with pytest.raises(InputError, match="seems to start with 'capacity n'"):
        read_knapsack(tmp_path / "a")
