"""Long tables as people keep them: other columns, optional items, merged cells, money."""

import csv
import io
import itertools
import random

import openpyxl
import pytest

BEST = "--group site --labels option --objectives gain --maximize gain --limit cost=100"
ROWS = ["A,keep,0,0", "A,big,60,9", "A,small,30,2", "B,keep,0,0", "B,big,50,5"]
BLOCKS = (
    "block,module,bits,mb,loss\n0,q,4,10,0.5\n0,q,8,20,0.1\n0,k,4,10,0.3\n0,k,8,20,0.1\n"
    "1,q,4,10,0.5\n1,q,8,20,0.2\n"
)


def table_of(result):
    assert result.exit_code == 0, result.stderr
    return list(csv.reader(io.StringIO(result.stdout, newline="")))


def with_column(name, cells):
    rows = (f"{row},{cell}" for row, cell in zip(ROWS, cells.split(","), strict=True))
    return "\n".join([f"site,option,cost,gain,{name}", *rows]).replace("~", ",")


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("ratio", "#DIV/0!,0.15,0.07,#DIV/0!,0.1"),
        ("ID", "70011,70015,70019,70023,70024"),
        ("needs", ",20 STR,,14 DEX,3"),
        ("size", '"1~234",5,6,7,8'),
        ("time", "1:30,2:00,1:10,0:20,3:00"),
        ("serial", "99999999999999999999,1,2,3,4"),
        ("huge", "1e999,1,2,3,4"),
        ("score (max)", "1,,3,4,5"),
        ("A", "1,2,3,4,5"),
        ("", "1,,,,x"),
        ("note", "Total,max,min,mean,sum"),
    ],
)
@pytest.mark.parametrize("more", ["", "--skip-missing"])
def test_a_column_that_nobody_asked_for_decides_nothing(sum_of, name, cells, more):
    result = sum_of(f"{BEST} {more}", with_column(name, cells))
    assert table_of(result) == [["cost", "gain", "A", "B"], ["60", "9", "big", "keep"]]
    assert result.stderr == ""


@pytest.mark.parametrize("delimiter", [", ", " ; ", " | ", "\t", "  "])
def test_padded_cells_and_a_line_of_units(sum_of, delimiter):
    lines = ["site,option,cost,gain", *([",,-,-"] if delimiter.strip() else []), *ROWS]
    table = "\n".join(lines).replace(",", delimiter)
    assert table_of(sum_of(BEST, table))[1:] == [["60", "9", "big", "keep"]]


def test_a_clean_column_is_added_and_shown(sum_of):
    result = sum_of(BEST, with_column("staff", "0.5,2,1,0.25,3"))
    assert result.stdout == "cost,gain,staff,A,B\n60,9,2.25,big,keep\n"


def test_a_long_float_in_another_column_rounds_no_integer(sum_of):
    table = f"cost,gain,ratio\n{2**60 + 1},2,1e-30\n{2**60 + 2},3,0.5\n"
    assert sum_of("--objectives cost --limit gain=9", table).stdout == f"cost,gain\n{2**60 + 1},2\n"


def test_the_line_with_the_asked_names_is_the_header(sum_of):
    lines = ["Budget,draft,May,final", "Author,,Ann,", "site,option,cost,gain", *ROWS]
    assert table_of(sum_of(BEST, "\n".join(lines)))[1:] == [["60", "9", "big", "keep"]]
    assert sum_of("--columns 2-9,20+", ",2-9,10-19,20+\na,1,5,9\n").stdout == "x,y\n1,9\n"


def test_a_message_about_a_cell_names_its_column(sum_of):
    result = sum_of(f"{BEST} --limit ratio=1", with_column("ratio", "1,#DIV/0!,1,1,1"))
    assert "line 3: '#DIV/0!' is not a finite number in column 'ratio'" in result.stderr


def test_named_columns_of_several_wide_files(sum_of):
    first = "name,speed,accel,grip,mass\nlight,2,4,3,1\nheavy,4,2,1,9\n"
    second = "accel,name,grip,speed,mass\n0,slick,0,1,?\n2,roller,1,0,2\n"
    words = "--labels name --objectives speed --maximize speed,accel,mass --limit accel=4"
    assert table_of(sum_of(words, first, second))[1:] == [["4", "4", "2", "heavy", "roller"]]


def test_one_column_of_numbers_is_enough(sum_of):
    assert sum_of("--group g", "g,cost\na,3\na,1\nb,2\n").stdout == "cost,a,b\n3,1,2\n"


@pytest.mark.parametrize("group", ["--group block,module", "--group block --group module"])
def test_a_set_named_by_two_columns(sum_of, group):
    result = sum_of(f"{group} --labels bits --objectives loss --limit mb=50", BLOCKS)
    assert table_of(result) == [["mb", "loss", "0/q", "0/k", "1/q"], ["50", "0.6", "8", "4", "8"]]


