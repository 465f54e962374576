"""`paretobench sum`: the Pareto sum of the fronts in some files."""

import dataclasses
import sys
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from paretobench.algorithms.registry import ALGORITHMS, check_objectives, find
from paretobench.cli import sum_options
from paretobench.cli.front_options import front_options, listed
from paretobench.cli.notes import announcing_compilation, note
from paretobench.cli.sum_limits import directions_with_limits, parse_limits
from paretobench.cli.sum_options import Lengths
from paretobench.cli.targets import check_targets, writing
from paretobench.core.progress import showing_progress
from paretobench.errors import TooLargeError
from paretobench.formats.fronts.options import EVERY_COLUMN, Reading
from paretobench.formats.quantities import describe_route

if TYPE_CHECKING:
    from paretobench.core.answer import Solution
    from paretobench.formats.fronts import Fronts
    from paretobench.primitives.types import Points

_TARGET = click.Path(dir_okay=False, readable=False, writable=True, path_type=Path)
_MOST_REMARKS = 10


def _describe(fronts: "Fronts") -> list["Points"]:
    """Say what was read and how much of it cannot matter. Returns each set's own front."""
    from paretobench import pareto_front

    kept = [pareto_front(points, maximize=fronts.maximize) for points in fronts.sets]
    for remark in fronts.notes:
        note(remark)
    losses = []
    for label, points, front in zip(fronts.labels, fronts.sets, kept, strict=True):
        if not len(points):
            note(f"{label} holds no points, so the sum is empty")
        elif lost := len(points) - len(front):
            losses.append(f"{label}: {lost:,} of {len(points):,} points are dominated or repeated")
    for remark in losses[:_MOST_REMARKS]:
        note(remark)
    if more := losses[_MOST_REMARKS:]:
        note(f"... and likewise in {len(more):,} more")
    return kept


