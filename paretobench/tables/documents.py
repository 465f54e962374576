"""The tables in JSON, JSON Lines, and lists as Python and NumPy print them."""

import ast
import itertools
import json
import operator
import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from paretobench.errors import InputError
from paretobench.primitives.memory import require_memory
from paretobench.tables.grammar import is_value, is_word
from paretobench.tables.head import names_in_comment
from paretobench.tables.names import columns_called
from paretobench.tables.options import FileOptions
from paretobench.tables.table import CELL_END, Table, TextColumn

_LEAD = r"""(?:\s|(?:\#|//|```)[^\n]*+|[^\n\[({"\#]*:\n(?=\s*\[\s*[(\[{]))*+"""
"""Comments and a caption above a printed list."""
_START = re.compile(
    rf"""({_LEAD})(?:
        (?:np\.)?(?:array|tensor|matrix)\( | \[\s*[\w.]*[(\[{{] | \{{\s*["'}}]
        | \(np\. | [(\[](?=nan|inf|None|[\W\d]) [^()\[\]\n]*(?:\n|[)\]][ ,]*(?:\n|$)))""",
    re.X,
)
_STRING = r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'"""
_TOKEN = re.compile(
    rf"""(?P<skip>[\s,]+ | (?:\#|//|```)[^\n]* | (?:dtype|device)=[\w.:'"<>|]+ | shape=\([\d, ]*\))
    | (?P<call>(?:np\.|numpy\.)?(?:array|tensor|matrix|(?:float|u?int)\d+|str_|Decimal)\()
    | (?P<record>\w+\((?=\w+=)) | (?P<open>[(\[{{]) | (?P<close>[)\]}}]) | (?P<colon>[:=])
    | (?P<string>{_STRING}) | (?P<word>[^\s,;()\[\]{{}}:="']+) | (?P<other>.)""",
    re.X,
)
_NOT_ONLY_NUMBERS = re.compile(r"[^-+.,\deE\s()\[\]]")
_FRONT_KEY = re.compile(r"front|pareto|points|solutions|^(f|results?|values|objectives)$", re.I)
_BYTES_PER_CHARACTER, _BYTES_PER_PRINTED_CHARACTER = 20, 200
_CELLS_PER_BLOCK = 1 << 14


def is_document(text: str) -> bool:
    """Whether a text starts with a list or an object, and not with a header such as "[km],[h]"."""
    return _START.match(text) is not None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        keys = [key for key, _ in pairs]
        raise KeyError(next(key for key in found if keys.count(key) > 1))
    return found


_decode_json = json.JSONDecoder(  # numbers stay text, with all their digits
    parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object
).decode


def _as_literal(text: str, name: str) -> str:
    """Printed values as one Python list. Each number becomes a string, and calls lose their names.

    >>> _as_literal("array([[1. 9.]]) (np.float64(3.0), nan)", "")
    "[([['1.','9.',],]),(('3.0'),'nan',),]"
    """
    pieces: list[str] = []
    opened: list[str | None] = []
    for token in _TOKEN.finditer(text):
        kind, piece = token.lastgroup, token[0]
        if piece == "...":
            line = text.count("\n", 0, token.start()) + 1
            raise InputError(
                f"{name}, line {line}: the printout leaves out rows at '...'; "
                "save the array with numpy.save"
            )
        if kind in ("call", "record", "open"):
            opened.append(kind)
            pieces.append("{" if kind == "record" else piece[-1])
        elif kind == "close":
            closed = opened.pop() if opened else None
            if closed == "call" and pieces[-1] == ",":
                pieces.pop()
            pieces += ["}" if closed == "record" else piece, ","]
        elif kind == "colon":
            pieces[-1:] = ":"
        elif kind in ("string", "other") or piece == "None":
            pieces += [piece, ","]
        elif kind == "word":
            pieces += ["None" if piece == "null" else repr(piece), ","]
    return f"[{''.join(pieces)}]"


def _values(text: str, name: str) -> list[Any]:
    """The outermost values of a text: one for JSON, and one for each line of JSON Lines."""
    require_memory(_BYTES_PER_CHARACTER * len(text), f"reading {name}")
    if not _NOT_ONLY_NUMBERS.search(text):  # printed tuples are JSON but for their brackets
        as_json = text.replace("(", "[").replace(")", "]")
    else:
        as_json = text
    try:
        return [_decode_json(as_json)]
    except json.JSONDecodeError:
        pass
    try:
        return list(_decode_json(f"[{','.join(filter(str.strip, as_json.split(chr(10))))}]"))
    except json.JSONDecodeError:
        require_memory(_BYTES_PER_PRINTED_CHARACTER * len(text), f"reading {name}")
    literal = _as_literal(text, name)
    try:
        with warnings.catch_warnings(action="ignore"):  # of odd escapes in strings
            return list(ast.literal_eval(literal))
    except (SyntaxError, TypeError, ValueError) as error:
        raise InputError(
            f"{name} is neither JSON nor a printed list; it may be cut off, or damaged"
        ) from error


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple)


