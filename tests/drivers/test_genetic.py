"""The genetic driver, and pyOptSparse where it is installed."""

import importlib.util
import json
import signal
import sys
from pathlib import Path

import pytest

import coolpanel
from coolpanel.drivers.searching import local
from coolpanel.drivers.searching.search import Search
from validation import CASES, case

SHORT = {"method": "genetic", "population": 20, "generations": 8, "polish": False}
needs_pyoptsparse = pytest.mark.skipif(
    not importlib.util.find_spec("pyoptsparse"), reason="pyOptSparse is not installed"
)


def test_evolution_alone_comes_within_two_per_cent():
    design = case("cr1650_integral", {"panel.stations": 6})
    evolved = coolpanel.optimize(design.changed({"optimizer": {"method": "genetic", "polish": False}}))
    assert evolved.within_limits
    assert 1 - 1e-4 <= evolved.mass.total / coolpanel.optimize(design).mass.total < 1.02


def test_it_is_seeded_and_records_each_generation():
    first, again, other = (
        coolpanel.optimize(case("kerosene_channels", {"optimizer": SHORT | {"seed": seed}}), out)
        for seed, out in ((1, "a"), (1, "b"), (2, "c"))
    )
    assert first.design == again.design != other.design
    assert len(coolpanel.open_run("a").history().rows) == 8 + 1


@pytest.mark.parametrize("name", ["tube_plate", "cr1650_shingle"])
def test_the_polish_reaches_the_optimum(name):
    polished = coolpanel.optimize(case(name, {"optimizer": SHORT | {"polish": True}}))
    assert (polished.status, polished.mass.total) == (
        "optimal",
        pytest.approx(coolpanel.optimize(case(name)).mass.total, rel=1e-4),
    )


def test_too_large_a_population_is_refused_before_an_old_run_is_replaced(cli, tmp_path):
    (tmp_path / "run").mkdir()
    (old := tmp_path / "run" / "result.json").write_text("old")
    large = "--set=optimizer={method='genetic', population=5000}"
    done = cli("run", CASES / "vascular_cfrp.toml", large, "--out", "run", "--force", status=2)
    assert "optimizer.population: for a model of this size" in done.stderr
    assert (list(old.parent.iterdir()), old.read_text()) == ([old], "old")


def test_a_missing_pyoptsparse_gets_a_message(cli, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "pyoptsparse", None)
    done = cli("run", CASES / "tube_plate.toml", "--set", "optimizer.backend=pyoptsparse", status=2)
    assert "optimizer.backend: pyOptSparse is not installed" in done.stderr
    assert list(tmp_path.iterdir()) == []


@needs_pyoptsparse
def test_pyoptsparse_slsqp_agrees_and_leaves_no_files(wall, cli, tmp_path):
    result = json.loads(
        cli(
            "run", CASES / "combustor_wall.toml", "--set", "optimizer.backend=pyoptsparse", "--out", "run", "--json"
        ).stdout
    )
    assert (result["status"], result["mass"]["total"]) == ("optimal", pytest.approx(wall.mass.total, rel=1e-3))
    assert [path.name for path in tmp_path.iterdir()] == ["run"]


@needs_pyoptsparse
def test_pyoptsparse_is_told_the_sparsity():
    search = Search(case("combustor_wall", {"optimizer.backend": "pyoptsparse", "optimizer.iterations": 1}))
    search.drive(driver := local.gradient_drivers(search)[0], search.design)
    reads = set(driver.pyopt_solution.constraints["seals_side_excess"].wrt)
    assert "scaled_seals_side_thickness" in reads
    assert "scaled_beams_height" not in reads


@needs_pyoptsparse
def test_pyoptsparse_nsga2_nears_the_optimum(tmp_path):
    evolved = coolpanel.optimize(
        case("kerosene_channels", {"optimizer": SHORT | {"backend": "pyoptsparse", "generations": 30}})
    )
    assert evolved.mass.total == pytest.approx(coolpanel.optimize(case("kerosene_channels")).mass.total, rel=0.03)
    assert list(tmp_path.iterdir()) == []


@needs_pyoptsparse
def test_pyoptsparse_nsga2_records_each_generations_best():
    coolpanel.optimize(case("kerosene_channels", {"optimizer": SHORT | {"backend": "pyoptsparse"}}), "run")
    rows = coolpanel.open_run("run").history().rows
    masses = [mass for _, mass, usage, _ in rows if usage <= 1]
    assert len(rows) == 8 + 1
    assert masses == pytest.approx(sorted(masses, reverse=True))


@needs_pyoptsparse
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=lambda stop: stop.name)
@pytest.mark.parametrize("search", ["starts=1000", "method='genetic', generations=100000"])
def test_pyoptsparse_can_be_interrupted(stop, search, spawn):
    optimizer = f"--set=optimizer={{backend='pyoptsparse', {search}}}"
    process = spawn("run", CASES / "combustor_wall.toml", optimizer, "--out", "run")
    for _ in range(2):
        assert "analysis" in process.stderr.readline()
    process.send_signal(stop)
    message = process.communicate(timeout=40)[1]
    assert (process.returncode, "Traceback" in message) == (130, False), message
    assert "interrupted" in Path("run/result.json").read_text()


@needs_pyoptsparse
def test_pyoptsparse_routes_a_vessel():
    small = {"plate.cells_along": 20, "plate.cells_across": 20, "optimizer.starts": 1}
    ours, theirs = (
        coolpanel.optimize(case("vascular_cfrp", small | {"optimizer.backend": name}))
        for name in ("scipy", "pyoptsparse")
    )
    assert theirs.outputs.mean_temperature == pytest.approx(ours.outputs.mean_temperature, rel=1e-3)


@needs_pyoptsparse
def test_pyoptsparse_ipopt_agrees():
    ipopt = {"optimizer.backend": "pyoptsparse", "optimizer.algorithm": "IPOPT"}
    ours, theirs = (coolpanel.optimize(case("kerosene_channels", settings)) for settings in ({}, ipopt))
    assert (theirs.status, theirs.mass.total) == ("optimal", pytest.approx(ours.mass.total, rel=1e-3))


@needs_pyoptsparse
def test_pyoptsparse_nsga2_stops_when_it_gains_no_more():
    settings = {"backend": "pyoptsparse", "method": "genetic", "population": 20}
    result = coolpanel.optimize(case("tube_plate", {"optimizer": settings, "panel.stations": 5}), "run")
    assert result.status == "optimal" and len(coolpanel.open_run("run").history().rows) < 200
