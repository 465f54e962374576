"""`paretobench reproduce`: generate, run and plot in turn."""

import time
from pathlib import Path
from typing import Any

import click

from paretobench.cli.generate import network_options
from paretobench.cli.notes import announcing_compilation, note
from paretobench.cli.plot import draw
from paretobench.cli.run import measure, measuring_options, run_options_of, stored_work, with_flags
from paretobench.formats.config import load_config
from paretobench.roads.sources import Source


@click.command(short_help="Generate, run and plot a config.")
@click.option(
    "--config",
    metavar="C",
    default="quick",
    show_default=True,
    help="smoke, quick, standard, paper, speed, methods, or a file.",
)
@click.option("--experiment", "names", multiple=True, help="Only this experiment; repeatable.")
@network_options
@measuring_options
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="The folder for everything.  [default: instances, and results/reproduce-C]",
)
def reproduce(
    config: str,
    names: tuple[str, ...],
    network: Source | None,
    dry_run: bool,
    out: Path | None,
    **flags: Any,
) -> None:
    """Generate a config's instances, run its experiments, and draw the figures and the report.

    The same command resumes an interrupted run.
    """
    options = run_options_of(flags)  # first: it refuses a system on which these imports fail
    from paretobench.bench.planning.grid import make_plan
    from paretobench.formats.result_log import finished_rows
    from paretobench.generators.catalog import foreseen_files, generate_for

    chosen = with_flags(load_config(config).select(names), flags, options.top_up)
    instances = (out or Path()) / "instances"
    folder = out or Path("results", f"reproduce-{chosen.name}")

    def is_over() -> bool:
        return time.monotonic() >= options.deadline

    if dry_run:
        foreseen = foreseen_files(chosen.experiments, instances, network, note)
        work = stored_work(chosen.experiments, list(foreseen), foreseen)
    else:
        with announcing_compilation():
            files = generate_for(chosen.experiments, instances, network, note, is_over=is_over)
        if is_over():
            click.echo("Stopped at the deadline, while generating; the same command resumes.")
            return
        work = stored_work(chosen.experiments, list(files))
    results = folder / "results.csv"
    failure = measure(make_plan(work, chosen.solvers), results, chosen.name, options, dry_run)
    if dry_run or ((failure or is_over()) and not next(finished_rows(results), None)):
        pass  # there is nothing to draw
    elif chosen.tables:
        from paretobench.report.tables.speed import write_tables

        click.echo(write_tables(results, chosen.experiments, folder / "tables.md"))
        click.echo(f"Tables: {folder / 'tables.md'}")
    else:
        draw([results], folder / "figures")
    if failure:
        raise failure
