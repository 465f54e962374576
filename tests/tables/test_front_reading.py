"""Front files in every shape give the same points as a clean one, or a message with the cause."""

import bz2
import gzip
import lzma
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from front_tools import npy, values
from hypothesis import given
from hypothesis import strategies as st

from paretobench.errors import InputError, TooLargeError
from paretobench.formats.points import format_rows, write_front
from paretobench.primitives import memory
from paretobench.tables.decimals import split_decimal
from paretobench.tables.fronts import read_answer
from paretobench.tables.numerals import FEW_CELLS, read_numbers
from paretobench.tables.table import TextColumn

CLEAN = "0.5,1200\n1.25,30\n3,-2.5\n"
POINTS = [[Fraction(cell) for cell in line.split(",")] for line in CLEAN.split()]


SAME = {
    "clean": CLEAN,
    "tabs": "0.5\t1200\t\n1.25\t30\t\n3\t-2.5",
    "aligned tabs": "0.5\t\t1200\n1.25\t30\n3\t\t-2.5\n",
    "spaces": "  0.5   1200\n 1.25\t30 \n3 -2.5\n",
    "comma and space": "x, y\n0.5, 1200\n1.25, 30\n3 , -2.5\n",
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": "x;y\n0,5;1200\n1,25;30\n3;-2,5\n",
    "decimal commas, spaces": "0,5 1200,0\n1,25 30,0\n3,0 -2,5\n",
    "decimal commas, quoted": '"0,5",1200\n"1,25",30\n3,"-2,5"\n',
    "thousands points": "0,5;1.200\n1,25;30\n3;-2,5\n",
    "thousands commas": '0.5,"1,200"\n1.25,30\n3,-2.5\n',
    "thousands spaces": "0,5;1\xa0200\n1,25;30\n3;−2,5\n",
    "quoted": '"x" "y"\n"0.5" "1200"\n"1.25" "30"\n"3" "-2.5"\n',
    "scientific": "5e-1 1.2E+003\n+125e-2 3.000000000000000000000e1\n3. -.25e1\n",
    "title": "Run 3 of 10\n\ncost,time\n" + CLEAN,
    "title in a spreadsheet": "Front 7,\n,\ncost,time\nkm,min\n" + CLEAN + ",\n",
    "numbered title": "Instance 5\nseed 42\nx y\n" + CLEAN.replace(",", " "),
    "separator hint": "sep=,\n" + CLEAN,
    "comments": "# a\n% b\n// c\n0.5 1200 # first\n# 1 1\n1.25 30\n3 -2.5\n#\n",
    "empty rows": "\n\n0.5,1200\n\n1.25,30\n \n,\n3,-2.5\n\n",
    "count": "3\n" + CLEAN,
    "time and count": "18.02 \n3 \n" + CLEAN.replace(",", " "),
    "pandas index": ",cost,time\n7,0.5,1200\n2,1.25,30\n4,3,-2.5\n",
    "pandas, no names": "\t0\t1\n0\t0.5\t1200\n1\t1.25\t30\n2\t3\t-2.5\n",
    "printed frame": "   cost  time\n0   0.5  1200\n1  1.25    30\n2     3  -2.5\n",
    "labels": 'route,x,y,remark\n"A 1, via 2",0.5,1200,ok\nB#2,1.25,30,\nC 3 4,3,-2.5,ok\n',
    "joined files": "x,y\n0.5,1200\nx,y\n1.25,30\n3,-2.5\n",
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    **{
        encoding: ("Länge,Höhe\n" + CLEAN).encode(encoding)
        for encoding in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850")
    },
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "shift-jis": ("費用,時間\n" + CLEAN).encode("shift-jis"),
    "gzip": gzip.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "npy": npy(np.array(POINTS, dtype=">f4", order="F")),
    "npy records": npy(np.rec.fromrecords(np.array(POINTS, dtype=float).tolist(), names="a,b")),
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_points(read, form):
    assert values(read(SAME[form])) == POINTS


REFUSED = [
    ("1 2 3\n4 5 6\n", "3 numeric columns.*--columns"),
    ("id,cost,a,b\nr,$5,1,2\ns,$6,2,1\n", "3 numeric columns.*--columns"),
    (",y\n0,5\n1,4\n", "row index.*--columns 1,2"),
    ("0 5\n1 3\n\n0 4\n2 1\n", "2 sets.*line 4.*--sets"),
    ("5 1\n2 9\n3 9\n\n4 4\n1 7\n", "2 sets"),
    ("7\t1,234\n8\t2\n", "line 1: '1,234'.*--decimal comma.*--decimal point"),
    ("# Objective.1.Definition=Maximize\n1 2\n", "line 1.*--maximize"),
    ("profit (max),weight\n1,2\n", "'profit .max.' speaks.*--maximize"),
    ("0,5;2\n1.25;1\n", "line 2: '1.25' has another decimal mark"),
    ("1.200;7\n34.000;5\n", "line 1: '1.200' is 1200 with --decimal comma"),
    ("4\n1 2\n2 1\n", "line 1.*not the count of the 2 rows"),
    ("1 2\n2 1\n3\n", "line 3: a value is missing in column 2"),
    ("1 2\n2 1\n3 0 7\n4 0\n", "line 3: expected 2 values, found 3"),
    ("about 1\t2\n3\t1\n4\t0\n", "line 1"),
    ("name,x,y\nvalley,1,\nridge,2,1\n", "line 2: a value is missing"),
    ("1,2\n,3\n", "line 2: a value is missing"),
    ("1e999 2\n", "line 1: a value is too large"),
    ("1\n2\n3\n", "line 1: expected two numbers"),
    ("<html>\n<body>\n", "line 1: expected two numbers"),
    (b"PK\x03\x04...", "workbook"),
    (bytes(range(256)), "not text"),
    (CLEAN.encode("utf-16")[:-1], "not text, or is damaged"),
    (gzip.compress(CLEAN.encode())[:-6], "damaged"),
    (lzma.compress(CLEAN.encode())[:-6], "damaged"),
    (npy(np.ones((3, 2)))[:-1], "damaged"),
    (npy(np.array([[1, None]]), allow_pickle=True), "Python objects"),
    (npy(np.ones(4)), r"shape \(4,\)"),
    (npy(np.ones((2, 2), dtype=complex)), "not real numbers"),
    (npy(np.array([[0, 1], [1, np.nan]])), "row 1: a value is missing"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[each[1] for each in REFUSED])
def test_a_refusal_names_file_and_cause(read, content, message):
    with pytest.raises(InputError, match=f"file0.*{message}"):
        read(content)


@pytest.mark.parametrize("bad", ["nan", "-inf", "NA", "#N/A", "abc", "1.2.3", "1e", "1_0", "5 km"])
@pytest.mark.parametrize("line", [1, 2, 700])
@pytest.mark.parametrize("template", ["{},7", "7,{}"])
def test_a_bad_cell_is_never_skipped(read, bad, line, template):
    rows = [f"{i},{-i}" for i in range(700)]
    rows[line - 1] = template.format(bad)
    with pytest.raises(
        InputError, match=f"line {line}: '{bad}' (is not a finite|has another unit)"
    ):
        read("\n".join(rows))


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        ("1 9\n2 8\n\n3 7\n", "one set"),
        ("name,a,b\nr,1,2\n", "columns 2 'a', 3 'b'"),
        ("x;y\n1,5\n2,4\n", "line 1: 'x;y' is skipped"),
        ("1.200 7\n34.000 5\n", "--decimal comma reads it as 1200"),
    ],
)
def test_a_usual_reading_with_a_rare_rival_is_remarked(read, content, remark):
    assert remark in " ".join(read(content).notes)
    assert read(CLEAN).notes == []


