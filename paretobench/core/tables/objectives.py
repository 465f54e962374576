"""Which columns of a table are the objectives, and in what order they meet those of others."""

import itertools
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from paretobench.core.tables.table import Table
from paretobench.errors import InputError, unknown

_UNIT = re.compile(r"\s*[(\[{]([^()\[\]{}]*)[)\]}]")
_INDEX = re.compile(r"|#|index|Unnamed: 0(\.\d+)?|level_0|\.\.\.1|__index_level_\d+__")
_ID = re.compile(r"(trial|run|row|solution|iter(ation)?)? ?(id|index|number|no|nr)?\.?")
_MADE_UP = re.compile(r"(column ?|unnamed: ?|[fvx])?\d*|y")


class Advice(NamedTuple):
    """How the caller can settle a doubt; each is a template."""

    choose: str
    by_position: str


class Picked(NamedTuple):
    """The objectives of a table."""

    table: Table
    columns: list[int]
    lacks: str = ""
    """Why the wanted columns do not apply, if the table was read without them."""

    @property
    def names(self) -> list[tuple[str, ...]]:
        """What each of the table's headers calls them."""
        return [tuple(header[c] for c in self.columns) for header in self.table.headers]


def _plain(name: str) -> str:
    """In small letters, with single spaces between the words of snake_case and CamelCase."""
    spaced = re.sub(r"[_-]|(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", name))
    return " ".join(spaced.casefold().split())


def _keys(names: Sequence[str]) -> list[str]:
    """Names without case and units, unless only their brackets tell them apart.

    >>> _keys(["Cost (EUR)", "travel_time [h]"]), _keys(["f(1)", "f(2)"])
    (['cost', 'travel time'], ['f(1)', 'f(2)'])
    """
    bare = [_plain(_UNIT.sub("", re.sub(r"\.\..*\.$", "", name))) for name in names]  # R's (x) too
    bare = [key.replace(".", " ").strip(" ↑↓▲▼") for key in bare]
    return [
        key if key and bare.count(key) == 1 else _plain(name)
        for key, name in zip(bare, names, strict=True)
    ]


def columns_called(wanted: str, names: Sequence[str]) -> list[int]:
    """The columns of that name: exactly, or else in any case, or else with any unit."""
    for same in (str, _plain, lambda name: _keys([name])[0]):
        if found := [c for c, name in enumerate(names) if same(name) == same(wanted)]:
            return found
    return []


def _is_used(table: Table, column: int) -> bool:
    """Not so the column after a delimiter that closes every line."""
    return bool(table.names and table.names[column]) or table.columns[column].kind != "empty"


def column_number(key: str, table: Table, option: str = "--columns") -> int:
    """The column of that name, or of that number from 1; -1 is the last."""
    width = len(table.columns)
    if re.fullmatch(r"-[0-9]{1,9}", key) and key not in table.names:
        used = next((c + 1 for c in reversed(range(width)) if _is_used(table, c)), width)
        if not 1 <= -int(key) <= used:
            raise InputError(f"no column {key}: from the end they count from -1 to -{used}")
        return used + int(key)
    if re.fullmatch(r"[0-9]{1,9}", key) and (1 <= int(key) <= width or key not in table.names):
        if not 1 <= int(key) <= width:
            raise InputError(f"no column {key}: they count from 1 to {width}")
        return int(key) - 1
    matches = [found for header in table.headers if (found := columns_called(key, header))]
    if matches and len(found := min(matches, key=len)) == 1:
        return found[0]
    if matches:
        raise InputError(f"{len(found)} columns are called {key!r}; give {option} by number")
    if not table.names:
        raise InputError(f"no header names a column {key!r}; give {option} by number, from 1")
    raise InputError(unknown("column", key, filter(None, table.names)))


def _listed(columns: list[int], names: list[str]) -> str:
    shown = [f"{c + 1} {names[c]!r}" if names else str(c + 1) for c in columns[:8]]
    return ", ".join(shown + ["..."] * (len(columns) > 8))


def _row_index(table: Table) -> list[int]:
    """The leading columns that only number the rows."""
    nameless = itertools.takewhile(_INDEX.fullmatch, table.names)
    found = [c for c, _ in enumerate(nameless) if table.columns[c].kind != "empty"]
    return found if len(found) + 2 <= len(table.columns) else found[:1]


