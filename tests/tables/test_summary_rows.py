"""Only a true Total is left out. Other summaries are refused if they would be on the front."""

import pytest

PLANS = "plan;cost;gain\na;1;3\nb;2;6\nc;4;9\n"
FRONT = ["1,3", "2,6", "4,9"]
SITES = (
    "site,option,cost,gain\nA,small,10,2\nA,large,20,9\n{}\nB,small,30,1\nB,large,40,5\n{}\n{}\n"
)
BEST = "--group site --objectives gain --maximize gain --limit cost=100"


def points(result):
    assert result.exit_code == 0, result.stderr
    return result.stdout.splitlines()[1:]


def assert_names_both_ways(result):
    assert (result.exit_code, result.stdout) == (1, "")
    assert "--keep-rows" in result.stderr
    assert "--drop-rows" in result.stderr


@pytest.mark.parametrize("word", ["Total", "SUM:", "Grand total", "Total (all)", "Итого", "合计"])
def test_a_total_is_left_out_wherever_it_stands(sum_of, word):
    header, rows = PLANS.split("\n", 1)
    for table in (f"{PLANS}{word};7;18\n", f"{header}\n{word};7;\n{rows}"):
        result = sum_of("--maximize gain", table)
        assert points(result) == FRONT
        assert f"{word!r} holds the total of other rows" in result.stderr
    assert points(sum_of("--maximize gain --keep-rows", f"{PLANS}{word};7;18\n"))[-1] == "7,18"


def test_subtotals_are_left_out(sum_of):
    table = f"{PLANS}Subtotal;7;18\nd;5;10\ne;6;11\nSubtotal;11;21\nTotal;18;39\n"
    assert points(sum_of("--maximize gain", table)) == [*FRONT, "5,10", "6,11"]


@pytest.mark.parametrize(
    "row",
    [
        *("Max;4;9", "Mínimo;1;3", "Average;2,33;6", "Median;2;6", "Count;3;3", "std;1,53;3"),
        *("Total budget;7;18", ";7;18", "Total;7;6"),
    ],
)
@pytest.mark.parametrize("maximize", ["none", "x", "y", "all"])
def test_any_other_summary_never_changes_the_front_in_silence(sum_of, row, maximize):
    words, table = f"--maximize {maximize}", f"{PLANS}{row}\n"
    without = points(sum_of(words, PLANS))
    assert points(sum_of(f"{words} --drop-rows", table)) == without
    if points(sum_of(f"{words} --keep-rows", table)) == without:
        assert points(sum_of(words, table)) == without
    else:
        assert_names_both_ways(sum_of(words, table))


def test_a_plan_called_max(sum_of):
    table = "plan,minutes,gigabytes\nBasic,10,50\nFast,100,5\nMax,100,50\n"
    assert_names_both_ways(sum_of("--maximize both", table))
    assert points(sum_of("--maximize both --keep-rows", table)) == ["100,50"]


@pytest.mark.parametrize("row", ["all;7;18", "Max;8;20", "Total;8;20", "max_pool;7;18"])
def test_a_name_or_numbers_alone_make_no_summary(sum_of, row):
    result = sum_of("--maximize gain --drop-rows", f"{PLANS}{row}\n")
    assert points(result) == [*FRONT, row.partition(";")[2].replace(";", ",")]
    assert "left out" not in result.stderr


def test_doing_nothing_gets_no_remark(sum_of):
    table = "site,option,cost,gain\n1,nothing,0,0\n1,pave,50,7\n2,nothing,0,0\n2,pave,60,9\n"
    result = sum_of(f"{BEST} --labels option", table + "3,nothing,0,0\n3,pave,30,4\n")
    assert (points(result), result.stderr) == (["90,13,nothing,pave,pave"], "")


