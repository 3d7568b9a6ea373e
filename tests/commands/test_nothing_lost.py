"""A design comes back as it was, and nothing is deleted or rewritten before its replacement is whole."""

import errno
import json
import resource
import shutil
import signal
import sqlite3
import sys
import tomllib
from pathlib import Path, PureWindowsPath
from urllib.parse import urlsplit

import pytest
from filelock import FileLock

import coolpanel
from coolpanel.drivers.studies import pareto, sweep
from coolpanel.results.record import folder
from coolpanel.results.record.recorder import sqlite_address
from coolpanel.verification import sections
from coolpanel.verification.shells import calculix
from validation import CASES

FAULTS = Path(__file__).parents[1] / "data" / "faults"
CHOICE, PLATE = FAULTS / "choice.toml", FAULTS / "plate.toml"
WEAKER = {"base": "Al 2A12", "conductivity": "20 W/m/K"}


def contents(place):
    return {path.name: path.read_bytes() for path in Path(place).iterdir() if path.is_file()}


def same(first, second):
    return second.within_limits and second.mass.total == pytest.approx(first.mass.total, rel=1e-9)


@pytest.mark.parametrize("metals", [["Inconel 718", "Al 2A12"], [WEAKER, "Al 2A12"], [WEAKER, {"base": "Al 2A12"}]])
def test_a_choice_comes_back_by_from_and_by_pinning(metals):
    case = coolpanel.load(CHOICE, {"plate.material": metals, "limits.rules": "steady"})
    best = coolpanel.optimize(case, "run")
    assert best.mass.total == pytest.approx(52.04, abs=0.005)
    assert same(best, coolpanel.analyze(case, start="run"))
    assert same(best, coolpanel.analyze(coolpanel.load("run/case.toml"), start="run"))
    pins = {key: f"{x} {best.units[key]}" if key in best.units else x for key, x in best.design.items()}
    assert same(best, coolpanel.analyze(case.changed(pins)))


def test_a_changed_case_takes_what_fits_by_name_and_says_what_does_not():
    best = coolpanel.optimize(coolpanel.load(CHOICE), "run")

    def again(settings):
        return coolpanel.analyze(coolpanel.load(CHOICE, settings), start="run")

    assert same(best, again({"plate.material": ["Copper", "Inconel 718", "Al 2A12"]}))
    lacking = again({"plate.material": ["Copper", "Inconel 718"], "plate.pitch": {"min": "20 mm", "max": "30 mm"}})
    assert lacking.warnings[0].startswith("plate.material, plate.pitch: not as in the run")


def test_each_leg_gets_its_own_flow_back_whatever_their_order():
    legs = [{"name": "a", "recovery_temperature": "600 K"}, {"name": "b"}]
    case = coolpanel.load(PLATE, {"mission": legs, "coolant.flow": {"min": "0.01 kg/s/m^2"}})
    assert same(coolpanel.optimize(case, "run"), coolpanel.analyze(case.changed({"mission": legs[::-1]}), start="run"))


def test_a_fluid_of_ones_own_keeps_its_table_when_it_is_named():
    own = coolpanel.analyze(coolpanel.load(FAULTS / "own_fluid.toml"), "run")
    for path in (FAULTS / "own_fluid.toml", "run/case.toml"):
        named = coolpanel.analyze(coolpanel.load(path, {"coolant.fluid": own.design["coolant.fluid"]}))
        assert named.outputs == own.outputs


@pytest.mark.parametrize("fault", ["interrupt", "kill", "full disk"])
def test_an_old_run_stays_until_the_new_one_is_whole(fault, cli, spawn, wall_run, wall):
    shutil.copytree(wall_run, "run")
    before, again = contents("run"), ("run", "run/case.toml", "--from", "run", "--out", "run", "--force")
    if fault == "full disk":
        process = spawn(*again, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)))
    else:
        process = spawn(*again, "--set", "optimizer.starts=1000")
        for _ in range(2):
            assert "analysis" in process.stderr.readline()
        process.send_signal(signal.SIGINT if fault == "interrupt" else signal.SIGKILL)
    message = process.communicate()[1]
    assert "Traceback" not in message and ("still holds its old run" in message or fault == "kill")
    assert contents("run") | {".lock": b""} == before | {".lock": b""}
    assert Path("run/unfinished").exists() == (fault != "full disk")
    cli(*again)
    assert sorted(path.name for path in Path("run").iterdir()) == sorted(before)
    assert coolpanel.open_run("run").result.mass.total == pytest.approx(wall.mass.total, rel=1e-4)


