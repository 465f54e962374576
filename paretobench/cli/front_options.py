"""The options that say how to read front files, shared by `sum` and `run`."""

import csv
import dataclasses
import functools
from collections.abc import Callable
from typing import Any

import click

from paretobench.formats.fronts.options import MAXIMIZE, Reading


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
        "This and the next three are given once, or once for each file.",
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
    @click.option(
        "--header",
        type=click.Choice(["yes", "no"], case_sensitive=False),
        multiple=True,
        help="Whether the first line is a header, where one like 0,1 leaves it open.",
    )
    @click.option(
        "--skip-missing",
        is_flag=True,
        help="Drop the rows that lack an objective. The others keep their numbers.",
    )
    @functools.wraps(command)
    def with_reading(**given: Any) -> None:
        chosen = {field.name: given.pop(field.name) for field in dataclasses.fields(Reading)}
        chosen["maximize"] = MAXIMIZE.get(chosen["maximize"])
        command(reading=Reading(**chosen), **given)

    return with_reading
