"""An engine that finds its own mode: its loads, their conservation and continuity, and its walls."""

from dataclasses import replace

import numpy as np
import openmdao.api as om
import pytest

import coolpanel
from coolpanel.properties.combustion import FUELS
from validation import case, engine, measured, values

WALLS = ("isolator", "combustor", "nozzle")
SMALL = {f"walls.{name}.panel.stations": 8 for name in WALLS} | {"limits.hot_streak": 0, "coolant.mass_flow": "1 kg/s"}
TAKEOVER = {"name": "takeover", "mach": 4.8, "altitude": "19.5 km", "equivalence_ratio": 0.68, "duration": "60 s"}
STRAIGHT = {"duct.height": [["0 m", "0.045 m"], ["1.3 m", "0.045 m"], ["1.7 m", "0.07 m"]]}


def solved(ratios, settings=(), stations=76):
    """The first leg at each equivalence ratio."""
    engine = case("dual_mode_engine", {"mission": [TAKEOVER], **dict(settings)})
    path = replace(
        engine.gas_path, legs={str(x): engine.legs["mission.takeover"].replace("equivalence_ratio", x) for x in ratios}
    )
    return path.solve(np.union1d(path.features(0, 1.7), np.linspace(0, 1.7, stations).round(9)))


@pytest.fixture(scope="module")
def legs():
    return case("dual_mode_engine").loads()


def test_the_loads_are_the_prototypes(legs):
    assert [leg["mode"] for leg in legs] == ["subsonic", "shock train", "attached"]
    assert [row for row in engine.dual_mode() if abs(row["ours"] - row["theirs"]) > row["tolerance"]] == []
    assert "dual-mode combustion" in str(legs[0]["warnings"])
    assert legs[2]["warnings"] == []


@pytest.mark.skipif(not measured.FOLDER.is_dir(), reason="the measurements are not in this repository")
def test_the_trains_pressure_is_that_measured_in_michigans_isolator():
    assert engine.michigan()["error"] < 0.1


def test_mass_momentum_and_energy_are_conserved_in_every_mode(legs):
    fuel = FUELS["kerosene"]
    for leg, ratio in zip(legs, (0.68, 0.78, 0.85), strict=True):
        x, pressure, speed, share = (np.array(leg[name]) for name in ("position", "pressure", "velocity", "core_share"))
        height = np.interp(x, [0.6, 1.3, 1.7], [0.045, 0.085, 0.14])
        area, perimeter, fuelled = 0.23 * height, 2 * (0.23 + height), x > 0.6 + 1e-7
        burnt = np.interp(x, [0.6, 0.7, 0.8, 0.9, 1.1, 1.3], [0, 0.3, 0.52, 0.67, 0.83, 0.9])
        gas = fuel.gas(np.array(leg["gas_temperature"]), pressure, ratio * burnt, ratio * (fuelled - burnt))
        flow = leg["air_flow"] + leg["fuel_flow"] * fuelled
        needed = flow * gas.constant * leg["gas_temperature"] / (pressure * speed * area)
        assert needed == pytest.approx(share, rel=1e-3)  # which is never above 1
        assert (needed[[0, -1]] == pytest.approx(1, rel=1e-6)) and (needed.min() < 0.9) == (leg["mode"] != "attached")
        energy = flow * (gas.enthalpy + speed**2 / 2)
        gained = leg["fuel_flow"] * fuel.vapour.enthalpy(800.0) - np.trapezoid(leg["heat_flux"] * perimeter, x)
        assert energy[-1] - energy[0] == pytest.approx(gained, abs=1e-3 * leg["heat_load"])
        impulse = pressure * area + flow * speed
        pushed = np.trapezoid(pressure, area) - np.trapezoid(leg["shear"] * perimeter, x)
        assert impulse[-1] - impulse[0] == pytest.approx(pushed, abs=1e-5 * impulse[0])


def test_nothing_jumps_as_the_mode_changes():
    v = solved(np.arange(0.36, 0.7, 0.004))
    assert v.settled.all()
    assert (v.separation[0], v.least_mach[-1] < 0.9) == (0, True)
    for load in (v.pressure.max(axis=1), v.lost_heat.sum(axis=1), v.unstart_usage.ravel()[:55]):
        assert 0 < np.diff(np.log(load)).min() < np.diff(np.log(load)).max() < 0.015


@pytest.mark.parametrize(("fuel", "choking"), [("hydrogen", 0.162), ("methane", 0.203), ("kerosene", 0.2)])
def test_a_straight_burner_chokes_and_then_unstarts(fuel, choking):
    v = solved(choking * np.array([0.8, 0.95, 1, 1.05, 1.2, 3]), STRAIGHT | {"combustion.fuel": fuel}, stations=35)
    assert v.settled.all()
    assert (np.diff(v.unstart_usage.ravel()) > 0).all()
    assert ((v.least_mach < 1) & (v.unstart_usage < 1)).any()
    assert v.unstart_usage[-1] > 1


