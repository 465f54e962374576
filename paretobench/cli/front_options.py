"""The options that say how to read front files, shared by `sum` and `run`."""

import csv
import functools
from collections.abc import Callable
from typing import Any

import click

from paretobench.formats.fronts_reading import MAXIMIZE, Reading


def _column_pair(value: str) -> tuple[str, str]:
    names = [name.strip() for row in csv.reader(value.splitlines()) for name in row]
    if len(names) != 2 or not all(names):
        raise ValueError(f"give two columns, as in cost,time or 2,3, not {value!r}")
    return names[0], names[1]


def _set_choice(value: str) -> str | int:
    if value in ("merge", "each"):
        return value
    if not value.isdecimal() or int(value) < 1:
        raise ValueError(f"give merge, each or a number from 1, not {value!r}")
    return int(value)


def front_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the reader's options to a command, which gets them as one keyword, `reading`."""

    @click.option(
        "--maximize",
        type=click.Choice(list(MAXIMIZE)),
        help="The coordinates in which more is better.  [default: none]",
    )
    @click.option(
        "--columns",
        type=_column_pair,
        multiple=True,
        metavar="X,Y",
        help="The objectives in a wider table, by name or by number from 1. "
        "This and the next two are given once, or once for each file.",
    )
    @click.option(
        "--decimal",
        type=click.Choice(["point", "comma"]),
        multiple=True,
        help="The decimal mark, where numbers like 1,234 leave it open.",
    )
    @click.option(
        "--sets",
        type=_set_choice,
        multiple=True,
        metavar="[N|merge|each]",
        help="Of several sets in one file, take the Nth, their union, or each as a term.",
    )
    @functools.wraps(command)
    def with_reading(*, columns: Any, decimal: Any, sets: Any, maximize: str, **rest: Any) -> None:
        command(reading=Reading(columns, decimal, sets, MAXIMIZE.get(maximize)), **rest)

    return with_reading
