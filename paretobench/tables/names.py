"""Column names: when two are the same, which column an option means, and what a name implies."""

import functools
import re
import unicodedata
from collections.abc import Sequence

from paretobench.errors import InputError, unknown
from paretobench.tables.table import Table

INDEX_NAME = re.compile(r"|#|index|Unnamed: 0(\.\d+)?|level_0|\.\.\.1|__index_level_\d+__")
"""What programs call a leading column that only numbers the rows."""
_COUNTER_NAME = re.compile(r"(trial|run|row|solution|iter(ation)?)? ?(id|index|number|no|nr)?\.?")
_BRACKETS = re.compile(r"\s*[(\[{]([^()\[\]{}]*)[)\]}]")
_DOTTED_UNIT = re.compile(r"\.\..*\.$")
"""R turns "Cost (EUR)" into "Cost..EUR."."""
_WORD_BREAK = re.compile(r"[_-]|(?<=[a-z]{2})(?=[A-Z][a-z])")
_COLUMN_NUMBER = re.compile(r"-?[0-9]{1,9}")


@functools.lru_cache(1024)
def folded(name: str) -> str:
    """A name in small letters, with single spaces between the words of snake_case and CamelCase."""
    return " ".join(_WORD_BREAK.sub(" ", unicodedata.normalize("NFKC", name)).casefold().split())


@functools.lru_cache(1024)
def _without_unit(name: str) -> str:
    bare = folded(_BRACKETS.sub("", _DOTTED_UNIT.sub("", name)))
    return bare.replace(".", " ").strip(" ↑↓▲▼") or folded(name)


def match_keys(names: Sequence[str]) -> list[str]:
    """Names without case and units, unless only their brackets tell them apart.

    >>> match_keys(["Cost (EUR)", "travel_time [h]"]), match_keys(["f(1)", "f(2)"])
    (['cost', 'travel time'], ['f(1)', 'f(2)'])
    """
    bare = [*map(_without_unit, names)]
    pairs = zip(bare, names, strict=True)
    return [key if bare.count(key) == 1 else folded(name) for key, name in pairs]


@functools.lru_cache(1024)
def unit_in(name: str) -> str:
    """What a name has in brackets, unless that is a direction."""
    found = folded(" ".join(_BRACKETS.findall(name)))
    return "" if found.startswith(("max", "minimi", "↑", "↓", "higher", "lower")) else found


def is_counter(name: str) -> bool:
    """Whether a column's name, such as "id" or "trial", says that it numbers the rows."""
    return bool(name) and _COUNTER_NAME.fullmatch(folded(name)) is not None


def columns_called(wanted: str, names: Sequence[str]) -> list[int]:
    """The columns of that name: exactly, or else in any case, or else with any unit."""
    for normalize in (str, folded, _without_unit):
        key = normalize(wanted)
        if found := [c for c, name in enumerate(names) if normalize(name) == key]:
            return found
    return []


def has_column(table: Table, name: str) -> bool:
    return any(columns_called(name, header) for header in table.headers)


def _column_by_number(number: int, table: Table) -> int:
    width = len(table.columns)
    if number >= 0:
        if not 1 <= number <= width:
            raise InputError(f"{table.name}: no column {number}: they count from 1 to {width}")
        return number - 1
    while width and table.columns[width - 1].kind == "empty" and not any(table.names[width - 1 :]):
        width -= 1  # a delimiter that closes every line makes no column
    if -number > width:
        raise InputError(
            f"{table.name}: no column {number}: from the end they count from -1 to -{width}"
        )
    return width + number


def find_column(key: str, table: Table, option: str) -> int:
    """The column of that name, or of that number from 1; -1 is the last."""
    if _COLUMN_NUMBER.fullmatch(key) and (
        1 <= int(key) <= len(table.columns) or key not in table.names
    ):
        return _column_by_number(int(key), table)
    matches = [found for header in table.headers if (found := columns_called(key, header))]
    if not table.names:
        fault = f"no header names a column {key!r}; give {option} by number, from 1"
    elif not matches:
        fault = f"{option}: {unknown('column', key, filter(None, table.names))}"
    elif len(found := min(matches, key=len)) > 1:
        fault = f"{len(found)} columns are called {key!r}; give {option} by number"
    else:
        return found[0]
    raise InputError(f"{table.name}: {fault}")
