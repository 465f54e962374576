"""`paretobench sum`: the Pareto sum of the fronts in some files."""

import contextlib
import os
import sys
from collections.abc import Iterable, Iterator
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from paretobench.algorithms.registry import ALGORITHMS, find
from paretobench.cli.front_options import front_options
from paretobench.cli.notes import announcing_compilation, note
from paretobench.errors import InputError, TooLargeError
from paretobench.formats.atomic import replacing
from paretobench.formats.fronts.options import STDIN, Reading
from paretobench.formats.quantities import describe_route

if TYPE_CHECKING:
    from paretobench.formats.fronts import Fronts
    from paretobench.primitives.types import Ints, Points

_PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
_NOT_CSV = (".npy", ".gz", ".xz", ".bz2", ".xlsx")
_TARGET = click.Path(dir_okay=False, readable=False, writable=True, path_type=Path)


def _length(text: str) -> Fraction:
    """A positive decimal, exactly as typed."""
    with contextlib.suppress(InvalidOperation):
        if Decimal("1e-200") <= Decimal(text) <= Decimal("1e200"):
            return Fraction(Decimal(text))
    raise ValueError(f"give a positive number, as in 10 or 0.5, not {text!r}")


def _same_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return os.path.realpath(first) == os.path.realpath(second)


def _check_targets(files: tuple[str, ...], output: Path | None, picture: Path | None) -> None:
    """Refuse, before any work, targets that are inputs, unwritable or wrongly named."""
    if picture and picture.suffix.lower() not in _PICTURE_SUFFIXES:
        raise InputError(f"--picture needs a name that ends in {', '.join(_PICTURE_SUFFIXES)}")
    if output and output.suffix.lower() in _NOT_CSV:
        raise InputError(f"-o writes plain CSV, so its name should not end in {output.suffix}")
    if output and picture and _same_file(output, picture):
        raise InputError("-o and --picture name the same file")
    inputs = [Path("/dev/stdin" if file == STDIN else file) for file in files]
    for target in filter(None, (output, picture)):
        if target.is_file() and any(_same_file(target, each) for each in inputs):
            raise InputError(f"{target} is one of the inputs; write to another file")
        nearest = next(place for place in (target, *target.parents) if place.exists())
        if nearest.is_dir() == (nearest == target) or not os.access(nearest, os.W_OK):
            raise InputError(f"cannot write {target}: it is not a file in a writable folder")


@contextlib.contextmanager
def _writing(target: Path) -> Iterator[Path]:
    """The name to write to, so that `target` ends up whole or untouched."""
    try:
        if target.exists() and not target.is_file():  # a device or a pipe must not be replaced
            yield target
        else:
            with replacing(Path(os.path.realpath(target))) as draft:
                yield draft
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror or error}") from error


def _describe(fronts: "Fronts") -> list["Points"]:
    """Say what was read and how much of it cannot matter. Returns each set's own front."""
    from paretobench import pareto_front

    kept = [pareto_front(points, maximize=fronts.maximize) for points in fronts.sets]
    for remark in fronts.notes:
        note(remark)
    for label, points, front in zip(fronts.labels, fronts.sets, kept, strict=True):
        if not len(points):
            note(f"{label} holds no points, so the sum is empty")
        elif lost := len(points) - len(front):
            note(f"{label}: {lost:,} of {len(points):,} points are dominated or repeated")
    return kept


def _add(
    fronts: "Fronts", witnesses: bool, verbose: bool, **how: Any
) -> tuple["Points", "Ints | None"]:
    from paretobench.core.sums import compute

    try:
        solution = compute(fronts.sets, maximize=fronts.maximize, witnesses=witnesses, **how)
    except MemoryError as error:
        raise TooLargeError("the sum does not fit in memory; --t approximates it") from error
    if verbose and solution.route:
        note(f"Route: {describe_route(solution.route)}")
    rows = solution.witnesses if witnesses else None
    if rows is not None:
        for chosen, own in zip(rows.T, fronts.rows, strict=True):
            chosen[:] = own[chosen]
    return solution.points, rows


def _csv(points: "Points", rows: "Ints | None", decimals: tuple[int, ...]) -> Iterable[bytes]:
    from paretobench.formats.fronts.writer import format_rows

    witnesses = [] if rows is None else list(rows.T)
    names = ["x", "y", *(f"row_{number + 1}" for number in range(len(witnesses)))]
    yield f"{','.join(names)}\n".encode()
    yield from format_rows([*points.T, *witnesses], [*decimals, *[0] * len(witnesses)], ",")


@click.command("sum")
@click.argument("files", nargs=-1, required=True, metavar="FILE FILE...")
@click.option("-o", "--out", "output", type=_TARGET, help="Write the CSV here, not to stdout.")
@click.option(
    "--witnesses",
    is_flag=True,
    help="Add the columns row_1, row_2, ...: the row of each file that went into the point, "
    "counting from 0 as pandas' iloc does.",
)
@click.option("--picture", type=_TARGET, help="Draw the inputs and the sum: .png, .svg or .pdf.")
@click.option(
    "--t",
    type=_length,
    metavar="T",
    help="Approximate on a grid of this step, in the files' units. "
    "With m sets the error is at most m*T in each coordinate.",
)
@click.option("--delta", type=_length, metavar="D", help="Approximate with an error of at most D.")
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
    picture: Path | None,
    t: Fraction | None,
    delta: Fraction | None,
    weak: bool,
    algo: str,
    verbose: bool,
    reading: Reading,
) -> None:
    """Add the fronts in some files, and print the Pareto sum as CSV.

    A FILE is a table of two objectives: text, JSON, .xlsx, Parquet, .npy or .npz; - is stdin.
    The sum is exact unless --t or --delta is given. Remarks go to stderr.
    """
    if t and delta:
        raise click.UsageError("give --t or --delta, not both")
    if weak and not (t or delta):
        raise click.UsageError("--weak needs --t or --delta")
    find(algo)
    output = None if output == Path("-") else output
    _check_targets(files, output, picture)

    from paretobench.formats.fronts import read_fronts

    with announcing_compilation():
        fronts = read_fronts(files, reading, common_scale=bool(t or delta))
        if len(fronts.sets) < 2:
            raise click.UsageError("a sum needs two files, or --sets each for the sets in one")
        for remark in fronts.skipped if verbose else ():
            note(remark)
        kept = _describe(fronts)
        lengths = {"t": t and fronts.scaled(t), "delta": delta and fronts.scaled(delta)}
        points, rows = _add(fronts, witnesses, verbose, algo=algo, weak=weak, **lengths)

    if picture:
        from paretobench.report.sum_picture import draw_sum

        error = delta or (t and t * len(fronts.sets))
        figure = draw_sum(fronts, kept, points, float(error or 0))
        with _writing(picture) as draft:
            figure.savefig(draft, format=picture.suffix[1:].lower())
    if output:
        with _writing(output) as draft, draft.open("wb") as stream:
            stream.writelines(_csv(points, rows, fronts.decimals))
    else:
        sys.stdout.buffer.writelines(_csv(points, rows, fronts.decimals))
        sys.stdout.buffer.flush()
