"""The measurements behind the claims on routes. Each function judges one network by one rule."""

import itertools
import math

from paretobench.report.claims.findings import (
    Finding,
    Outcome,
    discredited,
    equation,
    every,
    some,
    unknown,
    within,
)
from paretobench.report.rows.filters import with_known_error, without_sparse_t
from paretobench.report.rows.query import Rows, split, timed, where
from paretobench.report.tables.intervals import mean_share, ratio_of_means
from paretobench.report.tables.ratios import pair
from paretobench.report.wording import algorithm, number, percent

LEAST_ROUTES = 100
ROUTE_MODES = {"bsc": "strong", "cp": "strong", "cdxz": "weak"}
_TOO_FEW = unknown("too few routes or values of t")


def _approximation(rows: Rows, algo: str) -> Rows:
    """An algorithm's rows in the mode in which the paper runs it on routes."""
    return where(rows, algo=algo, mode=ROUTE_MODES[algo], options="")


def _over_t(rows: Rows, t: str = "t") -> Rows:
    """The rows at each t with enough routes, or none if those t do not reach 10 and 100."""
    rows = rows[rows.groupby(t)["key"].transform("size") >= LEAST_ROUTES]
    return rows if rows[t].min() <= 10 and rows[t].max() >= 100 else rows[:0]


def slower(rows: Rows, slow: str, fast: str, least: float = 1, most: float = math.inf) -> Finding:
    """Whether `slow` takes from `least` to `most` times as long as `fast`, over all t."""
    above, below = _approximation(rows, slow), _approximation(rows, fast)
    if (pairs := _over_t(pair(above, below, same=["t"]))).empty:
        return discredited(above, below) or _TOO_FEW
    found = ratio_of_means(pairs)
    text = equation(f"{algorithm(slow)} / {algorithm(fast)}", found)
    text += f" over t = {pairs['t'].min():g} to {pairs['t'].max():g}"
    return discredited(above, below) or Finding(within(found, least, most), text)


def gain(rows: Rows, algo: str, least: float) -> Finding:
    """Whether at some t the approximation is `least` times faster than exact BSC."""
    exact, approximate = where(rows, algo="bsc", mode="exact"), _approximation(rows, algo)
    pairs = _over_t(pair(exact, approximate), "base_t")
    gains = {t: ratio_of_means(each) for t, each in split(pairs, "base_t")}
    if not gains:
        return discredited(exact, approximate) or _TOO_FEW
    t = max(gains, key=lambda t: gains[t].value.low)
    text = f"{equation(f'exact BSC / approximate {algorithm(algo)}', gains[t])} at t = {t:g}"
    if enough := [t for t, each in gains.items() if within(each, least) == Outcome.HOLDS]:
        text += f", and first over {least:g} at t = {enough[0]:g}"
    findings = (Finding(within(each, least), text) for each in gains.values())
    return discredited(exact, approximate) or some(*findings)


def faster_with_t(rows: Rows) -> Finding:
    """Whether CP takes longer at the smallest t than at the largest, and nowhere clearly rises."""
    rows = _approximation(rows, "cp")
    values = sorted(_over_t(timed(rows))["t"].unique())

    def falls(small: float, large: float) -> Finding:
        pairs = pair(where(rows, t=small), where(rows, t=large))
        if len(pairs) < LEAST_ROUTES:
            return _TOO_FEW
        found = ratio_of_means(pairs)
        return Finding(within(found, 1), equation(f"CP at t = {small:g} / at t = {large:g}", found))

    overall = falls(values[0], values[-1]) if values else _TOO_FEW
    steps = itertools.starmap(falls, itertools.pairwise(values))
    rises = (step for step in steps if step.outcome == Outcome.FAILS)
    return discredited(rows) or every(overall, *rises)


def below_bound(rows: Rows, algo: str, most: float) -> Finding:
    """Whether the mean Δ is at most `most` times 2t at every t up to 10."""
    rows = _approximation(rows, algo)
    shares = {
        t: mean_share(group, "delta", 2 * t)
        for t, group in split(with_known_error(rows[rows["t"] <= 10]), "t")
        if len(group) >= LEAST_ROUTES
    }
    if not shares:
        return discredited(rows) or unknown("too few routes with t ≤ 10")
    t = max(shares, key=lambda t: shares[t].value.low)
    text = f"{algorithm(algo)}: mean Δ / 2t is at most {shares[t].text(percent)}, at t = {t:g}"
    findings = (Finding(within(share, 0, most), text) for share in shares.values())
    return discredited(rows) or every(*findings)


def output_shrinks(rows: Rows) -> Finding:
    """Whether CP's mean share of the exact output falls at every step up in mean Δ."""
    rows = _approximation(rows, "cp")
    known = without_sparse_t(with_known_error(rows))
    known = known[known.groupby("key")["t"].transform("size") == known["t"].nunique()]
    if _over_t(known).empty:
        return discredited(rows) or _TOO_FEW
    means = known.groupby("t")[["delta", "share"]].mean().sort_values("delta", kind="stable")
    first, last = means.iloc[0], means.iloc[-1]
    holds = means["share"].is_monotonic_decreasing and last["share"] < first["share"]
    text = (
        f"{percent(first['share'])} of the exact output at mean Δ = {number(first['delta'])}, "
        f"{percent(last['share'])} at {number(last['delta'])}"
    )
    return discredited(rows) or Finding(Outcome.HOLDS if holds else Outcome.FAILS, text)
