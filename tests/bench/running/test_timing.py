"""What is timed, and how often."""

from bench_tools import Lab


def test_microsecond_calls_are_batched_and_slow_ones_repeat_less(tmp_path):
    lab = Lab(tmp_path, instant="instant", slow="slow")
    lab.run("--algo instant --repeat 7")
    lab.run("--algo slow --repeat 7 --budget 0.5s")
    instant, slow = lab.rows()
    assert (instant["status"], instant["repeats"]) == ("ok", 7)
    assert instant["batch"] > 1
    assert (slow["repeats"], slow["batch"], slow["budget"]) == (1, 1, 0.5)


def test_compiling_counts_neither_as_time_nor_towards_the_time_out(tmp_path):
    lab = Lab(tmp_path, sizes=(10, 20), late="compile_when_large")
    lab.run("--algo late --timeout 1.9 --repeat 1")
    assert lab.by("n")[20]["status"] == "ok"  # its compilation sleeps for longer than that


def test_a_long_call_is_not_made_again_because_it_loaded_something(tmp_path):
    lab = Lab(tmp_path, long="long_and_importing")
    lab.run("--algo long --timeout 1h --repeat 1")
    assert [row["status"] for row in lab.rows()] == ["ok"]
    assert (tmp_path / "calls").read_text() == "one "


def test_cpu_time_tells_waiting_from_working(tmp_path):
    lab = Lab(tmp_path, slow="slow")
    said = lab.run("--algo slow,bsc --repeat 1")
    rows = lab.by("algo")
    assert rows["slow"]["cpu_seconds"] < rows["slow"]["seconds"] / 2  # it sleeps
    assert 0 < rows["bsc"]["cpu_seconds"] < 1.5 * rows["bsc"]["seconds"]
    assert rows["bsc"]["fast_fft"] in (0, 1)
    assert "The core was shared, or the solver waited" in said
