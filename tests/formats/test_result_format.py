import csv
import gzip
import lzma
import math
from pathlib import Path

import pandas as pd
import pytest

from paretobench.errors import InputError
from paretobench.formats.results import COLUMNS, HEADER, format_row, read_results, read_rows

FIXTURE = Path(__file__).resolve().parents[1] / "fixtures" / "results-v1.csv"
DATA = FIXTURE.read_bytes()


def test_version_1_opens_whole():
    rows, table = list(read_rows(FIXTURE)), read_results([FIXTURE])
    written = csv.DictReader([HEADER, *map(format_row, rows)])
    added = {"route": "", "optimum_error": "", "reference_seconds": "", "format_version": "6"}
    added |= dict.fromkeys(["params", "samples", "unfinished", "nodes"], "")
    added |= dict.fromkeys(["terms", "cpu_seconds", "fast_fft"], "")
    assert list(written) == [row | added for row in csv.DictReader(DATA.decode().splitlines())]
    assert list(table) == list(COLUMNS)
    for row, (_, line) in zip(rows, table.iterrows(), strict=True):
        assert all(math.isnan(line[k]) if v is None else line[k] == v for k, v in row.items())
    assert sorted(table["algo"]) == ["cdxz", "cdxz", "cp", "cp"]


@pytest.mark.parametrize(
    "save",
    [
        gzip.compress,
        lzma.compress,
        lambda data: b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n"),
        lambda data: data.decode().encode("utf-16"),
        lambda data: data + b"," * (len(COLUMNS) - 1) + b"\n\n",
        lambda data: data.rstrip(),
    ],
)
def test_other_ways_to_save_it_give_the_same_table(tmp_path, save):
    (tmp_path / "saved").write_bytes(save(DATA))
    pd.testing.assert_frame_equal(read_results([tmp_path / "saved"]), read_results([FIXTURE]))


def test_names_stay_text(tmp_path):
    names = ["=1+1", "+a", "-a", "@a", " =a", "'=a", "'a", "NA", "007", 'a,"b"', "größe"]
    path = tmp_path / "names.csv"
    rows = [{"instance": name, "status": "error"} for name in [*names, "two\nlines"]]
    path.write_text(HEADER + "".join(map(format_row, rows)), encoding="utf-8")
    cells = [row[0] for row in csv.reader(path.read_text("utf-8").splitlines())]
    assert not any(cell.strip().startswith(tuple("=+-@")) for cell in cells)
    assert list(read_results([path])["instance"]) == [*names, "two lines"]
    assert [row["instance"] for row in read_rows(path)] == [*names, "two lines"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "not a result file"),
        (b"a,b\n1,2\n", "not a result file"),
        (b"\x89PNG\r\n", "not a result file"),
        (DATA[:-2], "line 5: the row is cut off"),
        (DATA[:-60], "line 5: the row is cut off"),
        (gzip.compress(DATA)[:-20], "truncated"),
        (lzma.compress(DATA)[:-20], "truncated"),
        (DATA.replace(b",1\n", b",99\n"), "line 2: result format 99"),
        (DATA.replace(b",ok,", b",okay,"), "did you mean 'ok'"),
        (DATA.replace(b",range,5,", b",range,five,"), "n_p should be a number"),
        (DATA.replace(b",range,5,", b",range,inf,"), "n_p should be a number"),
        (DATA.replace(b"gamma", b"g"), "'gamma' is missing"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, data, cause):
    path = tmp_path / "bad.csv"
    path.write_bytes(data)
    with pytest.raises(InputError) as caught:
        read_results([path])
    assert str(caught.value).startswith(str(path))
    assert cause in str(caught.value)


def like_r(table, **options):
    """R reads an empty column as NA, quotes all text, and adds row names."""
    table.index += 1
    return table.to_csv(na_rep="NA", quoting=csv.QUOTE_NONNUMERIC, **options).replace('"NA"', "NA")


def in_capitals(table):
    for name in ("status", "family", "algo", "mode", "inner"):
        table[name] = table[name].str.upper()
    return table


