"""`paretobench generate`: write instance files."""

import functools
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from paretobench.cli.notes import announcing_compilation, note
from paretobench.cli.options import LISTS_HELP, ListOption
from paretobench.errors import InputError
from paretobench.formats.config import Config, Experiment, load_config, updated
from paretobench.formats.families import (
    ALL_FAMILIES,
    ALL_OPTIONS,
    CORRELATIONS,
    FAMILIES,
    ON_ROADS,
    OPTIONS,
    SPATIAL,
)
from paretobench.roads.sources import DimacsPair, OsmExtract, Source

DEFAULT_COUNT = 3
DEFAULT_ROUTES = 20

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_SIZED = tuple(family for family in FAMILIES if family != "route")
_FAMILIES_OF = {
    "n": tuple(OPTIONS),
    "items": ("knapsack",),
    **{
        option: tuple(family for family in OPTIONS if option in ALL_OPTIONS[family])
        for any_family in OPTIONS
        for option in ALL_OPTIONS[any_family]
    },
    **dict.fromkeys(("nodes", "graph or --osm", "save-graph"), ON_ROADS),
    "triples": ("route",),
}


def network_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options that name a road network. The command gets `network`, a Source or None."""

    @click.option(
        "--graph",
        type=_FILE,
        nargs=2,
        metavar="COST1 COST2",
        help="Take routes from this DIMACS pair, plain or gzip, not from the synthetic network.",
    )
    @click.option("--osm", type=_FILE, help="Take routes from this OpenStreetMap extract.")
    @click.option(
        "--elevation",
        type=_FILE,
        cls=ListOption,
        help="Heights for --osm: an SRTM .hgt or .hgt.zip, or a GeoTIFF. Once for each tile.",
    )
    @functools.wraps(command)
    def with_network(*, graph: Any, osm: Path | None, elevation: Any, **rest: Any) -> None:
        if graph and osm:
            raise InputError("give --graph or --osm, not both")
        if bool(osm) != bool(elevation):
            raise InputError("--osm needs --elevation" if osm else "--elevation needs --osm")
        pair = DimacsPair(graph) if graph else None
        command(network=OsmExtract(osm, elevation, note) if osm else pair, **rest)

    return with_network


@click.command(short_help="Generate instances.", epilog=LISTS_HELP)
@click.option("--config", metavar="C", help="A shipped config's name, or a file.")
@click.option("--experiment", "names", multiple=True, help="Only this experiment of the config.")
@click.option(
    "--family",
    cls=ListOption,
    metavar="F",
    help=f"Only this family: {', '.join(ALL_FAMILIES)}.  [default: the first four]",
)
@click.option(
    "--n",
    type=float,
    cls=ListOption,
    metavar="N",
    help="Points in each front, or items, nodes, hubs, layers, dams, cities or stages, "
    "as 1000 or 1e6.  [default: several sizes]",
)
@click.option(
    "--count",
    type=float,
    metavar="K",
    help=f"Instances of each family and size.  [default: {DEFAULT_COUNT}; {DEFAULT_ROUTES} routes]",
)
@click.option("--seed", type=int, help="The same seed gives the same instances.  [default: 0]")
@click.option("--spread", type=float, cls=ListOption, help="W / n in range.  [default: 2]")
@click.option(
    "--noise",
    type=int,
    cls=ListOption,
    help="How far near-linear and near-curved stray from their curve.  [default: 2]",
)
@click.option(
    "--perturbed",
    type=float,
    cls=ListOption,
    help="Share of their points that stray.  [default: 0.5]",
)
@click.option(
    "--shift", type=float, cls=ListOption, help="More makes near-curved straighter.  [default: 0.5]"
)
@click.option("--period", type=int, cls=ListOption, help="Points in one repetition of a pattern.")
@click.option("--ratio", type=float, cls=ListOption, help="Size of Q over size of P.  [default: 1]")
@click.option(
    "--objectives",
    type=int,
    cls=ListOption,
    metavar="D",
    help="Objectives of the family. Without one: fronts on a sphere, on a plane, and bulging.",
)
@click.option("--terms", type=int, cls=ListOption, help="Sets in each sum.  [default: 2]")
@click.option(
    "--options",
    type=int,
    cls=ListOption,
    help="Rows in each set of layers and prices; states in each stage of chain.",
)
@click.option(
    "--correlation",
    cls=ListOption,
    metavar=f"[{'|'.join(CORRELATIONS)}]",
    help="Of the profits of knapsack items with their weights.  [default: none; each for knapsack]",
)
@click.option("--weights", type=int, cls=ListOption, help="An item's greatest.  [default: 1000]")
@click.option("--capacity", type=float, cls=ListOption, help="As a share of all weights or nodes.")
@click.option(
    "--items",
    type=click.Path(exists=True, dir_okay=False),
    help="Make the knapsack instance from this file in Pisinger's format.",
)
@click.option("--real", is_flag=True, default=None, help="Real coordinates, not integers.")
@click.option(
    "--nodes", type=float, metavar="N", help="Size of the synthetic network.  [default: 100000]"
)
@network_options
@click.option("--triples", type=_FILE, help="One route for each line 's v t' of this file.")
@click.option(
    "--save-graph",
    type=click.Path(dir_okay=False, path_type=Path),
    nargs=2,
    metavar="COST1 COST2",
    help="Also write the network as a DIMACS pair; gzip if the names end in .gz.",
)
@click.option("--text", is_flag=True, help="Also write each front as plain text, to DIR/text.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="instances",
    metavar="DIR",
    show_default=True,
    help="The folder to write to.",
)
def generate(
    config: str | None,
    names: tuple[str, ...],
    network: Source | None,
    triples: Path | None,
    save_graph: tuple[Path, Path] | None,
    text: bool,
    out: Path,
    **flags: Any,
) -> None:
    """Generate instances: a few of the paper's families, or those that a config's experiments need.

    With a config, --experiment and --family narrow it and the other options replace its values.
    --experiment, --family, --n and the options from --spread to --capacity can be repeated. Files
    that are already there are kept.
    """
    from paretobench.generators.catalog import export_text, generate_for

    flags = {key: value for key, value in flags.items() if value not in (None, ())}
    if triples and not config:
        flags.setdefault("family", "route")
    if "items" in flags and not config:
        flags.setdefault("family", "knapsack")
    if "items" in flags and (clash := {*flags} & {"correlation", "weights", "capacity"}):
        raise InputError(f"give --items or --{min(clash)}, not both")
    if {"objectives", "terms"} & {*flags} and not config:
        flags.setdefault("family", SPATIAL if "objectives" in flags else _SIZED)
    experiments = _experiments(config, names, flags)
    route_flags = {"graph or --osm": network, "triples": triples, "save-graph": save_graph}
    _refuse_unused(experiments, [*flags, *(key for key, given in route_flags.items() if given)])
    if network and "nodes" in flags:
        raise InputError("--nodes sizes the synthetic network, which --graph and --osm replace")
    if triples and "count" in flags:
        raise InputError("give --count or --triples, not both")

    if save_graph:
        _save_network(experiments, network, save_graph)
    with announcing_compilation():
        counts = generate_for(experiments, out, network, note, triples)
    for path, count in counts.items():
        click.echo(f"{path}: {count:,} instance{'s' * (count > 1)}")
        if text:
            export_text(path, count, out / "text")
    if text:
        click.echo(f"{out / 'text'}: their fronts as plain text")


def _experiments(
    config: str | None, names: tuple[str, ...], flags: dict[str, Any]
) -> list[Experiment]:
    """The config's experiments, or else the default ones, narrowed and overridden by `flags`."""
    chosen = (load_config(config) if config else Config()).select(names).experiments
    if not all(experiment.name for experiment in chosen):
        chosen = (
            replace(
                chosen[0],
                family=tuple(OPTIONS) if "family" in flags else _SIZED,
                count=DEFAULT_COUNT,
            ),
            replace(chosen[0], family=("route",), count=DEFAULT_ROUTES),
        )
    narrowed = []
    for experiment in chosen:
        changed = updated(experiment, flags, prefix="--")
        if families := tuple(each for each in experiment.family if each in changed.family):
            narrowed.append(replace(changed, family=families))
    if not narrowed:
        raise InputError(f"no chosen experiment has the family {' or '.join(flags['family'])}")
    return narrowed


def _refuse_unused(experiments: list[Experiment], given: list[str]) -> None:
    families = {family for experiment in experiments for family in experiment.family}
    for flag in given:
        if flag in _FAMILIES_OF and families.isdisjoint(_FAMILIES_OF[flag]):
            listed = ", ".join(_FAMILIES_OF[flag][:4]) + " and other" * (
                len(_FAMILIES_OF[flag]) > 4
            )
            raise InputError(f"--{flag} applies only to {listed} instances")


def _save_network(
    experiments: list[Experiment], network: Source | None, paths: tuple[Path, Path]
) -> None:
    from paretobench.generators.catalog import network_for
    from paretobench.roads.dimacs import write_dimacs

    routes = [experiment for experiment in experiments if {*ON_ROADS} & {*experiment.family}]
    source = network or network_for(max(routes, key=lambda experiment: experiment.count), None)
    if {path.resolve() for path in paths} & {path.resolve() for path in source.files}:
        raise InputError("--save-graph would overwrite a file that the network is read from")
    write_dimacs(source.load(), *paths, comment=source.label)
    click.echo(f"{paths[0]}, {paths[1]}: the network")
