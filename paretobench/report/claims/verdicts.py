"""One verdict for each claim, with the road networks and the generators' constants under it."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from paretobench.formats.families import ALL_OPTIONS
from paretobench.report import wording
from paretobench.report.claims import rules
from paretobench.report.claims.findings import Finding, all_of
from paretobench.report.claims.rules import Claim
from paretobench.report.intervals import Outcome
from paretobench.report.rows import PAPERS, Rows, plain, split, sweeps, where

_ON_A_SWEEP = {
    Outcome.HOLDS: "holds",
    Outcome.FAILS: "fails",
    Outcome.CLOSE: "too close to call",
    Outcome.UNKNOWN: "not measured",
}


@dataclass(frozen=True)
class Sweep:
    """A claim at each value of one of a generator's constants, in rising order."""

    family: str
    constant: str
    findings: dict[float, Finding]

    def __str__(self) -> str:
        runs = []
        for outcome, run in itertools.groupby(self.findings, lambda at: self.findings[at].outcome):
            first, *rest = map(wording.number, run)
            span = f"from {first} to {rest[-1]}" if rest else f"at {first}"
            runs.append(f"{_ON_A_SWEEP[outcome]} {span}")
        default = ALL_OPTIONS[self.family][self.constant]
        sizes = sorted({found.n for found in self.findings.values()} - {0})
        at = f" at n = {' or '.join(map(wording.number, sizes))}" if sizes else ""
        return f"Varying {self.constant} (default {default}){at}: {', '.join(runs)}"


@dataclass(frozen=True)
class Verdict:
    """What the rows say of a claim. On routes, `networks` has the figures and `measured` none."""

    claim: Claim
    outcome: Outcome
    measured: str
    networks: tuple[tuple[str, Finding], ...] = ()
    sweeps: tuple[Sweep, ...] = ()

    def lines(self) -> list[str]:
        """All that stands under the verdict."""
        networks = [f"{name}: {found.outcome}. {found.text}" for name, found in self.networks]
        return [*filter(None, self.measured.split("; ")), *networks, *map(str, self.sweeps)]


def judge(rows: Rows) -> list[Verdict]:
    """The verdict on every claim, in the order of the rules."""
    generated = where(rows[rows["n"] > 0], algo=PAPERS)
    defaults, varied = where(generated, variant=""), list(sweeps(generated))
    verdicts = []
    for claim in rules.CLAIMS:
        finding, found = claim.judge(defaults), tuple(_sweeps(claim, varied))
        verdicts.append(Verdict(claim, finding.outcome, finding.text, sweeps=found))
    routes = plain(rows, family="route", algo=PAPERS)
    return verdicts + [_on_routes(claim, routes) for claim in rules.ROUTE_CLAIMS]


def _sweeps(claim: Claim, varied: list[tuple[str, str, Rows]]) -> Iterator[Sweep]:
    """The claim on the instances of each value in turn, but for values run for other purposes."""
    for family, constant, rows in varied:
        findings = {}
        for value, group in split(rows, "constant") if family == claim.family else ():
            found = claim.judge(group.assign(variant="", experiment=""))
            if found.outcome.is_measured or (group["status"] != "ok").any():
                findings[value] = found
        if sum(found.outcome.is_measured for found in findings.values()) > 1:
            yield Sweep(family, constant, findings)


def _on_routes(claim: Claim, routes: Rows) -> Verdict:
    """It has to hold on every network that has enough rows."""
    networks = tuple(
        (wording.routes(network, group["key"].nunique()), claim.judge(group))
        for network, group in split(routes, "network")
    )
    decided = [finding for _, finding in networks if finding.outcome != Outcome.UNKNOWN]
    outcome = all_of(*decided).outcome if decided else Outcome.UNKNOWN
    return Verdict(claim, outcome, "" if networks else "no routes", networks)


def tally(verdicts: list[Verdict]) -> str:
    """How many verdicts there are of each kind."""
    outcomes = [verdict.outcome for verdict in verdicts]
    return ", ".join(f"{outcomes.count(each)} {each}" for each in Outcome if each in outcomes)
