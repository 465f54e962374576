"""The sets in some front files, with their objectives matched and their decimals on one scale."""

import collections
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import TypeVar

import numpy as np

from paretobench.core.tables import decimals
from paretobench.core.tables.objectives import (
    Advice,
    Picked,
    columns_called,
    doubt_positions,
    matched,
    pick,
)
from paretobench.core.tables.table import Table, in_short
from paretobench.errors import InputError
from paretobench.formats.fronts import sets
from paretobench.formats.fronts.doubts import HIGHER, MAXIMIZED
from paretobench.formats.fronts.exactness import by_column
from paretobench.formats.fronts.labels import RowLabels, for_sets, row_labels
from paretobench.formats.fronts.options import EVERY_COLUMN, STDIN, FileOptions, Reading, per_file
from paretobench.formats.fronts.sets import Part
from paretobench.formats.fronts.source import read_tables
from paretobench.primitives.types import INT_MAX, Array, Floats, Points

Item = TypeVar("Item")

_MOST_REPEATS = 5
"""Of one remark on which columns were taken, so that it cannot bury a warning."""
_ADVICE = Advice(
    choose="choose the objectives by name or number, as in --columns {},{}",
    by_position="--columns, once for each file, says which goes with which",
)


@dataclass(frozen=True)
class Fronts:
    """The sets in some files, with their rows as they came: unsorted, maybe dominated."""

    sets: list[Points]
    """All int64 or all float64, holding the files' values times 10**decimals."""
    decimals: tuple[int, ...]
    labels: list[str]
    rows: list[Array]
    """For each set, the row of its table that each point stands in."""
    axes: tuple[str, ...]
    """The objectives' names, if the files that have headers agree on them."""
    names: tuple[str, ...]
    """What the first file with a header calls them."""
    maximize: tuple[bool, ...]
    notes: list[str]
    skipped: list[str]
    """Every line that is no point, with the reason."""
    row_labels: list[RowLabels]
    """For each set the label of a row of its table, if labels were asked for."""
    groups: list[str]
    """The name of each set, if they come from a long table."""

    def scaled(self, length: float | Fraction) -> int | float:
        """A length in the files' units, such as t, in those of `sets`. Needs `common_scale`."""
        exact: Fraction = Fraction(str(length)) * 10 ** self.decimals[0]
        whole = exact.denominator == 1 and exact <= INT_MAX
        return int(exact) if whole else float(exact)

    def minimized(self) -> list[Points]:
        """The sets with the maximised coordinates negated."""
        return [points * np.where(self.maximize, -1, 1) for points in self.sets]


def as_floats(points: Points, places: Sequence[int]) -> Floats:
    """Scaled points in the files' units, near enough to draw."""
    return np.asarray(points / [10.0**each for each in places], dtype=np.float64)


def _chosen_tables(path: str, options: FileOptions) -> list[Table]:
    """The tables of a file; of several, those that --sets chooses."""
    tables = read_tables(path, options)
    if len(tables) > 1 and not options.sets:
        listed = "; ".join(f"{n} is {t.name}" for n, t in enumerate(tables[:6], 1))
        raise InputError(f"{path} holds {len(tables)} tables ({listed}); {sets.ADVICE}")
    if len(tables) == 1 or not isinstance(options.sets, int):
        return tables
    chosen = _nth(tables, options.sets, path)
    chosen.whole = True
    return [chosen]


def _nth(found: Sequence[Item], number: int, name: str) -> Item:
    if number > len(found):
        held = f"{len(found)} set{'s' * (len(found) > 1)}"
        raise InputError(f"{name} holds {held}, so there is no set {number}")
    return found[number - 1]


def _check_maximize(picked: Picked, maximize: Sequence[bool], is_given: bool) -> None:
    table = picked.table
    named = (f"{table.name}: {name!r}" for name in table.names if MAXIMIZED.search(name))
    least = (n for own in picked.names for n, up in zip(own, maximize, strict=False) if not up)
    higher = [f"{table.name}: {name!r}" for name in least if HIGHER.search(name)]
    if is_given:
        table.notes += [f"{each} is minimised, since --maximize leaves it out" for each in higher]
    elif place := table.maximized or (table.lines is None and next(named, "")) or ", ".join(higher):
        raise InputError(
            f"{place} speaks of maximising; give --maximize x, y or both (or a list), "
            "or --maximize none if the values are stored negated"
        )


