"""From the sets and the options of `paretobench sum` to a call of the library."""

import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from paretobench.algorithms.base.job import Caps
from paretobench.cli import sum_options
from paretobench.cli.notes import note
from paretobench.cli.sum_options import Lengths
from paretobench.core.answer import Solution
from paretobench.core.limits import Arithmetic, evaluate_within, most_cancellation
from paretobench.core.progress import showing_progress
from paretobench.core.request import column_of, limits_of
from paretobench.core.sums import compute, sizes_of_terms
from paretobench.errors import TooLargeError, refusal_with
from paretobench.primitives.packed import Packed
from paretobench.primitives.types import Points
from paretobench.tables.fronts import Fronts


def _each(fronts: Fronts, lengths: Lengths) -> Lengths:
    return lengths * (len(fronts.maximize) // len(lengths))


def worded(fronts: Fronts, lengths: Lengths) -> str:
    """As in "0.5", or "0.5 in km, 20 in ascent"."""
    if len(lengths) == 1:
        return f"{float(lengths[0]):g}"
    names = fronts.column_names
    return ", ".join(f"{float(n):g} in {name}" for n, name in zip(lengths, names, strict=True))


def _exactly(fronts: Fronts, lengths: Sequence[Fraction | None] | None) -> Any:
    """A length or None for each column, in the units of the sets."""
    each = zip(lengths or (), fronts.decimals, strict=False)
    return [length and length * 10**places for length, places in each] or None


def _in_sets_units(fronts: Fronts, given: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `compute` for the options that are lengths."""
    how: dict[str, Any] = {"limit": _exactly(fronts, given["limit"])}
    if given["fewest"]:
        return how | {"fewest": _exactly(fronts, _each(fronts, given["delta"]))}
    for name in filter(given.get, ("t", "delta")):
        how[name] = [*map(fronts.scaled, _each(fronts, given[name]))]
    return how


def objective_axes(fronts: Fronts, given: dict[str, Any]) -> list[int]:
    """The columns to optimise: those of --objectives, or else all."""
    names, width = fronts.column_names, len(fronts.maximize)
    numbered = {f"f{axis + 1}": axis for axis in range(width) if f"f{axis + 1}" not in names}
    axes = [
        numbered[key] if key in numbered else column_of("--objectives", key, names, width)
        for key in given["objectives"]
    ]
    return axes or [*range(width)]


def _as_a_model(fronts: Fronts, given: dict[str, Any]) -> Solution:
    """The sum by `solve`, for the options that only it has."""
    from paretobench import all_of, solve
    from paretobench.models.approximation.leeway import Leeway
    from paretobench.models.solutions import rows_of_sets

    names, axes = fronts.column_names, objective_axes(fronts, given)
    epsilon = given["epsilon"] and _each(fronts, given["epsilon"])
    if epsilon:  # so that the message names the column
        shares = [share * (axis in axes) for axis, share in enumerate(epsilon)]
        Leeway(0, True, shares).check_signs(fronts.sets.points, names)
    found = solve(
        all_of(list(fronts.sets)),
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


def _add(fronts: Fronts, traced: bool, given: dict[str, Any]) -> Solution:
    if given["objectives"] or given["epsilon"] or len(fronts.maximize) == 1:
        return _as_a_model(fronts, given)
    how = _in_sets_units(fronts, given) | {
        key: given[key] for key in ("algo", "weak", "max_points")
    }
    try:
        with showing_progress(sys.stderr.isatty()) as progress:
            witnesses = traced and "lazy"
            return compute(
                list(fronts.sets),
                maximize=fronts.maximize,
                witnesses=witnesses,
                progress=progress,
                **how,
            )
    except TooLargeError:
        if not given["max_points"] or sum_options.only_for_sums(given) or given["delta"]:
            raise
        note("The exact sum is too large to choose from, so the choice is from an approximation")
        return _as_a_model(fronts, given)


def _add_within_rounding(fronts: Fronts, traced: bool, given: dict[str, Any]) -> Solution:
    """The sum, where computed floats meet their limits at the precision that they had in the files.

    The library cannot see that precision once a column is scaled to int64 or widened to float64.
    """
    seen_precision = sys.float_info.epsilon if fronts.sets.points.dtype.kind == "f" else 0
    axes = [
        axis
        for axis, limit in enumerate(given["limit"])
        if limit is not None and fronts.precisions[axis] > seen_precision
    ]
    if not axes or not fronts.sets.sizes.all():
        return _add(fronts, traced, given)
    flips = tuple(fronts.maximize[axis] for axis in axes)
    signs = np.where(flips, -1.0, 1.0)
    terms = Packed(fronts.sets.points[:, axes] * signs, fronts.sets.starts)

    def evaluate(caps: Caps, measure: bool) -> tuple[Solution, Points, Points | None]:
        limits = list(given["limit"])
        for axis, cap, flip in zip(axes, caps, flips, strict=True):
            limits[axis] = Fraction(-cap if flip else cap) / 10 ** fronts.decimals[axis]
        found = _add(fronts, traced or measure, given | {"limit": limits})
        sums = found.points[:, axes] * signs
        return found, sums, sizes_of_terms((sums, found.witnesses), terms) if measure else None

    lows = np.minimum.reduceat(terms.points, terms.starts[:-1])
    highs = np.maximum.reduceat(terms.points, terms.starts[:-1])
    columns = [
        Arithmetic(
            places=None,
            is_whole=False,
            precision=fronts.precisions[axis],
            operations=len(terms) - 1,
            cancelling=cancelling,
        )
        for axis, cancelling in zip(axes, most_cancellation(lows, highs).tolist(), strict=True)
    ]
    scaled = _exactly(fronts, given["limit"])
    return evaluate_within(limits_of([scaled[axis] for axis in axes], flips), columns, evaluate)


def add(fronts: Fronts, traced: bool, given: dict[str, Any]) -> Solution:
    """The sum. A refusal for size keeps its cause, and gets advice in the command's own terms."""
    try:
        return _add_within_rounding(fronts, traced, given)
    except (TooLargeError, MemoryError) as error:
        cause = refusal_with(error, "").cause
        raise TooLargeError(cause, sum_options.ways_to_shrink(given)) from error
