"""Run folders that release 0.1 wrote, one for each concept, show and report what they stored."""

import json
import zipfile
from pathlib import Path

import pytest

import coolpanel
from coolpanel.results.tables.display import Display
from validation import CASES, ROOT

RUNS = zipfile.ZipFile(ROOT / "tests" / "data" / "release_0_1" / "runs.zip")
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


def test_a_killed_run_is_finished_under_the_rules_that_it_had(cli):
    stored = unpacked("combustor_wall")
    Path("combustor_wall/result.json").unlink()
    for _ in range(2):  # the second time it has a new result beside its old recorder
        cli("report", "combustor_wall")
        run = coolpanel.open_run("combustor_wall")
        assert (run.case.limits.rules, getattr(run.case.film, "oxygen", 0)) == ("published", 0)
        assert run.result.within_limits
        assert run.result.mass.total == pytest.approx(stored["mass"]["total"], rel=1e-6)
    assert Path("combustor_wall/case.toml").read_bytes() == RUNS.read("combustor_wall/case.toml")


def test_a_new_run_keeps_its_own_rules():
    coolpanel.analyze(coolpanel.load(CASES / "tube_plate.toml", {"limits.rules": "full"}), "new")
    assert coolpanel.open_run("new").case.limits.rules == "full"
