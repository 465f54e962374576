"""Points as text that loses no digit."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from paretobench.formats.atomic import replacing
from paretobench.primitives.types import Array, Floats, Ints, Points

_ROWS_AT_ONCE = 1 << 15
_FORMULA_STARTS = frozenset("=+-@\uff1d\uff0b\uff0d\uff20")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^(?:[.(]?\d|(?:true|false)$)', re.I)
"""Delimiters that a spreadsheet may expect, and what it may take for a number, date or flag."""
_COUNTER = re.compile(r"0|[1-9]\d{0,14}")
"""It would show these just as they are."""


def _spell_decimals(values: Ints, places: int) -> Array:
    """A row of characters for each value / 10**places, with zero bytes where none is needed."""
    rest = abs(values).astype(np.uint64)
    characters = []  # from the right
    fraction = np.zeros(len(values), dtype=bool)
    for position in range(max(len(str(rest.max())), places + 1)):
        shifted = rest // 10
        digit = (rest - 10 * shifted).astype(np.uint8)
        if position < places:
            fraction = needed = fraction | (digit > 0)
        else:
            needed = (rest > 0) | (position == places)
        if position == places:
            characters.append(fraction * np.uint8(ord(".")))
        characters.append(needed * (digit + ord("0")))
        rest = shifted
    characters.append((values < 0) * np.uint8(ord("-")))
    return np.array(characters[::-1], dtype=np.uint8).T


def _spell_floats(values: Floats) -> Array:
    """A row of characters for each value: the shortest that reads back as the same float64."""
    spelt = np.array(list(map(repr, (values + 0.0).tolist())), dtype="S24")  # -0.0 + 0.0 is 0.0
    return spelt.view(np.uint8).reshape(len(values), -1)


def format_rows(columns: Sequence[Array], places: Sequence[int], delimiter: str) -> Iterator[bytes]:
    """Lines of text, many at a time. An integer column c stands for its values / 10**places[c].

    >>> b"".join(format_rows([np.array([-50, 100]), np.array([0.1, 1e-7])], [2, 0], ","))
    b'-0.5,0.1\\n1,1e-07\\n'
    """
    ends = [delimiter] * (len(columns) - 1) + ["\n"]
    for start in range(0, len(columns[0]), _ROWS_AT_ONCE):
        parts = []
        for column, shift, end in zip(columns, places, ends, strict=True):
            values = column[start : start + _ROWS_AT_ONCE]
            real = values.dtype.kind == "f"
            parts.append(_spell_floats(values) if real else _spell_decimals(values, shift))
            parts.append(np.full((len(values), 1), ord(end), dtype=np.uint8))
        yield np.hstack(parts).tobytes().translate(None, b"\0")


def format_row_numbers(rows: Ints) -> bytes:
    """A table of row numbers as lines of CSV. A negative one names no row, and is left empty.

    >>> format_row_numbers(np.array([[12, -1], [0, 3]]))
    b'12,\\n0,3\\n'
    """
    digits = _spell_decimals(rows.ravel(), 0) * (rows.reshape(-1, 1) >= 0)
    ends = np.full(rows.shape, ord(","), np.uint8)
    ends[:, -1] = ord("\n")
    return np.hstack([digits, ends.reshape(-1, 1)]).tobytes().translate(None, b"\0")


def text_cell(text: str) -> str:
    """A user's words as a CSV cell that a spreadsheet shows, and does not run as a formula.

    >>> print(text_cell("scree"), text_cell("=1+1"), text_cell("north, steep"))
    scree '=1+1 "north, steep"
    """
    if text.lstrip()[:1] in _FORMULA_STARTS or text[:1] in ("\t", "\r"):
        text = f"'{text}"
    quoted = _NEEDS_QUOTES.search(text) and not _COUNTER.fullmatch(text)
    return '"' + text.replace('"', '""') + '"' if quoted else text


def write_front(path: Path, points: Points) -> None:
    """Write a line for each point, whole or not at all."""
    with replacing(path) as draft, draft.open("wb") as stream:
        stream.writelines(format_rows(list(points.T), [0] * points.shape[1], " "))
