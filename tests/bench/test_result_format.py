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
    assert HEADER + "".join(map(format_row, rows)) == FIXTURE.read_text()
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
        (DATA.replace(b",", b";"), "not a result file"),
        (DATA[:-2], "line 5: the row is cut off"),
        (DATA[:-60], "line 5: the row is cut off"),
        (gzip.compress(DATA)[:-20], "truncated"),
        (lzma.compress(DATA)[:-20], "truncated"),
        (DATA.replace(b",1\n", b",2\n"), "line 2: result format 2"),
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
