"""Interruptions, full disks, damaged files and rival runs: a clear message, and nothing lost."""

import json
import resource
import shutil
import signal
from pathlib import Path

import pytest

import coolpanel
from coolpanel.components.seals import Seals
from validation import CASES

PLATE, WALL = CASES / "tube_plate.toml", CASES / "combustor_wall.toml"
LONG = ("run", WALL, "--set", "optimizer.starts=1000", "--out", "run")


def under_way(spawn):
    process = spawn(*LONG)
    for _ in range(2):
        assert "analysis" in process.stderr.readline()
    return process


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=lambda stop: stop.name)
def test_a_stopped_run_is_shown_reported_and_continued(stop, spawn, cli, wall):
    process = under_way(spawn)
    assert "another coolpanel is writing here" in cli("run", PLATE, "--out", "run", "--force", status=2).stderr
    process.send_signal(stop)
    assert "Traceback" not in process.communicate()[1]
    assert Path("run/report.html").exists() == (stop != signal.SIGKILL)
    assert "mass" in cli("show", "run").stdout
    cli("report", "run")
    assert "interrupted" in Path("run/report.html").read_text(encoding="utf-8")
    assert Path("run/n2.html").exists()
    continued = json.loads(cli("run", WALL, "--from", "run", "--json").stdout)
    assert continued["status"] == "optimal"
    assert continued["mass"]["total"] == pytest.approx(wall.mass.total, rel=0.002)  # the core has two optima so close


def test_an_old_run_is_replaced_only_when_asked(cli):
    for _ in range(2):
        cli("analyze", PLATE, "--set", "plate.pitch=40 mm")
    old = Path("tube_plate_run/result.json").read_bytes()
    assert Path("tube_plate_run_2/result.json").exists()
    assert "--force" in cli("run", PLATE, "--out", "tube_plate_run", status=2).stderr
    assert Path("tube_plate_run/result.json").read_bytes() == old
    cli("run", PLATE, "--out", "tube_plate_run", "--force")
    assert coolpanel.open_run("tube_plate_run").result.status == "optimal"


@pytest.mark.parametrize("room", [500, 30_000, 400_000])
def test_a_full_disk_gets_a_message_and_leaves_no_torn_file(room, spawn):
    process = spawn(
        "run", PLATE, "--out", "run", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    )
    message = process.communicate()[1]
    assert process.returncode == 2
    assert "error: cannot write" in message
    assert "Traceback" not in message
    assert {path.name for path in Path("run").glob("*")} <= {
        "case.toml",
        "cases.sql",
        "cases.sql-journal",
        "result.json",
    }


def test_a_folder_that_cannot_be_made_gets_a_message(cli):
    Path("file").touch()
    assert "cannot write" in cli("run", PLATE, "--out", "file/run", status=2).stderr


@pytest.mark.parametrize("name", ["cases.sql", "result.json"])
def test_a_damaged_file_is_named(name, cli, wall_run):
    shutil.copytree(wall_run, "run")
    Path("run", name).write_bytes(Path("run", name).read_bytes()[:5000])
    assert f"{name}: damaged" in cli("report", "run", status=2).stderr
    assert Path("run/report.html").read_bytes() == (wall_run / "report.html").read_bytes()


@pytest.mark.parametrize("calls", [1, 8])
def test_a_run_that_fails_still_gets_its_pages(calls, cli, monkeypatch):
    compute, seen = Seals.compute, []

    def failing(*arguments):
        seen.append(None)
        return 1 / 0 if len(seen) >= calls else compute(*arguments)

    monkeypatch.setattr(Seals, "compute", failing)
    assert "ZeroDivisionError" in cli("run", WALL, "--out", "run", status=1).stdout
    assert coolpanel.open_run("run").result.status == "failed"
    assert Path("run/report.html").exists()
    assert Path("run/n2.html").exists()
