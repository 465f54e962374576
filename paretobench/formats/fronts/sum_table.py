"""The CSV that `paretobench sum` writes."""

import functools
from collections.abc import Callable, Iterator

from paretobench.algorithms.many.witnesses import Witnesses, blocks, renumbered
from paretobench.formats.fronts.files import Fronts
from paretobench.formats.fronts.writer import format_rows, text_cell
from paretobench.primitives.types import Ints, Points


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


def csv_of(
    fronts: Fronts, points: Points, witnesses: Witnesses | None, *, names: bool, rows: bool
) -> Iterator[bytes]:
    """The objectives; then, for each set, its row if `rows`; then its label if there are any."""
    numbers, plain = range(1, len(fronts.sets) + 1), plain_names(points.shape[1])
    header = [text_cell(own or name) for own, name in zip(fronts.names, plain, strict=False)]
    header = header if names and header else plain
    header += [f"row_{number}" for number in numbers if rows]
    header += [f"label_{number}" for number in numbers if fronts.row_labels]
    yield f"{','.join(header)}\n".encode(errors="replace")
    witnesses = renumbered(witnesses, fronts.rows)
    if witnesses is None:
        yield from format_rows(list(points.T), fronts.decimals, ",")
        return
    cells, start = [_cell_maker(each.of_row) for each in fronts.row_labels], 0
    for block in blocks(witnesses):
        own, start = points[start : start + len(block)], start + len(block)
        chosen = list(block.T) if rows else []
        text = format_rows([*own.T, *chosen], [*fronts.decimals, *[0] * len(chosen)], ",")
        yield from [_with_labels(b"".join(text), block, cells)] if cells else text
