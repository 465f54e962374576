"""The measurements behind the claims on generated instances. Each function judges by one rule."""

import itertools
import math

from paretobench.algorithms.parameters import DEFAULTS
from paretobench.report.claims.findings import (
    Finding,
    all_of,
    any_of,
    at_largest_n,
    discredited,
    equation,
    unknown,
)
from paretobench.report.comparison import mean_time, on_shared_instances
from paretobench.report.intervals import Outcome, mean_share, ratio, ratios
from paretobench.report.rows import SYNTHETIC, Rows, of_experiment, plain, split, timed, where
from paretobench.report.wording import algorithm, counted, mode, number, parameters, percent

LEAST_SETTINGS = 6
TIME_ALL = ("sc", "sss", "bsc", "naive", "cp", "cdxz")
APPROXIMATIONS = ("bsc", "cp", "cdxz")
EARLIER = ("sc", "sss")
"""What the paper calls the state of the art for exact algorithms. BSC is its own."""
FIGURE_OF = {
    "range": "approxRangeGen",
    "near-linear": "approxNearLinear",
    "near-curved": "approxNearCurve",
}


def exact_rows(rows: Rows) -> Rows:
    """The paper's exact algorithms on range instances."""
    return of_experiment(plain(rows, family="range", mode="exact", algo=TIME_ALL), "timeAll")


def weak_rows(rows: Rows, family: str) -> Rows:
    """The paper's weak approximations at t = 10 on one family."""
    rows = plain(rows, family=family, mode="weak", t=10, algo=APPROXIMATIONS)
    return of_experiment(rows, FIGURE_OF[family])


def pruning_rows(rows: Rows) -> Rows:
    """CP on near-curved instances, exact or at t = 10."""
    rows = plain(rows, family="near-curved", algo="cp")
    return of_experiment(rows[(rows["mode"] == "exact") | (rows["t"] == 10)], "deltaNear")


def parameter_sweep(rows: Rows) -> Rows:
    """Exact CDXZ on range instances at the n with the most pairs of scale and prime."""
    rows = where(rows, family="range", variant="", algo="cdxz", mode="exact")
    rows = rows[rows["alpha"].isna() & rows["beta"].isna()]
    rows = rows.fillna({name: DEFAULTS[name] for name in ("scale", "prime")})
    settings = rows.groupby("n")["setting"].nunique()
    return where(rows, n=settings[::-1].idxmax()) if len(rows) else rows


def slower(
    rows: Rows, slow: str, fast: str, least_n: int, least: float = 1, most: float = math.inf
) -> Finding:
    """Whether `slow` takes from `least` to `most` times as long as `fast`."""
    above, below = where(rows, algo=slow), where(rows, algo=fast)
    name = f"{algorithm(slow)} / {algorithm(fast)}"
    found = ratios(above, below, "n")
    return discredited(above, below) or at_largest_n(name, found, least_n, least, most)


def output_per_point(rows: Rows, least_n: int, least: float, most: float) -> Finding:
    """Whether the exact sum has from `least` to `most` times n points."""
    rows = where(rows, status="ok").drop_duplicates("key")
    found = {n: mean_share(group, "output_size", n) for n, group in split(rows, "n")}
    return at_largest_n("output / n", found, least_n, least, most)


def _fastest_first(sweep: Rows) -> list[Rows]:
    """The rows of each setting, on the instances that all of them have."""
    shared, same = on_shared_instances(timed(sweep), "n")
    settings = [runs for _, runs in split(shared, "setting")] if same else []
    return sorted(settings, key=lambda runs: mean_time(runs).low)


def _too_few(settings: list[Rows]) -> Finding | None:
    text = f"{counted(len(settings), 'setting')} on the same instances, which is too few"
    return unknown(text) if len(settings) < LEAST_SETTINGS else None


def default_among_best(rows: Rows, least_n: int, most: float) -> Finding:
    """Whether CDXZ's default parameters take at most `most` times as long as any others."""
    sweep = parameter_sweep(rows)
    settings = _fastest_first(sweep)
    options = [runs["options"].iloc[0] for runs in settings]
    if doubt := discredited(sweep) or _too_few(settings):
        return doubt
    if "" not in options:
        return unknown("the default was not run")
    rank = options.index("")
    default = settings.pop(rank)
    findings = [
        at_largest_n("default / best other", ratios(default, rival, "n"), least_n, 0, most)
        for rival in settings
    ]
    rival = parameters("cdxz", settings[0]["options"].iloc[0])
    text = f"{findings[0].text}; rank {rank + 1} of {len(options)}; best other: {rival}"
    return Finding(all_of(*findings).outcome, text)


