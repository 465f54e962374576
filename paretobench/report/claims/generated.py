"""The measurements behind the claims on generated instances. Each function judges by one rule.

`least_n` is the smallest n that may decide.
"""

import itertools
import math

from paretobench.report.claims import findings
from paretobench.report.claims.findings import Finding, Outcome, discredited, every, some, unknown
from paretobench.report.rows.experiments import (
    APPROXIMATIONS,
    EXACT,
    PAPERS_FAMILIES,
    WEAK,
    pruning_rows,
)
from paretobench.report.rows.filters import PAPERS_T, on_shared_instances
from paretobench.report.rows.means import fastest_first, mean_time
from paretobench.report.rows.query import Rows, at_defaults, groups, split, timed, where
from paretobench.report.tables.intervals import Estimate, mean_share
from paretobench.report.tables.ratios import pair, ratio, ratios
from paretobench.report.wording import algorithm, counted, mode, number, parameters, percent

LEAST_SETTINGS = 6
_EARLIER = ("sc", "sss")
"""What the paper calls the state of the art for exact algorithms. BSC is its own."""


def _by_n(rows: Rows, baseline: Rows) -> dict[float, Estimate]:
    if rows.empty or baseline.empty:  # the usual case, in which joining would only cost time
        return {}
    return {each.n: each.estimate for each in ratios(pair(rows, baseline))}


def slower(
    rows: Rows, slow: str, fast: str, least_n: int, least: float = 1, most: float = math.inf
) -> Finding:
    """Whether `slow` takes from `least` to `most` times as long as `fast`."""
    name = f"{algorithm(slow)} / {algorithm(fast)}"
    sides = where(rows, algo=slow), where(rows, algo=fast)
    return discredited(*sides) or findings.at_largest_n(name, _by_n(*sides), least_n, least, most)


def output_per_point(rows: Rows, least_n: int, least: float, most: float) -> Finding:
    """Whether the exact sum of range instances has from `least` to `most` times n points."""
    rows = where(EXACT.rows(rows), status="ok").drop_duplicates("key")
    found = {n: mean_share(group, "output_size", n) for n, group in split(rows, "n")}
    return findings.at_largest_n("output / n", found, least_n, least, most)


def _parameter_sweep(rows: Rows) -> tuple[list[Rows], Finding | None]:
    """Exact CDXZ on range at the n with the most settings, and why they cannot decide, if so.

    The settings are sorted by their lower bounds, since one that timed out early may be the best.
    """
    rows = where(rows, family="range", variant="", algo="cdxz", mode="exact")
    rows = rows[rows["alpha"].isna() & rows["beta"].isna()]
    sweep = max(groups(rows, "n")[::-1], key=lambda each: each["setting"].nunique(), default=rows)
    shared, are_shared = on_shared_instances(timed(sweep))
    settings = groups(shared, "setting") if are_shared else []
    doubt = discredited(sweep)
    if not doubt and len(settings) < LEAST_SETTINGS:
        doubt = unknown(
            f"{counted(len(settings), 'setting')} on the same instances, which is too few"
        )
    return sorted(settings, key=lambda runs: mean_time(runs).low), doubt


def default_among_best(rows: Rows, least_n: int, most: float) -> Finding:
    """Whether CDXZ's default parameters take at most `most` times as long as any others."""
    settings, doubt = _parameter_sweep(rows)
    options = [runs["options"].iloc[0] for runs in settings]
    if doubt or "" not in options:
        return doubt or unknown("the default was not run")
    rank = options.index("")
    default = settings.pop(rank)
    found = [
        findings.at_largest_n("default / best other", _by_n(default, rival), least_n, 0, most)
        for rival in settings
    ]
    rival = parameters("cdxz", settings[0]["options"].iloc[0])
    text = f"{found[0].text}; rank {rank + 1} of {len(options)}; best other: {rival}"
    return Finding(every(*found).outcome, text)


