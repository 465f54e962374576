"""`paretobench sum`: the Pareto sum of the fronts in some files."""

import dataclasses
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from paretobench.algorithms.registry import ALGORITHMS, check_objectives, find
from paretobench.cli import sum_options
from paretobench.cli.front_options import front_options, listed_together
from paretobench.cli.notes import announcing_compilation, note
from paretobench.cli.sum_limits import directions_with_limits, parse_limits
from paretobench.cli.targets import check_targets, writing
from paretobench.formats.quantities import describe_route
from paretobench.tables.options import Question, Reading

if TYPE_CHECKING:
    from paretobench.primitives.types import Points
    from paretobench.tables.fronts import Fronts

_TARGET = click.Path(dir_okay=False, readable=False, writable=True, path_type=Path)
_MOST_REMARKS = 10


def _own_fronts(fronts: "Fronts") -> list["Points"]:
    from paretobench import pareto_front

    return [pareto_front(points, maximize=fronts.maximize) for points in fronts.sets]


def _note_dominated(fronts: "Fronts") -> None:
    losses = [
        f"{label}: {len(points) - len(front):,} of {len(points):,} points are dominated or repeated"
        for label, points, front in zip(
            fronts.labels, fronts.sets, _own_fronts(fronts), strict=True
        )
        if len(front) < len(points)
    ]
    for remark in losses[:_MOST_REMARKS]:
        note(remark)
    if more := losses[_MOST_REMARKS:]:
        note(f"... and likewise in {len(more):,} more")


def _note_why_empty(fronts: "Fronts", optional: bool) -> None:
    if not fronts.sets.sizes.all():
        note(f"{fronts.labels[fronts.sets.sizes.argmin()]} holds no points, so the sum is empty")
    elif fronts.groups and not optional:
        note(
            "No sum meets the limit, so the result is empty. One row of every group is taken; "
            "--optional lets groups be left out"
        )
    else:
        note("No sum meets the limit, so the result is empty")


def _question(given: dict[str, Any]) -> Question:
    """What the options ask of the tables. A list of values by position involves every column."""
    deciding = dict.fromkeys(given["objectives"], "--objectives")
    is_all_named = bool(deciding)
    for option in ("limit", *sum_options.ERRORS):
        if isinstance(given[option], dict):
            deciding |= dict.fromkeys(given[option], f"--{option}")
        elif given[option] and (option == "limit" or len(given[option]) > 1):
            is_all_named = False
    limits = given["limit"] if isinstance(given["limit"], dict) else {}
    return Question(
        labels=given["labels"],
        group=given["group"],
        optional=given["optional"],
        deciding=deciding if is_all_named else {},
        floors=tuple(name for name, limit in limits.items() if limit and limit.is_floor),
        ceilings=tuple(name for name, limit in limits.items() if limit and limit.is_floor is False),
    )


def _fitted(
    fronts: "Fronts", given: dict[str, Any], reading: Reading
) -> tuple["Fronts", dict[str, Any]]:
    """The sets with their final directions, and the options with a value for each column."""
    from paretobench.cli.sum_adding import objective_axes, worded

    given = sum_options.by_column(given, len(fronts.maximize), fronts.column_names)
    limits = given["limit"] or ()
    directions = directions_with_limits(
        fronts.maximize,
        limits,
        fronts.column_names,
        objective_axes(fronts, given),
        maximize_all=reading.maximizes_all,
    )
    given["limit"] = [limit.value if limit else None for limit in limits]
    for name in sum_options.ERRORS:
        if len(given[name] or ()) > 1:  # it may have been meant as one with a decimal comma
            note(f"--{name} is read as {worded(fronts, given[name])}")
    return dataclasses.replace(fronts, maximize=directions), given


def _title(fronts: "Fronts", given: dict[str, Any]) -> str:
    from paretobench.cli.sum_adding import worded

    error = given["delta"] or tuple(t * len(fronts.sets) for t in given["t"] or ())
    title = "Pareto sum" if len(fronts.sets) > 1 else "Pareto front"
    if given["max_points"]:
        title = "A selection"
    elif given["epsilon"]:
        title = f"Approximate sum (relative error at most {worded(fronts, given['epsilon'])})"
    elif error:
        title = f"Approximate sum (error at most {worded(fronts, error)})"
    return title + " within the limit" * any(each is not None for each in given["limit"] or ())


