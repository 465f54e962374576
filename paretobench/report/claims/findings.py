"""What rows say of one rule, and how such findings combine."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum

from paretobench.report.rows.query import Rows
from paretobench.report.tables.intervals import Estimate
from paretobench.report.wording import number


class Outcome(StrEnum):
    HOLDS = "reproduced"
    FAILS = "not reproduced"
    DEPENDS = "depends on the reading"
    CLOSE = "too close to call"
    UNKNOWN = "not measured"

    @property
    def is_measured(self) -> bool:
        return self != Outcome.UNKNOWN


@dataclass(frozen=True)
class Finding:
    """An outcome, and the measurements that show it, between semicolons."""

    outcome: Outcome
    text: str
    n: float = 0
    """The largest size that the rule was judged at, or 0."""


def unknown(why: str) -> Finding:
    return Finding(Outcome.UNKNOWN, why)


def within(estimate: Estimate, least: float, most: float = math.inf) -> Outcome:
    """Whether a ratio lies from `least` to `most`, by its confidence interval."""
    if not estimate.can_decide or estimate.value.within(least, most) is None:
        return Outcome.UNKNOWN
    outcomes = {True: Outcome.HOLDS, False: Outcome.FAILS, None: Outcome.CLOSE}
    return outcomes[estimate.interval.within(least, most)]


def _combined(precedence: Iterable[Outcome], findings: tuple[Finding, ...]) -> Finding:
    outcome = next(each for each in precedence if any(found.outcome == each for found in findings))
    text = "; ".join(dict.fromkeys(found.text for found in findings))
    return Finding(outcome, text, max(found.n for found in findings))


def every(*findings: Finding) -> Finding:
    """The conjunction: one counterexample refutes, and only all findings together confirm."""
    return _combined((Outcome.FAILS, Outcome.UNKNOWN, Outcome.CLOSE, Outcome.HOLDS), findings)


def some(*findings: Finding) -> Finding:
    """The disjunction: one example confirms, and only all findings together refute."""
    return _combined((Outcome.HOLDS, Outcome.UNKNOWN, Outcome.CLOSE, Outcome.FAILS), findings)


def discredited(*parts: Rows) -> Finding | None:
    """The finding "not measured" if a row is wrong, as its setting's times then prove nothing."""
    wrong = [name for rows in parts for name in rows["setting"][rows["status"] == "wrong"].unique()]
    return unknown(f"wrong results from {', '.join(wrong)}") if wrong else None


def equation(name: str, estimate: Estimate) -> str:
    """A ratio with its name, as in A / B = 2 (1.6 to 2.5), or A / B ≥ 2 (time-out)."""
    return f"{name} = {estimate.text()}" if estimate.value.is_exact else f"{name} {estimate.text()}"


def at_largest_n(
    name: str, found: Mapping[float, Estimate], least_n: int, least: float, most: float = math.inf
) -> Finding:
    """The finding at the largest n that has enough instances and that time-outs leave decided."""
    if not found:
        return unknown(f"{name}: no shared instance")
    outcomes = {n: within(estimate, least, most) for n, estimate in found.items()}
    n = max([n for n in found if n >= least_n and outcomes[n].is_measured] or found)
    text = f"{equation(name, found[n])} at n = {number(n)}"
    return unknown(f"{text}, which is too small") if n < least_n else Finding(outcomes[n], text, n)
