"""Knapsack instances in Pisinger's two text formats, and their usual variants.

One has a line `n capacity`, n lines `profit weight`, and perhaps a line with a solution. The other
has a name, the lines `n 50`, `c 995`, `z ...` and `time ...`, and n lines `number,profit,weight,x`.
Or n stands alone, and the capacity on the next line or the last; the items may then be numbered.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.types import Ints
from paretobench.tables import streams

_NUMBER = re.compile(r"\+?(\d{1,18}(\.\d{0,18})?|\.\d{1,18})([eE][+-]?\d{1,2})?")
_Line = tuple[int, list[str]]


class Knapsack(NamedTuple):
    """A row of weight and profit for each item. Decimals are scaled to integers."""

    items: Ints
    capacity: int


def _lines(path: Path) -> Iterator[_Line]:
    with streams.open_text(path) as text:
        for number, line in enumerate(streams.limited_lines(text, path), 1):
            if cells := re.findall(r'[^\s,;"\x1a]+', line.partition("#")[0]):
                yield number, cells


def _numbers(line: _Line, count: int, what: str) -> list[Decimal]:
    number, cells = line
    if len(cells) != count or not all(map(_NUMBER.fullmatch, cells)):
        raise InputError(f"line {number}: expected {what}, not {' '.join(cells)[:60]!r}")
    return [*map(Decimal, cells)]


def _parsed(lines: list[_Line]) -> tuple[Decimal, list[list[Decimal]]]:
    """The capacity, and each item's profit and weight."""
    named = {cells[0]: (number, cells[1:]) for number, cells in reversed(lines[:5])}
    numbered = "n" in named and "c" in named
    if numbered:
        (count,), (capacity,) = (_numbers(named[key], 1, "one number") for key in "nc")
        rest = [line for line in lines if _NUMBER.fullmatch(line[1][0])]
    elif len(lines[0][1]) == 1 and len(lines) > 2:
        has_it_last = len(lines[1][1]) > 1
        own, rest = (lines[-1], lines[1:-1]) if has_it_last else (lines[1], lines[2:])
        (count,), (capacity,) = _numbers(lines[0], 1, "n"), _numbers(own, 1, "the capacity")
        if all(len(cells) == 3 for _, cells in rest):
            rest = [(number, cells[1:]) for number, cells in rest]
    else:
        (count, capacity), rest = _numbers(lines[0], 2, "'n capacity'"), lines[1:]
    if count != capacity == len(rest) and not numbered and (count % 1 or count > len(rest)):
        raise InputError(
            f"it has lines for {len(rest)} items, so it seems to start with 'capacity n'; swap the "
            "two numbers, and see that each item's profit comes before its weight"
        )
    if count % 1 or not 1 <= count <= len(rest):
        raise InputError(f"it speaks of {count} items, and has lines for {len(rest)}")
    rows, rest = rest[: int(count)], rest[int(count) :]
    after = [cell for _, cells in rest for cell in cells]
    if after and (numbered or len(after) != count or {*after} - {"0", "1"}):
        raise InputError(f"line {rest[0][0]}: more follows the {count} items; give one instance")
    if numbered:
        return capacity, [_numbers(row, 4, "'number,profit,weight,x'")[1:3] for row in rows]
    return capacity, [_numbers(row, 2, "'profit weight'") for row in rows]


def _whole(values: list[Decimal]) -> list[int]:
    """Times the least power of ten that makes them all whole."""
    places = max(0, *(-int(value.normalize().as_tuple().exponent) for value in values))
    scaled = [int(value.scaleb(places)) for value in values]
    if sum(scaled) >= 2**62:
        raise InputError("its numbers have too many digits to add in 64 bits")
    return scaled


def read_knapsack(path: Path) -> Knapsack:
    lines = list(_lines(path))
    try:
        if not lines:
            raise InputError("it is empty")
        capacity, items = _parsed(lines)
        *weights, room = _whole([*(weight for _, weight in items), capacity])
        return Knapsack(np.column_stack((weights, _whole([profit for profit, _ in items]))), room)
    except InputError as error:
        raise InputError(f"{path}: not a knapsack in Pisinger's format: {error}") from error
