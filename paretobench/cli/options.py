"""Options that take several values: repeated, as a comma list, or as a range."""

import functools
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from paretobench.formats.config_values import comma_list

LONGEST_RANGE = 10_000
LISTS_HELP = "Options that can be repeated also take lists and ranges, as in --t 2..10,25,100."


Decorator = Callable[[Callable[..., None]], Callable[..., None]]


def with_options(options: Sequence[Decorator]) -> Decorator:
    """One decorator that adds all of `options` to a command, in that order."""
    return lambda command: functools.reduce(lambda inner, add: add(inner), options[::-1], command)


def _numbers(text: str) -> list[str]:
    """The numbers of a comma list, with each range a..b written out.

    >>> _numbers("2..4, 0.5,1e3")
    ['2', '3', '4', '0.5', '1e3']
    """
    if re.search(r"\d,0\d", text):
        raise ValueError(f"a comma separates values, so write {text!r} without grouping its digits")
    numbers: list[str] = []
    for item in comma_list(text):
        if ".." not in item:
            numbers.append(item)
            continue
        ends = re.fullmatch(r"(\d{1,18}) *\.\. *(\d{1,18})", item)
        if not ends or int(ends[1]) > int(ends[2]):
            raise ValueError(f"a range rises between whole numbers, as in 2..10, unlike {item!r}")
        values = range(int(ends[1]), int(ends[2]) + 1)
        if len(values) > LONGEST_RANGE:
            raise ValueError(f"the range {item} has over {LONGEST_RANGE:,} values; list a few")
        numbers += map(str, values)
    return numbers


class ListOption(click.Option):
    """A repeatable option that also takes a comma list and, if it is numeric, a range."""

    def __init__(self, *args: Any, **settings: Any) -> None:
        settings["multiple"] = True
        super().__init__(*args, **settings)

    def type_cast_value(self, ctx: click.Context, value: Any) -> Any:
        if isinstance(value, list | tuple):
            try:
                value = [item for text in value for item in self._split(text)]
            except ValueError as error:
                raise click.BadParameter(str(error), ctx, self) from None
        return super().type_cast_value(ctx, value)

    def _split(self, text: str) -> list[str]:
        if self.type in (click.INT, click.FLOAT):
            return _numbers(text)
        if isinstance(self.type, click.Path) and Path(text).exists():
            return [text]
        return comma_list(text)