def candidates(table: Table) -> list[int]:
    """The columns that could be objectives."""
    index = [*_row_index(table), table.label_column, table.group_column]
    kinds = {c: column.kind for c, column in enumerate(table.columns) if c not in index}
    numeric = [c for c, kind in kinds.items() if kind == "numbers"]
    if len(numeric) >= 2:
        return numeric
    unfilled = [c for c, kind in kinds.items() if kind != "labels"]
    return next((each for each in (list(kinds), unfilled) if len(each) == 2), numeric)


def _wanted(table: Table, wanted: Sequence[str]) -> list[int] | str:
    """The wanted columns; or why a table of just so many objectives, which may do, lacks them."""
    try:
        columns = [column_number(key, table) for key in wanted]
    except InputError as error:
        named = any(columns_called(key, table.names) for key in wanted if not key.isdigit())
        if table.size and (named or len(candidates(table)) != len(wanted)):
            raise InputError(f"{table.name}: {error}") from None
        return f"{table.name}: {error}"
    if len(set(columns)) < len(columns):
        twice = max(columns, key=columns.count)
        hint = "; numbers count the columns from 1, whatever their names" * ("0" in wanted)
        raise InputError(f"{table.name}: --columns names column {twice + 1} twice{hint}")
    if index := sorted({*columns} & {*_row_index(table)}):
        table.notes.append(
            f"{table.name}: column {index[0] + 1} looks like a row index, but is taken as an "
            "objective, as --columns says"
        )
    return columns


def _doubt_a_counter(table: Table, numeric: list[int], advice: Advice) -> None:
    """A column of trial numbers must not stand in for an objective that is empty or spoilt."""
    rest = [
        c
        for c, name in enumerate(table.names)
        if name and c not in [*numeric, table.label_column, table.group_column]
    ]
    for c in numeric if rest else ():
        if table.names[c] and _ID.fullmatch(_plain(table.names[c])):
            raise InputError(
                f"{table.name}: column {_listed([c], table.names)} seems to number the rows, and "
                f"{_listed(rest, table.names)} holds no numbers; "
                + advice.choose.format(numeric[0] + 1, numeric[1] + 1)
            )
    if empty := [c for c in rest if table.columns[c].kind == "empty"]:
        table.notes.append(f"{table.name}: column {_listed(empty, table.names)} holds no values")


def _refuse_counters(table: Table, numeric: list[int], advice: Advice) -> None:
    """Among many numeric columns, one that numbers the rows must not pass for an objective."""
    for c in numeric if table.names else ():
        if table.names[c] and _ID.fullmatch(_plain(table.names[c])):
            raise InputError(
                f"{table.name} has {len(numeric)} numeric columns, of which "
                f"{_listed([c], table.names)} seems to number the rows; "
                + advice.choose.format(numeric[0] + 1, numeric[1] + 1)
            )


def pick(
    table: Table, wanted: Sequence[str] | None, advice: Advice, *, all_numeric: bool = False
) -> Picked:
    """The wanted columns, or else those that hold numbers. None of a table without rows.

    More than two are taken only with `all_numeric`, or in place of as many wanted ones.
    """
    found = _wanted(table, wanted) if wanted else ""
    if not isinstance(found, str):
        return Picked(table, found)
    if not table.size:
        return Picked(table, [], found)
    numeric, names = candidates(table), table.names
    if len(numeric) > 2 and (all_numeric or wanted):
        _refuse_counters(table, numeric, advice)
    elif len(numeric) > 2:
        turned = ". If each row is an objective, transpose it" if table.size == 2 else ""
        raise InputError(
            f"{table.name} has {len(numeric)} numeric columns ({_listed(numeric, names)}); "
            + advice.choose.format(numeric[0] + 1, numeric[1] + 1)
            + f", or {','.join(str(c + 1) for c in numeric)} for all" * (len(numeric) <= 8)
            + turned * (len(numeric) > 3)
        )
    if len(numeric) == 1 and (index := _row_index(table)):
        raise InputError(
            f"{table.name}: column {index[0] + 1} looks like a row index, which leaves one "
            f"objective; {advice.choose.format(index[0] + 1, numeric[0] + 1)}"
        )
    if len(numeric) < 2:
        cells = ", ".join(repr(column.cell(0)[:40]) for column in table.columns[:8])
        raise InputError(f"{table.place(0)}: expected two numbers, but the row holds {cells}")
    _doubt_a_counter(table, numeric, advice)
    others = (each.kind != "empty" for c, each in enumerate(table.columns) if c not in numeric)
    if found or table.unordered or any(others) or len([*filter(None, names)]) > 2:
        table.choices.append(f"{table.name}: the objectives are columns {_listed(numeric, names)}")
    return Picked(table, numeric, found)


