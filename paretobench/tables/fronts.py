"""The sets in some files, with their columns matched and their decimals on one scale."""

import collections
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.packed import Packed, starts_of
from paretobench.primitives.types import INT_MAX, Array, Floats, Points
from paretobench.tables import decimals, directions, groups, matching, selection, sets
from paretobench.tables.files import read_tables
from paretobench.tables.names import find_column, has_column
from paretobench.tables.options import (
    ROW_NAMES,
    STDIN,
    FileOptions,
    Question,
    Reading,
    for_each_file,
)
from paretobench.tables.points import TablePoints, read_points
from paretobench.tables.selection import Advice, Selection
from paretobench.tables.sets import Piece
from paretobench.tables.table import Table, in_short

_MOST_REPEATS = 5
"""Of one remark on several files, so that it cannot bury the others."""
_ADVICE = Advice(
    choose="choose the objectives by name or number, as in --columns {},{}",
    by_position="--columns, once for each file, says which goes with which",
)


@dataclass(frozen=True)
class Fronts:
    """The sets in some files, with their rows as they came: unsorted, maybe dominated."""

    sets: Packed
    """All int64 or all float64, holding the files' values times 10**decimals."""
    decimals: tuple[int, ...]
    precisions: tuple[float, ...]
    """The machine epsilon of each column that holds computed floats, and 0 for an exact one."""
    rows: Packed
    """For each set, the row of its table that each point stands in."""
    row_labels: Packed | None
    """For each set, the label of each point, if labels were asked for."""
    labels: list[str]
    """What messages call each set."""
    groups: list[str]
    """The name of each set, if they come from long tables."""
    names: tuple[str, ...]
    """What the first file with a header calls the columns."""
    axes: tuple[str, ...]
    """The same names, if all files with a header agree on them."""
    maximize: tuple[bool, ...]
    notes: list[str]
    skipped: list[str]
    """Every line that is not a point, with the reason."""

    @property
    def column_names(self) -> Sequence[str]:
        return self.names or plain_names(len(self.maximize))

    def scaled(self, length: float | Fraction) -> int | float:
        """A length in the files' units, such as t, in those of `sets`. Needs `common_scale`."""
        exact: Fraction = Fraction(str(length)) * 10 ** self.decimals[0]
        return int(exact) if exact.denominator == 1 and exact <= INT_MAX else float(exact)

    def minimized(self) -> list[Points]:
        """The sets with the maximised coordinates negated."""
        return [points * np.where(self.maximize, -1, 1) for points in self.sets]


def plain_names(width: int) -> list[str]:
    return ["x", "y"] if width == 2 else [f"f{axis + 1}" for axis in range(width)]


def as_floats(points: Points, places: Sequence[int]) -> Floats:
    """Scaled points in the files' units, near enough to draw."""
    return np.asarray(points / [10.0**each for each in places], dtype=np.float64)


class _Source(NamedTuple):
    table: Table
    options: FileOptions
    file: int
    is_whole_file: bool


def _sources(paths: list[str], options: list[FileOptions]) -> Iterator[_Source]:
    if paths.count(STDIN) > 1:
        raise InputError("stdin can be read only once")
    for file, (path, own) in enumerate(zip(paths, options, strict=True)):
        tables = read_tables(path, own)
        for table in sets.chosen_tables(tables, path, own):
            yield _Source(table, own, file, len(tables) == 1)


def _has_deciding_columns(tables: Sequence[Table], question: Question) -> bool:
    """Whether every table has rows and the deciding names. Other names must mean positions."""
    for name, option in question.deciding.items():
        is_position = name in ("x", "y") or name.removeprefix("f").isdecimal()
        if not is_position and tables[0].names and not any(has_column(t, name) for t in tables):
            find_column(name, tables[0], option)  # refuses it, with the closest name
    has_all = all(has_column(table, name) for table in tables for name in question.deciding)
    return bool(question.deciding) and has_all and all(table.size for table in tables)


def _select(sources: Sequence[_Source], reading: Reading, question: Question) -> list[Selection]:
    """The columns of all tables, in one order."""
    found = [
        selection.with_row_names(each.table, each.options.labels, question.group)
        for each in sources
    ]
    if not reading.columns and _has_deciding_columns([each.table for each in sources], question):
        return selection.select_by_name(found, question.deciding)
    found = [
        selection.select(each, source.options.columns, _ADVICE, any_number=bool(question.group))
        for each, source in zip(found, sources, strict=True)
    ]
    lacking = [each for each in found if each.lacks and each.table.size]
    is_any_as_wanted = any(each.columns and not each.lacks for each in found)
    if lacking and (len(reading.columns) > 1 or not is_any_as_wanted):
        raise InputError(lacking[0].lacks)
    if not reading.columns:
        found = matching.in_one_order(found, _ADVICE)
    else:  # tables without the wanted names have no say in the order, but must agree in theirs
        agreed = iter(matching.in_one_order(lacking, _ADVICE))
        found = [next(agreed) if each.lacks and each.table.size else each for each in found]
    if len(reading.columns) == 1:
        matching.note_swapped_names(found)
    for each in found:
        if not reading.columns or each.lacks:
            selection.describe_choice(each)
    if len({len(each.columns) for each in found} - {0}) > 1:
        raise InputError("--group needs the same columns in all tables; give --columns")
    return found


