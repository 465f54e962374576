"""From result files to a folder of figures, claims, tables and one HTML page."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from paretobench.errors import InputError
from paretobench.formats.atomic import replacing
from paretobench.formats.results import read_results
from paretobench.report import overview, sources, tables
from paretobench.report.claims.rules import METHOD
from paretobench.report.claims.verdicts import Verdict, judge, tally
from paretobench.report.documents import as_csv, render
from paretobench.report.figures.catalog import Outcome, write_figures
from paretobench.report.rows import FAILURES, Rows, prepare, split, where, without_examples
from paretobench.report.wording import counted, joined, printable


@dataclass(frozen=True)
class Report:
    """What was written, and what its reader should be told."""

    page: Path
    figures: list[Outcome]
    verdicts: list[Verdict]
    remarks: list[str]
    summary: tables.PrintedTable
    checks: str
    findings: list[str]

    @property
    def decides_claims(self) -> bool:
        return any(verdict.outcome.is_measured for verdict in self.verdicts)


def write_report(paths: Sequence[Path], folder: Path, *, mix: bool = False) -> Report:
    """Write all that the result files allow. The same files give the same report.

    Of several code versions or CPU models, that of the last row is used, unless `mix`.
    """
    table = read_results(paths)
    if table.empty:
        raise InputError(f"{joined(*map(str, paths))}: there are no rows to draw")
    choice = sources.choose(table, mix=mix)
    rows = prepare(choice.rows)
    remarks = choice.remarks + _remarks(rows, len(choice.rows))
    measured = without_examples(rows)
    figures = write_figures(rows, measured, folder, choice.pooled)
    verdicts = judge(measured)
    summaries = [tables.speedups(measured), tables.saved(measured), tables.swept(verdicts)]
    summaries += [tables.fitted_exponents(measured), tables.summary(rows)]
    checks, findings = overview.checks(rows), overview.sentences(measured, verdicts)
    values = {
        "findings": [*findings, checks],
        "remarks": remarks,
        "warning": choice.pooled,
        "figures": figures,
        "verdicts": verdicts,
        "tally": tally(verdicts),
        "method": METHOD,
        "summaries": [summary for summary in summaries if summary.lines],
        "failures": tables.failures(rows),
        "machine": tables.machine(choice.rows),
    }
    for summary in summaries:
        latex = render("table.tex", table=summary, warning=choice.pooled)
        for kind, text in (("tex", latex), ("csv", as_csv(summary))):
            _write(folder / "tables" / f"{summary.name}.{kind}", text if summary.lines else "")
    _write(folder / "tables" / "claims.csv", as_csv(tables.verdicts(verdicts, choice.pooled)))
    _write(folder / "claims.md", render("claims.md", **values))
    _write(folder / "report.html", render("report.html", **values))
    return Report(
        folder / "report.html", figures, verdicts, remarks, summaries[-1], checks, findings
    )


def _remarks(rows: Rows, read: int) -> list[str]:
    remarks = []
    if read > len(rows):
        repeated = counted(read - len(rows), "row")
        remarks.append(f"Left out {repeated} for an instance and setting that another row has too.")
    counts = rows["status"].value_counts()
    if failed := [f"{counts[status]:,} {status}" for status in FAILURES if counts.get(status)]:
        remarks.append(f"Failed rows, which no curve includes: {joined(*failed)}.")
    right = where(rows, status="ok")
    for algo, untimed in split(right[right["seconds"] == 0], "algo"):
        remarks.append(
            f"Left out {counted(len(untimed), 'row')} of {printable(algo)} with a time of 0 "
            "seconds; `paretobench run` measures them again."
        )
    return remarks


def _write(path: Path, text: str) -> None:
    """Without a text, remove what an earlier report left there."""
    if not text:
        path.unlink(missing_ok=True)
        return
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")
