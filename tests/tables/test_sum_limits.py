"""`paretobench sum`: the direction of a limit, repeated options, and advice that applies."""

import numpy as np
import pytest
from click.testing import CliRunner
from front_tools import npy

from paretobench.cli.main import main
from paretobench.errors import TooLargeError

ARMOR = """slot,name,weight,poise,armor
head,cap,1,0,3
head,helm,5,8,9
head,hood,4,1,10
body,robe,3,2,10
body,mail,9,20,18
body,coat,8,4,20
"""
BEST_ARMOR = "--group slot --labels name --objectives armor"


@pytest.fixture
def add(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(words, table=ARMOR):
        (tmp_path / "t.csv").write_text(table)
        return CliRunner().invoke(main, ["sum", "t.csv", *words.split()], catch_exceptions=False)

    return run


@pytest.mark.parametrize(
    "words",
    [
        "--maximize armor --maximize poise --limit weight=14 --limit poise=20",
        "--maximize armor --limit weight=14 --limit poise>=20",
        "--maximize armor,poise --limit weight<=14,poise>=20,armor>=1",
        "--maximize all --limit weight<=14 --limit poise>=20",
    ],
)
def test_a_ceiling_and_a_floor(add, words):
    assert add(f"{BEST_ARMOR} {words}").stdout.split()[1:] == ["13,21,28,hood,mail"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--maximize all --limit weight=14", "'weight<=14' for a ceiling or 'weight>=14' for a"),
        ("--maximize all --limit 14,,", "'weight<=14' for a ceiling"),
        ("--limit armor>=20", "the objective 'armor' is minimised"),
        ("--maximize all --limit armor<=20", "'armor' is maximised"),
        ("--maximize poise --limit poise<=20", "'poise' is maximised"),
        ("--limit weight<14", "write 'weight<=14'"),
        ("--limit weight<=", "give a number"),
        ("--limit weight>=3 --limit weight<=14", "no ranges"),
        ("--limit 14,, --limit ,20,", "give it once"),
        ("--epsilon 0.1 --epsilon 0.2", "give it once"),
    ],
)
def test_a_direction_that_is_open_or_contradicted(add, words, message):
    said = add(f"{BEST_ARMOR} {words}")
    assert (said.exit_code > 0, said.stdout) == (True, "")
    assert message in said.stderr


def test_adding_zero_changes_no_digit(add, tmp_path):
    rows = ["-20,8.180035271e-11", "-19.04837418,-0.04902448937", "-18.95834135,-0.2081874415"]
    rows.append("-14.4,-11.62641325")
    (tmp_path / "zero").write_text("0 0\n")
    assert add("zero", "\n".join(rows)).stdout.split()[1:] == rows


@pytest.mark.parametrize("error", [MemoryError(), TooLargeError("too many", "use --limit or --t")])
@pytest.mark.parametrize("words", ["--limit weight=9", "--epsilon 0.1", "--t 2", "--max-points 3"])
def test_a_refusal_for_size_recommends_no_option_that_was_given(add, monkeypatch, words, error):
    def refuse(*_, **__):
        raise error

    monkeypatch.setattr("paretobench.cli.sum_adding._add", refuse)
    said = add(f"--group slot {words}")
    assert said.exit_code == 1
    assert ", or " in said.stderr
    assert words.split()[0] not in said.stderr


def best_gain(result):
    assert result.exit_code == 0, result.stderr
    return result.stdout.split()[1].split(",")[1]


@pytest.mark.parametrize(
    ("costs", "limit", "gain"),
    [
        ((10 / 3, 20 / 3), "cost<=10", "2"),
        ((3 * 1.1, 6.7), "cost<=10", "2"),
        ((-10 / 3, -20 / 3), "cost>=-10", "2"),
        ((f"{0.1:.18e}", f"{0.2:.18e}"), "cost<=0.3", "2"),
        ((0.1 + 0.2, -0.3), "cost<=0", "2"),
        ((10 / 3, 20 / 3), "cost<=9.9999999999999", "1"),
        ((10**15, 0.001), "cost<=1e15", "1"),  # short decimals stay strict
        ((2**60, 1), f"cost<={2**60}", "1"),
    ],
)
def test_computed_floats_meet_a_limit_within_their_rounding(add, costs, limit, gain):
    table = "p,cost,gain\nA,{},1\nB,{},1\n".format(*costs)
    words = f"--optional --objectives gain --maximize gain --limit {limit}"
    assert best_gain(add(words, table)) == gain


def test_a_large_term_excuses_only_the_sums_that_have_it(add):
    table = "g,cost,gain\nA,1.0000000000000049,5\nA,1,4\nA,-100,0\nB,0,0\nB,200,0\n"
    words = "--group g --objectives gain --maximize gain --limit cost<=1"
    assert best_gain(add(words, table)) == "4"


@pytest.mark.parametrize("options", ["", "--algo sc", "--epsilon 0.01", "--max-points 1"])
def test_computed_floats_in_two_files(sum_of, options):
    result = sum_of(f"--limit 0.5, {options}", f"{0.1 + 0.2},5\n", "0.2,1\n")
    assert result.stdout.split()[1:] == ["0.50000000000000004,6"]


def test_stored_floats_meet_a_limit_at_their_own_precision(sum_of):
    files = [npy(np.array([[cost, 1]], np.float32)) for cost in (0.1, 0.2)]
    assert best_gain(sum_of("--limit 0.3,", *files)) == "2"
    assert sum_of("--limit 0.299999,", *files).stdout.split()[1:] == []
