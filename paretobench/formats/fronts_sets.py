"""Several sets in one file, which empty or comment lines keep apart."""

import itertools
from dataclasses import dataclass

import numpy as np

from paretobench.errors import InputError
from paretobench.formats.fronts_numbers import Column
from paretobench.formats.fronts_table import Table
from paretobench.primitives.types import Floats


@dataclass(frozen=True)
class Part:
    """The rows of a file that make one set."""

    label: str
    first_row: int
    columns: list[Column]


def _monotone(steps: Floats) -> bool:
    return bool((steps >= 0).all() or (steps <= 0).all())


def _is_one_set(table: Table) -> bool:
    """Whether the rows carry on across the gaps, which a second set would not do.

    Sorted rows must stay sorted. Others must be one front, or stand under one header.
    """
    if len(table.gaps) == len(table) - 1:  # double spacing
        return True
    x, y = (column.floats() for column in table.columns)
    steps = np.sign(np.diff(x))
    if _monotone(steps):
        return True
    restarts = _monotone(np.delete(steps, [row - 1 for row in table.gaps]))
    order = np.argsort(x)
    falls = np.sign(np.diff(y[order]))
    one_front = np.diff(x[order]).all() and falls.all() and _monotone(falls)
    return not restarts and bool(one_front or table.names)


def split_sets(table: Table, choice: str | int | None) -> list[Part]:
    """The sets to take from a file, under --sets `choice`."""
    if not table.gaps or choice == "merge":
        return [Part(table.name, 0, table.columns)]
    count, line = len(table.gaps) + 1, next(iter(table.gaps.values()))
    if choice is None:
        if not _is_one_set(table):
            raise InputError(
                f"{table.name} seems to hold {count} sets, the second from line {line}; "
                "--sets N takes the Nth, --sets merge their union, --sets each adds them all"
            )
        table.notes.append(
            f"{table.name}: read as one set despite the gap above line {line}; --sets splits it"
        )
        return [Part(table.name, 0, table.columns)]
    if isinstance(choice, int) and choice > count:
        raise InputError(f"{table.name} holds {count} sets, so there is no set {choice}")
    bounds = itertools.pairwise([0, *table.gaps, len(table)])
    return [
        Part(f"{table.name}, set {n}", start, [c.take(slice(start, end)) for c in table.columns])
        for n, (start, end) in enumerate(bounds, start=1)
        if choice in ("each", n)
    ]
