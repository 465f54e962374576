"""The numbers that a model is solved in: integers wherever a column's decimals allow it."""

import contextlib
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from paretobench.core.tables.decimals import short_decimals
from paretobench.errors import InputError
from paretobench.models.building.nodes import describe
from paretobench.models.planning.flat import Flat
from paretobench.models.planning.plan import Plan
from paretobench.models.store import LEAST_ROOM
from paretobench.primitives.memory import require_memory
from paretobench.primitives.packed import starts_of
from paretobench.primitives.types import INT_MAX, LAST_EXACT_FLOAT, Array, Floats, Points


class ModelNumbers(NamedTuple):
    points: Points
    """The rows of all sets, and some room."""
    factors: Points
    places: list[int | None]
    """For each column, the power of ten that has made it whole; None if it is added as floats."""
    reach: Floats
    """For each column, at least the size of any partial sum."""
    has_floats: bool
    """Whether the caller gave any, and so gets floats back."""


class _OverflowAtError(Exception):
    """Its argument is the first step whose sums are too large."""


def _joined(flat: Flat, real: bool) -> Points:
    chunks = [
        each.data if each.real == real else each.points.astype(np.float64).tobytes()
        for each in flat.pieces
    ]
    require_memory(3 * sum(map(len, chunks)), "the model's sets")
    chunks.append(bytes(8 * flat.width * min(LEAST_ROOM, 16 * len(flat.notes) + 2048)))
    values = np.frombuffer(bytearray().join(chunks), np.float64 if real else np.int64)
    return values.reshape(-1, flat.width)


def _farthest(flat: Flat, plan: Plan, values: Array, factors: Sequence[Any], most: float) -> Any:
    """The greatest partial sum above 0, in Python's numbers, which do not overflow."""
    sizes, firsts = flat.sizes, plan.firsts.tolist()
    of_sets = np.maximum.reduceat(values[: sizes.sum() + 1], starts_of(sizes))[:-1]
    highs = [*np.where(sizes > 0, np.maximum(of_sets, 0), 0).tolist(), *[0] * len(firsts)]
    ways = [*zip(plan.lefts.tolist(), plan.rights.tolist(), strict=True)]  # ALONE is the last 0
    for step, scaling in enumerate(plan.scalings.tolist()):
        own = [highs[a] + highs[b] for a, b in ways[firsts[step] : firsts[step + 1]]]
        high = sum(own) if plan.is_long[step] else max(own, default=0)
        highs[plan.sets + step] = high * factors[scaling] if scaling >= 0 else high
        if highs[plan.sets + step] > most:
            raise _OverflowAtError(step)
    return max(highs)


def _reach(flat: Flat, plan: Plan, values: Array, factors: Array, most: float) -> float:
    """At least the size of any partial sum of one column, which must not pass `most`."""
    rough: float = max(-values.min().item(), values.max().item()) * max(1, flat.root.terms)
    if rough < most / 2:
        return rough
    own = [*map(int if values.dtype.kind == "i" else float, factors)]
    both_ways = values.astype(object), -values.astype(object)
    return float(max(_farthest(flat, plan, each, own, most) for each in both_ways))


def _column(
    flat: Flat, plan: Plan, values: Array, factors: Array, has_floats: bool
) -> tuple[Array, int | None, float]:
    """Its values, places and reach."""
    whole = short_decimals(values) if values.dtype.kind == "f" else (values, 0)
    if whole and not has_floats:
        return values, 0, _reach(flat, plan, values, factors, INT_MAX)
    if whole and not (factors % 1).any() and factors.max(initial=0) <= LAST_EXACT_FLOAT:
        with contextlib.suppress(_OverflowAtError):
            return whole[0], whole[1], _reach(flat, plan, whole[0], factors, LAST_EXACT_FLOAT)
    return values, None, _reach(flat, plan, values.astype(float), factors, sys.float_info.max / 4)


def numbers_of(flat: Flat, plan: Plan, names: Sequence[object]) -> ModelNumbers:
    """Refuses a model whose sums could overflow, or whose integers would be rounded."""
    real = any(each.real for each in flat.pieces if each.count)
    factors = np.array(flat.factors, None if flat.factors else np.int64).reshape(-1, flat.width)
    has_floats, points = real or factors.dtype.kind == "f", _joined(flat, real)
    if not has_floats:
        rough = max(-int(points.min()), int(points.max())) * max(1, flat.root.terms)
        if rough < LAST_EXACT_FLOAT / len(points):  # one bound will do for all columns
            return ModelNumbers(
                points, factors, [0] * flat.width, np.full(flat.width, rough), False
            )
    for piece in flat.pieces if has_floats else ():
        if not piece.real and (abs(piece.points.astype(object)) > LAST_EXACT_FLOAT).any():
            part = describe(flat.root, piece)
            raise InputError(f"{part} has integers that float64 would round, beside floats")
    found = []
    for name, values, own in zip(names, np.ascontiguousarray(points.T), factors.T, strict=True):
        try:
            found.append(_column(flat, plan, values, own, has_floats))
        except _OverflowAtError as error:
            raise InputError(
                f"{describe(flat.root, flat.notes[error.args[0]][0])} is too large: its sum in "
                f"column {name!r} would overflow {'float64' if has_floats else 'int64'}"
            ) from None
    columns, places, reach = zip(*found, strict=True)
    dtype = np.float64 if None in places else np.int64
    points = np.column_stack(columns).astype(dtype, copy=False)
    return ModelNumbers(
        points, factors.astype(dtype), [*places], np.array(reach, float), has_floats
    )
