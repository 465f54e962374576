"""The measurements behind the claims. Each function judges rows by one rule."""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass

from paretobench.algorithms.parameters import DEFAULTS
from paretobench.report.comparison import (
    Ratio,
    Span,
    mean_time,
    on_shared_instances,
    ratios,
    without_sparse_t,
)
from paretobench.report.rows import PAPERS, SYNTHETIC, Rows, plain, split, timed, where
from paretobench.report.wording import algorithm, counted, mode, number

LEAST_ROUTES = 100
LEAST_SETTINGS = 6
ROUTE_MODES = {"bsc": "strong", "cp": "strong", "cdxz": "weak"}


@dataclass(frozen=True)
class Finding:
    """Whether a rule holds, or None if the rows cannot tell, and the figures that show it."""

    holds: bool | None
    text: str


def all_of(*findings: Finding) -> Finding:
    """One counterexample refutes; only a full set of confirmations confirms."""
    outcomes = {finding.holds for finding in findings}
    holds = False if False in outcomes else None if None in outcomes else True
    return Finding(holds, _listed(findings))


def _listed(findings: Iterable[Finding]) -> str:
    return "; ".join(dict.fromkeys(finding.text for finding in findings))


def _discredited(*parts: Rows) -> Finding | None:
    """The times of a setting that gave a wrong answer prove nothing."""
    wrong = [name for rows in parts for name in where(rows, status="wrong")["setting"].unique()]
    return Finding(None, f"wrong results from {', '.join(wrong)}") if wrong else None


def _quotient(name: str, span: Span) -> str:
    if span.low == span.high:
        return f"{name} = {span.text()}"
    return f"{name} {span.text()} (time-out)"


def _at_largest_n(
    name: str, found: dict[float, Ratio], least_n: int, least: float, most: float
) -> Finding:
    """The verdict at the largest n that is large enough and that time-outs leave decided."""
    if not found:
        return Finding(None, f"{name}: no shared instance")
    decided = [n for n in found if n >= least_n and found[n].span.within(least, most) is not None]
    n = max(decided or found)
    text = f"{_quotient(name, found[n].span)} at n = {number(n)}"
    if n < least_n:
        return Finding(None, f"{text}, which is too small")
    return Finding(found[n].span.within(least, most), text)


def slower(
    rows: Rows, slow: str, fast: str, least_n: int, least: float = 1, most: float = math.inf
) -> Finding:
    """Whether `slow` takes from `least` to `most` times as long as `fast`."""
    above, below = where(rows, algo=slow), where(rows, algo=fast)
    name = f"{algorithm(slow)} / {algorithm(fast)}"
    found = ratios(above, below, "n")
    return _discredited(above, below) or _at_largest_n(name, found, least_n, least, most)


def output_per_point(rows: Rows, least_n: int, least: float, most: float) -> Finding:
    """Whether the exact sum has from `least` to `most` times n points, at the largest n."""
    rows = where(rows, status="ok", algo=PAPERS).drop_duplicates("key")
    found = {}
    for n, group in split(rows[rows["n"] > 0], "n"):
        share = float(group["output_size"].mean()) / n
        found[n] = Ratio(Span(share, share), len(group))
    if not found:
        return Finding(None, "no exact rows")
    return _at_largest_n("output / n", found, least_n, least, most)


def parameter_sweep(rows: Rows) -> Rows:
    """Exact CDXZ on range instances at the n with the most pairs of scale and prime."""
    rows = where(rows, family="range", variant="", algo="cdxz", mode="exact")
    rows = rows[rows["alpha"].isna() & rows["beta"].isna()]
    rows = rows.fillna({name: DEFAULTS[name] for name in ("scale", "prime")})
    settings = rows.groupby("n")["setting"].nunique()
    return where(rows, n=settings[::-1].idxmax()) if len(rows) else rows


def default_among_best(rows: Rows, least_n: int, most: float) -> Finding:
    """Whether CDXZ's default parameters take at most `most` times as long as any others."""
    sweep = parameter_sweep(rows)
    rivals = {
        options: ratio.span
        for options, rival in split(sweep, "options")
        for ratio in ratios(where(sweep, options=""), rival, "n").values()
    }
    if len(rivals) < LEAST_SETTINGS:
        return Finding(None, f"{counted(len(rivals), 'setting')} to compare, which is too few")
    best = max(rivals, key=lambda options: rivals[options].low)
    others = [span.high for options, span in rivals.items() if options]
    lead = Span(max(1, rivals[best].low), max(1, *others))
    found = {sweep["n"].iloc[0]: Ratio(lead, sweep["key"].nunique())}
    finding = _at_largest_n("default / best", found, least_n, 0, most)
    rank = 1 + sum(span.low > 1 for span in rivals.values())
    text = f"{finding.text}; rank {rank} of {len(rivals)}; fastest: {best or 'the default'}"
    return _discredited(sweep) or Finding(finding.holds, text)