def _units(name: str) -> str:
    found = _plain(" ".join(_UNIT.findall(name)))
    return "" if found.startswith(("max", "minimi", "↑", "↓", "higher", "lower")) else found


def _leans_crosswise(ours: list[str], theirs: list[str]) -> bool:
    """Whether names that differ share more words across than in place."""

    def shared(left: str, right: str) -> int:
        return sum(not _MADE_UP.fullmatch(word) for word in {*left.split()} & {*right.split()})

    across = [(ours[i], theirs[j]) for i, j in itertools.permutations(range(len(ours)), 2)]
    moved = len(ours) > 2 and any(a == b and not _MADE_UP.fullmatch(a) for a, b in across)
    in_place = (len(ours) - 1) * sum(map(shared, ours, theirs))
    return moved or sum(itertools.starmap(shared, across)) > in_place


def _order(first: Picked, other: Picked, advice: Advice) -> list[int] | None:
    """The columns of `other` in the order of those of `first`, if they share a name."""
    orders: dict[tuple[int, ...], tuple[tuple[str, ...], tuple[str, ...]]] = {}
    crosswise = None
    if len(first.columns) != len(other.columns):
        return None
    for given, found in itertools.product(first.names, other.names):
        ours, theirs = _keys(given), _keys(found)
        if len(set(ours)) == len(ours) and set(ours) == set(theirs):
            orders.setdefault(tuple(map(theirs.index, ours)), (given, found))
        elif _leans_crosswise(ours, theirs):
            crosswise = crosswise or (given, found)
    if len(orders) > 1 or (crosswise and not orders):
        given, found = orders[max(orders)] if orders else crosswise or ((), ())
        raise InputError(
            f"{other.table.name} has the columns {list(found)}, and {first.table.name} "
            f"{list(given)}, which match neither by name nor by position; {advice.by_position}"
        )
    for order, (given, found) in orders.items():
        other.table.notes += [
            f"{other.table.name}: {found[c]!r} is added to {name!r} of {first.table.name} "
            "as it stands; no unit is converted"
            for name, c in zip(given, order, strict=True)
            if _units(name) and _units(found[c]) and _units(name) != _units(found[c])
        ]
        return [other.columns[c] for c in order]
    pairs = (zip(_keys(a), _keys(b), strict=True) for a in first.names for b in other.names)
    in_place = any(a == b and not _MADE_UP.fullmatch(a) for pair in pairs for a, b in pair)
    return other.columns if in_place else None


def doubt_positions(tables: Sequence[Picked]) -> None:
    """Warn where columns that were chosen by position have the same names in another order."""
    named = [picked for picked in tables if picked.names and picked.columns]
    for picked in named[1:]:
        ours, theirs = _keys(named[0].names[0]), _keys(picked.names[0])
        if ours != theirs and sorted(ours) == sorted(theirs):
            picked.table.notes.append(
                f"{picked.table.name}: {list(picked.names[0])} is added to "
                f"{list(named[0].names[0])} in that order, as --columns says; names would be "
                "matched"
            )


def matched(tables: Sequence[Picked], advice: Advice) -> list[Picked]:
    """The objectives in the order of the first table that has their names, or else by position."""
    result, turned = [], None
    leaders: list[Picked] = []
    for picked in tables:
        orders = (_order(leader, picked, advice) for leader in leaders)
        order = next(filter(None, orders), None)
        if order is None and picked.columns:
            leaders.append(picked)
        elif order and order != picked.columns:
            picked = turned = picked._replace(columns=order)
            picked.table.choices.append(
                f"{picked.table.name}: the objectives are matched by name, in the order "
                + ", ".join(picked.names[0])
            )
        result.append(picked)
    if turned and len(leaders) > 1:
        raise InputError(
            f"{turned.table.name} has its columns in another order, and {leaders[0].table.name} "
            f"and {leaders[1].table.name} share no names to go by; {advice.by_position}"
        )
    return result