def parameters_matter(rows: Rows, least_n: int, least: float) -> Finding:
    """Whether CDXZ's slowest setting takes at least `least` times as long as its fastest."""
    sweep = parameter_sweep(rows)
    settings = _fastest_first(sweep)
    if doubt := discredited(sweep) or _too_few(settings):
        return doubt
    found = ratios(settings[-1], settings[0], "n")
    finding = at_largest_n("slowest / fastest", found, least_n, least)
    hidden = finding.outcome != Outcome.HOLDS and sweep["timed_out"].any()
    return unknown(finding.text) if hidden else finding


def winners_differ(rows: Rows, least_n: int) -> Finding:
    """Whether the three approximations can be dealt out to the families so that each wins one."""
    wins: dict[str, dict[str, Finding]] = {}
    for family in SYNTHETIC:
        own = weak_rows(rows, family)
        wins[family] = {
            algo: all_of(
                *(slower(own, slow, algo, least_n) for slow in APPROXIMATIONS if slow != algo)
            )
            for algo in APPROXIMATIONS
        }
    deals = (
        all_of(*(wins[family][algo] for family, algo in zip(SYNTHETIC, order, strict=True)))
        for order in itertools.permutations(APPROXIMATIONS)
    )
    text = "; ".join(f"{family}: {_winners(found)}" for family, found in wins.items())
    return Finding(any_of(*deals).outcome, text)


def _winners(wins: dict[str, Finding]) -> str:
    if any(finding.outcome == Outcome.UNKNOWN for finding in wins.values()):
        return "undecided"
    return " or ".join(algorithm(algo) for algo in wins if wins[algo].outcome != Outcome.FAILS)


def most_pruned(rows: Rows, least_n: int, refuting_n: int, least: float) -> Finding:
    """Whether CP's mean share of pruned pairs reaches `least` at some n from `least_n`.

    The share grows with n, so falling short refutes nothing before `refuting_n` was measured.
    """
    rows = pruning_rows(rows)
    known = where(rows, status="ok").dropna(subset="pruned_ratio")
    if known.empty:
        return discredited(rows) or unknown("no rows of CP")
    found = []
    for _, group in known.groupby(["setting", "n"], observed=True):
        share, (n, kind, t) = (
            mean_share(group, "pruned_ratio", 1),
            group[["n", "mode", "t"]].iloc[0],
        )
        outcome = share.within(least) if n >= least_n else Outcome.UNKNOWN
        text = f"{share.text(percent)} at n = {number(n)}, {mode(kind, t)}"
        found.append((outcome != Outcome.UNKNOWN, share.value.low, n, Finding(outcome, text)))
    decided = [each for each in found if each[0]] or found
    *_, n, highest = max(decided, key=lambda each: each[1])
    outcome = any_of(*(each[-1] for each in decided)).outcome
    if outcome != Outcome.HOLDS and max(each[2] for each in decided) < refuting_n:
        return unknown(f"{highest.text}; n is too small")
    return discredited(rows) or Finding(outcome, highest.text, n)


def gain_over_earlier(rows: Rows, n: int, least: float) -> Finding:
    """Whether on some family approximating is `least` times faster than exact SC and SSS."""
    return any_of(*(_gain(rows, family, n, least, EARLIER) for family in SYNTHETIC))


def gain_over_itself(rows: Rows, n: int, least: float) -> Finding:
    """Whether approximating makes the same algorithm `least` times faster, where that was run."""
    findings = [_gain(rows, family, n, least, ()) for family in SYNTHETIC]
    return any_of(*([each for each in findings if each.outcome.is_measured] or findings))


def _gain(rows: Rows, family: str, n: int, least: float, rivals: tuple[str, ...]) -> Finding:
    """The fastest approximation against exact `rivals`, or else against its own algorithm."""
    rows = plain(rows, family=family, n=n)
    settings = _fastest_first(where(rows, mode="weak", t=10, algo=APPROXIMATIONS))
    if not settings:
        return unknown(f"{family}: no approximation at that n")
    algo = min(settings, key=lambda runs: mean_time(runs).high)["algo"].iloc[0]
    fastest, findings = where(rows, mode="weak", t=10, algo=algo), []
    for rival in rivals or (algo,):
        name = f"{family}: exact {algorithm(rival)}"
        if found := ratio(where(rows, mode="exact", algo=rival), fastest):
            text = equation(f"{name} / approximate {algorithm(algo)}", found)
            findings.append(Finding(found.within(least), text))
        else:
            findings.append(unknown(f"{name} did not run at that n"))
    return discredited(where(rows, algo=(*rivals, algo))) or all_of(*findings)
