"""`paretobench run`: time and check algorithms on instances."""

import functools
import importlib.util
import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from paretobench.algorithms.parameters import INNER_SOLVERS, TERMS
from paretobench.algorithms.registry import ALGORITHMS
from paretobench.cli.front_options import front_options
from paretobench.cli.notes import announcing_compilation, note
from paretobench.cli.options import LISTS_HELP, ListOption, with_options
from paretobench.errors import InputError
from paretobench.formats import quantities
from paretobench.formats.config import MODES, PARAMETERS, Config, Experiment, load_config, updated
from paretobench.formats.config_values import comma_list, inside
from paretobench.formats.instance import Entry
from paretobench.tables.options import Reading

if TYPE_CHECKING:
    from paretobench.bench.planning.grid import InstancePlan
    from paretobench.bench.planning.sources import InstanceSource
    from paretobench.bench.runner import RunOptions

    Work = list[tuple[Experiment, list[InstanceSource]]]

INTERRUPTED = 130


def _deadline(_: object, __: object, value: str | None) -> float:
    """The time counts from the start of the command."""
    with inside("--stop-after"):
        return math.inf if value is None else time.monotonic() + quantities.seconds(value)


_MEASURING_OPTIONS = (
    click.option(
        "--repeat", type=int, metavar="R", help="Timed samples for each row.  [default: 10]"
    ),
    click.option(
        "--budget",
        metavar="TIME",
        help="Repeat less where a row would take longer than this.  "
        "[default: 0.2s; none with --repeat]",
    ),
    click.option(
        "--top-up",
        is_flag=True,
        help="Add samples to finished rows that have fewer than --repeat. "
        "Only --budget then limits a row's time.",
    ),
    click.option(
        "--stop-after",
        "deadline",
        metavar="TIME",
        callback=_deadline,
        help="End after this long, such as 8h. The same command resumes.",
    ),
    click.option(
        "--jobs",
        type=click.IntRange(min=1),
        default=1,
        metavar="N",
        help="Workers, each pinned to a core of its own.  [default: 1]",
    ),
    click.option(
        "--scheduler", metavar="ADDRESS", help="Run on the Dask cluster of this scheduler."
    ),
    click.option(
        "--dry-run",
        is_flag=True,
        help="List what would be measured, estimate its time, memory and disk, and stop.",
    ),
)


measuring_options = with_options(_MEASURING_OPTIONS)
"""The options that `run` and `reproduce` share."""


def run_options_of(flags: dict[str, Any]) -> "RunOptions":
    """Take the options that say where and how long to run out of `flags`."""
    if not importlib.util.find_spec("fcntl"):
        raise InputError(
            "timing algorithms needs Linux or macOS; on Windows, use WSL. "
            "`generate`, `plot`, `compare` and `sum` work here"
        )
    from paretobench.bench.runner import RunOptions

    options = RunOptions(*map(flags.pop, RunOptions._fields))
    if options.scheduler and options.jobs > 1:
        raise InputError("give --jobs or --scheduler, not both; a cluster sets its own size")
    return options


def with_flags(config: Config, flags: dict[str, Any], top_up: bool) -> Config:
    """The config with the values of the options that were given."""
    flags = {key: value for key, value in flags.items() if value not in (None, ())}
    if "algo" in flags:
        flags["algo"] = [
            each for text in flags["algo"] for each in comma_list(text, config.solvers)
        ]
    experiments = [
        replace(each, budget=math.inf) if top_up else each for each in config.experiments
    ]
    experiments = [updated(each, flags, config.solvers, "--") for each in experiments]
    named = experiments[0].algo if "algo" in flags else ()
    solvers = {
        name: replace(each, optional=False) if name in named else each
        for name, each in config.solvers.items()
    }
    return replace(config, experiments=tuple(experiments), solvers=solvers)


