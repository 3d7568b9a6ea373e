"""Run folders that release 0.2 wrote show and report what they stored, and give their designs back."""

import json
import zipfile
from pathlib import Path

import pytest

from coolpanel.results.tables.display import Display
from validation import ROOT

RUNS = zipfile.ZipFile(ROOT / "tests" / "data" / "release_0_2" / "runs.zip")
NAMES = sorted({Path(name).parent.name for name in RUNS.namelist()})


def unpacked(name):
    RUNS.extractall(members=[member for member in RUNS.namelist() if member.startswith(f"{name}/")])
    return json.loads(Path(name, "result.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", NAMES)
def test_a_folder_shows_and_reports_what_it_stored(name, cli):
    stored = unpacked(name)
    total = Display.of(stored).text(stored["mass"]["total"], "kg/m**2")
    assert total in cli("show", name).stdout
    cli("report", name)
    page = Path(name, "report.html").read_text(encoding="utf-8")
    assert total in page
    assert "Cross-sections" in page
    assert json.loads(cli("show", name, "--json").stdout) == stored


@pytest.mark.parametrize("name", NAMES)
def test_a_killed_run_is_finished_with_the_figures_that_it_had(name, cli):
    stored = unpacked(name)
    Path(name, "result.json").unlink()
    cli("report", name)
    found = json.loads(cli("show", name, "--json").stdout)
    assert found["mass"]["total"] == pytest.approx(stored["mass"]["total"], rel=1e-8)
    assert found["outputs"] == pytest.approx(stored["outputs"], rel=1e-6)
    usages = [{limit["name"]: limit["usage"] for limit in each["limits"]} for each in (found, stored)]
    assert usages[0] == pytest.approx(usages[1], rel=1e-3)
