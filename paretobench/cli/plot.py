"""`paretobench plot`."""

from collections.abc import Sequence
from pathlib import Path

import click

from paretobench.cli.notes import note
from paretobench.errors import InputError

RESULTS = Path("results")
_PATTERNS = ("*.csv", "*.csv.gz", "*.csv.xz")


@click.command()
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
    "Otherwise those of the last row are used.",
)
def plot(files: tuple[Path, ...], out: Path, mix: bool) -> None:
    """Draw figures, judge the paper's claims and write an HTML report.

    Reads result files and nothing else: those given, those in a given folder, or those in
    results/. They may be compressed (.csv.gz, .csv.xz).
    """
    if not files and not RESULTS.is_dir():
        raise InputError(f"there is no folder {RESULTS}/; run `paretobench run`, or name a file")
    draw([found for path in files or [RESULTS] for found in _result_files(path)], out, mix=mix)


def _result_files(path: Path) -> list[Path]:
    """A folder's files come oldest first, so that the last row is the newest."""
    if not path.is_dir():
        return [path]
    found = [file for pattern in _PATTERNS for file in path.glob(pattern) if file.is_file()]
    if not found:
        raise InputError(f"{path}: no result file here; run `paretobench run`, or name a file")
    return sorted(found, key=lambda file: (file.stat().st_mtime, file))


def draw(files: Sequence[Path], out: Path, *, mix: bool = False) -> None:
    """Write the report, and say what it lacks and where it is."""
    from paretobench.report.build import write_report
    from paretobench.report.claims import tally

    report = write_report(files, out, mix=mix)
    missing = [figure for figure in report.figures if not figure.png]
    for figure in missing:
        note(f"Not drawn: {figure.drawing.name} needs {figure.needs}.")
    for remark in report.remarks:
        note(remark)
    drawn = len(report.figures) - len(missing)
    click.echo(f"Claims: {tally(report.verdicts)}")
    click.echo(f"Figures: {out} ({drawn} of {len(report.figures)}, as PNG and PDF)")
    click.echo(f"Report: {report.page}")