def test_optional_items(sum_of):
    table = "measure,cost,saved\nlamps,-4,6\npump,9,11\nglazing,14,8\npanels,7,9\n"
    words = "--objectives saved --maximize saved --limit cost=12"
    assert "One row of every group is taken" in sum_of(f"{words} --group measure", table).stderr
    result = sum_of(f"{words} --group measure --optional", table)
    assert result.stdout == "cost,saved,lamps,pump,glazing,panels\n12,26,0,1,,3\n"
    result = sum_of(f"{words} --labels measure --optional", table)
    assert result.stdout == "cost,saved,0,1,2,3\n12,26,lamps,pump,,panels\n"
    assert sum_of("--optional --maximize y --witnesses", "1 5\n", "2 3\n").stdout.split() == [
        *("x,y,row_1,row_2", "0,0,,", "1,5,0,", "3,8,0,0")
    ]


@pytest.mark.parametrize("seed", range(10))
def test_optional_sets_against_brute_force(sum_of, seed):
    rng = random.Random(seed)
    rows = [(rng.choice("pqrs"), rng.randint(-3, 20), rng.randint(0, 20)) for _ in range(9)]
    table = "g,cost,gain\n" + "".join(f"{g},{cost},{gain}\n" for g, cost, gain in rows)
    options = ([(g, 0, 0), *(row for row in rows if row[0] == g)] for g in "pqrs")
    sums = {
        tuple(sum(row[c] for row in each) for c in (1, 2)) for each in itertools.product(*options)
    }
    front = [p for p in sums if not any(q != p and q[0] <= p[0] and q[1] >= p[1] for q in sums)]
    _, *found = table_of(sum_of("--group g --optional --maximize gain", table))
    assert [(int(cost), int(gain)) for cost, gain, *_ in found] == sorted(front)
    for cost, _, *chosen in found:
        assert sum(rows[int(row)][1] for row in chosen if row) == int(cost)


@pytest.mark.parametrize("other", ["Embed", "embed.", "\uff45mbed"])
def test_group_names_that_are_almost_alike_are_refused(sum_of, other):
    result = sum_of("--group layer", f"layer,mb,loss\n{other},64,0\nembed,32,2\nout,4,1\n")
    assert f"{other!r} and 'embed'" in result.stderr
    assert (result.exit_code, result.stdout) == (1, "")


def test_unicode_forms_of_a_group_name_are_one_set(sum_of):
    result = sum_of("--group g", "g,a,b\ncaf\xe9,1,2\ncafe\u0301,2,1\n")
    assert result.stdout == "a,b,caf\xe9\n1,2,0\n2,1,1\n"


@pytest.mark.parametrize(
    "cells",
    [
        (" $-   ", '" $1,200.00 "', " $(250.00)"),
        ("$0", '"$1,200"', "-$250"),
        ("0", '"1,200.00"', "(250.00)"),
        (" -   € ", '"1.200,00 €"', '"-250,00 €"'),
        ("£ - ", '"£1,200"', "(£250)"),
    ],
)
def test_accounting_formats(sum_of, cells):
    table = "cost,n\n" + "".join(f"{cell},{n}\n" for cell, n in zip(cells, "213", strict=True))
    assert sum_of("", table).stdout.split()[1:] == ["-250,3", "0,2", "1200,1"]


def workbook(rows, *merged):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def test_merged_cells(sum_of):
    rows = [["Budget"], ["site", "option", "cost", "gain"]]
    rows += [[*row.split(",")[:2], *map(int, row.split(",")[2:])] for row in ROWS]
    book = workbook([*rows, ["Total", None, 140, 16]], "A1:D1", "A3:A5", "A6:A7", "A8:B8")
    assert table_of(sum_of(BEST, book))[1:] == [["60", "9", "big", "keep"]]


def test_numeric_labels_in_a_workbook(sum_of):
    book = workbook([["section", "km", "up"], [1.1, 1, 5], [1.1, 2, 3], [1.2, 1, 5]])
    assert table_of(sum_of("--group section", book))[0] == ["km", "up", "1.1", "1.2"]


def test_labels_keep_their_text(sum_of):
    labels = ["a  b", "two\nlines", "tab\there", "x−1", "👩\u200d🎨", 'say "hi"', "B#2 # c"]
    rows = [["name", "a", "b"], *([label, n, -n] for n, label in enumerate(labels))]
    csv.writer(text := io.StringIO()).writerows(rows)
    for content in (text.getvalue(), workbook(rows)):
        assert [row[2] for row in table_of(sum_of("--labels name", content))[1:]] == labels
    escaped = workbook([["name", "a", "b"], ["p_x0026_q", 1, 2]])
    assert table_of(sum_of("--labels name", escaped))[1][2] == "p&q"


def test_a_stray_quote_swallows_no_row(sum_of):
    result = sum_of("", 'g,a,b\np,1,9\n",2,8\n",3,7\n')
    assert "line 3: the quote" in result.stderr
