"""Exact `auto` against the published algorithms: what the headline figure and its table show."""

import math
from dataclasses import dataclass

from paretobench.report.comparison import mean_time, on_shared_instances
from paretobench.report.intervals import Estimate, paired, time_ratio
from paretobench.report.rows import PAPERS, Rows, instances_in_words, plain, split, timed, where

_PAPERS_T = 10
_NEEDED = ["workload", "family", "variant", "network", "n", "key", "status", "time", "timed_out"]
_NEEDED += ["instance", "algo", "mode", "t", "options", "setting", "terms"]
"""Only these columns are copied, as there may be millions of rows."""


@dataclass(frozen=True)
class Contest:
    """The rows of each setting on one workload and n, fastest first."""

    workload: str
    ours: Rows
    exact: list[Rows]
    approximate: list[Rows]

    @property
    def title(self) -> str:
        """The workload and its size."""
        return instances_in_words(self.ours)

    def ratio(self, rival: Rows) -> Estimate:
        """The rival's mean time over ours."""
        return time_ratio(paired(rival, self.ours))


def contests(rows: Rows) -> list[Contest]:
    """One for each workload on which exact `auto` shares instances with published algorithms."""
    workloads = split(plain(rows[_NEEDED], algo=(*PAPERS, "auto")), "workload")
    return [contest for name, group in workloads if (contest := _contest(name, group))]


def _fastest_first(rows: Rows) -> list[Rows]:
    """Each setting's rows, for one n. A time-out is no evidence of being fast, so those go last.

    Generated instances of one n are alike. Any others have to be the same for all settings.
    """
    if not rows["n"].any():
        rows, same = on_shared_instances(rows, "n")
        rows = rows if same else where(rows, setting=rows["setting"].value_counts().idxmax())
    rivals = [runs for _, runs in split(rows, "setting")]
    return sorted(rivals, key=lambda runs: (mean_time(runs).high, mean_time(runs).low))


def _fair_size(met: Rows) -> float:
    """The largest n whose exact rivals include the best of the most complete smaller field.

    Otherwise a slow rival, run further than the others, would pass for the best.
    """
    exact = where(met, mode="exact")
    if exact.empty:
        return float(met["n"].max())
    fullest = max(split(exact, "n"), key=lambda each: (each[1]["setting"].nunique(), each[0]))[0]
    best = _fastest_first(where(exact, n=fullest))[0]["setting"].iloc[0]
    fair = fullest
    for n, group in split(exact[exact["n"] > fullest], "n"):
        if best in set(group["setting"]):
            fair, best = n, _fastest_first(group)[0]["setting"].iloc[0]
    return float(fair)


def _contest(workload: str, rows: Rows) -> Contest | None:
    ours = timed(where(rows, algo="auto", mode="exact"))
    theirs = _one_t(where(rows, algo=PAPERS))
    met = timed(theirs[theirs["key"].isin(ours["key"])])
    if met.empty:
        return None
    rivals = _fastest_first(where(met, n=_fair_size(met)))
    return Contest(
        workload,
        ours[ours["key"].isin({key for runs in rivals for key in runs["key"]})],
        [runs for runs in rivals if runs["t"].isna().all()],
        [runs for runs in rivals if runs["t"].notna().all()],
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
