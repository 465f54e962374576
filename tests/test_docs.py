"""The manual's links lead somewhere, and it names every option and config key."""

import re
from dataclasses import fields
from pathlib import Path

import pytest

from paretobench.cli.main import main
from paretobench.formats.config import Experiment
from paretobench.formats.results import COLUMNS

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *ROOT.glob("results/*/README.md")]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_every_option_key_and_column_is_described():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    commands = [main.get_command(None, name) for name in main.list_commands(None)]
    options = [option.opts for command in commands for option in command.params]
    names = [spellings for spellings in options if spellings[0].startswith("-")]
    names += [[f"`{field.name}`"] for field in fields(Experiment)[1:]]
    names.remove(["`cdxz_terms`"])  # the words of the key `terms`
    names += [[f"`{column}`"] for column in COLUMNS]
    assert [each for each in names if not any(name in manual for name in each)] == []
