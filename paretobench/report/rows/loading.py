"""Result files as one table that is small enough for millions of rows."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from paretobench.errors import InputError
from paretobench.formats.results import COLUMNS, TEXT_COLUMNS, read_tables
from paretobench.report.wording import joined

_UNUSED = ("samples", "route", "batch", "core", "budget", "memory_limit", "format_version")


def _narrowed(column: "pd.Series[Any]") -> Any:
    """Text as categories, and numbers in half the width where that loses nothing."""
    if column.name in TEXT_COLUMNS:
        return pd.Categorical(column.astype(str))
    with np.errstate(over="ignore"):
        narrow = column.to_numpy().astype(np.float32)
    is_same = np.array_equal(narrow, column, equal_nan=True) and "seconds" not in str(column.name)
    return narrow if is_same else column.to_numpy(copy=True)


def load(paths: Sequence[Path]) -> pd.DataFrame:
    """`read_results`, without the columns that no report reads. There is at least one row."""
    parts: dict[str, list[Any]] = defaultdict(list)
    for table in (table for path in paths for table in read_tables(path) if len(table)):
        for name in (name for name in COLUMNS if name not in _UNUSED):
            parts[name].append(_narrowed(table[name]))
    if not parts:
        raise InputError(f"{joined(*map(str, paths))}: there are no rows to draw or compare")
    columns = {
        name: union_categoricals(parts.pop(name), sort_categories=True)
        if name in TEXT_COLUMNS
        else np.concatenate(parts.pop(name))
        for name in list(parts)
    }
    return pd.DataFrame(columns, copy=False)
