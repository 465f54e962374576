"""Undoing what a spreadsheet or R does to a result file that it saves."""

import csv
import itertools
import re
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from paretobench.algorithms.registry import ALGORITHMS
from paretobench.errors import InputError
from paretobench.formats.config import MODES
from paretobench.formats.families import ALL_FAMILIES, COLLECTED

Record = tuple[int, list[str]]
"""The number of a line, and its cells."""

MOST_TITLE_LINES = 50
NAMED: dict[str, Collection[str]] = {
    "family": (*ALL_FAMILIES, COLLECTED, "own"),
    "algo": ALGORITHMS,
    "inner": ALGORITHMS,
    "mode": MODES,
}
"""The columns whose names of ours may come back in another letter case."""
_NOT_AVAILABLE = ("NA", "<NA>", "#N/A", "#NV", "N/A", "NaN", "nan", "NULL")


def records_of(
    lines: Iterable[str], delimiter: str, path: Path, above: int = 0
) -> Iterator[Record]:
    """The lines that hold something."""
    reader = csv.reader(lines, delimiter=delimiter)
    try:
        yield from ((above + reader.line_num, cells) for cells in reader if any(cells))
    except csv.Error as error:
        raise InputError(f"{path}, line {above + reader.line_num}: {error}") from error


def respelt(column: str, cell: str) -> str:
    """A name of ours in its own letter case, and any other as it is."""
    known = column == "status" or cell.lower() in NAMED.get(column, ())
    return cell.lower() if known else cell


def _name(cell: str) -> str:
    return re.sub(r"[ .-]", "_", cell.strip().lower())


def _from_header(lines: Iterator[str], path: Path) -> Iterator[Record]:
    for above, line in enumerate(itertools.islice(lines, MOST_TITLE_LINES)):
        for delimiter in ",;\t| " if "version" in line.lower() else "":
            _, cells = next(records_of([line], delimiter, path, above))
            if "format_version" in map(_name, cells) and len(cells) > 1:
                return records_of(itertools.chain([line], lines), delimiter, path, above)
    return iter(())


def _restore_numbers(rows: list[Record], places: list[int], path: Path) -> None:
    """Write every number with a decimal point and without grouping."""
    import numpy as np

    from paretobench.tables.grammar import parse_amount
    from paretobench.tables.numerals import decimal_mark
    from paretobench.tables.table import Table, TextColumn

    columns = [TextColumn([" ".join(cells[c].split()) for _, cells in rows]) for c in places]
    table = Table(str(path), columns, len(rows), lines=np.array([line for line, _ in rows]))
    mark = decimal_mark(table, range(len(columns)), None)
    for (_, cells), c in itertools.product(rows, places):
        amount = parse_amount(cells[c], mark)
        cells[c] = amount.numeral if amount and not amount.unit else cells[c].strip()


def restored(
    lines: Iterator[str], path: Path, columns: Collection[str], texts: Collection[str]
) -> Iterator[Record]:
    """The header and the rows as `run` would write them. `texts` are the columns of text."""
    records = _from_header(lines, path)
    line, cells = next(records, (0, []))
    header = [cell if _name(cell) in cells else _name(cell) for cell in cells]
    rows = [record for record in records if record[1] != cells]  # where files were joined
    if rows and all(len(cells) == len(header) + 1 and cells[-1] for _, cells in rows):
        header.insert(0, "")  # R leaves its row names without a name
    whole = [record for record in rows if len(record[1]) == len(header)]
    outside = header.index("solver_version") if "solver_version" in header else 0
    for _, cells in whole:
        for c, name in enumerate(header):
            if cells[c].strip() in _NOT_AVAILABLE and name not in ("instance", "algo"):
                cells[c] = ""
        for c, name in enumerate(header):
            if name != "algo" or not cells[outside]:
                cells[c] = respelt(name, cells[c])
    numbers = [c for c, name in enumerate(header) if name in columns and name not in texts]
    _restore_numbers(whole, numbers, path)
    return iter([(line, header), *rows])
