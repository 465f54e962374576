"""Real signals and a full disk lose nothing, and the same command resumes."""

import resource
import signal
import sys
from pathlib import Path

import pandas as pd
import psutil
import pytest
from bench_tools import Lab, has_ended, invoke, wait_until

from paretobench.formats.results import HEADER, HEADERS, csv_line, format_row, read_rows


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path, sizes=(10, 20, 30, 40), gate="gate")


@pytest.fixture
def stalled(lab):
    """A runner that has finished two rows, and whose worker waits in the third."""
    lab.close_gate()
    reset = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with lab.start("--algo gate --timeout 1h", preexec_fn=reset) as runner:
        try:
            lab.at_gate()
            yield runner
        finally:
            runner.kill()


def assert_goes_on(lab, kept):
    before = lab.rows()
    lab.run("--algo gate --timeout 1h")
    assert {n: row["status"] for n, row in lab.by("n").items()} == dict.fromkeys(
        (10, 20, 30, 40), "ok"
    )
    assert sum(row in before for row in lab.rows()) == kept


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_signal_to_the_runner_leaves_rows_and_no_process(lab, stalled, name):
    family = psutil.Process(stalled.pid).children(recursive=True)
    assert len(family) == 3  # the worker, its guard and the solver's child
    assert "another run is writing" in lab.run("--algo gate", status=1)
    stalled.send_signal(signal.Signals[name])
    errors = stalled.communicate()[1]
    wait_until(lambda: all(map(has_ended, family)), 20)
    assert "Traceback" not in errors
    if name == "SIGINT":
        assert (stalled.returncode, "the same command resumes" in errors) == (130, True)
    assert list(pd.read_csv(lab.out)["n"]) == [10, 20]
    lab.open_gate()
    assert_goes_on(lab, kept=2)


def test_a_killed_worker_is_an_error_that_is_tried_again(lab, stalled):
    (worker,) = lab.at_gate()
    family = worker.children()
    worker.kill()
    wait_until(lambda: len(lab.rows()) == 3)
    lab.open_gate()
    stalled.communicate()
    assert stalled.returncode == 1
    assert [row["status"] for row in lab.rows()] == ["ok", "ok", "error", "ok"]
    assert "SIGKILL" in lab.by("n")[30]["message"]
    assert all(map(has_ended, family))
    assert_goes_on(lab, kept=3)


def test_a_run_outlives_the_reader_of_its_progress(lab, stalled):
    stalled.stderr.close()
    lab.open_gate()
    stalled.wait(120)
    assert [row["status"] for row in lab.rows()] == ["ok"] * 4


def test_a_write_that_fails_halfway_leaves_whole_rows(lab):
    lab.out.write_text(HEADER + format_row({"status": "error", "points": "." * 2**24}))
    room = lab.out.stat().st_size + 450  # for one more row; the padding lets numba's cache be
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))  # noqa: E731
    with lab.start("--algo gate", preexec_fn=limit) as runner:
        errors = runner.communicate()[1]
    assert runner.returncode == 1
    assert errors.splitlines()[-1].startswith(f"Error: {lab.out}: File too large; the rows so far")
    lab.out.write_text(HEADER + "".join(lab.out.read_text().splitlines(keepends=True)[2:]))
    assert list(pd.read_csv(lab.out)["n"]) == [10]
    assert_goes_on(lab, kept=1)


def test_rows_are_known_by_content_setting_and_version(lab):
    lab.run("--algo gate")
    finished = lab.out.read_text()

    def to_do(words="--algo gate"):
        return int(lab.run(f"{words} --dry-run").splitlines()[-1].split()[0])

    (lab.folder / "range10.npz").rename(lab.folder / "renamed.npz")
    lab.out.write_text(HEADER + "".join(reversed(finished.splitlines(keepends=True)[1:])))
    assert to_do() == 0
    assert to_do("--algo gate --t 2") == 4
    lab.add_instances(20, real=True)  # other points under the same name
    assert to_do() == 1
    lab.add_instances(20)
    lab.out.write_text(finished.replace(lab.rows()[0]["code_version"], "0.0.1+old"))
    assert to_do() == 4
    lab.out.write_text(finished[:-30])
    assert to_do() == 1
    assert "the last row was cut off" in lab.run("--algo gate")
    assert len(lab.by("n")) == 4
    with (lab.folder / "trial_solvers.py").open("a") as source:
        source.write("# edited\n")
    assert to_do() == 4


