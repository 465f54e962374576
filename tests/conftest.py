import os
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from paretobench.algorithms.auto.costs import COSTS
from paretobench.cli.main import main
from paretobench.primitives import switch
from paretobench.primitives.loops import Loop
from paretobench.tables.fronts import read_fronts
from paretobench.tables.options import Reading

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of other people's data: roads, published sums and front files."""
    folder = os.environ.get("PARETOBENCH_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PARETOBENCH_DATA does not name a folder")
    return Path(folder).resolve()


@pytest.fixture
def read(tmp_path):
    def read_contents(*contents, common_scale=False, **options):
        paths = [tmp_path / f"file{number}" for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_fronts(paths, Reading(**options), common_scale=common_scale)

    return read_contents


@pytest.fixture
def sum_of(tmp_path, monkeypatch):
    """Runs `paretobench sum` on files a, b, ... with the given contents."""
    monkeypatch.chdir(tmp_path)

    def run(words, *contents):
        names = "abcdef"[: len(contents)]
        for name, content in zip(names, contents, strict=True):
            Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return CliRunner().invoke(main, ["sum", *names, *words.split()], catch_exceptions=False)

    return run


@pytest.fixture
def force(monkeypatch):
    """Set costs, and constants that only Python reads. One that a kernel reads is compiled in."""

    def set_constants(module=None, costs=(), **constants):
        for name, value in dict(costs).items():
            assert name in COSTS
            monkeypatch.setitem(COSTS, name, value)
        for name, value in constants.items():
            monkeypatch.setattr(module, name, value)

    return set_constants


@pytest.fixture
def by_numpy(monkeypatch):
    """Makes a call without kernels, and fails if it would need one."""

    def call(function, *given, **options):
        with monkeypatch.context() as patch:
            patch.setattr(switch.state, "only", "NumPy")
            patch.setattr(
                Loop, "compiled", property(lambda _: pytest.fail("a kernel was asked for"))
            )
            return function(*given, **options)

    return call


@pytest.fixture
def both(by_numpy):
    """Asserts that a call gives the same arrays by NumPy and by the kernels, and returns them."""

    def compare(function, *given, **options):
        result = by_numpy(function, *given, **options)
        np.testing.assert_equal(result, function(*given, **options))
        return result

    return compare


@pytest.fixture
def without_figures(tmp_path, monkeypatch):
    """`plot` runs in an empty folder and draws nothing, which is far quicker."""
    from paretobench.report.figures.catalog import SECTIONS

    monkeypatch.chdir(tmp_path)
    for section in SECTIONS:
        monkeypatch.setitem(SECTIONS, section, ())