def parameters_matter(rows: Rows, least_n: int, least: float) -> Finding:
    """Whether CDXZ's slowest setting takes at least `least` times as long as its fastest."""
    settings, doubt = _parameter_sweep(rows)
    if doubt:
        return doubt
    by_n = _by_n(settings[-1], settings[0])
    found = findings.at_largest_n("slowest / fastest", by_n, least_n, least)
    has_time_out = any(runs["timed_out"].any() for runs in settings)
    return unknown(found.text) if has_time_out and found.outcome != Outcome.HOLDS else found


def winners_differ(rows: Rows, least_n: int) -> Finding:
    """Whether each of the three approximations is the fastest on a family of its own."""
    wins = {each.family: _wins(each.rows(rows), least_n) for each in WEAK}
    assignments = (
        every(*(wins[family][algo] for family, algo in zip(wins, order, strict=True)))
        for order in itertools.permutations(APPROXIMATIONS)
    )
    text = "; ".join(f"{family}: {_winners(found)}" for family, found in wins.items())
    return Finding(some(*assignments).outcome, text)


def _wins(rows: Rows, least_n: int) -> dict[str, Finding]:
    """For each approximation, whether the other two are slower."""
    return {
        algo: every(*(slower(rows, slow, algo, least_n) for slow in APPROXIMATIONS if slow != algo))
        for algo in APPROXIMATIONS
    }


def _winners(wins: dict[str, Finding]) -> str:
    if not all(finding.outcome.is_measured for finding in wins.values()):
        return "undecided"
    return " or ".join(algorithm(algo) for algo in wins if wins[algo].outcome != Outcome.FAILS)


def most_pruned(rows: Rows, least_n: int, refuting_n: int, least: float) -> Finding:
    """Whether CP's mean share of pruned pairs reaches `least` at some n from `least_n`.

    The share grows with n, so falling short refutes nothing before `refuting_n` was measured.
    """
    rows, shares = pruning_rows(rows), {}
    for group in groups(where(rows, status="ok").dropna(subset="pruned_ratio"), "setting", "n"):
        share, first = mean_share(group, "pruned_ratio", 1), group.iloc[0]
        outcome = findings.within(share, least) if first["n"] >= least_n else Outcome.UNKNOWN
        text = (
            f"{share.text(percent)} at n = {number(first['n'])}, {mode(first['mode'], first['t'])}"
        )
        shares[Finding(outcome, text, first["n"])] = share.value.low
    if not shares:
        return discredited(rows) or unknown("no rows of CP")
    decided = [each for each in shares if each.outcome.is_measured] or [*shares]
    highest, overall = max(decided, key=lambda each: shares[each]), some(*decided)
    if overall.outcome != Outcome.HOLDS and overall.n < refuting_n:
        return unknown(f"{highest.text}; n is too small")
    return discredited(rows) or Finding(overall.outcome, highest.text, highest.n)


def gain_over_earlier(rows: Rows, n: int, least: float) -> Finding:
    """Whether on some family approximating is `least` times faster than exact SC and SSS."""
    return some(*(_gain(rows, family, n, least, _EARLIER) for family in PAPERS_FAMILIES))


def gain_over_itself(rows: Rows, n: int, least: float) -> Finding:
    """Whether approximating makes the same algorithm `least` times faster, where that was run."""
    found = [_gain(rows, family, n, least, ()) for family in PAPERS_FAMILIES]
    return some(*([each for each in found if each.outcome.is_measured] or found))


def _gain(rows: Rows, family: str, n: int, least: float, rivals: tuple[str, ...]) -> Finding:
    """The fastest approximation against exact `rivals`, or else against its own algorithm."""
    rows = at_defaults(rows, family=family, n=n)
    if not (ranked := fastest_first(where(rows, mode="weak", t=PAPERS_T, algo=APPROXIMATIONS))):
        return unknown(f"{family}: no approximation at that n")
    algo, found = ranked[0]["algo"].iloc[0], []
    for rival in rivals or (algo,):
        name = f"{family}: exact {algorithm(rival)}"
        if gain := ratio(where(rows, mode="exact", algo=rival), ranked[0]):
            text = findings.equation(f"{name} / approximate {algorithm(algo)}", gain.estimate)
            found.append(Finding(findings.within(gain.estimate, least), text))
        else:
            found.append(unknown(f"{name} did not run at that n"))
    return discredited(where(rows, algo=(*rivals, algo))) or every(*found)
