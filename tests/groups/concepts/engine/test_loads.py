"""An engine's loads, from its case to `coolpanel loads`."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from validation import CASES, case, engine, measured

HYSHOT = CASES / "hyshot_duct.toml"


def test_the_loads_are_the_prototypes():
    assert [row["name"] for row in engine.prototype() if abs(row["ours"] / row["theirs"] - 1) > row["tolerance"]] == []


@pytest.mark.skipif(not measured.FOLDER.is_dir(), reason="the measurements are not in this repository")
def test_the_loads_are_those_measured_in_hyshot():
    assert [row for row in engine.hyshot() if abs(row["ratio"] - 1) > row["tolerance"]] == []


@pytest.mark.parametrize(("fuel", "formula"), [("hydrogen", "H2"), ("methane", "CH4")])
def test_the_gas_leaves_with_the_energy_that_cantera_gives_it(fuel, formula):
    cantera = pytest.importorskip("cantera")
    burning = {"fuel": fuel, "equivalence_ratio": 0.7, "burnt": [["0.6 m", 0], ["1.5 m", 1]]}
    (leg,) = case("scramjet_engine", {f"combustion.{key}": value for key, value in burning.items()}).loads()
    entry, gas, air = leg["entry"], cantera.Solution("gri30.yaml"), "N2:78.084, O2:20.946, AR:0.934, CO2:0.036"
    gas.TPX = entry["temperature"], entry["pressure"], air
    energy = leg["air_flow"] * (gas.h + entry["velocity"] ** 2 / 2) - leg["heat_load"]
    gas.TPX = 900, 1e5, f"{formula}:1"
    energy += leg["fuel_flow"] * gas.h
    gas.set_equivalence_ratio(0.7, formula, air)
    gas.HP = energy / (leg["air_flow"] + leg["fuel_flow"]) - leg["velocity"][-1] ** 2 / 2, leg["pressure"][-1]
    gas.equilibrate("HP")
    assert leg["gas_temperature"][-1] == pytest.approx(gas.T, rel=2e-3)
    assert leg["oxygen"][-1] == pytest.approx(gas["O2"].Y[0], rel=0.01)
    assert leg["mass_flux"][-1] == pytest.approx(gas.density * leg["velocity"][-1], rel=3e-3)


def test_a_heating_factor_scales_the_flux_where_it_is_given():
    factor = [["0 m", 1.0], ["0.2 m", 1.0], ["0.21 m", 1.5]]
    (plain,), (raised,) = (case("hyshot_duct", each).loads() for each in ({}, {"duct.heating_factor": factor}))
    before, after = (np.interp([0.19, 0.212], each["position"], each["heat_flux"]) for each in (plain, raised))
    assert after / before == pytest.approx([1.0, 1.5], rel=0.005)
    assert any("duct.heating_factor is extrapolated" in warning for warning in raised["warnings"])


def test_a_shocks_peak_moves_from_leg_to_leg_and_leaves_the_core_alone():
    def peak(place):
        return [["0 m", 1], [f"{place - 0.01} m", 1], [f"{place} m", 4], [f"{place + 0.01} m", 1], ["2.1 m", 1]]

    legs = [{"name": "duct's"}, {"name": "own", "peak_pressure_ratio": peak(0.9), "duct": {"heating_factor": 1.01}}]
    (plain,) = case("scramjet_engine").loads()
    struck = case("scramjet_engine", {"duct.peak_pressure_ratio": peak(0.3), "mission": legs}).loads()
    for leg, factor, peaks in zip(struck, (1, 1.01), ([4, 1], [1, 4]), strict=True):
        pressure, flux, mach = (
            np.divide(*(np.interp([0.3, 0.9], each["position"], each[name]) for each in (leg, plain)))
            for name in ("pressure", "heat_flux", "mach")
        )
        assert pressure == pytest.approx(peaks, rel=0.005)
        assert flux == pytest.approx(factor * np.power(peaks, 0.85), rel=0.005)
        assert mach == pytest.approx(1, rel=0.005)


@pytest.mark.skipif(not measured.FOLDER.is_dir(), reason="the measurements are not in this repository")
def test_the_heating_at_a_shocks_peak_is_that_measured():
    assert engine.shock_peaks() == pytest.approx(np.ones(12), rel=0.2)


def test_an_unstarted_duct_names_a_ratio_that_keeps_it_started():
    (leg,) = case("hyshot_duct", {"combustion.equivalence_ratio": 1}).loads()
    assert leg["unstart"] > 1
    offered = re.search(r"combustion.equivalence_ratio: the inlet unstarts.*ratio of ([\d.]+) ", str(leg["warnings"]))
    (leg,) = case("hyshot_duct", {"combustion.equivalence_ratio": float(offered[1])}).loads()
    assert 0.85 < leg["unstart"] < 1
    assert not any("converge" in warning or "unstarts" in warning for warning in leg["warnings"])


def test_the_command_prints_each_leg_and_draws_them(cli):
    legs = 'mission=[{name="off", equivalence_ratio=0}, {name="on", combustion={injection="0.03 m"}}]'
    off, on = json.loads(cli("loads", HYSHOT, "--wall-temperature", "300 K", "--set", legs, "--json").stdout)
    assert list(Path().iterdir()) == []
    assert (off["fuel_flow"], off["wall_temperature"]) == (0, 300)
    assert on["fuel_flow"] / on["air_flow"] == pytest.approx(0.29 * 0.0292, rel=0.005)
    assert (np.diff(on["position"]) > 0).all()
    assert np.ptp(off["oxygen"]) < 0.001 < np.ptp(on["oxygen"])
    assert "entry Mach number" in cli("loads", HYSHOT, "--out", "here").stdout
    assert Path("here/loads.png").read_bytes().startswith(b"\x89PNG")
    assert "--force" in cli("loads", HYSHOT, "--out", "here", status=2).output


def test_the_command_refuses_what_it_cannot_use(cli):
    assert "--wall-temperature: 300 needs a unit" in cli("loads", HYSHOT, "--wall-temperature", "300", status=2).output
    assert "has no duct" in cli("loads", CASES / "tube_plate.toml", "--wall-temperature", "300 K", status=2).output
    assert "walls: missing" in cli("run", HYSHOT, status=2).output
