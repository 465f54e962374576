"""The report's tables, as text cells that HTML, LaTeX and CSV share."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from paretobench.report import exponents
from paretobench.report.claims import Verdict
from paretobench.report.comparison import mean_time, on_shared_instances, ratios
from paretobench.report.figures.general import headline_rows
from paretobench.report.rows import Rows, split, timed, where
from paretobench.report.wording import duration, joined, number

_PROVENANCE = {
    "code": "code_version",
    "CPU": "cpu",
    "hosts": "host",
    "Python": "python",
    "NumPy": "numpy",
    "numba": "numba",
    "FLINT": "flint",
    "configs": "config",
    "seeds": "seed",
}
_MOST_LISTED = 8


@dataclass(frozen=True)
class Table:
    """`columns` maps each heading to "l" or "r", its alignment."""

    name: str
    caption: str
    columns: dict[str, str]
    lines: list[list[str]]


def _largest(rows: Rows) -> Rows:
    """The rows of the largest n; all rows of routes and of users' files."""
    return where(rows, n=rows["n"].max())


def _n(rows: Rows) -> str:
    return number(rows["n"].iloc[0]) if rows["n"].iloc[0] else "mixed"


def summary(rows: Rows) -> Table:
    """Every setting on every workload, at the largest n that it finished."""
    lines = []
    for workload, group in split(timed(rows), "workload"):
        for setting, runs in split(group, "setting"):
            finished = runs[~runs.groupby("n")["timed_out"].transform("any")]
            runs = _largest(finished if len(finished) else runs)
            time = mean_time(runs).text(duration)
            means = runs[["output_size", "delta", "peak_bytes"]].mean()
            lines.append(
                [
                    *(workload, setting, _n(runs), number(len(runs)), time),
                    *map(number, (means["output_size"], means["delta"], means["peak_bytes"] / 1e6)),
                ]
            )
    numbers = dict.fromkeys(["n", "instances", "time", "output", "Δ", "peak MB"], "r")
    return Table(
        "summary",
        "Means for each setting at the largest n that it finished. Settings may differ in their "
        "instances here; figures and claims compare on the same ones.",
        {"instances of": "l", "setting": "l", **numbers},
        lines,
    )


def speedups(rows: Rows) -> Table:
    """The headline figure in numbers."""
    return Table(
        "speedups",
        "Exact auto against the fastest of the paper's exact algorithms and of its "
        "approximations, at the largest n that they share. A ratio above 1 favours auto; "
        "≥ marks a time-out.",
        {"instances of": "l", "n": "r", "auto": "r", "rival": "l", "its time": "r", "ratio": "r"},
        [[name, *line] for name, group in headline_rows(rows) for line in _rivals(timed(group))],
    )


def _rivals(rows: Rows) -> Iterator[list[str]]:
    ours = where(rows, algo="auto")
    theirs = rows[(rows["algo"] != "auto") & rows["key"].isin(ours["key"])]
    for rivals in (where(theirs, mode="exact"), theirs.dropna(subset="t")):
        if len(rivals):
            shared, _ = on_shared_instances(_largest(rivals), "n")
            setting, best = min(split(shared, "setting"), key=lambda rival: mean_time(rival[1]).low)
            same = ours[ours["key"].isin(best["key"])]
            (ratio,) = ratios(best, same, "n").values()
            times = [mean_time(runs).text(duration) for runs in (same, best)]
            yield [_n(best), times[0], setting, times[1], ratio.span.text()]


def fitted_exponents(rows: Rows) -> Table:
    """The exponents of the figure of that name."""
    numbers = dict.fromkeys(["exponent", "standard error", "from n", "to n", "sizes"], "r")
    return Table(
        "exponents",
        f"Fitted exponents of exact running time. Theory gives CDXZ {exponents.THEORY}, up to "
        "logarithmic factors, at alpha=0.2 beta=0.4.",
        {"family": "l", "setting": "l", **numbers},
        [
            [
                *(family, setting, f"{fit.exponent:.2f}", f"{fit.error:.2f}"),
                *map(number, (fit.sizes[0], fit.sizes[-1], len(fit.sizes))),
            ]
            for family, setting, fit in exponents.fits(rows)
        ],
    )


def failures(rows: Rows) -> Table:
    """Everything but right, checked results; wrong ones first."""
    unchecked = (rows["status"] == "ok") & rows["checked"].str.startswith("no").astype(bool)
    lines = []
    for status in ("wrong", "error", "memory", "timeout", "skipped", "unsupported", "unchecked"):
        found = rows[unchecked] if status == "unchecked" else where(rows, status=status)
        for _, runs in found.groupby(["workload", "setting"], observed=True):
            first = runs.loc[runs["size"].idxmin()]
            reason = first["checked" if status == "unchecked" else "message"]
            where_, what = first["workload"], first["setting"]
            lines.append([status, where_, what, number(len(runs)), first["instance"], reason])
    return Table(
        "failures",
        "Rows without a right result, and results that were not compared with a reference.",
        {"status": "l", "instances of": "l", "setting": "l", "rows": "r"}
        | {"smallest instance": "l", "reason": "l"},
        lines,
    )


def machine(table: pd.DataFrame) -> Table:
    """Where and with what the rows of a result file were measured."""
    lines = []
    for heading, column in _PROVENANCE.items():
        values = sorted(table[column].dropna().unique())
        words = [value if isinstance(value, str) else f"{value:.0f}" for value in values]
        more = f"and {len(words) - _MOST_LISTED} more" if len(words) > _MOST_LISTED else ""
        lines.append([heading, joined(*words[:_MOST_LISTED], more)])
    return Table("machine", "Machine and versions.", {"what": "l", "value": "l"}, lines)


def verdicts(judged: list[Verdict], warning: str) -> Table:
    """One line for each claim."""
    headings = ["claim", "figure", "statement", "rule", "network", "measured", "verdict"]
    return Table(
        "claims",
        "The paper's claims.",
        dict.fromkeys([*headings, "warning"], "l"),
        [
            [
                *(verdict.claim.name, verdict.claim.figure, verdict.claim.statement),
                *(verdict.claim.rule, verdict.network, verdict.measured, verdict.outcome, warning),
            ]
            for verdict in judged
        ],
    )