@pytest.mark.parametrize("content", ["", "x,y\n", "# nothing\n", "0\n", npy(np.array([]))])
def test_a_file_without_rows_is_an_empty_set(read, content):
    assert read(content).sets[0].shape == (0, 2)


WIDE = "run,Cost,time,95%\n1,5,70,0\n1,6,60,0\n"


def test_columns_by_name_or_number(read):
    assert values(read(WIDE, columns=(("time", "cost"),), decimal=("point",))) == [[70, 5], [60, 6]]
    assert values(read("a,b\nkm,min\n1,2\n", columns=(("b", "a"),))) == [[2, 1]]
    assert values(read("1 2 3\n", columns=(("3", "1"),))) == [[3, 1]]
    assert values(read("# a b c\n1 2 3\n", columns=(("c", "b"),))) == [[3, 2]]
    assert values(read(npy(np.array([[1, 2, 3]])), columns=(("2", "3"),))) == [[2, 3]]


def test_columns_go_to_the_files_that_have_them(read):
    fronts = read(WIDE, CLEAN, columns=(("Cost", "time"),))
    assert (values(fronts, 0), values(fronts, 1)) == ([[5, 70], [6, 60]], POINTS)
    fronts = read("1 2 3\n", "1 2 3\n", columns=(("1", "2"), ("3", "2")))
    assert (values(fronts, 0), values(fronts, 1)) == ([[1, 2]], [[3, 2]])


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ((("cost", "tme"),), "did you mean 'time'"),
        ((("a", "b"),), "unknown column 'a'"),
        ((("0", "1"),), "count from 1"),
        ((("cost", "1"),), "twice"),
        ((("1", "2"),) * 3, "once for each of the 2 files"),
    ],
)
def test_wrong_columns(read, columns, message):
    with pytest.raises(InputError, match=message):
        read("cost,time\n1,2\n", "cost,time\n1,2\n", columns=columns)


