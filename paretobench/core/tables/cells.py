"""What the text of a cell looks like: a number, a missing value, a spoilt number, or a word."""

import re
from collections.abc import Iterable
from typing import Literal

Kind = Literal["numbers", "labels", "empty"]
"""What a column holds. "numbers" means that it could be an objective, not that it is a good one."""

SAMPLE = 500
"""So many cells or lines decide what a column or a file is. The others are then held to that."""

SPREADSHEET_ERROR = (
    r"\#(?:[^\W\d_]/[^\W\d_]\b|(?:NV|YOK|HIÁNYZIK)\b|[¡¿]?[^\W\d_][\w/]*[!?]"
    r"|\#+(?=\s*(?:[,;\t]|$)))"
)
_MISSING = frozenset(
    (
        *("", ".", "-", "--", "---", "–", "—", "?", "\\n", "missing", "nil", "none", "null"),
        *("na", "<na>", "n/a", "n.a.", "nan", "-nan", "nat", "k.a.", "n.v.", "n.d."),
        *("#n/a", "#n/b", "#n/d", "#nv", "#i/t", "#н/д", "#yok", "#hiányzik", "#saknas!"),
    )
)
_NUMBER = re.compile(
    r"""[-+]?(?:
        (?:\d+(?:[.,]\d+|\.)? | \.\d+)(?:e[-+]?\d+)?
        | \d{1,3}(?:[.,'\u2019\s]\d{3})+(?:[.,]\d+)?
        | inf(?:inity)?)""",
    re.I | re.X,
)
_DURATION = r"""-?\d+\ days?,?\ [\d:.+]+ | \d+:\d\d[\d:.]*
    | (?:PT)?(?:[\d.]+\ ?(?:[dhms]|min|ms)\ ?){2,} | PT[\d.]+[hms]"""
_FAILED = re.compile(rf"[-+]?(?:inf(?:inity)?|∞|1\.\#(?:INF|IND|QNAN)0*)|{SPREADSHEET_ERROR}", re.I)
WITH_UNIT = re.compile(
    r"([$€£¥] ?)?([-+]?[\d.][\d.,]*(?:[eE][-+]?\d+)?)\s*"
    r"((?!(?:st|nd|rd|th)$)[%‰°$€£¥×]?[^\W\d_]{0,8}(?:/[^\W\d_]{1,5})?)"
)
"""A sign of currency, a number, and a unit."""
_SPOILT = re.compile(
    rf"""(?!\#|\[,?\d+,?\]$)                                       # not #1, nor R's [1,]
        [^\w\s]*\s?\d(?!st|nd|[-/][a-z])[\d.,:'\s]*\D{{0,5}}                 # $5, 3 km, 1:30
        | {_DURATION}
        | {SPREADSHEET_ERROR} | =[A-Z]*\(.* | =\$?[A-Z]{{1,3}}\$?\d+[-+*/].*   # =B3-1
        | [-+]?[\d.,]+\s*(?:±|\+/?-)\s*[\d.,]+""",
    re.I | re.X,
)
_DIGIT = re.compile(r"\d|inf|^=", re.I)


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or says so in the way of some tool."""
    return cell.strip().casefold() in _MISSING


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return _NUMBER.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """Whether the cell is a number, or surely stands in the place of one: "$5", "#DIV/0!"."""
    return is_number(cell) or (_SPOILT.fullmatch(cell) is not None and not is_missing(cell))


def has_unit(cell: str) -> bool:
    return bool((found := WITH_UNIT.fullmatch(cell)) and (found[1] or found[3]))


def is_failed(cell: str) -> bool:
    """Whether the cell is what a failed computation leaves: infinity, or a spreadsheet's error."""
    return _FAILED.fullmatch(cell) is not None


def is_duration(cell: str) -> bool:
    return re.fullmatch(_DURATION, cell, re.I | re.X) is not None


def is_word(cell: str) -> bool:
    """Whether the cell could be a name or a label."""
    return not is_missing(cell) and not is_value(cell)


def kind_of(cells: Iterable[str]) -> Kind:
    """What a column holds, by the first of its cells that are not missing.

    One number is enough. Cells that only resemble one, such as "3D", must be the majority.

    >>> kind_of(["#1", "base"]), kind_of(["", "3 km"]), kind_of(["NA"])
    ('labels', 'numbers', 'empty')
    """
    seen = spoilt = 0
    for cell in cells:
        if not is_missing(cell):
            if is_number(cell := cell.strip()):
                return "numbers"
            spoilt += is_value(cell) and _DIGIT.search(cell) is not None
            if (seen := seen + 1) == SAMPLE:
                break
    return "numbers" if 2 * spoilt > seen else "labels" if seen else "empty"