def parameters_matter(rows: Rows, least_n: int, least: float) -> Finding:
    """Whether CDXZ's slowest setting takes at least `least` times as long as its fastest."""
    sweep = parameter_sweep(rows)
    shared, same = on_shared_instances(timed(sweep), "n")
    times = [mean_time(runs) for _, runs in split(shared, "setting")]
    if len(times) < LEAST_SETTINGS or not same:
        return Finding(None, "too few settings on the same instances")
    lows, highs = [time.low for time in times], [time.high for time in times]
    spread = Span(max(lows), max(highs)) / Span(min(lows), min(highs))
    found = {shared["n"].iloc[0]: Ratio(spread, shared["key"].nunique())}
    return _discredited(sweep) or _at_largest_n(
        "slowest / fastest", found, least_n, least, math.inf
    )


def winners_differ(rows: Rows, algos: tuple[str, ...], least_n: int) -> Finding:
    """Whether each generated family has another of the `algos` as its fastest."""
    winners = {family: _winner(where(rows, family=family), algos, least_n) for family in SYNTHETIC}
    known = [algo for algo in winners.values() if algo]
    text = "; ".join(
        f"{family}: {algorithm(algo) if algo else 'undecided'}" for family, algo in winners.items()
    )
    if len(set(known)) < len(known):
        return Finding(False, text)
    return Finding(len(known) == len(winners) or None, text)


def _winner(rows: Rows, algos: tuple[str, ...], least_n: int) -> str | None:
    for algo in algos:
        if all(slower(rows, other, algo, least_n).holds for other in algos if other != algo):
            return algo
    return None


def pruning_rows(rows: Rows) -> Rows:
    """CP on near-curved instances, exact or at t = 10."""
    rows = plain(rows, family="near-curved", algo="cp")
    return rows[(rows["mode"] == "exact") | (rows["t"] == 10)]


def most_pruned(rows: Rows, least_n: int, refuting_n: int, least: float) -> Finding:
    """Whether CP's mean share of pruned pairs reaches `least` at some n from `least_n`.

    The share grows with n, so falling short refutes nothing before `refuting_n` was measured.
    """
    rows = pruning_rows(rows)
    known = where(rows, status="ok").dropna(subset="pruned_ratio")
    if known.empty:
        return Finding(None, "no rows of CP")
    large = known[known["n"] >= least_n]
    shares = (large if len(large) else known).groupby(["setting", "n"], observed=True)
    best = max((group for _, group in shares), key=lambda group: group["pruned_ratio"].mean())
    share, row = float(best["pruned_ratio"].mean()), best.iloc[0]
    text = f"{share:.1%} at n = {number(row['n'])}, {mode(row['mode'], row['t'])}"
    if large.empty or (share < least and known["n"].max() < refuting_n):
        return Finding(None, f"{text}; n is too small")
    return _discredited(rows) or Finding(share >= least, text)


def approximation_gain(rows: Rows, n: int, least: float) -> Finding:
    """Whether on some family an approximation at t = 10 is `least` times faster than exact BSC."""
    findings = [_gain(plain(rows, family=family, n=n), family, least) for family in SYNTHETIC]
    outcomes = {finding.holds for finding in findings}
    holds = True if True in outcomes else None if None in outcomes else False
    return Finding(holds, _listed(findings))


def _gain(rows: Rows, family: str, least: float) -> Finding:
    exact, approximate = where(rows, algo="bsc", mode="exact"), where(rows, algo=PAPERS, t=10)
    gains = {
        algorithm(group["algo"].iloc[0]): ratio.span
        for _, group in split(approximate, "setting")
        for ratio in ratios(exact, where(group, timed_out=False), "n").values()
    }
    if not gains:
        return Finding(None, f"{family}: no instance that large with both")
    best = max(gains, key=lambda name: gains[name].low)
    text = _quotient(f"{family}: exact BSC / {best}", gains[best])
    return _discredited(exact, approximate) or Finding(gains[best].within(least), text)


def route_rows(rows: Rows, algo: str) -> Rows:
    """The approximation that the paper runs on routes with this algorithm."""
    return where(rows, algo=algo, mode=ROUTE_MODES[algo], options="")


