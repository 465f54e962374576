"""The options of a call, checked once and put in the terms of the minimised sets."""

import contextlib
import decimal
import functools
import math
import numbers
import sys
from collections.abc import Mapping, Sequence, Set
from fractions import Fraction
from typing import Any, NamedTuple, cast

import numpy as np

from paretobench.algorithms.parameters import check_parameters
from paretobench.algorithms.registry import check_objectives, find
from paretobench.errors import InputError, unknown
from paretobench.primitives.types import Points, precision_of
from paretobench.tables.names import columns_called

Flips = tuple[bool, ...]
"""Whether each objective is maximised."""


def is_many(value: Any) -> bool:
    """Whether an argument lists values, rather than being one."""
    if value is None or type(value) in (bool, int, float):
        return False
    return not isinstance(value, str | bytes) and (
        isinstance(value, Sequence | Mapping | Set) or np.ndim(value) > 0
    )


def is_labelled(value: Any) -> bool:
    """Whether an argument gives its values by column. A Series indexed 0, 1, ... does not."""
    if isinstance(value, Mapping) or not hasattr(value, "keys"):
        return isinstance(value, Mapping)
    return list(value.keys()) != [*range(len(value))]


def _values_of(argument: Any) -> list[Any]:
    """The values of a list, a mapping or a Series. Narrow floats keep their type."""
    if isinstance(argument, Mapping):
        return list(argument.values())
    is_narrow = str(getattr(argument, "dtype", "")).lower() in ("float32", "float16")
    return list(np.asarray(argument) if is_narrow else argument)


def column_of(option: str, key: Any, names: Sequence[str] | None, width: int) -> int:
    """The column that is called so, or that has this number from 0."""
    found = columns_called(str(key), names or ())
    if (
        isinstance(key, numbers.Integral)
        and not isinstance(key, bool)
        and str(key) not in (names or ())
    ):
        if not 0 <= int(key) < width:
            raise InputError(
                f"{option}: there is no column {key}; they count from 0 to {width - 1}"
            )
        return int(key)
    if not names:
        advice = "the sets do not name their columns, so give a plain list"
        raise InputError(f"{option}: unknown column {key!r}; {advice}")
    if len(found) != 1:
        fault = f"several columns are called {key!r}" if found else unknown("column", key, names)
        raise InputError(f"{option}: {fault}")
    return found[0]


def by_position(
    option: str, value: Any, names: Sequence[str] | None, width: int, default: Any
) -> Any:
    """An argument that goes by column as a list, with `default` for those that it leaves out."""
    if not is_labelled(value):
        return value
    pairs = zip(value.keys(), _values_of(value), strict=True)
    given = {column_of(option, key, names, width): each for key, each in pairs}
    if len(given) < len(value):
        raise InputError(f"{option} names one column twice, in {list(value.keys())}")
    return [given.get(axis, default) for axis in range(width)]


def for_each(name: str, value: Any, objectives: int, what: str = "objectives") -> list[Any]:
    """The value for each objective; one value stands for all."""
    if not is_many(value):
        return [value] * objectives
    if isinstance(value, Set):
        raise InputError(f"{name} must be a plain list of values, in the order of the objectives")
    if len(value) != objectives:
        raise InputError(
            f"{name} has {len(value)} value{'s' * (len(value) != 1)}, but there are "
            f"{objectives} {what}: give one for each"
        )
    return _values_of(value)


def directions(maximize: Any, objectives: int) -> Flips:
    if maximize is False:
        return (False,) * objectives
    flags = list(maximize) if is_many(maximize) else [maximize] * objectives
    valid = all(isinstance(flag, bool | np.bool_) for flag in flags)
    if len(flags) != objectives or not valid or isinstance(maximize, Set):
        many = "a pair of" if objectives == 2 else objectives
        named = [each for each in flags if isinstance(each, str)]
        advice = f"; a column goes by name as in {{{named[0]!r}: True}}" if named else ""
        raise InputError(f"maximize must be a bool or {many} bools, not {maximize!r}{advice}")
    return tuple(map(bool, flags))


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be a bool, not {value!r}")
    return bool(value)


