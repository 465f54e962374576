"""The names under which a solution gives its choices."""

import pytest
from small_sets import P, Q

from paretobench import all_of, one_of, pareto_sum, scaled, solve
from paretobench.models import trace


def every_choice(found):
    return [found.choices(i) for i in range(len(found))]


def test_what_gets_a_name():
    assert solve(all_of([P, Q])).choices(-1) == {0: 1, 1: 2}
    assert solve(all_of({"p": P, "rest": all_of([Q, Q])})).choices(0) == {"p": 0}
    assert solve(all_of({"p": scaled(P[::-1], 2), "q": one_of([Q, P])})).choices(0) == {
        "p": 1,
        "q": 1,
    }
    assert solve(all_of({"key": one_of({"x": P}, name="own")})).choices(0) == {"own": "x"}
    assert solve(scaled(all_of([one_of([P]), Q]), 3)).choices(0) == {0: 0, 1: 0}
    assert solve(one_of([all_of([P, Q])])).choices(0) == solve(P).choices(0) == {}
    assert solve(all_of(iter([iter(P), Q]))).points.tolist() == pareto_sum(P, Q).tolist()


def assert_frame_has_the_choices(found):
    frame = found.to_frame().iloc[:, len(found.columns) :]
    assert [row.dropna().to_dict() for _, row in frame.iterrows()] == every_choice(found)


def test_a_name_that_a_solution_meets_twice_gets_its_enclosing_keys():
    kind = one_of({"dense": P, "sparse": Q}, name="kind")
    block = all_of({"attention": P, "mlp": one_of([Q[:1], Q[1:]]), "norm": kind})
    found = solve(all_of({"embed": Q, "block 1": block, "block 2": scaled(block, 2)}))
    own = [("attention",), ("mlp",), ("norm", "kind")]
    assert [*found.choices(0)] == ["embed", *[(f"block {n}", *key) for n in (1, 2) for key in own]]
    assert_frame_has_the_choices(found)


def test_a_name_is_scoped_only_where_and_as_far_as_it_must_be():
    part = all_of({"leg": P})
    assert every_choice(solve(one_of([part, all_of({"leg": Q})]))) == [{"leg": n} for n in range(3)]
    assert solve(all_of([part, part])).choices(0) == {(0, "leg"): 0, (1, "leg"): 0}
    assert solve(all_of({"trip": all_of([part, part])})).choices(0) == {
        ("trip", 0, "leg"): 0,
        ("trip", 1, "leg"): 0,
    }
    found = solve(all_of({"out": part, "home": one_of({"walk": part, "fly": [(50, 0)]})}))
    assert found.choices(0) == {("out", "leg"): 0, "home": "walk", ("home", "leg"): 0}
    assert found.choices(-1) == {"leg": 1, "home": "fly"}
    assert_frame_has_the_choices(found)


def test_astronomically_many_decisions_are_refused(force):
    force(trace, MOST_VISITS=1000)
    model = all_of({"leg": P[:1]})
    for _ in range(50):
        model = all_of([model, model])
    for ask in (lambda: solve(model).choices(0), solve(model).to_frame):
        with pytest.raises(ValueError, match="too many named decisions"):
            ask()
