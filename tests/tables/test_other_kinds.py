"""JSON, printed lists, workbooks, Parquet and npz; and random tables as libraries write them."""

import io
import json
import sys
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from front_tools import values

from paretobench.errors import InputError
from paretobench.tables import numerals
from paretobench.tables.cells import delimited
from paretobench.tables.fronts import as_floats

THREE = [[1, 9], [2.5, 6], [4, -3]]


def written(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def workbook(*sheets):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{number}", number)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def npz(**arrays):
    return written(lambda stream: np.savez_compressed(stream, **arrays))


RECORDS = [{"cost": x, "time": y} for x, y in THREE]
SAME = [
    *(json.dumps(THREE, indent=indent) for indent in (None, 1)),
    json.dumps(RECORDS),
    json.dumps([["cost", "time"], *THREE]),
    json.dumps({"name": "a", "seeds": [1, 2], "result": {"front": THREE}}),
    json.dumps({"cost": [1, 2.5, 4], "time": [9, 6, -3]}),
    json.dumps(dict(zip("abc", RECORDS, strict=True))),
    json.dumps([{"id": "a", "values": point} for point in THREE]),
    '{"cost": 1, "time": 9}\n{"time": 6, "cost": 2.5}\n\n{"cost": 4, "time": -3, "note": "a\\nb"}',
    *("\n".join(map(str, map(kind, THREE))) for kind in (list, tuple, np.array)),
    "# front\n(1, 9),\n(2.5, 6),\n(4, -3),\n",
    *(show(each) for show in (str, repr) for each in (RECORDS, np.array(THREE, "f4"))),
    str([tuple(point) for point in np.array(THREE)]),
    str(list(np.array(THREE))),
    "[Plan(cost=1, time=9), Plan(cost=2.5, time=6), Plan(cost=4, time=-3)]",
    f"Pareto front:\n{np.array(THREE)}",
    written(pl.DataFrame({"values": THREE}, strict=False).write_parquet),
    npz(F=THREE, seed=7),
    npz(cost=[1, 2.5, 4], time=[9, 6, -3]),
    workbook([["notes"]], [[], [None, "Plans"], [None, "x", "y"], *([None, *p] for p in THREE)]),
    workbook([["", "x", "y"], *(["#", *p] for p in THREE), ["Sum", "=SUM(B2:B4)", "=SUM(C2:C4)"]]),
    written(pl.DataFrame({"x": [*map(Decimal, ("1", "2.5", "4"))], "y": [9, 6, -3]}).write_parquet),
    written(pd.DataFrame(RECORDS, index=[7, 3, 5]).to_parquet),
    written(pd.DataFrame(RECORDS).to_feather),
]


@pytest.mark.parametrize("content", SAME, ids=range(len(SAME)))
def test_every_kind_gives_the_same_points(read, content):
    assert values(read(content)) == THREE


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[[1, 9], [2, 6], [3,", "cut off"),
        ('[[1, 9], [2, "six"]]', "row 1: 'six'"),
        ('[[1, 9], [2, "1,234"]]', "row 1: '1,234'"),
        ("[[1, 9], [2, true]]", "row 1: 'True'"),
        ("[[1, 9], [2]]", "row 1: a value is missing"),
        ("[[1, 9], 2]", "row 1: expected a pair"),
        ("[[1, 2, 3, 4], [9, 6, 4, 3]]", "4 numeric columns.*transpose"),
        ("[{1, 9}, {2, 6}]", "expected a list"),
        ("[1 9; 2.5 6]", "neither JSON nor"),
        ('[{"a": 1, "a": 2, "b": 3}]', "key 'a' twice"),
        ('{"a": {"x": 1, "y": 9}, "b": {"x": 2, "y": 6}}', "could be the columns; --columns"),
        ('{"1": 9, "2": 6}', "expected a list"),
        ('{"bounds": [[0, 1], [0, 1]], "front": []}', "2 tables"),
        ('{"goals": ["maximize", "minimize"], "F": [[1, 9]]}', "--maximize"),
        (written(lambda s: pl.DataFrame(RECORDS).write_excel(s, column_totals=True)), "'=SUBTOTAL"),
        ('{"name": "a"}', "expected a list"),
        ("[" * 5000 + "]" * 5000, "too deeply"),
        (str(np.ones((2000, 2))), "line 4.*leaves out rows"),
        (json.dumps({"X": THREE, "F": THREE}), "2 tables.*key 'F'.*--sets N"),
        (npz(X=THREE, F=THREE), "2 tables.*array 'F'.*--sets N"),
        (npz(a=[1, 2, 3]), r"a \(3,\)"),
        (npz(F=np.array([[1, None]])), "Python objects"),
        (workbook(THREE, THREE), "2 tables.*sheet 'S1'"),
        (workbook([*THREE, [5, "=B3-1"]]), "row 4: '=B3-1'.*let a spreadsheet save"),
        (workbook(THREE)[:-40], "truncated"),
        (SAME[-2][:-9], "truncated"),
        (written(pd.DataFrame({"a": [1], "b": [pd.Timedelta("1h")]}).to_parquet), "is a duration"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_refusal_names_file_and_cause(read, content, message):
    with pytest.raises(InputError, match=f"file0.*{message}"):
        read(content)


@pytest.mark.parametrize(
    "content",
    [
        '[{"metrics": {"time": 9, "cost": 1}}]',
        '[{"time": [9], "cost": [1]}]',
        '{"objectives": ["time", "cost"], "points": [[9, 1]]}',
        "# time cost\n[9, 1]\n",
    ],
)
def test_names_in_json_are_matched(read, content):
    assert values(read("cost,time\n0,0\n", content), 1) == [[1, 9]]


def test_sets_chooses_among_sheets(read):
    book = workbook([["x", "y"], [1, 9], [], [2, 6]], [["y", "x"], [3, 4]])
    assert values(read(book, sets=(1,))) == [[1, 9], [2, 6]]
    assert values(read(book, sets=("each",)), 1) == [[4, 3]]
    merged = read(book, sets=("merge",))
    assert (values(merged), merged.rows[0].tolist()) == ([[1, 9], [2, 6], [4, 3]], [0, 2, 3])


@pytest.mark.parametrize("content", ["[[1.125, 2]]", workbook([[1.125, 2]])], ids=["json", "xlsx"])
def test_a_stored_number_has_no_other_decimal_mark(read, content):
    assert (values(read(content, decimal=("comma",))), read(content).notes) == ([[1.125, 2]], [])


def test_a_missing_extra_gets_its_command(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match="pip install pyarrow"):
        read(SAME[-2])


LABELS = ["a", "#1", "#ff0000", "plan b", 'say "hi"', "x, y", "two\nlines", "größe"]


def random_frame(rng):
    """Two objectives, perhaps with gaps, a column of labels anywhere, and a filtered index."""
    size = int(rng.choice([3, 4, 7, 40]))
    makers = [
        lambda: rng.integers(-5, 10 ** rng.integers(1, 10), size),
        lambda: rng.normal(0, 10.0 ** rng.integers(-3, 6), size),
        lambda: rng.uniform(0, 100, size).round(rng.integers(4)),
    ]
    frame = pd.DataFrame({name: rng.choice(makers)() for name in ("cost", "time [h]")})
    if rng.random() < 0.5:
        frame = frame.mask((rng.random(frame.shape) < 0.3) & (np.arange(size) != 2)[:, None])
    if rng.random() < 0.5:
        labels = rng.choice(LABELS, size)
        frame.insert(int(rng.integers(3)), "plan", np.where(np.arange(size) == 2, "base", labels))
    return frame.set_axis(rng.permutation(2 * size)[:size]) if rng.random() < 0.5 else frame


def plain(frame):
    return frame[["cost", "time [h]"]].to_numpy()


def as_rows(frame):
    return [list(frame), *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]


def polars(method, **options):
    return lambda frame: written(lambda s: getattr(pl.from_pandas(frame), method)(s, **options))


WRITERS = {
    "to_csv": lambda f: f.to_csv(),
    "no index": lambda f: f.to_csv(index=False),
    "no header": lambda f: f.to_csv(index=False, header=False),
    "tabs": lambda f: f.to_csv(sep="\t", index=False),
    "tabs and index": lambda f: f.to_csv(sep="\t", na_rep="NA"),
    "european": lambda f: f.to_csv(sep=";", decimal=",", index=False).encode("cp1252"),
    "all quoted": lambda f: f.to_csv(quoting=1),
    "made-up names": lambda f: pd.DataFrame(plain(f)).to_csv(),
    "made-up names alone": lambda f: pd.DataFrame(plain(f)).to_csv(index=False),
    **{
        f"json {orient}": lambda f, orient=orient: f.to_json(orient=orient, double_precision=15)
        for orient in ("columns", "records", "index", "split", "table", "values")
    },
    "json lines": lambda f: f.to_json(orient="records", lines=True, double_precision=15),
    "to_excel": lambda f: written(lambda s: f.to_excel(s, engine="openpyxl")),
    "to_parquet": lambda f: written(f.to_parquet),
    "openpyxl": lambda f: workbook(as_rows(f)),
    **{name: polars(f"write_{name}") for name in ("csv", "json", "ndjson", "parquet", "ipc")},
    "savetxt": lambda f: written(lambda s: np.savetxt(s, plain(f), header="cost time")),
    "savetxt commas": lambda f: written(lambda s: np.savetxt(s, plain(f), "%s", ",")),
    "save": lambda f: written(lambda s: np.save(s, plain(f))),
    "savez": lambda f: npz(cost=f["cost"], time=f["time [h]"]),
    "print": lambda f: str(plain(f).tolist()),
}
SETTLED = {"made-up names alone": {"header": ("yes",)}, "european": {"decimal": ("comma",)}}
SETTLED |= {writer: {"decimal": ("point",)} for writer in ("tabs", "tabs and index")}


@pytest.mark.parametrize("writer", WRITERS)
def test_random_tables_read_back_with_their_row_numbers(read, monkeypatch, writer):
    for seed in range(40):
        if seed == 20:  # what only long files meet
            monkeypatch.setattr(delimited, "BLOCK", 70)
            monkeypatch.setattr(numerals, "FEW_CELLS", 0)
        frame = random_frame(np.random.default_rng([seed, *writer.encode()]))
        content = WRITERS[writer](frame)
        fronts = read(content, skip_missing=True, **SETTLED.get(writer, {}))
        rows = np.flatnonzero(frame.notna().all(axis=1))
        assert fronts.rows[0].tolist() == rows.tolist(), content
        found = as_floats(fronts.sets[0], fronts.decimals)
        np.testing.assert_allclose(found, plain(frame.iloc[rows]), 1e-14, 1e-15)