def _is_number(value: Any) -> bool:
    plain = isinstance(value, numbers.Real | decimal.Decimal)
    return plain and not isinstance(value, bool | np.timedelta64)


def _positive(name: str, value: Any) -> int | float:
    """A finite number above zero. An integer keeps all its digits."""
    if type(value) in (int, float) and 0 < value <= sys.float_info.max:
        return cast(float, value)
    if _is_number(value):
        with contextlib.suppress(OverflowError, ValueError):
            number = int(value) if isinstance(value, numbers.Integral) else float(value)
            if 0 < number <= sys.float_info.max:
                return number
    raise InputError(f"{name} must be a finite number above 0, not {value!r}")


def _step_for(delta: Any, sets: int) -> Any:
    """The t that keeps the error of so many sets within delta."""
    allowed = _positive("delta", delta)
    return _positive("delta", allowed / sets) if allowed < 2**53 else Fraction(allowed) / sets


def _grid_steps(t: Any, delta: Any, sets: int) -> Any:
    """The step of an approximation, or a list with one for each objective. None if it is exact.

    A step of 0 leaves its objective exact.
    """
    if t is not None and delta is not None:
        raise InputError("give t or delta, not both")
    if t is not None:
        return (
            [_positive("t", each) for each in _listed("t", t)] if is_many(t) else _positive("t", t)
        )
    if delta is None or not is_many(delta):
        return None if delta is None else _step_for(delta, sets)
    errors = _listed("delta", delta)
    exact = [_is_number(each) and each == 0 for each in errors]
    pairs = zip(errors, exact, strict=True)
    return [0 if zero and not all(exact) else _step_for(each, sets) for each, zero in pairs]


def _listed(name: str, values: Any) -> list[Any]:
    return for_each(name, values, len(values) or 2)


def _exactly(name: str, value: Any) -> Fraction | float:
    """A number as it was typed; a float only if it is infinite."""
    if type(value) is int:
        return value
    if isinstance(value, numbers.Rational) and _is_number(value):
        return Fraction(int(value.numerator), int(value.denominator))
    if _is_number(value):
        with contextlib.suppress(ValueError):
            if math.isinf(value):
                return float(value)
            if abs(value) < 1e-300:  # the exponent of a Decimal has no bound
                return Fraction(float(value))
            if isinstance(value, decimal.Decimal) or abs(value) >= 2**53:
                return Fraction(*value.as_integer_ratio())
            return Fraction(repr(float(value)))
    raise InputError(f"{name} must hold numbers, not {value!r}")


def as_coordinate(value: Fraction | float, real: bool, places: int) -> Any:
    """The greatest scaled integer that is not above the value; or the float that it is read as."""
    if real or type(value) is float:
        with contextlib.suppress(OverflowError):
            rounded_up = value % 1 == 0 and float(value) > value
            return math.nextafter(value, -math.inf) if rounded_up else float(value)
        return math.inf if value > 0 else -math.inf
    return math.floor(value * 10**places)


class Limit(NamedTuple):
    """The most that one minimised column may be."""

    value: Fraction | float
    """As it was typed. Infinite if the column has no limit."""
    precision: float
    """The machine epsilon of the type that it was given in."""


def limits_of(limit: Any, flips: Flips, what: str = "objectives") -> list[Limit]:
    """A limit for each column, from a value or None for each."""
    if limit is not None and not is_many(limit):
        example = ", ".join([repr(limit), *["None"] * (len(flips) - 1)])
        raise InputError(f"limit takes a value or None for each {what[:-1]}, as in ({example})")
    limits = []
    for given, flip in zip(for_each("limit", limit, len(flips), what), flips, strict=True):
        if given is None:
            limits.append(Limit(math.inf, 0))
        else:
            value = _exactly("limit", given)
            limits.append(Limit(-value if flip else value, precision_of(type(given))))
    return limits


def errors_of(name: str, values: Sequence[Any], given: Any) -> list[Fraction | float]:
    """Allowed errors, exactly as typed."""
    errors = [_exactly(name, value) for value in values]
    if min(errors) < 0:
        raise InputError(f"{name} must not be negative, but is {given!r}")
    return errors