def _check_units(picks: Sequence[Picked]) -> None:
    """Those that the cells of a column carry. They are left out, so they must agree."""
    for axis in range(max(len(picked.columns) for picked in picks)):
        own = [(table, columns[axis]) for table, columns, _ in picks if columns[axis:]]
        units = {getattr(table.columns[c], "unit", ""): table for table, c in own if table.size}
        bare = units.pop("", None)
        said = [f"{table.name} has objective {axis + 1} in {unit}" for unit, table in units.items()]
        if said[1:]:
            raise InputError(f"{', and '.join(said)}; convert them to one unit first")
        for table in units.values():
            table.notes.append(said[0] + (f"; see that {bare.name} agrees" if bare else ""))


def _matched(files: list[list[Picked]], reading: Reading) -> list[list[Picked]]:
    """Refuse columns that no file has. Without --columns, match the objectives by name."""
    picks = list(itertools.chain(*files))
    lacking = [picked for picked in picks if picked.lacks and picked.table.size]
    found = any(picked.columns and not picked.lacks for picked in picks)
    if lacking and (len(reading.columns) > 1 or not found):
        raise InputError(lacking[0].lacks)
    if not reading.columns:
        picks = matched(picks, _ADVICE)
    elif lacking:  # they have no say in the order, but must agree among themselves
        agreed = iter(matched(lacking, _ADVICE))
        picks = [next(agreed) if each.lacks and each.table.size else each for each in picks]
    if len(reading.columns) == 1:
        doubt_positions(picks)
    remaining = iter(picks)
    return [[next(remaining) for _ in file] for file in files]


def _parts(file: list[Picked], options: FileOptions) -> list[Part]:
    """The sets to take from a file."""
    parts = [sets.points_of(picked, options) for picked in file]
    if len(file) == 1:
        table, objectives, _ = file[0]
        parts = sets.split_at_gaps(table, parts[0], options)
        if options.sets == "each" and len(parts) == 1 and len(table.columns) > len(objectives):
            table.notes.append(
                f"{table.name}: --sets each finds one set, of all its rows; if a column "
                "tells its sets apart, name it with --group"
            )
        if isinstance(options.sets, int) and not table.whole:
            return [_nth(parts, options.sets, table.name)]
    elif options.sets == "merge":
        starts = np.cumsum([0, *(picked.table.size for picked in file)])
        rows = np.concatenate([part.rows + at for part, at in zip(parts, starts, strict=False)])
        columns = zip(*(part.columns for part in parts), strict=True)
        return [Part(f"{parts[0].label} and more", rows, [*map(decimals.joined, columns)])]
    return parts


def _grouped(
    files: list[list[Picked]], options: Sequence[FileOptions], groupers: Sequence[RowLabels]
) -> tuple[list[list[Part]], list[str]]:
    """The sets to take from each long table, and all their names."""
    widths = {len(file[0].columns) for file in files if file[0].columns}
    if len(groupers) > len(files) or len(widths) > 1:
        raise InputError("--group takes one table from each file, and the same columns from all")
    found = [
        sets.split_by_group(picked.table, sets.points_of(picked, own), grouper.of_row)
        for (picked,), own, grouper in zip(files, options, groupers, strict=True)
    ]
    names = [name for each in found for name in each]
    for name, count in collections.Counter(names).most_common(1):
        if count > 1:
            raise InputError(f"--group: {count} files have a set called {name!r}")
    if shared := {*names} & {each for own in files[0][0].names[:1] for each in own}:
        raise InputError(f"--group: {min(shared)!r} names both a column and a set; rename one")
    return [[*each.values()] for each in found], names


def _skipped(table: Table) -> Iterator[str]:
    for reason, numbers in sorted(table.skipped.items(), key=lambda item: min(item[1])):
        yield f"{table.at_line(*sorted(numbers))}: skipped ({reason})"


