"""The sets of a long table: which rows belong together, and what each set is called."""

import unicodedata
from collections.abc import Hashable, Sequence
from typing import TypeVar

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.types import Array, Ints
from paretobench.tables.selection import Selection
from paretobench.tables.table import CELL_END

Key = TypeVar("Key", bound=Hashable)
LEFT_OUT = -1
"""In place of a row: the point of zeros that stands for leaving an optional set out."""
NAME_SEPARATOR = "/"
"""Joins the parts of a set's name in the output."""


def number_keys(keys: Sequence[Key]) -> tuple[Ints, list[Key]]:
    """The number of each key, and the distinct keys in the order in which they first occur."""
    distinct = list(dict.fromkeys(keys))
    numbers = dict(zip(distinct, range(len(distinct)), strict=True))
    return np.fromiter(map(numbers.__getitem__, keys), np.int64, len(keys)), distinct


def sets_by_text(selection: Selection, rows: Array) -> tuple[Ints, list[str]]:
    """The set of each of some rows of a file, or -1 if a group cell is empty; and all names."""
    cells = [list(column) for column in selection.group]
    if len(cells) == 1:
        sets, names = number_keys(cells[0])
        is_unnamed = [not name for name in names]
    else:
        sets, keys = number_keys(list(zip(*cells, strict=True)))
        names, is_unnamed = [*map(NAME_SEPARATOR.join, keys)], [not all(key) for key in keys]
    sets = sets[rows]
    return np.where(np.array(is_unnamed, bool)[sets], -1, sets), names


def refuse_near_duplicates(names: Sequence[str], table_name: str) -> None:
    """Names that differ only in case, width, spacing or a last full stop are likely one set."""
    text = unicodedata.normalize("NFKC", CELL_END.join(names) + CELL_END).casefold()
    text = " ".join(text.replace("\u200b", "").split()).replace(f".{CELL_END}", CELL_END)
    keys = text.split(CELL_END)[:-1]
    if len(set(keys)) == len(keys):
        return
    first_spelling: dict[str, str] = {}
    for key, name in zip(keys, names, strict=True):
        if key not in first_spelling:
            first_spelling[key] = name
        elif first_spelling[key] == name:
            raise InputError(
                f"--group: two sets, from different tables or with {NAME_SEPARATOR} in a group "
                f"cell, would both be called {name!r}; rename one"
            )
        else:
            raise InputError(
                f"{table_name}: the sets {first_spelling[key]!r} and {name!r} are spelt almost "
                "alike; write them the same if they are one set, and otherwise rename one"
            )
