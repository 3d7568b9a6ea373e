"""The manual's commands and code run, its links lead somewhere, and its generated pages are current."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import coolpanel
from coolpanel.inputs.case import from_document
from tools import write_reference
from validation import ROOT, case

PAGES = [
    path.relative_to(ROOT).as_posix()
    for pattern in ("README.md", "examples/*.md", "docs/*.md")
    for path in ROOT.glob(pattern)
]


def blocks(page):
    return re.findall(r"```(sh|python|toml)\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


SLOW = ("examples/README.md", "docs/engines.md")


@pytest.mark.parametrize(
    "page", [pytest.param(page, marks=[pytest.mark.slow] * (page in SLOW)) for page in sorted(PAGES) if blocks(page)]
)
def test_commands_and_code_run(page, cli):
    for folder in ("cases", "examples"):
        shutil.copytree(ROOT / folder, folder)
    ran = 0
    for language, text in blocks(page):
        if language == "python":
            exec(text, {})
            ran += 1
        elif name := re.match(r"# (\w+\.toml)\n", text):
            Path(name[1]).write_text(text, encoding="utf-8")
        for line in re.findall(r"^coolpanel (.*)", text.replace("\\\n", ""), re.MULTILINE):
            command, _, file = line.partition(" > ")
            printed = cli(*shlex.split(command, comments=True)).stdout
            if file:
                Path(file).write_text(printed, encoding="utf-8")
            ran += 1
    assert ran


@pytest.mark.parametrize("page", sorted(PAGES))
def test_links(page):
    def leads_somewhere(file, heading):
        target = (ROOT / page).parent / file if file else ROOT / page
        if not heading or not target.exists():
            return target.exists()
        titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
        return heading in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]

    links = re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", (ROOT / page).read_text(encoding="utf-8"))
    assert [link for link in links if not leads_somewhere(*link)] == []


def test_the_readmes_figures(wall):
    readme, document = (ROOT / "README.md").read_text(encoding="utf-8"), case("combustor_wall").document
    bare = from_document({name: table for name, table in document.items() if name not in ("coating", "film")})
    in_air = case("combustor_wall", {"film.oxygen": 0.232})
    rows = re.findall(r"\| ([\d.]+) \| ([\d.]+) \| ([\d.]+) \|\n", readme)
    for row, mass in zip(
        rows, (wall.mass, coolpanel.optimize(in_air).mass, coolpanel.optimize(bare).mass), strict=True
    ):
        assert list(map(float, row)) == pytest.approx([mass.panel, mass.fuel, mass.total], abs=0.055)
    assert f"**{wall.mass.total:.1f} kg/m²**" in readme
    first = coolpanel.optimize(case("combustor_wall", {"limits.rules": "published", "film.oxygen": 0}))
    assert f"Release 0.1 gave {first.mass.total:.1f}" in readme
    assert (
        f"costs {100 * (coolpanel.optimize(case('reliable_wall')).mass.total / wall.mass.total - 1):.0f} % more"
        in readme
    )


def test_the_references_are_current():
    for name, text in write_reference.pages().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "run `make reference`"
