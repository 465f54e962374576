"""The paper's claims, each with the rule that decides it. Only its own algorithms count."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from paretobench.report.claims import generated, routes
from paretobench.report.claims.findings import Finding, every
from paretobench.report.claims.generated import LEAST_SETTINGS
from paretobench.report.claims.routes import LEAST_ROUTES
from paretobench.report.rows.experiments import CURVED, EXACT, LINEAR, RANGE, Scaling
from paretobench.report.rows.query import Rows
from paretobench.report.wording import algorithm

Judge = Callable[[Rows, int], Finding]
"""Takes the rows, and the least n that may decide."""


class Sizes(NamedTuple):
    """The largest n of the paper's experiment, which decides, and the least that is shown."""

    paper: int
    least: int


EXACT_N = Sizes(100_000, 10_000)
SWEEP_N = Sizes(20_000, 10_000)
WEAK_N = Sizes(1_000_000, 100_000)
PAPERS_NODES = 900_000
"""The paper's road network has a million nodes. A network counts as like it from this size."""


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
    sizes: Sizes = EXACT_N
    family: str = "range"
    """The family whose constants could turn the verdict, or "" if the claim spans several."""
    readings: Readings | None = None


_EXACT = f"exact, range, n = {EXACT_N.paper:,}"
_SWEEP = f"exact, range, n = {SWEEP_N.paper:,}"
_WEAK = f"weak, t = 10, n = {WEAK_N.paper:,}"
_ROUTES = f"at least {LEAST_ROUTES} routes, t from 10 or less to 100 or more"


def _order(
    name: str,
    statement: str,
    experiment: Scaling,
    *pairs: tuple[str, str],
    least: float = 1,
    rule: str = "",
) -> Claim:
    """The claim that in each pair, the first algorithm is `least` times slower than the second."""

    def judge(rows: Rows, n: int) -> Finding:
        rows = experiment.rows(rows)
        return every(*(generated.slower(rows, slow, fast, n, least) for slow, fast in pairs))

    rule = rule or " and ".join(f"{algorithm(a)} / {algorithm(b)} ≥ {least}" for a, b in pairs)
    sizes, conditions = (EXACT_N, _EXACT) if experiment is EXACT else (WEAK_N, _WEAK)
    return Claim(
        name,
        experiment.figure,
        statement,
        f"{rule}; {conditions}.",
        judge,
        sizes,
        experiment.family,
    )


