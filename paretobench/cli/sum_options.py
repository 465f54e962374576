"""The options of `paretobench sum` that hold numbers: their reading and their checks."""

import contextlib
from collections.abc import Callable, Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, TypeVar

import click

from paretobench.cli.front_options import listed

Lengths = tuple[Fraction, ...]
_Command = TypeVar("_Command", bound=Callable[..., Any])
ERRORS = ("t", "delta", "epsilon")


def exact_number(text: str) -> Fraction | None:
    """A decimal of moderate size, exactly as typed."""
    with contextlib.suppress(InvalidOperation):
        if not Decimal(text) or Decimal("1e-200") <= abs(Decimal(text)) <= Decimal("1e200"):
            return Fraction(Decimal(text))
    return None


def given_twice(name: str) -> str:
    return f"{name!r} is given twice; a column takes one value, so there are no ranges"


def _by_name(text: str, read: Callable[[str], tuple[Any, ...]]) -> dict[str, Any]:
    """Values as in 'cost=20,time=900'."""
    pairs = [each.rpartition("=") for each in listed(text)]
    values = {name.strip(): read(value)[0] for name, _, value in pairs}
    if "" in values or len(values) < len(pairs):
        raise ValueError(
            "name every column or none, each once, and write numbers without commas, "
            f"as in cost=2000,time=0.5, not {text!r}"
        )
    return values


def lengths(text: str) -> Lengths | dict[str, Any]:
    return _by_name(text, _lengths) if "=" in text else _lengths(text)


def _lengths(text: str) -> Lengths:
    found = [exact_number(each) for each in text.split(",")]
    lengths = tuple(each for each in found if each is not None and each >= 0)
    if len(lengths) < len(found):
        raise ValueError(
            f"give a positive number, as in 10 or 0.5, or one for each objective, not {text!r}"
        )
    return lengths


def _merged(_: click.Context, option: click.Parameter, given: Sequence[Any]) -> Any:
    """The value of a repeated option. Values by name add up; a list by position comes once."""
    if not any(isinstance(each, dict) for each in given):
        if len(set(given)) > 1:
            raise click.BadParameter("give it once, or name each value's column", param=option)
        return given[0] if given else None
    values: dict[str, Any] = {}
    for each in given:
        if not isinstance(each, dict):
            raise click.BadParameter("name every column or none", param=option)
        if repeated := values.keys() & each.keys():
            raise click.BadParameter(given_twice(min(repeated)), param=option)
        values |= each
    return values


def for_columns(name: str, **settings: Any) -> Callable[[_Command], _Command]:
    """An option with a value for each column, in order or by name, which may be repeated."""
    return click.option(name, multiple=True, callback=_merged, **settings)


def _refuse(faults: dict[str, Any]) -> None:
    for fault in filter(faults.get, faults):
        raise click.UsageError(fault)


def only_for_sums(given: dict[str, Any]) -> list[str]:
    """The given options that `solve` has no counterpart of."""
    found = [f"--{key}" for key in ("t", "weak", "fewest") if given[key]]
    return found + ["--algo"] * (given["algo"].casefold() != "auto")


def ways_to_shrink(given: dict[str, Any]) -> str:
    """Advice for a sum that is too large. Each suggestion goes with the options already given."""
    ways = ["leave out --algo"] if given["algo"].casefold() != "auto" else []
    ways.append("tighten the limits" if given["limit"] else "ask for a part of it with --limit")
    if given["fewest"]:
        ways.append("leave out --fewest, which needs the exact sum")
    elif any(given[name] for name in ERRORS):
        ways.append("allow a larger error")
    elif given["max_points"]:
        ways.append("ask for fewer points")
    elif only_for_sums(given):
        ways.append("approximate it with --t or --delta")
    else:
        ways.append("approximate it with --epsilon, --delta or --max-points")
    return ", or ".join(ways)


def check_together(given: dict[str, Any]) -> None:
    """Refuse options that do not go together."""
    t, delta, fewest = given["t"], given["delta"], given["fewest"]
    model = "--epsilon" if given["epsilon"] else "--objectives" if given["objectives"] else ""
    leeways = [given[key] for key in ("epsilon", "delta", "max_points") if given[key]]
    _refuse(
        {
            "give --t or --delta, not both": t and delta,
            "--weak needs --t or --delta": given["weak"] and not (t or delta),
            "--fewest needs --delta": fewest and not delta,
            "--fewest picks true sums, so it does not go with --weak": fewest and given["weak"],
            "give --fewest or --max-points, not both": fewest and given["max_points"],
            f"{model} does not go with {' or '.join(only_for_sums(given))}": model
            and only_for_sums(given),
            "give only one of --epsilon, --delta and --max-points": model and len(leeways) > 1,
        }
    )


def by_column(
    given: dict[str, Any], objectives: int, names: Sequence[str] | None
) -> dict[str, Any]:
    """The options with a checked value for each column. Without `names`, those by name stay so."""
    given = dict(given)
    for name, default in (*((each, 0) for each in ERRORS), ("limit", None)):
        if isinstance(given[name], dict):
            if names is None:
                continue
            from paretobench.core.request import by_position

            given[name] = tuple(by_position(f"--{name}", given[name], names, objectives, default))
        count = len(given[name] or ())
        fault = (
            f"--{name} has {count} value{'s' * (count > 1)}, but there are {objectives} objectives"
            + ("; an empty place is no limit, as in '20,'" if name == "limit" else "")
        )
        _refuse(
            {
                f"--{name}: give a positive number, as in 10 or 0.5": count
                and _lacks_a_step(name, given),
                fault: count not in (0, objectives) and (count > 1 or name == "limit"),
            }
        )
    return given


def _lacks_a_step(name: str, given: dict[str, Any]) -> bool:
    if name == "t":
        return not all(given["t"])
    return name == "delta" and not (any(given["delta"]) or given["fewest"] or given["objectives"])
