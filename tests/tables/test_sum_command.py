"""`paretobench sum`, from files to CSV, against brute force in exact fractions."""

import itertools
import os
import random
import re
from fractions import Fraction

import pytest
from click.testing import CliRunner

from paretobench.cli import sum_output
from paretobench.cli.main import main
from paretobench.report.figures.sum_picture import draw_sum
from paretobench.tables.fronts import read_fronts

A, B = "0.1 2\n0.3 1\n", "0 5\n0.2 0\n"
A_PLUS_B = "x,y\n0.1,7\n0.3,2\n0.5,1\n"


@pytest.fixture
def add(tmp_path, monkeypatch):
    """Runs the command on files f0, f1, ... with the given contents."""
    monkeypatch.chdir(tmp_path)

    def run(contents, *arguments, stdin=None):
        names = [f"f{number}" for number in range(len(contents))]
        for name, content in zip(names, contents, strict=True):
            (tmp_path / name).write_text(content)
        return CliRunner().invoke(main, ["sum", *names, *arguments], stdin, catch_exceptions=False)

    return run


def table(text, delimiter=None):
    return [tuple(map(Fraction, line.split(delimiter))) for line in text.splitlines()]


def printed(result):
    assert result.exit_code == 0, result.stderr
    return table(result.stdout.split("\n", 1)[1], ",")


def total(points):
    return tuple(map(sum, zip(*points, strict=True)))


def brute_force(contents, signs=(1, 1)):
    sums = {total(choice) for choice in itertools.product(*map(table, contents))}
    front = []
    for point in sorted(sums, key=lambda p: (signs[0] * p[0], signs[1] * p[1])):
        if not front or signs[1] * point[1] < signs[1] * front[-1][1]:
            front.append(point)
    return sorted(front)


def random_files(seed, count=3):
    """Noisy trade-offs, with another number of decimals in each file and coordinate."""
    rng = random.Random(seed)

    def content(x_places, y_places):
        xs = [rng.uniform(-3, 3) for _ in range(10)]
        return "".join(f"{x:.{x_places}f} {rng.random() - x:.{y_places}f}\n" for x in xs)

    return [content(rng.randrange(3), rng.randrange(4)) for _ in range(count)]


@pytest.mark.parametrize(
    ("contents", "expected"),
    [
        ([A, B], A_PLUS_B),
        (["x;y\n0,75;3\n2,5;1,5\n", "1;1\n"], "x,y\n1.75,4\n3.5,2.5\n"),
        (
            ["2.00000000000003 5\n2.00000000000004 3\n", "0 0\n"],
            "x,y\n2.00000000000003,5\n2.00000000000004,3\n",
        ),
        ([f"{2**60} 1\n{2**60 + 1} 0\n", "1 0.5\n"], f"x,y\n{2**60 + 1},1.5\n{2**60 + 2},0.5\n"),
        (["1e-30 1\n0.1 0.5\n", "0.2 0\n"], "x,y\n0.2,1\n0.30000000000000004,0.5\n"),
        (["x,y\n", B], "x,y\n"),
    ],
    ids=["decimal ties", "decimal commas", "every digit", "past 2^53", "floats", "empty"],
)
def test_output(add, contents, expected):
    assert add(contents).stdout == expected


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("maximize", "signs"), [("none", (1, 1)), ("x", (-1, 1)), ("y", (1, -1)), ("both", (-1, -1))]
)
def test_exact_sums_and_their_witnesses(add, seed, maximize, signs):
    contents = random_files(seed)
    rows = printed(add(contents, "--maximize", maximize, "--witnesses"))
    assert [row[:2] for row in rows] == brute_force(contents, signs)
    for x, y, *chosen in rows:
        assert total(table(c)[int(row)] for c, row in zip(contents, chosen, strict=True)) == (x, y)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("option", "error"), [("--t=0.4", "1.2"), ("--delta=0.9", "0.9")])
def test_approximations_are_true_sums_within_the_error_in_file_units(add, seed, option, error):
    contents = random_files(seed)
    exact, found = brute_force(contents), printed(add(contents, option))
    assert set(found) <= {total(choice) for choice in itertools.product(*map(table, contents))}
    assert all(any(max(a - x, b - y) <= Fraction(error) for a, b in found) for x, y in exact)
    assert len(found) < len(exact)


