import pytest
from made_up_results import like_the_paper, prepared, routes, row

from paretobench.report.claims import CLAIMS, ROUTE_CLAIMS, judge

YES, NO, UNKNOWN = "reproduced", "not reproduced", "not measured"


@pytest.fixture
def verdicts(tmp_path):
    return lambda rows: {v.claim.name: v for v in judge(prepared(tmp_path, rows))}


def naive_against_sc(verdicts, rows):
    return verdicts(rows)["naive-beats-sc"]


def test_rows_like_the_papers_reproduce_every_claim(verdicts):
    found = verdicts(like_the_paper())
    assert len(found) == len(CLAIMS) + len(ROUTE_CLAIMS)
    assert {verdict.outcome for verdict in found.values()} == {YES}


def test_opposite_rows_reproduce_no_claim(verdicts):
    rows = like_the_paper()
    for each in rows:
        each |= {"seconds": 1 / each["seconds"], "output_size": 7, "pruned_ratio": 0.9}
        each["delta"] *= 1.9
    assert {verdict.outcome for verdict in verdicts(rows).values()} == {NO}


def test_small_sizes_and_few_routes_decide_nothing(verdicts):
    rows = [each | {"n": each["n"] // 200} for each in like_the_paper() if each["n"]]
    found = verdicts(rows + routes(count=99))
    assert {verdict.outcome for verdict in found.values()} == {UNKNOWN}
    assert found["naive-beats-sc"].measured == "SC / naive = 2.67 at n = 500, which is too small"


@pytest.mark.parametrize(("n", "outcome"), [(9_999, UNKNOWN), (10_000, YES)])
def test_the_least_n(verdicts, n, outcome):
    assert naive_against_sc(verdicts, [row("sc", 2, n=n), row("naive", 1, n=n)]).outcome == outcome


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
def test_a_time_out_is_a_lower_bound_and_nothing_else_is(verdicts, sc, naive, outcome):
    rows = [row("sc", sc[0], status=sc[1]), row("naive", naive[0], status=naive[1])]
    assert naive_against_sc(verdicts, rows).outcome == outcome


def test_the_largest_decided_size_counts(verdicts):
    rows = [row("sc", 1, n=10_000), row("naive", 2, n=10_000)]
    rows += [row("sc", 9, n=20_000), row("naive", 3, n=20_000)]
    rows += [row(algo, 60, status="timeout") for algo in ("sc", "naive")]
    verdict = naive_against_sc(verdicts, rows)
    assert (verdict.outcome, verdict.measured) == (YES, "SC / naive = 3 at n = 20,000")


def test_only_shared_instances_are_compared(verdicts):
    rows = [row("sc", 2), row("naive", 1), row("naive", 100, number=1)]
    assert naive_against_sc(verdicts, rows).measured == "SC / naive = 2 at n = 100,000"
    assert naive_against_sc(verdicts, [rows[0], rows[2]]).outcome == UNKNOWN


def test_a_wrong_result_discredits_its_setting(verdicts):
    rows = [row("sc", 2), row("naive", 1), row("naive", 1, n=50, status="wrong")]
    verdict = naive_against_sc(verdicts, rows)
    assert (verdict.outcome, verdict.measured) == (UNKNOWN, "wrong results from naive exact")


def test_our_algorithms_variants_and_other_parameters_do_not_count(verdicts):
    extras = [row(algo, 1e-9, n=10**6, t=10) for algo in ("auto", "mine")]
    extras += [row("auto", 1e-9), row("cp", 1e-9, inner="band"), row("sc", 1e-9, variant="real")]
    extras += [row("cdxz", 1e-9, alpha=0.2, scale=25, prime=2)]
    assert verdicts(like_the_paper() + extras) == verdicts(like_the_paper())


def test_a_missing_rival_cannot_confirm_but_another_can_refute(verdicts):
    assert verdicts([row("bsc", 1), row("sc", 2)])["bsc-fastest"].outcome == UNKNOWN
    assert verdicts([row("bsc", 3), row("sc", 2)])["bsc-fastest"].outcome == NO


def test_a_bit_slower_cannot_rest_on_a_time_out(verdicts):
    for limit, outcome in ((2, UNKNOWN), (4, NO)):
        rows = [row("sc", 1), row("cdxz", limit, status="timeout")]
        assert verdicts(rows)["cdxz-near-sc"].outcome == outcome


def test_the_introductions_claim(verdicts):
    def pair(family, exact, status="ok"):
        large = {"family": family, "n": 10**6}
        return [row("bsc", exact, status=status, **large), row("cp", 0.5, t=10, **large)]

    confirmed = verdicts(pair("near-curved", 600, "timeout"))["thousandfold"]
    assert confirmed.outcome == YES
    assert "near-curved: exact BSC / CP ≥ 1,200 (time-out)" in confirmed.measured
    two = pair("range", 60) + pair("near-linear", 60)
    for third, outcome in (("ok", NO), ("timeout", UNKNOWN), ("skipped", UNKNOWN)):
        assert verdicts(two + pair("near-curved", 60, third))["thousandfold"].outcome == outcome


def test_a_timed_out_parameter_may_hide_the_best(verdicts):
    sweep = [row("cdxz", 10, scale=scale) for scale in (10, 25, 50, 100, 200)]
    for limit, outcome in ((60, YES), (1, UNKNOWN)):
        rows = [*sweep, row("cdxz", limit, scale=5, status="timeout")]
        assert verdicts(rows)["cdxz-parameters"].outcome == outcome


def test_each_road_network_has_its_own_verdicts(tmp_path):
    rows = routes() + routes(network="synthetic (9 nodes)", cp=0.5)
    found = [v for v in judge(prepared(tmp_path, rows)) if v.claim.name == "routes-bsc-first"]
    assert [(v.network, v.outcome) for v in found] == [
        ("real: Atlantis, 100 routes", YES),
        ("synthetic (9 nodes), 100 routes", NO),
    ]


def test_an_example_at_another_t_does_not_shrink_the_routes(verdicts):
    route = {"family": "route", "n": 0, "network": "real: Atlantis", "mode": "strong", "t": 7}
    example = [row("bsc", 99, **route), row("cp", 1e-6, delta=14, **route)]
    assert verdicts(routes() + example) == verdicts(routes())
