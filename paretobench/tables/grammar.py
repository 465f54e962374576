"""The grammar of one cell: a number, a missing value, something in a number's place, or a word."""

import functools
import itertools
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

Kind = Literal["numbers", "labels", "empty"]
Mark = Literal["point", "comma", "strict"]
"""A decimal mark. The other sign may group thousands, except with "strict", which is a point."""

SAMPLE = 500
"""The number of filled cells that decide a column's kind."""
CURRENCIES = "$€£¥₹₩₽"
SPREADSHEET_ERROR = (
    r"#(?:[^\W\d_]/[^\W\d_]\b|(?:NV|YOK|HIÁNYZIK)\b|[¡¿]?[^\W\d_][\w/]*[!?]"
    r"|#+(?=\s*(?:[,;\t]|$)))"
)
"""#N/A, #DIV/0! and ####, in any language."""

_MISSING = frozenset(
    (
        *("", ".", "-", "--", "---", "–", "—", "?", "\\n", "missing", "nil", "none", "null"),
        *("na", "<na>", "n/a", "n.a.", "nan", "-nan", "nat", "k.a.", "n.v.", "n.d."),
    )
)
_FAILED = re.compile(rf"[-+]?(?:inf(?:inity)?|∞|1\.#(?:INF|IND|QNAN)0*)|{SPREADSHEET_ERROR}", re.I)
_DURATION = re.compile(
    r"-?\d+ days?,? [\d:.+]+|\d+:\d\d[\d:.]*|(?:PT)?(?:[\d.]+ ?(?:[dhms]|min|ms) ?){2,}", re.I
)
_FORMULA_OR_INTERVAL = re.compile(r"=.*[\d(].*|[-+]?[\d.,]+\s*(?:±|\+/?-)\s*[\d.,]+")
_NEARLY_A_NUMBER = re.compile(r"[-+~≈<>(]*\.?\d[\W\d_]*+[^\W\d]?[\W\d_]*")
_AMOUNT = re.compile(
    rf"""(?P<sign>[-+(]?)\ *
    (?:(?P<currency>[A-Z]{{0,2}}[{CURRENCIES}]|CHF|EUR|GBP|USD)\ *(?P<inner_sign>[-+(]?)\ *)?
    (?P<digits>[.,]?\d[\d.,]*(?:[eE][-+]?\d{{1,12}})?|-)(?P<inner_close>\)?)\ *
    (?P<unit>(?!(?:st|nd|rd|th)$)[%‰°×{CURRENCIES}]?[^\W\d_]{{0,8}}[{CURRENCIES}]?
        (?:/[^\W\d_]{{1,5}})?)
    (?P<close>\)?)""",
    re.X,
)
_TO_ASCII = str.maketrans(
    "\u2212\u2013\uff0d\uff0e\uff0c\u2019\xa0\u202f\u2009\uff10\uff11\uff12\uff13\uff14\uff15"
    "\uff16\uff17\uff18\uff19",
    "---.,'   0123456789",
    "\u200b\u200e\u200f",
)
"""Typographic minus signs and spaces, full-width digits, and invisible marks."""
_SPACED_THOUSANDS = re.compile(r"^\D*\d{1,3}(?:[ ']\d{3})+(?!\d)")
_LONGEST_NUMBER = 1000


def _numeral_pattern(mark: str, grouping: str) -> re.Pattern[str]:
    """Groups have three digits, or two before the last as in India."""
    plain = rf"[0-9]*(?:[{mark}][0-9]*)?(?:[eE].*)?"
    groups = rf"(?:[{grouping}]\d\d)*[{grouping}]\d{{3}}|(?:[{grouping}]\d{{3}})+"
    return re.compile(rf"{plain}|[1-9]\d?\d?(?:{groups})(?:[{mark}]\d*)?", re.ASCII)


