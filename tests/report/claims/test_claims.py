import pytest
from made_up_results import like_the_paper, planned_by, prepared, routes, row, thrice

from paretobench.report.claims import rules
from paretobench.report.claims.rules import CLAIMS, ROUTE_CLAIMS
from paretobench.report.claims.verdicts import judge
from paretobench.report.rows.filters import without_examples

YES, NO, CLOSE, UNKNOWN = "reproduced", "not reproduced", "too close to call", "not measured"
DEPENDS = "depends on the reading"


@pytest.fixture
def verdicts(tmp_path):
    return lambda rows: {v.claim.name: v for v in judge(prepared(tmp_path, rows))}


@pytest.fixture
def verdict(verdicts, monkeypatch):
    """The verdict on one claim about generated instances, with each row on three instances."""

    def only(name, rows, *, as_given=False):
        monkeypatch.setattr(rules, "CLAIMS", [claim for claim in CLAIMS if claim.name == name])
        monkeypatch.setattr(rules, "ROUTE_CLAIMS", [])
        return verdicts(rows if as_given else thrice(rows))[name]

    return only


def test_rows_like_the_papers_reproduce_every_claim(verdicts):
    found = verdicts(like_the_paper())
    assert len(found) == len(CLAIMS) + len(ROUTE_CLAIMS)
    assert {verdict.outcome for verdict in found.values()} == {YES}


@pytest.mark.parametrize("config", ["standard", "paper"])
def test_the_large_configs_have_the_rows_for_every_claim(tmp_path, config):
    found = judge(without_examples(prepared(tmp_path, planned_by(config))))
    assert [verdict.claim for verdict in found] == [*CLAIMS, *ROUTE_CLAIMS]
    (linear,) = [each for each in found if each.claim.name == "linear-cdxz-first"]
    assert [sweep.constant for sweep in linear.sweeps] == ["noise", "perturbed"]
    assert [verdict.claim.name for verdict in found if verdict.outcome == UNKNOWN] == []


def test_one_winner_of_two_families_refutes_that_winners_differ(verdict):
    def race(family, *ranking):
        return [row(algo, 1 + at, family=family, t=10, n=10**6) for at, algo in enumerate(ranking)]

    first = race("range", "bsc", "cp", "cdxz")
    for winner, second, outcome in (("bsc", "cp", NO), ("cp", "bsc", UNKNOWN)):
        rows = first + race("near-linear", winner, second, "cdxz")
        assert verdict("winners-differ", rows).outcome == outcome


def test_opposite_rows_reproduce_no_claim(verdicts):
    rows = like_the_paper()
    for each in rows:
        each |= {"seconds": 1 / each["seconds"], "output_size": 7, "pruned_ratio": 0.9}
        each["delta"] *= 1.9
    found = verdicts(rows)
    assert found.pop("thousandfold").outcome == UNKNOWN  # range has no exact rows of that size
    symmetric = found.pop("cdxz-parameters-matter")  # its slowest and fastest only change places
    assert symmetric.outcome == YES
    assert {verdict.outcome for verdict in found.values()} == {NO}