def test_a_duct_that_narrows_too_much_converges_on_its_unstart():
    v = solved([0.3], {"duct.height": [["0 m", "45 mm"], ["0.6 m", "45 mm"], ["1 m", "36 mm"], ["1.7 m", "0.1 m"]]})
    assert v.settled.all()
    assert v.unstart_usage > 1


def test_the_older_rules_hold_the_flow_attached_unless_it_would_choke():
    def leg(ratio):
        mission = [TAKEOVER | {"equivalence_ratio": ratio}]
        steady = case("dual_mode_engine", SMALL | {"limits.rules": "steady", "mission": mission})
        return steady.loads()[0], steady.plan().limits

    (held, limits), (choked, others) = leg(0.44), leg(0.68)
    assert (held["mode"], "thermal_choking" in limits, "unstart" in limits) == ("attached", True, False)
    assert "begin to separate" in str(held["warnings"])
    assert (choked["mode"], "thermal_choking" in others, "unstart" in others) == ("subsonic", False, True)


@pytest.fixture(scope="module")
def unstarted(tmp_path_factory):
    """With a second leg that has no fuel, and a shock that strikes the nozzle then."""
    peak = [["0 m", 1], ["1.4 m", 1], ["1.5 m", 8], ["1.6 m", 1], ["1.7 m", 1]]
    glide = TAKEOVER | {"name": "glide", "mach": 6.5, "equivalence_ratio": 0, "duct": {"peak_pressure_ratio": peak}}
    settings = {"mission": [TAKEOVER | {"equivalence_ratio": 0.8}, glide | {"heating_factor": 3}]}
    folder = tmp_path_factory.mktemp("engine") / "run"
    return coolpanel.analyze(case("dual_mode_engine", SMALL | settings), folder), folder


def test_the_report_has_each_legs_mode_and_each_walls_hottest_place(unstarted):
    result, folder = unstarted
    assert [leg.mode for leg in result.legs] == ["subsonic", "attached"]
    nozzle = result.walls["nozzle"]
    assert (nozzle.hottest.leg, nozzle.hottest.position) == ("glide", pytest.approx(1.5))
    along = result.profiles[1]
    assert nozzle.hottest.temperature == pytest.approx(np.interp(1.5, along.position, along.metal_temperature))
    page = (folder / "report.html").read_text(encoding="utf-8")
    cells = {"mode": "subsonic", "m²": "0.274", "kg": f"{0.274 * nozzle.mass.panel:.4g}", "at": "1500 mm"}
    cells |= {"in leg": "glide", "fuel&#39;s heat sink": f"{result.outputs.heat_sink / 1e3:.4g} kJ/kg"}
    assert [column for column, text in cells.items() if f'data-column="{column}">{text}<' not in page] == []


def test_walls_on_an_unstarted_duct_break_the_limit(unstarted):
    result, _ = unstarted
    (limit,) = (each for each in result.limits if each.name == "unstart")
    assert (limit.usage > 1.2, limit.leg) == (True, "takeover")
    assert (limit.capacity, limit.units) == (pytest.approx(0.6, rel=1e-3), "m")
    assert "would keep it started" in str(result.warnings)
    assert any("no measurement of a burning dual-mode duct" in each.reference for each in result.sources)


def test_with_walls_a_choked_straight_burners_derivatives_are_those_of_its_case():
    """Those of the shipped case, in its three modes, are tested with every other shipped case's."""
    ratio = 0.2

    def built(step):
        leg = TAKEOVER | {"equivalence_ratio": ratio * (1 + step), "mach": 4.8 * (1 - step / 3)}
        return case("dual_mode_engine", SMALL | STRAIGHT | {"mission": [leg], "coolant.mass_flow": f"{1 + step} kg/s"})

    problem = om.Problem(coolpanel.group(built(0)), reports=False)
    problem.setup()
    problem.run_model()
    outputs = ["heat_load", "unstart_usage", "train_length", "peak_metal_temperature"]
    inputs = ["mission_takeover_equivalence_ratio", "mission_takeover_mach", "coolant_mass_flow"]
    exact = problem.compute_totals(outputs, inputs, return_format="array") @ [ratio, -1.6, 1.0]
    ahead, behind = values(built(1e-6)), values(built(-1e-6))
    assert ahead["train_length"] > 0.05
    assert exact == pytest.approx([(ahead[name] - behind[name]) / 2e-6 for name in outputs], rel=1e-3)


@pytest.mark.slow
def test_the_shipped_case_is_sized_as_it_is_written():
    result = coolpanel.optimize(case("dual_mode_engine"))
    assert result.status == "optimal", result.warnings
    assert [leg.mode for leg in result.legs] == ["subsonic", "shock train", "attached"]
