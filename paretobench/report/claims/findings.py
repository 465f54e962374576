"""What rows say of one rule, and how such findings combine."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from paretobench.report.intervals import Estimate, Outcome
from paretobench.report.rows import Rows, where
from paretobench.report.wording import number


@dataclass(frozen=True)
class Finding:
    """An outcome, and the figures that show it, between semicolons."""

    outcome: Outcome
    text: str
    n: float = 0
    """The largest size that it was judged at, if it was judged at one."""


def unknown(why: str) -> Finding:
    return Finding(Outcome.UNKNOWN, why)


def _first_of(order: Iterable[Outcome], findings: tuple[Finding, ...]) -> Finding:
    outcome = next(each for each in order if any(found.outcome == each for found in findings))
    text = "; ".join(dict.fromkeys(found.text for found in findings))
    return Finding(outcome, text, max(found.n for found in findings))


def all_of(*findings: Finding) -> Finding:
    """One counterexample refutes; only a full set of confirmations confirms."""
    return _first_of((Outcome.FAILS, Outcome.UNKNOWN, Outcome.CLOSE, Outcome.HOLDS), findings)


def any_of(*findings: Finding) -> Finding:
    """One example confirms; only a full set of counterexamples refutes."""
    return _first_of((Outcome.HOLDS, Outcome.UNKNOWN, Outcome.CLOSE, Outcome.FAILS), findings)


def discredited(*parts: Rows) -> Finding | None:
    """The times of a setting that gave a wrong answer prove nothing."""
    wrong = [name for rows in parts for name in where(rows, status="wrong")["setting"].unique()]
    return unknown(f"wrong results from {', '.join(wrong)}") if wrong else None


def equation(name: str, estimate: Estimate, spell: Callable[[float], str] = number) -> str:
    """A ratio with its name, as in A / B = 2 (1.6 to 2.5)."""
    return f"{name}{' =' * (estimate.value.low == estimate.value.high)} {estimate.text(spell)}"


def at_largest_n(
    name: str, found: Mapping[float, Estimate], least_n: int, least: float, most: float = math.inf
) -> Finding:
    """The finding at the largest n that has enough instances and that time-outs leave decided."""
    if not found:
        return unknown(f"{name}: no shared instance")
    outcomes = {n: estimate.within(least, most) for n, estimate in found.items()}
    n = max([n for n in found if n >= least_n and outcomes[n] != Outcome.UNKNOWN] or found)
    text = f"{equation(name, found[n])} at n = {number(n)}"
    return unknown(f"{text}, which is too small") if n < least_n else Finding(outcomes[n], text, n)
