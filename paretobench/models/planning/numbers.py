"""The numbers that a model is solved in.

A column whose values and factors are all short decimals is multiplied by a power of ten, so that
every sum and product in it is a whole number. Any other column is added as float64.
"""

import contextlib
import itertools
import operator
import sys
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from paretobench.core.limits import Arithmetic, is_whole
from paretobench.errors import InputError
from paretobench.models.building.nodes import Rows, describe
from paretobench.models.planning.flat import Flat
from paretobench.models.planning.plan import LAST_ROUNDED_PRODUCT, ROUNDER, Plan
from paretobench.primitives.memory import require_memory
from paretobench.primitives.packed import starts_of
from paretobench.primitives.types import INT_MAX, LAST_EXACT_FLOAT, Array, Floats, Ints, Points
from paretobench.tables.decimals import ROUNDED, on_one_scale, short_decimals, unscaled
from paretobench.tables.objects import warn

MOST_FACTOR_PLACES = 15
"""The most decimal places that nested factors may add to a column."""
MOST_PLACES = 22
"""float64 holds the powers of ten up to this one."""


class ModelNumbers(NamedTuple):
    points: Points
    """The rows of all of `Flat.pieces`, and a row of zeros so that it is never empty."""
    plan: Plan
    """With its factors filled in."""
    places: list[int | None]
    """For each column, the power of ten that has made it whole; None if it is added as floats."""
    reach: Floats
    """For each column, an upper bound on the absolute value of any partial sum."""
    has_floats: bool
    """Whether the caller gave any number that is no integer, and so gets floats back."""


class _Column(NamedTuple):
    values: Array
    places: int | None
    reach: float


class _OverflowAtError(Exception):
    """Its argument is the first step whose sums are too large."""


def _as_floats(piece: Rows) -> Floats:
    if piece.places:
        return unscaled(piece.points, piece.places)
    return piece.points.astype(np.float64)


def _all_rows(flat: Flat, real: bool) -> Points:
    chunks = [
        each.data if each.real == real else _as_floats(each).tobytes() for each in flat.pieces
    ]
    require_memory(3 * sum(map(len, chunks)), "the model's sets")
    chunks.append(bytes(8 * flat.width))
    values = np.frombuffer(bytearray().join(chunks), np.float64 if real else np.int64)
    return values.reshape(-1, flat.width)


def _greatest(
    plan: Plan,
    of_sets: list[Any],
    of_ways: Iterable[Any],
    add: Callable[[Any], Any],
    scale: Callable[[Any, Any], Any],
    factors: Sequence[Any],
    most: float,
) -> Any:
    """The greatest value of any node, where a choice takes the greatest of its ways.

    Works in Python's numbers, which do not overflow. Raises at the first step that exceeds `most`.
    """
    firsts = plan.firsts.tolist()
    values = [*of_sets, *[0] * len(firsts)]  # the last entry stands for ZERO
    ways = [*zip(plan.lefts.tolist(), plan.rights.tolist(), of_ways, strict=False)]
    for step, scaling in enumerate(plan.scalings.tolist()):
        own = [add((values[a], values[b], c)) for a, b, c in ways[firsts[step] : firsts[step + 1]]]
        value = add(own) if plan.is_long[step] else max(own, default=0)
        if scaling >= 0:
            value = scale(value, factors[scaling])
        if value > most:
            raise _OverflowAtError(step)
        values[plan.sets + step] = value
    return max(values)


def _reach(flat: Flat, plan: Plan, values: Array, factors: Array, most: float) -> float:
    """An upper bound on the absolute value of any partial sum, which must not exceed `most`."""
    rough: float = max(-values.min().item(), values.max().item()) * max(1, flat.root.terms)
    if rough < most / 2:
        return rough
    own = [int(each) if each % 1 == 0 else each for each in factors.tolist()]
    sizes, reach = flat.sizes, 0
    for signed in (values.astype(object), -values.astype(object)):
        costs, rows = np.split(signed, [flat.cost_rows])
        of_ways = np.maximum(flat.offsets(costs[:, None])[:, 0], 0).tolist() or itertools.repeat(0)
        highs = np.maximum.reduceat(rows[: sizes.sum() + 1], starts_of(sizes))[:-1]
        of_sets = np.where(sizes > 0, np.maximum(highs, 0), 0).tolist()
        reach = max(reach, _greatest(plan, of_sets, of_ways, sum, operator.mul, own, most))
    if reach > most:
        raise _OverflowAtError(len(flat.notes) - 1)
    return float(reach)


