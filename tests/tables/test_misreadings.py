"""Files with two readings give the right points, a warning, or a refusal with the way out."""

import pytest
from click.testing import CliRunner
from front_tools import values

from paretobench.cli.main import main
from paretobench.errors import InputError

OPTUNA = (("values_0", "values_1"),)
TWO = [[1, 9], [2, 6]]


def floats(fronts, index=0):
    return [[*map(float, point)] for point in values(fronts, index)]


READ = [  # content, options, points, and words of the warning
    ("0,1\n0.2,0.9\n0.4,0.3\n", {"header": ("yes",)}, [[0.2, 0.9], [0.4, 0.3]], None),
    ("0 1\n0.25 0.5\n1 0\n", {"header": ("no",)}, [[0, 1], [0.25, 0.5], [1, 0]], None),
    ("0 1\n2 3\n4 5\n", {}, [[0, 1], [2, 3], [4, 5]], None),
    ("0.0,1.0\n0.25,0.5\n", {}, [[0, 1], [0.25, 0.5]], None),
    ("f1,f2\n0,1\n5,7\n", {}, [[0, 1], [5, 7]], None),
    ("index,0,1\n0,1,9\n1,2,6\n", {}, TWO, "columns 2"),
    ("n,values,values,state\n,0,1,\n0,1,9,A\n1,2,6,A\n", {"columns": OPTUNA}, TWO, "further"),
    ("f,f\n0,1\n1,9\n2,6\n", {}, TWO, "further header"),
    (",f,f\n,cost,time\nid,,\n0,1,9\n1,2,6\n", {}, TWO, "further header"),
    ("2019,2020\n1,9\n2,6\n", {"header": ("yes",)}, TWO, "skipped as the header"),
    ("2 3\n1 9 7\n2 6 7\n", {"columns": (("1", "2"),)}, TWO, None),
    ("1 2\n2 1\n", {}, [[1, 2], [2, 1]], None),
    ("plan,cost,time\n#1,1,9\n#2,2,6\nbase,4,3\n", {}, [*TWO, [4, 3]], "columns 2"),
    ("#ff0000,1,9\n#00ff00,2,6\n", {}, TWO, "columns 2"),
    ("\tcolour\tcost\ttime\n0\t#123456\t1\t9\n1\t#000\t2\t6\n", {}, TWO, "columns 3"),
    ("cost time colour\n1 9 #ff0000\n2 6 #abc\n", {"columns": (("cost", "time"),)}, TWO, None),
    ('a,1,9\n"#b",2,6\n', {}, TWO, "columns 2"),
    ("a,1,9\n#old,0,0\nb,2,6\n", {"summaries": "drop"}, TWO, "skipped as a comment"),
    ("1 9 #a\n#0 0\n2 6 # b\n", {}, TWO, "one set"),
    ("cost,time\n1.950,9\n2.200,7\n", {}, [[1.95, 9], [2.2, 7]], "--decimal comma"),
    ("cost time\n950 9\n1.200 7\n", {"decimal": ("comma",)}, [[950, 9], [1200, 7]], None),
    ('"1,00,000",9\n0.5,6\n', {}, [[100_000, 9], [0.5, 6]], None),
    ("r,km,up\na,14,31\n\nb,9,64\nc,11,42\n", {}, [[14, 31], [9, 64], [11, 42]], "one set"),
    ('"f1" "f2"\n"3" 1 9\n"7" 2 6\n', {"columns": (("f1", "f2"),)}, TWO, "row names"),
    ('"f1","f2"\n"3",1,9\n"7",2,6\n', {}, TWO, "columns 2"),
    ("f1 f2\n3 1 9\n7 2 6\n", {"columns": (("f1", "f2"),)}, TWO, "row names"),
    ("     [,1] [,2]\n[1,]    1    9\n[2,]    2    6\n", {}, TWO, "columns 2"),
    ("   0  1\n5  1  9\n3  2  6\n", {}, TWO, "columns 2"),
    ("| a | b |\n|---|--:|\n| 1 | 9 |\n| 2 | 6 |\n", {}, TWO, None),
    ("km,min\n1,9,a remark\n2,6,another\n", {}, TWO, "columns 1"),
    (",\nPlans,\n,\n1,9\n2,6\n", {}, TWO, "title"),
    ('"long\nname",x,y\n"a\n\n# b ""c""",1,9\n5" nail,2,6\n', {}, TWO, "columns 2"),
    ("time,error\n1,9\n2,6\n", {}, TWO, None),
    ("cost,1-acc\n1,9\n2,6\n", {}, TWO, None),
    ("% loss,time\n1,9\n2,6\n", {"columns": (("% loss", "time"),), "header": ("yes",)}, TWO, None),
    (",n,values,values,p\n,,0,1,x\n0,0,1,9,4\n1,1,2,6,2\n", {"columns": OPTUNA}, TWO, "further"),
    (",cost,time\n,mean,mean\ng,,\na,1,9\nb,2,6\n", {}, TWO, "further header"),
    ("[a],1,9,[ok]\n[b],2,6,[ok]\n", {}, TWO, "columns 2"),
    ("[Results]\ncost,time\n1,9\n2,6\n", {}, TWO, None),
    ("(np.int64(1), np.int64(9))\n(np.int64(2), np.int64(6))\n", {}, TWO, None),
    ("[km],[min]\n1,9\n2,6\n", {}, TWO, None),
    ("Cost (EUR),time [h]\n1,9\n2,6\n", {"columns": (("cost", "TIME"),)}, TWO, None),
]


