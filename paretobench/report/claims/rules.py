"""The paper's claims, each with the rule that decides it. Only its own algorithms count."""

from collections.abc import Callable
from dataclasses import dataclass

from paretobench.report import findings, wording
from paretobench.report.findings import (
    LEAST_ROUTES,
    LEAST_SETTINGS,
    Finding,
    all_of,
    slower,
    slower_on_routes,
)
from paretobench.report.rows import PAPERS, Rows, plain, split, where

VERDICTS = {True: "reproduced", False: "not reproduced", None: "not measured"}
METHOD = (
    "A / B is the mean time of A over that of B on the instances that both have. A comparison "
    "is judged at the largest n that decides it. A time-out counts as a lower bound on the time, "
    "a skipped size counts for nothing, and nothing is extrapolated. Only the paper's algorithms "
    "count, at its parameters and on each family's default variant. The paper's code and "
    "instances are not available, and it gives no size for its perturbations, so verdicts on "
    "near-linear, near-curved and route instances hold for ours. Where it gives no number, as "
    'for "by far" or "close", the threshold is ours.'
)
EXACT_N = 10_000
APPROXIMATE_N = 100_000
LARGEST_N = 1_000_000
TIME_ALL = ("sc", "sss", "bsc", "naive", "cp", "cdxz")
APPROXIMATIONS = ("bsc", "cp", "cdxz")


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, the label of its figure, and how it is judged."""

    name: str
    figure: str
    statement: str
    rule: str
    judge: Callable[[Rows], Finding]


@dataclass(frozen=True)
class Verdict:
    """What the rows say of a claim. A claim on routes gets one for each road network."""

    claim: Claim
    outcome: str
    measured: str
    network: str = ""


def _exact(rows: Rows) -> Rows:
    return plain(rows, family="range", mode="exact")


def _order(family: str, *pairs: tuple[str, str], least: float = 1) -> Callable[[Rows], Finding]:
    """A judge of pairs (slow, fast) of weak approximations at t = 10."""

    def judge(rows: Rows) -> Finding:
        rows = plain(rows, family=family, mode="weak", t=10)
        return all_of(*(slower(rows, slow, fast, APPROXIMATE_N, least) for slow, fast in pairs))

    return judge


def _exact_order(*pairs: tuple[str, str], least: float = 1) -> Callable[[Rows], Finding]:
    """A judge of pairs (slow, fast) of exact algorithms on range instances."""
    return lambda rows: all_of(*(slower(_exact(rows), *pair, EXACT_N, least) for pair in pairs))


_EXACT = f"exact, range, n ≥ {EXACT_N:,}"
_WEAK = f"weak, t = 10, n ≥ {APPROXIMATE_N:,}"
_ROUTES = f"at least {LEAST_ROUTES} routes, t from 10 or less to 100 or more"

CLAIMS = (
    Claim(
        "bsc-fastest",
        "timeAll",
        "BSC is the fastest exact algorithm.",
        f"SC, SSS, naive, CP and CDXZ each / BSC ≥ 1; {_EXACT}.",
        _exact_order(*((other, "bsc") for other in TIME_ALL if other != "bsc")),
    ),
    Claim(
        "bsc-beats-sc",
        "timeAll",
        "BSC significantly outperforms SC.",
        f"SC / BSC ≥ 2; {_EXACT}.",
        _exact_order(("sc", "bsc"), least=2),
    ),
    Claim(
        "sss-slowest",
        "timeAll",
        "SSS is by far the slowest.",
        f"SSS / each of SC, BSC, naive, CP and CDXZ ≥ 2; {_EXACT}.",
        _exact_order(*(("sss", other) for other in TIME_ALL if other != "sss"), least=2),
    ),
    Claim(
        "naive-beats-sc",
        "timeAll",
        "The naive convolution outperforms SC.",
        f"SC / naive ≥ 1; {_EXACT}.",
        _exact_order(("sc", "naive")),
    ),
    Claim(
        "cp-beats-sc",
        "timeAll",
        "CP outperforms SC.",
        f"SC / CP ≥ 1; {_EXACT}.",
        _exact_order(("sc", "cp")),
    ),
    Claim(
        "cdxz-beats-sss",
        "timeAll",
        "CDXZ beats SSS.",
        f"SSS / CDXZ ≥ 1; {_EXACT}.",
        _exact_order(("sss", "cdxz")),
    ),
    Claim(
        "cdxz-near-sc",
        "timeAll",
        "CDXZ is a bit slower than SC.",
        f"CDXZ / SC from 1 to 3; {_EXACT}.",
        lambda rows: slower(_exact(rows), "cdxz", "sc", EXACT_N, 1, 3),
    ),
    Claim(
        "output-4n",
        "timeAll",
        "Range instances have roughly 4n output points.",
        f"Mean output size from 3.5n to 4.5n at the largest n; {_EXACT}.",
        lambda rows: findings.output_per_point(_exact(rows), EXACT_N, 3.5, 4.5),
    ),
    Claim(
        "cdxz-parameters-matter",
        "parameterChi",
        "The parameters of CDXZ heavily impact its performance.",
        f"The slowest / the fastest of at least {LEAST_SETTINGS} settings ≥ 2; {_EXACT}.",
        lambda rows: findings.parameters_matter(rows, EXACT_N, 2),
    ),
    Claim(
        "cdxz-parameters",
        "parameterChi",
        "Scale 25 with p = 2 is among the best settings of CDXZ.",
        f"Its time / that of the best of at least {LEAST_SETTINGS} settings ≤ 1.5; {_EXACT}.",
        lambda rows: findings.default_among_best(rows, EXACT_N, 1.5),
    ),
    Claim(
        "winners-differ",
        "approxRangeGen",
        "For each type of generated input, another approximation performs best.",
        f"BSC, CP and CDXZ are each the fastest on one of the three families; {_WEAK}.",
        lambda rows: findings.winners_differ(
            plain(rows, mode="weak", t=10), APPROXIMATIONS, APPROXIMATE_N
        ),
    ),
    Claim(
        "range-bsc-first",
        "approxRangeGen",
        "On range instances BSC is the fastest approximation.",
        f"CP / BSC ≥ 1 and CDXZ / BSC ≥ 1; {_WEAK}.",
        _order("range", ("cp", "bsc"), ("cdxz", "bsc")),
    ),
    Claim(
        "range-cdxz-second",
        "approxRangeGen",
        "On range instances CDXZ is second.",
        f"CDXZ / BSC ≥ 1 and CP / CDXZ ≥ 1; {_WEAK}.",
        _order("range", ("cdxz", "bsc"), ("cp", "cdxz")),
    ),
    Claim(
        "linear-cdxz-first",
        "approxNearLinear",
        "On near-linear instances CDXZ is the fastest approximation.",
        f"BSC / CDXZ ≥ 1 and CP / CDXZ ≥ 1; {_WEAK}.",
        _order("near-linear", ("bsc", "cdxz"), ("cp", "cdxz")),
    ),
    Claim(
        "curved-cp-first",
        "approxNearCurve",
        "On near-curved instances CP is the fastest approximation.",
        f"BSC / CP ≥ 1 and CDXZ / CP ≥ 1; {_WEAK}.",
        _order("near-curved", ("bsc", "cp"), ("cdxz", "cp")),
    ),
    Claim(
        "curved-cp-tenfold",
        "approxNearCurve",
        "On near-curved instances CP wins by at least an order of magnitude.",
        f"BSC / CP ≥ 10 and CDXZ / CP ≥ 10; {_WEAK}.",
        _order("near-curved", ("bsc", "cp"), ("cdxz", "cp"), least=10),
    ),
    Claim(
        "cp-prunes",
        "deltaNear",
        "On near-curved instances CP prunes up to 95% of the pairs.",
        f"The mean share reaches 95% at some n ≥ {EXACT_N:,}; exact or t = 10. To refute it "
        f"takes n = {LARGEST_N:,}, as the share grows with n.",
        lambda rows: findings.most_pruned(rows, EXACT_N, LARGEST_N, 0.95),
    ),
    Claim(
        "thousandfold",
        "headline",
        "With a million points, allowing Δ = 20 saves up to three orders of magnitude "
        "(introduction).",
        "Exact BSC / the fastest approximation measured ≥ 1,000 on one of the three generated "
        f"families; t = 10, n = {LARGEST_N:,}. To refute it takes all three.",
        lambda rows: findings.approximation_gain(rows, LARGEST_N, 1000),
    ),
)

ROUTE_CLAIMS = (
    Claim(
        "routes-bsc-first",
        "approxRealScaling",
        "On routes BSC is the fastest approximation.",
        f"CP / BSC ≥ 1 and CDXZ / BSC ≥ 1, as geometric means over t; {_ROUTES}.",
        lambda rows: all_of(*(slower_on_routes(rows, slow, "bsc") for slow in ("cp", "cdxz"))),
    ),
    Claim(
        "routes-cp-close",
        "approxRealScaling",
        "On routes CP is a close second.",
        f"CP / BSC from 1 to 2 and CDXZ / CP ≥ 1, as geometric means over t; {_ROUTES}.",
        lambda rows: all_of(
            slower_on_routes(rows, "cp", "bsc", 1, 2), slower_on_routes(rows, "cdxz", "cp")
        ),
    ),
    Claim(
        "routes-tenfold",
        "approxRealScaling",
        "On routes BSC and CP improve on exact computation by over an order of magnitude.",
        f"Exact BSC / each strong approximation ≥ 10 at its best t; {_ROUTES}.",
        lambda rows: all_of(*(findings.gain_on_routes(rows, algo, 10) for algo in ("bsc", "cp"))),
    ),
    Claim(
        "routes-below-bound",
        "approxRealScaling",
        "On routes the Δ of BSC and CP stays well below 2t.",
        "Mean Δ ≤ 80% of 2t at every t ≤ 10 (the paper's own examples reach 76%); "
        f"strong, at least {LEAST_ROUTES} routes.",
        lambda rows: all_of(*(findings.below_bound(rows, algo, 0.8) for algo in ("bsc", "cp"))),
    ),
    Claim(
        "routes-time-falls",
        "approxVaryT",
        "On routes a larger t reduces the running time.",
        f"Strong CP at the smallest t / at the largest ≥ 1; {_ROUTES}.",
        findings.faster_with_t,
    ),
    Claim(
        "routes-output-shrinks",
        "approxOutputSize",
        "On routes the output shrinks as Δ grows.",
        "With the values of t in order of mean Δ, the mean share of the exact output never "
        f"rises and ends lower; strong CP, {_ROUTES}.",
        findings.output_shrinks,
    ),
)


def judge(rows: Rows) -> list[Verdict]:
    """The verdict on every claim, in the order of the tables above."""
    generated = where(rows[rows["n"] > 0], algo=PAPERS)
    verdicts = [_verdict(claim, generated) for claim in CLAIMS]
    routes = plain(rows, family="route", algo=PAPERS)
    networks = [
        (wording.routes(network, group["key"].nunique()), group)
        for network, group in split(routes, "network")
    ]
    for network, group in networks or [("", routes)]:
        verdicts += [_verdict(claim, group, network) for claim in ROUTE_CLAIMS]
    return verdicts


def _verdict(claim: Claim, rows: Rows, network: str = "") -> Verdict:
    finding = claim.judge(rows)
    return Verdict(claim, VERDICTS[finding.holds], finding.text, network)


def tally(verdicts: list[Verdict]) -> str:
    """How many verdicts there are of each kind."""
    outcomes = [verdict.outcome for verdict in verdicts]
    return ", ".join(f"{outcomes.count(outcome)} {outcome}" for outcome in VERDICTS.values())
