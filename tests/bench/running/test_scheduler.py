"""The order of jobs and their division among workers, with an executor that runs nothing."""

import math
import threading
from collections import Counter
from dataclasses import replace

import pytest
from bench_tools import measured, source

from paretobench.bench.planning.estimates import Estimates, Timeouts
from paretobench.bench.planning.grid import make_plan
from paretobench.bench.running.executor import Slot
from paretobench.bench.running.rows import label_columns
from paretobench.bench.running.scheduler import Scheduler
from paretobench.formats.config import Experiment


class IdleExecutor:
    def __init__(self, workers):
        self.workers, self.jobs, self.busy, self.most_at_once = workers, [], [], 0

    def slots(self):
        return [Slot("host", "worker", thread) for thread in range(self.workers)]

    def free_bytes(self, slot):
        return 8e9

    def submit(self, job, slot):
        self.jobs.append(job)
        self.busy.append(slot)
        self.most_at_once = max(self.most_at_once, len(self.busy))

    def wait(self, seconds):
        return [self.busy.pop(0)]


def run(*work, workers=1, estimates=None):
    executor = IdleExecutor(workers)
    Scheduler(make_plan(work, {}), Timeouts(), estimates or Estimates(), None).run(
        executor, math.inf
    )
    return executor


def jobs_of(*work, workers=1):
    return run(*work, workers=workers).jobs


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
    ("memory", "known", "at_once"),
    [(None, 10**8, 2), (None, 10**9, 1), (None, 0, 1), (10**9, 0, 2), (10**10, 0, 1)],
)
def test_a_job_waits_for_room_unless_nothing_else_runs(memory, known, at_once):
    estimates = Estimates()
    if known:
        estimates.add(measured("bsc", 10**5, 1, known))
    work = Experiment(algo=("bsc",), memory=memory), [source(10**6, count=2)]
    executor = run(work, workers=2, estimates=estimates)
    assert (len(executor.jobs), executor.most_at_once) == (2, at_once)


def scheduler_of(*work):
    plan = make_plan(work, {})
    return Scheduler(plan, Timeouts(), Estimates(), lambda *_: None), plan


def unfinished_row(entry, task):
    row = measured(task.setting.algo, entry.n, 1) | label_columns(entry, task)
    return row | {"unfinished": 1, "samples": "1", "batch": 1, "cpu": "any"}


def test_second_turns_share_a_job_behind_all_first_turns():
    both = Experiment(algo=("sc", "bsc"), t=(10,), mode=("exact", "weak"))
    scheduler, [planned] = scheduler_of((both, [source(10**6)]))

    class Unfinishing(IdleExecutor):
        def submit(self, job, slot):
            super().submit(job, slot)
            for task in job.tasks if len(self.jobs) == 1 else ():
                scheduler.record(unfinished_row(planned.entry, task), True)

    scheduler.run(executor := Unfinishing(1), math.inf)
    modes = [[task.setting.mode for task in job.tasks] for job in executor.jobs]
    assert modes == [["weak"] * 2, ["exact"] * 2, ["weak"] * 2]


def test_rows_are_recorded_while_an_instance_loads():
    instances, was_recorded = source(10), []

    def load(index):
        row = unfinished_row(planned.entry, *planned.tasks.values())
        other_job = threading.Thread(target=scheduler.record, args=(row, False))
        other_job.start()
        other_job.join(5)
        was_recorded.append(not other_job.is_alive())
        return instances.load(index)

    work = Experiment(algo=("bsc",)), [replace(instances, load=load)]
    scheduler, [planned] = scheduler_of(work)
    scheduler.run(IdleExecutor(1), math.inf)
    assert was_recorded == [True]
