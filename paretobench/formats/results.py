"""Result tables: CSV, one line per instance and setting. docs/formats.md lists the columns."""

import contextlib
import csv
import functools
import io
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from paretobench.errors import InputError, unknown
from paretobench.formats.result_dialects import NAMED, records_of, respelt, restored
from paretobench.tables import streams

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 6
ADDED_IN = {"route": 2, "optimum_error": 3, "reference_seconds": 4}
ADDED_IN |= dict.fromkeys(["params", "samples", "unfinished", "nodes"], 5)
ADDED_IN |= dict.fromkeys(["terms", "cpu_seconds", "fast_fft"], 6)
"""The columns that older formats lack."""
STATUSES = ("ok", "timeout", "memory", "error", "wrong", "skipped", "unsupported")
COLUMNS = (
    *("instance", "family", "n_p", "n_q", "algo", "mode", "t"),
    *("scale", "prime", "alpha", "beta", "inner", "terms", "params", "status", "unfinished"),
    *("repeats", "batch", "seconds", "seconds_median", "seconds_std", "cpu_seconds"),
    *("samples", "peak_bytes"),
    *("output_size", "exact_size", "delta", "optimum_error", "gamma", "pruned_ratio"),
    *("message", "checked", "reference", "reference_seconds", "timeout", "memory_limit", "budget"),
    *("n", "variant", "network", "nodes", "seed", "instance_digest", "config", "experiment"),
    *("code_version", "solver_version", "host", "cpu", "core"),
    *("python", "numpy", "numba", "flint", "fast_fft", "route", "points"),
    "format_version",  # last, so that a row that was cut off anywhere lacks it
)
TEXT_COLUMNS = {
    *("instance", "family", "algo", "mode", "inner", "status", "message", "checked", "reference"),
    *("variant", "network", "instance_digest", "config", "experiment", "code_version"),
    *("solver_version", "host", "cpu", "python", "numpy", "numba", "flint", "route", "points"),
    *("terms", "params", "samples"),
}
HEADERS = [
    ",".join(name for name in COLUMNS if ADDED_IN.get(name, 1) <= version) + "\n"
    for version in range(1, FORMAT_VERSION + 1)
]
HEADER = HEADERS[-1]

Row = dict[str, Any]
"""Values by column. A missing number is None and a missing text is ""."""

ROWS_AT_ONCE = 100_000
_TYPES: dict[Any, Any] = {name: str if name in TEXT_COLUMNS else float for name in COLUMNS}
_FORMULA = re.compile(r"\s*[=+\-@']")
_NEEDS_QUOTES = re.compile(r'[",;\r\n]')
_CONTROL = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029\ud800-\udfff]")


def escape_cell(value: object) -> object:
    """Text on one line, and behind an apostrophe where a spreadsheet would run it."""
    if not isinstance(value, str):
        return value
    text = value if value.isprintable() else _CONTROL.sub(" ", value)
    return "'" + text if _FORMULA.match(text) else text


def csv_line(cells: Iterable[object]) -> str:
    """A line of CSV. Cells with a semicolon are quoted too, as some spreadsheets split there."""
    texts = ("" if cell is None else str(cell) for cell in cells)
    quoted = ('"' + t.replace('"', '""') + '"' if _NEEDS_QUOTES.search(t) else t for t in texts)
    return ",".join(quoted) + "\n"


def format_row(row: Mapping[str, Any]) -> str:
    """One line of a result file."""
    return csv_line([*(escape_cell(row.get(name)) for name in COLUMNS[:-1]), FORMAT_VERSION])


def read_samples(cell: str) -> list[float]:
    """The seconds in a cell of the column `samples`."""
    return [_value("a sample", word) for word in cell.split()]


