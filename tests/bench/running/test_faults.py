"""Solvers that really hang, crash, eat memory and answer wrongly."""

import contextlib
import sys

import pandas as pd
import psutil
import pytest
from bench_tools import Lab, has_ended, wait_until


def algos(*names):
    return " ".join(f"--algo {name}" for name in names)


def shell(script):
    return ["sh", "-c", script, "sh", "{p}", "{q}", "{out}"]


def test_each_fault_gets_its_status_and_reason(tmp_path):
    expected = {
        "brute": ("ok", ""),
        "vandal": ("ok", ""),
        "snack": ("ok", ""),
        "crash": ("error", "SIGSEGV: about to read address 0"),
        "fail": ("error", "KeyError: '=no such bucket'"),
        "leave": ("error", "SystemExit"),
        "glutton": ("memory", "more than 100 MiB"),
        "refuse": ("unsupported", "not today"),
        "lose_a_point": ("wrong", "where the exact sum has"),
        "wrong_later": ("wrong", "where the exact sum has"),
        "prose": ("wrong", "not a (k, d) array"),
    }
    lab = Lab(tmp_path, **{name: name for name in expected})
    before = set(psutil.Process().children(recursive=True))
    output = lab.run(algos(*expected) + " --timeout 2m --memory 100M", status=1)
    rows = lab.by("algo")
    for name, (status, reason) in expected.items():
        assert (name, rows[name]["status"]) == (name, status)
        assert reason in rows[name]["message"]
    assert "3 wrong rows and 3 error rows" in output
    assert all(map(has_ended, set(psutil.Process().children(recursive=True)) - before))
    assert len(pd.read_csv(lab.out)) == len(expected)
    if sys.platform == "linux":
        assert 35 << 20 < rows["snack"]["peak_bytes"] < 50 << 20
        assert rows["brute"]["peak_bytes"] < 5 << 20


def test_approximations_are_held_to_their_definitions(tmp_path):
    names = ("shifted", "too_far", "too_good", "brute")
    lab = Lab(tmp_path, **{name: name for name in names})
    lab.run(algos(*names) + " --t 3 --mode weak --mode strong", status=1)
    statuses = {key: row["status"] for key, row in lab.by("algo", "mode").items()}
    assert statuses.pop(("shifted", "weak")) == "ok"
    assert statuses.pop(("brute", "weak")) == statuses.pop(("brute", "strong")) == "unsupported"
    assert list(statuses.values()) == ["wrong"] * 5
    assert lab.by("algo", "mode")["shifted", "weak"]["delta"] == 1.5
    before = lab.out.read_bytes()
    lab.run(algos(*names) + " --t 3 --mode weak --mode strong", status=1)  # wrong stays wrong
    assert lab.out.read_bytes() == before


def test_a_hang_is_killed_and_larger_sizes_of_its_family_are_skipped(tmp_path):
    lab = Lab(tmp_path, sizes=(10, 20), hang="hang")
    lab.add_instances(15, family="near-linear")
    lab.run("--algo hang --algo brute --timeout 1s")
    rows = lab.by("algo", "n")
    assert [rows["hang", n]["status"] for n in (10, 15, 20)] == ["timeout", "timeout", "skipped"]
    assert rows["hang", 20]["message"] == "timed out at n = 10"
    assert {rows["brute", n]["status"] for n in (10, 15, 20)} == {"ok"}


def test_raising_a_limit_measures_again_what_it_stopped(tmp_path):
    lab = Lab(tmp_path, sizes=(10, 20), slow="slow")
    lab.run("--algo slow --timeout 0.1")
    assert "0 rows to measure" in lab.run("--algo slow --timeout 0.1 --dry-run")
    assert "1 timeout, 1 skipped" in lab.run("--algo slow --timeout 1m --budget 1ms")
    assert [(row["status"], row["repeats"]) for row in lab.by("n").values()] == [("ok", 1)] * 2


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux keeps the peak of a short call")
def test_a_short_burst_of_memory_counts_until_the_limit_is_raised(tmp_path):
    lab = Lab(tmp_path, snack="snack")
    lab.run("--algo snack --memory 30M")
    assert lab.by("algo")["snack"]["status"] == "memory"
    assert "0 rows to measure" in lab.run("--algo snack --memory 30M --dry-run")
    assert "1 rows to measure" in lab.run("--algo snack --memory 1G --dry-run")


def test_executables_fail_in_the_same_terms(tmp_path):
    eat = "import time; eaten = b'x' * (300 << 20); time.sleep(100)"
    expected = {
        "crash": (shell("echo no luck >&2; exit 3"), "error", "status 3: no luck"),
        "silent": (shell("true"), "error", "wrote nothing"),
        "liar": (shell('cp "$1" "$3"'), "wrong", "exact sum"),
        "garbage": (shell('printf "1 2\\n3 x\\n" > "$3"'), "wrong", "{out}"),
        "clockless": (shell('touch "$3"; echo seconds soon'), "error", "not a time"),
        "picky": (shell("echo unsupported too wide; exit 1"), "unsupported", "too wide"),
        "glutton": ([sys.executable, "-c", eat, "{p}", "{q}", "{out}"], "memory", "100 MiB"),
    }
    lab = Lab(tmp_path, **{name: command for name, (command, _, _) in expected.items()})
    lab.run(algos(*expected) + " --timeout 2m --memory 100M", status=1)
    rows = lab.by("algo")
    for name, (_, status, reason) in expected.items():
        assert (name, rows[name]["status"]) == (name, status)
        assert reason in rows[name]["message"]


def test_an_executable_that_hangs_is_killed_with_its_children(tmp_path):
    lab = Lab(tmp_path, hang=shell("sleep 1000 & echo $! > child; wait"))
    lab.run("--algo hang --timeout 2")
    assert [row["message"] for row in lab.rows()] == ["no answer within 2 s"]
    child = int((tmp_path / "child").read_text())
    with contextlib.suppress(psutil.NoSuchProcess):
        process = psutil.Process(child)
        wait_until(lambda: has_ended(process), 20)


@pytest.mark.parametrize(("solver", "lacking"), [("starve", "memory"), ("stall", "time")])
def test_a_row_whose_check_fails_keeps_its_time_and_says_so(tmp_path, solver, lacking):
    lab = Lab(tmp_path, sizes=(2000,), **{solver: f"{solver}_the_check"})
    assert "1 ok rows could not be checked" in lab.run(f"--algo {solver} --timeout 3")
    (row,) = lab.rows()
    assert (row["status"], row["checked"]) == ("ok", f"no: the check ran out of {lacking}")
    assert row["seconds"] > 0
