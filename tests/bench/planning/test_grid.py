"""The grid of settings and the estimates, without any worker."""

import math
from collections import Counter

import pytest
from bench_tools import measured, source

from paretobench.bench.planning.estimates import Estimates
from paretobench.bench.planning.grid import make_plan, tasks_of
from paretobench.bench.planning.tasks import Setting
from paretobench.formats.config import Experiment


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