@pytest.mark.parametrize(
    "totals",
    [
        ("A,Total,30,11", "B,Total,70,6", ""),
        ("A,Total,30,11", "B,Total,70,6", "Total,,100,17"),
        (",Total,30,11", ",Total,70,6", ""),
        ("", "", ",Grand Total,100,17"),
    ],
)
def test_totals_in_a_long_table(sum_of, totals):
    assert points(sum_of(BEST, SITES.format(*totals)))[0].startswith("60,14,")


def test_a_set_is_left_out_only_on_request(sum_of):
    subtotals = SITES.format("A Total,,30,11", "B Total,,70,6", "Grand Total,,100,17")
    assert_names_both_ways(sum_of(BEST, subtotals))
    assert points(sum_of(f"{BEST} --drop-rows", subtotals)) == ["60,14,1,4"]
    operations = "op,ms,loss\nconv,3,0\nconv,1,4\nrelu,2,1\n"
    assert_names_both_ways(sum_of("--group op", operations + "sum,6,5\n"))
    result = sum_of("--group op --drop-rows", operations + "max,3,4\n")
    assert points(result) == ["6,9,1,2,3", "8,5,0,2,3"]


def test_a_summary_is_judged_within_its_set_and_by_the_limits_direction(sum_of):
    table = "site,option,cost,gain\nA,p,5,9\nA,q,9,5\nA,Max,9,9\nB,r,99,99\n"
    words = "--group site --objectives cost --maximize cost --limit"
    assert points(sum_of(f"{words} gain<=200", table)) == ["108,104,1,3"]
    assert_names_both_ways(sum_of(f"{words} gain>=1", table))


def test_keeping_and_dropping_exclude_each_other(sum_of):
    assert "not both" in sum_of("--keep-rows --drop-rows", PLANS).stderr


@pytest.mark.parametrize("margin", ["All,,12,13", "All,,3.1,7.5"])
@pytest.mark.parametrize("sets", ["--group g", "--group g --optional", "--group g,o --optional"])
def test_the_margin_of_a_pivot_table_is_no_set(sum_of, margin, sets):
    table = "g,o,cost,gain\na,x,4,5\na,y,1,1\nb,x,6,6\nb,y,1,1\n"
    words = f"{sets} --objectives gain --maximize gain --limit cost<=30"
    assert_names_both_ways(sum_of(words, f"{table}{margin}\n"))
    dropped = sum_of(f"{words} --drop-rows", f"{table}{margin}\n")
    assert points(dropped) == points(sum_of(words, table))


@pytest.mark.parametrize("row", [";7;18", "All;7;18", "All;2,33;6"])
def test_a_summary_is_not_bought_as_a_project(sum_of, row):
    words = "--optional --objectives gain --maximize gain --limit cost<=30"
    assert_names_both_ways(sum_of(words, f"{PLANS}{row}\n"))
    assert points(sum_of(f"{words} --drop-rows", f"{PLANS}{row}\n")) == ["7,18,0,1,2"]


@pytest.mark.parametrize("label", ["% margin", "# of staff", "#general", "//b"])
@pytest.mark.parametrize("rows", ["a,x,$1,5\n{},y,$3,6\n", "{},y,$3,6\na,x,$1,5\n"])
def test_a_row_that_starts_like_a_comment_is_not_dropped_on_a_guess(sum_of, label, rows):
    table = "# seed,,1,2\nsite,option,cost,gain\n" + rows.format(label)
    assert_names_both_ways(sum_of(BEST, table))
    assert points(sum_of(f"{BEST} --keep-rows", table)) == ["4,11,0,1"]
    assert points(sum_of(f"{BEST} --drop-rows", table)) == ["1,5,0"]


@pytest.mark.parametrize("table", ["1,9,5\n#0,0,0\n", "a 1 9 5\n# 0 0 0\n", "a,1,9,5\n#b,x,0,0\n"])
def test_a_comment_that_cannot_be_a_point_is_skipped(sum_of, table):
    assert points(sum_of("--columns -3,-2,-1", table)) == ["1,9,5"]
