"""Numbers, times and names as a reader sees them."""

import math
import re
from collections.abc import Iterable, Sequence

import pandas as pd

from paretobench.formats.quantities import duration as duration
from paretobench.formats.quantities import number as number

_ACRONYMS = ("sc", "sss", "bsc", "cp", "cdxz", "cdxz15", "ks")
_SYMBOLS = {"scale": "n^α", "prime": "p", "alpha": "α", "beta": "β"}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def tick(value: float) -> str:
    """A round number on a logarithmic axis.

    >>> [tick(x) for x in (0.5, 200, 1e6, 2e4)]
    ['0.5', '200', '10⁶', '2·10⁴']
    """
    if value == 0 or 0.001 <= abs(value) < 1000:
        return f"{value:g}"
    digit, exponent = f"{value:.0e}".split("e")
    return f"{digit}·".removeprefix("1·") + "10" + str(int(exponent)).translate(_SUPERSCRIPTS)


def percent(share: float) -> str:
    """A share with three significant digits.

    >>> percent(0.98432), percent(0.013)
    ('98.4%', '1.3%')
    """
    return f"{number(100 * share)}%"


def factor(value: float) -> str:
    """A ratio with two significant digits, as no more of a ratio of times can be trusted.

    >>> [factor(x) for x in (5234, 57.4, 2.04, 0.974)]
    ['5,200×', '57×', '2×', '0.97×']
    """
    return f"{number(float(f'{value:.2g}'))}×"


def parameters(algo: str, options: str) -> str:
    """An algorithm's parameters with the paper's symbols. An outside solver keeps its own names.

    >>> parameters("cdxz", "scale=25 prime=2"), parameters("mine", "scale=25")
    ('n^α=25 p=2', 'scale=25')
    """
    if algo not in _ACRONYMS:
        return options
    return re.sub(r"\w+(?==)", lambda name: _SYMBOLS.get(name[0], name[0]), options)


def listed(words: Iterable[str]) -> str:
    """Words as a sentence lists them: a, b and c."""
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def counted(count: int, thing: str) -> str:
    """A count with its noun, as in "1 row" and "2,000 rows"."""
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def first_few(words: Sequence[str], most: int) -> str:
    """At most `most` words between commas, and the number of the others."""
    return joined(*words[:most], f"and {len(words) - most} more" if len(words) > most else "")


def size_cell(n: float) -> str:
    """An n for a table. Routes and users' files have n = 0."""
    return number(n) if n else "mixed"


def size(rows: pd.DataFrame) -> str:
    """The n that the rows share, or else the number of their instances."""
    n = rows["n"].iloc[0]
    return f"n = {n:,.0f}" if n else counted(rows["key"].nunique(), "instance")


def instances(rows: pd.DataFrame) -> str:
    """The workload that the rows share, with its size."""
    workload, family, network = rows[["workload", "family", "network"]].iloc[0]
    if network and family == "route":
        return f"{network}, {counted(rows['key'].nunique(), 'route')}"
    return f"{workload}, {size(rows)}"


def algorithm(name: str) -> str:
    """An algorithm's name as the paper spells it. An outside solver keeps its own."""
    return name.upper() if name in _ACRONYMS else name


def mode(name: str, t: float) -> str:
    """A mode with its t, as in "exact" and "weak t=10"."""
    return name if math.isnan(t) else f"{name} t={t:.12g}"


def bound(sets: "pd.Series[float]") -> str:
    """The bound on Δ for sums of these numbers of sets, which are NaN where unknown."""
    return "2t" if (sets == 2).all() else "m·t (for a sum of m sets)"


def joined(*parts: str) -> str:
    """The parts that are not empty, between commas."""
    return ", ".join(filter(None, parts))


def printable(text: str) -> str:
    """Text from a file, on one line and without the control characters a terminal obeys."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", text)
