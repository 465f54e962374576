"""From result files to a folder of figures, claims, tables and one HTML page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from paretobench.formats.atomic import replacing
from paretobench.formats.sharing import sharing_remark
from paretobench.report import baseline, next_step, overview, sources, tables
from paretobench.report.claims.method import METHOD
from paretobench.report.claims.verdicts import Verdict, judge, tally
from paretobench.report.documents import as_csv, render
from paretobench.report.figures.catalog import Outcome, write_figures
from paretobench.report.loading import load
from paretobench.report.rows import FAILURES, Rows, prepare, split, without_examples
from paretobench.report.selection import Selection, algo_and_options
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
    ratios: tables.PrintedTable | None
    exactness: str
    step: next_step.Step | None

    @property
    def decides_claims(self) -> bool:
        return any(verdict.outcome.is_measured for verdict in self.verdicts)


def write_report(
    paths: Sequence[Path],
    folder: Path,
    *,
    mix: bool = False,
    bare: bool = False,
    selection: Selection | None = None,
) -> Report:
    """Write all that the result files allow. The same files give the same report.

    Of several code versions or CPU models, a family has that of its last row, unless `mix`.
    """
    rows, ratios, choice, step = _read(paths, mix, selection or Selection())
    remarks = choice.remarks + _remarks(rows)
    measured = without_examples(rows)
    figures = write_figures(rows, measured, folder, choice.pooled, choice.apart, bare)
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
        "summaries": [summary for summary in [*ratios[:1], *summaries] if summary.lines],
        "failures": tables.failures(rows),
        "machine": tables.machine(choice.rows),
    }
    for summary in summaries:
        latex = render("table.tex", table=summary, warning=choice.pooled)
        for kind, text in (("tex", latex), ("csv", as_csv(summary))):
            _write(folder / "tables" / f"{summary.name}.{kind}", text if summary.lines else "")
    _write(folder / "tables" / "claims.csv", as_csv(tables.verdicts(verdicts, choice.pooled)))
    _write_ratios(ratios, folder / "tables", choice.pooled)
    _write(folder / "claims.md", render("claims.md", **values))
    _write(folder / "report.html", render("report.html", **values))
    return Report(
        folder / "report.html",
        figures,
        verdicts,
        remarks,
        summaries[-1],
        checks,
        findings,
        ratios[0] if ratios else None,
        overview.exactness(rows),
        step or next_step.larger_config(figures, verdicts),
    )


def _read(
    paths: Sequence[Path], mix: bool, selection: Selection
) -> tuple[Rows, list[tables.PrintedTable], sources.Choice, next_step.Step | None]:
    """The rows to show, the baseline's two tables, their sources, and a run that would add more."""
    table = load(paths)
    selection = selection.checked(table)
    choice = sources.choose(selection.of(table, with_exact_baseline=True), mix=mix)
    every = prepare(choice.rows)
    of_other_sources, repeated = sources.left_out(choice.rows, every.index)
    shared = sharing_remark(choice.rows["seconds"], choice.rows["cpu_seconds"])
    pooled = " ".join(filter(None, [choice.pooled, of_other_sources, shared]))
    rows, ratios, remarks = selection.of(every), [], [*choice.remarks, pooled, repeated]
    if lacking := choice.rows["unfinished"][every.index].count():
        remarks.append(f"Still to get more samples: {counted(lacking, 'row')}.")
    if selection.baseline:
        named = algo_and_options(selection.baseline, every)
        lines = baseline.against_baseline(without_examples(rows), every, *named)
        ratios = [baseline.for_print(lines, selection.baseline), baseline.for_programs(lines)]
        if len(lines) + 2 * len({line.workload for line in lines}) > baseline.LINES_IN_A_COLUMN:
            remarks.append(
                "The baseline's table is longer than a page; fewer algorithms, families or t fit."
            )
    provenance = choice.rows[[*tables.PROVENANCE.values()]].drop_duplicates()
    return (
        rows,
        ratios,
        replace(choice, rows=provenance, remarks=[*filter(None, remarks)], pooled=pooled),
        None if selection.narrows else next_step.more_rows(every, provenance["config"], paths),
    )


def _write_ratios(ratios: list[tables.PrintedTable], folder: Path, warning: str) -> None:
    for kind, template in {"md": "table.md", "tex": "column.tex"}.items():
        text = render(template, table=ratios[0], warning=warning) if ratios else ""
        _write(folder / f"baseline.{kind}", text)
    _write(folder / "baseline.csv", as_csv(ratios[1]) if ratios else "")


def _remarks(rows: Rows) -> list[str]:
    remarks = []
    counts = rows["status"].value_counts()
    if failed := [f"{counts[status]:,} {status}" for status in FAILURES if counts.get(status)]:
        remarks.append(f"Failed rows, which no curve includes: {joined(*failed)}.")
    for algo, untimed in split(rows[(rows["status"] == "ok") & (rows["time"] == 0)], "algo"):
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