def _pieces(sources: list[_Source], points: list[TablePoints], is_grouped: bool) -> list[Piece]:
    if is_grouped:
        return [*map(sets.by_group, points)]
    by_file = collections.defaultdict(list)
    for source, each in zip(sources, points, strict=True):
        by_file[source.file].append(each)
    pieces = []
    for source in {source.file: source for source in sources}.values():
        own = by_file[source.file]
        if source.is_whole_file:
            pieces += sets.by_gaps(own[0], source.options)
        elif source.options.sets == "merge":
            pieces += sets.merged(own)
        else:
            pieces += [Piece(p, np.array([len(p.rows)]), [p.selection.table.name]) for p in own]
    return pieces


def _kept_axes(points: list[TablePoints], width: int, set_names: Sequence[str]) -> list[int]:
    """The columns of the result. A fault leaves an extra column out, and refuses any other."""
    filled = [each for each in points if each.columns]
    selections, taken_names, kept = [each.selection for each in filled], set(set_names), []
    for axis in range(width):
        if any(each.selection.columns[axis] not in each.columns for each in filled):
            continue
        units = [each.columns[each.selection.columns[axis]].unit for each in filled]
        fault = matching.unit_conflict(selections, axis, units)
        if filled and selections[0].names and selections[0].names[0][axis] in taken_names:
            name = selections[0].names[0][axis]
            fault = f"--group: {name!r} names both a column and a set; rename one"
        if not fault:
            kept.append(axis)
        elif selections[0].columns[axis] not in selections[0].extras:
            raise InputError(fault)
    return kept


def _note_units(points: list[TablePoints]) -> None:
    for each in points:
        table = each.selection.table
        for c in each.selection.deciding if each.columns else ():
            if unit := each.columns[c].unit:
                table.notes.append(f"{table.name}: column {table.column_name(c)} is read in {unit}")


def _notes(tables: Sequence[Table]) -> list[str]:
    """The tables' remarks, with a count in place of many that are alike."""
    notes, counts = [], collections.Counter[str]()
    for table in tables:
        for note in table.notes:
            words = note.removeprefix(table.name)
            counts[words] += 1
            if counts[words] <= _MOST_REPEATS:
                notes.append(note)
    notes += [
        f"{n - _MOST_REPEATS:,} more{words}" for words, n in counts.items() if n > _MOST_REPEATS
    ]
    return list(dict.fromkeys(notes))


def _skipped_lines(table: Table) -> Iterator[str]:
    for reason, numbers in sorted(table.skipped.items(), key=lambda item: min(item[1])):
        yield f"{table.at_lines(*sorted(numbers))}: skipped ({reason})"


def _scaled(
    points: list[TablePoints], axes: list[int], starts: Array, common: bool
) -> tuple[decimals.Scaled, list[int]]:
    """The sets in one array, and its columns. Extras go if they would have a deciding column
    rounded that is exact without them."""
    filled = [each for each in points if each.columns]
    nothing = decimals.from_binary(np.empty(0, np.int64))
    parts = {axis: [each.columns[each.selection.columns[axis]] for each in filled] for axis in axes}
    columns = [decimals.joined(own or [nothing]) for own in parts.values()]
    scaled = decimals.scale(columns, starts, 0 if common else None)
    if not scaled.inexact:
        return scaled, axes
    first = filled[0].selection
    deciding = [axis for axis in axes if first.columns[axis] not in first.extras]
    rounded = [axes[place] for place in scaled.inexact if axes[place] in deciding]
    if rounded and deciding != axes:
        without_extras = _scaled(points, deciding, starts, common)
        if not without_extras[0].inexact:
            return without_extras
    for axis in rounded:
        for each, numbers in zip(filled, parts[axis], strict=True):
            table, c = each.selection.table, each.selection.columns[axis]
            decimals.refuse_rounding(numbers, f"{table.name}, column {table.column_name(c)}")
    return scaled, axes