def test_weak_points_lie_on_the_grid(add):
    found = printed(add(random_files(0), "--t", "0.5", "--weak"))
    assert {value % 1 for point in found for value in point} == {0, Fraction(1, 2)}


def test_witnesses_count_the_rows_of_the_whole_file(add):
    result = add(["# two sets\n1 1\n0 0\n\n9 9\n5 5\n"], "--sets", "each", "--witnesses")
    assert result.stdout == "x,y,row_1,row_2\n5,5,1,3\n"
    assert "f0, set 2: 1 of 2 points are dominated" in result.stderr


def test_stdin_and_an_output_file(add, tmp_path):
    result = add([A], "-", "-o", "new/sum.csv", stdin=B.encode("utf-16"))
    assert (result.stdout, (tmp_path / "new/sum.csv").read_text()) == ("", A_PLUS_B)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing"], "missing: No such file"),
        (["-", "-"], "only once"),
        (["--t", "0"], "positive number"),
        (["--t", "nan"], "positive number"),
        (["--t", "1", "--delta", "1"], "not both"),
        (["--weak"], "needs --t"),
        (["--algo", "bcs"], "did you mean"),
        (["--columns", "a"], "two columns"),
        (["--sets", "0"], "number from 1"),
        (["--picture", "sum.txt"], ".png"),
        (["--picture", "a.png", "-o", "a.png"], "same file"),
        (["-o", "sum.npy"], "plain CSV"),
        (["-o", "f0/below"], "cannot write f0/below"),
    ],
)
def test_bad_arguments(add, arguments, message):
    result = add([A, B], *arguments)
    assert (result.exit_code > 0, result.stdout) == (True, "")
    assert message in result.stderr


def test_a_sum_past_int64_is_refused(add):
    result = add([f"{2**62} 0\n"] * 2)
    assert (result.exit_code, result.stdout) == (1, "")
    assert "too large" in result.stderr


def test_a_refusal_for_size_suggests_t(add):
    far = [f"0 {10**12}\n{10**12} 0\n"] * 2
    assert "--t" in add(far, "--algo", "naive").stderr
    assert printed(add(far)) == brute_force(far)


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_never_overwritten(add, tmp_path, link):
    (tmp_path / "f0").touch()
    link("f0", "alias")
    for name in ("f0", "alias"):
        assert "one of the inputs" in add([A, B], "-o", name).stderr
        assert (tmp_path / "f0").read_text() == A


def test_a_failed_write_keeps_the_old_output(add, tmp_path, monkeypatch):
    def full_disk(*_):
        yield b"0.1,7\n"
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(sum_output, "format_rows", full_disk)
    (tmp_path / "out").write_text("old")
    assert "No space left" in add([A, B], "-o", "out").stderr
    assert (tmp_path / "out").read_text() == "old"
    assert sorted(os.listdir()) == ["f0", "f1", "out"]


@pytest.mark.parametrize("first", ["$a^,b$ $\n" + A + "9 9\n", ""], ids=["odd names", "empty"])
def test_a_picture_is_written(add, tmp_path, first):
    assert add([first, B], "--picture", "sum.png").exit_code == 0
    assert (tmp_path / "sum.png").read_bytes().startswith(b"\x89PNG")


def test_the_picture_is_in_the_units_of_the_files(tmp_path):
    (tmp_path / "a").write_text("cost time\n" + A)
    fronts = read_fronts([tmp_path / "a"] * 2)
    inputs, result = draw_sum(fronts, fronts.sets, 2 * fronts.sets[0], "Sum").axes
    assert inputs.lines[0].get_xydata().tolist() == [[0.1, 2], [0.3, 1]]
    assert result.lines[0].get_xydata().tolist() == [[0.2, 4], [0.6, 2]]
    assert result.get_xlabel() == "cost (less is better)"


def test_verbose_shows_the_route(add):
    line = "".join(f"{x} {-x}\n" for x in range(40_000))
    assert re.search(r"Route: \w[\w ]* [\d.]+ [mµ]?s", add([line, line], "--verbose").stderr)
