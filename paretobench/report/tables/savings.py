"""What approximating saves, apart from what changing the algorithm saves."""

from typing import NamedTuple

from paretobench.report.rows.filters import PAPERS_T, PUBLISHED
from paretobench.report.rows.means import fastest_first
from paretobench.report.rows.query import Rows, at_defaults, groups, where
from paretobench.report.tables.ratios import Ratio, ratio
from paretobench.report.tables.table import PrintedTable
from paretobench.report.wording import algorithm, number

_MOST_SIZES = 2


class Saving(NamedTuple):
    """Three ratios of times, which the caption of `savings_table` defines."""

    approximating: Ratio
    changing: Ratio | None
    both: Ratio | None


def _saving(rows: Rows) -> Saving | None:
    """For one workload and n. None unless the fastest weak approximation also ran exactly."""
    if not (ranked := fastest_first(where(rows, mode="weak", t=PAPERS_T))):
        return None
    approximate, algo = ranked[0], ranked[0]["algo"].iloc[0]
    exact, bsc = (where(rows, algo=each, mode="exact") for each in (algo, "bsc"))
    if not (approximating := ratio(exact, approximate)):
        return None
    changing = None if algo == "bsc" else ratio(bsc, exact)
    return Saving(approximating, changing, ratio(bsc, approximate))


def savings(rows: Rows) -> list[Saving]:
    """The savings on each generated family at its largest n, and at the next with exact BSC."""
    found = []
    for workload in groups(at_defaults(rows[rows["n"] > 0], algo=PUBLISHED), "workload"):
        by_n = [*filter(None, map(_saving, groups(workload, "n")))]
        found += [each for each in by_n if each.both or each is by_n[-1]][-_MOST_SIZES:]
    return found


def savings_table(rows: Rows) -> PrintedTable:
    caption = (
        "Factors of time saved. A is the published algorithm whose weak approximation at "
        f"t = {PAPERS_T} is the fastest. Approximating is exact A / approximate A; changing the "
        "algorithm is exact BSC / exact A; both is exact BSC / approximate A. A blank means that "
        "exact BSC did not run, or is A."
    )
    headings = ["instances of", "n", "A", "approximating", "changing the algorithm", "both"]
    lines = []
    for saving in savings(rows):
        own, factors = saving.approximating, (each.text() if each else "" for each in saving)
        lines.append([own.workload, number(own.n), algorithm(own.algo), *factors])
    return PrintedTable("savings", caption, headings, "lrlrrr", lines)
