"""The plan and the choice of references, without any worker."""

import math
from collections import Counter

import numpy as np
import pytest

from paretobench.bench.checks.references import References
from paretobench.bench.planning.estimates import Estimates
from paretobench.bench.planning.plan import Setting, Source, Timeouts, make_plan, tasks_of
from paretobench.bench.planning.resume import Sitting, resume
from paretobench.bench.running.schedule import Schedule
from paretobench.formats.config import Experiment
from paretobench.formats.instance import Entry, Instance


def source(*sizes, count=1, family="range"):
    entries = [
        Entry(name="a", family=family, n=n, index=i, n_p=n, n_q=n, digest=f"{family}-{i}-{n}")
        for n in sizes
        for i in range(count)
    ]
    point = np.zeros((1, 2), int)
    return Source(entries, lambda _: Instance(name="a", family=family, p=point, q=point))


def jobs_of(*work, workers=1):
    schedule = Schedule(make_plan(work, {}), Timeouts(), Estimates())
    return [job for job, _ in iter(lambda: schedule.take(workers, None), None)]


def measured(algo, n, seconds, peak_bytes=1, family="range", t=None):
    row = {"family": family, "variant": "", "network": "", "n": n, "status": "ok", "algo": algo}
    return row | {
        "mode": "weak" if t else "exact",
        "t": t,
        "seconds": seconds,
        "peak_bytes": peak_bytes,
    }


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


def test_no_algorithm_comes_first():
    jobs = jobs_of((Experiment(algo=("sc", "bsc")), [source(10, count=200)]))
    firsts = Counter(job.tasks[0].setting.algo for job in jobs)
    assert min(firsts["sc"], firsts["bsc"]) > 70


def test_every_kind_has_an_instance_before_any_has_many_and_cheap_rows_go_first():
    both = Experiment(algo=("bsc",), t=(10,), mode=("exact", "weak"))
    routes = Experiment(algo=("bsc",)), [source(0, count=300, family="route")]
    jobs = jobs_of((both, [source(10**6, 200_000, 100, count=2)]), routes)
    order = [(job.entry.n, *sorted(task.setting.mode for task in job.tasks)) for job in jobs]
    sized = [(100, "exact", "weak"), (200_000, "weak"), (10**6, "weak")]
    sized += [(200_000, "exact"), (10**6, "exact")]
    route = [(0, "exact")]
    assert order == route * 20 + sized + route * 180 + sized + route * 100


def test_workers_share_a_large_instance_but_ours_stay_with_their_reference():
    work = Experiment(algo=("auto", "bsc", "cp", "naive")), [source(10, 20, 10**5, 10**6)]
    parts = [sorted(task.setting.algo for task in job.tasks) for job in jobs_of(work, workers=2)]
    assert parts == [["auto", "bsc", "cp", "naive"]] * 2 + [["auto", "bsc"], ["cp"], ["naive"]] * 2
    assert len(jobs_of(work)) == 4


@pytest.mark.parametrize(
    ("memory", "known", "starts"),
    [
        (None, 10**8, True),
        (None, 10**9, False),
        (None, 0, False),
        (10**9, 0, True),
        (10**10, 0, False),
    ],
)
def test_a_job_waits_for_room_unless_nothing_else_runs(memory, known, starts):
    estimates = Estimates()
    if known:
        estimates.add(measured("bsc", 10**5, 1, known))
    plan = make_plan([(Experiment(algo=("bsc",), memory=memory), [source(10**6, count=2)])], {})
    schedule = Schedule(plan, Timeouts(), estimates)
    assert schedule.take(2, None)
    assert bool(schedule.take(2, 4e9)) == starts


@pytest.mark.parametrize(
    ("n", "setting", "family", "seconds"),
    [
        (1000, Setting("bsc"), "range", 2),
        (2000, Setting("bsc"), "range", 2 * 2**1.5),
        (16_000, Setting("bsc"), "range", 128),
        (40_000, Setting("bsc", "weak", 10), "range", 16),
        (4000, Setting("bsc"), "sine", 16),
        (200, Setting("sc"), "range", 4),
        (200, Setting("cp"), "range", None),
    ],
)
def test_a_time_is_estimated_from_the_most_similar_rows(n, setting, family, seconds):
    estimates = Estimates()
    for row in [("bsc", 1000, 1), ("bsc", 1000, 3), ("bsc", 4000, 16), ("sc", 100, 1)]:
        estimates.add(measured(*row))
    call = estimates.of(source(n, family=family).entries[0], setting)
    assert (call and call.seconds) == pytest.approx(seconds)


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
    resume(
        plan, [row | {"code_version": version, "solver_version": ""}], (), Sitting("now"), [].append
    )
    references = References(10**12, 60, planned.confirmed)
    name, (computed_by,) = references.choose(Setting("auto"), solve=lambda algo: [algo])
    assert name == reference
    assert computed_by != "bsc"