def _many(name: str, text: str, **options: Any) -> Callable[..., Any]:
    return click.option(name, cls=ListOption, help=text, **options)


@click.command(short_help="Time and check algorithms on instances.", epilog=LISTS_HELP)
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path), metavar="[PATH]...")
@click.option("--config", metavar="C", help="A shipped config's name, or a file.")
@click.option("--experiment", multiple=True, help="Only this experiment of the config.")
@_many("--family", "Only instances of this family.", metavar="F")
@_many(
    "--n",
    "Only instances of this size; and routes, if --family names them.",
    type=float,
    metavar="N",
)
@click.option(
    "--algo",
    multiple=True,
    metavar="A",
    help=f"{', '.join(ALGORITHMS)}, or a config's solver.  [default: all]",
)
@_many("--t", "Approximate with this scaling factor.  [default: exact]", type=float, metavar="T")
@_many("--mode", "[default: weak with --t]", metavar=f"[{'|'.join(MODES)}]")
@_many("--scale", "n^α of cdxz.  [default: 25]", type=int, metavar="S")
@_many("--alpha", "The scale of cdxz as an exponent of n.", type=float)
@_many("--prime", "The prime of cdxz and cdxz15.  [default: 2; near √n]", type=int, metavar="P")
@_many("--beta", "A random prime for them, from n^β to twice that.", type=float)
@_many("--inner", "What cp runs on its boxes.", metavar=f"[{'|'.join(INNER_SOLVERS)}]")
@_many(
    "--terms",
    "The monomials of cdxz: every cell as printed, or only corners, our variant.  [default: cells]",
    type=click.Choice(TERMS, case_sensitive=False),
)
@click.option("--timeout", metavar="90s|10m|1h", help="Limit on one call.  [default: 10s]")
@click.option(
    "--memory", metavar="512M|4G", help="Limit on one call.  [default: most of what is free]"
)
@measuring_options
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    default="results/results.csv",
    metavar="FILE.csv",
    show_default=True,
    help="The result file. Rows that it holds are not measured again.",
)
@front_options
def run(
    paths: tuple[Path, ...],
    config: str | None,
    experiment: tuple[str, ...],
    family: tuple[str, ...],
    n: tuple[float, ...],
    dry_run: bool,
    out: Path,
    reading: Reading,
    **flags: Any,
) -> None:
    """Time and check every combination of the settings on every instance.

    PATH is an instance file, a folder of them (default: instances), or two or more front files of
    your own, which the options after --out describe. Those from --experiment to --terms can be
    repeated: the first three narrow a config, and the others replace its values. The same command
    resumes an interrupted run.
    """
    from paretobench.bench.planning.grid import make_plan

    options = run_options_of(flags)
    chosen = (load_config(config) if config else Config()).select(experiment)
    chosen = with_flags(chosen, flags, options.top_up)
    if flags["t"] and all(each.mode == ("exact",) for each in chosen.experiments):
        note("--t has no effect, as the only mode is exact.")
    _note_ignored(chosen.experiments, [name for name in PARAMETERS if flags[name]])
    work = _work(chosen.experiments, paths or (Path("instances"),), reading)
    plan = make_plan(_narrowed(work, family, n), chosen.solvers)
    if failure := measure(plan, out, chosen.name, options, dry_run, names_winners=True):
        raise failure


def _note_ignored(experiments: Sequence[Experiment], given: Sequence[str]) -> None:
    algos = {algo for each in experiments for algo in each.algo or ALGORITHMS} & set(ALGORITHMS)
    taken = {name for algo in algos for name in ALGORITHMS[algo].parameters}
    for name in (name for name in given if name not in taken):
        note(
            f"--{name} has no effect, as none of these algorithms takes it. "
            "An outside solver has its parameters in the config's params."
        )


