"""The choice of references, without any worker."""

import numpy as np
import pytest
from bench_tools import source

from paretobench.bench.checks.references import References
from paretobench.bench.planning.grid import make_plan
from paretobench.bench.planning.resuming import Resumption, Versions
from paretobench.bench.planning.tasks import Setting
from paretobench.formats.config import Experiment
from paretobench.formats.instance import Instance


def instance_with(pairs):
    points = np.broadcast_to(0, (int(pairs**0.5), 2))
    return Instance(name="a", family="range", p=points, q=points)


@pytest.mark.parametrize(
    ("setting", "pairs", "failing", "reference", "checked"),
    [
        (Setting("bsc"), 1, (), "auto", "equals the reference"),
        (Setting("theirs", "weak", 2), 1e12, (), "auto", "meets the weak bounds"),
        (Setting("bsc"), 1, ("auto",), "sc", "equals the reference"),
        (Setting("bnb"), 1, (), "bsc", "equals the reference"),
        (Setting("auto"), 1, ("bsc",), "sc", "equals the reference"),
        (Setting("auto"), 1e12, (), "bnb", "shares kernels with it (bsc would time out"),
        (Setting("auto"), 1e12, ("bnb", "band"), "", "; no reference"),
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

    references = References(instance_with(pairs), timeout=60, stand_ins={})
    assert references.choose(setting, solve)[0] == references.choose(setting, solve)[0] == reference
    assert asked == [*failing, reference][: len(failing) + bool(reference)]  # each once
    assert checked in references.describe(setting, reference)


def test_a_checked_row_of_the_paper_saves_computing_its_reference():
    references = References(instance_with(1), timeout=60, stand_ins={})
    references.learn(Setting("sc"), "ok", ["sum"])
    assert references.choose(Setting("auto"), solve=None) == ("sc", ["sum"])


@pytest.mark.parametrize(("version", "reference"), [("now", "bsc"), ("before", "bnb")])
def test_so_does_such_a_row_from_before_an_interruption(version, reference):
    (planned,) = plan = make_plan([(Experiment(algo=("bsc", "auto")), [source(10**6)])], {})
    row = {"instance_digest": planned.entry.digest, "algo": "bsc", "mode": "exact", "t": None}
    row |= {"status": "ok", "checked": "equals the reference", "reference": "auto"}
    row |= {"experiment": "", "code_version": version, "solver_version": ""}
    Resumption(plan, Versions("now"), cpu="", top_up=False).add(0, row)
    references = References(instance_with(1e12), 60, planned.stand_ins)
    name, (computed_by,) = references.choose(Setting("auto"), solve=lambda algo: [algo])
    assert name == reference
    assert computed_by != "bsc"
