"""Several workers: pinned ones on this machine, and a real Dask cluster on loopback."""

import contextlib
import json
import os
import socket
import subprocess
import sys

import psutil
import pytest
from bench_tools import Lab, has_ended, wait_until

from paretobench.bench.running.cores import allowed_cores

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.mark.skipif(len(allowed_cores()) < 2 or sys.platform != "linux", reason="needs two cores")
def test_jobs_run_side_by_side_on_distinct_cores(tmp_path):
    lab = Lab(tmp_path, sizes=(30,), count=4, gate="gate")
    lab.close_gate()
    with lab.start("--algo gate --jobs 2 --timeout 1h") as runner:
        try:
            first, second = (worker.cpu_affinity() for worker in lab.at_gate(2))
        finally:
            lab.open_gate()
        errors = runner.communicate()[1]
    assert runner.returncode == 0, errors
    assert len(first) == len(second) == 1
    assert first != second
    assert len(lab.by("instance")) == 4
    assert {row["core"] for row in lab.rows()} == {*first, *second}


@pytest.mark.skipif(len(allowed_cores()) < 2 or sys.platform != "linux", reason="needs two cores")
def test_jobs_share_the_rows_of_one_instance(tmp_path):
    lab = Lab(tmp_path, sizes=(30,), one="gate", other="gate")
    lab.close_gate()
    with lab.start("--algo one --algo other --jobs 2 --timeout 1h") as runner:
        try:
            lab.at_gate(2)
        finally:
            lab.open_gate()
        assert runner.wait(120) == 0, runner.stderr.read()
    assert len(lab.by("core")) == 2


def test_more_jobs_than_cores_are_refused(tmp_path):
    assert "needs a core each" in Lab(tmp_path).run(f"--jobs {len(allowed_cores()) + 1}", status=1)


@pytest.fixture
def cluster(tmp_path):
    """The address of a scheduler with two workers, each a daemonic child of its nanny."""
    distributed = pytest.importorskip("distributed")
    home = tmp_path / "node"
    home.mkdir()
    started = []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(home)}
        started.append(psutil.Popen(command, cwd=home, env=environment, stderr=subprocess.DEVNULL))

    def address():
        with contextlib.suppress(OSError, ValueError):
            return json.loads((home / "scheduler.json").read_text())["address"]

    try:
        start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        wait_until(address)
        for _ in range(2):
            start("worker", address(), "--nthreads", "1")
        with distributed.Client(address()) as client:
            client.wait_for_workers(2, timeout=120)
        yield address()
    finally:
        for process in started:
            with contextlib.suppress(psutil.Error):
                for member in [process, *process.children(recursive=True)]:
                    member.kill()
            process.wait()


def test_a_cluster_gives_the_same_rows_though_a_worker_is_killed(tmp_path, cluster):
    lab = Lab(tmp_path, sizes=(10, 30), count=3, gate="gate", hang="hang", counted="counted")
    words = "--algo gate --algo bsc --mode exact --mode weak --t 2 --timeout 1h"
    lab.close_gate()
    with lab.start(f"{words} --scheduler {cluster}") as runner:
        try:
            dask_worker = lab.at_gate(2)[0].parent()
            orphans = dask_worker.children(recursive=True)
            dask_worker.parent().kill()  # its nanny, which would start another
            dask_worker.kill()
            wait_until(lambda: all(map(has_ended, orphans)), 20)
        finally:
            lab.open_gate()
        assert runner.wait(120) == 0, runner.stderr.read()
    remote = lab.by("instance", "algo", "mode")
    assert len(remote) == 24
    assert {row["host"] for row in remote.values()} == {socket.gethostname()}

    lab.out.unlink()
    lab.run(words)
    same = ("status", "output_size", "delta", "checked", "code_version", "solver_version")
    for key, row in lab.by("instance", "algo", "mode").items():
        assert [row[column] for column in same] == [remote[key][column] for column in same]

    lab.out.unlink()
    lab.add_instances(10)
    lab.run(f"--algo hang --timeout 0.3 --scheduler {cluster}")
    assert [row["status"] for row in lab.rows()] == ["timeout", "skipped", "skipped", "skipped"]

    lab.out.unlink()
    (tmp_path / "allowed").write_text("2")
    with lab.start(f"--algo counted --repeat 9 --timeout 1h --scheduler {cluster}") as runner:
        try:  # the samples of a row in progress reach the file
            wait_until(lambda: lab.out.exists() and lab.out.read_text().count(",ok,1,2,") == 1)
        finally:
            runner.kill()
    assert "Stopped at the deadline" in lab.run(f"--algo hang --stop-after 1 --scheduler {cluster}")


def test_a_cluster_interleaves_rows(tmp_path, cluster):
    lab = Lab(tmp_path, a="long_a", b="long_b")
    config = tmp_path / "lab.toml"
    config.write_text("in_turns = true\n" + config.read_text())
    lab.run(f"--algo a --algo b --repeat 4 --timeout 1h --scheduler {cluster}")
    assert (tmp_path / "calls").read_text() in ("AB" * 5, "BA" * 5)
    assert [(row["repeats"], row["unfinished"]) for row in lab.rows()] == [(4, None)] * 2
