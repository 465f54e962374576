"""The last lines of a sweep, and the choice of its instances."""

import re

import pytest
from bench_tools import Lab

from paretobench.bench.winners import Winners


def lines_after(*rows):
    winners = Winners()
    for algo, t, seconds, changes in rows:
        row = {"family": "range", "variant": "", "network": "", "n": 100, "mode": "weak", "t": t}
        winners.add(row | {"algo": algo, "status": "ok", "seconds": seconds} | changes)
    return [re.split("  +", line.strip()) for line in str(winners).splitlines()]


def test_the_fastest_algorithm_at_each_t_and_the_largest_n():
    rows = [("bsc", 2, 3, {}), ("cp", 2, 2, {}), ("bsc", 10, 1, {}), ("cp", 10, 1.02, {})]
    rows += [("bsc", 2, 0.1, {"n": 10}), ("cp", 2, 0.2, {"n": 10})]
    assert lines_after(*rows)[1:] == [
        ["range, n = 100"],
        ["weak t=2", "cp (2 s)"],
        ["weak t=10", "bsc ≈ cp (1 s)"],
    ]
    assert lines_after(("bsc", 2, 1, {}), ("bsc", 10, 1, {})) == []


@pytest.mark.parametrize("status", ["timeout", "wrong"])
def test_a_setting_that_failed_on_one_instance_cannot_win(status):
    rows = [("bsc", 2, 5, {})] * 2 + [("cp", 2, 1, {}), ("cp", 2, 1, {"status": status})]
    assert lines_after(*rows)[-1] == ["weak t=2", "bsc (5 s)"]


def test_each_variant_of_cdxz_has_its_best_parameters():
    times = {("cells", 10): 4, ("cells", 25): 3, ("corners", 10): 1, ("corners", 25): 2}
    rows = [
        ("cdxz", 2, seconds, {"terms": terms, "scale": scale, "prime": 2})
        for (terms, scale), seconds in times.items()
    ]
    assert [line[1] for line in lines_after(*rows) if line[0] == "weak t=2"] == [
        "cdxz corners (1 s)",
        "n^α=25 p=2 (3 s)",
        "n^α=10 p=2 (1 s)",
    ]


def test_run_chooses_instances_by_family_and_size(tmp_path):
    lab = Lab(tmp_path, sizes=(10, 20))
    lab.add_instances(20, family="sine")
    lab.add_instances(30, family="sine")
    counts = {"--family Range": 2, "--n 20": 2, "--family sine --n 2e1,30": 2, "--n 10..10": 1}
    for words, count in counts.items():
        assert f"\n{count} rows to measure" in lab.run(f"--algo bsc {words} --dry-run")
    assert "no instance has 'route', only range, sine" in lab.run("--family route", status=1)
    assert "has 30, only 10, 20" in lab.run("--family range --n 30", status=1)
