"""The tables that list what ran: means for each setting, failures, and the machine."""

import pandas as pd

from paretobench.report.rows.filters import FAILURES, unchecked, weakly_checked
from paretobench.report.rows.means import mean_time
from paretobench.report.rows.query import Rows, groups, split, timed, where
from paretobench.report.tables.table import PrintedTable
from paretobench.report.wording import duration, first_few, number, size_cell

_PROVENANCE = {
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


def _exact_time(runs: Rows, workload: Rows) -> str:
    """The exact time of the same algorithm and parameters, if known on all these instances."""
    algo, mode, options = runs[["algo", "mode", "options"]].iloc[0]
    if mode == "exact":
        return ""
    exact = where(workload, algo=algo, mode="exact", options=options, key=tuple(runs["key"]))
    if len(exact) == len(runs):
        return mean_time(exact).text(duration)
    is_own_reference = not options and (runs["reference"] == algo).all()
    return duration(runs["reference_seconds"].mean(skipna=False)) if is_own_reference else ""


def summary_table(rows: Rows) -> PrintedTable:
    """Every setting on every workload, at the largest n that it finished."""
    caption = (
        "Means for each setting at the largest n that it finished. Settings may differ in their "
        "instances here; figures and claims compare on the same ones. Exact output is the size of "
        "the true sum, and exact time that of the same algorithm without approximating."
    )
    headings = ["instances of", "setting", "n", "instances", "time", "output", "Δ", "peak MB"]
    headings += ["exact output", "exact time"]
    lines = []
    for workload, group in split(timed(rows), "workload"):
        for setting, runs in split(group, "setting"):
            finished = runs["n"][~runs.groupby("n")["timed_out"].transform("any")]
            n = finished.max() if len(finished) else runs["n"].max()
            runs = where(runs, n=n).assign(megabytes=runs["peak_bytes"] / 1e6)
            means = runs[["output_size", "delta", "megabytes", "exact_size"]].mean()
            time = mean_time(runs).text(duration)
            cells = [workload, setting, size_cell(n), number(len(runs)), time]
            lines.append([*cells, *map(number, means), _exact_time(runs, group)])
    return PrintedTable("summary", caption, headings, "llrrrrrrrr", lines)


def failures_table(rows: Rows) -> PrintedTable:
    """Everything but right, checked results; wrong ones first."""
    statuses = (*FAILURES, "timeout", "skipped", "unsupported")
    doubts = {"unchecked": unchecked(rows), "weakly checked": weakly_checked(rows)}
    lines = []
    for status, found in ({each: where(rows, status=each) for each in statuses} | doubts).items():
        for runs in groups(found, "workload", "setting"):
            first = runs.iloc[int(runs["size"].argmin())]
            cells = [status, first["workload"], first["setting"], number(len(runs))]
            reason = first["checked" if status in doubts else "message"]
            lines.append([*cells, first["instance"], reason])
    caption = "Rows without a right result, and results that had no independent reference."
    headings = ["status", "instances of", "setting", "rows", "smallest instance", "reason"]
    return PrintedTable("failures", caption, headings, "lllrll", lines)


def machine(table: pd.DataFrame) -> dict[str, str]:
    """Where and with what the rows of a result file were measured, as far as they say."""
    found = {}
    for heading, column in _PROVENANCE.items():
        values = sorted(table[column].dropna().unique())
        if column == "fast_fft":
            values = ["yes" if value else "no" for value in values]
        words = [value if isinstance(value, str) else f"{value:.0f}" for value in values]
        found[heading] = first_few(words, 8)
    return found