def test_a_worker_with_other_code_stops_the_run(lab, monkeypatch):
    monkeypatch.setattr("paretobench.bench.runner.code_version", lambda: "0.0.1+old")
    assert "the run began with 0.0.1+old" in lab.run("--algo gate", status=1)
    assert lab.rows() == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name,price\nfig,3\n", "not a result file"),
        ("my notes", "not a result file"),
        ("instance,format_version\na,99\n", "result format 99"),
        (HEADER.replace("\n", "\r\n"), "another program has saved it"),
        (HEADER + "a,b\n", "line 2: the row is cut off"),
    ],
    ids=["foreign", "text", "newer", "resaved", "damaged"],
)
def test_a_file_that_is_not_ours_to_extend_is_left_alone(lab, content, cause):
    lab.out.write_bytes(content.encode())
    (line,) = lab.run("--algo gate", status=1).splitlines()
    assert cause in line
    assert str(lab.out) in line
    assert lab.out.read_bytes() == content.encode()


def test_a_memory_row_without_a_limit_is_tried_again_under_a_stated_one(tmp_path):
    lab = Lab(tmp_path)
    lab.run("--algo bsc")
    (row,) = lab.rows()
    lab.out.write_text(HEADER + format_row(row | {"status": "memory", "seconds": None}))
    for words, status in (("", "memory"), ("--memory 2G", "ok")):
        lab.run(f"--algo bsc {words}")
        assert [row["status"] for row in lab.rows()] == [status]


@pytest.mark.parametrize(
    "save",
    [{"sep": ";", "decimal": ","}, {"sep": "\t"}, {"na_rep": "NA"}, {"lineterminator": "\r\n"}],
)
def test_a_file_in_another_dialect_is_never_extended(tmp_path, save):
    lab = Lab(tmp_path)
    lab.run("--algo bsc")
    pd.read_csv(lab.out).to_csv(lab.out, index=False, **save)
    before = lab.out.read_bytes()
    assert "another program has saved it" in lab.run("--algo sc", status=1)
    assert lab.out.read_bytes() == before


def test_the_rows_of_a_version_that_is_back_become_the_last(tmp_path):
    lab = Lab(tmp_path, sizes=(10, 20))
    source = tmp_path / "trial_solvers.py"
    first = source.read_text()
    for text in (first, first + "\nCHANGED = True\n"):
        source.write_text(text)
        lab.run("--algo brute")
    before = lab.rows()
    source.write_text(first)
    lab.run("--algo brute")
    assert lab.rows() == before[2:] + before[:2]


@pytest.mark.parametrize(
    ("line", "remark"), [("seconds 0.000", "printed a time of 0"), ("Seconds: 7", "such as")]
)
def test_a_solver_that_prints_no_time_gets_that_of_its_process(tmp_path, line, remark):
    script = f'{sys.executable} -m paretobench sum "$1" "$2" -o "$3"; echo {line}'
    lab = Lab(tmp_path, quick=["sh", "-c", script, "-", "{p}", "{q}", "{out}"])
    assert remark in lab.run("--algo QUICK --repeat 1 --timeout 1m")
    (row,) = lab.rows()
    assert (row["status"], row["seconds"] > 0, "whole process" in row["message"]) == ("ok", 1, 1)


def test_a_file_of_format_1_is_continued(tmp_path):
    released = Path(__file__).parents[2] / "fixtures" / "results-v1.csv"
    lab = Lab(tmp_path)
    lab.out.write_bytes(released.read_bytes())
    assert "brought up to result format 6" in lab.run("--algo auto")
    *old, new = lab.rows()
    assert old == [row | {"format_version": 6} for row in read_rows(released)]
    assert (new["status"], new["route"].split()[0]) == ("ok", "simd")


def test_rows_of_format_5_count_as_the_printed_cdxz_and_gain_samples(tmp_path):
    lab = Lab(tmp_path)
    lab.run("--algo cdxz")
    (row,) = lab.rows()
    earlier = row | {"samples": row["samples"].split()[0], "repeats": 1, "unfinished": 1}
    names = HEADERS[4].rstrip().split(",")
    lines = (csv_line([*map(each.get, names[:-1]), 5]) for each in (earlier, row))
    lab.out.write_text(HEADERS[4] + "".join(lines))
    lab.run("--algo cdxz --terms cells,corners --repeat 3 --top-up")
    rows = lab.by("terms")
    assert [rows[terms]["repeats"] for terms in rows] == [3, 3]
    assert rows["cells"]["samples"].startswith(row["samples"])
    assert rows["corners"]["checked"] == "equals the reference"


def test_a_finished_row_joins_the_experiments_that_ask_for_it_later(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tables = (f'[experiments.{name}]\nfamily = "range"\nn = 9\nalgo = "bsc"\n' for name in "ab")
    Path("c.toml").write_text("".join(tables))
    invoke("generate", "--config", "c.toml")
    rows = []
    for name in "aba":
        invoke("run", "--config", "c.toml", "--experiment", name)
        rows += read_rows(Path("results/results.csv"))
    assert rows == [rows[0] | {"experiment": names} for names in ("a", "a b", "a b")]


def test_a_log_gets_no_progress_bar(tmp_path):
    lab = Lab(tmp_path)
    with lab.start("--algo bsc") as runner:
        errors = runner.communicate()[1]
    assert (runner.returncode, errors) == (0, "")
