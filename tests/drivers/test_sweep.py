"""Sweeps and Pareto fronts."""

import csv
import importlib.util
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from dask.distributed import LocalCluster

import coolpanel
from coolpanel.drivers.studies.sweep import Sweep, plan_points, solve_point
from coolpanel.inputs.case import from_document
from coolpanel.inputs.files.points import combinations
from validation import CASES, case

PLATE = CASES / "tube_plate.toml"
QUICK = {"limits.rules": "published"}  # with one search for each point
SWEEP = ("sweep", PLATE, "--set", "limits.rules=published")
VARY = "limits.metal_temperature=" + ",".join(f"{t} K" for t in range(440, 500, 5))


def table(folder, name="results.csv"):
    with Path(folder, name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    Sweep(plan_points([PLATE], combinations([VARY]), QUICK), folder).run()
    return table(folder)


def test_a_point_is_the_optimum_run_singly(local):
    assert [row["status"] for row in local] == ["optimal"] * 12
    assert float(local[2]["total_mass"]) == pytest.approx(coolpanel.optimize(case("tube_plate", QUICK)).mass.total)


def test_a_dask_cluster_gives_the_same_table_though_a_worker_is_killed(local, tmp_path):
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, local_directory=tmp_path / "dask"
    ) as cluster:
        victims = [next(iter(cluster.workers.values())).pid]

        def kill_one(line):
            if line.startswith("3 of"):
                os.kill(victims.pop(), signal.SIGKILL)

        Sweep(plan_points([PLATE], combinations([VARY]), QUICK), tmp_path / "out", kill_one).run(
            cluster.scheduler_address
        )
    assert not victims
    assert table("out") == local


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_sweep_resumes_to_the_same_table(stop, local, spawn, cli):
    command = (*SWEEP, "--vary", VARY, "--out", "out", "--workers", 1)
    process = spawn(*command)
    while len(done := list(Path("out").glob("points/[!.]*.json"))) < 2:
        assert process.poll() is None
        time.sleep(0.01)
    process.send_signal(stop)
    assert "Traceback" not in process.communicate()[1]
    written = [path.stat().st_mtime_ns for path in done]
    assert len(list(Path("out").glob("points/*.json"))) < 12
    cli(*command)
    assert table("out") == local
    assert [path.stat().st_mtime_ns for path in done] == written


def test_bad_points_are_recorded_the_map_is_drawn_and_nothing_is_replaced_unasked(cli):
    Path("=other.toml").write_text(PLATE.read_text(encoding="utf-8").replace('"2 mm"', '"3 mm"'), encoding="utf-8")
    cli(
        "sweep",
        PLATE,
        "=other.toml",
        "--vary",
        "load.duration=10 s,-1 s",
        "--vary",
        "limits.metal_temperature=450 K,310 K",
        "--out",
        "out",
    )
    rows = table("out")
    assert [row["status"] for row in rows] == ["optimal", "infeasible", "failed", "failed"] * 2
    assert "metal_temperature" in rows[1]["note"]
    assert "load.duration" in rows[2]["note"]
    assert rows[4]["case"] == "'=other"
    assert Path("out/map.png").stat().st_size > 5000
    assert "different sweep" in cli("sweep", PLATE, "--vary", "load.duration=20 s", "--out", "out", status=2).stderr
    assert table("out") == rows


def test_a_lost_scheduler_gets_a_message_and_the_sweep_resumes(local, spawn, cli):
    program = (
        "import time; from dask.distributed import LocalCluster;"
        "cluster = LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol='tcp', host='127.0.0.1',"
        " dashboard_address=None, local_directory='.'); print(cluster.scheduler_address, flush=True); time.sleep(300)"
    )
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, text=True) as cluster:
        try:
            command = (*SWEEP, "--vary", VARY, "--out", "out", "--workers", 1)
            process = spawn(*command, "--scheduler", cluster.stdout.readline().strip())
            while not list(Path("out").glob("points/[!.]*.json")):
                assert process.poll() is None
                time.sleep(0.01)
        finally:
            cluster.kill()
    message = process.communicate(timeout=60)[1]
    assert (process.returncode, "scheduler was lost" in message, "Traceback" in message) == (2, True, False), message
    assert {row["status"] for row in table("out")} == {"optimal", "pending"}
    cli(*command)
    assert table("out") == local


