import pytest
from made_up_results import like_the_paper, planned_by, prepared, routes, row

from paretobench.report import claims
from paretobench.report.claims import CLAIMS, ROUTE_CLAIMS, judge
from paretobench.report.rows import without_examples

YES, NO, UNKNOWN = "reproduced", "not reproduced", "not measured"


@pytest.fixture
def verdicts(tmp_path):
    return lambda rows: {v.claim.name: v for v in judge(prepared(tmp_path, rows))}


@pytest.fixture
def verdict(verdicts, monkeypatch):
    """The verdict on one claim about generated instances, without the time of judging all."""

    def only(name, rows):
        monkeypatch.setattr(claims, "CLAIMS", [claim for claim in CLAIMS if claim.name == name])
        monkeypatch.setattr(claims, "ROUTE_CLAIMS", [])
        return verdicts(rows)[name]

    return only


def test_rows_like_the_papers_reproduce_every_claim(verdicts):
    found = verdicts(like_the_paper())
    assert len(found) == len(CLAIMS) + len(ROUTE_CLAIMS)
    assert {verdict.outcome for verdict in found.values()} == {YES}


@pytest.mark.parametrize("config", ["standard", "paper"])
def test_the_large_configs_have_the_rows_for_every_claim(tmp_path, config):
    found = judge(without_examples(prepared(tmp_path, planned_by(config))))
    assert {verdict.claim for verdict in found} == {*CLAIMS, *ROUTE_CLAIMS}
    assert [verdict.claim.name for verdict in found if verdict.outcome == UNKNOWN] == []


def test_one_winner_of_two_families_refutes_that_winners_differ(verdict):
    def race(family, *ranking):
        return [row(algo, 1 + rank, family=family, t=10) for rank, algo in enumerate(ranking)]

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
    symmetric = found.pop("cdxz-parameters-matter")  # its slowest and fastest only change places
    assert symmetric.outcome == YES
    assert {verdict.outcome for verdict in found.values()} == {NO}


def test_small_sizes_and_few_routes_decide_nothing(verdicts):
    rows = [each | {"n": each["n"] // 200} for each in like_the_paper() if each["n"]]
    found = verdicts(rows + routes(count=99))
    assert {verdict.outcome for verdict in found.values()} == {UNKNOWN}
    assert found["naive-beats-sc"].measured == "SC / naive = 2.67 at n = 500, which is too small"


@pytest.mark.parametrize(("n", "outcome"), [(9_999, UNKNOWN), (10_000, YES)])
def test_the_least_n(verdict, n, outcome):
    assert verdict("naive-beats-sc", [row("sc", 2, n=n), row("naive", 1, n=n)]).outcome == outcome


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


def test_the_largest_decided_size_counts(verdict):
    rows = [row("sc", 1, n=10_000), row("naive", 2, n=10_000)]
    rows += [row("sc", 9, n=20_000), row("naive", 3, n=20_000)]
    rows += [row(algo, 60, status="timeout") for algo in ("sc", "naive")]
    found = verdict("naive-beats-sc", rows)
    assert (found.outcome, found.measured) == (YES, "SC / naive = 3 at n = 20,000")


def test_only_shared_instances_are_compared(verdict):
    rows = [row("sc", 2), row("naive", 1), row("naive", 100, number=1)]
    assert verdict("naive-beats-sc", rows).measured == "SC / naive = 2 at n = 100,000"
    assert verdict("naive-beats-sc", [rows[0], rows[2]]).outcome == UNKNOWN


def test_a_wrong_result_discredits_its_setting(verdict):
    rows = [row("sc", 2), row("naive", 1), row("naive", 1, n=50, status="wrong")]
    found = verdict("naive-beats-sc", rows)
    assert (found.outcome, found.measured) == (UNKNOWN, "wrong results from naive exact")


def test_our_algorithms_variants_and_other_parameters_do_not_count(verdicts):
    extras = [row(algo, 1e-9, n=10**6, t=10) for algo in ("auto", "mine")]
    extras += [row("auto", 1e-9), row("cp", 1e-9, inner="band"), row("sc", 1e-9, variant="real")]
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
    ("n", "share", "outcome"), [(10**4, 0.95, YES), (10**5, 0.94, UNKNOWN), (10**6, 0.94, NO)]
)
def test_too_little_pruning_refutes_only_at_the_largest_n(verdict, n, share, outcome):
    rows = [row("cp", family="near-curved", n=n, pruned_ratio=share)]
    assert verdict("cp-prunes", rows).outcome == outcome


def test_the_introductions_claim(verdict):
    def pair(family, exact, status="ok"):
        large = {"family": family, "n": 10**6}
        return [row("bsc", exact, status=status, **large), row("cp", 0.5, t=10, **large)]

    confirmed = verdict("thousandfold", pair("near-curved", 600, "timeout"))
    assert confirmed.outcome == YES
    assert "near-curved: exact BSC / CP ≥ 1,200 (time-out)" in confirmed.measured
    two = pair("range", 60) + pair("near-linear", 60)
    for third, outcome in (("ok", NO), ("timeout", UNKNOWN), ("skipped", UNKNOWN)):
        assert verdict("thousandfold", two + pair("near-curved", 60, third)).outcome == outcome


def test_a_timed_out_parameter_may_hide_the_best(verdict):
    sweep = [row("cdxz", 10, scale=scale) for scale in (10, 25, 50, 100, 200)]
    for limit, outcome in ((60, YES), (9, YES), (1, UNKNOWN)):
        rows = [*sweep, row("cdxz", limit, scale=5, status="timeout")]
        assert verdict("cdxz-parameters", rows).outcome == outcome


@pytest.mark.parametrize(
    ("seconds", "status", "outcome"),
    [(20, "ok", YES), (19, "ok", NO), (20, "timeout", YES), (19, "timeout", UNKNOWN)],
)
def test_parameters_matter_from_a_factor_of_two(verdict, seconds, status, outcome):
    rows = [row("cdxz", 10, scale=scale) for scale in (10, 25, 50, 100, 200)]
    rows.append(row("cdxz", seconds, scale=5, status=status))
    assert verdict("cdxz-parameters-matter", rows).outcome == outcome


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
