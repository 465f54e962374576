"""Doubts about the top of a table: words of maximising, and a first line that may be no point.

The other rows judge that line. A real point neither dominates them nor is dominated by them.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from paretobench.core.tables.cells import is_number
from paretobench.core.tables.table import Table
from paretobench.errors import InputError
from paretobench.formats.fronts.shape import Shape

MAXIMIZED = re.compile(
    r"maximi[sz]|[(\[]max[)\]]|(^|[=:]\s*)((min|max)[\s,;]+)?max([\s,;]+min)?$", re.I
)
HIGHER = re.compile(
    r"[↑▲⬆⇑]|\\uparrow|(high|larg|great|bigg)er\W+(is\W+|the\W+)?better|more is better", re.I
)
MADE_UP = "made-up column names"
SIZES = "the numbers of rows and columns"
_MANY_ROWS = 10
"""From here, what the rows show is no coincidence."""


class Doubt(NamedTuple):
    """What else the line may be, and whether it is taken for that."""

    rival: str
    skipped: bool


def watch_for_maximising(table: Table, number: int, text: str, *, is_header: bool = False) -> None:
    """In a header, an arrow and the like count only over an objective, which is not known yet."""
    if not table.maximized and (MAXIMIZED.search(text) or (HIGHER.search(text) and not is_header)):
        table.maximized = f"{table.at_line(number)}: {text[:60]!r}"


def counts_up(cells: list[str], start: int = 0) -> bool:
    """Whether the cells are 0, 1, 2 and so on."""
    return cells == [str(start + c) for c in range(len(cells))]


def _point(cells: list[str]) -> list[float] | None:
    try:
        return [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        return None


def _clashing(first: list[str], rows: list[list[str]], maximize: tuple[bool, bool]) -> float:
    """The share of the rows that cannot be on one front with the first."""
    x, y = map(float, first)
    sign = 1 if maximize[0] == maximize[1] else -1
    points = list(filter(None, map(_point, rows)))
    return sum(sign * (u - x) * (v - y) >= 0 for u, v in points) / max(1, len(points))


def _spells_whole_numbers_as_floats(rows: list[list[str]]) -> bool:
    """Then the same writer would not have made a bare 0 or 1 of a value."""
    return any(
        any(re.fullmatch(r"-?\d+[.,]0+", cell) for cell in column)
        and not any(cell.lstrip("-").isdigit() for cell in column)
        for column in zip(*rows, strict=True)
    )


def _undecided(place: str, line: str, rival: str) -> InputError:
    return InputError(
        f"{place}: {line[:60]!r} could be a point or {rival}; "
        "--header yes skips it, --header no reads it as a point"
    )


def judge_first_line(
    line: str,
    below: list[str],
    shape: Shape,
    maximize: tuple[bool, bool],
    count_rows: Callable[[], int],
    place: str,
) -> Doubt | None:
    """The doubt about a first line of numbers, given a sample of those `below` it."""
    cells = shape.cells(line)
    first, rows = shape.at_numbers(cells), [shape.at_numbers(shape.cells(each)) for each in below]
    if not rows or not all(map(str.isdecimal, first)):
        return None
    if line.count('"') == 2 * len(cells) and not any(
        f'"{cell}"' in text for text, row in zip(below, rows, strict=True) for cell in row
    ):
        return Doubt("column names", skipped=True)
    if len(first[0]) == 4 and first[0][:2] in ("19", "20") and counts_up(first, int(first[0])):
        return Doubt("a header of years", skipped=False)
    if len(first) > 2:
        if not counts_up(first):
            return Doubt(MADE_UP, skipped=False) if counts_up(first, 1) else None
        return Doubt(MADE_UP, skipped=not counts_up([first[0], *(row[0] for row in rows)]))
    if len(first) < 2 or any(len(cell) > 12 for cell in first):
        return None
    clashing = _clashing(first, rows, maximize)
    if counts_up(first):
        like_pandas = shape.delimiter is not None and shape.filled == 2
        sure = clashing == 1 and like_pandas and len(rows) > 1
        if sure or (clashing and _spells_whole_numbers_as_floats(rows)):
            return Doubt(MADE_UP, skipped=True)
        if not clashing and shape.delimiter is None and len(rows) >= _MANY_ROWS:
            return None  # how reference fronts are published
        if clashing > 0.5:
            raise _undecided(place, line, MADE_UP)
        return Doubt(MADE_UP, skipped=False)
    if shape.filled == 2 and "2" in first and sorted([2, count_rows()]) == sorted(map(int, first)):
        return _judge_sizes(first, rows, clashing, _undecided(place, line, SIZES))
    return Doubt(MADE_UP, skipped=False) if counts_up(first, 1) and clashing == 1 else None


def _judge_sizes(
    first: list[str], rows: list[list[str]], clashing: float, undecided: InputError
) -> Doubt:
    whole = all(cell.lstrip("-").isdigit() for row in rows for cell in row if is_number(cell))
    xs = [point[0] for point in filter(None, map(_point, [first, *rows]))]
    in_line = not clashing and xs in (sorted(xs), sorted(xs, reverse=True))
    if first[1] != "2" or len(rows) == 1 or (whole and in_line):
        return Doubt(SIZES, skipped=False)
    if len(rows) > 2 and (clashing == 1 or not whole or len(rows) >= _MANY_ROWS):
        return Doubt(SIZES, skipped=True)
    if clashing == 1 or (clashing and len(rows) > 2):
        raise undecided
    return Doubt(SIZES, skipped=False)