def _tolerances(delta: Any, objectives: int, real: bool, places: Sequence[int]) -> list[Any]:
    """The error that each objective may have when a front is thinned."""
    errors = errors_of("delta", for_each("delta", delta, objectives), delta)
    scaled = zip(errors, places or [0] * objectives, strict=True)
    found = [as_coordinate(error, real, shift) for error, shift in scaled]
    return found if real else [min(each, 2**64 - 1) for each in found]


def point_count(max_points: Any) -> int:
    with contextlib.suppress(ValueError, ArithmeticError):
        if _is_number(max_points) and max_points >= 1 and max_points == int(max_points):
            return int(max_points)
    raise InputError(f"max_points must be a whole number of at least 1, not {max_points!r}")


@functools.lru_cache(maxsize=8)
def _places(step: float) -> int:
    """The decimals that a grid of this step needs, if they are few."""
    return next((p for p in range(7) if (Fraction(str(step)) * 10**p).denominator == 1), 0)


class Request:
    """What is wanted of a sum. It suits two integer objectives until it is fitted to the sets."""

    flips: Flips = (False, False)
    maximizes = False
    places: Sequence[int] = ()
    """The sets are the caller's decimals times 10 to the power of these."""
    steps: list[Any] | None = None
    """The grid of an approximation, with a step for each objective."""
    places_needed: int | None = None
    """The decimals that this grid needs."""
    limits: Sequence[Limit] = ()
    precisions: Sequence[float] = ()
    """The machine epsilon of each objective's type, where the sets were not plain arrays."""
    tolerances: Sequence[Any] = ()
    most_points = 0
    """The result is thinned to the `tolerances`, or to so many points, if either is given."""

    def __init__(
        self, sets: int, algo: str, params: Any, witnesses: Any, t: Any, delta: Any, weak: Any
    ) -> None:
        """Check what can be checked before the sets are read."""
        self.algorithm, self.lazy = find(algo), isinstance(witnesses, str)
        if self.lazy and witnesses != "lazy":
            raise InputError(f'return_witnesses must be True, False or "lazy", not {witnesses!r}')
        if isinstance(weak, str):
            raise InputError(f"weak must be True or False, not {weak!r}")
        if params and (misplaced := sorted({"max_points", "epsilon", "objectives"} & {*params})):
            raise InputError(
                f"a sum takes no {misplaced[0]}; solve(all_of(sets), {misplaced[0]}=...) does"
            )
        self.witnesses, self.weak = bool(witnesses), bool(weak)
        self.params = check_parameters(self.algorithm, params) if params else None
        if not sets:
            raise InputError("a Pareto sum needs at least one set")
        if t is not None or delta is not None:
            step = _grid_steps(t, delta, sets)
            self._as_given = "t" if delta is None else "delta", step
            self.steps = step if type(step) is list else [step, step]
            self.places_needed = max(map(_places, self.steps))
        elif weak:
            raise InputError("a weak approximation needs t or delta")

    def fitted_to(
        self,
        like: Points,
        places: Sequence[int],
        precisions: Sequence[float],
        maximize: Any,
        limit: Any,
        fewest: Any,
        max_points: Any,
    ) -> "Request":
        """A copy with the options that go by objective, checked for sets like this one."""
        fitted, objectives, real = object.__new__(Request), like.shape[1], like.dtype.kind == "f"
        vars(fitted).update(vars(self), places=places, precisions=precisions)
        if objectives > 2 or maximize is not False:
            check_objectives(self.algorithm, objectives)
            fitted.flips = directions(maximize, objectives)
            fitted.maximizes = True in fitted.flips
        if self.steps:
            fitted.steps = for_each(*self._as_given, objectives)
            if places:
                fitted.steps = [Fraction(str(each)) * 10 ** places[0] for each in fitted.steps]
        if limit is not None:
            fitted.limits = limits_of(limit, fitted.flips)
        if fewest is not None and max_points is not None:
            raise InputError("give delta or max_points, not both")
        if max_points is not None:
            fitted.most_points = point_count(max_points)
        if fewest is not None:
            fitted.tolerances = _tolerances(fewest, objectives, real, places)
        return fitted