@pytest.mark.parametrize(("content", "options", "points", "warning"), READ)
def test_the_likelier_reading_is_taken_and_said(read, content, options, points, warning):
    fronts = read(content, **options)
    assert floats(fronts) == points
    assert warning in " ".join(fronts.notes) if warning else not fronts.notes


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("0,1\n3,9\n4,6\n7,0\n", {}, "line 1.*--header yes.*--header no"),
        ("0,1\n2,3\n4,5\n", {}, "line 1.*--header yes.*--header no"),
        ("0\t1\t2\n0.5\t3\t9\n", {"columns": (("2", "3"),)}, "line 1.*--header yes"),
        (",10,20\na,1,9\nb,2,6\n", {}, "line 1.*--header yes"),
        ("n,a,b,note\np,1,9,\nq,1,200,6,\nr,3,4,ok\n", {}, "line 3: expected 4 values, found 5"),
        ("plan,2023,2024\na,1,9\n", {}, "line 1.*--header yes"),
        ("tag,cost,time\n#fast,1,9\n#cheap,2,6\n", {}, "line 2.*--keep-rows"),
        ("#fast,1,9\n#cheap,2,6\n", {}, "line 1.*in quotes"),
        ("#fast 1 9\n#cheap 2 6\n", {}, "line 1.*in quotes"),
        ("name,a,b\nA,1,9\n17,5,1\n#3,2,3\n", {"columns": (("a", "b"),)}, "line 4.*--keep-rows"),
        ("cost\ttime\n1.950\t9\n2.200\t7\n", {}, "line 2: '1.950' is 1950 with --decimal comma"),
        ("cost,time\n950,9\n1.200,7\n", {}, "line 3: '1.200' is 1200 with --decimal comma"),
        ("1.500 950\n2.500 1.200\n", {}, "line 2: '1.200' is 1200 with --decimal comma"),
        ("3 2\n1 9\n4 6\n7 3\n", {}, "line 1.*rows and columns.*--header yes"),
        ("cost,time\n1,200,9\n2,500,6\n", {"columns": (("cost", "time"),)}, "line 2.*wider"),
        ("cost,time\n3,5,9\n4,5,6\n", {}, "line 2.*wider"),
        ("n\tc\td\nPlan A\tabout 12\t35\nPlan B\t15\t20\nPlan C\t27\t10\n", {}, "2: 'about 12'"),
        ("cost,time\n1,soon\n2,late\n", {}, "line 2: 'soon'"),
        ("cost,time\ndiverged,diverged\n2,6\n", {}, "line 2: 'diverged'"),
        ("cost,time\n1,9\n", {"header": ("no",)}, "line 1: 'cost'"),
        ("a,b,c\n1,0 days 00:01:00,9\n", {}, "3 numeric columns"),
        ('a,1,9\n"b,2,6\nc,3,4\n', {}, "line 2: the quote.*never closed"),
        ("# cost time\n1 9\n# time cost\n6 2\n", {}, "line 3.*another order"),
        ("cost,time\n#I/T,#YOK\n2,6\n", {}, "line 2.*a value is missing"),
        ("plan;a;b\nA;OOM;OOM\nB;2;6\n", {}, "line 2: 'OOM'"),
        ("cost,time\ntensor(1.5),tensor(9.)\n", {}, r"line 2: 'tensor\(1.5"),
        ("trial,cost,time\n0,5,\n1,4,\n", {}, "'trial' seems to number the rows.*--columns"),
        ("cost=1, time=9\n", {}, "line 1: expected two numbers"),
    ],
)
def test_an_open_question_is_refused(read, content, options, message):
    with pytest.raises(InputError, match=f"file0.*{message}"):
        read(content, **options)


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("values_0,values_1,state\n,,PRUNED\n1.0,9.0,OK\n2.0,6.0,OK\n", [1, 2]),
        ("values_0,values_1,state\n1,9,OK\nNA,NA,PRUNED\n2,6,OK\n", [0, 2]),
        ("n,values_0,values_1,state\n0,1,9,OK\n1,,,PRUNED\n2,2,6,OK\n", [0, 2]),
        ("values_0,values_1\n2,\n1,9\n2,6\n", [1, 2]),
        ("values_0,values_1\n2\n1,9\n2,6\n", [1, 2]),
        ("values_0 values_1\n2\n1 9\n2 6\n", [1, 2]),
        ("name\tvalues_0\tvalues_1\na\t\t\nb\t1\t9\nc\t\t5\nd\t2\t6\n", [1, 3]),
        ("n,values_0,values_1\n" + "7,,\n" * 1200 + "7,1,9\n7,2,6\n", [1200, 1201]),
        ('[{"values": null}, {"values": [1, 9]}, {"values": [2, 6]}]', [1, 2]),
    ],
    ids=range(9),
)
def test_a_row_with_a_gap_is_refused_or_dropped_and_always_counted(read, content, rows):
    with pytest.raises(InputError, match="a value is missing"):
        read(content, columns=OPTUNA)
    fronts = read(content, columns=OPTUNA, skip_missing=True)
    assert (floats(fronts), fronts.rows[0].tolist()) == (TWO, rows)
    assert f"skipped {rows[-1] - 1:,} row" in fronts.notes[-1]


