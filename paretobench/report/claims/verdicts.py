"""One verdict for each claim, with the road networks and the generators' constants under it."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from paretobench.formats.families import ALL_OPTIONS
from paretobench.report import wording
from paretobench.report.claims import rules
from paretobench.report.claims.findings import Finding, Outcome, every
from paretobench.report.claims.rules import Claim
from paretobench.report.rows.experiments import varied_constants
from paretobench.report.rows.filters import PUBLISHED, without_our_variant
from paretobench.report.rows.query import Rows, at_defaults, split, where

_WITHOUT_VERDICT = {Outcome.HOLDS: "holds", Outcome.FAILS: "fails"}
"""The words for an outcome under conditions that are not the paper's."""


@dataclass(frozen=True)
class ConstantSweep:
    """A claim at each value of one of a generator's constants, in rising order."""

    family: str
    constant: str
    findings: dict[float, Finding]

    def __str__(self) -> str:
        runs = []
        for outcome, run in itertools.groupby(self.findings, lambda at: self.findings[at].outcome):
            first, *rest = map(wording.number, run)
            span = f"from {first} to {rest[-1]}" if rest else f"at {first}"
            runs.append(f"{_WITHOUT_VERDICT.get(outcome, outcome)} {span}")
        default = ALL_OPTIONS[self.family][self.constant]
        sizes = sorted({found.n for found in self.findings.values()} - {0})
        at = f" at n = {' or '.join(map(wording.number, sizes))}" if sizes else ""
        return f"Varying {self.constant} (default {default}){at}: {', '.join(runs)}"


@dataclass(frozen=True)
class Verdict:
    """What the rows say of a claim. Its `cases` are the road networks or readings that decide."""

    claim: Claim
    outcome: Outcome
    measured: str
    cases: tuple[tuple[str, Finding], ...] = ()
    sweeps: tuple[ConstantSweep, ...] = ()
    beside: tuple[tuple[str, Finding], ...] = ()
    """Other conditions than the paper's, each with what the rule gives there."""

    def lines(self) -> list[str]:
        """The measurements, cases and other conditions that are listed under the verdict."""
        cases = [f"{name}: {found.outcome}. {found.text}" for name, found in self.cases]
        beside = [
            f"Beside it, {name}: {_WITHOUT_VERDICT.get(each.outcome, each.outcome)}. {each.text}"
            for name, each in self.beside
        ]
        measured = filter(None, self.measured.split("; "))
        return [*measured, *cases, *beside, *map(str, self.sweeps)]


def judge(rows: Rows) -> list[Verdict]:
    """The verdict on every claim, in the order of the rules."""
    rows = without_our_variant(rows)
    generated = where(rows[rows["n"] > 0], algo=PUBLISHED)
    defaults, varied = where(generated, variant=""), list(varied_constants(generated))
    verdicts = [_on_generated(claim, defaults, varied) for claim in rules.CLAIMS]
    routes = at_defaults(rows, family="route", algo=PUBLISHED)
    return verdicts + [_on_routes(claim, routes) for claim in rules.ROUTE_CLAIMS]


def _contradict(first: Finding, second: Finding) -> bool:
    return {first.outcome, second.outcome} == {Outcome.HOLDS, Outcome.FAILS}


def _on_generated(claim: Claim, rows: Rows, varied: list[tuple[str, str, Rows]]) -> Verdict:
    paper, least = claim.sizes
    finding = claim.judge(rows[(rows["n"] <= paper) | (rows["status"] == "wrong")], paper)
    if claim.readings:
        second = claim.readings.judge(rows, paper)
        outcome = Outcome.DEPENDS if _contradict(finding, second) else finding.outcome
        cases = (claim.readings.first, finding), (claim.readings.second, second)
        return Verdict(claim, outcome, "", cases)
    other = claim.judge(rows, least)
    sweeps = tuple(_constant_sweeps(claim, varied))
    if other == finding or not other.outcome.is_measured:
        return Verdict(claim, finding.outcome, finding.text, sweeps=sweeps)
    text = finding.text if finding.outcome.is_measured else f"not decided at n = {paper:,}"
    return Verdict(claim, finding.outcome, text, sweeps=sweeps, beside=(("at another n", other),))


def _constant_sweeps(claim: Claim, varied: list[tuple[str, str, Rows]]) -> Iterator[ConstantSweep]:
    """The claim at each value of its family's constants at which its algorithms were run."""
    for family, constant, rows in varied:
        findings = {}
        for value, group in split(rows, "constant") if family == claim.family else ():
            found = claim.judge(group.assign(variant="", experiment=""), claim.sizes.least)
            if found.outcome.is_measured or (group["status"] != "ok").any():
                findings[value] = found
        if sum(found.outcome.is_measured for found in findings.values()) > 1:
            yield ConstantSweep(family, constant, findings)


def _on_routes(claim: Claim, routes: Rows) -> Verdict:
    """A claim has to hold on every network like the paper's, which is real and has a million nodes.

    Without a real one of that size, synthetic ones decide, unless a smaller real one contradicts.
    """
    found: dict[str, Finding] = {}
    real, large = set[str](), set[str]()
    for network, group in split(routes, "network"):
        name = wording.instances(group)
        found[name] = claim.judge(group, 0)
        if not network.startswith("synthetic"):
            real.add(name)
        if group["nodes"].max() >= rules.PAPERS_NODES and found[name].outcome.is_measured:
            large.add(name)
    if not large:
        why = "not decided on a network of a million nodes" if found else "no routes"
        return Verdict(claim, Outcome.UNKNOWN, why, beside=tuple(found.items()))
    like_the_papers = real & large
    deciding = [name for name in found if name in (like_the_papers or large)]
    finding = every(*(found[name] for name in deciding))
    against = [name for name in found if name in real and _contradict(finding, found[name])]
    outcome = finding.outcome
    if against and not like_the_papers:
        outcome, deciding = Outcome.DEPENDS, deciding + against
    cases = tuple((name, found.pop(name)) for name in deciding)
    return Verdict(claim, outcome, "", cases, beside=tuple(found.items()))


def tally(verdicts: list[Verdict]) -> str:
    """How many verdicts there are of each kind."""
    outcomes = [verdict.outcome for verdict in verdicts]
    text = ", ".join(f"{outcomes.count(each)} {each}" for each in Outcome if each in outcomes)
    return text.replace("depends", "depend") if outcomes.count(Outcome.DEPENDS) > 1 else text
