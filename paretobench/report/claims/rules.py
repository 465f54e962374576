"""The paper's claims, each with the rule that decides it. Only its own algorithms count."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from paretobench.report.claims import generated, routes
from paretobench.report.claims.findings import Finding, all_of
from paretobench.report.claims.generated import (
    LEAST_SETTINGS,
    TIME_ALL,
    exact_rows,
    slower,
    weak_rows,
)
from paretobench.report.claims.routes import LEAST_ROUTES
from paretobench.report.rows import Rows

Judge = Callable[[Rows, int], Finding]
"""Takes the rows, and the least n that may decide."""


class Sizes(NamedTuple):
    """The largest n of the paper's experiment, which decides, and the least that is shown."""

    paper: int
    least: int


EXACT, SWEEP, APPROXIMATE = Sizes(100_000, 10_000), Sizes(20_000, 10_000), Sizes(1_000_000, 100_000)
PAPERS_NODES = 900_000
"""The paper's road network has a million nodes. One of so many or more is like it."""


class Readings(NamedTuple):
    """The names of two defensible readings of a claim, and the judge of the second."""

    first: str
    second: str
    judge: Judge


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, the label of its figure, and how it is judged."""

    name: str
    figure: str
    statement: str
    rule: str
    judge: Judge
    sizes: Sizes = EXACT
    family: str = "range"
    """The one whose constants could turn the verdict, or "" if the claim spans several."""
    readings: Readings | None = None


def _order(family: str, *pairs: tuple[str, str], least: float = 1) -> Judge:
    """A judge of pairs (slow, fast) of weak approximations at t = 10."""

    def judge(rows: Rows, n: int) -> Finding:
        rows = weak_rows(rows, family)
        return all_of(*(slower(rows, slow, fast, n, least) for slow, fast in pairs))

    return judge


def _exact_order(*pairs: tuple[str, str], least: float = 1) -> Judge:
    """A judge of pairs (slow, fast) of exact algorithms on range instances."""

    def judge(rows: Rows, n: int) -> Finding:
        rows = exact_rows(rows)
        return all_of(*(slower(rows, slow, fast, n, least) for slow, fast in pairs))

    return judge


_EXACT = f"exact, range, n = {EXACT.paper:,}"
_SWEEP = f"exact, range, n = {SWEEP.paper:,}"
_WEAK = f"weak, t = 10, n = {APPROXIMATE.paper:,}"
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
        lambda rows, n: slower(exact_rows(rows), "cdxz", "sc", n, 1, 3),
    ),
    Claim(
        "output-4n",
        "timeAll",
        "Range instances have roughly 4n output points.",
        f"Mean output size from 3.5n to 4.5n; {_EXACT}.",
        lambda rows, n: generated.output_per_point(exact_rows(rows), n, 3.5, 4.5),
    ),
    Claim(
        "cdxz-parameters-matter",
        "parameterChi",
        "The parameters of CDXZ heavily impact its performance.",
        f"The slowest / the fastest of at least {LEAST_SETTINGS} settings ≥ 2; {_SWEEP}.",
        lambda rows, n: generated.parameters_matter(rows, n, 2),
        SWEEP,
    ),
    Claim(
        "cdxz-parameters",
        "parameterChi",
        "Scale 25 with p = 2 is among the best settings of CDXZ.",
        f"Its time / that of the best of at least {LEAST_SETTINGS} settings ≤ 1.5; {_SWEEP}.",
        lambda rows, n: generated.default_among_best(rows, n, 1.5),
        SWEEP,
    ),
    Claim(
        "winners-differ",
        "approxRangeGen",
        "For each type of generated input, another approximation performs best.",
        f"BSC, CP and CDXZ are each the fastest on one of the three families; {_WEAK}.",
        generated.winners_differ,
        APPROXIMATE,
        family="",
    ),
    Claim(
        "range-bsc-first",
        "approxRangeGen",
        "On range instances BSC is the fastest approximation.",
        f"CP / BSC ≥ 1 and CDXZ / BSC ≥ 1; {_WEAK}.",
        _order("range", ("cp", "bsc"), ("cdxz", "bsc")),
        APPROXIMATE,
    ),
    Claim(
        "range-cdxz-second",
        "approxRangeGen",
        "On range instances CDXZ is second.",
        f"CDXZ / BSC ≥ 1 and CP / CDXZ ≥ 1; {_WEAK}.",
        _order("range", ("cdxz", "bsc"), ("cp", "cdxz")),
        APPROXIMATE,
    ),
    Claim(
        "linear-cdxz-first",
        "approxNearLinear",
        "On near-linear instances CDXZ is the fastest approximation.",
        f"BSC / CDXZ ≥ 1 and CP / CDXZ ≥ 1; {_WEAK}.",
        _order("near-linear", ("bsc", "cdxz"), ("cp", "cdxz")),
        APPROXIMATE,
        family="near-linear",
    ),
    Claim(
        "curved-cp-first",
        "approxNearCurve",
        "On near-curved instances CP is the fastest approximation.",
        f"BSC / CP ≥ 1 and CDXZ / CP ≥ 1; {_WEAK}.",
        _order("near-curved", ("bsc", "cp"), ("cdxz", "cp")),
        APPROXIMATE,
        family="near-curved",
    ),
    Claim(
        "curved-cp-tenfold",
        "approxNearCurve",
        "On near-curved instances CP wins by at least an order of magnitude.",
        f"BSC / CP ≥ 10 and CDXZ / CP ≥ 10; {_WEAK}.",
        _order("near-curved", ("bsc", "cp"), ("cdxz", "cp"), least=10),
        APPROXIMATE,
        family="near-curved",
    ),
    Claim(
        "cp-prunes",
        "deltaNear",
        "On near-curved instances CP prunes up to 95% of the pairs.",
        f"The mean share reaches 95% at some n from {EXACT.least:,}; exact or t = 10. To refute it "
        f"takes n = {APPROXIMATE.paper:,}, as the share grows with n.",
        lambda rows, _: generated.most_pruned(rows, EXACT.least, APPROXIMATE.paper, 0.95),
        APPROXIMATE,
        family="near-curved",
    ),
    Claim(
        "thousandfold",
        "headline",
        "With a million points, allowing Δ = 20 saves up to three orders of magnitude.",
        "Exact / the fastest of BSC, CP and CDXZ ≥ 1,000 on one of the three families; "
        f"{_WEAK}. Exact is each of the earlier algorithms SC and SSS, or else the same algorithm. "
        "To refute the first takes all three families.",
        lambda rows, _: generated.gain_over_earlier(rows, APPROXIMATE.paper, 1000),
        APPROXIMATE,
        family="",
        readings=Readings(
            "against SC and SSS",
            "against the same algorithm",
            lambda rows, _: generated.gain_over_itself(rows, APPROXIMATE.paper, 1000),
        ),
    ),
)

ROUTE_CLAIMS = (
    Claim(
        "routes-bsc-first",
        "approxRealScaling",
        "On routes BSC is the fastest approximation.",
        f"CP / BSC ≥ 1 and CDXZ / BSC ≥ 1, as geometric means over t; {_ROUTES}.",
        lambda rows, _: all_of(*(routes.slower(rows, slow, "bsc") for slow in ("cp", "cdxz"))),
    ),
    Claim(
        "routes-cp-close",
        "approxRealScaling",
        "On routes CP is a close second.",
        f"CP / BSC from 1 to 2 and CDXZ / CP ≥ 1, as geometric means over t; {_ROUTES}.",
        lambda rows, _: all_of(
            routes.slower(rows, "cp", "bsc", 1, 2), routes.slower(rows, "cdxz", "cp")
        ),
    ),
    Claim(
        "routes-tenfold",
        "approxRealScaling",
        "On routes BSC and CP improve on exact computation by over an order of magnitude.",
        f"Exact BSC / strong BSC and CP each ≥ 10 at some t; {_ROUTES}.",
        lambda rows, _: all_of(*(routes.gain(rows, algo, 10) for algo in ("bsc", "cp"))),
    ),
    Claim(
        "routes-below-bound",
        "approxRealScaling",
        "On routes the Δ of BSC and CP stays well below 2t.",
        "Mean Δ ≤ 80% of 2t at every t ≤ 10 (the paper's own examples reach 76%); "
        f"strong, at least {LEAST_ROUTES} routes.",
        lambda rows, _: all_of(*(routes.below_bound(rows, algo, 0.8) for algo in ("bsc", "cp"))),
    ),
    Claim(
        "routes-time-falls",
        "approxVaryT",
        "On routes a larger t reduces the running time.",
        f"Strong CP at the smallest t / at the largest ≥ 1, and no step up in t is clearly slower; "
        f"{_ROUTES}.",
        lambda rows, _: routes.faster_with_t(rows),
    ),
    Claim(
        "routes-output-shrinks",
        "approxOutputSize",
        "On routes the output shrinks as Δ grows.",
        "With the values of t in order of mean Δ, the mean share of the exact output never "
        f"rises and ends lower; strong CP, {_ROUTES}.",
        lambda rows, _: routes.output_shrinks(rows),
    ),
)