def test_small_sizes_and_few_routes_decide_nothing(verdicts):
    rows = [each | {"n": each["n"] // 200} for each in like_the_paper() if each["n"]]
    found = verdicts(rows + routes(count=99))
    assert {verdict.outcome for verdict in found.values()} == {UNKNOWN}
    assert (
        found["naive-beats-sc"].measured
        == "SC / naive = 2.67 (2.54 to 2.8) at n = 500, which is too small"
    )


@pytest.mark.parametrize(
    ("n", "outcome"), [(9_999, UNKNOWN), (10_000, UNKNOWN), (100_000, YES), (10**6, UNKNOWN)]
)
def test_the_papers_n_decides_and_others_stand_beside_it(verdict, n, outcome):
    found = verdict("naive-beats-sc", [row("sc", 2, n=n), row("naive", 1, n=n)])
    assert found.outcome == outcome
    assert [each.outcome for _, each in found.beside] == [YES] * (n in (10_000, 10**6))


@pytest.mark.parametrize(
    ("sc", "naive", "outcome"),
    [
        ((60, "timeout"), (10, "ok"), YES),
        ((5, "timeout"), (10, "ok"), UNKNOWN),
        ((10, "ok"), (60, "timeout"), NO),
        ((10, "ok"), (5, "timeout"), UNKNOWN),
        ((60, "timeout"), (5, "timeout"), UNKNOWN),
        ((0, "skipped"), (10, "ok"), UNKNOWN),
        ((0, "memory"), (10, "ok"), UNKNOWN),
    ],
)
def test_a_time_out_is_a_lower_bound_and_nothing_else_is(verdict, sc, naive, outcome):
    rows = [row("sc", sc[0], status=sc[1]), row("naive", naive[0], status=naive[1])]
    assert verdict("naive-beats-sc", rows).outcome == outcome


def test_where_time_outs_leave_it_open_a_smaller_size_is_only_shown(verdict):
    rows = [row("sc", 1, n=10_000), row("naive", 2, n=10_000)]
    rows += [row("sc", 9, n=20_000), row("naive", 3, n=20_000)]
    rows += [row(algo, 60, status="timeout") for algo in ("sc", "naive")]
    found = verdict("naive-beats-sc", rows)
    assert found.outcome == UNKNOWN
    assert found.lines() == [
        "not decided at n = 100,000",
        "Beside it, at another n: holds. SC / naive = 3 (2.86 to 3.15) at n = 20,000",
    ]


def test_only_shared_instances_are_compared(verdict):
    rows = [row("sc", 2), row("naive", 1), row("naive", 100, number=1)]
    assert verdict("naive-beats-sc", rows).measured == "SC / naive = 2 (1.9 to 2.1) at n = 100,000"
    assert verdict("naive-beats-sc", [rows[0], rows[2]]).outcome == UNKNOWN


def test_a_wrong_result_discredits_its_setting(verdict):
    rows = [row("sc", 2), row("naive", 1), row("naive", 1, n=50, status="wrong")]
    found = verdict("naive-beats-sc", rows)
    assert (found.outcome, found.measured) == (UNKNOWN, "wrong results from naive exact")


def test_our_algorithms_variants_and_other_parameters_do_not_count(verdicts):
    extras = [row(algo, 1e-9, n=10**6, t=10) for algo in ("auto", "mine")]
    extras += [row("auto", 1e-9), row("cp", 1e-9, inner="band"), row("sc", 1e-9, variant="real")]
    corners = {"terms": "corners", "scale": 25, "prime": 2}
    extras += thrice([row("cdxz", 1e-9, n=n, **corners) for n in (20_000, 100_000)])
    extras += [row("cdxz", 1e-9, alpha=0.2, scale=25, prime=2)]
    assert verdicts(like_the_paper() + extras) == verdicts(like_the_paper())


def test_a_missing_rival_cannot_confirm_but_another_can_refute(verdict):
    assert verdict("bsc-fastest", [row("bsc", 1), row("sc", 2)]).outcome == UNKNOWN
    assert verdict("bsc-fastest", [row("bsc", 3), row("sc", 2)]).outcome == NO


def test_a_bit_slower_cannot_rest_on_a_time_out(verdict):
    for limit, outcome in ((2, UNKNOWN), (4, NO)):
        rows = [row("sc", 1), row("cdxz", limit, status="timeout")]
        assert verdict("cdxz-near-sc", rows).outcome == outcome


@pytest.mark.parametrize(
    ("n", "share", "outcome"), [(10**4, 0.951, YES), (10**5, 0.94, UNKNOWN), (10**6, 0.94, NO)]
)
def test_too_little_pruning_refutes_only_at_the_largest_n(verdict, n, share, outcome):
    rows = [row("cp", family="near-curved", n=n, pruned_ratio=share)]
    assert verdict("cp-prunes", rows).outcome == outcome


def test_the_saving_is_measured_against_the_earlier_exact_algorithms(verdict):
    def family(name, sc, status="ok"):
        large = {"family": name, "n": 10**6}
        exact = [row("sss", 900, status="timeout", **large), row("sc", sc, status=status, **large)]
        weak = {"cp": 0.1, "bsc": 9, "naive": 1e-6}  # the paper does not approximate with naive
        return [
            *exact,
            row("cp", 3, **large),
            *(row(*each, t=10, **large) for each in weak.items()),
        ]

    two = family("range", 6) + family("near-linear", 6)
    refuted = verdict("thousandfold", two + family("near-curved", 6))
    assert refuted.outcome == NO
    assert refuted.lines()[0].endswith(
        "near-curved: exact SC / approximate CP = 60 (57.1 to 63); "
        "near-curved: exact SSS / approximate CP ≥ 9,000 (time-out, at least 8,571)"
    )
    assert refuted.lines()[1].startswith("against the same algorithm: not reproduced.")
    assert refuted.lines()[1].endswith("exact CP / approximate CP = 30 (28.6 to 31.5)")
    both = [each | {"seconds": 120} if each["t"] is None else each for each in family("range", 0)]
    assert verdict("thousandfold", both).outcome == YES
    for third, outcome in (
        ((120,), DEPENDS),
        ((120, "timeout"), DEPENDS),
        ((100,), CLOSE),
        ((6, "timeout"), UNKNOWN),
        ((6, "skipped"), UNKNOWN),
    ):
        assert verdict("thousandfold", two + family("near-curved", *third)).outcome == outcome


@pytest.mark.parametrize(
    ("sc", "factors", "outcome"),
    [
        (0.974, (1, 1, 1), CLOSE),
        (1.04, (1, 1, 1), CLOSE),
        (1.06, (1, 1, 1), YES),
        (0.94, (1, 1, 1), NO),
        (1.3, (0.8, 1, 1.2), CLOSE),
        (2, (0.8, 1, 1.2), YES),
    ],
)
def test_a_threshold_inside_the_interval_is_too_close_to_call(verdict, sc, factors, outcome):
    rows = thrice([row("sc", sc)], factors) + thrice([row("naive", 1)])
    assert verdict("naive-beats-sc", rows, as_given=True).outcome == outcome


def test_a_drift_that_both_share_widens_no_interval(verdict):
    rows = thrice([row("sc", 1.1), row("naive", 1)], (1, 1.5, 3))
    assert verdict("naive-beats-sc", rows, as_given=True).outcome == YES


@pytest.mark.parametrize(
    ("sc", "naive", "outcome", "words"),
    [
        (100, 10, UNKNOWN, "10 (only 1 instance)"),
        (300, 30, YES, "10 (6.67 to 15, one long call)"),
        (300, 250, CLOSE, "1.2 (0.8 to 1.8, one long call)"),
    ],
)
def test_only_a_call_of_minutes_stands_alone(verdict, sc, naive, outcome, words):
    found = verdict("naive-beats-sc", [row("sc", sc), row("naive", naive)], as_given=True)
    assert (found.outcome, found.measured) == (outcome, f"SC / naive = {words} at n = 100,000")


def test_a_close_call_does_not_fall_back_on_a_smaller_size(verdict):
    rows = [row("sc", 9, n=10_000), row("naive", 1, n=10_000), row("sc", 1), row("naive", 1)]
    assert verdict("naive-beats-sc", rows).outcome == CLOSE


def test_a_sweep_says_where_a_verdict_holds_and_leaves_it_alone(verdict):
    rows = []
    for variant, cdxz in {"": 1, "noise=32": 1.5, "noise=512": 2, "noise=10000": 5}.items():
        times = {"bsc": 2, "cp": 3, "cdxz": cdxz}
        linear = {"family": "near-linear", "t": 10, "variant": variant, "n": 10**6}
        rows += [row(algo, time, **linear) for algo, time in times.items()]
    found = verdict("linear-cdxz-first", rows)
    assert found.outcome == YES
    assert list(map(str, found.sweeps)) == [
        "Varying noise (default 2) at n = 1,000,000: holds from 2 to 32, too close to call at "
        "512, fails at 10,000"
    ]


def test_a_timed_out_parameter_may_hide_the_best(verdict):
    sweep = [row("cdxz", 10, scale=scale, n=20_000) for scale in (10, 25, 50, 100, 200)]
    for limit, outcome in ((60, YES), (9, YES), (1, UNKNOWN)):
        rows = [*sweep, row("cdxz", limit, scale=5, n=20_000, status="timeout")]
        assert verdict("cdxz-parameters", rows).outcome == outcome


@pytest.mark.parametrize(
    ("seconds", "status", "outcome"),
    [
        (22, "ok", YES),
        (20, "ok", CLOSE),
        (19, "ok", NO),
        (22, "timeout", YES),
        (19, "timeout", UNKNOWN),
    ],
)
def test_parameters_matter_from_a_factor_of_two(verdict, seconds, status, outcome):
    rows = [row("cdxz", 10, scale=scale, n=20_000) for scale in (10, 25, 50, 100, 200)]
    rows.append(row("cdxz", seconds, scale=5, n=20_000, status=status))
    assert verdict("cdxz-parameters-matter", rows).outcome == outcome


@pytest.mark.parametrize(
    ("holds", "fails", "outcome"),
    [
        ("synthetic (1000000 nodes)", "real: Andorra", DEPENDS),
        ("real: Andorra", "synthetic (1000000 nodes)", DEPENDS),
        ("real: Atlantis", "real: Andorra", YES),
        ("real: Atlantis", "synthetic (1000000 nodes)", YES),
        ("synthetic (1000000 nodes)", "synthetic (2000000 nodes)", NO),
        ("synthetic (9 nodes)", "real: Andorra", UNKNOWN),
    ],
)
def test_routes_are_judged_on_the_networks_most_like_the_papers(verdicts, holds, fails, outcome):
    found = verdicts(routes(network=holds) + routes(network=fails, cp=0.5))["routes-bsc-first"]
    assert found.outcome == outcome
    assert {name: each.outcome for name, each in found.cases + found.beside} == {
        f"{holds}, 100 routes": YES,
        f"{fails}, 100 routes": NO,
    }


def test_a_time_that_rises_at_one_step_does_not_fall_with_t(verdicts):
    rows = [each | {"seconds": 0.4} if each["t"] == 25 else each for each in routes()]
    assert verdicts(rows)["routes-time-falls"].outcome == NO


def test_an_example_at_another_t_does_not_shrink_the_routes(verdicts):
    route = {"family": "route", "n": 0, "network": "real: Atlantis", "mode": "strong", "t": 7}
    example = [row("bsc", 99, **route), row("cp", 1e-6, delta=14, **route)]
    assert verdicts(routes() + example) == verdicts(routes())
