"""The report's tables, as text cells that HTML, LaTeX and CSV share."""

from dataclasses import dataclass

import pandas as pd

from paretobench.report import exponents, wording
from paretobench.report.claims.verdicts import Verdict
from paretobench.report.comparison import mean_time
from paretobench.report.contests import contests
from paretobench.report.rows import FAILURES, Rows, split, timed, unchecked, weakly_checked, where
from paretobench.report.savings import T, savings
from paretobench.report.wording import duration, joined, number

PROVENANCE = {
    "code": "code_version",
    "CPU": "cpu",
    "hosts": "host",
    "Python": "python",
    "NumPy": "numpy",
    "numba": "numba",
    "FLINT": "flint",
    "FLINT has its fast FFT": "fast_fft",
    "configs": "config",
    "seeds": "seed",
}
_MOST_LISTED = 8
_UNFINISHED = ("timeout", "skipped", "unsupported")


@dataclass(frozen=True)
class PrintedTable:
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


def _exact_time(runs: Rows, workload: Rows) -> str:
    """The exact time of the same algorithm and parameters, if known on all these instances."""
    algo, mode, options = runs[["algo", "mode", "options"]].iloc[0]
    if mode == "exact":
        return ""
    exact = where(workload, algo=algo, mode="exact", options=options)
    exact = exact[exact["key"].isin(runs["key"])]
    if len(exact) == len(runs):
        return mean_time(exact).text(duration)
    is_own_reference = not options and (runs["reference"] == algo).all()
    return duration(runs["reference_seconds"].mean(skipna=False)) if is_own_reference else ""


def summary(rows: Rows) -> PrintedTable:
    """Every setting on every workload, at the largest n that it finished."""
    lines = []
    for workload, group in split(timed(rows), "workload"):
        for setting, runs in split(group, "setting"):
            finished = runs[~runs.groupby("n")["timed_out"].transform("any")]
            runs = _largest(finished if len(finished) else runs)
            time = mean_time(runs).text(duration)
            means = runs[["output_size", "delta", "peak_bytes", "exact_size"]].mean()
            lines.append(
                [
                    *(workload, setting, _n(runs), number(len(runs)), time),
                    *map(number, (means["output_size"], means["delta"], means["peak_bytes"] / 1e6)),
                    *(number(means["exact_size"]), _exact_time(runs, group)),
                ]
            )
    numbers = dict.fromkeys(["n", "instances", "time", "output", "Δ", "peak MB"], "r")
    numbers |= {"exact output": "r", "exact time": "r"}
    return PrintedTable(
        "summary",
        "Means for each setting at the largest n that it finished. Settings may differ in their "
        "instances here; figures and claims compare on the same ones. Exact output is the size of "
        "the true sum, and exact time that of the same algorithm without approximating.",
        {"instances of": "l", "setting": "l", **numbers},
        lines,
    )


def speedups(rows: Rows) -> PrintedTable:
    """The headline figure in numbers."""
    return PrintedTable(
        "speedups",
        "Exact auto against the fastest published exact algorithm, and against the fastest "
        "published approximation, of those that ran at that n. A ratio above 1 favours auto, and "
        "its interval is in brackets.",
        {"instances of": "l", "n": "r", "auto": "r", "fastest rival": "l", "out of": "r"}
        | {"its time": "r", "ratio": "r"},
        [
            [
                *(contest.workload, _n(contest.ours), mean_time(contest.ours).text(duration)),
                *(rivals[0]["setting"].iloc[0], number(len(rivals))),
                *(mean_time(rivals[0]).text(duration), contest.ratio(rivals[0]).text()),
            ]
            for contest in contests(rows)
            for rivals in (contest.exact, contest.approximate)
            if rivals
        ],
    )


def saved(rows: Rows) -> PrintedTable:
    """What approximating saves, beside what changing the algorithm saves."""
    return PrintedTable(
        "savings",
        f"Factors of time saved. A is the published algorithm whose weak approximation at t = {T} "
        "is the fastest. Approximating is exact A / approximate A; changing the algorithm is "
        "exact BSC / exact A; both is exact BSC / approximate A. A blank means that exact BSC did "
        "not run, or is A.",
        {"instances of": "l", "n": "r", "A": "l"}
        | dict.fromkeys(["approximating", "changing the algorithm", "both"], "r"),
        [
            [
                *(each.workload, number(each.n), wording.algorithm(each.algo)),
                *(
                    part.text() if part else ""
                    for part in (each.approximating, each.changing, each.both)
                ),
            ]
            for each in savings(rows)
        ],
    )