def sample_columns(samples: Iterable[float]) -> Row:
    """The columns of one sample or more. Five digits are far below the noise."""
    words = [f"{sample:.5g}" for sample in samples]
    values, count = sorted(map(float, words)), len(words)
    mean = sum(values) / count
    median = (values[count // 2] + values[(count - 1) // 2]) / 2
    squares = sum((value - mean) ** 2 for value in values)
    return {
        "repeats": count,
        "samples": " ".join(words),
        "seconds": float(f"{mean:.5g}"),
        "seconds_median": float(f"{median:.5g}"),
        "seconds_std": float(f"{math.sqrt(squares / (count - 1)):.3g}") if count > 1 else None,
    }


def unescaped(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell, 1) else cell


@functools.lru_cache(maxsize=1 << 12)
def _number(cell: str) -> float | None:
    if not cell:
        return None
    if cell.isdecimal():
        return int(cell)
    if not 0 <= float(cell) < math.inf:
        raise ValueError
    return float(cell)


def _value(name: str, cell: str) -> Any:
    try:
        return unescaped(cell) if name in TEXT_COLUMNS else _number(cell)
    except ValueError:
        raise InputError(f"{name} should be a number from 0, not {cell[:40]!r}") from None


def _check_version(cell: str) -> None:
    if not cell:
        raise InputError("the row is cut off")
    if _value("format_version", cell) not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"result format {cell}, but this paretobench reads up to {FORMAT_VERSION}; upgrade it"
        )


def _row(header: list[str], cells: list[str]) -> Row:
    if len(cells) != len(header):
        cause = "is cut off" if len(cells) < len(header) else "is too long"
        raise InputError(f"the row {cause}: {len(cells)} cells under {len(header)} columns")
    named = dict(zip(header, cells, strict=True))
    _check_version(named["format_version"])
    version = _value("format_version", named["format_version"])
    named = {name: "" for name, since in ADDED_IN.items() if version < since} | named
    try:
        row = {name: _value(name, named[name]) for name in COLUMNS}
    except KeyError as error:
        raise InputError(f"the column {error} is missing") from None
    if row["status"] not in STATUSES:
        raise InputError(unknown("status", row["status"], STATUSES))
    if row["status"] == "ok" and row["seconds"] is None:
        raise InputError("the status is ok, but seconds is empty")
    return row


@contextlib.contextmanager
def opened(path: Path) -> Iterator[Iterator[str]]:
    """The lines of a result file. Bytes that are not of its encoding can only garble names."""
    with streams.open_text(path, newline="") as text:
        csv.field_size_limit(streams.LONGEST_DOCUMENT_LINE)  # for `points`
        yield streams.limited_lines(text, path, streams.LONGEST_DOCUMENT_LINE)


def _checked_rows(path: Path, records: Iterator[tuple[int, list[str]]]) -> Iterator[Row]:
    """The rows under the header that `records` starts with; each comes with its line."""
    line, header = next(records, (0, []))
    if "format_version" not in header:
        raise InputError(f"{path}: not a result file: no line names the column format_version")
    for line, cells in records:
        try:
            yield _row(header, cells)
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from error


def read_rows(path: Path, *, whole_lines_only: bool = False) -> Iterator[Row]:
    """The rows of a result file as `run` wrote it, one at a time. Loads no pandas."""
    with opened(path) as lines:
        whole = (line for line in lines if line[-1] == "\n" or not whole_lines_only)
        yield from _checked_rows(path, records_of(whole, ",", path))


def read_saved_rows(path: Path) -> Iterator[Row]:
    """The rows of a result file, also after a spreadsheet or R has saved it."""
    with opened(path) as lines:
        yield from _checked_rows(path, restored(lines, path, COLUMNS, TEXT_COLUMNS))


def _is_sound(table: "pd.DataFrame") -> bool:
    numbers = table.select_dtypes(float)
    return bool(
        table["format_version"].isin(range(1, FORMAT_VERSION + 1)).all()
        and table["status"].isin(STATUSES).all()
        and all(respelt(n, cell) == cell for n in NAMED for cell in table[n].unique())
        and table["seconds"][table["status"].eq("ok")].notna().all()
        and not (numbers.lt(0) | numbers.eq(math.inf)).any(axis=None)
    )


def _parsed(text: str) -> "pd.DataFrame | None":
    """A header and some lines as `run` wrote them; None if they are anything else."""
    import pandas as pd

    empty = {name: [""] for name in COLUMNS if name not in TEXT_COLUMNS}
    try:
        table = pd.read_csv(io.StringIO(text), dtype=_TYPES, keep_default_na=False, na_values=empty)
    except ValueError:
        return None
    lacking = {name: math.nan if name in empty else "" for name in COLUMNS if name not in table}
    table = table.assign(**lacking)[list(COLUMNS)].astype({name: _TYPES[name] for name in lacking})
    if not isinstance(table.index, pd.RangeIndex) or not _is_sound(table):
        return None
    for name in TEXT_COLUMNS:
        if table[name].str.startswith("'").any():
            table[name] = table[name].map(unescaped)
    return table


def read_tables(path: Path) -> Iterator["pd.DataFrame"]:
    """The rows of a file in one table or more, so that a large file is never in memory whole.

    pandas reads a sound file ten times faster; `read_saved_rows` decides about any other.
    """
    import pandas as pd

    done = 0
    with opened(path) as lines:
        header = next(lines, "")
        while header in HEADERS:
            some = list(itertools.islice(lines, ROWS_AT_ONCE))
            if done and not some:
                return
            if (table := _parsed("".join([header, *some]))) is None:
                break
            yield table
            if len(some) < ROWS_AT_ONCE:
                return
            done += len(table)
    rest = list(itertools.islice(read_saved_rows(path), done, None))
    yield pd.DataFrame(rest, columns=list(COLUMNS)).astype(_TYPES)


def read_results(paths: Iterable[str | Path]) -> "pd.DataFrame":
    """All rows of one or more .csv, .csv.gz and .csv.xz files, under COLUMNS.

    A missing text is "". Numbers are float64, NaN where missing.
    """
    import pandas as pd

    tables = (table for path in paths for table in read_tables(Path(path)))
    return pd.concat(tables, ignore_index=True)