@pytest.mark.parametrize("skip", [False, True])
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("header", ["x,y\n", ""])
def test_a_row_of_empty_cells_is_counted(read, header, delimiter, skip):
    fronts = read(f"{header},\n,\n1,9\n,\n\n2,6\n".replace(",", delimiter), skip_missing=skip)
    assert (floats(fronts), fronts.rows[0].tolist()) == (TWO, [2, 4])
    assert "skipped 3 rows" in " ".join(fronts.notes)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("# cost time", "# time cost"),
        ("# cost,time", "Time [h] Cost (EUR)"),
        ("% columns: cost time", "#time cost\n# made today"),
        ("# time error", "# error time"),
        ("TotalCost TravelTime", "travel_time total_cost"),
        ("Cost..EUR. Time..h.", "Time Cost"),
        ("f(1) f(2)", "f(2) f(1)"),
        ("cost time\nEUR h", "TIME COST"),
    ],
)
def test_objectives_are_matched_by_name(read, first, second):
    fronts = read(f"{first}\n1 9\n", f"{second}\n90 10\n")
    assert (floats(fronts, 0), floats(fronts, 1)) == ([[1, 9]], [[10, 90]])


def test_names_that_do_not_decide(read):
    for first, second in [
        ("cost time", "time price"),
        ("price mass", "price watts"),
        ("cost_eur time_h", "time_min cost_usd"),
        ("# cost time\n# made today", "# time cost\n# made today"),
    ]:
        with pytest.raises(InputError, match=r"neither by name nor by position; --columns"):
            read(f"{first}\n1 9\n", f"{second}\n90 10\n")
    with pytest.raises(InputError, match=r"other order.*--columns"):
        read("cost,time\n1,9\n", "time,cost\n90,10\n", "5,5\n")


def test_an_empty_export_has_its_columns(read):
    fronts = read("number,values_0,values_1\n", "0,0\n", columns=OPTUNA)
    assert [len(points) for points in fronts.sets] == [0, 1]


def test_a_header_option_for_all_files_leaves_a_lone_point(read):
    fronts = read("0,1\n1,9\n", "0,0\n", header=("yes",))
    assert (floats(fronts, 0), floats(fronts, 1)) == ([[1, 9]], [[0, 0]])


def test_verbose_accounts_for_every_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a").write_text('# a\n# b\nPlans\nn,x,y\n"p\nq",1,9\n\nr,,\ns,2,6\nSum,3,15\n')
    words = ["sum", "a", "-", "--verbose", "--skip-missing", "--witnesses"]
    result = CliRunner().invoke(main, words, "0 0\n")
    assert result.stdout == "x,y,row_1,row_2\n1,9,0,0\n2,6,2,0\n"
    assert [line for line in result.stderr.splitlines() if ": skipped (" in line] == [
        "a, lines 1-2: skipped (comment)",
        "a, line 3: skipped (title)",
        "a, line 4: skipped (header)",
        "a, line 7: skipped (empty)",
        "a, line 8: skipped (row with a missing value)",
        "a, line 10: skipped (summary)",
    ]
