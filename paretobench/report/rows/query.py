"""Choosing and grouping prepared rows by the values in their columns."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

Rows = pd.DataFrame
"""A frame with the columns that `preparation.py` lists."""


def subset(rows: Rows, keep: Any) -> Rows:
    """`rows[keep]`, without a copy if that is every row."""
    return rows if keep.all() else rows[keep]


def where(rows: Rows, **wanted: object) -> Rows:
    """The rows that hold the given value, or one of a tuple of values, in each named column."""
    if rows.empty:
        return rows
    keep = np.ones(len(rows), dtype=bool)
    for column, value in wanted.items():
        keep &= rows[column].isin(value if isinstance(value, tuple) else [value]).to_numpy()
    return subset(rows, keep)


def at_defaults(rows: Rows, **wanted: object) -> Rows:
    """`where`, among the rows with their family's and their algorithm's default options."""
    return where(rows, variant="", options="", **wanted)


def split(rows: Rows, column: str) -> Iterator[tuple[Any, Rows]]:
    """Each value of a column, in order, with its rows."""
    return iter(rows.groupby(column, observed=True))


def groups(rows: Rows, *columns: Any) -> list[Rows]:
    """The rows of each combination of values, in order. NaN, the t of exact rows, is a value."""
    if rows.empty:
        return []
    return [group for _, group in rows.groupby([*columns], observed=True, dropna=False)]


def timed(rows: Rows) -> Rows:
    """The rows that have a time: right results and time-outs."""
    return subset(rows, rows["time"] > 0)