def test_headers_in_opposite_orders_are_matched_by_name(read):
    files = "My front\ncost time\n1 2\n", "Time,Cost\n30,40\n"
    assert values(read(*files), 1) == [[40, 30]]
    assert values(read(*files, columns=(("cost", "time"),)), 1) == [[40, 30]]
    assert values(read(*files, columns=(("1", "2"),)), 1) == [[30, 40]]


def test_decimal_settles_only_what_is_open(read):
    assert values(read("1,234 5\n", decimal=("comma",))) == [[Fraction("1.234"), 5]]
    assert values(read("1,234 5\n", decimal=("point",))) == [[1234, 5]]
    assert values(read("1.234;5\n", decimal=("comma",))) == [[1234, 5]]
    assert values(read(CLEAN, decimal=("comma",))) == POINTS


def test_sets(read):
    several = "0 5\n1 3\n\n0 4\n# next\n2 1\n0 9\n"
    assert len(read(several, sets=("merge",)).sets[0]) == 5
    assert values(read(several, sets=(3,))) == [[2, 1], [0, 9]]
    each = read(several, CLEAN, sets=("each",))
    assert ([len(points) for points in each.sets], [rows[0] for rows in each.rows]) == (
        [2, 1, 2, 3],
        [0, 2, 3, 0],
    )
    with pytest.raises(InputError, match="no set 4"):
        read(several, sets=(4,))


def test_a_maximised_coordinate_is_negated_only_on_request(read):
    fronts = read("# maximise y\n1 2\n", maximize=("y",))
    assert (fronts.sets[0].tolist(), fronts.minimized()[0].tolist()) == ([[1, 2]], [[1, -2]])


def test_all_files_share_a_scale_for_each_coordinate(read):
    files = "0.1 2\n", "0.125 3.50\n"
    assert [points.tolist() for points in read(*files).sets] == [[[100, 20]], [[125, 35]]]
    common = read(*files, common_scale=True)
    assert (common.decimals, common.scaled(0.07), common.scaled(1e-4)) == ((3, 3), 70, 0.1)


def test_decimals_become_floats_when_their_sum_would_not_fit(read):
    text = "3.000000000000000001 1\n"
    assert read(text, text, text).decimals == (18, 0)
    fronts = read(text, text, text, text)
    assert (fronts.sets[0].dtype, fronts.decimals) == (np.float64, (0, 0))
    assert "float64" in fronts.notes[0]


@pytest.mark.parametrize(
    "content",
    [
        "9223372036854775808 1\n",
        "9007199254740993 0.12345678901234567890123\n",
        npy(np.uint64([[2**63, 1]])),
    ],
    ids=["past int64", "beside floats", "npy"],
)
def test_integers_are_never_rounded(read, content):
    with pytest.raises(InputError, match="too large"):
        read(content)


def test_a_file_past_the_memory_is_refused(read, monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 1 << 20)
    with pytest.raises(TooLargeError, match=r"reading .*file0 needs"):
        read(gzip.compress(b"1 2\n" * 10**6))


@given(
    st.from_regex(
        r"[-+]?([0-9]{1,21}\.?|[0-9]{0,20}\.[0-9]{1,21})(e[-+]?0?[0-9]{1,2})?", fullmatch=True
    )
)
def test_a_cell_is_parsed_exactly_or_not_scaled(cell):
    exact = Fraction(Decimal(cell))
    places = next(p for p in range(200) if (exact * 10**p).denominator == 1)
    for size in (1, FEW_CELLS + 1):  # in Python, and by the kernel
        numbers = read_numbers(TextColumn([cell] * size), "point")
        scaled = numbers.scaled(numbers.places)
        assert (scaled is not None) == (places <= 40 and abs(exact) * 10**places < 2**63)
        assert scaled is None or (numbers.places, scaled[-1]) == (places, exact * 10**places)
        assert numbers.floats()[-1] == float(cell)
        assert numbers.digits[-1] == split_decimal(Decimal(cell))[0]


@given(st.lists(st.integers(-(2**63), 2**63 - 1), min_size=1), st.integers(0, 25))
def test_written_decimals_are_exact_and_short(digits, places):
    lines = b"".join(format_rows([np.array(digits)], [places], ",")).decode().split()
    assert lines == [format(Decimal(each).scaleb(-places).normalize(), "f") for each in digits]


@pytest.mark.parametrize("dtype", [np.int64, np.float64])
@pytest.mark.parametrize("rows", [0, 1, 40_000])
def test_written_points_read_back_the_same(tmp_path, dtype, rows):
    rng = np.random.default_rng(rows)
    points = rng.integers(-(2**62), 2**62, (rows, 2)).astype(dtype)
    if dtype is np.float64:
        points *= 10.0 ** rng.integers(-300, 280, (rows, 2))
    write_front(tmp_path / "front.txt", points)
    assert read_answer(tmp_path / "front.txt").tolist() == points.tolist()
