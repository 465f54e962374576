"""The options that say how to read front files, shared by `sum` and `run`."""

import csv
import dataclasses
import functools
from collections.abc import Callable
from typing import Any

import click

from paretobench.errors import InputError
from paretobench.formats.fronts.options import EVERY_COLUMN, Reading


def listed(value: str) -> tuple[str, ...]:
    return tuple(name.strip() for row in csv.reader(value.splitlines()) for name in row)


def _columns(value: str) -> tuple[str, ...]:
    names = listed(value)
    if len(names) < 2 or not all(names):
        raise ValueError(f"give two columns or more, as in cost,time or 2,3, not {value!r}")
    return names


def _directions(values: tuple[str, ...], reading: Reading) -> tuple[bool | str, ...]:
    """`Reading.maximize`. Names are left for the reader, which knows the headers."""
    value = ",".join(dict.fromkeys(values))
    count, words = reading.objectives, listed(value)
    if value == "none":
        return (False,) * count
    if value == "all" or (value, count) == ("both", 2):
        return (*[True] * count, EVERY_COLUMN)
    if value == "both" or not words or not all(words):
        raise InputError(f"--maximize: for {count} objectives give all, none, or a list like f1,f2")
    places = {f"{f}{axis + 1}": axis for axis in range(count) for f in ("f", "")}
    places |= dict(zip("xyz", range(count), strict=False))
    for columns in reading.columns:
        for word in {*words} & {*columns} & {*places}:
            if places[word] != columns.index(word):
                raise InputError(
                    f"--maximize: {word!r} could be objective {places[word] + 1}, or the column "
                    f"that is objective {columns.index(word) + 1}; give it as "
                    + ("f1, f2 and so on" if word.isdecimal() or word in "xyz" else "a number")
                )
    chosen = {places[word] for word in words if word in places}
    return (*(axis in chosen for axis in range(count)), *(w for w in words if w not in places))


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
    @click.option(
        "--keep-rows", is_flag=True, help="Read a closing total or mean as a point like any other."
    )
    @functools.wraps(command)
    def with_reading(**given: Any) -> None:
        chosen = {field.name: given.pop(field.name) for field in dataclasses.fields(Reading)}
        maximize = chosen.pop("maximize")
        reading = Reading(**chosen)
        if maximize:
            reading = dataclasses.replace(reading, maximize=_directions(maximize, reading))
        command(reading=reading, **given)

    return with_reading