def _directions(reading: Reading, picks: Sequence[Picked]) -> tuple[bool, ...]:
    given = reading.maximize or (False,) * reading.objectives
    flags = [each for each in given if isinstance(each, bool)]
    headers = [*reading.columns, *(names for picked in picks for names in picked.names)]
    if (width := max(len(picked.columns) for picked in picks)) > len(flags):  # in a long table
        flags += [EVERY_COLUMN in given] * (width - len(flags))
        headers.append(tuple(f"f{axis + 1}" for axis in range(width)))
    for name in (each for each in given if isinstance(each, str) and each != EVERY_COLUMN):
        found = {axis for names in headers for axis in columns_called(name, names)}
        if len(found) != 1:
            known = ", ".join(dict.fromkeys(each for names in headers for each in names))
            raise InputError(
                f"--maximize: {'several objectives are' if found else 'no objective is'} called "
                f"{name!r}; give x, y, both, all, none, or a list such as f1,f3"
                + (f" or of the names {known}" if known else "")
            )
        flags[found.pop()] = True
    return tuple(flags)


def read_fronts(
    paths: Sequence[str | Path],
    reading: Reading | None = None,
    *,
    common_scale: bool = False,
    labels: tuple[str, ...] = (),
    group: str = "",
) -> Fronts:
    """Read the sets that are to be added. The path "-" is stdin.

    With `common_scale` all objectives get the same power of ten, as one t for all needs.
    `labels` names a column, for all files or for each. With `group`, each value of that column is
    a set, and all other numeric columns are objectives unless `reading` names some.
    Raises InputError where a file is wrong, or ambiguous in a way that `reading` leaves open.
    """
    reading = reading or Reading()
    names = [str(path) for path in paths]
    if names.count(STDIN) > 1:
        raise InputError("stdin can be read only once")
    options = reading.for_each(len(names))
    files, labellers, groupers = [], [], []
    keys = per_file("--labels", labels, len(names))
    for name, each, key in zip(names, options, keys, strict=True):
        tables = _chosen_tables(name, each)
        labellers.append([row_labels(table, key) for table in tables if key])
        groupers += [row_labels(table, group, "--group") for table in tables if group]
        files.append([pick(own, each.columns, _ADVICE, all_numeric=bool(group)) for own in tables])
    files = _matched(files, reading)
    picks = list(itertools.chain(*files))
    maximize = _directions(reading, picks)
    for picked in picks:
        _check_maximize(picked, maximize, reading.maximize is not None)
    of_files, groups = (
        _grouped(files, options, groupers) if group else (list(map(_parts, files, options)), [])
    )
    parts = list(itertools.chain(*of_files))
    _check_units(picks)
    notes, said = [], collections.Counter[str]()
    for table in (picked.table for picked in picks):
        choices = [(each, each.removeprefix(table.name)) for each in table.choices]
        said.update(words for _, words in choices)
        notes += [each for each, words in choices if said[words] <= _MOST_REPEATS] + table.notes
    notes += [f"{n - _MOST_REPEATS:,} more{it}" for it, n in said.items() if n > _MOST_REPEATS]

    scaled = decimals.on_one_scale([part.columns for part in parts], 0 if common_scale else None)
    if not scaled:
        reals = [decimals.as_reals(part.label, part.columns) for part in parts]
        scaled, inexact = (reals, (0,) * len(maximize)), [*range(len(maximize))]
        if not common_scale:
            *_, inexact = found = by_column([part.columns for part in parts], reals, maximize)
            scaled = found[:2]
        which = f"objective {in_short(axis + 1 for axis in inexact)}: "
        notes += [which * (len(inexact) < len(maximize)) + decimals.ROUNDED] * bool(inexact)
    axes = list(dict.fromkeys(each.names[0] for each in picks if each.names and each.columns))
    return Fronts(
        sets=scaled[0],
        decimals=scaled[1],
        labels=[part.label for part in parts],
        rows=[part.rows for part in parts],
        axes=axes[0] if len(axes) == 1 else (),
        names=axes[0] if axes else (),
        maximize=maximize,
        notes=list(dict.fromkeys(notes)),
        groups=groups,
        skipped=[line for picked in picks for line in _skipped(picked.table)],
        row_labels=[
            each
            for found, own in zip(labellers, of_files, strict=True)
            for each in for_sets(found, len(own))
        ],
    )


def read_points(path: Path) -> Points:
    """All the rows that a program wrote, unscaled: int64 if they are whole, otherwise float64."""
    options = FileOptions(decimal="point", numbers_are_points=True)
    table = _chosen_tables(str(path), options)[0]
    columns = sets.points_of(pick(table, None, _ADVICE, all_numeric=True), options).columns
    whole = not any(column.places for column in columns)
    scaled = decimals.on_one_scale([columns]) if whole else None
    return scaled[0][0] if scaled else decimals.as_reals(table.name, columns)
