"""The CSV that `paretobench sum` writes."""

from collections.abc import Iterator, Sequence

import numpy as np

from paretobench.algorithms.many.witnesses import Witnesses, blocks
from paretobench.formats.points import format_row_numbers, format_rows, text_cell
from paretobench.primitives.types import LAST_EXACT_FLOAT, Array, Ints, Points
from paretobench.tables.fronts import Fronts, plain_names

_CELLS_AT_ONCE = 1 << 16


def _columns(fronts: Fronts, points: Points) -> list[Array]:
    """Beside floats, a column that is whole in its scale is written as one of integers."""
    if points.dtype.kind != "f":
        return [*points.T]
    columns = []
    for axis, (column, places) in enumerate(zip(points.T, fronts.decimals, strict=True)):
        values = column if places else np.append(column, fronts.sets.points[:, axis])
        if not (values % 1).any() and (abs(values) <= LAST_EXACT_FLOAT).all():
            columns.append(column.astype(np.int64))
        else:
            columns.append(column / 10.0**places)
    return columns


def _header(fronts: Fronts, *, names: bool, rows: bool) -> list[str]:
    """The sets of a long table give their names to their labels, or else to their rows."""
    header = plain_names(len(fronts.maximize))
    if names and fronts.names:
        header = [own or plain for own, plain in zip(fronts.names, header, strict=True)]
    sets: Sequence[object] = fronts.groups or range(1, len(fronts.sets) + 1)
    if rows:
        is_bare = fronts.groups and not fronts.row_labels
        header += fronts.groups if is_bare else [f"row_{name}" for name in sets]
    if fronts.row_labels:
        header += fronts.groups or [f"label_{number}" for number in sets]
    return header


def _label_lines(labels: Array, chosen: Ints) -> list[bytes]:
    """The cells of the chosen points' labels, joined for each solution."""
    texts = labels[chosen.ravel()].tolist()
    cell_of = {text: text_cell(text).encode(errors="replace") for text in set(texts)}
    cells, sets = [*map(cell_of.__getitem__, texts)], chosen.shape[1]
    return [b",".join(cells[start : start + sets]) for start in range(0, len(cells), sets)]


def csv_of(
    fronts: Fronts, points: Points, witnesses: Witnesses | None, *, names: bool, rows: bool
) -> Iterator[bytes]:
    """The objectives; then, for each set, its row if `rows`; then its label if there are any."""
    header = map(text_cell, _header(fronts, names=names, rows=rows))
    yield f"{','.join(header)}\n".encode(errors="replace")
    columns = _columns(fronts, points)
    if witnesses is None:
        yield from format_rows(columns, fronts.decimals, ",")
        return
    done, height = 0, max(1, _CELLS_AT_ONCE // len(fronts.sets))
    for block in blocks(witnesses):
        for start in range(0, len(block), height):
            chosen = block[start : start + height] + fronts.sets.starts[:-1]
            values = [column[done : done + len(chosen)] for column in columns]
            done += len(chosen)
            parts = [b"".join(format_rows(values, fronts.decimals, ",")).splitlines()]
            if rows:
                parts.append(format_row_numbers(fronts.rows.points[chosen]).splitlines())
            if fronts.row_labels:
                parts.append(_label_lines(fronts.row_labels.points, chosen))
            yield b"\n".join(map(b",".join, zip(*parts, strict=True))) + b"\n"
