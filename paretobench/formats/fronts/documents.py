"""The tables in decoded JSON: rows, records, columns, and the forms of pandas."""

import itertools
import operator
import re
from collections.abc import Iterable, Iterator
from typing import Any

from paretobench.core.tables.cells import is_word
from paretobench.core.tables.objectives import candidates, columns_called
from paretobench.core.tables.table import Table
from paretobench.errors import InputError
from paretobench.formats.fronts import lines
from paretobench.formats.fronts.columns import TextColumn
from paretobench.formats.fronts.doubts import MAXIMIZED, counts_up
from paretobench.formats.fronts.options import FileOptions

_FRONT = re.compile(r"front|pareto|points|solutions|^(f|results?|values|objectives)$", re.I)


def _flat(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """The cells of a row. Those in a list under "values" are called values_0, values_1, ..."""
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _flat(inner, f"{key}.{name}" if key else name)
    elif isinstance(value, list) and len(value) == 1 and key:  # R boxes its single values
        yield from _flat(value[0], key)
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


def is_nest(value: Any) -> bool:
    return isinstance(value, list | dict)


def _by_column(rows: list[Any], name: str, before: int) -> dict[str, list[Any]]:
    """Rows that are lists or objects, taken apart."""
    kinds = set(map(type, rows))
    if len(kinds) == 1 and is_nest(rows[0]) and len(set(map(len, rows))) == 1:
        keys = list(rows[0]) if kinds == {dict} else range(len(rows[0]))
        if kinds == {list} or all(row.keys() == rows[0].keys() for row in rows):
            columns = {str(key): list(map(operator.itemgetter(key), rows)) for key in keys}
            if not any(map(is_nest_of, columns.values())):
                return columns
    for number, row in enumerate(rows, before):
        if row is not None and not is_nest(row):
            raise InputError(f"{name}, row {number}: expected a pair or a record, not {row!r:.60}")
    records = [dict(_flat(row)) if row else {} for row in rows]
    keys = list(dict.fromkeys(itertools.chain.from_iterable(records)))
    return {key: [record.get(key) for record in records] for key in keys}


def of_rows(batches: Iterable[list[Any]], name: str) -> Table:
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
    if any("." in key for key in columns):
        headers.append([key.rpartition(".")[2] for key in columns])
    return Table(name, [*columns.values()], size, headers)


def _are_names(cells: list[Any]) -> bool:
    words = all(isinstance(cell, str) and is_word(cell) for cell in cells)
    return words and len(set(cells)) == len(cells)


def _of_columns(columns: dict[str, list[Any]], name: str, labels: Iterable[Any] = ()) -> Table:
    cells = zip(*columns.values(), strict=True)
    if any(map(is_nest_of, columns.values())):
        table = of_rows([[dict(zip(columns, row, strict=True)) for row in cells]], name)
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
        return _labelled(of_rows([list(grid.values())], name), outer)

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
        table = of_rows([data], name) if data else _of_columns({str(n): [] for n in names}, name)
        if len(table.columns) == len(names):
            table.headers = [[*map(str, names)]]
        index = document.get("index")
        return _labelled(table, index if isinstance(index, list) else ())
    return of_rows([data], name) if "schema" in document else None


def tables_in(document: Any, name: str, options: FileOptions) -> list[Table]:
    """The tables in a decoded document, however deep."""
    if isinstance(document, list):
        if document and all(is_list_of_rows(each) for each in document):
            return [of_rows([rows], f"{name}, set {n}") for n, rows in enumerate(document, 1)]
        return [of_rows([document], name)] if not document or is_nest_of(document) else []
    if not isinstance(document, dict):
        return []
    if table := _of_frame(document, name):
        return [table]
    values = list(document.values())
    if values and all(isinstance(each, dict) for each in values):
        nests = (each for each in values if is_nest_of(each.values()))
        deep = any(is_list_of_rows(cell) for each in nests for cell in each.values())
        if not deep:
            return [_of_grid(document, name, options)]
    tables, empty = [], []
    lists: dict[int, dict[str, list[Any]]] = {}
    for key, value in document.items():
        if value == [] and _FRONT.search(key):
            empty.append(Table(f"{name}, key {key!r}", [], 0))
        if isinstance(value, list) and not is_nest_of(value):
            lists.setdefault(len(value), {})[key] = value
        else:
            tables += tables_in(value, f"{name}, key {key!r}", options)
    for size, columns in lists.items():
        if len(columns) > 1:
            tables.append(table := _of_columns(columns, name))
            if size == 2 == len(columns) and not options.columns:
                table.notes.append(f"{name}: {list(columns)} are read as columns, not as points")
    found = [table for table in tables if table.size and len(candidates(table)) > 1]
    words = [each for each in values if isinstance(each, list) and each and _are_names(each)]
    for table in found:
        describe(table, words)
        for key, value in document.items():
            said = " ".join(map(str, value[:9])) if isinstance(value, list) else value
            if isinstance(said, str) and MAXIMIZED.search(said) and not is_nest_of(value[:9]):
                table.maximized = f"{name}, key {key!r}"
    return found + empty if found else empty[:1] or tables


def describe(table: Table, names: Iterable[list[str]]) -> None:
    """Give bare rows the names that stand beside them."""
    if not table.headers:
        fitting = (each for each in names if len(each) == len(table.columns))
        table.headers = [each for each in fitting if not MAXIMIZED.search(" ".join(each))]


def is_nest_of(values: Iterable[Any]) -> bool:
    return not {list, dict}.isdisjoint(map(type, values))


def is_list_of_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(map(is_nest, value))
