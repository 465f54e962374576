"""`paretobench reproduce`: generate, run and plot in turn."""

from pathlib import Path

import click

from paretobench.cli.generate import network_options
from paretobench.cli.notes import announcing_compilation, note
from paretobench.cli.plot import draw
from paretobench.cli.run import measure, placement_options, stored_work
from paretobench.formats.config import load_config
from paretobench.roads.sources import Source


@click.command(short_help="Generate, run and plot a config.")
@click.option(
    "--config",
    metavar="C",
    default="quick",
    show_default=True,
    help="smoke, quick, standard, paper, speed, or a file.",
)
@click.option("--experiment", "names", multiple=True, help="Only this experiment; repeatable.")
@network_options
@placement_options
@click.option("--dry-run", is_flag=True, help="Generate, list what would be measured, and stop.")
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
    jobs: int,
    scheduler: str | None,
    dry_run: bool,
    out: Path | None,
) -> None:
    """Generate a config's instances, run its experiments, and draw the figures and the report.

    The same command goes on with an interrupted run.
    """
    from paretobench.bench.plan import make_plan
    from paretobench.bench.runner import Run
    from paretobench.generators.catalog import generate_for

    chosen = load_config(config).select(names)
    instances = (out or Path()) / "instances"
    folder = out or Path("results", f"reproduce-{chosen.name}")
    with announcing_compilation():
        files = generate_for(chosen.experiments, instances, network, note)
    plan = make_plan(stored_work(chosen.experiments, list(files)), chosen.solvers)
    results = folder / "results.csv"
    if dry_run:
        click.echo(Run(plan, results, chosen.name, note).preview())
        return
    failure = measure(plan, results, chosen.name, jobs, scheduler)
    if chosen.tables:
        from paretobench.report.speed import write_tables

        click.echo(write_tables(results, chosen.experiments, folder / "tables.md"))
        click.echo(f"Tables: {folder / 'tables.md'}")
    else:
        draw([results], folder / "figures")
    if failure:
        raise failure
