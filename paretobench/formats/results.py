"""Result tables: CSV, one line per instance and setting. docs/formats.md lists the columns."""

import codecs
import contextlib
import csv
import gzip
import io
import lzma
import math
import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from paretobench.errors import InputError, unknown

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
STATUSES = ("ok", "timeout", "memory", "error", "wrong", "skipped", "unsupported")
COLUMNS = (
    *("instance", "family", "n_p", "n_q", "algo", "mode", "t"),
    *("scale", "prime", "alpha", "beta", "inner", "status"),
    *("repeats", "batch", "seconds", "seconds_median", "seconds_std", "peak_bytes"),
    *("output_size", "exact_size", "delta", "gamma", "pruned_ratio"),
    *("message", "checked", "reference", "timeout", "memory_limit", "budget"),
    *("n", "variant", "network", "seed", "instance_digest", "config", "experiment"),
    *("code_version", "solver_version", "host", "cpu", "core"),
    *("python", "numpy", "numba", "flint", "points"),
    "format_version",  # last, so that a row that was cut off anywhere lacks it
)
TEXT_COLUMNS = {
    *("instance", "family", "algo", "mode", "inner", "status", "message", "checked", "reference"),
    *("variant", "network", "instance_digest", "config", "experiment", "code_version"),
    *("solver_version", "host", "cpu", "python", "numpy", "numba", "flint", "points"),
}
HEADER = ",".join(COLUMNS) + "\n"

Row = dict[str, Any]
"""Values by column. A missing number is None and a missing text is ""."""

_FORMULA = re.compile(r"\s*[=+\-@']")
_CONTROL = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029\ud800-\udfff]")
_OPENERS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7": lzma.open}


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
    if _value("format_version", cell) != FORMAT_VERSION:
        raise InputError(
            f"result format {cell}, but this paretobench reads format {FORMAT_VERSION}; upgrade it"
        )


def _row(header: list[str], cells: list[str]) -> Row:
    if len(cells) != len(header):
        cause = "is cut off" if len(cells) < len(header) else "is too long"
        raise InputError(f"the row {cause}: {len(cells)} cells under {len(header)} columns")
    named = dict(zip(header, cells, strict=True))
    _check_version(named["format_version"])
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
def _opened(path: Path, errors: str = "strict") -> Iterator[TextIO]:
    with path.open("rb") as file:
        start = file.read(2)
    encoding = "utf-16" if start in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"
    try:
        with _OPENERS.get(start, open)(
            path, "rt", encoding=encoding, newline="", errors=errors
        ) as text:
            yield text
    except (EOFError, gzip.BadGzipFile, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"{path}: the compressed file is truncated or damaged") from error
    except UnicodeError as error:
        raise InputError(f"{path}: not a result file: it is not UTF-8 text") from error


def read_rows(path: Path, *, whole_lines_only: bool = False) -> Iterator[Row]:
    """The rows of one result file, one at a time. Loads no pandas."""
    csv.field_size_limit(2**31 - 1)  # for `points`
    with _opened(path, "replace" if whole_lines_only else "strict") as text:  # a cut character
        reader = csv.reader(line for line in text if line[-1] == "\n" or not whole_lines_only)
        header = next(filter(any, reader), [])
        if "format_version" not in header:
            raise InputError(
                f"{path}: not a result file: its first line is not comma-separated column names, "
                "format_version among them"
            )
        try:
            yield from (_row(header, cells) for cells in reader if any(cells))
        except (InputError, csv.Error) as error:
            raise InputError(f"{path}, line {reader.line_num}: {error}") from error


def _is_sound(table: "pd.DataFrame", numbers: Iterable[str]) -> bool:
    return bool(
        table["format_version"].eq(FORMAT_VERSION).all()
        and table["status"].isin(STATUSES).all()
        and table["seconds"][table["status"].eq("ok")].notna().all()
        and not any((table[name].lt(0) | table[name].eq(math.inf)).any() for name in numbers)
    )


def _table(path: Path) -> "pd.DataFrame":
    """pandas reads a sound file ten times faster; `read_rows` decides about any other."""
    import pandas as pd

    types: dict[Any, Any] = {name: str if name in TEXT_COLUMNS else float for name in COLUMNS}
    empty = {name: [""] for name in COLUMNS if name not in TEXT_COLUMNS}
    with contextlib.suppress(ValueError, KeyError), _opened(path) as text:
        table = pd.read_csv(text, dtype=types, keep_default_na=False, na_values=empty)[
            list(COLUMNS)
        ]
        if _is_sound(table, empty):
            for name in TEXT_COLUMNS:
                if any(cell[:1] == "'" for cell in table[name].unique()):
                    table[name] = table[name].map(_unescaped)
            return table
    return pd.DataFrame(list(read_rows(path)), columns=list(COLUMNS)).astype(types)


def read_results(paths: Iterable[str | Path]) -> "pd.DataFrame":
    """All rows of one or more .csv, .csv.gz and .csv.xz files, under COLUMNS.

    A missing text is "". Numbers are float64, NaN where missing.
    """
    import pandas as pd

    return pd.concat([_table(Path(path)) for path in paths], ignore_index=True)
