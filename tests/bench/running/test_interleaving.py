"""With `in_turns`, the rows of an instance take their samples in rounds."""

import itertools

import pytest
from bench_tools import Lab

from paretobench.bench.planning.tasks import Setting, Task
from paretobench.bench.running.interleaving import Interleaving
from paretobench.bench.running.protocol import Pace


def interleaved_lab(folder, *solvers):
    lab = Lab(folder, **{name: name for name in solvers})
    config = folder / "lab.toml"
    config.write_text("in_turns = true\n" + config.read_text())
    return lab, " ".join(f"--algo {name}" for name in solvers) + " --timeout 1h"


def calls(lab):
    return (lab.folder / "calls").read_text()


def outcome(lab):
    return [(row["repeats"], row["unfinished"], row["checked"]) for row in lab.rows()]


def test_rounds_follow_the_first_turns_whose_calls_are_no_samples(tmp_path):
    lab, words = interleaved_lab(tmp_path, "long_a", "long_b")
    lab.run(words + " --repeat 4")
    assert calls(lab) in ("AB" * 5, "BA" * 5)
    assert outcome(lab) == [(4, None, "equals the reference")] * 2
    assert all(row["reference_seconds"] and row["output_size"] for row in lab.rows())


def test_a_short_call_is_warmed_before_each_sample(tmp_path):
    lab, words = interleaved_lab(tmp_path, "short_a", "short_b")
    lab.run(words + " --repeat 3")
    assert calls(lab)[-12:] in ("aabb" * 3, "bbaa" * 3)
    assert outcome(lab) == [(3, None, "equals the reference")] * 2


def test_without_room_for_rounds_the_first_call_is_the_sample(tmp_path):
    lab, words = interleaved_lab(tmp_path, "long_a", "long_b")
    lab.run(words + " --repeat 4 --budget 0.1s")
    assert sorted(calls(lab)) == ["A", "B"]
    assert outcome(lab) == [(1, None, "equals the reference")] * 2


def test_wrong_answers_are_caught(tmp_path):
    lab, words = interleaved_lab(tmp_path, "lose_a_point", "brute")
    lab.run(words + " --algo bsc", status=1)
    statuses = {algo: row["status"] for algo, row in lab.by("algo").items()}
    assert statuses == {"lose_a_point": "wrong", "brute": "ok", "bsc": "ok"}


def test_rounds_go_on_in_a_new_worker_whose_loading_is_no_sample(tmp_path):
    lab, words = interleaved_lab(tmp_path, "importing", "crash_later")
    lab.run(words + " --repeat 4", status=1)
    rows = lab.by("algo")
    assert (rows["crash_later"]["status"], rows["crash_later"]["seconds"]) == ("error", None)
    assert (rows["importing"]["status"], rows["importing"]["repeats"]) == ("ok", 4)
    assert calls(lab).count("I") == 1 + 4 + 2  # each of the two workers imports once


@pytest.mark.parametrize(("allowed", "saved"), [(1, []), (5, [1, 2])])
def test_a_resumed_run_stays_interleaved(tmp_path, monkeypatch, allowed, saved):
    lab, words = interleaved_lab(tmp_path, "long_a", "long_b")
    (tmp_path / "allowed").write_text(str(allowed))
    with monkeypatch.context() as patch:  # the deadline comes while a solver waits
        lab.stop_at_gate(patch)
        lab.run(words + " --repeat 4")
    begun = lab.by("algo")
    assert sorted(row["repeats"] for row in begun.values() if row["unfinished"]) == saved
    for name in ("allowed", "calls"):
        (tmp_path / name).unlink()
    lab.run(words + " --repeat 4")
    assert calls(lab)[:6] in ("AB" * 3, "BA" * 3)
    assert len(calls(lab)) == 2 + 8 - sum(saved)
    assert outcome(lab) == [(4, None, "equals the reference")] * 2
    assert all(lab.by("algo")[algo]["samples"].startswith(begun[algo]["samples"]) for algo in begun)


def play(seconds, budget):
    """The rows with calls of these lengths, in the order of their samples."""
    rounds, order = Interleaving("seed"), []
    row = {"status": "ok", "batch": 1, "cpu": "", "experiment": ""}
    row |= {"timeout": 10, "memory_limit": None}
    for number, each in enumerate(seconds):
        task = Task(Setting(str(number)), 10, repeat=15, budget=budget)
        rounds.add_turn(task, row, Pace(each, each))
    while tasks := rounds.next_round()[0]:
        for task in tasks:
            order.append(number := int(task.setting.algo))
            spent = seconds[number] * (1 + rounds.needs_warm_up(task.setting))
            samples = {"repeats": order.count(number)}
            rounds.add_turn(task, row | samples, Pace(seconds[number], spent))
    return order


def test_rows_of_like_speed_get_as_many_samples_within_their_budgets():
    order = play([0.001, 0.045, 0.055, 0.11, 0.14, 0.3], budget=1.45)
    assert [order.count(number) for number in range(6)] == [15, 12, 12, 9, 9, 3]


def test_every_row_follows_each_of_the_others_but_never_itself():
    order = play([0.1] * 3, budget=9)
    assert set(itertools.pairwise(order)) == set(itertools.permutations(range(3), 2))