def swept(judged: list[Verdict]) -> PrintedTable:
    """Each claim at each value of the generators' constants."""
    return PrintedTable(
        "constants",
        "The claims on generated instances, as one constant of a generator varies.",
        {
            "claim": "l",
            "family": "l",
            "constant": "l",
            "value": "r",
            "verdict": "l",
            "measured": "l",
        },
        [
            [
                verdict.claim.name,
                sweep.family,
                sweep.constant,
                number(value),
                found.outcome,
                found.text,
            ]
            for verdict in judged
            for sweep in verdict.sweeps
            for value, found in sweep.findings.items()
        ],
    )


def fitted_exponents(rows: Rows) -> PrintedTable:
    """The exponents of the figure of that name."""
    numbers = dict.fromkeys(["exponent", "standard error", "from n", "to n", "sizes"], "r")
    fits, newer = exponents.fits(rows), wording.algorithm("cdxz15")
    ours = {family: fit for family, setting, fit in fits if setting == newer}
    return PrintedTable(
        "exponents",
        "Fitted exponents of exact running time. Up to logarithmic factors, theory gives CDXZ "
        f"{exponents.THEORY['cdxz']} at α=0.2 β=0.4, and {newer} "
        f"{exponents.THEORY['cdxz15']}.",
        {"family": "l", "setting": "l", **numbers, f"{newer} is faster from n": "r"},
        [
            [
                *(family, setting, f"{fit.exponent:.2f}", f"{fit.error:.2f}"),
                *map(number, (fit.sizes[0], fit.sizes[-1], len(fit.sizes))),
                exponents.overtaking(ours[family], fit)
                if family in ours and setting != newer
                else "",
            ]
            for family, setting, fit in fits
        ],
    )


def failures(rows: Rows) -> PrintedTable:
    """Everything but right, checked results; wrong ones first."""
    doubts = {"unchecked": unchecked(rows), "weakly checked": weakly_checked(rows)}
    kinds = {status: where(rows, status=status) for status in (*FAILURES, *_UNFINISHED)}
    kinds |= doubts
    lines = []
    for status, found in kinds.items():
        for _, runs in found.groupby(["workload", "setting"], observed=True):
            first = runs.iloc[int(runs["size"].argmin())]
            reason = first["checked" if status in doubts else "message"]
            where_, what = first["workload"], first["setting"]
            lines.append([status, where_, what, number(len(runs)), first["instance"], reason])
    return PrintedTable(
        "failures",
        "Rows without a right result, and results that had no independent reference.",
        {"status": "l", "instances of": "l", "setting": "l", "rows": "r"}
        | {"smallest instance": "l", "reason": "l"},
        lines,
    )


def machine(table: pd.DataFrame) -> PrintedTable:
    """Where and with what the rows of a result file were measured."""
    lines = []
    for heading, column in PROVENANCE.items():
        values = sorted(table[column].dropna().unique())
        if column == "fast_fft":
            values = ["yes" if value else "no" for value in values]
        words = [value if isinstance(value, str) else f"{value:.0f}" for value in values]
        more = f"and {len(words) - _MOST_LISTED} more" if len(words) > _MOST_LISTED else ""
        lines.append([heading, joined(*words[:_MOST_LISTED], more)])
    return PrintedTable("machine", "Machine and versions.", {"what": "l", "value": "l"}, lines)


def verdicts(judged: list[Verdict], warning: str) -> PrintedTable:
    """One line for each claim, and one with its `network` for each network, reading or other n."""
    headings = ["claim", "figure", "statement", "rule", "network", "measured", "verdict"]
    return PrintedTable(
        "claims",
        "The paper's claims.",
        dict.fromkeys([*headings, "warning"], "l"),
        [
            [*about, network, measured, outcome, warning]
            for verdict in judged
            for about in [[getattr(verdict.claim, key) for key in ("name", *headings[1:4])]]
            for network, measured, outcome in [
                ("", verdict.measured, verdict.outcome),
                *((name, found.text, found.outcome) for name, found in verdict.cases),
                *(
                    (f"beside it: {name}", found.text, found.outcome)
                    for name, found in verdict.beside
                ),
            ]
        ],
    )