_NUMERALS = {
    "point": (_numeral_pattern(".", ","), str.maketrans("", "", ",")),
    "comma": (_numeral_pattern(",", "."), str.maketrans(",", ".", ".")),
    "strict": (_numeral_pattern(".", "_"), {}),
}


class Amount(NamedTuple):
    numeral: str
    """The number as Python reads it."""
    unit: str


@functools.lru_cache(4096)
def parse_amount(cell: str, mark: Mark) -> Amount | None:
    """The number and the unit in a cell, or None if it holds no number.

    >>> parse_amount("1.234,5 km", "comma"), parse_amount("$(1,250.00)", "point")
    (Amount(numeral='1234.5', unit='km'), Amount(numeral='-1250.00', unit='$'))
    >>> parse_amount(" $-   ", "point")
    Amount(numeral='0', unit='$')
    """
    text = cell.translate(_TO_ASCII).strip()
    if grouped := _SPACED_THOUSANDS.match(text):
        text = grouped[0].replace(" ", "").replace("'", "") + text[grouped.end() :]
    found = _AMOUNT.fullmatch(text) if len(text) <= _LONGEST_NUMBER else None
    if not found:
        return None
    parts = found.groupdict("")
    signs = parts["sign"] + parts["inner_sign"] + parts["inner_close"] + parts["close"]
    unit = parts["currency"] + parts["unit"]
    if parts["digits"] == "-":  # zero, in an accounting format
        is_money = parts["currency"] or any(sign in unit for sign in CURRENCIES)
        return Amount("0", unit) if is_money and not signs else None
    pattern, to_python = _NUMERALS[mark]
    if signs not in ("", "+", "-", "()") or not pattern.fullmatch(parts["digits"]):
        return None
    sign = "-" if signs in ("-", "()") else ""
    return Amount(sign + parts["digits"].translate(to_python), unit)


def _with_either_mark(cell: str) -> Amount | None:
    return parse_amount(cell, "point") or parse_amount(cell, "comma")


def is_amount(cell: str) -> bool:
    """Whether a cell is a number, with or without a unit."""
    return _with_either_mark(cell) is not None


def is_number(cell: str) -> bool:
    """Whether a cell is a number without a unit."""
    amount = _with_either_mark(cell)
    return amount is not None and not amount.unit


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or says so in the way of some tool."""
    return cell.strip().casefold() in _MISSING


def is_missing(cell: str) -> bool:
    """Whether a cell is blank, or is what a failed computation leaves: infinity or an error."""
    return is_blank(cell) or _FAILED.fullmatch(cell.strip()) is not None


def is_duration(cell: str) -> bool:
    return len(cell) <= _LONGEST_NUMBER and _DURATION.fullmatch(cell) is not None


def _is_quantity(cell: str) -> bool:
    return is_amount(cell) or is_duration(cell) or _FORMULA_OR_INTERVAL.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """Whether a cell is a number or stands in the place of one, as "1:30" and "1/2" do."""
    return _is_quantity(cell) or _NEARLY_A_NUMBER.fullmatch(cell) is not None


def is_word(cell: str) -> bool:
    """Whether a cell could be a column's name."""
    return not is_missing(cell) and not is_value(cell)


def kind_of(cells: Iterable[str]) -> Kind:
    """What a column holds. One plain number is enough; those with a unit must be the majority.

    >>> kind_of(["3D", "flat"]), kind_of(["", "3 km"]), kind_of(["NA"])
    ('labels', 'numbers', 'empty')
    """
    filled = quantities = 0
    for cell in itertools.islice(itertools.filterfalse(is_missing, cells), SAMPLE):
        if is_number(cell):
            return "numbers"
        filled += 1
        quantities += _is_quantity(cell.strip())
    if not filled:
        return "empty"
    return "numbers" if 2 * quantities > filled else "labels"


def counts_up(cells: Iterable[str], start: int = 0) -> bool:
    """Whether the cells are the whole numbers from `start`, in order."""
    return all(cell == str(number) for number, cell in enumerate(cells, start))
