"""What approximating saves, apart from what changing the algorithm saves."""

from dataclasses import dataclass

from paretobench.report.comparison import mean_time, on_shared_instances
from paretobench.report.intervals import Estimate, ratio
from paretobench.report.rows import PAPERS, Rows, plain, split, timed, where

T = 10
_MOST_SIZES = 2


@dataclass(frozen=True)
class Saving:
    """Ratios of times for the published algorithm whose weak approximation is the fastest."""

    workload: str
    n: float
    algo: str
    approximating: Estimate
    """Its exact time over its approximate time."""
    changing: Estimate | None
    """Exact BSC, which the paper finds fastest, over its exact time."""
    both: Estimate | None
    """Exact BSC over its approximate time."""


def saving(rows: Rows) -> Saving | None:
    """For the rows of one workload and n. None unless that algorithm also ran exactly."""
    rows = plain(rows, algo=PAPERS)
    weak, _ = on_shared_instances(timed(where(rows, mode="weak", t=T)), "n")
    if weak.empty:
        return None
    algo, _ = min(split(weak, "algo"), key=lambda each: (mean_time(each[1]).high, each[0]))
    approximate = where(rows, algo=algo, mode="weak", t=T)
    exact, bsc = (where(rows, algo=each, mode="exact") for each in (algo, "bsc"))
    if not (approximating := ratio(exact, approximate)):
        return None
    workload, n = approximate[["workload", "n"]].iloc[0]
    changing = None if algo == "bsc" else ratio(bsc, exact)
    return Saving(workload, n, algo, approximating, changing, ratio(bsc, approximate))


def savings(rows: Rows) -> list[Saving]:
    """Those of each generated family, at its largest n and at the largest before with exact BSC."""
    found = []
    for _, group in split(plain(rows[rows["n"] > 0]), "workload"):
        own = [each for _, sized in split(group, "n") if (each := saving(sized))]
        found += [each for each in own if each.both or each is own[-1]][-_MOST_SIZES:]
    return found
