"""Front files as people save them: the one reader, and exact decimals across several files.

Decimals are handed on as integers. All sets share a power of ten for each coordinate, so the
integer sum is the exact decimal sum. Where that would pass int64, every set becomes float64.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np

from paretobench.errors import InputError
from paretobench.formats.fronts_numbers import INT64_MAX
from paretobench.formats.fronts_reading import STDIN, Reading, per_file
from paretobench.formats.fronts_sets import Part, split_sets
from paretobench.formats.fronts_table import Table, read_table
from paretobench.formats.fronts_writer import write_front
from paretobench.primitives.types import Floats, Points

__all__ = ["Fronts", "Reading", "as_floats", "read_fronts", "read_points", "write_front"]

_LAST_EXACT_FLOAT = 2**53
_ROUNDED = (
    "the numbers have too many digits to add exactly in 64 bits, so they are added as float64"
)


@dataclass(frozen=True)
class Fronts:
    """The sets in some files, with their rows as they came: unsorted, maybe dominated."""

    sets: list[Points]
    """All int64, holding the files' values times 10**decimals, or all float64."""
    decimals: tuple[int, int]
    labels: list[str]
    first_rows: list[int]
    """Where each set starts among the rows of its file."""
    axes: tuple[str, ...]
    """The objectives' names, if the files that have headers agree on them."""
    maximize: tuple[bool, bool]
    notes: list[str]

    def scaled(self, length: float | Fraction) -> int | float:
        """A length in the files' units, such as t, in those of `sets`. Needs `common_scale`."""
        exact: Fraction = Fraction(str(length)) * 10 ** self.decimals[0]
        return int(exact) if exact.denominator == 1 and exact <= INT64_MAX else float(exact)

    def minimized(self) -> list[Points]:
        """The sets with the maximised coordinates negated."""
        return [points * np.where(self.maximize, -1, 1) for points in self.sets]


def as_floats(points: Points, decimals: tuple[int, int]) -> Floats:
    """Scaled points in the files' units, near enough to draw."""
    return np.asarray(points / [10.0**places for places in decimals], dtype=np.float64)


def _as_integers(parts: list[Part], decimals: tuple[int, int]) -> list[Points] | None:
    """The sets times 10**decimals, unless a value or a sum would pass int64."""
    sets = []
    reach = [0, 0]
    for part in parts:
        points = np.empty((len(part.columns[0].digits), 2), dtype=np.int64)
        for axis, column in enumerate(part.columns):
            if (values := column.scaled(decimals[axis])) is None:
                return None
            points[:, axis] = values
            reach[axis] += int(abs(values).max(initial=0))
        sets.append(points)
    integers = all(column.integers for part in parts for column in part.columns)
    return sets if integers or max(reach) <= INT64_MAX else None  # the library judges integers


def _as_reals(part: Part) -> Floats:
    """A set in float64, unless that would round integers."""
    for column in part.columns:
        if column.integers and abs(column.floats()).max(initial=0) >= _LAST_EXACT_FLOAT:
            raise InputError(
                f"{part.label}: the coordinates are too large: its integers would be rounded in "
                "float64, and the sum does not fit in 64 bits; subtract an offset or drop digits"
            )
    return np.column_stack([column.floats() for column in part.columns])


def _check_maximize(table: Table, reading: Reading) -> None:
    if table.maximized and reading.maximize is None:
        raise InputError(
            f"{table.maximized} speaks of maximising; give --maximize x, y or both, "
            "or --maximize none if the values are stored negated"
        )


def _check_columns(tables: list[Table], reading: Reading) -> None:
    """Refuse columns that no file has, and headers that name the objectives in opposite orders."""
    lacking = [table.lacks for table in tables if table.lacks]
    if lacking and (len(reading.columns) > 1 or len(lacking) == sum(map(bool, tables))):
        raise InputError(lacking[0])
    if reading.columns:
        return
    seen: dict[tuple[str, ...], str] = {}
    for table in tables:
        names = tuple(name.casefold() for name in table.names)
        if len(set(names)) == 2 and names[::-1] in seen:
            raise InputError(
                f"{table.name} has the columns of {seen[names[::-1]]} in the other order; "
                f"--columns {','.join(table.names[::-1])!r} matches them by name, "
                "--columns 1,2 by position"
            )
        seen[names] = table.name


def read_fronts(
    paths: Sequence[str | Path], reading: Reading | None = None, *, common_scale: bool = False
) -> Fronts:
    """Read the sets that are to be added. The path "-" is stdin.

    With `common_scale` both coordinates get the same power of ten, as one t for both needs.
    Raises InputError where a file is wrong, or ambiguous in a way that `reading` leaves open.
    """
    reading = reading or Reading()
    files = [str(path) for path in paths]
    if files.count(STDIN) > 1:
        raise InputError("stdin can be read only once")
    columns = per_file("--columns", reading.columns, len(files))
    marks = per_file("--decimal", reading.decimal, len(files))
    choices = per_file("--sets", reading.sets, len(files))
    tables = list(map(read_table, files, columns, marks))
    _check_columns(tables, reading)
    parts = []
    for table, choice in zip(tables, choices, strict=True):
        _check_maximize(table, reading)
        parts += split_sets(table, choice)
    notes = [note for table in tables for note in table.notes]

    x, y = (max(part.columns[axis].places for part in parts) for axis in (0, 1))
    decimals = (max(x, y), max(x, y)) if common_scale else (x, y)
    sets = _as_integers(parts, decimals)
    if sets is None:
        sets, decimals = [_as_reals(part) for part in parts], (0, 0)
        notes.append(_ROUNDED)
    names = {table.names for table in tables if table.names}
    return Fronts(
        sets=sets,
        decimals=decimals,
        labels=[part.label for part in parts],
        first_rows=[part.first_row for part in parts],
        axes=names.pop() if len(names) == 1 else (),
        maximize=reading.maximize or (False, False),
        notes=list(dict.fromkeys(notes)),
    )


def read_points(path: Path) -> Points:
    """All the rows that a program wrote, unscaled: int64 if they are whole, otherwise float64."""
    table = read_table(str(path), None, "point")
    part = Part(table.name, 0, table.columns)
    whole = not any(column.places for column in table.columns)
    sets = _as_integers([part], (0, 0)) if whole else None
    return sets[0] if sets else _as_reals(part)
