"""The tables of winners that `run` prints when it has tried several algorithms or parameters.

One names the fastest algorithm for each mode and t, the size of the allowed error. The others name
the fastest parameters of the algorithm CDXZ. A workload is a kind of instance, such as a family.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from paretobench.algorithms.parameters import DEFAULTS
from paretobench.bench.planning.tasks import Setting
from paretobench.formats.quantities import aligned, duration
from paretobench.formats.results import Row

TIE = 1.05
"""A setting whose time is within this factor of the best counts as tied for first place."""
MOST_TIED = 3
"""The most names in one cell."""
MOST_COLUMNS = 4
"""The most workloads side by side. Further ones go into another table below."""
_SYMBOLS = {"scale": "n^α", "alpha": "α", "prime": "p", "beta": "β"}


class _Comparison(NamedTuple):
    """What rows must have in common for their times to be compared."""

    workload: str
    mode: str
    t: float
    n: int


@dataclass
class _Total:
    """One setting's rows in a comparison: their number, and the number and time of ok ones."""

    rows: int = 0
    finished: int = 0
    seconds: float = 0


def _variant(setting: Setting) -> str:
    """The algorithm's name, followed by CDXZ's parameter `terms` unless that is the default."""
    terms = dict(setting.params).get("terms", DEFAULTS["terms"])
    return setting.algo if terms == DEFAULTS["terms"] else f"{setting.algo} {terms}"


def _parameters(setting: Setting) -> str:
    """CDXZ's parameters in the paper's symbols, such as "n^α=25 p=2"."""
    given = dict(setting.params)
    return " ".join(f"{symbol}={given[name]}" for name, symbol in _SYMBOLS.items() if name in given)


class Winners:
    """Adds up the times of a run's rows. Only a setting that finished every instance can win."""

    def __init__(self) -> None:
        self._totals: dict[_Comparison, dict[Setting, _Total]] = defaultdict(
            lambda: defaultdict(_Total)
        )

    def add(self, row: Row) -> None:
        workload = " ".join(filter(None, [row["network"] or row["family"], row["variant"]]))
        if row["network"] and row["family"] != "route":
            workload = f"{row['family']}, {workload}"
        comparison = _Comparison(workload, row["mode"], row["t"] or 0, row["n"])
        total = self._totals[comparison][Setting.of_row(row)]
        total.rows += 1
        if row["status"] == "ok":
            total.finished += 1
            total.seconds += row["seconds"]

    def __str__(self) -> str:
        """All tables, or "" if the run had neither algorithms nor parameters to compare."""
        tables = [*self._tables("Fastest algorithm", _variant)]
        settings = (setting for totals in self._totals.values() for setting in totals)
        for name in sorted({_variant(each) for each in settings if each.algo == "cdxz"}):
            tables += self._tables(f"Best n^α and p of {name}", _parameters, name)
        return "\n\n".join(tables)

    def _tables(
        self, title: str, name_of: Callable[[Setting], str], variant: str = ""
    ) -> Iterator[str]:
        """Tables with a line for each mode and t, and a column for each workload.

        `name_of` gives the name under which a setting competes. A cell shows the largest instance
        size n with two competitors and a winner. With `variant`, only its settings take part.
        """
        largest: dict[tuple[str, str, float], tuple[int, str]] = {}
        for comparison in sorted(self._totals, key=lambda comparison: comparison.n):
            totals = self._totals[comparison]
            if variant:
                totals = {
                    each: total for each, total in totals.items() if _variant(each) == variant
                }
            if len({*map(name_of, totals)}) > 1 and (cell := _fastest(totals, name_of)):
                largest[comparison.workload, comparison.mode, comparison.t] = comparison.n, cell
        columns: dict[str, dict[tuple[str, float], str]] = defaultdict(dict)
        for (workload, mode, t), (n, cell) in sorted(largest.items()):
            columns[f"{workload}, n = {n:,}" if n else workload][mode, t] = cell
        headings = list(columns)
        for start in range(0, len(headings), MOST_COLUMNS):
            shown = headings[start : start + MOST_COLUMNS]
            lines = [
                [f"{mode} t={t:g}" if t else mode, *(columns[h].get((mode, t), "") for h in shown)]
                for mode, t in sorted({key for heading in shown for key in columns[heading]})
            ]
            caption = f"{title}, with its mean time; ≈ marks those within {TIE - 1:.0%}:\n"
            yield ("" if start else caption) + aligned(["", *shown], lines)


def _fastest(totals: dict[Setting, _Total], name_of: Callable[[Setting], str]) -> str:
    """A cell: the winner, any ties, and the best mean time. "" if none finished every instance."""
    instances = max(total.rows for total in totals.values())
    times = {
        setting: total.seconds / instances
        for setting, total in totals.items()
        if total.finished == instances
    }
    if not times:
        return ""
    best = min(times.values())
    tied = [each for each in sorted(times, key=times.__getitem__) if times[each] <= TIE * best]
    names = [*dict.fromkeys(map(name_of, tied))][:MOST_TIED]
    return f"{' ≈ '.join(names)} ({duration(best)})"
