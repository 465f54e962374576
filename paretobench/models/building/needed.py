"""Which columns a call of `solve` needs. A fault in any other column of a table decides nothing."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from paretobench.core.request import is_labelled, is_many
from paretobench.errors import InputError
from paretobench.models.building.nodes import Node, Part, Rows, reordered
from paretobench.tables.names import columns_called


def refuse_faults(part: Part, needed: Iterable[Any] | None) -> None:
    """Raise the first fault of a needed column, given by name. None needs them all."""
    faults = part.faults or {}
    if needed is not None:  # a clean column that is named is wanted, whatever it looks like
        lacking = [name for name in faults if name not in (part.columns or ())]
        unknown = (key for key in needed if not columns_called(str(key), part.columns or ()))
        called = (lacking[c] for key in unknown for c in columns_called(str(key), lacking))
        faults = {name: faults[name] or f"column {name!r} holds no numbers" for name in called}
    for message in filter(None, faults.values()):
        raise InputError(message)


def _needed_names(objectives: Any, by_column: Sequence[Any]) -> list[Any] | None:
    """The names in a call's options. None if some option involves every column, or a position."""
    if objectives is None or any(is_many(each) and not is_labelled(each) for each in by_column):
        return None
    names = [*objectives] if is_many(objectives) else [objectives]
    names += [key for each in by_column if is_labelled(each) for key in each.keys()]  # noqa: SIM118
    return names if all(isinstance(name, str) for name in names) else None


def without_unneeded_faults(root: Node, objectives: Any, by_column: Sequence[Any]) -> Node:
    """The model without the doubtful columns that the options do not name."""
    if not root.faults or not root.columns:
        return root
    needed = _needed_names(objectives, by_column)
    refuse_faults(root, needed)
    if needed is None:
        return root
    named = {c for name in needed for c in columns_called(name, root.columns)}
    kept = [name for c, name in enumerate(root.columns) if c in named or name not in root.faults]
    if not kept or len(kept) == len(root.columns):
        return root
    narrowed = reordered(root, tuple(kept))
    assert isinstance(narrowed, Node)
    return narrowed


def refuse_summaries(pieces: Iterable[Rows], maximize: Mapping[Any, bool]) -> None:
    """Refuse a row that sums up others if it could be chosen. `maximize` goes by column name."""
    for piece in pieces:
        if piece.check:
            piece.check.run(maximize)
