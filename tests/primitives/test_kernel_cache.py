"""The kernel cache never gives another kernel's code. Each test runs real processes."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import paretobench

KERNELS = """
from paretobench.primitives.jit import kernel
from settings import WEIGHTS

@kernel
def weighted(values):
    return values[0] * WEIGHTS[0] + values[1] * WEIGHTS[1]

@kernel
def width(box):
    return box.right - box.left
"""
SETTINGS = """
from collections import namedtuple
WEIGHTS = (1, 10)
Box = namedtuple("Box", ["left", "right"])
"""
INPUTS = """
import numpy as np
from kernels import weighted
inputs = [np.array([1, 2]), np.array([0.5, 0.25])]
"""
BOTH_TYPES = f"""{INPUTS}
print(*map(weighted, inputs), "compiled", len(weighted.stats.cache_misses))
"""
COMPILED, LOADED = "21 3.0 compiled 2", "21 3.0 compiled 0"


@pytest.fixture
def python(tmp_path):
    """Runs code in a folder with the modules `kernels` and `settings`, and a cache of its own."""
    (tmp_path / "kernels.py").write_text(KERNELS)
    (tmp_path / "settings.py").write_text(SETTINGS)

    def run(code, **variables):
        places = {"NUMBA_CACHE_DIR": "cache", "XDG_CACHE_HOME": str(tmp_path / "home")}
        done = subprocess.run(
            [sys.executable, "-B", "-c", code],
            cwd=tmp_path,
            env=os.environ | places | variables,
            capture_output=True,
            text=True,
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.strip()

    return run


def files_in(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


def copy_package(folder):
    source = Path(paretobench.__file__).parent
    return shutil.copytree(source, folder / "paretobench", ignore=lambda *_: ["__pycache__"])


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


SAVE_TOGETHER = f"""{INPUTS}
import itertools, multiprocessing, os
forking = multiprocessing.get_context("fork")
barrier = forking.Barrier(2, timeout=120)

def compile_and_save(me):
    replace, turns = os.replace, itertools.count()

    def in_step(source, target):
        # Both are ready before either publishes a file, and they take turns to be the last.
        first = next(turns) % 2
        for process in (first, 1 - first):
            barrier.wait()
            if process == me:
                replace(source, target)
        barrier.wait()

    os.replace = in_step
    weighted(inputs[me])
    assert next(turns) > 0

processes = [forking.Process(target=compile_and_save, args=[me]) for me in range(2)]
for process in processes:
    process.start()
for process in processes:
    process.join()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_two_processes_save_different_signatures_at_the_same_moment(python):
    python(SAVE_TOGETHER)
    assert python(BOTH_TYPES) == LOADED


def test_swapped_and_damaged_files_are_compiled_again(python, tmp_path):
    assert python(BOTH_TYPES) == COMPILED
    first, second = files_in(tmp_path / "cache")
    one, other = first.read_bytes(), second.read_bytes()
    flipped = bytearray(other)
    flipped[len(other) // 2] ^= 1
    for contents in [(other, one), (one[: len(one) // 2], flipped)]:
        first.write_bytes(contents[0])
        second.write_bytes(contents[1])
        assert python(BOTH_TYPES) == COMPILED
    assert python(BOTH_TYPES) == LOADED


def test_a_full_disk_is_no_error_and_leaves_no_file(python, tmp_path):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"
    assert python(full + BOTH_TYPES) == COMPILED
    assert files_in(tmp_path / "cache") == []


OBEY_PERMISSIONS = """
import ctypes, os
if os.geteuid() == 0:  # root ignores permissions until it gives up its capabilities
    header, no_capabilities = (ctypes.c_uint32 * 2)(0x20080522, 0), (ctypes.c_uint32 * 6)()
    assert ctypes.CDLL(None).capset(header, no_capabilities) == 0
try:
    open("probe", "w")
except PermissionError:
    print("read-only")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="capabilities are Linux's")
@pytest.mark.parametrize("place", ["cache", ""], ids=["NUMBA_CACHE_DIR", "package"])
def test_a_warmed_cache_loads_from_a_read_only_folder(python, tmp_path, place):
    copy_package(tmp_path)
    (tmp_path / "home").mkdir()
    assert python("import os; os.umask(0o022)" + BOTH_TYPES, NUMBA_CACHE_DIR=place) == COMPILED
    assert all(path.stat().st_mode & 0o004 for path in tmp_path.rglob("*.kernel"))  # for all users
    folders = [tmp_path, *filter(Path.is_dir, tmp_path.rglob("*"))]
    before_numba = "from paretobench.primitives.cache_files import *; assert holds_kernels()"
    try:
        for folder in folders:
            folder.chmod(0o555)
        said = python(OBEY_PERMISSIONS + BOTH_TYPES + before_numba, NUMBA_CACHE_DIR=place)
        assert said == f"read-only\n{LOADED}"
        (tmp_path / "home").chmod(0o755)
        one_more_type = "weighted(np.ones(2, np.int32))"
        said = python(OBEY_PERMISSIONS + BOTH_TYPES + one_more_type, NUMBA_CACHE_DIR=place)
        assert said == f"read-only\n{LOADED}"
        assert len(files_in(tmp_path / "home")) == 1
    finally:
        for folder in folders:
            folder.chmod(0o755)


def test_the_key_covers_the_code_that_compiles(python, tmp_path):
    package = copy_package(tmp_path)
    edit(tmp_path / "kernels.py", "values[0] * WEIGHTS[0]", "min(values[0], 7)")
    assert python(BOTH_TYPES) == COMPILED
    edit(package / "primitives" / "jit.py", "_extreme(operator.lt)", "_extreme(operator.gt)")
    assert python(BOTH_TYPES) == "27 9.5 compiled 2"
    assert len(files_in(tmp_path / "cache")) == 2  # the stale files are replaced


def test_the_key_covers_imported_constants_and_the_fields_of_arguments(python, tmp_path):
    code = f"{INPUTS}import kernels, settings\n"
    code += "print(weighted(inputs[0]), kernels.width(settings.Box(left=2, right=5)))"
    assert python(code) == "21 3"
    edit(tmp_path / "settings.py", '"left", "right"', '"right", "left"')
    assert python(code) == "21 3"
    edit(tmp_path / "settings.py", "(1, 10)", "(1, 100)")
    assert python(code) == "201 3"


def test_a_process_that_outlives_an_upgrade_saves_under_the_old_key(python, tmp_path):
    edit(tmp_path / "kernels.py", "jit import kernel", "loops import loop as kernel")
    upgrade = """
from pathlib import Path
Path("kernels.py").write_text(Path("kernels.py").read_text().replace("[1] * W", "[1] * -W"))
"""
    call = "print(weighted(inputs[0]))"
    assert python(INPUTS + upgrade + call) == "21"
    assert python(INPUTS + call) == "-19"
