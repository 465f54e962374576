"""The plan and the choice of references, without any worker."""

import math
from collections import Counter

import pytest

from paretobench.bench.plan import Setting, Source, make_plan, shuffled_tasks, tasks_of
from paretobench.bench.references import References
from paretobench.bench.resume import resume
from paretobench.formats.config import Experiment
from paretobench.formats.instance import Entry


def source(*sizes):
    entries = [
        Entry(name="a", family="range", n=n, index=i, n_p=n, n_q=n, digest=f"{i}-{n}")
        for i, n in enumerate(sizes)
    ]
    return Source(entries, load=None)


def test_a_parameter_multiplies_only_the_algorithms_that_take_it():
    experiment = Experiment(
        algo=("bsc", "cp", "cdxz"),
        t=(2, 3),
        mode=("exact", "weak"),
        scale=(5,),
        alpha=(0.2,),
        prime=(2, 3),
        inner=("simd", "band"),
    )
    settings = [task.setting for task in tasks_of(experiment, {})]
    assert len(set(settings)) == len(settings)
    assert Counter(setting.algo for setting in settings) == {"bsc": 3, "cp": 6, "cdxz": 12}


@pytest.mark.parametrize(
    ("given", "repeat", "budget"),
    [({}, 10, 0.2), ({"repeat": 3}, 3, math.inf), ({"budget": 5}, 10, 5)],
)
def test_a_stated_repeat_is_honoured_unless_a_budget_is_stated(given, repeat, budget):
    task = next(tasks_of(Experiment(**given), {}))
    assert (task.repeat, task.budget) == (repeat, budget)


def test_what_two_experiments_share_is_measured_once_under_the_wider_limits():
    first = Experiment("a", algo=("cdxz",), timeout=1, memory=5)
    second = Experiment("b", algo=("cdxz",), scale=(25,), prime=(2,), timeout=9)
    (planned,) = make_plan([(first, [source(10)]), (second, [source(10)])], {})
    (task,) = planned.tasks.values()
    assert (task.experiments, task.timeout, task.memory) == (("a", "b"), 9, None)


def test_small_sizes_come_first_and_no_algorithm_does():
    plan = make_plan([(Experiment(algo=("sc", "bsc")), [source(*[20, 10] * 100)])], {})
    assert [planned.entry.n for planned in plan] == [10] * 100 + [20] * 100
    firsts = Counter(shuffled_tasks(planned)[0].setting.algo for planned in plan)
    assert min(firsts["sc"], firsts["bsc"]) > 70


@pytest.mark.parametrize(
    ("setting", "pairs", "failing", "reference", "checked"),
    [
        (Setting("bsc"), 1, (), "auto", "equals the reference"),
        (Setting("theirs", "weak", 2), 1e12, (), "auto", "meets the weak bounds"),
        (Setting("bsc"), 1, ("auto",), "sc", "equals the reference"),
        (Setting("bnb"), 1, (), "bsc", "equals the reference"),
        (Setting("auto"), 1, ("bsc",), "sc", "equals the reference"),
        (Setting("auto"), 1e12, (), "bnb", "shares kernels with it (bsc would time out"),
        (Setting("auto"), 1e12, ("bnb", "band"), "", "no: no reference"),
        (Setting("auto", "weak", 2), 1e12, ("bnb", "band"), "auto", "against itself"),
    ],
)
def test_a_row_is_judged_by_the_most_independent_reference(
    setting, pairs, failing, reference, checked
):
    asked = []

    def solve(algo):
        asked.append(algo)
        return "timed out" if algo in failing else [algo]

    references = References(pairs, timeout=60, confirmed={})
    assert references.choose(setting, solve)[0] == references.choose(setting, solve)[0] == reference
    assert asked == [*failing, reference][: len(failing) + bool(reference)]  # each once
    assert checked in references.describe(setting, reference)


def test_a_checked_row_of_the_paper_saves_computing_its_reference():
    references = References(1, timeout=60, confirmed={})
    references.learn(Setting("sc"), "ok", ["sum"])
    assert references.choose(Setting("auto"), solve=None) == ("sc", ["sum"])


@pytest.mark.parametrize(("version", "reference"), [("now", "bsc"), ("before", "bnb")])
def test_so_does_such_a_row_from_before_an_interruption(version, reference):
    (planned,) = plan = make_plan([(Experiment(algo=("bsc", "auto")), [source(10**6)])], {})
    row = {"instance_digest": planned.entry.digest, "algo": "bsc", "mode": "exact", "t": None}
    row |= {"status": "ok", "checked": "equals the reference", "reference": "auto"}
    row["experiment"] = ""
    resume(plan, [row | {"code_version": version, "solver_version": ""}], "now", {}, [].append)
    references = References(10**12, 60, planned.confirmed)
    name, (computed_by,) = references.choose(Setting("auto"), solve=lambda algo: [algo])
    assert name == reference
    assert computed_by != "bsc"
