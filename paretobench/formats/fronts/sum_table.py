"""The CSV that `paretobench sum` writes."""

import functools
import itertools
from collections.abc import Callable, Iterator

import numpy as np

from paretobench.algorithms.many.witnesses import Witnesses, blocks, renumbered
from paretobench.formats.fronts.files import Fronts
from paretobench.formats.fronts.writer import format_rows, text_cell
from paretobench.primitives.types import LAST_EXACT_FLOAT, Array, Ints, Points


def plain_names(objectives: int) -> list[str]:
    return ["x", "y"] if objectives == 2 else [f"f{axis + 1}" for axis in range(objectives)]


def _cell_maker(of_row: Callable[[int], str]) -> Callable[[int], bytes]:
    return functools.cache(lambda row: f",{text_cell(of_row(row))}".encode(errors="replace"))


def _with_labels(text: bytes, rows: Ints, cells: list[Callable[[int], bytes]]) -> bytes:
    columns = []
    for cell, own in zip(cells, rows.T.tolist(), strict=True):
        known = {row: cell(row) for row in sorted({*own})}  # a column of text is read in order
        columns.append(map(known.__getitem__, own))
    lines = zip(text.splitlines(), *columns, strict=True)
    return b"".join(b"".join(line) + b"\n" for line in lines)


def _columns(fronts: Fronts, points: Points) -> list[Array]:
    """Beside floats, a column that holds whole numbers in every set is one of integers."""
    columns: list[Array] = [*points.T]
    for axis, column in enumerate(columns if points.dtype.kind == "f" else ()):
        places = fronts.decimals[axis]
        own = itertools.chain([column], (each[:, axis] for each in fronts.sets if not places))
        if not any((values % 1).any() or (abs(values) > LAST_EXACT_FLOAT).any() for values in own):
            columns[axis] = column.astype(np.int64)
        elif places:
            columns[axis] = column / 10.0**places
    return columns


def csv_of(
    fronts: Fronts, points: Points, witnesses: Witnesses | None, *, names: bool, rows: bool
) -> Iterator[bytes]:
    """The objectives; then, for each set, its row if `rows`; then its label if there are any.

    The sets of a long table give their names to their labels, or else to their rows.
    """
    numbers, plain = range(1, len(fronts.sets) + 1), plain_names(points.shape[1])
    header = [text_cell(own or name) for own, name in zip(fronts.names, plain, strict=False)]
    header = header if names and header else plain
    of_rows, of_labels = ([f"{word}_{number}" for number in numbers] for word in ("row", "label"))
    if fronts.groups:
        of_labels = [*map(text_cell, fronts.groups)]
        of_rows = (
            [text_cell(f"row_{name}") for name in fronts.groups] if fronts.row_labels else of_labels
        )
    header += of_rows * rows + of_labels * bool(fronts.row_labels)
    yield f"{','.join(header)}\n".encode(errors="replace")
    columns = _columns(fronts, points)
    witnesses = renumbered(witnesses, fronts.rows)
    if witnesses is None:
        yield from format_rows(columns, fronts.decimals, ",")
        return
    cells, start = [_cell_maker(each.of_row) for each in fronts.row_labels], 0
    for block in blocks(witnesses):
        own, start = [each[start : start + len(block)] for each in columns], start + len(block)
        chosen = list(block.T) if rows else []
        text = format_rows([*own, *chosen], [*fronts.decimals, *[0] * len(chosen)], ",")
        yield from [_with_labels(b"".join(text), block, cells)] if cells else text