def _factor_places(plan: Plan, factors: Array) -> int | None:
    """The decimal places that nested factors add to a value. None if they are too many."""
    if not (factors % 1).any():
        return 0 if factors.max(initial=0) <= LAST_EXACT_FLOAT else None
    if not (found := short_decimals(factors)):
        return None
    digits, most = found
    places = sum(digits % 10 ** min(power, 18) != 0 for power in range(1, most + 1))
    with contextlib.suppress(_OverflowAtError):
        own = np.asarray(places).tolist()
        return int(
            _greatest(
                plan,
                [0] * plan.sets,
                itertools.repeat(0),
                max,
                operator.add,
                own,
                MOST_FACTOR_PLACES,
            )
        )
    return None


def _digits(flat: Flat, axis: int, values: Array) -> tuple[Ints, int] | None:
    """A column as whole numbers, and the power of ten that made it so. None if there is none."""
    if values.dtype.kind == "i":
        return values, 0
    if not any(piece.places for piece in flat.pieces):
        return short_decimals(values)
    parts = [
        (piece.points[:, axis], piece.places[axis] if piece.places else 0)
        for piece in flat.pieces
        if piece.count
    ]
    found = on_one_scale(parts)
    return found and (np.pad(found[0], (0, len(values) - len(found[0]))), found[1])


def _exact_column(
    flat: Flat, plan: Plan, axis: int, values: Array, factors: Array, most: int
) -> _Column | None:
    """The column as whole numbers whose sums stay within `most`, if that is possible."""
    if not (found := _digits(flat, axis, values)):
        return None
    (digits, places), more = found, _factor_places(plan, factors)
    if more is None:
        return None
    if more:
        most = LAST_ROUNDED_PRODUCT // 10**more
        if places + more > MOST_PLACES:
            return None
    with contextlib.suppress(_OverflowAtError):
        reach = _reach(flat, plan, digits, factors, most)
        return _Column(digits * 10**more, places + more, reach * 10**more)
    return None


def _holds_integers(piece: Rows, axis: int) -> bool:
    """Whether the caller gave this column of the set as integers."""
    if piece.real:
        return bool(piece.precisions) and piece.precisions[axis] == 0
    return not piece.places


def _check_integer_sums(flat: Flat, plan: Plan, axis: int, values: Array, factors: Array) -> None:
    """Refuse a column of whole numbers, led by integers, whose sums float64 would round."""
    if not is_whole(values) or (factors % 1).any():
        return
    own = [
        each.points[:, axis] for each in flat.pieces if each.count and _holds_integers(each, axis)
    ]
    if not own or abs(np.concatenate(own).astype(float)).max() < abs(values).max():
        return
    integers = values.astype(np.int64)
    bits = int(np.bitwise_or.reduce(integers))  # multiples of a power of two round later
    try:
        _reach(flat, plan, integers, factors, LAST_EXACT_FLOAT * (bits & -bits or 1))
    except _OverflowAtError as error:
        part = describe(flat.root, flat.notes[error.args[0]][0])
        raise InputError(
            f"{part} has sums of integers that float64 would round, beside floats"
        ) from None


def _check_decimals(flat: Flat, axis: int, name: Hashable, values: Array, factors: Array) -> None:
    """Before a column with Decimals is added as floats."""
    if not any(piece.places and piece.places[axis] for piece in flat.pieces):
        return
    if (found := _digits(flat, axis, values)) and len(np.unique(found[0])) > len(np.unique(values)):
        raise InputError(
            f"column {name!r} has values that float64 cannot tell apart; scale it to integers"
        )
    if not (factors % 1).any():
        warn(f"column {name!r}: {ROUNDED}")


