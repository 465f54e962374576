"""`paretobench compare`."""

from pathlib import Path
from typing import Any

import click

from paretobench.cli.notes import note
from paretobench.cli.plot import selection_options

_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command(short_help="Set two runs side by side, and say what got slower.")
@click.argument("old", type=_FILE, metavar="OLD.csv")
@click.argument("new", type=_FILE, metavar="[NEW.csv]", required=False)
@click.option(
    "--fail-if-slower",
    is_flag=True,
    help="Exit with status 1 if anything got slower, fails or is missing.",
)
@click.option(
    "--tolerance",
    type=click.FloatRange(0, 100),
    default=0.1,
    show_default=True,
    metavar="SHARE",
    help="A setting is slower if all of its interval lies above 1 + SHARE.",
)
@selection_options
def compare(
    old: Path, new: Path | None, fail_if_slower: bool, tolerance: float, **chosen: Any
) -> None:
    """Compare the times in two result files, or those of the last two versions in one."""
    from paretobench.formats.quantities import aligned
    from paretobench.report.rows.selection import Selection
    from paretobench.report.tables import changes
    from paretobench.report.tables.intervals import CONFIDENCE, LEAST_INSTANCES, LONE_MARGIN

    if not tolerance >= 0:
        raise click.BadParameter("expected a number", param_hint="--tolerance")
    found = changes.compare(old, new, tolerance, Selection(**chosen))
    for remark in found.remarks:
        note(remark)
    click.echo(aligned(changes.HEADINGS, found.lines))
    click.echo(f"Geometric means over the instances of all sizes, with {CONFIDENCE:.0%} intervals.")
    if any(line[-2].endswith("*") for line in found.lines):
        click.echo(
            f"* Under {LEAST_INSTANCES} instances, so just a factor of {LONE_MARGIN} either way."
        )
    listed = "".join(f"\n- {each}" for each in found.worse)
    click.echo(
        f"\nWorse:{listed}" if listed else f"\nNothing is clearly over {100 * tolerance:g}% slower."
    )
    if found.worse and fail_if_slower:
        raise click.ClickException("some settings got slower, fail or are missing")
