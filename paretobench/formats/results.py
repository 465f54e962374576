"""Result tables: CSV, one line per instance and setting. docs/formats.md lists the columns."""

import contextlib
import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from paretobench.errors import InputError, unknown
from paretobench.formats import streams
from paretobench.formats.result_dialects import NAMED, records_of, respelt, restored

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 4
ADDED_IN = {"route": 2, "optimum_error": 3, "reference_seconds": 4}
"""The columns that older formats lack."""
STATUSES = ("ok", "timeout", "memory", "error", "wrong", "skipped", "unsupported")
COLUMNS = (
    *("instance", "family", "n_p", "n_q", "algo", "mode", "t"),
    *("scale", "prime", "alpha", "beta", "inner", "status"),
    *("repeats", "batch", "seconds", "seconds_median", "seconds_std", "peak_bytes"),
    *("output_size", "exact_size", "delta", "optimum_error", "gamma", "pruned_ratio"),
    *("message", "checked", "reference", "reference_seconds", "timeout", "memory_limit", "budget"),
    *("n", "variant", "network", "seed", "instance_digest", "config", "experiment"),
    *("code_version", "solver_version", "host", "cpu", "core"),
    *("python", "numpy", "numba", "flint", "route", "points"),
    "format_version",  # last, so that a row that was cut off anywhere lacks it
)
TEXT_COLUMNS = {
    *("instance", "family", "algo", "mode", "inner", "status", "message", "checked", "reference"),
    *("variant", "network", "instance_digest", "config", "experiment", "code_version"),
    *("solver_version", "host", "cpu", "python", "numpy", "numba", "flint", "route", "points"),
}
HEADERS = [
    ",".join(name for name in COLUMNS if ADDED_IN.get(name, 1) <= version) + "\n"
    for version in range(1, FORMAT_VERSION + 1)
]
HEADER = HEADERS[-1]

Row = dict[str, Any]
"""Values by column. A missing number is None and a missing text is ""."""

_FORMULA = re.compile(r"\s*[=+\-@']")
_CONTROL = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029\ud800-\udfff]")


def escape_cell(value: object) -> object:
    """Text on one line, and behind an apostrophe where a spreadsheet would run it."""
    if not isinstance(value, str):
        return value
    text = value if value.isprintable() else _CONTROL.sub(" ", value)
    return "'" + text if _FORMULA.match(text) else text


def format_row(row: Mapping[str, Any]) -> str:
    """One line of a result file."""
    line = io.StringIO()
    cells = [escape_cell(row.get(name)) for name in COLUMNS]
    csv.writer(line, lineterminator="\n").writerow([*cells[:-1], FORMAT_VERSION])
    return line.getvalue()


def _unescaped(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell, 1) else cell


def _value(name: str, cell: str) -> Any:
    if name in TEXT_COLUMNS:
        return _unescaped(cell)
    if not cell:
        return None
    if cell.isdecimal():
        return int(cell)
    with contextlib.suppress(ValueError):
        if 0 <= float(cell) < math.inf:
            return float(cell)
    raise InputError(f"{name} should be a number from 0, not {cell[:40]!r}")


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
    with (
        path.open("rb") as raw,
        streams.unpacked(raw, path) as stream,
        io.TextIOWrapper(stream, streams.encoding_of(stream.peek(4)), "replace", "") as text,
    ):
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


def _is_sound(table: "pd.DataFrame", numbers: Iterable[str]) -> bool:
    return bool(
        table["format_version"].isin(range(1, FORMAT_VERSION + 1)).all()
        and table["status"].isin(STATUSES).all()
        and all(respelt(n, cell) == cell for n in NAMED for cell in table[n].unique())
        and table["seconds"][table["status"].eq("ok")].notna().all()
        and not any((table[name].lt(0) | table[name].eq(math.inf)).any() for name in numbers)
    )


def _table(path: Path) -> "pd.DataFrame":
    """pandas reads a sound file ten times faster; `read_saved_rows` decides about any other."""
    import pandas as pd

    types: dict[Any, Any] = {name: str if name in TEXT_COLUMNS else float for name in COLUMNS}
    empty = {name: [""] for name in COLUMNS if name not in TEXT_COLUMNS}
    with opened(path) as lines:
        header = next(lines, "")
        text = "".join([header, *lines]) if header in HEADERS else ""
    with contextlib.suppress(ValueError):
        table = pd.read_csv(io.StringIO(text), dtype=types, keep_default_na=False, na_values=empty)
        lacking = {
            name: "" if name in TEXT_COLUMNS else math.nan for name in COLUMNS if name not in table
        }
        if isinstance(table.index, pd.RangeIndex) and _is_sound(table.assign(**lacking), empty):
            table = table.assign(**lacking)[list(COLUMNS)].astype(types)
            for name in TEXT_COLUMNS:
                if any(cell[:1] == "'" for cell in table[name].unique()):
                    table[name] = table[name].map(_unescaped)
            return table
    return pd.DataFrame(list(read_saved_rows(path)), columns=list(COLUMNS)).astype(types)


def read_results(paths: Iterable[str | Path]) -> "pd.DataFrame":
    """All rows of one or more .csv, .csv.gz and .csv.xz files, under COLUMNS.

    A missing text is "". Numbers are float64, NaN where missing.
    """
    import pandas as pd

    return pd.concat([_table(Path(path)) for path in paths], ignore_index=True)
