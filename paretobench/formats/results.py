"""Result tables: CSV, one line per instance and setting. docs/results.md lists the columns."""

import codecs
import csv
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from paretobench.errors import InputError, unknown

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
STATUSES = ("ok", "timeout", "memory", "error", "wrong", "skipped", "unsupported")
COLUMNS: dict[str, type] = {
    **{"instance": str, "family": str, "n_p": int, "n_q": int, "algo": str, "mode": str},
    **{"t": float, "scale": int, "prime": int, "alpha": float, "beta": float, "inner": str},
    **{"status": str, "repeats": int, "batch": int},
    **{"seconds": float, "seconds_median": float, "seconds_std": float},
    **{"output_size": int, "exact_size": int, "delta": float},
    **{"gamma": float, "pruned_ratio": float, "peak_bytes": int},
    **{"message": str, "checked": str, "reference": str, "timeout": float, "memory_limit": int},
    **{"n": int, "variant": str, "network": str, "seed": int, "instance_digest": str},
    **{"config": str, "experiment": str, "code_version": str, "solver_version": str},
    **{"host": str, "cpu": str, "core": int},
    **{"python": str, "numpy": str, "numba": str, "flint": str, "points": str},
    "format_version": int,  # last, so that a row that was cut off anywhere lacks it
}
HEADER = ",".join(COLUMNS) + "\n"

Row = dict[str, Any]
"""Values by column. A missing number is None and a missing text is ""."""

_FORMULA = re.compile(r"\s*[=+\-@']")
_CONTROL = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029\ud800-\udfff]")
_DECOMPRESS = {b"\x1f\x8b": gzip.decompress, b"\xfd7": lzma.decompress}


def _cell(value: object) -> object:
    """Text on one line, and behind an apostrophe where a spreadsheet would run it."""
    if not isinstance(value, str):
        return value
    text = value if value.isprintable() else _CONTROL.sub(" ", value)
    return "'" + text if _FORMULA.match(text) else text


def format_row(row: Mapping[str, Any]) -> str:
    """One line of a result file."""
    line = io.StringIO()
    cells = [_cell(row.get(name)) for name in COLUMNS]
    csv.writer(line, lineterminator="\n").writerow([*cells[:-1], FORMAT_VERSION])
    return line.getvalue()


def _value(name: str, cell: str) -> Any:
    kind = COLUMNS[name]
    if kind is str:
        return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell, 1) else cell
    if not cell:
        return None
    if cell.isdecimal():
        return int(cell)
    try:
        return float(cell)
    except ValueError:
        raise InputError(f"{name} should be a number, not {cell[:40]!r}") from None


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


def parse_rows(data: bytes, path: Path) -> list[Row]:
    """The rows in the bytes of the result file at `path`, which may be compressed."""
    try:
        data = _DECOMPRESS.get(data[:2], bytes)(data)
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except (EOFError, OSError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"{path}: the compressed file is truncated or damaged") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{path}: not a result file: it is not UTF-8 text") from error
    csv.field_size_limit(2**31 - 1)  # for `points`
    reader = csv.reader(io.StringIO(text, newline=""))
    header = next(reader, [])
    if "format_version" not in header:
        raise InputError(
            f"{path}: not a result file: its first line names no column format_version "
            "between commas"
        )
    try:
        return [_row(header, cells) for cells in reader if any(cells)]
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from error


def read_results(paths: Iterable[str | Path]) -> "pd.DataFrame":
    """All rows of the given .csv, .csv.gz and .csv.xz files, under COLUMNS.

    A missing text is "". Numbers are float64, NaN where missing.
    """
    import pandas as pd

    rows = [row for path in map(Path, paths) for row in parse_rows(path.read_bytes(), path)]
    types = {name: str if kind is str else float for name, kind in COLUMNS.items()}
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(types)
