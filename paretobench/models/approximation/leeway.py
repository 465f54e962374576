"""The options of `solve` that allow an error, checked once."""

import math
import sys
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from paretobench.core import request
from paretobench.errors import InputError
from paretobench.models.errors import Errors
from paretobench.primitives.types import Floats, Points

LARGEST_RATE = 1e15

Places = Sequence[int | None]


def _rounded_down(value: Fraction | float) -> float:
    near = float(min(value, sys.float_info.max))
    return math.nextafter(near, 0) if near > value >= 2**53 else near


class Leeway(NamedTuple):
    """Either `most_points`, or an error for each column."""

    most_points: int
    is_relative: bool
    amounts: Sequence[Fraction | float]

    def check_signs(self, points: Points, names: Sequence[Hashable]) -> None:
        for amount, column, name in zip(self.amounts, points.T, names, strict=False):
            if self.is_relative and amount and column.min(initial=0) < 0 < column.max(initial=0):
                raise InputError(
                    f"epsilon needs each objective to have one sign, but column {name!r} has both "
                    "among the sets; move a constant from set to set to mend that, or give delta"
                )

    def errors(self, columns: Sequence[int], places: Places) -> Errors:
        """In the numbers that the model is solved in."""
        none = np.zeros(len(columns))
        if self.is_relative:
            return Errors(
                np.array([float(min(self.amounts[c], LARGEST_RATE)) for c in columns]), none
            )
        fixed = []
        for axis in columns:
            amount, own = self.amounts[axis], places[axis]
            if own is not None and amount < math.inf:
                amount = math.floor(amount * 10**own)
            fixed.append(_rounded_down(amount))
        return Errors(none, np.array(fixed))

    def in_callers_units(self, error: Floats, columns: Sequence[int], places: Places) -> Floats:
        if self.is_relative:
            return error
        return np.asarray(error / [10.0 ** (places[axis] or 0) for axis in columns])


def leeway_of(
    epsilon: Any,
    delta: Any,
    max_points: Any,
    names: Sequence[str] | None,
    width: int,
    objectives: Sequence[int],
) -> Leeway | None:
    """None if the result is to be exact."""
    options = {"epsilon": epsilon, "delta": delta, "max_points": max_points}
    given = [name for name, value in options.items() if value is not None]
    if len(given) > 1:
        raise InputError(
            f"give only one of epsilon, delta and max_points, not {' and '.join(given)}"
        )
    if not given:
        return None
    if max_points is not None:
        most = request.point_count(max_points)
        return Leeway(most, False, ()) if len(objectives) > 1 else None
    name, value = given[0], options[given[0]]
    listed = request.for_each(
        name, request.by_position(name, value, names, width, 0), width, "columns"
    )
    amounts = request.errors_of(name, [0 if each is None else each for each in listed], value)
    amounts = [each if axis in objectives else 0 for axis, each in enumerate(amounts)]
    return Leeway(0, name == "epsilon", amounts) if any(amounts) else None
