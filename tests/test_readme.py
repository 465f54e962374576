"""The README's examples run, and its figures are those of the stored results."""

import collections
import contextlib
import csv
import io
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")
UNITS = {"µs": 1e-6, "ms": 1e-3, "s": 1}


def table_lines(text):
    return [line.strip("| ").split(" | ") for line in text.splitlines() if line.startswith("| ")]


def seconds(text):
    value, unit = re.search(r"([\d,.]+) (µs|ms|s)\b", text).groups()
    return float(value.replace(",", "")) * UNITS[unit]


def factors(text):
    return [float(each.replace(",", "")) for each in re.findall(r"([\d,.]+)×", text)]


def as_rounded(value):
    return pytest.approx(value, rel=0.05)


def said(start):
    (line,) = [line for line in table_lines(README) if line[0].startswith(start)]
    return line


def of_standard(name):
    path = ROOT / "results" / "standard" / "figures" / "tables" / name
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def of_speed(experiment):
    text = (ROOT / "results" / "speed" / "tables.md").read_text(encoding="utf-8")
    headings, _, *lines = table_lines(text.split(f"## {experiment}\n")[1].split("## ")[0])
    return [dict(zip(headings, line, strict=False)) for line in lines]


def test_the_examples_print_what_their_comments_say():
    code = "".join(re.findall(r"```python\n(.*?)```", README, re.DOTALL))
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(code, {})
    assert output.getvalue().splitlines() == re.findall(r"print\(.*\)  # (.*)", code) != []


@pytest.mark.parametrize("family", ["range", "near-linear", "near-curved"])
def test_the_leads_at_a_million_points(family):
    stored = next(each for each in of_standard("speedups.csv") if each["instances of"] == family)
    _, ours, rival, lead = said(family)
    assert stored["n"] == "1,000,000"
    assert seconds(stored["auto"]) < seconds(README.partition("exactly, in under ")[2])
    assert rival.startswith(f"`{stored['fastest rival'].removesuffix(' exact')}`")
    assert [seconds(ours), seconds(rival), *factors(lead)] == as_rounded(
        [
            seconds(stored["auto"]),
            seconds(stored["its time"]),
            *factors(stored["ratio"].split()[0] + "×"),
        ]
    )


@pytest.mark.parametrize(
    ("start", "experiment", "case", "rival"),
    [
        ("routes", "routes", "andorra", "bsc"),
        ("clusters", "resisting", "^clusters ", "the paper's best"),
        ("the whole front", "pisinger", "knapPI_3_10000", "numpy-table"),
        ("published sums", "lyngesen", "objectives=5", "numpy-moocore"),
        ("the least loss", "layers", " 224$", "highs"),
        ("the Amazon", "epsilon-rivers", "amazon.*t=0.15", "pairs-in-steps"),
    ],
)
def test_the_leads_in_the_speed_benchmark(start, experiment, case, rival):
    (stored,) = [
        each for each in of_speed(experiment) if re.search(case, f"{each['input']} {each.get('n')}")
    ]
    _, ours, _, lead = said(start)
    assert [seconds(ours), *factors(lead)] == as_rounded(
        [seconds(stored["auto"]), *factors(stored[rival])]
    )


def test_the_count_of_verdicts():
    claims = [each for each in of_standard("claims.csv") if not each["network"]]
    counts = collections.Counter(each["verdict"] for each in claims)
    sentence = (
        f"Of {len(claims)} claims of the paper, {counts['reproduced']} are reproduced, "
        f"{counts['not reproduced']} are not, "
        f"{counts['depends on the reading']} depend on the reading, "
        f"and {counts['too close to call']} are too close to call."
    )
    assert sentence in README
    assert sentence in (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")