@pytest.mark.skipif(not importlib.util.find_spec("pyoptsparse"), reason="pyOptSparse is not installed")
def test_pyoptsparse_optimises_on_a_workers_thread(local):
    (point,) = plan_points([PLATE], [{}], QUICK | {"optimizer.backend": "pyoptsparse"})
    with ThreadPoolExecutor(1) as threads:
        found = threads.submit(solve_point, point.document).result()
        refusal = threads.submit(coolpanel.optimize, from_document(point.document)).exception()
    assert (found["status"], found["mass"]["total"]) == ("optimal", pytest.approx(float(local[2]["total_mass"]), 1e-4))
    assert "main thread" in str(refusal)


def test_a_point_for_pyoptsparse_leaves_a_workers_thread(monkeypatch):
    """With or without pyOptSparse, the point is not solved in this process."""
    monkeypatch.setattr("coolpanel.drivers.solve.solve", lambda *_, **__: 1 / 0)
    (point,) = plan_points([PLATE], [{}], {"optimizer.backend": "pyoptsparse"})
    with ThreadPoolExecutor(1) as threads:
        found = threads.submit(solve_point, point.document).result()
    assert found["status"] == "optimal" or "pyOptSparse is not installed" in found["warnings"][0]


def test_each_row_keeps_its_warnings(local):
    warnings = coolpanel.optimize(case("tube_plate", QUICK)).warnings
    assert warnings
    assert local[2]["warnings"] == " | ".join(warnings)


@pytest.mark.parametrize(
    ("key", "values", "own", "other"),
    [
        ("load.duration", ["30 s", "90 s"], {"duration": "20 s"}, {"duration": "40 s"}),
        ("coolant.flow", ["1 kg/s/m^2"], {"flow": "2 kg/s/m^2"}, {"flow": "3 kg/s/m^2"}),
        ("load.recovery_temperature", ["900 K"], {"heat_flux": "50 kW/m^2"}, {"recovery_temperature": "800 K"}),
    ],
)
def test_a_varied_key_that_every_leg_replaces_is_refused(key, values, own, other):
    points = [{key: value} for value in values]
    with pytest.raises(coolpanel.InputError, match=f"{key}: every leg"):
        plan_points([PLATE], points, {"mission": [{"name": "a"} | own, {"name": "b"} | other]})
    inheriting = plan_points([PLATE], points, {"mission": [{"name": "a"} | own, {"name": "b"}]})
    assert [point.error for point in inheriting] == [""] * len(values)


def test_a_coolants_key_is_not_taken_for_the_legs_key_of_that_name():
    legs = [{"name": "a", "heat_transfer_coefficient": "90 W/m^2/K"}]
    (point,) = plan_points([PLATE], [{"coolant.heat_transfer_coefficient": "5000 W/m^2/K"}], {"mission": legs})
    assert not point.error


def test_the_front_trades_mass_for_flow(cli):
    cli("pareto", CASES / "kerosene_channels.toml", "--count", 4, "--out", "out")
    flows, masses = ([float(row[name]) for row in table("out", "front.csv")] for name in ("coolant_flow", "panel_mass"))
    assert len(flows) == 4
    assert (flows, masses) == (sorted(flows), sorted(masses, reverse=True))
    held = coolpanel.optimize(
        case("kerosene_channels", {"limits.coolant_flow": f"{flows[2]} kg/s/m^2", "optimizer.objective": "panel_mass"})
    )
    assert masses[2] == pytest.approx(held.mass.panel, rel=1e-4)
    assert all(row["warnings"] for row in table("out", "front.csv"))
    assert Path("out/front.png").stat().st_size > 5000