@click.command("sum")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("-o", "--out", "output", type=_TARGET, help="Write the CSV here, not to stdout.")
@click.option(
    "--witnesses",
    is_flag=True,
    help="Add the columns row_1, row_2, ...: the row of each file that went into the point, "
    "counting from 0 as pandas' iloc does.",
)
@click.option(
    "--labels",
    multiple=True,
    metavar="COLUMN",
    help="Add the columns label_1, label_2, ...: what this column says in each of those rows. "
    "Given once, or once for each file.",
)
@click.option(
    "--group",
    multiple=True,
    callback=listed_together,
    metavar="A[,B...]",
    help="Rows that agree in these columns are a set. Each set gets a column that holds its row or "
    "its label.",
)
@click.option(
    "--optional",
    is_flag=True,
    help="Any set may be left out. In a single file without --group, each row is a set.",
)
@click.option(
    "--objectives",
    multiple=True,
    callback=listed_together,
    metavar="A,B",
    help="Optimise only these columns, by name or as f1, f2 and so on. The others meet --limit.",
)
@click.option("--names", is_flag=True, help="Call the objectives as the files do, not x and y.")
@click.option("--picture", type=_TARGET, help="Draw the inputs and the sum: .png, .svg or .pdf.")
@sum_options.for_columns(
    "--limit",
    type=parse_limits,
    metavar="A,B",
    help="The worst acceptable value of each objective. An empty place is no limit, as in '20,'. "
    "By name, write 'cost<=20' or 'strength>=5'. The errors also go by name, as in cost=0.5.",
)
@click.option(
    "--max-points",
    type=click.IntRange(min=1),
    metavar="K",
    help="Keep the K points, or fewer, that stand best for all.",
)
@sum_options.for_columns(
    "--t",
    type=sum_options.lengths,
    metavar="T",
    help="Approximate on a grid of this step, in the files' units; or give one for each "
    "objective. With m sets the error is at most m*T.",
)
@sum_options.for_columns(
    "--delta",
    type=sum_options.lengths,
    metavar="D",
    help="Approximate with an error of at most D; or give one for each objective.",
)
@sum_options.for_columns(
    "--epsilon",
    type=sum_options.lengths,
    metavar="E",
    help="Keep few true sums, so that every other has one that is at most this share worse, as in "
    "0.01; or give one for each objective. This is the quick way for many sets or objectives.",
)
@click.option("--fewest", is_flag=True, help="Add exactly, and keep the fewest points for --delta.")
@click.option("--weak", is_flag=True, help="Approximate by grid points, not by true sums.")
@click.option("--algo", default="auto", metavar="A", help=f"One of {', '.join(ALGORITHMS)}.")
@click.option(
    "-v", "--verbose", is_flag=True, help="List the skipped lines, and the steps of the sum."
)
@front_options
def sum_command(
    files: tuple[str, ...],
    output: Path | None,
    witnesses: bool,
    names: bool,
    picture: Path | None,
    verbose: bool,
    reading: Reading,
    **given: Any,
) -> None:
    """Add the fronts in some files, and print the Pareto sum as CSV. One file gives its own front.

    A FILE is a table of objectives: text, JSON, .xlsx, Parquet, .npy or .npz; - is stdin. More
    than two objectives need --columns, --group or --objectives. The sum is exact unless --epsilon,
    --t or --delta is given. Remarks go to stderr.
    """
    sum_options.check_together(given)
    question = _question(given)
    if reading.columns or not (question.group or question.optional or given["objectives"]):
        sum_options.by_column(given, reading.objectives, None)  # before the files are read
    check_objectives(find(given["algo"]), reading.objectives)
    output = None if output == Path("-") else output
    check_targets(files, output, picture)

    from paretobench.cli.sum_adding import add
    from paretobench.cli.sum_output import csv_of
    from paretobench.tables.fronts import read_fronts

    with announcing_compilation():
        on_a_grid = (given["t"] or given["delta"]) and not (given["fewest"] or given["objectives"])
        fronts = read_fronts(files, reading, question, common_scale=bool(on_a_grid))
        for remark in [*fronts.skipped, *fronts.notes] if verbose else fronts.notes:
            note(remark)
        fronts, given = _fitted(fronts, given, reading)
        if picture and len(fronts.maximize) < 2:
            raise click.UsageError("--picture needs two columns of numbers")
        if names and not fronts.names:
            note("--names: no file has a header that names the objectives")
        if not (fronts.groups or given["objectives"] or question.optional):
            _note_dominated(fronts)
        witnesses = witnesses or bool(fronts.groups and not question.labels)
        traced = witnesses or bool(question.labels)
        found = add(fronts, traced, given)
    if verbose and found.route:
        note(f"Route: {describe_route(found.route)}")
    if not len(found.points):
        _note_why_empty(fronts, question.optional)

    if picture:
        from paretobench.report.figures.sum_picture import draw_sum

        figure = draw_sum(fronts, _own_fronts(fronts), found.points, _title(fronts, given))
        with writing(picture) as draft:
            figure.savefig(draft, format=picture.suffix[1:].lower())
    text = csv_of(
        fronts,
        found.points,
        found.witnesses if traced else None,
        names=names or bool(fronts.groups or given["objectives"]),
        rows=witnesses,
    )
    if output:
        with writing(output) as draft, draft.open("wb") as stream:
            stream.writelines(text)
    else:
        sys.stdout.buffer.writelines(text)
        sys.stdout.buffer.flush()