def _over_t(above: Rows, below: Rows) -> dict[float, Span]:
    """The ratio at each t with enough routes, or nothing if those do not reach 10 and 100."""
    found = ratios(above, below, "t")
    spans = {t: ratio.span for t, ratio in found.items() if ratio.instances >= LEAST_ROUTES}
    return spans if spans and min(spans) <= 10 and max(spans) >= 100 else {}


def slower_on_routes(
    rows: Rows, slow: str, fast: str, least: float = 1, most: float = math.inf
) -> Finding:
    """`slower`, for the geometric mean over t of the ratio of mean times."""
    above, below = route_rows(rows, slow), route_rows(rows, fast)
    name, spans = f"{algorithm(slow)} / {algorithm(fast)}", _over_t(above, below)
    if not spans:
        return _discredited(above, below) or Finding(None, "too few routes or values of t")
    lows, highs = [span.low for span in spans.values()], [span.high for span in spans.values()]
    low = statistics.geometric_mean(lows) if all(lows) else 0
    mean = Span(low, statistics.geometric_mean(highs))
    text = f"{_quotient(name, mean)} over t = {min(spans):g} to {max(spans):g}"
    return _discredited(above, below) or Finding(mean.within(least, most), text)


def gain_on_routes(rows: Rows, algo: str, least: float) -> Finding:
    """Whether at some t the approximation is `least` times faster than exact BSC."""
    exact, approximate = where(rows, algo="bsc", mode="exact"), route_rows(rows, algo)
    spans = _over_t(exact, approximate)
    if not spans:
        return _discredited(exact, approximate) or Finding(None, "too few routes or values of t")
    t = max(spans, key=lambda t: spans[t].low)
    gain = Span(spans[t].low, max(span.high for span in spans.values()))
    text = f"{_quotient(f'exact BSC / {algorithm(algo)}', gain)} at t = {t:g}"
    return _discredited(exact, approximate) or Finding(gain.within(least), text)


def faster_with_t(rows: Rows) -> Finding:
    """Whether CP takes longer at the smallest t than at the largest."""
    rows = route_rows(rows, "cp")
    values = list(_over_t(rows, rows))
    ends = [where(rows, t=t).assign(t=math.nan) for t in values[:1] + values[-1:]]
    found = list(ratios(ends[0], ends[1], "n").values()) if ends else []
    if not found or found[0].instances < LEAST_ROUTES:
        return _discredited(rows) or Finding(None, "too few routes or values of t")
    text = _quotient(f"CP at t = {values[0]:g} / at t = {values[-1]:g}", found[0].span)
    return _discredited(rows) or Finding(found[0].span.within(1), text)


def with_quality(rows: Rows) -> Rows:
    """The right approximations whose Δ is known, with their `share` of the exact output size."""
    rows = where(timed(rows), status="ok").dropna(subset=["t", "delta", "exact_size"])
    return rows.assign(share=rows["output_size"] / rows["exact_size"])


def below_bound(rows: Rows, algo: str, most: float) -> Finding:
    """Whether the mean Δ is at most `most` times 2t at every t up to 10."""
    rows = route_rows(rows, algo)
    deltas = with_quality(rows[rows["t"] <= 10]).groupby("t")["delta"].agg(["mean", "size"])
    deltas = deltas[deltas["size"] >= LEAST_ROUTES]
    if deltas.empty:
        return _discredited(rows) or Finding(None, "too few routes with t ≤ 10")
    shares = deltas["mean"] / (2 * deltas.index.to_numpy())
    text = f"{algorithm(algo)}: mean Δ up to {shares.max():.0%} of 2t, at t = {shares.idxmax():g}"
    return _discredited(rows) or Finding(bool(shares.max() <= most), text)


def output_shrinks(rows: Rows) -> Finding:
    """Whether CP's mean share of the exact output falls at every step up in mean Δ."""
    rows = route_rows(rows, "cp")
    known = without_sparse_t(with_quality(rows))
    known = known[known.groupby("key")["t"].transform("size") == known["t"].nunique()]
    if known["key"].nunique() < LEAST_ROUTES or known["t"].min() > 10 or known["t"].max() < 100:
        return _discredited(rows) or Finding(None, "too few routes or values of t")
    means = known.groupby("t")[["delta", "share"]].mean().sort_values("delta", kind="stable")
    first, last = means.iloc[0], means.iloc[-1]
    holds = means["share"].is_monotonic_decreasing and last["share"] < first["share"]
    text = (
        f"{first['share']:.1%} of the exact output at mean Δ = {number(first['delta'])}, "
        f"{last['share']:.1%} at {number(last['delta'])}"
    )
    return _discredited(rows) or Finding(bool(holds), text)