def _precision(points: list[TablePoints], axis: int) -> float:
    columns = (each.columns[each.selection.columns[axis]] for each in points if each.columns)
    return max((column.precision for column in columns), default=0.0)


def _row_labels(points: TablePoints) -> Array:
    label = points.selection.label
    return np.array([] if label is None else list(label), object)[points.rows]


def _with_option_to_leave_out(fronts: Fronts) -> Fronts:
    """Each set with a first point of zeros, which has no row and no label."""
    starts = fronts.sets.starts

    def extended(packed: Packed, first: object) -> Packed:
        points = np.insert(packed.points, starts[:-1], first, axis=0)  # type: ignore[call-overload]
        return Packed(points, starts + np.arange(len(starts)))

    return replace(
        fronts,
        sets=extended(fronts.sets, 0),
        rows=extended(fronts.rows, groups.LEFT_OUT),
        row_labels=fronts.row_labels and extended(fronts.row_labels, ""),
    )


def read_fronts(
    paths: Sequence[str | Path],
    reading: Reading | None = None,
    question: Question | None = None,
    *,
    common_scale: bool = False,
) -> Fronts:
    """Read the sets that are to be added. The path "-" is stdin.

    With `common_scale` all columns get the same power of ten, as one t for all needs.
    Raises InputError where a file is wrong, or ambiguous in a way that the options leave open.
    """
    reading, question = reading or Reading(), question or Question()
    if question.optional and not (question.group or reading.sets) and len(paths) == 1:
        question = replace(question, group=(ROW_NAMES,))  # a plain list of items
    options = for_each_file(reading, question, len(paths))
    sources = list(_sources([*map(str, paths)], options))
    selections = _select(sources, reading, question)
    width = max(len(each.columns) for each in selections) or reading.objectives
    headers = [each.names[0] for each in selections if each.names and each.columns]

    maximize = directions.maximized_columns(selections, reading, question, width)
    better = directions.with_limits(maximize, headers[0] if headers else (), question)
    points = []
    for each, source in zip(selections, sources, strict=True):
        directions.check_declared(each, better, is_stated=bool(reading.maximize))
        points.append(
            read_points(each, reading, source.options, better, optional=question.optional)
        )

    pieces = _pieces(sources, points, bool(question.group))
    labels = [label for piece in pieces for label in piece.labels]
    set_names = labels if question.group else []
    groups.refuse_near_duplicates(set_names, ", ".join(each.table.name for each in sources[:3]))
    axes = _kept_axes(points, width, set_names)
    _note_units(points)
    starts = starts_of(np.concatenate([piece.sizes for piece in pieces]))
    scaled, axes = _scaled([piece.points for piece in pieces], axes, starts, common_scale)

    notes = _notes([each.table for each in sources])
    if scaled.inexact:
        which = f"objective {in_short(axis + 1 for axis in scaled.inexact)}: "
        notes.append(
            decimals.ROUNDED if len(scaled.inexact) == len(axes) else which + decimals.ROUNDED
        )
    names = list(dict.fromkeys(tuple(header[axis] for axis in axes) for header in headers))
    rows = np.concatenate([piece.points.rows + piece.row_offset for piece in pieces])
    row_labels = None
    if question.labels:
        row_labels = Packed(np.concatenate([_row_labels(piece.points) for piece in pieces]), starts)
    fronts = Fronts(
        sets=Packed(scaled.points, starts),
        decimals=scaled.places,
        precisions=tuple(_precision(points, axis) for axis in axes),
        rows=Packed(rows, starts),
        row_labels=row_labels,
        labels=labels,
        groups=set_names,
        names=names[0] if names else (),
        axes=names[0] if len(names) == 1 else (),
        maximize=tuple(maximize[axis] for axis in axes),
        notes=notes,
        skipped=[line for each in sources for line in _skipped_lines(each.table)],
    )
    return _with_option_to_leave_out(fronts) if question.optional else fronts


def read_answer(path: Path) -> Points:
    """All rows that a solver wrote, unscaled: int64 if they are whole, and otherwise float64."""
    options = FileOptions(decimal="point", numbers_are_points=True)
    (table,) = sets.chosen_tables(read_tables(str(path), options), str(path), options)
    chosen = selection.select(Selection(table), None, _ADVICE, any_number=True)
    columns = list(read_points(chosen, Reading(summaries="keep"), options).columns.values())
    if not columns:
        return np.empty((0, 2), np.int64)
    is_whole = not any(column.places for column in columns)
    if is_whole and (whole := decimals.as_integers(columns, starts_of([len(columns[0])]))):
        return whole.points
    for column in columns:
        decimals.refuse_rounding(column, table.name)
    return np.column_stack([column.floats() for column in columns])
