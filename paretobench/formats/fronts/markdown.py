"""Tables drawn with | and a rule of dashes: Markdown's, and those of Org, psql and the like."""

import html
import re

from paretobench.core.tables.table import Table
from paretobench.formats.fronts import text
from paretobench.formats.fronts.doubts import watch_for_maximising
from paretobench.formats.fronts.lines import CONTINUED, as_cell
from paretobench.formats.fronts.options import FileOptions

_RULE = re.compile(
    r"(?m)^[ >]*[|+]?(?=.*[|+])(?: *:?[-=]+:? *[|+])*+(?: *:?[-=]+:?)?(?<=[-=:|+]) *$"
)
_PIPE, _OPENING = re.compile(r"(?<!\\)\|"), re.compile(r"^[\s>]*\|")
_TYPES_OF_POLARS = re.compile(r"(\| *([iuf](8|16|32|64|128)|str|cat|enum|bool|date) *){2,}\| *")
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,3}|`+)(.+)\1|<(b|i|u|em|strong)>(.+)</\3>")


def _is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line)) and ("-" in line or "=" in line)


def has_table(content: str) -> bool:
    return "|" in content and any(_is_rule(found[0]) for found in _RULE.finditer(content))


def _cell(written: str) -> str:
    cell = html.unescape(written.replace("\\|", "|")).strip()
    while marked := _EMPHASIS.fullmatch(cell):
        cell = marked[2] or marked[4]
    return as_cell("index" if cell == "#" else cell)


def _with_tabs(line: str, header: str) -> str:
    """The pipes at both ends are no delimiters. But psql has none there, and empty first cells."""
    is_bare = not _OPENING.match(header) and line.count("|") == header.count("|")
    inner = re.sub(r"(?<!\\)\|\s*$", "", line if is_bare else _OPENING.sub("", line))
    return "\t".join(map(_cell, _PIPE.split(inner)))


def read(content: str, name: str, options: FileOptions) -> list[Table]:
    """A table starts at the header over a rule. Any later line with a pipe goes on with it."""
    lines, starts, is_open = content.split("\n"), list[int](), False
    for at, line in enumerate(lines):
        if _is_rule(line) and not is_open:  # below it, a rule or a row of dashes starts nothing
            while at and "|" in lines[at - 1]:
                at -= 1
            starts.append(at)
        is_open = _is_rule(line) or (is_open and "|" in line)
    tables, outside = list[Table](), dict[int, str]()
    for first, start, end in zip([0, *starts[1:]], starts, [*starts[1:], len(lines)], strict=True):
        rows, below_header = [""] * end, False
        for at, line in enumerate(lines[first:end], first):
            if at >= start and _is_rule(line) and not (below_header and "--" not in line):
                rows[at], below_header = CONTINUED, True
            elif at >= start and "|" in line:
                is_types = _TYPES_OF_POLARS.fullmatch(line)
                rows[at] = CONTINUED if is_types else _with_tabs(line, lines[start])
            else:
                outside[at + 1] = line
        called = name if len(starts) == 1 else f"{name}, table {len(tables) + 1}"
        tables.append(text.read("\n".join(rows), called, options, tabbed="line"))
    lost = [number for number, line in outside.items() if re.search(r"\d", line)]
    for table in tables:
        for number, line in outside.items():
            watch_for_maximising(table, number, line)
        table.note_skipped(lost, "text outside the table")
    return tables
