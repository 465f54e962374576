"""The winners of a sweep: the fastest algorithm at each t, and CDXZ's best parameters."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from paretobench.algorithms.parameters import DEFAULTS
from paretobench.bench.planning.tasks import Setting
from paretobench.formats.quantities import aligned, duration
from paretobench.formats.results import Row

TIE = 1.05
"""Times within this factor of the best are named with it."""
MOST_TIED, MOST_COLUMNS = 3, 4
_SYMBOLS = {"scale": "n^α", "alpha": "α", "prime": "p", "beta": "β"}


class _Comparison(NamedTuple):
    """The rows that are compared: those of one kind of instance, size, mode and t."""

    workload: str
    mode: str
    t: float
    n: int


@dataclass
class _Total:
    rows: int = 0
    finished: int = 0
    seconds: float = 0


def _variant(setting: Setting) -> str:
    """The algorithm's name, with the variant of CDXZ if it is not the printed one."""
    terms = dict(setting.params).get("terms", DEFAULTS["terms"])
    return setting.algo if terms == DEFAULTS["terms"] else f"{setting.algo} {terms}"


def _parameters(setting: Setting) -> str:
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
        """A table for each choice that the run has swept, or ""."""
        tables = [*self._tables("Fastest algorithm", _variant)]
        settings = (setting for totals in self._totals.values() for setting in totals)
        for name in sorted({_variant(each) for each in settings if each.algo == "cdxz"}):
            tables += self._tables(f"Best n^α and p of {name}", _parameters, name)
        return "\n\n".join(tables)

    def _tables(
        self, title: str, name_of: Callable[[Setting], str], variant: str = ""
    ) -> Iterator[str]:
        """A line for each mode and t, and a column for each workload at its largest n."""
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
    """The names of the fastest settings with the best mean time, or "" if none finished."""
    instances = max(total.rows for total in totals.values())
    times = {each: t.seconds / instances for each, t in totals.items() if t.finished == instances}
    if not times:
        return ""
    best = min(times.values())
    tied = [each for each in sorted(times, key=times.__getitem__) if times[each] <= TIE * best]
    names = [*dict.fromkeys(map(name_of, tied))][:MOST_TIED]
    return f"{' ≈ '.join(names)} ({duration(best)})"
