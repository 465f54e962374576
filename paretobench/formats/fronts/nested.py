"""The reader for JSON, JSON Lines and printed lists."""

import itertools
import json
import re
from collections.abc import Iterator
from typing import Any

from paretobench.core.tables.cells import is_value
from paretobench.core.tables.table import Table
from paretobench.errors import InputError
from paretobench.formats.fronts import lines, printed
from paretobench.formats.fronts.documents import (
    describe,
    is_list_of_rows,
    is_nest,
    is_nest_of,
    of_rows,
    tables_in,
)
from paretobench.formats.fronts.doubts import MAXIMIZED
from paretobench.formats.fronts.head import commented_names
from paretobench.formats.fronts.options import FileOptions

_LEAD = r"(?:\s|(?:\#|//|```)[^\n]*+|(?:None|null)\n)*+"
_CAPTION = re.compile(r"\A[^\n\[({\"#]*[:=](?=\s*(?:\[\s*[(\[{]|array\())")
_OPENS = re.compile(rf"{_LEAD}(?:(?:np\.)?(?:array|tensor|matrix)\(|\w+\(\w+=|[(\[{{])")
_SURELY = re.compile(rf"""{_LEAD}(?:\[\s*[(\[{{]|\{{\s*["'(]|[(\[]\s*$)""")
_CLOSES = re.compile(r"[)\]}](?:[\s,;`]|None|null)*\Z")
_CELL_AFTER_LABEL = re.compile(rf"{_LEAD}[(\[][^(\[{{)\]\n]*[)\]][,;\t ]+[-+.\w]")
_AFTER_ROW = re.compile(r"[\]}]\s*,")


class _RepeatedKeyError(Exception):
    pass


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise _RepeatedKeyError(next(k for at, (k, _) in enumerate(pairs) if k in dict(pairs[:at])))
    return found


_decode = json.JSONDecoder(  # numbers stay text, with all their digits
    parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object
).decode


def is_nested(text: str) -> bool:
    """Whether a text is made of brackets, and is not a table with "[km]" in its header."""
    enclosed = _OPENS.match(text) and _CLOSES.search(text[-200:])
    lists = _SURELY.match(text) or (enclosed and not _CELL_AFTER_LABEL.match(text))
    return bool(lists or _CAPTION.match(text))


def _array_batches(text: str) -> Iterator[list[Any]]:
    """The items of one long array, some at a time. A cut inside an item fails to decode."""
    start, end = text.index("[") + 1, text.rindex("]")
    while start < end:
        cuts = itertools.islice(_AFTER_ROW.finditer(text, start + lines.BLOCK, end), 20)
        for cut in (*(each.end() for each in cuts), end + 1):
            try:
                batch = _decode(f"[{text[start : cut - 1]}]")
                break
            except json.JSONDecodeError:
                if cut > end:
                    raise
        yield batch
        start = cut


def _line_batches(text: str) -> Iterator[list[Any]]:
    for _, block in lines.blocks(text):
        yield _decode("[" + ",".join(filter(str.strip, block)) + "]")


def _is_one_row(value: Any) -> bool:
    if not is_nest(value) or (isinstance(value, dict) and any(map(is_value, value))):
        return False  # numbers as keys may be the x of points
    cells = value.values() if isinstance(value, dict) else value
    return sum(isinstance(cell, str) and is_value(cell) for cell in cells) > 1


def _long_table(text: str, name: str) -> Table | None:
    """A long array of rows or long JSON Lines, read without holding an object for each number."""
    first = text[: text.find("\n")].strip()
    by_line = first[-1:] in ("]", "}") and len(first) < lines.BLOCK
    if len(text) > 2 * lines.BLOCK and (by_line or text.lstrip()[0] + text.rstrip()[-1] == "[]"):
        batches = _line_batches(text) if by_line else _array_batches(text)
        head = next(batches)
        if head and is_nest_of(head) and not is_list_of_rows(head[0]):
            return of_rows(itertools.chain([head], batches), name)
    return None


def _square(text: str) -> str:
    """Printed tuples of plain numbers are JSON, but for their brackets."""
    plain = "(" in text and not re.search(r"[^-+.,\deE\s()\[\]]", text)
    return text.replace("(", "[").replace(")", "]") if plain else text


def _documents(text: str, name: str, options: FileOptions) -> list[Table]:
    try:
        if table := _long_table(_square(text), name):
            return [table]
        values = [_decode(text)]
    except json.JSONDecodeError:
        values = [*map(_decode, printed.as_json(text, name))]
    tables = tables_in(values[0], name, options) if len(values) == 1 else []
    if tables or not (values[1:] or _is_one_row(values[0])):
        return tables
    return tables_in(values, name, options)


def read(text: str, name: str, options: FileOptions) -> list[Table]:
    """The tables in JSON or in printed lists."""
    try:
        tables = _documents(_CAPTION.sub("", text), name, options)
    except _RepeatedKeyError as error:
        raise InputError(f"{name}: an object has the key {error.args[0]!r} twice") from None
    except RecursionError:
        raise InputError(f"{name}: the lists are nested too deeply") from None
    if not tables:
        raise InputError(
            f"{name}: expected a list of pairs or of records, or columns of one length, "
            f"not {text.strip()[:60]!r}"
        )
    lead = re.match(_LEAD, text)
    comments = re.findall(r"#(.*)", lead[0] if lead else "")
    for table in tables:
        table.unordered = bool(table.headers)
        describe(table, (commented_names(each.strip(), len(table.columns)) for each in comments))
        said = next(filter(MAXIMIZED.search, comments), "")
        table.maximized = table.maximized or (said and f"{name}: {said.strip()[:60]!r}")
    return tables
