"""The two objectives of one front file, from text or from .npy."""

import contextlib
import io
import re
from dataclasses import dataclass, field

import numpy as np

from paretobench.errors import InputError, unknown
from paretobench.formats.fronts_layout import Layout, find_layout, split_cells
from paretobench.formats.fronts_numbers import Column, binary_column, parse_columns
from paretobench.formats.fronts_text import Lines, decode, name_of, read_bytes, split_lines

_MAXIMIZED = re.compile(
    r"maximi[sz]|[(\[]max[)\]]|(^|[=:]\s*)((min|max)[\s,;]+)?max([\s,;]+min)?$", re.I
)
_TOTAL = re.compile(r"\W*(grand total|total|sum|mean|average)\W*[,;\s][-\d]", re.I)


@dataclass
class Table:
    """What one file holds."""

    name: str
    columns: list[Column] = field(default_factory=list)
    names: tuple[str, ...] = ()
    """Those of the two objectives, if the file has a header."""
    gaps: dict[int, int] = field(default_factory=dict)
    """The rows that follow an empty or comment line, with their line numbers."""
    maximized: str = ""
    """The place and text of a header line that speaks of maximising."""
    lacks: str = ""
    """Why --columns does not apply, if the file was read without it."""
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.columns[0].digits)


def _column_number(key: str, names: list[str], width: int) -> int:
    if re.fullmatch(r"[0-9]{1,9}", key) and (1 <= int(key) <= width or key not in names):
        if not 1 <= int(key) <= width:
            raise InputError(f"no column {key}: they count from 1 to {width}")
        return int(key) - 1
    found = [c for c, name in enumerate(names) if name == key]
    found = found or [c for c, name in enumerate(names) if name.casefold() == key.casefold()]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(f"{len(found)} columns are called {key!r}; give --columns by number")
    if not names:
        raise InputError(f"no header names a column {key!r}; give --columns by number, from 1")
    raise InputError(unknown("column", key, filter(None, names)))


def _listed(columns: list[int], names: list[str]) -> str:
    shown = [f"{c + 1} {names[c]!r}" if names else str(c + 1) for c in columns[:8]]
    return ", ".join(shown + ["..."] * (len(columns) > 8))


def _objectives(table: Table, layout: Layout, wanted: tuple[str, str] | None) -> list[int]:
    """The two columns to read: the wanted ones, or else the only two that hold numbers."""
    names, numeric = layout.names, layout.numeric
    if wanted:
        try:
            first, second = (
                _column_number(k, names, max(layout.width, len(names))) for k in wanted
            )
        except InputError as error:
            # A plain file may go with a wide table; read_fronts checks that one has the columns.
            table.lacks = f"{table.name}: {error}"
            if len(numeric) != 2 or {*map(str.casefold, wanted)} & {*map(str.casefold, names)}:
                raise InputError(table.lacks) from None
        else:
            if first == second:
                raise InputError(f"{table.name}: --columns names column {first + 1} twice")
            return [first, second]
    if len(numeric) < 2:
        raise InputError(
            f"{table.name}: column 1 looks like a row index, which leaves one objective; "
            "--columns 1,2 takes it as the other"
        )
    if len(numeric) > 2:
        raise InputError(
            f"{table.name} has {len(numeric)} numeric columns ({_listed(numeric, names)}); "
            f"choose the two objectives by name or number, as in --columns "
            f"{numeric[0] + 1},{numeric[1] + 1}"
        )
    if max(layout.width, len(names)) > 2 or table.lacks:
        table.notes.append(f"{table.name}: the objectives are columns {_listed(numeric, names)}")
    return numeric


def _cells(rows: Lines, layout: Layout, chosen: list[int]) -> list[list[str]]:
    """The chosen columns. Only a row under a header may be short, and only of later cells."""
    if rows.texts:
        with contextlib.suppress(ValueError):  # uneven rows, for the loop below
            grid = np.loadtxt(
                rows.texts,
                object,
                comments=None,
                delimiter=layout.delimiter,
                quotechar='"',
                ndmin=2,
            )
            if grid.shape == (len(rows.texts), layout.width) and max(chosen) < layout.width:
                return [grid[:, c].tolist() for c in chosen]
    most = max(layout.width, len(layout.names))
    least = max(chosen) + 1 if layout.delimiter and layout.names else layout.width
    columns: list[list[str]] = [[], []]
    for index, line in enumerate(rows.texts):
        cells = split_cells(line, layout.delimiter)
        if not max(least, max(chosen) + 1) <= len(cells) <= most:
            raise InputError(
                f"{rows.at(index)}: expected {most} values, found {len(cells)}: {line[:60]!r}"
            )
        for column, c in zip(columns, chosen, strict=True):
            column.append(cells[c])
    return columns


def _rows(lines: Lines, layout: Layout) -> Lines:
    """The lines below the header, but for its repetitions where files were joined."""
    texts, numbers = lines.texts[layout.start :], lines.numbers[layout.start :]
    if layout.start and layout.names and (header := lines.texts[layout.start - 1]) in texts:
        numbers = numbers[[text != header for text in texts]]
        texts = [text for text in texts if text != header]
    return Lines(lines.name, texts, numbers, {})


