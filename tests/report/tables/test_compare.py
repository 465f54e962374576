"""`compare`."""

import re
from pathlib import Path

import pytest
from bench_tools import invoke
from made_up_results import row, write

pytestmark = pytest.mark.usefixtures("without_figures")


def sizes(algo, factors, **changes):
    return [row(algo, factor * 10**at, n=10**at, **changes) for at, factor in enumerate(factors)]


@pytest.mark.parametrize("files", [1, 2])
def test_compare_gives_each_settings_ratio_and_what_got_slower(files):
    old = [each for algo in ("sc", "bsc", "cp") for each in sizes(algo, [1, 1, 1])]
    new = sizes("sc", [2, 2, 2]) + sizes("bsc", [1, 1, 1]) + sizes("cp", [0.5, 0.5, 0.5, 7])
    new = [each | {"code_version": "2+b"} for each in new]
    paths = [write(Path("a.csv"), old + new * (files == 1)), write(Path("b.csv"), new)][:files]
    said = invoke("compare", *paths)
    assert [
        re.split("  +", line)[1:] for line in said.splitlines() if line.startswith("range")
    ] == [
        ["sc exact", "3", "10 s", "20 s", "2", "1.9 to 2.1", "worse"],
        ["bsc exact", "3", "10 s", "10 s", "1", "0.952 to 1.05"],
        ["cp exact", "3", "10 s", "5 s", "0.5", "0.476 to 0.525", "faster"],
    ]
    assert "partner: 0 old and 1 new rows" in said
    assert said.endswith("Worse:\n- sc exact on range: 2 times as slow (1.9 to 2.1)\n")
    invoke("compare", *paths, "--fail-if-slower", status=1)
    invoke("compare", *paths, "--fail-if-slower", "--tolerance", "1")


@pytest.mark.parametrize(
    ("new", "worse"),
    [
        (sizes("sc", [1.1, 1.1, 1.1]), ""),
        (sizes("sc", [0.9, 1.5, 1.2]), ""),
        (sizes("sc", [1, 1, 3]), "3 times as slow at n = 100"),
        (sizes("sc", [1], status="wrong"), "1 row went from ok to wrong"),
        (sizes("sc", [1.2], status="timeout"), "1 row went from ok to timeout"),
        (sizes("sc", [0.5], status="timeout"), "1 row went from ok to timeout"),
        (sizes("sc", [3, 10, 100]), "14.4 times as slow"),
        (sizes("sc", [1, 1]), "missing from the new rows at n = 100"),
        ([*sizes("sc", [1, 1, 1]), row("cp", status="wrong")], "1 row with the status wrong"),
        ([*sizes("sc", [1, 1, 1]), row("sc", status="error")], "1 row with the status error"),
    ],
)
def test_noise_does_not_fail_a_job_but_one_size_or_a_new_failure_does(new, worse):
    files = write(Path("a.csv"), sizes("sc", [1, 1, 1])), write(Path("b.csv"), new)
    said = invoke("compare", *files, "--fail-if-slower", status=int(bool(worse)))
    assert (worse or "Nothing is clearly") in said


def gate(old, new, *words, status=1):
    files = write(Path("a.csv"), old), write(Path("b.csv"), new)
    return invoke("compare", *files, "--fail-if-slower", *words, status=status)


def instances(times, **changes):
    return [row("sc", time, number=number, **changes) for number, time in enumerate(times)]


@pytest.mark.parametrize(
    ("new", "worse"),
    [
        ([3, 10, 100], "14.4 times as slow (9.61 to 21.6)"),
        ([1, 1, 100], "4.64 times as slow"),
        ([1] * 19 + [4], "4 times as slow on range--100000-19"),
        ([0.01, 1, 100], "100 times as slow on range--100000-2"),
    ],
)
def test_a_spread_among_the_instances_hides_no_slowdown(new, worse):
    assert worse in gate(instances([1] * len(new)), instances(new))


def test_one_disturbed_sample_of_a_short_call_is_no_slowdown():
    old, new = [1e-4] * 50, [1e-4] * 49 + [3e-3]
    gate(instances(old, repeats=1), instances(new, repeats=1), status=0)
    gate(instances(old, repeats=9), instances(new, repeats=9))


def test_an_old_time_out_hides_neither_a_slowdown_nor_a_wrong_row():
    old = [*instances([1, 1, 1]), row("sc", 60, number=3, status="timeout")]
    assert "2 times as slow" in gate(old, instances([2, 2, 2, 50]))
    wrong = row("sc", number=3, status="wrong")
    assert "with the status wrong" in gate(old, [*instances([1, 1, 1]), wrong])
    gate(old, instances([1, 1]), status=0)


def test_what_the_new_side_lacks_fails_unless_it_is_filtered_out():
    old = [row("sc"), row("cp"), row("sc", family="sine")]
    said = gate(old, old[:1])
    assert "- cp exact on range: missing" in said
    assert "- sc exact on sine: missing" in said
    gate(old, old[:1], "--algo", "sc", "--family", "range", status=0)
    one = write(Path("a.csv"), [*old, row("sc", code_version="2+b")])
    assert "- cp exact on range: missing" in invoke("compare", one, "--fail-if-slower", status=1)


def test_a_shared_core_makes_nothing_faster_or_slower_and_hides_no_slowdown():
    idle, busy = instances([1] * 3, cpu_seconds=1), instances([2] * 3, cpu_seconds=1)
    said = gate(busy, idle, status=0)
    assert "Old: The core was shared" in said
    assert "faster" not in said
    assert "New: The core was shared" in gate(idle, busy, status=0)
    assert "2 times as slow" in gate(busy, instances([2] * 3, cpu_seconds=2))
    waiting = [[each | {"algo": "mine"} for each in side] for side in (idle, busy)]
    assert "2 times as slow" in gate(*waiting)


def test_other_parameters_do_not_get_a_solver_past_compare():
    old, new = ([row("sc"), row("mine", params=f'{{"block":{block}}}')] for block in (1, 8))
    files = write(Path("a.csv"), old), write(Path("b.csv"), new)
    said = invoke("compare", *files, "--fail-if-slower", status=1)
    assert "Only in the old: mine exact block=1." in said
    assert "- mine exact block=1 on range: missing" in said


def test_in_one_file_only_what_has_two_versions_is_compared():
    rows = [row("sc"), row("mine", solver_version="a"), row("mine", 3, solver_version="b")]
    said = invoke("compare", write(Path("a.csv"), rows))
    assert "Without a partner" not in said
    assert re.search(r"Old: .*mine a\. New: .*mine b\.", said)


def test_compare_needs_two_sides_that_meet():
    old, other = write(Path("a.csv"), [row()]), write(Path("b.csv"), [row(n=7, cpu="6502")])
    assert "holds one version" in invoke("compare", old, status=1)
    assert "share no instance" in invoke("compare", old, other, status=1)
    assert "The CPUs differ" in invoke("compare", old, write(other, [row(cpu="6502")]))
