"""When kernels are loaded, compiled and cached. Each test has new processes and its own cache."""

import os
import pty
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import paretobench

PREAMBLE = """
import logging, sys
import numpy as np
from paretobench import *
from paretobench.core.sums import compute
from paretobench.primitives import switch
rng = np.random.default_rng(0)
def front(n, unit=1):
    return rng.integers(1, 9, (n, 2)).cumsum(axis=0) * (unit, -unit)
def compiled(call):
    from numba.core import event
    with event.install_recorder("numba:compile") as recorder:
        call()
    return len(recorder.buffer) > 0
"""
ONE_KERNEL = "switch.state.only = 'kernels'; pareto_front([(0, 1)]); switch.state.only = None"


@pytest.fixture
def python(tmp_path):
    def run(code, stderr=subprocess.PIPE, **variables):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")} | variables
        done = subprocess.run(
            [sys.executable, "-c", PREAMBLE + code],
            cwd=tmp_path,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=stderr,
            text=True,
        )
        assert (done.returncode, done.stderr or "") == (0, "")
        return done.stdout.strip()

    return run


EVERYDAY = """
from paretobench.cli.main import main
switch.COMPILING_SECONDS = np.inf  # however slow the machine is
pareto_sum(*rng.random((2, 60, 3)), return_witnesses=True)
pareto_sum(*rng.integers(99, size=(3, 30, 4)), delta=5, limit=(99, None, None, None))
pareto_sum(*rng.integers(99, size=(33, 2, 2)), t=2, maximize=(False, True))
pareto_sum(*rng.random((224, 8, 2)), return_witnesses="lazy")[1][0]
pareto_sum(*rng.integers(99, size=(500, 2, 2)), limit=(20_000, None), return_witnesses=True)
pareto_sum(front(2000), front(2000), return_witnesses=True)
approximation_error(pareto_sum(front(2000, 0.1), front(2000, 0.1), delta=0.5), front(9000, 0.1))
pareto_front(rng.random((500_000, 2)), max_points=5)
sphere = abs(rng.normal(size=(3000, 3)))
sphere /= np.linalg.norm(sphere, axis=1)[:, None]
approximation_error(pareto_front(sphere, delta=0.05), pareto_front(sphere, max_points=9))
min_plus(rng.random(5000), rng.random(5000), return_witnesses=True)
for _ in range(10_000):
    pareto_sum([(0, 1), (1, 0)], [(0, 2), (2, 0)])
np.savetxt("a.csv", front(5000) / 10, "%.1f", ",")
sys.stderr = sys.stdout
main(["sum", "a.csv", "a.csv", "--t", "9", "--witnesses", "-o", "b.csv"], standalone_mode=False)
"""


def test_everyday_calls_do_not_even_load_numba(python):
    assert python(EVERYDAY + "print('numba' in sys.modules)").endswith("False")


def test_they_compile_nothing_once_another_kernel_is_loaded(python):
    code = f"{ONE_KERNEL}\nprint(compiled(lambda: exec({EVERYDAY!r})))"
    assert python(code).endswith("False")


def test_small_calls_turn_to_kernels_in_the_cache_and_compile_only_once_that_pays(python):
    until_kernels = """
p = front(3, 0.5)
while compute([p, p]).route[0][0] == "NumPy":
    pass
"""
    code = f"switch.COMPILING_SECONDS = 0.5; print(compiled(lambda: exec({until_kernels!r})))"
    assert python(f"{code}; print(switch.state.spent > 0.5)").split() == ["True", "True"]
    code = f"{until_kernels}print(0.3 < switch.state.spent < 0.5, switch.state.announced)"
    assert python(code) == "True False"
    assert python("print(compute([front(3000, 0.5), front(1000, 0.5)]).route[0][0])") == "sieve"


def test_compiling_is_announced_once_and_only_to_a_person(python):
    code = f"""
logging.basicConfig(level="INFO", stream=sys.stdout)
{ONE_KERNEL}
pareto_sum([(0, 1)], [(0.5, 1)], algo="merge")
"""
    ours, theirs = pty.openpty()
    assert python(code, stderr=theirs).count("INFO:paretobench:Compiling") == 1
    assert os.read(ours, 9999).count(b"paretobench: Compiling") == 1
    assert python(code) == ""
    assert "Compiling" in python(code, NUMBA_CACHE_DIR="another")  # and nothing on a piped stderr
    for end in (ours, theirs):
        os.close(end)


def test_the_cache_is_used_until_a_callee_is_edited(python, tmp_path):
    copy = tmp_path / "paretobench"
    shutil.copytree(Path(paretobench.__file__).parent, copy, ignore=lambda *_: ["__pycache__"])
    code = """
from paretobench.core.minimizing import are_sorted_fronts
p = front(3)
print(compiled(lambda: print(are_sorted_fronts(p, p))))
"""
    assert [python(code).split() for _ in range(2)] == [["True", "True"], ["True", "False"]]
    callee = copy / "primitives" / "fronts.py"
    callee.write_text(callee.read_text().replace("return ordered", "return not ordered"))
    assert python(code).split() == ["False", "True"]


def test_without_the_compiler_a_call_is_right_or_says_why_not(python):
    code = """
print(pareto_sum([(0, 1), (1, 0)], [(0, 2), (2, 0)]).tolist())
for options in ({"algo": "simd"}, {}):
    try:
        pareto_sum(front(100_000), front(100_000), **options)
    except ValueError as error:
        print("NUMBA_DISABLE_JIT" in str(error))
switch.state.spent = 99
print(len(pareto_sum(front(1), front(700))))
"""
    said = python(code, NUMBA_DISABLE_JIT="1").splitlines()
    assert said == ["[[0, 3], [1, 2], [2, 1], [3, 0]]", "True", "True", "700"]


@pytest.mark.parametrize(("value", "enabled"), [("0", True), ("", True), ("1", False)])
def test_disable_jit_is_read_as_numba_reads_it(python, value, enabled):
    code = """
before_numba = switch.state.can_compile
from paretobench.primitives import jit
print(before_numba, switch.state.can_compile)
"""
    said = python(code, NUMBA_DISABLE_JIT=value, PYTHONWARNINGS="ignore")
    assert said == f"{enabled} {enabled}"
