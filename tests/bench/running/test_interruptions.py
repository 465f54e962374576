"""A run that is interrupted and resumed loses no sample, and ends like an uninterrupted one."""

import signal
from pathlib import Path

import pytest
from bench_tools import Lab, invoke, wait_until

from paretobench.formats.result_log import ResultLog, outdated_lines
from paretobench.formats.results import HEADER, format_row, read_rows, read_samples


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path, counted="counted")


def calls(lab):
    return [int(size) for size in (lab.folder / "calls").read_text().split()]


def allow(lab, count):
    (lab.folder / "draft").write_text(str(count))
    (lab.folder / "draft").replace(lab.folder / "allowed")


@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_the_samples_of_an_unfinished_row_outlive_the_run(lab, name):
    allow(lab, 3)
    words = "--algo counted --repeat 5 --timeout 1h"
    with lab.start(
        words, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as runner:
        lab.at_gate()
        if name == "SIGKILL":
            wait_until(lambda: [row["repeats"] for row in lab.rows()] == [3])
        runner.send_signal(signal.Signals[name])
        runner.communicate()
    (begun,) = lab.rows()
    assert (begun["repeats"], begun["unfinished"], begun["checked"][:3]) == (3, 1, "no:")
    allow(lab, 99)
    assert "adding samples to 1 rows" in lab.run(words)
    (row,) = lab.rows()
    assert (row["repeats"], row["unfinished"], row["checked"]) == (5, None, "equals the reference")
    assert row["samples"].startswith(begun["samples"])
    assert len(calls(lab)) == 6  # one was cut off
    samples = read_samples(row["samples"])
    assert row["seconds_median"] == sorted(samples)[2]
    assert row["seconds"] == pytest.approx(sum(samples) / 5, rel=1e-4)


def test_a_time_out_keeps_the_samples_before_it(lab):
    allow(lab, 2)
    lab.run("--algo counted --repeat 3 --timeout 1")
    (first,) = lab.rows()
    assert (first["status"], first["seconds"], len(first["samples"].split())) == (
        "timeout",
        None,
        2,
    )
    allow(lab, 99)
    lab.run("--algo counted --repeat 3 --timeout 1h")
    (row,) = lab.rows()
    assert (row["status"], row["repeats"], len(calls(lab))) == ("ok", 3, 4)


def test_a_deadline_ends_the_run_in_the_middle_of_a_call(tmp_path):
    lab = Lab(tmp_path, hang="hang")
    said = lab.run("--algo hang --timeout 1h --stop-after 1s")
    assert "Stopped at the deadline. 1 rows are still to finish; no sample ended" in said
    assert lab.rows() == []


def test_every_row_has_a_turn_before_any_has_a_second(tmp_path, monkeypatch):
    monkeypatch.setattr("paretobench.bench.running.job.TURN_SECONDS", 0)
    lab = Lab(tmp_path, sizes=(10, 20), counted="counted")
    lab.run("--algo counted --repeat 3")
    assert calls(lab) == [10, 20] * 3
    assert [(row["repeats"], row["unfinished"]) for row in lab.by("n").values()] == [(3, None)] * 2


def test_a_resumed_run_gives_the_rows_of_an_uninterrupted_one(tmp_path, monkeypatch):
    monkeypatch.setattr("paretobench.bench.running.job.TURN_SECONDS", 0.1)
    lab = Lab(tmp_path, sizes=(10, 20), count=2, counted="counted")
    words = "--algo counted --algo bsc --repeat 4 --timeout 1h"

    def outcome():
        same = ("status", "repeats", "unfinished", "checked", "output_size")
        return {
            key: [row[name] for name in same] for key, row in lab.by("instance", "algo").items()
        }

    for allowed in (3, 8, 14):
        allow(lab, allowed)
        with monkeypatch.context() as patch:  # the deadline comes while the solver waits
            lab.stop_at_gate(patch)
            lab.run(words)
        next(lab.folder.glob("waiting-*")).unlink()
    allow(lab, 99)
    lab.run(words)
    resumed = outcome()
    assert len(calls(lab)) == 4 * 4 + 3
    lab.out.unlink()
    lab.run(words)
    assert outcome() == resumed
    assert [row["repeats"] for row in lab.rows()] == [4] * 8


def test_a_top_up_adds_samples_on_the_same_kind_of_cpu_only(tmp_path):
    lab = Lab(tmp_path, sizes=(10, 20), slow="slow")
    lab.run("--algo slow --repeat 3 --budget 0.1s --timeout 1m")
    here, elsewhere = lab.rows()
    lab.out.write_text(HEADER + format_row(here) + format_row(elsewhere | {"cpu": "Z80"}))
    said = lab.run("--algo slow --repeat 3 --dry-run")
    assert "0 rows to measure" in said
    assert "2 rows have fewer samples than asked for; --top-up" in said
    assert "0 rows to measure" in lab.run("--algo slow --repeat 3 --top-up --budget 0.5s --dry-run")
    assert "another kind of CPU" in lab.run("--algo slow --repeat 3 --top-up --timeout 0.1")
    rows = lab.by("n")
    assert (rows[10]["repeats"], rows[20]["repeats"], rows[10]["timeout"]) == (3, 1, 60)
    assert rows[10]["samples"].startswith(here["samples"])


def test_a_row_that_meets_another_cpu_in_the_worker_is_kept_and_reported(tmp_path, monkeypatch):
    lab = Lab(tmp_path, sizes=(10,))
    lab.run("--algo bsc --repeat 1")
    [row] = lab.rows()
    before = HEADER + format_row(row | {"cpu": "Z80", "unfinished": 1})
    lab.out.write_text(before)
    monkeypatch.setattr("paretobench.bench.runner.this_cpu", lambda: "")  # as on a cluster
    assert "another kind of CPU. 1 rows are still to finish" in lab.run("--algo bsc --repeat 3")
    assert lab.out.read_text() == before


def test_a_line_is_outdated_only_by_one_that_holds_its_samples(tmp_path):
    row = {"instance_digest": "a", "algo": "cdxz", "status": "ok", "seconds": 1, "alpha": 0.2}
    lines = [row | {"samples": "1"}, row | {"samples": "1", "prime": 3}]
    lines += [row | {"samples": "1 2", "scale": 9}, row | {"samples": "1 22"}]
    with ResultLog(tmp_path / "a.csv") as log:
        for line in lines:
            log.append(line)
        assert outdated_lines(log.path) == {0}
        log.append(row | {"samples": "1 22 3", "message": "long" * 9}, goes_on=True)
        log.append(row | {"samples": "1 22 3 4"}, goes_on=True)
    assert log.path.read_text() == HEADER + "".join(
        map(format_row, [*lines[:3], row | {"samples": "1 22 3 4"}])
    )


def test_a_dry_run_of_the_papers_grid_generates_nothing(tmp_path):
    lines = invoke("reproduce", "--config", "paper", "--dry-run", "--out", tmp_path).splitlines()
    assert not list(tmp_path.iterdir())
    assert 5_000_000 < int(lines[-1].split()[0]) < 5_500_000
    (hours,) = [float(line.split()[2]) for line in lines if line.startswith("Time: ")]
    assert 50 < hours < 500


def test_reproduce_takes_a_budget_and_tops_up(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("c.toml").write_text(
        "tables = true\nrepeat = 4\nbudget = 1e-9\n"
        "experiments.a = {family = 'range', n = 9, algo = 'bsc'}"
    )
    assert "while generating" in invoke("reproduce", "--config", "c.toml", "--stop-after", "1e-9")
    for words, samples in (("--budget 1e-8", 1), ("--top-up", 4)):
        invoke("reproduce", "--config", "c.toml", "--out", ".", *words.split())
        assert [row["repeats"] for row in read_rows(Path("results.csv"))] == [samples]