def _holds_nests(values: Iterable[Any]) -> bool:
    return not {list, tuple, dict}.isdisjoint(map(type, values))


def _is_list_of_rows(value: Any) -> bool:
    return _is_list(value) and bool(value) and {list, tuple, dict}.issuperset(map(type, value))


def _are_names(cells: Any) -> bool:
    are_words = _is_list(cells) and all(isinstance(cell, str) and is_word(cell) for cell in cells)
    return bool(are_words and cells) and len(set(cells)) == len(cells)


def _column(cells: Sequence[Any]) -> TextColumn:
    column = TextColumn(mark="strict")
    for start in range(0, len(cells), _CELLS_PER_BLOCK):
        texts = cells[start : start + _CELLS_PER_BLOCK]
        joined = "".join(texts) if set(map(type, texts)) == {str} else CELL_END
        if CELL_END in joined or not joined.isascii():
            spelt = ("" if cell is None else str(cell).replace(CELL_END, "") for cell in texts)
            texts = [unicodedata.normalize("NFC", text) for text in spelt]
        column.extend(texts)
    return column


def _flattened(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """The cells of a row. Those in a list under "values" are called values_0, values_1, ..."""
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _flattened(inner, f"{key}.{name}" if key else str(name))
    elif _is_list(value) and len(value) == 1 and key:  # R boxes its single values
        yield from _flattened(value[0], key)
    elif _is_list(value):
        for number, inner in enumerate(value):
            yield from _flattened(inner, f"{key}_{number}" if key else str(number))
    else:
        yield key, value


def _transposed(rows: Sequence[Any], name: str) -> dict[str, Sequence[Any]]:
    """The columns of rows that are lists or records."""
    kinds = set(map(type, rows))
    if len(kinds) == 1 and _holds_nests(rows[:1]) and len(set(map(len, rows))) == 1:
        keys = rows[0].keys() if dict in kinds else range(len(rows[0]))
        if dict not in kinds or all(row.keys() == keys for row in rows):
            columns = {str(key): [*map(operator.itemgetter(key), rows)] for key in keys}
            if not any(map(_holds_nests, columns.values())):
                return {**columns}
    for number, row in enumerate(rows):
        if row is not None and not _holds_nests([row]):
            raise InputError(f"{name}, row {number}: expected a pair or a record, not {row!r:.60}")
    records = [dict(_flattened(row)) if row else {} for row in rows]
    all_keys = dict.fromkeys(itertools.chain.from_iterable(records))
    return {key: [record.get(key) for record in records] for key in all_keys}


def _of_rows(rows: Sequence[Any], name: str, row_names: Sequence[Any] = ()) -> Table:
    header = list(rows[0]) if rows and _are_names(rows[0]) else []
    rows = rows[1:] if header else rows
    columns = _transposed(rows, name) if rows else dict.fromkeys(header, ())
    table = Table(name, [*map(_column, columns.values())], len(rows))
    if header and len(header) != len(columns):
        raise InputError(f"{name}: {len(header)} names, but the rows have {len(columns)} values")
    if header or dict in map(type, rows):
        table.headers = [header or list(columns)]
        if any("." in key for key in columns):
            table.headers.append([key.rpartition(".")[2] for key in columns])
    if row_names and len(row_names) == len(rows):
        table.row_names = _column(row_names)
    return table


def _of_columns(columns: dict[Any, Any], name: str, row_names: Sequence[Any] = ()) -> Table:
    if any(map(_holds_nests, columns.values())):
        rows = zip(*columns.values(), strict=True)
        return _of_rows([dict(zip(columns, row, strict=True)) for row in rows], name, row_names)
    size = len(next(iter(columns.values())))
    table = Table(name, [*map(_column, columns.values())], size, [[*map(str, columns)]])
    table.row_names = _column(row_names) if row_names else None
    return table


def _outer_keys_are_columns(nest: dict[Any, Any], name: str, options: FileOptions) -> bool:
    """Which way an object of objects lies. pandas writes both, and columns outside by default.

    The first test that tells the two sets of keys apart decides: columns have the names that were
    asked for; they are not all whole numbers; they hold one kind of value; there are two of them.
    """
    first = next(iter(nest.values()))
    outer, inner = [*map(str, nest)], [*map(str, first)]
    across = [each.get(next(iter(first), None)) for each in nest.values()]

    def evidence(keys: list[str], first_column: Iterable[Any]) -> tuple[bool, ...]:
        cells = [str(cell) for cell in itertools.islice(first_column, 20) if cell is not None]
        return (
            any(columns_called(asked, keys[:1000]) for asked in options.names),
            not all(key.lstrip("-").isdecimal() for key in keys),
            len(set(map(is_word, cells))) < 2,
            len(keys) == 2,
        )

    for_outer, for_inner = evidence(outer, first.values()), evidence(inner, across)
    if for_outer == for_inner and for_outer[1] and inner and not options.columns:
        raise InputError(
            f"{name}: either {outer[:8]} or {inner[:8]} could be the columns; --columns says "
            "which, and by number it takes the first"
        )
    return for_outer >= for_inner


def _of_nested_objects(nest: dict[Any, Any], name: str, options: FileOptions) -> Table:
    if not _outer_keys_are_columns(nest, name, options):
        return _of_rows(list(nest.values()), name, list(nest))
    rows = list(dict.fromkeys(itertools.chain.from_iterable(nest.values())))
    return _of_columns({key: [*map(each.get, rows)] for key, each in nest.items()}, name, rows)


def _of_pandas(document: dict[Any, Any], name: str) -> Table | None:
    """pandas' orients "split" and "table", which say what their columns are."""
    rows, names, index = (document.get(key) for key in ("data", "columns", "index"))
    if not isinstance(rows, list) or not (isinstance(names, list) or "schema" in document):
        return None
    table = _of_rows(rows, name, index if isinstance(index, list) else ())
    if isinstance(names, list) and len(names) == len(table.columns):
        table.headers = [[*map(str, names)]]
    return table


def _under_keys(document: dict[Any, Any], name: str, options: FileOptions) -> list[Table]:
    """The tables under the keys of an object, and those that its lists of one length make."""
    tables, empty = [], []
    lists_by_length: dict[int, dict[Any, Any]] = {}
    for key, value in document.items():
        if value == [] and _FRONT_KEY.search(str(key)):
            empty.append(Table(f"{name}, key {key!r}", [], 0))
        if _is_list(value) and not _holds_nests(value):
            lists_by_length.setdefault(len(value), {})[key] = value
        else:
            tables += _tables_in(value, f"{name}, key {key!r}", options)
    tables += [_of_columns(each, name) for each in lists_by_length.values() if len(each) > 1]
    found = [t for t in tables if sum(column.kind == "numbers" for column in t.columns) > 1]
    for table, (key, value) in itertools.product(found, document.items()):
        words = value[:9] if _is_list(value) else [value]
        if words and all(isinstance(word, str) and is_word(word) for word in words):
            table.captions.append((f"{name}, key {key!r}", " ".join(words)))
            if _are_names(value) and len(value) == len(table.columns):
                table.headers.append(list(value))
    return found + empty if found else empty[:1] or tables


def _tables_in(value: Any, name: str, options: FileOptions) -> list[Table]:
    if _is_list(value):
        if value and all(map(_is_list_of_rows, value)):
            return [_of_rows(rows, f"{name}, set {n}") for n, rows in enumerate(value, 1)]
        return [_of_rows(value, name)] if not value or _holds_nests(value) else []
    if not isinstance(value, dict):
        return []
    if table := _of_pandas(value, name):
        return [table]
    if value and all(isinstance(each, dict) for each in value.values()):
        nests = (each for each in value.values() if _holds_nests(each.values()))
        if not any(_is_list_of_rows(cell) for each in nests for cell in each.values()):
            return [_of_nested_objects(value, name, options)]
    return _under_keys(value, name, options)


def _is_one_row(value: Any) -> bool:
    """Whether a lone list or record is a point. Numbers as keys could be coordinates instead."""
    if isinstance(value, dict) and any(is_value(str(key)) for key in value):
        return False
    cells = value.values() if isinstance(value, dict) else value
    return sum(isinstance(cell, str) and is_value(cell) for cell in cells) > 1


def read(text: str, name: str, options: FileOptions) -> list[Table]:
    """The tables in a document, however deep they stand."""
    start = _START.match(text)
    lead = start[1] if start else ""
    try:
        values = _values(text[len(lead) :], name)
        tables = _tables_in(values[0], name, options) if len(values) == 1 else []
        if not tables and (len(values) > 1 or _is_one_row(values[0])):
            tables = _tables_in(values, name, options)
    except KeyError as error:
        raise InputError(f"{name}: an object has the key {error.args[0]!r} twice") from None
    except RecursionError:
        raise InputError(f"{name}: the lists are nested too deeply") from None
    if not tables:
        raise InputError(
            f"{name}: expected a list of pairs or of records, or columns of one length, "
            f"not {text.strip()[:60]!r}"
        )
    comments = [line.strip() for line in lead.splitlines() if line.strip()]
    for table in tables:
        table.captions += [(name, comment) for comment in comments]
        commented = (names_in_comment(line, len(table.columns)) for line in comments if "#" in line)
        table.headers = table.headers or [*filter(None, commented)]
    return tables