@pytest.mark.parametrize("command", ["analyze", "run", "pareto"])
def test_a_users_case_file_is_never_rewritten(command, cli):
    Path("project").mkdir()
    shutil.copy(FAULTS / "kerosene.csv", "project")
    own = Path(shutil.copy(FAULTS / "own_fluid.toml", "project/case.toml"))
    for source in (own, own, PLATE):
        cli(command, source, "--out", "project", "--force", "--set", "plate.pitch=40 mm")
        assert own.read_bytes() == (FAULTS / "own_fluid.toml").read_bytes()
    if command != "pareto":
        assert coolpanel.open_run("project").case.coolant.fluid.name == "n-dodecane"


def test_a_runs_own_case_is_left_alone_while_it_is_the_input(cli):
    cli("run", PLATE, "--out", "run")
    before = Path("run/case.toml").read_bytes()
    cli("run", "run/case.toml", "--out", "run", "--force", "--set", "load.duration=5 s")
    assert Path("run/case.toml").read_bytes() == before and coolpanel.open_run("run").case.load.duration == 5


@pytest.mark.parametrize(
    ("command", "stopped"),
    [(["pareto", "--count", 2], (pareto, "pareto")), (["sweep", "--workers", 1], (sweep.Sweep, "_solve_all"))],
)
def test_an_interrupted_study_leaves_the_one_before_it(command, stopped, cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    cli(*command, PLATE, "--out", "study")
    before = {path: path.read_bytes() for path in Path("study").rglob("*.*")}
    monkeypatch.setattr(*stopped, interrupt)
    cli(*command, PLATE, "--out", "study", "--force", "--set", "load.duration=5 s", status=130)
    assert {path: path.read_bytes() for path in Path("study").rglob("*.*")} == before


def test_step_on_a_full_disk_gets_a_message(spawn, cli):
    pytest.importorskip("build123d")
    cli("run", PLATE, "--out", "run")
    process = spawn(
        "export", "run", "--out", "x.step", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))
    )
    message = process.communicate()[1]
    assert (process.returncode, "Traceback" in message, list(Path().glob("*step"))) == (2, False, [])
    assert "cannot write x.step" in message


def test_a_bug_is_not_reported_as_bad_input(cli, monkeypatch):
    cli("run", PLATE, "--out", "run")
    monkeypatch.setattr(sections, "tube_plate", lambda **_: int("a bug"))
    with pytest.raises(ValueError, match="This is a bug in coolpanel"):
        cli("verify", "run")


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOTSUP])
def test_a_file_system_without_locks_is_written_to(code, monkeypatch):
    def refuse(*_, **__):
        raise OSError(code, "no locks here")

    monkeypatch.setattr(FileLock, "acquire", refuse)
    coolpanel.analyze(coolpanel.load(PLATE), "run")
    assert Path("run", folder.REPORT).exists()


def test_sqlite_is_given_a_windows_share_without_a_host(tmp_path):
    address = sqlite_address(PureWindowsPath(r"\\server\share\a b\cases.sql"))
    assert urlsplit(address)[1:3] == ("", "//server/share/a%20b/cases.sql")
    sqlite3.connect(tmp_path / "a.sql").close()
    sqlite3.connect(f"file:///{tmp_path}/a.sql?mode=ro", uri=True).close()  # which shows that SQLite takes that form


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    def pool(workers, *_):
        raise LookupError(workers)

    monkeypatch.setattr(sweep, "ProcessPoolExecutor", pool)
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(LookupError, match=r"^61$"), sweep._executor(None, 128):
        pass


def test_calculix_is_found_under_its_other_names_or_by_a_setting(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert not calculix.is_installed()
    for name in ("ccx_static", "mine"):
        (tmp_path / name).touch(0o755)
    assert calculix.program() == str(tmp_path / "ccx_static")
    monkeypatch.setenv("COOLPANEL_CCX", str(tmp_path / "mine"))
    assert calculix.program() == str(tmp_path / "mine")


@pytest.mark.parametrize("name", ["bonded", "engine", "vascular", *(path.name for path in CASES.glob("*.toml"))])
def test_new_prints_ascii_that_any_console_passes_on(name, cli):
    printed = cli("new", name).stdout
    Path("new.toml").write_bytes(printed.encode("cp932"))
    assert printed.isascii() and coolpanel.load("new.toml").document == tomllib.loads(printed)
    assert not name.endswith(".toml") or printed == (CASES / name).read_text()


def test_new_offers_the_nearest_case(cli):
    assert "Did you mean 'combustor_wall'" in cli("new", "combuster_wall", status=2).stderr


def test_verify_checks_each_wall_of_a_graded_engine(cli):
    height = 'walls.a.channels.height=[["0 m", "1 mm"], ["1 m", "3 mm"]]'
    coolpanel.analyze(coolpanel.load(FAULTS / "engine.toml", [height]), "run")
    rows = json.loads(cli("verify", "run", "--json").stdout)["comparison"]
    assert {row["wall"] for row in rows} == {"a"} and abs(rows[0]["error"]) < 0.1
