"""The figures in the README and in docs/speed.md are those of the stored results."""

import collections
import csv
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
UNITS = {"µs": 1e-6, "ms": 1e-3, "s": 1, "MB": 1}


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def table_lines(text):
    """The lines of all Markdown tables in the text, each as its cells by their headings."""
    lines = []
    for table in re.findall(r"(?m)(?:^\|.*\n)+", text):
        headings, _, *rows = [row.split("|")[1:-1] for row in table.splitlines()]
        for row in rows:
            cells = zip(headings, row, strict=True)
            lines.append({heading.strip(): cell.strip(" `") for heading, cell in cells})
    return lines


def quantity(cell):
    value, unit = re.search(r"([\d,.]+) (µs|ms|s|MB)\b", cell).groups()
    return float(value.replace(",", "")) * UNITS[unit]


def factor(cell):
    return float(re.search(r"([\d,.]+)×", cell)[1].replace(",", ""))


def to_two_digits(value):
    return pytest.approx(value, rel=0.05)


def of_standard(name):
    return list(csv.DictReader(text_of(f"results/standard/figures/tables/{name}").splitlines()))


def of_speed(experiment):
    tables = text_of("results/speed/tables.md")
    return table_lines(tables.split(f"## {experiment}\n")[1].split("## ")[0])


def rivals_in(stored):
    """The cells that have a ratio, by the rival's name. A shared column names it in the cell."""
    rivals = {}
    for heading, cell in stored.items():
        if "×" in cell:
            named = re.match(r"(?:algo=)?([a-z]+), ", cell)
            rivals[named[1] if named else heading] = cell
    return rivals


def is_quoted_from(quoted, stored):
    our_time = next(cell for heading, cell in stored.items() if heading not in ("input", "n"))
    if quoted["n"] != stored.get("n", ""):
        return False
    if quantity(quoted["our time"]) != to_two_digits(quantity(our_time)):
        return False
    if "memory" in quoted:
        return quantity(quoted["memory"]) == to_two_digits(quantity(stored["peak memory"]))
    if "ratio" not in quoted:
        return True
    rivals = rivals_in(stored)
    cell = rivals.get(quoted.get("fastest rival") or quoted["rival"])
    if cell is None or ("≥" in cell) != ("≥" in quoted["ratio"]):
        return False
    if "fastest rival" in quoted and factor(cell) > min(map(factor, rivals.values())):
        return False
    return factor(quoted["ratio"]) == to_two_digits(factor(cell))


SPEED = table_lines(text_of("docs/speed.md"))
TIMED = [line for line in SPEED if "our time" in line]


def test_each_line_from_the_speed_benchmark():
    lines = [line for line in TIMED if "experiment" in line]
    unfounded = [
        line
        for line in lines
        if not any(is_quoted_from(line, stored) for stored in of_speed(line["experiment"]))
    ]
    assert lines
    assert unfounded == []


def test_the_leads_at_a_million_points():
    lines = [line for line in TIMED if "experiment" not in line]
    assert [line["input"] for line in lines] == ["range", "near-linear", "near-curved"]
    for line in lines:
        stored = next(x for x in of_standard("speedups.csv") if x["instances of"] == line["input"])
        assert (line["n"], f"{line['fastest rival']} exact") == (
            stored["n"],
            stored["fastest rival"],
        )
        assert quantity(line["our time"]) == to_two_digits(quantity(stored["auto"]))
        assert factor(line["ratio"]) == to_two_digits(factor(stored["ratio"].split()[0] + "×"))


def test_a_million_points_take_about_a_tenth_of_a_second():
    stored = [each for each in of_standard("speedups.csv") if each["n"] == "1,000,000"]
    assert "a million points in about a tenth of a second" in text_of("README.md")
    assert {round(quantity(each["auto"]), 1) for each in stored} == {0.1}


def test_the_lead_on_the_median_route():
    (stored,) = of_speed("routes")
    median = stored["fastest published"].partition("median")[2]
    quoted = text_of("docs/speed.md").partition("on the median route")[2]
    assert factor(quoted) == to_two_digits(factor(median))
    assert f"{factor(quoted)}× on the median route" in text_of("README.md")


def test_vectorising_gains_about_a_factor_of_ten():
    gains = [factor(line["naive"]) / factor(line["simd"]) for line in of_speed("vectorising")]
    assert gains == pytest.approx([10, 10, 10], rel=0.2)


def test_the_readme_repeats_lines_of_the_page_on_speed():
    quoted = {
        (x["our time"], x["ratio"]) for x in table_lines(text_of("README.md")) if "ratio" in x
    }
    assert quoted
    assert quoted <= {(line["our time"], line.get("ratio")) for line in TIMED}


@pytest.mark.parametrize("page", ["README.md", "docs/paper.md"])
def test_the_count_of_verdicts(page):
    claims = [each for each in of_standard("claims.csv") if not each["network"]]
    counts = collections.Counter(each["verdict"] for each in claims)
    sentence = (
        f"Of {len(claims)} claims of the paper, {counts['reproduced']} are reproduced, "
        f"{counts['not reproduced']} are not, "
        f"{counts['depends on the reading']} depend on the reading, "
        f"and {counts['too close to call']} are too close to call."
    )
    assert sentence in " ".join(text_of(page).split())