SAVED = {
    "semicolons": lambda t: t.to_csv(index=False, sep=";"),
    "decimal commas": lambda t: t.to_csv(index=False, sep=";", decimal=","),
    "quoted decimal commas": lambda t: t.to_csv(index=False, decimal=","),
    "tabs": lambda t: t.to_csv(index=False, sep="\t"),
    "NA": lambda t: t.to_csv(index=False, na_rep="NA"),
    "write.csv": like_r,
    "write.csv2": lambda t: like_r(t, sep=";", decimal=","),
    "write.table": lambda t: like_r(t, sep=" ", index_label=False),
    "title": lambda t: "Results, version 2;;\n;;\n" + t.to_csv(index=False, sep=";"),
    "separator hint": lambda t: "sep=;\n" + t.to_csv(index=False, sep=";"),
    "capital header": lambda t: t.rename(columns=str.title).to_csv(index=False),
    "capital names": lambda t: in_capitals(t).to_csv(index=False),
    "joined": lambda t: t[:2].to_csv(index=False) + t[2:].to_csv(index=False),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_that_went_through_a_spreadsheet_or_r(tmp_path, form):
    table = pd.read_csv(FIXTURE)
    (tmp_path / "saved").write_text(SAVED[form](table))
    pd.testing.assert_frame_equal(read_results([tmp_path / "saved"]), read_results([FIXTURE]))


def test_version_6_opens_whole():
    sixth = FIXTURE.with_name("results-v6.csv")
    assert HEADER + "".join(map(format_row, read_rows(sixth))) == sixth.read_text()
    table = read_results([sixth])[["terms", "cpu_seconds", "fast_fft"]]
    assert table.to_numpy().tolist() == [["corners", 0.25, 0]]


def test_version_5_opens_whole():
    fifth = FIXTURE.with_name("results-v5.csv")
    (saved,) = csv.DictReader(fifth.read_text().splitlines())
    (written,) = csv.DictReader([HEADER, *map(format_row, read_rows(fifth))])
    assert {name: written[name] for name in saved} == saved | {"format_version": "6"}
    assert read_results([fifth])[["params", "samples"]].to_numpy().tolist() == [
        ['{"block":8}', "0.25 0.75"]
    ]


@pytest.mark.parametrize("last", [b",ok,", b",OK,"])
@pytest.mark.parametrize("at_once", [1, 2, 3])
def test_a_file_is_the_same_when_read_in_parts(tmp_path, monkeypatch, at_once, last):
    whole = read_results([FIXTURE])
    (tmp_path / "a.csv").write_bytes(last.join(DATA.rsplit(b",ok,", 1)))
    monkeypatch.setattr("paretobench.formats.results.ROWS_AT_ONCE", at_once)
    pd.testing.assert_frame_equal(read_results([tmp_path / "a.csv"]), whole)


def test_version_4_opens_whole():
    fourth = FIXTURE.with_name("results-v4.csv")
    (saved,) = csv.DictReader(fourth.read_text().splitlines())
    (written,) = csv.DictReader([HEADER, *map(format_row, read_rows(fourth))])
    assert {name: written[name] for name in saved} == saved | {"format_version": "6"}
    table = read_results([FIXTURE.with_name("results-v3.csv"), fourth])
    assert table["reference_seconds"].fillna(-1).tolist() == [-1, 2.1e-05]


def test_version_3_opens_whole():
    third = FIXTURE.with_name("results-v3.csv")
    assert [row["reference_seconds"] for row in read_rows(third)] == [None]
    table = read_results([FIXTURE.with_name("results-v2.csv"), third])
    assert table["optimum_error"].fillna(-1).tolist() == [-1, 0.25]
    assert table.drop(columns=["optimum_error", "format_version"]).duplicated().tolist()[1]


def test_version_2_opens_whole():
    second = FIXTURE.with_name("results-v2.csv")
    rows = list(read_rows(second))
    assert (rows[0]["route"] != "", rows[0]["optimum_error"]) == (True, None)
    assert list(read_results([FIXTURE, second])["route"])[3:] == ["", rows[0]["route"]]