def _each(fronts: "Fronts", lengths: Lengths) -> Lengths:
    return lengths * (len(fronts.maximize) // len(lengths))


def _worded(fronts: "Fronts", lengths: Lengths) -> str:
    """As in "0.5", or "0.5 in km, 20 in ascent"."""
    if len(lengths) == 1:
        return f"{float(lengths[0]):g}"
    names = _column_names(fronts)
    return ", ".join(f"{float(n):g} in {name}" for n, name in zip(lengths, names, strict=True))


def _exactly(fronts: "Fronts", lengths: Sequence[Fraction | None] | None) -> Any:
    """A length or None for each column, in the units of the sets."""
    each = zip(lengths or (), fronts.decimals, strict=False)
    return [length and length * 10**places for length, places in each] or None


def _in_sets_units(fronts: "Fronts", given: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `compute` for the options that are lengths."""
    how: dict[str, Any] = {"limit": _exactly(fronts, given["limit"])}
    if given["fewest"]:
        return how | {"fewest": _exactly(fronts, _each(fronts, given["delta"]))}
    for name in filter(given.get, ("t", "delta")):
        how[name] = [*map(fronts.scaled, _each(fronts, given[name]))]
    return how


def _column_names(fronts: "Fronts") -> Sequence[str]:
    from paretobench.formats.fronts.sum_table import plain_names

    return fronts.names or plain_names(len(fronts.maximize))


def _objectives(fronts: "Fronts", given: dict[str, Any]) -> list[int]:
    """The columns to optimise: those of --objectives, or else all."""
    from paretobench.core.request import column_of

    names, width = _column_names(fronts), len(fronts.maximize)
    numbered = {f"f{axis + 1}": axis for axis in range(width) if f"f{axis + 1}" not in names}
    axes = [
        numbered[key] if key in numbered else column_of("--objectives", key, names, width)
        for key in given["objectives"]
    ]
    return axes or [*range(width)]


def _as_a_model(fronts: "Fronts", given: dict[str, Any]) -> "Solution":
    """The sum by `solve`, for the options that only it has."""
    import numpy as np

    from paretobench import all_of, solve
    from paretobench.core.answer import Solution
    from paretobench.models.approximation.leeway import Leeway
    from paretobench.models.solutions import rows_of_sets

    names, axes = _column_names(fronts), _objectives(fronts, given)
    epsilon = given["epsilon"] and _each(fronts, given["epsilon"])
    if epsilon:  # so that the message names the column
        shares = [share * (axis in axes) for axis, share in enumerate(epsilon)]
        Leeway(0, True, shares).check_signs(np.concatenate(fronts.sets), names)
    found = solve(
        all_of(fronts.sets),
        maximize=fronts.maximize,
        limit=_exactly(fronts, given["limit"]),
        objectives=axes,
        epsilon=epsilon,
        delta=_exactly(fronts, given["delta"] and _each(fronts, given["delta"])),
        max_points=given["max_points"],
        progress=sys.stderr.isatty(),
    )
    if len(found) and (epsilon or given["delta"] or given["max_points"]):
        errors = [
            f"{100 * error:.3g}%" if epsilon else f"{error / 10**places:.6g}"
            for error, places in zip(found.error, fronts.decimals, strict=True)
        ]
        note(f"Proved error: {', '.join(f'{errors[a]} in {names[a]}' for a in axes)}")
    return Solution(found.points, rows_of_sets(found, len(fronts.sets)), {}, [])


def _add(fronts: "Fronts", traced: bool, given: dict[str, Any]) -> "Solution":
    from paretobench.core.sums import compute

    if given["objectives"] or given["epsilon"]:
        return _as_a_model(fronts, given)
    how = _in_sets_units(fronts, given) | {
        key: given[key] for key in ("algo", "weak", "max_points")
    }
    try:
        with showing_progress(sys.stderr.isatty()) as progress:
            witnesses = traced and "lazy"
            return compute(
                fronts.sets, maximize=fronts.maximize, witnesses=witnesses, progress=progress, **how
            )
    except TooLargeError:
        if not given["max_points"] or sum_options.only_for_sums(given) or given["delta"]:
            raise
        note("The exact sum is too large to choose from, so the choice is from an approximation")
        return _as_a_model(fronts, given)


def _add_or_advise(fronts: "Fronts", traced: bool, given: dict[str, Any]) -> "Solution":
    """The sum. A refusal for size keeps its cause, and gets advice in the command's own terms."""
    try:
        return _add(fronts, traced, given)
    except (TooLargeError, MemoryError) as error:
        is_refusal = isinstance(error, TooLargeError)
        cause = str(error).partition("; ")[0] if is_refusal else "the sum does not fit in memory"
        raise TooLargeError(f"{cause}; {sum_options.ways_to_shrink(given)}") from error


def _title(fronts: "Fronts", given: dict[str, Any]) -> str:
    error = given["delta"] or tuple(t * len(fronts.sets) for t in given["t"] or ())
    title = "Pareto sum" if len(fronts.sets) > 1 else "Pareto front"
    if given["max_points"]:
        title = "A selection"
    elif given["epsilon"]:
        title = f"Approximate sum (relative error at most {_worded(fronts, given['epsilon'])})"
    elif error:
        title = f"Approximate sum (error at most {_worded(fronts, error)})"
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
    metavar="COLUMN",
    help="Each value of this column is a set, and gets a column that holds its row or its label.",
)
@click.option(
    "--objectives",
    type=listed,
    multiple=True,
    callback=lambda _, __, given: [name for each in given for name in each],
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
    labels: tuple[str, ...],
    names: bool,
    picture: Path | None,
    verbose: bool,
    reading: Reading,
    **given: Any,
) -> None:
    """Add the fronts in some files, and print the Pareto sum as CSV. One file gives its own front.

    A FILE is a table of objectives: text, JSON, .xlsx, Parquet, .npy or .npz; - is stdin. More
    than two objectives need --columns or --group. The sum is exact unless --epsilon, --t or
    --delta is given. Remarks go to stderr.
    """
    group = given["group"]
    sum_options.check_together(given)
    if reading.columns or not group:  # so many objectives are known before the files are read
        sum_options.by_column(given, reading.objectives, None)
    check_objectives(find(given["algo"]), reading.objectives)
    output = None if output == Path("-") else output
    check_targets(files, output, picture)

    from paretobench.formats.fronts import read_fronts
    from paretobench.formats.fronts.sum_table import csv_of

    with announcing_compilation():
        on_a_grid = bool(given["t"] or given["delta"]) and not (
            given["fewest"] or given["objectives"]
        )
        fronts = read_fronts(
            files, reading, common_scale=on_a_grid, labels=labels, group=group or ""
        )
        given = sum_options.by_column(given, len(fronts.maximize), _column_names(fronts))
        limits = given["limit"] or ()
        directions = directions_with_limits(
            fronts.maximize,
            limits,
            _column_names(fronts),
            _objectives(fronts, given),
            maximize_all=EVERY_COLUMN in (reading.maximize or ()),
        )
        fronts = dataclasses.replace(fronts, maximize=directions)
        given["limit"] = [limit.value if limit else None for limit in limits]
        witnesses = witnesses or (bool(group) and not labels)
        for remark in fronts.skipped if verbose else ():
            note(remark)
        kept = _describe(fronts)
        if names and not fronts.names:
            note("--names: no file has a header that names the objectives")
        for name in sum_options.ERRORS:
            if len(given[name] or ()) > 1:  # it may have been meant as one with a decimal comma
                note(f"--{name} is read as {_worded(fronts, given[name])}")
        found = _add_or_advise(fronts, witnesses or bool(labels), given)
    points, rows, route = found.points, found.witnesses, found.route
    if verbose and route:
        note(f"Route: {describe_route(route)}")
    if not len(points) and all(map(len, kept)):
        note("No sum meets the limit, so the result is empty")

    if picture:
        from paretobench.report.sum_picture import draw_sum

        figure = draw_sum(fronts, kept, points, _title(fronts, given))
        with writing(picture) as draft:
            figure.savefig(draft, format=picture.suffix[1:].lower())
    text = csv_of(
        fronts,
        points,
        rows if witnesses or labels else None,
        names=names or bool(group or given["objectives"]),
        rows=witnesses,
    )
    if output:
        with writing(output) as draft, draft.open("wb") as stream:
            stream.writelines(text)
    else:
        sys.stdout.buffer.writelines(text)
        sys.stdout.buffer.flush()