def _column(
    flat: Flat, plan: Plan, axis: int, name: Hashable, values: Array, factors: Array, real: bool
) -> _Column:
    """`real` says whether the result is to be floats."""
    try:
        if not real:
            return _Column(values, 0, _reach(flat, plan, values, factors, INT_MAX))
        if exact := _exact_column(flat, plan, axis, values, factors, LAST_EXACT_FLOAT):
            return exact
        floats = values.astype(np.float64, copy=False)
        reach = _reach(flat, plan, floats, factors, sys.float_info.max / 4)
    except _OverflowAtError as error:
        raise InputError(
            f"{describe(flat.root, flat.notes[error.args[0]][0])} is too large: its sum in "
            f"column {name!r} would overflow {'float64' if real else 'int64'}"
        ) from None
    if reach > LAST_EXACT_FLOAT:
        _check_integer_sums(flat, plan, axis, floats, factors)
    _check_decimals(flat, axis, name, values, factors)
    return _Column(floats, None, reach)


def _check_integers(flat: Flat) -> None:
    """Refuse integers that would change on their way to float64."""
    for piece in (each for each in flat.pieces if not each.real and not each.places):
        if abs(piece.points.astype(np.float64)).max(initial=0) >= LAST_EXACT_FLOAT and any(
            float(value) != value for value in piece.points.ravel().tolist()
        ):
            part = describe(flat.root, piece)
            raise InputError(f"{part} has integers that float64 would round, beside floats")


def numbers_of(flat: Flat, names: Sequence[Hashable]) -> ModelNumbers:
    """Refuses a model whose sums could overflow, or whose integers would be rounded."""
    plan, width = flat.plan(), flat.width
    has_decimals = any(each.places for each in flat.pieces)
    real = has_decimals or any(each.real for each in flat.pieces if each.count)
    factors = np.array(flat.factors, None if flat.factors else np.int64).reshape(-1, width)
    has_floats, points = real or factors.dtype.kind == "f", _all_rows(flat, real)
    if has_floats:
        _check_integers(flat)
    else:
        rough = max(-int(points.min()), int(points.max())) * max(1, flat.root.terms)
        if rough < LAST_EXACT_FLOAT / len(points):  # one bound will do for all columns
            plan = plan._replace(factors=factors, rounders=np.zeros(width, np.int64))
            return ModelNumbers(points, plan, [0] * width, np.full(width, rough), False)
    given = [*zip(range(width), names, np.ascontiguousarray(points.T), factors.T, strict=True)]
    is_fractional = (factors % 1).any(axis=0)
    columns = []
    if has_decimals and not is_fractional.any():  # all 64 bits, if every column can be an integer
        exact = [_exact_column(flat, plan, at, own, by, INT_MAX) for at, _, own, by in given]
        columns = [each for each in exact if each]
    if len(columns) < width:
        columns = [_column(flat, plan, *each, has_floats) for each in given]
    values, places, reach = zip(*columns, strict=True)
    dtype = np.float64 if None in places or is_fractional.any() else np.int64
    rounders = np.where(is_fractional & [each is not None for each in places], ROUNDER, 0)
    plan = plan._replace(factors=factors.astype(dtype), rounders=rounders.astype(dtype))
    points = np.column_stack(values).astype(dtype, copy=False)
    return ModelNumbers(points, plan, [*places], np.array(reach, float), has_floats)


def arithmetic_of(flat: Flat, numbers: ModelNumbers, axis: int) -> Arithmetic:
    """What rounding can do to the sums of one column."""
    places, plan = numbers.places[axis], numbers.plan
    if places == 0:
        return Arithmetic(0, True)
    precision = 0.0 if places else sys.float_info.epsilon
    for piece in (each for each in flat.pieces if each.real and each.count):
        own = piece.precisions[axis] if piece.precisions else sys.float_info.epsilon
        precision = max(precision, own)
    if not precision:
        return Arithmetic(places, False)
    values, terms = numbers.points[:, axis], max(flat.root.terms, 1)
    smaller_side = min(-values.min().item(), values.max().item())
    cancelling = min(smaller_side * terms, numbers.reach[axis]) if smaller_side else 0
    return Arithmetic(
        places=places,
        is_whole=places is None and is_whole(values) and not (plan.factors[:, axis] % 1).any(),
        precision=precision,
        operations=min(terms, 2 * len(plan.lefts)) - 1 + 2 * len(plan.factors),
        cancelling=cancelling / 10 ** (places or 0),
    )