def measure(
    plan: "list[InstancePlan]",
    out: Path,
    config: str,
    options: "RunOptions",
    dry_run: bool,
    *,
    names_winners: bool = False,
) -> click.ClickException | None:
    """Carry out a plan and print its summary. Returns the error to end with, if anything failed."""
    from paretobench.bench.runner import Run

    try:
        runner = Run(plan, out, config, options, note)
        if dry_run:
            click.echo(runner.preview())
            return None
        runner.execute()
    except KeyboardInterrupt:
        note(f"Interrupted. The finished samples are in {out}; the same command resumes the run.")
        raise click.exceptions.Exit(INTERRUPTED) from None
    click.echo(f"{runner.summary}\nResults: {out}".lstrip())
    if names_winners and (winners := str(runner.summary.winners)):
        click.echo(f"\n{winners}")
    return click.ClickException(f"{out}: {cause}") if (cause := runner.summary.failure()) else None


def _work(experiments: Sequence[Experiment], paths: Sequence[Path], reading: Reading) -> "Work":
    from paretobench.bench.planning.sources import fronts_source
    from paretobench.formats.instances import find_instance_files, is_instance_file

    fronts = [path for path in paths if path.is_file() and not is_instance_file(path)]
    stored = find_instance_files(path for path in paths if path not in fronts)
    if not fronts and reading != Reading():
        raise InputError(
            "--maximize, --columns, --decimal, --sets, --header and --skip-missing "
            "apply to front files only"
        )
    with announcing_compilation():
        own = [fronts_source(fronts, reading, note)] if fronts else []
    work = [(each, own + sources) for each, sources in stored_work(experiments, stored)]
    if not any(source.entries for _, sources in work for source in sources):
        raise InputError(
            f"{', '.join(map(str, paths))}: no instance there belongs to this run; "
            "`paretobench generate` makes them, given the same config, families and sizes"
        )
    return work


def _narrowed(work: "Work", families: Sequence[str], sizes: Sequence[float]) -> "Work":
    """The instances of these families and sizes. A value that no instance has is an error."""
    if not families and not sizes:
        return work
    held = {(e.family, e.n) for _, sources in work for source in sources for e in source.entries}
    names = sorted({family for family, _ in held})
    families = [family.lower() for family in families]
    for family in (family for family in families if family not in names):
        raise InputError(f"--family: no instance has {family!r}, only {', '.join(names)}")
    known = sorted({n for family, n in held if n and (family in families or not families)})
    for size in (size for size in sizes if size not in known):
        others = ", ".join(map(str, known)) or "mixed sizes"
        raise InputError(f"--n: no chosen instance has {size:.12g}, only {others}")

    def is_wanted(entry: Entry) -> bool:
        if families and entry.family not in families:
            return False
        return not sizes or entry.n in sizes or (bool(families) and not entry.n)

    return [(each, [source.only(is_wanted) for source in sources]) for each, sources in work]


def stored_work(
    experiments: Sequence[Experiment],
    files: Sequence[Path],
    foreseen: Mapping[Path, Sequence[Entry]] = {},
) -> "Work":
    """Each experiment with its instances among `files`, of which some may only be `foreseen`."""
    from paretobench.bench.planning.sources import file_source, foreseen_source, shortfall
    from paretobench.generators.catalog import instance_files

    @functools.cache
    def source_of(path: Path) -> "InstanceSource":
        return foreseen_source(foreseen[path]) if foreseen.get(path) else file_source(path)

    work = []
    for experiment in experiments:
        named = instance_files(experiment, files) if experiment.name else []
        sources = [source_of(path).first(experiment.count) for path in named]
        if experiment.collection or experiment.items:
            sources = list(map(source_of, named))
        elif not named and not experiment.n:  # it names no sizes, so any will do
            sources = [source_of(path).of_families(experiment) for path in files]
        elif files and (lacking := shortfall(experiment, sources)):
            note(f"{experiment.name} lacks {lacking}; `paretobench generate --config` makes them.")
        work.append((experiment, sources))
    return work
