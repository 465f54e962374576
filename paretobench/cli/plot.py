"""`paretobench plot`."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from paretobench.cli.notes import note
from paretobench.cli.options import LISTS_HELP, ListOption, with_options
from paretobench.errors import InputError
from paretobench.formats.config import MODEL_MODES

if TYPE_CHECKING:
    from paretobench.report.build import Report
    from paretobench.report.rows.selection import Selection

RESULTS = Path("results")
_GLANCE = ("instances of", "n", "setting", "time", "exact time", "Δ", "output", "exact output")
_MOST_LINES, _MOST_NAMES = 40, 8
_PATTERNS = ("*.csv", "*.csv.gz", "*.csv.xz")


_SELECTION_OPTIONS = (
    click.option(
        "--algo",
        multiple=True,
        metavar="A",
        help='Only this algorithm or solver, perhaps with parameters: "mine block=8".',
    ),
    click.option("--family", cls=ListOption, metavar="F", help="Only instances of this family."),
    click.option(
        "--n", cls=ListOption, type=float, metavar="N", help="Only instances of this size."
    ),
    click.option(
        "--t",
        cls=ListOption,
        type=float,
        metavar="T",
        help="Only approximations at this t; --mode exact adds the exact rows.",
    ),
    click.option("--mode", cls=ListOption, metavar="M", help="Only rows of this mode."),
)
selection_options = with_options(_SELECTION_OPTIONS)
"""The options with which `plot` and `compare` choose rows."""


@click.command(epilog=LISTS_HELP)
@click.argument("files", nargs=-1, type=click.Path(path_type=Path), metavar="[FILE.csv]...")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default=RESULTS / "figures",
    show_default=True,
    help="Folder for the figures, claims, tables and report.html.",
)
@click.option(
    "--mix",
    is_flag=True,
    help="Pool rows of different code versions and CPUs, and say so on every figure. "
    "Otherwise each family has those of its last row.",
)
@click.option(
    "--bare", is_flag=True, help="Leave the notes out of the figures, for use in a paper."
)
@click.option("--verbose", is_flag=True, help="Say what each figure that is not drawn needs.")
@selection_options
@click.option(
    "--baseline",
    default="",
    metavar="A",
    help="Write a table of ratios to this algorithm, as CSV, Markdown and LaTeX.",
)
def plot(
    files: tuple[Path, ...], out: Path, mix: bool, bare: bool, verbose: bool, **chosen: Any
) -> None:
    """Draw figures, judge the paper's claims and write an HTML report.

    Reads result files and nothing else: those given, those in a given folder, or those in
    results/. They may be compressed (.csv.gz, .csv.xz). The options from --algo to --mode can be
    repeated.
    """
    from paretobench.report.rows.selection import Selection

    if not files and not RESULTS.is_dir():
        raise InputError(f"there is no folder {RESULTS}/; run `paretobench run`, or name a file")
    found = [file for path in files or [RESULTS] for file in _result_files(path)]
    draw(found, out, mix=mix, bare=bare, verbose=verbose, selection=Selection(**chosen))


def _result_files(path: Path) -> list[Path]:
    """A folder's files come oldest first, so that the last row is the newest."""
    if not path.is_dir():
        return [path]
    found = [file for pattern in _PATTERNS for file in path.glob(pattern) if file.is_file()]
    if not found:
        raise InputError(f"{path}: no result file here; run `paretobench run`, or name a file")
    return sorted(found, key=lambda file: (file.stat().st_mtime, file))


def draw(
    files: Sequence[Path],
    out: Path,
    *,
    mix: bool = False,
    bare: bool = False,
    verbose: bool = False,
    selection: "Selection | None" = None,
) -> None:
    """Write the report, and say what was measured, what was drawn and how to get the rest."""
    from paretobench.report.build import Report
    from paretobench.report.next_step import larger_config
    from paretobench.report.rows.selection import Selection
    from paretobench.report.wording import first_few

    report = Report(files, mix, selection or Selection())
    figures = report.write(out, bare=bare)
    for figure in figures:
        if verbose and not figure.pages:
            note(f"Not drawn: {figure.drawing.name} needs {figure.needs}.")
    for remark in report.remarks:
        note(remark)
    click.echo(f"{_measured(report)}\n")
    names = [figure.drawing.name for figure in figures if figure.pages]
    drawn = first_few(names, _MOST_NAMES).replace(", and ", " and ")
    click.echo(f"Figures: {out} ({drawn}; as PNG and PDF)" if names else "Figures: none")
    if report.baseline_table:
        click.echo(f"Table: {out / 'tables' / 'baseline'}.csv, .md and .tex")
    click.echo(f"Report: {out / 'report.html'}")
    if suggestion := report.run or larger_config(figures, report.verdicts):
        click.echo(f"For {suggestion.gain}:\n  {suggestion.command}")


def _measured(report: "Report") -> str:
    """The baseline's table; or a line for each family and setting, if few; or else the findings."""
    from paretobench.formats.quantities import aligned
    from paretobench.report.wording import bound, printable

    if ratios := report.baseline_table:
        table = aligned(ratios.headings, ([*map(printable, line)] for line in ratios.lines))
        return "\n".join([table, textwrap.fill(printable(ratios.caption), 100), report.checks])
    lines = [dict(zip(report.summary.headings, line, strict=True)) for line in report.summary.lines]
    if not 0 < len(lines) <= _MOST_LINES:
        sentences = [*report.sentences, report.checks] if lines else [report.checks]
        return "\n".join(
            textwrap.fill(f"- {each}", 100, subsequent_indent="  ", break_on_hyphens=False)
            for each in sentences
        )
    shown = [heading for heading in _GLANCE if any(line[heading] for line in lines)]
    table = aligned(shown, ([printable(line[heading]) for heading in shown] for line in lines))
    sets = report.rows["sets"][report.rows["mode"].isin(["weak", "strong"])]
    in_models = ", or t in a model" if report.rows["mode"].isin(MODEL_MODES).any() else ""
    key = f"Means at the largest n. The error Δ may reach {bound(sets)}{in_models}."
    if "exact time" in shown:
        key += " Exact time is that of the same algorithm without approximating."
    key = textwrap.fill(f"{key} {report.exactness}", 100, break_on_hyphens=False)
    is_judged = any(verdict.outcome.is_measured for verdict in report.verdicts)
    claims = [f"Claims: {report.tally}"] if is_judged else []
    return "\n".join([table, key, report.checks, *claims])
