import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import paretobench
from paretobench.bench.planning.tasks import Setting
from paretobench.bench.running.provenance import TIMED_CODE, code_version, cpu_name
from paretobench.bench.solvers.builtin import model_batch, sum_batch
from paretobench.formats.families import OPTIONS
from paretobench.formats.instance import Instance, laid_out
from paretobench.generators.recipes import MODELS

PACKAGE = Path(paretobench.__file__).parent


@pytest.mark.parametrize(
    ("name", "family", "expected"),
    [
        ("AMD EPYC", 25, "AMD EPYC (family 25, model 1)"),
        ("AMD EPYC", 26, "AMD EPYC (family 26, model 1)"),
        ("Intel(R) Xeon(R) CPU @ 2.20GHz", 6, "Intel(R) Xeon(R) CPU @ 2.20GHz (family 6, model 1)"),
        ("AMD EPYC 7763 64-Core Processor", 25, "AMD EPYC 7763 64-Core Processor"),
    ],
)
def test_cpus_that_share_a_name_are_told_apart(name, family, expected):
    first = f"processor\t: 0\ncpu family\t: {family}\nmodel\t\t: 1\nmodel name\t: {name}\n"
    assert (
        cpu_name(f"{first}power management:\n\nprocessor\t: 1\nmodel name\t: other\n") == expected
    )


def test_a_cpu_without_a_family_keeps_its_name():
    assert cpu_name("model name\t: ARMv7 Processor rev 4 (v7l)\n") == "ARMv7 Processor rev 4 (v7l)"


@pytest.mark.parametrize(
    ("file", "edit", "changes"),
    [
        ("algorithms/published/cdxz/counts.py", "RUNS_PER_TILE = 1", True),
        ("core/api.py", "x = 1", True),
        ("tables/decimals.py", "x = 1", True),
        ("core/sums.py", '# a remark\n\n"""A longer\nremark."""', False),
        ("tables/head.py", "x = 1", False),
        ("bench/checks/checker.py", "x = 1", False),
    ],
)
def test_the_code_version_follows_the_timed_code(tmp_path, file, edit, changes):
    copy = shutil.copytree(PACKAGE, tmp_path / "copy", ignore=lambda *_: ["__pycache__"])
    with (copy / file).open("a") as source:
        source.write(edit + "\n")
    assert (code_version(copy) != code_version()) == changes


def test_the_code_version_covers_every_file_that_a_timed_call_runs():
    rng, front = np.random.default_rng(0), np.array([[0.1, 0.9], [0.5, 0.2]])
    batches = [
        sum_batch(Setting("auto", "strong", 0.1), [front] * 3, (1.0, None), 0),
        sum_batch(Setting("bsc"), [np.array([[1, 9], [5, 2]])] * 2, None, 0),
    ]
    for family, draw in MODELS.items():
        sets, model, limit = draw(5, rng, **OPTIONS[family])
        p, q, layout = laid_out(sets, limit, model=model)
        instance = Instance(name="", family=family, p=p, q=q, layout=layout)
        batches.append(model_batch(Setting("auto"), instance))
    files = set()
    for run in batches:
        run(2)  # imports and compiles
        sys.setprofile(lambda frame, *_: files.add(Path(frame.f_code.co_filename)))
        try:
            run(2)
        finally:
            sys.setprofile(None)
    ours = {path.relative_to(PACKAGE).as_posix() for path in files if PACKAGE in path.parents}
    assert "core/api.py" in ours
    assert {name for name in ours if not name.startswith(TIMED_CODE)} == set()
