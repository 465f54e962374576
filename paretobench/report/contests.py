"""Exact `auto` against the paper's algorithms: what the headline figure and its table show."""

import math
from dataclasses import dataclass

from paretobench.report.comparison import Span, mean_time, on_shared_instances
from paretobench.report.rows import PAPERS, Rows, plain, split, timed, where

_PAPERS_T = 10


@dataclass(frozen=True)
class Contest:
    """The rows of each setting on the same instances of one workload, fastest first."""

    workload: str
    ours: Rows
    exact: list[Rows]
    approximate: list[Rows]
    absent: Rows
    """The rows of the paper's settings that ran on this workload but have no time here."""

    def ratio(self, rival: Rows) -> Span:
        """The rival's mean time over ours."""
        return mean_time(rival) / mean_time(self.ours)


def contests(rows: Rows) -> list[Contest]:
    """One for each workload on which exact `auto` shares instances with the paper's algorithms."""
    workloads = split(plain(rows, algo=(*PAPERS, "auto")), "workload")
    return [contest for name, group in workloads if (contest := _contest(name, group))]


def _contest(workload: str, rows: Rows) -> Contest | None:
    """At the largest n that has both exact and approximate rivals, or else has either."""
    ours = timed(where(rows, algo="auto", mode="exact"))
    theirs = _one_t(where(rows, algo=PAPERS))
    met = timed(theirs[theirs["key"].isin(ours["key"])])
    if met.empty:
        return None
    kinds = (met["mode"] == "exact").groupby(met["n"]).nunique()
    met, same = on_shared_instances(where(met, n=kinds[::-1].idxmax()), "n")
    if not same:  # the rivals ran on different instances, so only one can take part
        met = where(met, setting=met["setting"].value_counts().idxmax())
    rivals = sorted((runs for _, runs in split(met, "setting")), key=lambda r: mean_time(r).low)
    return Contest(
        workload,
        ours[ours["key"].isin(met["key"])],
        [runs for runs in rivals if runs["t"].isna().all()],
        [runs for runs in rivals if runs["t"].notna().all()],
        theirs[~theirs["setting"].isin(met["setting"])],
    )


def _one_t(rows: Rows) -> Rows:
    """The exact rows, and each approximation once: at the t nearest to 10, and weak if it ran."""
    approximate = timed(rows).dropna(subset="t")
    values = sorted(approximate["t"].unique())
    nearest = min(values, key=lambda t: abs(math.log(t / _PAPERS_T)), default=0)
    candidates = where(approximate, t=nearest)
    weak_first = candidates.sort_values("mode", key=lambda mode: mode != "weak")
    settings = weak_first.drop_duplicates("algo")["setting"]
    return rows[(rows["mode"] == "exact") | rows["setting"].isin(settings)]