CLAIMS = (
    _order(
        "bsc-fastest",
        "BSC is the fastest exact algorithm.",
        EXACT,
        *((other, "bsc") for other in EXACT.algos if other != "bsc"),
        rule="SC, SSS, naive, CP and CDXZ each / BSC ≥ 1",
    ),
    _order("bsc-beats-sc", "BSC significantly outperforms SC.", EXACT, ("sc", "bsc"), least=2),
    _order(
        "sss-slowest",
        "SSS is by far the slowest.",
        EXACT,
        *(("sss", other) for other in EXACT.algos if other != "sss"),
        least=2,
        rule="SSS / each of SC, BSC, naive, CP and CDXZ ≥ 2",
    ),
    _order("naive-beats-sc", "The naive convolution outperforms SC.", EXACT, ("sc", "naive")),
    _order("cp-beats-sc", "CP outperforms SC.", EXACT, ("sc", "cp")),
    _order("cdxz-beats-sss", "CDXZ beats SSS.", EXACT, ("sss", "cdxz")),
    Claim(
        "cdxz-near-sc",
        "timeAll",
        "CDXZ is a bit slower than SC.",
        f"CDXZ / SC from 1 to 3; {_EXACT}.",
        lambda rows, n: generated.slower(EXACT.rows(rows), "cdxz", "sc", n, 1, 3),
    ),
    Claim(
        "output-4n",
        "timeAll",
        "Range instances have roughly 4n output points.",
        f"Mean output size from 3.5n to 4.5n; {_EXACT}.",
        lambda rows, n: generated.output_per_point(rows, n, 3.5, 4.5),
    ),
    Claim(
        "cdxz-parameters-matter",
        "parameterChi",
        "The parameters of CDXZ heavily impact its performance.",
        f"The slowest / the fastest of at least {LEAST_SETTINGS} settings ≥ 2; {_SWEEP}.",
        lambda rows, n: generated.parameters_matter(rows, n, 2),
        SWEEP_N,
    ),
    Claim(
        "cdxz-parameters",
        "parameterChi",
        "Scale 25 with p = 2 is among the best settings of CDXZ.",
        f"Its time / that of the best of at least {LEAST_SETTINGS} settings ≤ 1.5; {_SWEEP}.",
        lambda rows, n: generated.default_among_best(rows, n, 1.5),
        SWEEP_N,
    ),
    Claim(
        "winners-differ",
        "approxRangeGen",
        "For each type of generated input, another approximation performs best.",
        f"BSC, CP and CDXZ are each the fastest on one of the three families; {_WEAK}.",
        generated.winners_differ,
        WEAK_N,
        family="",
    ),
    _order(
        "range-bsc-first",
        "On range instances BSC is the fastest approximation.",
        RANGE,
        ("cp", "bsc"),
        ("cdxz", "bsc"),
    ),
    _order(
        "range-cdxz-second",
        "On range instances CDXZ is second.",
        RANGE,
        ("cdxz", "bsc"),
        ("cp", "cdxz"),
    ),
    _order(
        "linear-cdxz-first",
        "On near-linear instances CDXZ is the fastest approximation.",
        LINEAR,
        ("bsc", "cdxz"),
        ("cp", "cdxz"),
    ),
    _order(
        "curved-cp-first",
        "On near-curved instances CP is the fastest approximation.",
        CURVED,
        ("bsc", "cp"),
        ("cdxz", "cp"),
    ),
    _order(
        "curved-cp-tenfold",
        "On near-curved instances CP wins by at least an order of magnitude.",
        CURVED,
        ("bsc", "cp"),
        ("cdxz", "cp"),
        least=10,
    ),
    Claim(
        "cp-prunes",
        "deltaNear",
        "On near-curved instances CP prunes up to 95% of the pairs.",
        f"The mean share reaches 95% at some n from {EXACT_N.least:,}; exact or t = 10. To refute "
        f"it takes n = {WEAK_N.paper:,}, as the share grows with n.",
        lambda rows, _: generated.most_pruned(rows, EXACT_N.least, WEAK_N.paper, 0.95),
        WEAK_N,
        family="near-curved",
    ),
    Claim(
        "thousandfold",
        "headline",
        "With a million points, allowing Δ = 20 saves up to three orders of magnitude.",
        "Exact / the fastest of BSC, CP and CDXZ ≥ 1,000 on one of the three families; "
        f"{_WEAK}. Exact is each of the earlier algorithms SC and SSS, or else the same algorithm. "
        "To refute the first takes all three families.",
        lambda rows, _: generated.gain_over_earlier(rows, WEAK_N.paper, 1000),
        WEAK_N,
        family="",
        readings=Readings(
            "against SC and SSS",
            "against the same algorithm",
            lambda rows, _: generated.gain_over_itself(rows, WEAK_N.paper, 1000),
        ),
    ),
)

ROUTE_CLAIMS = (
    Claim(
        "routes-bsc-first",
        "approxRealScaling",
        "On routes BSC is the fastest approximation.",
        f"CP / BSC ≥ 1 and CDXZ / BSC ≥ 1, as geometric means over t; {_ROUTES}.",
        lambda rows, _: every(*(routes.slower(rows, slow, "bsc") for slow in ("cp", "cdxz"))),
    ),
    Claim(
        "routes-cp-close",
        "approxRealScaling",
        "On routes CP is a close second.",
        f"CP / BSC from 1 to 2 and CDXZ / CP ≥ 1, as geometric means over t; {_ROUTES}.",
        lambda rows, _: every(
            routes.slower(rows, "cp", "bsc", 1, 2), routes.slower(rows, "cdxz", "cp")
        ),
    ),
    Claim(
        "routes-tenfold",
        "approxRealScaling",
        "On routes BSC and CP improve on exact computation by over an order of magnitude.",
        f"Exact BSC / strong BSC and CP each ≥ 10 at some t; {_ROUTES}.",
        lambda rows, _: every(*(routes.gain(rows, algo, 10) for algo in ("bsc", "cp"))),
    ),
    Claim(
        "routes-below-bound",
        "approxRealScaling",
        "On routes the Δ of BSC and CP stays well below 2t.",
        "Mean Δ ≤ 80% of 2t at every t ≤ 10 (the paper's own examples reach 76%); "
        f"strong, at least {LEAST_ROUTES} routes.",
        lambda rows, _: every(*(routes.below_bound(rows, algo, 0.8) for algo in ("bsc", "cp"))),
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
