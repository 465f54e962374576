"""The verdicts as tables."""

from paretobench.report.claims.verdicts import Verdict
from paretobench.report.tables.table import PrintedTable
from paretobench.report.wording import number


def claims_table(verdicts: list[Verdict], warning: str) -> PrintedTable:
    """One line for each claim, and one with its `network` for each network, reading or other n."""
    lines = []
    for verdict in verdicts:
        claim = verdict.claim
        about = [claim.name, claim.figure, claim.statement, claim.rule]
        lines.append([*about, "", verdict.measured, verdict.outcome, warning])
        beside = [(f"beside it: {name}", found) for name, found in verdict.beside]
        for name, found in [*verdict.cases, *beside]:
            lines.append([*about, name, found.text, found.outcome, warning])
    headings = ["claim", "figure", "statement", "rule", "network", "measured", "verdict", "warning"]
    return PrintedTable("claims", "", headings, "", lines)


def constants_table(verdicts: list[Verdict]) -> PrintedTable:
    caption = "The claims on generated instances, as one constant of a generator varies."
    headings = ["claim", "family", "constant", "value", "verdict", "measured"]
    lines = [
        [verdict.claim.name, sweep.family, sweep.constant, number(value), found.outcome, found.text]
        for verdict in verdicts
        for sweep in verdict.sweeps
        for value, found in sweep.findings.items()
    ]
    return PrintedTable("constants", caption, headings, "lllrll", lines)
