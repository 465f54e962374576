"""The reader for JSON, JSON Lines and printed lists."""

import itertools
import json
import operator
import re
from collections.abc import Iterable, Iterator
from typing import Any

from paretobench.core.tables.cells import is_value, is_word
from paretobench.core.tables.objectives import candidates, columns_called
from paretobench.core.tables.table import Table
from paretobench.errors import InputError
from paretobench.formats.fronts import lines, printed
from paretobench.formats.fronts.columns import TextColumn
from paretobench.formats.fronts.doubts import counts_up
from paretobench.formats.fronts.options import FileOptions

_LEAD = r"(?:\s|(?:\#|//|```)[^\n]*+)*+"
_OPENS = re.compile(rf"{_LEAD}(?:(?:np\.)?(?:array|tensor|matrix)\(|\w+\(\w+=|[(\[{{])")
_SURELY = re.compile(rf"""{_LEAD}(?:\[\s*[(\[{{]|\{{\s*["'(]|[(\[]\s*$)""")
_CLOSES = re.compile(r"[)\]}][\s,;`]*\Z")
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
    return bool(_SURELY.match(text) or (_OPENS.match(text) and _CLOSES.search(text[-200:])))


def _flat(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """The cells of a row. Those in a list under "values" are called values_0, values_1, ..."""
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _flat(inner, f"{key}.{name}" if key else name)
    elif isinstance(value, list):
        for number, inner in enumerate(value):
            yield from _flat(inner, f"{key}_{number}" if key else str(number))
    else:
        yield key, value


def _extend(column: TextColumn, cells: Iterable[Any]) -> None:
    remaining = iter(cells)
    while texts := list(itertools.islice(remaining, lines.BLOCK)):
        if set(map(type, texts)) != {str} or "\n" in "".join(texts):
            texts = ["" if cell is None else " ".join(str(cell).split()) for cell in texts]
        column.extend(texts)


def _is_nest(value: Any) -> bool:
    return isinstance(value, list | dict)


def _by_column(rows: list[Any], name: str, before: int) -> dict[str, list[Any]]:
    """Rows that are lists or objects, taken apart."""
    kinds = set(map(type, rows))
    if len(kinds) == 1 and _is_nest(rows[0]) and len(set(map(len, rows))) == 1:
        keys = list(rows[0]) if kinds == {dict} else range(len(rows[0]))
        if kinds == {list} or all(row.keys() == rows[0].keys() for row in rows):
            columns = {str(key): list(map(operator.itemgetter(key), rows)) for key in keys}
            if not any(map(_is_nest_of, columns.values())):
                return columns
    for number, row in enumerate(rows, before):
        if row is not None and not _is_nest(row):
            raise InputError(f"{name}, row {number}: expected a pair or a record, not {row!r:.60}")
    records = [dict(_flat(row)) if row else {} for row in rows]
    keys = list(dict.fromkeys(itertools.chain.from_iterable(records)))
    return {key: [record.get(key) for record in records] for key in keys}


def _of_rows(batches: Iterable[list[Any]], name: str) -> Table:
    columns: dict[str, TextColumn] = {}
    size, named = 0, False
    header: list[str] = []
    for rows in filter(None, batches):
        first = rows[0]
        if not size and isinstance(first, list) and first and _are_names(first):
            header = rows.pop(0)
        named = named or any(isinstance(row, dict) for row in rows)
        found = _by_column(rows, name, size) if rows else {}
        for key in found.keys() - columns.keys():
            columns[key] = TextColumn("strict")
            columns[key].extend([""] * size)
        columns = {key: columns[key] for key in dict.fromkeys([*(columns if size else ()), *found])}
        for key, column in columns.items():
            _extend(column, found.get(key) or [""] * len(rows))
        size += len(rows)
    if header and size and len(header) != len(columns):
        raise InputError(f"{name}: {len(header)} names, but the rows have {len(columns)} values")
    headers = [header] if header and size else [list(columns)] * named
    return Table(name, [*columns.values()], size, headers)


def _are_names(cells: list[Any]) -> bool:
    return all(isinstance(cell, str) and is_word(cell) for cell in cells)


def _of_columns(columns: dict[str, list[Any]], name: str, labels: Iterable[Any] = ()) -> Table:
    cells = zip(*columns.values(), strict=True)
    if any(map(_is_nest_of, columns.values())):
        table = _of_rows([[dict(zip(columns, row, strict=True)) for row in cells]], name)
    else:
        table = Table(name, [], len(next(iter(columns.values()), ())), [list(columns)])
        for values in columns.values():
            table.columns.append(column := TextColumn("strict"))
            _extend(column, values)
    return _labelled(table, labels)


def _labelled(table: Table, labels: Iterable[Any]) -> Table:
    if len(names := list(labels)) == table.size:
        table.labels = column = TextColumn()
        _extend(column, names)
    return table


def _of_grid(grid: dict[str, dict[str, Any]], name: str, options: FileOptions) -> Table:
    """An object of objects: pandas writes columns of rows by default, and rows of columns too."""
    outer, inner = list(grid), list(next(iter(grid.values())))
    if any(list(each) != inner for each in grid.values()):
        inner = list(dict.fromkeys(itertools.chain(*grid.values())))

    def by_columns() -> Table:
        return _of_columns({k: [*map(each.get, inner)] for k, each in grid.items()}, name, inner)

    def by_rows() -> Table:
        return _labelled(_of_rows([list(grid.values())], name), outer)

    def named(keys: list[str]) -> bool:
        wanted = [key for key in options.columns or () if not key.isdecimal()]
        return bool(wanted) and all(columns_called(key, keys) for key in wanted)

    def numbered(keys: list[str]) -> bool:
        return all(key.lstrip("-").isdecimal() for key in keys)

    if not inner or named(outer) or named(inner):
        return by_rows() if named(inner) and not named(outer) else by_columns()
    if numbered(outer) != numbered(inner):
        words = inner if numbered(outer) else outer
        if len(words) <= 2 or not counts_up(outer if numbered(outer) else inner) or len(inner) != 2:
            return by_columns() if numbered(inner) else by_rows()
    tables = by_columns(), by_rows()
    fitting = [table for table in tables if _has_two_objectives(table)]
    if len(fitting) == 1 and not (numbered(inner) and len(inner) == 2 < len(outer)):
        return fitting[0]
    if len(fitting) < 2 or options.columns:
        return tables[0]
    raise InputError(
        f"{name}: either {outer} or {inner} could be the columns; --columns says which, "
        "and by number it takes the first"
    )


def _has_two_objectives(table: Table) -> bool:
    found = candidates(table)
    cells = (table.columns[c].cell(row) for c in found for row in range(min(table.size, 20)))
    return len(found) == 2 and not any(map(is_word, cells))


def _of_frame(document: dict[str, Any], name: str) -> Table | None:
    """pandas' "split" and "table", which say what their columns and their index are."""
    data, names = document.get("data"), document.get("columns")
    if not isinstance(data, list):
        return None
    if isinstance(names, list) and all(isinstance(r, list) and len(r) == len(names) for r in data):
        table = _of_rows([data], name) if data else _of_columns({str(n): [] for n in names}, name)
        if len(table.columns) == len(names):
            table.headers = [[*map(str, names)]]
        index = document.get("index")
        return _labelled(table, index if isinstance(index, list) else ())
    return _of_rows([data], name) if "schema" in document else None


def _tables(document: Any, name: str, options: FileOptions) -> list[Table]:
    """The tables in a decoded document, however deep."""
    if isinstance(document, list):
        if document and all(_is_list_of_rows(each) for each in document):
            return [_of_rows([rows], f"{name}, set {n}") for n, rows in enumerate(document, 1)]
        return [_of_rows([document], name)] if not document or _is_nest_of(document) else []
    if not isinstance(document, dict):
        return []
    if table := _of_frame(document, name):
        return [table]
    values = list(document.values())
    if values and all(isinstance(each, dict) for each in values):
        nests = (each for each in values if _is_nest_of(each.values()))
        deep = any(_is_list_of_rows(cell) for each in nests for cell in each.values())
        if not deep:
            return [_of_grid(document, name, options)]
    tables = []
    lists: dict[int, dict[str, list[Any]]] = {}
    for key, value in document.items():
        if isinstance(value, list) and not _is_nest_of(value):
            lists.setdefault(len(value), {})[key] = value
        else:
            tables += _tables(value, f"{name}, key {key!r}", options)
    for size, columns in lists.items():
        if len(columns) > 1:
            tables.append(table := _of_columns(columns, name))
            if size == 2 == len(columns) and not options.columns:
                table.notes.append(f"{name}: {list(columns)} are read as columns, not as points")
    found = [table for table in tables if table.size and len(candidates(table)) > 1]
    return found or tables


def _is_nest_of(values: Iterable[Any]) -> bool:
    return not {list, dict}.isdisjoint(map(type, values))


def _is_list_of_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(map(_is_nest, value))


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
    cells = value.values() if isinstance(value, dict) else value
    return sum(isinstance(cell, str) and is_value(cell) for cell in cells) > 1


def _long_table(text: str, name: str) -> Table | None:
    """A long array of rows or long JSON Lines, read without holding an object for each number."""
    first = text[: text.find("\n")].strip()
    by_line = first[-1:] in ("]", "}") and len(first) < lines.BLOCK
    if len(text) > 2 * lines.BLOCK and (by_line or text.lstrip()[0] + text.rstrip()[-1] == "[]"):
        batches = _line_batches(text) if by_line else _array_batches(text)
        head = next(batches)
        if head and _is_nest_of(head) and not _is_list_of_rows(head[0]):
            return _of_rows(itertools.chain([head], batches), name)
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
    tables = _tables(values[0], name, options) if len(values) == 1 else []
    if tables or not (values[1:] or _is_one_row(values[0])):
        return tables
    return _tables(values, name, options)


def read(text: str, name: str, options: FileOptions) -> list[Table]:
    """The tables in JSON or in printed lists."""
    try:
        tables = _documents(text, name, options)
    except _RepeatedKeyError as error:
        raise InputError(f"{name}: an object has the key {error.args[0]!r} twice") from None
    except RecursionError:
        raise InputError(f"{name}: the lists are nested too deeply") from None
    if not tables:
        raise InputError(
            f"{name}: expected a list of pairs or of records, or columns of one length, "
            f"not {text.strip()[:60]!r}"
        )
    for table in tables:
        table.unordered = bool(table.headers)
    return tables