def _check_ends(lines: Lines, layout: Layout, rows: int) -> None:
    """Refuse a count above the rows that does not match, and a spreadsheet's total below them."""
    if rows and _TOTAL.match(lines.texts[-1]):
        raise InputError(f"{lines.at(-1)} looks like a total, not a point; delete or rename it")
    counts = [count.removesuffix(".0") for count in layout.counts.values()]
    if counts and str(rows) not in counts:
        raise InputError(
            f"{lines.at(max(layout.counts))}: the single number {counts[-1]} is not the count of "
            f"the {rows} rows below; if no row or value is missing, put # before it"
        )


def _maximized(lines: Lines, layout: Layout) -> str:
    above = zip(lines.numbers[: layout.start].tolist(), lines.texts, strict=False)
    for number, text in sorted([*lines.comments.items(), *above]):
        if _MAXIMIZED.search(text):
            return f"{lines.name}, line {number}: {text[:60]!r}"
    return ""


def _doubts(rows: Lines, layout: Layout, cells: list[list[str]], decimal: str | None) -> list[str]:
    """Remarks on what has a usual reading, which was taken, and a rare second one."""
    doubts = []
    like_pandas = rows.texts[:1] == ["0,1"] and not layout.names and len(rows.texts) > 2
    if like_pandas and all(re.fullmatch(r"\s*[1-9][\d.]*", y) for y in cells[1]):
        doubts.append(f"{rows.at(0)}: 0,1 is read as a point; delete it if it is a header")
    if layout.delimiter == ";" and not decimal:
        dotted = (cell for column in cells for cell in column if not cell.strip("-").isdigit())
        first = next(dotted, "")
        thousands = re.compile(r"-?[1-9]\d{0,2}\.\d{3}").fullmatch
        if thousands(first) and all(map(thousands, dotted)):
            doubts.append(
                f"{rows.name}: {first} is read with a decimal point; "
                f"--decimal comma reads it as {first.replace('.', '')}"
            )
    return doubts


def _text_table(lines: Lines, wanted: tuple[str, str] | None, decimal: str | None) -> Table:
    table = Table(lines.name)
    layout = find_layout(lines, wanted)
    rows = _rows(lines, layout)
    chosen = _objectives(table, layout, wanted if rows.texts else None)
    cells = _cells(rows, layout, chosen)
    table.columns = parse_columns(cells, decimal, rows.at)
    _check_ends(lines, layout, len(table))
    table.names = tuple(layout.names[c] for c in chosen) if layout.names else ()
    after_gaps = np.flatnonzero(np.diff(rows.numbers) > 1) + 1
    table.gaps = dict(zip(after_gaps.tolist(), rows.numbers[after_gaps].tolist(), strict=True))
    table.maximized = _maximized(lines, layout)
    table.notes += _doubts(rows, layout, cells, decimal)
    if (title := layout.title) is not None:
        table.notes.append(f"{lines.at(title)}: {lines.texts[title][:60]!r} is skipped as a title")
    return table


def _npy_table(content: bytes, name: str, wanted: tuple[str, str] | None) -> Table:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # a damaged header fails in the tokenizer, the parser or NumPy
        raise InputError(f"{name}: the .npy file is damaged, or holds Python objects") from error
    names = list(array.dtype.names or ())
    if array.size == 0:
        names, array = [], np.empty((0, 2), dtype=np.int64)
    if array.ndim != (1 if names else 2) or (len(names) or array.shape[1]) < 2:
        raise InputError(f"{name} has shape {array.shape}, but points need (n, 2)")
    columns = [array[each] for each in names] if names else list(array.T)
    numeric = [c for c, each in enumerate(columns) if each.dtype.kind in "iuf" and each.ndim == 1]
    if len(numeric) < 2:
        raise InputError(f"{name} holds {array.dtype}, not real numbers")
    table = Table(name)
    layout = Layout(None, 0, len(columns), numeric, names)
    chosen = _objectives(table, layout, wanted if array.size else None)
    for c in chosen:
        if c not in numeric:
            raise InputError(f"{name}: column {c + 1} does not hold real numbers")
        for row in np.flatnonzero(~np.isfinite(columns[c]))[:1]:
            raise InputError(f"{name}, row {row}: {columns[c][row]} is not a finite number")
    table.columns = [binary_column(columns[c]) for c in chosen]
    table.names = tuple(names[c] for c in chosen) if names else ()
    return table


def read_table(path: str, wanted: tuple[str, str] | None, decimal: str | None) -> Table:
    """Read one file, taking the `wanted` columns and, where it is in doubt, this `decimal` mark."""
    content, name = read_bytes(path), name_of(path)
    if content.startswith(np.lib.format.MAGIC_PREFIX):
        return _npy_table(content, name, wanted)
    return _text_table(split_lines(decode(content, name), name), wanted, decimal)
