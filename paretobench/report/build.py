"""From result files to a folder of figures, claims, tables and one HTML page."""

import base64
from collections.abc import Sequence
from pathlib import Path

import jinja2

from paretobench.formats.atomic import replacing
from paretobench.formats.sharing import sharing_remark
from paretobench.report import next_step, overview
from paretobench.report.claims.method import METHOD
from paretobench.report.claims.tables import claims_table, constants_table
from paretobench.report.claims.verdicts import judge, tally
from paretobench.report.figures.catalog import FigureFiles, write_figures
from paretobench.report.rows import sources
from paretobench.report.rows.filters import without_examples
from paretobench.report.rows.loading import load
from paretobench.report.rows.preparation import prepare
from paretobench.report.rows.selection import Selection
from paretobench.report.tables import baseline
from paretobench.report.tables.exponents import exponents_table
from paretobench.report.tables.latex import as_latex
from paretobench.report.tables.savings import savings_table
from paretobench.report.tables.speedups import speedups_table
from paretobench.report.tables.summary import failures_table, machine, summary_table
from paretobench.report.tables.table import as_markdown
from paretobench.report.wording import counted

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("paretobench.report"),
    autoescape=jinja2.select_autoescape(["html"]),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters.update(
    latex=as_latex,
    markdown=as_markdown,
    base64=lambda path: base64.b64encode(path.read_bytes()).decode(),
)


class Report:
    """All that result files show, apart from the figures. The same files give the same report.

    Of several code versions or CPU models, a family has that of its last row, unless `mix`.
    """

    def __init__(self, paths: Sequence[Path], mix: bool, selection: Selection) -> None:
        self._read(paths, mix, selection)
        self.verdicts = judge(self.measured)
        self.tally = tally(self.verdicts)
        self.summary = summary_table(self.rows)
        self.checks = overview.checks(self.rows)
        self.exactness = overview.exactness(self.rows)
        self.sentences = overview.sentences(self.measured, self.verdicts)

    def _read(self, paths: Sequence[Path], mix: bool, selection: Selection) -> None:
        """Do all that needs the whole table, which can then be freed."""
        table = load(paths)
        selection = selection.checked(table)
        choice = sources.choose(selection.of(table, with_exact_baseline=True), mix=mix)
        table, every = choice.rows, prepare(choice.rows)
        self.rows = selection.of(every)
        self.measured = without_examples(self.rows)
        self.machine = machine(table)
        self.run = None if selection.narrows else next_step.more_rows(every, table["config"], paths)

        of_other_sources, duplicates = sources.left_out(table, every.index)
        shared = sharing_remark(table["seconds"], table["cpu_seconds"])
        self.warning = " ".join(filter(None, [choice.warning, of_other_sources, shared]))
        self.overview_warning = choice.across_families
        self.remarks = [*choice.remarks, *filter(None, [self.warning, duplicates])]
        if unfinished := table["unfinished"][every.index].count():
            self.remarks.append(f"Still to get more samples: {counted(unfinished, 'row')}.")

        self.ratios, self.baseline_table = [], None
        if selection.baseline:
            self.ratios = baseline.against_baseline(self.measured, every, selection.baseline)
            self.baseline_table = baseline.for_print(self.ratios, selection.baseline)
        if not baseline.fits_a_page(self.ratios):
            self.remarks.append(
                "The baseline's table is longer than a page; fewer algorithms, families or t fit."
            )
        self.remarks += overview.unusable_rows(self.rows)

    def write(self, folder: Path, *, bare: bool) -> list[FigureFiles]:
        """Write the figures, tables, claims and page, and remove those that these rows lack."""
        warnings = self.warning, self.overview_warning
        figures = write_figures(self.rows, self.measured, folder, *warnings, bare=bare)
        tables = [speedups_table(self.measured), savings_table(self.measured)]
        tables += [constants_table(self.verdicts), exponents_table(self.measured), self.summary]

        def render(template: str, **values: object) -> str:
            return _TEMPLATES.get_template(template).render(values, report=self, method=METHOD)

        texts = {"claims.csv": claims_table(self.verdicts, self.warning).as_csv()}
        for table in (table for table in tables if table.lines):
            texts[f"{table.name}.csv"] = table.as_csv()
            texts[f"{table.name}.tex"] = render("table.tex", table=table)
        stale = {f"{table.name}.{kind}" for table in tables for kind in ("csv", "tex")}
        stale |= {"baseline.csv", "baseline.md", "baseline.tex"}
        if self.baseline_table:
            tables.insert(0, self.baseline_table)
            texts["baseline.csv"] = baseline.for_programs(self.ratios).as_csv()
            texts["baseline.md"] = render("table.md", table=self.baseline_table)
            texts["baseline.tex"] = render("column.tex", table=self.baseline_table)
        for name in stale - texts.keys():
            (folder / "tables" / name).unlink(missing_ok=True)
        for name, text in texts.items():
            _write(folder / "tables" / name, text)
        _write(folder / "claims.md", render("claims.md"))
        page = render(
            "report.html", figures=figures, tables=tables, failures=failures_table(self.rows)
        )
        _write(folder / "report.html", page)
        return figures


def _write(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")
