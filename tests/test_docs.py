"""The manual and the scheduling files stay true to the product."""

import re

import pytest

from pipeline.cli import COMMANDS
from pipeline.cli.reference import pages
from pipeline.scaffold.launchers import LAUNCHERS
from tests.support import ROOT

REGIMES = ROOT / "pipeline" / "tariffs"
PAGES = [ROOT / "README.md", ROOT / "examples" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(("name", "text"), pages().items(), ids=pages())
def test_a_generated_page_is_current(name, text):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "Run `make docs`."


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            path = page.parent / target if target else page
            if not path.exists() or (anchor and anchor not in anchors(path)):
                broken.append(f"{page.name}: {target}#{anchor}")
    assert broken == []


def test_every_page_and_picture_is_linked():
    linked = {
        (page.parent / target).resolve()
        for page in PAGES
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    }
    assert [path.name for path in (ROOT / "docs").rglob("*.*") if path.resolve() not in linked] == []


def test_every_command_and_launcher_is_in_the_manual():
    commands = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `(\w+)", commands, re.MULTILINE)) == set(COMMANDS)
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert [name for name in LAUNCHERS.values() if f"**{name}**" not in manual] == []


@pytest.mark.parametrize("regime", sorted(path.parent.name for path in REGIMES.glob("*/__init__.py")))
def test_a_regime_has_the_usual_files_and_the_manual_links_each_of_its_formulas(regime):
    usual = {
        "formulas",
        "constants",
        "rules",
        "inputs",
        "outputs",
        "doubts",
        "compute",
        "notice",
        "guide",
        "titles",
    }
    assert usual <= {path.stem for path in (REGIMES / regime).iterdir()}
    defined = re.findall(r"^def (\w+)", (REGIMES / regime / "formulas.py").read_text("utf-8"), re.MULTILINE)
    manual = (ROOT / "docs" / "formulas.md").read_text("utf-8")
    assert set(re.findall(rf"\[`(\w+)`\]\(\.\./pipeline/tariffs/{regime}/formulas\.py\)", manual)) == set(
        defined
    )


def anchors(path):
    headings = re.findall("^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
