"""Exact `auto` against the published algorithms: the headline figure's ratios, and their table."""

from dataclasses import dataclass

import pandas as pd

from paretobench.report.rows.filters import PUBLISHED, at_fullest_n, nearest_to_papers_t
from paretobench.report.rows.means import Bounds, fastest_first, mean_time
from paretobench.report.rows.query import Rows, at_defaults, groups, split, timed, where
from paretobench.report.tables.ratios import PAIRED_COLUMNS, Ratio, pair
from paretobench.report.tables.table import PrintedTable
from paretobench.report.wording import duration, instances, number, size_cell


@dataclass(frozen=True)
class Speedup:
    """The published algorithms against `auto` on one workload and n, fastest first."""

    title: str
    time: Bounds
    """Of `auto`."""
    exact: list[Ratio]
    approximate: list[Ratio]


def speedups(rows: Rows) -> dict[str, Speedup]:
    """The speedup on each workload where exact `auto` and a published algorithm both ran."""
    found = {}
    for workload, own in split(at_defaults(rows[PAIRED_COLUMNS]), "workload"):
        published = _at_one_t(timed(where(own, algo=PUBLISHED)))
        if len(pairs := pair(published, where(own, algo="auto", mode="exact"))):
            ranked = fastest_first(where(pairs, n=_fair_n(pairs)))
            ours, rivals = pd.concat(ranked).drop_duplicates("key"), [*map(Ratio, ranked)]
            exact = [each for each in rivals if each.mode == "exact"]
            approximate = [each for each in rivals if each.mode != "exact"]
            found[workload] = Speedup(instances(ours), mean_time(ours, "base_"), exact, approximate)
    return found


def _at_one_t(rows: Rows) -> Rows:
    """The exact rows, and each approximation once: at the t nearest to 10, and weak if it ran."""
    approximate = where(rows, t=nearest_to_papers_t(rows["t"].dropna().unique()))
    weak_first = approximate.sort_values("mode", key=lambda mode: mode != "weak")
    settings = weak_first.drop_duplicates("algo")["setting"]
    return rows[(rows["mode"] == "exact") | rows["setting"].isin(settings)]


def _fair_n(pairs: Rows) -> float:
    """The n at which most exact rivals ran, or a larger one that the fastest of them reached.

    At any other n a slow rival, run further than the others, would pass for the best.
    """
    exact = where(pairs, mode="exact")
    if exact.empty:
        return float(pairs["n"].max())
    fair = at_fullest_n(exact, "setting")
    for larger in groups(exact[exact["n"] > fair["n"].max()], "n"):
        if fastest_first(fair)[0]["setting"].iloc[0] in set(larger["setting"]):
            fair = larger
    return float(fair["n"].max())


def speedups_table(rows: Rows) -> PrintedTable:
    """The headline figure in numbers."""
    caption = (
        "Exact auto against the fastest published exact algorithm, and against the fastest "
        "published approximation, of those that ran at that n. A ratio above 1 favours auto, and "
        "its interval is in brackets."
    )
    headings = ["instances of", "n", "auto", "fastest rival", "out of", "its time", "ratio"]
    lines = []
    for workload, speedup in speedups(rows).items():
        for rivals in filter(None, (speedup.exact, speedup.approximate)):
            best = rivals[0]
            ours = [workload, size_cell(best.n), speedup.time.text(duration)]
            theirs = [best.setting, number(len(rivals)), best.time.text(duration)]
            lines.append([*ours, *theirs, best.text()])
    return PrintedTable("speedups", caption, headings, "lrrlrrr", lines)
