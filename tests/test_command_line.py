"""What holds for every command: repeated options, lists, and unusual systems."""

import os
import resource
import subprocess
import sys

import click
import pytest
from bench_tools import Lab, invoke

from paretobench.cli.main import main

SINGLE_VALUED = [
    (name, option)
    for name, command in main.commands.items()
    for option in command.params
    if isinstance(option, click.Option) and not (option.multiple or option.is_flag)
]


def command_line(*words, before="pass", **settings):
    code = f"import sys; {before}; from paretobench.cli.main import main; main()"
    command = [sys.executable, "-c", code, *map(str, words)]
    return subprocess.run(command, capture_output=True, check=False, **settings)


def test_no_repeated_option_is_dropped(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert {"sum", "run", "plot"} <= {name for name, _ in SINGLE_VALUED}
    for name, option in SINGLE_VALUED:
        first, second = (["1"] * option.nargs, ["2"] * option.nargs)
        said = invoke(name, option.opts[0], *first, option.opts[-1], *second, status=1)
        assert f"{max(option.opts, key=len)} is given 2 times" in said
    assert not [*tmp_path.iterdir()]


def test_lists_and_ranges_add_up(tmp_path):
    lab = Lab(tmp_path)
    lines = lab.run("--algo bsc,brute --t 2..4,25 --t 0.5 --dry-run").splitlines()
    assert {" ".join(line.split()[2:5]) for line in lines if line.startswith("range")} == {
        f"{algo} weak t={t}" for algo in ("bsc", "brute") for t in (0.5, 2, 3, 4, 25)
    }
    invoke("generate", "--family", "range,sine", "--n", "5..6", "--out", tmp_path / "new")
    assert sorted(path.stem for path in (tmp_path / "new").iterdir()) == [
        f"{family}-n{n}-seed0" for family in ("range", "sine") for n in (5, 6)
    ]


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("10..2", "a range rises"),
        ("0.5..2", "between whole numbers"),
        ("1..1000000000", "over 10,000 values"),
        ("10,000", "without grouping its digits"),
        ("2,,3", "not a valid float"),
    ],
)
def test_a_bad_list_is_refused(value, cause):
    assert cause in invoke("run", "--t", value, status=2)


def test_a_legacy_code_page_gets_escapes(tmp_path):
    done = command_line("run", "--help", env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"n^\u03b1 of cdxz" in done.stdout


@pytest.mark.parametrize("command", ["run", "reproduce"])
def test_windows_is_told_what_works_there(tmp_path, command):
    done = command_line(command, before="sys.modules['fcntl'] = None", cwd=tmp_path)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, [*tmp_path.iterdir()]) == (1, [])
    assert b"on Windows, use WSL" in line


def test_a_full_temporary_folder_is_named(tmp_path):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    done = command_line(*Lab(tmp_path).arguments("--algo sc"), preexec_fn=limit_files)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert b"no room in the temporary folder" in line
