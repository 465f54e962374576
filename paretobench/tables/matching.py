"""Putting the chosen columns of several tables in one order, by their names."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

from paretobench.errors import InputError
from paretobench.tables.names import match_keys, unit_in
from paretobench.tables.selection import Advice, Selection

_GENERIC = re.compile(r"(column ?|unnamed: ?|[fvx])?\d*|y")
"""Names and words that say nothing about a column."""


def _shared_words(left: str, right: str) -> int:
    return sum(not _GENERIC.fullmatch(word) for word in {*left.split()} & {*right.split()})


def _resemble_crosswise(ours: list[str], theirs: list[str]) -> bool:
    """Whether two different lists of names share more words across places than in place."""
    across = [(ours[i], theirs[j]) for i, j in itertools.permutations(range(len(ours)), 2)]
    in_place = sum(map(_shared_words, ours, theirs))
    return sum(itertools.starmap(_shared_words, across)) > (len(ours) - 1) * in_place


def _share_a_name(ours: list[str], theirs: list[str]) -> bool:
    return any(not _GENERIC.fullmatch(name) for name in {*ours} & {*theirs})


def _order_by_name(first: Selection, other: Selection, advice: Advice) -> list[int] | None:
    """The columns of `other` in the order of those of `first`. None if they share no name.

    Tables that share only some of their names are refused.
    """
    if len(first.columns) != len(other.columns):
        return None
    orders, is_partial = set(), False
    for first_names, other_names in itertools.product(first.names, other.names):
        ours, theirs = match_keys(first_names), match_keys(other_names)
        if ours == theirs:
            orders.add(tuple(range(len(ours))))
        elif len(set(ours)) == len(ours) and set(ours) == set(theirs):
            orders.add(tuple(map(theirs.index, ours)))
        else:
            is_partial |= _share_a_name(ours, theirs) or _resemble_crosswise(ours, theirs)
    if len(orders) > 1 or (is_partial and not orders):
        raise InputError(
            f"{other.table.name} has the columns {list(other.names[0])}, and {first.table.name} "
            f"{list(first.names[0])}, which match neither by name nor by position; "
            f"{advice.by_position}"
        )
    return [other.columns[place] for place in orders.pop()] if orders else None


def in_one_order(selections: Sequence[Selection], advice: Advice) -> list[Selection]:
    """Each table's columns in the order of the first table that shares its names.

    Tables that share no names go by position, unless others show that the order varies.
    """
    result: list[Selection] = []
    leaders: list[Selection] = []
    reordered = None
    for selection in selections:
        orders = (_order_by_name(leader, selection, advice) for leader in leaders)
        order = next(filter(None, orders), None)
        if order is None and selection.columns and (selection.names or len(leaders) < 2):
            leaders.append(selection)
        elif order and order != selection.columns:
            selection = reordered = replace(selection, columns=order)
        result.append(selection)
    if reordered and len(leaders) > 1:
        raise InputError(
            f"{reordered.table.name} has its columns in another order, and "
            f"{leaders[0].table.name} and {leaders[1].table.name} share no names to go by; "
            f"{advice.by_position}"
        )
    return result


def note_swapped_names(selections: Sequence[Selection]) -> None:
    """Remark on columns that were chosen by number, and have the same names in another order."""
    named = [each for each in selections if each.names and each.columns]
    for other in named[1:]:
        ours, theirs = named[0].names[0], other.names[0]
        our_keys, their_keys = match_keys(ours), match_keys(theirs)
        if our_keys != their_keys and sorted(our_keys) == sorted(their_keys):
            other.table.notes.append(
                f"{other.table.name}: {list(theirs)} is added to {list(ours)} in that order, "
                "as --columns says; names would be matched"
            )


def _conflict(units: Sequence[tuple[str, str]], column: str) -> str:
    """A message if some tables, each given by its name and its unit or "", differ in a column."""
    first_with = {unit: name for name, unit in reversed(units) if unit}
    if len(first_with) < 2:
        return ""
    said = [f"{name} has {column} in {unit}" for unit, name in reversed(first_with.items())]
    return f"{', and '.join(said[:2])}; convert them to one unit first, and spell it alike"


def unit_conflict(selections: Sequence[Selection], axis: int, in_cells: Sequence[str] = ()) -> str:
    """A message if the units of one objective differ between tables, and otherwise "".

    Units stand in brackets after one name, or in the cells; `in_cells` has those of each table.
    """
    cell_units = {unit.casefold(): unit for unit in in_cells if unit}
    by_name: dict[str, list[tuple[str, str]]] = {}
    for each, own in zip(selections, in_cells or [""] * len(selections), strict=True):
        name = each.names[0][axis] if each.names and each.columns else ""
        unit = own or cell_units.get(unit_in(name), unit_in(name))
        key = match_keys(each.names[0])[axis] if name and not cell_units else ""
        by_name.setdefault(key, []).append((each.table.name, unit))
    conflicts = (_conflict(units, f"objective {axis + 1}") for units in by_name.values())
    return next(filter(None, conflicts), "")
