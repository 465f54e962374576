"""The options that say how to read front files, shared by `sum` and `run`."""

import csv
import dataclasses
import functools
from collections.abc import Callable, Sequence
from typing import Any

import click

from paretobench.cli.options import ListOption
from paretobench.tables.options import Reading


def listed(value: str) -> tuple[str, ...]:
    return tuple(name.strip() for row in csv.reader(value.splitlines()) for name in row)


def _columns(value: str) -> tuple[str, ...]:
    names = listed(value)
    if len(names) < 2 or not all(names):
        raise ValueError(f"give two columns or more, as in cost,time or 2,3, not {value!r}")
    return names


def listed_together(_: click.Context, __: click.Parameter, given: Sequence[str]) -> tuple[str, ...]:
    """The callback of an option whose comma lists add up when it is repeated."""
    return tuple(dict.fromkeys(name for value in given for name in listed(value)))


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
        multiple=True,
        callback=listed_together,
        metavar="[x|y|both|all|none|A,B]",
        help="The objectives in which more is better. A list has their names, or f1, f2 and so on."
        "  [default: none]",
    )
    @click.option(
        "--columns",
        type=_columns,
        multiple=True,
        metavar="A,B[,C...]",
        help="The objectives in a wider table, by name or by number: 1 is the first, -1 the last. "
        "This and the next three are given once, or once for each file.",
    )
    @click.option(
        "--decimal",
        type=click.Choice(["point", "comma"]),
        cls=ListOption,
        help="The decimal mark, where numbers like 1,234 leave it open.",
    )
    @click.option(
        "--sets",
        type=_set_choice,
        cls=ListOption,
        metavar="[N|merge|each]",
        help="Of several sets in one file, take the Nth, their union, or each as a term.",
    )
    @click.option(
        "--header",
        type=click.Choice(["yes", "no"], case_sensitive=False),
        cls=ListOption,
        help="Whether the first line is a header, where one like 0,1 leaves it open.",
    )
    @click.option(
        "--skip-missing",
        is_flag=True,
        help="Drop the rows that lack an objective. The others keep their numbers.",
    )
    @click.option(
        "--keep-rows",
        is_flag=True,
        help="Read rows that look like a total, a mean or a comment as points.",
    )
    @click.option("--drop-rows", is_flag=True, help="Leave out such rows.")
    @functools.wraps(command)
    def with_reading(keep_rows: bool, drop_rows: bool, **given: Any) -> None:
        if keep_rows and drop_rows:
            raise click.UsageError("give --keep-rows or --drop-rows, not both")
        if keep_rows or drop_rows:
            given["summaries"] = "keep" if keep_rows else "drop"
        names = (field.name for field in dataclasses.fields(Reading))
        reading = Reading(**{name: given.pop(name) for name in names if name in given})
        command(reading=reading, **given)

    return with_reading
