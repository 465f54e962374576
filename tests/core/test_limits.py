"""Refusals of work that is too large, and what a fresh interpreter sees."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from oracle import ANY_COORDINATES, brute_force
from shapes import pair

import paretobench
from paretobench import pareto_sum
from paretobench.algorithms.base import output_size
from paretobench.algorithms.base.frames import compact_frame
from paretobench.algorithms.base.job import Job
from paretobench.algorithms.sparse import tiles
from paretobench.errors import TooLargeError
from paretobench.primitives import memory


def python(code, **environment):
    run = subprocess.run(
        [sys.executable, "-P", "-c", code],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    return run.stdout.strip()


def all_pairs_stay(n):
    p = np.column_stack((np.arange(n), -np.arange(n)))
    return p, p * n


@pytest.mark.parametrize("algo", ANY_COORDINATES)
@pytest.mark.parametrize("unit", [1, 0.5])
def test_a_huge_output_is_refused_at_once(algo, unit):
    with pytest.raises(TooLargeError, match="--t"):
        pareto_sum(*(s * unit for s in all_pairs_stay(100_000)), algo=algo)


@pytest.mark.parametrize("algo", ["sc", "sss", "bnb"])
def test_both_sides_of_the_output_limit(monkeypatch, algo):
    p, q = (s / 2 for s in all_pairs_stay(30))
    monkeypatch.setattr(output_size, "MOST_POINTS", 900)
    np.testing.assert_array_equal(pareto_sum(p, q, algo=algo), brute_force(p, q))
    monkeypatch.setattr(output_size, "MOST_POINTS", 899)
    with pytest.raises(TooLargeError, match="more than 899 points"):
        pareto_sum(p, q, algo=algo)


def test_tiles_stop_at_the_output_limit(monkeypatch):
    p, q = pair("few-clusters", 200)
    expected = brute_force(p, q)
    monkeypatch.setattr(output_size, "MOST_POINTS", len(expected))
    np.testing.assert_array_equal(tiles.solve(p, q, compact_frame(p, q), Job())[0], expected)
    monkeypatch.setattr(output_size, "MOST_POINTS", len(expected) - 1)
    with pytest.raises(TooLargeError):
        tiles.solve(p, q, compact_frame(p, q), Job())


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on addresses is Linux's")
def test_refusals_under_a_memory_cap():
    code = """
import resource, numpy as np, psutil
from paretobench import pareto_sum
steps = np.arange(9000)
p = np.column_stack((steps, -steps))
pareto_sum(p[:9], p[:9], algo="cdxz")
cap = psutil.Process().memory_info().vms + 2**29
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
xs = np.linspace(1, 2, 3_000_000)
curve = np.column_stack((xs, 1 / xs))
for algo, q in [("auto", p * 9000), ("auto", curve), ("bsc", p * 20_000), ("cdxz", p * 200)]:
    try:
        pareto_sum(p, q, algo=algo)
    except ValueError as error:
        print("memory" in str(error), "--t" in str(error))
"""
    assert python(code).split() == ["True"] * 8


def test_the_library_loads_no_heavy_package():
    code = """
import sys
from paretobench import pareto_sum
pareto_sum([(0, 1)], [(1, 0)], algo="bnb")
print({"pandas", "matplotlib", "click", "flint"} & set(sys.modules))
"""
    assert python(code) == "set()"


def test_it_works_where_no_cache_can_be_written(tmp_path):
    package = tmp_path / "paretobench"
    shutil.copytree(Path(paretobench.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    for folder in [package, *filter(Path.is_dir, package.rglob("*"))]:
        (folder / "__pycache__").touch()  # a file in the way stops root too, unlike permissions
    nowhere = str(package / "py.typed" / "folder")
    code = "import paretobench as p; print(p.__file__, p.pareto_front([(1, 2), (0, 1)] * 9999))"
    places = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], nowhere)
    assert python(code, PYTHONPATH=str(tmp_path), **places) == f"{package / '__init__.py'} [[0 1]]"


@pytest.mark.parametrize(
    ("membership", "folder", "files", "prefix"),
    [
        ("0::/job", "job", ("memory.max", "memory.current"), ""),
        (
            "4:memory:/job",
            "memory/job",
            ("memory.limit_in_bytes", "memory.usage_in_bytes"),
            "total_",
        ),
    ],
)
def test_the_page_cache_counts_as_free(tmp_path, monkeypatch, membership, folder, files, prefix):
    (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "own").write_text(membership)
    stat = {"file": 750, "shmem": 50, "active_file": 600, "inactive_file": 100}
    text = "".join(f"{prefix}{key} {value}\n" for key, value in stat.items())
    for name, content in zip((*files, "memory.stat"), ("1000", "990", text), strict=True):
        (tmp_path / folder / name).write_text(content)
    monkeypatch.setattr(memory, "_MEMBERSHIP", tmp_path / "own")
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    assert memory.available_bytes() == 10 + 600 + 100


def test_names_may_be_typed_in_any_case():
    assert pareto_sum([(0, 1)], [(1, 0)], algo="CP", inner="Simd").tolist() == [[1, 1]]
